"""The tables of polars and pyarrow, and xarray's labelled arrays, as pandas objects.

None of these libraries is imported here: a program that holds one of their objects has already
imported it.
"""

import sys
from collections.abc import Hashable, Mapping
from typing import Protocol, TypeGuard, TypeVar, cast

import numpy as np
import pandas as pd

from arealstats.core.alignment.labels import positions_of_labels
from arealstats.core.types import ForeignTable

T = TypeVar("T")
Frame = TypeVar("Frame", bound=pd.DataFrame | ForeignTable)

_TIME_NAMES = {"time", "date", "period", "day", "week", "month", "quarter", "year"}
_TIME_TYPES = {"datetime64", "datetime", "date", "period"}


class _DataArray(Protocol):
    """An xarray ``DataArray``, as far as it is used here."""

    name: Hashable
    dims: tuple[Hashable, ...]
    coords: Mapping[Hashable, "_DataArray"]
    indexes: Mapping[Hashable, pd.Index]

    def to_numpy(self) -> np.ndarray: ...


class _PolarsFrame(Protocol):
    def hstack(self, columns: object) -> "_PolarsFrame": ...


class _ArrowTable(Protocol):
    def append_column(self, name: str, column: object) -> "_ArrowTable": ...


def _is_instance(value: object, library: str, *classes: str) -> bool:
    module = sys.modules.get(library)
    return any(isinstance(value, getattr(module, name, ())) for name in classes)


def _is_data_array(value: object) -> TypeGuard[_DataArray]:
    return _is_instance(value, "xarray", "DataArray")


def _is_columnar(value: object) -> TypeGuard[ForeignTable]:
    """Tell whether a value is a table or a column of polars or pyarrow."""
    return _is_instance(value, "polars", "DataFrame", "Series") or _is_instance(
        value, "pyarrow", "Table", "RecordBatch", "ChunkedArray", "Array"
    )


def _names_areas(labels: pd.Index, ids: pd.Index | None) -> bool:
    """Tell whether most labels are ids. The others are then left for an error to name."""
    if ids is None or not labels.is_unique:
        return False
    return bool(2 * (positions_of_labels(ids, labels) >= 0).sum() > len(labels))


def _labels_along(array: _DataArray, dimension: Hashable, ids: pd.Index | None) -> pd.Index | None:
    """Return a dimension's index, unless another coordinate along it holds the ids."""
    index = array.indexes.get(dimension)
    if ids is None or ids.equals(pd.RangeIndex(len(ids))):  # any ranking would pass for such ids
        return index
    if index is not None and not index.equals(pd.RangeIndex(len(index))):
        return index
    for name, coordinate in array.coords.items():
        if name != dimension and coordinate.dims == (dimension,):
            labels = pd.Index(coordinate.to_numpy(), name=name)
            if _names_areas(labels, ids):
                return labels
    return index


def _is_time(dimension: Hashable, labels: pd.Index | None) -> bool:
    if labels is not None and labels.inferred_type in _TIME_TYPES:
        return True
    return str(dimension).lower().removesuffix("s") in _TIME_NAMES


def _has_areas_in_columns(
    array: _DataArray, rows: pd.Index | None, columns: pd.Index | None, ids: pd.Index | None
) -> bool:
    """Tell whether the second dimension is the areas. Without evidence, the first is."""
    time_in_rows, time_in_columns = _is_time(array.dims[0], rows), _is_time(array.dims[1], columns)
    if time_in_rows != time_in_columns:
        return time_in_rows
    if ids is None or columns is None or not _names_areas(columns, ids):
        return False
    row_count = len(array.to_numpy())
    if (row_count == len(ids)) != (len(columns) == len(ids)):
        return len(columns) == len(ids)
    return rows is not None and not _names_areas(rows, ids)


def _from_data_array(
    array: _DataArray, ids: pd.Index | None
) -> pd.Series | pd.DataFrame | np.ndarray:
    values = array.to_numpy()
    labels = [_labels_along(array, dimension, ids) for dimension in array.dims]
    if values.ndim == 1 and labels[0] is not None:
        return pd.Series(values, labels[0], name=array.name)
    if values.ndim != 2:
        return values
    rows, columns = labels
    if _has_areas_in_columns(array, rows, columns, ids):
        values, rows, columns = values.T, columns, rows
    return values if rows is None and columns is None else pd.DataFrame(values, rows, columns)


def _with_sorted_categories(column: pd.Series) -> pd.Series:
    """Sort categories that have no order of their own, and come in order of first appearance."""
    if not isinstance(column.dtype, pd.CategoricalDtype) or column.cat.ordered:
        return column
    return column.cat.set_categories(sorted(column.dropna().unique()))


def _from_columns(table: ForeignTable) -> pd.Series | pd.DataFrame:
    converted = table.to_pandas()
    if isinstance(converted.index, pd.RangeIndex):
        # pyarrow remembers a range such as 1..n apart from the rows, even after they are sorted.
        converted = converted.reset_index(drop=True)
    if isinstance(converted, pd.Series):
        return _with_sorted_categories(converted).rename(converted.name or None)
    for name in converted.select_dtypes("category"):
        converted[name] = _with_sorted_categories(converted[name])
    return converted


def as_pandas(value: T, ids: pd.Index | None = None) -> T | pd.Series | pd.DataFrame:
    """Return another library's table as a Series or a frame, and anything else unchanged.

    The tables and columns of polars and pyarrow get the default index, unless pyarrow has stored
    a pandas index as a column. A ``DataArray`` keeps its labels, and becomes a plain array if it
    has none. One of two dimensions gets a row per area: the areas are the dimension that is not
    time, or else the one that is labelled with `ids`.
    """
    if _is_columnar(value):
        return _from_columns(value)
    if _is_data_array(value):
        return _from_data_array(value, ids)
    return value


def own_index(value: object) -> pd.Index | None:
    """Return the index of a Series, a frame or a labelled array; None for what has no index."""
    table = as_pandas(value)
    if not isinstance(table, pd.Series | pd.DataFrame):
        return None
    if _is_columnar(value) and isinstance(table.index, pd.RangeIndex):
        return None
    return table.index


def with_columns(table: Frame, columns: pd.DataFrame) -> Frame:
    """Return a copy of a frame of pandas, polars or pyarrow, with further columns by position."""
    if isinstance(table, pd.DataFrame):
        joined = table.copy()
        for name, column in columns.items():
            joined[name] = column.array
        return joined
    columns = columns.rename(columns=str).reset_index(drop=True)
    columns.attrs = {}  # pyarrow would store them
    if _is_instance(table, "polars", "DataFrame"):
        added = sys.modules["polars"].from_pandas(columns)
        return cast("Frame", cast("_PolarsFrame", table).hstack(added))
    added = sys.modules["pyarrow"].RecordBatch.from_pandas(columns, preserve_index=False)
    extended = cast("_ArrowTable", table)
    for name, column in zip(added.schema.names, added.columns, strict=True):
        extended = extended.append_column(name, column)
    return cast("Frame", extended)
