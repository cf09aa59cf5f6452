"""The tour's stops after its opening pages. Each reads its numbers from the screen's own run."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from sim.comparison.lineup import with_changes
from sim.comparison.presets import PRESETS
from sim.reports.wording import bound_text, decimal, short
from sim.selection.budget import DistanceBudget
from tui.apps.tour_pages import PAGES
from tui.playback import commands
from tui.playback.frames import Frame
from tui.playback.lesson import Lesson, Stop
from tui.playback.scene import Look, Scene
from tui.screens.selection.base import SelectionScreen
from tui.screens.selection.of_lane import LaneSelectionScreen
from tui.screens.selection.of_scenario import ScenarioScreen
from tui.text.caption import Caption, prose
from tui.text.individuals import crowding_sum, turnover_texts

# The places of the lanes.
CLASSIC = 0
CURRENT = 1
STEADY = 2


@dataclass(frozen=True, kw_only=True)
class LiveStop(Stop):
    """A stop whose text is made anew from what is on the screen."""

    invitation: str
    # What the invitation asks for, and the answer to it.
    awaits: commands.Command
    response: str
    # It speaks of the lanes, of the lopsided pool, or of the pool of its lane's worst gap.
    of_lanes: Callable[[Frame], str] | None = None
    of_pool: Callable[[ScenarioScreen], str] | None = None
    of_budget: Callable[[DistanceBudget], str] | None = None
    # The row of Classic's individual that the text names.
    points_at: Callable[[Frame], int] | None = None

    def caption(self, frame: Frame | None, screen: SelectionScreen | None) -> Caption | None:
        """Return None unless the stop's scene is on the screen."""
        if self.of_pool and isinstance(screen, ScenarioScreen):
            return Caption(self.title, prose(self.of_pool(screen)))
        if self.of_budget and isinstance(screen, LaneSelectionScreen) and screen.budget:
            return Caption(self.title, prose(self.of_budget(screen.budget)))
        if self.of_lanes and frame and self._is_shown_by(frame):
            pointer = (CLASSIC, self.points_at(frame)) if self.points_at else None
            return Caption(self.title, prose(self.of_lanes(frame)), points_at=pointer)
        return None

    def _is_shown_by(self, frame: Frame) -> bool:
        assert self.scene
        if self.scene.is_settled and any(lane.measures.is_spreading for lane in frame.lanes):
            return False
        return frame.lineup == with_changes(self.scene.lanes, seed=frame.spec.seed)


def _toy_problem(frame: Frame) -> str:
    f1 = frame.lanes[CLASSIC].population.f1
    bits = frame.problem.variables
    return (
        f"Here a solution is a string of {bits} bits. One score, f1, counts its zeros and "
        f"the other its ones, so all {bits + 1} values of f1 are trade-offs. "
        f"Each bar is where some of a lane's {frame.spec.population} individuals stand. Classic's "
        f"now reach from {f1.min()} to {f1.max()}."
    )


def _ideal(frame: Frame) -> str:
    bits = frame.problem.variables
    size = frame.spec.population
    return (
        f"We judge a lane by its widest gap, which the paper calls MEI. With one at each end, "
        f"{size} individuals cut the {bits} steps of f1 into {size - 1} gaps. So the widest is at "
        f"least {bits}/{size - 1} = {bits / (size - 1):.2f}, and a whole number. That is the "
        f"ideal of {frame.problem.front.best_gap(size)}. "
        f"Classic is at {frame.lanes[CLASSIC].measures.mei}."
    )


def _crowded_row(frame: Frame) -> int:
    """Return the most crowded of those whose neighbours stand apart on a narrow screen."""
    population = frame.lanes[CLASSIC].population
    is_apart = []
    for f1 in population.f1:
        _to_itself, to_nearest, *_ = np.sort(abs(population.f1 - f1))
        is_apart.append(to_nearest > 1)
    return int(np.where(is_apart, population.distances, np.inf).argmin())


def _crowding(frame: Frame) -> str:
    population = frame.lanes[CLASSIC].population
    row = _crowded_row(frame)
    neighbours = " and ".join(str(f1) for f1 in population.f1[population.neighbours(row)])
    working = crowding_sum(frame.problem, population, row)
    return (
        "Crowding distance decides who goes. It is the room between two neighbours as a share of "
        f"the range, added over both scores. For ▲ at f1 = {population.f1[row]}, with △ at "
        f"{neighbours}, it is {working}. The outermost lack a neighbour, "
        "so they get infinity and always stay."
    )


def _stale(screen: ScenarioScreen) -> str:
    trace = screen.traces[CLASSIC]
    made = screen.walk.removals_made(screen.moment, CLASSIC)
    return (
        "Classic measures crowding once, so in this made-up pool the whole dense left side looks "
        "crowded. It removes one neighbour after another, blind to the room that each removal "
        f"makes. After {made} of {len(trace.removals)} removals its widest gap is "
        f"{short(trace.mei_after(made))}."
    )


def _current(screen: ScenarioScreen) -> str:
    classic, current = (short(trace.mei_after(len(trace.removals))) for trace in screen.traces)
    return (
        "Current-CD, on the right, measures again after each removal. The neighbours of the "
        "removed one gain room, so they are spared. From the same pool it ends with a widest gap "
        f"of {current}, against {classic}. The theory's promise, above, is explained later."
    )


def _steady(frame: Frame) -> str:
    turnover = frame.lanes[STEADY].turnover
    latest = turnover_texts(frame.problem, turnover)[0] if turnover else ""
    return (
        "Steady-state adds one offspring and removes one individual, so no distance can go stale. "
        f"{frame.spec.population} such iterations make a generation. {latest}"
    )


