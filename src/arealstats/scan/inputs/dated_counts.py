"""From dated rows of cases, controls and people to the observations of a scan in time."""

from dataclasses import dataclass, replace
from functools import reduce
from operator import add
from typing import Self

import numpy as np
import pandas as pd

from arealstats.core.account import announce
from arealstats.core.dates import STEP, Convention, Dates
from arealstats.core.errors import InputError, name_areas, spelt
from arealstats.core.geometry.coords import Points
from arealstats.scan.inputs.events import DatedRows, Events, census_days, check_cells_have_rows
from arealstats.scan.inputs.new_cases import check_not_running, differenced
from arealstats.scan.inputs.observations import CountModel, Observations
from arealstats.scan.inputs.periods import Durations, Periods
from arealstats.scan.inputs.study_time import periods_for
from arealstats.scan.inputs.time_settings import TimeSettings

_DENOMINATOR = {"poisson": "pop", "bernoulli": "controls", "permutation": "cases"}


@dataclass(frozen=True)
class Censuses:
    """The people in each area and stratum, with their dates if they have any."""

    rows: Events
    dates: Dates | None

    @classmethod
    def of_rows(cls, rows: DatedRows, ids: pd.Index | None, convention: Convention) -> Self:
        """Read a long table that has at most one row for each area, date and stratum."""
        events, dates = rows.events(convention)
        keys = pd.DataFrame({"area": events.area, "day": events.day, "stratum": events.stratum})
        if rows.dates is not None:  # two labels of one period, as in a week that New Year splits
            labelled = keys.assign(label=np.asarray(rows.dates))
            is_again = (keys.duplicated() & ~labelled.duplicated()).to_numpy()
            events = replace(events, count=np.where(is_again, 0, events.count))
            keys = keys[~is_again]
        if ids is not None and keys.duplicated().any():
            where = name_areas(ids, keys.area[keys.duplicated()].unique())
            raise InputError(
                f"pop has several rows for {where} at one date and stratum; add them up, or give "
                "each census its date, in a column that is named like the cases' dates"
            )
        return cls(events, dates)


@dataclass(frozen=True, kw_only=True)
class DatedCounts:
    """Cases, with their controls or their people, not yet cut into periods.

    Without `points` the scan is purely temporal. The area of a row of cases or controls then only
    tells several series of running totals apart.
    """

    points: Points | None
    longlat: bool = False
    cases: Events
    dates: Dates
    controls: Events | None = None
    censuses: Censuses | None = None
    is_line_list: bool = False  # each row is one case
    name: str = ""
    further_sets: tuple["DatedCounts", ...] = ()  # which take their `dates` from this one

    @classmethod
    def of_rows(
        cls,
        points: Points | None,
        cases: DatedRows,
        convention: Convention,
        *,
        longlat: bool = False,
        controls: DatedRows | None = None,
        people: DatedRows | None = None,
    ) -> Self:
        """Read the dates of some rows, all in the calendar that suits those of the cases."""
        events, dates = cases.events(convention)
        assert dates is not None
        ids = None if points is None else points.ids
        if people is not None and ids is None:
            people = replace(people, area=np.zeros_like(people.area))
        return cls(
            points=points,
            longlat=longlat,
            cases=events,
            dates=dates,
            controls=None if controls is None else controls.events(dates.convention)[0],
            censuses=None if people is None else Censuses.of_rows(people, ids, dates.convention),
            is_line_list=cases.count is None,
        )

    @property
    def ids(self) -> pd.Index | None:
        """The areas' ids."""
        return None if self.points is None else self.points.ids

    def people(self) -> Events | None:
        """Check the censuses, and put each on the day for which it stands."""
        if self.censuses is None:
            return None
        rows, dates, ids = self.censuses.rows, self.censuses.dates, self.ids
        if dates is not None and (dates.precision == STEP) != (self.dates.precision == STEP):
            raise InputError(
                "the populations and the cases must both have dates, or both numbered periods"
            )
        if ids is not None and len(lacking := np.setdiff1d(np.arange(len(ids)), rows.area)):
            raise InputError(f"there is no population for {name_areas(ids, lacking)}")
        is_uneven = np.ptp(np.unique(rows.day, return_counts=True)[1]) > 0
        if ids is None and is_uneven and not self.is_line_list:
            announce(
                "uneven rows",
                "some dates have more rows of people than others, and each date's were added up; "
                "if rows without cases were left out, give the whole population instead",
            )
        return rows if dates is None else census_days(rows, dates)

    def _new(self, rows: Events, what: str, settings: TimeSettings) -> Events:
        """Return the new cases or controls of each date, in the areas that are scanned."""
        if settings.cumulative:
            if self.is_line_list:
                raise InputError(
                    f"{spelt('cumulative', True)} needs a column of counts, not a row per case"
                )
            spread = settings.empty_periods != "zero"
            rows = differenced(rows, self.dates, self.ids, what, spread=spread)
        return replace(rows, area=np.zeros_like(rows.area)) if self.points is None else rows

    def _new_rows(self, settings: TimeSettings) -> tuple[Events, Events | None]:
        """Return the new cases and the new controls."""
        if settings.cumulative is None and not self.is_line_list:
            check_not_running(self.cases)
        cases = self._new(self.cases, "cases", settings)
        return cases, self.controls and self._new(self.controls, "controls", settings)

    def in_periods(
        self, settings: TimeSettings
    ) -> tuple[list[tuple[Events, Events | None]], Periods]:
        """Return each data set's new cases and new controls, and the periods of them all."""
        rows = [own._new_rows(settings) for own in (self, *self.further_sets)]
        everyone = reduce(add, (events for pair in rows for events in pair if events is not None))
        ids = self.ids
        periods = periods_for(everyone, self.dates, settings, 1 if ids is None else len(ids))
        if ids is not None and not self.is_line_list and settings.empty_periods != "zero":
            check_cells_have_rows(everyone, ids, periods)
        return rows, periods

    def observations(
        self, model: CountModel | None, settings: TimeSettings, durations: Durations
    ) -> Observations:
        """Cut the study into periods. By default the model is the one that the data allow."""
        if model is None:
            has_people = self.censuses is not None or self.points is None
            model = "poisson" if has_people else "permutation"
            model = model if self.controls is None else "bernoulli"
        if model == "poisson" and self.censuses is None and self.points is not None:
            raise InputError(f"the poisson model needs {spelt('pop')}")
        has_stray_people = model != "poisson" and self.censuses is not None
        if (model == "bernoulli") != (self.controls is not None) or has_stray_people:
            raise InputError(f"the {model} model takes {spelt(_DENOMINATOR[model])} alone")
        rows, periods = self.in_periods(settings)
        windows = durations.windows(periods)
        first, *further = (
            Observations(
                model=model,
                points=self.points,
                longlat=self.longlat,
                periods=periods,
                windows=windows,
                cases=cases.within(periods, "cases"),
                controls=controls and controls.within(periods, "controls"),
                people=own.people(),
                name=own.name,
            )
            for own, (cases, controls) in zip((self, *self.further_sets), rows, strict=True)
        )
        return replace(first, further_sets=tuple(further))
