"""Each method's candidate zones as plain lists."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_counts
from arealstats.core.alignment.ids import ids_of
from arealstats.core.columns.by_name import column_if_named
from arealstats.core.errors import InputError
from arealstats.core.memory import require_memory
from arealstats.core.types import Coordinates, Floats, Ints, ScanType, Values
from arealstats.scan.engine.best_of_the_rest import BestOfTheRest
from arealstats.scan.inputs.areas import (
    metric_for,
    population_limit,
    read_adjacency,
    read_counts,
    read_points,
    read_scan,
)
from arealstats.scan.methods.spanning import growth_search
from arealstats.scan.methods.windows import windows_reaching
from arealstats.scan.parameters import documented
from arealstats.scan.searches.level_sets import level_sets, top_rates
from arealstats.scan.searches.restricted import REMEDY, middle_pvalues
from arealstats.scan.zones.connected import FlexibleZones, all_flexible, neighbourhoods_of
from arealstats.scan.zones.elliptic import ANGLES, SHAPES, Ellipses
from arealstats.scan.zones.families import NOT_A_ZONE, Zones
from arealstats.scan.zones.nearest import circles
from arealstats.weights.structure import Adjacency


def _listed(zones: Zones, *, distinct: bool = True) -> list[tuple[int, Ints]]:
    groups = zones.groups()
    probes = [zones.build(roots) for roots in groups[:: max(1, len(groups) // 3)]]
    size = sum((16.0 * block.sizes[block.factors != NOT_A_ZONE] + 300).sum() for block in probes)
    require_memory(
        size * len(groups) / max(len(probes), 1),
        "the list of zones",
        "the tests themselves need no list",
    )
    if not distinct:
        return list(zones.each())
    first: dict[bytes, tuple[int, Ints]] = {}
    for root, members in zones.each():
        first.setdefault(np.sort(members).tobytes(), (root, members))
    return list(first.values())


def _zones(zones: Zones, *, distinct: bool = True) -> list[Ints]:
    return [members for _, members in _listed(zones, distinct=distinct)]


@documented
def scan_zones(
    coords: Coordinates, pop: Values | str, *, ubpop: float = 0.5, longlat: bool = False
) -> list[Ints]:
    """List the distinct zones of `scan_test`, as arrays of positions (R: ``scan.zones``).

    Examples
    --------
    >>> [z.tolist() for z in ar.scan_zones([[1, 0], [2, 0], [4, 0], [8, 0]], [10] * 4)]
    [[0], [0, 1], [1], [2], [2, 1], [3], [3, 2]]
    """
    pop = column_if_named("pop", pop, coords)
    points = read_points(coords, longlat, pop)
    people = as_counts("pop", pop, points.ids)
    return _zones(
        circles(points.xy, people, population_limit(people, ubpop), metric_for(points, longlat))
    )


class EllipticZones(NamedTuple):
    """Zones, with the shape and angle of the first ellipse that gives each."""

    zones: list[Ints]
    shape: Floats
    angle: Floats


@documented
def elliptic_zones(
    coords: Coordinates,
    pop: Values | str,
    *,
    ubpop: float = 0.5,
    shape: Values = SHAPES,
    nangle: Values = ANGLES,
) -> EllipticZones:
    """List the distinct zones of `elliptic_test` (R: ``elliptic.zones``).

    Returns
    -------
    EllipticZones
        The zones, as arrays of positions, with the shape and angle of the first ellipse that gives
        each.

    Examples
    --------
    >>> len(ar.elliptic_zones([[0, 0], [1, 0], [0, 1], [1, 1]], [10] * 4).zones)
    10
    """
    pop = column_if_named("pop", pop, coords)
    points = read_points(coords, False, pop)
    people = as_counts("pop", pop, points.ids)
    zones = Ellipses(points.xy, people, population_limit(people, ubpop), shape, nangle)
    found, forms = _listed(zones), zones.forms
    views = [root // len(points) for root, _ in found]
    return EllipticZones([members for _, members in found], forms[views, 0], forms[views, 1])


@documented
def flex_zones(
    coords: Coordinates, w: Adjacency, *, k: int = 10, longlat: bool = False
) -> list[Ints]:
    """List the distinct zones of `flex_test` (R: ``flex.zones``).

    Examples
    --------
    >>> len(ar.flex_zones([[0, 0], [1, 0], [2, 0]], ar.cell2nb(1, 3), k=3))
    6
    """
    points = read_points(coords, longlat)
    return _zones(
        all_flexible(
            neighbourhoods_of(
                points.xy, read_adjacency(w, points.ids), k, metric_for(points, longlat)
            )
        )
    )


@documented
def rflex_zones(
    coords: Coordinates,
    w: Adjacency,
    cases: Values | str,
    ex: Values | str,
    *,
    k: int = 50,
    alpha1: float = 0.2,
    type: ScanType = "poisson",
    pop: Values | str | None = None,
    longlat: bool = False,
) -> list[Ints]:
    """List the distinct zones of `rflex_test` (R: ``rflex.zones`` of ``knn(coords, k=k)``).

    Parameters
    ----------
    ex : array or Series
        The expected counts.
    type : {"poisson", "binomial"}
        The law of the middle p-values.
    pop : array or Series, optional
        The populations, for "binomial".

    Examples
    --------
    >>> len(ar.rflex_zones([[0, 0], [1, 0], [2, 0]], ar.cell2nb(1, 3), [9, 9, 0], [6] * 3, k=3))
    3
    """
    if type == "binomial" and pop is None:
        raise InputError("type='binomial' needs pop")
    data = read_scan(coords, cases, ex if pop is None else pop, ex, longlat, type)
    middle = middle_pvalues(data.cases, data.ex, data.pop if type == "binomial" else None)
    windows = neighbourhoods_of(data.xy, read_adjacency(w, data.ids), k, data.metric)
    return _zones(
        FlexibleZones(windows, middle < checks.number("alpha1", alpha1, above=0, high=1), REMEDY)
    )


@documented
def uls_zones(
    cases: Values, pop: Values, w: Adjacency, *, ubpop: float = 0.5, check_unique: bool = False
) -> list[Ints]:
    """List the zones of `uls_test` (R: ``uls.zones``).

    Parameters
    ----------
    check_unique : bool
        Add areas of equal rate together, instead of one by one.

    Examples
    --------
    >>> [z.tolist() for z in ar.uls_zones([5, 4, 1, 3], [10] * 4, ar.cell2nb(1, 4))]
    [[0], [0, 1], [3]]
    """
    data = read_counts(ids_of("cases", cases, pop), cases, pop)
    nb, limit = read_adjacency(w, data.ids), population_limit(data.pop, ubpop)
    return _zones(
        level_sets(data.cases, data.pop, nb, limit, checks.flag("check_unique", check_unique))
    )


@documented
def fast_zones(
    cases: Values, pop: Values, *, ubpop: float = 0.5, simple: bool = True
) -> Ints | list[Ints]:
    """List the areas of `fast_test` by falling rate (R: ``fast.zones``).

    Parameters
    ----------
    simple : bool
        False lists the zones that those areas begin.

    Returns
    -------
    ndarray or list of ndarray
        The areas' positions, or the zones.

    Examples
    --------
    >>> ar.fast_zones([1, 4, 9, 3], [10] * 4).tolist()
    [2, 1]
    """
    data = read_counts(ids_of("cases", cases, pop), cases, pop)
    order = top_rates(data.cases, data.pop, population_limit(data.pop, ubpop))
    return order if checks.flag("simple", simple) else [order[: k + 1] for k in range(len(order))]


@documented
def bn_zones(
    coords: Coordinates, cases: Values | str, cstar: float, *, longlat: bool = False
) -> list[Ints]:
    """List each area's window in `bn_test`; for `cepp_test`'s, pass populations and `nstar`.

    R: ``bn.zones`` of ``gedist(coords)``.

    Parameters
    ----------
    cstar : float
        The number of cases that a window must gather.

    Examples
    --------
    >>> [z.tolist() for z in ar.bn_zones([[1, 0], [2, 0], [4, 0]], [3, 1, 2], 3)]
    [[0], [1, 0], [2, 1]]
    """
    cases = column_if_named("cases", cases, coords)
    points = read_points(coords, longlat, cases)
    windows = windows_reaching(
        "cstar",
        cstar,
        points.xy,
        as_counts("cases", cases, points.ids),
        metric_for(points, longlat),
    )
    return _zones(windows, distinct=False)


class ScoredZones(NamedTuple):
    """Zones with their statistics and sums."""

    zones: list[Ints]
    loglikrat: Floats
    cases: Floats
    expected: Floats
    population: Floats


def _grown(
    variant: str,
    coords: Coordinates,
    cases: Values | str,
    pop: Values | str,
    w: Adjacency,
    ex: Values | str | None,
    ubpop: float,
    ubd: float,
    longlat: bool,
) -> ScoredZones:
    data = read_scan(coords, cases, pop, ex, longlat)
    search = growth_search(variant, data, read_adjacency(w, data.ids), ubpop, ubd, data.metric)
    grown = search.zones_for(data.cases)
    best = BestOfTheRest(grown, search.model, data.cases).peek() if variant == "mlf" else None
    zones = _zones(grown, distinct=False) if best is None else [best.members]
    y, e, people = (
        np.array([v[zone].sum() for zone in zones]) for v in (data.cases, data.ex, data.pop)
    )
    fits = np.array([data.pop[zone[0]] <= search.growth.limit for zone in zones])
    return ScoredZones(zones, np.where(fits, search.model.ratios(y[None], e)[0], 0.0), y, e, people)


@documented
def dmst_zones(
    coords: Coordinates,
    cases: Values | str,
    pop: Values | str,
    w: Adjacency,
    *,
    ex: Values | str | None = None,
    ubpop: float = 0.5,
    ubd: float = 1,
    longlat: bool = False,
) -> ScoredZones:
    """List and score the zones of `dmst_test` (R: ``dmst.zones``).

    Examples
    --------
    >>> xy = [[1, 0], [2, 0], [4, 0], [8, 0]]
    >>> ar.dmst_zones(xy, [9, 8, 1, 2], [10] * 4, ar.cell2nb(1, 4)).zones[1].tolist()
    [0, 1]
    """
    return _grown("dmst", coords, cases, pop, w, ex, ubpop, ubd, longlat)


@documented
def edmst_zones(
    coords: Coordinates,
    cases: Values | str,
    pop: Values | str,
    w: Adjacency,
    *,
    ex: Values | str | None = None,
    ubpop: float = 0.5,
    ubd: float = 1,
    longlat: bool = False,
) -> ScoredZones:
    """List and score the zones of `edmst_test` (R: ``edmst.zones``).

    Examples
    --------
    >>> xy = [[1, 0], [2, 0], [4, 0], [8, 0]]
    >>> ar.edmst_zones(xy, [9, 8, 1, 2], [10] * 4, ar.cell2nb(1, 4)).zones[1].tolist()
    [0, 1]
    """
    return _grown("edmst", coords, cases, pop, w, ex, ubpop, ubd, longlat)


@documented
def dc_zones(
    coords: Coordinates,
    cases: Values | str,
    pop: Values | str,
    w: Adjacency,
    *,
    ex: Values | str | None = None,
    ubpop: float = 0.5,
    ubd: float = 1,
    longlat: bool = False,
) -> ScoredZones:
    """List and score the zones of `dc_test` (R: ``dc.zones``).

    Examples
    --------
    >>> xy = [[1, 0], [2, 0], [4, 0], [8, 0]]
    >>> ar.dc_zones(xy, [9, 8, 1, 2], [10] * 4, ar.cell2nb(1, 4)).zones[1].tolist()
    [0, 1]
    """
    return _grown("dc", coords, cases, pop, w, ex, ubpop, ubd, longlat)


@documented
def mlink_zones(
    coords: Coordinates,
    cases: Values | str,
    pop: Values | str,
    w: Adjacency,
    *,
    ex: Values | str | None = None,
    ubpop: float = 0.5,
    ubd: float = 1,
    longlat: bool = False,
) -> ScoredZones:
    """List and score the zones of `mlink_test` (R: ``mlink.zones``).

    Examples
    --------
    >>> xy = [[1, 0], [2, 0], [4, 0], [8, 0]]
    >>> ar.mlink_zones(xy, [9, 8, 1, 2], [10] * 4, ar.cell2nb(1, 4)).zones[1].tolist()
    [0, 1]
    """
    return _grown("mlink", coords, cases, pop, w, ex, ubpop, ubd, longlat)


@documented
def mlf_zones(
    coords: Coordinates,
    cases: Values | str,
    pop: Values | str,
    w: Adjacency,
    *,
    ex: Values | str | None = None,
    ubpop: float = 0.5,
    ubd: float = 1,
    longlat: bool = False,
) -> ScoredZones:
    """Return the one zone of `mlf_test`, in lists of length 1 (R: ``mlf.zones``).

    Examples
    --------
    >>> xy = [[1, 0], [2, 0], [4, 0], [8, 0]]
    >>> ar.mlf_zones(xy, [9, 8, 1, 2], [10] * 4, ar.cell2nb(1, 4)).zones[0].tolist()
    [0, 1]
    """
    return _grown("mlf", coords, cases, pop, w, ex, ubpop, ubd, longlat)
