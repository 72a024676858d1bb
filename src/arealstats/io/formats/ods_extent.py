"""How far the sheets of an OpenDocument workbook reach, found without filling in their gaps.

A few bytes can say that a row or a cell is repeated a million times. The workbook's reader writes
all of them out as it opens the file, and aborts the process if they do not fit in memory.
"""

import io
import zipfile
from dataclasses import dataclass
from xml.parsers import expat

_TABLE = "urn:oasis:names:tc:opendocument:xmlns:table:1.0 "
_OFFICE = "urn:oasis:names:tc:opendocument:xmlns:office:1.0 "
_SHEET, _ROW = f"{_TABLE}table", f"{_TABLE}table-row"
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")
_VALUES = ("value-type", "value", "string-value", "date-value", "time-value", "boolean-value")
_CONTENT = {f"{_TABLE}formula", *(f"{_OFFICE}{name}" for name in _VALUES)}


@dataclass
class Extent:
    """A sheet's last row and column that hold anything, counting from 1, and its filled cells."""

    title: str
    rows: int = 0
    columns: int = 0
    written: int = 0  # a run of equal cells counts once
    filled: int = 0  # every cell of a run counts


class _Measurer:
    def __init__(self) -> None:
        self.sheets: list[Extent] = []
        self._row = self._column = 0  # the last of each that has been reached
        self._height = 1  # the times that the present row is repeated

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name == _SHEET:
            self.sheets.append(Extent(attributes.get(f"{_TABLE}name", "")))
            self._row = 0
        elif name == _ROW:
            self._height = int(attributes.get(f"{_TABLE}number-rows-repeated", 1))
            self._row, self._column = self._row + self._height, 0
        elif name in _CELLS:
            width = int(attributes.get(f"{_TABLE}number-columns-repeated", 1))
            self._column += width
            if not _CONTENT.isdisjoint(attributes):
                sheet = self.sheets[-1]
                sheet.rows, sheet.columns = self._row, max(sheet.columns, self._column)
                sheet.written += 1
                sheet.filled += width * self._height


def extents(workbook: bytes) -> list[Extent]:
    """Measure each sheet of a workbook."""
    measurer, parser = _Measurer(), expat.ParserCreate(namespace_separator=" ")
    parser.StartElementHandler = measurer.start
    with zipfile.ZipFile(io.BytesIO(workbook)) as zipped, zipped.open("content.xml") as content:
        parser.ParseFile(content)
    return measurer.sheets
