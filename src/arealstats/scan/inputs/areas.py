"""The checked input of a scan."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_cases, as_counts
from arealstats.core.alignment.foreign import own_index
from arealstats.core.alignment.ids import ids_of, warn_if_shifted
from arealstats.core.arithmetic import r_sum
from arealstats.core.columns.by_name import column_if_named
from arealstats.core.errors import InputError, name_areas, spelt, warn
from arealstats.core.geometry.coords import Points, as_points
from arealstats.core.geometry.distances import PLANAR_ROOT
from arealstats.core.types import Bools, Coordinates, Floats, ScanType, Values
from arealstats.neighbours.structure import Neighbours
from arealstats.scan.inputs.periods import Periods, Windows
from arealstats.weights.conversions import in_order, labelled_matrix
from arealstats.weights.pysal import from_libpysal, is_libpysal
from arealstats.weights.structure import Adjacency

_MOST_CASES_PER_PERSON = 20  # more than 1 is usual enough, as where people are in thousands


@dataclass(frozen=True)
class AdjustedPopulation:
    """A population that is standardised by strata such as age, to pass to a scan as `pop`.

    The scan then expects cases in proportion to `at_risk`, and its ``rr`` allows for the strata.
    """

    people: Values
    at_risk: Values  # the people weighted by their strata's rates, or the expected cases
    sized_by: Literal["people", "at_risk"] = "people"  # which of them `ubpop` is a share of


@dataclass(frozen=True)
class ScanData:
    """Each area's cases, population and expected cases over the whole study, and where and when."""

    ids: pd.Index
    cases: Floats
    pop: Floats
    ex: Floats
    points: Points | None = None
    longlat: bool = False
    people: Floats | None = None  # if `pop` is standardised, and so is not the people themselves
    has_population: bool = True  # False where `pop` only counts the cases or the individuals
    # `ex` follows `pop`; or it was given, which smerc's rr ignores; or it comes from strata.
    adjustment: Literal["none", "given", "strata"] = "none"
    periods: Periods = field(default_factory=Periods.whole)
    windows: Windows = field(default_factory=Windows.whole)
    taken: Bools | None = None  # the areas that an iterative scan has already taken out

    @property
    def population(self) -> Floats:
        """The people, as a result reports them."""
        return self.pop if self.people is None else self.people

    @property
    def expects_by_population(self) -> bool:
        """Whether the expected cases are in proportion to `pop`, and so adjust for nothing."""
        shares = self.ex / self.ex.sum(), self.pop / self.pop.sum()
        return bool(np.allclose(*shares, rtol=1e-9, atol=0))

    @property
    def merged(self) -> dict[str, list[str]]:
        """The ids of the locations that an area stands for, where those are several."""
        if self.points is None:
            return {}
        return {area: ids for area, ids in self.points.merged.items() if area in self.ids}

    @property
    def xy(self) -> Floats:
        """The coordinates."""
        assert self.points is not None
        return self.points.xy

    @property
    def metric(self) -> int:
        """The measure of distance."""
        return PLANAR_ROOT if self.points is None else metric_for(self.points, self.longlat)

    @property
    def total(self) -> float:
        """All cases."""
        return r_sum(self.cases)


def metric_for(points: Points, longlat: bool) -> int:
    """Return smerc's measure of distance, or SaTScan's for coordinates from its files."""
    return points.earth if longlat else PLANAR_ROOT


def read_points(coords: Coordinates, longlat: bool, *labelled: object) -> Points:
    """Read coordinates. Plain arrays take their ids from the first of `labelled` that has any."""
    points = as_points(coords, longlat=longlat)
    points.check_longlat(longlat)
    if own_index(coords) is None:
        ids = ids_of("coords", points.xy, *labelled)
        points = replace(points, ids=ids) if len(ids) == len(points) else points
    return points


def _read_adjusted(ids: pd.Index, cases: Values, pop: AdjustedPopulation, type: str) -> ScanData:
    people = as_counts("pop", pop.people, ids)
    data = read_counts(ids, cases, pop.at_risk, None, type)
    if pop.sized_by == "people":
        data = read_counts(ids, cases, people, data.ex, type)
    return replace(data, people=people, adjustment="strata")


