"""The kernel's memory for one run, laid out for its problem."""

import copy
import math
from collections.abc import Callable
from functools import cache
from pkgutil import resolve_name

import numpy as np

from sim.arrays import Floats, Integers, Numbers
from sim.engine.flips import flip_count_cdf
from sim.engine.scoring import Scorer
from sim.engine.snapshot import unpack_bits
from sim.fronts import theory
from sim.kernel import state as layout
from sim.spec import RunSpec, SelectorKind
from sim.variants import KERNEL_RULES

Loop = Callable[[layout.State, int, bool, Integers], None]
ROWS_AT_A_TIME = 1024
_STEADY_LOOPS = (SelectorKind.STEADY_LOOP, SelectorKind.SPEA2_LOOP)
_MATING_CODES = {"fair": layout.FAIR, "random": layout.RANDOM, "tournament": layout.TOURNAMENT}
_CROSSOVER_CODES = {"uniform": layout.UNIFORM, "one-point": layout.ONE_POINT}
_REAL_PARAMETERS = ("crossover_eta", "mutation_probability", "mutation_eta")


@cache
def main_loop(selector: SelectorKind) -> Loop:
    loop: Loop = resolve_name(f"sim.kernel.loops.{selector.value}")
    return loop


class KernelMemory:
    def __init__(self, spec: RunSpec, scorer: Scorer | None) -> None:
        self._spec = spec
        self._scorer = scorer
        self._bits = spec.problem.bits
        self.state = layout.allocate(
            self._bits or 0,
            spec.population,
            spec.offspring,
            spec.problem.kernel_code,
            spec.problem.bounds,
        )
        self._fill_in_settings()
        if self._bits:
            self._set_up_operators_on_bits(self._bits)
        self._has_reals = isinstance(self.state, layout.RealState)
        # The fields of a member that hold its objectives, and those that a checkpoint needs.
        self._objective_fields = ["f1", "f2"]
        self.saved_fields = ["key", "f1", "f2"]
        if self._has_reals:
            self._objective_fields = ["objective1", "objective2"]
            self.saved_fields += [*self._objective_fields, "violation"]
            self._fill_in_operators()

    def _fill_in_settings(self) -> None:
        spec = self._spec
        settings = self.state.settings
        settings["parameter"] = spec.problem.kernel_parameter
        settings["mating"] = _MATING_CODES[spec.algorithm.effective_mating]
        settings["crossover_probability"] = spec.algorithm.value("crossover_probability") or 0
        is_selecting = spec.selector.is_kernel
        settings["rule"] = KERNEL_RULES.index(spec.variant.rule) if is_selecting else layout.CLASSIC
        settings["is_steady"] = spec.selector in _STEADY_LOOPS
        settings["bound"] = theory.bound(self._bits or 0, spec.population) or -1

    def _set_up_operators_on_bits(self, bits: int) -> None:
        algorithm = self._spec.algorithm
        settings = self.state.settings
        is_one_bit = algorithm.mutation == "one-bit"
        settings["mutation"] = layout.ONE_BIT if is_one_bit else layout.DRAWN_COUNT
        cdf = flip_count_cdf(algorithm.mutation, bits, algorithm.value("mutation_beta"))
        self.state = self.state._replace(flip_count_cdf=cdf)
        if algorithm.crosses_bits:
            settings["crossover"] = _CROSSOVER_CODES[algorithm.value("crossover")]
            self.state = layout.with_crossover(self.state)

    def _fill_in_operators(self) -> None:
        operators = self.state.operators
        for name in _REAL_PARAMETERS:
            operators[name] = self._spec.algorithm.value(name) or 0
        probability = operators["mutation_probability"].item()
        operators["log_of_staying"] = math.log1p(-probability) if probability < 1 else -math.inf
        operators[["sign1", "sign2"]] = tuple(self._spec.problem.signs[:2])

    def copy(self) -> "KernelMemory":
        memory = copy.copy(self)
        memory.state = layout.copied(self.state)
        return memory

    @property
    def rows(self) -> Numbers:
        """The genomes as the kernel holds them, with bits packed."""
        rows: Numbers = self.state.genomes if self._bits else self.state.variables
        return rows

    def unmutated(self) -> Numbers:
        """Return the latest offspring as crossover on bits left them; none without it."""
        start = len(self.state.slots)
        rows: Numbers = self.state.genomes[start : start + self._spec.offspring].copy()
        return rows

    def draw_first_population(self, population: int) -> None:
        """Draw it from the seed alone, so that all variants share it."""
        rng = np.random.SFC64(self._spec.seed)
        self.state.slots[:] = np.arange(len(self.state.slots))
        self.state.births[:population] = np.arange(1 - population, 1)
        layout.reset_clock(self.state)
        for start in range(0, population, ROWS_AT_A_TIME):
            rows = self.rows[start : min(start + ROWS_AT_A_TIME, population)]
            words = rng.random_raw(rows.shape)
            if self._bits:
                bits_in_last_word = (self._bits - 1) % 64 + 1
                words[:, -1] &= np.uint64((1 << bits_in_last_word) - 1)
                rows[:] = words
            else:
                lower, upper = self.state.bounds
                shares = (words >> np.uint64(11)) * 2.0**-53
                rows[:] = np.minimum(lower + shares * (upper - lower), upper)

    def advance(self, loop: Loop, time: int, stop_at_extremes: bool, log: Integers) -> None:
        """Run the loop, and enter it again each time that it has returned for scores."""
        state = self.state
        population = self._spec.population
        offspring = self._spec.offspring
        is_waiting = state.clock["is_waiting"]
        now = state.clock["now"]
        loop(state, time, stop_at_extremes, log)
        while is_waiting.item() and now.item() + offspring <= time:
            self.hand_in_scores(population + now.item(), state.slots[population:])
            loop(state, time, stop_at_extremes, log)

    def hand_in_scores(self, evaluation: int, members: Integers) -> None:
        if self._scorer:
            scores = self._scorer.scores(evaluation, self.genomes(members))
            self.state.scores[: len(members)] = scores
            self.state.clock["has_scores"] = True

    def genomes(self, members: Integers) -> Numbers:
        rows = self.rows.take(members, 0)
        return unpack_bits(rows, self._bits) if self._bits else rows

    def objectives(self, members: Integers) -> Numbers:
        columns = [self.state.members[name][members] for name in self._objective_fields]
        objectives = np.array(columns).T.copy()
        return objectives if self._has_reals else objectives.astype(np.int64)

    def violations(self, members: Integers) -> Floats:
        if not self._has_reals:
            return np.zeros(len(members))
        violations: Floats = self.state.members["violation"][members]
        return violations

    def points(self, members: Integers) -> Numbers:
        """Return the objectives as a `Front` takes them."""
        points = self.objectives(members)
        if self._has_reals:
            points[self.violations(members) > 0] = np.nan
        return points
