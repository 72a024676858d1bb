"""Invented studies in SaTScan's files, each with a random model, analysis and settings."""

import datetime
import random
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import TypeAlias, TypeVar

from benchmarks.programs import write_study

Option = TypeVar("Option")
Settings: TypeAlias = dict[str, object]

STUDIES = 220
# From this seed on, a study has an outbreak, and may have two locations at one point and settings
# that the others leave alone. The first give weak clusters, and these give rare p-values.
FIRST_WITH_OUTBREAK = 120
# From this seed on, a study also has other zones than circles, or further settings, or both.
FIRST_WITH_FURTHER_SETTINGS = 160

# The values of ModelType, AnalysisType, TimeAggregationUnits and TimeTrendAdjustmentType.
POISSON, BERNOULLI, PERMUTATION, ORDINAL, EXPONENTIAL, NORMAL, MULTINOMIAL = 0, 1, 2, 3, 4, 5, 7
SPATIAL, TEMPORAL, SPACETIME, PROSPECTIVE, PROSPECTIVE_TEMPORAL = 1, 2, 3, 4, 6
YEAR, MONTH, DAY, GENERIC = 1, 2, 3, 4
NO_TREND, GIVEN_TREND, FITTED_TREND, STRATIFIED = 0, 2, 3, 4

_MODELS = (
    *(POISSON, POISSON, POISSON, BERNOULLI, PERMUTATION, PERMUTATION),
    *(ORDINAL, EXPONENTIAL, NORMAL, MULTINOMIAL),
)
_TRENDS = {
    POISSON: (NO_TREND, NO_TREND, GIVEN_TREND, FITTED_TREND, STRATIFIED),
    BERNOULLI: (NO_TREND, STRATIFIED),
}
_OUTBREAK_VALUES = {ORDINAL: "3", MULTINOMIAL: "3", EXPONENTIAL: "0.5 0", NORMAL: "8.5"}
_IN_TIME_ALONE = (TEMPORAL, PROSPECTIVE_TEMPORAL)


class _Draws:
    """Draws from `random.random` alone, which is the same in every version of Python."""

    def __init__(self, seed: int) -> None:
        self.uniform = random.Random(seed).random

    def pick(self, *options: Option) -> Option:
        return options[int(self.uniform() * len(options))]


def _days(draws: _Draws, unit: int) -> list[str]:
    """Return every day of a study, or its generic times."""
    pick = draws.pick
    if unit == GENERIC:
        return list(map(str, range(pick(-3, 1), pick(22, 29))))
    month = 1 if unit == YEAR else pick(1, 4)
    first = datetime.date(2010, month, pick(1, 12) if unit == DAY else 1)
    after = {
        YEAR: datetime.date(2020, 1, 1),
        MONTH: datetime.date(2012, pick(3, 8), 1),
        DAY: first + datetime.timedelta(pick(44, 56)),
    }[unit]
    return [f"{first + datetime.timedelta(k):%Y/%m/%d}" for k in range((after - first).days)]


def _data(draws: _Draws, model: int, unit: int, n: int, days: list[str]) -> dict[str, list[str]]:
    """Return the lines of each file, by its suffix. No place or time differs but by chance."""
    pick, uniform = draws.pick, draws.uniform
    strata = pick([""], ["1", "2"]) if model in (POISSON, PERMUTATION) else [""]
    if unit == GENERIC:
        censuses = ["2", "12"]
    else:
        censuses = pick(["2010"], ["2009", "2015"], ["2010/4/20", "2011/2"])

    def further_fields() -> str:
        if model in (EXPONENTIAL, NORMAL):
            value = f"{9 * uniform() ** 2 + 0.1:.2f}"
            return f"{value} {pick(0, 0, 1)}" if model == EXPONENTIAL else value
        return pick("1", "2", "3") if model in (ORDINAL, MULTINOMIAL) else pick(*strata)

    def people(count: int, further: Callable[[], str]) -> list[str]:
        return [
            f"L{int(n * uniform())} {pick(1, 1, 2)} {pick(*days)} {further()}" for _ in range(count)
        ]

    return {
        "geo": [f"L{k} {30 + 4 * uniform():.3f} {4 * uniform() - 80:.3f}" for k in range(n)],
        "cas": people(250, further_fields),
        "ctl": people(400, lambda: ""),
        "pop": [
            f"L{k} {census} {800 + int(400 * uniform())} {stratum}"
            for k in range(n)
            for census in censuses
            for stratum in strata
        ],
    }


