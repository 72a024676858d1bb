"""The arguments of the scans in time, in any of their forms, as `DatedCounts`."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.account import announce
from arealstats.core.alignment.arrays import as_counts, as_labels
from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.columns.groups import combined, group_count
from arealstats.core.columns.headings import names_a_count
from arealstats.core.columns.populations import Repeats, counted_rows
from arealstats.core.dates import Convention, Dates
from arealstats.core.errors import InputError, listing, spelt
from arealstats.core.types import Coordinates, Rows, Values
from arealstats.scan.inputs.areas import read_points
from arealstats.scan.inputs.dated_counts import Censuses, DatedCounts
from arealstats.scan.inputs.events import Events, Layout, column_of

Given: TypeAlias = Values | Rows | str  # a table, or the name of a column of the cases


@dataclass(frozen=True, kw_only=True)
class DatedTables:
    """The data of a scan in time, as the user gave them and named like its arguments."""

    cases: Values | Rows
    coords: Coordinates | None = None
    longlat: bool = False
    pop: Given | None = None
    controls: Given | None = None
    area: str | None = None
    date: str | None = None
    count: str | None = None
    covariates: Sequence[str] = ()
    repeats: Repeats | None = None
    data_set: str | None = None

    def read(self, convention: Convention) -> DatedCounts:
        """Find each row's area, and read its date."""
        if self.data_set is not None:
            return self._read_each_set(self.data_set, convention)
        if self.repeats is not None:
            checks.choice("repeats", self.repeats, Repeats)
        for name in ("area", "date", "count"):
            if not isinstance(column := getattr(self, name), Hashable):
                raise InputError(
                    f"{name} must be the name of a column of cases; got a {type(column).__name__}"
                )
        points, ids = None, None
        if self.coords is not None:
            is_wide = self.date is None and isinstance(self.cases, pd.DataFrame)
            points = read_points(self.coords, self.longlat, self.cases if is_wide else None)
            ids = points.ids
        layout = Layout(self.area, self.date, checks.as_names(self.covariates), convention)
        cases, dates = self._counts(self.cases, "cases", layout, ids)
        if self.count is None and self.date is not None:
            self._question_the_line_list(cases)
        layout = replace(layout, convention=dates.convention)
        controls = None
        if self.controls is not None:
            controls = self._counts(self.controls, "controls", layout, ids)[0]
        return DatedCounts(
            points=points,
            longlat=bool(self.longlat),
            cases=cases,
            dates=dates,
            controls=controls,
            censuses=None if self.pop is None else self._censuses(self.pop, layout, ids),
            is_line_list=self.count is None and self.date is not None,
        )

    def _read_each_set(self, column: str, convention: Convention) -> DatedCounts:
        """Read each data set by itself, in the calendar that suits the dates of them all."""
        table = as_pandas(self.cases)
        if self.date is None or not isinstance(table, pd.DataFrame):
            raise InputError(f"{spelt('data_set')} needs a long table, and its {spelt('date')}")
        if not isinstance(column, Hashable):
            raise InputError(
                f"data_set must be the name of a column of cases; got a {type(column).__name__}"
            )
        labels = np.asarray(column_of(table, "data_set", column))
        codes, names = as_labels("data_set", labels, pd.RangeIndex(len(table)))
        single = replace(self, data_set=None)
        dates = replace(single, pop=None, controls=None).read(convention).dates

        def read_one(code: int) -> DatedCounts:
            own = replace(
                single,
                cases=table[codes == code],
                pop=_rows_of_set(self.pop, "pop", column, names[code]),
                controls=_rows_of_set(self.controls, "controls", column, names[code]),
            )
            return replace(own.read(dates.convention), dates=dates, name=str(names[code]))

        first, *further = map(read_one, np.unique(codes).tolist())
        return replace(first, further_sets=tuple(further))

    def _question_the_line_list(self, cases: Events) -> None:
        """Warn if rows that are taken as one case each seem to hold counts."""
        table = pd.DataFrame(as_pandas(self.cases))
        roles = (self.area, self.date, self.pop, self.controls)
        used = [name for name in roles if isinstance(name, str)]
        numbers = table.select_dtypes("number").drop(columns=used, errors="ignore")
        varying = [name for name, column in numbers.items() if (column != 1).any()]
        rows_in_cells = pd.DataFrame({"area": cases.area, "day": cases.day}).value_counts()
        cells = len(np.unique(cases.area)) * len(np.unique(cases.day))
        is_a_panel = len(rows_in_cells) == cells > 1 and rows_in_cells.nunique() == 1
        if suspects := [name for name in varying if is_a_panel or names_a_count(str(name))]:
            announce(
                "rows counted",
                f"each row was counted as one case; if {listing(suspects)} holds counts, name it "
                f"with {spelt('count')}",
            )

    def _counts(
        self, given: Given, what: str, layout: Layout, ids: pd.Index | None
    ) -> tuple[Events, Dates]:
        """Read the cases, or other counts in the same form or in a column of theirs."""
        if self.date is None:
            return layout.wide(as_pandas(given, ids), ids, what)
        count = given if isinstance(given, str) else self.count
        table = as_pandas(self.cases if isinstance(given, str) else given, ids)
        if not isinstance(table, pd.DataFrame):
            raise InputError(
                f"with {spelt('date')}, {what} must be a DataFrame; got {type(table).__name__}"
            )
        rows = layout.long(table, ids, count, what)
        has_series = self.area is not None and (what == "cases" or self.area in table)
        if ids is None and has_series and what != "pop":
            areas = column_of(table, "area", self.area)
            rows = replace(rows, area=pd.factorize(areas, use_na_sentinel=False)[0])
        events, dates = rows.events(layout.convention)
        assert dates is not None
        return events, dates

    def _censuses(self, given: Given, layout: Layout, ids: pd.Index | None) -> Censuses:
        pop = as_pandas(given, ids)
        if isinstance(pop, str):
            places = as_pandas(self.coords)
            is_of_cases = pop in getattr(as_pandas(self.cases), "columns", ())
            if is_of_cases or not (isinstance(places, pd.DataFrame) and pop in places):
                return self._people_beside_cases(pop, layout, ids)
            pop = places[pop]
        if isinstance(pop, pd.DataFrame) and (
            layout.area_column(ids) in pop or self.date in pop or layout.covariates
        ):
            return _long_people(pop, layout, ids)
        if layout.covariates:
            raise InputError(
                f"with {spelt('covariates')}, pop must be a long table that has them, or a column"
            )
        if np.asarray(pop).ndim == (1 if ids is None else 2):
            return Censuses(*layout.wide(pop, ids, "pop"))
        sizes = np.ones(1) if ids is None else as_counts("pop", pop, ids)
        return Censuses(Events.by_area(sizes), None)

    def _people_beside_cases(self, name: str, layout: Layout, ids: pd.Index | None) -> Censuses:
        events, dates = self._counts(name, "pop", layout, ids)
        if self.count is not None:
            return Censuses(self._counted_once(name, events, layout), dates)
        # A line list repeats the population on each case's row.
        keys = pd.DataFrame({"area": events.area, "day": events.day, "stratum": events.stratum})
        return Censuses(replace(events, count=np.where(keys.duplicated(), 0, events.count)), dates)

    def _counted_once(self, name: str, people: Events, layout: Layout) -> Events:
        """Give no people to rows that only repeat a population, such as one for each cause."""
        table, days = pd.DataFrame(as_pandas(self.cases)), pd.factorize(people.day)[0]
        strata = {
            str(column): pd.factorize(column_of(table, "covariates", column))[0]
            for column in layout.covariates
        }
        groups, classes = combined(people.area, [days, *strata.values()]), {}
        for column, values in table.select_dtypes(exclude="number").items():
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


def _rows_of_set(given: Given | None, what: str, column: str, name: Hashable) -> Given | None:
    """Return one data set's rows of a table, or all of it if it does not tell the sets apart."""
    table = as_pandas(given)
    if not isinstance(table, pd.DataFrame) or column not in (*table.columns, *table.index.names):
        return given
    is_own = np.asarray(column_of(table, "data_set", column)) == name
    if not is_own.any():
        raise InputError(f"{spelt(what)} has no rows for the data set {name!r}")
    return table[is_own].drop(columns=column, errors="ignore")


def _long_people(table: pd.DataFrame, layout: Layout, ids: pd.Index | None) -> Censuses:
    if layout.date not in (*table.columns, *table.index.names):
        layout = replace(layout, date=None)
    keys = [layout.area_column(ids), layout.date, *layout.covariates]
    others = table.columns.difference(keys, sort=False)
    named = others.intersection(["pop", "population"]) if len(others) > 1 else others
    if len(named) != 1:
        raise InputError(
            f"a long pop needs one column of people, or one called 'pop'; it has {listing(others)}"
        )
    return Censuses.of_rows(layout.long(table, ids, named[0], "pop"), ids, layout.convention)
