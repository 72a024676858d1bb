"""Which id a label names, when one may be a whole number and the other the same number as text.

One reader keeps a code such as 01001 as text, another makes it 1001, and a column with a missing
value makes it 1001.0. All three name the same area.
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable

import numpy as np
import pandas as pd

from arealstats.core.types import Ints, Labels

_WHOLE_NUMBER = re.compile(r"(-?[0-9]{1,100})(\.0+)?")
_LEAST_INEXACT = 2.0**53  # from here on, a float may be the rounding of another whole number
_NUMBER_TYPES = ("integer", "floating", "mixed-integer-float", "integer-na")


def whole_number(label: object) -> int | None:
    """Return the whole number that a label is, or that it spells; None if there is none.

    >>> [whole_number(label) for label in (1001, 1001.0, "01001", "1001.0", 1.5, "2A")]
    [1001, 1001, 1001, 1001, None, None]
    """
    if isinstance(label, str):
        spelling = _WHOLE_NUMBER.fullmatch(label)
        return int(spelling[1]) if spelling else None
    if isinstance(label, float | np.floating):
        is_whole = float(label).is_integer() and abs(float(label)) < _LEAST_INEXACT
        return int(label) if is_whole else None
    if isinstance(label, int | np.integer) and not isinstance(label, bool):
        return int(label)
    return None


def _places_by_number(labels: Iterable[Hashable]) -> dict[int, list[int]]:
    places = defaultdict(list)
    for place, label in enumerate(labels):
        number = whole_number(label)
        if number is not None:
            places[number].append(place)
    return places


def _match_distinct(ids: pd.Index, labels: pd.Index) -> Ints:
    """Return the position of each label among the ids. Neither side has repeats."""
    if ids.dtype != labels.dtype:  # or pandas would read text as dates, and round large integers
        ids, labels = ids.astype(object), labels.astype(object)
    found = ids.get_indexer(labels)
    if (found >= 0).all():
        return found
    id_list, label_list = ids.tolist(), labels.tolist()
    areas_by_number = _places_by_number(id_list)
    for number, places in _places_by_number(label_list).items():
        areas = areas_by_number.get(number, [])
        if len(areas) != 1:  # with the ids '01' and '1', the label 1 could mean either
            continue
        texts = [place for place in places if isinstance(label_list[place], str)]
        if isinstance(id_list[areas[0]], str):
            found[[place for place in places if place not in texts]] = areas[0]
        elif len(texts) == 1:  # the labels '01' and '1' may be two areas
            found[texts] = areas[0]
    return found


def _match_levels(ids: pd.MultiIndex, labels: pd.MultiIndex) -> Ints:
    """Match ids of several parts, such as a state and a county, one part at a time."""
    id_codes, label_codes = [], []
    for level in range(ids.nlevels):
        codes, values = pd.factorize(ids.get_level_values(level), use_na_sentinel=False)
        id_codes.append(codes)
        label_codes.append(positions_of_labels(values, labels.get_level_values(level)))
    return _match_flat(
        pd.MultiIndex.from_arrays(id_codes).to_flat_index(),
        pd.MultiIndex.from_arrays(label_codes).to_flat_index(),
    )


def _match_flat(ids: pd.Index, labels: pd.Index) -> Ints:
    """Match each distinct label once, so that a long table costs little more than its areas."""
    label_codes, distinct_labels = pd.factorize(labels)
    first_rows = np.flatnonzero(~ids.duplicated())
    found = _match_distinct(_plain(ids[first_rows]), _plain(distinct_labels))
    # A repeated id names no one area. The last entry serves the code -1, which means "absent".
    rows = np.append(np.where(ids.duplicated(keep=False)[first_rows], -1, first_rows), -1)
    return np.append(rows[found], -1)[label_codes].astype(np.int64)


def _plain(index: pd.Index) -> pd.Index:
    """Return an index of the values themselves, in place of categories or levels."""
    if isinstance(index, pd.CategoricalIndex):
        return index.astype(object)
    return index.to_flat_index()


def _as_index(labels: Labels) -> pd.Index:
    if hasattr(labels, "to_pandas"):  # pandas would make an index of pyarrow's scalar objects
        labels = labels.to_pandas()
    index = labels if isinstance(labels, pd.Index) else pd.Index(labels, tupleize_cols=False)
    if isinstance(index, pd.MultiIndex) or index.dtype != object or len(index) == 0:
        return index
    size = len(index[0]) if isinstance(index[0], tuple) else 0
    if size and all(isinstance(label, tuple) and len(label) == size for label in index):
        return pd.MultiIndex.from_tuples(index)
    return index


def positions_of_labels(ids: pd.Index, labels: Labels) -> Ints:
    """Return the position of each label among the ids, or -1 where it names none of them.

    Labels may repeat, as in the area column of a long table. A whole number matches the same
    number written as text, unless that would confuse two ids or two labels. Text matches other
    text only if the two are equal.

    >>> positions_of_labels(pd.Index(["01001", "01003"]), [1003, 1001.0, 1003, 7]).tolist()
    [1, 0, 1, -1]
    """
    ids, index = _as_index(ids), _as_index(labels)
    if isinstance(ids, pd.MultiIndex) and ids.nlevels == index.nlevels > 1:
        return _match_levels(ids, index)
    return _match_flat(ids.to_flat_index(), index.to_flat_index())


def order_of_labels(ids: pd.Index, labels: pd.Index) -> Ints | None:
    """Return the place in `labels` of each id; None unless the labels name every area once."""
    if len(labels) != len(ids):
        return None
    order = positions_of_labels(labels, ids)
    if (order < 0).any() or len(pd.unique(order)) < len(order):
        return None
    return order


def _type_name(index: pd.Index) -> str:
    if isinstance(index, pd.MultiIndex):
        levels = (_type_name(index.get_level_values(level)) for level in range(index.nlevels))
        return f"tuples of ({', '.join(levels)})"
    inferred = pd.api.types.infer_dtype(_plain(index), skipna=True)
    if inferred in _NUMBER_TYPES:
        return "numbers"
    if inferred.startswith("mixed"):
        return "of mixed types"
    return "text" if inferred == "string" else f"of type {inferred}"


def note_on_types(ids: pd.Index, labels: Labels) -> str:
    """Return a sentence to end an error with if labels and ids differ in type, and else nothing."""
    of_labels, of_ids = _type_name(_as_index(labels)), _type_name(_as_index(ids))
    if of_labels == of_ids:
        return ""
    return (
        f". The types differ: the labels are {of_labels} and the ids are {of_ids}. A whole number "
        "matches the same number as text, but only where that confuses no two areas"
    )
