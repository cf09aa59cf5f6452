"""The problems of runtime analysis, and when their fronts are covered."""

import itertools
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pymoo.problems import get_problem

import sim
from sim.experiments.measuring import measure
from sim.experiments.outcome import Observation
from sim.experiments.runtime import RuntimeJob
from sim.selection.points import ranked, removal_order
from sim.selection.rules import spea2
from tests import reference
from tests.lanes import lane_with, run_of
from tests.tiers import quick_first


def jump_scores(width):
    def jump(count, bits):
        return width + count if count <= bits - width or count == bits else bits - count

    return lambda x: (jump(sum(x), len(x)), jump(len(x) - sum(x), len(x)))


def block_scores(count):
    def scores(x):
        blocks = np.split(np.array(x, int), count // 2)
        return tuple(value for each in blocks for value in (len(each) - each.sum(), each.sum()))

    return scores


def lotz_scores(x):
    return [*x, 0].index(0), [*x[::-1], 1].index(1)


def front_by_trying_all(scores, bits):
    points = list({scores(x) for x in itertools.product((0, 1), repeat=bits)})
    return {p for p in points if not any(reference.dominates(other, p) for other in points)}


SMALL = [
    ("ojzj-2", 4, jump_scores(2)),
    ("ojzj-2", 7, jump_scores(2)),
    ("ojzj-3", 8, jump_scores(3)),
    ("oneminmax-4", 6, block_scores(4)),
    ("oneminmax-6", 3, block_scores(6)),
    ("oneminmax-2", 7, block_scores(2)),
    ("lotz", 5, lotz_scores),
]


@pytest.mark.parametrize(("name", "bits", "scores"), [*SMALL, ("ojzj-40", 130, jump_scores(40))])
def test_values_and_fronts_are_those_of_the_definitions(name, bits, scores):
    run = run_of(lane_with(problem=name, bits=bits, population=30, seed=1))
    run.advance(3)
    assert run.objectives.tolist() == [list(scores(x)) for x in run.genomes.astype(int).tolist()]
    if bits < 10:
        front = pickle.loads(pickle.dumps(run.engine.spec.problem.front))
        points = front_by_trying_all(scores, bits)
        held = set(map(tuple, run.objectives.tolist()))
        assert front.size == len(points)
        assert set(map(tuple, front.missing(run.objectives).tolist())) == points - held
        assert run.reading("covered").value == len(points & held)


def first_covered(spec, points, generations):
    """Look after every selection."""
    run = run_of(spec)
    while not points <= set(map(tuple, run.objectives.tolist())):
        if run.time + spec.offspring > generations * spec.population:
            return None
        run.advance_to(run.time + spec.offspring)
    return run.evaluations


def users_problem(bits, scores):
    front = np.array(sorted(front_by_trying_all(scores, bits)))
    names = [f"f{number}" for number in range(front.shape[1])]
    # Tenths, since the values need not be whole, and rounding need not agree to the last digit.
    return sim.Problem(
        lambda x: np.array(scores(x.astype(int).tolist())) * 0.1,
        bits=bits,
        names=names,
        maximise=True,
        batch=False,
        front=front / 10,
    )


@given(
    case=st.sampled_from(SMALL),
    variant=st.sampled_from(["classic", "current", "steady", "spea2", "rule"]),
    offspring=st.sampled_from([None, None, 3]),
    spare=st.sampled_from([0, 2, 20]),
    is_users=st.booleans(),
    budget=st.sampled_from([1, 10, 60]),
    seed=st.integers(0, 999),
)
@pytest.mark.slow
def test_the_runtime_is_the_first_selection_that_holds_every_point(
    case, variant, offspring, spare, is_users, budget, seed
):
    name, bits, scores = case
    points = front_by_trying_all(scores, bits)
    problem = {"problem": name, "bits": bits}
    if is_users:
        problem = {"problem": users_problem(bits, scores)}
        points = {tuple(value * 0.1 for value in point) for point in points}
    spec = lane_with(
        **problem,
        variant=sim.Rule(score=sim.crowding_distance) if variant == "rule" else variant,
        population=len(points) + spare,
        offspring=None if variant == "steady" else offspring,
        mutation="bit-wise",
        seed=seed,
    )
    outcome = measure(RuntimeJob(spec, 0, Observation((), budget, with_series=False)))
    assert outcome.evaluations_to_cover == first_covered(spec, points, budget)


@quick_first(("number", "count"), itertools.product((1, 2, 7), (3, 2, 5, 10)), count=12)
def test_dtlz_is_pymoos_and_its_front_is_optimal(number, count):
    run = run_of(lane_with(problem=f"dtlz{number}-{count}", population=12, seed=1))
    run.advance(2)
    problem = run.engine.spec.problem
    theirs = get_problem(f"dtlz{number}", n_var=problem.variables, n_obj=count)
    assert np.allclose(run.objectives, theirs.evaluate(run.genomes), rtol=1e-12)

    front = problem.front.known_points
    assert len(front) > 400 and (front < problem.reference).all()
    if number == 7:
        best = np.zeros((len(front), problem.variables))
        best[:, : count - 1] = front[:, :-1]
        assert np.allclose(theirs.evaluate(best), front)
        best[:, : count - 1] = np.random.default_rng(1).random((len(front), count - 1))
        rivals = theirs.evaluate(best)
        assert not (rivals[:, None] < front - 1e-9).all(axis=2).any()
    else:
        assert np.allclose((front**number).sum(axis=1), {1: 0.5, 2: 1}[number])


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        ({"problem": "ojzj-1"}, "from 2 to"),
        ({"problem": "ojzj-3", "bits": 5}, "on ojzj-3 must be .* from 6"),
        ({"problem": "oneminmax-5"}, "an even M"),
        ({"problem": "lotz-3"}, "lotz-M needs an even M"),
        ({"problem": "ojzj-3-4", "bits": 10}, "at least 12"),
        ({"problem": "oneminmax-3", "bits": 7}, "a multiple of 2"),
        ({"problem": "oneminmax-12"}, "an even M from 2 to 10"),
        ({"problem": "oneminmax-6", "bits": 10}, "a multiple of 3"),
        ({"problem": "oneminmax-10", "bits": 500}, "the limit is 100,000"),
        ({"problem": "dtlz2-11"}, "from 2 to 10"),
        ({"problem": "ojzj"}, "ojzj-K, oneminmax-M"),
        ({"problem": "oneminmax-4", "population": 2001}, "2,000"),
    ],
)
def test_what_is_no_member_of_a_family_is_refused(request_, cause):
    with pytest.raises(ValueError, match=cause):
        sim.Settings(**request_)


