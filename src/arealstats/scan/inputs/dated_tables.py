"""The cases, controls and populations of a scan in time, in any of their forms."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.account import announce
from arealstats.core.alignment.arrays import as_counts
from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.columns.groups import combined, group_count
from arealstats.core.columns.populations import Repeats, counted_rows
from arealstats.core.dates import STEP, Dates
from arealstats.core.errors import InputError, listing, name_areas, spelt
from arealstats.core.types import Rows, Values
from arealstats.scan.inputs.events import Events, Layout, census_days, column_of
from arealstats.scan.inputs.new_cases import differenced

Given: TypeAlias = Values | Rows | str | None  # a table, or the name of a column of the cases


@dataclass(frozen=True)
class DatedTables:
    """The tables of a study, in any of their forms."""

    ids: pd.Index | None
    layout: Layout
    cases: Values | Rows
    count: str | None
    pop: Given
    controls: Given
    repeats: Repeats | None = None

    def __post_init__(self) -> None:
        if self.repeats is not None:
            checks.choice("repeats", self.repeats, ("once", "add"))
        for name in ("cases", "pop", "controls"):
            object.__setattr__(self, name, as_pandas(getattr(self, name), self.ids))

    @property
    def has_counts(self) -> bool:
        """Whether the rows hold counts, and are not one case each."""
        return self.count is not None or self.layout.date is None

    def counts(self, table: Given, what: str) -> tuple[Events, Dates]:
        """Read the cases, or controls in the same form or in a column of theirs."""
        if self.layout.date is None:
            return self.layout.wide(table, self.ids, what)
        table, count = (self.cases, table) if isinstance(table, str) else (table, self.count)
        if not isinstance(table, pd.DataFrame):
            raise InputError(
                f"with {spelt('date')}, {what} must be a DataFrame; got {type(table).__name__}"
            )
        events, dates = self.layout.long(table, self.ids, count, what)
        assert dates is not None
        return events, dates

    def by_area(self, events: Events) -> Events:
        """Tell the areas of a purely temporal scan's rows apart, if the user has named them."""
        if self.ids is not None or self.layout.area is None or self.layout.date is None:
            return events
        areas = pd.factorize(column_of(self.cases, "area", self.layout.area), use_na_sentinel=False)
        return replace(events, area=areas[0]) if len(areas[0]) == len(events.area) else events

    def new_cases(self, totals: Events, dates: Dates, what: str, *, spread: bool) -> Events:
        """Return the increases in some running totals."""
        if not self.has_counts:
            raise InputError(
                f"{spelt('cumulative', True)} needs a column of counts, not a row per case"
            )
        new = differenced(self.by_area(totals), dates, self.ids, what, spread=spread)
        return replace(new, area=0 * new.area) if self.ids is None else new

    def _long_people(self, table: pd.DataFrame) -> tuple[Events, Dates | None]:
        layout = self.layout
        layout = (
            layout
            if layout.date in (*table.columns, *table.index.names)
            else replace(layout, date=None)
        )
        others = table.columns.difference([self._area, layout.date, *layout.covariates], sort=False)
        named = others.intersection(["pop", "population"]) if len(others) > 1 else others
        if len(named) != 1:
            raise InputError(
                "a long pop needs one column of people, or one called 'pop'; it has "
                f"{listing(others)}"
            )
        events, dates = layout.long(table, self.ids, named[0], "pop")
        keys = pd.DataFrame({"area": events.area, "day": events.day, "stratum": events.stratum})
        if dates is not None:  # two labels of one period, as in a week that New Year splits
            labels = column_of(table, "date", layout.date).to_numpy()
            is_again = (keys.duplicated() & ~keys.assign(label=labels).duplicated()).to_numpy()
            events = replace(events, count=np.where(is_again, 0, events.count))
            keys = keys[~is_again]
        if self.ids is not None and keys.duplicated().any():
            raise InputError(
                "pop has several rows for "
                f"{name_areas(self.ids, keys.area[keys.duplicated()].unique())} at one date "
                f"and stratum; add them up, or give censuses a column {self.layout.date!r}"
            )
        return events, dates

    @property
    def _area(self) -> Hashable:
        return (
            self.layout.area if self.layout.area is not None or self.ids is None else self.ids.name
        )

    def _counted_once(self, name: str, people: Events) -> Events:
        """Give no people to rows that only repeat a population, such as one for each cause."""
        days = pd.factorize(people.day)[0]
        strata = {
            str(column): pd.factorize(column_of(self.cases, "covariates", column))[0]
            for column in self.layout.covariates
        }
        groups, classes = combined(people.area, [days, *strata.values()]), {}
        for column, values in pd.DataFrame(self.cases).select_dtypes(exclude="number").items():
            if group_count(groups) < len(groups) and column != "geometry":
                codes = pd.factorize(values.astype(str))[0]
                if group_count(finer := combined(groups, [codes])) > group_count(groups):
                    groups, classes[str(column)] = finer, codes
        counted = counted_rows(
            f"pop {name!r}",
            people.count,
            people.area,
            dates=[days],
            strata=strata,
            classes=classes,
            repeats=self.repeats,
        )
        return replace(people, count=np.where(counted, people.count, 0))

    def people(self, own: Dates) -> Events:
        """Read the populations as censuses."""
        dates: Dates | None = None
        pop = self.pop
        if isinstance(pop, str):
            events, dates = self.counts(pop, "pop")
            if self.count is None:  # a line list repeats the population on each case's row
                keys = pd.DataFrame(
                    {"area": events.area, "day": events.day, "stratum": events.stratum}
                )
                events = replace(events, count=np.where(keys.duplicated(), 0, events.count))
            elif self.layout.date is not None:
                events = self._counted_once(pop, events)
        elif isinstance(pop, pd.DataFrame) and (
            self._area in pop or self.layout.date in pop or self.layout.covariates
        ):
            events, dates = self._long_people(pop)
        elif self.layout.covariates:
            raise InputError(
                f"with {spelt('covariates')}, pop must be a long table that has them, or a column"
            )
        elif np.asarray(pop).ndim == (1 if self.ids is None else 2):
            events, dates = self.layout.wide(pop, self.ids, "pop")
        else:
            sizes = np.ones(1) if self.ids is None else as_counts("pop", pop, self.ids)
            areas = np.arange(len(sizes))
            events = Events(areas, 0 * areas, sizes, np.full(len(sizes), "", object))
        if dates is not None and (dates.precision == STEP) != (own.precision == STEP):
            raise InputError(
                "the populations and the cases must both have dates, or both numbered periods"
            )
        if self.ids is None and self.count and np.ptp(np.unique(events.day, return_counts=True)[1]):
            announce(
                "uneven rows",
                "some dates have more rows of people than others, and each date's were added up; "
                "if rows without cases were left out, give the whole population instead",
            )
        if self.ids is not None and len(
            lacking := np.setdiff1d(np.arange(len(self.ids)), events.area)
        ):
            raise InputError(f"there is no population for {name_areas(self.ids, lacking)}")
        return events if dates is None else census_days(events, dates)
