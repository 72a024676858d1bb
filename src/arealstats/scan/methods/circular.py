"""The circular and elliptic scans, and the scan of a user's own zones."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from arealstats.core import checks
from arealstats.core.errors import InputError, spelt, warn
from arealstats.core.types import Coordinates, Rates, ScanType, Simdist, Values, Workers
from arealstats.random.stream import Seed
from arealstats.scan.engine.best_of_the_rest import BestOfTheRest
from arealstats.scan.engine.pipeline import Scan
from arealstats.scan.engine.selection import Found
from arealstats.scan.inputs.areas import ScanData, read_scan, warn_if_unscaled
from arealstats.scan.models.likelihood import Likelihood
from arealstats.scan.nulls.counts import null_sampler
from arealstats.scan.options import gathered
from arealstats.scan.parameters import documented
from arealstats.scan.result import Cluster, ScanResult, Settings
from arealstats.scan.searches.strategies import Sweep
from arealstats.scan.zones.choices import BuiltZones, Elliptic, Listed, SizeLimit, build_zones
from arealstats.scan.zones.elliptic import ANGLES, SHAPES
from arealstats.scan.zones.listed import ZoneList


def kulldorff_model(
    data: ScanData, type: str, min_cases: int, simdist: str, rates: str = "high"
) -> Likelihood:
    """Return the model of `scan_test`."""
    checks.choice("rates", rates, Rates)
    if (type, simdist) == ("poisson", "hypergeometric") and not data.expects_by_population:
        raise InputError(
            f"{spelt('simdist', 'hypergeometric')} gives everyone the same risk, so it cannot test "
            f"against adjusted expected counts; use {spelt('simdist', 'multinomial')}"
        )
    model = Likelihood.of(
        data,
        type,
        rescale=True,
        own_totals=isinstance(simdist, str) and simdist in ("poisson", "binomial"),
        min_cases=float(checks.integer("min_cases", min_cases, high=2**53)),
        rates=rates,
    )
    if (type, simdist, rates) == ("poisson", "binomial", "high"):
        model.fixed_expectation = True
        warn(
            "as in smerc, binomial replicates are scored against expected counts that ignore their "
            f"own totals, which distorts the p-values; use "
            f"{spelt('simdist', 'multinomial')}"
        )
    return model


@dataclass(frozen=True, kw_only=True)
class KulldorffOptions:
    """The options of `scan_test` that do not concern its zones."""

    type: ScanType
    simdist: Simdist
    min_cases: int
    rates: Rates
    nsim: int
    alpha: float
    seed: Seed
    cl: Workers | None


def scan_fixed_zones(
    method: str, data: ScanData, built: BuiltZones, options: KulldorffOptions
) -> ScanResult:
    """Run `scan_test`'s model on any fixed zones, whose kind the name of the `method` gives."""
    model = kulldorff_model(data, options.type, options.min_cases, options.simdist, options.rates)
    settings: Settings = {"type": options.type, "simdist": options.simdist, "nsim": options.nsim}
    settings |= {**built.settings, "min_cases": options.min_cases}
    if options.rates != "high":
        settings["rates"] = options.rates
    scan = Scan(
        method=method,
        data=data,
        search=Sweep(built.zones, model),
        selection=BestOfTheRest(built.zones, model, data.cases),
        alpha=options.alpha,
        settings=settings,
        outline=built.outline,
    )
    sampler = null_sampler(data, options.simdist)
    return scan.run(sampler, options.nsim, options.seed, options.cl)


@documented
def scan_test(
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
    min_cases: int = 2,
    simdist: Simdist = "multinomial",
    rates: Rates = "high",
    max_radius: float | None = None,
    seed: Seed = None,
) -> ScanResult:
    """Find circular clusters of cases (R: ``scan.test``; Kulldorff 1997).

    `spatial_scan_test` takes the same data, and has SaTScan's further settings: limits on the
    reported size and on risk, several data sets, Gini clusters and the iterative scan.

    Parameters
    ----------
    max_radius : float, optional
        The largest radius of a zone, in map units or kilometres. smerc has no such limit.

    Examples
    --------
    >>> nc = ar.load_example("sids2")
    >>> scan = ar.scan_test(nc, nc.SID74, nc.BIR74, nsim=999, longlat=True, seed=42)
    >>> [(len(c.ids), round(c.loglikrat, 4), c.pvalue) for c in scan.clusters]
    [(42, 13.869, 0.001), (1, 11.5771, 0.003)]
    """
    data = read_scan(coords, cases, pop, ex, longlat, type)
    built = build_zones(None, data, SizeLimit(data.pop, ubpop), max_radius)
    return scan_fixed_zones("circular scan", data, built, gathered(KulldorffOptions, locals()))


