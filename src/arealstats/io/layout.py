"""Finding the table among the titles, headings and notes of a file."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from arealstats.core.errors import InputError, listing, warn
from arealstats.io.cells import Cells, fold, mask, pc
from arealstats.io.composed import parts_of
from arealstats.io.grid import WHITESPACE, Grid
from arealstats.io.numbers import is_value
from arealstats.io.table import Table
from arealstats.io.totals import is_total_label

_NOTE = re.compile(
    r"\W*(?:source|notes?|notas?|fonte|fuente|quelle|generated|exported|footnotes?|caveats)\b|"
    r"[*#†©(]|[-_=]{3,}$",
    re.IGNORECASE,
)
_LONGEST_FOOTER = 500


def _is_word(cell: str) -> bool:
    return bool(re.search(r"[^\W\d_]", cell))


def _keys(name: str) -> list[str]:
    """Return the names that a heading such as ``unit,sex,geo\\time`` joins."""
    joined = re.fullmatch(r"(\w+(?:,\w+)*)(?:\\\w+)?", name)
    return joined[1].split(",") if joined else [name]


def headings(row: Sequence[str]) -> set[str]:
    """Return the folded names by which a row's cells could be asked for."""
    return {fold(name) for cell in row for name in (cell, *_keys(cell))}


def sought(wanted: Sequence[str]) -> set[str]:
    """Return the folded headings that would give the wanted columns."""
    return {fold(part) for name in wanted for part in (name, *parts_of(name))}


def _header_position(grid: Grid, wanted: Sequence[str], line: int | None) -> int:
    names, top = sought(wanted), grid.head(50)
    matches = [len(names & headings(row)) for row in top]
    for given in np.flatnonzero(grid.lines == line).tolist():
        if names & headings(grid[given]) or not max(matches):
            return int(given)
    if max(matches) >= min(2, max(len(names), 1)):
        best = matches.index(max(matches))
        return best - (best > 0 and _restates_header(grid.take(slice(best - 1, None)), True))
    filled = grid.take(slice(2000)).filled()
    several = filled[filled > 1]  # lines of one cell are titles and notes, if there are others
    usual = Counter((several if len(several) > 1 else filled).tolist()).most_common(1)[0][0]
    wide = int(np.argmax(filled[:50] >= min(usual, max(usual - 1, 2))))
    for above in range(max(wide - 2, 0), wide):  # a header with merged cells has gaps
        if filled[above] > 1 and _completed(top[above], top[above + 1]):
            return above
    # pandas gives its index no heading, so over a single column the header has only one name.
    return wide - int(wide > 0 and top[wide - 1][0] == "" and len(top[wide - 1]) == usual == 2)


def _restates_header(grid: Grid, in_full: bool = False) -> bool:
    """Tell whether the second row has words, and no values, over columns of codes and numbers."""
    if len(grid) < 3:
        return False
    header, second, *below = grid.head(22)
    below = [row for row in below if len(row) == len(second) > 0]
    of_units = not second[0] and not re.search(r"\d", "".join(second))  # where a dash is no value
    if not below or (any(map(is_value, second)) and not of_units) or any(map(is_value, header)):
        return False
    if in_full and list(map(bool, header)) != list(map(bool, second)):
        return False
    over_numbers = over_codes = 0
    for cell, column in zip(second, zip(*below, strict=True), strict=True):
        if cell and all(map(is_value, column)):
            over_numbers += 1
        elif all(re.search(r"\d", text) for text in column):
            over_codes += not re.search(r"\d", cell)
    return over_numbers > 0 and over_numbers + over_codes > 1


def _completed(header: list[str], second: list[str]) -> list[str] | None:
    """Join a header with merged cells to the row that names the columns under them."""
    header = header + [""] * (len(second) - len(header))
    gaps = [k for k, name in enumerate(second) if name and not header[k]]
    if not header[0] or second[0] or not gaps:
        return None
    if not all(re.fullmatch(r"(?:19|20)\d\d|", cell) or not is_value(cell) for cell in second):
        return None
    above = ""
    for k, name in enumerate(second):
        above = header[k] or above
        if name:
            header[k] = name if second.count(name) == 1 else f"{above} {name}"
    return header


def _is_note(row: list[str], width: int, separator: str) -> bool:
    """Tell a footnote, which is prose, from a row of data that lacks its values."""
    words = [cell for cell in row if cell]
    labelled = bool(_NOTE.match(words[0]))
    if separator == WHITESPACE or len(words) > 1:
        return labelled and (len(row) != width or all(map(_is_word, words)))
    return labelled or (_is_word(words[0]) and len(words[0].split()) > 3)


