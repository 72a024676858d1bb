"""Neighbours by distance: bands, k nearest, and the lengths of links."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.alignment.ids import HoldsIds, aligned, renamed
from arealstats.core.errors import InputError, either, name_areas, warn
from arealstats.core.geometry.coords import Points, as_points, is_geographic
from arealstats.core.geometry.distances import (
    ELLIPSOID,
    PLANAR,
    SPACE,
    SPHERE,
    pair_distances,
    widen,
)
from arealstats.core.geometry.nearest import kd_tree, nearest_others
from arealstats.core.memory import require_links
from arealstats.core.results import Result
from arealstats.core.types import Coordinates, Floats, Ints, Labels
from arealstats.neighbours.operations import make_sym_nb
from arealstats.neighbours.parameters import documented
from arealstats.neighbours.structure import Neighbours, NeighboursLike, as_neighbours, warn_of_order

LowerBound: TypeAlias = Literal["GE", "GT"]
UpperBound: TypeAlias = Literal["LE", "LT"]
_COMPARISONS: dict[str, np.ufunc] = {
    "GE": np.greater_equal,
    "GT": np.greater,
    "LE": np.less_equal,
    "LT": np.less,
}


def metric_of(points: Points, longlat: bool | None, use_s2: bool) -> int:
    """Choose as spdep does: the sphere for a geographic CRS, the ellipsoid for plain degrees."""
    geographic, use_s2 = is_geographic(points.crs), checks.flag("use_s2", use_s2)
    if not points.check_longlat(geographic if longlat is None else longlat):
        return PLANAR if points.xy.shape[1] == 2 else SPACE
    return SPHERE if geographic and use_s2 else ELLIPSOID


def points_for(
    nb: Neighbours,
    coords: object,
    longlat: bool | None = None,
    *,
    spatial: bool = False,
    name: str = "coords",
) -> Points:
    """Read coordinates and put them in the order of a neighbour list."""
    points = as_points(aligned(name, coords, nb.ids), name=name, longlat=longlat, spatial=spatial)
    if len(points) != len(nb):
        raise InputError(f"{name} has {len(points)} rows, but there are {len(nb)} areas")
    return replace(points, ids=nb.ids)


@documented
def dnearneigh(
    x: Coordinates,
    d1: float,
    d2: float,
    *,
    row_names: Labels | None = None,
    longlat: bool | None = None,
    bounds: tuple[LowerBound, UpperBound] = ("GE", "LE"),
    use_s2: bool = True,
) -> Neighbours:
    """Link points whose distance lies in a band (R: ``dnearneigh``).

    Parameters
    ----------
    d1, d2 : float
        The band, in map units, or in kilometres for longitude and latitude.
    bounds : ({"GE", "GT"}, {"LE", "LT"})
        Whether each end of the band is included.

    Examples
    --------
    >>> ar.dnearneigh([[0, 0], [0, 0], [1, 0]], 0, 1)[0].tolist()
    [1, 2]
    """
    points = as_points(x, row_names=row_names, name="x", longlat=longlat, spatial=True)
    metric = metric_of(points, longlat, use_s2)
    d1 = checks.number("d1", d1)
    d2 = d2 if d2 == np.inf else checks.number("d2", d2, low=max(d1, 0))
    if not isinstance(bounds, tuple | list) or len(bounds) != 2:
        raise InputError(f"bounds must be a pair such as ('GE', 'LE'); got {bounds!r}")
    above = _COMPARISONS[checks.choice("bounds[0]", bounds[0], LowerBound)]
    below = _COMPARISONS[checks.choice("bounds[1]", bounds[1], UpperBound)]
    tree, radius = kd_tree(points.xy, metric), widen(d2, metric)
    probes = tree.data[:: max(1, len(points) // 100)]
    links = len(points) * tree.query_ball_point(probes, radius, return_length=True).mean()
    require_links(links, "narrow the band or use knearneigh")
    i, j = tree.query_pairs(radius, output_type="ndarray").T.astype(np.int32)
    apart = pair_distances(points.xy, i, j, metric)
    inside = above(apart, d1) & below(apart, d2)
    i, j = i[inside], j[inside]
    return Neighbours.from_pairs(np.concatenate([i, j]), np.concatenate([j, i]), points.ids)


@dataclass(frozen=True, eq=False, repr=False)
class NearestNeighbours(HoldsIds, Result):
    """The k nearest neighbours of each point (R: a ``knn`` object).

    Attributes
    ----------
    nn : ndarray of shape (np, k)
        Positions, nearest first.
    distances : ndarray of shape (np, k)
        How far each of those is.
    np, k : int
        The numbers of points and of neighbours.
    x : ndarray
        The coordinates.
    ids : pandas.Index
        The points' ids.
    """

    nn: Ints
    distances: Floats
    np: int
    k: int
    x: Floats
    ids: pd.Index

    def to_frame(self) -> pd.DataFrame:
        """Return the ids of each point's neighbours, one column per rank."""
        ids = self.ids.to_flat_index()
        return pd.DataFrame({r + 1: ids[self.nn[:, r]] for r in range(self.k)}, index=self.ids)

    def __str__(self) -> str:
        return f"The {self.k} nearest neighbours of {self.np} points"


