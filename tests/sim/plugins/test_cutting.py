"""On any pool a plug-in does what its host does, but for the choice within one front."""

from types import SimpleNamespace

import numpy as np
import optuna
import pytest
from deap import base, tools
from hypothesis import given, settings
from hypothesis import strategies as st
from optuna.samplers.nsgaii import _elite_population_selection_strategy as optunas
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

import sim
from sim.plugins import optuna as optuna_plugin
from sim.plugins.deap import select
from sim.plugins.pymoo import Survival
from sim.variants import RULES


@st.composite
def pools(draw):
    """Few distinct values, so that copies and equal violations are common."""
    chance = np.random.default_rng(draw(st.integers(0, 2**32)))
    size, objectives = chance.integers(1, 30), chance.integers(2, 5)
    share_violated = chance.choice([0, 0.3, 0.7, 1])
    is_violated = chance.random((size, 2)) < share_violated / 2 + (share_violated == 1)
    return SimpleNamespace(
        values=chance.integers(0, chance.choice([3, 8, 10**6]), (size, objectives)) / 4,
        constraints=np.where(is_violated, chance.choice([0.01, 1, 2], (size, 2)), [0, -1.5]),
        signs=chance.choice([-1, 1], objectives),
        keep=int(chance.integers(2, size + 3)),
        rule=str(chance.choice(RULES if objectives == 2 else RULES[:3])),
    )


def assert_differs_within_one_front(ours, theirs, last_front):
    assert len(ours) == len(set(ours)) == len(theirs)
    assert set(ours) - set(last_front) == set(theirs) - set(last_front)


@settings(max_examples=200)
@given(pools(), st.sampled_from(["G", "H", "CV", "tolerance", "ignored", "none", "sorting"]))
def test_pymoo(pool, way):
    class ByFirstObjective(NonDominatedSorting):
        def do(self, values, **options):
            return super().do(values[:, [0, 0]], **options)

    def outcome(kind, **options):
        given = {"CV": np.maximum(pool.constraints[:, :1], 0)} if way == "CV" else {}
        given |= {"H": np.maximum(pool.constraints, 0)} if way == "H" else {"G": pool.constraints}
        everyone = Population.new(F=pool.values, **given)
        for each in everyone if way == "tolerance" else ():
            each.config = each.config | {"cv_eps": 0.1}
        nds = ByFirstObjective() if way == "sorting" else None
        survival = kind(nds, **options)
        survival.filter_infeasible = way != "ignored"
        problem = Problem(n_ieq_constr=0 if way == "none" else 2)
        kept = survival.do(problem, everyone, n_survive=pool.keep, return_indices=True)
        return kept, everyone

    (theirs, host), (ours, plugged) = outcome(RankAndCrowding), outcome(Survival, rule=pool.rule)
    ranks = {row: each.get("rank") for row, each in enumerate(host) if each.has("rank")}
    last_front = [row for row in ranks if ranks[row] == max(ranks.values())]
    assert_differs_within_one_front(ours, theirs, last_front)
    # Infeasible survivors get a rank and a distance too.
    for name in ("rank", "crowding"):
        assert {row for row, each in enumerate(plugged) if each.has(name)} == {*ranks, *ours}
    assert {row: plugged[row].get("rank") for row in ranks} == ranks
    # Among equal values each has its own order.
    has_ties = len(np.unique(pool.values)) < pool.values.size
    for row in () if has_ties else set(ranks) - (set(last_front) & set(ours)):
        assert plugged[row].get("crowding") == pytest.approx(host[row].get("crowding"))


@settings(max_examples=200)
@given(
    pools(),
    st.sampled_from(["none", "dominates", "flags", "flags and values", "unevaluated"]),
    st.sampled_from(["standard", "log"]),
)
def test_deap(pool, way, nd):
    class Plain(base.Fitness):
        weights = tuple(2.0 * pool.signs)

    class OwnDominance(Plain):
        def dominates(self, other, obj=slice(None)):
            if self.violation or other.violation:
                return self.violation < other.violation
            return super().dominates(other, obj)

    class Flagged(base.ConstrainedFitness):
        weights, __hash__ = Plain.weights, base.Fitness.__hash__

    def fitness(values, constraints):
        if way.startswith("flags"):
            is_evaluated = way != "flags" or not (constraints > 0).any()
            return Flagged(tuple(values) * is_evaluated, list(constraints > 0))
        made = (OwnDominance if way == "dominates" else Plain)(
            tuple(values) * (way != "unevaluated")
        )
        made.violation = np.maximum(constraints, 0).sum()
        return made

    def outcome(choose, **options):
        everyone = [
            SimpleNamespace(row=row, fitness=fitness(*pair))
            for row, pair in enumerate(zip(pool.values, pool.constraints, strict=True))
        ]
        kept = choose(everyone, pool.keep, nd, **options)
        measured = [each.row for each in everyone if hasattr(each.fitness, "crowding_dist")]
        return [each.row for each in kept], measured, everyone

    # DEAP's other sorting needs values.
    nd = "standard" if way in ("flags", "unevaluated") else nd
    theirs, measured, everyone = outcome(tools.selNSGA2)
    ours, measured_by_us, _ = outcome(select, rule=pool.rule)
    sort = tools.sortNondominated if nd == "standard" else tools.sortLogNondominated
    last_front = [each.row for each in sort(everyone, pool.keep)[-1] if each.fitness.valid]
    assert_differs_within_one_front(ours, theirs, last_front)
    assert measured_by_us == measured


