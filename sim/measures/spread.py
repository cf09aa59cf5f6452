"""How evenly and how closely real-valued points follow a front. All come by rising f1."""

import numpy as np

from sim.arrays import Floats

NO_HOLES = np.zeros((0, 2, 2))
# The most points, by the number of objectives.
QUICK_HYPERVOLUME = {2: np.inf, 3: np.inf, 4: 20_000, 5: 2000, 6: 500, 7: 150, 8: 60}


def steps(points: Floats, ranges: Floats, holes: Floats = NO_HOLES) -> Floats:
    """The distances between neighbours in units of `ranges`, less the front's own holes."""
    lengths: Floats = np.hypot(*(np.diff(points, axis=0) / ranges).T)
    for start, end in holes:
        step = int(np.searchsorted(points[:, 0], (start[0] + end[0]) / 2)) - 1
        if 0 <= step < len(lengths):
            lengths[step] = max(lengths[step] - np.hypot(*((end - start) / ranges)), 0)
    return lengths


def delta(points: Floats, front: Floats, holes: Floats) -> float:
    """The spread Δ of Deb et al. (2002). It is 0 for even steps from one end to the other."""
    lengths = steps(points, np.ones(2), holes)
    ends = float(np.hypot(*(points[[0, -1]] - front[[0, -1]]).T).sum())
    unevenness = float(np.abs(lengths - lengths.mean()).sum()) if len(lengths) else 0.0
    return (ends + unevenness) / ((ends + float(lengths.sum())) or 1.0)


def igd_plus(gains: Floats, front: Floats) -> float:
    """The mean, over the front's points, of how far the nearest point falls short of each."""
    import moocore

    return float(moocore.igd_plus(-gains, ref=-front))


def hypervolume(costs: Floats, reference: Floats) -> float | None:
    """In any number of minimised objectives. None where it would be slow."""
    import moocore

    if len(costs) > QUICK_HYPERVOLUME.get(costs.shape[1], 0):
        return None
    return float(moocore.hypervolume(costs, ref=reference)) if len(costs) else 0.0
