"""The flexibly shaped scans."""

from __future__ import annotations

from dataclasses import replace

from arealstats.core import checks
from arealstats.core.arithmetic import r_sum
from arealstats.core.types import Coordinates, ScanType, Values, Workers
from arealstats.random.stream import Seed
from arealstats.scan.engine.best_of_the_rest import ALL_ZEROS, BestOfTheRest
from arealstats.scan.engine.pipeline import Scan
from arealstats.scan.inputs.areas import read_adjacency, read_scan, warn_if_unscaled
from arealstats.scan.models.likelihood import Likelihood
from arealstats.scan.nulls.counts import Multinomial, null_sampler
from arealstats.scan.parameters import documented
from arealstats.scan.result import ScanResult
from arealstats.scan.searches.restricted import RestrictedSearch
from arealstats.scan.searches.strategies import Sweep
from arealstats.scan.zones.choices import Flexible, Outline, SizeLimit, build_zones
from arealstats.scan.zones.connected import neighbourhoods_in
from arealstats.weights.structure import Adjacency


@documented
def flex_test(
    coords: Coordinates,
    cases: Values | str,
    pop: Values | str,
    w: Adjacency,
    *,
    k: int = 10,
    ex: Values | str | None = None,
    type: ScanType = "poisson",
    nsim: int = 499,
    alpha: float = 0.1,
    longlat: bool = False,
    cl: Workers | None = None,
    seed: Seed = None,
) -> ScanResult:
    """Find connected clusters of any shape among each area's `k` nearest.

    R: ``flex.test`` and ``flex_test``; Tango and Takahashi (2005). The number of zones about
    doubles with each step of `k`, and a search that could not finish is refused.

    Examples
    --------
    >>> nc = ar.load_example("sids2")
    >>> scan = ar.flex_test(nc, nc.SID74, nc.BIR74, ar.poly2nb(nc), k=6, nsim=99, seed=1)
    >>> scan.clusters[0].pvalue
    0.01
    """
    data = read_scan(coords, cases, pop, ex, longlat, type)
    warn_if_unscaled(data)
    built = build_zones(Flexible(w, k=k), data, SizeLimit(data.pop))
    search = Sweep(built.zones, Likelihood.of(data, type))
    scan = Scan(
        method="flexible",
        data=data,
        search=search,
        selection=BestOfTheRest.of(search, data, ALL_ZEROS),
        alpha=alpha,
        settings={"type": type, "simdist": "multinomial", "nsim": nsim, "k": k},
        outline=built.outline,
    )
    return scan.run(null_sampler(data), nsim, seed, cl)


@documented
def rflex_test(
    coords: Coordinates,
    cases: Values | str,
    pop: Values | str,
    w: Adjacency,
    *,
    k: int = 50,
    ex: Values | str | None = None,
    type: ScanType = "poisson",
    nsim: int = 499,
    alpha: float = 0.1,
    longlat: bool = False,
    alpha1: float = 0.2,
    cl: Workers | None = None,
    seed: Seed = None,
) -> ScanResult:
    """Run the flexible scan on the areas whose own middle p-value is below `alpha1`.

    R: ``rflex.test``; Tango and Takahashi (2012). This allows a far larger `k`.

    Examples
    --------
    >>> nc = ar.load_example("sids2")
    >>> ar.rflex_test(nc, nc.SID74, nc.BIR74, ar.poly2nb(nc), nsim=99, seed=1).clusters[0].pvalue
    0.01
    """
    data = read_scan(coords, cases, pop, ex, longlat, type)
    warn_if_unscaled(data)
    nb, alpha1 = read_adjacency(w, data.ids), checks.number("alpha1", alpha1, above=0, high=1)
    # smerc's replicates hold as many cases as ex adds up to, rounded down.
    null = Likelihood.of(replace(data, cases=data.ex), type)
    search = RestrictedSearch(
        neighbourhoods_in(data, nb, k),
        data.ex,
        alpha1,
        Likelihood.of(data, type),
        null,
    )
    scan = Scan(
        method="restricted flexible",
        data=data,
        search=search,
        selection=BestOfTheRest.of(search, data, ALL_ZEROS),
        alpha=alpha,
        settings={"type": type, "simdist": "multinomial", "nsim": nsim, "alpha1": alpha1, "k": k},
        outline=Outline(links=nb),
    )
    return scan.run(Multinomial(r_sum(data.ex), data.ex), nsim, seed, cl)
