"""Foreseeing how long a scan of fixed zones will take."""

import numpy as np

from arealstats.core.parallel import thread_count
from arealstats.scan.zones.families import Zones

# Seconds on one core, to within a factor of two or so: to build a zone, to score it for a
# replicate, and to draw an area's count, which R's stream cannot share among cores.
_BUILD, _SCORE, _DRAW = 8e-8, 7e-11, 8e-8
_SAMPLE = 24


def count_zones(zones: Zones) -> float:
    """Estimate the number of zones from the families of a few roots."""
    roots = np.unique(np.linspace(0, len(zones.homes) - 1, _SAMPLE).astype(np.int64))
    sizes = [len(zones.build(np.array([root])).areas) for root in roots]
    return float(np.mean(sizes) * len(zones.homes))


def seconds_for(zones: float, areas: int, nsim: int) -> float:
    """Estimate the time to scan so many zones with this machine's threads."""
    return zones * (_BUILD + _SCORE * nsim) / thread_count() + _DRAW * areas * nsim
