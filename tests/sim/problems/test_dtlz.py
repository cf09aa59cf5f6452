import itertools

import numpy as np
from pymoo.problems import get_problem

from tests.helpers.lanes import lane_with, run_of
from tests.helpers.tiers import quick_first


@quick_first(("number", "count"), itertools.product((1, 2, 7), (3, 2, 5, 10)), count=12)
def test_dtlz_is_pymoos_and_its_front_is_optimal(number, count):
    run = run_of(lane_with(problem=f"dtlz{number}-{count}", population=12, seed=1))
    run.advance(2)
    problem = run.engine.spec.problem
    theirs = get_problem(f"dtlz{number}", n_var=problem.variables, n_obj=count)
    assert np.allclose(run.objectives, theirs.evaluate(run.genomes), rtol=1e-12)

    front = problem.front.known_points
    assert len(front) > 400 and (front < problem.reference).all()
    if number == 7:
        best = np.zeros((len(front), problem.variables))
        best[:, : count - 1] = front[:, :-1]
        assert np.allclose(theirs.evaluate(best), front)
        best[:, : count - 1] = np.random.default_rng(1).random((len(front), count - 1))
        rivals = theirs.evaluate(best)
        assert not (rivals[:, None] < front - 1e-9).all(axis=2).any()
    else:
        assert np.allclose((front**number).sum(axis=1), {1: 0.5, 2: 1}[number])
