import random

import pytest

from tui.widgets.grid import BLANK, Grid


@pytest.mark.parametrize("seed", range(3))
def test_nothing_is_drawn_outside_a_window_wherever_its_parts_lie(seed):
    rng = random.Random(seed)
    grid = Grid(12, 8)
    for _ in range(300):
        part = grid.window(3, 2, 6, 4)
        for _ in range(rng.randint(1, 3)):
            sizes = [rng.choice([None, rng.randint(-2, 14)]) for _ in range(2)]
            part = part.window(rng.randint(-9, 5), rng.randint(-5, 3), *sizes)
        part.put(rng.randint(-5, 5), rng.randint(-1, 3), "a label")
        part.put_cell(rng.randint(-1, 5), rng.randint(-1, 3), "x", "text")
    assert {len(row) for row in grid.rows} == {12}
    cells = {(x, y): cell for y, row in enumerate(grid.rows) for x, cell in enumerate(row)}
    drawn = {place for place, cell in cells.items() if cell != BLANK}
    assert drawn and all(3 <= x < 9 and 2 <= y < 6 for x, y in drawn)
