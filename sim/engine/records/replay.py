"""The engine that replays a record: it adds the offspring, and drops the removed."""

import copy
from collections import Counter
from typing import NamedTuple, Self

import numpy as np

from sim.arrays import Floats, Integers, Numbers
from sim.engine.engines import Engine, Members, NextPool
from sim.engine.records.feed import NOBODY, Selections
from sim.engine.records.record import Record
from sim.kernel.state import CLOCK, NOT_YET
from sim.measures import theory
from sim.selection.constrained import constrained_ranks
from sim.selection.crowding import distances_within, ranges_of_fronts
from sim.selection.own_rules import LAST

_MILESTONES = dict.fromkeys(("extremes_at", "bound_at", "worst_at"), NOT_YET)


class Moment(NamedTuple):
    """Nothing in it is ever changed, so it is its own checkpoint."""

    clock: dict[str, int]
    tally: Counter[float]
    members: Members
    rows: Numbers
    scores: Floats | None

    @property
    def time(self) -> int:
        return self.clock["now"]


class RecordedEngine(Engine):
    _moment: Moment

    def __init__(self, record: Record) -> None:
        self._record = record
        self._settings = record.settings
        self._landscape = record.settings.landscape
        self.restart()

    @property
    def scores(self) -> Floats | None:  # type: ignore[override]
        return self._moment.scores

    def read(self, name: str) -> int:
        return self._moment.clock[name]

    def tally(self) -> Counter[float]:
        return self._moment.tally.copy()

    def members(self) -> Members:
        return Members._make(field.copy() for field in self._moment.members)

    def points(self) -> Numbers:
        return self._moment.members.points.copy()

    def rows(self, which: slice = slice(None), width: int | None = None) -> Numbers:
        return self._moment.rows[which, :width].copy()

    def standing(self) -> tuple[Integers, Floats]:
        objectives, violations, _ = self._moment.members
        gains = objectives * self._landscape.signs
        ranks = constrained_ranks(-gains, violations)
        # As in the kernel, the infeasible of one front are copies of one point.
        gains[violations > 0] = 0
        return ranks, distances_within(gains, ranks, ranges_of_fronts(gains, ranks))

    def advance(self, time: int, stop_at_extremes: bool, log: Integers) -> None:
        offspring = self._settings.offspring
        clock = self._moment.clock
        while not (stop_at_extremes and clock["extremes_at"] != NOT_YET):
            if clock["now"] + offspring > time:
                reached = max(time, clock["reached"])
                self._moment = self._moment._replace(clock=clock | {"reached": reached})
                return
            part = self._record.read(clock["now"] // offspring, time // offspring)
            if stop_at_extremes and part.counts.any():
                part = part.part(0, int(part.counts.argmax()) + 1)
            self._moment = self._after(part)
            clock = self._moment.clock

    def next_pool(self) -> NextPool:
        number = self._moment.time // self._settings.offspring
        part = self._record.read(number, number + 1)
        pool, _ = self._pool(part)
        removals = np.searchsorted(pool.births, part.removed[part.removed != NOBODY])
        if not part.scores.size:
            return NextPool(pool, removals)
        order = np.concatenate([np.delete(np.arange(len(pool.births)), removals), removals])
        return NextPool(pool, removals, part.scores[0][:, np.argsort(order)])

    def restart(self) -> None:
        first = self._record.first
        size = first.violations.shape[1]
        clock = dict.fromkeys(CLOCK.names or (), 0) | _MILESTONES
        members = Members(first.objectives[0], first.violations[0], np.arange(1 - size, 1))
        clock |= {"failed": int(np.isinf(first.violations).sum())}
        clock |= {"skipped": self._settings.population - size, "low": int(first.meis[0])}
        tally: Counter[float] = Counter()
        self._note(clock, tally, bool(first.counts[0]), int(first.meis[0]))
        self._moment = Moment(clock, tally, members, first.rows[0], _latest_scores(first, size))

    def checkpoint(self) -> Moment:
        return self._moment

    def restore(self, checkpoint: Moment) -> None:
        self._moment = checkpoint

    def copy(self) -> Self:
        return copy.copy(self)

    def _pool(self, part: Selections) -> tuple[Members, Numbers]:
        """The population and all offspring of these selections."""
        _, _, members, rows, _ = self._moment
        count = part.violations.size
        births = np.arange(self._moment.time + 1, self._moment.time + 1 + count)
        born = [part.objectives.reshape(count, -1), part.violations.ravel(), births]
        born.append(part.rows.reshape(count, -1))
        if (is_missing := np.isnan(born[1])).any():
            born = [field[~is_missing] for field in born]
        *pool, rows = map(np.concatenate, zip((*members, rows), born, strict=True))
        return Members(*pool), rows

    def _after(self, part: Selections) -> Moment:
        (pool, rows) = self._pool(part)
        size = self._settings.population
        stays = np.ones(len(rows), bool)
        stays[np.searchsorted(pool.births, part.removed[part.removed != NOBODY])] = False
        clock = self._moment.clock.copy()
        tally = self._moment.tally.copy()
        clock["failed"] += int(np.isinf(part.violations).sum())
        clock["skipped"] += int(np.isnan(part.violations).sum())
        for counts, mei in zip(part.counts.tolist(), part.meis.tolist(), strict=True):
            if -clock["now"] % size < self._settings.offspring:
                clock["low"] = clock["high"] = mei
            clock["now"] = clock["reached"] = clock["now"] + self._settings.offspring
            self._note(clock, tally, counts, mei)
        members = Members._make(field[stays] for field in pool)
        return Moment(clock, tally, members, rows[stays], _latest_scores(part, len(members.births)))

    def _note(self, clock: dict[str, int], tally: Counter[float], counts: bool, mei: int) -> None:
        """What the kernel notes after each selection."""
        if counts and clock["extremes_at"] == NOT_YET:
            clock["extremes_at"] = clock["now"]
        if not self._landscape.is_whole:
            return
        clock["mei"], clock["low"], clock["high"] = (
            mei,
            min(clock["low"], mei),
            max(clock["high"], mei),
        )
        if not counts:
            # A user's rule can lose an extreme. Its gaps would then look better than they are.
            clock.update(_MILESTONES, worst_mei=0, above_bound=0)
            tally.clear()
            return
        tally[mei] += 1
        if mei > clock["worst_mei"]:
            clock["worst_mei"], clock["worst_at"] = mei, clock["now"]
        bound = theory.bound(self._landscape.variables, self._settings.population) or -1
        if clock["bound_at"] != NOT_YET:
            clock["above_bound"] += mei > bound
        elif mei <= bound:
            clock["bound_at"] = clock["now"]


def _latest_scores(part: Selections, survivors: int) -> Floats | None:
    return part.scores[-1, LAST, :survivors] if part.scores.size else None
