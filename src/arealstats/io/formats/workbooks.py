"""From the sheets of a workbook to grids."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from arealstats.core.errors import InputError, SizeError
from arealstats.core.memory import require_memory
from arealstats.core.types import Ints
from arealstats.io.formats.grid import Grid
from arealstats.io.formats.ods_extent import extents
from arealstats.io.tables.cells import Cells

if TYPE_CHECKING:
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.worksheet._read_only import ReadOnlyWorksheet

_WIDEST_GAP = 20  # columns; a wider run of empty ones is cut down to this
_GRID_BYTES, _VALUE_BYTES = 40.0, 200.0  # the memory for any cell, and for a filled one
# What an OpenDocument workbook may add, by gaps and repetition, to the cells that it writes out.
_MOST_CELLS = 12_000_000  # a million rows of eleven columns, which take about 1 GB
_MOST_FILLED = 3_000_000
_LAST_COLUMN = 16384


def _with_truth_as_text(value: object) -> object:
    return str(value) if isinstance(value, bool) else value


def _cell(cell: ReadOnlyCell, formula: ReadOnlyCell) -> object:
    value = cell.value
    if value is None:
        return "" if formula.value is None else f"{formula.value} (a formula with no saved value)"
    if isinstance(value, int) and re.fullmatch(r"0{2,}", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # a code, shown with its leading zeros
    return value


def _narrowed(columns: Ints, filled: Ints) -> Ints:
    """Renumber some columns, so that no run of empty ones is longer than `_WIDEST_GAP`."""
    marks = np.concatenate([[-1], np.unique(filled)])
    moved = np.concatenate([[0], np.cumsum(np.minimum(np.diff(marks), _WIDEST_GAP + 1))]) - 1
    before = np.searchsorted(marks, columns, "right") - 1
    return moved[before] + np.minimum(columns - marks[before], _WIDEST_GAP)


def _grid(file: object, rows: Iterable[Sequence[object]]) -> Grid:
    """Make a grid of a sheet's rows, without the empty expanse that a stray cell adds to them."""
    values: list[object] = []
    columns, counts, lengths, lines = [], [], [], []
    for line, row in enumerate(rows, start=1):
        if row.count("") < len(row):
            own = [column for column, value in enumerate(row) if value != ""]
            values += (_with_truth_as_text(row[column]) for column in own)
            columns += own
            counts.append(len(own))
            lengths.append(len(row))
            lines.append(line)
    if not values:
        return Grid.empty()
    filled = np.array(columns, np.int64)
    widths = _narrowed(np.array(lengths, np.int64) - 1, filled) + 1
    require_memory(_GRID_BYTES * widths.sum(), f"reading {file}", "save the table as CSV")
    places = np.repeat(np.cumsum(widths) - widths, counts) + _narrowed(filled, filled)
    sources = np.full(widths.sum(), -1)
    sources[places] = np.arange(len(values))
    cells = Cells.of_values(values).take(sources, sources >= 0)
    return Grid.of(cells, widths, np.array(lines, np.int64))


def _xlsx_rows(page: ReadOnlyWorksheet, formulas: ReadOnlyWorksheet) -> Iterator[list[object]]:
    """Yield a sheet's rows, from its saved values and from its formulas."""
    from openpyxl.cell.read_only import EMPTY_CELL

    page.reset_dimensions()
    formulas.reset_dimensions()
    for cells, written in zip(page.iter_rows(), formulas.iter_rows(), strict=True):
        yield [
            "" if cell is EMPTY_CELL else _cell(cell, formula)
            for cell, formula in zip(cells, written, strict=True)
        ]


def xlsx_grids(file: object, data: bytes) -> dict[str, Grid]:
    """Read each sheet of an Excel workbook."""
    import openpyxl

    sheets = {}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            books = [
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=saved)
                for saved in (True, False)
            ]
            for page, formulas in zip(books[0].worksheets, books[1].worksheets, strict=True):
                sheets[page.title] = _grid(file, _xlsx_rows(page, formulas))
    except SizeError:
        raise
    except Exception as error:  # openpyxl raises whatever its zip and XML readers do
        raise InputError(f"{file} cannot be read as an xlsx workbook: {error}") from None
    return sheets


def _check_ods(file: object, data: bytes) -> None:
    """Refuse a workbook whose sheets, with every gap and repetition written out, are too large."""
    from openpyxl.utils import get_column_letter

    sheets = extents(data)
    cells = sum(sheet.rows * sheet.columns for sheet in sheets)
    written, filled = sum(s.written for s in sheets), sum(s.filled for s in sheets)
    # A workbook that is truly large is held only to the machine's memory.
    if cells > _MOST_CELLS + 10 * written or filled > _MOST_FILLED + 10 * written:
        largest = max(sheets, key=lambda sheet: sheet.rows * sheet.columns)
        last = largest.columns
        raise SizeError(
            f"{file}: the sheet {largest.title!r} reaches row {largest.rows:,} and column "
            f"{get_column_letter(last) if last <= _LAST_COLUMN else last}, which is too far to "
            "read; delete any stray cells beyond the table, or save the workbook as xlsx"
        )
    require_memory(_VALUE_BYTES * filled, f"reading {file}", "save the table as CSV")


def xls_or_ods_grids(file: object, data: bytes) -> dict[str, Grid]:
    """Read each sheet of an old Excel workbook, or of an OpenDocument one."""
    from python_calamine import CalamineWorkbook

    try:
        if data.startswith(b"PK"):
            _check_ods(file, data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return {
            title: _grid(file, book.get_sheet_by_name(title).to_python(skip_empty_area=False))
            for title in book.sheet_names
        }
    except (KeyboardInterrupt, SystemExit, InputError):
        raise
    except BaseException as error:  # a panic of the reader is no Exception
        raise InputError(
            f"{file} cannot be read as a workbook; is it damaged or locked by a password, or do "
            f"stray cells far from its tables make it too large for memory? {error}"
        ) from None
