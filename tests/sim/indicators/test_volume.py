import re

import moocore
import numpy as np
import pytest

import sim
from sim.comparison.comparison import Comparison
from sim.indicators.volume import hypervolume
from sim.settings import spec_of
from tests.helpers.commands import nsga_lab
from tests.helpers.problems import line_problem
from tests.helpers.runs import finish
from tests.helpers.user_files import NSGA3_SCRIPT


@pytest.mark.parametrize(("shift", "scale"), [(1e6, 1), (-1e9, 1), (0, 1e20), (0, 1e-25)])
def test_the_hypervolume_follows_a_shift_or_a_scale(shift, scale):
    comparison = Comparison([spec_of(sim.Settings(problem=line_problem(shift, scale), seed=1))])
    comparison.track("hypervolume")
    finish(comparison.seek(3000))
    lane = comparison.lanes[0]
    for volume in (lane.measures().hypervolume, lane.tracked_history.read(30, 30)[0, 0]):
        assert volume / scale**2 == pytest.approx(3.57, abs=0.005)


@pytest.mark.parametrize("objectives", [9, 10])
def test_the_approximation_is_marked_close_and_blind_to_scale(objectives):
    points = np.abs(np.random.default_rng(objectives).normal(size=(25, objectives)))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    reference = np.full(objectives, 1.1)
    exact = moocore.hypervolume(points, ref=reference)
    scales = np.logspace(-6, 6, objectives)
    for factor, shift in ((1, 0), (scales, 100 * scales)):
        volume = hypervolume(points * factor + shift, reference * factor + shift)
        assert volume.is_approximate and volume.value == pytest.approx(exact, rel=0.005)
    assert not hypervolume(points[:, :8], reference[:8]).is_approximate


@pytest.mark.slow
def test_run_and_thin_mark_an_approximate_hypervolume(tmp_path):
    (tmp_path / "s.py").write_text(NSGA3_SCRIPT)
    run = nsga_lab(
        "run --script s.py --variants script --generations 1 --solutions s.csv", cwd=tmp_path
    )
    assert run.stdout.count("≈") == 2 and "approximated" in run.stderr
    assert re.search(r"hypervolume ≈\d", nsga_lab("thin s.csv --keep 9", cwd=tmp_path).stderr)
