"""The figure of the runtime against n or N, on logarithmic axes, with a panel for each problem."""

import math
from collections.abc import Sequence
from fractions import Fraction
from textwrap import fill
from typing import TYPE_CHECKING, Any, NamedTuple

from sim.errors import InputError
from sim.experiments.plans import cell_fields
from sim.experiments.runtime import Runtimes, size_of_front
from sim.reports.figures.captions import shared_settings
from sim.reports.figures.parts import (
    curve_style,
    frame,
    label_log_axis,
    label_sizes,
    legend_shape,
)
from sim.reports.figures.saving import COLUMN_WIDTH, PAGE_WIDTH, Look
from sim.reports.names import COLOURS, variant_colours
from sim.reports.wording import count_of, plain
from sim.setting_table import SETTINGS
from sim.spec import RunSpec
from sim.statistics import median_interval

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_CURVES = 24
MAX_PANELS = 12
MIN_PANEL_INCHES = 2.2
MAX_LABEL_WIDTH = 26
MAX_DECIMALS = 6
# Shares of the logarithmic axis: the margin around the values, and the band above them.
MARGIN = 0.06
BAND = 0.14
# The share of the x axis over which the curves at one x are spread, at most.
DODGE = 0.06

# Its settings differ only along the x axis.
Curve = list[RunSpec]
Style = dict[str, Any]


class _Panel(NamedTuple):
    title: str
    is_over_bits: bool
    # By their labels.
    curves: dict[str, Curve]

    def x_of(self, cell: RunSpec) -> int:
        return cell.problem.variables if self.is_over_bits else cell.population

    @property
    def is_row(self) -> bool:
        """With one size there is no curve, and the settings stand side by side."""
        return len(self.xs) <= 1 and (len(self.curves) > 1 or not self.xs)

    @property
    def xs(self) -> list[int]:
        return sorted({self.x_of(cell) for cell in self.cells if self.has_place(cell)})

    def has_place(self, cell: RunSpec) -> bool:
        """Over N, a baseline has none, and is a level line."""
        return self.is_over_bits or not cell.variant.is_baseline

    @property
    def cells(self) -> list[RunSpec]:
        return [cell for curve in self.curves.values() for cell in curve]


def _panels(cells: Sequence[RunSpec]) -> list[_Panel]:
    """A user's problems with one title count as one, if each has another size."""
    by_title: dict[str, list[RunSpec]] = {}
    for cell in cells:
        namesakes = {each.problem for each in cells if each.problem.title == cell.problem.title}
        is_one = len({problem.variables for problem in namesakes}) == len(namesakes)
        by_title.setdefault(cell.problem.title if is_one else cell.problem.name, []).append(cell)
    panels = []
    for title, group in by_title.items():
        is_over_bits = len({cell.problem for cell in group}) > 1
        curves = _curves(group, is_over_bits)
        labelled = {_label(curve, cells, is_over_bits): curve for curve in curves}
        heading = group[0].problem.caption if group[0].problem.has_size else title
        panels.append(_Panel(plain(title if is_over_bits else heading), is_over_bits, labelled))
    return panels


def _curves(cells: Sequence[RunSpec], is_over_bits: bool) -> list[Curve]:
    curves: dict[object, Curve] = {}
    sizes_so_far: dict[object, int] = {}
    for cell in cells:
        fields = cell_fields(cell)
        del fields["problem"], fields["bits"], fields["population"]
        key = tuple(fields.items())
        # N may grow with n, so the first N given for each n makes one curve, and so on.
        place = sizes_so_far[key, cell.problem] = sizes_so_far.get((key, cell.problem), 0) + 1
        curves.setdefault((key, place if is_over_bits else 0), []).append(cell)
    return list(curves.values())


def check_runtime_size(cells: Sequence[RunSpec]) -> None:
    panels = _panels(cells)
    curves = len({label for panel in panels for label in panel.curves})
    if curves > MAX_CURVES:
        raise InputError(f"--plot draws at most {MAX_CURVES} curves; this would have {curves:,}")
    if len(panels) > MAX_PANELS:
        raise InputError(f"--plot draws at most {MAX_PANELS} problems, not {len(panels):,}")


