"""Neighbours of polygons that touch, and of the cells of a grid."""

from __future__ import annotations

import math
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.alignment.ids import index_of, renamed
from arealstats.core.errors import InputError, SizeError, either, name_areas, spelt, warn
from arealstats.core.geometry.coords import check_present, geometry_of, is_geographic, known_crs
from arealstats.core.memory import require_memory
from arealstats.core.stand_ins import CRS
from arealstats.core.types import Array, Bools, Ints, Labels, Map
from arealstats.neighbours.parameters import documented
from arealstats.neighbours.structure import Neighbours
from arealstats.neighbours.vertices import shared_vertices

ContiguityRule: TypeAlias = Literal["vertices", "geometric"]
GridRule: TypeAlias = Literal["rook", "queen", "bishop"]

_POLYGON_TYPES, _COLLECTION = (3, 6), 7  # shapely's ids of the types of geometry
_CHECKED_AREAS = 10_000  # the polygons of a larger map are not checked for validity


def _polygons_within(shapes: Array) -> Array:
    """Replace each collection, such as ``make_valid`` leaves, by its polygons, if it has any."""
    import shapely

    from arealstats.core.geometry.sphere import simple_parts

    shapes, mixed = shapes.copy(), np.flatnonzero(shapely.get_type_id(shapes) == _COLLECTION)
    parts, owners = simple_parts(shapes[mixed])
    polygon = shapely.get_dimensions(parts) == 2
    if polygon.any():
        shapely.multipolygons(parts[polygon], indices=mixed[owners[polygon]], out=shapes)
    return shapes


def as_polygons(pl: object, row_names: object = None) -> tuple[Array, pd.Index, CRS | None]:
    """Return the shapely polygons of a map, their ids and their CRS."""
    import shapely

    geometry = geometry_of(pl)
    if geometry is None:
        raise InputError(
            f"a GeoDataFrame or GeoSeries of polygons is needed; got {type(pl).__name__}"
        )
    if len(geometry) == 0:
        raise InputError("the map is empty")
    ids = renamed(index_of(pl), row_names)
    check_present(geometry, ids)
    shapes = np.asarray(geometry.array)
    if (shapely.get_type_id(shapes) == _COLLECTION).any():
        shapes = _polygons_within(shapes)
    other = ~np.isin(shapely.get_type_id(shapes), _POLYGON_TYPES)
    if other.any():
        raise InputError(
            f"polygons are needed, but the geometry of {name_areas(ids, other)} is a "
            f"{shapes[other][0].geom_type}; for points use knearneigh or dnearneigh"
        )
    return shapes, ids, known_crs(geometry.crs)


def require_valid(shapes: Array, ids: pd.Index) -> None:
    """Refuse invalid polygons, on which overlay operations fail."""
    import shapely

    invalid = ~shapely.is_valid(shapes)
    if invalid.any():
        reason = shapely.is_valid_reason(shapes[invalid][0])
        raise InputError(
            f"the geometry is invalid in {name_areas(ids, invalid)} ({reason}); "
            "repair it with make_valid()"
        )


def default_snap(crs: CRS | None) -> float:
    """Return 10 mm in the units of `crs`, or the square root of machine epsilon without one."""
    if crs is None:
        return 2.0**-26
    return 9e-8 if crs.is_geographic else 0.01 / float(crs.axis_info[0].unit_conversion_factor)


def _refuse_wide_snap(shapes: Array, snap: float) -> None:
    """Refuse a snap that reaches so many areas that the search would not finish."""
    import shapely

    west, south, east, north = shapely.bounds(shapes).T
    reached = []
    for i in range(0, len(shapes), math.ceil(len(shapes) / 20)):  # a sample of 20 areas
        gap = np.maximum.reduce(
            [west - east[i], west[i] - east, south - north[i], south[i] - north]
        )
        reached.append(np.count_nonzero((gap > 0) & (gap <= snap)))
    each = float(np.median(reached))
    if each > 100 and len(shapes) * each**2 > 1e10:
        raise SizeError(
            f"{spelt('snap', snap)} would link each area to about {each:,.0f} others. It is meant "
            "to close slivers, in the map's units; lower it, or link by distance with "
            + either("dnearneigh", "--distance")
        )


