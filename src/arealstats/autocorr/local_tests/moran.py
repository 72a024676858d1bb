"""Local Moran's I (Anselin 1995), for one variable or two."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from arealstats.autocorr.conditional.engine import design_for, simulate
from arealstats.autocorr.conditional.ties import with_ties
from arealstats.autocorr.inputs import NaActionOrPass, Sample, read_sample, refuse_self
from arealstats.autocorr.local_tests.quadrants import (
    difference,
    known_mean,
    quadrant_columns,
    standard_columns,
)
from arealstats.autocorr.parameters import documented
from arealstats.core import checks
from arealstats.core.arithmetic import r_mean, r_scale, r_sum
from arealstats.core.results import ResultFrame
from arealstats.core.types import Alternative, Array, Floats, NaAction, Values
from arealstats.random.stream import Seed, resolve
from arealstats.weights.structure import WeightsLike

_SEED_ONE = checks.Default(1)


@dataclass(frozen=True)
class _Observed:
    """Local Moran's I of the data, with the parts that both of its tests need."""

    z: Floats  # x less its mean
    scaled: Floats  # z over its variance
    statistic: Floats
    kurtosis: float
    conditional_mean: Floats
    quadrant: Array
    extras: dict[str, Array]


def _observe(sample: Sample, mlvar: bool, adjust_x: bool) -> _Observed:
    weights, x = sample.weights, sample.x
    refuse_self(weights)
    used = (
        ~weights.neighbours.islands if checks.flag("adjust_x", adjust_x) else np.ones(len(x), bool)
    )
    centre = known_mean(x[used])
    z, matrix = x - centre, weights.sparse
    divisor = used.sum() if checks.flag("mlvar", mlvar) else used.sum() - 1
    known = z[used & ~np.isnan(z)]
    variance = r_sum(known * known) / divisor
    z_lag, n = matrix @ z, len(x)
    quadrant, extras = quadrant_columns(x, centre, matrix @ x, z, z_lag)
    return _Observed(
        z=z,
        scaled=z / variance,
        statistic=z / variance * z_lag,
        kurtosis=((known * known) ** 2).sum() / divisor / variance**2,
        conditional_mean=-(z**2) * weights.row_sums() / ((n - 1) * np.mean(z * z)),
        quadrant=quadrant,
        extras=extras,
    )


@documented
def localmoran(
    x: Values,
    listw: WeightsLike,
    *,
    zero_policy: bool | None = None,
    na_action: NaActionOrPass = "fail",
    conditional: bool = True,
    alternative: Alternative = "two.sided",
    mlvar: bool = True,
    adjust_x: bool = False,
) -> ResultFrame:
    """Test each area's Moran's I by its moments (R: ``localmoran``; Anselin 1995).

    Parameters
    ----------
    conditional : bool
        Take the moments with the area's own value fixed (Sokal, Oden and Thomson 1998).

    Returns
    -------
    DataFrame
        ``statistic``, ``expectation``, ``variance``, ``z``, ``pvalue`` and ``quadrant``, by id.
        Its ``extras`` hold the quadrants split at medians and as PySAL splits them.

    Examples
    --------
    >>> lisa = ar.localmoran([1, 2, 3, 6], ar.nb2listw(ar.cell2nb(1, 4)))
    >>> lisa.statistic.round(4).tolist()
    [0.5714, 0.2857, 0.0, 0.0]
    """
    alternative = checks.alternative(alternative)
    sample = read_sample(listw, zero_policy, na_action, may_pass=True, x=x)
    observed = _observe(sample, mlvar, adjust_x)
    z, n = observed.z, len(observed.z)
    total, squares = sample.weights.row_sums(), sample.weights.row_sums(2)
    if checks.flag("conditional", conditional):
        m2, mean = np.float64(np.mean(z * z)), observed.conditional_mean
        variance = (z / m2) ** 2 * n / (n - 2) * difference(squares, total**2 / (n - 1))
        variance *= difference(m2, z**2 / (n - 1))
    else:
        mean = -total / (n - 1)
        second = squares * (n - observed.kurtosis) / (n - 1)
        second += (total**2 - squares) * (2 * observed.kurtosis - n) / ((n - 1) * (n - 2))
        variance = difference(second, mean**2)
    columns = standard_columns(sample.weights, observed.statistic, mean, variance, alternative)
    return sample.frame("localmoran", {**columns, "quadrant": observed.quadrant}, observed.extras)


