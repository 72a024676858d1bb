"""The areas' ids, and the one rule by which labelled data are matched to them.

Labels that are the ids are matched by label, a default index 0..n-1 is taken by position, and any
other labels are an error. Whole numbers match the same ids written as text.

A default index gets a warning if the ids are a frame's own labelled index, since the data cannot
then be a column of that frame. Where one side is 0..n-1 and the other a shuffle of it, either
reading may be meant, so there is always a warning. That reading is by position if the data have the
default index or the ids were made up, and by label if the ids are a frame's own.
"""

from collections.abc import Sized
from typing import TypeVar, cast

import numpy as np
import pandas as pd

from arealstats.core.alignment.foreign import as_pandas, own_index
from arealstats.core.alignment.labels import (
    note_on_types,
    order_of_labels,
    positions_of_labels,
    whole_number,
)
from arealstats.core.errors import AlignmentWarning, InputError, listing, warn
from arealstats.core.types import Bools, Ints

T = TypeVar("T")

_FROM_FRAME = "_arealstats_from_frame"

_DATA_ADVICE = (
    "To match by position without this warning, pass data.set_axis(ids) or an array; to match by "
    "label, data.loc[ids], where ids are those of the weights, the map or the result. Put a result "
    "on a frame with attach"
)
_OTHER_TABLE_ADVICE = (
    "To match by position without this warning, pass data.to_numpy() or data.set_axis(ids); to "
    "match by label, make the id column the index of the data's table with set_index"
)
_LINKS_FROM_OTHER_TABLE_ADVICE = (
    "To match by label, make the id column the index of both tables with set_index; to match by "
    "position without this warning, give both the same ids, as with set_axis or row_names"
)
_LINKS_ADVICE = (
    "To match by label without this warning, build both from rows in the same order; to match by "
    "position, give both the same ids, as with row_names"
)


class Positions(pd.RangeIndex):
    """The ids 0..n-1, made up for areas that came without any, unlike a frame's own 0..n-1."""


def from_frame(index: pd.Index) -> pd.Index:
    """Return a copy of a frame's index that remembers its origin, if it has real labels.

    The mark is an attribute of the copy, so it travels wherever the ids are handed on. An index
    that pandas derives from them does not have it; see `some_of` and `HoldsIds`.
    """
    if is_default(index):
        return index
    marked = index.copy()
    setattr(marked, _FROM_FRAME, True)
    return marked


def is_from_frame(ids: pd.Index) -> bool:
    """Tell whether ids are a frame's own labelled index, and were not given or made up."""
    return getattr(ids, _FROM_FRAME, False)


def some_of(ids: pd.Index, keep: Bools) -> pd.Index:
    """Return the ids that a mask keeps, with the same origin."""
    return from_frame(ids[keep]) if is_from_frame(ids) else ids[keep]


class HoldsIds:
    """Base of the classes whose ids keep their origin when they are pickled or copied."""

    ids: pd.Index

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {_FROM_FRAME: is_from_frame(self.ids)}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        if vars(self).pop(_FROM_FRAME, False):  # pickles of earlier releases do not say
            vars(self)["ids"] = from_frame(self.ids)


def make_ids(n: int, labels: object = None) -> pd.Index:
    """Return `n` distinct ids in their given order: `labels`, or made-up positions."""
    if labels is None:
        return Positions(n)
    if isinstance(labels, str) or not hasattr(labels, "__len__"):
        raise InputError(f"row_names must hold one id per area; got {labels!r}")
    ids = labels if isinstance(labels, pd.Index) else pd.Index(as_pandas(labels))
    if len(ids) != n:
        raise InputError(f"there are {len(ids)} ids for {n} areas")
    flat = ids.to_flat_index()
    if flat.hasnans:
        raise InputError(f"ids are missing at positions {listing(np.flatnonzero(flat.isna()))}")
    if not flat.is_unique:
        repeated = listing(flat[flat.duplicated()].unique())
        raise InputError(f"ids must be unique; repeated: {repeated}")
    return ids


def index_of(rows: object) -> pd.Index:
    """Return the index of labelled rows, unchecked, and made-up positions for anything else."""
    index = own_index(rows)
    if index is not None:
        return from_frame(index)
    if not isinstance(rows, Sized):
        raise InputError(f"one row per area is needed; got {type(rows).__name__}")
    return Positions(len(rows))


