"""The standard workflow on a user's own map, as cases to check."""

from typing import Any

import arealstats as ar
from arealstats.crosscheck.catalogue import Case, cases


def workflow_cases(
    areas: Any,
    counts: Any,
    pop: Any,
    listw: ar.Weights,
    *,
    nsim: int,
    seed: int,
    longlat: bool,
    neighbours: list[Case],
) -> list[Case]:
    """List the calls of the standard analysis; `neighbours` are those that made the list."""
    rate, nb, draws = counts / pop, listw.neighbours, {"nsim": nsim, "seed": seed}
    binary = ar.nb2listw(nb, style="B", zero_policy=listw.zero_policy)
    calls: list[tuple[Any, tuple[Any, ...], dict[str, Any]]] = [
        (ar.nb2listw, (nb,), {"style": listw.style, "zero_policy": listw.zero_policy}),
        (ar.eb_est, (counts, pop), {}),
        (ar.eb_local, (counts, pop, nb), {}),
        (ar.moran_test, (rate, listw), {}),
        (ar.moran_mc, (rate, listw), draws),
        (ar.geary_test, (rate, listw), {}),
        (ar.global_g_test, (rate, binary), {}),
        (ar.ebi_moran_mc, (counts, pop, listw), draws),
        (ar.localmoran, (rate, listw), {}),
        (ar.localmoran_perm, (rate, listw), draws),
        (ar.local_g, (rate, binary), {}),
        (ar.scan_test, (areas, counts, pop), {"longlat": longlat, **draws}),
    ]
    return neighbours + [
        case
        for function, args, options in calls
        for case in cases(function, "your data", args, **options)
    ]
