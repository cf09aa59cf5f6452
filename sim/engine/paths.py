"""The kernel's memory for one run, on the path that its problem takes."""

import math
from collections.abc import Callable

import numpy as np

from sim.arrays import Floats, Integers, Numbers
from sim.engine.calls import Calls
from sim.engine.snapshot import unpack_bits
from sim.kernel import state as layout
from sim.measures import theory
from sim.settings import MATINGS, MUTATIONS, POLYNOMIAL, RULES, VARIANTS, Settings

Loop = Callable[[layout.State, int, bool, Integers], None]
ROWS_AT_A_TIME = 1024


class Path:
    def __init__(self, settings: Settings, calls: Calls | None) -> None:
        self.settings = settings
        self.calls = calls
        landscape = settings.landscape
        self._bits = landscape.bits
        self._is_whole = landscape.is_whole
        self._objective_fields = ["f1", "f2"] if self._is_whole else ["objective1", "objective2"]
        self.saved_fields = ["key", "f1", "f2"]
        self.state = layout.allocate(
            self._bits or 0,
            settings.population,
            settings.offspring,
            landscape.kernel_code,
            landscape.bounds,
        )
        fixed = self.state.settings
        fixed["mating"] = MATINGS.index(settings.effective_mating)
        fixed["mutation"] = (*MUTATIONS, POLYNOMIAL).index(settings.mutation)
        fixed["rule"] = RULES.index(settings.kind.rule) if settings.loop else layout.CLASSIC
        fixed["is_steady"] = settings.loop not in ("", VARIANTS["classic"].loop)
        fixed["bound"] = theory.bound(self._bits or 0, settings.population) or -1
        if not self._is_whole:
            self.saved_fields += [*self._objective_fields, "violation"]
            operators = self.state.operators
            chance = settings.mutation_probability or 0
            operators[["sign1", "sign2"]] = tuple(landscape.signs[:2])
            operators["log_of_staying"] = math.log1p(-chance) if chance < 1 else -math.inf
            for name, value in settings.operators.items():
                operators[name] = value

    @property
    def rows(self) -> Numbers:
        """The genomes as the kernel holds them."""
        rows: Numbers = self.state.genomes if self._bits else self.state.variables
        return rows

    def draw_first_population(self) -> None:
        """It depends on the seed alone, so all variants share it."""
        size = self.settings.population
        generator = np.random.SFC64(self.settings.seed)
        self.state.slots[:] = np.arange(len(self.state.slots))
        self.state.births[:size] = np.arange(1 - size, 1)
        layout.reset_clock(self.state)
        for start in range(0, size, ROWS_AT_A_TIME):
            rows = self.rows[start : min(start + ROWS_AT_A_TIME, size)]
            words = generator.random_raw(rows.shape)
            if self._bits:
                words[:, -1] &= np.uint64((1 << (self._bits - 1) % 64 + 1) - 1)
                rows[:] = words
            else:
                (lower, upper) = self.state.bounds
                shares = (words >> np.uint64(11)) * 2.0**-53
                rows[:] = np.minimum(lower + shares * (upper - lower), upper)

    def advance(self, loop: Loop, time: int, stop_at_extremes: bool, log: Integers) -> None:
        state = self.state
        size = self.settings.population
        is_waiting = state.clock["is_waiting"]
        now = state.clock["now"]
        loop(state, time, stop_at_extremes, log)
        while is_waiting.item() and now.item() + self.settings.offspring <= time:
            self.hand_in_scores(size + now.item(), state.slots[size:])
            loop(state, time, stop_at_extremes, log)

    def genomes(self, members: Integers) -> Numbers:
        rows = self.rows.take(members, 0)
        return unpack_bits(rows, self._bits) if self._bits else rows

    def objectives(self, members: Integers) -> Numbers:
        objectives = self.columns(members, *self._objective_fields)
        return objectives.astype(np.int64) if self._is_whole else objectives

    def violations(self, members: Integers) -> Floats:
        return (
            np.zeros(len(members)) if self._is_whole else self.columns(members, "violation")[:, 0]
        )

    def points(self, members: Integers) -> Numbers:
        """The objectives as a `Landscape` takes them."""
        points = self.objectives(members)
        if not self._is_whole:
            points[self.state.members["violation"][members] > 0] = np.nan
        return points

    def columns(self, members: Integers, *names: str) -> Numbers:
        return np.array([self.state.members[name][members] for name in names]).T.copy()

    def hand_in_scores(self, evaluation: int, members: Integers) -> None:
        if self.calls:
            self.state.scores[: len(members)] = self.calls.scores(evaluation, self.genomes(members))
            self.state.clock["has_scores"] = True
