"""R's vectors: their types, their missing values, and their positions, which count from 1."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TypeAlias, TypeGuard

import numpy as np
import pandas as pd

from arealstats.core.errors import InputError
from arealstats.core.types import Array, Ints
from arealstats.io.r.strings import as_character as _texts_of_numbers
from arealstats.neighbours.structure import Neighbours

Scalar: TypeAlias = float | str | bool | None
Vector: TypeAlias = pd.Series | Array | list[Scalar] | range | Scalar

_TRUTHS = {
    **dict.fromkeys(("TRUE", "true", "True", "T"), True),
    **dict.fromkeys(("FALSE", "false", "False", "F"), False),
}
_KINDS = ("logical", "numeric", "character")  # a mixture of kinds takes the last of them


def is_scalar(x: object) -> bool:
    """Tell whether a value is one number, flag or text, and not a vector of them."""
    return x is not None and bool(pd.api.types.is_scalar(x))


def is_matrix(x: object) -> TypeGuard[Array]:
    """Tell whether a value has rows and columns."""
    return getattr(x, "ndim", 1) == 2


def vector(x: object) -> pd.Series:
    """Return any vector as a Series. A matrix is read by columns, as in R."""
    if isinstance(x, pd.Series):
        return x
    if isinstance(x, pd.DataFrame):
        x = x.to_numpy()
    if isinstance(x, np.ndarray):
        x = x.ravel(order="F")
    found = pd.Series([x] if is_scalar(x) else x, dtype=float if x is None else None)
    return found.infer_objects() if found.dtype == object else found


def kind_of(x: object) -> str:
    """Return "logical", "numeric", "character", "factor", or "other" for a vector."""
    values = vector(x)
    if isinstance(values.dtype, pd.CategoricalDtype):
        return "factor"
    if values.dtype.kind in "iuf":
        return "numeric"
    inferred = pd.api.types.infer_dtype(values, skipna=True)
    if inferred in ("boolean", "empty"):
        return "logical"
    if inferred in ("integer", "floating", "mixed-integer-float"):
        return "numeric"
    return "character" if inferred == "string" else "other"


def like(x: object, values: pd.Series) -> Vector:
    """Give values that were worked out from ``vector(x)`` the shape of `x`."""
    if is_scalar(x):
        return values.iloc[0]
    if isinstance(x, np.ndarray | pd.DataFrame) and x.ndim == 2:
        return values.to_numpy().reshape(x.shape, order="F")
    return values


def _known(x: object) -> tuple[pd.Series, str]:
    if (kind := kind_of(x)) == "other":
        raise InputError(f"numbers, text or flags are needed; got {vector(x).dtype}")
    return vector(x), kind


def nullable(x: Vector) -> Vector:
    """Prepare a vector for a comparison that is missing, not False, where a value is missing."""
    if is_scalar(x):
        return pd.NA if pd.isna(x) else x
    if is_matrix(x):
        if np.asarray(pd.isna(x)).any():
            raise InputError("a matrix with missing values cannot be compared as R compares it")
        return x
    values, kind = _known(x)
    if kind == "numeric":
        numbers = values.to_numpy(float, na_value=np.nan)
        return pd.Series(pd.arrays.FloatingArray(numbers, np.isnan(numbers)), values.index)
    return values.astype("boolean" if kind == "logical" else "string")


def _number_of(text: object) -> float:
    try:
        return np.nan if not isinstance(text, str) or "_" in text else float(text)
    except ValueError:
        return np.nan


def as_numeric(x: Vector) -> Vector:
    """R's ``as.numeric``. A factor gives the numbers of its levels, and not their labels."""
    values, kind = _known(x)
    if kind == "factor":
        values = (values.cat.codes.astype(float) + 1).where(values.notna())
    elif kind == "character":
        values = pd.Series([_number_of(text) for text in values], values.index, float)
    elif values.dtype == object:
        values = values.map(lambda item: np.nan if pd.isna(item) else item).astype(float)
    numbers = pd.Series(values.to_numpy(float, na_value=np.nan), values.index)
    return numbers.iloc[0] if is_scalar(x) else numbers


