"""Running the study that a SaTScan parameter file describes."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from arealstats.core.account import announce, taking_notes
from arealstats.core.dates import STEP
from arealstats.core.errors import InputError, in_settings, listing, warn
from arealstats.core.files import as_path
from arealstats.core.types import File, Workers
from arealstats.io.parameters import documented
from arealstats.io.satscan import settings as prm
from arealstats.io.satscan.case_files import merge_shared_places
from arealstats.io.satscan.dates import Calendar
from arealstats.io.satscan.records import TIME_SETTINGS, Reader, Records, read_records, whole_number
from arealstats.io.satscan.settings import Settings, read_settings
from arealstats.random.stream import Seed
from arealstats.scan.cylinder_result import CylinderCluster, CylinderScan
from arealstats.scan.engine.cylinder_choice import Choice
from arealstats.scan.engine.cylinders import Plan
from arealstats.scan.inputs.areas import read_points
from arealstats.scan.inputs.periods import DAYS, Periods, Windows
from arealstats.scan.methods import cylinder_counts as counts
from arealstats.scan.methods import cylinder_values as values

_UNITS = {1: "year", 2: "month", 3: "day", 4: STEP}
_FREQUENCIES = {1: 1.0, 2: 365.25 / 52, 3: 365.25 / 12, 4: 365.25 / 4, 5: 365.25}  # in days
_GUMBEL_BELOW_RANK = 10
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

    scan: CylinderScan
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


def _adjustments(settings: Settings, model: str, periods: Periods) -> counts.Adjustments:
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
    return counts.Adjustments(
        {0: "none", 4: "nonparametric"}.get(kind, "loglinear"), slope, weekly, blurred=True
    )


def _refuse_more(records: Records, used: int, what: str) -> None:
    if records.width > used:
        raise InputError(
            f"{records.file} has {records.width} fields where {used} were expected; {what}. Is "
            "PrecisionCaseTimes right?"
        )


def _scan(plan: Plan, reader: Reader, model: str, encoding: str | None) -> CylinderScan:
    adjustments, (cases, records) = (
        _adjustments(reader.settings, model, plan.periods),
        reader.counts("CaseFile", "cases", encoding),
    )
    at = 2 + reader.dated  # the first field after the date
    if model == "permutation":
        return counts.permutation_scan(
            plan, replace(cases, stratum=records.strata(at, records.width - at)), adjustments
        )
    if model == "poisson":
        if plan.points is None and not reader.settings.text("PopulationFile"):
            people, covariates = replace(cases[np.zeros(1, int)], count=np.ones(1)), 0
        else:
            people, covariates = reader.people(encoding)
        _refuse_more(records, at + covariates, f"the populations have {covariates} covariates")
        return counts.poisson_scan(
            plan, replace(cases, stratum=records.strata(at, covariates)), people, adjustments
        )
    if model == "bernoulli":
        if records.width > at:
            announce(
                "covariates not used",
                f"{records.file} has fields past field {at}, which the Bernoulli model does "
                "not use",
            )
        return counts.bernoulli_scan(
            plan, cases, reader.counts("ControlFile", "controls", encoding)[0], adjustments
        )
    _refuse_more(
        records,
        at + 1 + (model == "exponential"),
        f"weights and covariates are not supported in the {model} model",
    )
    if model == "multinomial":
        codes, names = pd.factorize(records.text(at, "category"), sort=True)
        return values.category_scan(plan, cases, codes, names, False)
    numbers = records.numbers(at, "value")
    if model == "ordinal":
        names, codes = np.unique(numbers, return_inverse=True)
        return values.category_scan(plan, cases, codes, [f"{name:g}" for name in names], True)
    if model == "normal":
        return values.normal_scan(plan, cases, numbers)
    marks = records.fields.get(at + 1, pd.Series("", records.fields.index)).to_numpy(object)
    if (odd := ~np.isin(marks, ["", "0", "1"])).any():
        raise InputError(
            f"{records.place(odd)}: the mark of censoring must be 0 or 1; got {marks[odd][0]!r}"
        )
    return values.exponential_scan(plan, cases, numbers, (marks == "1") * 1.0)


@dataclass(frozen=True)
class _Reporting:
    """What the study asks to be told of its clusters. It is read before the scan is run."""

    pvalue_type: int  # 0 is SaTScan's default rule, and 3 is Gumbel p-values throughout
    days_between: float | None  # between prospective analyses, if not one period
    secondary: bool

    @classmethod
    def of(cls, settings: Settings, plan: Plan) -> Self:
        """Read the settings."""
        frequency, between = settings.option("ProspectiveFrequencyType", range(6), 0), None
        if frequency and plan.periods.unit != STEP:
            count = settings.number("ProspectiveFrequency", 1, above=0, high=prm.LARGEST_COUNT)
            between = count * _FREQUENCIES[frequency]
        return cls(
            pvalue_type=settings.option("PValueReportType", range(4), 0),
            days_between=between,
            secondary=settings.is_on("ReportHierarchicalClusters", "y") or plan.points is None,
        )


def _as_reported(
    reporting: _Reporting, scan: CylinderScan, model: str, plan: Plan
) -> list[CylinderCluster]:
    """Give each cluster the kind of p-value and recurrence interval that the study asks for."""
    kind, timed = reporting.pvalue_type, len(plan.periods) > 1
    models = (
        ("poisson", "bernoulli", "permutation")
        if timed
        else ("poisson", "bernoulli", "ordinal", "multinomial")
    )
    by_default = kind == 0 and plan.rates == "high" and plan.points is not None and model in models
    clusters = []
    for c in scan.clusters:
        rare = round(c.pvalue * (plan.nsim + 1)) < _GUMBEL_BELOW_RANK and plan.nsim >= 99
        pvalue = (
            max(c.pvalue_gumbel, 1e-17)
            if (kind == 3 or (by_default and rare)) and c.pvalue_gumbel >= 0
            else c.pvalue
        )
        days = c.recurrence_interval * c.pvalue  # NaN unless the scan is prospective
        if reporting.days_between is not None and not math.isnan(days):
            days = reporting.days_between
        clusters.append(replace(c, pvalue=pvalue, recurrence_interval=days / pvalue))
    return clusters if reporting.secondary else clusters[:1]


def _printed_otherwise(scan: CylinderScan) -> dict[int, float]:
    """Adjusted nonparametrically, SaTScan prints the cases expected until the end of the study."""
    settings, printed = scan.rel_param, {}
    if (settings["type"], settings.get("adjusted for time")) == ("poisson", "nonparametric"):
        for number, c in enumerate(scan.clusters, start=1):
            since = c.start if isinstance(c.start, int) else pd.Timestamp(c.start)
            if (figure := float(c.series["expected"].loc[since:].sum())) > c.expected * (1 + 1e-9):
                printed[number] = figure
    if printed:
        told = (f"{figure:.2f} for cluster {number}" for number, figure in printed.items())
        warn(
            "the expected cases are those of each cluster's own time; with this adjustment SaTScan "
            f"10.3 prints those until the end of the study: {listing(told, 3)}"
        )
    return printed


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
    longlat, points, positions, merged, ranks = False, None, None, {}, None
    if analysis not in (prm.TEMPORAL, prm.PROSPECTIVE_TEMPORAL):
        longlat = settings.option("CoordinatesType", (0, 1), 1) == 1
        with settings.depending_on(*settings.of_file("CoordinatesFile"), "CoordinatesType"):
            places = _places(settings, longlat, encoding)
            points, merged = read_points(places, longlat), places.attrs["merged"]
        aliases = {
            name: k for k, area in enumerate(places.index) for name in merged.get(area, [area])
        }
        positions, ranks = pd.Series(aliases), np.argsort(np.argsort(places.index.to_numpy(str)))
    radius = (
        settings.number("MaxSpatialSizeInDistanceFromCenter", low=0)
        if settings.is_on("UseDistanceFromCenterOption")
        else None
    )
    rates = ("high", "low", "both")[settings.option("ScanAreas", (1, 2, 3), 1) - 1]
    least_high = settings.whole("MinimumCasesInHighRateClusters", 2)
    least_low = settings.whole("MinimumCasesInLowRateClusters", 0)
    if model == "normal":  # where SaTScan takes a high mean for a low rate
        least_high, least_low = max(least_low, 2 * (rates != "high")), least_high
    if seed is None:
        seed = np.random.default_rng(abs(settings.whole("RandomSeed", 0, low=-(2**63), high=2**64)))
    plan = Plan(
        points,
        periods,
        windows,
        longlat=longlat,
        ubpop=settings.number("MaxSpatialSizeInPopulationAtRisk", 50, above=0, high=100) / 100,
        max_radius=radius,
        rates=rates,
        min_cases=least_high,
        min_low=least_low,
        nsim=settings.whole("MonteCarloReps", 999) if nsim is None else nsim,
        alpha=1.0,
        seed=seed,
        cl=cl,
        choice=Choice(
            settings.option("CriteriaForReportingSecondaryClusters", range(6), 0),
            False,
            ranks,
            points is None,
        ),
        lenient=True,
    )
    reporting = _Reporting.of(settings, plan)
    files = ["CaseFile", *_OTHER_FILES.get(model, ())]
    if points is not None:
        files.append("CoordinatesFile")
    with settings.depending_on("AnalysisType", "ModelType", *files, *TIME_SETTINGS):
        scan = _scan(plan, Reader(settings, positions, periods, calendar, dated), model, encoding)
    clusters = _as_reported(reporting, scan, model, plan)
    labels = scan.labels.where(scan.labels <= len(clusters), 0)
    scan = replace(scan, clusters=clusters, labels=labels, alpha=0.05)
    return StudyRun(scan, merged, [settings.file, *settings.found], _printed_otherwise(scan))


@documented
def run_satscan(
    file: File,
    *,
    nsim: int | None = None,
    seed: Seed = None,
    cl: Workers | None = None,
    encoding: str | None = None,
) -> CylinderScan:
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
    CylinderScan
        SaTScan's ``clusters``, significant or not, with the ``simulations``, ``labels``,
        ``method``, ``rel_param``, ``alpha``, ``longlat``, ``coords``, ``total_cases`` and
        ``total_population``; ``geometry``, ``total_expected``, ``p`` and ``delta`` are not set.
        ``read`` says what was read. Every period of the study exists, so ``missing_periods`` is
        empty.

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