def renamed(ids: pd.Index, row_names: object) -> pd.Index:
    """Return `ids`, or `row_names` in their place; a Series with `ids` for labels is aligned."""
    if row_names is None:
        return make_ids(len(ids), ids)
    row_names = as_pandas(row_names, ids)
    if isinstance(row_names, pd.Series) and order_of_labels(ids, row_names.index) is not None:
        row_names = aligned("row_names", row_names, ids)
    names = make_ids(len(ids), row_names)
    return names.copy() if is_from_frame(names) else names  # a copy has no mark


def is_default(index: pd.Index) -> bool:
    """Tell whether an index is just the positions 0..n-1."""
    return pd.api.types.is_integer_dtype(index) and index.equals(pd.RangeIndex(len(index)))


def _as_positions(index: pd.Index) -> pd.Index:
    """Return 0..n-1 in any order as integers, however it is written. Other labels stay."""
    if pd.api.types.is_integer_dtype(index):
        return index
    positions = []
    for label in index:
        number = whole_number(label)
        if number is None or not 0 <= number < len(index):
            return index
        positions.append(number)
    return pd.Index(positions, dtype=np.int64)


def _same_labels(first: pd.Index, second: pd.Index) -> bool:
    return len(first) == len(second) and second.is_unique and bool(second.isin(first).all())


def is_shuffle(index: pd.Index) -> bool:
    """Tell whether an index holds 0..n-1 in another order, as a sorted frame's does."""
    return (
        pd.api.types.is_integer_dtype(index)
        and not is_default(index)
        and _same_labels(pd.RangeIndex(len(index)), index)
    )


def is_made_up(ids: pd.Index) -> bool:
    """Tell whether ids only stand for positions: those of a bare array, or of a grid's cells."""
    if isinstance(ids, Positions):
        return is_default(ids)
    is_grid = ids.inferred_type == "string" and ids[0] == "1:1"
    return bool(is_grid and ids.str.fullmatch(r"\d+:\d+").all())


def ids_of(name: str, *data: object) -> pd.Index:
    """Return the ids of data that comes without a map: the first labelled index, or positions.

    `name` is what messages call the first item.
    """
    tables = [as_pandas(item) for item in data]
    try:
        n = len(cast(Sized, tables[0]))
    except TypeError:  # a scalar; or a sparse matrix or 0-d array, whose ``__len__`` raises
        raise InputError(f"{name} must hold one value per area; got {data[0]!r}") from None
    indexes = [item.index for item in tables if isinstance(item, pd.Series | pd.DataFrame)]
    for index in indexes:
        if not is_default(index):
            return make_ids(len(index), from_frame(index))
    return make_ids(n, next((index for index in indexes if len(index) == n), None))


def _shuffled_side(labels: pd.Index, ids: pd.Index) -> str | None:
    """Say which side is a shuffle of 0..n-1, if the other is in plain order."""
    is_integer = pd.api.types.is_integer_dtype
    if len(labels) != len(ids) or not (is_integer(labels) or is_integer(ids)):
        return None  # pandas numbers rows with integers, so labels of other types are meant as ids
    labels, ids = _as_positions(labels), _as_positions(ids)
    if is_shuffle(labels) and (is_default(ids) or is_made_up(ids)):
        return "labels"
    if is_shuffle(ids) and (is_default(labels) or is_made_up(labels)):
        return "ids"
    return None


def _mismatch(name: str, labels: pd.Index, ids: pd.Index) -> InputError:
    flat_labels, flat_ids = labels.to_flat_index(), ids.to_flat_index()
    places = positions_of_labels(ids, labels)
    repeated = flat_labels.duplicated() | (pd.Index(places).duplicated() & (places >= 0))
    problems = {
        "repeated": flat_labels[repeated].unique(),
        "not among the areas": flat_labels[places < 0],
        "missing": flat_ids[~np.isin(np.arange(len(ids)), places)],
    }
    found = "; ".join(
        f"{problem}: {listing(map(repr, which.tolist()))}"
        for problem, which in problems.items()
        if len(which)
    )
    types = note_on_types(ids, labels) if (places < 0).any() else ""
    if len(labels) != len(ids):
        return InputError(
            f"{name} has length {len(labels)}, but there are {len(ids)} areas ({found}){types}"
        )
    return InputError(
        f"the labels of {name} are not the areas' ids ({found}); if the rows are in the same "
        f"order, pass an array or give both the same ids{types}"
    )


