"""A script's lane is the script's run: pymoo decides when it ends, and counts its evaluations."""

import json
import pickle
import subprocess
import sys

import numpy as np
import pytest

from tests.helpers.commands import nsga_lab, strict_json
from tests.helpers.driving import lanes_from, running
from tests.helpers.tiers import quick_first

SCRIPT = """\
import pickle
import numpy as np
from pymoo.core.termination import TerminateIfAll, TerminateIfAny
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.problems.dynamic.df import DF1
from pymoo.termination import get_termination as after
from pymoo.termination.default import DefaultMultiObjectiveTermination as Default
from pymoo.util.ref_dirs import get_reference_directions
from pymoo.algorithms.moo.{module} import *
dirs = get_reference_directions("das-dennis", 2, n_partitions=11)
wish = np.array([[0.3, 0.4]])
problem = DF1(n_var=3) if "{module}" == "dnsga2" else get_problem("zdt1", n_var=3)
result = minimize(problem, {algorithm}, {termination}, seed=5)
with open("python.pkl", "wb") as file:
    pickle.dump((result.algorithm.evaluator.n_eval, result.pop.get("F")), file)
"""
CASES = [
    ("nsga2", "NSGA2(40, n_offsprings=10)", '("n_gen", 40)'),
    ("dnsga2", "DNSGA2(pop_size=20)", '("n_gen", 10)'),
    ("nsga2", "NSGA2(12)", 'TerminateIfAny(after("n_gen", 10), after("time", "01:00:00"))'),
    ("nsga2", "NSGA2(9, n_offsprings=7)", 'TerminateIfAll(after("n_gen", 3), after("n_eval", 50))'),
    ("nsga2", "NSGA2(8, n_offsprings=20)", '("n_eval", 101)'),
    ("nsga2", "NSGA2(10)", "Default(ftol=0.05, period=3)"),
    ("nsga2", "NSGA2(6)", '("n_gen", 1)'),
    ("nsga3", "NSGA3(dirs, n_offsprings=5)", '("n_eval", 90)'),
    ("unsga3", "UNSGA3(dirs, pop_size=13)", "Default(n_max_gen=7)"),
    ("rnsga2", "RNSGA2(wish, pop_size=11)", '("n_gen", 9)'),
    ("rnsga3", "RNSGA3(wish, pop_per_ref_point=8)", '("n_eval", 75)'),
    ("sms", "SMSEMOA(10, n_offsprings=1)", '("n_gen", 37)'),
    ("spea2", "SPEA2(14)", '("n_gen", 6)'),
    ("moead", "MOEAD(dirs, n_neighbors=4)", '("n_gen", 6)'),
    ("rvea", "RVEA(dirs)", '("n_gen", 8)'),
    ("ctaea", "CTAEA(dirs)", '("n_eval", 70)'),
    ("age", "AGEMOEA(10)", '("n_gen", 5)'),
    ("age2", "AGEMOEA2(10)", '("n_gen", 5)'),
]


def write_script(folder, module, algorithm, termination):
    (folder / "s.py").write_text(SCRIPT.format(**locals()))


@quick_first(("module", "algorithm", "termination"), CASES, count=2)
def test_the_lane_has_the_population_and_the_count_of_the_script(
    tmp_path, module, algorithm, termination
):
    write_script(tmp_path, module, algorithm, termination)
    subprocess.run([sys.executable, "s.py"], cwd=tmp_path, capture_output=True, check=True)
    count, objectives = pickle.loads((tmp_path / "python.pkl").read_bytes())
    command = "run --script s.py --variants script --format json --solutions s.csv"
    result = nsga_lab(command, cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    assert strict_json(result.stdout)["rows"][-1]["evaluations"] == count
    found = np.loadtxt(tmp_path / "s.csv", delimiter=",", skiprows=1, usecols=(4, 5), ndmin=2)
    assert np.array_equal(np.unique(found, axis=0), np.unique(objectives, axis=0))


@pytest.mark.parametrize(
    ("options", "counts"),
    [
        ("--lane script --lane current,offspring=7 --lane steady", [430, 425, 430]),
        pytest.param("--variants steady", [430], marks=pytest.mark.slow),
        pytest.param("--generations 12", [520, 520], marks=pytest.mark.slow),
    ],
)
def test_the_other_lanes_get_as_many_evaluations(tmp_path, options, counts):
    write_script(tmp_path, *CASES[0])
    rows = strict_json(nsga_lab("run --script s.py --format json", options, cwd=tmp_path).stdout)[
        "rows"
    ]
    assert [row["evaluations"] for row in rows[-len(counts) :]] == counts


@pytest.mark.slow
def test_a_verdict_has_the_length_of_the_scripts_run_and_a_stored_one_keeps_its_windows(tmp_path):
    def window(options=""):
        command = "experiment sweep --script s.py --runs 1 --seed 1 --format json"
        return strict_json(nsga_lab(command, options, cwd=tmp_path).stdout)["rows"][0]["window"]

    write_script(tmp_path, *CASES[2])
    assert window() == [5, 9]
    assert window("--windows 2-3 --out out") == [2, 3]
    # Version 0.3 took the budget from its own guess at the length.
    manifest = json.loads((tmp_path / "out/experiment.json").read_text("utf-8"))
    manifest["cells"] = [cell | {"budget": 1060} for cell in manifest["cells"]]
    (tmp_path / "out/experiment.json").write_text(json.dumps(manifest))
    assert window("--out out") == [2, 3]


@quick_first("key", ["space", "e"])
async def test_the_app_stops_where_the_script_ends_even_within_a_generation(tmp_path, key):
    write_script(tmp_path, *CASES[0])
    async with running(lanes=lanes_from(script=str(tmp_path / "s.py"))) as session:
        await session.press(key)
        await session.at(9, 30)
        await session.until("the script ends here")
        await session.press("space")
        await session.until(lambda: session.app.frame.generation > 10)
        await session.press("m")
        await session.until("generations 5–10")


@pytest.mark.slow
def test_a_loop_of_the_scripts_own_is_not_taken_for_pymoos_default_termination(tmp_path):
    opening = SCRIPT.partition("result =")[0].format(module="nsga2")
    (tmp_path / "s.py").write_text(
        f"{opening}a = NSGA2(6).setup(problem)\nfor _ in 'abc': a.next()"
    )
    result = nsga_lab("run --script s.py --variants script --every 999 --format json", cwd=tmp_path)
    assert "250 generations are assumed" in result.stderr
    assert strict_json(result.stdout)["rows"][-1]["generation"] == 250
