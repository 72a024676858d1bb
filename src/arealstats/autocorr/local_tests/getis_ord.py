"""The local G and G* (Getis and Ord 1992; Ord and Getis 1995)."""

from __future__ import annotations

import numpy as np

from arealstats.autocorr.conditional.engine import design_for, simulate
from arealstats.autocorr.conditional.ties import with_ties
from arealstats.autocorr.inputs import Sample, read_sample
from arealstats.autocorr.local_tests.quadrants import difference, standard_columns
from arealstats.autocorr.parameters import documented
from arealstats.core import checks
from arealstats.core.arithmetic import r_mean, r_sum
from arealstats.core.results import ResultFrame
from arealstats.core.types import Alternative, Array, Floats, Values
from arealstats.random.stream import Seed, resolve
from arealstats.weights.structure import WeightsLike


def _analytic(sample: Sample, alternative: str, geoda: bool) -> tuple[dict[str, Array], Floats]:
    """Return the analytic columns, and the total by which each area's lag is divided."""
    weights, x = sample.weights, sample.x
    star, matrix, n = weights.neighbours.self_included, weights.sparse, len(x)
    has_others = weights.neighbours.counts > (1 if star else 0)
    total = r_sum(x[has_others] if geoda else x)
    z, row = x - r_mean(x), weights.row_sums()
    # Under the null an area's neighbours come from a pool: all areas for G*, and the others for G.
    pool, divisor = (n, np.full(n, total)) if star else (n - 1, total - x)
    shift = np.zeros(n) if star else -z / pool  # the pool's mean less the overall mean
    spread = difference((z * z).sum(), 0 if star else z * z * n / pool) / pool
    variance = spread * difference(pool * weights.row_sums(2), row**2) / (pool - 1)
    with np.errstate(all="ignore"):
        deviate = (matrix @ z - row * shift) / np.sqrt(variance)
        moments = matrix @ x / divisor, row * (r_mean(x) + shift) / divisor, variance / divisor**2
    columns = standard_columns(weights, *moments, alternative, deviate)
    return {**columns, "quadrant": np.where(z > 0, "High", "Low").astype(object)}, divisor


def _by_sign(z: Floats) -> dict[str, Array]:
    return {"quadrant_z": np.select([z > 0, z < 0], ["High", "Low"], np.array(None))}


@documented
def local_g(
    x: Values,
    listw: WeightsLike,
    *,
    zero_policy: bool | None = None,
    geoda: bool = False,
    alternative: Alternative = "two.sided",
) -> ResultFrame:
    """Find hot and cold spots by G, or by G* if the weights include self (R: ``localG``).

    Parameters
    ----------
    geoda : bool
        Leave areas without neighbours out of the total of `x`.
    alternative : {"greater", "less", "two.sided"}
        The alternative hypothesis. "greater" is a hot spot, and "less" a cold one.

    Returns
    -------
    DataFrame
        ``statistic`` (G), ``expectation``, ``variance``, ``z`` (the vector that R prints),
        ``pvalue``, and ``quadrant``: as in R, whether the area's own `x` is "High" or "Low", so a
        low value amid high ones is "Low". ``extras["quadrant_z"]`` goes by the sign of z instead.

    Examples
    --------
    >>> star = ar.nb2listw(ar.include_self(ar.cell2nb(1, 4)), style="B")
    >>> ar.local_g([1, 2, 3, 4], star).statistic.tolist()
    [0.3, 0.6, 0.9, 0.7]
    """
    sample = read_sample(listw, zero_policy, x=x)
    columns, _ = _analytic(sample, checks.alternative(alternative), checks.flag("geoda", geoda))
    return sample.frame(
        "local_g", columns, _by_sign(columns["z"]), gstari=sample.weights.neighbours.self_included
    )


@documented
def local_g_perm(
    x: Values,
    listw: WeightsLike,
    *,
    nsim: int = 499,
    zero_policy: bool | None = None,
    alternative: Alternative = "two.sided",
    fix_i_in_gstar_permutations: bool = True,
    no_repeat_in_row: bool = False,
    iseed: int | None = None,
    seed: Seed = None,
    max_nsim: int | None = None,
) -> ResultFrame:
    """Test G or G* by conditional permutation (R: ``localG_perm``).

    The analytic deviate that R prints is ``extras["z_analytic"]``. A positive z means high values
    even where `x` adds up to less than zero; R's is reversed there.

    Parameters
    ----------
    alternative : {"greater", "less", "two.sided"}
        The alternative hypothesis. "greater" is a hot spot, and "less" a cold one.
    fix_i_in_gstar_permutations : bool
        Keep an area's own value in its G*.

    Examples
    --------
    >>> lw = ar.nb2listw(ar.cell2nb(1, 4), style="B")
    >>> ar.local_g_perm([1, 2, 3, 4], lw, nsim=99, seed=1).statistic.round(3).tolist()
    [0.222, 0.5, 0.857, 0.5]
    """
    alternative = checks.alternative(alternative)
    sample = read_sample(listw, zero_policy, x=x)
    analytic, divisor = _analytic(sample, alternative, False)
    star = sample.weights.neighbours.self_included
    fixed = checks.flag("fix_i_in_gstar_permutations", fix_i_in_gstar_permutations) and star
    # A negative total would turn high into low, so the test is of the lag over the total's size.
    size = np.where(divisor == 0, 1, np.abs(divisor))
    sign = np.where(divisor == 0, np.nan, np.sign(divisor))
    design = design_for(
        sample.weights, sample.x, nsim, no_repeat_in_row, over=size, keep_self=fixed
    )
    observed = sample.weights.sparse @ sample.x / size
    summary = simulate(design, observed, resolve(seed, iseed), max_nsim=max_nsim)
    columns = {**summary.columns(alternative), "quadrant": analytic["quadrant"]}
    extras = {**summary.shape(), "z_analytic": analytic["z"], **_by_sign(columns["z"])}
    columns["statistic"] = analytic["statistic"]
    columns["expectation"] = sign * columns["expectation"]
    extras["skewness"] = sign * extras["skewness"]
    columns["variance"] = np.where(divisor == 0, np.nan, columns["variance"])
    result = sample.frame("local_g_perm", columns, extras, gstari=star, **summary.resolution())
    return with_ties(result, sample.weights.ids, summary.ties(alternative))
