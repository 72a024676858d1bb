"""The spanning-tree scans, which grow each zone greedily."""

from __future__ import annotations

import math

import numpy as np

from arealstats.core import checks
from arealstats.core.errors import spelt, warn
from arealstats.core.geometry.distances import ELLIPSOID
from arealstats.core.types import Coordinates, Values, Workers
from arealstats.neighbours.structure import Neighbours
from arealstats.random.stream import Seed
from arealstats.scan.engine.best_of_the_rest import NO_ZEROS, BestOfTheRest
from arealstats.scan.engine.pipeline import Scan
from arealstats.scan.inputs.areas import (
    ScanData,
    population_limit,
    read_adjacency,
    read_scan,
    warn_if_unscaled,
)
from arealstats.scan.models.likelihood import Likelihood
from arealstats.scan.nulls.counts import null_sampler
from arealstats.scan.parameters import documented
from arealstats.scan.result import ScanResult, Settings
from arealstats.scan.searches.growth import (
    MOST_LINKS,
    ONE_LINK,
    TWO_LINKS,
    BestStartSearch,
    Growth,
    GrowthSearch,
    Terrain,
)
from arealstats.scan.zones.choices import Outline
from arealstats.scan.zones.extent import diameter
from arealstats.weights.structure import Adjacency

# Each method's title, how a candidate must be joined, and whether growth stops early.
VARIANTS = {
    "dmst": ("dynamic minimum spanning tree", ONE_LINK, False),
    "edmst": ("early-stopping dynamic minimum spanning tree", ONE_LINK, True),
    "dc": ("double connection", TWO_LINKS, True),
    "mlink": ("maximum linkage", MOST_LINKS, False),
    "mlf": ("maxima likelihood first", ONE_LINK, False),
}


def growth_parts(
    variant: str, data: ScanData, nb: Neighbours, ubpop: float, ubd: float, metric: int
) -> tuple[Terrain, Growth, Likelihood]:
    """Return what a `GrowthSearch` is made from."""
    warn_if_unscaled(data)
    ubd = checks.number("ubd", ubd, above=0, high=1)
    radius = math.inf if ubd == 1 else ubd * diameter(data.xy, metric)
    _, links, early = VARIANTS[variant]
    model = Likelihood.of(data, "poisson")
    # Growth adds expected counts one by one, and the zones' scores must round the same way.
    model.high, model.low = data.ex, np.zeros(len(data.ex))
    growth = Growth(links, early, population_limit(data.pop, ubpop), radius, metric)
    return Terrain(nb.indptr, nb.indices, data.xy, data.pop, data.ex), growth, model


def growth_search(
    variant: str, data: ScanData, nb: Neighbours, ubpop: float, ubd: float, metric: int
) -> GrowthSearch:
    """Set up one of the `VARIANTS`."""
    kind = BestStartSearch if variant == "mlf" else GrowthSearch
    search = kind(*growth_parts(variant, data, nb, ubpop, ubd, metric))
    search.model.tie = 1e-12  # a zone reached from several starts is listed from the first
    return search


def _scan(
    variant: str,
    data: ScanData,
    w: Adjacency,
    *,
    ubpop: float,
    ubd: float,
    planar_ubd: bool,
    nsim: int,
    alpha: float,
) -> Scan:
    nb = read_adjacency(w, data.ids)
    metric = data.metric if checks.flag("planar_ubd", planar_ubd) or data.longlat else ELLIPSOID
    search = growth_search(variant, data, nb, ubpop, ubd, metric)
    if metric != data.metric and ubd < 1:
        warn(
            f"as in smerc, {spelt('ubd')} is measured as if the coordinates were degrees; pass "
            f"{spelt('planar_ubd', True)} to measure it in the plane"
        )
    settings: Settings = {
        "type": "poisson",
        "simdist": "multinomial",
        "nsim": nsim,
        "ubpop": ubpop,
        "ubd": ubd,
    }
    return Scan(
        method=VARIANTS[variant][0],
        data=data,
        search=search,
        selection=BestOfTheRest.of(search, data, NO_ZEROS),
        alpha=alpha,
        settings=settings,
        outline=Outline(links=nb),
    )


@documented
def dmst_test(
    coords: Coordinates,
    cases: Values | str,
    pop: Values | str,
    w: Adjacency,
    *,
    ex: Values | str | None = None,
    nsim: int = 499,
    alpha: float = 0.1,
    ubpop: float = 0.5,
    ubd: float = 1,
    longlat: bool = False,
    cl: Workers | None = None,
    planar_ubd: bool = False,
    seed: Seed = None,
) -> ScanResult:
    """Grow a zone from each area by the neighbour that raises its score most.

    R: ``dmst.test``; Assunção et al. (2006).

    Examples
    --------
    >>> nc = ar.load_example("sids2")
    >>> ar.dmst_test(nc, nc.SID74, nc.BIR74, ar.poly2nb(nc), nsim=19, seed=1).clusters[0].pvalue
    0.05
    """
    data = read_scan(coords, cases, pop, ex, longlat)
    scan = _scan(
        "dmst", data, w, ubpop=ubpop, ubd=ubd, planar_ubd=planar_ubd, nsim=nsim, alpha=alpha
    )
    return scan.run(null_sampler(data), nsim, seed, cl)


