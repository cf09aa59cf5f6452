"""A lane's quality in a few lines."""

from sim.engine.snapshot import Measures
from sim.measures import theory
from sim.settings import VARIANTS
from tui.text.wording import bound_text, decimal, guarantee_text
from tui.widgets.canvas import Canvas, Grid, Phrase

_DOT = (" · ", "muted")


class Verdict(Canvas):
    """Four short lines in a column; in a stack, one or two long ones after the lane's name."""

    stacked = False
    is_current_lane = False
    _measures: Measures | None = None

    def show(self, measures: Measures) -> None:
        self._measures = measures
        self.redraw()

    def draw(self, grid: Grid) -> None:
        if self._measures is None:
            return
        measures, settings = self._measures, self._measures.settings
        mei, guarantee, epsilon = _mei(measures), _guarantee(measures), _epsilon(measures)
        if settings.problem == "lotz":
            off_front = (f"{measures.off_front:,} off the front", "strong")
            guarantee = [off_front, _DOT, ("no proven bound", "muted")]
        if self.stacked:
            name = f"{'▶' if self.is_current_lane else ' '}{VARIANTS[settings.variant].title:<14}"
            remark = " random mating" if settings.effective_mating != settings.mating else ""
            lines = [
                [(name, "lane"), *mei, _DOT, *guarantee],
                [(f"{remark:<15}", "muted"), *epsilon, _DOT, *_hypervolume(measures, "HV")],
            ]
        else:
            name = "hypervolume" if settings.bits < 1400 or grid.width > 50 else "HV"
            lines = [mei, guarantee, epsilon, _hypervolume(measures, name)]
        for y, phrases in enumerate(lines):
            # When space is short, the best values go before anything is cut off.
            if sum(len(text) for text, _ in phrases) > grid.width:
                phrases = [phrase for phrase in phrases if not phrase[0].startswith(" (best")]
            grid.put_line(y, phrases)


def _mei(measures: Measures) -> list[Phrase]:
    bound = theory.bound(measures.settings.bits, measures.settings.population)
    is_above = bound is not None and measures.mei > bound
    now = (f"MEI {measures.mei}{'!' * is_above}", "alert" if is_above else "strong")
    if measures.median_mei is None:
        return [now, _DOT, ("extremes not found", "muted")]
    best = theory.best_mei(measures.settings.bits, measures.settings.population)
    return [now, (f" (best {best})", "muted"), _DOT, (f"median {measures.median_mei}", "text")]


def _guarantee(measures: Measures) -> list[Phrase]:
    bound = theory.bound(measures.settings.bits, measures.settings.population)
    ink = {"holding": "good", "broken": "alert"}.get(measures.guarantee.state, "muted")
    name = "bound" if bound is None else f"bound {bound_text(bound)}"
    return [(f"{name}: {guarantee_text(measures.guarantee)}", ink)]


def _epsilon(measures: Measures) -> list[Phrase]:
    low, high = theory.best_epsilon(measures.settings.bits, measures.settings.population)
    best = decimal(low) if low == high else f"{decimal(low)}–{decimal(high)}"
    return [(f"ε {decimal(measures.epsilon)}", "text"), (f" (best {best})", "muted")]


def _hypervolume(measures: Measures, name: str) -> list[Phrase]:
    best = theory.best_hypervolume(measures.settings.bits, measures.settings.population)
    return [(f"{name} {measures.hypervolume:,}", "text"), (f" (best {best:,})", "muted")]
