"""A table of results as a dBase file, or as text in columns."""

import datetime
import math
import re
import struct
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal, TypeAlias

from arealstats.core.errors import InputError, warn
from arealstats.io.output.writing import inert
from arealstats.io.satscan_results.numbers import MISSING, fixed, on_one_line, rounded

Cell: TypeAlias = float | str | bool
# An id such as -38.39_144.85, made of a latitude and a longitude, can neither call nor link.
_SIGNED_CODE = re.compile(r"[-+]\d[\w.,+-]*")
_WIDEST_TEXT = 254  # bytes in a field of dBase


@dataclass(frozen=True)
class Field:
    """How a column is stored in dBase, and how its numbers are written in text."""

    kind: Literal["N", "C", "L"] = "N"  # a number, characters, or true and false
    width: int = 19
    decimals: int = 10
    in_text: Callable[[float], str] = rounded


_WHOLE = Field(decimals=0, in_text=partial(fixed, decimals=0))
_DEGREES = Field(in_text=partial(fixed, decimals=6))
# A column that is not listed is an ordinary `Field`.
FIELDS = {
    "LOC_ID": Field("C", 30, 0),
    **dict.fromkeys(("START_DATE", "END_DATE"), Field("C", 16, 0)),
    "GINI_CLUST": Field("L", 1, 0),
    **dict.fromkeys(("CLUSTER", "DATASET", "CATEGORY", "NUMBER_LOC", "RECURR_INT"), _WHOLE),
    **dict.fromkeys(("OBSERVED", "CLU_OBS", "LOC_OBS"), _WHOLE),
    **dict.fromkeys(("LLR", "TEST_STAT", "TST_STAT"), Field(in_text=partial(rounded, digits=6))),
    **dict.fromkeys(("LATITUDE", "LONGITUDE", "LOC_LAT", "LOC_LONG"), _DEGREES),
    **dict.fromkeys(("X", "Y", "LOC_X", "LOC_Y"), Field(in_text="{:g}".format)),
    **dict.fromkeys(("POPULATION", "CLU_POP", "LOC_POP"), Field(decimals=2)),
    "PCT_CASES": Field(width=5, decimals=1, in_text=partial(rounded, digits=1)),
}


@dataclass(frozen=True)
class Table:
    """Columns and rows. A row may hold more than the columns, and what it lacks is missing."""

    fields: Mapping[str, Field]
    rows: Sequence[Mapping[str, Cell]]

    def cells(self, name: str) -> list[Cell]:
        """Return a column, with NaN for what is missing."""
        return [row.get(name, math.nan) for row in self.rows]


def fields_named(*names: str) -> dict[str, Field]:
    """Return the usual field of each column."""
    return {name: FIELDS.get(name, Field()) for name in names}


def _id_text(name: str) -> str:
    """Keep an id on its line, and keep a spreadsheet from running it as a formula."""
    text = name if _SIGNED_CODE.fullmatch(name) else str(inert(on_one_line(name)))
    if text != name:
        warn(
            "in the text tables, ids that a spreadsheet would run as formulas have a leading "
            "apostrophe, and control characters are spaces; the dBase tables have the ids unchanged"
        )
    return text


def _text_cell(cell: Cell, field: Field) -> str:
    if field.kind == "C":
        return _id_text(str(cell))
    if field.kind == "L":
        return "T" if cell else "F"
    if not math.isfinite(value := float(cell)):
        return MISSING
    return text if len(text := field.in_text(value)) <= field.width else f"{value:g}"


def as_text(table: Table, *, has_headers: bool) -> str:
    """Write a table in columns of fixed width, with at least one space between them."""
    columns = []
    for name, field in table.fields.items():
        cells = [_text_cell(cell, field) for cell in table.cells(name)]
        width = max([field.width, *map(len, cells)]) + (2 if field.kind == "C" else 1)
        columns.append([cell.ljust(width) for cell in ([name, *cells] if has_headers else cells)])
    return "".join("".join(row) + "\n" for row in zip(*columns, strict=True))


def _dbase_number(value: float, field: Field) -> str:
    """Write a number, with fewer decimals if need be. One that is not finite is blank."""
    if not math.isfinite(value):
        return ""
    for decimals in range(field.decimals, -1, -1):
        if len(text := f"{value:.{decimals}f}") <= field.width:
            return text
    return f"{value:.{field.width - 8}e}"


def _dbase_column(cells: list[Cell], field: Field) -> tuple[int, list[bytes]]:
    """Return a column's width, and its cells at that width."""
    if field.kind == "L":
        return 1, [b"T" if cell else b"F" for cell in cells]
    if field.kind == "N":
        numbers = (_dbase_number(float(cell), field) for cell in cells)
        return field.width, [number.rjust(field.width).encode() for number in numbers]
    texts = [str(cell).encode() for cell in cells]
    width = max([field.width, *map(len, texts)])
    if width > _WIDEST_TEXT:
        raise InputError(
            f"dBase holds ids of up to {_WIDEST_TEXT} bytes, but the one that begins with "
            f"{max(texts, key=len).decode()[:30]!r} has {width}; shorten it, or ask only for text"
        )
    return width, [text.ljust(width) for text in texts]


def as_dbase(table: Table) -> bytes:
    """Write a table as dBase III, with its text in UTF-8.

    GDAL cannot be given each field's width and decimals from Python, and would round small
    p-values to zero.
    """
    descriptions, columns, record_size = b"", [], 1
    for name, field in table.fields.items():
        width, cells = _dbase_column(table.cells(name), field)
        descriptions += struct.pack(
            "<11sc4xBB14x", name.encode(), field.kind.encode(), width, field.decimals
        )
        columns.append(cells)
        record_size += width
    today, header_size = datetime.date.today(), 32 + len(descriptions) + 1
    date = (today.year - 1900, today.month, today.day)
    header = struct.pack("<4BIHH20x", 3, *date, len(table.rows), header_size, record_size)
    records = b"".join(b" " + b"".join(row) for row in zip(*columns, strict=True))
    return header + descriptions + b"\r" + records + b"\x1a"