def trials_of(pool, way):
    trials = []
    for number, (values, limits) in enumerate(zip(pool.values, pool.constraints, strict=True)):
        stored = {
            "none": {},
            "function": {"constraints": tuple(limits)},
            "function, at times": {"constraints": tuple(limits)} if number % 3 else {},
            "when violated": {f"constraints:{n}": v for n, v in enumerate(limits) if v > 0},
        }[way]
        trials.append(optuna.trial.create_trial(values=list(values), system_attrs=stored))
        trials[-1].number = number
    directions = [optuna.study.StudyDirection(1 + (sign > 0)) for sign in pool.signs]
    return SimpleNamespace(directions=directions), trials


@settings(max_examples=200)
@given(pools(), st.sampled_from(["none", "function", "function, at times", "when violated"]))
def test_optuna(pool, way):
    study, trials = trials_of(pool, way)
    host = optunas.NSGAIIElitePopulationSelectionStrategy(
        population_size=pool.keep, constraints_func=lambda _: ()
    )
    theirs = [trial.number for trial in host(study, list(trials))]
    elites = optuna_plugin.Elites(pool.keep, rule=pool.rule)
    ours = [trial.number for trial in elites(study, trials)]
    fronts = optunas._rank_population(trials, study.directions, is_constrained=True)
    last_front = next(front for front in fronts if trials[theirs[-1]] in front)
    feasible = [trial.number for trial in last_front if not optuna_plugin._violation(trial)]
    assert_differs_within_one_front(ours, theirs, feasible)


@given(pools(), st.sampled_from(["none", "function"]))
def test_optuna_without_its_private_names(pool, way):
    study, trials = trials_of(pool, way)
    elites = optuna_plugin.Elites(pool.keep, rule=pool.rule)

    def outcome():
        return [optuna_plugin._violation(each) or -each.number for each in elites(study, trials)]

    expected = outcome()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(optuna_plugin, "_rank_population", None)
        patch.setattr(optuna_plugin, "_crowding_distance_sort", None)
        assert outcome() == expected


USERS_RULES = [
    sim.Rule(score=lambda points: np.sin(30 * points[:, 0] / points[:, 0].max())),
    sim.Rule(score=lambda points: points[:, 1], once=True),
    sim.Rule(select=lambda points, ranks, keep, rng: points[:, 0].argsort()[::3][:keep]),
]


@pytest.mark.parametrize("rule", [*RULES, *USERS_RULES])
def test_each_plug_in_cuts_by_the_rule_that_it_is_given(rule):
    along = np.random.default_rng(1).random(40)
    points = np.column_stack([along, 1 - np.sqrt(along)])
    expected = sim.select(points, 12, rule, maximise=False).tolist()

    class Fitness(base.Fitness):
        weights = (-1, -1)

    survival, pool = Survival(rule=rule), Population.new(F=points)
    assert survival.do(Problem(), pool, n_survive=12, return_indices=True) == expected
    everyone = [SimpleNamespace(row=n, fitness=Fitness(p)) for n, p in enumerate(points)]
    assert [each.row for each in select(everyone, 12, rule=rule)] == expected
    study, trials = trials_of(
        SimpleNamespace(values=points, constraints=points, signs=[-1, -1]), "none"
    )
    assert [each.number for each in optuna_plugin.Elites(12, rule=rule)(study, trials)] == expected


@pytest.mark.parametrize("size", [4, 6])
def test_trials_without_constraint_values_stay_where_optuna_ranks_them(monkeypatch, size):
    """Optuna 4 puts them behind the infeasible."""
    study = optuna.create_study(directions=["minimize"] * 2)
    for number, values in enumerate([[0.0], [0.0], [1.0], [2.0], None, None]):
        attributes = {"constraints": values} if values else {}
        study.add_trial(
            optuna.trial.create_trial(values=[number, -number], system_attrs=attributes)
        )

    def as_optuna_4(trials, directions, is_constrained):
        return [trials[:2], trials[2:3], trials[3:4], trials[4:]]

    monkeypatch.setattr(optuna_plugin, "_rank_population", as_optuna_4)
    elites = optuna_plugin.Elites(size)(study, study.trials)
    assert sorted(trial.number for trial in elites) == list(range(size))
