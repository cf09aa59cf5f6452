"""The guided tour. Each stop sets its own scene, and reads its numbers from the screen's run."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sim.measures import theory
from sim.settings import PRESETS, VARIANTS, Settings
from tui.playback import commands
from tui.playback.frames import Frame, TourText
from tui.screens.pools import ScenarioScreen
from tui.text.wording import bound_text, decimal, guarantee_text


class Stop(NamedTuple):
    title: str
    invitation: str
    # A stop speaks either of the lanes or of the lopsided pool.
    of_lanes: Callable[[Frame], str] | None = None
    of_pool: Callable[[ScenarioScreen], str] | None = None
    preset: str = "default"
    after_extremes: bool = True
    lane: str = "classic"


def _front(frame: Frame) -> str:
    settings, f1 = frame.settings, frame.lanes["classic"].population.f1
    return (
        f"f1 counts the zeros of a {settings.bits}-bit string and f2 its ones, so all "
        f"{settings.bits + 1} values of f1 are best trade-offs: the Pareto front. Each lane has "
        f"just {settings.population} individuals to cover it. Classic's now reach from {f1.min()} "
        f"to {f1.max()}."
    )


def _crowding(frame: Frame) -> str:
    population = frame.lanes["classic"].population
    crowded = int(np.argmin(population.distances))
    return (
        f"Each generation adds {frame.settings.population} offspring, then removes as many with "
        "the least crowding distance: the room between their two neighbours. In Classic, "
        f"f1 = {population.f1[crowded]} now has the least, "
        f"{decimal(population.distances[crowded])}."
    )


def _stale(screen: ScenarioScreen) -> str:
    return (
        "Classic measures once, so in this pool the whole dense left side looks crowded. It "
        "removes one neighbour after another, blind to the room that each removal makes. After "
        f"{screen.number} of {screen.total} removals its widest gap (MEI) is "
        f"{screen.traces[0].mei_after(screen.number)}."
    )


def _current(screen: ScenarioScreen) -> str:
    classic, current = (trace.mei_after(screen.total) for trace in screen.traces)
    return (
        "Current-CD, on the right, measures again after each removal. The neighbours of the "
        "removed one gain room, so they are spared. From the same pool it ends with an MEI of "
        f"{current}, against {classic}."
    )


def _steady(frame: Frame) -> str:
    measures = frame.lanes["steady"].measures
    return (
        "Steady-state adds one offspring and removes one individual, so no distance can go stale. "
        f"{frame.settings.population} such iterations make a generation. After "
        f"{measures.evaluations:,} evaluations its MEI is {measures.mei}."
    )


def _guarantee(frame: Frame) -> str:
    settings, lanes = frame.settings, frame.lanes
    bound = bound_text(theory.bound(settings.bits, settings.population) or 0)
    return (
        f"Both cures provably reach an MEI of at most 2n/(N − 3) = {bound} and never exceed it "
        f"again; for Current-CD that is {guarantee_text(lanes['current'].measures.guarantee)}. "
        f"Classic has no such promise, and is at {lanes['classic'].measures.mei}."
    )


def _paper(frame: Frame) -> str:
    settings, medians = frame.settings, [lane.measures.median_mei for lane in frame.lanes.values()]
    return (
        f"Zheng and Doerr measured n = {settings.bits} and N = {settings.population}, where the "
        f"best possible MEI is {theory.best_mei(settings.bits, settings.population)}. This run's "
        f"medians so far: Classic {medians[0]}, Current-CD {medians[1]}, Steady-state "
        f"{medians[2]}. After the tour, w and then s show how a lane's worst gap came about."
    )


STOPS = (
    Stop("The front", "Press e to skip until both ends are found.", _front, after_extremes=False),
    Stop("Crowding distance", "Press → for one generation.", _crowding),
    Stop("The lopsided pool", "Press Space to play the removals.", of_pool=_stale),
    Stop("First cure: current-CD", "Press → a few times to remove one by one.", of_pool=_current),
    Stop("Second cure: steady-state", "Press i for one iteration.", _steady, lane="steady"),
    Stop("The guarantee", "Press Space, and watch the line marked bound.", _guarantee),
    Stop("The paper's setting", "Press Space to play.", _paper, preset="paper-76"),
)


class Tour:
    index = 0

    @property
    def stop(self) -> Stop:
        return STOPS[self.index]

    def scene(self, seed: int) -> list[commands.Command]:
        _, problem, bits, population = PRESETS[self.stop.preset]
        settings = Settings(problem=problem, bits=bits, population=population, seed=seed)
        start = [commands.Load(settings, tuple(VARIANTS)), commands.PauseAt(0)]
        return [*start, commands.GoToExtremes()] if self.stop.after_extremes else start

    def panel_text(self, frame: Frame | None, screen: object) -> TourText:
        title = f"Tour {self.index + 1}/{len(STOPS)}: {self.stop.title}"
        keys = f"Enter {'ends' if self.stop is STOPS[-1] else 'next'} · Backspace back · Esc leaves"
        return TourText(title, self._text(frame, screen), self.stop.invitation, keys)

    def _text(self, frame: Frame | None, screen: object) -> str:
        stop = self.stop
        if stop.of_pool and isinstance(screen, ScenarioScreen):
            return stop.of_pool(screen)
        if stop.of_lanes and frame and tuple(frame.lanes) == tuple(VARIANTS):
            found = all(lane.measures.median_mei is not None for lane in frame.lanes.values())
            in_place = frame.settings.problem == "oneminmax" and frame.settings.population >= 4
            if in_place and (found or not stop.after_extremes):
                return stop.of_lanes(frame)
        return "This stop's scene is not on the screen yet. Enter goes on to the next."
