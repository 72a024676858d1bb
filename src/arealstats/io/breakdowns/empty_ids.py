"""Rows without an id: either they continue the area above them, or they belong to none."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from arealstats.core.account import announce
from arealstats.core.columns.groups import combined, group_count, is_first_row
from arealstats.core.errors import InputError, listing, silenced, spelt
from arealstats.core.types import Bools, Ints
from arealstats.core.wording import counted
from arealstats.io.breakdowns.class_columns import candidates, keys_among
from arealstats.io.study.needs import TableNeeds
from arealstats.io.tables.selection import Condition
from arealstats.io.tables.table import Table


def _filled_down(table: Table, positions: Sequence[int], rows: Bools) -> Table:
    """Give the empty cells of some columns, on some rows, the text above them."""
    columns, own = list(table.columns), np.arange(len(table))
    for position in positions:
        above = np.maximum.accumulate(np.where(columns[position].filled, own, 0))
        columns[position] = columns[position].take(np.where(rows, above, own))
    return replace(table, columns=columns)


def _written_once(table: Table, needs: TableNeeds) -> list[int]:
    """Return the columns that are written like the id, only where their value changes.

    They are filled on the same rows as the id, or are outer or inner headings at the table's left.
    """
    starts = table[needs.id].filled
    figures = {table.find(name) for name in needs.figures if name != needs.pop and table.has(name)}
    found, is_at_left = [], True
    for position, cells in enumerate(table.columns):
        filled = cells.filled
        if filled.all() or position in figures:
            is_at_left &= position < table.find(needs.id)
        elif np.array_equal(filled, starts) or (is_at_left and filled[0]):
            found.append(position)
    return found


def _continuing(table: Table, needs: TableNeeds, blocks: Ints) -> Bools | None:
    """Tell which rows belong to their block, or return None if the blocks are not areas.

    The blocks of an area's rows run through the same classes, such as years, once each. A row that
    repeats a class in its block, or brings a new one at the table's foot, is something else.
    """
    most = 2 * np.bincount(blocks).max()
    columns = [c for c in candidates(table, needs) if c.stays_apart or len(c.labels) <= most]
    keys = keys_among(columns, blocks)
    if not keys:
        return None
    classes = combined(keys[0].codes, (key.codes for key in keys[1:]))
    is_first = is_first_row(combined(blocks, [classes]))
    is_last = blocks == blocks[-1]
    is_familiar = np.bincount(classes, is_first)[classes] > 1
    if not is_first[~is_last].all() or is_familiar.mean() <= 0.5:
        return None
    return ~np.logical_or.accumulate(is_last & ~(is_first & is_familiar))


def with_ids_filled_down(table: Table, needs: TableNeeds, where: Sequence[Condition]) -> Table:
    """Fill in an id that is written only on its area's first row, as a pivot table does."""
    named = (needs.id, *needs.figures, *needs.fixed, *needs.strata)
    if needs.count or not all(map(table.has, named)):
        return table
    starts = table[needs.id].filled
    own = [c for c in where if table.has(c.column) and table[c.column] is table[needs.id]]
    if starts.all() or not starts[0] or any("" in condition.values for condition in own):
        return table
    blocks, written = starts.cumsum() - 1, table[needs.id].factorised()[0][starts]
    if group_count(blocks) < 2 or (np.diff(written) == 0).any():
        return table
    if (np.bincount(blocks) > 1).mean() <= 0.5:
        return table
    positions = _written_once(table, needs)
    rows = _continuing(_filled_down(table, positions, np.ones(len(table), bool)), needs, blocks)
    if rows is None:
        return table
    announce(
        "ids filled down",
        f"{table.source} writes {listing(repr(table.names[k]) for k in positions)} only on the "
        f"first row of a group, so {counted(int((rows & ~starts).sum()), 'row')} took the id "
        f"above; to leave them out instead, use {spelt('where', f'{needs.id}!=')}",
    )
    return _filled_down(table, positions, rows | starts)


def without_empty_ids(table: Table, needs: TableNeeds, *, allowed: bool) -> Table:
    """Leave out the rows that have no id, and say how many cases they held; or refuse them."""
    if not table.has(needs.id) or (filled := table[needs.id].filled).all():
        return table
    rows, held = np.flatnonzero(~filled), ""
    if needs.count:
        held = f", with {counted(len(rows), 'case')}"
    elif needs.cases and table.has(needs.cases):
        with silenced():
            cases = table.numbers(needs.cases, counts=True).values[rows]
        held = f", with {counted(float(np.nansum(cases)), 'case')}"
    problem = f"{table.place(*rows)}: the id in column {needs.id!r} is empty"
    if not (allowed and filled.any()):
        raise InputError(
            f"{problem}. Fill it in, or use {spelt('drop_unmatched', True)} to leave out "
            f"{counted(len(rows), 'row')}{held}"
        )
    announce("rows without ids dropped", f"{problem}; left out {counted(len(rows), 'row')}{held}")
    return table.take(filled)
