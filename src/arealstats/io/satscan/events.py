"""Turning the records of cases, controls and censuses into events, each at a place and a time."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from arealstats.core.account import announce, note
from arealstats.core.dates import STEP
from arealstats.core.errors import InputError, listing
from arealstats.core.types import Ints
from arealstats.core.wording import counted
from arealstats.io.satscan import setting_table as prm
from arealstats.io.satscan.data_files import DataFiles
from arealstats.io.satscan.dates import UNDATED, generic_time
from arealstats.io.satscan.locations import Locations
from arealstats.io.satscan.records import Records
from arealstats.io.satscan.setting_kinds import Setting
from arealstats.io.satscan.timing import DATE_SETTINGS, Timing
from arealstats.scan.inputs.events import Events

# The fields of a record, from 0. Each record begins with its location.
COUNT, DATE = 1, 2
CENSUS_DATE, CENSUS_SIZE, CENSUS_COVARIATES = 1, 2, 3
_MOMENT = 2.0**-32  # of a day; about the least that the number of a day can show
_LIKE_A_DATE = re.compile(r"(?:19|20)\d\d(?:[-/.]\d\d?){0,2}|(?:\d\d?[-/.]){1,2}(?:19|20)\d\d")


@dataclass(frozen=True)
class Counts:
    """The cases or the controls that are used, and a record for each of them.

    The fields from `further` on, after any date, hold covariates or values.
    """

    events: Events
    records: Records
    further: int

    def in_strata(self, covariates: int) -> Events:
        """Return the events, each in the stratum that so many further fields give it."""
        return replace(self.events, stratum=self.records.strata(self.further, covariates))

    def refuse_more_fields(self, used: int, reason: str) -> None:
        """Refuse records with more further fields than the model uses."""
        if self.records.width > self.further + used:
            raise InputError(
                f"{self.records.file} has {self.records.width} fields where {self.further + used} "
                f"were expected; {reason}. Is {prm.PRECISION.name} right?"
            )


@dataclass(frozen=True)
class EventReader:
    """Reads a study's events, checking their places and dates as strictly as its settings say.

    Without `locations`, as in a purely temporal study, all places are one.
    The data sets count from 1.
    """

    files: DataFiles
    locations: Locations | None
    timing: Timing
    data_set: int = 1

    def _own(self, data_file: Setting[str]) -> Setting[str]:
        """Return the setting that names a file of this data set."""
        return prm.of_data_set(data_file, self.data_set)

    def cases(self) -> Counts:
        """Read the case file."""
        return self._counts(prm.CASE_FILE, "cases")

    def cases_and_people(self) -> tuple[Events, Events | None]:
        """Read the cases and the censuses of the Poisson model, each in its stratum.

        A purely temporal study need have no censuses.
        """
        cases = self.cases()
        if self.locations is None and not self.files.settings[self._own(prm.POPULATION_FILE)]:
            people, covariates = None, 0
        else:
            with self.files.reading(self._own(prm.POPULATION_FILE), *DATE_SETTINGS):
                people, covariates = self._censuses()
        cases.refuse_more_fields(
            covariates, f"the populations have {counted(covariates, 'covariate')}"
        )
        events = cases.in_strata(covariates)
        if people is not None and covariates and prm.CASE_FILE not in self.timing.dated:
            self._refuse_dates_as_covariates(cases.records, events, people, covariates)
        return events, people

    def _refuse_dates_as_covariates(
        self, records: Records, cases: Events, people: Events, covariates: int
    ) -> None:
        """Refuse a case file whose dates stand where a covariate of the populations should."""
        if not len(cases.area) or set(cases.stratum) & set(people.stratum):
            return
        cells = pd.unique(records.text(DATE, "covariate"))
        if all(map(_LIKE_A_DATE.fullmatch, cells)):
            censuses = self.files[self._own(prm.POPULATION_FILE)]
            raise InputError(
                f"{records.file} seems to lack a covariate: "
                f"{censuses.file} has {counted(covariates, 'covariate')}, "
                f"with the strata {listing(map(repr, pd.unique(people.stratum)), 5)}, but field "
                f"{DATE + 1} of the cases holds {listing(cells, 3)}, which looks like a date. Give "
                "each case its covariates after the date, or use populations without them"
            )

    def cases_and_controls(self) -> tuple[Events, Events]:
        """Read the cases and the controls of the Bernoulli model."""
        both = {"cases": self.cases(), "controls": self._counts(prm.CONTROL_FILE, "controls")}
        for what, counts in both.items():
            # Without a parameter file, a third field is taken for a date even if none is needed.
            used = DATE + 1 if self.files.settings.file is None else counts.further
            if counts.records.width > used:
                announce(
                    "covariates not used",
                    f"{counts.records.file} has fields past field {used}, which the Bernoulli "
                    f"model does not use, so the {what} are not adjusted for covariates",
                )
        return both["cases"].events, both["controls"].events

    def _counts(self, data_file: Setting[str], what: str) -> Counts:
        settings, periods = self.files.settings, self.timing.periods
        is_dated, skips_outside = data_file in self.timing.dated, settings[prm.SKIPS_OUTSIDE_PERIOD]
        with self.files.reading(self._own(data_file), *DATE_SETTINGS):
            records = self.files[self._own(data_file)]
            # A record with a count of 0 need have neither a date nor a known location.
            records, areas = self._placed(records[records.numbers(COUNT, "count", 0) > 0])
            days = self._event_days(records) if is_dated else np.full(len(areas), periods.edges[0])
            no_strata = np.full(len(areas), "", object)
            events = Events(areas, days, records.numbers(COUNT, "count", 0), no_strata)
            inside = events.inside(periods)
            if not (inside.all() or skips_outside):
                raise InputError(
                    f"{records.place(~inside)}: the date is outside the study period. "
                    f"{prm.SKIPS_OUTSIDE_PERIOD.name}=1 leaves such {what} out"
                )
        further = DATE + 1 if is_dated else DATE
        return Counts(events.within(periods, what), records[inside], further)

    def _placed(self, records: Records) -> tuple[Records, Ints]:
        """Return the records whose locations are known, and the position of each one's point."""
        settings = self.files.settings
        names, skips_unplaced = records.text(0, "location"), settings[prm.SKIPS_UNPLACED]
        if self.locations is None:
            return records, np.zeros(len(names), np.int64)
        positions = self.locations.positions()
        found = positions.index.get_indexer(names)
        if (unplaced := found < 0).any():
            problem = (
                f"{records.place(unplaced)}: locations that "
                f"{self.files[self.locations.source].file} lacks: "
                f"{listing(pd.unique(names[unplaced]), 50)}"
            )
            if settings.file is None:
                raise InputError(problem)
            if not skips_unplaced:
                raise InputError(
                    f"{problem}. Add them to {settings.stated(self.locations.source)}, or leave "
                    f"them out with {prm.SKIPS_UNPLACED.name}=1"
                )
            announce("unplaced records left out", f"{problem}; they were left out")
        return records[~unplaced], positions.to_numpy()[found[~unplaced]]

    def _event_days(self, records: Records) -> Ints:
        first, calendar = int(self.timing.periods.edges[0]), self.timing.calendar
        dates = records.dates(DATE)
        dates.pop(UNDATED, None)
        if self.timing.periods.unit == STEP:
            days = {text: generic_time(where, text) for text, where in dates.items()}
        else:
            spans = {text: calendar.days(where, text) for text, where in dates.items()}
            # An event of the year or the month in which the study starts lies inside the study.
            days = {
                text: first if begins <= first < after else begins
                for text, (begins, after) in spans.items()
            }
            calendar.announce(dates, census=False)
        return _looked_up(records, DATE, days | {UNDATED: first})

    def _census_days(self, records: Records) -> Ints:
        first, calendar = int(self.timing.periods.edges[0]), self.timing.census_calendar
        dates = records.dates(CENSUS_DATE)
        if len(dates) == 1:  # the only census holds throughout, whatever its date
            return np.full(len(records.fields), first)
        dates.pop(UNDATED, None)
        if self.timing.periods.unit == STEP:
            days = {text: generic_time(where, text) for text, where in dates.items()}
        else:
            days = {text: calendar.census_day(where, text) for text, where in dates.items()}
            calendar.announce(dates, census=True)
        return _looked_up(records, CENSUS_DATE, days | {UNDATED: first})

    def _censuses(self) -> tuple[Events, int]:
        """Return the censuses, and their number of covariates."""
        records, areas = self._placed(self.files[self._own(prm.POPULATION_FILE)])
        covariates, days = max(records.width - CENSUS_COVARIATES, 0), self._census_days(records)
        table = pd.DataFrame(
            {
                "area": areas,
                "stratum": records.strata(CENSUS_COVARIATES, covariates),
                "day": days,
                "size": records.numbers(CENSUS_SIZE, "population", 0),
            }
        )
        self._announce_censuses(records, days)
        # An area or a stratum that is absent from a census has nobody at that date.
        sizes = table.groupby(["area", "stratum", "day"])["size"].sum()
        full = sizes.unstack("day", fill_value=0).stack().reset_index(name="size")
        # As in SaTScan, a census whose date names a day holds until that day ends.
        names_a_day = pd.Series(records.text(CENSUS_DATE, "date")).str.count(r"\d+") == 3
        held = full[full["day"].isin(days[names_a_day.to_numpy()])]
        # If the next day has its own census, the change comes in the last moment before that day.
        lasts = np.where(held["day"].isin(days - 1), 1 - _MOMENT, 1)
        full = pd.concat([full, held.assign(day=held["day"] + lasts)])
        people = Events(
            area=full["area"].to_numpy(np.int64),
            day=full["day"].to_numpy(),
            count=full["size"].to_numpy(float),
            stratum=full["stratum"].to_numpy(object),
        )
        return people, covariates

    def _announce_censuses(self, records: Records, days: Ints) -> None:
        censuses, periods = len(np.unique(days)), self.timing.periods
        seen = pd.Series(days).groupby(records.text(0, "location"), sort=False).nunique()
        if (is_absent := seen < censuses).any():
            announce(
                "absent from a census",
                f"some censuses have no row for {listing(seen.index[is_absent])}; as in SaTScan, "
                "the population is then zero at that date, so add the rows if that is wrong",
            )
        if censuses > 1 and len(periods) == 1:
            first, last = periods.shown(periods.edges[0]), periods.shown(periods.edges[-1] - 1)
            note(
                "censuses averaged",
                f"the populations are the means from {first} to {last} of a line through "
                f"{censuses} censuses",
            )


def _looked_up(records: Records, column: int, days: dict[str, int]) -> Ints:
    """Return the day of each record, given the day that each date stands for."""
    return np.array([days[text] for text in records.text(column, "date")], np.int64)
