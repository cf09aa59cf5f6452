"""A goodness-of-fit check for the tests of random choices."""

import math


def assert_drawn_from(counts, chances):
    """Pearson's test at about five standard deviations: chance alone fails one in 3 million."""
    assert set(counts) <= {outcome for outcome, chance in chances.items() if chance > 0}
    total = sum(counts.values())
    cells = [(counts.get(outcome, 0), float(chance) * total) for outcome, chance in chances.items()]
    rare = [cell for cell in cells if cell[1] < 10]
    cells = [cell for cell in cells if cell[1] >= 10]
    rare_seen, rare_expected = sum(cell[0] for cell in rare), sum(cell[1] for cell in rare)
    assert rare_seen <= rare_expected + 5 * math.sqrt(rare_expected) + 5
    chi_square = sum((seen - expected) ** 2 / expected for seen, expected in cells)
    spread = 2 / (9 * len(cells))
    # Wilson and Hilferty: the cube root of chi-square over its degrees is close to normal.
    assert (chi_square / len(cells)) ** (1 / 3) < 1 - spread + 5 * math.sqrt(spread)