@documented
def localmoran_perm(
    x: Values,
    listw: WeightsLike,
    *,
    nsim: int = 499,
    zero_policy: bool | None = None,
    na_action: NaAction = "fail",
    alternative: Alternative = "two.sided",
    mlvar: bool = True,
    adjust_x: bool = False,
    sample_ei: bool = True,
    no_repeat_in_row: bool = False,
    iseed: int | None = None,
    seed: Seed = None,
    max_nsim: int | None = None,
) -> ResultFrame:
    """Test each area's Moran's I by conditional permutation (R: ``localmoran_perm``).

    Parameters
    ----------
    sample_ei : bool
        Take the expectation from the simulations; False takes the conditional one.

    Examples
    --------
    >>> lw = ar.nb2listw(ar.cell2nb(1, 8))
    >>> ar.localmoran_perm([3, 1, 4, 1, 5, 9, 2, 6], lw, nsim=99, seed=42).shape
    (8, 8)
    """
    alternative = checks.alternative(alternative)
    sample = read_sample(listw, zero_policy, na_action, x=x)
    observed = _observe(sample, mlvar, adjust_x)
    mean = None if checks.flag("sample_ei", sample_ei) else observed.conditional_mean
    design = design_for(sample.weights, observed.z, nsim, no_repeat_in_row, times=observed.scaled)
    summary = simulate(design, observed.statistic, resolve(seed, iseed), max_nsim=max_nsim)
    columns = {**summary.columns(alternative, mean), "quadrant": observed.quadrant}
    extras = {**summary.shape(), **observed.extras}
    result = sample.frame("localmoran_perm", columns, extras, **summary.resolution())
    return with_ties(result, sample.weights.ids, summary.ties(alternative))


@documented
def localmoran_bv(
    x: Values,
    y: Values,
    listw: WeightsLike,
    nsim: int = 199,
    *,
    scale: bool = True,
    alternative: Alternative = "two.sided",
    no_repeat_in_row: bool = False,
    zero_policy: bool | None = None,
    iseed: int | None = _SEED_ONE,
    seed: Seed = None,
) -> ResultFrame:
    """Relate each area's `x` to its neighbours' `y` (R: ``localmoran_bv``).

    Anselin, Syabri and Smirnov (2002).

    Parameters
    ----------
    scale : bool
        Standardise both variables first.
    iseed : int, optional
        As in R, the draws are by default those of seed 1, to which an `RStream` is reset too.
        Another kind of `seed` takes the default's place, and None carries a stream on.

    Examples
    --------
    >>> lw = ar.nb2listw(ar.cell2nb(1, 4))
    >>> ar.localmoran_bv([1, 2, 3, 4], [2, 4, 6, 8], lw, scale=False).statistic.tolist()
    [4.0, 8.0, 18.0, 24.0]
    """
    alternative = checks.alternative(alternative)
    sample = read_sample(listw, zero_policy, x=x, y=y)
    a, b = map(r_scale, sample.variables) if checks.flag("scale", scale) else sample.variables
    matrix = sample.weights.sparse
    lag = matrix @ b
    design = design_for(sample.weights, b, nsim, no_repeat_in_row, times=a)
    summary = simulate(design, a * lag, resolve(seed, iseed))
    quadrant, extras = quadrant_columns(
        sample.x, r_mean(sample.x), matrix @ sample.variables[1], a, lag
    )
    columns = {**summary.columns(alternative), "quadrant": quadrant}
    result = sample.frame("localmoran_bv", columns, extras, **summary.resolution())
    return with_ties(result, sample.weights.ids, summary.ties(alternative))
