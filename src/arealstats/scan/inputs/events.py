"""Dated counts by area, from a long table or from a frame of areas by periods."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd

from arealstats.core.account import announce
from arealstats.core.alignment.arrays import as_cases, as_counts, shape_of
from arealstats.core.alignment.ids import aligned
from arealstats.core.alignment.labels import note_on_types, positions_of_labels
from arealstats.core.dates import Convention, Dates, read_dates
from arealstats.core.errors import InputError, listing, name_areas, spelt
from arealstats.core.memory import require_memory
from arealstats.core.types import Array, Floats, Ints, Labels, Rows, Values
from arealstats.core.wording import plural
from arealstats.scan.inputs.periods import Periods

_NEVER_NONE = 12  # a mean count at which a period has none less than once in 100,000
_COMMON = 3  # a median count that the rows without cases, being absent, do not much inflate


@dataclass(frozen=True)
class Events:
    """Rows of an area's position, a day, a count, and a stratum as text."""

    area: Ints
    day: Ints
    count: Floats
    stratum: Array

    @classmethod
    def by_area(cls, counts: Floats) -> Self:
        """Return one row for each area, without a date or a stratum."""
        n = len(counts)
        return cls(np.arange(n), np.zeros(n, np.int64), counts, np.full(n, "", object))

    def __getitem__(self, rows: Array) -> Self:
        return type(self)(*(column[rows] for column in vars(self).values()))

    def __add__(self, other: Self) -> Self:
        return type(self)(*map(np.append, vars(self).values(), vars(other).values()))

    def inside(self, periods: Periods) -> Array:
        """Tell which rows lie in the study."""
        return periods.of(self.day) >= 0

    def within(self, periods: Periods, what: str) -> Self:
        """Keep the rows of the study, with a warning of those that are not."""
        inside = self.inside(periods)
        if lost := self.count[~inside].sum():
            some = f"{lost:,.10g} {plural(lost, what.removesuffix('s'))}"
            announce(f"{some} outside the period", f"left out {some} from outside the study period")
        return self[inside]

    def table(self, n: int, periods: Periods, weights: Floats | float = 1.0) -> Floats:
        """Add the counts up by area and period."""
        cells = self.area * len(periods) + periods.of(self.day)
        return (
            np.bincount(cells, self.count * weights, n * len(periods)).reshape(n, -1).astype(float)
        )


def require_cells(n: int, periods: Periods) -> None:
    """Refuse more areas and periods than fit in memory, with one group of replicates."""
    require_memory(
        900.0 * n * len(periods),
        f"{n:,} areas in {len(periods):,} periods",
        f"choose a longer {spelt('unit')} or a later {spelt('start')}, or merge areas",
    )


def check_cells_have_rows(events: Events, ids: pd.Index, periods: Periods) -> None:
    """Warn of areas that lack a row for some period, though their counts are never near zero."""
    events = events[events.inside(periods)]
    absent = replace(events, count=np.ones(len(events.count))).table(len(ids), periods) == 0
    if not absent.any():
        return
    counts = events.table(len(ids), periods)
    has_rows = ~absent.all(axis=1)
    usual = np.zeros((len(ids), 1))
    usual[has_rows, 0] = np.nanmedian(np.where(absent, np.nan, counts)[has_rows], axis=1)
    so_far = absent.cumsum(axis=1)
    run = so_far - np.maximum.accumulate(np.where(absent, 0, so_far), axis=1)
    absent &= (usual >= _NEVER_NONE) | ((usual >= _COMMON) & (run * usual >= 2 * _NEVER_NONE))
    if absent.any():
        earliest = periods.starts[absent.any(axis=0)][0]
        announce(
            "absent rows have no cases",
            f"some periods have no row for {name_areas(ids, absent.any(axis=1))}, where cases are "
            f"otherwise common; one starts at {periods.shown(earliest)}. That was read as no "
            "cases, which can make a cluster of the other areas; if those periods were not "
            "reported, leave out the areas or the dates",
        )


def column_of(table: pd.DataFrame, argument: str, name: Hashable) -> pd.Series:
    """Return the column, or the level of the index, that an argument names."""
    if name in table.columns:
        return table[name]
    if name in table.index.names:
        return pd.Series(table.index.get_level_values(name), table.index, name=name)
    raise InputError(
        f"{spelt(argument)}: there is no column {name!r}, only {listing(table.columns, 30)}"
    )


def positions_in(ids: pd.Index, areas: Labels) -> Ints:
    """Return the position of each row's area. Ids match as they are, or else as text."""
    codes, labels = pd.factorize(pd.Series(areas).reset_index(drop=True), use_na_sentinel=False)
    found = positions_of_labels(ids, labels)
    if (found < 0).all() and ids.astype(str).is_unique:
        found = ids.astype(str).get_indexer(labels.astype(str))
    if (found < 0).any():
        raise InputError(
            f"coords has no area {listing(labels[found < 0])}; its index must hold the ids, and "
            f"begins {listing(ids[:3])}{note_on_types(ids, labels)}"
        )
    return np.asarray(found[codes], np.int64)


