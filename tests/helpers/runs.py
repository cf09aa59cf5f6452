"""Driving runs, and comparing them with each other and with the reference."""

from fractions import Fraction

import numpy as np
import pytest

from sim.comparison.traces import traces_of
from sim.kernel.memory.random import seeded_state
from tests import reference


def finish(job):
    try:
        while True:
            assert 0 <= next(job) <= 1
    except StopIteration as stop:
        return stop.value


def next_traces(run):
    return traces_of(run, run.engine.next_pool())


def assert_same(one, other):
    assert one.measures() == other.measures()
    assert np.array_equal(one.genomes, other.genomes)
    assert one.mei_tally == other.mei_tally


def points_of(array):
    return [tuple(point) for point in array.tolist()]


def check_population(run):
    settings, points = run.settings, points_of(run.objectives)
    assert points == [reference.evaluate(settings.problem, g) for g in run.genomes.tolist()]
    assert run.mei == reference.mei(f1 for f1, f2 in points if f1 + f2 == settings.bits)
    population, standing = run.population(), reference.standing(points)
    assert population.ranks.tolist() == [standing[row][0] for row in range(len(points))]
    exact = [float(standing[row][1]) for row in range(len(points))]
    assert population.distances.tolist() == (exact if settings.loop else pytest.approx(exact))


def with_other_random_numbers(run, trials):
    checkpoint = run.checkpoint()
    for trial in range(trials):
        run.restore(checkpoint._replace(random=seeded_state(trial, 0)))
        yield run


def parent_chances(mating, standing):
    rows = range(len(standing))
    if mating != "tournament":
        return [Fraction(1, len(rows))] * len(rows)
    merit = [(-rank, distance) for rank, distance in standing]
    return [
        Fraction(sum(2 * (mine > other) + (mine == other) for other in merit), len(rows) ** 2)
        for mine in merit
    ]


def exact_gains(run, points, violations):
    """The infeasible stand on a diagonal below all others, which is Deb's rule."""
    signs = run.engine.spec.problem.signs.tolist()
    return [
        (-(10**9) - min(violation, 10**6),) * 2
        if violation
        else tuple(Fraction(value * sign) for value, sign in zip(point, signs, strict=True))
        for point, violation in zip(points.tolist(), violations, strict=True)
    ]
