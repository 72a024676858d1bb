"""The checked input of a scan."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_cases, as_counts
from arealstats.core.alignment.foreign import own_index
from arealstats.core.alignment.ids import ids_of, warn_if_shifted
from arealstats.core.arithmetic import r_sum
from arealstats.core.errors import InputError, name_areas, spelt, warn
from arealstats.core.geometry.coords import Points, as_points
from arealstats.core.geometry.distances import PLANAR_ROOT
from arealstats.core.types import Floats
from arealstats.neighbours.structure import Neighbours
from arealstats.weights.conversions import in_order, labelled_matrix
from arealstats.weights.pysal import from_libpysal, is_libpysal


@dataclass(frozen=True)
class ScanData:
    """Counts, populations and expected counts in the order of `ids`, and where the areas are."""

    ids: pd.Index
    cases: Floats
    pop: Floats
    ex: Floats
    points: Points | None = None
    longlat: bool = False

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


def read_points(coords: Any, longlat: Any, *labelled: Any) -> Points:
    """Read coordinates. Plain arrays take their ids from the first of `labelled` that has any."""
    points = as_points(coords, longlat=longlat)
    points.check_longlat(longlat)
    if own_index(coords) is None:
        ids = ids_of("coords", points.xy, *labelled)
        points = replace(points, ids=ids) if len(ids) == len(points) else points
    return points


def read_counts(
    ids: pd.Index, cases: Any, pop: Any, ex: Any = None, type: str = "poisson"
) -> ScanData:
    """Check cases, populations and expected counts against each other."""
    checks.choice("type", type, ("poisson", "binomial"))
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
    expected = r_sum(counts) / r_sum(people) * people if ex is None else as_counts("ex", ex, ids)
    if (counts > 0)[expected == 0].any():
        raise InputError(
            f"there are cases where {spelt('ex')} is zero, in "
            f"{name_areas(ids, (counts > 0) & (expected == 0))}"
        )
    return ScanData(ids, counts, people, expected)


def read_scan(
    coords: Any, cases: Any, pop: Any, ex: Any, longlat: Any, type: str = "poisson"
) -> ScanData:
    """Check the arguments that every scan on coordinates shares."""
    points = read_points(coords, longlat, cases, pop)
    warn_if_shifted(cases, points.ids)
    return replace(
        read_counts(points.ids, cases, pop, ex, type), points=points, longlat=bool(longlat)
    )


def warn_if_unscaled(data: ScanData) -> None:
    """Say so if `ex` does not add up to the cases, in a test where smerc assumes that it does."""
    if abs(data.ex.sum() - data.total) > 1e-6 * data.total:
        warn(
            f"{spelt('ex')} adds up to {data.ex.sum():.7g} and the cases to {data.total:.7g}; as "
            "in smerc, this test does not rescale it, so you may want to"
        )


def population_limit(pop: Floats, ubpop: Any) -> float:
    """Return the most people that a zone may hold."""
    limit = r_sum(pop) * checks.number("ubpop", ubpop, above=0, high=1)
    if pop.min() > limit or not pop.any():
        raise InputError(
            f"no zone is possible: every area holds more than {spelt('ubpop', ubpop)} of the "
            "population"
        )
    return limit


def read_adjacency(w: Any, ids: pd.Index) -> Neighbours:
    """Read `Neighbours`, weights or a 0/1 matrix, dense or sparse."""
    w = from_libpysal(w) if is_libpysal(w) else w
    nb = getattr(w, "neighbours", w)
    matrix, labels = (
        (nb.to_sparse(), nb.ids) if isinstance(nb, Neighbours) else labelled_matrix("w", w)
    )
    if not np.isin(matrix.data, (0, 1)).all():
        raise InputError("w must hold only 0 and 1")
    return Neighbours.from_sparse(in_order("w", matrix, labels, ids), ids=ids)