def as_integer(x: Vector) -> Vector:
    """R's ``as.integer``, which cuts off fractions and has no numbers of 2**31 or more."""
    numbers = np.trunc(vector(as_numeric(x)))
    numbers = numbers.where(numbers.abs() < 2**31)
    whole = numbers if numbers.hasnans else numbers.astype(np.int64)
    return whole.iloc[0] if is_scalar(x) else whole


def as_character(x: Vector) -> Vector:
    """R's ``as.character``: 7.0 is "7", and what is missing stays missing."""
    values, kind = _known(x)
    if kind == "numeric":
        numbers = values.to_numpy(float, na_value=np.nan)
        is_integer = values.dtype.kind in "iu" and bool((np.abs(numbers) < 2**31).all())
        texts = _texts_of_numbers(numbers, 0, integers=is_integer)
    elif kind == "logical":
        texts = np.array([str(item).upper() for item in values], object)
    else:
        texts = np.array(values, object)
    texts[values.isna().to_numpy()] = None
    found = pd.Series(texts, values.index, "string")
    return found.iloc[0] if is_scalar(x) else found


def as_logical(x: Vector) -> Vector:
    """R's ``as.logical``."""
    values, kind = _known(x)
    if kind in ("character", "factor"):
        values = values.astype(object).map(_TRUTHS)
    elif kind == "numeric":
        values = vector(nullable(values)) != 0
    flags = values.astype("boolean")
    return flags.iloc[0] if is_scalar(x) else flags


def _as_kind(x: object, kind: str) -> pd.Series:
    values = vector(x)
    if kind == "numeric" and values.dtype == np.int64:
        return values
    convert = {"logical": as_logical, "numeric": as_numeric, "character": as_character}[kind]
    return vector(convert(values))


def of_one_kind(*vectors: object) -> list[pd.Series]:
    """Convert vectors to the kind that can hold them all. Factors give their labels."""
    known = [_known(x) for x in vectors]
    # R's NA is logical, and so fits any kind.
    kinds = [k.replace("factor", "character") for x, k in known if x.notna().any()]
    kind = max(kinds, key=_KINDS.index, default="numeric")
    return [_as_kind(values, kind) for values, _ in known]


def equal(x: Vector, y: Vector) -> Vector:
    """R's ``x == y``: missing where either is, and a number is compared with text as its text."""
    sides = [vector(nullable(side)) for side in of_one_kind(x, y)]
    longer = sides[1] if is_scalar(x) or len(sides[0]) == 1 < len(sides[1]) else sides[0]
    left, right = (recycled(side, len(longer)).set_axis(longer.index) for side in sides)
    return (
        (left == right).iloc[0]
        if is_scalar(x) and is_scalar(y)
        else (left == right).astype("boolean")
    )


def unequal(x: Vector, y: Vector) -> Vector:
    """R's ``x != y``."""
    same = equal(x, y)
    return ~same if isinstance(same, pd.Series) else (~vector(same).astype("boolean")).iloc[0]


def has_names(x: pd.Series) -> bool:
    """Tell whether a vector's index holds names, and not only positions."""
    return x.index.inferred_type == "string"


def c(*parts: object, **named: object) -> pd.Series:
    """R's ``c``, for vectors."""
    pieces = [vector(part) for part in parts if part is not None]
    pieces += [vector(part).set_axis([name]) for name, part in named.items()]
    if not pieces:
        return vector(None)
    keeps_names = all(map(has_names, pieces))
    are_factors = [kind_of(piece) == "factor" for piece in pieces]
    if all(are_factors):
        return pd.Series(pd.api.types.union_categoricals(pieces))
    pieces = [vector(as_numeric(x)) if f else x for x, f in zip(pieces, are_factors, strict=True)]
    return pd.concat(of_one_kind(*pieces), ignore_index=not keeps_names).rename(None)


