"""R's data frames and matrices. Their rows are numbered afresh, unless they have names."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TypeAlias

import numpy as np
import pandas as pd
from scipy import spatial

from arealstats.core.errors import InputError
from arealstats.core.types import Array, Ints
from arealstats.migrate.like_r.summaries import as_factor, sort_values, sorting
from arealstats.migrate.like_r.text import make_names
from arealstats.migrate.like_r.vectors import (
    Scalar,
    Vector,
    as_character,
    as_numeric,
    c,
    is_matrix,
    is_scalar,
    kind_of,
    positions,
    recycled,
    replace,
    simplify,
    taken,
    vector,
)

Table: TypeAlias = pd.DataFrame | Array
Formula: TypeAlias = Callable[[pd.DataFrame], Vector]


def geometry_name(table: pd.DataFrame) -> str | None:
    """Return the name of a map's column of shapes, and None for a plain table."""
    return table.active_geometry_name if hasattr(type(table), "active_geometry_name") else None


def as_map_like(table: pd.DataFrame, model: pd.DataFrame) -> pd.DataFrame:
    """Make a map of a table, with its shapes last, if the `model` that it came from is a map."""
    if (name := geometry_name(model)) is None:
        return table
    return type(model)(table[[*table.columns.drop(name), name]], geometry=name)


def rows_at(table: pd.DataFrame, places: Ints) -> pd.DataFrame:
    """Take rows by positions from 0. A position outside the table gives a row of missing values."""
    if ((places >= 0) & (places < len(table))).all():
        found = table.iloc[places]
        has_names = found.index.inferred_type == "string" and found.index.is_unique
        return found if has_names else found.reset_index(drop=True)
    flags = {name: "boolean" for name, kind in table.dtypes.items() if kind == np.dtype(bool)}
    return table.astype(flags).reset_index(drop=True).reindex(places).reset_index(drop=True)


def _row_called(name: object, known: list[str]) -> int:
    """Find a row by its name or, as R does, by a start that only one name has."""
    if name in known:
        return known.index(str(name))
    begun = [k for k, other in enumerate(known) if isinstance(name, str) and other.startswith(name)]
    return begun[0] if len(begun) == 1 else -1


def rows(table: pd.DataFrame, index: Vector) -> pd.DataFrame:
    """R's ``table[index, ]``. A test that is missing gives a row of missing values."""
    if kind_of(index) == "character":
        known = row_names(table).tolist()
        return rows_at(table, np.array([_row_called(name, known) for name in vector(index)]))
    return rows_at(table, positions(index, table.index))


def slice_rows(table: pd.DataFrame, index: Vector) -> pd.DataFrame:
    """dplyr's ``slice``, which passes over positions that the table does not have."""
    places = positions(index, table.index)
    return rows_at(table, places[(places >= 0) & (places < len(table))])


def _column_places(table: pd.DataFrame, index: Vector) -> Ints:
    places = positions(index, table.columns)
    if ((places < 0) | (places >= table.shape[1])).any():
        raise InputError(f"the table lacks some of the columns {vector(index).tolist()}")
    return places


def columns(table: pd.DataFrame, index: Vector) -> pd.DataFrame:
    """R's ``table[index]``. A map keeps its shapes."""
    chosen = list(table.columns[_column_places(table, index)])
    shapes = geometry_name(table)
    return table[chosen if shapes is None or shapes in chosen else [*chosen, shapes]]


def part(matrix: Array, i: Vector = None, j: Vector = None) -> Array | Scalar:
    """R's ``matrix[i, j]``. None takes all, and a single position drops its dimension."""
    places = [
        np.arange(size) if index is None else positions(index, pd.RangeIndex(size))
        for index, size in zip((i, j), matrix.shape, strict=True)
    ]
    if any((axis < 0).any() for axis in places):
        raise InputError("a position in the matrix is missing")
    found = matrix[np.ix_(*places)]
    single = tuple(k for k, index in enumerate((i, j)) if is_scalar(index) and len(places[k]) == 1)
    return found.squeeze(single)[()]


