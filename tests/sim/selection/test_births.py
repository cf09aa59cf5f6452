"""What the selection screen says of a birth, against the genomes and the plain model."""

import math

import numpy as np
import pytest

from sim.comparison.comparison import Comparison
from sim.comparison.traces import lane_selection
from sim.engine.snapshot import unpack_bits
from tests import reference
from tests.helpers.driving import lanes_from
from tests.helpers.runs import finish


def selections(lane, **options):
    """Return some selections of a lane, the first among them."""
    lanes = lanes_from(lane, population=9, **options)
    comparison = Comparison(lanes)
    times = [count * lanes[0].offspring for count in (1, 2, 5, 12, 13, 30, 31, 32, 60)]
    return [finish(lane_selection(comparison, 0, time)) for time in times]


@pytest.mark.parametrize("problem", ["oneminmax", "lotz", "oneminmax-4"])
@pytest.mark.parametrize("lane", ["classic", "current,mating=tournament", "steady", "spea2"])
def test_a_child_is_its_parent_with_one_bit_flipped(problem, lane):
    bits = 8 if problem == "oneminmax-4" else 70
    for selection in selections(lane, problem=problem, bits=bits, mutation="one-bit"):
        trace = selection.traces[0]
        genomes = unpack_bits(selection.births.genomes, bits)
        children = np.flatnonzero(trace.is_offspring).tolist()
        parents = [selection.births.picks_of(child)[0].parent for child in children]
        assert (genomes[children] != genomes[parents]).sum(axis=1).tolist() == [1] * len(children)
        if lane == "classic":
            assert parents == list(range(9))
        if problem in reference.WHOLE:
            points = [reference.evaluate(problem, genome) for genome in genomes.tolist()]
            assert points == [tuple(point) for point in trace.points.tolist()]


@pytest.mark.parametrize("problem", ["zdt1", "dtlz2", "docs/beam.py"])
@pytest.mark.parametrize("lane", ["classic", "steady"])
def test_without_operators_a_child_is_its_parent(problem, lane):
    for selection in selections(
        f"{lane},crossover-probability=0,mutation-probability=0", problem=problem
    ):
        births = selection.births
        children = np.flatnonzero(selection.traces[0].is_offspring).tolist()
        for child in children:
            parent, _ = births.picks_of(child)
            assert (births.genomes[child] == births.genomes[parent.parent]).all()
        for child, sibling in zip(children[::2], children[1::2], strict=False):
            assert births.picks_of(child) == births.picks_of(sibling)[::-1]


@pytest.mark.parametrize("problem", ["oneminmax", "lotz", "zdt1", "dtlz2"])
@pytest.mark.parametrize(
    "variant",
    ["classic", "current", "steady", "classic,offspring=4", "shuffled", "balanced", "truthful"],
)
def test_the_numbers_that_explain_a_tournament_favour_its_winner(problem, variant):
    decided_by_distance = 0
    for selection in selections(f"{variant},mating=tournament", problem=problem):
        trace = selection.traces[0]
        births = selection.births
        parents = [tuple(point) for point in trace.pool.gains[: trace.parents].tolist()]
        standing = reference.standing(parents)
        assert births.ranks.tolist() == [standing[row][0] for row in range(len(parents))]
        values = births.merits.values
        if variant in ("current", "steady") and problem != "dtlz2":
            assert values.tolist() == pytest.approx([standing[row][1] for row in range(9)])
        for child in np.flatnonzero(trace.is_offspring).tolist():
            for winner, loser in births.picks_of(child):
                assert births.ranks[winner] <= births.ranks[loser]
                is_tied = math.isclose(values[winner], values[loser])
                if births.ranks[winner] == births.ranks[loser] and not is_tied:
                    assert values[winner] > values[loser]
                    decided_by_distance += 1
    assert decided_by_distance