def members(x: object) -> list[object]:
    """List what R's ``for`` and ``lapply`` go through.

    For a table, that is its columns. For neighbours, it is each area's positions from 1, or a
    single 0 for an island.
    """
    if isinstance(x, Neighbours):
        return [pd.Series(row.astype(np.int64) + 1 if len(row) else [0]) for row in x.to_lists()]
    if isinstance(x, pd.DataFrame):
        return [column for _, column in x.items()]
    if isinstance(x, Mapping):
        return list(x.values())
    return list(x) if isinstance(x, list) else vector(x).tolist()


def unlist(x: object, *, use_names: bool = True) -> pd.Series:
    """R's ``unlist``. Only single values keep their names."""
    if not isinstance(x, list | Mapping | pd.DataFrame | Neighbours):
        return vector(x)
    flat = c(*(item if is_scalar(item) else unlist(item) for item in members(x)))
    if use_names and isinstance(x, Mapping) and all(map(is_scalar, x.values())):
        return flat.set_axis(list(x))
    return flat.reset_index(drop=True)


def simplify(results: list[object] | dict[str, object], names: Vector = None) -> object:
    """Make a vector or a matrix of a list, where R's ``sapply`` and ``replicate`` do.

    The results get the `names`, unless two of those are the same.
    """
    if names is not None and vector(names).is_unique:
        results = dict(zip(vector(names), members(results), strict=True))
    items = members(results)
    if not all(is_scalar(i) or isinstance(i, pd.Series | np.ndarray) for i in items):
        return results
    sizes = {len(vector(item)) for item in items}
    if sizes == {1}:
        flat = c(*items).reset_index(drop=True)
        return flat.set_axis(list(results)) if isinstance(results, dict) else flat
    if len(sizes) != 1 or sizes == {0}:
        return results
    matrix = np.column_stack([part.to_numpy() for part in of_one_kind(*items)])
    first = vector(items[0])
    if isinstance(results, dict) or has_names(first):
        columns = list(results) if isinstance(results, dict) else None
        return pd.DataFrame(matrix, first.index if has_names(first) else None, columns)
    return matrix


def recycled(x: object, size: int) -> pd.Series:
    """Repeat a vector up to a size, which must be a multiple of its own."""
    values = vector(x)
    if len(values) != size and (len(values) == 0 or size % len(values)):
        raise InputError(f"{len(values)} values cannot fill {size} places")
    return values.iloc[np.arange(size) % max(len(values), 1)].reset_index(drop=True)


def positions(index: object, labels: pd.Index) -> Ints:
    """Turn an R index into positions from 0. What is missing or unknown becomes -1."""
    values, kind = _known(index)
    if kind == "character":
        return vector(match(values, list(labels))).fillna(0).to_numpy(np.int64) - 1
    if kind == "logical":
        flags = recycled(values, max(len(labels), len(values))).astype("boolean")
        chosen = np.flatnonzero(flags.fillna(True).to_numpy(bool))
        return np.where(flags.isna().to_numpy()[chosen], -1, chosen)
    numbers = np.trunc(vector(as_numeric(values)).to_numpy())
    if (numbers < 0).any():
        if not (numbers <= 0).all():
            raise InputError("positions to keep and positions to leave out cannot be mixed")
        return np.setdiff1d(np.arange(len(labels)), -numbers - 1).astype(np.int64)
    return np.nan_to_num(numbers[numbers != 0] - 1, nan=-1).astype(np.int64)


def taken(values: pd.Series, places: Ints) -> pd.Series:
    """Take values by positions from 0. A position outside the vector gives a missing value."""
    inside = np.where(places < len(values), places, -1)
    if values.dtype == bool and (inside < 0).any():
        values = values.astype("boolean")
    found = values.reset_index(drop=True).reindex(inside)
    if has_names(values) and (inside >= 0).all():
        return found.set_axis(values.index[inside])
    return found.reset_index(drop=True)


