"""Distances and nearest areas, as smerc's scans measure them."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy import sparse

from arealstats.core import checks
from arealstats.core.alignment.ids import is_default
from arealstats.core.errors import InputError
from arealstats.core.memory import require_links, require_memory
from arealstats.core.types import Coordinates, Floats, Ints, Matrix
from arealstats.scan.inputs.areas import metric_for, read_points
from arealstats.scan.parameters import documented
from arealstats.scan.zones.nearest import circles, distances_from
from arealstats.scan.zones.ordering import View
from arealstats.weights.conversions import read_square


@documented
def gedist(
    x: Coordinates, y: Coordinates | None = None, *, longlat: bool = False
) -> Floats | pd.DataFrame:
    """Measure the distance from each point of `x` to each of `y` (R: ``gedist``).

    Without `longlat` it is R's ``eucdist``, and with it ``gcdist``.

    Parameters
    ----------
    x : array of shape (n, 2), DataFrame or GeoSeries
        The points, x then y. Polygons give their planar centroids.
    y : array of shape (m, 2), DataFrame or GeoSeries, optional
        Other points; by default the same.

    Returns
    -------
    ndarray or DataFrame
        A row for each point of `x`; a DataFrame if either has ids.

    Examples
    --------
    >>> ar.gedist([[0, 0], [3, 4]]).tolist()
    [[0.0, 5.0], [5.0, 0.0]]
    """
    rows = read_points(x, longlat)
    columns = rows if y is None else read_points(y, longlat)
    if rows.crs is not None and columns.crs is not None and rows.crs != columns.crs:
        raise InputError(f"x is in {rows.crs.name}, but y is in {columns.crs.name}; use to_crs")
    size, view = f"{len(rows):,} by {len(columns):,} distances", View(metric_for(rows, longlat))
    require_memory(16.0 * len(rows) * len(columns), size, "use knn, which needs no matrix")
    apart = np.array([distances_from(view, point, columns.xy) for point in rows.xy])
    plain = is_default(rows.ids) and is_default(columns.ids)
    return apart if plain else pd.DataFrame(apart, rows.ids, columns.ids)


@documented
def knn(
    coords: Coordinates, *, longlat: bool = False, k: int = 1, d: Matrix | None = None
) -> list[Ints]:
    """List each area's `k` nearest, itself among them (R: smerc's ``knn``).

    For neighbours without the area itself, see `knearneigh`.

    Parameters
    ----------
    k : int
        The number of areas in each list.
    d : array or DataFrame, optional
        The distance between each pair of areas, in place of that between their coordinates.

    Returns
    -------
    list of ndarray
        Positions, nearest first; of equal distances, the lower first.

    Examples
    --------
    >>> ar.knn([[0, 0], [1, 0], [3, 0]], k=2)
    [array([0, 1]), array([1, 0]), array([2, 1])]
    """
    points = read_points(coords, longlat)
    k = checks.integer("k", k, low=1, high=len(points))
    require_links(k * len(points) / 8, "lower k")
    if d is None:
        lists = circles(points.xy, np.ones(len(points)), k, metric_for(points, longlat)).lists()
        return [row.astype(np.int64) for row in lists]
    if sparse.issparse(d):
        raise InputError("d must be dense, since a cell that is left out would be a distance of 0")
    return [np.argsort(row, kind="stable")[:k] for row in read_square("d", d, points.ids)]
