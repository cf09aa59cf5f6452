"""Three and more objectives."""

import inspect
import io

import moocore
import numpy as np
import pandas
import pytest
from pymoo.problems import get_problem

import sim
from sim.comparison.comparison import Comparison
from sim.comparison.lineup import default_variants
from sim.comparison.traces import origin_of_gap
from sim.settings import spec_of
from tests import reference
from tests.commands import assert_refused, nsga_lab, strict_json
from tests.lanes import lanes_of
from tests.runs import exact_gains, finish
from tests.tiers import quick_first
from tests.tui.driving import running
from tests.user_files import NICHES, POWER


def simplex(count, **more):
    def evaluate(x):
        return x[:, :count] / x[:, :count].sum(axis=1, keepdims=True) * (1 + x[:, count:] / 9)

    return sim.Problem(
        evaluate,
        [0.01] * (count + 1),
        [1] * (count + 1),
        names=[f"cost {n}" for n in range(count)],
        **more,
    )


def problem_file(folder, arguments):
    source = f"import sim\n{inspect.getsource(simplex)}problem = simplex({arguments})"
    (folder / "p.py").write_text(source)
    return str(folder / "p.py")


@pytest.mark.parametrize("variant", ["classic", "current", "spea2", "steady"])
@pytest.mark.parametrize("count", [3, 5])
def test_selections_and_measures_are_those_of_the_reference(variant, count):
    problem = simplex(count, maximise=[True] + [False] * (count - 1))
    run = sim.Run(sim.Settings(problem=problem, variant=variant, population=9, seed=count))
    assert run.settings.offspring == (1 if variant == "steady" else 9)
    for _ in range(12):
        pool, removals = run.next_selection()
        reference.check_removals(
            exact_gains(run, pool, [0] * len(pool)), removals.tolist(), run.engine.spec.variant.rule
        )
        run.advance_to(run.time + run.settings.offspring)
        gains = exact_gains(run, run.objectives, [0] * 9)
        assert run.coverage().widths.tolist() == pytest.approx(reference.spanning_tree(gains))
        unevenness, breaks = reference.evenness(gains)
        assert run.coverage().evenness == pytest.approx((unevenness or np.nan, breaks), nan_ok=True)
        volume = moocore.hypervolume(run.objectives, run.reference, maximise=problem.signs > 0)
        assert run.measures().hypervolume == pytest.approx(volume)


@pytest.mark.slow
def test_on_dtlz2_measuring_again_helps_little_and_spea2_and_the_niches_much():
    """The figures are those of pymoo's operators and of its NSGA-III."""
    found = []
    for variant in ("classic", "current", "spea2", NICHES["rule"]):
        settings = {"variant": variant, "population": 91, "seed": 1}
        (run := sim.Run(sim.Settings(problem=get_problem("dtlz2", n_var=12), **settings))).advance(
            150
        )
        found.append((run.reading("unevenness").value, run.measures().hypervolume))
    unevenness, volumes = zip(*found, strict=True)
    assert unevenness == pytest.approx((0.58, 0.51, 0.11, 0.20), abs=0.12)
    assert volumes == pytest.approx((0.695, 0.707, 0.729, 0.742), abs=0.015)


def test_why_finds_the_selection_that_widened_a_gap():
    comparison = Comparison(
        [spec_of(sim.Settings(problem=simplex(3), variant="classic", population=20, seed=1))]
    )
    for generation in (10, 20, 30):
        finish(comparison.seek(20 * generation))
        gap = comparison.lanes[0].run.coverage().widest()
        origin = finish(origin_of_gap(comparison, 0, comparison.time, gap))
        before, after = (
            finish(comparison.replay(0, time)).coverage()
            for time in (origin.ends_at - 20, origin.ends_at)
        )
        assert after.at(origin.gap) == origin.gap and after.is_narrower(
            before.at(origin.gap), origin.gap
        )


@pytest.mark.parametrize(
    ("words", "cause"),
    [("--variants sms-emoa", "sms-emoa takes 2 objectives, not 3"), ("-N 2001", "2 to 2,000")],
)
def test_what_cannot_be_done_is_refused_by_name(words, cause):
    assert_refused(nsga_lab("run --generations 1 --problem", POWER, words), cause)


@pytest.mark.slow
def test_results_carry_every_objective_and_thin_reads_them(tmp_path):
    words = "-N 12 --seed 1 --generations 20 --every 20 --format csv --solutions s.csv --plot f.svg"
    rows = pandas.read_csv(
        io.StringIO(nsga_lab("run --problem", POWER, words, cwd=tmp_path).stdout)
    )
    assert list(rows.variant[:3]) == ["classic", "current", "spea2"] and set(rows.offspring) == {12}
    solutions = pandas.read_csv(tmp_path / "s.csv")
    points = solutions[solutions.lane == 3][["CO2", "waste", "land"]].to_numpy()
    assert sim.unevenness(points, False) == pytest.approx(rows.unevenness.iloc[-1])
    assert "worst land" in (tmp_path / "f.svg").read_text("utf-8")
    assert "land (minimised)" in nsga_lab("thin s.csv --keep 5", cwd=tmp_path).stderr


@pytest.mark.slow
def test_a_stored_verdict_says_that_the_hypervolume_is_approximated(tmp_path):
    problem_file(tmp_path, 9)
    sweep = "experiment sweep --problem p.py -N 12 --runs 8 --windows 3-5 --compare --out out"
    sweep += " --format json --seed 1"
    first, again = (strict_json(nsga_lab(sweep, cwd=tmp_path).stdout) for _ in range(2))
    assert first == again and len(first["rows"][0]["reference"]) == 9
    assert first["rows"][0]["hypervolume_approximate"] and first["comparisons"]["hypervolume"]
    assert "The hypervolume is approximated" in " ".join(first["notes"][0])


@quick_first(("size", "count"), [((80, 24), 3), ((120, 36), 3), ((80, 24), 10)])
async def test_every_view_works_and_keys_choose_the_objectives(size, count, tmp_path):
    problem = problem_file(tmp_path, f"{count}, constraints=lambda x: 0.3 - x[:, 0]")
    settings = sim.Settings(problem=problem, population=20, seed=1)
    async with running(
        size, lanes=lanes_of(settings, default_variants(spec_of(settings).definition)), generation=3
    ) as session:
        assert ("towards a name" in session.prose) == (count == 3)
        assert ("gaps by size" in session.text) == (size == (120, 36))
        await session.press("y")
        await session.until("cost 2 against cost 0")
        session.app.main.action_view("histogram")
        await session.press("h")
        await session.until("Population over cost 1")
        for key in ("down", "z", "v", "v", "v", "t", "o", "o", "M", "t", "a", "enter"):
            await session.press(key)
            assert not {"bound", "nan", "neighbour"} & set(session.prose.split())
        await session.until(lambda: len(session.app.frame.lanes) == 4)
        await session.press("1", "s")
        await session.until("what happened")
        await session.press("end", "y", "z", "escape", "b")
        await session.until(f"cost {count - 1} = ")
