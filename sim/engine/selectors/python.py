"""The selector for what the kernel cannot select: it only breeds, and Python does the rest."""

from dataclasses import replace

import numpy as np

from sim.arrays import Flags, Floats, Integers, Numbers
from sim.engine.base import Members
from sim.engine.memory import KernelMemory
from sim.engine.selectors.base import NO_SCORES, LocalSelector, Selection, rule_of
from sim.kernel.loops.nsga2 import breed_only, rebuild
from sim.kernel.memory.random import seeded_state
from sim.selection.constrained import constrained_ranks, constrained_removals
from sim.selection.points import NO_ROWS, notes_scores, selects_by_itself
from sim.selection.rule import LAST, Ranked, no_scores, ranked_in_run
from sim.selection.rules import rule_named
from sim.spec import RunSpec
from sim.user_code.rule import Rule
from sim.user_code.worker import Watch

# These streams depend on no name, so a rule gives the same run from a file and as an object.
BREEDING_STREAM = 1
SELECTING_STREAM = 2


class PythonSelector(LocalSelector):
    def __init__(self, spec: RunSpec, watch: Watch | None, sibling: LocalSelector | None) -> None:
        super().__init__(spec, watch)
        self._problem = spec.problem
        self._rule = rule_of(spec)
        self._has_users_scores = isinstance(self._rule, Rule) and self._rule.form != "select"
        self._keeps_scores = self._has_users_scores or notes_scores(self._rule)
        self._is_tournament = spec.algorithm.mating == "tournament"
        self._scores_from = self._scorer(sibling)
        self._memory = KernelMemory(spec, None)
        self._tie_seeds = np.random.SFC64(
            np.random.SeedSequence(spec.seed, spawn_key=(SELECTING_STREAM,))
        )
        self._time = 0
        # It is set while offspring wait for their evaluation and selection.
        self._tie_seed: int | None = None
        self.first = self._first_population()

    def _first_population(self) -> Selection:
        state = self._memory.state
        population = self.spec.population
        self._memory.draw_first_population(population)
        state.random[:] = seeded_state(self.spec.seed, BREEDING_STREAM)
        if self._scores_from is None:
            rebuild(state, state.slots[:population].copy(), True)
        # With every rank 0, the kernel's tournaments go by the keys alone.
        state.points["rank"] = 0
        born = self._evaluated(state.slots[:population], 0)
        ranked = self._ranked(born)
        scores = no_scores(population)
        if self._has_users_scores:
            self._score_survivors(ranked, born.violations == 0, scores[LAST])
        self.evaluations = population
        genomes = self._memory.rows[:population].copy()
        return self._keep_survivors(born, genomes, born, ranked, NO_ROWS, scores)

    def select(self) -> Selection:
        state = self._memory.state
        population = self.spec.population
        if self._tie_seed is None:
            state.clock["is_waiting"] = False
            breed_only(state)
            self._tie_seed = int(self._tie_seeds.random_raw())
        children = state.slots[population:]
        born = self._evaluated(children, population + self._time)
        genomes = self._memory.rows[children]
        picked_rows = np.argsort(state.slots)[state.picks]

        pool = self._members.joined(born)
        ranked = self._ranked(pool)
        scores = no_scores(len(pool.births))
        removals = constrained_removals(
            ranked, pool.violations, population, self._rule, self._tie_seed, scores
        )
        if selects_by_itself(self._rule) and ranked.ranks.any():
            ranked = self._ranked_again(pool, ranked, removals)
        if self._has_users_scores and (self._is_tournament or selects_by_itself(self._rule)):
            is_scored = pool.violations == 0
            is_scored[removals] = False
            self._score_survivors(ranked, is_scored, scores[LAST])
        selection = self._keep_survivors(born, genomes, pool, ranked, removals, scores)

        self._time += len(genomes)
        self._tie_seed = None
        self.evaluations = population + self._time
        return selection._replace(
            picks=pool.births[picked_rows], unmutated=self._memory.unmutated()
        )

    def _evaluated(self, ids: Integers, first_evaluation: int) -> Members:
        births = np.arange(len(ids)) + (first_evaluation + 1 - self.spec.population)
        if self._scores_from is None:
            return Members(self._memory.objectives(ids), self._memory.violations(ids), births)
        scores = self._scores_from.scores(first_evaluation, self._memory.genomes(ids))
        return Members(scores[:, :-1], scores[:, -1], births)

    def _ranked(self, members: Members) -> Ranked:
        ranks: Integers = np.zeros(len(members.births), np.int64)
        if self._problem.starts_off_front:
            ranks = constrained_ranks(members.objectives * -self._problem.signs, members.violations)
        return ranked_in_run(members.points, ranks, self._problem, in_kernel=False)

    def _ranked_again(self, pool: Members, ranked: Ranked, removals: Integers) -> Ranked:
        """A rule that selects by itself may have removed those who dominated a survivor."""
        kept = np.delete(np.arange(len(pool.births)), removals)
        ranks = ranked.ranks.copy()
        if ranks[kept].any():
            ranks[kept] = self._ranked(pool.take(kept)).ranks
        return replace(ranked, ranks=ranks)

    def _keep_survivors(
        self,
        born: Members,
        genomes: Numbers,
        pool: Members,
        ranked: Ranked,
        removals: Integers,
        scores: Floats,
    ) -> Selection:
        """Make those who stay the population, here and in the kernel's memory."""
        state = self._memory.state
        stays = np.ones(len(pool.births), bool)
        stays[removals] = False
        kept = stays.nonzero()[0]
        self._members = pool.take(kept)
        ranks = ranked.ranks[kept]
        order = np.concatenate([kept, removals])
        state.slots[: len(order)] = state.slots[order]
        if self._is_tournament:
            merits = self._merits(ranked, stays, scores)[kept]
            merits[np.isnan(merits)] = -np.inf
            keys = np.searchsorted(np.sort(merits), merits) - ranks * len(kept)
            state.members["key"][state.slots[: len(kept)]] = keys

        stage = self.spec.assessment.stage(
            self._problem, self._members.objectives, self._members.violations, ranks
        )
        return Selection(
            objectives=born.objectives,
            violations=born.violations,
            genomes=genomes,
            removed=pool.births[removals],
            are_gaps_counted=stage.are_gaps_counted,
            mei=stage.mei,
            scores=scores[:, order] if self._keeps_scores else NO_SCORES,
        )

    def _score_survivors(self, pool: Ranked, is_wanted: Flags, latest: Floats) -> None:
        """Score front by front. A point that is alone in its front has no rival, and needs none.

        A rule that scores once keeps the scores that it has given.
        """
        assert isinstance(self._rule, Rule)
        for whole_front in pool.fronts:
            front = whole_front[is_wanted[whole_front]]
            if len(front) > 1 and (self._rule.form != "once" or np.isnan(latest[front[0]])):
                latest[front] = self._rule.scores(-pool.gains[front])[:, 0]

    def _merits(self, pool: Ranked, stays: Flags, scores: Floats) -> Numbers:
        """Return what decides a tournament within a front. The larger wins, and NaN loses."""
        if isinstance(self._rule, Rule):
            latest: Floats = scores[LAST]
            return latest
        merits = rule_named(self._rule).with_scores(scores).merits(pool, stays)
        return np.zeros(len(stays)) if merits is None else merits.values
