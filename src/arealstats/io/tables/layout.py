"""Making a table of a grid's rows, from its header to its footer."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from arealstats.core.account import announce, note
from arealstats.core.errors import InputError, listing, spelt
from arealstats.io.breakdowns.label_meanings import is_total_label
from arealstats.io.formats.grid import Grid
from arealstats.io.tables.cells import Cells, fold, mask, pc
from arealstats.io.tables.footer import without_footer
from arealstats.io.tables.header import (
    Header,
    asks_by_position,
    find_header,
    joined_header,
    joined_keys,
    restates_header,
    wanted_headings,
)
from arealstats.io.tables.row_comparison import ROWS_BELOW, compare_with_below
from arealstats.io.tables.table import Table


def _check_widths(file: object, rows: Grid, header: list[str]) -> None:
    """Refuse a row with too many cells, or with too few unless it is a row of totals."""
    named = max(k for k, name in enumerate(header) if name) + 1
    for row in np.flatnonzero((rows.widths < named) | (rows.filled(len(header)) > 0)).tolist():
        if rows.widths[row] >= named or not any(map(is_total_label, rows[row])):
            raise InputError(
                f"{file}, line {rows.lines[row]}: {rows.widths[row]} cells for {len(header)} "
                "columns; is a cell missing, or does one hold the separator without quotation "
                "marks?"
            )


def _without_repeated_headers(rows: Grid, header: list[str]) -> Grid:
    """Drop the headers of files that were joined end to end."""
    at = next(k for k, name in enumerate(header) if name)
    alike = np.flatnonzero(mask(pc.equal(rows.column(at).text, header[at])))
    repeats = [row for row in alike.tolist() if rows[row] == header]
    return rows.take(np.delete(np.arange(len(rows)), repeats)) if repeats else rows


def _with_keys_apart(table: Table, wanted: Sequence[str]) -> Table:
    """Make a column of each key, where the first column joins several with commas."""
    joined, first = table.names[0], table.columns[0].text
    keys = joined_keys(joined)
    if keys == [joined] or fold(joined) in map(fold, wanted):
        return table
    if not pc.all(pc.equal(pc.count_substring(first, ","), len(keys) - 1)).as_py():
        return table
    if not wanted or wanted_headings(wanted) & set(map(fold, keys)):
        note("keys split", f"{table.source}: column {joined!r} was read as {listing(keys)}")
    parts = pc.split_pattern(first, ",")
    columns = [Cells.of_text(pc.list_element(parts, k)) for k in range(len(keys))]
    return replace(table, names=keys + table.names[1:], columns=columns + table.columns[1:])


def _record_titles(file: object, grid: Grid, start: Header) -> None:
    """Record the lines above the table, with a warning if they may be rows of it."""
    above = grid.take(slice(start.position))
    first, *below = grid.take(slice(start.position, None)).head(ROWS_BELOW + 1)
    lost = start.grounds != "given" and any(
        sum(map(bool, row)) >= sum(map(bool, first)) and compare_with_below(row, below).is_data
        for row in above.head(len(above))
    )
    # Numbers such as 1, 2, 3 may be data after all, if the line above could name their columns.
    own, rival = compare_with_below(first, below), any(above[len(above) - 1][1:])
    unsure = start.grounds == "form" and rival and own.classes and not own.words
    record = announce if lost or unsure else note
    record(
        "title lines skipped",
        f"{file}: the table was taken to start on line {grid.lines[start.position]}, and what is "
        f"above that was left out; name another line of headings with {spelt('header')}",
    )


def _numbered_headings(file: object, grid: Grid, wanted: Sequence[str]) -> list[str]:
    """Name the columns of a table without a header, if they are asked for by their numbers."""
    line = int(grid.lines[0])
    if not asks_by_position(wanted):
        raise InputError(
            f"{file}, line {line}: expected a header of column names; got {listing(grid[0], 4)}, "
            "which looks like data. Add a line of names, or ask for columns as 'column 1', "
            f"'column 2' and so on; if that line is the header, give {spelt('header', line)}"
        )
    note("no header row", f"{file} has no header, so line {line} was read as data")
    return [f"column {k + 1}" for k in range(len(grid[0]))]


def _headings_and_rows(
    file: object, grid: Grid, wanted: Sequence[str], given: bool
) -> tuple[list[str], Grid, dict[str, str]]:
    """Return the headings, the rows under them, and other names for the headings."""
    header = grid[0]
    rows = _without_repeated_headers(grid.take(slice(1, None)), header)
    if len(rows) < len(grid) - 1:
        note("repeated headers skipped", f"{file}: lines that repeat the header were left out")
    if len(rows) and all(re.fullmatch(r"[-=+:]{3,}|", cell) for cell in rows[0]):
        note("ruled line skipped", f"{file}: line {rows.lines[0]} only underlines the header")
        rows = rows.take(slice(1, None))
    aliases = {fold(header[0].removeprefix("# ")): header[0]}  # as numpy writes a header
    top = rows.head(ROWS_BELOW + 1)
    whole = joined_header(header, top[0], top[1:]) if len(rows) > 1 else None
    # A user who names the header's line and no columns gets every row below it.
    restated = (
        not whole
        and len(rows) > 1
        and (bool(wanted) or not given)
        and restates_header(header, top[0], top[1:])
    )
    if restated:
        aliases |= dict(zip(map(fold, rows[0]), header, strict=False))
    if whole or restated:
        announce(
            "second header row", f"{file}: line {rows.lines[0]} taken as a second row of headings"
        )
        header, rows = whole or header, _without_repeated_headers(rows, rows[0])
    return header, rows, aliases


def _with_row_names(file: object, rows: Grid, header: list[str]) -> list[str]:
    """Add a heading for the row names, which R's write.table leaves without one."""
    if not ((rows.widths == len(header) + 1).all() and rows.filled(len(header)).all()):
        return header
    if len(rows.column(0).text.unique()) < len(rows) or rows.separator == ",":
        raise InputError(
            f"{file}, line {rows.lines[0]}: every row has more cells than the header has names"
        )
    note(
        "row names assumed",
        f"{file}: every row has one more cell than the header, so the first was taken as its name",
    )
    return ["row", *header]


def find_table(
    file: object, grid: Grid, wanted: Sequence[str], *, decimal: str | None, line: int | None
) -> Table:
    """Return a grid's table. Its header is on the given `line`, or has the `wanted` names."""
    if not len(grid):
        raise InputError(f"{file} is empty")
    start = find_header(file, grid, wanted, line)
    if start.position:
        _record_titles(file, grid, start)
    rows, aliases = grid.take(slice(start.position, None)), dict[str, str]()
    if start.grounds == "none":
        header = _numbered_headings(file, rows, wanted)
    else:
        header, rows, aliases = _headings_and_rows(file, rows, wanted, start.grounds == "given")
    rows = without_footer(file, rows, header)
    if not len(rows):
        raise InputError(f"{file} has a header but no rows")
    if grid.separator:
        header = _with_row_names(file, rows, header)
        _check_widths(file, rows, header)
    else:  # a sheet's header may stop short of its last columns
        header = header + [""] * (int(rows.widths.max()) - len(header))
    columns = {k: rows.column(k) for k in range(len(header))}
    used = {k: cells for k, cells in columns.items() if header[k] or cells.filled.any()}
    names = [header[k] or f"column {k + 1}" for k in used]
    table = Table(
        source=str(file),
        names=names,
        columns=list(used.values()),
        lines=rows.lines,
        separator=grid.separator,
        decimal=decimal,
        aliases=aliases,
    )
    return _with_keys_apart(table, wanted)
