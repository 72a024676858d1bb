"""The data files of a SaTScan study, read as its parameter file says."""

import csv
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from arealstats.core.account import announce
from arealstats.core.dates import STEP
from arealstats.core.errors import InputError, listing
from arealstats.core.types import Array, Floats, Ints
from arealstats.io.formats.text import read_text
from arealstats.io.satscan.case_files import UNDATED, announce_absent, fields_of
from arealstats.io.satscan.dates import Calendar
from arealstats.io.satscan.settings import Settings
from arealstats.scan.inputs.events import Events
from arealstats.scan.inputs.periods import Periods

_LATEST_STEP = 10**15 - 1  # the largest generic time, which a float still holds exactly
TIME_SETTINGS = ("PrecisionCaseTimes", "StartDate", "EndDate")  # how the dates of records are read


@dataclass(frozen=True)
class Records:
    """A file's fields as text, with "" where a line has too few, indexed by line."""

    file: Path
    fields: pd.DataFrame

    def __getitem__(self, keep: Array) -> "Records":
        return Records(self.file, self.fields[keep])

    def place(self, rows: Array) -> str:
        """Say where the first of some rows is."""
        return f"{self.file}, line {self.fields.index[rows][0]}"

    @property
    def width(self) -> int:
        """The most fields on a line."""
        return int((self.fields != "").any().to_numpy().nonzero()[0].max(initial=-1)) + 1

    def text(self, column: int, what: str) -> Array:
        """Return a field that every line must have."""
        texts = self.fields.get(column, pd.Series("", self.fields.index)).to_numpy(object)
        if (texts == "").any():
            raise InputError(
                f"{self.place(texts == '')}: field {column + 1}, the {what}, is missing"
            )
        return texts

    def numbers(self, column: int, what: str, least: float = -np.inf) -> Floats:
        """Return a field of numbers."""
        texts = self.text(column, what)
        values = pd.to_numeric(pd.Series(texts), errors="coerce").to_numpy(float)
        if (bad := ~((least <= values) & np.isfinite(values))).any():
            raise InputError(f"{self.place(bad)}: {texts[bad][0]!r} cannot be the {what}")
        return values

    def strata(self, first: int, count: int) -> Array:
        """Join some fields, the covariates."""
        joined = np.full(len(self.fields), "", object)
        for k in range(count):
            joined = joined + " " * (k > 0) + self.text(first + k, "covariate")
        return joined


def _mapped(settings: Settings, name: str, lines: list[str]) -> dict[int, list[str]]:
    """Read a file that SaTScan's import wizard described, and put its fields in the usual order."""
    settings.option(f"{name}-SourceType", (0,))
    delimiter = settings.character(f"{name}-SourceDelimiter", " ")
    quote = settings.character(f"{name}-SourceGrouper", '"')
    if quote in (delimiter, " "):
        raise settings.wrong(
            f"{name}-SourceGrouper", f"must differ from a space and from {name}-SourceDelimiter"
        )
    skip = settings.whole(f"{name}-SourceSkip", 0)
    if delimiter == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    reader = csv.reader(lines[skip:], delimiter=delimiter, quotechar=quote, skipinitialspace=True)
    try:
        rows = [
            (skip + reader.line_num, [cell.strip() for cell in row]) for row in reader if any(row)
        ]
    except csv.Error as error:
        raise settings.wrong(name, f"cannot be read: {error}") from None
    rows = rows[settings.is_on(f"{name}-SourceFirstRowHeader") :]
    sources = [
        item.strip().casefold() for item in settings.text(f"{name}-SourceFieldMap").split(",")
    ]
    constants = {"onecount": "1", "unspecifiedpopdate": UNDATED, "": "", "0": ""}
    named = (*constants, "generatedid")
    if not all(item in named or re.fullmatch(r"0*[1-9][0-9]{0,5}", item) for item in sources):
        raise settings.wrong(f"{name}-SourceFieldMap", "is not supported")

    def field(source: str, number: int, row: list[str]) -> str:
        if source in constants or source == "generatedid":
            return constants.get(source, f"location{number}")
        return row[int(source) - 1] if int(source) <= len(row) else ""

    return {
        line: [field(source, number, row) for source in sources] if any(sources) else row
        for number, (line, row) in enumerate(rows, start=1)
    }


def read_records(settings: Settings, name: str, least: int, encoding: str | None) -> Records:
    """Read the file that a setting names, whose lines have at `least` so many fields."""
    file = settings.path(name)
    lines = read_text(file, encoding).split("\n")
    if settings.text(f"{name}-SourceType"):
        rows = _mapped(settings, name, lines)
    else:
        rows = {line: row for line, row in enumerate(fields_of(file, lines, least), start=1) if row}
    if not rows:
        raise InputError(f"{file} is empty")
    width = max(map(len, rows.values()))
    padded = [row + [""] * (width - len(row)) for row in rows.values()]
    return Records(file, pd.DataFrame(padded, list(rows), dtype=object))


