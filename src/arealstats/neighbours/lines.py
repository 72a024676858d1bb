"""Links as line geometries, and values attached to links."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np
import pandas as pd

from arealstats.core.alignment.arrays import as_floats
from arealstats.core.alignment.ids import aligned
from arealstats.core.errors import InputError, name_areas
from arealstats.core.stand_ins import CRS, GeoDataFrame
from arealstats.core.types import Coordinates, Floats, LinkValues
from arealstats.neighbours.distance import points_for
from arealstats.neighbours.parameters import documented
from arealstats.neighbours.structure import (
    Neighbours,
    NeighboursLike,
    SortedLinkValues,
    as_neighbours,
    ranks_of_links,
    warn_of_order,
)


def link_values(name: str, lists: object, nb: Neighbours) -> Floats:
    """Flatten one sequence of numbers per area into one finite number per link.

    The sequences are in R's order, unless they are the values of weights or of a neighbour list.
    The result is in the order of ``nb.indices``.
    """
    is_sorted = nb.order is None or isinstance(lists, SortedLinkValues)
    lists = aligned(name, lists, nb.ids)
    if (
        not isinstance(lists, Collection)
        or len(lists) != len(nb)
        or isinstance(lists, pd.DataFrame)
    ):
        raise InputError(f"{name} must hold one sequence for each of the {len(nb)} areas")
    rows = [np.atleast_1d(() if row is None else row) for row in lists]
    wrong = np.array([row.size for row in rows]) != nb.counts
    if wrong.any():
        raise InputError(
            f"{name} does not have one value per neighbour in {name_areas(nb.ids, wrong)}"
        )
    values = as_floats(name, np.concatenate(rows, axis=None))
    if not np.isfinite(values).all():
        areas = name_areas(nb.ids, np.unique(nb.origins[~np.isfinite(values)]))
        raise InputError(f"{name} is missing (NaN) or infinite in {areas}")
    if is_sorted:
        return values
    warn_of_order(nb, f"{name} is taken to be")
    return values[ranks_of_links(nb)]


@documented
def nb2lines(
    nb: NeighboursLike,
    wts: LinkValues | None = None,
    coords: Coordinates | None = None,
    *,
    crs: CRS | str | int | None = None,
) -> GeoDataFrame:
    """Return a GeoDataFrame with a line for each link (R: ``nb2lines``).

    Parameters
    ----------
    wts : list of sequences, optional
        A weight for each link; by default 1, or the weights of a `Weights`.
    crs : optional
        The result's CRS, where `coords` has none.

    Returns
    -------
    GeoDataFrame
        Columns ``i``, ``j`` (positions), ``i_ID``, ``j_ID`` and ``wt``.

    Examples
    --------
    >>> ar.nb2lines(ar.cell2nb(1, 2), coords=[[0, 0], [3, 4]]).length.tolist()
    [5.0, 5.0]
    """
    import geopandas
    import shapely

    links = as_neighbours(nb)
    if coords is None:
        raise InputError("coords is needed: nb2lines(nb, coords=...)")
    points = points_for(links, coords)
    i, j = links.origins, links.in_order(links.indices)
    wts = getattr(nb, "weights", None) if wts is None else wts
    weights = np.ones(len(i)) if wts is None else links.in_order(link_values("wts", wts, links))
    ids = links.ids.to_flat_index()
    table = {"i": i, "j": j, "i_ID": ids[i], "j_ID": ids[j], "wt": weights}
    lines = shapely.linestrings(np.stack([points.xy[i], points.xy[j]], axis=1))
    frame = geopandas.GeoDataFrame(table, geometry=lines, crs=points.crs or crs)
    frame.attrs["region_id"] = ids.tolist()  # so that df2sn knows of the islands
    return frame


@documented
def is_symmetric_glist(nb: NeighboursLike, glist: LinkValues) -> bool:
    """Tell whether every link has a reverse of the same weight (R: ``is.symmetric.glist``).

    Parameters
    ----------
    glist : list of sequences
        A weight for each link.

    Returns
    -------
    bool
        True only if the two are exactly equal.

    Examples
    --------
    >>> ar.is_symmetric_glist(ar.cell2nb(1, 3), [[1], [1, 2], [2]])
    True
    """
    links = as_neighbours(nb)
    matrix = links.with_values(link_values("glist", glist, links))
    return bool(links.symmetric and (matrix != matrix.T).nnz == 0)