def _settings(
    draws: _Draws, model: int, analysis: int, unit: int, days: list[str]
) -> dict[str, object]:
    pick = draws.pick
    length, longlat = pick(1, 1, 2), pick(0, 1)
    trend = pick(*_TRENDS.get(model, (NO_TREND,)))
    if analysis == SPATIAL or (trend == STRATIFIED and analysis not in (SPACETIME, PROSPECTIVE)):
        trend = NO_TREND
    is_daily = (unit, length) == (DAY, 1) and analysis != SPATIAL
    may_be_weekly = is_daily and model in (POISSON, PERMUTATION) and trend != STRATIFIED
    in_units: dict[str, object] = {"MaxTemporalSizeInterpretation": 1, "MaxTemporalSize": 4}
    return {
        "AnalysisType": analysis,
        "ModelType": model,
        "ScanAreas": pick(1, 1, 2, 3),
        "CoordinatesType": longlat,
        "PrecisionCaseTimes": GENERIC if unit == GENERIC else DAY,
        "StartDate": days[0],
        "EndDate": days[-1],
        "TimeAggregationUnits": unit,
        "TimeAggregationLength": length,
        "MaxSpatialSizeInPopulationAtRisk": pick(50, 30),
        "UseDistanceFromCenterOption": pick("n", "n", "y"),
        "MaxSpatialSizeInDistanceFromCenter": 150 if longlat else 1.5,
        "MinimumTemporalClusterSize": pick(1, 1, 2),
        **(in_units if pick(False, True) else {}),
        "MinimumCasesInHighRateClusters": pick(2, 5),
        "TimeTrendAdjustmentType": trend,
        "TimeTrendPercentage": pick(5, -8),
        "AdjustForWeeklyTrends": pick("n", "y") if may_be_weekly else "n",
        "CriteriaForReportingSecondaryClusters": pick(0, 0, 0, 1, 2, 3, 4, 5),
        "PValueReportType": pick(0, 0, 1, 2),
        "MonteCarloReps": 9,
    }


def _add_outbreak(draws: _Draws, files: dict[str, list[str]], model: int, days: list[str]) -> None:
    """Add cases at location L1 in the last days, and perhaps put L2 at the same point."""
    further = _OUTBREAK_VALUES.get(model, " ".join(files["cas"][0].split()[3:]))
    files["cas"] += [f"L1 {draws.pick(5, 8, 12)} {day} {further}" for day in days[-2:]]
    if draws.pick(False, True):
        files["geo"][2] = files["geo"][1].replace("L1", "L2")


@dataclass(frozen=True)
class _Study:
    """A study so far. Each function below returns the settings that it adds, and adds any files."""

    draws: _Draws
    model: int
    analysis: int
    days: list[str]
    files: dict[str, list[str]]
    settings: Settings

    @property
    def ids(self) -> list[str]:
        return [line.split()[0] for line in self.files["geo"]]

    @property
    def kilometres(self) -> float:
        """The length of a unit of the coordinates, roughly."""
        return 100 if self.settings["CoordinatesType"] and "nbr" not in self.files else 1


def _ellipses(study: _Study) -> Settings:
    shapes, angles = study.draws.pick(("1.5,2,3,4,5", "4,6,9,12,15"), ("2,4", "3,5"), ("3", "7"))
    return {
        "SpatialWindowShapeType": 1,
        "CoordinatesType": 0,
        "MaxSpatialSizeInDistanceFromCenter": 1,
        "NonCompactnessPenalty": study.draws.pick(0, 1, 2),
        "EllipseShapes": shapes,
        "EllipseAngles": angles,
    }


def _grid(study: _Study) -> Settings:
    uniform, count = study.draws.uniform, study.draws.pick(3, 10, 25)
    study.files["grd"] = [
        f"{30 + 4 * uniform():.3f} {4 * uniform() - 80:.3f}" for _ in range(count)
    ]
    return {"UseGridFile": "y", "GridFile": "s.grd"}


