"""The scan for counts with more zeros than chance allows."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_mask
from arealstats.core.arithmetic import r_sum
from arealstats.core.columns.by_name import column_if_named
from arealstats.core.errors import InputError, name_areas
from arealstats.core.types import Coordinates, Floats, Mask, Values, Workers
from arealstats.random.stream import Seed
from arealstats.scan.engine.best_of_the_rest import BestOfTheRest
from arealstats.scan.engine.description import with_risk, with_totals
from arealstats.scan.engine.pipeline import Scan
from arealstats.scan.engine.selection import Found
from arealstats.scan.inputs.areas import ScanData, read_scan
from arealstats.scan.methods.circular import kulldorff_model
from arealstats.scan.models.excess_zeros import ZeroInflated
from arealstats.scan.models.likelihood import Likelihood
from arealstats.scan.nulls.counts import null_sampler, require_whole
from arealstats.scan.nulls.incomplete import ZeroInflatedSampler
from arealstats.scan.parameters import documented
from arealstats.scan.result import Cluster, ScanResult
from arealstats.scan.searches.strategies import Search, Sweep
from arealstats.scan.zones.choices import SizeLimit, ZonesLike, build_zones


def _at_risk(data: ScanData, delta: Floats) -> ScanData:
    people = data.pop * (1 - delta)
    return replace(data, pop=people, ex=data.total / r_sum(people) * people)


@documented
def zip_scan_test(
    coords: Coordinates,
    cases: Values | str,
    pop: Values | str,
    *,
    structural: Mask | str | None = None,
    tol: float = 0.01,
    nsim: int = 499,
    alpha: float = 0.1,
    zones: ZonesLike | None = None,
    ubpop: float = 0.5,
    longlat: bool = False,
    cl: Workers | None = None,
    min_cases: int = 2,
    seed: Seed = None,
) -> ScanResult:
    """Find clusters when some areas cannot have cases: the zero-inflated Poisson scan.

    Cançado, da Silva and da Silva (2014). Neither spdep nor smerc has it.

    Parameters
    ----------
    structural : array or Series of bool, optional
        The areas known to be structural zeros. Without it, EM estimates them for each zone, and
        the null replicates come from the most likely cluster's fit.
    tol : float
        The EM stops when no area's probability moves by this much.
    ubpop : float
        The largest share of the raw population in a zone.

    Returns
    -------
    ScanResult
        With ``p``, the probability of a structural zero, and each area's ``delta``, both from the
        most likely cluster. A cluster's ``population`` is raw; its ``expected``, ``smr`` and ``rr``
        count only the people at risk.

    Examples
    --------
    >>> xy = [[x, 0] for x in range(6)]
    >>> scan = ar.zip_scan_test(xy, [60, 0, 60, 20, 0, 20], [100] * 6, nsim=99, seed=1)
    >>> scan.clusters[0].ids, scan.delta.round().tolist()
    ([0, 1, 2], [0.0, 1.0, 0.0, 0.0, 1.0, 0.0])
    """
    data = read_scan(coords, cases, pop, None, longlat)
    tol = checks.number("tol", tol, low=1e-12, high=1)
    built = build_zones(zones, data, SizeLimit(data.pop, ubpop))
    structural = column_if_named("structural", structural, coords)
    known: Floats = (
        np.zeros(len(data.ids))
        if structural is None
        else as_mask("structural", structural, data.ids).astype(float)
    )
    if (known * data.cases).any():
        raise InputError(
            f"a structural zero has cases: {name_areas(data.ids, known * data.cases > 0)}"
        )
    model: Likelihood | ZeroInflated
    model = kulldorff_model(_at_risk(data, known), "poisson", min_cases, "multinomial")
    search: Search = Sweep(built.zones, model)
    if known.any():
        model.tie, model.prefer_smaller = ZeroInflated.tie, True
    elif structural is None and not data.cases.all():
        require_whole("cases", data.cases, data, "the zero-inflated model")
        model = ZeroInflated(data.pop, tol, min_cases)
        search = Sweep(built.zones, model)

    def delta(found: Found | None) -> Floats:
        return (
            model.delta(data.cases, found.members)
            if found and isinstance(model, ZeroInflated)
            else known
        )

    def details(cluster: Cluster, found: Found) -> Cluster:
        fitted = with_totals(cluster, _at_risk(data, delta(found)))
        return with_risk(cluster, expected=fitted.expected, smr=fitted.smr, rr=fitted.rr)

    selection = BestOfTheRest(built.zones, model, data.cases)
    scan = Scan(
        method="zero-inflated scan",
        data=data,
        search=search,
        selection=selection,
        alpha=alpha,
        settings={
            "type": "zero-inflated poisson",
            "nsim": nsim,
            **built.named_settings,
            "min_cases": min_cases,
            "structural zeros": "estimated" if structural is None else "known",
        },
        outline=built.outline,
        details=details,
    )
    fitted = delta(selection.peek())
    sampler = null_sampler(_at_risk(data, known))
    if isinstance(model, ZeroInflated):
        sampler = ZeroInflatedSampler(data.total, data.pop, float(fitted.mean()))
    result = scan.run(sampler, nsim, seed, cl)
    return replace(result, p=float(fitted.mean()), delta=pd.Series(fitted, data.ids, name="delta"))
