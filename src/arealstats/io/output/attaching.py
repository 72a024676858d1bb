"""Putting a result's columns on the user's frame."""

from __future__ import annotations

from typing import TypeVar

import numpy as np
import pandas as pd

from arealstats.core.alignment.foreign import as_pandas, with_columns
from arealstats.core.alignment.ids import aligned, from_frame, is_from_frame, make_ids
from arealstats.core.errors import InputError, warn
from arealstats.core.results import Result, origin_of, whole_map_of
from arealstats.core.types import ForeignTable
from arealstats.io.output.column_names import numbered_if_taken
from arealstats.io.parameters import documented
from arealstats.neighbours.operations import Components
from arealstats.regression.model import SpatialModel
from arealstats.scan.result import ScanResult
from arealstats.zoning.pruning import Zoning

Frame = TypeVar("Frame", bound=pd.DataFrame | ForeignTable)


def fit_by_area(model: SpatialModel) -> pd.DataFrame:
    """Return each area's fitted value and residual, which are missing if it was left out."""
    areas = model.specification.areas
    columns = {"fitted": model.fitted, "residual": model.residuals}
    return pd.DataFrame({name: v.reindex(areas).to_numpy() for name, v in columns.items()}, areas)


def refuse_impacts(result: object, remedy: str) -> None:
    """Refuse a table of impacts where a row for each area is needed."""
    if origin_of(result) == "impacts":
        raise InputError(f"impacts have a row for each term, and not for each area; {remedy}")


def _per_area(result: object) -> pd.DataFrame:
    refuse_impacts(result, "attach the fit itself for its residuals")
    if isinstance(result, SpatialModel):
        return fit_by_area(result)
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


def _has_ids_from_frame(result: object) -> bool:
    """Tell whether a result's ids are those of a frame's own labelled index."""
    if isinstance(result, ScanResult):
        result = result.labels
    elif isinstance(result, Zoning):
        result = result.groups
    elif isinstance(result, Components):
        result = result.comp_id
    origin = origin_of(result)
    return is_from_frame(getattr(result, "index", None) if origin is None else origin.areas)


@documented
def attach(
    frame: Frame,
    result: pd.DataFrame | pd.Series | Result | np.ndarray | ForeignTable,
    *,
    prefix: str = "",
) -> Frame:
    """Return a copy of a frame with a result's columns, each value on the row of its area.

    Rows are matched to the result's ids by the rule that matches data to weights, which pandas'
    own assignment does not follow. Areas that a test left out get missing values.

    Parameters
    ----------
    frame : DataFrame or GeoDataFrame
        A row per area. It may also be a polars frame or a pyarrow table.
    result : DataFrame, Series, ScanResult, SpatialModel, Zoning, Components or array
        A scan gives each area's ``cluster``, a model its ``fitted`` and ``residual``, a zoning its
        ``group``, and an array or a Series without a name a column ``value``.
    prefix : str
        Put before each new column's name. A name that is taken gets a number, with a warning.

    Returns
    -------
    DataFrame or GeoDataFrame
        With the type, index, order and columns of `frame`, and then the new columns.

    Examples
    --------
    >>> frame = pd.DataFrame({"x": [1, 2, 5]})
    >>> lag = ar.lag_listw(ar.nb2listw(ar.cell2nb(1, 3)), frame.x)
    >>> ar.attach(frame, lag, prefix="lag_").lag_x.tolist()
    [2.0, 3.0, 2.0]
    """
    given = as_pandas(frame)
    if not isinstance(given, pd.DataFrame):
        raise InputError(f"frame must be a DataFrame; got {type(frame).__name__}")
    result = as_pandas(result, given.index)
    if isinstance(result, np.ndarray) and result.shape == (len(given),):
        result = pd.Series(result, given.index)
    table = _per_area(result)
    ids = table.index if table.index.equals(given.index) else make_ids(len(table), table.index)
    ids = from_frame(ids) if _has_ids_from_frame(result) else ids
    rows = aligned("the frame", pd.Series(np.arange(len(given)), given.index), ids).to_numpy()
    if len(rows) != len(ids):
        raise InputError(f"the frame has {len(given)} rows, but the result has {len(ids)} areas")
    names = list(given.columns)
    for name in table.columns:
        name = f"{prefix}{name}" if prefix else name
        if name in names:
            taken, name = name, numbered_if_taken(str(name), [*names, str(name)], ignore_case=False)
            warn(
                f"the frame already has a column {taken!r}, so the new one is {name!r}; see prefix"
            )
        names.append(name)
    added = table.iloc[np.argsort(rows)].set_axis(names[given.shape[1] :], axis="columns")
    return with_columns(frame, added)
