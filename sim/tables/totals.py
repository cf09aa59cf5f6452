"""Finding a row that only sums up the others, as spreadsheets often end with."""

import re
from collections.abc import Sequence

import numpy as np

from sim.arrays import Floats

_LABEL = re.compile(
    r"(grand |sub)?(totals?|totale|totaal|sum|summe|somme|suma|gesamt\w*|Σ):?", re.I
)
# A row without a label can be the sum of fewer rows than this by chance.
MIN_ROWS_WITHOUT_LABEL = 4
# A labelled total may have been added up before the rows were rounded.
ROUNDING = 0.01


def is_total(point: Floats, cells: Sequence[str], others: Floats) -> bool:
    total = others.sum(axis=0)
    if len(others) < 2 or not total.any():
        return False
    if any(_LABEL.fullmatch(cell.strip()) for cell in cells):
        return bool(np.allclose(point, total, rtol=ROUNDING, atol=0))
    has_enough = np.count_nonzero(others.any(axis=1)) >= MIN_ROWS_WITHOUT_LABEL
    return bool(has_enough and np.allclose(point, total, rtol=1e-9, atol=0))
