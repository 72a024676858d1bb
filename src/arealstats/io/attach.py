"""Putting a result's columns on the user's frame."""

from __future__ import annotations

from itertools import count
from typing import TypeVar

import numpy as np
import pandas as pd

from arealstats.core.errors import InputError, warn
from arealstats.core.ids import aligned, make_ids
from arealstats.core.results import Result, whole_map_of
from arealstats.io.parameters import documented
from arealstats.neighbours.operations import Components
from arealstats.scan.result import ScanResult
from arealstats.zoning.pruning import Zoning

Frame = TypeVar("Frame", bound=pd.DataFrame)


def _per_area(result: object) -> pd.DataFrame:
    if isinstance(result, ScanResult):
        return pd.concat([result.labels, result.delta], axis=1)
    if isinstance(result, Zoning | Components):
        return result.to_frame()
    if isinstance(result, pd.Series | pd.DataFrame):
        areas = whole_map_of(result)
        result = result if areas is result.index else result.reindex(areas)
        if isinstance(result, pd.Series):
            return result.to_frame("value" if result.name is None else result.name)
        return pd.DataFrame(result)
    raise InputError(f"a {type(result).__name__} has no row per area, so it cannot be attached")


@documented
def attach(
    frame: Frame, result: pd.DataFrame | pd.Series | Result | np.ndarray, *, prefix: str = ""
) -> Frame:
    """Return a copy of a frame with a result's columns, each value on the row of its area.

    Rows are matched to the result's ids by the rule that matches data to weights, which pandas'
    own assignment does not follow. Areas that a test left out get missing values.

    Parameters
    ----------
    frame : DataFrame or GeoDataFrame
        A row per area.
    result : DataFrame, Series, ScanResult, Zoning, Components or array
        A scan gives each area's ``cluster``, a zoning its ``group``, and an array or a Series
        without a name a column ``value``.
    prefix : str
        Put before each new column's name. A name that is taken gets a number, with a warning.

    Returns
    -------
    DataFrame or GeoDataFrame
        With the index, order and columns of `frame`, and then the new columns.

    Examples
    --------
    >>> frame = pd.DataFrame({"x": [1, 2, 5]})
    >>> lag = ar.lag_listw(ar.nb2listw(ar.cell2nb(1, 3)), frame.x)
    >>> ar.attach(frame, lag, prefix="lag_").lag_x.tolist()
    [2.0, 3.0, 2.0]
    """
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"frame must be a DataFrame; got {type(frame).__name__}")
    if isinstance(result, np.ndarray) and result.shape == (len(frame),):
        result = pd.Series(result, frame.index)
    table = _per_area(result)
    ids = table.index if table.index.equals(frame.index) else make_ids(len(table), table.index)
    rows = aligned("the frame", pd.Series(np.arange(len(frame)), frame.index), ids).to_numpy()
    if len(rows) != len(ids):
        raise InputError(f"the frame has {len(frame)} rows, but the result has {len(ids)} areas")
    joined = frame.copy()
    for name, column in table.iloc[np.argsort(rows)].items():
        name = f"{prefix}{name}" if prefix else name
        if name in joined:
            taken, name = name, next(n for k in count(2) if (n := f"{name}_{k}") not in joined)
            warn(
                f"the frame already has a column {taken!r}, so the new one is {name!r}; see prefix"
            )
        joined[name] = column.array
    return joined
