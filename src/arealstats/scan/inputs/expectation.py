"""The cases to expect in each area and period."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from arealstats.core.account import announce
from arealstats.core.errors import InputError, listing, name_areas, spelt
from arealstats.core.types import Floats, Ints
from arealstats.core.wording import counted
from arealstats.scan.inputs.events import Events
from arealstats.scan.inputs.periods import Periods


def _integrals(days: Ints, periods: Periods) -> Floats:
    """Return each census's weight in each period, for a line through them that is level beyond."""
    middles, lengths, period = periods.pieces(days)
    weights = np.zeros((len(days), len(periods)))
    place = np.interp(middles, days, np.arange(len(days)))
    before = np.floor(place).astype(int)
    for census, share in (
        (before, 1 - (place - before)),
        (np.minimum(before + 1, len(days) - 1), place - before),
    ):
        np.add.at(weights, (census, period), share * lengths)
    return weights


def person_time(people: Events, n: int, periods: Periods, *, stepped: bool = False) -> Floats:
    """Return the person-days of each area and period, from censuses on some days.

    If `stepped`, a period that has a census takes it as it stands.
    """
    days, census = np.unique(people.day, return_inverse=True)
    cells = people.area * len(days) + census
    sizes = np.bincount(cells, people.count, n * len(days)).reshape(n, -1).astype(float)
    known = np.bincount(cells, minlength=sizes.size).reshape(n, -1) > 0
    for area in np.flatnonzero(known.any(axis=1) & ~known.all(axis=1)):
        sizes[area] = np.interp(days, days[known[area]], sizes[area, known[area]])
    period = periods.of(days)
    if stepped and np.array_equal(period[period >= 0], np.arange(len(periods))):
        return sizes[:, period >= 0] * periods.days_at_risk()
    return sizes @ _integrals(days, periods)


def by_stratum(events: Events) -> Iterator[tuple[str, Events]]:
    """Yield each stratum with its rows, in order of name."""
    codes, names = pd.factorize(events.stratum, sort=True)
    order = np.argsort(codes, kind="stable")
    for name, rows in zip(names, np.split(order, np.bincount(codes).cumsum()[:-1]), strict=False):
        yield name, events[rows]


def warn_of_cases_without_people(
    ids: pd.Index, areas: Ints, cases: Floats, classes: Sequence[str], kind: str = "the stratum"
) -> None:
    """Warn of cases that count against no population, if there are any.

    Each of `cases` lies in one of `areas`, a position in `ids`, and in one of `classes`, in which
    that area has nobody. `kind` says what a class is, such as a stratum or a year.
    """
    if len(areas):
        announce(
            "cases without people",
            f"the population is missing or 0 for {counted(cases.sum(), 'case')} in "
            f"{name_areas(ids, np.unique(areas))}, where {kind} is "
            f"{listing(map(repr, dict.fromkeys(classes)))}. Such cases add to an area's observed "
            "count but not to its expected count, which can make a false cluster; give the "
            "populations, or leave out those cases",
        )


def from_populations(
    cases: Events, people: Events, ids: pd.Index, periods: Periods, *, stepped: bool = False
) -> tuple[Floats, Floats]:
    """Return the cases expected at each stratum's overall rate, and each area's mean population."""
    totals = {name: own.count.sum() for name, own in by_stratum(cases)}
    n, period = len(ids), periods.of(cases.day)
    expected, exposure = np.zeros((n, len(periods))), np.zeros(n)
    rows_of = pd.Series(cases.stratum).groupby(cases.stratum).indices
    has_cases, has_people = cases.count > 0, np.zeros(len(period), bool)
    for name, own in by_stratum(people):
        time = person_time(own, n, periods, stepped=stepped)
        if time.any():
            expected += time * (totals.pop(name, 0) / time.sum())
            exposure += time.sum(axis=1)
        if (rows := rows_of.get(name)) is not None:
            has_people[rows] = time[cases.area[rows], period[rows]] > 0
    if unpeopled := [name for name, total in totals.items() if total]:
        where = f" in the strata {listing(map(repr, unpeopled))}" if any(unpeopled) else ""
        raise InputError(f"there are cases but no population{where}")
    if (unexpected := has_cases & (expected[cases.area, period] == 0)).any():
        where = name_areas(ids, np.unique(cases.area[unexpected]))
        raise InputError(f"there are cases but no population at the time in {where}")
    alone = cases[has_cases & ~has_people]
    warn_of_cases_without_people(ids, alone.area, alone.count, alone.stratum.tolist())
    return expected, exposure / periods.days_at_risk().sum()


def from_margins(cases: Events, n: int, periods: Periods) -> Floats:
    """Return the cases expected if, within each stratum, place says nothing about time."""
    expected = np.zeros((n, len(periods)))
    for _, own in by_stratum(cases):
        by_period = np.bincount(periods.of(own.day), own.count, len(periods))
        expected += np.outer(
            np.bincount(own.area, own.count, n), by_period / max(by_period.sum(), 1)
        )
    return expected


def matched(expected: Floats, observed: Floats, classes: Ints) -> Floats:
    """Scale the periods so that each class of them expects as many cases as it has."""
    has, had = (np.bincount(classes, table.sum(axis=0)) for table in (observed, expected))
    return expected * np.divide(has, had, out=np.zeros(len(has)), where=had > 0)[classes]


def matched_by_area(expected: Floats, observed: Floats) -> Floats:
    """Scale the areas so that each expects as many cases as it has."""
    return matched(expected.T, observed.T, np.arange(len(expected))).T


def scaled(expected: Floats, total: float) -> Floats:
    """Scale the expected counts so that they add up to `total`, unless they are all 0."""
    return expected * (total / expected.sum()) if expected.any() else expected


def blurred_weekdays(expected: Floats, observed: Floats) -> Floats:
    """Allow for the weekday as SaTScan does: each day gives a quarter to each day beside it."""
    kept = np.pad(np.ones(expected.shape[1] - 2), 1, constant_values=0.75)
    own = matched(expected * kept, observed, np.arange(len(kept)) % 7) / kept
    own = np.pad(own, ((0, 0), (1, 1)))
    return (own[:, :-2] + 2 * own[:, 1:-1] + own[:, 2:]) / 4


def with_trend(expected: Floats, slope: float, numbers: Ints) -> Floats:
    """Tilt the expected counts log-linearly in the periods' numbers, keeping their total."""
    exponents = slope * numbers
    tilted = expected * np.exp(exponents - exponents.max())
    return scaled(tilted, expected.sum())


def fitted_trend(expected: Floats, observed: Floats, numbers: Ints) -> float:
    """Return the slope of a Poisson regression on the period's number."""
    from scipy.optimize import brentq

    base, counts = expected.sum(axis=0)[None], observed.sum(axis=0)

    def excess(slope: float) -> float:
        return float(numbers @ (with_trend(base, slope, numbers)[0] - counts))

    reach = 600 / (numbers[-1] + 1)
    if not excess(-reach) < -1e-9 or not excess(reach) > 1e-9:
        raise InputError(
            "no trend can be fitted, since the cases are all at one end; leave out "
            f"{spelt('time_adjustment')}"
        )
    return float(brentq(excess, -reach, reach, xtol=1e-15))
