"""The check of a file of saved solutions."""

import numpy as np
import pandas

from tests.helpers.lanes import run_of


def assert_holds(path, lanes, generation):
    table, texts = pandas.read_csv(path), pandas.read_csv(path, dtype=str)
    for number, lane in enumerate(lanes, start=1):
        run, rows = run_of(lane), texts[table.lane == number]
        run.advance(generation)
        expected = run.population().ranks + 1, run.violations, run.objectives, run.genomes
        assert np.array_equal(rows.iloc[:, 2:-1].map(float), np.column_stack(expected))
        assert set(rows.variant) == {lane.variant.name}
    return table
