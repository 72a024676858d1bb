"""Running the study that a SaTScan parameter file describes."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import cast, get_args

import numpy as np
import pandas as pd

from arealstats.core.account import announce, taking_notes
from arealstats.core.dates import STEP
from arealstats.core.errors import InputError, in_settings, listing, warn
from arealstats.core.files import as_path
from arealstats.core.geometry.coords import Points
from arealstats.core.types import File, Rates, Workers
from arealstats.io.parameters import documented
from arealstats.io.satscan import settings as prm
from arealstats.io.satscan.case_files import merge_shared_places
from arealstats.io.satscan.dates import Calendar
from arealstats.io.satscan.records import TIME_SETTINGS, Reader, Records, read_records, whole_number
from arealstats.io.satscan.settings import Settings, read_settings
from arealstats.random.stream import Seed
from arealstats.scan.inputs.areas import read_points
from arealstats.scan.inputs.observations import CountModel, Observations, ValueModel
from arealstats.scan.inputs.periods import DAYS, Periods, Windows
from arealstats.scan.methods.observed import scan_observations
from arealstats.scan.options import Overlap, PValues, ScanOptions, TimeAdjustment
from arealstats.scan.result import ScanResult

_UNITS = {1: "year", 2: "month", 3: "day", 4: STEP}
_FREQUENCIES = {1: 1.0, 2: 365.25 / 52, 3: 365.25 / 12, 4: 365.25 / 4, 5: 365.25}  # in days
_STEEPEST_TREND = 1e30  # the most by which a given trend may multiply the rate over the study
# The setting that stands for each argument of the scans, in their messages.
_SETTING_OF = {
    "start": "StartDate",
    "end": "EndDate",
    "unit": "TimeAggregationLength",
    "length": "TimeAggregationLength",
    "min_duration": "MinimumTemporalClusterSize",
    "max_duration": "MaxTemporalSize",
    "longlat": "CoordinatesType",
    "ubpop": "MaxSpatialSizeInPopulationAtRisk",
    "max_radius": "MaxSpatialSizeInDistanceFromCenter",
    "day_of_week": "AdjustForWeeklyTrends",
    "time_adjustment": "TimeTrendAdjustmentType",
    "nsim": "MonteCarloReps",
}
_OTHER_FILES = {"poisson": ("PopulationFile",), "bernoulli": ("ControlFile",)}
_PERIOD_SETTINGS = ("StartDate", "EndDate", "TimeAggregationUnits", "TimeAggregationLength")


@dataclass(frozen=True)
class StudyRun:
    """A study's result, and what else there is to tell."""

    scan: ScanResult
    merged: dict[str, list[str]]  # the ids that share each location
    files: list[Path]
    printed: dict[int, float]  # by cluster, the expected cases that SaTScan prints, if they differ


def _places(settings: Settings, longlat: bool, encoding: str | None) -> pd.DataFrame:
    """Return the locations in the order in which SaTScan takes those at equal distances."""
    records = read_records(settings, "CoordinatesFile", 3, encoding)
    if records.width > 3:
        raise settings.wrong(
            "CoordinatesFile", "has more than two coordinates, which is not supported"
        )
    columns = {
        name: records.numbers(k, "coordinate")
        for k, name in enumerate("yx" if longlat else "xy", start=1)
    }
    if longlat and (beyond := np.abs(columns["y"]) > 90).any():
        raise InputError(
            f"{records.place(beyond)}: the latitude is beyond ±90. It comes before the longitude; "
            "Cartesian coordinates need CoordinatesType=0"
        )
    table = (
        pd.DataFrame({"id": records.text(0, "location"), **columns})
        .drop_duplicates()
        .set_index("id")
    )
    if not table.index.is_unique:
        raise InputError(
            f"{records.file} gives more than one place for "
            f"{listing(table.index[table.index.duplicated()].unique(), 50)}"
        )
    table = merge_shared_places(table[["x", "y"]])
    x, y = table.x.to_numpy(), table.y.to_numpy()
    if longlat:
        table.attrs["earth"], ring = "satscan", np.cos(np.radians(y))
        keys = (y, np.sin(np.radians(x)) * ring, np.cos(np.radians(x)) * ring)
    return table.iloc[np.lexsort(keys if longlat else (y, x))]