def read_counts(
    ids: pd.Index,
    cases: Values,
    pop: Values | AdjustedPopulation,
    ex: Values | None = None,
    type: str = "poisson",
) -> ScanData:
    """Check cases, populations and expected counts against each other."""
    checks.choice("type", type, ScanType)
    if isinstance(pop, AdjustedPopulation):
        if ex is not None:
            raise InputError(f"{spelt('ex')} cannot be used with a population that is standardised")
        return _read_adjusted(ids, cases, pop, type)
    counts, people = as_cases("cases", cases, ids), as_counts("pop", pop, ids)
    if len(ids) < 3:
        raise InputError(f"a test needs at least 3 areas; got {len(ids)}")
    if (counts > 0)[people == 0].any():
        raise InputError(
            f"there are cases but no population in {name_areas(ids, (counts > 0) & (people == 0))}"
        )
    if type == "binomial" and (counts > people).any():
        raise InputError(
            f"there are more cases than population in {name_areas(ids, counts > people)}"
        )
    if r_sum(counts) < 1:
        raise InputError("there are no cases: they add up to less than 1")
    if ex is None and r_sum(counts) > _MOST_CASES_PER_PERSON * r_sum(people):
        warn(
            f"there are {r_sum(counts):,.10g} cases among {r_sum(people):,.10g} people; check that "
            f"{spelt('cases')} and {spelt('pop')} are not swapped"
        )
    expected = r_sum(counts) / r_sum(people) * people if ex is None else as_counts("ex", ex, ids)
    if (counts > 0)[expected == 0].any():
        raise InputError(
            f"there are cases where {spelt('ex')} is zero, in "
            f"{name_areas(ids, (counts > 0) & (expected == 0))}"
        )
    is_adjusted = ex is not None and type != "binomial"  # whose statistic knows only the people
    return ScanData(ids, counts, people, expected, adjustment="given" if is_adjusted else "none")


def read_scan(
    coords: Coordinates,
    cases: Values | str,
    pop: Values | AdjustedPopulation | str,
    ex: Values | str | None,
    longlat: bool,
    type: str = "poisson",
) -> ScanData:
    """Check the arguments that every scan on coordinates shares."""
    cases, pop = column_if_named("cases", cases, coords), column_if_named("pop", pop, coords)
    points = read_points(coords, longlat, cases, pop)
    warn_if_shifted(cases, points.ids)
    data = read_counts(points.ids, cases, pop, column_if_named("ex", ex, coords), type)
    return replace(data, points=points, longlat=bool(longlat))


def warn_if_unscaled(data: ScanData) -> None:
    """Say so if `ex` does not add up to the cases, in a test where smerc assumes that it does."""
    if abs(data.ex.sum() - data.total) > 1e-6 * data.total:
        warn(
            f"{spelt('ex')} adds up to {data.ex.sum():.7g} and the cases to {data.total:.7g}; as "
            "in smerc, this test does not rescale it, so you may want to"
        )


def population_limit(pop: Floats, ubpop: float) -> float:
    """Return the most people that a zone may hold."""
    ubpop = checks.number("ubpop", ubpop, above=0, high=1)
    limit = r_sum(pop) * ubpop
    if pop.min() > limit or not pop.any():
        raise InputError(
            f"no zone is possible: every area holds more than {spelt('ubpop', ubpop)} of the "
            "population"
        )
    return limit


def read_adjacency(w: Adjacency, ids: pd.Index) -> Neighbours:
    """Read `Neighbours`, weights or a 0/1 matrix, dense or sparse."""
    w = from_libpysal(w) if is_libpysal(w) else w
    nb = getattr(w, "neighbours", w)
    matrix, labels = (
        (nb.to_sparse(), nb.ids) if isinstance(nb, Neighbours) else labelled_matrix("w", w)
    )
    if not np.isin(matrix.data, (0, 1)).all():
        raise InputError("w must hold only 0 and 1")
    return Neighbours.from_sparse(in_order("w", matrix, labels, ids), ids=ids)
