"""Scans of values that are not counts: measurements, survival times and categories."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from arealstats.core.account import taking_notes
from arealstats.core.alignment.arrays import as_counts, as_labels, as_mask, as_vector
from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.alignment.ids import aligned
from arealstats.core.dates import Unit, When, read_dates
from arealstats.core.errors import InputError, spelt
from arealstats.core.interface.docstrings import Glossary
from arealstats.core.types import Bools, Coordinates, Labels, Mask, Rates, Values, Workers
from arealstats.random.stream import Seed
from arealstats.scan.cylinder_parameters import documented as in_time
from arealstats.scan.cylinder_result import CylinderScan
from arealstats.scan.engine.cylinders import Plan
from arealstats.scan.inputs.areas import read_points
from arealstats.scan.inputs.events import Events, positions_in
from arealstats.scan.inputs.periods import Durations, Periods, Windows
from arealstats.scan.inputs.study_time import periods_for
from arealstats.scan.inputs.time_settings import TimeSettings
from arealstats.scan.methods.cylinder_values import category_scan, exponential_scan, normal_scan

documented = Glossary(
    """
area : array or Series, optional
    Each row's area, as an id of `coords`. Without it, there is one row for each area.
count : array or Series, optional
    The individuals that each row stands for; by default one.
date : array or Series, optional
    Each row's date, which makes it a scan in space and time.
max_duration : int, optional
    The most units that a cluster lasts; by default half the study.
ubpop : float
    The largest share of the individuals in a zone.
