"""The scan for counts with more zeros than chance allows."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_mask
from arealstats.core.arithmetic import r_sum
from arealstats.core.errors import InputError, name_areas
from arealstats.core.types import Coordinates, Floats, Mask, Values, Workers
from arealstats.random.stream import Seed
from arealstats.scan.engine.description import totals
from arealstats.scan.engine.pipeline import Scan
from arealstats.scan.engine.selection import Found
from arealstats.scan.inputs.areas import ScanData, population_limit, read_scan
from arealstats.scan.methods.circular import kulldorff_model
from arealstats.scan.models.excess_zeros import ZeroInflated
from arealstats.scan.models.scoring import Model
from arealstats.scan.nulls.counts import null_sampler, require_whole
from arealstats.scan.nulls.incomplete import ZeroInflatedSampler
from arealstats.scan.parameters import documented
from arealstats.scan.result import ScanResult
from arealstats.scan.searches.strategies import Sweep
from arealstats.scan.zones.nearest import circles


def _at_risk(data: ScanData, delta: Floats) -> ScanData:
    people = data.pop * (1 - delta)
    return replace(data, pop=people, ex=data.total / r_sum(people) * people)


@documented
def zip_scan_test(
    coords: Coordinates,
    cases: Values,
    pop: Values,
    *,
    structural: Mask | None = None,
    tol: float = 0.01,
    nsim: int = 499,
    alpha: float = 0.1,
    ubpop: float = 0.5,
    longlat: bool = False,
    cl: Workers | None = None,
    min_cases: int = 2,
    seed: Seed = None,
) -> ScanResult:
    """Find circular clusters when some areas cannot have cases: the zero-inflated Poisson scan.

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
    zones = circles(data.xy, data.pop, population_limit(data.pop, ubpop), data.metric)
    known: Floats = (
        np.zeros(len(data.ids))
        if structural is None
        else as_mask("structural", structural, data.ids).astype(float)
    )
    if (known * data.cases).any():
        raise InputError(
            f"a structural zero has cases: {name_areas(data.ids, known * data.cases > 0)}"
        )
    model: Model = kulldorff_model(_at_risk(data, known), "poisson", min_cases, "multinomial")
    if known.any():
        model.tie, model.prefer_smaller = ZeroInflated.tie, True
    elif structural is None and not data.cases.all():
        require_whole("cases", data.cases, data, "the zero-inflated model")
        model = ZeroInflated(data.pop, tol, min_cases)

    def delta(found: Found | None) -> Floats:
        return (
            model.delta(data.cases, found.members)
            if found and isinstance(model, ZeroInflated)
            else known
        )

    def details(found: Found) -> dict[str, float]:
        fields = totals(_at_risk(data, delta(found)), found.members)
        return {name: fields[name] for name in ("expected", "smr", "rr")}

    settings = {
        "type": "zero-inflated poisson",
        "nsim": nsim,
        "ubpop": ubpop,
        "min_cases": min_cases,
    }
    settings["structural zeros"] = "estimated" if structural is None else "known"
    scan = Scan(
        "zero-inflated scan",
        data,
        Sweep(zones, model),
        alpha,
        settings,
        radial=True,
        details=details,
    )
    candidates = scan.candidates()
    fitted = delta(candidates.peek())
    sampler = null_sampler(_at_risk(data, known))
    if isinstance(model, ZeroInflated):
        sampler = ZeroInflatedSampler(data.total, data.pop, float(fitted.mean()))
    result = scan.run(sampler, nsim, seed, cl, candidates)
    return replace(result, p=float(fitted.mean()), delta=pd.Series(fitted, data.ids, name="delta"))
