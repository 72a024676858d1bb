"""Weights in the forms that other programs take: BUGS's vectors, and lines for a GIS."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np
import pandas as pd

from arealstats.core.alignment.arrays import as_floats
from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.alignment.ids import make_ids
from arealstats.core.errors import InputError, listing, warn
from arealstats.core.stand_ins import CRS, GeoDataFrame
from arealstats.core.types import Array, Coordinates, ForeignTable
from arealstats.neighbours.lines import nb2lines
from arealstats.neighbours.structure import NeighboursLike, as_neighbours
from arealstats.weights.operations import as_weights
from arealstats.weights.parameters import documented
from arealstats.weights.structure import WeightsLike


@documented
def nb2wb(nb: NeighboursLike) -> dict[str, Array]:
    """Give neighbours as the data of a CAR model in BUGS or NIMBLE (R: ``nb2WB``).

    Returns
    -------
    dict
        ``adj``, each area's neighbours in turn, numbered from 1 as BUGS needs; ``weights``, all 1;
        and ``num``, how many neighbours each area has.

    Examples
    --------
    >>> ar.nb2wb(ar.cell2nb(1, 3))["adj"].tolist()
    [2, 1, 3, 2]
    """
    links = as_neighbours(nb)
    return {
        "adj": links.in_order(links.indices) + 1,
        "weights": np.ones(len(links.indices)),
        "num": links.counts.copy(),
    }


@documented
def listw2wb(listw: WeightsLike) -> dict[str, Array]:
    """Give weights as the data of a CAR model in BUGS or NIMBLE (R: ``listw2WB``).

    Returns
    -------
    dict
        As from `nb2wb`, with these ``weights``.

    Examples
    --------
    >>> ar.listw2wb(ar.nb2listw(ar.cell2nb(1, 3)))["weights"].tolist()
    [1.0, 0.5, 0.5, 1.0]
    """
    weights = as_weights(listw)
    return nb2wb(weights) | {"weights": weights.neighbours.in_order(weights.values).copy()}


@documented
def listw2lines(
    listw: WeightsLike, coords: Coordinates, *, crs: CRS | str | int | None = None
) -> GeoDataFrame:
    """Return a GeoDataFrame with a line and a weight for each link (R: ``listw2lines``).

    Parameters
    ----------
    crs : optional
        The result's CRS, where `coords` has none.

    Returns
    -------
    GeoDataFrame
        As from `nb2lines`. After editing it, `df2sn` gives the links back.

    Examples
    --------
    >>> ar.listw2lines(ar.nb2listw(ar.cell2nb(1, 3)), [[0, 0], [1, 0], [2, 0]]).wt.tolist()
    [1.0, 0.5, 0.5, 1.0]
    """
    return nb2lines(as_weights(listw), coords=coords, crs=crs)


@documented
def df2sn(
    df: pd.DataFrame | ForeignTable,
    *,
    i: Hashable = "i",
    i_id: Hashable = "i_ID",
    j: Hashable = "j",
    wt: Hashable = "wt",
) -> pd.DataFrame:
    """Turn the table of `nb2lines` or `listw2lines` back into links (R: ``df2sn``).

    The areas may be numbered from 0, or from 1 as in a file that R wrote. An area that is on no
    line is known only to a table that has not been through a file; otherwise a warning tells of any
    gap that it leaves in the numbers.

    Parameters
    ----------
    df : DataFrame
        A row for each link.
    i, j : str
        The columns with the numbers of the areas at the start and the end.
    i_id : str
        The column with the id of the area at the start.
    wt : str
        The column of weights.

    Returns
    -------
    DataFrame
        As from `listw2sn`, for `sn2listw`.

    Examples
    --------
    >>> lines = ar.nb2lines(ar.cell2nb(1, 3), coords=[[0, 0], [1, 0], [2, 0]])
    >>> ar.sn2listw(ar.df2sn(lines), style="W").weights[1]
    array([0.5, 0.5])
    """
    links: pd.DataFrame = as_pandas(df)
    for name, column in {"i": i, "i_id": i_id, "j": j, "wt": wt}.items():
        if not isinstance(links, pd.DataFrame) or column not in links:
            columns = listing(getattr(links, "columns", ["it is no DataFrame"]))
            raise InputError(f"{name} must name a column of df ({columns}); got {column!r}")
    ends = as_floats("i and j", links[[i, j]])
    if not len(links) or not np.isfinite(ends).all():
        raise InputError("df must have rows, and none that is missing (NaN) in i or j")
    named = pd.Series(links[i_id].to_numpy(), ends[:, 0])
    if "j_ID" in links and j == "j":
        named = pd.concat([named, pd.Series(links["j_ID"].to_numpy(), ends[:, 1])])
    ids, numbers = links.attrs.get("region_id", []), np.unique(ends)
    if all(0 <= k < len(ids) and ids[int(k)] == area for k, area in named.items()):
        numbers = np.arange(len(ids), dtype=float)
    else:
        known = named.groupby(level=0)
        unclear = known.nunique().reindex(numbers) != 1
        if unclear.any():
            raise InputError(
                f"df does not give one id to the areas numbered "
                f"{listing(numbers[unclear].astype(int))}"
            )
        ids = make_ids(len(numbers), known.first()).tolist()
        gaps = numbers[-1] - min(numbers[0], 1) + 1 - len(numbers)
        if gaps:
            warn(f"the numbers in df skip {gaps:g} areas, which are on no line and are left out")
    places = np.searchsorted(numbers, ends)
    table = pd.DataFrame(
        {"from": places[:, 0], "to": places[:, 1], "weights": as_floats("wt", links[wt])}
    )
    table.attrs.update(n=len(ids), region_id=list(ids))
    return table
