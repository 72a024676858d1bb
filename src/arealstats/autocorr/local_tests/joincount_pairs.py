"""The local join count of two binary variables (Anselin and Li 2019)."""

from __future__ import annotations

import numpy as np

from arealstats.autocorr.conditional.engine import summarised
from arealstats.autocorr.inputs import refuse_self, require_size
from arealstats.autocorr.local_tests.joincount import require_binary
from arealstats.autocorr.parameters import documented
from arealstats.core import checks
from arealstats.core.alignment.arrays import as_mask
from arealstats.core.alignment.ids import warn_if_shifted
from arealstats.core.errors import InputError
from arealstats.core.kernels.jit import kernel
from arealstats.core.memory import require_memory
from arealstats.core.progress import progress
from arealstats.core.results import ResultFrame
from arealstats.core.types import Alternative, Floats, Ints, Mask
from arealstats.random.shuffle import to_distinct
from arealstats.random.stream import Seed, sequential
from arealstats.random.twister import index_below
from arealstats.weights.operations import usable_weights
from arealstats.weights.structure import WeightsLike


@kernel
def _redrawn_lags(state: Ints, indptr: Ints, w: Floats, values: Floats) -> Floats:
    """Give each area in turn new neighbours, drawn from the others, and return its lag."""
    n = len(values)
    lags, picks = np.zeros(n), np.empty(n, np.int32)
    for area in range(n):
        links = indptr[area + 1] - indptr[area]
        for k in range(links):
            picks[k] = index_below(state, n - 1 - k)
        to_distinct(picks[:links], n - 1)
        for k in range(links):
            lags[area] += w[indptr[area] + k] * values[picks[k] + (picks[k] >= area)]
    return lags


@documented
def local_joincount_bv(
    x: Mask,
    z: Mask,
    listw: WeightsLike,
    *,
    nsim: int = 199,
    alternative: Alternative = "two.sided",
    zero_policy: bool | None = None,
    seed: Seed = None,
) -> ResultFrame:
    """Count the joins between two kinds of event, and test them (R: ``local_joincount_bv``).

    If some area has both events, each such area's neighbours with both are counted (a co-location
    cluster). Otherwise the neighbours with `z` of each area with `x` are. Only areas with a join
    are tested.

    Parameters
    ----------
    x, z : array or Series of bool
        Whether each area has the first event, and the second.
    listw : Weights, or a libpysal W or Graph
        The weights, of style "B".
    alternative : {"greater", "less", "two.sided"}
        As in R, "less" gives the share of replicates with as many joins or more, and so is the test
        for a cluster; "greater" gives the other tail. "two.sided" is the lesser of that first share
        and 1 minus it, so it is small for few joins too.

    Returns
    -------
    DataFrame
        By id: ``statistic`` (R's ``join_count``), ``expectation``, ``variance``, ``z`` and
        ``pvalue_folded``; ``pvalue`` and ``pvalue_sim`` both hold R's ``p_sim``.
        ``parameters["case"]`` is "CLC" for co-location, and otherwise "BJC".

    Examples
    --------
    >>> lw = ar.nb2listw(ar.cell2nb(1, 5), style="B")
    >>> ar.local_joincount_bv([0, 1, 0, 1, 1], [1, 0, 1, 0, 0], lw, seed=1).statistic.tolist()
    [0.0, 2.0, 0.0, 1.0, 0.0]
    """
    alternative, nsim = checks.alternative(alternative), checks.integer("nsim", nsim, low=1)
    weights = usable_weights(listw, zero_policy)
    require_size(weights)
    require_binary(weights)
    refuse_self(weights)
    first, second = as_mask("x", x, weights.ids), as_mask("z", z, weights.ids)
    if not first.any() or not second.any():
        raise InputError(f"{'z' if first.any() else 'x'} marks no area, so there are no joins")
    warn_if_shifted(x, weights.ids)
    together = (first & second).any()
    own, sought = (first & second, first & second) if together else (first, second)
    values, stream, indptr = sought.astype(float), sequential(seed), weights.neighbours.indptr
    observed = own * (weights.sparse @ values)
    areas = np.flatnonzero(observed)
    require_memory(8.0 * nsim * len(areas), f"{nsim:,} simulations", "lower nsim")
    simulated = np.empty((len(areas), nsim))
    with progress("permutations", nsim) as advance:
        for replicate in range(nsim):
            lags = _redrawn_lags(stream.state, indptr, weights.values, values)
            simulated[:, replicate] = lags[areas]
            advance(1)
    summary = summarised(observed, areas, simulated)
    upper = (nsim - summary.below + 1) / (nsim + 1)
    lower = (summary.below + summary.equal + 1) / (nsim + 1)
    tails = {"less": upper, "greater": lower, "two.sided": np.minimum(upper, 1 - upper)}
    pvalue = tails[alternative]
    columns = {**summary.columns(alternative), "pvalue": pvalue, "pvalue_sim": pvalue}
    return ResultFrame.build(
        "local_joincount_bv", weights.ids, columns, case="CLC" if together else "BJC"
    )
