"""Telling the row of headings from the titles above it and the data below it."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from arealstats.core.account import note
from arealstats.core.errors import InputError, spelt
from arealstats.io.formats.grid import Grid
from arealstats.io.tables.cells import fold
from arealstats.io.tables.composed import parts_of
from arealstats.io.tables.numbers import is_value
from arealstats.io.tables.row_comparison import (
    ROWS_BELOW,
    Row,
    compare_with_below,
    is_date,
    is_word,
)

TOP_ROWS = 50  # titles and notes above a table are hardly longer than a page
_UNNAMED = re.compile(r"column_\d+")  # the folded name of a column without a heading


def joined_keys(name: str) -> list[str]:
    """Return the names that a heading such as ``unit,sex,geo\\time`` joins."""
    joined = re.fullmatch(r"(\w+(?:,\w+)*)(?:\\\w+)?", name)
    return joined[1].split(",") if joined else [name]


def headings(row: Row) -> set[str]:
    """Return the folded names by which a row's cells could be asked for."""
    return {
        fold(name) for cell in row for name in (cell, cell.removeprefix("# "), *joined_keys(cell))
    }


def wanted_headings(wanted: Sequence[str]) -> set[str]:
    """Return the folded headings that would give the wanted columns."""
    return {fold(part) for name in wanted for part in (name, *parts_of(name))}


def asks_by_position(wanted: Sequence[str]) -> bool:
    """Tell whether a name such as "column 2" is wanted."""
    return any(map(_UNNAMED.fullmatch, wanted_headings(wanted)))


def restates_header(header: Row, second: Row, below: Sequence[Row], in_full: bool = False) -> bool:
    """Tell whether the second row has words, and no values, over columns of codes and numbers.

    With `in_full`, it must also fill exactly the cells that the header fills.
    """
    below = [row for row in below[:ROWS_BELOW] if len(row) == len(second) > 0]
    of_units = not second[0] and not re.search(r"\d", "".join(second))  # units may include a dash
    if not below or (any(map(is_value, second)) and not of_units):
        return False
    if in_full and (
        any(map(is_value, header)) or list(map(bool, header)) != list(map(bool, second))
    ):
        return False
    over_numbers = over_codes = 0
    for cell, column in zip(second, zip(*below, strict=True), strict=True):
        if cell and all(map(is_value, column)):
            over_numbers += 1
        elif all(re.search(r"\d", text) for text in column) and not re.search(r"\d", cell):
            over_codes += 1
    lacks_id = not second[0] and all(row[0] for row in below)
    return over_numbers > 1 or (over_numbers == 1 and (over_codes > 0 or lacks_id))


def joined_header(header: Row, second: Row, below: Sequence[Row]) -> list[str] | None:
    """Join a header with merged cells to the row that names the columns under them.

    A merged cell leaves gaps in the header, or is repeated over each of its columns.
    """
    if not all(is_date(cell) or not is_value(cell) for cell in second):
        return None
    joined = [*header, *[""] * (len(second) - len(header))]
    times, own_times = Counter(joined), Counter(second)
    named = [k for k, name in enumerate(second) if name]
    if not (joined[0] and not second[0] and any(not joined[k] for k in named)):
        named = [k for k in named if joined[k] and times[joined[k]] > 1]
        if not (named and compare_with_below(second, below).is_heading):
            return None
    over = list(joined)
    for k in range(1, len(over)):
        over[k] = over[k] or over[k - 1]
    for k in named:
        joined[k] = second[k] if own_times[second[k]] == 1 else f"{over[k]} {second[k]}"
    return joined


def _filled_width(row: Row) -> int:
    """Count a row's cells up to the last that is not empty."""
    return max((k + 1 for k, cell in enumerate(row) if cell), default=0)


def _is_headed_by(row: Row, above: Row, below: Sequence[Row]) -> bool:
    """Tell whether the header lies above a row, rather than being that row."""
    own, rival = compare_with_below(row, below), compare_with_below(above, below)
    if own.is_data or (own.like > own.unlike and rival.unlike > own.unlike):
        return True
    names = [cell for cell in above if cell]
    if above[0] or _filled_width(above) < _filled_width(row) or len(set(names)) < len(names):
        return False
    # The row above names the last columns, each differently. This one may repeat their unit.
    under = [cell for cell, name in zip(row, above, strict=False) if name]
    if own.words:
        return not row[0] and len(set(under)) < len(under)
    if own.classes:
        return all(map(is_date, names))
    return rival.unlike > 0 or len(names) > 1  # one cell over words may be a title set to the right


