"""The options of the scan that a study's settings ask for."""

import math
from dataclasses import replace
from typing import Any

from arealstats.core.account import note
from arealstats.core.dates import DAYS, STEP
from arealstats.core.errors import listing, warn
from arealstats.io.satscan import setting_table as prm
from arealstats.io.satscan.setting_kinds import NO
from arealstats.io.satscan.settings import Settings
from arealstats.scan.inputs.periods import Periods
from arealstats.scan.options import ScanOptions

_STEEPEST_TREND = 1e30  # the most by which a given trend may multiply the rate over the study
_TRENDS_OF_MODEL = {
    "poisson": ("none", "given", "fitted", "nonparametric"),
    "bernoulli": ("none", "nonparametric"),
}
# The models for which SaTScan's default p-value may be Gumbel's, in a scan for high rates.
_GUMBEL_IN_SPACE = ("poisson", "bernoulli", "ordinal", "multinomial")
_GUMBEL_IN_SPACE_AND_TIME = ("poisson", "bernoulli", "permutation")


def _from_the_table(settings: Settings) -> ScanOptions:
    """Give each option the value of the row that names it."""
    values: dict[str, Any] = {
        row.option: settings[row]
        for row in prm.SUPPORTED
        if row.option is not None and settings.uses(row)
    }
    return replace(ScanOptions(alpha=0.05, list_all=True, as_satscan=True), **values)


def _note_ignored(settings: Settings) -> None:
    model = settings[prm.MODEL]
    for row in prm.SUPPORTED:
        if model in row.ignored_by and settings.written(row).casefold() not in NO:
            note(
                "setting ignored",
                f"as in SaTScan, {settings.stated(row)} is ignored under the {model} model",
            )


def _for_the_normal_model(options: ScanOptions, settings: Settings) -> ScanOptions:
    """Exchange the two least sizes, since SaTScan takes a high mean for a low rate."""
    least_high = options.min_low_cases
    if options.rates != "high" and len(settings.data_sets) == 1:
        least_high = max(least_high, 2)
    return replace(options, min_cases=least_high, min_low_cases=options.min_cases)


def _with_reporting(options: ScanOptions, settings: Settings, periods: Periods) -> ScanOptions:
    """Add what the study asks to be told of its clusters."""
    analysis, model, days = settings[prm.ANALYSIS], settings[prm.MODEL], settings[prm.FREQUENCY]
    if days is not None and periods.unit != STEP:
        options = replace(options, days_between=settings[prm.FREQUENCY_COUNT] * days)
    may_be_gumbel = options.rates == "high" and (
        (analysis == prm.Analysis.SPATIAL and model in _GUMBEL_IN_SPACE)
        or (analysis in prm.IN_SPACE_AND_TIME and model in _GUMBEL_IN_SPACE_AND_TIME)
    )
    if options.pvalues == "gumbel if rare" and not may_be_gumbel:
        options = replace(options, pvalues="monte carlo")
    return options


def _slope_per_period(settings: Settings, periods: Periods) -> float:
    """Convert a trend that is given in percent a year, or for generic times in percent a step."""
    years = periods.length * (1 if periods.unit == STEP else DAYS[periods.unit] / 365.25)
    slope = math.log1p(settings[prm.TREND_PERCENT] / 100) * years
    if abs(slope) * len(periods) > math.log(_STEEPEST_TREND):
        raise settings.wrong(
            prm.TREND_PERCENT,
            f"changes the rate by a factor of more than {_STEEPEST_TREND:.0e} between "
            f"{settings.stated(prm.START)} and {settings.stated(prm.END)}",
        )
    return slope


def _with_trend(options: ScanOptions, settings: Settings, periods: Periods) -> ScanOptions:
    trend, supported = settings[prm.TREND], _TRENDS_OF_MODEL.get(settings[prm.MODEL], ("none",))
    if trend not in supported:
        numbers = [number for number, meaning in prm.TRENDS.items() if meaning in supported]
        raise settings.unsupported(
            prm.TREND, f"is not supported with this model; it may be {listing(numbers)}"
        )
    if trend == "given":
        slope = _slope_per_period(settings, periods)
        return replace(options, time_adjustment="loglinear", trend=slope)
    return replace(options, time_adjustment="loglinear" if trend == "fitted" else trend)


def _check_weekly_adjustment(options: ScanOptions, settings: Settings, periods: Periods) -> None:
    model = settings[prm.MODEL]
    if model not in ("poisson", "permutation") or len(periods) == 1:
        raise settings.unsupported(
            prm.WEEKLY, "is supported only for the Poisson and permutation models in time"
        )
    if options.time_adjustment == "nonparametric":
        raise settings.unsupported(
            prm.WEEKLY, f"is not supported with {settings.stated(prm.TREND)}"
        )
    if model == "poisson":
        warn(
            f"as in SaTScan, {prm.WEEKLY.name} blends each day's expected cases with those of the "
            "days beside it, so it removes only part of a weekly pattern; --day-of-week, on a "
            "table with --date, removes all of it"
        )


def read_options(settings: Settings, periods: Periods) -> ScanOptions:
    """Return the scan's options, but for its seed."""
    _note_ignored(settings)
    options = _with_reporting(_from_the_table(settings), settings, periods)
    if settings[prm.MODEL] == "normal":
        options = _for_the_normal_model(options, settings)
    if len(periods) > 1 and settings.uses(prm.TREND):
        options = _with_trend(options, settings, periods)
    if options.day_of_week:
        _check_weekly_adjustment(options, settings, periods)
    return options
