"""The areas' ids, and the one rule by which labelled data are matched to them.

Labels that are the ids are matched by label, a default index 0..n-1 is taken by position, and any
other labels are an error. Where one side is 0..n-1 and the other a shuffle of it, either reading
may be meant, so there is always a warning. That reading is by position if the data have the default
index or the ids were made up, and by label if the ids are a frame's own.
"""

from typing import Any, TypeVar

import numpy as np
import pandas as pd

from arealstats.core.errors import AlignmentWarning, InputError, listing, warn
from arealstats.core.types import Ints

T = TypeVar("T")

_DATA_ADVICE = (
    "To match by position without this warning, pass data.set_axis(ids) or an array; to match by "
    "label, data.loc[ids], where ids are those of the weights, the map or the result. Put a result "
    "on a frame with attach"
)
_LINKS_ADVICE = (
    "To match by label without this warning, build both from rows in the same order; to match by "
    "position, give both the same ids, as with row_names"
)


class Positions(pd.RangeIndex):
    """The ids 0..n-1, made up for areas that came without any, unlike a frame's own 0..n-1."""


def make_ids(n: int, labels: Any = None) -> pd.Index:
    """Return `n` distinct ids in their given order: `labels`, or made-up positions."""
    if labels is None:
        return Positions(n)
    if isinstance(labels, str) or not hasattr(labels, "__len__"):
        raise InputError(f"row_names must hold one id per area; got {labels!r}")
    ids = labels if isinstance(labels, pd.Index) else pd.Index(labels)
    if len(ids) != n:
        raise InputError(f"there are {len(ids)} ids for {n} areas")
    flat = ids.to_flat_index()
    if flat.hasnans:
        raise InputError(f"ids are missing at positions {listing(np.flatnonzero(flat.isna()))}")
    if not flat.is_unique:
        repeated = listing(flat[flat.duplicated()].unique())
        raise InputError(f"ids must be unique; repeated: {repeated}")
    return ids


def index_of(rows: Any) -> pd.Index:
    """Return the index of a frame or Series, unchecked, and made-up positions for anything else."""
    return rows.index if isinstance(rows, pd.Series | pd.DataFrame) else Positions(len(rows))


def renamed(ids: pd.Index, row_names: Any) -> pd.Index:
    """Return `ids`, or `row_names` in their place; a Series with `ids` for labels is aligned."""
    if row_names is None:
        return make_ids(len(ids), ids)
    if isinstance(row_names, pd.Series) and _same_labels(row_names.index, ids):
        row_names = aligned("row_names", row_names, ids)
    return make_ids(len(ids), row_names)


def is_default(index: pd.Index) -> bool:
    """Tell whether an index is just the positions 0..n-1."""
    return pd.api.types.is_integer_dtype(index) and index.equals(pd.RangeIndex(len(index)))


def _same_labels(first: pd.Index, second: pd.Index) -> bool:
    return len(first) == len(second) and second.is_unique and bool(second.isin(first).all())


def is_shuffle(index: pd.Index) -> bool:
    """Tell whether an index holds 0..n-1 in another order, as a sorted frame's does."""
    return (
        pd.api.types.is_integer_dtype(index)
        and not is_default(index)
        and _same_labels(index, pd.RangeIndex(len(index)))
    )


def is_made_up(ids: pd.Index) -> bool:
    """Tell whether ids only stand for positions: those of a bare array, or of a grid's cells."""
    if isinstance(ids, Positions):
        return is_default(ids)
    is_grid = ids.inferred_type == "string" and ids[0] == "1:1"
    return bool(is_grid and ids.str.fullmatch(r"\d+:\d+").all())


def ids_of(name: str, *data: Any) -> pd.Index:
    """Return the ids of data that comes without a map: the first labelled index, or positions.

    `name` is what messages call the first item.
    """
    try:
        n = len(data[0])
    except TypeError:
        raise InputError(f"{name} must hold one value per area; got {data[0]!r}") from None
    indexes = [item.index for item in data if isinstance(item, pd.Series | pd.DataFrame)]
    for index in indexes:
        if not is_default(index):
            return make_ids(len(index), index)
    return make_ids(n, next((index for index in indexes if len(index) == n), None))


def _ambiguous(first: pd.Index, second: pd.Index) -> bool:
    return len(first) == len(second) and any(
        is_shuffle(a) and (is_default(b) or is_made_up(b))
        for a, b in ((first, second), (second, first))
    )


def _mismatch(name: str, labels: pd.Index, ids: pd.Index) -> InputError:
    problems = {
        "repeated": labels[labels.duplicated()].unique(),
        "not among the areas": labels[~labels.isin(ids)],
        "missing": ids[~ids.isin(labels)],
    }
    found = "; ".join(
        f"{problem}: {listing(map(repr, which.tolist()))}"
        for problem, which in problems.items()
        if len(which)
    )
    if len(labels) != len(ids):
        return InputError(
            f"{name} has length {len(labels)}, but there are {len(ids)} areas ({found})"
        )
    return InputError(
        f"the labels of {name} are not the areas' ids ({found}); if the rows are in the same "
        "order, pass an array or give both the same ids"
    )


def _order(
    name: str, labels: pd.Index, ids: pd.Index, by_position: bool, advice: str
) -> Ints | None:
    labels, ids = labels.to_flat_index(), ids.to_flat_index()
    if labels.equals(ids):
        return None
    if _ambiguous(labels, ids):
        sides = ("its labels are", "the areas' ids are")[:: 1 if is_shuffle(labels) else -1]
        warn(
            f"{name} was matched to the areas by {'position' if by_position else 'label'}: "
            f"{sides[0]} a shuffle of 0..{len(ids) - 1} and {sides[1]} in plain order, so either "
            f"reading may be meant. {advice}",
            AlignmentWarning,
        )
        return None if by_position else labels.get_indexer(ids)
    if _same_labels(labels, ids):
        return labels.get_indexer(ids)
    if is_default(labels):
        return None
    raise _mismatch(name, labels, ids)


def aligned(name: str, values: T, ids: pd.Index) -> T:
    """Put a Series or frame in the order of `ids`. Anything else is returned as it is."""
    if not isinstance(values, pd.Series | pd.DataFrame) or values.index.equals(ids):
        return values
    by_position = is_default(values.index) or is_made_up(ids)
    order = _order(name, values.index, ids, by_position, _DATA_ADVICE)
    return values if order is None else values.iloc[order]


def links_order(name: str, labels: pd.Index, ids: pd.Index, *, of_data: bool) -> Ints | None:
    """Return the order that takes links with `labels` to `ids`; None if they stay as they are.

    `of_data` says that `ids` are the index of some data, and not the ids of other links.
    """
    positional = of_data and is_default(ids)
    if positional and not is_shuffle(labels):
        return None
    by_position = positional or is_made_up(labels) or is_made_up(ids)
    return _order(name, labels, ids, by_position, _LINKS_ADVICE)


def warn_if_shifted(values: object, ids: pd.Index) -> None:
    """Warn if pandas would put a result with `ids` on the wrong rows of the frame of `values`."""
    if (
        isinstance(values, pd.Series | pd.DataFrame)
        and is_default(values.index)
        and pd.api.types.is_numeric_dtype(ids)
        and not _same_labels(ids, values.index)  # the same, or a shuffle, which has had its warning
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