@dataclass(frozen=True, kw_only=True)
class DatedRows:
    """The rows of a long table, with their areas as positions, and their dates still as written."""

    area: Ints
    dates: pd.Series | pd.Index | None = None  # whose name is the column's heading
    count: Floats | None = None  # without it, each row is one case
    covariates: Mapping[Hashable, pd.Series | pd.Index] = field(default_factory=dict)

    def _strata(self) -> Array:
        strata = np.full(len(self.area), "", object)
        for k, (name, column) in enumerate(self.covariates.items()):
            codes, levels = pd.factorize(column)
            if (codes < 0).any():
                raise InputError(f"the covariate {name!r} is missing in {(codes < 0).sum():,} rows")
            labels = [f", {level}" if k else str(level) for level in levels]
            strata = strata + np.array(labels, object)[codes]
        return strata

    def events(self, convention: Convention) -> tuple[Events, Dates | None]:
        """Read the dates, and join each row's covariates into one stratum."""
        dates = None
        days: Ints = np.zeros(len(self.area), np.int64)
        if self.dates is not None:
            heading = self.dates.name
            dates = read_dates(f"column {heading!r}", self.dates, convention, heading)
            days = dates.first
        counts = np.ones(len(days)) if self.count is None else self.count
        return Events(self.area, days, counts, self._strata()), dates


@dataclass(frozen=True)
class Layout:
    """The names of a long table's columns."""

    area: Hashable | None = None
    date: Hashable | None = None
    covariates: Sequence[Hashable] = ()
    convention: Convention = field(default_factory=Convention)

    def area_column(self, ids: pd.Index | None) -> Hashable:
        """Return the name of the column of areas, which by default is that of the ids."""
        return ids.name if self.area is None and ids is not None else self.area

    def _areas(self, table: pd.DataFrame, ids: pd.Index | None) -> Ints:
        if ids is None:
            return np.zeros(len(table), np.int64)
        if (name := self.area_column(ids)) is None:
            raise InputError(f"name the column of each row's area with {spelt('area')}")
        return positions_in(ids, column_of(table, "area", name))

    def long(
        self, table: pd.DataFrame, ids: pd.Index | None, count: Hashable | None, what: str
    ) -> DatedRows:
        """Take a row per case, or per count. Without `ids`, all rows are of one area."""
        area, counts = self._areas(table, ids), None
        if count is not None:
            values = column_of(table, "count", count).to_numpy()
            check = as_cases if what == "cases" else as_counts
            counts = check(what, values, table.index if ids is None else ids[area])
        return DatedRows(
            area=area,
            dates=None if self.date is None else column_of(table, "date", self.date),
            count=counts,
            covariates={name: column_of(table, "covariates", name) for name in self.covariates},
        )

    def wide(self, table: Values | Rows, ids: pd.Index | None, what: str) -> tuple[Events, Dates]:
        """Read a row per area and a column per period; or, without `ids`, a Series by period."""
        if self.covariates:
            raise InputError(f"{spelt('covariates')} need a long table, with {spelt('date')}")
        if ids is None and len(shape_of(table)) == 1:
            table = pd.Series(table).to_frame().T
        if len(shape_of(table)) != 2:
            raise InputError(
                f"{what} must be a long table with {spelt('date')}, or a frame of areas by periods"
            )
        frame = pd.DataFrame(table)
        try:
            dates = read_dates(f"the columns of {what}", frame.columns, self.convention)
        except InputError as error:
            raise InputError(
                f"{error}. For a long table, name its column of dates with {spelt('date')}"
            ) from None
        if ids is not None and isinstance(table, pd.DataFrame):
            lacking = len(frame) < len(ids) and what == "cases" and frame.index.isin(ids).all()
            frame = frame.reindex(ids, fill_value=0) if lacking else aligned(what, frame, ids)
        if ids is not None and len(frame) != len(ids):
            raise InputError(f"{what} has {len(frame)} rows for {len(ids)} areas")
        n, width = frame.shape
        names = (
            pd.Index(list(frame.columns) * n, tupleize_cols=False)
            if ids is None
            else ids.repeat(width)
        )
        counts = (as_cases if what == "cases" else as_counts)(what, frame.to_numpy().ravel(), names)
        area = np.zeros(n * width, np.int64) if ids is None else np.arange(n).repeat(width)
        dates = replace(dates, first=np.tile(dates.first, n), after=np.tile(dates.after, n))
        return Events(area, dates.first, counts, np.full(len(area), "", object)), dates


def census_days(people: Events, dates: Dates) -> Events:
    """Date a year's population on 1 July and a month's on the 15th, as SaTScan does."""
    days_in = {"quarter": 45, "month": 14, "week": 3}.get(dates.precision, 0)
    return replace(
        people, day=dates.after - 184 if dates.precision == "year" else dates.first + days_in
    )
