"""A seed also fixes what a user's code draws from the global generators."""

import numpy as np
import pytest

from sim.comparison.comparison import Comparison
from tests.helpers.commands import nsga_lab, strict_json
from tests.helpers.driving import lanes_from
from tests.helpers.tiers import quick_first

NOISY = """\
import random
import numpy as np
import sim
{loading}
def evaluate(x):
    return np.c_[x[:, 0], 1 - x[:, 0] + x[:, 1]] + np.random.rand(len(x), 2) + random.random()
problem = sim.Problem(evaluate, [0, 0], [1, 1], reference=(9, 9))
rule = sim.Rule(score=lambda points: np.random.rand(len(points)) + random.random(), once=True)
"""
RUN = "run --problem p.py -N 6 --generations 4 --every 9 --format json"


def last_volumes(folder, options):
    rows = strict_json(nsga_lab(RUN, options, cwd=folder).stdout)["rows"]
    return {row["variant"]: row["hypervolume"] for row in rows if row["generation"] == 4}


@pytest.mark.slow
def test_a_lane_draws_the_same_alone_beside_others_and_in_the_app(tmp_path, monkeypatch):
    (tmp_path / "p.py").write_text(NOISY.format(loading=""))
    monkeypatch.chdir(tmp_path)
    together = last_volumes(tmp_path, "--variants classic,steady,p.py --seed 1")
    assert last_volumes(tmp_path, "--variants p.py --seed 1") == {"p.py": together["p.py"]}
    assert last_volumes(tmp_path, "--variants p.py --seed 2") != {"p.py": together["p.py"]}

    comparison = Comparison(lanes_from("classic", "steady", problem="p.py", population=6))
    list(comparison.seek(4 * 6))
    volumes = [lane.run.reading("hypervolume").value for lane in comparison.lanes]
    assert volumes == pytest.approx([together["classic"], together["steady"]], rel=1e-12)


@quick_first("loading", ["np.random.seed(3)", "", "offset = np.random.default_rng().random()"])
def test_a_sweep_does_not_depend_on_which_worker_makes_a_run(tmp_path, loading):
    text = NOISY.format(loading=f"offset = 0; {loading}").replace("return ", "return offset + ")
    (tmp_path / "p.py").write_text(text)
    sweep = "experiment sweep --problem p.py --variants classic,p.py -N 6 --windows 2-3 --runs 3"
    first, second = (
        strict_json(nsga_lab(sweep, f"--seed 1 --format json --jobs {n}", cwd=tmp_path).stdout)
        for n in (1, 2)
    )
    assert len(first["rows"]) == 2 and first["rows"] == second["rows"]


def test_under_run_a_file_that_seeds_the_generators_keeps_its_stream(tmp_path):
    text = NOISY.format(loading="np.random.seed(3)")
    (tmp_path / "p.py").write_text(text.replace("return ", "print(np.random.rand()); return "))
    result = nsga_lab(RUN, "--variants classic,current", cwd=tmp_path)
    drawn = [float(line) for line in result.stderr.splitlines() if line.startswith("0.")]
    # Each call draws the printed number, and then two for each of six points.
    assert drawn == np.random.RandomState(3).rand(10, 13)[:, 0].tolist()