def replace_part(table: Table, i: Vector, j: Vector, value: Vector) -> Table:
    """Return the table or matrix that ``table[i, j] <- value`` leaves. None stands for all."""
    frame = pd.DataFrame(table) if isinstance(table, np.ndarray) else table.copy()
    if isinstance(j, str) and j not in frame:
        frame[j] = np.nan
    chosen = np.arange(len(frame)) if i is None else positions(i, frame.index)
    if (chosen >= len(frame)).any():
        raise InputError(f"the table has only {len(frame)} rows")
    names = frame.columns if j is None else frame.columns[_column_places(frame, j)]
    if isinstance(value, pd.DataFrame):
        parts = [column for _, column in value.items()]
    elif is_scalar(value):
        parts = [value] * len(names)
    else:
        values, size = recycled(value, len(chosen) * len(names)), len(chosen)
        parts = [values.iloc[k * size : (k + 1) * size] for k in range(len(names))]
    for name, new in zip(names, parts, strict=True):
        frame[name] = replace(frame[name], np.where(chosen < 0, np.nan, chosen + 1), new).array
    return frame.to_numpy() if isinstance(table, np.ndarray) else frame


def replace_missing(table: Table, value: Scalar) -> Table:
    """Return the table or matrix that ``table[is.na(table)] <- value`` leaves."""
    if isinstance(table, np.ndarray):
        return np.where(pd.isna(table), np.asarray(value), table)
    gaps = {name: column for name, column in table.items() if column.hasnans}
    return table.assign(**{k: replace(x, x.isna(), value).array for k, x in gaps.items()})


def row_names(x: pd.DataFrame, *, first: int = 1) -> pd.Series:
    """R's ``row.names``: a table's names for its rows, or else their numbers from `first`."""
    named = x.index.inferred_type == "string"
    return pd.Series(x.index if named else [str(first + k) for k in range(len(x))])


def with_row_names(x: pd.DataFrame, *, first: int = 1) -> pd.DataFrame:
    """Name a table's rows by their numbers from `first`, so that chosen rows keep them."""
    return set_row_names(x, row_names(x, first=first))


def set_row_names(x: Table, value: Vector) -> pd.DataFrame:
    """Return the table that ``row.names(x) <- value`` leaves."""
    table = pd.DataFrame(x) if isinstance(x, np.ndarray) else x
    if value is None:
        return table.reset_index(drop=True)
    return table.set_axis(vector(as_character(vector(value))).tolist())


def names(x: pd.DataFrame | pd.Series | Mapping[str, object]) -> pd.Series:
    """R's ``names``."""
    return pd.Series(list(x.keys()))


def set_names(x: object, value: Vector) -> pd.DataFrame | pd.Series | dict[str, object]:
    """Return the table, vector or list that ``names(x) <- value`` leaves."""
    labels = vector(as_character(vector(value))).tolist()
    if isinstance(x, np.ndarray) and x.ndim == 2:
        x = pd.DataFrame(x)
    if isinstance(x, list | dict):
        if len(set(labels)) < len(labels):
            raise InputError("the members of a list need distinct names")
        return dict(zip(labels, x.values() if isinstance(x, dict) else x, strict=True))
    if not isinstance(x, pd.DataFrame):
        return vector(x).set_axis(labels)
    if (shapes := geometry_name(x)) is None:
        return x.set_axis(labels, axis=1)
    renamed = pd.DataFrame(x).set_axis(labels, axis=1)
    return type(x)(renamed, geometry=labels[x.columns.get_loc(shapes)])


def _columns_of(name: str | None, value: object) -> Iterator[tuple[str, pd.Series]]:
    if isinstance(value, np.ndarray) and value.ndim == 2:
        start = "X" if name is None else ""
        value = pd.DataFrame(value).rename(columns=lambda k: f"{start}{k + 1}")
    if not isinstance(value, pd.DataFrame):
        yield name or "", vector(value)
        return
    for key, column in value.items():
        yield (key if name is None or value.shape[1] == 1 else f"{name}.{key}"), column


def data_frame(*parts: Table | Mapping[str, object], check_names: bool = True) -> pd.DataFrame:
    """R's ``data.frame`` and ``cbind``, of tables and of dicts of columns, by position."""
    given = [p.items() if isinstance(p, Mapping) else [(None, p)] for p in parts]
    found = [pair for items in given for item in items for pair in _columns_of(*item)]
    size = max((len(column) for _, column in found), default=0)
    table = pd.DataFrame({k: recycled(column, size) for k, (_, column) in enumerate(found)})
    labels = [str(name) for name, _ in found]
    table.columns = make_names(labels) if check_names else labels
    tables = [p for p in parts if isinstance(p, pd.DataFrame)]
    named = [t.index for t in tables if t.index.inferred_type == "string" and len(t) == size]
    return table.set_axis(named[0]) if named else table