def _span(settings: Settings, generic: bool) -> tuple[int, int, Calendar]:
    """Return the study's first day and the day after its last, and how to read its dates."""
    start, end = settings.text("StartDate"), settings.text("EndDate")
    if not (start and end):
        raise settings.wrong("EndDate" if start else "StartDate", "must be given")
    with settings.depending_on(*TIME_SETTINGS):
        if generic:
            calendar = Calendar()
            first, after = whole_number("StartDate", start), whole_number("EndDate", end) + 1
        else:
            calendar = Calendar.of(start, end)
            first, after = calendar.days("StartDate", start)[0], calendar.days("EndDate", end)[1]
    if after <= first:
        raise settings.wrong("EndDate", f"is before {settings.stated('StartDate')}")
    return first, after, calendar


def _periods(settings: Settings, precision: int, first: int, after: int) -> Periods:
    """Cut the study into the two or more periods of a scan in time."""
    unit = settings.option("TimeAggregationUnits", range(1, 5))
    if (unit == 4) != (precision == 4) or unit > precision:
        raise settings.wrong(
            "TimeAggregationUnits", f"cannot be used with PrecisionCaseTimes={precision}"
        )
    length = settings.whole("TimeAggregationLength", 1, low=1)
    with settings.depending_on(*_PERIOD_SETTINGS):
        if length * DAYS[_UNITS[unit]] < after - first:
            try:
                periods = Periods.between(first, after, _UNITS[unit], length)
            except InputError:
                raise
            except (ValueError, OverflowError):
                raise InputError("the periods reach beyond the years 1 to 9999") from None
            if len(periods) > 1:
                return periods
        raise InputError("a scan in time needs a study that lasts two periods or more")


def _windows(settings: Settings, analysis: int, periods: Periods) -> Windows:
    """Return the stretches of time that a cluster may last."""
    if settings.option("MaxTemporalSizeInterpretation", (0, 1), 0) == 1:
        most = int(settings.number("MaxTemporalSize", 50, low=1, high=prm.LARGEST_COUNT))
    else:
        most = periods.share(settings.number("MaxTemporalSize", 50, above=0, high=100) / 100)
    least = settings.whole("MinimumTemporalClusterSize", 1, low=1)
    alive = analysis in (prm.PROSPECTIVE, prm.PROSPECTIVE_TEMPORAL)
    ongoing = alive or settings.option("IncludeClusters", (0, 1), 0) == 1
    sizes = ("MinimumTemporalClusterSize", "MaxTemporalSize", "MaxTemporalSizeInterpretation")
    with settings.depending_on(*_PERIOD_SETTINGS, *sizes):
        if most < periods.length * math.ceil(least / periods.length):
            raise InputError(
                f"MaxTemporalSize leaves no window of at least {least} units, in periods of "
                f"{periods.length}"
            )
        return replace(Windows.within(periods, least, most, ongoing), prospective=alive)


def _time(settings: Settings, analysis: int) -> tuple[Periods, Windows, Calendar, bool]:
    """Return the periods, the windows, how to read dates, and whether the records have any."""
    precision = settings.option("PrecisionCaseTimes", range(5), 0)
    first, after, calendar = _span(settings, generic=precision == 4)
    if analysis == prm.SPATIAL:
        whole = Periods(np.array([first, after]), STEP if precision == 4 else "day")
        return whole, Windows.whole(), calendar, precision > 0
    periods = _periods(settings, precision, first, after)
    return periods, _windows(settings, analysis, periods), calendar, True


def _adjusted(
    options: ScanOptions, settings: Settings, model: str, periods: Periods
) -> ScanOptions:
    supported = {"poisson": (0, 2, 3, 4), "bernoulli": (0, 4)}.get(model, (0,))
    weekly = settings.is_on("AdjustForWeeklyTrends")
    if weekly and (model not in ("poisson", "permutation") or len(periods) == 1):
        raise settings.wrong(
            "AdjustForWeeklyTrends",
            "is supported only for the Poisson and permutation models in time",
        )
    kind = settings.option("TimeTrendAdjustmentType", supported, 0) if len(periods) > 1 else 0
    if kind == 4 and weekly:
        raise settings.wrong(
            "AdjustForWeeklyTrends", "is not supported with TimeTrendAdjustmentType=4"
        )
    if weekly and model == "poisson":
        warn(
            "as in SaTScan, AdjustForWeeklyTrends blends each day's expected cases with those of "
            "the days beside it, so it removes only part of a weekly pattern; --day-of-week, on a "
            "table with --date, removes all of it"
        )
    slope = None
    if kind == 2:
        percent = settings.number("TimeTrendPercentage", above=-100)
        years = periods.length * (1 if periods.unit == STEP else DAYS[periods.unit] / 365.25)
        slope = math.log1p(percent / 100) * years
        if abs(slope) * len(periods) > math.log(_STEEPEST_TREND):
            raise settings.wrong(
                "TimeTrendPercentage",
                f"changes the rate by a factor of more than {_STEEPEST_TREND:.0e} between "
                f"{settings.stated('StartDate')} and {settings.stated('EndDate')}",
            )
    adjustments: dict[int, TimeAdjustment] = {0: "none", 4: "nonparametric"}
    return replace(
        options, time_adjustment=adjustments.get(kind, "loglinear"), trend=slope, day_of_week=weekly
    )


