"""A selection from points that come from no run: a small pool with names, or a file to thin."""

from dataclasses import replace
from pathlib import Path

from sim.reports.wording import count_of, plain, short
from sim.selection.by_hand import DEFAULT_KEEP, DRAWN_KEEPS, NamedPool, drawn_pool
from sim.selection.trace import Names, Step, Trace
from sim.selection.walk import Moment, Stage
from sim.setting_table import draw_seed
from sim.tables.choice import Choice
from sim.tables.row_names import names_of, places_of
from tui.playback.scene import Look, Scene
from tui.screens.actions import Action, Labels, bindings_of
from tui.screens.selection.base import SelectionScreen
from tui.terminal.link import Link
from tui.text.front_report import quality
from tui.widgets.grid import Line
from tui.widgets.selection.showing import Heading, Place, Subject

_KEEPING = [
    Action("minus", "keep(-1)", "Keep one fewer", rank=3),
    Action("plus,equals_sign", "keep(1)", "Keep one more", "keep", rank=3, pair="- +"),
]
_WHAT_A_GAP_IS = "A gap is the straight line between two neighbours, with each range taken as 1."


def _subject_of(title: str, traces: tuple[Trace, ...], keeping: str, addition: str = "") -> Subject:
    return Subject(
        title=f"{plain(title)}: {keeping}{addition}",
        short_title=keeping,
        traces=traces,
        headings=tuple(Heading.of_rule(trace.rule) for trace in traces),
    )


class NamedPoolScreen(SelectionScreen):
    ACTIONS = {
        **SelectionScreen.ACTIONS,
        "The pool": [*_KEEPING, Action("n", "new_points", "Draw new points", rank=2)],
    }
    BINDINGS = bindings_of(ACTIONS)

    source: NamedPool

    def __init__(self, pool: NamedPool, look: Look, link: Link) -> None:
        super().__init__(self._subject_for(pool), Place(), look, link)

    def scene_over(self, below: Scene) -> Scene | None:
        pool = self.source
        return Scene(pool=pool, look=self.look()) if pool.is_drawn or pool.read_by else None

    def _subject_for(self, pool: NamedPool) -> Subject:
        self.source = pool
        self.identity = (
            pool.title,
            pool.points.tobytes(),
            pool.keep,
            pool.rules,
            pool.seed,
            *pool.maximised,
        )
        size = len(pool.points)
        keeping = f"keep {pool.keep} of {size}" if pool.keep < size else count_of(size, "point")
        subject = _subject_of(pool.title, pool.traces(), keeping)
        return replace(subject, account=_WHAT_A_GAP_IS) if pool.points.shape[1] == 2 else subject

    def summary(self, trace: Trace, step: Step) -> Line:
        gap = trace.mei_after(step.number) if trace.points.shape[1] == 2 else 0
        return [(f"widest gap {short(gap)}", "strong")] if gap else []

    def labels(self) -> Labels:
        labels = super().labels() | {"new_points": "new points" if self.source.is_drawn else ""}
        return labels | {"keep(1)": ""} if self.moment.is_question or self.tour_labels else labels

    def action_keep(self, more: int) -> None:
        if self.moment.is_question:
            # A slip of the finger must not change the exercise.
            return
        keep = min(max(self.source.keep + more, 1), len(self.source.points))
        subject = self._subject_for(replace(self.source, keep=keep))
        self.show_subject(subject, self.place.at(Moment(self.moment.stage)))

    def action_new_points(self) -> None:
        if not self.source.is_drawn:
            self.notify("These points are given. nsga-lab explain without a file draws new ones.")
            return
        keep = self.source.keep if self.source.keep in DRAWN_KEEPS else DEFAULT_KEEP
        pool = replace(drawn_pool(draw_seed(), keep), rules=self.source.rules)
        self.show_subject(self._subject_for(pool), Place(is_asking=self.place.is_asking))


class ThinningScreen(SelectionScreen):
    ACTIONS = {
        **SelectionScreen.ACTIONS,
        "Thinning": [
            *_KEEPING,
            Action("left_square_bracket", "keep(-10)", "Keep ten fewer"),
            Action("right_square_bracket", "keep(10)", "Keep ten more"),
            Action("x", "next_objective(0)", "The next objective across, as with h"),
        ],
    }
    BINDINGS = bindings_of(ACTIONS)

    def __init__(self, choice: Choice, rules: tuple[str, ...], keep: int, link: Link) -> None:
        self._choice = choice
        self._rules = rules
        self.keep = min(keep, choice.most)
        table = choice.table
        rows = choice.feasible[choice.thinning.distinct_rows]
        self._names = Names(names_of(table, rows) or places_of(table, rows), table.names)
        super().__init__(self._select(), Place(is_paired=True), Look(), link)

    def _select(self) -> Subject:
        choice = self._choice
        traces = tuple(
            replace(choice.trace(self.keep, rule), names=self._names) for rule in self._rules
        )
        rows = len(choice.feasible)
        distinct = len(choice.thinning.points)
        copies = f" ({distinct:,} distinct; copies go first)" if distinct < rows else ""
        keeping = f"keep {self.keep:,} of {rows:,} rows"
        return _subject_of(Path(choice.table.source.name).name, traces, keeping, copies)

    def summary(self, trace: Trace, step: Step) -> Line:
        measures = quality(self._choice.thinning, trace, step.number, is_brief=True)
        return [(" · ".join(measures), "strong")]

    def action_keep(self, more: int) -> None:
        self.keep = min(max(self.keep + more, 1), self._choice.most)
        self.show_subject(self._select(), self.place.at(Moment(Stage.RESULT)))