def cbind(*parts: Table | Mapping[str, object]) -> pd.DataFrame:
    """R's ``cbind`` of tables. If the first is a map, so is the result, with valid R names."""
    first = parts[0]
    if isinstance(first, pd.DataFrame) and geometry_name(first):
        return as_map_like(data_frame(*parts), first)
    return data_frame(*parts, check_names=False)


def bind_rows(*tables: pd.DataFrame | None) -> pd.DataFrame:
    """dplyr's ``bind_rows``: columns are matched by name, and those that a table lacks are NA."""
    given = [table for table in tables if table is not None and table.shape[1]]
    stacked = pd.concat(given, ignore_index=True)
    for name in stacked.columns.drop(geometry_name(stacked) or []):
        parts = [t[name] if name in t else np.full(len(t), np.nan) for t in given]
        kinds = {kind_of(part) for part in parts}
        if "factor" in kinds and len(kinds) > 1:
            raise InputError(f"the column {name!r} is a factor in only some of the tables")
        if "other" not in kinds:
            stacked[name] = c(*parts).array
    return stacked


def rbind(*parts: Table | Vector) -> Table:
    """R's ``rbind``, of tables with the same columns or of matrices and vectors."""
    given = [part for part in parts if part is not None and getattr(part, "shape", ()) != (0, 0)]
    tables = [part for part in given if isinstance(part, pd.DataFrame)]
    if not tables:
        return np.vstack([np.asarray(part) for part in given])
    if len(tables) < len(given) or len({frozenset(table) for table in tables}) > 1:
        raise InputError("the tables do not have the same columns")
    return bind_rows(*tables)


