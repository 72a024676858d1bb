"""Tests with one window around each area: of fixed population, or of a fixed number of cases."""

from __future__ import annotations

from dataclasses import replace
from typing import Literal

import numpy as np
from scipy import sparse

from arealstats.core import checks
from arealstats.core.arithmetic import member_sums, r_sum
from arealstats.core.memory import require_memory
from arealstats.core.types import Coordinates, Floats, Values, Workers
from arealstats.random.stream import Seed
from arealstats.scan.engine.best_of_the_rest import ALL_ZEROS, BestOfTheRest
from arealstats.scan.engine.description import with_totals
from arealstats.scan.engine.pipeline import Scan
from arealstats.scan.engine.selection import Found
from arealstats.scan.engine.significance import Significance
from arealstats.scan.engine.workers import worker_count
from arealstats.scan.inputs.areas import read_scan
from arealstats.scan.models.scoring import Scorer
from arealstats.scan.nulls.counts import null_sampler
from arealstats.scan.parameters import documented
from arealstats.scan.result import Cluster, ScanResult
from arealstats.scan.searches.strategies import RowStatistic, Search
from arealstats.scan.zones.choices import Outline
from arealstats.scan.zones.families import Block
from arealstats.scan.zones.listed import ListedZones
from arealstats.scan.zones.nearest import circles


def windows_reaching(
    name: str, target: float, xy: Floats, weights: Floats, metric: int
) -> ListedZones:
    """Return the smallest circle around each area whose weights add up to `target`."""
    target = checks.number(name, target, above=0, high=r_sum(weights))
    require_memory(40.0 * len(xy) ** 2 * target / weights.sum(), "the windows", f"lower {name}")
    return ListedZones.of(circles(xy, weights, target, metric, crossing=True).lists())


def _membership(zones: ListedZones) -> sparse.csr_array:
    parts = np.ones(len(zones.members)), zones.members, np.append(zones.starts, zones.stops[-1])
    return sparse.csr_array(parts, shape=(len(zones.starts),) * 2, copy=True)


class _KnownScores(Scorer):
    def __init__(self, values: Floats) -> None:
        self.values = values

    def scores(self, block: Block, cases: Floats) -> Floats:
        return np.repeat(self.values[block.roots], np.diff(block.starts))


class _OwnTails(Significance):
    """Nothing is simulated: a window's score is minus its p-value."""

    def rank_pvalue(self, score: float) -> float:
        return -score


class WindowSearch(RowStatistic, Search):
    """Windows scored by their cases; `last` is the share of each one's last area that counts."""

    def __init__(self, zones: ListedZones, last: Floats, cases: Floats) -> None:
        self.zones, self.last, self.inner = zones, last, _membership(zones)
        self.inner.data[zones.stops - 1] = 0
        self.edge = zones.members[zones.stops - 1]
        self.model = _KnownScores(member_sums(self.inner, cases) + cases[self.edge] * last)

    def zones_for(self, cases: Floats) -> ListedZones:
        return self.zones

    def values(self, counts: Floats) -> Floats:
        return ((self.inner @ counts.T).T + counts[:, self.edge] * self.last).max(axis=1)


@documented
def cepp_test(
    coords: Coordinates,
    cases: Values | str,
    pop: Values | str,
    nstar: float,
    *,
    ex: Values | str | None = None,
    nsim: int = 499,
    alpha: float = 0.1,
    longlat: bool = False,
    simdist: Literal["multinomial", "poisson"] = "multinomial",
    cl: Workers | None = None,
    seed: Seed = None,
) -> ScanResult:
    """Find the windows of exactly `nstar` people with the most cases (R: ``cepp.test``).

    Turnbull et al. (1990).

    Parameters
    ----------
    nstar : float
        The population of a window. Its last area counts in part.
    simdist : {"multinomial", "poisson"}
        The null distribution.

    Examples
    --------
    >>> nc = ar.load_example("sids2")
    >>> round(ar.cepp_test(nc, nc.SID74, nc.BIR74, 5000, nsim=99, seed=1).clusters[0].population)
    5000
    """
    data = read_scan(coords, cases, pop, ex, longlat)
    checks.choice("simdist", simdist, ("multinomial", "poisson"))
    zones = windows_reaching("nstar", nstar, data.xy, data.pop, data.metric)
    inner = np.array([r_sum(data.pop[zones.zone(root)[:-1]]) for root in range(len(data.ids))])
    last = (nstar - inner) / data.pop[zones.members[zones.stops - 1]]

    def details(cluster: Cluster, found: Found) -> Cluster:
        shares = np.append(np.ones(len(found.members) - 1), last[found.root])
        return with_totals(cluster, data, shares)

    search = WindowSearch(zones, last, data.cases)
    scan = Scan(
        method="CEPP",
        data=data,
        search=search,
        selection=BestOfTheRest.of(search, data, ALL_ZEROS),
        alpha=alpha,
        settings={"nstar": nstar, "simdist": simdist, "nsim": nsim},
        outline=Outline(radial=True),
        details=details,
    )
    return scan.run(null_sampler(data, simdist), nsim, seed, cl)


@documented
def bn_test(
    coords: Coordinates,
    cases: Values | str,
    pop: Values | str,
    cstar: float,
    *,
    ex: Values | str | None = None,
    alpha: float = 0.1,
    longlat: bool = False,
    modified: bool = False,
    cl: Workers | None = None,
) -> ScanResult:
    """Find the windows that gather `cstar` cases with fewest expected (R: ``bn.test``).

    Besag and Newell (1991). The statistic is the number of areas. Each p-value is a Poisson tail
    for one window, not adjusted for the many.

    Parameters
    ----------
    cstar : float
        The number of cases that a window must gather.
    modified : bool
        Take the tail at the window's own count, instead of at `cstar`.
    cl : Dask client or executor, optional
        Not used, since nothing is simulated.

    Examples
    --------
    >>> nc = ar.load_example("sids2")
    >>> ar.bn_test(nc, nc.SID74, nc.BIR74, 15).clusters[0].cases
    15.0
    """
    from scipy.special import pdtrc

    data = read_scan(coords, cases, pop, ex, longlat)
    if cl is not None:
        worker_count(cl)
    zones = windows_reaching(
        "cstar", checks.number("cstar", cstar, low=1), data.xy, data.cases, data.metric
    )
    membership = _membership(zones)
    needed = member_sums(membership, data.cases) if checks.flag("modified", modified) else cstar
    search = WindowSearch(zones, np.ones(len(data.ids)), data.cases)
    search.model = _KnownScores(
        -pdtrc(np.floor(needed - 1 + 1e-7), member_sums(membership, data.ex))
    )

    def details(cluster: Cluster, found: Found) -> Cluster:
        return replace(cluster, test_statistic=float(len(found.members)), loglikrat=np.nan)

    scan = Scan(
        method="Besag-Newell",
        data=data,
        search=search,
        selection=BestOfTheRest.of(search, data, ALL_ZEROS),
        alpha=alpha,
        settings={"cstar": cstar, "modified": modified},
        outline=Outline(radial=True),
        details=details,
    )
    return scan.report(_OwnTails(np.zeros(0), alpha))
