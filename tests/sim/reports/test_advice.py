import json
import subprocess
import sys

import pytest

from tests.helpers.commands import assert_refused, nsga_lab, strict_json
from tests.helpers.tiers import quick_first
from tests.helpers.user_files import NSGA3_SCRIPT

SCRIPT = """\
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.rnsga2 import RNSGA2
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.algorithms.moo.unsga3 import UNSGA3
from pymoo.core.mixed import MixedVariableGA
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.variable import Real
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding
from pymoo.optimize import minimize

class Line(ElementwiseProblem):
    def _evaluate(self, x, out):
        t = x["t"] if isinstance(x, dict) else x[0]
        out["F"] = [t, 1 - t]

class Mine(RankAndCrowding):
    pass

real = Line(n_var=1, n_obj=2, xl=0, xu=1)
mixed = Line(vars={{"t": Real(bounds=(0, 1))}}, n_obj=2)
few = np.array([[0.0, 1], [0.1, 0.9], [1, 0]])
# IMPORT
{set_up}
# SETTINGS
result = minimize({arguments}, ("n_gen", 8), seed=1)
import sim
print(type(result.algorithm.survival).__module__, sim.unevenness(result.pop.get("F")))
"""
RULE = """\
import sim
spaced = sim.Rule(select=lambda points, ranks, keep, rng: sim.select(points, keep, "spea2", False))
"""
SWEEP = "experiment sweep --script s.py --runs 12 --seed 1 --compare --format json"


def write_script(folder, set_up, arguments="real, solver"):
    text = SCRIPT.format(set_up=set_up, arguments=arguments)
    (folder / "s.py").write_text(text)
    return text


def run_under_python(folder, text):
    command = [sys.executable, "-c", text]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
    module, unevenness = done.stdout.split()
    return module, float(unevenness)


@quick_first(
    ("set_up", "arguments", "variant"),
    [
        ("solver = NSGA2(16)", "real, solver", "r.py"),
        ("", "real, NSGA2(16, ARGUMENT)", "spea2"),
        ("", "real, NSGA3(few, pop_size=16, ARGUMENT)", "spea2"),
        ("solver = NSGA3(few, pop_size=16)", "real, solver", "spea2"),
        ("solver = MixedVariableGA(16, survival=RankAndCrowding())", "mixed, solver", "spea2"),
    ],
)
def test_the_pasted_advice_runs_and_gives_a_more_even_front(tmp_path, set_up, arguments, variant):
    (tmp_path / "r.py").write_text(RULE)
    write_script(tmp_path, set_up, arguments.replace("ARGUMENT", ""))
    verdict = strict_json(nsga_lab(SWEEP, "--variants", f"script,{variant}", cwd=tmp_path).stdout)
    importing, setting = verdict["advice"][0]
    _, before = run_under_python(tmp_path, (tmp_path / "s.py").read_text("utf-8"))

    text = write_script(tmp_path, set_up, arguments.replace("ARGUMENT", setting))
    text = text.replace("# IMPORT", importing).replace("# SETTINGS", setting if set_up else "")
    module, after = run_under_python(tmp_path, text)
    assert module == "sim.plugins.pymoo" and after < before


@pytest.mark.slow
def test_the_lines_are_indented_like_their_place(tmp_path):
    text = write_script(tmp_path, "solver = NSGA2(16)").replace("# SETTINGS\n", "if True:\n  ")
    (tmp_path / "s.py").write_text(text)
    verdict = strict_json(nsga_lab(SWEEP, "--variants script,spea2", cwd=tmp_path).stdout)
    pasted = text.replace("if True:", "\n".join(["if True:", *verdict["advice"][0]]))
    assert run_under_python(tmp_path, pasted)[0] == "sim.plugins.pymoo"


@pytest.mark.slow
def test_the_same_lines_work_in_sms_emoa(tmp_path):
    """Its own survival is even on this front, so no verdict would give them."""
    lines = "from sim.plugins.pymoo import Survival; solver.survival = Survival(rule='spea2')"
    text = write_script(tmp_path, f"solver = SMSEMOA(16); {lines}")
    module, unevenness = run_under_python(tmp_path, text)
    assert module == "sim.plugins.pymoo" and unevenness < 0.5


