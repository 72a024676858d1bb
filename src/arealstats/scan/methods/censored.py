"""The scan for counts of which some are known only within bounds."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from arealstats.core.alignment.arrays import as_floats, as_mask, as_vector
from arealstats.core.alignment.ids import aligned, warn_if_shifted
from arealstats.core.arithmetic import r_sum
from arealstats.core.columns.by_name import column_if_named
from arealstats.core.errors import InputError, either, name_areas, spelt, warn
from arealstats.core.types import Bools, Coordinates, Floats, Mask, ScanType, Values, Workers
from arealstats.random.stream import Seed
from arealstats.scan.engine.best_of_the_rest import BestOfTheRest
from arealstats.scan.engine.description import with_risk
from arealstats.scan.engine.pipeline import Scan
from arealstats.scan.engine.selection import Found
from arealstats.scan.inputs.areas import read_counts, read_points
from arealstats.scan.methods.circular import kulldorff_model
from arealstats.scan.models.bounded_counts import Censored
from arealstats.scan.models.likelihood import Likelihood
from arealstats.scan.nulls.counts import null_sampler, require_whole
from arealstats.scan.nulls.incomplete import CensoredSampler
from arealstats.scan.parameters import documented
from arealstats.scan.result import Cluster, ScanResult
from arealstats.scan.risk import ratio
from arealstats.scan.searches.strategies import Search, Sweep
from arealstats.scan.zones.choices import SizeLimit, ZonesLike, build_zones


def _bound(name: str, given: float | Values | None, ids: pd.Index) -> Floats:
    """Read one number or one per area; NaN where there is none."""
    values = as_floats(name, np.nan if given is None else aligned(name, given, ids))
    if values.ndim and values.shape != (len(ids),):
        raise InputError(f"{name} must be one number or one per area; its length is {values.size}")
    return np.broadcast_to(values, len(ids))


def read_bounds(
    ids: pd.Index,
    cases: Values,
    censored: Mask,
    lower: float | Values | None,
    upper: float | Values | None,
) -> tuple[Floats, Bools, Floats, Floats]:
    """Return the recorded counts, which areas are censored, and their bounds."""
    counts, hidden = (
        as_vector("cases", cases, ids, allow_nan=True),
        as_mask("censored", censored, ids),
    )
    low, high = _bound("lower", lower, ids), _bound("upper", upper, ids)
    high = np.where(np.isnan(high), np.inf, high)
    low = np.where(np.isnan(low), np.where(np.isinf(high), counts, 0), low)
    whole = (low == np.floor(low)) & (high == np.floor(high)) & np.isfinite(low)
    bad = hidden & ~(whole & (low >= 0) & (low <= high))
    if bad.any():
        raise InputError(
            "the bounds are missing, negative, fractional or in the wrong order in "
            f"{name_areas(ids, bad)}"
        )
    unbounded = hidden & np.isnan(counts) & (low == 0) & np.isinf(high)
    if unbounded.any():
        warn(
            f"the censored counts of {name_areas(ids, unbounded)} have no bounds, so each was "
            "assumed to be anything from 0 up, which tells the scan nothing about its area. Give "
            f"the publisher's limits, such as {spelt('lower', 1)}{either(',', '')} "
            f"{spelt('upper', 9)}"
        )
    return np.where(hidden & np.isnan(counts), low, counts), hidden, low, high


@documented
def censored_scan_test(
    coords: Coordinates,
    cases: Values | str,
    pop: Values | str,
    censored: Mask | str,
    *,
    type: ScanType = "binomial",
    lower: float | Values | str | None = None,
    upper: float | Values | str | None = None,
    nsim: int = 499,
    alpha: float = 0.1,
    zones: ZonesLike | None = None,
    ubpop: float = 0.5,
    longlat: bool = False,
    cl: Workers | None = None,
    min_cases: int = 2,
    seed: Seed = None,
) -> ScanResult:
    """Find clusters when some counts are known only to lie within bounds.

    Kaqui (2016), extended to Poisson counts and to left and interval censoring. Neither spdep nor
    smerc has it. Among equal scores the smaller zone wins.

    Parameters
    ----------
    censored : array or Series of bool
        True where the count is censored. By default such an area has at least its recorded `cases`.
    lower, upper : number, array or Series, optional
        Inclusive bounds for the censored areas, whose `cases` may then be NaN: ``upper=4`` for
        "<5", ``lower=1, upper=4`` for "1-4". NaN means that the bound is not given.
    min_cases : int
        The fewest recorded cases in a cluster.

    Returns
    -------
    ScanResult
        A cluster's ``cases`` are as recorded, ``estimated`` are those at its fitted rate, and
        ``expected`` those at the null rate; ``smr`` and ``rr`` come from the fitted rates.

    Examples
    --------
    >>> xy = [[x, 0] for x in range(6)]
    >>> hidden = [False, True, False, False, False, False]
    >>> scan = ar.censored_scan_test(xy, [30, 3, 30, 9, 11, 10], [100] * 6, hidden, nsim=99, seed=1)
    >>> scan.clusters[0].cases, round(scan.clusters[0].estimated)
    (63.0, 90)
    """
    cases, pop = column_if_named("cases", cases, coords), column_if_named("pop", pop, coords)
    censored = column_if_named("censored", censored, coords)
    lower, upper = column_if_named("lower", lower, coords), column_if_named("upper", upper, coords)
    points = read_points(coords, longlat, cases, pop)
    ids = points.ids
    warn_if_shifted(cases, ids)
    recorded, hidden, low, high = read_bounds(ids, cases, censored, lower, upper)
    data = replace(
        read_counts(ids, recorded, pop, None, type), points=points, longlat=bool(longlat)
    )
    built = build_zones(zones, data, SizeLimit(data.pop, ubpop))
    model: Likelihood | Censored
    model = kulldorff_model(data, type, min_cases, "multinomial")
    search: Search = Sweep(built.zones, model)
    sampler = null_sampler(data)
    if hidden.any():
        impossible = hidden & (
            low > np.where((type == "binomial") | (data.pop == 0), data.pop, np.inf)
        )
        if impossible.any():
            raise InputError(
                f"the lower bound is above the population in {name_areas(ids, impossible)}"
            )
        if not data.cases[~hidden].any():
            raise InputError("no uncensored area has cases, so there is nothing to simulate")
        require_whole("cases", data.cases, data, "the censored model")
        if type == "binomial":
            require_whole("pop", data.pop * hidden, data, "a censored binomial count")
        model = Censored(type == "binomial", data.cases, data.pop, hidden, low, high, min_cases)
        search = Sweep(built.zones, model)
        sampler = CensoredSampler(data.cases, data.pop, hidden)

    def details(cluster: Cluster, found: Found) -> Cluster:
        if not isinstance(model, Censored):
            return replace(cluster, estimated=cluster.cases)
        people, (inside, outside) = r_sum(data.pop[found.members]), model.rates(found.members)
        return with_risk(
            replace(cluster, estimated=inside * people),
            expected=model.null.rate * people,
            smr=inside / model.null.rate,
            rr=ratio(inside, outside),
        )

    scan = Scan(
        method="censored scan",
        data=data,
        search=search,
        selection=BestOfTheRest(built.zones, model, data.cases),
        alpha=alpha,
        settings={
            "type": type,
            "nsim": nsim,
            **built.named_settings,
            "min_cases": min_cases,
            "censored areas": int(hidden.sum()),
        },
        outline=built.outline,
        details=details,
    )
    return scan.run(sampler, nsim, seed, cl)