def _by_vertices(
    shapes: Array, ids: pd.Index, snap: float, spherical: bool
) -> tuple[Ints, Ints, Bools]:
    """Return both ends of each link, and whether the two areas share more than one vertex."""
    import shapely

    xy = shapely.get_coordinates(shapes)
    starts = np.concatenate([[0], np.cumsum(shapely.get_num_coordinates(shapes), dtype=np.int64)])
    if not np.isfinite(xy).all():
        owners = np.searchsorted(starts, np.flatnonzero(~np.isfinite(xy).all(axis=1)), "right") - 1
        raise InputError(f"a vertex is NaN or infinite in {name_areas(ids, np.unique(owners))}")
    # Validity costs more than the search, and does not change which vertices meet.
    invalid = ~shapely.is_valid(shapes) if len(shapes) <= _CHECKED_AREAS else np.zeros(0, bool)
    if invalid.any():
        warn(
            f"the geometry is invalid in {name_areas(ids, invalid)}; as in R, its vertices are used"
        )
    pairs = shared_vertices(xy, starts, snap)
    apart = pairs[:, 3] == 0  # no vertex of one area is exactly a vertex of the other
    if spherical and apart.any():
        apart[apart] = ~shapely.intersects(shapes[pairs[apart, 0]], shapes[pairs[apart, 1]])
        if apart.any():
            warn(
                "in a geographic CRS, as in R, snap does not close the gaps around "
                f"{name_areas(ids, np.unique(pairs[apart, 0]))}; project the map, or pass "
                f"{either('use_s2=False or ', '')}{spelt('rule', 'geometric')}"
            )
        pairs = pairs[~apart]
    return pairs[:, 0], pairs[:, 1], pairs[:, 2] > 1


def _run_together(first: Array, second: Array, snap: float) -> Bools:
    """Tell which pairs of borders share a stretch once the gaps at its two ends are closed.

    Borders that part at a narrow angle stay within `snap` for a long way, but meet at one end only.
    """
    import shapely

    a, b = shapely.boundary(first), shapely.boundary(second)
    near = shapely.length(shapely.intersection(a, shapely.buffer(second, snap))) > 4 * snap
    a = shapely.snap(a[near], b[near], snap * (1 + 1e-9))
    b = shapely.snap(b[near], a, snap * (1 + 1e-9))
    near[near] = shapely.length(shapely.intersection(a, b)) > 4 * snap
    return near


def _by_geometry(
    shapes: Array, ids: pd.Index, snap: float, edges: bool
) -> tuple[Ints, Ints, Bools]:
    """Return both ends of each link and, with `edges`, whether they share a stretch of border."""
    import shapely

    require_valid(shapes, ids)
    pairs = shapely.STRtree(shapes).query(shapes, predicate="dwithin", distance=snap)
    i, j = pairs[:, pairs[0] < pairs[1]]
    along = np.zeros(len(i), bool)
    if edges:
        along = shapely.length(shapely.intersection(shapes[i], shapes[j])) > 4 * snap
        rest = np.flatnonzero(~along)
        if snap > 0:
            along[rest] = _run_together(shapes[i[rest]], shapes[j[rest]], snap)
    return np.concatenate([i, j]), np.concatenate([j, i]), np.tile(along, 2)


