"""Finding the table among the titles, notes and totals of a file."""

import re
from collections import Counter
from typing import Any

from arealstats.core.errors import InputError, listing, warn
from arealstats.io.cells import WHITESPACE, Grid, Row, fold

_TOTAL = re.compile(
    r"(?:grand |sub-?)?(?:totals?|totale|totaal|totais|summe|gesamt|insgesamt|all areas|overall)"
    r"(?: (?:geral|general|général))?\W*",
    re.IGNORECASE,
)


def _filled(row: Row) -> int:
    return sum(cell != "" for cell in row.cells)


def _is_word(cell: Any) -> bool:
    return isinstance(cell, str) and bool(re.search(r"[^\W\d_]", cell))


def _header_position(rows: list[Row], wanted: list[str]) -> int:
    names = set(map(fold, wanted))
    matches = [len(names & set(map(fold, row.cells))) for row in rows[:50]]
    if max(matches) >= min(2, max(len(names), 1)):
        return matches.index(max(matches))
    usual = Counter(map(_filled, rows[-200:])).most_common(1)[0][0]
    wide = [k for k, row in enumerate(rows[:50]) if _filled(row) >= min(usual, max(usual - 1, 2))]
    return wide[0] if wide else 0


def find_table(file: Any, grid: Grid, wanted: list[str]) -> tuple[list[str], list[Row]]:
    """Return the column names and the rows of data, all of one width."""
    if not grid.rows:
        raise InputError(f"{file} is empty")
    at = _header_position(grid.rows, wanted)
    (line, header), rows = grid.rows[at], grid.rows[at + 1 :]
    if not any(map(_is_word, header)):
        raise InputError(
            f"{file}, line {line}: expected a header of column names; got {listing(header, 4)}"
        )
    rows = [row for row in rows if row.cells != header]  # as where files were joined end to end
    if (
        grid.separator
        and rows
        and all(len(row.cells) == len(header) + 1 and row.cells[-1] != "" for row in rows)
    ):
        if len({row.cells[0] for row in rows}) < len(rows) or grid.separator == ",":
            raise InputError(
                f"{file}, line {rows[0].line}: every row has more cells than the header has names"
            )
        header = ["row", *header]  # R's write.table gives its row names no heading
    notes = []
    while rows and _filled(Row(0, header)) > 1 and _is_note(rows[-1], len(header), grid.separator):
        notes.append(rows.pop().line)
    if notes:
        warn(f"{file}: line {listing(sorted(notes))} taken as a note under the table and left out")
    named = max(k for k, name in enumerate(header) if name != "") + 1
    for row in rows:
        short = grid.separator and len(row.cells) < named and not is_total_label(row)
        if short or (grid.separator and any(row.cells[len(header) :])):
            raise InputError(
                f"{file}, line {row.line}: {len(row.cells)} cells for {len(header)} columns; "
                "is a cell missing, or does one hold the separator without quotation marks?"
            )
    if not rows:
        raise InputError(f"{file} has a header but no rows")
    padded = [Row(number, (cells + [""] * len(header))[: len(header)]) for number, cells in rows]
    used = [
        k
        for k, name in enumerate(header)
        if name != "" or any(row.cells[k] != "" for row in padded)
    ]
    names = [str(header[k]) or f"column {k + 1}" for k in used]
    return names, [Row(number, [cells[k] for k in used]) for number, cells in padded]


def _is_note(row: Row, width: int, separator: str) -> bool:
    """Tell a footnote, which is prose, from a row of data that lacks its values."""
    words = [cell for cell in row.cells if cell != ""]
    labelled = bool(
        re.match(
            r"(?i)(?:\W*(?:source|notes?|fonte|quelle|generated|exported)\b|[*#†©(])", str(words[0])
        )
    )
    if separator == WHITESPACE or len(words) > 1:
        return labelled and (len(row.cells) != width or all(map(_is_word, words)))
    return labelled or (_is_word(words[0]) and len(str(words[0]).split()) > 3)


def is_total_label(row: Row) -> bool:
    """Tell whether a row calls itself a total."""
    return any(isinstance(cell, str) and _TOTAL.fullmatch(cell) for cell in row.cells)
