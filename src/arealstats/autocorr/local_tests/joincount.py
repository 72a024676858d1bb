"""The local join count of a binary variable (Anselin and Li 2019)."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

from arealstats.autocorr.conditional.engine import (
    SHARE_OF_TIES,
    Ties,
    design_for,
    simulate,
    simulate_with_random_ties,
)
from arealstats.autocorr.global_tests.joincount import read_categories
from arealstats.autocorr.parameters import documented
from arealstats.core import checks
from arealstats.core.alignment.ids import warn_if_shifted
from arealstats.core.errors import InputError, listing, warn
from arealstats.core.results import ResultFrame
from arealstats.core.types import Alternative, Labels
from arealstats.random.stream import Seed, resolve, sequential
from arealstats.weights.structure import Weights, WeightsLike


def require_binary(weights: Weights) -> None:
    """Refuse weights of any style but B."""
    if weights.style != "B":
        raise InputError(
            f"the weights must be binary (style='B'); their style is {weights.style!r}"
        )


@documented
def local_joincount_uni(
    fx: Labels,
    chosen: Hashable,
    listw: WeightsLike,
    *,
    alternative: Alternative = "two.sided",
    nsim: int = 199,
    ties_method: Ties = "average",
    no_repeat_in_row: bool = False,
    zero_policy: bool | None = None,
    iseed: int | None = None,
    seed: Seed = None,
) -> ResultFrame:
    """Count each `chosen` area's `chosen` neighbours, and test it (R: ``local_joincount_uni``).

    Only areas with a join are tested.

    Parameters
    ----------
    fx : array or Series
        Each area's category, of two.
    chosen : str, number or bool
        The category to count, which should be the rarer.
    listw : Weights, or a libpysal W or Graph
        The weights, of style "B".
    ties_method : {"average", "first", "last", "random", "max", "min"}
        How the count is ranked among replicates that equal it.

    Returns
    -------
    DataFrame
        By id: ``statistic``, ``expectation``, ``variance``, ``z`` and ``pvalue_folded``; ``pvalue``
        and ``pvalue_sim`` both hold R's p-value by rank. ``extras`` hold R's further columns.

    Examples
    --------
    >>> lw = ar.nb2listw(ar.cell2nb(1, 7), style="B")
    >>> ar.local_joincount_uni(list("aaabbbb"), "a", lw, seed=1).statistic.tolist()
    [1.0, 2.0, 1.0, 0.0, 0.0, 0.0, 0.0]
    """
    alternative = checks.alternative(alternative)
    checks.choice("ties_method", ties_method, Ties)
    weights, codes, levels = read_categories(fx, listw, zero_policy)
    if len(levels) != 2:
        raise InputError(f"fx must have exactly two categories; it has {listing(levels)}")
    matches = [k for k, level in enumerate(levels) if level == chosen or str(level) == str(chosen)]
    if not matches:
        raise InputError(f"chosen must be one of the categories {listing(levels)}; got {chosen!r}")
    require_binary(weights)
    warn_if_shifted(fx, weights.ids)
    x = (codes == matches[0]).astype(float)
    if x.mean() > 0.5:
        warn(
            f"the chosen category should be the rarer one, but it covers {x.mean():.0%} of the "
            "areas"
        )
    observed = x * (weights.sparse @ x)
    areas = np.flatnonzero(x * (weights.neighbours.to_sparse() @ x))
    design = design_for(weights, x, nsim, no_repeat_in_row)
    stream = resolve(seed, iseed)
    if ties_method == "random":
        summary, rank = simulate_with_random_ties(design, observed, sequential(stream), areas)
    else:
        summary = simulate(design, observed, stream, areas)
        rank = np.floor(summary.below + SHARE_OF_TIES[ties_method] * summary.equal + 1)
    pvalue = summary.rank_pvalue(rank, alternative)
    at_least, above = design.nsim - summary.below, design.nsim - summary.below - summary.equal
    columns = {**summary.columns(alternative), "pvalue": pvalue, "pvalue_sim": pvalue}
    extras = {
        "sim_rank": rank,
        "p_sim_pysal_ge": summary.folded(at_least),
        "p_sim_pysal_gt": summary.folded(above),
        "largereq": np.minimum(at_least, design.nsim - at_least),
        "larger": np.minimum(above, design.nsim - above),
        "olargereq": at_least,
        "olarger": above,
    }
    return ResultFrame.build(
        "local_joincount_uni", weights.ids, columns, extras, chosen=chosen, **summary.resolution()
    )
