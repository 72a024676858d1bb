"""The standard workflow on a user's own map, as cases to check."""

from collections.abc import Callable, Sequence

import arealstats as ar
from arealstats.core.errors import InputError
from arealstats.core.types import Coordinates, Values
from arealstats.crosscheck.catalogue import Case
from arealstats.rates.inputs import read_rates
from arealstats.weights.structure import Weights


def workflow_cases(
    areas: Coordinates,
    counts: Values,
    pop: Values,
    listw: Weights,
    *,
    nsim: int = 99,
    seed: int = 1,
    longlat: bool = False,
    neighbours: Sequence[Case] = (),
) -> list[Case]:
    """List the calls of a standard analysis of your own map, for `validate` to check.

    They smooth the rates, test them for global and local autocorrelation, and scan for clusters.

    Parameters
    ----------
    areas : GeoDataFrame, GeoSeries or array of shape (n, 2)
        The map, or the areas' coordinates.
    counts, pop : array or Series
        The cases and the population of each area.
    listw : Weights
        The weights of the tests.
    nsim : int
        The number of replicates in each Monte Carlo test.
    seed : int
        The seed of each such test.
    longlat : bool
        Whether the scan takes the coordinates as longitude and latitude.
    neighbours : list of Case
        The calls that made the neighbours of `listw`, to be checked first.

    Returns
    -------
    list of Case
        None of them has been run yet.

    Examples
    --------
    >>> sids = ar.load_example("sids2")
    >>> listw = ar.nb2listw(ar.poly2nb(sids))
    >>> cases = ar.crosscheck.workflow_cases(sids, sids.SID74, sids.BIR74, listw, longlat=True)
    >>> cases[4].name
    'moran_mc[your data, nsim=99, seed=1]'
    """

    def case(function: Callable[..., object], *args: object, **options: object) -> Case:
        return Case(function, "your data", args, options)

    if not isinstance(listw, Weights):
        raise InputError(f"listw must be weights, as nb2listw gives; got {type(listw).__name__}")
    # Bad counts are refused here, since each would otherwise be reported as a mismatch.
    cases, people = read_rates(counts, pop, listw.ids)
    rate, nb = cases / people, listw.neighbours
    binary = ar.nb2listw(nb, style="B", zero_policy=listw.zero_policy)
    return [
        *neighbours,
        case(ar.nb2listw, nb, style=listw.style, zero_policy=listw.zero_policy),
        case(ar.eb_est, counts, pop),
        case(ar.eb_local, counts, pop, nb),
        case(ar.moran_test, rate, listw),
        case(ar.moran_mc, rate, listw, nsim=nsim, seed=seed),
        case(ar.geary_test, rate, listw),
        case(ar.global_g_test, rate, binary),
        case(ar.ebi_moran_mc, counts, pop, listw, nsim=nsim, seed=seed),
        case(ar.localmoran, rate, listw),
        case(ar.localmoran_perm, rate, listw, nsim=nsim, seed=seed),
        case(ar.local_g, rate, binary),
        case(ar.scan_test, areas, counts, pop, longlat=longlat, nsim=nsim, seed=seed),
    ]
