"""The feed for what the kernel cannot select: the kernel only breeds, and Python does the rest."""

from typing import Any

import numpy as np

from sim.arrays import Flags, Floats, Integers, Numbers
from sim.engine.engines import Members
from sim.engine.paths import Path
from sim.engine.records.feed import NO_SCORES, Feed, Selections
from sim.engine.records.kernel_feed import calls_of
from sim.kernel.loops.nsga2 import breed_only, rebuild
from sim.kernel.memory.random import seeded_state
from sim.selection.constrained import constrained_ranks, constrained_removals
from sim.selection.own_rules import LAST
from sim.selection.points import NO_ROWS, sees_whole_pool
from sim.selection.rule import Ranked, ranked_in_run
from sim.selection.rules import rule_named
from sim.settings import Settings
from sim.user_code.rule import Rule
from sim.user_code.worker import Watch

# These streams depend on no name, so a rule gives the same run from a file and as an object.
BREEDING = 1
SELECTING = 2


def rule_of(settings: Settings) -> str | Rule:
    own = settings.kind.own
    if own is None:
        return settings.kind.rule
    rule: Rule = own.code.here() if own.code else settings.variant
    return rule


class PythonFeed(Feed):
    def __init__(self, settings: Settings, watch: Watch | None, twin: Feed | None) -> None:
        super().__init__(watch)
        self._settings = settings
        self._landscape = settings.landscape
        self._rule = rule_of(settings)
        self._calls = calls_of(self, settings, twin) if self._landscape.is_users else None
        self._path = Path(settings, None)
        self._time = 0
        self._has_children = False
        self._seeds = np.random.SFC64(np.random.SeedSequence(settings.seed, spawn_key=(SELECTING,)))
        self._is_scored = isinstance(self._rule, Rule) and not sees_whole_pool(self._rule)

        state = self._path.state
        size = settings.population
        self._path.draw_first_population()
        state.random[:] = seeded_state(settings.seed, BREEDING)
        if self._calls is None:
            rebuild(state, state.slots[:size].copy(), True)
        # With every rank 0, the kernel's tournaments go by the keys alone.
        state.points["rank"] = 0
        born = self._evaluated(state.slots[:size], 0)
        scores = np.full((2, size), np.nan)
        outcome = self._keep(born, self._ranked(born), NO_ROWS, scores, scores_all=True)
        self.evaluations = size
        self._no_scores = np.full((2, len(state.slots)), np.nan)
        self.first = Selections.of([(*born[:2], self._path.rows[:size], *outcome)])

    def select(self) -> tuple[Any, ...]:
        state = self._path.state
        size = self._settings.population
        if not self._has_children:
            state.clock["is_waiting"] = False
            breed_only(state)
            self._has_children, self._seed = True, int(self._seeds.random_raw())
        born = self._evaluated(state.slots[size:], size + self._time)
        rows = self._path.rows[state.slots[size:]]
        pool = Members(*map(np.concatenate, zip(self._members, born, strict=True)))
        ranked = self._ranked(pool)
        scores = self._no_scores.copy()
        removals = constrained_removals(
            ranked, pool.violations, size, self._rule, self._seed, scores
        )
        outcome = self._keep(pool, ranked, removals, scores)
        self._time = self._time + len(rows)
        self._has_children = False
        self.evaluations = size + self._time
        return *born[:2], rows, *outcome

    def _evaluated(self, ids: Integers, first: int) -> Members:
        births = np.arange(len(ids)) + (first + 1 - self._settings.population)
        if self._calls is None:
            return Members(self._path.objectives(ids), self._path.violations(ids), births)
        scores = self._calls.scores(first, self._path.genomes(ids))
        return Members(scores[:, :-1], scores[:, -1], births)

    def _ranked(self, members: Members) -> Ranked:
        ranks: Integers = np.zeros(len(members.births), np.int64)
        if self._landscape.climbs:
            ranks = constrained_ranks(
                members.objectives * -self._landscape.signs, members.violations
            )
        return ranked_in_run(members.points, ranks, self._landscape, in_kernel=False)

    def _keep(
        self,
        pool: Members,
        ranked: Ranked,
        removals: Integers,
        scores: Floats,
        scores_all: bool = False,
    ) -> tuple[Any, ...]:
        """Make the others the population. Returns the fields of a selection from `removed` on."""
        state = self._path.state
        stays = np.ones(len(pool.births), bool)
        stays[removals] = False
        kept = stays.nonzero()[0]
        is_tournament = self._settings.mating == "tournament"
        members = Members._make(field[kept] for field in pool)
        ranks = ranked.ranks[kept]
        if sees_whole_pool(self._rule) and self._landscape.climbs and ranks.any():
            ranks = self._ranked(members).ranks
        if self._is_scored and (is_tournament or scores_all):
            self._score_survivors(ranked, stays & (pool.violations == 0), scores[LAST])
        order = np.concatenate([kept, removals])
        self._members = members
        state.slots[: len(order)] = state.slots[order]
        if is_tournament:
            merits = self._merits(ranked, stays, scores[LAST])[kept]
            merits[np.isnan(merits)] = -np.inf
            keys = np.searchsorted(np.sort(merits), merits) - ranks * len(kept)
            state.members["key"][state.slots[: len(kept)]] = keys
        noted = scores[:, order] if self._is_scored else NO_SCORES
        return pool.births[removals], *self._progress(members, ranks), noted

    def _score_survivors(self, pool: Ranked, rows: Flags, latest: Floats) -> None:
        """Score front by front. A point that is alone in its front has no rival, and needs none.

        A rule that scores once keeps the scores that it has given.
        """
        assert isinstance(self._rule, Rule)
        for front in pool.fronts:
            front = front[rows[front]]
            if len(front) > 1 and (self._rule.form == "score" or np.isnan(latest[front[0]])):
                latest[front] = self._rule.scores(-pool.gains[front])[:, 0]

    def _merits(self, pool: Ranked, stays: Flags, scores: Floats) -> Numbers:
        """What decides a tournament within a front; the larger wins."""
        if isinstance(self._rule, Rule) or self._rule == "sms-emoa":
            return scores
        present = np.ones_like(stays) if self._rule == "classic" else stays
        return next(iter(rule_named(self._rule).criteria(pool, present).values()))

    def _progress(self, members: Members, ranks: Integers) -> tuple[bool, int]:
        if not self._landscape.is_whole:
            return not (ranks.any() or members.violations.any()), 0
        held = np.sort(members.objectives[self._landscape.on_front(members.objectives), 0])
        has_ends = len(held) > 1 and held[0] == 0 and held[-1] == self._landscape.bits
        return bool(has_ends), int((held[1:] - held[:-1]).max(initial=0))