def _refuse_more(records: Records, used: int, what: str) -> None:
    if records.width > used:
        raise InputError(
            f"{records.file} has {records.width} fields where {used} were expected; {what}. Is "
            "PrecisionCaseTimes right?"
        )


def _observations(
    reader: Reader, model: CountModel | ValueModel, points: Points | None, encoding: str | None
) -> Observations:
    cases, records = reader.counts("CaseFile", "cases", encoding)
    study = Observations(model=model, cases=cases, points=points)
    at = 2 + reader.dated  # the first field after the date
    if model == "permutation":
        return replace(study, cases=replace(cases, stratum=records.strata(at, records.width - at)))
    if model == "poisson":
        people, covariates = None, 0
        if points is not None or reader.settings.text("PopulationFile"):
            people, covariates = reader.people(encoding)
        _refuse_more(records, at + covariates, f"the populations have {covariates} covariates")
        return replace(
            study, cases=replace(cases, stratum=records.strata(at, covariates)), people=people
        )
    if model == "bernoulli":
        if records.width > at:
            announce(
                "covariates not used",
                f"{records.file} has fields past field {at}, which the Bernoulli model does "
                "not use",
            )
        return replace(study, controls=reader.counts("ControlFile", "controls", encoding)[0])
    _refuse_more(
        records,
        at + 1 + (model == "exponential"),
        f"weights and covariates are not supported in the {model} model",
    )
    if model == "multinomial":
        codes, names = pd.factorize(records.text(at, "category"), sort=True)
        return replace(study, codes=codes, categories=names)
    numbers = records.numbers(at, "value")
    if model == "ordinal":
        names, codes = np.unique(numbers, return_inverse=True)
        return replace(study, codes=codes, categories=[f"{name:g}" for name in names])
    if model == "normal":
        return replace(study, values=numbers)
    marks = records.fields.get(at + 1, pd.Series("", records.fields.index)).to_numpy(object)
    if (odd := ~np.isin(marks, ["", "0", "1"])).any():
        raise InputError(
            f"{records.place(odd)}: the mark of censoring must be 0 or 1; got {marks[odd][0]!r}"
        )
    return replace(study, values=numbers, censored=marks == "1")


def _reported(
    options: ScanOptions, settings: Settings, model: str, periods: Periods, placed: bool
) -> ScanOptions:
    """Add what the study asks to be told of its clusters."""
    frequency, between = settings.option("ProspectiveFrequencyType", range(6), 0), None
    if frequency and periods.unit != STEP:
        count = settings.number("ProspectiveFrequency", 1, above=0, high=prm.LARGEST_COUNT)
        between = count * _FREQUENCIES[frequency]
    others = ("permutation",) if len(periods) > 1 else ("ordinal", "multinomial")
    allows_gumbel = (
        options.rates == "high" and placed and model in ("poisson", "bernoulli", *others)
    )
    kinds: dict[int, PValues] = {
        0: "gumbel if rare" if allows_gumbel else "monte carlo",
        3: "gumbel",
    }
    secondary = settings.is_on("ReportHierarchicalClusters", "y") or not placed
    return replace(
        options,
        pvalues=kinds.get(settings.option("PValueReportType", range(4), 0), "monte carlo"),
        days_between=between,
        most_clusters=None if secondary else 1,
    )


def run_study(
    file: File, nsim: int | None, seed: Seed, cl: Workers | None, encoding: str | None
) -> StudyRun:
    """Read a parameter file and its data, and scan."""
    settings = read_settings(as_path(file), encoding)
    wording = {argument: settings.stated(name) for argument, name in _SETTING_OF.items()}
    if nsim is not None:
        del wording["nsim"]  # the caller gave it, in place of the file's setting
    with in_settings(wording), taking_notes():
        return _run(settings, nsim, seed, cl, encoding)


