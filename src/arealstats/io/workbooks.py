"""From the sheets of a workbook to grids."""

import io
import re
import warnings
from typing import Any

from arealstats.core.errors import InputError
from arealstats.io.grid import Grid


def _plain(value: object) -> object:
    return str(value) if isinstance(value, bool) else value


def _cell(cell: Any, formula: Any) -> object:
    value = cell.value
    if value is None:
        return "" if formula.value is None else f"{formula.value} (a formula with no saved value)"
    if isinstance(value, int) and re.fullmatch(r"0{2,}", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # a code, shown with its leading zeros
    return _plain(value)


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
                page.reset_dimensions()
                formulas.reset_dimensions()
                pairs = zip(page.iter_rows(), formulas.iter_rows(), strict=True)
                sheets[page.title] = [list(map(_cell, *pair)) for pair in pairs]
    except Exception as error:  # openpyxl raises whatever its zip and XML readers do
        raise InputError(f"{file} cannot be read as an xlsx workbook: {error}") from None
    return {title: Grid.of_sheet(rows) for title, rows in sheets.items()}


def other_grids(file: object, data: bytes) -> dict[str, Grid]:
    """Read each sheet of an old Excel workbook, or of an OpenDocument one."""
    from python_calamine import CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = {
            title: book.get_sheet_by_name(title).to_python(skip_empty_area=False)
            for title in book.sheet_names
        }
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic of the reader is no Exception
        raise InputError(
            f"{file} cannot be read as a workbook; is it damaged, or locked by a password? {error}"
        ) from None
    return {
        title: Grid.of_sheet([list(map(_plain, row)) for row in rows])
        for title, rows in sheets.items()
    }
