"""Scans of values that are not counts: measurements, survival times and categories."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal

from arealstats.core.account import taking_notes
from arealstats.core.dates import Unit, When
from arealstats.core.interface.docstrings import Glossary
from arealstats.core.types import Coordinates, Labels, Mask, Rates, Values, Workers
from arealstats.random.stream import Seed
from arealstats.scan.inputs.individuals import Individuals, PerRow
from arealstats.scan.inputs.observations import ValueModel
from arealstats.scan.inputs.periods import Durations
from arealstats.scan.inputs.time_settings import TimeSettings
from arealstats.scan.methods.observed import scan_observations
from arealstats.scan.options import gathered, options_of_call
from arealstats.scan.result import ScanResult
from arealstats.scan.time_parameters import documented as in_time
from arealstats.scan.zones.choices import ZonesLike

documented = Glossary(
    """
area : array or Series, optional
    Each row's area, as an id of `coords`. Without it, there is one row for each area, and
    text in place of values names a column of `coords`.
count : array or Series, optional
    The individuals that each row stands for; by default one.
date : array or Series, optional
    Each row's date, which makes it a scan in space and time.
data_set : array or Series, optional
    Each row's data set, if several are to be scanned together. Each has its own mean or its own
    mix, and a cluster's ``sets`` has their own figures.
max_duration : int, optional
    The most units that a cluster lasts; by default half the study.
ubpop : float
    The largest share of the individuals in a zone.
""",
    "",
    base=in_time,
)


def _scan(model: ValueModel, values: PerRow, arguments: Mapping[str, object]) -> ScanResult:
    """Run a scan of values, given all its arguments by name."""
    time, durations = gathered(TimeSettings, arguments), gathered(Durations, arguments)
    options = options_of_call(arguments)
    with taking_notes():
        study = gathered(Individuals, arguments).observations(model, values, time, durations)
        return scan_observations(study, options)


@documented
def normal_scan_test(
    coords: Coordinates,
    values: Values | str,
    *,
    area: Labels | None = None,
    count: Values | str | None = None,
    date: Labels | None = None,
    data_set: Labels | None = None,
    combine: Literal["multivariate", "adjustment"] = "multivariate",
    prospective: bool = False,
    unit: Unit | None = None,
    start: When | None = None,
    end: When | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
    dates_mark: Literal["start", "end"] | None = None,
    weeks: Literal["iso", "cdc"] | None = None,
    empty_periods: Literal["zero", "missing"] | None = None,
    max_duration: int | None = None,
    zones: ZonesLike | None = None,
    ubpop: float = 0.5,
    max_radius: float | None = None,
    reported_ubpop: float | None = None,
    reported_radius: float | None = None,
    rates: Rates = "high",
    iterations: int | None = None,
    nsim: int = 999,
    alpha: float = 0.1,
    longlat: bool = False,
    cl: Workers | None = None,
    seed: Seed = None,
) -> ScanResult:
    """Find zones in which a measurement is high, or low (Kulldorff, Huang and Konty 2009).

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
    return _scan("normal", values, locals())


@documented
def exponential_scan_test(
    coords: Coordinates,
    times: Values | str,
    censored: Mask | str | None = None,
    *,
    area: Labels | None = None,
    count: Values | str | None = None,
    date: Labels | None = None,
    data_set: Labels | None = None,
    combine: Literal["multivariate", "adjustment"] = "multivariate",
    prospective: bool = False,
    unit: Unit | None = None,
    start: When | None = None,
    end: When | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
    dates_mark: Literal["start", "end"] | None = None,
    weeks: Literal["iso", "cdc"] | None = None,
    empty_periods: Literal["zero", "missing"] | None = None,
    max_duration: int | None = None,
    zones: ZonesLike | None = None,
    ubpop: float = 0.5,
    max_radius: float | None = None,
    reported_ubpop: float | None = None,
    reported_radius: float | None = None,
    rates: Rates = "high",
    min_rr: float | None = None,
    max_rr: float | None = None,
    iterations: int | None = None,
    nsim: int = 999,
    alpha: float = 0.1,
    longlat: bool = False,
    cl: Workers | None = None,
    seed: Seed = None,
) -> ScanResult:
    """Find zones in which survival is short, or long (Huang, Kulldorff and Gregorio 2007).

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
    return _scan("exponential", times, locals())


@documented
def ordinal_scan_test(
    coords: Coordinates,
    categories: Labels,
    *,
    area: Labels | None = None,
    count: Values | str | None = None,
    date: Labels | None = None,
    data_set: Labels | None = None,
    prospective: bool = False,
    unit: Unit | None = None,
    start: When | None = None,
    end: When | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
    dates_mark: Literal["start", "end"] | None = None,
    weeks: Literal["iso", "cdc"] | None = None,
    empty_periods: Literal["zero", "missing"] | None = None,
    max_duration: int | None = None,
    zones: ZonesLike | None = None,
    ubpop: float = 0.5,
    max_radius: float | None = None,
    reported_ubpop: float | None = None,
    reported_radius: float | None = None,
    rates: Rates = "high",
    iterations: int | None = None,
    nsim: int = 999,
    alpha: float = 0.1,
    longlat: bool = False,
    cl: Workers | None = None,
    seed: Seed = None,
) -> ScanResult:
    """Find zones that lean to the higher categories, or the lower (Jung and others 2007).

    Parameters
    ----------
    categories : array, Series or Categorical
        Each row's category: a number, or an ordered Categorical.

    Examples
    --------
    >>> xy = [[k, 0] for k in range(8)]
    >>> sorted(ar.ordinal_scan_test(xy, [1, 2, 1, 3, 3, 2, 1, 2], nsim=0).clusters[0].ids)
    [3, 4]
    """
    return _scan("ordinal", categories, locals())


@documented
def multinomial_scan_test(
    coords: Coordinates,
    categories: Labels,
    *,
    area: Labels | None = None,
    count: Values | str | None = None,
    date: Labels | None = None,
    data_set: Labels | None = None,
    prospective: bool = False,
    unit: Unit | None = None,
    start: When | None = None,
    end: When | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
    dates_mark: Literal["start", "end"] | None = None,
    weeks: Literal["iso", "cdc"] | None = None,
    empty_periods: Literal["zero", "missing"] | None = None,
    max_duration: int | None = None,
    zones: ZonesLike | None = None,
    ubpop: float = 0.5,
    max_radius: float | None = None,
    reported_ubpop: float | None = None,
    reported_radius: float | None = None,
    iterations: int | None = None,
    nsim: int = 999,
    alpha: float = 0.1,
    longlat: bool = False,
    cl: Workers | None = None,
    seed: Seed = None,
) -> ScanResult:
    """Find zones whose mix of unordered categories differs from the rest (Jung and others 2010).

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
    return _scan("multinomial", categories, locals())
