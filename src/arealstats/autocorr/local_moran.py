"""Local Moran's I (Anselin 1995), for one variable or two."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from arealstats.autocorr.conditional import design_for, simulate
from arealstats.autocorr.inputs import Sample, read_sample, refuse_self
from arealstats.autocorr.local import difference, known_mean, quadrant_columns, standard_columns
from arealstats.core import checks
from arealstats.core.arithmetic import r_mean, r_scale, r_sum
from arealstats.core.results import ResultFrame
from arealstats.core.types import Array, Floats
from arealstats.random.stream import Seed, resolve
from arealstats.weights.structure import Weights

_SEED_ONE = checks.Default(1)


@dataclass(frozen=True)
class _Observed:
    z: Floats
    scaled: Floats  # z over its variance
    statistic: Floats
    kurtosis: float
    conditional_mean: Floats
    quadrant: Array
    extras: dict[str, Any]


def _observe(sample: Sample, mlvar: bool, adjust_x: bool) -> _Observed:
    weights, x = sample.weights, sample.x
    refuse_self(weights)
    used = ~weights.neighbours.islands | (not checks.flag("adjust_x", adjust_x))
    centre = known_mean(x[used])
    z, matrix = x - centre, weights.sparse
    divisor = used.sum() - (not checks.flag("mlvar", mlvar))
    known = z[used & ~np.isnan(z)]
    variance = r_sum(known * known) / divisor
    z_lag, n = matrix @ z, len(x)
    return _Observed(
        z,
        z / variance,
        z / variance * z_lag,
        ((known * known) ** 2).sum() / divisor / variance**2,
        -(z**2) * weights.row_sums() / ((n - 1) * np.mean(z * z)),
        *quadrant_columns(x, centre, matrix @ x, z, z_lag),
    )


def localmoran(
    x: Any,
    listw: Weights,
    *,
    zero_policy: bool | None = None,
    na_action: str = "fail",
    conditional: bool = True,
    alternative: str = "two.sided",
    mlvar: bool = True,
    adjust_x: bool = False,
) -> ResultFrame:
    """Test each area's Moran's I by its moments (R: ``localmoran``; Anselin 1995).

    Parameters
    ----------
    x : array or Series
    listw : Weights, or a libpysal W or Graph
    conditional : bool
        Take the moments with the area's own value fixed (Sokal, Oden and Thomson 1998).
    mlvar : bool
        Divide the variance of `x` by n; False divides by n - 1, as GeoDa and esda do.
    adjust_x : bool
        Leave areas without neighbours out of the mean and variance of `x`.
    zero_policy, na_action, alternative
        As in `moran_test`. "omit" drops the rows of missing areas and "exclude" keeps them as NaN.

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
    seen = _observe(sample, mlvar, adjust_x)
    z, n = seen.z, len(seen.z)
    total, squares = sample.weights.row_sums(), sample.weights.row_sums(2)
    if checks.flag("conditional", conditional):
        m2, mean = np.mean(z * z), seen.conditional_mean
        variance = (z / m2) ** 2 * n / (n - 2) * difference(squares, total**2 / (n - 1))
        variance *= difference(m2, z**2 / (n - 1))
    else:
        mean = -total / (n - 1)
        second = squares * (n - seen.kurtosis) / (n - 1)
        second += (total**2 - squares) * (2 * seen.kurtosis - n) / ((n - 1) * (n - 2))
        variance = difference(second, mean**2)
    columns = standard_columns(sample.weights, seen.statistic, mean, variance, alternative)
    return sample.frame("localmoran", {**columns, "quadrant": seen.quadrant}, seen.extras)


def localmoran_perm(
    x: Any,
    listw: Weights,
    *,
    nsim: int = 499,
    zero_policy: bool | None = None,
    na_action: str = "fail",
    alternative: str = "two.sided",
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
    nsim : int
        Every area has draws of its own.
    sample_ei : bool
        Take the expectation from the simulations; False takes the conditional one.
    no_repeat_in_row : bool
        Draw an area's neighbours without replacement.
    seed, iseed
        `seed` is as in `moran_mc`. As in R, `iseed` reseeds the stream first.
    max_nsim : int, optional
        Draw the areas with the smallest p-values again, with ten times as many each round, up to
        this many. It resolves the small p-values that adjustment on a large map needs. A round
        that would take over 2·10⁹ draws is left out. R has no such option.
    x, listw, zero_policy, na_action, alternative, mlvar, adjust_x
        As in `localmoran`.

    Returns
    -------
    DataFrame
        `localmoran`'s columns with simulated moments, ``pvalue_sim`` (by rank) and
        ``pvalue_folded`` (the smaller tail, as in PySAL). As in spdep, a one-sided ``pvalue_sim``
        measures the opposite tail to ``pvalue``. ``extras`` add skewness and kurtosis.

    Examples
    --------
    >>> lw = ar.nb2listw(ar.cell2nb(1, 8))
    >>> ar.localmoran_perm([3, 1, 4, 1, 5, 9, 2, 6], lw, nsim=99, seed=42).shape
    (8, 8)
    """
    alternative = checks.alternative(alternative)
    sample = read_sample(listw, zero_policy, na_action, x=x)
    seen = _observe(sample, mlvar, adjust_x)
    mean = None if checks.flag("sample_ei", sample_ei) else seen.conditional_mean
    design = design_for(sample.weights, seen.z, nsim, no_repeat_in_row, times=seen.scaled)
    summary = simulate(design, seen.statistic, resolve(seed, iseed), max_nsim=max_nsim)
    columns = {**summary.columns(alternative, mean), "quadrant": seen.quadrant}
    return sample.frame(
        "localmoran_perm", columns, {**summary.shape(), **seen.extras}, **summary.resolution()
    )


def localmoran_bv(
    x: Any,
    y: Any,
    listw: Weights,
    nsim: int = 199,
    *,
    scale: bool = True,
    alternative: str = "two.sided",
    no_repeat_in_row: bool = False,
    zero_policy: bool | None = None,
    iseed: int | None = _SEED_ONE,
    seed: Seed = None,
) -> ResultFrame:
    """Relate each area's `x` to its neighbours' `y` (R: ``localmoran_bv``).

    Anselin, Syabri and Smirnov (2002). `scale` standardises both variables. As in R, the draws are
    those of seed 1, to which an `RStream` is reset too, unless `iseed` or another kind of `seed`
    says otherwise. The other options and the result are as in `localmoran_perm`.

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
    return sample.frame(
        "localmoran_bv",
        {**summary.columns(alternative), "quadrant": quadrant},
        extras,
        **summary.resolution(),
    )
