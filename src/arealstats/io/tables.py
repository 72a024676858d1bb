"""Tables of counts, as people really save them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.errors import InputError, listing, warn
from arealstats.core.files import as_path
from arealstats.core.types import File
from arealstats.io.cells import Row, fold, text_grid, tidy, workbook_grid
from arealstats.io.layout import find_table, is_total_label
from arealstats.io.numbers import Column, UnreadableError, marks, read_column
from arealstats.io.parameters import documented
from arealstats.io.r_files import is_r_file, read_one, with_row_names
from arealstats.io.text import read_bytes

TABLE_SUFFIXES = (
    ".csv",
    ".tsv",
    ".tab",
    ".txt",
    ".dat",
    ".psv",
    ".prn",
    ".xlsx",
    ".xlsm",
    ".xls",
    "",
)


def id_text(cell: Any) -> str:
    """Write an id as text; 7.0 is 7."""
    text = str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)
    return re.sub(r"^(\d+)\.0$", r"\1", text)


@dataclass(frozen=True)
class Table:
    """The cells of a table, not yet read as numbers."""

    source: str
    names: list[str]
    columns: list[list[Any]]
    lines: list[int]
    separator: str = ""
    decimal: str | None = None

    @classmethod
    def of_frame(cls, source: Any, frame: pd.DataFrame) -> Self:
        """Wrap the attributes of a map, or a Parquet table."""

        def cell(value: Any) -> Any:
            if isinstance(value, int | float):
                return "" if value != value else value
            return "" if value is None or value is pd.NA or value is pd.NaT else tidy(str(value))

        columns = [list(map(cell, frame.iloc[:, k].tolist())) for k in range(frame.shape[1])]
        return cls(
            str(source), list(map(str, frame.columns)), columns, list(range(1, len(frame) + 1))
        )

    def has(self, name: str) -> bool:
        """Tell whether there is such a column, in any case."""
        return fold(name) in map(fold, self.names)

    def find(self, name: str) -> int:
        """Return a column's position; case matters only where two names differ by nothing else."""
        found = [k for k, own in enumerate(self.names) if own == name]
        found = found or [k for k, own in enumerate(self.names) if fold(own) == fold(name)]
        if len(found) != 1:
            problem = "more than one column" if found else "no column"
            raise InputError(
                f"{self.source} has {problem} {name!r}; its columns are {listing(self.names, 30)}"
            )
        return found[0]

    def place(self, row: int) -> str:
        """Say where a row is."""
        return f"{self.source}, {'line' if self.separator else 'row'} {self.lines[row]}"

    def take(self, rows: Sequence[int]) -> Self:
        """Keep some rows."""
        return replace(
            self,
            columns=[[c[k] for k in rows] for c in self.columns],
            lines=[self.lines[k] for k in rows],
        )

    def ids(self, name: str) -> pd.Index:
        """Return a column as unique ids, in text."""
        ids = pd.Index([id_text(cell) for cell in self.columns[self.find(name)]], name=name)
        if (ids == "").any():
            raise InputError(
                f"{self.place(int((ids == '').argmax()))}: the id in column {name!r} is empty"
            )
        if not ids.is_unique:
            rounded = (
                " (a spreadsheet has rounded them)"
                if ids.str.fullmatch(r"\d[.,]\d+E\+\d+").any()
                else ""
            )
            raise InputError(
                f"{self.source} repeats ids in column {name!r}{rounded}: "
                f"{listing(ids[ids.duplicated()].unique(), 50)}"
            )
        return ids

    @cached_property
    def _marks(self) -> set[str]:
        return marks(cell for column in self.columns for cell in column[:2000])

    def read(self, position: int, *, counts: bool = False) -> Column:
        """Read a column. "1,234" is settled by the column, else the file, else the separator."""
        cells = self.columns[position]
        presumed = next(iter(self._marks)) if len(self._marks) == 1 else None
        if presumed is None and self.separator != ";":
            pointed = [cell for cell in cells if isinstance(cell, str) and "." in cell]
            # Counts are seldom fractions, so in them "1.234" needs evidence.
            presumed = (
                "." if (self.separator == "," or pointed) and not (counts and pointed) else None
            )
        return read_column(cells, self.decimal, presumed)

    def numbers(self, name: str, *, counts: bool = False) -> Column:
        """Read a column that must hold numbers."""
        try:
            return self.read(self.find(name), counts=counts)
        except UnreadableError as error:
            raise InputError(f"{self.place(error.row)}, column {name!r}: {error}") from None

    def frame(self, numeric: Sequence[str] = (), counts: Sequence[str] = ()) -> pd.DataFrame:
        """Return every column: the named ones as numbers, and others as numbers if they all are."""
        required = {self.find(name): name for name in (*numeric, *counts)}
        table: dict[str, Any] = {}
        for position, (name, cells) in enumerate(zip(self.names, self.columns, strict=True)):
            name, column = required.get(position, name), None
            if position in required:
                column = self.numbers(name, counts=name in counts)
            elif name in table or name in required.values():
                name = f"{name} ({position + 1})"
            if column is None and not any(
                re.fullmatch(r"0\d+|\d{16,}", str(cell)) for cell in cells
            ):
                try:
                    column = self.read(position)
                except UnreadableError as error:
                    if error.ambiguous and not required:
                        self.numbers(name)
            if column is None or (position not in required and _is_labels(cells, column)):
                table[name] = [None if cell == "" else id_text(cell) for cell in cells]
                continue
            whole = (np.abs(column.values) < 2**53).all() and (
                column.values == np.rint(column.values)
            ).all()
            table[name] = column.values.astype(np.int64) if whole else column.values
            if column.suppressed.any():
                table[f"{name}_lower"], table[f"{name}_upper"] = column.lower, column.upper
                if not required:
                    row = int(column.suppressed.argmax())
                    warn(
                        f"{self.place(row)}: suppressed cells such as {cells[row]!r} are NaN, with "
                        "their "
                        f"bounds in {name}_lower and {name}_upper; see censored_scan_test"
                    )
        return pd.DataFrame(table)


