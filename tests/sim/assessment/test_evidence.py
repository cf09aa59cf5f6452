from dataclasses import replace

import pytest

import sim
from sim.comparison.comparison import Comparison
from sim.settings import spec_of
from tests.benchmarks.headline import named_in_each_generation
from tests.helpers.judging import standing_of
from tests.helpers.lanes import lanes_of
from tests.helpers.runs import finish
from tests.helpers.tiers import quick_first


@quick_first(("problem", "seed"), [("zdt1", 973136), ("zdt3", 1), ("zdt6", 2), ("oneminmax", 3)])
def test_the_headline_waits_and_then_names_only_classic(problem, seed):
    settings = sim.Settings(problem=problem, seed=seed)
    named = named_in_each_generation(settings, 700 if problem == "oneminmax" else 300)
    assert {tuple(names) for names in named} == {(), ("classic",)}
    assert named[-1] == ["classic"]
    comparison = Comparison(lanes_of(settings))
    finish(comparison.seek_settled())
    arrival = max(lane.run.extremes_found_at for lane in comparison.lanes)
    assert not any(named[: arrival + 30])
    assert standing_of(comparison).against == (0,)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ([{"seed": 1}, {"seed": 2}], []),
        ([{}, {"mating": "random"}, {"variant": "current"}], [0, 1]),
        ([{"population": 120}, {"variant": "current", "population": 20}], []),
    ],
    ids=["twins", "two of a kind", "narrower gaps"],
)
def test_who_can_be_named(changes, expected):
    shared = sim.Settings(problem="zdt1", variant="classic", population=60, seed=1)
    comparison = Comparison([spec_of(replace(shared, **each)) for each in changes])
    finish(comparison.seek(50_000))
    claim = standing_of(comparison)
    assert list(claim.against if claim else []) == expected
