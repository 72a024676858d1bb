"""The scans that follow the order of the rates."""

from __future__ import annotations

from arealstats.core import checks
from arealstats.core.types import Coordinates, ScanType, Values, Workers
from arealstats.neighbours.structure import Neighbours
from arealstats.random.stream import Seed
from arealstats.scan.engine.best_of_the_rest import ALL_ZEROS, BestOfTheRest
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
from arealstats.scan.result import ScanResult
from arealstats.scan.searches.level_sets import LevelSearch
from arealstats.scan.zones.choices import Outline
from arealstats.weights.structure import Adjacency


def _scan(
    method: str,
    data: ScanData,
    nb: Neighbours | None,
    type: str,
    ubpop: float,
    nsim: int,
    alpha: float,
) -> Scan:
    warn_if_unscaled(data)
    models = Likelihood.of(data, type), Likelihood.of(data, "poisson")
    search = LevelSearch(data.pop, nb, population_limit(data.pop, ubpop), *models)
    return Scan(
        method=method,
        data=data,
        search=search,
        selection=BestOfTheRest.of(search, data, ALL_ZEROS),
        alpha=alpha,
        settings={"type": type, "simdist": "multinomial", "nsim": nsim, "ubpop": ubpop},
        outline=Outline(links=nb),
    )


@documented
def uls_test(
    coords: Coordinates,
    cases: Values | str,
    pop: Values | str,
    w: Adjacency,
    *,
    ex: Values | str | None = None,
    nsim: int = 499,
    alpha: float = 0.1,
    ubpop: float = 0.5,
    longlat: bool = False,
    cl: Workers | None = None,
    type: ScanType = "poisson",
    check_unique: bool = False,
    seed: Seed = None,
) -> ScanResult:
    """Scan the connected parts of the map above each rate (R: ``uls.test``).

    Patil and Taillie (2004). As in smerc, the replicates are scored by the Poisson statistic
    whatever `type` says.

    Parameters
    ----------
    check_unique : bool
        Has no effect, as in smerc; `uls_zones` honours it.

    Examples
    --------
    >>> nc = ar.load_example("sids2")
    >>> ar.uls_test(nc, nc.SID74, nc.BIR74, ar.poly2nb(nc), nsim=99, seed=1).clusters[0].pvalue
    0.01
    """
    data = read_scan(coords, cases, pop, ex, longlat, type)
    checks.flag("check_unique", check_unique)
    scan = _scan("upper level set", data, read_adjacency(w, data.ids), type, ubpop, nsim, alpha)
    return scan.run(null_sampler(data), nsim, seed, cl)


@documented
def fast_test(
    coords: Coordinates,
    cases: Values | str,
    pop: Values | str,
    *,
    ex: Values | str | None = None,
    nsim: int = 499,
    alpha: float = 0.1,
    ubpop: float = 0.5,
    longlat: bool = False,
    cl: Workers | None = None,
    type: ScanType = "poisson",
    seed: Seed = None,
) -> ScanResult:
    """Find the best set of areas, wherever they lie (R: ``fast.test``; Neill 2012).

    As in smerc, the replicates are scored by the Poisson statistic whatever `type` says.

    Examples
    --------
    >>> nc = ar.load_example("sids2")
    >>> ar.fast_test(nc, nc.SID74, nc.BIR74, nsim=99, seed=1).clusters[0].pvalue
    0.01
    """
    data = read_scan(coords, cases, pop, ex, longlat, type)
    return _scan("fast", data, None, type, ubpop, nsim, alpha).run(
        null_sampler(data), nsim, seed, cl
    )
