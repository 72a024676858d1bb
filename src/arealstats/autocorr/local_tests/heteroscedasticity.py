"""Local spatial heteroscedasticity, LOSH (Ord and Getis 2012)."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from arealstats.autocorr.adjust import p_adjust_sp
from arealstats.autocorr.conditional.engine import Summary, summarised
from arealstats.autocorr.global_tests.permutation import permute
from arealstats.autocorr.inputs import Sample, read_sample, refuse_self
from arealstats.autocorr.parameters import documented
from arealstats.core import checks
from arealstats.core.arithmetic import r_mean, r_sums
from arealstats.core.errors import InputError, SizeError, name_areas
from arealstats.core.progress import progress
from arealstats.core.results import ResultFrame
from arealstats.core.types import Adjustment, Floats, Ints, NaAction, Values
from arealstats.random.stream import Seed, sequential
from arealstats.weights.structure import WeightsLike

_MOST_STEPS = 10**13  # about a day's work


class _LocalResiduals(NamedTuple):
    """How far each area's value lies from the weighted mean of its neighbours' values."""

    row_sums: Floats  # of the weights
    local_mean: Floats
    power: float
    residual: Floats  # the absolute difference, raised to `power`

    def columns(self) -> dict[str, Floats]:
        """Return the local mean and the residual under R's names."""
        return {"x_bar_i": self.local_mean, "ei": self.residual}


def _local_residuals(sample: Sample, power: float) -> _LocalResiduals:
    weights = sample.weights
    row = r_sums(weights.values, weights.neighbours.indptr)
    if (row == 0).any():
        raise InputError(
            f"LOSH needs a local mean everywhere, but {name_areas(weights.ids, row == 0)} "
            "has no neighbours with weight; use link_islands or subset_listw"
        )
    local_mean = weights.sparse @ sample.x / row
    return _LocalResiduals(row, local_mean, power, np.abs(sample.x - local_mean) ** power)


def _columns(sample: Sample, a: float) -> dict[str, Floats]:
    """Return H with its analytic moments, and an empty column of p-values."""
    weights, n, local = sample.weights, len(sample.x), _local_residuals(sample, a)
    row, residual = local.row_sums, local.residual
    scale = residual.mean() * row
    with np.errstate(all="ignore"):
        statistic = weights.sparse @ residual / scale
        variance = residual.var() * (n * weights.row_sums(2) - row**2) / ((n - 1) * scale**2)
        z = np.where(variance > 1e-13, 2 * statistic / variance, np.nan)
    moments = {
        "expectation": np.ones(n),
        "variance": variance,
        "z": z,
        "pvalue": np.full(n, np.nan),
    }
    return {"statistic": statistic, **moments, **local.columns()}


@documented
def losh(
    x: Values,
    listw: WeightsLike,
    *,
    a: float = 2,
    var_hi: bool = True,
    zero_policy: bool | None = None,
    na_action: NaAction = "fail",
) -> ResultFrame:
    """Measure how much `x` varies around each area (R: ``LOSH``).

    Parameters
    ----------
    a : float
        The power of the local residuals.
    var_hi : bool
        False leaves the moments out.

    Returns
    -------
    DataFrame
        ``statistic`` (H), ``expectation``, ``variance``, ``z`` (the chi-square value), an empty
        ``pvalue`` (see `losh_cs`), the local mean ``x_bar_i`` and the residual ``ei``.

    Examples
    --------
    >>> ar.losh([1, 2, 3, 6], ar.nb2listw(ar.cell2nb(1, 4))).ei.tolist()
    [1.0, 0.0, 1.0, 9.0]
    """
    sample = read_sample(listw, zero_policy, na_action, x=x)
    columns = _columns(sample, checks.number("a", a, above=0))
    if not checks.flag("var_hi", var_hi):
        columns |= dict.fromkeys(("expectation", "variance", "z"), np.full(len(sample.x), np.nan))
    return sample.frame("losh", columns, {})


