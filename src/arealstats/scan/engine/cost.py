"""Foreseeing how long a scan of fixed zones will take."""

import numpy as np

from arealstats.core.errors import SizeError, spelt
from arealstats.core.parallel import thread_count
from arealstats.core.types import Workers
from arealstats.scan.engine.workers import worker_count
from arealstats.scan.models.cylinders import CylinderModel
from arealstats.scan.zones.families import Zones

# Seconds on one core, to within a factor of two or so: to build a zone, to score it for a
# replicate, and to draw an area's count, which R's stream cannot share among cores.
_BUILD, _SCORE, _DRAW = 8e-8, 7e-11, 8e-8
_SAMPLE = 24
_TASK_SECONDS, _DAY = 0.05, 86_400


def count_zones(zones: Zones) -> float:
    """Estimate the number of zones from the families of a few roots."""
    roots = np.unique(np.linspace(0, len(zones.homes) - 1, _SAMPLE).astype(np.int64))
    sizes = [len(zones.build(np.array([root])).areas) for root in roots]
    return float(np.mean(sizes) * len(zones.homes))


def seconds_for(zones: float, areas: int, nsim: int) -> float:
    """Estimate the time to scan so many zones with this machine's threads."""
    return zones * (_BUILD + _SCORE * nsim) / thread_count() + _DRAW * areas * nsim


def fit_to_the_work(zones: Zones, model: CylinderModel, nsim: int, cl: Workers | None) -> None:
    """Refuse a scan of cylinders that would take days, and cut its blocks for a prompt Ctrl-C."""
    cylinders = count_zones(zones) * (len(model.scoring.spans) + model.data.shape[1])
    workers = thread_count() if cl is None else worker_count(cl)
    draws = 6e-8 * model.data[..., 0].size * nsim
    seconds = cylinders * (nsim * model.seconds_per_cylinder + 1e-8) / workers + draws
    if seconds > _DAY:
        raise SizeError(
            f"scanning {cylinders:.1e} cylinders {nsim:,} times would take about "
            f"{seconds / _DAY:,.0f} days. Lower {spelt('max_duration')}, {spelt('ubpop')}, "
            f"{spelt('max_radius')} or {spelt('nsim')}, or choose a longer {spelt('unit')}"
        )
    per_root = cylinders / len(zones.homes) * model.seconds_per_cylinder * model.replicates_per_task
    most_roots = max(1, int(_TASK_SECONDS / max(per_root, 1e-9)))
    order = np.argsort(zones.homes, kind="stable")
    begins_a_home = np.diff(zones.homes[order], prepend=-1) != 0
    zones.homes[order] = np.cumsum(begins_a_home | (np.arange(len(order)) % most_roots == 0))
