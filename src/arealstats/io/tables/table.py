"""A table of cells, and its conversion to a frame."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from arealstats.core.account import announce, note
from arealstats.core.errors import InputError, listing
from arealstats.core.types import Bools, Ints
from arealstats.core.wording import plural
from arealstats.io.tables.cells import Cells, fold, mask, matching, pc
from arealstats.io.tables.decimals import Clues, read_numbers
from arealstats.io.tables.numbers import DASH, NumberColumn, Remark, UnreadableError, marks

EVERY_COLUMN = "."  # among the variables of an analysis, as in a formula
_SAMPLED_ROWS = 2000  # enough to show a table's decimal mark, and quick to search in every column


def positions_of(name: str, names: Sequence[str]) -> list[int]:
    """Find a name among columns; case matters only where two names differ by nothing else."""
    found = [k for k, own in enumerate(names) if own == name]
    return found or [k for k, own in enumerate(names) if fold(own) == fold(name)]


@dataclass(frozen=True)
class Table:
    """The cells of a table, not yet read as numbers.

    `source` is the file's name for messages, and `lines` has each row's line in it. `separator` is
    empty unless the file is delimited text, and `decimal` is the mark that the user gave, if any.
    """

    source: str
    names: list[str]
    columns: list[Cells]
    lines: Ints
    separator: str = ""
    decimal: str | None = None
    aliases: Mapping[str, str] = field(default_factory=dict)  # from a second row of headings

    @classmethod
    def of_frame(cls, source: object, frame: pd.DataFrame, decimal: str | None = None) -> Self:
        """Wrap the attributes of a map, or a table that was stored with its types."""
        columns = [Cells.of_series(frame.iloc[:, k]) for k in range(frame.shape[1])]
        names, lines = list(map(str, frame.columns)), np.arange(len(frame)) + 1
        return cls(str(source), names, columns, lines, decimal=decimal)

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, name: str) -> Cells:
        return self.columns[self.find(name)]

    def _positions(self, name: str) -> list[int]:
        found = positions_of(name, self.names)
        return found or positions_of(self.aliases.get(fold(name), name), self.names)

    def has(self, name: str | None) -> bool:
        """Tell whether there is such a column, in any case."""
        return name is not None and bool(self._positions(name))

    def _own_names(self) -> list[str]:
        """Return the names of the columns, but for any that a reader has added for itself."""
        return [name for name in self.names if not name.startswith("\0")]

    def find(self, name: str, advice: str = "") -> int:
        """Return a column's position."""
        found = self._positions(name)
        if len(found) != 1:
            raise InputError(
                f"{self.source} has {'more than one' if found else 'no'} column {name!r}; its "
                f"columns are {listing(self._own_names(), 30)}{'' if found else advice}"
            )
        return found[0]

    def place(self, *rows: int) -> str:
        """Say where some rows are."""
        lines = pd.unique(self.lines[list(rows)])  # the rows of a melted table share lines
        unit = plural(len(lines), "line" if self.separator else "row")
        return f"{self.source}, {unit} {listing(lines)}"

    def take(self, keep: Bools) -> Self:
        """Keep some rows."""
        if keep.all():
            return self
        rows = np.flatnonzero(keep)
        columns = [replace(cells.take(rows), whole=cells.whole or cells) for cells in self.columns]
        return replace(self, columns=columns, lines=self.lines[rows])

    def without(self, name: str) -> Self:
        """Leave out a column."""
        at = self.find(name)
        return replace(
            self,
            names=self.names[:at] + self.names[at + 1 :],
            columns=self.columns[:at] + self.columns[at + 1 :],
        )

    @cached_property
    def mark(self) -> str | None:
        """The decimal mark, if the file's first rows show one and no other."""
        found: set[str] = set()
        for cells in self.columns:
            whole = cells.whole or cells
            found |= marks(whole.take(np.arange(min(len(whole), _SAMPLED_ROWS))))
        return found.pop() if len(found) == 1 else None

    @cached_property
    def _columns_read(self) -> dict[tuple[int, bool], NumberColumn]:
        return {}

    def read(self, position: int, *, counts: bool = False) -> NumberColumn:
        """Read a column as numbers without recording how, as when a rule only inspects it."""
        if (position, counts) not in self._columns_read:
            clues = Clues(self.decimal, self.separator, lambda: self.mark)
            self._columns_read[position, counts] = read_numbers(
                self.columns[position], clues, counts=counts
            )
        return self._columns_read[position, counts]

    def numbers(self, name: str, *, counts: bool = False) -> NumberColumn:
        """Read a column that must hold numbers, and record how it was read."""
        position = self.find(name)
        try:
            column = self.read(position, counts=counts)
        except UnreadableError as error:
            raise InputError(f"{self.place(error.row)}, column {name!r}: {error}") from None
        if counts and np.isnan(column.values).any() and not (column.values == 0).any():
            dashes = matching(self[name].text, DASH)
            if dashes.any():
                announce(
                    "dashes as zeros",
                    f"{self.place(*np.flatnonzero(dashes))}: a dash was read as 0 in column "
                    f"{name!r}, which never writes 0; if it means unknown, leave the cell empty",
                )
                columns = list(self.columns)
                columns[position] = self[name].with_text(dashes, "0")
                return replace(self, columns=columns).numbers(name, counts=True)
        self._record_remarks({self.names[position]: column})
        return column

    def _record_remarks(self, columns: Mapping[str, NumberColumn]) -> None:
        """Record each remark on some columns once, with the names of all that it concerns."""
        concerned: dict[Remark, list[str]] = {}
        for name, column in columns.items():
            for remark in column.remarks:
                concerned.setdefault(remark, []).append(repr(name))
        for remark, names in concerned.items():
            record = announce if remark.doubtful else note
            record(remark.rule, f"{self.source}: in {listing(names, 5)}, {remark.text}")

    def _numbers_if_any(self, position: int, strict: bool) -> NumberColumn | None:
        """Read a column as numbers, unless it holds text, codes or classes."""
        cells = self.columns[position]
        if _holds_codes(cells):
            return None
        try:
            column = self.read(position)
        except UnreadableError as error:
            if error.ambiguous and strict:
                self.numbers(self.names[position])
            return None
        # Classes such as the ages "0", "1-4" and "85+" have more ranges than suppressed counts do.
        ranges = len(cells.text.filter(column.suppressed).unique())
        return None if ranges > 2 or np.isnan(column.values).all() else column

    def frame(
        self, numeric: Sequence[str] = (), counts: Sequence[str] = (), variables: Sequence[str] = ()
    ) -> pd.DataFrame:
        """Return every column: the named ones as numbers, and others as numbers if they all are.

        `variables` may be numbers or text, and their readings are recorded like those of the named
        columns. If no column at all is named, every one is taken to be used.
        """
        required = {self.find(name): name for name in (*numeric, *counts)}
        uses_all = not (required or variables)
        used = {position for name in variables for position in self._positions(name)}
        if uses_all or EVERY_COLUMN in variables:
            used = set(range(len(self.names)))
        table: dict[str, object] = {}
        bounded: dict[str, str] = {}
        flagged: dict[str, str] = {}
        unasked: dict[str, NumberColumn] = {}
        for position, (name, cells) in enumerate(zip(self.names, self.columns, strict=True)):
            column: NumberColumn | None
            if position in required:
                name = required[position]
                column = self.numbers(name, counts=name in counts)
            else:
                if name in table or name in required.values():
                    name = f"{name} ({position + 1})"
                column = self._numbers_if_any(position, strict=position in used)
            if column is None:
                table[name] = cells.series()
                continue
            table[name] = compact(column.values)
            if position in used and position not in required:
                unasked[name] = column
            if column.suppressed.any():
                table[f"{name}_lower"], table[f"{name}_upper"] = column.lower, column.upper
                if uses_all:
                    row = int(column.suppressed.argmax())
                    bounded[name] = f"{self.place(row)}: suppressed cells such as {cells[row]!r}"
            if column.flags is not None:
                flags = f"{name}_flag"
                while self.has(flags):  # the file's own column keeps its name
                    flags += "_flag"
                table[flags] = column.flags.series()
                if position in required or position in used:
                    row = int(column.flags.filled.argmax())
                    flagged[flags] = f"{self.place(row)}: cells such as {cells[row]!r}"
        self._record_remarks(unasked)
        if bounded:
            announce(
                "suppressed cells",
                f"{next(iter(bounded.values()))} are NaN, with their bounds in "
                f"{listing((f'{name}_lower and {name}_upper' for name in bounded), 3)}; see "
                "censored_scan_test",
            )
        if flagged:
            announce(
                "flags set aside",
                f"{next(iter(flagged.values()))} were read without their flags, which are in "
                f"{listing(flagged, 3)}",
            )
        return pd.DataFrame(table, index=pd.RangeIndex(len(self)))


def compact(values: np.ndarray) -> np.ndarray:
    """Return numbers as integers if they all are."""
    whole = (np.abs(values) < 2**53).all() and (values == np.rint(values)).all()
    return values.astype(np.int64) if whole else values


def _holds_codes(cells: Cells) -> bool:
    """Tell whether any digits have a leading zero, or are more than a float can hold."""
    lengths = np.asarray(pc.binary_length(cells.text))
    long_or_padded = (lengths > 15) | ((lengths > 1) & mask(pc.starts_with(cells.text, "0")))
    return bool((long_or_padded & mask(pc.ascii_is_decimal(cells.text))).any())
