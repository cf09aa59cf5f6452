import csv
import io
import runpy
import time
from pathlib import Path

import numpy as np
import pytest

import sim
from tests import reference
from tests.helpers.commands import assert_refused, nsga_lab, strict_json
from tests.helpers.driving import running
from tests.helpers.lanes import lanes_of, run_of
from tests.helpers.runs import next_traces
from tests.helpers.tiers import needs_unix, quick_first
from tests.helpers.user_files import PYMOO_SCRIPT, RULES, script, write_stateful_script


def lanes_for(path, variants=("script", "current"), words=""):
    return lanes_of(sim.Settings(problem=f"script:{path} {words}"), variants)


@quick_first(
    "kind",
    ["reals", "integers", "bits", "permutation", "mixed", "objects", "moead", "nsga3"],
    count=2,
)
def test_the_scripts_lane_holds_the_population_that_the_script_reaches(kind):
    wanted = runpy.run_path(str(PYMOO_SCRIPT))["optimise"](kind).pop
    variants = ["script", "current"][: 1 if kind == "moead" else 2]
    runs = [run_of(lane) for lane in lanes_for(PYMOO_SCRIPT, variants, kind)]
    for run in runs * 4:
        run.advance_to(min(run.time + 3 * run.settings.offspring, 9 * run.settings.offspring))
    found = sorted(zip(runs[0].objectives.tolist(), runs[0].genomes.tolist(), strict=True))
    assert [objectives for objectives, _ in found] == sorted(wanted.get("F").tolist())
    if kind not in ("mixed", "objects"):
        assert sorted(x for _, x in found) == sorted(wanted.get("X").tolist())
    assert sorted(runs[0].violations) == pytest.approx(sorted(wanted.get("CV")[:, 0]))
    for trace in next_traces(runs[-1])[: len(runs) - 1]:
        if not np.isnan(trace.points).any():
            # The plug-in sorts costs, so it sees copies in the opposite order.
            rows = len(trace.points) - 1 - trace.removals
            assert len(rows) and trace.ranks[trace.removals].min() >= trace.critical_rank
            if kind == "reals":
                exact = [
                    [-reference.Fraction(v) for v in point] for point in trace.points[::-1].tolist()
                ]
                reference.check_removals(exact, rows.tolist(), "current")


def test_nothing_after_the_set_up_runs_and_the_first_population_is_evaluated_once(tmp_path):
    script(
        tmp_path, "assert sys.argv[1:] == ['--a', 'b c']; log = open('log', 'w')", "log.write('.')"
    )
    words = [
        "--script-args",
        Path("--a 'b c'"),
        "--lane",
        "script",
        "--lane",
        f"{RULES}/crowding.py",
    ]
    result = nsga_lab("run --script s.py --format csv", *words, cwd=tmp_path)
    rows = list(csv.DictReader(io.StringIO(result.stdout)))
    assert (rows[-1]["generation"], rows[-1]["evaluations"], rows[-1]["seed"]) == ("30", "620", "4")
    assert len((tmp_path / "log").read_text("utf-8")) == 20 + 2 * 600
    assert not (tmp_path / "results").exists()
    assert "runs NSGA2 on Bowls" in result.stderr and "Not run: its callback" in result.stderr


def test_a_script_may_have_a_package_named_sim(tmp_path):
    (tmp_path / "sim").mkdir()
    (tmp_path / "sim/__init__.py").touch()
    (tmp_path / "sim/engine.py").write_text("SHIFT = 0")
    script(tmp_path, "import sim", "from sim.engine import SHIFT")
    result = nsga_lab(
        "run --script s.py --generations 2 --variants spea2 --format json", cwd=tmp_path
    )
    assert strict_json(result.stdout)["rows"][-1]["evaluations"] == 60


@quick_first(
    ("parts", "words", "cause"),
    [
        ({}, "--script s.py --mating fair", "mating does not apply: a script has its own"),
        ({}, "--script s.py --crossover-eta 3", "crossover_eta does not apply"),
        ({"last": ""}, "--script s.py", "without setting up a pymoo algorithm"),
        ({"line": "1 / 0"}, "--script s.py", "s.py, line 9: ZeroDivisionError"),
        (
            {},
            f"--script {PYMOO_SCRIPT} --script-args moead --lane current",
            "no survival that could be swapped",
        ),
        ({}, "--lane script", "needs --script"),
        ({"declared": ", vtype=int"}, "--problem s.py", "uses vtype=int"),
        ({"options": "repair=RoundingRepair()", "last": ""}, "--problem s.py:Bowls", "--script"),
    ],
    count=3,
)
def test_what_cannot_be_run_is_refused_with_a_way_forward(tmp_path, parts, words, cause):
    script(tmp_path, **parts)
    result = nsga_lab("run --generations 1", words, cwd=tmp_path)
    assert (result.returncode, result.stdout) == (2, "") and cause in result.stderr.splitlines()[-1]


@quick_first(
    ("text", "cause"),
    [
        ("from deap import tools", "sim.plugins.deap"),
        ("import optuna", "sim.plugins.optuna"),
        ("from platypus import Problem", "a Platypus problem"),
    ],
)
def test_a_script_of_another_library_is_not_run(tmp_path, text, cause):
    (tmp_path / "s.py").write_text(f"open('results', 'w')\n{text}")
    for option in ("--problem", "--script"):
        assert_refused(nsga_lab("run --generations 1", option, "s.py", cwd=tmp_path), cause)
    assert not (tmp_path / "results").exists()