def _header_by_form(grid: Grid, top: list[list[str]]) -> int:
    """Find the header by the table's shape: at or just above the first row that is full."""
    filled = grid.take(slice(2000)).filled()
    several = filled[filled > 1]  # lines of one cell are titles and notes, if there are others
    usual = Counter((several if len(several) > 1 else filled).tolist()).most_common(1)[0][0]
    row = int(np.argmax(filled[:TOP_ROWS] >= min(usual, max(usual - 1, 2))))
    # Lines such as "Year;2024" may be nearly as full as a narrow table, but stop short of its edge.
    edges = [_filled_width(cells) for cells in top[row:TOP_ROWS]]
    full = row + next((k for k, edge in enumerate(edges) if edge >= usual), 0)
    if (
        full > row
        and filled[full] >= usual
        and compare_with_below(top[full], top[full + 1 :]).is_heading
    ):
        row = full
    for above in range(max(row - 2, 0), row):  # a header with merged cells has gaps
        if filled[above] > 1 and joined_header(top[above], top[above + 1], top[above + 2 :]):
            return above
    # A header may leave columns unnamed, and so be less full than its data. A title is one cell.
    while (
        row > 0
        and _filled_width(top[row - 1]) > 1
        and _is_headed_by(top[row], top[row - 1], top[row + 1 :])
    ):
        row -= 1
    # pandas gives its index no heading, so over a single column the header has only one name.
    is_under_pandas_header = row > 0 and top[row - 1][0] == "" and len(top[row - 1]) == usual == 2
    return row - 1 if is_under_pandas_header else row


class Header(NamedTuple):
    """Where a table starts, and on what grounds. With "none", its first row holds data."""

    position: int
    grounds: Literal["given", "names", "form", "none"]


def _header_on_line(
    file: object, grid: Grid, line: int, names: set[str], most: int
) -> Header | None:
    """Return the row that the user named, unless the line must be meant for another file.

    `most` is the largest number of the wanted `names` that any row has.
    """
    for row in np.flatnonzero(grid.lines == line).tolist():
        cells, *below = grid.take(slice(row, None)).head(ROWS_BELOW + 1)
        own = len(names & headings(cells))
        if own >= most or (own and not compare_with_below(cells, below).is_data):
            return Header(row, "given")
    if not most:
        raise InputError(f"{file} has nothing on line {line}, which {spelt('header')} names")
    note(
        "header line overruled",
        f"{spelt('header', line)} was not used for {file}, which has the named columns on another "
        "line",
    )
    return None


def find_header(file: object, grid: Grid, wanted: Sequence[str], line: int | None) -> Header:
    """Find the header: on the given `line`, or by the `wanted` names, or by its form."""
    names = {name for name in wanted_headings(wanted) if not _UNNAMED.fullmatch(name)}
    top = grid.head(TOP_ROWS + ROWS_BELOW)
    matches = [names & headings(row) if names else set() for row in top[:TOP_ROWS]]
    for row, found in enumerate(matches):  # a wanted year may also be a value among the data
        is_number = row > 0 and found and not any(map(is_word, found))
        if is_number and compare_with_below(top[row], top[row + 1 :]).is_data:
            found.clear()
    most = max(map(len, matches))
    if line is not None and (given := _header_on_line(file, grid, line, names, most)):
        return given
    if most and (most >= min(2, len(names)) or line is not None):
        rows = [row for row, found in enumerate(matches) if len(found) == most]
        best = next((row for row in rows if _filled_width(top[row]) > 1), rows[0])
        is_second = best > 0 and (
            restates_header(top[best - 1], top[best], top[best + 1 :], in_full=True)
            or (matches[best - 1] and joined_header(top[best - 1], top[best], top[best + 1 :]))
        )
        return Header(best - 1 if is_second else best, "names")
    row = _header_by_form(grid, top)
    for k in range(row, min(row + 2, len(matches))):  # one name is enough to correct a near miss
        if matches[k] and (k == row or not compare_with_below(top[k], top[k + 1 :]).is_data):
            return Header(k, "names")
    named = any(is_word(cell) or is_date(cell) for cell in top[row])
    own = compare_with_below(top[row], top[row + 1 :])
    return Header(row, "form" if own.is_heading or (named and not own.is_data) else "none")
