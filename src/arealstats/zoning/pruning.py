"""SKATER: contiguous, homogeneous zones from cutting a spanning tree."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_floats, as_vector
from arealstats.core.alignment.ids import ids_of
from arealstats.core.errors import InputError
from arealstats.core.results import Result
from arealstats.core.types import Dissimilarity, Floats, Ints, Rows, Values
from arealstats.zoning.cuts import Cuts, read_ends, scatter_of
from arealstats.zoning.dissimilarity import Attributes, read_attributes
from arealstats.zoning.parameters import documented
from arealstats.zoning.tree import tree_for


@dataclass(frozen=True, eq=False, repr=False)
class Zoning(Result):
    """Areas grouped into zones (R: a ``skater`` object).

    Attributes
    ----------
    groups : Series
        Each area's zone, numbered from 1.
    ssto : float
        The summed distance of all areas from their mean.
    ssw : ndarray
        The same within zones, before any cut and after each.
    edges : ndarray of shape (n - 1, 2)
        The whole tree, cut edges included.
    crit, vec_crit : ndarray
        The limits on a zone's size, and each area's size.
    """

    groups: pd.Series
    ssto: float
    ssw: Floats
    edges: Ints
    crit: Floats
    vec_crit: Floats

    def to_frame(self) -> pd.DataFrame:
        """Return each area's zone."""
        return self.groups.to_frame()

    def __str__(self) -> str:
        sizes = " ".join(map(str, np.bincount(self.groups)[1:]))
        return (
            f"SKATER zoning into {self.groups.max()} zones of {sizes} areas\n"
            f"Dissimilarity within zones: {self.ssw[-1]:.7g} of {self.ssto:.7g}"
        )


@dataclass(frozen=True)
class _Zone:
    scatter: float
    gain: float  # of the best allowed cut; -inf if there is none
    leaving: Ints  # the areas which that cut would move to a new zone


def _assess(areas: Ints, edges: Ints, given: Attributes, sizes: Floats, limits: Floats) -> _Zone:
    """Find a zone's best cut."""
    edges = edges[np.isin(edges, areas).all(axis=1)]
    cuts = Cuts.of(edges, areas[0], len(given.data))
    order, starts, stops = cuts.order, cuts.starts, cuts.stops
    scatter = scatter_of(given, order)
    running = np.concatenate([[0], np.cumsum(sizes[order])])
    parts = np.array(
        [running[stops] - running[starts], running[-1] - running[stops] + running[starts]]
    )
    allowed = np.flatnonzero(((parts >= limits[0]) & (parts <= limits[1])).all(axis=0))
    if not len(allowed):
        return _Zone(scatter, -np.inf, areas[:0])
    remaining = cuts.remaining(given, allowed)
    best = allowed[remaining.argmin()]
    branch = order[starts[best] : stops[best]]
    leaving = branch if cuts.children[best] == edges[best, 1] else np.setdiff1d(areas, branch)
    return _Zone(scatter, scatter - remaining.min(), leaving)


def _spanning_tree(edges: object, ids: pd.Index) -> Ints:
    """Return the two ends of each edge, if the edges form one tree that joins all the areas."""
    ends = read_ends(tree_for(edges, ids), len(ids))
    if len(ends) != len(ids) - 1:
        raise InputError(
            f"edges must be mstree's result: {len(ids) - 1} rows for the {len(ids)} areas of data; "
            f"its length is {len(ends)}"
        )
    Cuts.of(ends, 0, len(ids))  # which refuses a loop, or separate parts
    return ends


@documented
def skater(
    edges: Rows | Zoning,
    data: Values | Rows,
    ncuts: int | None = None,
    *,
    crit: float | Sequence[float] | None = None,
    vec_crit: Values | None = None,
    method: Dissimilarity = "euclidean",
    p: float = 2,
    cov: Rows | None = None,
    inverted: bool = False,
) -> Zoning:
    """Cut a spanning tree into homogeneous zones (R: ``skater``; Assunção et al. 2006).

    Parameters
    ----------
    edges : array or Zoning
        The result of `mstree`, or an earlier zoning to cut further.
    data : DataFrame or array
        A row per area. An array is in the order of the tree's positions.
    ncuts : int, optional
        Each cut adds a zone. By default, as many as `crit` allows.
    crit : float or (float, float), optional
        The least size of a zone, or the least and the greatest.
    vec_crit : array or Series, optional
        Each area's size, such as its population; by default 1.

    Returns
    -------
    Zoning
        ``groups`` gives each area's zone.

    Examples
    --------
    >>> ar.skater([[0, 1], [1, 2], [2, 3]], [1, 2, 8, 9], 1).groups.tolist()
    [1, 1, 2, 2]
    """
    earlier = edges if isinstance(edges, Zoning) else None
    ids = earlier.groups.index if earlier else ids_of("data", data)
    given = read_attributes(data, ids, method, p, cov, inverted)
    tree = earlier.edges if earlier else _spanning_tree(edges, ids)
    ncuts = len(ids) if ncuts is None else checks.integer("ncuts", ncuts)
    limits = as_floats("crit", (earlier.crit if earlier else 1) if crit is None else crit).ravel()
    limits = np.append(limits, np.inf) if len(limits) == 1 else limits
    if len(limits) != 2 or not limits[0] <= limits[1]:
        raise InputError(f"crit must be a least size, or a least and a greatest; got {crit!r}")
    sizes = earlier.vec_crit if earlier else np.ones(len(ids))
    sizes = sizes if vec_crit is None else as_vector("vec_crit", vec_crit, ids)
    groups = earlier.groups.to_numpy(copy=True) if earlier else np.ones(len(ids), np.int64)

    def assess(number: int) -> _Zone:
        return _assess(np.flatnonzero(groups == number), tree, given, sizes, limits)

    zones = [assess(number + 1) for number in range(groups.max())]
    history = list(earlier.ssw) if earlier else [zones[0].scatter]
    for _ in range(ncuts):
        best = int(np.argmax([zone.gain for zone in zones]))
        if zones[best].gain == -np.inf:
            break
        groups[zones[best].leaving] = len(zones) + 1
        zones[best] = assess(best + 1)
        zones.append(assess(len(zones) + 1))
        history.append(sum(zone.scatter for zone in zones))
    return Zoning(
        groups=pd.Series(groups, ids, name="group"),
        ssto=history[0],
        ssw=np.array(history),
        edges=tree,
        crit=limits,
        vec_crit=sizes,
    )