def _run(
    settings: Settings, nsim: int | None, seed: Seed, cl: Workers | None, encoding: str | None
) -> StudyRun:
    analysis = settings.option("AnalysisType", (1, 2, 3, 4, 6), prm.SPATIAL)
    model = prm.MODELS[settings.option("ModelType", tuple(prm.MODELS), 0)]
    if model == "permutation" and analysis not in (prm.SPACETIME, prm.PROSPECTIVE):
        raise settings.wrong("ModelType", "needs a space-time analysis, AnalysisType=3 or 4")
    periods, windows, calendar, dated = _time(settings, analysis)
    longlat, points, positions, merged = False, None, None, {}
    if analysis not in (prm.TEMPORAL, prm.PROSPECTIVE_TEMPORAL):
        longlat = settings.option("CoordinatesType", (0, 1), 1) == 1
        with settings.depending_on(*settings.of_file("CoordinatesFile"), "CoordinatesType"):
            places = _places(settings, longlat, encoding)
            points, merged = read_points(places, longlat), places.attrs["merged"]
        aliases = {
            name: k for k, area in enumerate(places.index) for name in merged.get(area, [area])
        }
        positions = pd.Series(aliases)
    radius = (
        settings.number("MaxSpatialSizeInDistanceFromCenter", low=0)
        if settings.is_on("UseDistanceFromCenterOption")
        else None
    )
    rates = get_args(Rates)[settings.option("ScanAreas", (1, 2, 3), 1) - 1]
    least_high = settings.whole("MinimumCasesInHighRateClusters", 2)
    least_low = settings.whole("MinimumCasesInLowRateClusters", 0)
    if model == "normal":  # where SaTScan takes a high mean for a low rate
        least_high, least_low = max(least_low, 2 * (rates != "high")), least_high
    if seed is None:
        seed = np.random.default_rng(abs(settings.whole("RandomSeed", 0, low=-(2**63), high=2**64)))
    options = ScanOptions(
        ubpop=settings.number("MaxSpatialSizeInPopulationAtRisk", 50, above=0, high=100) / 100,
        max_radius=radius,
        rates=rates,
        min_cases=least_high,
        min_low_cases=least_low,
        nsim=settings.whole("MonteCarloReps", 999) if nsim is None else nsim,
        alpha=0.05,
        seed=seed,
        cl=cl,
        overlap=get_args(Overlap)[
            settings.option("CriteriaForReportingSecondaryClusters", range(6), 0)
        ],
        list_all=True,
        as_satscan=True,
    )
    options = _reported(options, settings, model, periods, points is not None)
    files = ["CaseFile", *_OTHER_FILES.get(model, ())]
    if points is not None:
        files.append("CoordinatesFile")
    with settings.depending_on("AnalysisType", "ModelType", *files, *TIME_SETTINGS):
        options = _adjusted(options, settings, model, periods)
        reader = Reader(settings, positions, periods, calendar, dated)
        study = _observations(reader, cast("CountModel | ValueModel", model), points, encoding)
        study = replace(study, longlat=longlat, periods=periods, windows=windows)
        scan = scan_observations(study, options)
    printed = {
        n: c.satscan_expected for n, c in enumerate(scan.clusters, 1) if c.satscan_expected > 0
    }
    return StudyRun(scan, merged, [settings.file, *settings.found], printed)


@documented
def run_satscan(
    file: File,
    *,
    nsim: int | None = None,
    seed: Seed = None,
    cl: Workers | None = None,
    encoding: str | None = None,
) -> ScanResult:
    """Run the study in a SaTScan parameter file, without SaTScan.

    A setting that would change the clusters, and that is not supported, is refused by name. Data
    files that are not where the settings say are sought beside the parameter file.

    Parameters
    ----------
    file : path
        A ``.prm`` file of SaTScan 9 or 10.
    nsim : int, optional
        The replicates, in place of the file's ``MonteCarloReps``.
    seed : int, RStream or Generator, optional
        Where the draws come from. Without it they are the same in each run, as in SaTScan.
    cl : dask.distributed.Client or concurrent.futures.Executor, optional
        Run the replicates there. The result is the same.

    Returns
    -------
    ScanResult
        SaTScan's ``clusters``, significant or not.

    Examples
    --------
    >>> _ = (tmp_path / "s.cas").write_text("a 1 1\\na 9 2\\na 1 3\\na 1 4")
    >>> _ = (tmp_path / "s.prm").write_text(
    ...     "CaseFile=s.cas\\nAnalysisType=2\\nPrecisionCaseTimes=4\\nTimeAggregationUnits=4\\n"
    ...     "StartDate=1\\nEndDate=4"
    ... )
    >>> best = ar.run_satscan(tmp_path / "s.prm").clusters[0]
    >>> best.start, best.cases, best.expected
    (2, 9.0, 3.0)
    """
    return run_study(file, nsim, seed, cl, encoding).scan
