"""What a run does differently with whole-number objectives and with real ones."""

import math
from collections.abc import Callable

import numpy as np

from sim.arrays import Floats, Integers, Numbers
from sim.engine.calls import Calls
from sim.engine.snapshot import unpack_bits
from sim.kernel import state as layout
from sim.measures import theory
from sim.problems.real import RealLandscape
from sim.settings import Settings

Loop = Callable[[layout.State, int, bool, Integers], None]
ROWS_AT_A_TIME = 1024


class LatticePath:
    saved_fields = ["key", "f1", "f2"]
    # Whether the kernel measures the gaps after every selection.
    measures_gaps = True

    def __init__(self, settings: Settings) -> None:
        self.settings, bits = settings, settings.landscape.genome_bits
        sizes = bits, settings.population, settings.offspring
        is_line = settings.landscape.kernel_code == layout.ONEMINMAX
        self.state = (
            layout.allocate_line(*sizes) if is_line else layout.allocate(*sizes, -(-bits // 64))
        )
        bound = theory.bound(bits, settings.population)
        self.state.settings["bound"] = -1 if bound is None else int(bound)

    @property
    def rows(self) -> Numbers:
        """The genomes as the kernel holds them."""
        return self.state.genomes

    def draw_genomes(self, generator: np.random.SFC64) -> None:
        size, words = self.settings.population, self.rows.shape[1]
        for start in range(0, size, ROWS_AT_A_TIME):
            rows = self.rows[start : min(start + ROWS_AT_A_TIME, size)]
            rows[:] = generator.random_raw((len(rows), words))
        last_bits = self.settings.landscape.genome_bits - 64 * (words - 1)
        self.rows[:size, -1] &= np.uint64((1 << last_bits) - 1)

    def prepare_start(self) -> None:
        """Hand the kernel what it needs to evaluate the first population."""

    def advance(self, loop: Loop, time: int, stop_at_extremes: bool, log: Integers) -> None:
        loop(self.state, time, stop_at_extremes, log)

    def genomes(self, members: Integers) -> Numbers:
        return unpack_bits(self.rows[members], self.settings.landscape.genome_bits)

    def objectives(self, members: Integers) -> Numbers:
        return self.columns(members, "f1", "f2").astype(np.int64)

    def violations(self, members: Integers) -> Floats:
        return np.zeros(len(members))

    def points(self, members: Integers) -> Numbers:
        """The objectives as a `Landscape` takes them."""
        return self.objectives(members)

    def columns(self, members: Integers, *names: str) -> Numbers:
        return np.column_stack([self.state.members[name][members] for name in names])


class GeneralPath(LatticePath):
    saved_fields = [*LatticePath.saved_fields, "objective1", "objective2", "violation"]
    measures_gaps = False
    state: layout.RealState

    def __init__(self, settings: Settings, landscape: RealLandscape, calls: Calls | None) -> None:
        self.settings, self._calls, self._is_real = settings, calls, landscape.bits is None
        sizes = settings.population, settings.offspring
        self.state = layout.allocate_real(landscape.bits or 0, *sizes, landscape.bounds)
        operators, chance = self.state.operators, settings.mutation_probability or 0
        operators[["sign1", "sign2"]] = tuple(landscape.signs)
        operators["log_of_staying"] = math.log1p(-chance) if chance < 1 else -math.inf
        for name, value in settings.operators.items():
            operators[name] = value

    @property
    def rows(self) -> Numbers:
        return self.state.variables if self._is_real else self.state.genomes

    def draw_genomes(self, generator: np.random.SFC64) -> None:
        if not self._is_real:
            return super().draw_genomes(generator)
        rows, (lower, upper) = self.rows[: self.settings.population], self.state.bounds
        shares = (generator.random_raw(rows.shape) >> np.uint64(11)) * 2.0**-53
        rows[:] = np.minimum(lower + shares * (upper - lower), upper)

    def prepare_start(self) -> None:
        self._hand_in_scores(0, self.state.slots[: self.settings.population])

    def advance(self, loop: Loop, time: int, stop_at_extremes: bool, log: Integers) -> None:
        state, size = self.state, self.settings.population
        is_waiting, now = state.clock["is_waiting"], state.clock["now"]
        loop(state, time, stop_at_extremes, log)
        while is_waiting[0] and now[0] + self.settings.offspring <= time:
            self._hand_in_scores(size + int(now[0]), state.slots[size:])
            loop(state, time, stop_at_extremes, log)

    def genomes(self, members: Integers) -> Numbers:
        return self.rows[members] if self._is_real else super().genomes(members)

    def objectives(self, members: Integers) -> Numbers:
        return self.columns(members, "objective1", "objective2")

    def violations(self, members: Integers) -> Floats:
        violations: Floats = self.state.members["violation"][members]
        return violations

    def points(self, members: Integers) -> Numbers:
        points = self.objectives(members)
        points[self.violations(members) > 0] = np.nan
        return points

    def _hand_in_scores(self, evaluation: int, members: Integers) -> None:
        if self._calls:
            room = self.state.scores
            scores = self._calls.scores(
                evaluation, lambda: self.genomes(members), len(members), len(room)
            )
            room[: len(scores)] = scores
            self.state.clock["scores_from"] = evaluation
            self.state.clock["scores_until"] = evaluation + len(scores)