@documented
def edmst_test(
    coords: Coordinates,
    cases: Values | str,
    pop: Values | str,
    w: Adjacency,
    *,
    ex: Values | str | None = None,
    nsim: int = 499,
    alpha: float = 0.1,
    ubpop: float = 0.5,
    ubd: float = 1,
    longlat: bool = False,
    cl: Workers | None = None,
    planar_ubd: bool = False,
    seed: Seed = None,
) -> ScanResult:
    """Run `dmst_test`, but stop a zone when its score stops rising.

    R: ``edmst.test``; Costa, Assunção and Kulldorff (2012).

    Examples
    --------
    >>> nc = ar.load_example("sids2")
    >>> ar.edmst_test(nc, nc.SID74, nc.BIR74, ar.poly2nb(nc), nsim=19, seed=1).clusters[0].pvalue
    0.05
    """
    data = read_scan(coords, cases, pop, ex, longlat)
    scan = _scan(
        "edmst", data, w, ubpop=ubpop, ubd=ubd, planar_ubd=planar_ubd, nsim=nsim, alpha=alpha
    )
    return scan.run(null_sampler(data), nsim, seed, cl)


@documented
def dc_test(
    coords: Coordinates,
    cases: Values | str,
    pop: Values | str,
    w: Adjacency,
    *,
    ex: Values | str | None = None,
    nsim: int = 499,
    alpha: float = 0.1,
    ubpop: float = 0.5,
    ubd: float = 1,
    longlat: bool = False,
    cl: Workers | None = None,
    planar_ubd: bool = False,
    seed: Seed = None,
) -> ScanResult:
    """Run `edmst_test`, but from the third area on add only those with two links to the zone.

    R: ``dc.test``; Costa, Assunção and Kulldorff (2012).

    Examples
    --------
    >>> nc = ar.load_example("sids2")
    >>> ar.dc_test(nc, nc.SID74, nc.BIR74, ar.poly2nb(nc), nsim=19, seed=1).clusters[0].pvalue
    0.05
    """
    data = read_scan(coords, cases, pop, ex, longlat)
    scan = _scan("dc", data, w, ubpop=ubpop, ubd=ubd, planar_ubd=planar_ubd, nsim=nsim, alpha=alpha)
    return scan.run(null_sampler(data), nsim, seed, cl)


@documented
def mlink_test(
    coords: Coordinates,
    cases: Values | str,
    pop: Values | str,
    w: Adjacency,
    *,
    ex: Values | str | None = None,
    nsim: int = 499,
    alpha: float = 0.1,
    ubpop: float = 0.5,
    ubd: float = 1,
    longlat: bool = False,
    cl: Workers | None = None,
    planar_ubd: bool = False,
    seed: Seed = None,
) -> ScanResult:
    """Run `dmst_test`, but add only the areas with the most links to the zone.

    R: ``mlink.test``; Costa, Assunção and Kulldorff (2012).

    Examples
    --------
    >>> nc = ar.load_example("sids2")
    >>> ar.mlink_test(nc, nc.SID74, nc.BIR74, ar.poly2nb(nc), nsim=19, seed=1).clusters[0].pvalue
    0.05
    """
    data = read_scan(coords, cases, pop, ex, longlat)
    scan = _scan(
        "mlink", data, w, ubpop=ubpop, ubd=ubd, planar_ubd=planar_ubd, nsim=nsim, alpha=alpha
    )
    return scan.run(null_sampler(data), nsim, seed, cl)


@documented
def mlf_test(
    coords: Coordinates,
    cases: Values | str,
    pop: Values | str,
    w: Adjacency,
    *,
    ex: Values | str | None = None,
    nsim: int = 499,
    alpha: float = 0.1,
    ubpop: float = 0.5,
    ubd: float = 0.5,
    longlat: bool = False,
    cl: Workers | None = None,
    regrow: bool = False,
    seed: Seed = None,
) -> ScanResult:
    """Grow one zone, as `dmst_test` does, from the area with the highest score of its own.

    R: ``mlf.test``; Yao, Tang and Zhan (2011). Here `ubd` follows `longlat`.

    Parameters
    ----------
    regrow : bool
        Grow each replicate's zone on its own cases, which makes a proper test. The default is
        smerc's: replicates choose a start but grow the zone on the observed cases, so the test has
        next to no power.

    Examples
    --------
    >>> nc = ar.load_example("sids2")
    >>> w = ar.poly2nb(nc)
    >>> ar.mlf_test(nc, nc.SID74, nc.BIR74, w, nsim=19, regrow=True, seed=1).clusters[0].pvalue
    0.05
    """
    data = read_scan(coords, cases, pop, ex, longlat)
    scan = _scan("mlf", data, w, ubpop=ubpop, ubd=ubd, planar_ubd=True, nsim=nsim, alpha=alpha)
    assert isinstance(scan.search, BestStartSearch)
    scan.search.observed = None if checks.flag("regrow", regrow) else data.cases
    scan.settings["regrow"] = regrow
    return scan.run(null_sampler(data), nsim, seed, cl)