def _guarantee(frame: Frame) -> str:
    classic = frame.lanes[CLASSIC].measures
    return (
        "The paper proves that both cures bring the widest gap down to at most "
        f"2n/(N − 3) = {bound_text(classic.bound or 0)}, and never exceed this bound again. "
        f"Classic has no such promise, and is at {classic.mei}. Each gap above the bound is shaded."
    )


def _budget(budget: DistanceBudget) -> str:
    return (
        "Each bar is a crowding distance. A gap counts for 2 neighbours in 2 scores, so the finite "
        f"bars add up to at most 4. Before a removal the pool has N + 1 = {budget.sharers + 4} or "
        "more, and at most 4 are infinite: the ends, and a copy of each. So "
        f"N − 3 = {budget.sharers} or more share the sum, and the smallest is at most "
        f"4/{budget.sharers}: the limit."
    )


def _past_limit(budget: DistanceBudget) -> str:
    text = (
        "A removal leaves a gap of n/2 times its true distance, or none if a copy stays. The cures "
        f"take the smallest, so they never open a gap above n/2 · 4/{budget.sharers} = "
        f"{bound_text(budget.gap_limit)}. Classic goes by stale distances"
    )
    if not len(budget.past_limit):
        return f"{text}, and was only lucky in this selection."
    number = int(budget.past_limit[0])
    distances, place = budget.before(number)
    return f"{text}: removal {number} takes one whose true distance is {decimal(distances[place])}."


def _shrinking(frame: Frame) -> str:
    return (
        "A wide gap also shrinks. Sooner or later an individual at its edge has an offspring one "
        f"step inside. Removing that would reopen a gap above {bound_text(frame.spec.bound or 0)}, "
        "which the cures never do. They have no wide gap left by now, so watch Classic's, which "
        "are shaded: they narrow upwards, step by step."
    )


def _paper(frame: Frame) -> str:
    population = frame.spec.population
    medians = [lane.measures.median_mei for lane in frame.lanes]
    return (
        f"The paper measured n = {frame.problem.bits} and N = {population}, where no "
        f"widest gap can be below {frame.problem.front.best_gap(population)}. Typical here "
        f"so far: Classic {medians[CLASSIC]}, Current-CD {medians[CURRENT]}, "
        f"Steady-state {medians[STEADY]}. "
        "After the tour, s shows how a lane's widest gap came about."
    )


def guided_tour(seed: int) -> Lesson:
    settled = Scene(PRESETS["default"].lineup(seed), is_settled=True, paused=True)
    pool = Scene(scenario="lopsided")
    proof = replace(settled, opens="proof")
    stops = (
        LiveStop(
            title="A toy problem",
            scene=replace(settled, is_settled=False),
            invitation="Press e to skip until they reach both ends.",
            awaits=commands.GoToSettled(),
            response="Every lane now spans the front. Compare their gaps.",
            of_lanes=_toy_problem,
        ),
        LiveStop(
            title="The widest gap, and its ideal",
            scene=settled,
            invitation="Press → a few times, and compare the lanes' widest gaps.",
            awaits=commands.Step(1),
            response="See which lanes stay near the ideal.",
            of_lanes=_ideal,
        ),
        LiveStop(
            title="Crowding distance",
            scene=settled,
            invitation="Press → for one generation.",
            awaits=commands.Step(1),
            response="A new generation, and a new example.",
            of_lanes=_crowding,
            points_at=_crowded_row,
        ),
        LiveStop(
            title="How a gap is torn",
            scene=pool,
            invitation="Press Space to play the removals.",
            awaits=commands.TogglePlay(),
            response="Watch the left side run empty.",
            of_pool=_stale,
        ),
        LiveStop(
            title="First cure: current-CD",
            scene=pool,
            invitation="Press → a few times to remove one by one.",
            awaits=commands.Step(1),
            response="Each removal gives its neighbours more room.",
            of_pool=_current,
        ),
        LiveStop(
            title="Second cure: steady-state",
            scene=replace(settled, look=Look(choose=STEADY + 1)),
            invitation="Press i for one iteration.",
            awaits=commands.Iterate(1),
            response="Press i again: most offspring go at once.",
            of_lanes=_steady,
        ),
        LiveStop(
            title="The guarantee",
            scene=settled,
            invitation="Press Space to play, and watch for shaded gaps.",
            awaits=commands.TogglePlay(),
            response="See which lane keeps getting them.",
            of_lanes=_guarantee,
        ),
        LiveStop(
            title="Why the bound holds",
            scene=proof,
            invitation="Press → a few times, and watch the sum.",
            awaits=commands.Step(1),
            response="The bars change, but their sum stays within 4.",
            of_budget=_budget,
        ),
        LiveStop(
            title="Where Classic breaks it",
            scene=proof,
            invitation="Press ! to go to that removal.",
            awaits=commands.GoToWorst(0),
            response="Classic passes over smaller ones, and the proof fails.",
            of_budget=_past_limit,
        ),
        LiveStop(
            title="Why wide gaps shrink",
            scene=replace(settled, look=Look(view="trail")),
            invitation="Press Space to play. The newest generation is on top.",
            awaits=commands.TogglePlay(),
            response="Its gaps heal, but it keeps tearing new ones.",
            of_lanes=_shrinking,
        ),
        LiveStop(
            title="The paper's setting",
            scene=replace(settled, lanes=PRESETS["paper-76"].lineup(seed)),
            invitation="Press Space to play.",
            awaits=commands.TogglePlay(),
            response="The same race, on six times the front.",
            of_lanes=_paper,
        ),
    )
    return Lesson("The guided tour", (*PAGES, *stops), unit="Tour")
