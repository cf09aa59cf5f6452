"""The tour's stops after its opening pages. Each reads its numbers from the screen's own run."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tui.playback import commands
from tui.playback.frames import Frame
from tui.screens.pools import ScenarioScreen
from tui.text.wording import bound_text, decimal, short

CLASSIC, CURRENT, STEADY = range(3)


class Stop(NamedTuple):
    title: str
    invitation: str
    # What the invitation asks for, and the answer to it.
    awaits: commands.Command
    response: str
    # A stop speaks either of the lanes or of the lopsided pool.
    of_lanes: Callable[[Frame], str] | None = None
    of_pool: Callable[[ScenarioScreen], str] | None = None
    preset: str = "default"
    after_extremes: bool = True
    lane: int = CLASSIC
    # The row of the individual that the text names.
    points_at: Callable[[Frame], int] | None = None


def _toy_problem(frame: Frame) -> str:
    settings, f1 = frame.settings, frame.lanes[CLASSIC].population.f1
    bits = settings.landscape.variables
    return (
        f"Here a solution is a string of {bits} bits. One score, f1, counts its zeros and "
        f"the other its ones, so all {bits + 1} values of f1 are trade-offs. "
        f"Each bar is where some of a lane's {settings.population} individuals stand. Classic's "
        f"now reach from {f1.min()} to {f1.max()}."
    )


def _crowded_row(frame: Frame) -> int:
    """The most crowded individual without a copy: a copy's neighbour would be in the same bar."""
    population = frame.lanes[CLASSIC].population
    has_copy = np.bincount(population.f1)[population.f1] > 1
    return int(np.lexsort((population.distances, np.isinf(population.distances) | has_copy))[0])


def _crowding(frame: Frame) -> str:
    population, row = frame.lanes[CLASSIC].population, _crowded_row(frame)
    neighbours = " and ".join(str(f1) for f1 in population.f1[population.neighbours(row)])
    return (
        "Who has to go is decided by crowding distance: the room between an individual's two "
        f"neighbours. The one marked ▲, at f1 = {population.f1[row]}, has its neighbours △ at "
        f"{neighbours}. Their distance as a share of the range, added over both scores, is just "
        f"{decimal(population.distances[row])}."
    )


def _stale(screen: ScenarioScreen) -> str:
    return (
        "Classic measures crowding once, so in this made-up pool the whole dense left side looks "
        "crowded. It removes one neighbour after another, blind to the room that each removal "
        f"makes. After {screen.number} of {screen.total} removals its widest gap is "
        f"{short(screen.traces[0].mei_after(screen.number))}."
    )


def _current(screen: ScenarioScreen) -> str:
    classic, current = (short(trace.mei_after(screen.total)) for trace in screen.traces)
    return (
        "Current-CD, on the right, measures again after each removal. The neighbours of the "
        "removed one gain room, so they are spared. From the same pool it ends with a widest gap "
        f"of {current}, against {classic}."
    )


def _steady(frame: Frame) -> str:
    measures = frame.lanes[STEADY].measures
    return (
        "Steady-state adds one offspring and removes one individual, so no distance can go stale. "
        f"{frame.settings.population} such iterations make a generation. After "
        f"{measures.evaluations:,} evaluations its widest gap is {short(measures.mei)}."
    )


def _guarantee(frame: Frame) -> str:
    classic = frame.lanes[CLASSIC].measures
    return (
        "Both cures provably bring the widest gap, which the paper calls MEI, down to at most "
        f"2n/(N − 3) = {bound_text(classic.bound or 0)}, and never exceed this bound again. "
        f"Classic has no such promise, and is at {classic.mei}. A ! marks each gap above the bound."
    )


def _paper(frame: Frame) -> str:
    settings, medians = frame.settings, [lane.measures.median_mei for lane in frame.lanes]
    return (
        f"Zheng and Doerr measured n = {settings.bits} and N = {settings.population}, where no "
        f"widest gap can be below {settings.landscape.best_gap(settings.population)}. Typical here "
        f"so far: Classic {medians[0]}, Current-CD {medians[1]}, Steady-state {medians[2]}. After "
        "the tour, s shows how a lane's widest gap came about."
    )


STOPS = (
    Stop(
        "A toy problem",
        "Press e to skip until they reach both ends.",
        commands.GoToSettled(),
        "Every lane now spans the front. Compare their gaps.",
        _toy_problem,
        after_extremes=False,
    ),
    Stop(
        "Crowding distance",
        "Press → for one generation.",
        commands.Step(1),
        "A new generation, and the marks follow the most crowded.",
        _crowding,
        points_at=_crowded_row,
    ),
    Stop(
        "How a gap is torn",
        "Press Space to play the removals.",
        commands.TogglePlay(),
        "Watch the left side run empty.",
        of_pool=_stale,
    ),
    Stop(
        "First cure: current-CD",
        "Press → a few times to remove one by one.",
        commands.Step(1),
        "Each removal gives its neighbours more room.",
        of_pool=_current,
    ),
    Stop(
        "Second cure: steady-state",
        "Press i for one iteration.",
        commands.Iterate(1),
        "One more evaluation, in that lane alone.",
        _steady,
        lane=STEADY,
    ),
    Stop(
        "The guarantee",
        "Press Space to play, and watch for the marks.",
        commands.TogglePlay(),
        "See which lane keeps getting them.",
        _guarantee,
    ),
    Stop(
        "The paper's setting",
        "Press Space to play.",
        commands.TogglePlay(),
        "The same race, on six times the front.",
        _paper,
        preset="paper-76",
    ),
)
