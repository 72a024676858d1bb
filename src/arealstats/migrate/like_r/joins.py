"""R's ``merge`` and dplyr's joins, which differ from pandas' and from each other in their order."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from arealstats.core.errors import InputError
from arealstats.core.types import Ints
from arealstats.migrate.like_r.summaries import factor, levels, sort_values, sorting
from arealstats.migrate.like_r.tables import as_map_like, rows_at
from arealstats.migrate.like_r.text import paste
from arealstats.migrate.like_r.vectors import c, kind_of, of_one_kind, taken, vector

How: TypeAlias = Literal["inner", "left", "right", "full", "semi", "anti"]
Keys: TypeAlias = str | Sequence[str] | None


def _key_names(x: pd.DataFrame, y: pd.DataFrame, *choices: Keys) -> list[str]:
    """Take the first choice that was given, or else the columns that both tables have."""
    given = next((choice for choice in choices if choice is not None), None)
    names = [name for name in x if name in y] if given is None else vector(given).tolist()
    if not names:
        raise InputError("the tables have no column in common to be joined by")
    return names


def _partners(x: pd.DataFrame, y: pd.DataFrame) -> list[list[int]]:
    """List for each row of keys in `x` the rows of `y` that have them. NA matches NA."""
    pairs = [of_one_kind(x[a], y[b]) for a, b in zip(x, y, strict=True)]
    ours, theirs = (
        zip(*([None if pd.isna(key) else key for key in pair[side]] for pair in pairs), strict=True)
        for side in (0, 1)
    )
    places = defaultdict(list)
    for k, key in enumerate(theirs):
        places[key].append(k)
    return [places.get(key, []) for key in ours]


def _key_column(ours: pd.Series, theirs: pd.Series, left: Ints, right: Ints) -> pd.Series:
    """Take each row's key from the first table, or from the second where only that has the row."""
    if (left >= 0).all():
        return taken(ours, left)
    places = np.where(left >= 0, left, len(ours) + right)
    if kind_of(ours) == "factor" and kind_of(theirs) == "factor":
        return taken(c(ours, theirs), places)
    keys = taken(pd.concat(of_one_kind(ours, theirs), ignore_index=True), places)
    if kind_of(ours) == "factor":
        return factor(keys, c(levels(ours), keys).drop_duplicates())
    return keys


def side_by_side(
    x: pd.DataFrame,
    y: pd.DataFrame,
    keys: Mapping[str, str],
    pairs: list[tuple[int, int]],
    suffixes: Sequence[str],
) -> pd.DataFrame:
    """Put the paired rows side by side. In a pair, -1 stands for no row."""
    left, right = np.array(pairs, np.int64).reshape(-1, 2).T
    ours = rows_at(pd.DataFrame(x), left).reset_index(drop=True)
    theirs = rows_at(pd.DataFrame(y).drop(columns=list(keys.values())), right)
    for key, other in keys.items():
        ours[key] = _key_column(x[key], y[other], left, right).array
    shared = [name for name in theirs if name in ours]
    ours = ours.rename(columns={name: name + suffixes[0] for name in shared if name not in keys})
    theirs = theirs.rename(columns={name: name + suffixes[1] for name in shared})
    return pd.concat([ours, theirs.reset_index(drop=True)], axis=1)


def _unmatched(partners: list[list[int]], count: int) -> list[tuple[int, int]]:
    matched = {k for found in partners for k in found}
    return [(-1, k) for k in range(count) if k not in matched]


def _shell_sorted(keys: list[int]) -> list[int]:
    """Order positions by Shell's sort with Knuth's gaps, which leaves ties as ``merge`` does."""
    places, gaps = list(range(len(keys))), [1]
    while gaps[-1] <= len(keys) // 9:
        gaps.append(3 * gaps[-1] + 1)
    for gap in reversed(gaps):
        for start in range(gap):
            places[start::gap] = sorted(places[start::gap], key=keys.__getitem__)
    return places