def at(x: Vector, index: Vector) -> Vector:
    """R's ``x[index]``: by positions from 1, by positions to leave out, by flags or by names."""
    values = vector(x)
    found = taken(values, positions(index, values.index))
    is_position = is_scalar(index) and kind_of(index) == "numeric" and vector(index).iloc[0] > 0
    if isinstance(index, str) or is_position:
        return found.iloc[0]
    return found


def replace(x: Vector, index: Vector, value: Vector) -> pd.Series:
    """Return the vector that ``x[index] <- value`` leaves. It may grow, or change its kind."""
    old = vector(x)
    if kind_of(index) == "character":
        new_names = [name for name in vector(index).unique() if name not in old.index]
        old = old.reindex([*old.index, *new_names]) if new_names else old
    places = positions(index, old.index)
    if (places < 0).any() and len(vector(value)) > 1:
        raise InputError("several values cannot be put where the index is missing")
    places = places[places >= 0]
    if len(places) and places.max() >= len(old):
        old = taken(old, np.arange(places.max() + 1))
    if kind_of(old) == "factor":
        labels = replace(as_character(old), list(places + 1), as_character(value))
        return labels.where(labels.isin(old.cat.categories)).astype(object).astype(old.dtype)
    if kind_of(value) == "factor":
        value = as_numeric(value)
    old, new = of_one_kind(old, value)
    if len(places) == 0:
        return old
    changed = old.astype(float) if new.dtype.kind == "f" else old.copy()
    changed.iloc[places] = recycled(new, len(places)).array
    return changed


def with_member(items: object, index: int | str, value: object) -> list[object] | dict[str, object]:
    """Return the list that ``items[[index]] <- value`` leaves."""
    if isinstance(index, str) and (isinstance(items, dict) or not members(items)):
        return {**(items if isinstance(items, dict) else {}), index: value}
    if isinstance(index, str) or index < 1:
        raise InputError(f"{index!r} is not a place in this list")
    if isinstance(items, dict):
        return items | {list(items)[int(index) - 1]: value}
    longer = members(items) + [None] * (int(index) - len(members(items)))
    longer[int(index) - 1] = value
    return longer


def is_true(test: Vector) -> Array:
    """Return plain flags that are False where a test is missing."""
    return vector(as_logical(vector(test))).fillna(False).to_numpy(bool)


def which(x: Vector) -> pd.Series:
    """R's ``which``: the positions, from 1, at which a test is true."""
    return pd.Series(np.flatnonzero(is_true(x)) + 1)


def _keys(x: object, table: object) -> Iterable[list[object]]:
    for values in of_one_kind(x, table):
        yield [None if pd.isna(item) else item for item in values.tolist()]


def match(x: Vector, table: Vector) -> Vector:
    """R's ``match``: where each value first stands in `table`. Numbers match their text."""
    sought, known = _keys(x, table)
    first = {key: k for k, key in reversed(list(enumerate(known, start=1)))}
    return like(x, pd.Series([first.get(key, np.nan) for key in sought], dtype=float))


def is_in(x: Vector, table: Vector) -> Vector:
    """R's ``x %in% table``, which is never missing."""
    found = vector(match(x, table)).notna().set_axis(vector(x).index)
    return bool(found.iloc[0]) if is_scalar(x) else found


def ifelse(test: Vector, yes: Vector, no: Vector) -> Vector:
    """R's ``ifelse``: missing where the test is missing. Factors give their levels' numbers."""
    yes, no = (as_numeric(x) if kind_of(x) == "factor" else x for x in (yes, no))
    flags = vector(as_logical(vector(test)))
    yes_values, no_values = (
        x.iloc[np.arange(len(flags)) % len(x)].reset_index(drop=True) for x in of_one_kind(yes, no)
    )
    chosen = yes_values.where(is_true(flags), no_values).where(flags.notna().to_numpy())
    return like(test, chosen.set_axis(flags.index))


