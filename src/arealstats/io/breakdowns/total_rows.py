"""Rows that add up other rows, and must not be taken for areas or counted twice."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from arealstats.core.account import announce
from arealstats.core.columns.groups import group_count
from arealstats.core.errors import listing, name_areas, spelt
from arealstats.core.types import Bools, Floats, Ints
from arealstats.core.wording import counted
from arealstats.io.breakdowns.label_meanings import TOTAL_LABEL
from arealstats.io.tables.cells import Cells, matching, pc
from arealstats.io.tables.numbers import DASH, UnreadableError, read_column
from arealstats.io.tables.table import Table

_LEAST_TELLING = 1000  # a smaller value may equal the sum of the others by chance
_NEARLY_ALL = 0.9  # a column of names has a different one for at least this share of the areas
_ENOUGH_EVIDENCE = 2  # see `_rows_that_sum_the_rest`


def _says_total(cells: Cells) -> Bools:
    """Tell which cells call their row a total. Short cells and digits are not worth matching."""
    found = np.asarray(pc.binary_length(cells.text)) >= len("total")
    found &= ~np.asarray(pc.ascii_is_decimal(cells.text))
    found[found] = matching(cells.text.filter(found), TOTAL_LABEL)
    return found


def _rows_labelled_total(table: Table, id_column: int | None, areas: Ints) -> Bools:
    """Find the rows that say they are totals, where "Total" is not merely a class such as a sex.

    The label counts if it stands in the column of ids, in a column that is otherwise empty, or in
    a column of the areas' names. Elsewhere it counts only on a row that lacks its id.
    """
    totals = np.zeros(len(table), bool)
    for position, cells in enumerate(table.columns):
        if position != id_column and _values(table, position) is not None:
            continue
        if not (said := _says_total(cells)).any():
            continue
        others = cells.take(np.flatnonzero(~said))
        is_for_notes = len(others) and not others.filled.any()
        is_rare = len(np.unique(areas[said])) <= (2 if id_column is None else 1)
        is_for_names = len(others.text.unique()) >= _NEARLY_ALL * len(np.unique(areas[~said])) > 0
        if position == id_column or is_for_notes or (is_rare and is_for_names):
            totals |= said
        elif id_column is not None:
            totals |= said & ~table.columns[id_column].filled
        else:  # without ids, a total is known by a gap in a column that all other rows fill
            for filled in (column.filled for column in table.columns):
                totals |= said & ~filled & filled[~said].all()
    return totals


def _values(table: Table, position: int) -> Floats | None:
    """Return a column's numbers, or None if it holds text."""
    with suppress(UnreadableError):
        return table.read(position).values
    return None


def _equals_the_rest(values: Floats, areas: Ints) -> Bools:
    """Tell which area's sum equals that of all the others, of which there must be three."""
    sums = np.bincount(areas, np.nan_to_num(values))
    plausible = (sums >= 0).all() and np.count_nonzero(sums) > 2 and len(sums) > 3
    return np.isclose(sums, sums.sum() - sums, rtol=1e-9, atol=0) & plausible


def _rows_that_sum_the_rest(
    table: Table, id_column: int | None, areas: Ints, pop: str | None
) -> Bools:
    """Find the rows of an area whose figures are the sums of all the other areas'.

    If a population is named, that column alone decides. Otherwise one column of large and varied
    numbers is enough. A column of small numbers is half the evidence that is needed, and so is an
    empty cell in a column that the other areas fill.
    """
    evidence = np.zeros(group_count(areas), int)
    for position in range(len(table.columns)) if pop is None else [table.find(pop)]:
        values = None if position == id_column else _values(table, position)
        if values is None or (values == values[0]).all():  # a constant would only count the rows
            continue
        if (equal := _equals_the_rest(values, areas)).any():
            is_large = np.nansum(values) >= 2 * _LEAST_TELLING and len(np.unique(values)) > 4
            evidence[equal] += _ENOUGH_EVIDENCE if pop is not None or is_large else 1
    if evidence.max() == 1:
        for filled in (column.filled for column in table.columns):
            if filled[evidence[areas] == 0].all():
                evidence[areas[~filled]] += 1
    return (evidence >= _ENOUGH_EVIDENCE)[areas]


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


def _left_out(table: Table, totals: Bools) -> Table:
    """Leave out some rows of totals, with a warning."""
    rows = np.flatnonzero(totals)
    announce(
        "totals left out",
        f"{table.place(*rows)}: left out {counted(len(rows), 'row')} of totals",
    )
    return _with_dashes_settled(table.take(~totals), table.take(totals))


def without_totals(
    table: Table,
    id: str | None = None,
    pop: str | None = None,
    is_area: Callable[[pd.Index], Bools] | None = None,
) -> Table:
    """Leave out rows of totals, with a warning. `is_area` tells which ids are on the map."""
    id_column = table.find(str(id)) if table.has(id) else None
    areas: Ints = np.arange(len(table))
    ids = None
    if id_column is not None:
        areas, ids = table.columns[id_column].factorised()
    totals = _rows_labelled_total(table, id_column, areas)
    if totals.any() and not totals.all():
        table, areas = _left_out(table, totals), areas[~totals]
    totals = _rows_that_sum_the_rest(table, id_column, areas, pop if table.has(pop) else None)
    if not totals.any():
        return table
    summing = np.unique(areas[totals])
    if ids is not None and is_area is not None and is_area(ids)[summing].any():
        announce(
            "possible total kept",
            f"in {table.source}, {name_areas(ids, summing)} equals the sum of the others, but was "
            "kept since it is on the map; if it is their total, leave it out with "
            f"{spelt('where')}",
        )
        totals &= ~is_area(ids)[areas]
    return _left_out(table, totals) if totals.any() and not totals.all() else table
