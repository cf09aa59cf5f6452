import pickle
import subprocess
import sys
import time
from functools import partial

import numpy as np
import pytest

import sim
from sim.engine.opening import Rewinding
from sim.engine.run import open_runs
from sim.user_code.problem_copies import ProblemCopies
from tests.helpers.commands import nsga_lab, strict_json
from tests.helpers.driving import lanes_from
from tests.helpers.tiers import quick_first
from tests.helpers.user_files import write_stateful_script

WITH_STATE = "self.calls += 1; self.seen.append(1); out['F'][0] += (self.calls + len(seen)) / 50"
WITH_GLOBALS = (
    "global tally; tally += 1; Bowls.total += 1; counts['x'] += 1; "
    "out['F'][0] += (tally + Bowls.total + counts['x']) / 90"
)
INFINITE = "if x @ x > 0.5: out['F'], out['G'] = [np.inf, np.inf], [x @ x]"


@quick_first(
    "parts",
    [
        {"line": WITH_STATE},
        {"line": WITH_GLOBALS},
        {"line": INFINITE, "termination": '("n_gen", 25)'},
        {"options": "8, np.full((8, 2), 1.5)"},
        {"options": "8, np.linspace(-1, 2, 42).reshape(21, 2)"},
        {"last": "algorithm.termination = Default(n_max_gen=5); algorithm.setup(problem, seed=1)\n"
         "    for _ in range(5): algorithm.next()\n    keep(algorithm)"},
        {"last": "algorithm.setup(problem, seed=1); algorithm.run(); keep(algorithm)"},
        {"last": "threading.Thread(target=optimise).start()"},
    ],
    count=3,
)  # fmt: skip
def test_the_scripts_lane_is_pythons_run_whatever_runs_beside_it(tmp_path, parts):
    write_stateful_script(tmp_path, **parts)
    subprocess.run([sys.executable, "s.py"], cwd=tmp_path, capture_output=True, check=True)
    count, objectives = pickle.loads((tmp_path / "python.pkl").read_bytes())
    command = "run --script s.py --lane current --lane script --format json --solutions s.csv"
    result = nsga_lab(command, cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    last_rows = strict_json(result.stdout)["rows"][-2:]
    assert [(row["evaluations"], row["failed"]) for row in last_rows] == [(count, 0)] * 2
    table = np.loadtxt(tmp_path / "s.csv", delimiter=",", skiprows=1, usecols=(0, 4, 5))
    found = table[table[:, 0] == 2, 1:]
    assert np.array_equal(np.unique(found, axis=0), np.unique(objectives, axis=0))


@quick_first("option", ["--script", "--problem"])
def test_no_run_of_a_sweep_finds_the_state_of_another(tmp_path, option):
    write_stateful_script(tmp_path, "self.calls += 1; assert self.calls <= 8 * 4")
    sweep = "experiment sweep -N 8 --windows 3-3 --runs 3 --jobs 1"
    result = nsga_lab(sweep, option, "s.py", cwd=tmp_path)
    assert result.returncode == 0, result.stderr


@pytest.mark.slow
def test_lanes_that_share_a_first_population_go_on_from_its_state(tmp_path):
    lanes = lanes_from(problem=str(write_stateful_script(tmp_path, WITH_STATE)), population=8)
    in_the_app = open_runs(lanes, rewinding=Rewinding())
    for run in in_the_app * 3:
        run.advance()
    for lane, run in zip(lanes, in_the_app, strict=True):
        (alone,) = open_runs([lane])
        alone.advance(3)
        assert np.array_equal(alone.objectives, run.objectives)


def test_what_cannot_be_copied_is_shared_and_named(tmp_path):
    from pymoo.core.meta import Meta
    from pymoo.problems import get_problem

    class Workplace:
        def __del__(self):
            cleaned.append(self)

    cleaned = []
    problem = Meta(get_problem("bnh"))
    evaluate = partial(problem.evaluate, np.ones(2), return_values_of=["F"])
    values = evaluate().tolist()
    with (tmp_path / "log").open("w") as problem.log:
        problem.workplace, problem.library, problem.counts = Workplace(), np, [0]
        before = dict(vars(problem))
        copies = ProblemCopies(problem, {})
        copies.use(copies.copy_of(copies.original))
    assert "All runs share self.log, self.workplace of" in copies.remarks[0]
    assert problem.log is before["log"] and problem.counts is not before["counts"]
    assert not cleaned and evaluate().tolist() == values


def test_a_problem_that_is_handed_over_in_python_is_the_callers_own():
    from pymoo.core.problem import Problem

    class Counting(Problem):
        calls = 0

        def _evaluate(self, x, out):
            self.calls += len(x)
            out["F"] = x

    problem = Counting(n_var=2, n_obj=2, xl=0, xu=1)
    sim.Run(sim.Settings(problem=problem, population=6)).advance(2)
    assert problem.calls == 18


@pytest.mark.slow
def test_a_pause_takes_none_of_a_scripts_time(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_stateful_script(tmp_path, termination='("time", 2)')
    run = sim.Run(sim.Settings(problem="script:s.py", variant="script"))
    time.sleep(2.1)
    run.advance(1)
    assert run.engine.script_end is None
