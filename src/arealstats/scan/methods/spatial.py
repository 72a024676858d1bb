"""The purely spatial scan of counts, by SaTScan's rules and with its further settings."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

import pandas as pd

from arealstats.core.account import taking_notes
from arealstats.core.types import Coordinates, Rates, Values, Workers
from arealstats.random.stream import Seed
from arealstats.scan.inputs.area_counts import AreaCounts
from arealstats.scan.methods.observed import scan_observations
from arealstats.scan.options import GINI_SIZES, gathered, options_of_call
from arealstats.scan.result import ScanResult
from arealstats.scan.time_parameters import documented
from arealstats.scan.zones.choices import ZonesLike


@documented
def spatial_scan_test(
    coords: Coordinates,
    cases: Values | str | pd.DataFrame | Sequence[str],
    pop: Values | str | pd.DataFrame | Sequence[str] | None = None,
    *,
    controls: Values | str | pd.DataFrame | Sequence[str] | None = None,
    ex: Values | str | pd.DataFrame | Sequence[str] | None = None,
    combine: Literal["multivariate", "adjustment"] = "multivariate",
    zones: ZonesLike | None = None,
    ubpop: float = 0.5,
    max_radius: float | None = None,
    reported_ubpop: float | None = None,
    reported_radius: float | None = None,
    rates: Rates = "high",
    min_cases: int = 2,
    min_rr: float | None = None,
    max_rr: float | None = None,
    gini: bool = False,
    gini_sizes: Sequence[float] = GINI_SIZES,
    iterations: int | None = None,
    nsim: int = 999,
    alpha: float = 0.1,
    longlat: bool = False,
    cl: Workers | None = None,
    seed: Seed = None,
) -> ScanResult:
    """Find clusters of cases in space, with SaTScan's settings (Kulldorff 1997).

    It takes the data of `scan_test`, and has the options that smerc lacks. The secondary clusters
    follow SaTScan's rule, in which each centre offers only its best zone, so they can differ from
    those of `scan_test`.

    Parameters
    ----------
    cases : array, Series, str, DataFrame or list of str
        The cases in each area. Text names a column of `coords`. A frame, or a list of names, has a
        column for each of several data sets.
    pop : array, Series, str, DataFrame or list of str, optional
        The people at risk, for the Poisson model. Several data sets share one column, or each has
        its own: that of the same name or, if no name is the same, that in the same position.
    controls : array, Series, str, DataFrame or list of str, optional
        The people who are not cases, for the Bernoulli model; in any form that `pop` has.
    ex : array, Series, str, DataFrame or list of str, optional
        Expected counts, as from `expected_counts`; they are scaled to add up to the cases.
    ubpop : float
        The largest share of the expected cases in a zone; in the Bernoulli model, of the people.
    gini : bool
        Also report the Gini clusters (Han and others 2016): the significant clusters under that
        limit on their size which best separates their rates from the rest. They may overlap the
        others, and have ``gini`` set.
    gini_sizes : sequence of float
        The limits to try, as shares like `ubpop`. Those above it, or above `reported_ubpop`, are
        left out.

    Examples
    --------
    >>> nc = ar.load_example("sids2")
    >>> scan = ar.spatial_scan_test(nc, "SID74", "BIR74", reported_ubpop=0.1, longlat=True, seed=1)
    >>> [(len(c.ids), round(c.loglikrat, 4)) for c in scan.clusters[:2]]
    [(4, 13.4457), (6, 11.9319)]
    """
    arguments = locals()
    options = options_of_call(arguments)
    with taking_notes():
        return scan_observations(gathered(AreaCounts, arguments).observations(), options)
