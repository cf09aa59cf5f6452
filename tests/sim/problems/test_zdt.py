import numpy as np
import pytest
from pymoo.indicators.hv import HV
from pymoo.indicators.igd_plus import IGDPlus
from pymoo.problems import get_problem

import sim

ZDT = ("zdt1", "zdt2", "zdt3", "zdt4", "zdt6")


@pytest.mark.parametrize("name", ZDT)
def test_zdt_values_fronts_and_measures_agree_with_pymoo(name):
    theirs, run = get_problem(name), sim.Run(sim.Settings(problem=name, seed=1))
    landscape = run.engine.spec.problem
    assert np.array_equal(landscape.bounds, [theirs.xl, theirs.xu])
    for generations in (0, 249):
        run.advance(generations)
        assert np.allclose(run.objectives, theirs.evaluate(run.genomes), rtol=1e-10, atol=1e-10)
    assert np.all((run.genomes >= theirs.xl) & (run.genomes <= theirs.xu))
    apart = np.linalg.norm(theirs.pareto_front()[:, None] - landscape.front.known_points, axis=2)
    assert apart.min(axis=1).max() < 0.003
    assert np.allclose(
        landscape.front.known_points[[0, -1]], theirs.pareto_front()[[0, -1]], atol=1e-4
    )
    readings = run.measures().readings
    assert readings["hypervolume"].value == pytest.approx(
        HV(ref_point=np.array([1.1, 1.1]))(run.objectives)
    )
    assert readings["igd_plus"].value == pytest.approx(
        IGDPlus(landscape.front.known_points)(run.objectives)
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("variant", "spread", "volume"),
    [("classic", 0.37, 0.8691), ("current", 0.14, 0.8707), ("steady", 0.08, 0.8716)],
)
def test_medians_on_zdt1_are_those_of_plain_models(variant, spread, volume):
    runs = [
        sim.Run(sim.Settings(problem="zdt1", variant=variant, seed=seed)) for seed in range(101)
    ]
    for run in runs:
        run.advance(249)
    assert runs[0].evaluations == 25_000
    assert np.median([run.reading("spread").value for run in runs]) == pytest.approx(
        spread, abs=0.02
    )
    assert np.median([run.reading("hypervolume").value for run in runs]) == pytest.approx(
        volume, abs=4e-4
    )
