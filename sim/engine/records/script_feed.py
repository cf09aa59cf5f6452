"""The feed of a user's pymoo script: its own algorithm, perhaps with another survival."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Any

import numpy as np

from sim.arrays import Floats, Integers, Numbers
from sim.engine.records.feed import NO_SCORES, NOBODY, WORKING_SECONDS, Feed, OutOfTime, Selections
from sim.engine.records.python_feed import rule_of
from sim.kernel.state import LARGEST_OBJECTIVE
from sim.plugins.cutting import Cut, cut
from sim.plugins.pymoo import Survival
from sim.problems.script import Script, global_chance, set_global_chance
from sim.selection.points import pareto_ranks
from sim.settings import SCRIPT, Settings
from sim.user_code import CodeError, EvaluationError
from sim.user_code.errors import blame
from sim.user_code.worker import Watch

LONGEST_TEXT = 10_000


class _TellingSurvival(Survival):
    """The plug-in, which also notes in which order it removes, and by which scores."""

    script: Script
    latest: tuple[Any, Cut] | None = None

    def _do(self, *arguments: Any, **options: Any) -> Any:
        with self.script.switched():
            return super()._do(*arguments, **options)

    def _cut(self, pop: Any, costs: Floats, fronts: list[Integers], keep: int, seed: int) -> Cut:
        chosen = cut(costs, fronts, keep, self._rule, seed, explains=True)
        self.latest = pop[chosen.rows], chosen
        return chosen


class ScriptFeed(Feed):
    def __init__(self, settings: Settings, watch: Watch | None, twin: Feed | None) -> None:
        super().__init__(watch)
        self._settings = settings
        self._landscape = settings.landscape
        assert self._landscape.code
        self._script: Script = self._landscape.code.here()
        self._infills: list[Any] = []
        self._born: list[Any] = []
        self._time = 0
        self._point_seconds = np.inf
        self._counts = False
        self._chance, self._survival = self._script.chance, self._own_survival()
        with self._in_script():
            self._start: Any = twin._start if isinstance(twin, ScriptFeed) else self._started()
            self._algorithm = self._script.copy_of(self._start[0])
            set_global_chance(self._start[1])
        self._algorithm.n_offsprings = int(settings.offspring)
        if self._survival:
            self._algorithm.survival = self._survival
        first = list(self._algorithm.pop)
        self._members = dict(enumerate(first, 1 - len(first)))
        self._room = max(len(first), settings.population)
        self.evaluations = len(first)
        self._born = []
        self.first = Selections.of([self._fields(first, len(first), [], {})])

    def _own_survival(self) -> _TellingSurvival | None:
        if self._settings.variant == SCRIPT:
            return None
        if not self._landscape.has_survival:
            raise CodeError(f"{self._script.name}: {self._landscape.remarks[-1]}")
        survival = _TellingSurvival(rule=rule_of(self._settings))
        survival.script = self._script
        return survival

    @contextmanager
    def _in_script(self) -> Iterator[None]:
        """Each lane has the global random generators to itself."""
        set_global_chance(self._chance)
        try:
            with self._script.switched():
                yield
        except OutOfTime:
            raise
        except (Exception, SystemExit) as error:
            raise blame(error, self._script.name) from None
        finally:
            self._chance = global_chance()

    def _started(self) -> tuple[Any, Any]:
        size = self._settings.population
        self._algorithm = algorithm = self._script.set_up(self._settings.seed, size)
        if algorithm.pop_size != size:
            raise CodeError(f"{type(algorithm).__name__} sets its own N, {algorithm.pop_size}")
        self._step()
        return algorithm, global_chance()

    def _step(self) -> None:
        """What `Algorithm.next` does, except that it can be interrupted between evaluations."""
        algorithm = self._algorithm
        problem = self._script.problem
        if not self._infills:
            self._infills = [algorithm.infill()]
            self._evaluated = 0
        (infills,) = self._infills
        if infills is None:
            self._infills = []
            algorithm.advance()
            return
        batch = infills if isinstance(infills, np.ndarray) else [infills]
        runner = type(getattr(problem, "elementwise_runner", None)).__name__
        is_looped = problem.elementwise and runner == "LoopedElementwiseEvaluation"
        while (first := self._evaluated) < len(batch):
            is_slow = is_looped and self._point_seconds * len(batch) > 10 * WORKING_SECONDS
            count = 1 if is_slow else len(batch) - first
            started = monotonic()
            part = infills if count == len(batch) else infills[first : first + count]
            try:
                algorithm.evaluator.eval(problem, part, algorithm=algorithm)
            except (Exception, SystemExit) as error:
                rows = np.array([each.X for each in batch[first : first + count]])
                text = str(blame(error, self._script.name))
                raise EvaluationError(text, rows, self._evaluate_again) from None
            self._evaluated = first + count
            self._point_seconds = (monotonic() - started) / count
            self.note(self.evaluations + count)
        self._infills = []
        self._born += list(batch)
        algorithm.advance(infills=infills)

    def _evaluate_again(self, rows: Numbers) -> None:
        with self._in_script():
            self._script.problem.evaluate(rows)

    def select(self) -> tuple[Any, ...]:
        with self._in_script():
            generation = self._algorithm.n_iter
            while self._algorithm.n_iter == generation:
                self._step()
        places = int(self._settings.offspring)
        first = self._time + 1
        born, self._born, self._time = self._born, [], self._time + places
        pool = self._members | dict(enumerate(born, first))
        self._members = _survivors(pool, list(self._algorithm.pop), range(first, first + places))
        pool |= self._members
        if len(born) > places or not len(self._algorithm.pop) == len(self._members) <= self._room:
            raise CodeError(f"{self._script.name}: the algorithm's population cannot be followed")
        order, scores = self._told()
        removed = sorted(
            pool.keys() - self._members.keys(), key=lambda b: (order.get(id(pool[b]), -1), b)
        )
        born = [pool[birth] for birth in range(first, first + places) if birth in pool]
        by_birth = {birth: scores[id(each)] for birth, each in pool.items() if id(each) in scores}
        return self._fields(born, places, removed, by_birth)

    def _told(self) -> tuple[dict[int, int], dict[int, Floats]]:
        """By the ids of individuals: when our rule removed them, and their scores."""
        if self._survival is None or self._survival.latest is None:
            return {}, {}
        (individuals, chosen) = self._survival.latest
        self._survival.latest = None
        assert chosen.removals is not None and chosen.scores is not None
        order = {id(each): number for number, each in enumerate(individuals[chosen.removals])}
        return order, dict(zip(map(id, individuals), chosen.scores.T, strict=True))

    def _fields(
        self, born: list[Any], places: int, removed: list[int], by_birth: dict[int, Floats]
    ) -> tuple[Any, ...]:
        # Places without an offspring hold anyone's values.
        filled = born + [next(iter(self._members.values()))] * (places - len(born))
        objectives, violations = self._values(filled)
        violations[len(born) :] = np.nan
        if not self._counts:
            costs, troubles = self._values(list(self._members.values()))
            self._counts = not (troubles.any() or pareto_ranks(costs, False).any())
        room = self._room + places
        scores = NO_SCORES
        own = self._settings.kind.own
        if own and own.form != "select":
            scores = np.full((2, room), np.nan)
            for place, birth in enumerate([*sorted(self._members), *removed]):
                scores[:, place] = by_birth.get(birth, np.nan)
        padded = np.array(removed + [NOBODY] * (room - len(removed)))
        rows = _table_of(
            [each.X for each in filled], self._script.problem, self._landscape.variables
        )
        return objectives, violations, rows, padded, self._counts, 0, scores

    def _values(self, individuals: list[Any]) -> tuple[Floats, Floats]:
        objectives = np.array([each.F for each in individuals], float)
        violations = np.zeros(len(individuals))
        if self._script.problem.has_constraints():
            violations[:] = [0 if each.feas else each.cv for each in individuals]
        has_failed = np.isnan(violations) | ~(np.abs(objectives) <= LARGEST_OBJECTIVE).all(axis=1)
        return objectives, np.where(has_failed, np.inf, violations)


def _survivors(pool: dict[int, Any], population: list[Any], places: range) -> dict[int, Any]:
    """By their births. MOEA/D holds one offspring many times; the copies take unused births."""
    births = defaultdict(list)
    kept = {}
    strangers = []
    for birth, individual in pool.items():
        births[id(individual)].append(birth)
    for individual in population:
        if births[id(individual)]:
            kept[births[id(individual)].pop()] = individual
        else:
            strangers.append(individual)
    return kept | dict(zip([b for b in places if b not in kept], strangers, strict=False))


def _table_of(genomes: list[Any], problem: Any, width: int) -> Numbers:
    """Numbers stay numbers, and any other value becomes text."""
    if all(
        isinstance(x, np.ndarray) and x.size == width and x.dtype.kind in "biuf" for x in genomes
    ):
        return np.array(genomes).reshape(len(genomes), width)
    table = np.full((len(genomes), width), "", object)
    for row, x in zip(table, genomes, strict=True):
        if isinstance(x, dict) and getattr(problem, "vars", None):
            x = [x[name] for name in problem.vars]
        values = (
            list(x)
            if isinstance(x, list | np.ndarray) and np.iterable(x) and len(x) == width
            else [x]
        )
        row[: len(values)] = list(map(_cell, values))
    return table


def _cell(value: Any) -> object:
    value = value.tolist() if isinstance(value, np.generic | np.ndarray) else value
    if type(value) in (bool, int, float):
        return value
    is_nameless = " object at 0x" in str(value) and hasattr(value, "__dict__")
    return (f"{type(value).__name__}({vars(value)})" if is_nameless else str(value))[:LONGEST_TEXT]
