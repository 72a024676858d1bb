"""Neighbours from planar graphs: Delaunay, Gabriel, relative and sphere of influence."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import chain

import numpy as np
import pandas as pd
from scipy import sparse

from arealstats.core import checks
from arealstats.core.alignment.ids import HoldsIds, renamed
from arealstats.core.errors import InputError, name_areas
from arealstats.core.geometry.coords import Points, as_points
from arealstats.core.geometry.distances import PLANAR
from arealstats.core.geometry.nearest import kd_tree, nearest_others
from arealstats.core.results import Result
from arealstats.core.types import Coordinates, Floats, Ints, Labels
from arealstats.neighbours.distance import points_for
from arealstats.neighbours.operations import make_sym_nb
from arealstats.neighbours.parameters import documented
from arealstats.neighbours.structure import Neighbours, NeighboursLike, as_neighbours


@dataclass(frozen=True, eq=False, repr=False)
class PointGraph(HoldsIds, Result):
    """The edges of a graph on points (R: a ``Graph`` object); `graph2nb` makes neighbours of it.

    Attributes
    ----------
    from_, to : ndarray
        The positions at the two ends of each edge.
    np, nedges : int
        The numbers of points and of edges.
    ids : pandas.Index
        The points' ids.
    """

    from_: Ints
    to: Ints
    np: int
    nedges: int
    ids: pd.Index

    def to_frame(self) -> pd.DataFrame:
        """Return one row per edge, with the ids at its two ends."""
        ids = self.ids.to_flat_index()
        return pd.DataFrame({"from": ids[self.from_], "to": ids[self.to]})

    def __str__(self) -> str:
        return f"A graph of {self.nedges} edges on {self.np} points"


def _planar_points(coords: object, least: int, row_names: object = None) -> Points:
    points = as_points(coords, row_names=row_names)
    points.check_longlat(False)
    if len(points) < least:
        raise InputError(f"at least {least} points are needed; got {len(points)}")
    return points


def _delaunay_pairs(xy: Floats, *, diameters: bool = False) -> Ints:
    """Return the Delaunay edges of distinct points as two rows; a line of points gives a chain.

    Where four points lie on one circle the triangulation picks one diagonal; `diameters` adds any
    other that passes through the circle's centre.
    """
    from scipy.spatial import Delaunay, QhullError

    xy = xy - xy.mean(axis=0)
    try:
        mesh = Delaunay(xy)
    except (QhullError, ValueError):
        order = np.argsort(xy[:, np.ptp(xy, axis=0).argmax()], kind="stable")
        return np.array([order[:-1], order[1:]])
    corners = mesh.simplices
    pairs = [np.array([corners.ravel(), np.roll(corners, 1, axis=1).ravel()])]
    pairs.append(mesh.coplanar[:, [0, 2]].T)  # points too close to another for Qhull to place
    if diameters:  # look for a point opposite each corner on its triangle's circumcircle
        a, b = (xy[corners[:, c]] - xy[corners[:, 0]] for c in (1, 2))
        towards = (a**2).sum(axis=1)[:, None] * b - (b**2).sum(axis=1)[:, None] * a
        with np.errstate(all="ignore"):
            radii = towards[:, ::-1] * [1, -1] / (2 * (a[:, :1] * b[:, 1:] - a[:, 1:] * b[:, :1]))
        usable = np.abs(radii).max(axis=1) <= np.ptp(xy)
        ends = corners[usable].ravel()
        opposite = 2 * np.repeat((xy[corners[:, 0]] + radii)[usable], 3, axis=0) - xy[ends]
        gap, found = kd_tree(xy, PLANAR).query(opposite, distance_upper_bound=1e-9 * np.ptp(xy))
        pairs.append(np.array([ends, found])[:, np.isfinite(gap)])
    return np.concatenate(pairs, axis=1)


@documented
def tri2nb(coords: Coordinates, *, row_names: Labels | None = None) -> Neighbours:
    """Link points by Delaunay triangulation (R: ``tri2nb``).

    Where four points lie on one circle, as on a grid, either diagonal is right, and the one
    chosen may differ from R's.

    Examples
    --------
    >>> ar.tri2nb([[0, 0], [2, 1], [2, -1], [4, 0]])[0].tolist()
    [1, 2]
    """
    points = _planar_points(coords, 3, row_names)
    repeated = pd.DataFrame(points.xy).duplicated(keep=False).to_numpy()
    if repeated.any():
        raise InputError(
            f"identical points cannot be triangulated: {name_areas(points.ids, repeated)}"
        )
    origins, targets = _delaunay_pairs(points.xy)
    return make_sym_nb(Neighbours.from_pairs(origins, targets, points.ids))


def _empty_region_graph(coords: object, lune: bool) -> PointGraph:
    """Keep the pairs with no point strictly inside their circle or, with `lune`, their lune."""
    points = _planar_points(coords, 2)
    xy, n = points.xy, len(points)
    distinct, site = np.unique(xy, axis=0, return_inverse=True)
    first, second = _delaunay_pairs(distinct, diameters=not lune)
    edges = Neighbours.from_pairs(first, second, pd.RangeIndex(len(distinct))).to_sparse()
    at_site = sparse.csr_array((np.ones(n), (np.arange(n), site.ravel())))
    linked = edges + edges.T + sparse.identity(len(distinct))
    candidates = Neighbours.from_sparse(sparse.triu(at_site @ linked @ at_site.T, k=1))
    i, j = candidates.origins, candidates.indices

    def length(a: Floats, b: Floats) -> Floats:
        return np.hypot(*(a - b).T)

    tree, slack = kd_tree(xy, PLANAR), 1e-13 * np.abs(xy).max()
    middle = (xy[i] + xy[j]) / 2
    radius = length(middle, xy[i])
    clear = tree.query(middle)[0] >= radius * (1 - 1e-9) - slack
    i, j, middle, radius = i[clear], j[clear], middle[clear], radius[clear]
    # A lune reaches √3 times as far from the middle of its edge as the circle does.
    near = tree.query_ball_point(middle, radius * (1.74 if lune else 1 + 1e-9) + slack)
    edge = np.repeat(np.arange(len(i)), [len(found) for found in near])
    third = np.fromiter(chain.from_iterable(near), np.int64)
    if lune:
        farther = np.maximum(length(xy[i[edge]], xy[third]), length(xy[j[edge]], xy[third]))
        inside = farther < length(xy[i], xy[j])[edge]
    else:
        inside = length(middle[edge], xy[third]) < radius[edge]
    keep = np.ones(len(i), bool)
    keep[edge[inside & (third != i[edge]) & (third != j[edge])]] = False
    return PointGraph(i[keep], j[keep], n, int(keep.sum()), points.ids)


@documented
def gabrielneigh(coords: Coordinates) -> PointGraph:
    """Join points whose diametral circle holds no other point (R: ``gabrielneigh``).

    Gabriel and Sokal (1969). Each edge is listed once; use ``graph2nb(..., sym=True)``.

    Examples
    --------
    >>> ar.gabrielneigh([[0, 0], [4, 0], [2, 1]]).nedges
    2
    """
    return _empty_region_graph(coords, lune=False)


@documented
def relativeneigh(coords: Coordinates) -> PointGraph:
    """Join two points when no third is nearer to both (R: ``relativeneigh``).

    Toussaint (1980). Each edge is listed once; use ``graph2nb(..., sym=True)``.

    Examples
    --------
    >>> ar.relativeneigh([[0, 0], [4, 0], [2, 3]]).nedges
    2
    """
    return _empty_region_graph(coords, lune=True)


@documented
def soi_graph(tri_nb: NeighboursLike, coords: Coordinates, *, quadsegs: int = 10) -> PointGraph:
    """Keep the Delaunay links whose ends' circles of influence meet (R: ``soi.graph``).

    Avis and Horton (1985). A point's circle reaches its nearest neighbour.

    Parameters
    ----------
    tri_nb : Neighbours
        The triangulation, from `tri2nb`.
    quadsegs : int
        As in R, a circle is drawn as a polygon, with this many segments to a quarter.

    Examples
    --------
    >>> xy = [[0, 0], [1, 0], [9, 1], [10, 3]]
    >>> ar.soi_graph(ar.tri2nb(xy), xy).nedges
    4
    """
    import shapely

    nb = as_neighbours(tri_nb, "tri_nb")
    points = points_for(nb, coords)
    points.check_longlat(False)
    quadsegs = checks.integer("quadsegs", quadsegs, low=1, high=1000)
    if len(nb) < 2:
        raise InputError("at least 2 points are needed; got 1")
    xy, i, j = points.xy, nb.origins, nb.indices
    radii = nearest_others(xy, PLANAR, 1)[1][:, 0]
    apart, reach = np.hypot(*(xy[i] - xy[j]).T), radii[i] + radii[j]
    keep = apart <= reach * (1 + 1e-9)
    close_call = np.flatnonzero(keep & (apart > 0.999 * reach * np.cos(np.pi / 4 / quadsegs)))
    circles = (
        shapely.buffer(shapely.points(xy[end]), radii[end], quad_segs=quadsegs)
        for end in (i[close_call], j[close_call])
    )
    keep[close_call] = shapely.intersects(*circles)
    return PointGraph(i[keep], j[keep], len(nb), int(keep.sum()), nb.ids)


@documented
def graph2nb(gob: PointGraph, *, row_names: Labels | None = None, sym: bool = False) -> Neighbours:
    """Turn a graph into a neighbour list (R: ``graph2nb``).

    Parameters
    ----------
    gob : PointGraph
        The graph, as from `gabrielneigh`.

    Examples
    --------
    >>> ar.graph2nb(ar.gabrielneigh([[0, 0], [4, 0], [2, 1]]), sym=True)[2].tolist()
    [0, 1]
    """
    if not isinstance(gob, PointGraph):
        raise InputError(f"gob must be a graph, as gabrielneigh returns; got {type(gob).__name__}")
    ids = renamed(gob.ids, row_names)
    nb = Neighbours.from_pairs(gob.from_, gob.to, ids)
    return make_sym_nb(nb) if checks.flag("sym", sym) else nb