def matrix(
    data: Vector = np.nan, nrow: int | None = None, ncol: int | None = None, byrow: bool = False
) -> Array:
    """R's ``matrix``."""
    count = len(vector(data))
    height = int(nrow) if nrow is not None else -(-count // int(ncol or 1))
    width = int(ncol) if ncol is not None else -(-count // height)
    values = recycled(data, height * width).to_numpy()
    return values.reshape((height, width), order="C" if byrow else "F")


def apply(x: Table, margin: int, fun: Callable[..., object]) -> object:
    """R's ``apply``, to the rows (1) or the columns (2) of a matrix of numbers."""
    table = pd.DataFrame(x).astype(float)
    lines = table.T if margin == 1 else table
    found = {name: fun(line) for name, line in lines.items()}
    return simplify(found if lines.columns.inferred_type == "string" else list(found.values()))


def complete_cases(x: Table | Vector) -> pd.Series:
    """R's ``complete.cases``."""
    table = pd.DataFrame(x if is_matrix(x) else vector(x))
    return table.notna().all(axis=1).reset_index(drop=True)


def na_omit(x: pd.DataFrame | Vector) -> pd.DataFrame | pd.Series:
    """R's ``na.omit``."""
    kept = np.flatnonzero(complete_cases(x))
    return rows_at(x, kept) if isinstance(x, pd.DataFrame) else taken(vector(x), kept)


def groups_of(table: pd.DataFrame, by: Sequence[str], *, by_code: bool = True) -> list[Ints]:
    """List the rows of each group, in the groups' order. Missing values form the last group."""
    if not by:
        return [np.arange(len(table))]
    keys = [sort_values(table[name], by_code=by_code) for name in by]
    ordered = sorting(keys)
    is_first = ~pd.DataFrame(np.column_stack(keys)[ordered]).duplicated().to_numpy()
    return np.split(ordered, np.flatnonzero(is_first)[1:]) if len(table) else []


def split(x: pd.DataFrame | Vector, f: Vector) -> dict[str, pd.DataFrame | pd.Series]:
    """R's ``split``: the rows or values of each level. Those with a missing level are dropped."""
    groups = as_factor(recycled(f, len(x if isinstance(x, pd.DataFrame) else vector(x))))
    places = {level: np.flatnonzero(groups == level) for level in groups.cat.categories}
    if isinstance(x, pd.DataFrame):
        return {level: rows_at(x, rows) for level, rows in places.items()}
    return {level: taken(vector(x), rows) for level, rows in places.items()}


def by_group(table: pd.DataFrame, by: Sequence[str], formula: Formula) -> pd.Series:
    """Work out a column in each group, as dplyr's ``mutate`` does after ``group_by``."""
    if not (groups := groups_of(table, by)):
        return recycled(formula(table), 0)
    values = c(*(recycled(formula(rows_at(table, group)), len(group)) for group in groups))
    return values.iloc[np.argsort(np.concatenate(groups))].set_axis(table.index)


def summarise(table: pd.DataFrame, by: Sequence[str], /, **formulas: Formula) -> pd.DataFrame:
    """dplyr's ``group_by`` and ``summarise``. The shapes of a map's groups are joined."""
    groups = groups_of(table, by)
    parts = [rows_at(table, group) for group in groups]
    firsts = np.array([group[0] if len(group) else -1 for group in groups], np.int64)
    summary = rows_at(pd.DataFrame(table)[list(by)], firsts).reset_index(drop=True)
    for name, formula in formulas.items():
        values = [formula(part) for part in parts]
        if any(len(vector(value)) != 1 for value in values):
            raise InputError(f"the summary {name!r} is not one value for each group")
        summary[name] = c(*values).array
    if (shapes := geometry_name(table)) is None:
        return summary
    summary[shapes] = [table.geometry.iloc[group].union_all() for group in groups]
    return as_map_like(summary, table).set_crs(table.crs)


def aggregate(
    x: pd.DataFrame, by: pd.DataFrame | list[object] | dict[str, object], fun: Callable[..., Scalar]
) -> pd.DataFrame:
    """R's ``aggregate``. The first key varies fastest, and rows with a missing key are dropped."""
    if isinstance(by, list):
        by = {f"Group.{k}": key for k, key in enumerate(by, start=1)}
    by = data_frame(by, check_names=False)
    kept = np.flatnonzero(complete_cases(by))
    values, keys = rows_at(x, kept), rows_at(by, kept)
    groups = groups_of(keys, list(keys)[::-1], by_code=False)
    summary = keys.iloc[[group[0] for group in groups]].reset_index(drop=True)
    for name, column in values.items():
        summary[name] = c(*(fun(column.iloc[group]) for group in groups)).array
    return summary


def aggregate_columns(
    data: pd.DataFrame, values: list[str], by: list[str], fun: Callable[..., Scalar]
) -> pd.DataFrame:
    """R's ``aggregate(cbind(values) ~ by, data, fun)``, which first drops incomplete rows."""
    complete = na_omit(pd.DataFrame(data)[[*values, *by]])
    return aggregate(complete[values], complete[by], fun)


def expand_grid(vectors: list[object] | dict[str, object]) -> pd.DataFrame:
    """R's ``expand.grid``, of numbers. The first column varies fastest."""
    if isinstance(vectors, list):
        vectors = {f"Var{k}": values for k, values in enumerate(vectors, start=1)}
    grids = np.meshgrid(*map(vector, vectors.values()), indexing="ij")
    return pd.DataFrame({name: grid.ravel("F") for name, grid in zip(vectors, grids, strict=True)})


def column_names(table: pd.DataFrame, index: Vector) -> list[str]:
    """List the columns that an R index picks."""
    return list(table.columns[_column_places(table, index)])


def column_matrix(*parts: Vector) -> Array:
    """R's ``cbind`` of vectors and matrices of numbers. Factors give their levels' numbers."""
    given = [part for part in parts if part is not None]
    if any(kind_of(part) == "character" for part in given):
        raise InputError("R would turn every column into text")
    size = max(len(part if is_matrix(part) else vector(part)) for part in given)
    return np.column_stack([p if is_matrix(p) else recycled(as_numeric(p), size) for p in given])


def set_diagonal(x: Array, value: Vector) -> Array:
    """Return the matrix that ``diag(x) <- value`` leaves."""
    changed = np.array(x, float)
    np.fill_diagonal(changed, recycled(value, min(changed.shape)).to_numpy())
    return changed


def distance_matrix(x: Table | Vector) -> Array:
    """R's ``as.matrix(dist(x))``, for rows with no missing value."""
    points = np.asarray(x if is_matrix(x) else vector(x).to_frame(), float)
    if np.isnan(points).any():
        raise InputError("some of the coordinates are missing")
    return spatial.distance.cdist(points, points)