""",
    "",
    base=in_time,
)


def read_individuals(
    coords: Any,
    values: Any,
    area: Any,
    count: Any,
    date: Any,
    settings: TimeSettings,
    durations: Durations,
    **options: Any,
) -> tuple[Plan, Events, _Rows]:
    """Return the plan, the individuals in the study period, and how to read more about them."""
    values, date = as_pandas(values), as_pandas(date)
    points = read_points(coords, options["longlat"], *([values] if area is None else []))
    if np.ndim(values) != 1:
        raise InputError("there must be one value for each row: an array or a Series")
    own = values.index if isinstance(values, pd.Series) and values.index.is_unique else None
    rows = points.ids if area is None else pd.RangeIndex(len(values)) if own is None else own

    def column(name: str, given: Any) -> Any:
        given = as_pandas(given, rows)
        by_label = not isinstance(given, pd.Series) or given.index.is_unique
        given = aligned(name, given, rows) if by_label else given.to_numpy()
        if isinstance(given, str) or np.shape(given) != (len(rows),):
            raise InputError(f"{name} must hold one item for each of the {len(rows):,} rows")
        return given.set_axis(rows) if isinstance(given, pd.Series) else given

    places = (
        np.arange(len(rows)) if area is None else positions_in(points.ids, column("area", area))
    )
    counts = (
        np.ones(len(rows)) if count is None else as_counts("count", column("count", count), rows)
    )
    people = Events(places, np.zeros(len(rows), np.int64), counts, np.full(len(rows), "", object))
    periods, windows = Periods.whole(), Windows.whole()
    if date is not None:
        dates = read_dates(
            "date", column("date", date), settings.convention, getattr(date, "name", "")
        )
        people = replace(people, day=dates.first)
        periods = periods_for(people, dates, settings, len(points.ids))
        windows = durations.windows(periods)
    elif settings != TimeSettings() or durations != Durations():
        raise InputError(f"the options about time need {spelt('date')}")
    kept = _Rows(rows, people.inside(periods), column)
    return Plan(points, periods, windows, **options), people.within(periods, "individuals"), kept


class _Rows:
    """Reads a further value for each row, and keeps those of the study period."""

    def __init__(self, ids: pd.Index, inside: Bools, column: Any) -> None:
        self.ids, self.inside, self.column = ids, inside, column

    def read(self, check: Any, name: str, values: Any) -> Any:
        return check(name, self.column(name, values), self.ids)[self.inside]

    def categories(self, values: Any, ordered: bool) -> tuple[Any, pd.Index]:
        values = as_pandas(values)
        codes, names = as_labels("categories", self.column("categories", values), self.ids)
        declared = isinstance(getattr(values, "dtype", None), pd.CategoricalDtype)
        if ordered and not declared and names.dtype.kind not in "iufb":
            raise InputError(
                "the order of the categories is not known; number them, or pass a pandas "
                "Categorical"
            )
        return codes[self.inside], names


@documented
def normal_scan_test(
    coords: Coordinates,
    values: Values,
    *,
    area: Labels | None = None,
    count: Values | None = None,
    date: Labels | None = None,
    prospective: bool = False,
    unit: Unit | None = None,
    start: When | None = None,
    end: When | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
    dates_mark: Literal["start", "end"] | None = None,
    weeks: Literal["iso", "cdc"] | None = None,
    empty_periods: Literal["zero", "missing"] | None = None,
    max_duration: int | None = None,
    ubpop: float = 0.5,
    max_radius: float | None = None,
    rates: Rates = "high",
    nsim: int = 999,
    alpha: float = 0.1,
    longlat: bool = False,
    cl: Workers | None = None,
    seed: Seed = None,
) -> CylinderScan:
    """Find circles in which a measurement is high, or low (Kulldorff, Huang and Konty 2009).

    The values are shuffled among the individuals, so the p-value holds for any distribution.

    Parameters
    ----------
    values : array or Series
        The measurement on each row.

    Examples
    --------
    >>> xy = [[k, 0] for k in range(8)]
    >>> best = ar.normal_scan_test(xy, [1, 2, 1, 9, 8, 2, 1, 2], nsim=0).clusters[0]
    >>> sorted(best.ids), best.inside
    ([3, 4], 8.5)
    """
    settings = TimeSettings(
        unit=unit, start=start, end=end, date_order=date_order, dates_mark=dates_mark, weeks=weeks,
        empty_periods=empty_periods,
    )  # fmt: skip
    with taking_notes():
        plan, people, kept = read_individuals(
            coords, values, area, count, date, settings,
            Durations(most=max_duration, prospective=prospective),
            longlat=longlat, ubpop=ubpop, max_radius=max_radius,
            rates=rates, nsim=nsim, alpha=alpha, cl=cl, seed=seed,
        )  # fmt: skip
        return normal_scan(plan, people, kept.read(as_vector, "values", values))


@documented
def exponential_scan_test(
    coords: Coordinates,
    times: Values,
    censored: Mask | None = None,
    *,
    area: Labels | None = None,
    count: Values | None = None,
    date: Labels | None = None,
    prospective: bool = False,
    unit: Unit | None = None,
    start: When | None = None,
    end: When | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
    dates_mark: Literal["start", "end"] | None = None,
    weeks: Literal["iso", "cdc"] | None = None,
    empty_periods: Literal["zero", "missing"] | None = None,
    max_duration: int | None = None,
    ubpop: float = 0.5,
    max_radius: float | None = None,
    rates: Rates = "high",
    nsim: int = 999,
    alpha: float = 0.1,
    longlat: bool = False,
    cl: Workers | None = None,
    seed: Seed = None,
) -> CylinderScan:
    """Find circles in which survival is short, or long (Huang, Kulldorff and Gregorio 2007).

    Times and their censoring are shuffled together, which assumes like follow-up everywhere.

    Parameters
    ----------
    times : array or Series
        Each row's time until the event, or until censoring.
    censored : array or Series of bool, optional
        True where the event was not seen. This is the reverse of the status in R's ``Surv``.
    rates : {"high", "low", "both"}
        A high rate of events is a short survival.

    Examples
    --------
    >>> xy = [[k, 0] for k in range(8)]
    >>> best = ar.exponential_scan_test(xy, [50, 60, 40, 1, 2, 70, 50, 60], nsim=0).clusters[0]
    >>> sorted(best.ids), best.inside
    ([3, 4], 1.5)
    """
    settings = TimeSettings(
        unit=unit, start=start, end=end, date_order=date_order, dates_mark=dates_mark, weeks=weeks,
        empty_periods=empty_periods,
    )  # fmt: skip
    with taking_notes():
        plan, people, kept = read_individuals(
            coords, times, area, count, date, settings,
            Durations(most=max_duration, prospective=prospective),
            longlat=longlat, ubpop=ubpop, max_radius=max_radius,
            rates=rates, nsim=nsim, alpha=alpha, cl=cl, seed=seed,
        )  # fmt: skip
        spent = kept.read(as_vector, "times", times)
        unseen = 0 * spent if censored is None else kept.read(as_mask, "censored", censored) * 1.0
        return exponential_scan(plan, people, spent, unseen)


@documented
def ordinal_scan_test(
    coords: Coordinates,
    categories: Labels,
    *,
    area: Labels | None = None,
    count: Values | None = None,
    date: Labels | None = None,
    prospective: bool = False,
    unit: Unit | None = None,
    start: When | None = None,
    end: When | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
    dates_mark: Literal["start", "end"] | None = None,
    weeks: Literal["iso", "cdc"] | None = None,
    empty_periods: Literal["zero", "missing"] | None = None,
    max_duration: int | None = None,
    ubpop: float = 0.5,
    max_radius: float | None = None,
    rates: Rates = "high",
    nsim: int = 999,
    alpha: float = 0.1,
    longlat: bool = False,
    cl: Workers | None = None,
    seed: Seed = None,
) -> CylinderScan:
    """Find circles that lean to the higher categories, or the lower (Jung and others 2007).

    Parameters
    ----------
    categories : array, Series or Categorical
        Each row's category: a number, or a Categorical whose categories are in rising order.

    Examples
    --------
    >>> xy = [[k, 0] for k in range(8)]
    >>> sorted(ar.ordinal_scan_test(xy, [1, 2, 1, 3, 3, 2, 1, 2], nsim=0).clusters[0].ids)
    [3, 4]
    """
    settings = TimeSettings(
        unit=unit, start=start, end=end, date_order=date_order, dates_mark=dates_mark, weeks=weeks,
        empty_periods=empty_periods,
    )  # fmt: skip
    with taking_notes():
        plan, people, kept = read_individuals(
            coords, categories, area, count, date, settings,
            Durations(most=max_duration, prospective=prospective),
            longlat=longlat, ubpop=ubpop, max_radius=max_radius,
            rates=rates, nsim=nsim, alpha=alpha, cl=cl, seed=seed,
        )  # fmt: skip
        return category_scan(plan, people, *kept.categories(categories, True), True)


@documented
def multinomial_scan_test(
    coords: Coordinates,
    categories: Labels,
    *,
    area: Labels | None = None,
    count: Values | None = None,
    date: Labels | None = None,
    prospective: bool = False,
    unit: Unit | None = None,
    start: When | None = None,
    end: When | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
    dates_mark: Literal["start", "end"] | None = None,
    weeks: Literal["iso", "cdc"] | None = None,
    empty_periods: Literal["zero", "missing"] | None = None,
    max_duration: int | None = None,
    ubpop: float = 0.5,
    max_radius: float | None = None,
    nsim: int = 999,
    alpha: float = 0.1,
    longlat: bool = False,
    cl: Workers | None = None,
    seed: Seed = None,
) -> CylinderScan:
    """Find circles whose mix of unordered categories differs from the rest (Jung and others 2010).

    Parameters
    ----------
    categories : array, Series or Categorical
        Each row's category.

    Examples
    --------
    >>> xy = [[k, 0] for k in range(8)]
    >>> ar.multinomial_scan_test(xy, list("abaccbab"), nsim=0).clusters[0].inside
    {'a': 0.0, 'b': 0.0, 'c': 1.0}
    """
    settings = TimeSettings(
        unit=unit, start=start, end=end, date_order=date_order, dates_mark=dates_mark, weeks=weeks,
        empty_periods=empty_periods,
    )  # fmt: skip
    with taking_notes():
        plan, people, kept = read_individuals(
            coords, categories, area, count, date, settings,
            Durations(most=max_duration, prospective=prospective),
            longlat=longlat, ubpop=ubpop, max_radius=max_radius,
            nsim=nsim, alpha=alpha, cl=cl, seed=seed,
        )  # fmt: skip
        return category_scan(plan, people, *kept.categories(categories, False), False)
