"""A case file without a parameter file: a purely spatial study with the default settings.

The files themselves tell what the settings would: the model, whether the cases have dates, and
when the study starts and ends.
"""

import datetime
from dataclasses import asdict
from pathlib import Path
from typing import TypeAlias

import numpy as np

from arealstats.core import checks
from arealstats.core.account import account, taking_notes
from arealstats.core.errors import InputError, either, spelt
from arealstats.core.files import as_path
from arealstats.core.types import File, ScanType
from arealstats.core.wording import counted
from arealstats.io.satscan import setting_table as prm
from arealstats.io.satscan.areas import area_table
from arealstats.io.satscan.data_files import LEAST_FIELDS, DataFiles
from arealstats.io.satscan.dates import UNDATED, Calendar, Period, year_of
from arealstats.io.satscan.events import CENSUS_COVARIATES, CENSUS_DATE, DATE, EventReader
from arealstats.io.satscan.locations import read_locations
from arealstats.io.satscan.setting_kinds import Setting
from arealstats.io.satscan.settings import Settings, settings_without_a_file
from arealstats.io.satscan.timing import Timing
from arealstats.io.study.study import Study
from arealstats.scan.inputs.periods import Periods

# An end of the study period, as a caller gives it.
Day: TypeAlias = int | str | datetime.date | None
_SETTING_OF_SUFFIX = {
    "cas": prm.CASE_FILE,
    "geo": prm.COORDINATES_FILE,
    "pop": prm.POPULATION_FILE,
    "ctl": prm.CONTROL_FILE,
}
_ANY_ONE_DAY = (1, 2)  # the period of a study in which nothing has a date


def satscan_files(
    cas: File, geo: File | None, pop: File | None, ctl: File | None
) -> dict[str, Path]:
    """Return a study's files by their usual suffix, seeking those not given beside the cases."""
    cases = as_path(cas)
    if not cases.exists():
        raise InputError(f"cannot read {cas}: there is no such file")

    def beside(suffix: str) -> Path:
        return cases.with_suffix(f".{suffix.upper() if cases.suffix.isupper() else suffix}")

    given = {"pop": pop, "ctl": ctl}
    at_risk = {suffix: as_path(file) for suffix, file in given.items() if file is not None}
    at_risk = at_risk or {suffix: beside(suffix) for suffix in given if beside(suffix).exists()}
    if len(at_risk) != 1:
        raise InputError(
            f"{cas} needs either a population file ({either('pop', '--pop-file')}) or a control "
            f"file ({spelt('ctl')}); found {len(at_risk)}"
        )
    return {"cas": cases, "geo": as_path(geo) if geo else beside("geo"), **at_risk}


def _default_settings(paths: dict[str, Path], longlat: bool) -> Settings:
    """Return the settings of a study of these files, which are as `satscan_files` gives them."""
    values: dict[Setting[object], str] = {
        prm.MODEL: "0" if "pop" in paths else "1",
        prm.LONGLAT: "1" if checks.flag("longlat", longlat) else "0",
        prm.SKIPS_OUTSIDE_PERIOD: "1",
    }
    for suffix, path in paths.items():
        values[_SETTING_OF_SUFFIX[suffix]] = str(path)
    return settings_without_a_file(values)


def _dated_files(files: DataFiles, has_period: bool) -> tuple[Setting[str], ...]:
    """Tell from their numbers of fields which files have dates that are to be read."""
    for data_file, least in LEAST_FIELDS.items():
        if files.settings[data_file]:
            files[data_file].require_one_width(least)
    if files.settings[prm.MODEL] == "bernoulli":  # where dates serve only to leave records out
        both = (prm.CASE_FILE, prm.CONTROL_FILE)
        return tuple(
            data_file for data_file in both if has_period and files[data_file].width > DATE
        )
    cases, covariates = files[prm.CASE_FILE], files[prm.POPULATION_FILE].width - CENSUS_COVARIATES
    without_dates = DATE + covariates
    if cases.width not in (without_dates, without_dates + 1):
        raise InputError(
            f"{cases.place()}: the population file has {counted(covariates, 'covariate')}, so "
            f"expected {without_dates + 1} fields, or {without_dates} without dates"
        )
    return () if cases.width == without_dates else (prm.CASE_FILE,)


def _period_around(days: list[int], start: Day, end: Day) -> Period:
    """Return the study period, which by default is the whole years around some days."""
    calendar = Calendar.of(start, end)
    first = calendar.days("start", start or year_of(min(days)))[0]
    after = calendar.days("end", end or year_of(max(days)))[1]
    if first >= after:
        raise InputError("the study period must end after it starts")
    return first, after


def _inferred_timing(files: DataFiles, start: Day, end: Day) -> Timing:
    """Return the study's time. An end that is not given comes from the cases, or the censuses."""
    dated = _dated_files(files, has_period=bool(start or end))
    calendar = census_calendar = Calendar.of(start, end)
    days = [
        calendar.days(where, text)[0]
        for data_file in dated
        for text, where in files[data_file].dates(DATE).items()
    ]
    period = _period_around(days, start, end) if days else None
    if files.settings[prm.MODEL] == "poisson":
        if period is not None and year_of(period[1] - 1) >= 2000:
            census_calendar = Calendar(year_of(period[0]), year_of(period[1] - 1))
        dates = files[prm.POPULATION_FILE].dates(CENSUS_DATE)
        dates.pop(UNDATED, None)
        days = [census_calendar.census_day(where, text) for text, where in dates.items()]
        census_calendar.announce(dates, census=True)
        if period is None and days:
            period = _period_around(days, start, end)
    periods = Periods(np.array(period or _ANY_ONE_DAY), "day")
    return Timing(periods, dated, calendar, census_calendar)


def read_case_file(
    paths: dict[str, Path], *, longlat: bool, start: Day, end: Day, encoding: str | None
) -> Study:
    """Read the study of these files, which are as `satscan_files` gives them."""
    files = DataFiles(_default_settings(paths, longlat), encoding)
    with taking_notes():
        timing, locations = _inferred_timing(files, start, end), read_locations(files)
        areas = area_table(EventReader(files, locations, timing), locations)
        read = account(len(areas), areas["cases"].sum(), areas["population"].sum())
    likelihood: ScanType = "poisson" if "pop" in paths else "binomial"
    is_adjusted = "pop" in paths and files[prm.POPULATION_FILE].width > CENSUS_COVARIATES
    areas.attrs |= {"read": asdict(read), "type": likelihood}
    return Study(
        areas=areas,
        read=read,
        files=tuple(paths.values()),
        id="id",
        cases="cases",
        pop="population",
        expected="expected" if is_adjusted else None,
        at_risk="at_risk",
        x="x",
        y="y",
        longlat=longlat,
        type=likelihood,
        merged=locations.merged,
    )
