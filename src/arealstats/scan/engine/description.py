"""Describing a chosen zone."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from arealstats.core.arithmetic import r_sum
from arealstats.core.geometry.distances import distance, pair_distances
from arealstats.core.kernels.jit import kernel
from arealstats.core.types import Floats, Ints
from arealstats.neighbours.structure import Neighbours
from arealstats.scan.engine.selection import Found
from arealstats.scan.inputs.areas import ScanData
from arealstats.scan.result import Cluster

Details = Callable[[Found], dict[str, Any]]  # a method's own values for some of a cluster's fields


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


def totals(data: ScanData, members: Ints, shares: Any = 1.0) -> dict[str, float]:
    """Return a zone's sums and ratios; `shares` says how much of each area is inside."""
    cases, people, expected = (
        np.float64(r_sum(v[members] * shares)) for v in (data.cases, data.pop, data.ex)
    )
    with np.errstate(all="ignore"):
        rr = (cases / people) / ((data.total - cases) / (r_sum(data.pop) - people))
        values = {
            "cases": cases,
            "population": people,
            "expected": expected,
            "smr": cases / expected,
            "rr": rr,
        }
    return {name: float(value) for name, value in values.items()}


def describe(
    data: ScanData, found: Found, *, radial: bool, nb: Neighbours | None, **fields: Any
) -> Cluster:
    """Make a cluster; `fields` holds its p-values and overrides anything else."""
    members = found.members
    values: dict[str, Any] = {
        "loglikrat": found.score,
        "test_statistic": found.score,
        **totals(data, members),
    }
    values.update(r=np.nan, max_dist=np.nan, centroid=np.full(2, np.nan))
    if data.points is not None:
        values.update(
            max_dist=diameter(data.xy[members], data.metric), centroid=data.xy[members[0]].copy()
        )
        if radial:
            values["r"] = float(pair_distances(data.xy, members[:1], members[-1:], data.metric)[0])
    if nb is None:
        links = sparse.csr_array(np.minimum(np.arange(len(members)), 1.0)[None])
    else:
        links = nb.to_sparse()[members][:, members]
    return Cluster(members, data.ids[members].tolist(), w=links, **{**values, **fields})
