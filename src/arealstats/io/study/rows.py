"""Tables whose rows stay apart, such as dated cases, each with its area."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from arealstats.core.account import announce, note
from arealstats.core.columns.groups import first_rows
from arealstats.core.dates import When
from arealstats.core.errors import InputError, either, listing, spelt
from arealstats.core.types import Bools, Floats, Ints
from arealstats.io.breakdowns.population_rows import rows_of_people
from arealstats.io.study.needs import TableNeeds
from arealstats.io.tables.keys import crossed
from arealstats.io.tables.numbers import MISSING
from arealstats.io.tables.table import Table

# Among categories, "N" is the opposite of "Y", and "none" is an answer like "mild" or "severe".
_MISSING_CATEGORIES = MISSING - {"n", "none"}


def rows_left_out(cells: Sequence[tuple[str, str]]) -> str:
    """Write the `where` that leaves out the rows with any of some pairs of a column and a cell."""
    conditions = [f"{column}!={cell}" for column, cell in cells]
    flags = " ".join(spelt("where", condition) for condition in conditions)
    return either(spelt("where", conditions), flags)


@dataclass(frozen=True)
class PlacedRows:
    """The rows of one table that lie in the study, and the position of each one's area."""

    table: Table
    areas: Ints
    needs: TableNeeds
    missing_zero: bool = False  # a row without a count of cases is like an absent one

    def among(self, kept: Bools) -> PlacedRows:
        """Return the rows of the areas that are kept, with positions among those."""
        areas = np.append(np.where(kept, kept.cumsum() - 1, -1), -1)[self.areas]
        return replace(self, table=self.table.take(areas >= 0), areas=areas[areas >= 0])

    def take(self, kept: Bools) -> PlacedRows:
        """Return some of the rows."""
        return replace(self, table=self.table.take(kept), areas=self.areas[kept])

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
                f"with {spelt('where', f'{name}!=')}"
            )
        if self.needs.cases and name not in self.needs.covariates:
            self._warn_of_missing_categories(name)
        codes, levels = cells.factorised()
        return levels[codes]

    def _warn_of_missing_categories(self, name: str) -> None:
        """Point out values such as NA, which make a category like any other."""
        codes, levels = self.table[name].factorised()
        words = _MISSING_CATEGORIES - {"-"} if "+" in levels else _MISSING_CATEGORIES
        if marks := [level for level in levels if level.casefold() in words]:
            rows = np.flatnonzero(levels.isin(marks)[codes])
            announce(
                "missing values as a category",
                f"{self.table.place(*rows)}: {name!r} is {listing(map(repr, marks))}, which was "
                "taken as a category of its own. If it means that the value is unknown, leave such "
                f"rows out with {rows_left_out([(name, mark) for mark in marks])}",
            )

    def require_coordinates(self) -> None:
        """Refuse rows that lack a coordinate, if this table is the one that holds them."""
        table, lacking = self.table, np.zeros(len(self.table), bool)
        names: list[str] = []
        cells: list[tuple[str, str]] = []
        for name in self.needs.fixed:
            gaps = np.isnan(table.read(table.find(name)).values)
            codes, levels = table[name].factorised()
            cells += [(name, cell) for cell in levels[np.unique(codes[gaps & ~lacking])]]
            lacking |= gaps
            if gaps.any():
                names.append(name)
        if names:
            raise InputError(
                f"{table.place(*np.flatnonzero(lacking))}: {' or '.join(map(repr, names))} is "
                "missing; fill in the coordinates, or leave such rows out with "
                f"{rows_left_out(cells)}"
            )

    def reported(self) -> PlacedRows:
        """Return the rows that have a count of cases, if the user lets the others be absent."""
        if self.needs.count:
            return self
        name, table = str(self.needs.cases), self.table
        column = table.numbers(name, counts=True)
        is_empty = np.isnan(column.values) & ~column.suppressed
        if not is_empty.any():
            return self
        place = table.place(*np.flatnonzero(is_empty))
        if not self.missing_zero or is_empty.all():
            raise InputError(
                f"{place}: {name!r} is missing; if such a cell means no cases, or no report, use "
                f"{spelt('missing_zero', True)}, which reads its row as absent"
            )
        note("missing counts as absent rows", f"{place}: a row without {name!r} was read as absent")
        return self.take(~is_empty)

    def cases(self) -> Floats:
        """Return the cases that each row stands for."""
        if self.needs.count:
            return np.ones(len(self.areas))
        return self.numbers(str(self.needs.cases), counts=True)

    def groups(self, keys: Sequence[str]) -> Ints:
        """Number each combination of an area and the columns `keys`, and give each row its own."""
        return crossed(self.areas, [self.table[key] for key in keys])

    def people(self, keys: Sequence[str]) -> tuple[Ints, Floats]:
        """Return one row for each area and each combination of `keys`, and its population."""
        sizes = self.numbers(str(self.needs.pop), counts=True)
        counted = rows_of_people(self.table, self.needs, sizes, self.areas, keys)
        groups = self.groups(keys)
        return first_rows(groups), np.bincount(groups, np.where(counted, sizes, 0)).astype(float)


@dataclass(frozen=True)
class StudyRows:
    """A study's dated cases or individuals, and the names of the columns that describe them."""

    cases: PlacedRows
    people: PlacedRows | None = None
    date: str | None = None
    pop_date: str | None = None  # the dates of the censuses, if `date` does not hold them
    controls: str | None = None
    censored: str | None = None
    data_set: str | None = None  # tells several data sets apart
    start: When | None = None
    end: When | None = None

    def by_data_set(self) -> dict[str, StudyRows]:
        """Return each data set's rows by its name. People without a data set serve them all."""
        column, people = self.data_set, self.people
        if column is None:
            return {"": self}
        labels, sets = self.cases.texts(column), {}
        for name in sorted(labels.unique()):
            own = replace(self, cases=self.cases.take(labels == name), data_set=None)
            if people is not None and people.table.has(column):
                is_own = people.texts(column) == name
                if not is_own.any():
                    raise InputError(f"{people.table.source} has no rows for the data set {name!r}")
                own = replace(own, people=people.take(is_own))
            sets[name] = own
        return sets
