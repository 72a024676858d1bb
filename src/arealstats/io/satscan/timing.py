"""A study's time, from its settings: its periods, and how long a cluster may last."""

import math
from dataclasses import dataclass, replace

import numpy as np

from arealstats.core.dates import DAYS, STEP
from arealstats.core.errors import InputError
from arealstats.io.satscan import setting_table as prm
from arealstats.io.satscan.dates import Calendar, Period, generic_time
from arealstats.io.satscan.setting_kinds import Setting
from arealstats.io.satscan.settings import Settings
from arealstats.scan.inputs.periods import Periods, Windows

DATE_SETTINGS = (prm.PRECISION, prm.START, prm.END)  # these decide how a record's date is read
_PERIOD_SETTINGS = (prm.START, prm.END, prm.UNIT, prm.LENGTH)
_DURATION_SETTINGS = (prm.MIN_DURATION, prm.MAX_DURATION, prm.DURATION_IN_UNITS)
# The units into which cases of each precision can be gathered.
_UNITS_OF_PRECISION = {
    None: (),
    "year": ("year",),
    "month": ("year", "month"),
    "day": ("year", "month", "day"),
    STEP: (STEP,),
}


@dataclass(frozen=True)
class Timing:
    """A study's periods, and how to read the dates in its files.

    Attributes
    ----------
    periods : Periods
        A purely spatial study has one.
    dated : tuple of Setting
        Those of the case file and the control file whose third field is a date.
    calendar, census_calendar : Calendar
        These give a century to the two-digit years of cases and controls, and of censuses.
    """

    periods: Periods
    dated: tuple[Setting[str], ...]
    calendar: Calendar
    census_calendar: Calendar


def _study_period(settings: Settings) -> tuple[Period, Calendar]:
    """Return the study's first day and the day after its last, and how to read its dates."""
    start, end = settings[prm.START], settings[prm.END]
    is_generic = settings[prm.PRECISION] == STEP
    if not (start and end):
        raise settings.wrong(prm.END if start else prm.START, "must be given")
    with settings.depending_on(*DATE_SETTINGS):
        if is_generic:
            calendar = Calendar()
            first, after = generic_time(prm.START.name, start), generic_time(prm.END.name, end) + 1
        else:
            calendar = Calendar.of(start, end)
            first = calendar.days(prm.START.name, start)[0]
            after = calendar.days(prm.END.name, end)[1]
    if after <= first:
        raise settings.wrong(prm.END, f"is before {settings.stated(prm.START)}")
    return (first, after), calendar


def _periods(settings: Settings, first: int, after: int) -> Periods:
    """Cut the study into the two or more periods of a scan in time."""
    unit = settings[prm.UNIT]
    if unit not in _UNITS_OF_PRECISION[settings[prm.PRECISION]]:
        precision = settings.written(prm.PRECISION) or prm.PRECISION.default
        raise settings.wrong(prm.UNIT, f"cannot be used with {prm.PRECISION.name}={precision}")
    length = settings[prm.LENGTH]
    with settings.depending_on(*_PERIOD_SETTINGS):
        if length * DAYS[unit] < after - first:
            try:
                periods = Periods.between(first, after, unit, length)
            except InputError:
                raise
            except (ValueError, OverflowError):
                raise InputError("the periods reach beyond the years 1 to 9999") from None
            if len(periods) > 1:
                return periods
        raise InputError("a scan in time needs a study that lasts two periods or more")


def read_timing(settings: Settings) -> Timing:
    """Return the time of the study in a parameter file."""
    (first, after), calendar = _study_period(settings)
    precision = settings[prm.PRECISION]
    if settings[prm.ANALYSIS] == prm.Analysis.SPATIAL:
        periods = Periods(np.array([first, after]), STEP if precision == STEP else "day")
    else:
        periods = _periods(settings, first, after)
    dated = () if precision is None else (prm.CASE_FILE, prm.CONTROL_FILE)
    return Timing(periods, dated, calendar, census_calendar=calendar)


def read_windows(settings: Settings, periods: Periods) -> Windows:
    """Return the stretches of time that a cluster may last."""
    if settings[prm.ANALYSIS] == prm.Analysis.SPATIAL:
        return Windows.whole()
    if settings[prm.DURATION_IN_UNITS]:
        most = int(settings[prm.MAX_DURATION])
    else:
        most = periods.share(settings[prm.MAX_DURATION_SHARE])
    least = settings[prm.MIN_DURATION]
    is_prospective = settings[prm.ANALYSIS] in prm.PROSPECTIVE
    reaches_the_end = is_prospective or settings[prm.ONLY_ALIVE]
    with settings.depending_on(*_PERIOD_SETTINGS, *_DURATION_SETTINGS):
        if most < periods.length * math.ceil(least / periods.length):
            raise InputError(
                f"{prm.MAX_DURATION.name} leaves no window of at least {least} units, in periods "
                f"of {periods.length}"
            )
        windows = Windows.within(periods, least, most, reaches_the_end)
    return replace(windows, prospective=is_prospective)