@documented
def knearneigh(
    x: Coordinates, k: int = 1, *, longlat: bool | None = None, use_s2: bool = True
) -> NearestNeighbours:
    """Find each point's `k` nearest neighbours (R: ``knearneigh``).

    Of points at the same distance, the earlier comes first, and a tie at rank `k` gives a warning.

    Parameters
    ----------
    k : int
        The number of neighbours.

    Returns
    -------
    NearestNeighbours
        Row i of ``nn`` holds point i's neighbours, nearest first. `knn2nb` makes a list of them.

    Examples
    --------
    >>> ar.knearneigh([[0, 0], [1, 0], [3, 0], [7, 0]], k=1).nn.ravel().tolist()
    [1, 0, 1, 2]
    """
    points = as_points(x, name="x", longlat=longlat, spatial=True)
    metric = metric_of(points, longlat, use_s2)
    n, k = len(points), checks.integer("k", k, low=1)
    if k >= n:
        raise InputError(
            f"{either('k', '--knn')} must be less than the number of points, {n}; got {k}"
        )
    require_links(n * k, "lower k")
    nn, distances, following = nearest_others(points.xy, metric, k)
    tied = following == distances[:, -1]
    if tied.any():
        cause = (
            "more identical points than k allows" if (following == 0).any() else "equal distances"
        )
        warn(
            f"there are ties at rank {k} ({cause}) for {name_areas(points.ids, tied)}; "
            "the earlier point was taken"
        )
    return NearestNeighbours(nn=nn, distances=distances, np=n, k=k, x=points.xy, ids=points.ids)


@documented
def knn2nb(
    knn: NearestNeighbours, *, row_names: Labels | None = None, sym: bool = False
) -> Neighbours:
    """Turn `knearneigh`'s result into a neighbour list (R: ``knn2nb``).

    Parameters
    ----------
    knn : NearestNeighbours
        The nearest neighbours.

    Examples
    --------
    >>> knn = ar.knearneigh([[0, 0], [1, 0], [3, 0], [7, 0]], k=1)
    >>> ar.knn2nb(knn, sym=True)[1].tolist()
    [0, 2]
    """
    if not isinstance(knn, NearestNeighbours):
        raise InputError(f"knn must be the result of knearneigh; got {type(knn).__name__}")
    ids = renamed(knn.ids, row_names)
    nb = Neighbours(np.arange(knn.np + 1) * knn.k, np.sort(knn.nn, axis=1).ravel(), ids)
    return make_sym_nb(nb) if checks.flag("sym", sym) else nb


@documented
def nbdists(
    nb: NeighboursLike, coords: Coordinates, *, longlat: bool | None = None, use_s2: bool = True
) -> list[Floats]:
    """Measure each link, giving one array per area (R: ``nbdists``).

    As in R, the Z of points does not count.

    Returns
    -------
    list of ndarray
        For each area, the distances to its neighbours, in their order.

    Examples
    --------
    >>> ar.nbdists(ar.cell2nb(1, 2), [[0, 0], [0, 1]], longlat=True)[0].round(7)
    array([110.5731381])
    """
    nb = as_neighbours(nb)
    points = points_for(nb, coords, longlat)
    metric = metric_of(points, longlat, use_s2)
    warn_of_order(nb, "the distances are")
    return nb.per_area(pair_distances(points.xy, nb.origins, nb.in_order(nb.indices), metric))


@documented
def link_islands(
    nb: NeighboursLike,
    coords: Coordinates,
    *,
    k: int = 1,
    longlat: bool | None = None,
    use_s2: bool = True,
) -> Neighbours:
    """Link each area without neighbours, both ways, to its `k` nearest areas.

    In R this takes ``knearneigh`` and one ``addlinks1`` per island.

    Parameters
    ----------
    k : int
        How many areas each island is linked to.

    Examples
    --------
    >>> nb = ar.Neighbours.from_lists([[1], [0], []])
    >>> ar.link_islands(nb, [[0, 0], [1, 0], [5, 0]])[2].tolist()
    [1]
    """
    nb = as_neighbours(nb)
    points = points_for(nb, coords, longlat, spatial=True)
    metric = metric_of(points, longlat, use_s2)
    k = checks.integer("k", k, low=1, high=len(nb) - 1)
    islands = np.flatnonzero(nb.islands)
    i, j = np.repeat(islands, k), nearest_others(points.xy, metric, k, islands)[0].ravel()
    origins, targets = np.concatenate([nb.origins, i, j]), np.concatenate([nb.indices, j, i])
    return Neighbours.from_pairs(origins, targets, nb.ids)
