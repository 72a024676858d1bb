"""The autocovariate of an autologistic model (Augustin, Mugglestone and Buckland 1996)."""

from __future__ import annotations

from typing import Literal, TypeAlias

import pandas as pd

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_vector
from arealstats.core.alignment.foreign import own_index
from arealstats.core.alignment.ids import ids_of, warn_if_shifted
from arealstats.core.errors import InputError, name_areas
from arealstats.core.geometry.coords import as_points
from arealstats.core.geometry.distances import pair_distances
from arealstats.core.types import Coordinates, Style, Values
from arealstats.neighbours.distance import dnearneigh, metric_of
from arealstats.weights.parameters import documented
from arealstats.weights.styles import nb2listw

Weighting: TypeAlias = Literal["one", "inverse", "inverse.squared"]
_POWERS: dict[Weighting, int] = {"one": 0, "inverse": 1, "inverse.squared": 2}


@documented
def autocov_dist(
    z: Values,
    xy: Coordinates,
    *,
    nbs: float = 1,
    type: Weighting = "inverse",
    zero_policy: bool | None = None,
    style: Style = "B",
    longlat: bool | None = None,
) -> pd.Series:
    """Add up the values near each point, weighted by distance (R: ``autocov_dist``).

    Parameters
    ----------
    z : array or Series
        The value at each point.
    xy : array of shape (n, 2), DataFrame or GeoSeries
        The points. Polygons give their planar centroids.
    nbs : float
        The radius: in map units, or in kilometres for longitude and latitude.
    type : {"one", "inverse", "inverse.squared"}
        A neighbour at distance d has the weight 1, 1/d or 1/d².
    longlat : bool, optional
        Read the coordinates as degrees, on the WGS 84 ellipsoid; by default true for a geographic
        CRS.

    Returns
    -------
    Series
        The autocovariate, by id.

    Examples
    --------
    >>> ar.autocov_dist([1, 0, 1], [[0, 0], [1, 0], [2, 0]], nbs=2).tolist()
    [0.5, 2.0, 0.5]
    """
    power = _POWERS[checks.choice("type", type, Weighting)]
    points = as_points(xy, name="xy", longlat=longlat)
    ids = points.ids if own_index(xy) is not None else ids_of("xy", points.xy, z)
    if len(ids) != len(points):
        raise InputError(f"z has length {len(ids)}, but xy has {len(points)} rows")
    values, radius = as_vector("z", z, ids), checks.number("nbs", nbs, above=0)
    nb = dnearneigh(xy, 0, radius, longlat=longlat, use_s2=False, row_names=ids)
    apart = pair_distances(points.xy, nb.origins, nb.indices, metric_of(points, longlat, False))
    if power and not apart.all():
        areas = name_areas(ids, pd.unique(nb.origins[apart == 0]))
        raise InputError(f"{areas} share a location, so 1/d is infinite; use type='one'")
    if not zero_policy:
        nb.refuse_islands(f"no other point is within nbs={radius:g} of {{areas}}")
    glist = nb.per_area(1 / apart**power) if power else None
    warn_if_shifted(z, ids)
    listw = nb2listw(nb, glist=glist, style=style, zero_policy=zero_policy)
    return pd.Series(listw.sparse @ values, ids, name="autocovariate")