def _ellipses_on_a_grid(study: _Study) -> Settings:
    return _ellipses(study) | _grid(study)


def _network(study: _Study) -> Settings:
    """Link each location to a few earlier ones, or to none. Some studies leave lengths out."""
    pick, uniform, ids = study.draws.pick, study.draws.uniform, study.ids
    share_with_length, lines = pick(1, 1, 0.5, 0), list(ids[:1])
    for number, name in enumerate(ids[1:], start=1):
        others = sorted({pick(*ids[:number]) for _ in range(pick(0, 1, 2, 3, 4))})
        for other in others:
            length = study.kilometres * (0.2 + uniform())
            lines.append(
                f"{name} {other}" + (f" {length:.4f}" if uniform() < share_with_length else "")
            )
        if not others:
            lines.append(name)
    study.files["ntk"] = lines
    return {"UseLocationsNetworkFile": "y", "LocationsNetworkFilename": "s.ntk"}


def _neighbours(study: _Study) -> Settings:
    """Give each location some others in a random order, and perhaps the first a second row."""
    pick, uniform, ids = study.draws.pick, study.draws.uniform, study.ids
    study.files["nbr"] = []
    judges_by_centres = study.settings["CriteriaForReportingSecondaryClusters"] not in (0, 5)
    for name in sorted(ids) if judges_by_centres else [*ids, ids[0]]:
        others = sorted((other for other in ids if other != name), key=lambda _: uniform())
        study.files["nbr"].append(" ".join([name, *others[: pick(0, 3, 7)]]))
    return {
        "UseNeighborsFile": "y",
        "NeighborsFilename": "s.nbr",
        "UseDistanceFromCenterOption": "n",
    }


def _reported_size(study: _Study) -> Settings:
    if study.analysis in _IN_TIME_ALONE:
        return {}
    return {
        "UseReportOnlySmallerClusters": "y",
        "MaxSpatialSizeInPopulationAtRisk_Reported": study.draws.pick(15, 20, 30),
        "UseDistanceFromCenterOption_Reported": study.draws.pick(
            "n", "n" if "nbr" in study.files else "y"
        ),
        "MaxSpatialSizeInDistanceFromCenter_Reported": 0.9 * study.kilometres,
    }


def _data_sets(study: _Study) -> Settings:
    unit, settings = int(str(study.settings["TimeAggregationUnits"])), Settings()
    for number in range(2, study.draws.pick(3, 3, 4)):
        files = _data(study.draws, study.model, unit, len(study.ids), study.days)
        # With other census dates than the first set's, SaTScan misprints a cluster's population.
        dates = dict.fromkeys(line.split()[1] for line in study.files["pop"])
        strata = dict.fromkeys(" ".join(line.split()[3:]) for line in files["pop"])
        files["pop"] = [
            f"{name} {date} {600 + 7 * number * k} {stratum}"
            for k, (name, date, stratum) in enumerate(product(study.ids, dates, strata))
        ]
        for name, suffix in (("Case", "cas"), ("Control", "ctl"), ("Population", "pop")):
            study.files[f"{suffix}{number}"] = files[suffix]
            settings[f"{name}File{number}"] = f"s.{suffix}{number}"
    purposes = (0,) if study.model in (ORDINAL, MULTINOMIAL) else (0, 1)
    if "ReportGiniClusters" in study.settings:
        purposes = (1,)
    return settings | {"MultipleDataSetsPurposeType": study.draws.pick(*purposes)}


def _gini(study: _Study) -> Settings:
    if study.analysis != SPATIAL or study.model not in (POISSON, BERNOULLI):
        return {}
    return {
        "ReportGiniClusters": "y",
        "ReportHierarchicalClusters": study.draws.pick("y", "y", "n"),
        "GiniIndexClusterReportingType": study.draws.pick(0, 0, 1),
        "SpatialMaxima": study.draws.pick("1,2,3,4,5,6,8,10,12,15,20,25,30,40,50", "10,20,30"),
    }