@documented
def poly2nb(
    pl: Map,
    *,
    row_names: Labels | None = None,
    snap: float | None = None,
    queen: bool = True,
    bishop: bool = False,
    rule: ContiguityRule = "vertices",
    use_s2: bool = True,
) -> Neighbours:
    """Link polygons that touch (R: ``poly2nb``).

    Parameters
    ----------
    pl : GeoDataFrame or GeoSeries
        Polygons or multipolygons, with or without holes. Of a collection, the polygons count.
    snap : float, optional
        Points this close count as one. By default 10 mm in the map's units, or 1.5e-8 where
        those are unknown.
    queen : bool
        One shared point makes neighbours. False, the rook rule, asks for two.
    bishop : bool
        Keep only the queen neighbours that are not rook neighbours.
    rule : {"vertices", "geometric"}
        R compares vertices. The geometric rule compares whole shapes, for maps whose vertices do
        not meet, and its rook rule asks for a shared stretch of border.
    use_s2 : bool
        False lets `snap` close gaps in a geographic CRS, as R does after ``sf_use_s2(FALSE)``.

    Examples
    --------
    >>> counties = ar.load_example("sids2")
    >>> int(ar.card(ar.poly2nb(counties)).sum())
    490
    """
    shapes, ids, crs = as_polygons(pl, row_names)
    queen, bishop = checks.flag("queen", queen), checks.flag("bishop", bishop)
    if bishop and not queen:
        raise InputError("bishop=True and queen=False (rook) exclude each other")
    spherical = checks.flag("use_s2", use_s2) and is_geographic(crs)
    if snap is None:
        snap = default_snap(crs)
    else:
        snap = abs(checks.number("snap", snap))
        _refuse_wide_snap(shapes, snap)
    if checks.choice("rule", rule, ContiguityRule) == "vertices":
        origins, targets, is_rook = _by_vertices(shapes, ids, snap, spherical)
    else:
        origins, targets, is_rook = _by_geometry(shapes, ids, snap, bishop or not queen)
    if bishop or not queen:
        keep = ~is_rook if bishop else is_rook
        origins, targets = origins[keep], targets[keep]
    nb = Neighbours.from_pairs(origins, targets, ids)
    if nb.islands.any() and not bishop:
        warn(
            f"there are no neighbours for {name_areas(ids, nb.islands)}; see {spelt('snap')} and "
            f"{spelt('link_islands')}"
        )
    return nb


@documented
def cell2nb(
    nrow: int,
    ncol: int,
    *,
    type: GridRule = "rook",
    torus: bool = False,
    legacy: bool = False,
) -> Neighbours:
    """Link the cells of a grid (R: ``cell2nb``).

    Parameters
    ----------
    nrow, ncol : int
        The numbers of rows and of columns.
    type : {"rook", "queen", "bishop"}
        Link cells that share an edge, an edge or a corner, or only a corner.
    torus : bool
        Join opposite edges.
    legacy : bool
        Number the cells down the columns, with ids "row:column", instead of along the rows, with
        ids "column:row".

    Examples
    --------
    >>> ar.cell2nb(2, 3)[1].tolist()
    [0, 2, 4]
    """
    nrow, ncol = checks.integer("nrow", nrow, low=1), checks.integer("ncol", ncol, low=1)
    require_memory(400.0 * nrow * ncol, f"a grid of {nrow * ncol:,} cells", "use fewer cells")
    checks.choice("type", type, GridRule)
    # The cells are numbered in `slow` runs of `fast` cells each.
    fast, slow = (nrow, ncol) if checks.flag("legacy", legacy) else (ncol, nrow)
    steps = [(0, 1), (1, 0), (0, -1), (-1, 0)] if type != "bishop" else []
    steps += [(1, 1), (1, -1), (-1, 1), (-1, -1)] if type != "rook" else []
    major, minor = np.divmod(np.arange(nrow * ncol), fast)
    a, b = major[:, None] + np.array(steps)[:, 0], minor[:, None] + np.array(steps)[:, 1]
    if checks.flag("torus", torus):
        a, b = a % slow, b % fast
    cells = np.broadcast_to(np.arange(nrow * ncol)[:, None], a.shape)
    inside = (a >= 0) & (a < slow) & (b >= 0) & (b < fast) & (a * fast + b != cells)
    ids = pd.Index(
        [f"{i + 1}:{j + 1}" for i, j in zip(minor.tolist(), major.tolist(), strict=True)]
    )
    return Neighbours.from_pairs(cells[inside], (a * fast + b)[inside], ids)