@quick_first(("declared", "taken"), [("", "reals within"), (", vtype=np.bool_", "bits")])
def test_problem_stops_before_the_optimisation_and_says_what_it_took(tmp_path, declared, taken):
    script(tmp_path, line="x = x * 1.0", declared=declared)
    result = nsga_lab("run --generations 1 -N 4 --problem s.py", cwd=tmp_path)
    assert result.returncode == 0 and f"are taken for {taken}" in result.stderr
    assert not (tmp_path / "results").exists()


@pytest.mark.slow
def test_the_verdicts_line_can_be_pasted_and_a_cured_script_gets_no_advice(tmp_path):
    sweep = "experiment sweep --script s.py --runs 8 --seed 1 --compare --format json"
    script(tmp_path, options="40")
    ((first, second),) = strict_json(nsga_lab(sweep, cwd=tmp_path).stdout)["advice"]
    script(tmp_path, top=first, options=f"40, {second}")
    cured = strict_json(nsga_lab(sweep, cwd=tmp_path).stdout)
    assert cured["advice"] == [[]] and "No rule here clearly improves" in str(cured["notes"])


@quick_first("size", [(80, 24), (120, 36)])
async def test_the_app_pauses_at_the_scripts_end_and_shows_any_kind_of_variable(size):
    async with running(size, lanes=lanes_for(PYMOO_SCRIPT, words="mixed"), paused=False) as session:
        await session.at(9)
        await session.until("the script ends here")
        await session.press(*"vvvv", "down", "b")
        await session.until("colour = '")
        for lane, reason in (("1", "script's own survival"), ("2", "current-CD rule")):
            await session.press("escape", lane, "S")
            await session.until("what happened")
            await session.press("end")
            assert session.app.screen.traces[0].explainer.title == reason


@pytest.mark.slow
async def test_a_slow_script_rests_while_paused_and_many_seeds_ask_first_and_can_stop(
    tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    slow = "open('calls', 'a').write('.'); time.sleep(0.1 * Path('slow').exists())"
    (tmp_path / "slow").touch()
    async with running(
        lanes=lanes_for(script(tmp_path, "from pathlib import Path", slow, options="8"))
    ) as session:
        await session.press("space")
        await session.until(lambda: len((tmp_path / "calls").read_text("utf-8")) > 9)
        await session.press("space", "m")
        await session.until("Running the script to its end · Esc cancels")
        # The script sleeps for 25 seconds in all.
        await session.until("20 seeds will take about", seconds=90)
        calls = len((tmp_path / "calls").read_text("utf-8"))
        time.sleep(0.6)
        assert len((tmp_path / "calls").read_text("utf-8")) <= calls + 1
        (tmp_path / "slow").unlink()
        await session.press("enter")
        await session.until(lambda: session.app.studies.present)
        summary = session.app.studies.present.summary
        await session.until(lambda: summary.shared_runs(summary.plan.cells)[:2] == [0, 1])
        await session.press("s")
        await session.until(lambda: session.app.screen.summary.is_complete)
        assert 2 <= session.app.screen.summary.plan.runs < 20


def in_process(method):
    return f"multiprocessing.get_context('{method}').Process(target=optimise).start()"


@quick_first(
    ("last", "cause"),
    [
        ("multiprocessing.get_context('spawn').Pool(1).map(optimise, [1])", "in another process"),
        ("[threading.Thread(target=optimise).start() for _ in 'abc']", "one of several threads"),
        ("threading.Thread(target=optimise).start(); optimise()", "one of several threads"),
        (
            "optimise() if sys.argv[1:] else subprocess.run([sys.executable, 's.py', '1'])",
            "another",
        ),
        (in_process("spawn"), "in another process"),
    ],
    count=2,
)
def test_a_script_that_optimises_elsewhere_is_stopped_and_told_so(tmp_path, last, cause):
    write_stateful_script(tmp_path, last=last)
    assert_refused(nsga_lab("run --script s.py", cwd=tmp_path), cause)
    assert not (tmp_path / "python.pkl").exists()


@needs_unix
@pytest.mark.slow
@pytest.mark.parametrize("method", ["fork", "forkserver"])
def test_so_is_one_that_forks(tmp_path, method):
    write_stateful_script(tmp_path, last=in_process(method))
    assert_refused(nsga_lab("run --script s.py", cwd=tmp_path), "in another process")


@pytest.mark.slow
def test_a_thread_that_comes_later_never_optimises(tmp_path):
    late = "threading.Thread(target=lambda: (time.sleep(1), optimise())).start(); optimise()"
    write_stateful_script(tmp_path, "time.sleep(0.02)", last=late)
    assert nsga_lab("run --script s.py", cwd=tmp_path).returncode == 0
    assert not (tmp_path / "python.pkl").exists()


@needs_unix
@pytest.mark.slow
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_an_evaluation_may_optimise_in_a_pool(tmp_path, method):
    path = write_stateful_script(
        tmp_path,
        line="pool and pool.apply(inner)",
        termination='("n_gen", 2)',
        last=f"pool = multiprocessing.get_context('{method}').Pool(1); optimise()",
    )
    inner = "pool = None\ndef inner(): minimize(Bowls(), NSGA2(2), ('n_gen', 1))\nproblem ="
    path.write_text(path.read_text("utf-8").replace("problem =", inner))
    result = nsga_lab("run --script s.py", cwd=tmp_path)
    assert result.returncode == 0, result.stderr


@pytest.mark.slow
def test_a_script_that_never_finds_a_finite_point_is_told_so(tmp_path):
    write_stateful_script(tmp_path, "out['F'], out['G'] = [np.inf, np.inf], [1 + x @ x]")
    result = nsga_lab("run --script s.py", cwd=tmp_path)
    assert result.returncode == 2 and "no two points with finite objectives" in result.stderr