def _is_labels(cells: list[Any], column: Column) -> bool:
    """Tell classes such as ages "0", "1-4", "85+" from counts with a few cells suppressed."""
    ranges = {cells[row] for row in np.flatnonzero(column.suppressed)}
    return len(ranges) > 2 or bool(np.isnan(column.values).all())


def _sums_the_rest(table: Table, row: int) -> bool:
    """Tell whether a row without a label, or with a strange one, is the total of the others."""
    sums, blank = 0, any(column[row] == "" for column in table.columns)
    for position in range(len(table.columns)):
        try:
            value = read_column([table.columns[position][row]], table.decimal, ".").values[0]
            values = table.read(position).values if np.isfinite(value) else np.zeros(1)
        except UnreadableError:
            continue
        total = np.nansum(values) - values[row] if len(values) > 1 else 0
        sums += bool(total and np.isclose(values[row], total, rtol=1e-9, atol=0))
    return len(table.lines) > 3 and sums >= (1 if blank else 2)


def _without_totals(table: Table, rows: list[Row]) -> Table:
    totals = {k for k, row in enumerate(rows) if is_total_label(row)}
    if len(totals) > max(2, len(rows) / 3):  # a category called "Total", as in a column of sexes
        return table
    totals = totals or {k for k in (0, len(rows) - 1) if _sums_the_rest(table, k)}
    if totals:
        warn(
            f"{table.place(min(totals))}: left out {len(totals)} row{'s' * (len(totals) > 1)} of "
            "totals"
        )
    return table.take([k for k in range(len(rows)) if k not in totals]) if totals else table


def open_table(
    file: Any,
    wanted: Sequence[str] = (),
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    sep: str | None = None,
    decimal: str | None = None,
) -> Table:
    """Find the table in a file. The `wanted` column names help to find its header."""
    path, start = as_path(file), read_bytes(file)[:4]
    if decimal is not None:
        checks.choice("decimal", decimal, (".", ","))
    if is_r_file(path):
        frame = with_row_names(read_one(path, pd.DataFrame, "a data frame", sheet))
        return Table.of_frame(
            file,
            pd.DataFrame(frame).select_dtypes(exclude="geometry")
            if hasattr(frame, "crs")
            else frame,
        )
    if start == b"PAR1":
        try:
            return Table.of_frame(
                file, pd.read_parquet(path).pipe(lambda f: f.reset_index(drop=f.index.name is None))
            )
        except (ValueError, OSError) as error:
            raise InputError(f"{file} cannot be read as Parquet: {error}") from None
    if start == b"\xd0\xcf\x11\xe0":
        raise InputError(
            f"{file} is an old or password-protected Excel file; save it as xlsx or CSV"
        )
    grid = (
        workbook_grid(file, sheet, list(wanted))
        if start == b"PK\x03\x04"
        else text_grid(file, encoding, sep)
    )
    names, rows = find_table(file, grid, list(wanted))
    columns = [list(column) for column in zip(*(row.cells for row in rows), strict=True)]
    return _without_totals(
        Table(str(file), names, columns, [row.line for row in rows], grid.separator, decimal), rows
    )


@documented
def read_table(
    file: File,
    *,
    id: str | None = None,
    numeric: Sequence[str] = (),
    sheet: str | None = None,
    encoding: str | None = None,
    sep: str | None = None,
    decimal: Literal[".", ","] | None = None,
) -> pd.DataFrame:
    """Read a CSV, TSV, whitespace, xlsx, Parquet or R table, however it was saved.

    The encoding, separator, decimal mark and header are found from the file. Titles, notes, empty
    rows and totals are left out. What could be read two ways is an error that names the cell.

    Parameters
    ----------
    id : str, optional
        A column of unique ids, kept as text, to become the index. Names match in any case.
    numeric : list of str, optional
        Columns that must be numbers. They take the spelling given here.

    Returns
    -------
    DataFrame
        A suppressed cell such as "<5" or "1-4" is NaN, and its column ``c`` gains ``c_lower`` and
        ``c_upper``.

    Examples
    --------
    >>> _ = (tmp_path / "t.csv").write_text("Report\\ncode;pop\\n01;1.234,5\\n02;10\\n")
    >>> ar.read_table(tmp_path / "t.csv", id="CODE")["pop"].to_dict()
    {'01': 1234.5, '02': 10.0}
    """
    numeric = [numeric] if isinstance(numeric, str) else list(numeric)
    table = open_table(
        file,
        [*([id] if id else []), *numeric],
        sheet=sheet,
        encoding=encoding,
        sep=sep,
        decimal=decimal,
    )
    return indexed(table, id, numeric)


def indexed(
    table: Table, id: str | None, numeric: Sequence[str], counts: Sequence[str] = ()
) -> pd.DataFrame:
    """Return a table's frame, with the column `id`, if any, as its index."""
    if id is None:
        return table.frame(numeric, counts)
    ids, at = table.ids(id), table.find(id)
    if at not in map(table.find, (*numeric, *counts)):
        table = replace(
            table,
            names=table.names[:at] + table.names[at + 1 :],
            columns=table.columns[:at] + table.columns[at + 1 :],
        )
    return table.frame(numeric, counts).set_axis(ids)
