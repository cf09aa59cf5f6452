import itertools

import numpy as np
import pytest
from pymoo.problems import get_problem

import sim
from sim.comparison.comparison import Comparison
from sim.comparison.traces import lane_selection
from sim.resolving import changed
from sim.variants import VARIANTS
from tests.helpers.lanes import lanes_of
from tests.helpers.problems import bowls
from tests.helpers.runs import finish


def run_of(problem, generations=5, **settings):
    run = sim.Run(sim.Settings(problem=problem, **{"population": 10, "seed": 1, **settings}))
    run.advance(generations)
    return run


@pytest.mark.parametrize("variant", VARIANTS)
def test_every_form_of_a_problem_gives_the_same_run(variant):
    box = [-1, -1], [2, 2]
    plain = run_of(sim.Problem(bowls, *box), variant=variant)
    assert np.array_equal(plain.objectives, bowls(plain.genomes))

    def meddling(x):
        scores = bowls(x).tolist()
        x[:] = 0
        return scores

    for problem in (
        sim.Problem(lambda x: tuple(bowls(x[None])[0]), *box, batch=False),
        sim.Problem(lambda x: tuple(bowls(x).T), *box),
        sim.Problem(meddling, *box, constraints=lambda x: -np.ones((len(x), 3))),
    ):
        assert np.array_equal(run_of(problem, variant=variant).genomes, plain.genomes)
    turned = run_of(
        sim.Problem(lambda x: bowls(x) * (1, -1), *box, maximise=[False, True]), variant=variant
    )
    assert np.array_equal(turned.objectives * (1, -1), plain.objectives)
    assert turned.measures().hypervolume == pytest.approx(plain.measures().hypervolume)
    assert turned.mei == plain.mei


@pytest.mark.slow
def test_a_pymoo_problem_runs_as_it_is():
    theirs = get_problem("tnk")
    for problem in (theirs, "pymoo:tnk"):
        first, last = run_of(problem, 0), run_of(problem, 60)
        objectives, constraints = theirs.evaluate(first.genomes, return_values_of=["F", "G"])
        assert np.array_equal(first.objectives, objectives)
        assert np.array_equal(first.violations, np.maximum(constraints, 0).sum(axis=1))
        assert first.violations.any()
        assert not last.violations.any()
    assert run_of("pymoo:zdt1", 0).reference == (1.1, 1.1)
    with pytest.raises(ValueError, match="2 to 10 objectives, not 1"):
        sim.Settings(problem="pymoo:sphere")


@pytest.mark.parametrize("variant", VARIANTS)
def test_failed_points_are_counted_and_go_first(variant):
    failures = []

    def fragile(x):
        scores = bowls(x)
        scores[x[:, 0] < 0, 0], scores[x[:, 1] > 0.8, 1] = np.nan, -np.inf
        failures.append((~np.isfinite(scores)).any(axis=1).sum())
        return scores

    run = run_of(sim.Problem(fragile, [-1, -1], [2, 2]), 30, variant=variant, population=20)
    assert run.failed == sum(failures) > 10
    assert np.isfinite(run.objectives).all()
    with pytest.raises(ValueError, match="NaN or infinity for 10 of the first 10"):
        run_of(sim.Problem(lambda x: x * np.nan, [0, 0], [1, 1]))


def raises(x):
    return 1 / 0


@pytest.mark.parametrize(
    ("function", "batch", "cause"),
    [
        (raises, True, f"line {raises.__code__.co_firstlineno + 1}: ZeroDivisionError"),
        (lambda x: np.linalg.inv(x), True, "LinAlgError"),
        (lambda x: exit(3), True, "SystemExit: 3"),
        (lambda x: x[:, [0, 0, 1]], True, "gave 3 values for each point"),
        (lambda x: (1, 2, 3), False, "gave 3 values for each point"),
        (lambda x: x.T, True, r"shape \(2, 10\) for 10 points, not \(10, 2\)"),
        (lambda x: [x[0, 0], x[0, 1]], True, "pass batch=False"),
        (lambda x: 1.0, False, "for one point"),
        (lambda x: None, True, "returned None"),
        (lambda x: x * 1j, True, "no table of reals"),
        (lambda x: [[1], [2, 3]], True, "no table of reals"),
    ],
)
def test_a_misbehaving_function_is_named_with_its_file_and_line(function, batch, cause):
    with pytest.raises(ValueError, match=cause) as caught:
        run_of(sim.Problem(function, [0, 0], [1, 1], batch=batch))
    assert str(caught.value).startswith(f"{__file__}, line ")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"evaluate": 3}, "must be functions"),
        ({"lower": None, "upper": None}, "either lower and upper, or bits"),
        ({"bits": 5}, "either lower and upper, or bits"),
        ({"upper": [1]}, "upper has 1"),
        ({"upper": [1, -1]}, "above upper for variable 1"),
        ({"upper": [1, np.inf]}, "finite"),
        ({"names": list("abcdefghijk")}, "2 to 10 objectives, not 11"),
        ({"names": ("a", "\x1b[2J")}, "printable"),
        ({"maximise": "yes"}, "maximise"),
        ({"reference": 1}, "reference"),
    ],
)
def test_bad_problems_are_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        sim.Problem(**{"evaluate": bowls, "lower": [0, 0], "upper": [1, 1], **arguments})


def test_a_noisy_function_is_asked_once_and_the_past_stays_as_it_was():
    chance, asked = np.random.default_rng(), []

    def noisy(x):
        asked.append(len(x))
        return bowls(x) + chance.normal(size=(len(x), 2))

    lanes = lanes_of(sim.Settings(problem=sim.Problem(noisy, [0], [1]), population=8, seed=1))
    comparison, seen = Comparison(lanes), {}
    for generation in range(0, 100, 9):
        finish(comparison.seek(8 * generation))
        seen[generation] = [lane.run.objectives.tolist() for lane in comparison.lanes]
    assert sum(asked) == 8 + 3 * 8 * 99
    comparison = Comparison([*lanes, changed(lanes[0], variant="spea2")], earlier=comparison)
    for generation in (54, 0, 99, 9):
        finish(comparison.seek(8 * generation))
        assert [lane.run.objectives.tolist() for lane in comparison.lanes[:3]] == seen[generation]
    (trace, _) = finish(lane_selection(comparison, 0, 72)).traces
    assert trace.points[trace.present_after(8)].tolist() == seen[9][0]
    assert sum(asked) == 8 + 4 * 8 * 99


def test_with_a_slow_function_a_seek_yields_after_every_call(monkeypatch):
    calls = itertools.count()
    now = 0

    def slow(x):
        nonlocal now
        now = next(calls) + 1
        return bowls(x[None])[0]

    for module in ("comparison.comparison", "engine.selectors.base"):
        monkeypatch.setattr(f"sim.{module}.monotonic", lambda: now)
    settings = sim.Settings(problem=sim.Problem(slow, [0], [1], batch=False), population=6, seed=1)
    comparison = Comparison(lanes_of(settings))
    progress = [(now, fraction) for fraction in comparison.seek(12)]
    assert max(np.diff([calls for calls, _ in progress])) == 1
    assert [fraction for _, fraction in progress][:4] == pytest.approx([0, 1 / 36, 2 / 36, 3 / 36])
    assert np.array_equal(
        comparison.lanes[1].run.genomes, run_of(settings.problem, 2, population=6).genomes
    )