def case_when(*cases: tuple[Vector, Vector]) -> pd.Series:
    """dplyr's ``case_when``, of pairs of a test and a value. A missing test is not met."""
    sizes = {len(vector(part)) for case in cases for part in case} - {1}
    size = max(sizes, default=1)
    values = [recycled(x, size) for x in of_one_kind(*(value for _, value in cases))]
    chosen = values[0].where(np.zeros(size, bool))
    for (test, _), value in reversed(list(zip(cases, values, strict=True))):
        chosen = value.where(is_true(recycled(test, size)), chosen)
    return chosen


def coalesce(x: Vector, *others: Vector) -> pd.Series:
    """dplyr's ``coalesce``: the first value that is not missing."""
    found = case_when(*((vector(part).notna(), part) for part in (x, *others)))
    return found.set_axis(vector(x).index)


def seq(
    from_: float = 1,
    to: float | None = None,
    by: float | None = None,
    length_out: int | None = None,
) -> pd.Series:
    """R's ``seq`` and ``from:to``, which include their end and may count down."""
    if length_out is not None:
        if to is None:
            return pd.Series(from_ + (1 if by is None else by) * np.arange(int(length_out)))
        return pd.Series(np.linspace(from_, to, int(length_out)))
    if to is None:
        return seq(1, from_ if is_scalar(from_) else len(vector(from_)))
    if by is None:
        by = 1 if to >= from_ else -1
    if (to - from_) * by < 0:
        raise InputError(f"a sequence by {by} does not lead from {from_} to {to}")
    values = from_ + by * np.arange(int((to - from_) / by + 1e-10) + 1)
    return pd.Series(np.minimum(values, to) if by > 0 else np.maximum(values, to))


def rep(x: Vector, times: Vector = 1, *, each: int = 1, length_out: int | None = None) -> pd.Series:
    """R's ``rep``."""
    values, counts = vector(x), vector(times).to_numpy(np.int64)
    places = np.repeat(np.arange(len(values)), int(each))
    if length_out is not None:
        places = np.resize(places, int(length_out))
    else:
        places = np.tile(places, counts[0]) if len(counts) == 1 else np.repeat(places, counts)
    return values.iloc[places].reset_index(drop=True)


def seq_len(length_out: int) -> pd.Series:
    """R's ``seq_len``: 1 to a length, which may be 0."""
    return pd.Series(np.arange(int(length_out)) + 1)


def place(position: float) -> int:
    """Turn one of R's positions into Python's, and refuse one that would count from the end."""
    if not position >= 1:
        raise InputError(f"{position} is not a position, since R counts from 1")
    return int(position) - 1


def some_members(items: list[object] | dict[str, object], index: Vector) -> object:
    """R's ``items[index]``, for a list."""
    labels = pd.Index(list(items)) if isinstance(items, dict) else pd.RangeIndex(len(items))
    keys = [labels[place(k + 1)] for k in positions(index, labels)]
    return (
        {key: items[key] for key in keys} if isinstance(items, dict) else [items[k] for k in keys]
    )


def if_else(condition: Vector, true: Vector, false: Vector) -> pd.Series:
    """dplyr's ``if_else``, in which factors give their labels."""
    labels = [as_character(x) if kind_of(x) == "factor" else x for x in (true, false)]
    return vector(ifelse(condition, *labels))


def if_null(x: object, y: object) -> object:
    """R's ``x %||% y``."""
    return y if x is None else x


def is_just_true(x: Vector) -> bool:
    """R's ``isTRUE``."""
    return kind_of(x) == "logical" and is_true(x).tolist() == [True]


def lengths(x: object) -> pd.Series:
    """R's ``lengths``, of a list."""
    return pd.Series([len(vector(item)) for item in members(x)], dtype=np.int64)


def as_vector(x: Vector) -> Vector:
    """R's ``as.vector``, which drops names and dimensions, and gives a factor's labels."""
    if is_scalar(x):
        return x
    return vector(as_character(x) if kind_of(x) == "factor" else x).reset_index(drop=True)
