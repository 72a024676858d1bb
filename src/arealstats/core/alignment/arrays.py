"""Per-area data as plain arrays, checked and in the order of the ids."""

from typing import cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from arealstats.core.alignment.ids import aligned
from arealstats.core.columns.missing import warn_of_missing_codes
from arealstats.core.errors import InputError, name_areas, warn
from arealstats.core.types import Bools, Floats, Ints

MAX_COUNT = 2.0**53  # past this, float64 no longer holds every whole number


def shape_of(values: object) -> tuple[int, ...]:
    """Return the shape that numpy sees in unchecked input; ``()`` for text or a scalar."""
    return np.shape(cast(ArrayLike, values))


def as_floats(name: str, values: object) -> Floats:
    """Copy numbers into a C-ordered float64 array of the same shape; missing values become NaN."""
    try:
        if isinstance(
            values, pd.Series | pd.DataFrame | pd.Index | pd.api.extensions.ExtensionArray
        ):
            raw = values.to_numpy()
        elif isinstance(values, np.ma.MaskedArray):
            raw = np.ma.filled(values.astype(float), np.nan)
        else:
            raw = values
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
    for column in array.reshape(len(array), -1).T:
        warn_of_missing_codes(name, column, ids)
    return array


def as_vector(name: str, values: object, ids: pd.Index, *, allow_nan: bool = False) -> Floats:
    """Return one finite number per area, in the order of `ids`."""
    array = as_floats(name, aligned(name, values, ids))
    if array.ndim == 2 and array.shape[1] == 1:
        array = array.ravel()
    if array.ndim != 1:
        raise InputError(f"{name} must hold one value per area; its shape is {array.shape}")
    return _check_rows(name, array, ids, allow_nan)


def as_matrix(name: str, values: object, ids: pd.Index, *, allow_nan: bool = False) -> Floats:
    """Return one row of finite numbers per area; a vector becomes one column."""
    array = as_floats(name, aligned(name, values, ids))
    if array.ndim == 1:
        array = array.reshape(-1, 1)
    if array.ndim != 2 or array.shape[1] == 0:
        raise InputError(f"{name} must hold one row per area; its shape is {array.shape}")
    return _check_rows(name, array, ids, allow_nan)


def as_counts(name: str, values: object, ids: pd.Index) -> Floats:
    """Return counts or populations: not negative, and small enough to add up exactly."""
    array = as_vector(name, values, ids)
    if (array < 0).any():
        raise InputError(f"{name} is negative in {name_areas(ids, array < 0)}")
    if array.sum() >= MAX_COUNT:
        raise InputError(f"{name} adds up to 2^53 or more, which cannot be counted exactly")
    return array


def as_cases(name: str, values: object, ids: pd.Index) -> Floats:
    """Return counts of cases. Fractions are taken, as in R, but are more often a mistake."""
    array = as_counts(name, values, ids)
    fractional = np.abs(array - np.rint(array)) > 1e-9
    if fractional.any():
        warn(
            f"{name} is not a whole number in {name_areas(ids, fractional)}. It must count cases: "
            "with rates or percentages in their place, the results mean nothing"
        )
    return array


def as_mask(name: str, values: object, ids: pd.Index) -> Bools:
    """Return one True or False per area; 0 and 1 are accepted too."""
    array = as_vector(name, values, ids)
    odd = (array != 0) & (array != 1)
    if odd.any():
        raise InputError(f"{name} must be True or False, but is not in {name_areas(ids, odd)}")
    return array == 1


def as_labels(
    name: str, values: object, ids: pd.Index, *, drop_unused: bool = False
) -> tuple[Ints, pd.Index]:
    """Return each area's category number and the categories: a Categorical's own, else sorted."""
    values = aligned(name, values, ids)
    shape = shape_of(values)
    if len(shape) != 1:
        raise InputError(f"{name} must hold one label per area")
    if shape[0] != len(ids):
        raise InputError(f"{name} has length {shape[0]}, but there are {len(ids)} areas")
    if len(ids) == 0:
        raise InputError(f"{name} is empty")
    factor = pd.Categorical(values)
    if drop_unused:
        factor = factor.remove_unused_categories()
    bad = np.asarray((factor.codes < 0) | factor.isin([np.inf, -np.inf]))
    if bad.any():
        raise InputError(f"{name} is missing (NaN) or infinite in {name_areas(ids, bad)}")
    return factor.codes.astype(np.int64), factor.categories
