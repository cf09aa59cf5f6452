"""The verdict on the screen and in files, and the advice for a script."""

import json
import re
from collections import Counter

import pytest

from tests.commands import nsga_lab, strict_json
from tests.tiers import quick_first
from tests.tui.driving import lanes_from, running
from tui.widgets.curves import curve_of

NSGA3 = """
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions
algorithm = NSGA3(get_reference_directions("das-dennis", 9, n_partitions=2))
minimize(get_problem("dtlz2", n_var=14, n_obj=9), algorithm, ("n_gen", 30), seed=1)
"""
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
SWEEP = "experiment sweep --script s.py --runs 8 --seed 1 --compare --format json"


def verdict_on_script(folder, source, options=""):
    (folder / "s.py").write_text(source)
    return strict_json(nsga_lab(SWEEP, options, cwd=folder).stdout)


def store_as_in_version_0_3(folder, **values):
    for path in folder.glob("out/runs/*"):
        line = json.loads(path.read_text("utf-8")) | values
        del line["front"], line["feasible"], line["hypervolume_approximate"]
        path.write_text(json.dumps(line))


@pytest.mark.slow
def test_a_script_that_reaches_the_better_front_wins_and_gets_no_advice(tmp_path):
    result = verdict_on_script(tmp_path, NSGA3, "--variants script,spea2 --out out")
    assert result["comparisons"]["unevenness"][0]["ranking"][0]["variant"] == "spea2"
    assert [winner["variant"] for winner in result["winners"][0]] == ["script"]
    assert result["advice"] == [[]] and "approximated" in " ".join(result["notes"][0])
    assert verdict_on_script(tmp_path, NSGA3, "--variants script,spea2 --out out") == result

    store_as_in_version_0_3(tmp_path, hypervolume=None)
    result = verdict_on_script(tmp_path, NSGA3, "--variants script,spea2 --out out")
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


@pytest.mark.slow
def test_run_and_thin_mark_an_approximate_hypervolume(tmp_path):
    (tmp_path / "s.py").write_text(NSGA3)
    run = nsga_lab(
        "run --script s.py --variants script --generations 1 --solutions s.csv", cwd=tmp_path
    )
    assert run.stdout.count("≈") == 2 and "approximated" in run.stderr
    assert re.search(r"hypervolume ≈\d", nsga_lab("thin s.csv --keep 9", cwd=tmp_path).stderr)


@quick_first("size", [(80, 24), (120, 36)])
async def test_the_screen_and_the_saved_verdict_say_the_same(size, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lanes = lanes_from("classic,N=20", "current,N=20", "classic,N=30", problem="zdt1")
    async with running(size, lanes=lanes) as session:
        await session.press("m")
        await session.until("60 of 60 runs done")
        await session.until("gen 249")
        screen = session.prose
        assert (
            "Unevenness" in screen
            and "the median over the seeds" in screen
            and "quartiles" not in screen
        )
        summary = session.app.screen.summary
        await session.press("M")
        await session.until("╭ Hypervolume")
        inks = Counter(ink for row in session.app.screen.curves.grid.rows for _, ink in row)
        assert sum(inks[f"lane{colour}"] > 10 for colour in range(6)) == 3
        await session.press("x", "enter")
        await session.until("Saved the verdict")

    saved = next(tmp_path.glob("*.txt")).read_text("utf-8").partition("generations 150-249: ")[2]
    sentences, _, rankings = saved.partition("\nBy ")
    assert "Does a larger N help?" in sentences and " ".join(sentences.split()) in screen
    medians = re.findall(r"N=\d0 +(\d\.\d+)", rankings)
    assert len(medians) == 12 and all(median in screen for median in medians)
    for lane, row in zip(summary.cells, summary.rows(), strict=True):
        assert curve_of(summary, lane, of_hypervolume=False)[249] == row["unevenness"]
        assert curve_of(summary, lane, of_hypervolume=True)[249] == row["hypervolume"]
