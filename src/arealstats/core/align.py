"""Ids, and the alignment of per-area data with them."""

from typing import Any

import numpy as np
import pandas as pd

from arealstats.core.errors import InputError, listing, name_areas
from arealstats.core.types import Bools, Floats, Ints

MAX_COUNT = 2.0**53  # past this, float64 no longer holds every whole number


def make_ids(n: int, labels: Any = None) -> pd.Index:
    """Return `n` distinct ids in their given order: `labels`, or the positions."""
    if labels is None:
        return pd.RangeIndex(n)
    if isinstance(labels, str) or not hasattr(labels, "__len__"):
        raise InputError(f"row_names must hold one id per area; got {labels!r}")
    ids = labels if isinstance(labels, pd.Index) else pd.Index(labels)
    if isinstance(ids, pd.MultiIndex):
        ids = ids.to_flat_index()
    if len(ids) != n:
        raise InputError(f"there are {len(ids)} ids for {n} areas")
    if ids.hasnans:
        raise InputError(f"ids are missing at positions {listing(np.flatnonzero(ids.isna()))}")
    if not ids.is_unique:
        raise InputError(f"ids must be unique; repeated: {listing(ids[ids.duplicated()].unique())}")
    return ids


def is_default(index: pd.Index) -> bool:
    """Tell whether an index is just the positions 0..n-1."""
    return pd.api.types.is_integer_dtype(index) and index.equals(pd.RangeIndex(len(index)))


def ids_of(name: str, *data: Any) -> pd.Index:
    """Return the ids of data that comes without a map: the first labelled index, or positions.

    `name` is what messages call the first item.
    """
    for item in data:
        if isinstance(item, pd.Series | pd.DataFrame) and not is_default(item.index):
            return make_ids(len(item), item.index)
    try:
        return make_ids(len(data[0]))
    except TypeError:
        raise InputError(f"{name} must hold one value per area; got {data[0]!r}") from None


def aligned(name: str, values: Any, ids: pd.Index) -> Any:
    """Put a Series or frame in the order of `ids`. Anything else is returned as it is."""
    if not isinstance(values, pd.Series | pd.DataFrame):
        return values
    index = values.index.to_flat_index()
    if index.equals(ids):
        return values
    if len(index) == len(ids) and index.is_unique:
        order = index.get_indexer(ids)
        if (order >= 0).all():
            return values.iloc[order]
    if is_default(index):
        return values
    problems = {
        "repeated": index[index.duplicated()].unique(),
        "not among the areas": index[~index.isin(ids)],
        "missing": ids[~ids.isin(index)],
    }
    found = "; ".join(
        f"{problem}: {listing(map(repr, labels.tolist()))}"
        for problem, labels in problems.items()
        if len(labels)
    )
    if len(index) != len(ids):
        raise InputError(
            f"{name} has length {len(index)}, but there are {len(ids)} areas ({found})"
        )
    raise InputError(f"the labels of {name} are not the areas' ids ({found})")


def as_floats(name: str, values: Any) -> Floats:
    """Copy numbers into a C-ordered float64 array of the same shape; missing values become NaN."""
    try:
        if isinstance(
            values, pd.Series | pd.DataFrame | pd.Index | pd.api.extensions.ExtensionArray
        ):
            raw = values.to_numpy()
        else:
            raw = (
                np.ma.filled(values.astype(float), np.nan)
                if np.ma.isMaskedArray(values)
                else values
            )
        raw = np.asarray(raw)
        if raw.dtype.kind == "O":
            if any(isinstance(item, str | bytes) for item in raw.flat):
                raise TypeError("it holds text")
            raw = np.where(pd.isna(raw), np.nan, raw)
        elif raw.dtype.kind not in "biuf":
            raise TypeError("it holds text" if raw.dtype.kind in "US" else f"it holds {raw.dtype}")
        return np.array(raw, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be numeric: {error}") from None


def _check_rows(name: str, array: Floats, ids: pd.Index, allow_nan: bool) -> Floats:
    if len(array) != len(ids):
        raise InputError(f"{name} has length {len(array)}, but there are {len(ids)} areas")
    if len(array) == 0:
        raise InputError(f"{name} is empty")
    if not np.isfinite(array).all():
        rows = array.reshape(len(array), -1)
        if np.isinf(rows).any():
            raise InputError(f"{name} is infinite in {name_areas(ids, np.isinf(rows).any(axis=1))}")
        if not allow_nan:
            areas = name_areas(ids, np.isnan(rows).any(axis=1))
            raise InputError(f"{name} is missing (NaN) in {areas}")
    return array


def as_vector(name: str, values: Any, ids: pd.Index, *, allow_nan: bool = False) -> Floats:
    """Return one finite number per area, in the order of `ids`."""
    array = as_floats(name, aligned(name, values, ids))
    if array.ndim == 2 and array.shape[1] == 1:
        array = array.ravel()
    if array.ndim != 1:
        raise InputError(f"{name} must hold one value per area; its shape is {array.shape}")
    return _check_rows(name, array, ids, allow_nan)


def as_matrix(name: str, values: Any, ids: pd.Index, *, allow_nan: bool = False) -> Floats:
    """Return one row of finite numbers per area; a vector becomes one column."""
    array = as_floats(name, aligned(name, values, ids))
    if array.ndim == 1:
        array = array.reshape(-1, 1)
    if array.ndim != 2 or array.shape[1] == 0:
        raise InputError(f"{name} must hold one row per area; its shape is {array.shape}")
    return _check_rows(name, array, ids, allow_nan)


def as_counts(name: str, values: Any, ids: pd.Index) -> Floats:
    """Return counts or populations: not negative, and small enough to add up exactly."""
    array = as_vector(name, values, ids)
    if (array < 0).any():
        raise InputError(f"{name} is negative in {name_areas(ids, array < 0)}")
    if array.sum() >= MAX_COUNT:
        raise InputError(f"{name} adds up to 2^53 or more, which cannot be counted exactly")
    return array


def as_mask(name: str, values: Any, ids: pd.Index) -> Bools:
    """Return one True or False per area; 0 and 1 are accepted too."""
    array = as_vector(name, values, ids)
    odd = (array != 0) & (array != 1)
    if odd.any():
        raise InputError(f"{name} must be True or False, but is not in {name_areas(ids, odd)}")
    return array == 1


def as_labels(
    name: str, values: Any, ids: pd.Index, *, drop_unused: bool = False
) -> tuple[Ints, pd.Index]:
    """Return each area's category number and the categories: a Categorical's own, else sorted."""
    values = aligned(name, values, ids)
    if isinstance(values, str) or np.ndim(values) != 1:
        raise InputError(f"{name} must hold one label per area")
    if len(values) != len(ids):
        raise InputError(f"{name} has length {len(values)}, but there are {len(ids)} areas")
    if len(ids) == 0:
        raise InputError(f"{name} is empty")
    factor = pd.Categorical(values)
    if drop_unused:
        factor = factor.remove_unused_categories()
    bad = np.asarray((factor.codes < 0) | factor.isin([np.inf, -np.inf]))
    if bad.any():
        raise InputError(f"{name} is missing (NaN) or infinite in {name_areas(ids, bad)}")
    return factor.codes.astype(np.int64), factor.categories