@documented
def zones_test(
    coords: Coordinates,
    cases: Values | str,
    pop: Values | str,
    zones: ZoneList,
    *,
    ex: Values | str | None = None,
    nsim: int = 499,
    alpha: float = 0.1,
    longlat: bool = False,
    cl: Workers | None = None,
    type: ScanType = "poisson",
    min_cases: int = 2,
    simdist: Simdist = "multinomial",
    rates: Rates = "high",
    seed: Seed = None,
) -> ScanResult:
    """Scan your own list of zones.

    The p-values hold only if the zones were chosen without looking at the cases. smerc has no such
    function.

    Parameters
    ----------
    zones : list
        The zones, each a list of positions or of ids as text.

    Examples
    --------
    >>> xy = [[1, 0], [2, 0], [4, 0], [8, 0]]
    >>> ar.zones_test(xy, [9, 1, 8, 2], [10] * 4, [[0, 1], [0, 2]], nsim=99, seed=1).clusters[0].ids
    [0, 2]
    """
    data = read_scan(coords, cases, pop, ex, longlat, type)
    built = build_zones(Listed(zones), data, SizeLimit(data.pop))
    options = gathered(KulldorffOptions, locals())
    return scan_fixed_zones("scan of given zones", data, built, options)


@documented
def elliptic_test(
    coords: Coordinates,
    cases: Values | str,
    pop: Values | str,
    *,
    ex: Values | str | None = None,
    nsim: int = 499,
    alpha: float = 0.1,
    ubpop: float = 0.5,
    shape: Values = SHAPES,
    nangle: Values = ANGLES,
    a: float = 0.5,
    cl: Workers | None = None,
    type: ScanType = "poisson",
    min_cases: int = 2,
    seed: Seed = None,
) -> ScanResult:
    """Find elliptic clusters in the plane (R: ``elliptic.test``; Kulldorff et al. 2006).

    Parameters
    ----------
    a : float
        The strength of the penalty (4s/(s+1)²)^a on a shape s.
    type : {"poisson", "binomial"}
        As in smerc, the statistic is Poisson whatever this says.

    Examples
    --------
    >>> nc = ar.load_example("sids2")
    >>> ar.elliptic_test(nc, nc.SID74, nc.BIR74, nsim=99, ubpop=0.1, seed=1).clusters[0].pvalue
    0.01
    """
    data = read_scan(coords, cases, pop, ex, False, type)
    warn_if_unscaled(data)
    if type == "binomial":
        warn("as in smerc, the elliptic scan uses the Poisson statistic whatever type says")
        data = replace(data, adjustment=data.adjustment if ex is None else "given")
    built = build_zones(Elliptic(shape=shape, nangle=nangle, a=a), data, SizeLimit(data.pop, ubpop))
    model = Likelihood.of(data, "poisson", min_cases=float(checks.integer("min_cases", min_cases)))
    unpenalised = Likelihood.of(data, "poisson")

    def details(cluster: Cluster, _: Found) -> Cluster:
        # smerc gives the ratio even of a zone that has too few cases to score.
        ratios = unpenalised.ratios(np.array([[cluster.cases]]), np.array([cluster.expected]))
        return replace(cluster, loglikrat=float(ratios[0, 0]))

    settings: Settings = {"type": "poisson", "simdist": "multinomial", "nsim": nsim}
    scan = Scan(
        method="elliptic",
        data=data,
        search=Sweep(built.zones, model),
        selection=BestOfTheRest(built.zones, model, data.cases),
        alpha=alpha,
        settings=settings | {"ubpop": ubpop, "min_cases": min_cases} | built.settings,
        details=details,
    )
    return scan.run(null_sampler(data), nsim, seed, cl)
