"""The space-time and the purely temporal scan."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.align import as_counts
from arealstats.core.dates import STEP, Dates, Unit, When
from arealstats.core.errors import InputError, listing, name_areas, spelt, warn
from arealstats.core.types import Coordinates, Rates, Rows, Values, Workers
from arealstats.random.stream import Seed
from arealstats.scan.cylinder_parameters import documented
from arealstats.scan.cylinder_result import CylinderScan
from arealstats.scan.engine.cylinders import Plan
from arealstats.scan.inputs.areas import read_points
from arealstats.scan.inputs.events import Events, Layout, census_days
from arealstats.scan.inputs.periods import Windows, periods_for
from arealstats.scan.methods.cylinder_counts import (
    Adjustments,
    bernoulli_scan,
    permutation_scan,
    poisson_scan,
)


@dataclass(frozen=True)
class _Tables:
    """The tables of a study, in any of their forms."""

    ids: pd.Index | None
    layout: Layout
    cases: Any
    count: str | None

    def counts(self, table: Any, what: str) -> tuple[Events, Dates]:
        """Read the cases, or controls in the same form or in a column of theirs."""
        if self.layout.date is None:
            return self.layout.wide(table, self.ids, what)
        table, count = (self.cases, table) if isinstance(table, str) else (table, self.count)
        if not isinstance(table, pd.DataFrame):
            raise InputError(
                f"with {spelt('date')}, {what} must be a DataFrame; got {type(table).__name__}"
            )
        events, dates = self.layout.long(table, self.ids, count, what)
        assert dates is not None
        return events, dates

    def _long_people(self, table: pd.DataFrame) -> tuple[Events, Dates | None]:
        layout = self.layout
        layout = (
            layout
            if layout.date in (*table.columns, *table.index.names)
            else replace(layout, date=None)
        )
        others = table.columns.difference([self._area, layout.date, *layout.covariates], sort=False)
        named = others.intersection(["pop", "population"]) if len(others) > 1 else others
        if len(named) != 1:
            raise InputError(
                "a long pop needs one column of people, or one called 'pop'; it has "
                f"{listing(others)}"
            )
        events, dates = layout.long(table, self.ids, named[0], "pop")
        keys = pd.DataFrame({"area": events.area, "day": events.day, "stratum": events.stratum})
        if self.ids is not None and keys.duplicated().any():
            raise InputError(
                "pop has several rows for "
                f"{name_areas(self.ids, np.unique(events.area[keys.duplicated()]))} at one date "
                f"and stratum; add them up, or give censuses a column {self.layout.date!r}"
            )
        return events, dates

    @property
    def _area(self) -> Any:
        return (
            self.layout.area if self.layout.area is not None or self.ids is None else self.ids.name
        )

    def people(self, pop: Any, own: Dates) -> Events:
        """Read the populations as censuses."""
        dates: Dates | None = None
        if isinstance(pop, str):
            events, dates = self.counts(pop, "pop")
            if self.count is None:  # a line list repeats the population on each case's row
                keys = pd.DataFrame(
                    {"area": events.area, "day": events.day, "stratum": events.stratum}
                )
                events = replace(events, count=np.where(keys.duplicated(), 0, events.count))
        elif isinstance(pop, pd.DataFrame) and (
            self._area in pop or self.layout.date in pop or self.layout.covariates
        ):
            events, dates = self._long_people(pop)
        elif self.layout.covariates:
            raise InputError(
                f"with {spelt('covariates')}, pop must be a long table that has them, or a column"
            )
        elif np.ndim(pop) == (1 if self.ids is None else 2):
            events, dates = self.layout.wide(pop, self.ids, "pop")
        else:
            sizes = np.ones(1) if self.ids is None else as_counts("pop", pop, self.ids)
            areas = np.arange(len(sizes))
            events = Events(areas, 0 * areas, sizes, np.full(len(sizes), "", object))
        if dates is not None and (dates.precision == STEP) != (own.precision == STEP):
            raise InputError(
                "the populations and the cases must both have dates, or both numbered periods"
            )
        if self.ids is None and self.count and np.ptp(np.unique(events.day, return_counts=True)[1]):
            warn(
                "some dates have more rows of people than others, and each date's were added up; "
                "if rows without cases were left out, give the whole population instead"
            )
        if self.ids is not None and len(
            lacking := np.setdiff1d(np.arange(len(self.ids)), events.area)
        ):
            raise InputError(f"there is no population for {name_areas(self.ids, lacking)}")
        return events if dates is None else census_days(events, dates)


def _scan(
    tables: _Tables, pop: Any, controls: Any, model: str, times: dict[str, Any], **options: Any
) -> CylinderScan:
    if tables.layout.order is not None:
        checks.choice("date_order", tables.layout.order, ("dmy", "mdy"))
    if (model == "bernoulli") != (controls is not None) or (model != "poisson" and pop is not None):
        needs = {"poisson": "pop", "bernoulli": "controls", "permutation": "cases"}[model]
        raise InputError(f"the {model} model takes {spelt(needs)} alone")
    adjustments = Adjustments(
        checks.choice(
            "time_adjustment", times["time_adjustment"], ("none", "loglinear", "nonparametric")
        ),
        day_of_week=checks.flag("day_of_week", times["day_of_week"]),
    )
    cases, dates = tables.counts(tables.cases, "cases")
    others, spanned = None, dates
    if controls is not None:
        others, theirs = tables.counts(controls, "controls")
        spanned = replace(
            dates,
            first=np.append(dates.first, theirs.first),
            after=np.append(dates.after, theirs.after),
        )
    periods = periods_for(
        spanned, times["unit"], times["length"], times["start"], times["end"], tables.layout.order
    )
    windows = Windows.within(
        periods, *(times[k] for k in ("min_duration", "max_duration", "prospective"))
    )
    plan, cases = Plan(periods=periods, windows=windows, **options), cases.within(periods, "cases")
    if others is not None:
        return bernoulli_scan(plan, cases, others.within(periods, "controls"), adjustments)
    if model == "permutation":
        return permutation_scan(plan, cases, adjustments)
    return poisson_scan(plan, cases, tables.people(pop, dates), adjustments, stepped=True)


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
    times = {"unit": unit, "length": length, "start": start, "end": end, "prospective": prospective}
    times |= {"min_duration": min_duration, "max_duration": max_duration}
    return _scan(
        _Tables(points.ids, Layout(area, date, _names(covariates), date_order), cases, count),
        pop, controls, chosen,
        {**times, "day_of_week": day_of_week, "time_adjustment": time_adjustment},
        points=points, longlat=bool(longlat), ubpop=ubpop, max_radius=max_radius, rates=rates,
        min_cases=min_cases, nsim=nsim, alpha=alpha, cl=cl, seed=seed,
    )  # fmt: skip


@documented
def temporal_scan_test(
    cases: Values | Rows,
    pop: Values | Rows | str | None = None,
    *,
    date: str | None = None,
    count: str | None = None,
    controls: Values | Rows | str | None = None,
    prospective: bool = False,
    unit: Unit | None = None,
    length: int = 1,
    start: When | None = None,
    end: When | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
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
    times = {"unit": unit, "length": length, "start": start, "end": end, "prospective": prospective}
    times |= {"min_duration": min_duration, "max_duration": max_duration}
    return _scan(
        _Tables(None, Layout(None, date, _names(covariates), date_order), cases, count),
        pop, controls, "poisson" if controls is None else "bernoulli",
        {**times, "day_of_week": day_of_week, "time_adjustment": time_adjustment},
        points=None, rates=rates, min_cases=min_cases, nsim=nsim, alpha=alpha, cl=cl, seed=seed,
    )  # fmt: skip
