"""The selector for a user's pymoo script: its own algorithm, perhaps with another survival."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic, time
from typing import Any, NamedTuple

import numpy as np

from sim.arrays import Floats, Integers, Numbers
from sim.engine.selectors.base import (
    NO_SCORES,
    NOBODY,
    WORKING_SECONDS,
    LocalSelector,
    OutOfTime,
    Selection,
    rule_of,
)
from sim.kernel.state import LARGEST_OBJECTIVE
from sim.plugins.cutting import Cut, cut
from sim.plugins.pymoo import Survival
from sim.selection.points import notes_scores, pareto_ranks
from sim.selection.rule import no_scores
from sim.spec import RunSpec
from sim.user_code.errors import CodeError, EvaluationError, blame, is_our_bug
from sim.user_code.global_rng import GlobalRngState
from sim.user_code.loading import object_of
from sim.user_code.script import Optimisation, Script
from sim.user_code.script_variables import table_of_variables
from sim.user_code.worker import Watch
from sim.variants import SCRIPT

# pymoo's individuals, by the times of their births.
ByBirth = dict[int, Any]


class _Start(NamedTuple):
    """An algorithm with its evaluated first population. Each lane goes on from a copy."""

    optimisation: Optimisation
    rng_state: GlobalRngState
    # By `time.time`, which pymoo's limit on time goes by.
    ended_at: float


class _Account(NamedTuple):
    """When our rule removed individuals, and how it scored them, by their ids."""

    removal_numbers: dict[int, int]
    scores: dict[int, Floats]


class _AccountingSurvival(Survival):
    """The plug-in, which also notes in which order it removes, and by which scores."""

    script: Script
    account = _Account({}, {})

    def _do(self, *arguments: Any, **options: Any) -> Any:
        with self.script.switched():
            return super()._do(*arguments, **options)

    def _cut(self, pop: Any, costs: Floats, fronts: list[Integers], keep: int, seed: int) -> Cut:
        chosen = cut(costs, fronts, keep, self._rule, seed, explains=True)
        assert chosen.removals is not None and chosen.scores is not None
        # They are kept, so that their ids stay theirs.
        self._individuals = pop[chosen.rows]
        removed = self._individuals[chosen.removals]
        self.account = _Account(
            removal_numbers={id(each): number for number, each in enumerate(removed)},
            scores=dict(zip(map(id, self._individuals), chosen.scores.T, strict=True)),
        )
        return chosen


class ScriptSelector(LocalSelector):
    def __init__(self, spec: RunSpec, watch: Watch | None, sibling: LocalSelector | None) -> None:
        super().__init__(spec, watch)
        assert spec.problem_code
        self._script: Script = object_of(spec.problem_code)
        self._rng_state = self._script.rng_state
        self._optimisation: Optimisation | None = None
        self._rests_since = 0.0
        self._time = 0
        self._counted = 0
        self._has_ended = False
        self._are_gaps_counted = False
        # The offspring whose evaluation has begun, how many of them are done, and the pace.
        self._infills: Any = None
        self._evaluated = 0
        self._seconds_per_point = np.inf
        self._born: list[Any] = []

        self._survival = None
        if spec.variant.rule != SCRIPT:
            self._survival = _AccountingSurvival(rule=rule_of(spec))
            self._survival.script = self._script
        with self._in_script():
            self._start: _Start = (
                sibling._start if isinstance(sibling, ScriptSelector) else self._started()
            )
            self._optimisation = self._script.copies.copy_of(self._start.optimisation)
            self._start.rng_state.restore()
        self._rests_since = self._start.ended_at
        self._algorithm.n_offsprings = spec.offspring
        if self._survival:
            self._algorithm.survival = self._survival

        first = list(self._algorithm.pop)
        self._members: ByBirth = dict(enumerate(first, start=1 - len(first)))
        self._max_members = max(len(first), spec.population)
        self._born = []
        self.evaluations = len(first)
        self.first = self._with_counts(self._selection(first, len(first), [], {}), spec.population)

    @property
    def _algorithm(self) -> Any:
        assert self._optimisation
        return self._optimisation.algorithm

    @contextmanager
    def _in_script(self) -> Iterator[None]:
        """Give this lane the problem and the global generators, and the script its own modules."""
        self._rng_state.restore()
        if self._optimisation:
            self._script.copies.use(self._optimisation.problem_state)
            # Pauses and other lanes take none of this lane's time.
            if self._algorithm.start_time:
                self._algorithm.start_time += time() - self._rests_since
        try:
            with self._script.switched():
                yield
        except OutOfTime:
            raise
        except (Exception, SystemExit) as error:
            if is_our_bug(error):
                raise
            raise blame(error, self._script.name) from None
        finally:
            self._rests_since = time()
            self._rng_state = GlobalRngState.now()

    def _started(self) -> _Start:
        self._optimisation = self._script.set_up(self.spec.seed, self.spec.population)
        algorithm = self._algorithm
        if algorithm.pop_size != self.spec.population:
            raise CodeError(f"{type(algorithm).__name__} sets its own N, {algorithm.pop_size}")
        self._step()
        return _Start(self._optimisation, GlobalRngState.now(), time())

    def _step(self) -> None:
        """Do what `Algorithm.next` does, but so that it can be interrupted between evaluations."""
        if self._infills is None:
            self._infills = self._algorithm.infill()
            self._evaluated = 0
        infills = self._infills
        if infills is None:
            self._algorithm.advance()
            return
        # MOEA/D gives one individual, and the others a population.
        batch = infills if isinstance(infills, np.ndarray) else [infills]
        while self._evaluated < len(batch):
            self._evaluate_some(batch)
        self._infills = None
        self._born += list(batch)
        self._algorithm.advance(infills=infills)

    def _evaluate_some(self, batch: Any) -> None:
        """Evaluate all that is left, or one point if pymoo would loop over slow ones."""
        problem = self._script.problem
        runner = type(getattr(problem, "elementwise_runner", None)).__name__
        is_looped = problem.elementwise and runner == "LoopedElementwiseEvaluation"
        is_slow = is_looped and self._seconds_per_point * len(batch) > 10 * WORKING_SECONDS
        first = self._evaluated
        count = 1 if is_slow else len(batch) - first
        part = self._infills if count == len(batch) else batch[first : first + count]
        started_at = monotonic()
        try:
            self._algorithm.evaluator.eval(problem, part, algorithm=self._algorithm)
        except (Exception, SystemExit) as error:
            rows = np.array([each.X for each in batch[first : first + count]])
            text = str(blame(error, self._script.name))
            raise EvaluationError(text, rows, self._evaluate_again) from None
        self._seconds_per_point = (monotonic() - started_at) / count
        self._evaluated += count
        self.note_call(self.evaluations + count)

    def _evaluate_again(self, rows: Numbers) -> None:
        with self._in_script():
            self._script.problem.evaluate(rows)

    def select(self) -> Selection:
        with self._in_script():
            generation = self._algorithm.n_iter
            while self._algorithm.n_iter == generation:
                self._step()
        births = range(self._time + 1, self._time + 1 + self.spec.offspring)
        born = self._born
        self._born = []
        self._time += len(births)

        pool = self._members | dict(enumerate(born, start=births.start))
        population = list(self._algorithm.pop)
        self._members = _survivors(pool, population, births)
        pool |= self._members
        if (
            len(born) > len(births)
            or not len(population) == len(self._members) <= self._max_members
        ):
            raise CodeError(f"{self._script.name}: the algorithm's population cannot be followed")

        account = self._take_account()
        removed = sorted(
            pool.keys() - self._members.keys(),
            key=lambda birth: (account.removal_numbers.get(id(pool[birth]), -1), birth),
        )
        scores = {
            birth: account.scores[id(each)]
            for birth, each in pool.items()
            if id(each) in account.scores
        }
        offspring = [pool[birth] for birth in births if birth in pool]
        selection = self._selection(offspring, len(births), removed, scores)
        return self._with_counts(selection, len(births))

    def _with_counts(self, selection: Selection, places: int) -> Selection:
        """Add what pymoo says: how much it has evaluated, and whether it would stop."""
        count = int(self._algorithm.evaluator.n_eval)
        ends = not self._has_ended and not self._algorithm.has_next()
        selection = selection._replace(
            extra_evaluations=count - self._counted - places, ends_script=ends
        )
        self._counted = count
        self._has_ended |= ends
        return selection

    def _take_account(self) -> _Account:
        """Return the latest cut's account, which is empty if none was made since the last call."""
        if self._survival is None:
            return _Account({}, {})
        account = self._survival.account
        self._survival.account = _Account({}, {})
        return account

    def _selection(
        self, born: list[Any], places: int, removed: list[int], scores_by_birth: dict[int, Floats]
    ) -> Selection:
        # Places without an offspring hold anyone's values.
        anyone = next(iter(self._members.values()))
        filled = born + [anyone] * (places - len(born))
        objectives, violations = self._values(filled)
        violations[len(born) :] = np.nan
        self._are_gaps_counted = self._are_gaps_counted or self._is_one_feasible_front()

        max_pool = self._max_members + places
        scores = NO_SCORES
        if self.spec.variant.rule != SCRIPT and notes_scores(rule_of(self.spec)):
            scores = no_scores(max_pool)
            for place, birth in enumerate([*sorted(self._members), *removed]):
                scores[:, place] = scores_by_birth.get(birth, np.nan)
        variables = [each.X for each in filled]
        return Selection(
            objectives=objectives,
            violations=violations,
            genomes=table_of_variables(
                variables, self._script.problem, self.spec.problem.variables
            ),
            removed=np.array(removed + [NOBODY] * (max_pool - len(removed))),
            are_gaps_counted=self._are_gaps_counted,
            scores=scores,
        )

    def _is_one_feasible_front(self) -> bool:
        costs, violations = self._values(list(self._members.values()))
        return not (violations.any() or pareto_ranks(costs, maximise=False).any())

    def _values(self, individuals: list[Any]) -> tuple[Floats, Floats]:
        """Return their objectives and their violations."""
        objectives = np.array([each.F for each in individuals], float)
        violations = np.zeros(len(individuals))
        if self._script.problem.has_constraints():
            violations[:] = [0 if each.feas else each.cv for each in individuals]
        lacks_values = ~(np.abs(objectives) <= LARGEST_OBJECTIVE).all(axis=1)
        # pymoo never looks at the objectives of an infeasible point.
        has_failed = np.isnan(violations) | (lacks_values & (violations == 0))
        return objectives, np.where(has_failed, np.inf, violations)


def _survivors(pool: ByBirth, population: list[Any], new_births: range) -> ByBirth:
    """Find the population in the pool.

    MOEA/D holds one offspring many times. Its copies take the new births that are left over.
    """
    births_by_id = defaultdict(list)
    for birth, individual in pool.items():
        births_by_id[id(individual)].append(birth)
    kept = {}
    copies = []
    for individual in population:
        if births_by_id[id(individual)]:
            kept[births_by_id[id(individual)].pop()] = individual
        else:
            copies.append(individual)
    left_over = [birth for birth in new_births if birth not in kept]
    return kept | dict(zip(left_over, copies, strict=False))
