from itertools import product

import numpy as np
import pytest

import sim
from sim.problems import built_in_problem
from tests import reference
from tests.helpers.runs import points_of


@pytest.mark.parametrize(
    ("name", "bits", "size"),
    [
        ("lotz-4", 8, 25),
        ("lotz-6", 6, 27),
        ("lotz-10", 10, 243),
        ("ojzj-2-4", 10, 16),
        ("ojzj-3-4", 12, 9),
        ("oneminmax-3", 8, 25),
    ],
)
def test_every_string_and_the_front_are_those_of_the_definition(name, bits, size):
    problem = built_in_problem(name, bits)
    genomes = list(product([False, True], repeat=bits))
    points = points_of(problem.evaluator.scores(np.array(genomes))[:, :-1])
    assert points == [reference.evaluate(name, list(genome)) for genome in genomes]
    front = reference.front_of(name, bits)
    assert points_of(problem.front.sample(size + 1)) == sorted(front)
    assert problem.front.size == size
    assert problem.starts_off_front == (set(points) != front)


@pytest.mark.parametrize(("name", "same"), [("lotz-2", "lotz"), ("ojzj-3-2", "ojzj-3")])
def test_one_block_is_the_plain_problem(name, same):
    assert built_in_problem(name).caption == built_in_problem(same).caption


def test_with_four_objectives_only_spea2_covers_the_front():
    def covered(variant):
        run = sim.Run(sim.Settings(problem="oneminmax-4", variant=variant, seed=1))
        run.advance(100)
        return run.reading("covered").value

    assert max(covered("classic"), covered("current")) < 45 and covered("spea2") == 49