def _size_text(curve: Curve) -> str:
    """A multiple was rounded up to each N, so look for the shortest that gives them all."""
    sizes = list(dict.fromkeys(cell.population for cell in curve))
    if len(sizes) > 1:
        largest = min(Fraction(cell.population, size_of_front(cell)) for cell in curve)
        for decimals in range(MAX_DECIMALS + 1):
            factor = Fraction(math.floor(largest * 10**decimals), 10**decimals)
            if all(math.ceil(factor * size_of_front(cell)) == cell.population for cell in curve):
                return f"N={float(factor):g}x"
    return f"N={'/'.join(map(str, sizes))}"


def _value_in_label(cell: RunSpec, name: str) -> object:
    """The default number of offspring only follows N."""
    if name == "offspring":
        return cell.algorithm.given_offspring or 0
    return cell.values_in_use().get(name)


def _label(curve: Curve, cells: Sequence[RunSpec], is_over_bits: bool) -> str:
    words = [curve[0].variant.title]
    alike = [cell for cell in cells if cell.variant == curve[0].variant]
    sizes = {(cell.problem, cell.population) for cell in alike}
    if is_over_bits and len(sizes) > len({cell.problem for cell in alike}):
        words.append(_size_text(curve))
    for name, setting in SETTINGS.items():
        given = [(cell.problem, _value_in_label(cell, name)) for cell in alike]
        values = {(problem, value) for problem, value in given if value is not None}
        is_varied = len(values) > len({problem for problem, _ in values})
        own = _value_in_label(curve[0], name)
        is_said = own is not None and (name, own) != ("offspring", 0)
        if is_varied and is_said and name != "population":
            words.append(setting.title_words(own))
    return plain(", ".join(filter(None, words)))


def _styles(panels: list[_Panel]) -> dict[str, Style]:
    """A label has the same style in every panel. Its variant's colour is taken while it lasts."""
    variants = {label: curve[0].variant.name for p in panels for label, curve in p.curves.items()}
    in_order = list(dict.fromkeys(variants.values()))
    variants = dict(sorted(variants.items(), key=lambda item: in_order.index(item[1])))
    colours = variant_colours(in_order)
    has_one_variant = len(set(variants.values())) == 1 < len(variants)
    return {
        label: curve_style(place, place % COLOURS if has_one_variant else colours[variant])
        for place, (label, variant) in enumerate(variants.items())
    }


def draw_runtimes(runtimes: Runtimes, look: Look, figure: "Figure") -> None:
    from matplotlib.lines import Line2D

    panels = _panels(runtimes.plan.cells)
    styles = _styles(panels)
    width = look.width or (COLUMN_WIDTH if len(panels) == 1 else PAGE_WIDTH)
    rows = math.ceil(len(panels) / max(int(width / MIN_PANEL_INCHES), 1))
    columns = math.ceil(len(panels) / rows)
    figure.set_figwidth(width)
    legend_columns, legend_height = legend_shape(list(styles), width)
    height = rows * min(max(0.7 * width / columns, 2.1), 3.2) + legend_height
    inner = frame(figure, look, height, _about(runtimes, panels), _notes(runtimes, panels))
    for place, panel in enumerate(panels):
        axes = inner.add_subplot(rows, columns, place + 1)
        _draw_panel(axes, panel, runtimes, styles, 0.7 * width / columns)
        if len(panels) > 1:
            axes.set_title(panel.title)
        if place % columns == 0:
            axes.set_ylabel("evaluations to cover the front")
    if not all(panel.is_row for panel in panels):
        handles = [Line2D([], [], **style) for style in styles.values()]
        inner.legend(handles, list(styles), loc="outside lower center", ncols=legend_columns)


def _curves_with_population(panels: list[_Panel]) -> list[Curve]:
    curves = (curve for panel in panels for curve in panel.curves.values())
    return [curve for curve in curves if not curve[0].variant.is_baseline]


def _about(runtimes: Runtimes, panels: list[_Panel]) -> list[str]:
    plan = runtimes.plan
    about = shared_settings(plan.cells)
    sizes = set(map(_size_text, _curves_with_population(panels)))
    if len(sizes) == 1 and all(panel.is_over_bits for panel in panels) and not sizes & set(about):
        about.insert(0, sizes.pop())
    if len(panels) == 1 and panels[0].title not in about:
        about.insert(0, panels[0].title)
    return [*about, f"{count_of(plan.runs, 'run')} each from seed {plan.seed}"]


