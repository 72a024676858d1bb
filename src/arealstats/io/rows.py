"""Tables whose rows stay apart, such as dated cases, each with its area."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from arealstats.core.account import announce
from arealstats.core.errors import InputError
from arealstats.core.types import Bools, Floats, Ints
from arealstats.io.keys import crossed, first_rows, unlike_first
from arealstats.io.table import Table
from arealstats.io.tally import Needs


@dataclass(frozen=True)
class PlacedRows:
    """The rows of one table that lie in the study, and the position of each one's area."""

    table: Table
    areas: Ints
    needs: Needs

    def among(self, kept: Bools) -> PlacedRows:
        """Return the rows of the areas that are kept, with positions among those."""
        areas = np.append(np.where(kept, kept.cumsum() - 1, -1), -1)[self.areas]
        return PlacedRows(self.table.take(areas >= 0), areas[areas >= 0], self.needs)

    def numbers(self, name: str, *, counts: bool = False) -> Floats:
        """Return a column of numbers, which must have no gaps."""
        values = self.table.numbers(name, counts=counts).values
        if (gaps := np.flatnonzero(np.isnan(values))).size:
            raise InputError(f"{self.table.place(*gaps)}: {name!r} is missing or suppressed")
        return values

    def texts(self, name: str) -> pd.Index:
        """Return a column as text, which must have no gaps."""
        cells = self.table[name]
        if (gaps := np.flatnonzero(~cells.filled)).size:
            raise InputError(
                f"{self.table.place(*gaps)}: {name!r} is empty; fill it in, or leave such rows out "
                f"with --where '{name}!='"
            )
        codes, levels = cells.factorised()
        return levels[codes]

    def cases(self) -> Floats:
        """Return the cases that each row stands for."""
        if self.needs.count:
            return np.ones(len(self.areas))
        return self.numbers(str(self.needs.cases), counts=True)

    def people(self, keys: Sequence[str]) -> tuple[Ints, Floats]:
        """Return one row for each area and each combination of `keys`, and its population."""
        name, table = str(self.needs.pop), self.table
        groups = crossed(pd.factorize(self.areas)[0], [table[key] for key in keys])
        first, sizes = first_rows(groups), self.numbers(name, counts=True)
        differing = np.flatnonzero(unlike_first(table[name], groups))
        if len(differing) and self.needs.count:
            raise InputError(
                f"{table.place(differing[0])}: {name!r} differs among the cases of one area; give "
                "the populations of a line list with --pop-data"
            )
        if len(differing):
            return first, np.bincount(groups, sizes).astype(float)
        if len(first) < len(groups) and not self.needs.count:
            announce(
                "population taken once",
                f"{name!r} is repeated on the rows that were added up, so it was taken once",
            )
        return first, sizes[first]