@documented
def losh_cs(
    x: Values,
    listw: WeightsLike,
    *,
    zero_policy: bool | None = None,
    na_action: NaAction = "fail",
    p_adjust_method: Adjustment = "none",
) -> ResultFrame:
    """Test `losh` by its chi-square approximation (R: ``LOSH.cs``).

    Parameters
    ----------
    p_adjust_method : {"none", "fdr", "BH", "BY", "holm", "hochberg", "hommel", "bonferroni"}
        The adjustment that `p_adjust_sp` makes.

    Returns
    -------
    DataFrame
        By id: ``statistic`` (H), ``expectation``, ``variance``, ``z`` (the chi-square value),
        ``pvalue``, the local mean ``x_bar_i`` and the residual ``ei``.

    Examples
    --------
    >>> ar.losh_cs([1, 2, 3, 6], ar.nb2listw(ar.cell2nb(1, 4))).pvalue.round(2).tolist()
    [1.0, 0.81, 0.17, 0.58]
    """
    from scipy.special import chdtrc

    sample = read_sample(listw, zero_policy, na_action, x=x)
    refuse_self(sample.weights)
    columns = _columns(sample, 2)
    with np.errstate(all="ignore"):
        pvalue = chdtrc(2 / columns["variance"], columns["z"])
    adjusted = p_adjust_sp(pvalue, sample.weights.neighbours, method=p_adjust_method)
    return sample.frame("losh_cs", {**columns, "pvalue": adjusted.to_numpy()}, {})


def _replicates(sample: Sample, local: _LocalResiduals, nsim: int, seed: Seed) -> Summary:
    """Shuffle the whole map afresh for each area, and then give that area its own value back."""
    weights, x, n = sample.weights, sample.x, len(sample.x)
    matrix, row, residual = weights.sparse, local.row_sums, local.residual
    if n * nsim * (n + matrix.nnz) > _MOST_STEPS:
        raise SizeError(
            f"losh_mc reworks the whole map {nsim:,} times for each of {n:,} areas, which would "
            "take more than a day; use losh_cs, or lower nsim"
        )
    observed = matrix @ residual / (r_mean(residual) * row)

    def score(area: int, orders: Ints) -> Floats:
        values = x[orders.T]
        values[area] = x[area]
        errors = np.abs(values - matrix @ values / row[:, None]) ** local.power
        lag = (matrix[[area]] @ errors)[0]
        scores = lag / (errors.mean(axis=0) * row[area])
        for k in np.flatnonzero(np.abs(scores - observed[area]) <= 1e-12):  # ties, as R rounds them
            scores[k] = lag[k] / (r_mean(errors[:, k]) * row[area])
        return scores

    stream, parts = sequential(seed), []
    with progress("permutations", n) as advance:
        for area in range(n):
            parts.append(permute(n, nsim, stream, partial(score, area), 0))
            advance(1)
    return summarised(observed, np.arange(n), np.array(parts))


@documented
def losh_mc(
    x: Values,
    listw: WeightsLike,
    *,
    a: float = 2,
    nsim: int = 99,
    zero_policy: bool | None = None,
    na_action: NaAction = "fail",
    p_adjust_method: Adjustment = "none",
    seed: Seed = None,
) -> ResultFrame:
    """Test `losh` by permutation (R: ``LOSH.mc``; Xu, Mei and Yan 2014).

    Each area has its own shuffles of the whole map, so the time grows as the square of its size.

    Parameters
    ----------
    a : float
        The power of the local residuals.
    p_adjust_method : {"none", "fdr", "BH", "BY", "holm", "hochberg", "hommel", "bonferroni"}
        The adjustment that `p_adjust_sp` makes.

    Returns
    -------
    DataFrame
        By id: ``statistic`` (H); ``expectation``, ``variance``, ``z`` and ``pvalue_folded`` from
        the simulations; R's upper tail, in both ``pvalue`` and ``pvalue_sim``; the local mean
        ``x_bar_i`` and the residual ``ei``.

    Examples
    --------
    >>> ar.losh_mc([1, 2, 3, 6, 4], ar.nb2listw(ar.cell2nb(1, 5)), seed=1).pvalue.tolist()
    [0.985, 0.685, 0.065, 0.565, 0.01]
    """
    sample = read_sample(listw, zero_policy, na_action, x=x)
    refuse_self(sample.weights)
    a, nsim = checks.number("a", a, above=0), checks.integer("nsim", nsim, low=1)
    local, nb = _local_residuals(sample, a), sample.weights.neighbours
    checks.choice("method", p_adjust_method, Adjustment)
    summary = _replicates(sample, local, nsim, seed)
    rank = summary.below + summary.equal / 2 + 1
    upper = (np.maximum(nsim - rank, 0) + 1) / (nsim + 1)
    pvalue = p_adjust_sp(upper, nb, method=p_adjust_method).to_numpy()
    columns = summary.columns("greater") | {"pvalue": pvalue, "pvalue_sim": pvalue}
    # A shuffle that leaves every residual 0 has no H, so it is in neither tail.
    columns["pvalue_folded"][np.isnan(columns["expectation"])] = np.nan
    return sample.frame("losh_mc", columns | local.columns(), {})