def _notes(runtimes: Runtimes, panels: list[_Panel]) -> list[str]:
    has_intervals = median_interval(range(runtimes.plan.runs)) is not None
    notes = ["Medians, with their 95% intervals." if has_intervals else "Medians."]
    curves = _curves_with_population([panel for panel in panels if panel.is_over_bits])
    if any(_size_text(curve).endswith("x") for curve in curves):
        notes.append("An x stands for the size of the front.")
    if any(cell.variant.is_baseline for cell in runtimes.plan.cells):
        notes.append("The GSEMO has no N, no mating and no crossover.")
    if runtimes.runs_unfinished:
        notes.append("A hollow marker has unfinished runs, which count as the slowest.")
    return notes


def _draw_panel(
    axes: "Axes", panel: _Panel, runtimes: Runtimes, styles: dict[str, Style], inches: float
) -> None:
    from matplotlib.transforms import ScaledTranslation

    summaries = {cell: runtimes.median_and_interval(cell) for cell in panel.cells}
    values = [value for summary in summaries.values() for value in summary]
    finite = [value for value in values if value < math.inf]
    # No unfinished run may stand lower than its budget, however small the other values are.
    unfinished = [cell for cell, summary in summaries.items() if math.inf in summary]
    budgets = [runtimes.plan.evaluations_in_budget(cell) for cell in unfinished]
    y_of_unfinished = _scale(axes, [*finite, *budgets] or [1.0], has_band=bool(unfinished))

    xs = panel.xs
    is_row = panel.is_row
    dodge = 0 if is_row else inches * DODGE / max(len(panel.curves), 6)
    for place, (label, curve) in enumerate(panel.curves.items()):
        from_middle = place - (len(panel.curves) - 1) / 2
        # The curves stand side by side, so that one can tell whose each interval is.
        aside = ScaledTranslation(from_middle * dodge, 0, axes.figure.dpi_scale_trans)
        style: Style = styles[label] | {"transform": axes.transData + aside}
        cells = [cell for cell in sorted(curve, key=panel.x_of) if summaries[cell]]
        places = [place if is_row else panel.x_of(cell) for cell in cells]
        if cells and not (is_row or panel.has_place(cells[0])):
            places = xs
            cells *= len(xs)
        # Matplotlib lifts the pen at an infinite value.
        medians = [summaries[cell][0] for cell in cells]
        axes.plot(places, medians, label=label, **style)
        for x, cell in zip(places, cells, strict=True):
            median, *interval = (min(value, y_of_unfinished) for value in summaries[cell])
            if interval:
                of_curve: Style = {"color": style["color"], "transform": style["transform"]}
                axes.plot([x, x], interval, "-_", linewidth=0.6, ms=3, mew=0.6, **of_curve)
            if math.inf in runtimes.cells[cell].values():
                # Each curve has its own height in the band, so that none hides another.
                spacing = (axes.get_ylim()[1] / y_of_unfinished) ** (1.4 / len(panel.curves))
                shift = spacing**from_middle
                y = median * shift if median == y_of_unfinished and not is_row else median
                axes.plot([x], [y], mfc="white", zorder=3, **style)
    if is_row:
        labels = [fill(label, MAX_LABEL_WIDTH, break_on_hyphens=False) for label in panel.curves]
        axes.set_xticks(range(len(labels)), labels, rotation=30, ha="right")
        axes.set_xlim(-0.5, len(panel.curves) - 0.5)
    else:
        label_sizes(axes, xs, inches)
        axes.set_xlabel("n (bits)" if panel.is_over_bits else "N (population)")


def _scale(axes: "Axes", values: list[float], has_band: bool) -> float:
    """Set the y axis. Return the middle of the band for the unfinished, above all values."""
    extent = max(math.log(max(values) / min(values)), 0.5)
    middle = math.sqrt(max(values) * min(values))
    low = middle / math.exp((0.5 + MARGIN) * extent)
    high = middle * math.exp((0.5 + MARGIN) * extent)
    top = high * math.exp(BAND * extent) if has_band else high
    axes.set_yscale("log")
    axes.set_ylim(low, top)
    ticks = label_log_axis(axes.yaxis, low, high / math.exp(0.5 * MARGIN * extent))
    if not has_band:
        return math.inf
    band = math.sqrt(high * top)
    axes.axhspan(high, top, color="0.92", linewidth=0, zorder=0)
    labels = [label.get_text() for label in axes.get_yticklabels()]
    axes.set_yticks([*ticks, band], [*labels, "unfinished"])
    return band