def test_with_four_objectives_only_spea2_covers_the_front():
    def covered(variant):
        run = sim.Run(sim.Settings(problem="oneminmax-4", variant=variant, seed=1))
        run.advance(100)
        return run.reading("covered").value

    assert max(covered("classic"), covered("current")) < 45 and covered("spea2") == 49


def test_a_sample_of_a_continuous_front_has_nothing_to_cover():
    problem = sim.Problem(lambda x: x, [0, 0], [1, 1], front=[(0, 1), (0.5, 0.5), (1, 0)])
    assert "covered" not in sim.Run(sim.Settings(problem=problem)).measures().readings


@pytest.mark.parametrize("kind", ["grid", "line", "reals"])
def test_spea2_chooses_among_copies_as_it_does_row_by_row(kind, monkeypatch):
    rng = np.random.default_rng(1)
    cases = []
    for seed in range(150):
        size = rng.integers(2, [12, 40, 100][seed % 3])
        if kind == "reals":
            distinct = rng.dirichlet(np.ones(3), rng.integers(1, size + 1))
            points = distinct[rng.integers(len(distinct), size=size)]
        else:
            x = rng.integers(0, rng.integers(1, 9), (size, 2 if kind == "grid" else 1))
            points = np.hstack([x, -x]).astype(float)
        spared = [0] if seed % 7 == 0 else []
        cases.append((ranked(points, True), int(rng.integers(1, size)), "spea2", seed, spared))
    quick = [removal_order(*case).tolist() for case in cases]
    monkeypatch.setattr(spea2, "_removals_among_copies", lambda *_: [])
    assert quick == [removal_order(*case).tolist() for case in cases]