@quick_first(
    ("set_up", "reason"),
    [
        ("solver = NSGA2(16, survival=Mine())", "its survival is of your own choosing"),
        ("solver = RNSGA2(np.array([[0.3, 0.7]]), pop_size=16)", "not tested with RNSGA2"),
    ],
)
def test_a_survival_that_is_the_users_gets_no_advice(tmp_path, set_up, reason):
    write_script(tmp_path, set_up)
    verdict = strict_json(nsga_lab(SWEEP, "--variants script,spea2", cwd=tmp_path).stdout)
    assert [winner["variant"] for winner in verdict["winners"][0]] == ["spea2"]
    assert verdict["advice"] == [[]] and reason in " ".join(verdict["notes"][0])


@pytest.mark.slow
def test_an_untested_algorithm_runs_alone_and_says_why(tmp_path):
    for algorithm in ("RNSGA2(np.array([[0.3, 0.7]]), pop_size=8)", "UNSGA3(few, pop_size=8)"):
        write_script(tmp_path, f"solver = {algorithm}")
        result = nsga_lab("run --script s.py --format json", cwd=tmp_path)
        assert [lane["variant"] for lane in strict_json(result.stdout)["lanes"]] == ["script"]
        assert "so it runs alone" in result.stderr
    assert_refused(nsga_lab("run --script s.py --variants current", cwd=tmp_path), "UNSGA3")


NSGA2 = """
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems.functional import FunctionalProblem
objectives = [lambda x: x[0], lambda x: 1 - x[0] ** 0.5]
problem = FunctionalProblem(1, objectives, xl=0.0, xu=1.0, constr_ieq=[lambda x: {violation}])
algorithm = NSGA2(pop_size=20)
minimize(problem, algorithm, ("n_gen", 12), seed=1)
"""
SWEEP_OF_SCRIPT = "experiment sweep --script s.py --runs 8 --seed 1 --compare --format json"


def verdict_on_script(folder, source, options=""):
    (folder / "s.py").write_text(source)
    return strict_json(nsga_lab(SWEEP_OF_SCRIPT, options, cwd=folder).stdout)


def store_as_in_version_0_3(folder, **values):
    for path in folder.glob("out/runs/*"):
        line = json.loads(path.read_text("utf-8")) | values
        del line["front"], line["feasible"], line["hypervolume_approximate"]
        path.write_text(json.dumps(line))


@pytest.mark.slow
def test_a_script_that_reaches_the_better_front_wins_and_gets_no_advice(tmp_path):
    result = verdict_on_script(tmp_path, NSGA3_SCRIPT, "--variants script,spea2 --out out")
    assert result["comparisons"]["unevenness"][0]["ranking"][0]["variant"] == "spea2"
    assert [winner["variant"] for winner in result["winners"][0]] == ["script"]
    assert result["advice"] == [[]] and "approximated" in " ".join(result["notes"][0])
    assert verdict_on_script(tmp_path, NSGA3_SCRIPT, "--variants script,spea2 --out out") == result

    store_as_in_version_0_3(tmp_path, hypervolume=None)
    result = verdict_on_script(tmp_path, NSGA3_SCRIPT, "--variants script,spea2 --out out")
    assert result["winners"] == result["advice"] == [[]]
    assert "run them again in a new directory" in " ".join(result["notes"][0])


@pytest.mark.slow
def test_advice_needs_a_rule_that_wins_by_measures_that_no_run_lacks(tmp_path):
    source = NSGA2.format(violation=-1)
    result = verdict_on_script(tmp_path, source, "--out out")
    assert [winner["variant"] for winner in result["winners"][0]] == ["current"]
    assert result["advice"][0][-1] == "algorithm.survival = Survival(rule='current')"
    store_as_in_version_0_3(tmp_path)
    result = verdict_on_script(tmp_path, source, "--out out")
    assert result["advice"] == [[]] and "Survival" not in " ".join(result["notes"][0])


@pytest.mark.slow
def test_a_script_without_a_front_is_not_called_fine(tmp_path):
    result = verdict_on_script(tmp_path, NSGA2.format(violation="1 + x[0]"))
    assert "cannot be compared" in result["conclusions"][0]
    assert "No run found a feasible point, so there is no front to judge." in result["notes"][0]
    assert result["winners"] == result["advice"] == [[]]