@dataclass(frozen=True)
class Reader:
    """Turns records into events, checking their places and dates as strictly as the study says."""

    settings: Settings
    positions: pd.Series | None  # by id; None if all places are one
    periods: Periods
    calendar: Calendar
    dated: bool

    def __post_init__(self) -> None:
        for check in ("GeographicalCoordinatesCheckType", "StudyPeriodCheckType"):
            self.settings.option(check, (0, 1), 0)

    def _placed(self, records: Records) -> tuple[Records, Ints]:
        names = records.text(0, "location")
        if self.positions is None:
            return records, np.zeros(len(names), np.int64)
        found = self.positions.index.get_indexer(names)
        if (found < 0).any():
            unknown = listing(pd.unique(names[found < 0]), 20)
            problem = f"{records.place(found < 0)}: locations without coordinates: {unknown}"
            if not self.settings.number("GeographicalCoordinatesCheckType", 0):
                raise InputError(
                    f"{problem}. Add them to {self.settings.stated('CoordinatesFile')}, or leave "
                    "them out with GeographicalCoordinatesCheckType=1"
                )
            announce("unplaced records left out", f"{problem}; they were left out")
        return records[found >= 0], self.positions.to_numpy()[found[found >= 0]]

    def _days(self, records: Records, column: int, *, census: bool) -> Ints:
        codes, texts = pd.factorize(records.text(column, "date"))
        lines = records.fields.index[np.unique(codes, return_index=True)[1]]
        first, days, places = int(self.periods.edges[0]), [], {}
        for text, line in zip(texts, lines, strict=True):
            where = f"{records.file}, line {line}"
            if text == UNDATED or (census and len(texts) == 1):
                days.append(first)
            elif self.periods.unit == STEP:
                days.append(whole_number(where, text))
            else:
                places[text], (begins, after) = where, self.calendar.days(where, text)
                inside = max(begins, min(first, after - 1))  # for a year in which the study starts
                days.append(self.calendar.census_day(where, text) if census else inside)
        self.calendar.announce(places, census=census)
        return np.array(days, np.int64)[codes]

    def counts(self, name: str, what: str, encoding: str | None) -> tuple[Events, Records]:
        """Read the cases or the controls; also return their records, for any further fields."""
        with self.settings.depending_on(*self.settings.of_file(name), *TIME_SETTINGS):
            return self._counts(name, what, encoding)

    def _counts(self, name: str, what: str, encoding: str | None) -> tuple[Events, Records]:
        records = read_records(self.settings, name, 2, encoding)
        records, areas = self._placed(records[records.numbers(1, "count", 0) > 0])
        days = (
            self._days(records, 2, census=False)
            if self.dated
            else 0 * areas + self.periods.edges[0]
        )
        events = Events(areas, days, records.numbers(1, "count", 0), records.strata(0, 0))
        inside = events.inside(self.periods)
        if not inside.all() and not self.settings.number("StudyPeriodCheckType", 0):
            raise InputError(
                f"{records.place(~inside)}: the date is outside the study period. "
                f"StudyPeriodCheckType=1 leaves such {what} out"
            )
        return events.within(self.periods, what), records[inside]

    def people(self, encoding: str | None) -> tuple[Events, int]:
        """Read the censuses, and their number of covariates. Absent from one means nobody then."""
        with self.settings.depending_on(*self.settings.of_file("PopulationFile"), *TIME_SETTINGS):
            return self._people(encoding)

    def _people(self, encoding: str | None) -> tuple[Events, int]:
        records, areas = self._placed(read_records(self.settings, "PopulationFile", 3, encoding))
        covariates, days = max(records.width - 3, 0), self._days(records, 1, census=True)
        table = pd.DataFrame({"area": areas, "stratum": records.strata(3, covariates), "day": days})
        sizes = (
            table.assign(size=records.numbers(2, "population", 0))
            .groupby(list(table))
            .sum()["size"]
        )
        seen = pd.Series(days).groupby(records.text(0, "location")).nunique()
        if (absent := seen < len(np.unique(days))).any():
            announce_absent(seen.index[absent])
        full = sizes.unstack("day", fill_value=0).stack().reset_index(name="size")
        # A census of a named day holds until that day ends.
        named = pd.Series(records.text(1, "date")).str.count(r"\d+").to_numpy() == 3
        ends = full[full.day.isin(np.setdiff1d(days[named], days - 1))]
        full = pd.concat([full, ends.assign(day=ends.day + 1)])
        columns = (
            full[name].to_numpy(kind)
            for name, kind in (
                ("area", np.int64),
                ("day", np.int64),
                ("size", float),
                ("stratum", object),
            )
        )
        return Events(*columns), covariates


def whole_number(where: str, text: str) -> int:
    """Read a time of SaTScan's generic kind."""
    with suppress(ValueError):
        if abs(int(text)) <= _LATEST_STEP:
            return int(text)
    raise InputError(
        f"{where}: a generic time must be a whole number of at most 15 digits; got {text!r}"
    )