def _order(
    name: str, labels: pd.Index, ids: pd.Index, by_position: bool, advice: str
) -> Ints | None:
    if labels.to_flat_index().equals(ids.to_flat_index()):
        return None
    if shuffled := _shuffled_side(labels, ids):
        sides = ["its labels are", "the areas' ids are"]
        if shuffled == "ids":
            sides.reverse()
        warn(
            f"{name} was matched to the areas by {'position' if by_position else 'label'}: "
            f"{sides[0]} a shuffle of 0..{len(ids) - 1} and {sides[1]} in plain order, so either "
            f"reading may be meant. {advice}",
            AlignmentWarning,
        )
        return None if by_position else order_of_labels(ids, labels)
    if is_default(labels):
        return None
    order = order_of_labels(ids, labels)
    if order is None:
        raise _mismatch(name, labels, ids)
    return order


def _warn_if_other_table(name: str, numbered: pd.Index, labelled: pd.Index, advice: str) -> None:
    """Warn if rows with the default index are matched by position to a frame's labelled rows."""
    if not (is_from_frame(labelled) and is_default(numbered) and len(numbered) == len(labelled)):
        return
    positions = _as_positions(labelled)
    if is_default(positions) or is_shuffle(positions):  # both readings agree, or `_order` warns
        return
    warn(
        f"{name} was matched to the areas by position: the rows on one side are only numbered "
        f"0..{len(numbered) - 1}, while the ids ({listing(labelled, 3)}) are the index of another "
        f"table, whose rows may be in another order. {advice}",
        AlignmentWarning,
    )


def aligned(name: str, values: T, ids: pd.Index) -> T | pd.Series | pd.DataFrame:
    """Put labelled data in the order of `ids`, as a Series or a frame.

    Arrays, lists and anything else without an index are returned as they are.
    """
    table = as_pandas(values, ids)
    if not isinstance(table, pd.Series | pd.DataFrame) or table.index.equals(ids):
        return table
    _warn_if_other_table(name, table.index, ids, _OTHER_TABLE_ADVICE)
    by_position = is_default(table.index) or is_made_up(ids)
    order = _order(name, table.index, ids, by_position, _DATA_ADVICE)
    return table if order is None else table.iloc[order]


def aligned_part(name: str, values: T, ids: pd.Index) -> T | pd.Series | pd.DataFrame:
    """Do as `aligned` does, but leave out the further rows of data that name more areas."""
    table = as_pandas(values, ids)
    if isinstance(table, pd.Series | pd.DataFrame) and len(table) > len(ids):
        rows = positions_of_labels(table.index, ids)
        if table.index.is_unique and (rows >= 0).all():
            return table.iloc[rows]
    return aligned(name, table, ids)


def links_order(name: str, labels: pd.Index, ids: pd.Index, *, of_data: bool) -> Ints | None:
    """Return the order that takes links with `labels` to `ids`; None if they stay as they are.

    `of_data` says that `ids` are the index of some data, and not the ids of other links.
    """
    positional = of_data and is_default(ids)
    numbered, labelled = (ids, labels) if positional else (labels, ids)
    if not is_made_up(numbered):
        _warn_if_other_table(name, numbered, labelled, _LINKS_FROM_OTHER_TABLE_ADVICE)
    if positional and not is_shuffle(_as_positions(labels)):
        return None
    by_position = positional or is_made_up(labels) or is_made_up(ids)
    return _order(name, labels, ids, by_position, _LINKS_ADVICE)


def warn_if_shifted(values: object, ids: pd.Index) -> None:
    """Warn if pandas would put a result with `ids` on the wrong rows of the frame of `values`."""
    if (
        isinstance(values, pd.Series | pd.DataFrame)
        and is_default(values.index)
        and pd.api.types.is_numeric_dtype(ids)
        and not _same_labels(ids, values.index)  # `aligned` has already warned of a shuffle
        and (ids.isin(values.index) & (ids != np.arange(len(ids)))).any()
    ):
        warn(
            f"the data were matched by position, but the result is labelled by the ids "
            f"{listing(ids, 3)}, so pandas would put it on the wrong rows of their frame. Use "
            "attach(frame, result), or give the data the same ids with set_axis",
            AlignmentWarning,
        )


def warn_if_ids(name: str, positions: Ints, ids: pd.Index) -> None:
    """Warn if numbers that were taken as positions are also ids, of other areas."""
    if pd.api.types.is_numeric_dtype(ids):
        as_ids = ids.get_indexer(positions)
        if (as_ids >= 0).all() and (as_ids != positions).any():
            warn(
                f"the numbers in {name} were read as positions, but they are also the ids of other "
                "areas. Give ids as text, and positions as the text of ids[positions]",
                AlignmentWarning,
            )
