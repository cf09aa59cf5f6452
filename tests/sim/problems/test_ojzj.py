import pickle

import pytest

from tests import reference
from tests.helpers.lanes import lane_with, run_of
from tests.helpers.problems import SMALL_PROBLEMS


@pytest.mark.parametrize(("name", "bits"), [*SMALL_PROBLEMS, ("ojzj-40", 130)])
def test_values_and_fronts_are_those_of_the_definitions(name, bits):
    run = run_of(lane_with(problem=name, bits=bits, population=30, seed=1))
    run.advance(3)
    assert run.objectives.tolist() == [
        list(reference.evaluate(name, x)) for x in run.genomes.tolist()
    ]
    if bits < 10:
        front = pickle.loads(pickle.dumps(run.engine.spec.problem.front))
        points = reference.front_of(name, bits)
        held = set(map(tuple, run.objectives.tolist()))
        assert front.size == len(points)
        assert set(map(tuple, front.missing(run.objectives).tolist())) == points - held
        assert run.reading("covered").value == len(points & held)
