"""The figure of the runtime against n or N, on logarithmic axes."""

from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING

from sim.errors import InputError
from sim.experiments.plans import cell_fields
from sim.experiments.runtime import Runtimes, size_of_front
from sim.setting_table import SETTINGS
from sim.spec import RunSpec
from tui.text.figures.captions import caption, shared_settings, wrapped
from tui.text.figures.saving import PALETTE
from tui.text.lanes import variant_colour
from tui.text.wording import count_of, plain

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_CURVES = 24
STYLES = (("-", "o"), ("--", "s"), (":", "D"), ("-.", "v"))
CURVE_SPACING = 1.008
KEY_OF_UNFINISHED = (
    "A number counts unfinished runs. Where most are, a hollow triangle stands at the budget."
)


def _is_over_bits(cells: Sequence[RunSpec]) -> bool:
    """A user's problems of several sizes count as one if they stand in one file."""
    sizes = {(cell.problem.title, cell.problem.variables) for cell in cells}
    return len(sizes) > len({title for title, _ in sizes})


def _curves(cells: Sequence[RunSpec]) -> list[list[RunSpec]]:
    """Group the settings that differ only along the axis."""
    is_over_bits = _is_over_bits(cells)
    curves: dict[object, list[RunSpec]] = {}
    sizes_so_far: dict[object, int] = {}
    for cell in cells:
        fields = cell_fields(cell)
        del fields["bits"], fields["population"]
        if is_over_bits:
            fields["problem"] = cell.problem.title
        key = tuple(fields.items())
        # N may grow with n, so the first N given for each n makes one curve, and so on.
        place = sizes_so_far[key, cell.problem] = sizes_so_far.get((key, cell.problem), 0) + 1
        curves.setdefault((key, place if is_over_bits else 0), []).append(cell)
    return list(curves.values())


def check_runtime_size(cells: Sequence[RunSpec]) -> None:
    curves = len(_curves(cells))
    if curves > MAX_CURVES:
        raise InputError(f"--plot draws at most {MAX_CURVES} curves; this would have {curves:,}")


def _size_text(curve: list[RunSpec]) -> str:
    if len({cell.population for cell in curve}) == 1:
        return f"N={curve[0].population}"
    largest = max(curve, key=size_of_front)
    return f"N={largest.population / size_of_front(largest):.3g}x"


def _label(curve: list[RunSpec], cells: Sequence[RunSpec]) -> str:
    fields = cell_fields(curve[0])
    words = [curve[0].variant.title]
    if _is_over_bits(cells):
        if len({cell.problem.title for cell in cells}) > 1:
            words.append(curve[0].problem.title)
        words.append(_size_text(curve))
    elif len({cell.problem for cell in cells}) > 1:
        words.append(plain(fields["problem"]))
    alike = [cell_fields(cell) for cell in cells if cell.variant == curve[0].variant]
    for name in SETTINGS:
        if name in ("bits", "population"):
            continue
        if name in fields and len({each.get(name) for each in alike}) > 1:
            words.append(f"{name} {fields[name]}")
    return ", ".join(words)


def draw_runtimes(runtimes: Runtimes, figure: "Figure") -> None:
    plan = runtimes.plan
    is_over_bits = _is_over_bits(plan.cells)
    figure.set_size_inches(7.5, 4.6)
    about = shared_settings(plan.cells)
    title = plan.cells[0].problem.title
    if title not in " ".join(about) and all(cell.problem.title == title for cell in plan.cells):
        about.insert(0, title)
    about.append(f"{count_of(plan.runs, 'run')} each from seed {plan.seed}")
    figure.suptitle(caption(figure, about))
    panel = figure.subplots()

    def x_of(cell: RunSpec) -> int:
        return cell.problem.variables if is_over_bits else cell.population

    styles = {cell.variant: cycle(STYLES) for cell in plan.cells}
    curves = _curves(plan.cells)
    for place, curve in enumerate(curves):
        # A little apart, so that no interval hides another.
        shift = CURVE_SPACING ** (place - (len(curves) - 1) / 2)
        points = {x_of(cell) * shift: cell for cell in sorted(curve, key=x_of)}
        style = next(styles[curve[0].variant])
        _draw_curve(panel, runtimes, points, style, _label(curve, plan.cells))

    ticks = sorted({x_of(cell) for cell in plan.cells})
    ticks = ticks[:: len(ticks) // 12 + 1]
    panel.set(xscale="log", yscale="log", ylabel="evaluations until the front is covered")
    panel.set_xlabel("n (bits)" if is_over_bits else "N (population)")
    panel.set_xticks(ticks, [f"{tick:,}" for tick in ticks])
    panel.set_xticks([], minor=True)
    # Matplotlib's own labels of a logarithmic axis are formulas, which our figures do not parse.
    panel.yaxis.set_major_formatter("{x:,.0f}")
    low, high = panel.get_ylim()
    panel.yaxis.set_minor_formatter("{x:,.0f}" if high < 10 * low else "")
    panel.legend(loc="upper left", bbox_to_anchor=(1, 1))
    key = "Medians, with their 95% intervals from six runs on."
    if is_over_bits and len({cell.population for cell in plan.cells}) > 1:
        key += " An x stands for the size of the front."
    if runtimes.runs_unfinished:
        key += f" {KEY_OF_UNFINISHED}"
    figure.supxlabel(wrapped(figure, key), fontsize=8)


def _draw_curve(
    panel: "Axes",
    runtimes: Runtimes,
    points: dict[float, RunSpec],
    style: tuple[str, str],
    label: str,
) -> None:
    line, marker = style
    place = variant_colour(next(iter(points.values())).variant.name)
    colour = PALETTE[place]
    rows = {x: runtimes.row_of(cell) for x, cell in points.items()}
    # Matplotlib lifts the pen at NaN.
    medians = [row["median"] or float("nan") for row in rows.values()]
    panel.plot([*rows], medians, linestyle=line, marker=marker, ms=4, color=colour, label=label)
    for x, row in rows.items():
        y = row["median"] or runtimes.plan.evaluations_in_budget(points[x])
        if row["median_ci"]:
            panel.plot([x, x], row["median_ci"], color=colour, linewidth=1)
        if row["runs"] and not row["median"]:
            panel.plot([x], [y], "^", color=colour, fillstyle="none")
        if unfinished := row["runs_unfinished"]:
            # The variants share a budget, so each has its own height for its number.
            offset = (6, 4 - 9 * place)
            panel.annotate(
                str(unfinished), (x, y), offset, textcoords="offset points", color=colour
            )
