"""Weights from the map: distance decay and shared borders."""

from __future__ import annotations

from typing import Literal, TypeAlias

import numpy as np

from arealstats.core import checks
from arealstats.core.alignment.ids import aligned
from arealstats.core.errors import InputError, name_areas, warn
from arealstats.core.geometry.coords import is_geographic
from arealstats.core.geometry.distances import ELLIPSOID, PLANAR, pair_distances
from arealstats.core.types import Coordinates, Floats, Map, Style
from arealstats.neighbours.contiguity import as_polygons, poly2nb, require_valid
from arealstats.neighbours.distance import metric_of, points_for
from arealstats.neighbours.structure import Neighbours, NeighboursLike, as_neighbours
from arealstats.weights.parameters import documented
from arealstats.weights.structure import Weights
from arealstats.weights.styles import coded, island_policy, styled

Decay: TypeAlias = Literal["idw", "exp", "dpd"]
StyleOrRaw: TypeAlias = Literal["raw", Style]


def _decay(nb: Neighbours, apart: Floats, type: Decay, alpha: float, dmax: float | None) -> Floats:
    """Turn the length of each link into its raw weight, as `nb2listwdist` describes."""
    beyond = apart > (dmax or np.inf)
    with np.errstate(all="ignore"):
        if type == "dpd":
            if not dmax:
                raise InputError("type='dpd' needs a positive dmax")
            raw = np.maximum(np.nan_to_num((1 - (apart / dmax) ** alpha) ** alpha), 0)
            if raw[beyond].any():
                areas = name_areas(nb.ids, np.unique(nb.origins[beyond]))
                warn(
                    f"as in R, an even alpha gives weight to the links longer than dmax of {areas}"
                )
            return raw
        raw = np.where(beyond, 0.0, apart**-alpha if type == "idw" else np.exp(-alpha * apart))
    finite = np.isfinite(raw)
    if len(raw) and not finite.any():
        raise InputError("no weight is finite: every link has length 0")
    return np.where(finite, raw, raw[finite].max(initial=0))


@documented
def nb2listwdist(
    neighbours: NeighboursLike,
    x: Coordinates,
    *,
    type: Decay = "idw",
    style: StyleOrRaw = "raw",
    alpha: float = 1,
    dmax: float | None = None,
    longlat: bool | None = None,
    zero_policy: bool | None = None,
    use_s2: bool = True,
) -> Weights:
    """Weigh links by their length d (R: ``nb2listwdist``).

    Parameters
    ----------
    x : array of shape (n, 2), DataFrame or GeoSeries
        Polygons give their centroids. Distances in longitude and latitude are metres, as in R.
    type : {"idw", "exp", "dpd"}
        d^-alpha, exp(-alpha·d), or (1 - (d/dmax)^alpha)^alpha. A link of length 0 gets the largest
        finite weight.
    style : str
        "raw", or a style of `nb2listw`.
    alpha : float
        The rate of decay.
    dmax : float, optional
        Longer links get weight 0.
    use_s2 : bool
        False takes geodesics on the ellipsoid of a geographic CRS, as R does after
        ``sf_use_s2(FALSE)``.

    Examples
    --------
    >>> ar.nb2listwdist(ar.cell2nb(1, 3), [[0, 0], [2, 0], [6, 0]]).weights[1]
    array([0.5 , 0.25])
    """
    nb = as_neighbours(neighbours, "neighbours")
    checks.choice("type", type, Decay)
    checks.choice("style", style, StyleOrRaw)
    allowed = island_policy(nb, zero_policy)
    points = points_for(nb, x, longlat)
    metric = metric_of(points, longlat, use_s2)
    geod = points.crs.get_geod() if points.crs is not None and is_geographic(points.crs) else None
    if metric == ELLIPSOID and geod is not None:  # without s2, sf takes the geodesic
        ends = (*points.xy[nb.origins].T, *points.xy[nb.indices].T)
        apart = np.asarray(geod.inv(*ends)[2])
    else:
        apart = pair_distances(points.xy, nb.origins, nb.indices, metric)
        if metric != PLANAR:
            apart *= 1000  # from kilometres to metres
    dmax = None if dmax is None else checks.number("dmax", dmax, low=0)
    raw = _decay(nb, apart, type, checks.number("alpha", alpha), dmax)
    if style == "B":
        raw = (raw > 0).astype(float)
    return Weights(nb, coded(nb, raw, style, int((~nb.islands).sum())), style, allowed, raw)


@documented
def border_weights(
    pl: Map,
    neighbours: NeighboursLike | None = None,
    *,
    style: StyleOrRaw = "raw",
    zero_policy: bool | None = None,
) -> Weights:
    """Weigh each link by the share of an area's perimeter that it has in common with the other.

    Cliff and Ord (1981). R has no counterpart.

    Parameters
    ----------
    pl : GeoDataFrame or GeoSeries
        The polygons.
    neighbours : Neighbours, optional
        The links; by default the rook neighbours by the geometric rule.
    style : str
        "raw", or a style of `nb2listw`.

    Examples
    --------
    >>> from shapely import box
    >>> ar.border_weights([box(0, 0, 1, 1), box(1, 0, 4, 1)]).values
    array([0.25 , 0.125])
    """
    import shapely

    checks.choice("style", style, StyleOrRaw)
    if neighbours is None:
        neighbours = poly2nb(pl, queen=False, rule="geometric", snap=0)
    nb = as_neighbours(neighbours, "neighbours")
    shapes, _, crs = as_polygons(aligned("pl", pl, nb.ids), nb.ids)
    require_valid(shapes, nb.ids)
    if is_geographic(crs):
        warn("border lengths are measured in degrees; project the map first")
    borders = shapely.boundary(shapes)
    shared = shapely.length(shapely.intersection(borders[nb.origins], borders[nb.indices]))
    raw = shared / shapely.length(borders)[nb.origins]
    return styled(nb, raw, style, island_policy(nb, zero_policy))
