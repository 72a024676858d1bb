"""Invented studies in SaTScan's files, each with a random model, analysis and settings."""

import datetime
import random
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from benchmarks.programs import write_study

Option = TypeVar("Option")

STUDIES = 160
# From this seed on, a study has an outbreak, and may have two locations at one point and settings
# that the others leave alone. The first give weak clusters, and these give rare p-values.
FIRST_WITH_OUTBREAK = 120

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


def invent(seed: int, folder: Path, **changes: object) -> None:
    """Write a study as ``s.prm`` and its data files. `changes` replace some of its settings."""
    draws = _Draws(seed)
    pick, model = draws.pick, _MODELS[seed % len(_MODELS)]
    unit, n = pick(YEAR, MONTH, DAY, DAY, GENERIC), pick(8, 15)
    if model == PERMUTATION:
        analysis = pick(SPACETIME, PROSPECTIVE)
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
    for suffix, lines in files.items():
        (folder / f"s.{suffix}").write_text("\n".join(lines) + "\n")
    write_study(folder, **settings | changes)
