"""The greatest distance within a set of points."""

import numpy as np

from arealstats.core.geometry.distances import distance, pair_distances
from arealstats.core.kernels.jit import kernel
from arealstats.core.types import Floats


@kernel
def _widest(xy: Floats, radii: Floats, metric: int) -> float:
    widest = 0.0
    for i in range(len(xy)):
        for j in range(i + 1, len(xy)):
            if 1.01 * (radii[i] + radii[j]) < widest:
                break
            widest = max(widest, distance(xy, i, j, metric))
    return widest


@_widest.plainly(lambda xy, *_: 2e-7 * len(xy) ** 2)
def _widest_plainly(xy: Floats, radii: Floats, metric: int) -> float:
    return float(np.max(distance(xy, *np.triu_indices(len(xy), 1), metric), initial=0))


def diameter(xy: Floats, metric: int) -> float:
    """Return the greatest distance between two points, trying the outermost first."""
    n, middle = len(xy), np.abs(xy - (xy.min(axis=0) + xy.max(axis=0)) / 2).sum(axis=1).argmin()
    radii = pair_distances(xy, np.full(n, middle), np.arange(n), metric)
    order = np.argsort(-radii)
    return _widest(xy[order], radii[order], metric)