def _footer_start(rows: Grid, width: int) -> int:
    """Find the first note after which nothing looks like the rows above."""
    end = start = len(rows)
    numeric = any(any(map(is_value, row)) for row in rows.head(20))
    while end > max(len(rows) - _LONGEST_FOOTER, 0):
        row = rows[end - 1]
        if _is_note(row, width, rows.separator):
            # Only a note that says so can open a footer with lines that might be anything.
            if start == end or _NOTE.match(next(filter(None, row))):
                start = end - 1
        elif sum(map(bool, row)) > 1 and (
            len(row) in (width - 1, width, width + 1) and (not numeric or any(map(is_value, row)))
        ):
            break
        end -= 1
    return start


def _check_widths(file: object, rows: Grid, header: list[str]) -> None:
    named = max(k for k, name in enumerate(header) if name) + 1
    for row in np.flatnonzero((rows.widths < named) | (rows.filled(len(header)) > 0)).tolist():
        if rows.widths[row] >= named or not any(map(is_total_label, rows[row])):
            raise InputError(
                f"{file}, line {rows.lines[row]}: {rows.widths[row]} cells for {len(header)} "
                "columns; is a cell missing, or does one hold the separator without quotation "
                "marks?"
            )


def _without_repeats(rows: Grid, header: list[str]) -> Grid:
    """Drop the headers of files that were joined end to end."""
    at = next(k for k, name in enumerate(header) if name)
    alike = np.flatnonzero(mask(pc.equal(rows.column(at).text, header[at])))
    repeats = [row for row in alike.tolist() if rows[row] == header]
    return rows.take(np.delete(np.arange(len(rows)), repeats)) if repeats else rows


def _with_keys_apart(table: Table, wanted: Sequence[str]) -> Table:
    """Make a column of each key, where the first column joins several with commas."""
    joined, first = table.names[0], table.columns[0].text
    keys = _keys(joined)
    if keys == [joined] or fold(joined) in map(fold, wanted):
        return table
    if not pc.all(pc.equal(pc.count_substring(first, ","), len(keys) - 1)).as_py():
        return table
    parts = pc.split_pattern(first, ",")
    columns = [Cells.of_text(pc.list_element(parts, k)) for k in range(len(keys))]
    return replace(table, names=keys + table.names[1:], columns=columns + table.columns[1:])


def find_table(
    file: object, grid: Grid, wanted: Sequence[str], decimal: str | None, line: int | None
) -> Table:
    """Return a grid's table. The `wanted` column names help to find its header."""
    if not len(grid):
        raise InputError(f"{file} is empty")
    grid = grid.take(slice(_header_position(grid, wanted, line), None))
    header, rows, aliases = grid[0], grid.take(slice(1, None)), {}
    if grid.lines[0] != line and not any(map(_is_word, header)):
        raise InputError(
            f"{file}, line {grid.lines[0]}: expected a header of column names; got "
            f"{listing(header, 4)}"
        )
    rows = _without_repeats(rows, header)
    whole = _completed(header, rows[0]) if len(rows) > 1 else None
    if whole or (len(rows) > 1 and _restates_header(grid)):
        warn(f"{file}: line {rows.lines[0]} taken as a second row of headings")
        aliases = {} if whole else dict(zip(map(fold, rows[0]), header, strict=False))
        header, rows = whole or header, _without_repeats(rows, rows[0])
    end = _footer_start(rows, len(header)) if sum(map(bool, header)) > 1 else len(rows)
    if end < len(rows):
        first, last = rows.lines[end], rows.lines[-1]
        lines = (
            f"line {first} taken as a note"
            if first == last
            else f"lines {first} to {last} taken as notes"
        )
        warn(f"{file}: {lines} under the table and left out")
        rows = rows.take(slice(end))
    if not len(rows):
        raise InputError(f"{file} has a header but no rows")
    if grid.separator and (rows.widths == len(header) + 1).all() and rows.filled(len(header)).all():
        if len(rows.column(0).text.unique()) < len(rows) or grid.separator == ",":
            raise InputError(
                f"{file}, line {rows.lines[0]}: every row has more cells than the header has names"
            )
        header = ["row", *header]  # R's write.table gives its row names no heading
    if grid.separator:
        _check_widths(file, rows, header)
    columns = {k: rows.column(k) for k in range(len(header))}
    used = {k: cells for k, cells in columns.items() if header[k] or cells.filled.any()}
    names = [header[k] or f"column {k + 1}" for k in used]
    table = Table(
        str(file), names, list(used.values()), rows.lines, grid.separator, decimal, aliases
    )
    return _with_keys_apart(table, wanted)
