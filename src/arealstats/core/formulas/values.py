"""The kinds of value that a formula's variables have, and R's conversions between them."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pandas as pd

from arealstats.core.columns.collation import dictionary_order
from arealstats.core.errors import InputError
from arealstats.core.types import Array, Bools, Floats


@dataclass(frozen=True)
class Logical:
    """True, false and missing, as 1, 0 and NaN."""

    values: Floats


@dataclass(frozen=True)
class Columns:
    """Several columns of numbers, with the endings that their names take."""

    values: Floats
    endings: tuple[str, ...]


# A plain array holds numbers, or else text with None for what is missing. A constant has length 1.
Value: TypeAlias = Array | Logical | pd.Categorical | Columns


def is_text(value: Value) -> bool:
    """Tell whether a value is text that has not been made a factor."""
    return isinstance(value, np.ndarray) and value.dtype == object


def is_categorical(value: Value) -> bool:
    """Tell whether a value enters a model as categories."""
    return is_text(value) or isinstance(value, Logical | pd.Categorical)


def numbers(value: Value) -> Floats:
    """Return a value for arithmetic, in which true is 1."""
    if isinstance(value, Logical):
        return value.values
    if isinstance(value, np.ndarray) and not is_text(value):
        return value
    raise InputError("it needs numbers, and was given text, categories or several columns")


def missing(value: Value) -> Bools:
    """Mark the rows that have no value."""
    if isinstance(value, Columns):
        return np.asarray(np.isnan(value.values).any(axis=1))
    return np.asarray(pd.isna(value.values if isinstance(value, Logical) else value))


def _written(item: object) -> str:
    if isinstance(item, bool | np.bool_):
        return str(item).upper()
    return f"{item + 0:.15g}" if isinstance(item, float) else str(item)


def text(value: Value) -> Array:
    """Return a value as text, as R's ``as.character`` does."""
    if isinstance(value, Columns):
        raise InputError("it needs one column, and was given several")
    items = value.values == 1 if isinstance(value, Logical) else np.asarray(value)
    codes, distinct = pd.factorize(items)
    written = np.array([*(_written(item) for item in distinct), None], object)
    return written[np.where(missing(value), -1, codes)]


def categories(value: Value) -> pd.Categorical:
    """Return a value as a factor, whose levels are in R's order."""
    if isinstance(value, pd.Categorical):
        return value
    labels = text(value)
    if isinstance(value, Logical):
        return pd.Categorical(labels, ["FALSE", "TRUE"])
    if is_text(value):
        return pd.Categorical(labels, sorted(set(labels) - {None}, key=dictionary_order))
    return pd.Categorical(labels, pd.unique(text(np.unique(numbers(value)[~missing(value)]))))


def of_column(name: str, column: pd.Series) -> Value:
    """Return a column of a frame as a value."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        levels = [_written(level) for level in column.cat.categories]
        return pd.Categorical.from_codes(column.cat.codes, levels, ordered=column.cat.ordered)
    kind = pd.api.types.infer_dtype(column, skipna=True)
    present = column.notna().to_numpy()
    if kind == "string":
        return np.where(present, column.to_numpy(object), None)
    if kind not in ("boolean", "integer", "floating", "mixed-integer-float", "decimal", "empty"):
        raise InputError(
            f"the column {name} holds {kind} values; a formula takes numbers, text, categories, "
            "or true and false"
        )
    values = np.full(len(column), np.nan)
    values[present] = column[present].to_numpy(float)
    return Logical(values) if kind == "boolean" else values
