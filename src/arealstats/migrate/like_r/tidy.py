"""dplyr's and tidyr's ways to pick columns, to sort rows and to reshape a table."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Literal

import numpy as np
import pandas as pd

from arealstats.core.errors import InputError, listing
from arealstats.core.types import Floats
from arealstats.migrate.like_r.files import stop
from arealstats.migrate.like_r.summaries import sort_values, sorting
from arealstats.migrate.like_r.tables import Formula, as_map_like, columns, groups_of, rows_at
from arealstats.migrate.like_r.text import grepl, sub
from arealstats.migrate.like_r.vectors import (
    Scalar,
    Vector,
    as_character,
    c,
    kind_of,
    replace,
    taken,
    vector,
)


def columns_that(
    table: pd.DataFrame,
    how: Literal["starts_with", "ends_with", "contains", "matches"],
    text: Vector,
) -> list[str]:
    """List the columns whose names match a text, or any of several, whatever their case."""
    forms = {"starts_with": "^{}", "ends_with": "{}$", "contains": "{}"}
    patterns = [forms[how].format(re.escape(x)) if how in forms else x for x in vector(text)]
    return [name for pattern in patterns for name in table if grepl(pattern, name, True)]


def columns_of_kind(table: pd.DataFrame, kind: str) -> list[str]:
    """List the columns that are "numeric", "character" or "factor"."""
    return [name for name, column in table.items() if kind_of(column) == kind]


def with_same_columns(
    table: pd.DataFrame, rule: Callable[[pd.DataFrame], list[str]], known: list[str], *, line: int
) -> pd.DataFrame:
    """Return a table, and stop if a rule picks other columns of it than the port was made for."""
    if (picked := rule(table)) != known:
        stop(line, f"it was translated for the columns {listing(known)}, not {listing(picked)}")
    return table


def select(
    table: pd.DataFrame,
    chosen: list[str],
    *,
    drop: bool = False,
    renamed: Mapping[str, list[str]] | None = None,
) -> pd.DataFrame:
    """dplyr's ``select``: keep each of these columns once, or drop them. A map keeps its shapes.

    `renamed` has the columns that take each new name. Several get that name with a number.
    """
    kept = [name for name in table if name not in chosen] if drop else list(dict.fromkeys(chosen))
    new_names = {
        old: name if len(olds) == 1 else f"{name}{number}"
        for name, olds in (renamed or {}).items()
        for number, old in enumerate(olds, start=1)
    }
    return columns(table, kept).rename(columns=new_names)


def _sort_values(table: pd.DataFrame, key: str | Formula) -> Floats:
    return sort_values(table[key] if isinstance(key, str) else key(table), by_code=True)


def arrange(
    table: pd.DataFrame, *keys: str | Formula, descending: Sequence[str] = ()
) -> pd.DataFrame:
    """dplyr's ``arrange``, which sorts text by its character codes, and missing values last."""
    values = [(-1 if key in descending else 1) * _sort_values(table, key) for key in keys]
    return rows_at(table, sorting(values))


def slice_extreme(
    table: pd.DataFrame, key: str | Formula, n: int, *, largest: bool = False
) -> pd.DataFrame:
    """dplyr's ``slice_min`` and ``slice_max``, which keep the rows that tie with the last."""
    values = (-1 if largest else 1) * _sort_values(table, key)
    ranks = pd.Series(values).rank(method="min", na_option="bottom").to_numpy()
    order = sorting([values])
    return rows_at(table, order[ranks[order] <= n])


def in_groups(
    table: pd.DataFrame, by: Sequence[str], verb: Callable[[pd.DataFrame], pd.DataFrame]
) -> pd.DataFrame:
    """Choose rows in each group, and stack them in the order of the groups."""
    parts = [verb(rows_at(table, group)) for group in groups_of(table, by)]
    return pd.concat(parts, ignore_index=True) if parts else table


def shifted(x: Vector, n: int = 1) -> pd.Series:
    """dplyr's ``lag`` by `n` rows, or for a negative `n` its ``lead``."""
    values = vector(x)
    return taken(values, np.maximum(np.arange(len(values)) - int(n), -1)).set_axis(values.index)


def pivot_longer(
    data: pd.DataFrame,
    cols: list[str],
    *,
    names_to: str = "name",
    values_to: str = "value",
    names_prefix: str = "",
    values_drop_na: bool = False,
) -> pd.DataFrame:
    """tidyr's ``pivot_longer``. The values of each row stay together."""
    cols = [name for name in dict.fromkeys(cols) if data[name].dtype.name != "geometry"]
    kinds = {kind_of(data[name]) for name in cols if data[name].notna().any()}
    if "character" in kinds and kinds & {"numeric", "logical"}:
        raise InputError("columns of text and of numbers cannot become one column")
    rows, places = np.divmod(np.arange(len(data) * len(cols)), len(cols))
    table = rows_at(pd.DataFrame(data).drop(columns=cols), rows).reset_index(drop=True)
    table[names_to] = taken(vector(sub(f"^{names_prefix}", "", cols)), places)
    table[values_to] = taken(c(*(data[name] for name in cols)), places * len(data) + rows)
    if values_drop_na:
        table = rows_at(table, np.flatnonzero(table[values_to].notna()))
    return as_map_like(table, data)


def pivot_wider(
    data: pd.DataFrame,
    names_from: str,
    values_from: str,
    *,
    values_fill: Scalar = None,
    names_prefix: str = "",
    id_cols: list[str] | None = None,
) -> pd.DataFrame:
    """tidyr's ``pivot_wider``. Rows and columns stand in the order in which they first occur."""
    keys = pd.DataFrame(data)[id_cols or data.columns.drop([names_from, values_from])]
    rows = keys.groupby(list(keys), sort=False, dropna=False, observed=True).ngroup().to_numpy()
    rows = pd.factorize(rows)[0]
    names = vector(as_character(data[names_from])).fillna("NA").to_numpy()
    if pd.DataFrame({"row": rows, "name": names}).duplicated().any():
        raise InputError(f"{values_from!r} has several values for one row and column")
    table = keys.iloc[np.unique(rows, return_index=True)[1]].reset_index(drop=True)
    for name in pd.unique(names):
        places = np.full(len(table), -1)
        places[rows[names == name]] = np.flatnonzero(names == name)
        column = taken(data[values_from], places).reset_index(drop=True)
        is_filled = values_fill is not None
        table[names_prefix + name] = (
            replace(column, places < 0, values_fill) if is_filled else column
        )
    return table