def _risk_limits(study: _Study) -> Settings:
    if study.model in (ORDINAL, NORMAL, MULTINOMIAL):
        return {}
    return {
        "RiskLimitHighClusters": "y",
        "RiskThresholdHighClusters": study.draws.pick(1.3, 2, 3),
        "RiskLimitLowClusters": "y",
        "RiskThresholdLowClusters": study.draws.pick(0.3, 0.7),
    }


def _spatial_adjustment(study: _Study) -> Settings:
    if study.analysis not in (SPACETIME, PROSPECTIVE) or study.model != POISSON:
        return {}
    trend = study.settings["TimeTrendAdjustmentType"]
    return {
        "SpatialAdjustmentType": study.draws.pick(1, 2),
        "TimeTrendAdjustmentType": trend if trend == STRATIFIED else NO_TREND,
    }


def _iterative_scan(study: _Study) -> Settings:
    if study.analysis not in (SPATIAL, TEMPORAL) or "ReportGiniClusters" in study.settings:
        return {}
    # With a cutoff of 1, chance in the p-values cannot decide when the iterations end.
    return {"IterativeScan": "y", "IterativeScanMaxIterations": 3, "IterativeScanMaxPValue": 1}


def _ignored_trend(study: _Study) -> Settings:
    if study.model != PERMUTATION:
        return {}
    return {"TimeTrendAdjustmentType": study.draws.pick(GIVEN_TREND, FITTED_TREND, STRATIFIED)}


_ZONES = (_ellipses, _grid, _ellipses_on_a_grid, _network, _neighbours)
# Each further setting, with its chance in a study that it suits.
_FURTHER = {
    _gini: 0.5,
    _iterative_scan: 0.3,
    _spatial_adjustment: 0.5,
    _data_sets: 0.3,
    _reported_size: 0.3,
    _risk_limits: 0.3,
    _ignored_trend: 0.3,
}


def _add_further_settings(study: _Study) -> None:
    """Give two studies in three other zones, and each study some settings that suit it."""
    if study.analysis not in _IN_TIME_ALONE and study.draws.pick(True, True, False):
        study.settings.update(study.draws.pick(*_ZONES)(study))
    for add, chance in _FURTHER.items():
        if study.draws.uniform() < chance:
            study.settings.update(add(study))


def invent(seed: int, folder: Path, **changes: object) -> None:
    """Write a study as ``s.prm`` and its data files. `changes` replace some of its settings."""
    draws = _Draws(seed)
    pick, model = draws.pick, _MODELS[seed % len(_MODELS)]
    unit, n = pick(YEAR, MONTH, DAY, DAY, GENERIC), pick(8, 15)
    if model == PERMUTATION:
        analysis = pick(SPACETIME, PROSPECTIVE)
    elif seed >= FIRST_WITH_FURTHER_SETTINGS:  # most of which need places
        analysis = pick(*(SPATIAL,) * 4, *(SPACETIME, PROSPECTIVE) * 2, TEMPORAL)
    else:
        analysis = pick(SPATIAL, TEMPORAL, SPACETIME, SPACETIME, PROSPECTIVE, PROSPECTIVE_TEMPORAL)
    days = _days(draws, unit)
    files = _data(draws, model, unit, n, days)
    settings = _settings(draws, model, analysis, unit, days)
    if seed >= FIRST_WITH_OUTBREAK:
        _add_outbreak(draws, files, model, days)
        settings["ScanAreas"] = pick(1, 1, 1, 3)
        settings["PValueReportType"] = 0
        if analysis in (TEMPORAL, SPACETIME):
            settings["IncludeClusters"] = pick(0, 1)
        elif analysis != SPATIAL and unit == DAY:
            settings["ProspectiveFrequencyType"] = pick(0, 2, 3, 4, 5)
            settings["ProspectiveFrequency"] = pick(1, 2)
    if seed >= FIRST_WITH_FURTHER_SETTINGS:
        _add_further_settings(_Study(draws, model, analysis, days, files, settings))
    for suffix, lines in files.items():
        (folder / f"s.{suffix}").write_text("\n".join(lines) + "\n")
    write_study(folder, **settings | changes)
