"""From delimited text to a grid."""

import re
from collections.abc import Sequence
from itertools import chain, islice

import numpy as np
import pyarrow as pa

from arealstats.core.account import announce
from arealstats.core.errors import InputError
from arealstats.core.types import Ints
from arealstats.io.formats.grid import WHITESPACE, Grid
from arealstats.io.formats.separators import separator_of, split_lines, without_comments
from arealstats.io.tables.cells import TEXT, Cells, pc

_CHUNK = 2**17  # characters
_BATCH = 512  # rows that are Python's objects at one time
Rows = tuple[pa.Array, Ints, Ints]  # all cells, and each row's width and line


def _lines(text: str) -> pa.Array:
    return pc.split_pattern(pa.array([text], TEXT), "\n").flatten()


def _split_words(text: str) -> tuple[pa.Array, Ints]:
    rows = pc.ascii_split_whitespace(pc.ascii_trim_whitespace(_lines(text)))
    widths = np.diff(np.asarray(rows.offsets)).astype(np.int64)
    return rows.flatten(), widths


def _split_plain(text: str, separator: str) -> tuple[pa.Array, Ints] | None:
    """Split all lines at once, if quotation marks only ever enclose a whole cell on one line."""
    if separator == WHITESPACE or not separator.isascii():
        return _split_words(text) if separator == WHITESPACE and '"' not in text else None
    data = np.frombuffer(text.encode() + b"\n", np.uint8)
    is_end = (data == ord(separator)) | (data == ord("\n"))
    marks = np.flatnonzero(is_end | (data == ord('"')))
    is_quote = data[marks] == ord('"')
    ends, quotes = marks[~is_quote], marks[is_quote]
    lost: Ints | int = 0  # how many quotation marks are dropped before each cell's end
    if len(quotes):
        opening, closing = quotes[::2], quotes[1::2]
        lost = np.flatnonzero(~is_quote) - np.arange(len(ends))
        within = lost & 1 == 1
        doubled = data[opening - 1] == ord('"')  # "" stands for one mark, which is kept
        if (
            (data[ends[within]] == ord("\n")).any()
            or not (is_end[opening - 1] | doubled).all()
            or not (is_end[closing + 1] | (data[closing + 1] == ord('"'))).all()
        ):
            return None
        is_end[ends[within]], is_end[closing], is_end[opening[~doubled]] = False, True, True
        ends, lost = ends[~within], lost[~within]
        lost -= np.searchsorted(opening[doubled], ends)
    offsets = np.concatenate([[0], ends - np.arange(len(ends)) - lost], dtype=np.int64)
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(data[~is_end])]
    widths = np.diff(np.flatnonzero(data[ends] == ord("\n")), prepend=-1)
    return pa.Array.from_buffers(TEXT, len(ends), buffers), widths


def _split_in_chunks(text: str, separator: str) -> Rows | None:
    """Apply `_split_plain` to so many lines at a time as fit in the processor's cache."""
    parts, start = [], 0
    while start <= len(text):
        line_end = text.find("\n", start + _CHUNK)
        end = len(text) if line_end == -1 else line_end
        if (part := _split_plain(text[start:end], separator)) is None:
            return None
        parts.append(part)
        start = end + 1
    cells, widths = zip(*parts, strict=True)
    rows = np.concatenate(widths)
    return pa.concat_arrays(cells), rows, np.arange(len(rows)) + 1


def _split_quoted(file: object, lines: pa.Array, separator: str) -> Rows:
    """Split lines with the csv module, which is slower but reads cells that span lines."""
    batches = (lines.slice(start, _BATCH).to_pylist() for start in range(0, len(lines), _BATCH))
    rows, parts, sizes, starts = split_lines(chain.from_iterable(batches), separator), [], [], []
    while batch := list(islice(rows, _BATCH)):
        numbers, cells = zip(*batch, strict=True)
        parts.append(pa.array(list(chain.from_iterable(cells)), TEXT))
        sizes.append(np.array(list(map(len, cells))))
        starts.append(np.array(numbers))
    text, widths, line = pa.concat_arrays(parts), np.concatenate(sizes), np.concatenate(starts)
    if widths[-1]:
        raise InputError(f"{file}, line {line[-1]}: a quotation mark is never closed")
    ends = np.cumsum(widths)
    for row in np.flatnonzero(np.diff(line) > 1):
        held = "".join(text.slice(ends[row] - widths[row], widths[row]).to_pylist())
        if held.count(separator) >= widths[row] - 1 > 0:
            announce(
                "cell spans lines",
                f"{file}: one quoted cell spans lines {line[row]} to {line[row + 1] - 1}; is a "
                "quotation mark astray?",
            )
    return text, widths, line


def text_grid(
    file: object, text: str, wanted: Sequence[str], *, separator: str | None, header: int | None
) -> Grid:
    """Split a file's text, which has the `wanted` names, or its `header` on a given line."""
    hint = re.match(r'"?sep=(.)"?[,;\t ]*$', text[:200].partition("\n")[0], re.IGNORECASE)
    if hint:
        separator, text = separator or hint[1], text[hint.end() :]
    separator = separator_of(file, text, separator, wanted, header)
    text = without_comments(file, text, separator, wanted, header)
    cells, widths, numbers = _split_in_chunks(text, separator) or _split_quoted(
        file, _lines(text), separator
    )
    return Grid.of(Cells.of_text(cells), widths, numbers, separator)
