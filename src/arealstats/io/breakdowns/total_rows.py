"""Rows that add up other rows, and must not be taken for areas or counted twice."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from arealstats.core.account import announce
from arealstats.core.errors import listing, name_areas, spelt
from arealstats.core.types import Bools, Floats, Ints
from arealstats.io.tables.cells import Cells, matching, pc
from arealstats.io.tables.numbers import DASH, UnreadableError, read_column
from arealstats.io.tables.table import Table

_TOTAL = (
    r"(?i:(?:grand |sub-?)?(?:totals?|totale|totaal|totais|summe|gesamt|insgesamt|"
    r"all areas|overall)(?: (?:geral|general|général))?[ :.*]*)"
)
_LEAST_TELLING = 1000  # a smaller value may equal the sum of the others by chance


def is_total_label(cell: str) -> bool:
    """Tell whether a cell calls its row a total."""
    return bool(re.fullmatch(_TOTAL, cell))


def _labels(cells: Cells) -> Bools:
    found = np.asarray(pc.binary_length(cells.text)) > 4
    found &= ~np.asarray(pc.ascii_is_decimal(cells.text))
    found[found] = matching(cells.text.filter(found), _TOTAL)
    return found


def _labelled(table: Table, key: int | None, areas: Ints) -> Bools:
    """Find the rows that say they are totals, where that is not merely a category."""
    totals = np.zeros(len(table), bool)
    for position, cells in enumerate(table.columns):
        if position != key and _values(table, position) is not None:
            continue
        if not (said := _labels(cells)).any():
            continue
        others = cells.take(np.flatnonzero(~said))
        for_notes = len(others) and not others.filled.any()
        one_area = len(np.unique(areas[said])) <= (2 if key is None else 1)
        for_names = len(others.text.unique()) >= 0.9 * len(np.unique(areas[~said])) > 0
        if position == key or for_notes or (one_area and for_names):
            totals |= said
        elif key is not None:
            totals |= said & ~table.columns[key].filled
        else:  # a total has no name or no place, where all other rows have one
            for filled in (column.filled for column in table.columns):
                totals |= said & ~filled & filled[~said].all()
    return totals


def _values(table: Table, position: int) -> Floats | None:
    with suppress(UnreadableError):
        return table.read(position).values
    return None


def _equal_to_rest(values: Floats, areas: Ints) -> Bools:
    sums = np.bincount(areas, np.nan_to_num(values))
    plausible = (sums >= 0).all() and np.count_nonzero(sums) > 2 and len(sums) > 3
    return np.isclose(sums, sums.sum() - sums, rtol=1e-9, atol=0) & plausible


def _summing(table: Table, key: int | None, areas: Ints, pop: str | None) -> Bools:
    """Find the rows of the area that is the sum of the others.

    Its population settles that. Where none is named, so does a large sum, two sums, or one and a
    gap in the row.
    """
    votes = np.zeros(areas.max() + 1, int)
    for position in range(len(table.columns)) if pop is None else [table.find(pop)]:
        values = None if position == key else _values(table, position)
        if values is None or (values == values[0]).all():  # a constant would only count the rows
            continue
        if (equal := _equal_to_rest(values, areas)).any():
            large = np.nansum(values) >= 2 * _LEAST_TELLING and len(np.unique(values)) > 4
            votes += equal * (2 if pop is not None or large else 1)
    if votes.max() == 1:
        for filled in (column.filled for column in table.columns):
            votes[areas[~filled]] += filled[votes[areas] == 0].all()
    return (votes > 1)[areas]


def _with_dashes_settled(kept: Table, totals: Table) -> Table:
    """Read a dash as 0 where the total bears that out, and as unknown where it does not."""
    columns, zeros = list(kept.columns), []
    for position, cells in enumerate(kept.columns):
        dashes = matching(cells.text, DASH)
        values = _values(kept, position) if dashes.any() else None
        if values is None:
            continue
        with suppress(UnreadableError):
            stated = np.fmax.reduce(
                read_column(totals.columns[position], kept.decimal, kept.mark or ".").values
            )
            if np.isclose(stated, np.nansum(values), rtol=1e-9, atol=0):
                columns[position] = cells.with_text(dashes, "0")
                zeros.append(kept.names[position])
            elif stated > np.nansum(values):
                columns[position] = cells.with_text(dashes, "NA")
    if zeros:
        announce(
            "dashes as zeros",
            f"{kept.source}: a dash was read as 0 in {listing(zeros, 3)}, as the totals confirm",
        )
    return replace(kept, columns=columns)


def _kept_as_areas(
    table: Table, ids: pd.Index, summing: Ints, is_area: Callable[[pd.Index], Bools]
) -> Bools:
    mapped = is_area(ids)
    if mapped[summing].any():
        announce(
            "possible total kept",
            f"in {table.source}, {name_areas(ids, summing)} equals the sum of the others, but was "
            "kept since it is on the map; if it is their total, leave it out with "
            f"{spelt('where')}",
        )
    return mapped


def without_totals(
    table: Table,
    id: str | None = None,
    pop: str | None = None,
    is_area: Callable[[pd.Index], Bools] | None = None,
) -> Table:
    """Leave out rows of totals, with a warning. `is_area` tells which ids are on the map."""
    key = table.find(str(id)) if table.has(id) else None
    areas, ids = (np.arange(len(table)), None) if key is None else table.columns[key].factorised()
    for by_label in (True, False):
        if by_label:
            totals = _labelled(table, key, areas)
        else:
            totals = _summing(table, key, areas, pop if table.has(pop) else None)
            if totals.any() and ids is not None and is_area is not None:
                totals &= ~_kept_as_areas(table, ids, np.unique(areas[totals]), is_area)[areas]
        if totals.any() and not totals.all():
            count = int(totals.sum())
            announce(
                "totals left out",
                f"{table.place(*np.flatnonzero(totals))}: left out {count:,} "
                f"row{'s' * (count > 1)} of totals",
            )
            table = _with_dashes_settled(table.take(~totals), table.take(totals))
            areas = areas[~totals]
    return table
