"""Neighbours of polygons that touch, and of the cells of a grid."""

from typing import Any

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.coords import check_present, geometry_of
from arealstats.core.errors import InputError, name_areas, warn
from arealstats.core.ids import index_of, renamed
from arealstats.core.memory import require_memory
from arealstats.core.types import Array, Bools, Ints
from arealstats.neighbours.structure import Neighbours
from arealstats.neighbours.vertices import shared_vertices

_POLYGON_TYPES = (3, 6)
_CHECKED_AREAS = 10_000


def as_polygons(pl: Any, row_names: Any = None) -> tuple[Array, pd.Index, Any]:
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
    other = ~np.isin(shapely.get_type_id(shapes), _POLYGON_TYPES)
    if other.any():
        raise InputError(
            f"polygons are needed, but the geometry of {name_areas(ids, other)} is a "
            f"{shapes[other][0].geom_type}; for points use knearneigh or dnearneigh"
        )
    return shapes, ids, geometry.crs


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


def default_snap(crs: Any) -> float:
    """Return 10 mm in the units of `crs`, or the square root of machine epsilon without one."""
    if crs is None or not crs.axis_info:
        return 2.0**-26
    return 9e-8 if crs.is_geographic else 0.01 / float(crs.axis_info[0].unit_conversion_factor)


def _by_vertices(shapes: Array, ids: pd.Index, snap: float, crs: Any) -> tuple[Ints, Ints, Bools]:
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
    if crs is not None and crs.is_geographic and not pairs[:, 3].all():
        apart = pairs[:, 3] == 0
        apart[apart] = ~shapely.intersects(shapes[pairs[apart, 0]], shapes[pairs[apart, 1]])
        if apart.any():
            warn(
                "in a geographic CRS, as in R, snap does not close the gaps around "
                f"{name_areas(ids, np.unique(pairs[apart, 0]))}; project the map or pass "
                "rule='geometric'"
            )
        pairs = pairs[~apart]
    return pairs[:, 0], pairs[:, 1], pairs[:, 2] > 1


def _by_geometry(
    shapes: Array, ids: pd.Index, snap: float, edges: bool
) -> tuple[Ints, Ints, Bools]:
    import shapely

    require_valid(shapes, ids)
    pairs = shapely.STRtree(shapes).query(shapes, predicate="dwithin", distance=snap)
    i, j = pairs[:, pairs[0] < pairs[1]]
    along = np.zeros(len(i), bool)
    if edges:
        along = shapely.length(shapely.intersection(shapes[i], shapes[j])) > 4 * snap
        rest = np.flatnonzero(~along)
        if snap > 0:  # near a mere corner, only a few snaps' length of border is within reach
            reach = shapely.buffer(shapes[j[rest]], snap)
            border = shapely.intersection(shapely.boundary(shapes[i[rest]]), reach)
            along[rest] = shapely.length(border) > 100 * snap
            along[rest] |= shapely.length(border) > np.maximum(
                4 * snap, 0.01 * shapely.length(shapes[i[rest]])
            )
    return np.concatenate([i, j]), np.concatenate([j, i]), np.tile(along, 2)


def poly2nb(
    pl: Any,
    *,
    row_names: Any = None,
    snap: float | None = None,
    queen: bool = True,
    bishop: bool = False,
    rule: str = "vertices",
) -> Neighbours:
    """Link polygons that touch (R: ``poly2nb``).

    Parameters
    ----------
    pl : GeoDataFrame or GeoSeries
        Polygons or multipolygons, with or without holes.
    row_names : sequence, optional
        Ids; by default the index.
    snap : float, optional
        Points this close count as one. By default 10 mm in the map's units, or 1.5e-8 without a
        CRS.
    queen : bool
        One shared point makes neighbours. False, the rook rule, asks for two.
    bishop : bool
        Keep only the queen neighbours that are not rook neighbours.
    rule : {"vertices", "geometric"}
        R compares vertices. The geometric rule compares whole shapes, for maps whose vertices do
        not meet, and its rook rule asks for a shared stretch of border.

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
    snap = default_snap(crs) if snap is None else abs(checks.number("snap", snap))
    if checks.choice("rule", rule, ("vertices", "geometric")) == "vertices":
        origins, targets, along = _by_vertices(shapes, ids, snap, crs)
    else:
        origins, targets, along = _by_geometry(shapes, ids, snap, bishop or not queen)
    keep = ~along if bishop else slice(None) if queen else along
    nb = Neighbours.from_pairs(origins[keep], targets[keep], ids)
    if nb.islands.any() and not bishop:
        warn(
            f"there are no neighbours for {name_areas(ids, nb.islands)}; see snap and link_islands"
        )
    return nb


def cell2nb(
    nrow: int, ncol: int, *, type: str = "rook", torus: bool = False, legacy: bool = False
) -> Neighbours:
    """Link the cells of a grid (R: ``cell2nb``).

    Parameters
    ----------
    nrow, ncol : int
    type : {"rook", "queen", "bishop"}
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
    checks.choice("type", type, ("rook", "queen", "bishop"))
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
