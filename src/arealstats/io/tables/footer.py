"""Telling the notes under a table from its last rows."""

import re

from arealstats.core.account import announce, note
from arealstats.io.formats.grid import WHITESPACE, Grid
from arealstats.io.tables.numbers import is_value
from arealstats.io.tables.row_comparison import ROWS_BELOW, is_word

_LABEL = r"\W*(?:source|notes?|notas?|fonte|fuente|quelle|generated|exported|footnotes?|caveats)\b"
_NOTE = re.compile(_LABEL + r"|[*#†©(]|[-_=]{3,}$", re.IGNORECASE)
_LONGEST_FOOTER = 500  # lines; the notes of a download fill a few pages at most
_LONGEST_NAME = 3  # words; a cell with more, alone on its line, is taken for a sentence


def _is_punctuation(row: list[str], width: int) -> bool:
    """Tell whether a row has no letter or digit, and is not a row of marks for missing values."""
    marks = [cell for cell in row if cell]
    are_values = len(marks) >= min(width, 2) and all(map(is_value, marks))
    return not are_values and not re.search(r"[^\W_]", "".join(marks))


def _is_note(row: list[str], width: int, separator: str, numeric: bool) -> bool:
    """Tell a footnote, which is prose, from a row of data that lacks its values."""
    words = [cell for cell in row if cell]
    if re.match(_LABEL + " ?:", words[0], re.IGNORECASE) or _is_punctuation(row, width):
        return True
    labelled = bool(_NOTE.match(words[0]))
    if separator == WHITESPACE or len(words) > 1:
        # In a table of words alone, a full row that starts with "Fonte Boa" is like any other.
        lacks_values = all(map(is_word, words)) and (numeric or len(words) < width)
        return labelled and (len(row) != width or lacks_values)
    return labelled or (is_word(words[0]) and len(words[0].split()) > _LONGEST_NAME)


def _footer_start(rows: Grid, width: int) -> int:
    """Find the first note after which nothing looks like the rows above."""
    end = start = len(rows)
    numeric = any(any(map(is_value, row)) for row in rows.head(ROWS_BELOW))
    while end > max(len(rows) - _LONGEST_FOOTER, 0):
        row = rows[end - 1]
        if _is_note(row, width, rows.separator, numeric):
            # Lines that may or may not be notes join the footer only under a labelled note.
            if start == end or _NOTE.match(next(filter(None, row))):
                start = end - 1
        elif sum(map(bool, row)) > 1 and (
            len(row) in (width - 1, width, width + 1) and (not numeric or any(map(is_value, row)))
        ):
            break
        end -= 1
    return start


def without_footer(file: object, rows: Grid, header: list[str]) -> Grid:
    """Leave out the notes under a table. Under a single column, only punctuation is a note."""
    end = len(rows)
    while end and _is_punctuation(rows[end - 1], len(header)):
        end -= 1
    start = _footer_start(rows, len(header)) if sum(map(bool, header)) > 1 else end
    if start < len(rows):
        first, last = rows.lines[start], rows.lines[-1]
        lines = (
            f"line {first} taken as a note"
            if first == last
            else f"lines {first} to {last} taken as notes"
        )
        record = note if start == end else announce
        record("footer skipped", f"{file}: {lines} under the table and left out")
    return rows.take(slice(start))
