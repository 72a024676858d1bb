"""A stray cell far from the table costs neither the table nor the machine's memory."""

import io
import subprocess
import sys

import openpyxl
import pytest
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import CoveredTableCell, Table, TableCell, TableRow
from odf.text import P

import arealstats as ar
from arealstats.core import memory
from arealstats.core.errors import SizeError
from arealstats.io.formats import workbooks
from arealstats.io.formats.ods_extent import Extent, extents

ROWS = [["id", "cases"], ["a", 3], ["b", 0]]
STRAY = "Source: invented"


def ods_cell(value, repeated=1):
    if value is None:
        return TableCell(numbercolumnsrepeated=repeated)
    kind = (
        {"valuetype": "string"}
        if isinstance(value, str)
        else {"valuetype": "float", "value": value}
    )
    cell = TableCell(numbercolumnsrepeated=repeated, **kind)
    cell.addElement(P(text=str(value)))
    return cell


def ods_row(cells, repeated=1):
    row = TableRow(numberrowsrepeated=repeated)
    for cell in cells:
        row.addElement(cell)
    return row


def ods(*sheets):
    book, data = OpenDocumentSpreadsheet(), io.BytesIO()
    for number, rows in enumerate(sheets, start=1):
        book.spreadsheet.addElement(sheet := Table(name=f"Sheet{number}"))
        for row in rows:
            sheet.addElement(row)
    book.write(data)
    return data.getvalue()


def ods_rows(row, column):
    """The table and a stray cell, with empty cells to the sheet's edges as LibreOffice writes."""
    return [
        *(ods_row([*map(ods_cell, own), ods_cell(None, 16382)]) for own in ROWS),
        ods_row([ods_cell(None, 16384)], row - len(ROWS) - 1),
        ods_row([ods_cell(None, column - 1), ods_cell(STRAY)]),
        ods_row([ods_cell(None, 16384)], 1048576 - row),
    ]


def with_stray(file, row, column):
    if file.suffix == ".ods":
        file.write_bytes(ods(ods_rows(row, column)))
    elif file.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for own in ROWS:
            book.active.append(own)
        book.active.cell(row, column, STRAY)
        book.save(file)
    else:
        book = xlwt.Workbook()
        sheet = book.add_sheet("Sheet1")
        for line, own in enumerate(ROWS):
            for position, value in enumerate(own):
                sheet.write(line, position, value)
        sheet.write(row - 1, column - 1, STRAY)
        book.save(file)
    return file


@pytest.mark.parametrize(
    ("name", "row", "column"),
    [
        ("a.ods", 1048000, 2),
        ("a.ods", 9, 16384),
        ("a.xlsx", 1048000, 16384),
        ("a.xls", 65536, 2),
        ("a.xls", 9, 256),
    ],
)
def test_the_table_is_read_and_the_stray_cell_is_named(tmp_path, name, row, column):
    with pytest.warns(ar.ArealstatsWarning, match=f"line {row} taken as a note"):
        table = ar.read_table(with_stray(tmp_path / name, row, column))
    assert [list(table), *table.to_numpy().tolist()] == ROWS


@pytest.mark.skipif(sys.platform != "linux", reason="not run: needs Linux's limit on memory")
def test_a_cell_that_is_far_both_ways_is_refused_under_a_cap_on_memory(tmp_path):
    code = (
        "import resource, sys; resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32)); "
        "import arealstats as ar; ar.read_table(sys.argv[1])"
    )
    command = [sys.executable, "-c", code, with_stray(tmp_path / "a.ods", 1048000, 1024)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 1
    assert "the sheet 'Sheet1' reaches row 1,048,000 and column AMJ" in done.stderr


def test_sheets_are_too_large_together():
    with pytest.raises(SizeError, match="'Sheet2' reaches row 1,048,000 and column G"):
        workbooks.xls_or_ods_grids("a.ods", ods(ods_rows(1048000, 6), ods_rows(1048000, 7)))


def test_a_value_that_is_filled_down_to_the_last_row_is_refused():
    with pytest.raises(SizeError, match="row 1,048,576 and column D"):
        workbooks.xls_or_ods_grids("a.ods", ods([ods_row([ods_cell(1, 4)], 1048576)]))


def test_cells_that_are_written_out_are_held_only_to_the_memory(monkeypatch):
    monkeypatch.setattr(workbooks, "_MOST_CELLS", 0)
    monkeypatch.setattr(workbooks, "_MOST_FILLED", 0)
    data = ods([ods_row([ods_cell(1, 9)]) for _ in range(200)])
    assert len(workbooks.xls_or_ods_grids("a.ods", data)["Sheet1"]) == 200
    monkeypatch.setattr(memory, "total_memory", lambda: 200_000)
    with pytest.raises(SizeError, match="save the table as CSV"):
        workbooks.xls_or_ods_grids("a.ods", data)


def test_the_extent_counts_repeated_and_covered_cells():
    wide = ods_row([ods_cell("a"), CoveredTableCell(), ods_cell(None, 3), ods_cell(2, 2)], 3)
    data = ods([wide, ods_row([ods_cell(1)]), ods_row([ods_cell(None, 99)], 99)], [])
    assert extents(data) == [
        Extent("Sheet1", rows=4, columns=7, written=3, filled=10),
        Extent("Sheet2"),
    ]


def test_only_long_runs_of_empty_columns_are_shortened():
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.create_sheet("empty")
    for row, column, value in [(2, 2, "a"), (2, 23, 0), (2, 9000, "far"), (7, 2, False)]:
        book.active.cell(row, column, value)
    book.active.cell(7, 500).number_format = "0.0"
    book.save(data)
    grids = workbooks.xlsx_grids("a.xlsx", data.getvalue())
    gap = [""] * 20
    assert grids["Sheet"].head(9) == [
        ["", "a", *gap, "0", *gap, "far"],
        ["", "False", *gap, "", *gap],
    ]
    assert (grids["Sheet"].lines.tolist(), len(grids["empty"])) == ([2, 7], 0)


def test_a_formula_without_a_value_counts_in_the_extent():
    data = ods([ods_row([ods_cell(None, 4), TableCell(formula="of:=A1")])])
    assert extents(data)[0].columns == 5
