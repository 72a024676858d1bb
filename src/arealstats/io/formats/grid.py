"""The rows of a text file or a sheet, which may differ in length."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from arealstats.core.types import Bools, Ints
from arealstats.io.tables.cells import Cells

WHITESPACE = " "


@dataclass(frozen=True)
class Grid:
    """All cells end to end; each row's start, width and line; the separator ("" in a workbook)."""

    cells: Cells
    starts: Ints
    widths: Ints
    lines: Ints
    separator: str = ""

    @classmethod
    def of(cls, cells: Cells, widths: Ints, lines: Ints, separator: str = "") -> Grid:
        """Make a grid of the rows that are not empty."""
        grid = cls(cells, np.cumsum(widths) - widths, widths, lines, separator)
        return grid.take(grid.filled() > 0)

    @classmethod
    def empty(cls) -> Grid:
        """Make a grid without rows."""
        return cls.of(Cells.of_values([]), np.zeros(0, np.int64), np.zeros(0, np.int64))

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, row: int) -> list[str]:
        return list(self.cells.text.slice(self.starts[row], self.widths[row]).to_pylist())

    def head(self, count: int) -> list[list[str]]:
        """Return the first rows."""
        return [self[row] for row in range(min(count, len(self)))]

    def take(self, rows: Ints | Bools | slice) -> Grid:
        """Keep some rows."""
        return replace(
            self, starts=self.starts[rows], widths=self.widths[rows], lines=self.lines[rows]
        )

    @cached_property
    def _running(self) -> Ints:
        return np.concatenate([[0], np.cumsum(self.cells.filled)])

    def filled(self, beyond: int = 0) -> Ints:
        """Count each row's cells that are not empty, leaving out the first few columns."""
        first = self.starts + np.minimum(self.widths, beyond)
        return self._running[self.starts + self.widths] - self._running[first]

    def column(self, position: int) -> Cells:
        """Return a column, which is empty where a row is too short."""
        return self.cells.take(self.starts + position, self.widths > position)