def _in_order_of_merge(
    partners: list[list[int]], count: int
) -> tuple[list[tuple[int, int]], list[int], list[int]]:
    """Return the pairs of rows before ``merge`` sorts them, and each table's unmatched rows."""
    numbers: dict[int, int] = {}  # the keys are numbered as they occur, and 0 has no partner
    x_keys = [numbers.setdefault(found[0], len(numbers) + 1) if found else 0 for found in partners]
    of_y = {j: key for found, key in zip(partners, x_keys, strict=True) for j in found}
    x_rows, y_rows = defaultdict[int, list[int]](list), defaultdict[int, list[int]](list)
    for rows, keys in ((x_rows, x_keys), (y_rows, [of_y.get(j, 0) for j in range(count)])):
        for place in _shell_sorted(keys):
            rows[keys[place]].append(place)
    pairs = [(i, j) for key in numbers.values() for i in x_rows[key] for j in y_rows[key]]
    return pairs, x_rows[0], y_rows[0]


def merge(
    x: pd.DataFrame,
    y: pd.DataFrame,
    by: Keys = None,
    by_x: Keys = None,
    by_y: Keys = None,
    all: bool = False,
    all_x: bool | None = None,
    all_y: bool | None = None,
    sort: bool = True,
    suffixes: Sequence[str] = (".x", ".y"),
) -> pd.DataFrame:
    """R's ``merge``, which sorts the rows by their keys and puts the keys first."""
    keys = dict(zip(_key_names(x, y, by_x, by), _key_names(x, y, by_y, by), strict=True))
    partners = _partners(pd.DataFrame(x)[list(keys)], pd.DataFrame(y)[list(keys.values())])
    pairs, x_alone, y_alone = _in_order_of_merge(partners, len(y))
    extra = [(i, -1) for i in x_alone if (all if all_x is None else all_x)]
    extra += [(-1, j) for j in y_alone if (all if all_y is None else all_y)]
    table = side_by_side(x, y, keys, pairs + extra, suffixes)
    columns = [table[key] for key in keys]
    if len(keys) > 1 and not extra:  # R then sorts several keys as one text
        columns = [vector(paste(*columns, sep="\r"))]
    if sort:
        table = rows_at(table, sorting([sort_values(column) for column in columns]))
    return as_map_like(table[[*keys, *table.columns.drop(list(keys))]], x)


def join(
    x: pd.DataFrame,
    y: pd.DataFrame,
    by: Keys | Mapping[str, str] = None,
    *,
    how: How,
    suffix: Sequence[str] = (".x", ".y"),
) -> pd.DataFrame:
    """dplyr's joins, which keep the order of `x`. A dict `by` pairs columns of different names."""
    keys = dict(by) if isinstance(by, Mapping) else {name: name for name in _key_names(x, y, by)}
    for ours, theirs in keys.items():
        if (kind_of(x[ours]) == "numeric") != (kind_of(y[theirs]) == "numeric"):
            raise InputError(f"{ours!r} and {theirs!r} cannot be joined: only one holds numbers")
    partners = _partners(pd.DataFrame(x)[list(keys)], pd.DataFrame(y)[list(keys.values())])
    if how in ("semi", "anti"):
        return rows_at(x, np.flatnonzero([bool(found) == (how == "semi") for found in partners]))
    absent = [-1] if how in ("left", "full") else []
    pairs = [(i, j) for i, found in enumerate(partners) for j in found or absent]
    if how in ("right", "full"):
        pairs += _unmatched(partners, len(y))
    table = side_by_side(x, y, keys, pairs, suffix)
    for ours, theirs in keys.items():
        if kind_of(x[ours]) == "factor" and kind_of(y[theirs]) == "character":
            table[ours] = table[ours].astype("string")
        elif kind_of(x[ours]) == "factor":
            table[ours] = factor(table[ours], levels(c(x[ours], y[theirs])))
    return as_map_like(table, x)


def merge_sp(
    x: pd.DataFrame,
    y: pd.DataFrame,
    by: Keys = None,
    by_x: Keys = None,
    by_y: Keys = None,
    all_x: bool = True,
) -> pd.DataFrame:
    """sp's ``merge``, which keeps the map's order, and by default its unmatched areas."""
    keys = dict(zip(_key_names(x, y, by_x, by), _key_names(x, y, by_y, by), strict=True))
    partners = _partners(pd.DataFrame(x)[list(keys)], pd.DataFrame(y)[list(keys.values())])
    if any(len(found) > 1 for found in partners):
        raise InputError("an area has several rows in the table")
    pairs = [(i, found[0] if found else -1) for i, found in enumerate(partners) if found or all_x]
    table = side_by_side(x, y, keys, pairs, (".x", ".y"))
    return as_map_like(table[[*keys, *table.columns.drop(list(keys))]], x)
