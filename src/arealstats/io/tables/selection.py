"""Choosing rows by their values."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from arealstats.core.account import note
from arealstats.core.errors import InputError, listing, spelt
from arealstats.core.types import Bools
from arealstats.io.breakdowns.label_meanings import plain
from arealstats.io.tables.cells import fold, id_text, tidy
from arealstats.io.tables.table import Table

Where: TypeAlias = Mapping[str, object] | Sequence[str]


def _loosely(value: str) -> str:
    return re.sub(r"^0+(?=\d+$)", "", plain(value))


class Condition(NamedTuple):
    """That a column has one of some values, or none of them."""

    column: str
    values: list[str]
    wanted: bool = True

    def rows(self, table: Table, *, strict: bool = True) -> Bools:
        """Tell which rows pass. If `strict`, a value that no row has is an error."""
        found = np.zeros(len(table), bool)
        names = [name for name in (self.column, f"{self.column}_label") if table.has(name)]
        columns = [table[name].factorised() for name in names]
        for value in self.values:
            hits = [levels == value for _, levels in columns]
            if not any(map(np.any, hits)):
                hits = [levels.map(_loosely) == _loosely(value) for _, levels in columns]
            if strict and not any(map(np.any, hits)):
                raise InputError(
                    f"no row of {table.source} has {value!r} in column {self.column!r}; its values "
                    f"are {listing(map(repr, columns[-1][1]), 20)}"
                )
            for hit, (codes, _) in zip(hits, columns, strict=True):
                found |= np.asarray(hit)[codes]
        return found == self.wanted


def conditions(where: Where | None) -> list[Condition]:
    """Read ``{"year": 2021}`` or ``["year=2021", "sex!=Total"]``."""
    values: dict[tuple[str, bool], list[str]] = {}
    if isinstance(where, Mapping):
        for column, given in where.items():
            own = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
            values[str(column), True] = list(map(id_text, own))
    else:
        for text in [where] if isinstance(where, str) else where or ():
            if not (match := re.fullmatch(r"([^=]+?)\s*(!?)==?(.*)", str(text), re.DOTALL)):
                raise InputError(
                    f"{spelt('where')} takes COLUMN=VALUE or COLUMN!=VALUE; got {text!r}"
                )
            values.setdefault((fold(match[1]), not match[2]), []).append(id_text(tidy(match[3])))
    return [Condition(column, own, wanted) for (column, wanted), own in values.items()]


def check_chosen(table: Table, keep: Bools) -> None:
    """Refuse a choice that leaves no row, and record one that leaves some out."""
    if not keep.any():
        raise InputError(f"no row of {table.source} passes all of {spelt('where')}")
    if not keep.all():
        note(
            "rows chosen",
            f"{spelt('where')} kept {keep.sum():,} of the {len(keep):,} rows of {table.source}",
        )


def selected(table: Table, chosen: Sequence[Condition]) -> Bools:
    """Tell which rows pass all the conditions on the columns that the table has."""
    keep = np.ones(len(table), bool)
    for condition in chosen:
        if table.has(condition.column):
            keep &= condition.rows(table, strict=condition.wanted)
    check_chosen(table, keep)
    return keep
