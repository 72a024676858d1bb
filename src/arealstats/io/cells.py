"""From a delimited text file or a workbook to rows of cells."""

import csv
import io
import re
import unicodedata
import warnings
from collections import Counter
from itertools import pairwise
from typing import Any, NamedTuple

from arealstats.core.errors import InputError, listing, warn
from arealstats.io.text import read_bytes, read_text

WHITESPACE = " "
_SEPARATORS = ("\t", ";", ",", "|", WHITESPACE)
_WORD = re.compile(r'"((?:[^"]|"")*)"|([^ \t]+)')
_INVISIBLE = {**dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff")), 0xA0: " "}


class Row(NamedTuple):
    """The cells of one line: text, or in a workbook numbers too. An empty cell is ""."""

    line: int
    cells: list[Any]


class Grid(NamedTuple):
    """The rows of a file that are not empty, and its separator ("" for a workbook)."""

    rows: list[Row]
    separator: str


def tidy(text: str) -> str:
    """Trim a cell, and undo what spreadsheets and `write_results` do to keep text as text."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    text = text.strip()
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text[1:] if re.match(r"'(?:[-=+@]|\d+$)", text) else text


def fold(name: Any) -> str:
    """Reduce a column name to what must match: not its case, nor spaces against underscores."""
    return "_".join(str(name).casefold().split())


def _delimited(lines: list[str], separator: str) -> list[Row]:
    # One more, empty, line: it comes back as a row of its own unless a quotation swallows it.
    ended = (line + "\n" for line in (*lines, ""))
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=True)
    rows, start = [], 1
    try:
        for cells in reader:
            rows.append(Row(start, cells))
            start = reader.line_num + 1
    except csv.Error:  # a cell has grown past the reader's limit
        rows.append(Row(start, ["..."]))
    return rows


def _split(lines: list[str], separator: str) -> list[Row]:
    if separator == WHITESPACE:
        cells = ([a.replace('""', '"') or b for a, b in _WORD.findall(line)] for line in lines)
        return [Row(number, row) for number, row in enumerate((*cells, []), start=1)]
    return _delimited(lines, separator)


def _tidied(rows: list[Row]) -> list[Row]:
    tidied = (Row(line, [tidy(cell) for cell in cells]) for line, cells in rows)
    return [row for row in tidied if any(row.cells)]


def _fit(lines: list[str], separator: str) -> tuple[bool, float]:
    """Judge a separator by whether a header, and most lines after it, split into the same width."""
    rows = _tidied(_split(lines, separator))
    widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
    if not widths:
        return False, 0.0
    width, count = widths.most_common(1)[0]
    first = next(row for row in rows if len(row.cells) >= width - 1 and len(row.cells) > 1)
    wordy = sum(bool(re.search(r"[^\W\d_]", cell)) for cell in first.cells) >= len(first.cells) / 2
    share = count / len(rows)
    # Names hold spaces, so spaces separate only if nothing else does.
    return wordy and share > 0.5, round(share, 1) - (separator == WHITESPACE)


def text_grid(file: Any, encoding: str | None, separator: str | None) -> Grid:
    """Split a text file, finding its separator unless one is given."""
    lines = read_text(file, encoding).split("\n")
    hint = re.fullmatch(r'"?sep=(.)"?[,;\t ]*', lines[0], re.IGNORECASE)
    if hint:
        separator, lines[0] = separator or hint[1], ""
    lines = ["" if line.startswith("# ") else line for line in lines]
    if separator is None:
        sample = [line for line in lines[:2000] if line.strip()][:200]
        separator = max(_SEPARATORS, key=lambda candidate: _fit(sample, candidate))
    separator = {"\\t": "\t", "tab": "\t", "space": WHITESPACE}.get(separator, separator)
    if len(separator) != 1:
        raise InputError(f"sep must be one character, 'tab' or 'space'; got {separator!r}")
    rows = _split(lines, separator)
    if rows[-1].cells:
        raise InputError(f"{file}, line {rows[-1].line}: a quotation mark is never closed")
    for row, following in pairwise(rows):
        if (
            following.line > row.line + 1
            and "".join(row.cells).count(separator) >= len(row.cells) - 1 > 0
        ):
            warn(
                f"{file}: one quoted cell spans lines {row.line} to {following.line - 1}; is a "
                "quotation mark astray?"
            )
    return Grid(_tidied(rows), separator)


def _cell(cell: Any, formula: Any) -> Any:
    value = cell.value
    if value is None:
        return "" if formula.value is None else f"{formula.value} (a formula with no saved value)"
    if isinstance(value, int) and re.fullmatch(r"0{2,}", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # a code, shown with its leading zeros
    return (
        value
        if isinstance(value, int | float) and not isinstance(value, bool)
        else tidy(str(value))
    )


def workbook_grid(file: Any, sheet: str | None, wanted: list[str]) -> Grid:
    """Read the named sheet, or the only one that has data or that has the `wanted` columns."""
    import openpyxl

    data, grids = read_bytes(file), {}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            books = [
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=saved)
                for saved in (True, False)
            ]
            for page, formulas in zip(books[0].worksheets, books[1].worksheets, strict=True):
                page.reset_dimensions()
                formulas.reset_dimensions()
                pairs = enumerate(zip(page.iter_rows(), formulas.iter_rows(), strict=True), start=1)
                rows = (Row(number, list(map(_cell, *pair))) for number, pair in pairs)
                grids[page.title] = [row for row in rows if any(cell != "" for cell in row.cells)]
    except Exception as error:  # openpyxl raises whatever its zip and XML readers do
        raise InputError(f"{file} cannot be read as an xlsx workbook: {error}") from None
    names = set(map(fold, wanted))
    filled = [title for title, rows in grids.items() if rows]
    fitting = [
        t for t in filled if any(names <= set(map(fold, row.cells)) for row in grids[t][:50])
    ]
    choices = [t for t in grids if t.casefold() == sheet.casefold()] if sheet else fitting or filled
    if len(choices) > 1 or (sheet and not choices):
        raise InputError(
            f"{file} has the sheets {listing(map(repr, grids))}; choose one with sheet (--sheet)"
        )
    return Grid(grids[choices[0]] if choices else [], "")
