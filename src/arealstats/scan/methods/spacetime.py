"""The space-time and the purely temporal scan."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

import pandas as pd

from arealstats.core import checks
from arealstats.core.account import taking_notes
from arealstats.core.dates import Unit, When
from arealstats.core.errors import InputError, spelt
from arealstats.core.types import Coordinates, Rates, Rows, Values, Workers
from arealstats.random.stream import Seed
from arealstats.scan.cylinder_parameters import documented
from arealstats.scan.cylinder_result import CylinderScan
from arealstats.scan.engine.cylinders import Plan
from arealstats.scan.inputs.areas import read_points
from arealstats.scan.inputs.dated_tables import DatedTables
from arealstats.scan.inputs.events import Layout, check_cells_have_rows
from arealstats.scan.inputs.new_cases import check_not_running
from arealstats.scan.inputs.periods import Durations
from arealstats.scan.inputs.study_time import periods_for
from arealstats.scan.inputs.time_settings import TimeSettings
from arealstats.scan.methods.cylinder_counts import (
    Adjustments,
    bernoulli_scan,
    permutation_scan,
    poisson_scan,
)


def _adjustments(time_adjustment: str, day_of_week: bool) -> Adjustments:
    return Adjustments(
        checks.choice("time_adjustment", time_adjustment, ("none", "loglinear", "nonparametric")),
        day_of_week=checks.flag("day_of_week", day_of_week),
    )


def _scan(
    tables: DatedTables,
    model: str,
    settings: TimeSettings,
    durations: Durations,
    adjustments: Adjustments,
    **options: Any,
) -> CylinderScan:
    pop, controls, ids = tables.pop, tables.controls, tables.ids
    if (model == "bernoulli") != (controls is not None) or (model != "poisson" and pop is not None):
        needs = {"poisson": "pop", "bernoulli": "controls", "permutation": "cases"}[model]
        raise InputError(f"the {model} model takes {spelt(needs)} alone")
    cases, dates = tables.counts(tables.cases, "cases")
    tables = replace(tables, layout=replace(tables.layout, convention=dates.convention))
    others = None if controls is None else tables.counts(controls, "controls")[0]
    if settings.cumulative:
        spread = settings.empty_periods != "zero"
        cases = tables.new_cases(cases, dates, "cases", spread=spread)
        others = others and tables.new_cases(others, dates, "controls", spread=spread)
    elif settings.cumulative is None and tables.has_counts:
        check_not_running(tables.by_area(cases))
    everyone = cases if others is None else cases + others
    periods = periods_for(everyone, dates, settings, 1 if ids is None else len(ids))
    if ids is not None and tables.has_counts and settings.empty_periods != "zero":
        check_cells_have_rows(everyone, ids, periods)
    plan = Plan(periods=periods, windows=durations.windows(periods), **options)
    cases = cases.within(periods, "cases")
    if others is not None:
        return bernoulli_scan(plan, cases, others.within(periods, "controls"), adjustments)
    if model == "permutation":
        return permutation_scan(plan, cases, adjustments)
    return poisson_scan(plan, cases, tables.people(dates), adjustments, stepped=True)


def _names(covariates: Sequence[str]) -> list[str]:
    return [covariates] if isinstance(covariates, str) else list(covariates)


@documented
def spacetime_scan_test(
    coords: Coordinates,
    cases: Rows,
    pop: Values | Rows | str | None = None,
    *,
    area: str | None = None,
    date: str | None = None,
    count: str | None = None,
    controls: Rows | str | None = None,
    model: Literal["poisson", "bernoulli", "permutation"] | None = None,
    prospective: bool = False,
    unit: Unit | None = None,
    length: int = 1,
    start: When | None = None,
    end: When | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
    dates_mark: Literal["start", "end"] | None = None,
    weeks: Literal["iso", "cdc"] | None = None,
    empty_periods: Literal["zero", "missing"] | None = None,
    cumulative: bool | None = None,
    repeats: Literal["once", "add"] | None = None,
    min_duration: int = 1,
    max_duration: int | None = None,
    ubpop: float = 0.5,
    max_radius: float | None = None,
    rates: Rates = "high",
    min_cases: int = 2,
    covariates: Sequence[str] = (),
    day_of_week: bool = False,
    time_adjustment: Literal["none", "loglinear", "nonparametric"] = "none",
    nsim: int = 999,
    alpha: float = 0.1,
    longlat: bool = False,
    cl: Workers | None = None,
    seed: Seed = None,
) -> CylinderScan:
    """Find clusters of cases in space and time: circles that last for some periods.

    Kulldorff and others (1998); Kulldorff (2001) for the prospective scan; Kulldorff and others
    (2005) for the permutation model. The conventions are SaTScan's.

    Parameters
    ----------
    cases : DataFrame
        A long table of dated rows, with `date`; or a row per area and a column per period.
    pop : array, Series, DataFrame or str, optional
        The people in each area; a column for each period or census; a column of a long `cases`;
        or a long table with `area`, any `date` and `covariates`, and the people. Censuses are
        joined by straight lines.
    area, date : str, optional
        The columns of a long table that hold ids of `coords`, and dates in any common spelling.
        `area` is by default the name of the index of `coords`.
    model : {"poisson", "bernoulli", "permutation"}, optional
        By default Poisson with `pop`, Bernoulli with `controls`, and permutation with neither.
    ubpop : float
        The largest share of the expected cases in a zone; in the Bernoulli model, of the people.
    time_adjustment : {"none", "loglinear", "nonparametric"}
        Allow for a fitted trend over the whole map, or for each period's own total.

    Examples
    --------
    >>> towns = pd.DataFrame({"x": [0, 1, 5, 9], "y": 0}, index=list("abcd"))
    >>> days = pd.date_range("2024-03-01", periods=10)
    >>> rows = [(town, day) for town in towns.index for day in days] + [("c", days[-1])] * 12
    >>> cases = pd.DataFrame(rows, columns=["town", "onset"])
    >>> best = ar.spacetime_scan_test(towns, cases, area="town", date="onset", seed=1).clusters[0]
    >>> best.ids, str(best.start), best.cases
    (['c'], '2024-03-10', 13.0)
    """
    points = read_points(
        coords, longlat, *([cases] if date is None and isinstance(cases, pd.DataFrame) else [])
    )
    chosen = model or (
        "bernoulli" if controls is not None else "permutation" if pop is None else "poisson"
    )
    if (
        checks.choice("model", chosen, ("poisson", "bernoulli", "permutation")) == "poisson"
        and pop is None
    ):
        raise InputError(f"the poisson model needs {spelt('pop')}")
    settings = TimeSettings(
        unit=unit, length=length, start=start, end=end, date_order=date_order,
        dates_mark=dates_mark, weeks=weeks, empty_periods=empty_periods, cumulative=cumulative,
    )  # fmt: skip
    layout = Layout(area, date, _names(covariates), settings.convention)
    with taking_notes():
        return _scan(
            DatedTables(points.ids, layout, cases, count, pop, controls, repeats), chosen, settings,
            Durations(min_duration, max_duration, prospective),
            _adjustments(time_adjustment, day_of_week),
            points=points, longlat=bool(longlat), ubpop=ubpop, max_radius=max_radius, rates=rates,
            min_cases=min_cases, nsim=nsim, alpha=alpha, cl=cl, seed=seed,
        )  # fmt: skip


@documented
def temporal_scan_test(
    cases: Values | Rows,
    pop: Values | Rows | str | None = None,
    *,
    area: str | None = None,
    date: str | None = None,
    count: str | None = None,
    controls: Values | Rows | str | None = None,
    prospective: bool = False,
    unit: Unit | None = None,
    length: int = 1,
    start: When | None = None,
    end: When | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
    dates_mark: Literal["start", "end"] | None = None,
    weeks: Literal["iso", "cdc"] | None = None,
    empty_periods: Literal["zero", "missing"] | None = None,
    cumulative: bool | None = None,
    repeats: Literal["once", "add"] | None = None,
    min_duration: int = 1,
    max_duration: int | None = None,
    rates: Rates = "high",
    min_cases: int = 2,
    covariates: Sequence[str] = (),
    day_of_week: bool = False,
    time_adjustment: Literal["none", "loglinear"] = "none",
    nsim: int = 999,
    alpha: float = 0.1,
    cl: Workers | None = None,
    seed: Seed = None,
) -> CylinderScan:
    """Find stretches of time with too many cases, or too few, wherever they are.

    The model is Poisson, or Bernoulli with `controls`.

    Parameters
    ----------
    cases : Series, array or DataFrame
        A count for each period; or a long table of dated rows, with `date`.
    pop : Series, array, DataFrame or str, optional
        The people in each period or census, or a column of a long `cases`; by default constant.
    area : str, optional
        The column that tells several series of running totals apart. All areas are added up.
    date : str, optional
        The column of a long table that holds dates, in any common spelling.
    time_adjustment : {"none", "loglinear"}
        Allow for a fitted trend.

    Examples
    --------
    >>> weeks = pd.Series([3, 4, 2, 15, 14, 3, 2, 4], range(1, 9))
    >>> best = ar.temporal_scan_test(weeks, seed=1).clusters[0]
    >>> best.start, best.end, best.expected
    (4, 5, 11.75)
    """
    settings = TimeSettings(
        unit=unit, length=length, start=start, end=end, date_order=date_order,
        dates_mark=dates_mark, weeks=weeks, empty_periods=empty_periods, cumulative=cumulative,
    )  # fmt: skip
    layout = Layout(area, date, _names(covariates), settings.convention)
    with taking_notes():
        scan = _scan(
            DatedTables(None, layout, cases, count, pop, controls, repeats),
            "poisson" if controls is None else "bernoulli", settings,
            Durations(min_duration, max_duration, prospective),
            _adjustments(time_adjustment, day_of_week),
            points=None, rates=rates, min_cases=min_cases, nsim=nsim, alpha=alpha, cl=cl, seed=seed,
        )  # fmt: skip
    if pop is None and controls is None and scan.read is not None:  # one person stood in for them
        return replace(scan, read=replace(scan.read, population=None))
    return scan
