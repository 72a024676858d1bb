"""Hot spots at one scale of distance: the local GS of Westerholt, Resch and Zipf (2015)."""

from __future__ import annotations

from collections.abc import Hashable
from typing import cast

import numpy as np
import pandas as pd

from arealstats.autocorr.inputs import read_sample, refuse_self
from arealstats.autocorr.local_tests.quadrants import difference, standard_columns
from arealstats.autocorr.parameters import documented
from arealstats.core import checks
from arealstats.core.alignment.arrays import shape_of
from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.alignment.ids import aligned
from arealstats.core.errors import InputError, listing
from arealstats.core.geometry.coords import geometry_of
from arealstats.core.results import ResultFrame
from arealstats.core.types import Coordinates, Values
from arealstats.neighbours.centres import centroids
from arealstats.neighbours.distance import dnearneigh, points_for
from arealstats.weights.structure import WeightsLike


def variable_of(x: object, attr: Hashable | Values) -> Values:
    """Return the column of `x` that `attr` names, or `attr` itself if it holds values."""
    if shape_of(attr):
        return cast(Values, attr)
    x = as_pandas(x)
    if not isinstance(x, pd.DataFrame) or attr not in x:
        columns = f" ({listing(x.columns)})" if isinstance(x, pd.DataFrame) else ""
        raise InputError(
            f"attr must hold a value per area, or name a column of x{columns}; got {attr!r}"
        )
    return x[attr]


@documented
def local_gs(
    x: Coordinates,
    listw: WeightsLike,
    dmin: float,
    dmax: float,
    attr: Hashable | Values,
    *,
    longlat: bool | None = None,
) -> ResultFrame:
    """Find hot and cold spots among the pairs that are a given distance apart (R: ``localGS``).

    Each area's sum is over the pairs of its neighbours that lie within the band of distance from it
    and from each other, so that patterns at other scales do not mask those at this one.

    Parameters
    ----------
    x : GeoDataFrame, GeoSeries or array of shape (n, 2)
        The map or the points. Polygons stand at their `centroids`.
    dmin, dmax : float
        The band, ends included: in map units, or in kilometres for longitude and latitude.
    attr : str, array or Series
        The name of a column of `x`, or the value in each area.
    longlat : bool, optional
        Read the coordinates as degrees; by default true for a geographic CRS.

    Returns
    -------
    DataFrame
        By id: ``statistic`` (the weighted sum over the pairs), ``expectation``, ``variance``, ``z``
        (R's result), a two-sided ``pvalue``, and ``quadrant``, "High" or "Low" by the sign of z.
        An area without such a pair has no z.

    Examples
    --------
    >>> xy = [[0, 0], [1, 0], [0, 1], [1, 1], [2, 0], [2, 1]]
    >>> lw = ar.nb2listw(ar.dnearneigh(xy, 0, 1.5), style="B")
    >>> ar.local_gs(xy, lw, 0, 1.5, [9, 7, 8, 3, 1, 2]).z.round(2).tolist()
    [0.85, -1.01, 1.13, 1.01, -0.85, -1.13]
    """
    sample = read_sample(listw, True, attr=variable_of(x, attr))
    weights, values = sample.weights, sample.x
    refuse_self(weights)
    dmin = checks.number("dmin", dmin)
    dmax = checks.number("dmax", dmax, above=dmin)
    places = aligned("x", x, weights.ids)
    if geometry_of(places) is not None:
        places = centroids(places)
    points = points_for(weights.neighbours, places, longlat, spatial=True, name="x")
    band = dnearneigh(places, dmin, dmax, longlat=longlat, row_names=points.ids)
    sums = values[band.origins] + values[band.indices]
    pairs = len(sums) / 2
    if pairs < 2:
        raise InputError(
            f"fewer than two pairs of areas are {dmin:g} to {dmax:g} apart; widen the band"
        )
    inside = band.to_sparse().astype(float)
    near = weights.sparse.multiply(inside).tocsr()
    triangles = (near @ inside).multiply(near).tocsr()  # each pair, once from each of its ends
    size, statistic = np.ravel(triangles.sum(axis=1)) / 2, triangles @ values
    # The sum of `size` of the pairs' values, drawn without replacement.
    mean, variance = size * sums.mean(), sums.var() * size * difference(pairs, size) / (pairs - 1)
    columns = standard_columns(weights, statistic, mean, variance, "two.sided")
    quadrant = np.where(
        np.isnan(columns["z"]), np.array(None), np.where(columns["z"] > 0, "High", "Low")
    )
    return sample.frame("local_gs", {**columns, "quadrant": quadrant}, {})
