from fractions import Fraction

import numpy as np
import pytest

import sim
from sim.selection.budget import DistanceBudget
from tests import reference
from tests.helpers.runs import next_traces


@pytest.mark.parametrize("mutation", ["one-bit", "bit-wise"])
def test_the_removals_past_the_limit_are_those_of_exact_arithmetic(mutation):
    found = 0
    for seed, (bits, size) in enumerate([(9, 4), (20, 7), (30, 13), (40, 23), (8, 25)] * 4):
        settings = {"bits": bits, "population": size, "mutation": mutation, "seed": seed}
        (run := sim.Run(sim.Settings(variant="classic", **settings))).advance(30 * seed)
        for trace in next_traces(run):
            points, removals, wanted = trace.points.tolist(), trace.removals.tolist(), []
            extents, budget = reference.ranges(points, range(2 * size)), DistanceBudget(trace)
            for number, row in enumerate(removals, start=1):
                present = [r for r in range(2 * size) if r not in removals[: number - 1]]
                distance = reference.crowding(points, present, extents)[row]
                wanted += [number] * (distance > Fraction(4, size - 3))
                distances, place = budget.before(number)
                finite = distances[np.isfinite(distances)]
                assert distances[place] == pytest.approx(float(distance))
                assert finite.sum() <= 4 + 1e-9 and len(finite) >= size - 3
            assert budget.past_limit.tolist() == wanted
            assert not (wanted and trace.rule == "current")
            found += len(wanted)
    assert found
