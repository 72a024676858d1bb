"""The Getis-Ord G for a whole map."""

from __future__ import annotations

import numpy as np

from arealstats.autocorr.analytic import analytic_test, weight_sums
from arealstats.autocorr.inputs import read_sample
from arealstats.autocorr.parameters import documented
from arealstats.autocorr.results import AnalyticTest
from arealstats.core import checks
from arealstats.core.errors import InputError, name_areas, spelt, warn
from arealstats.core.types import Alternative, NaAction, Values
from arealstats.weights.structure import WeightsLike


@documented
def global_g_test(
    x: Values,
    listw: WeightsLike,
    *,
    zero_policy: bool | None = None,
    alternative: Alternative = "greater",
    adjust_n: bool = True,
    b1correct: bool = True,
    adjust_x: bool = True,
    arc_all_x: bool = False,
    na_action: NaAction = "fail",
) -> AnalyticTest:
    """Test whether high values lie together (R: ``globalG.test``; Getis and Ord 1992).

    Parameters
    ----------
    x : array or Series
        The value in each area, which must not be negative.
    listw : Weights, or a libpysal W or Graph
        The weights. Binary ones are recommended.
    alternative : {"greater", "less", "two.sided"}
        The alternative hypothesis. "greater" is that high values lie together.
    b1correct : bool
        Use the authors' 1993 correction of the variance.
    adjust_x : bool
        Leave the values of areas without neighbours out of the sums.
    arc_all_x : bool
        Keep them in one factor of the denominator, as ArcGIS does.

    Examples
    --------
    >>> ar.global_g_test(range(1, 7), ar.nb2listw(ar.cell2nb(1, 6), style="B")).estimate
    0.4
    """
    alternative = checks.alternative(alternative)
    sample = read_sample(listw, zero_policy, na_action, x=x)
    weights, values = sample.weights, sample.x
    if (values < 0).any():
        raise InputError(f"x is negative in {name_areas(weights.ids, values < 0)}")
    if weights.style not in ("B", "C", "U"):
        warn(f"binary weights ({spelt('style', 'B')}) are recommended for the global G")
    used = values[~weights.neighbours.islands] if checks.flag("adjust_x", adjust_x) else values
    if np.count_nonzero(used) < 2:
        raise InputError("x must be positive in at least two areas")
    m1, m2, m3, m4 = ((used**power).sum() for power in (1, 2, 3, 4))
    pairs = m1 * (values.sum() if checks.flag("arc_all_x", arc_all_x) else m1) - m2
    index = values @ (weights.sparse @ values) / pairs
    n, s0, s1, s2 = weight_sums(weights, checks.flag("adjust_n", adjust_n))
    last = 6 if checks.flag("b1correct", b1correct) else 3
    second_moment = ((n**2 - 3 * n + 3) * s1 - n * s2 + 3 * s0**2) * m2**2
    second_moment -= ((n**2 - n) * s1 - 2 * n * s2 + last * s0**2) * m4
    second_moment -= (2 * n * s1 - (n + 3) * s2 + 6 * s0**2) * m1**2 * m2
    second_moment += (4 * (n - 1) * s1 - 2 * (n + 1) * s2 + 8 * s0**2) * m1 * m3
    second_moment += (s1 - s2 + s0**2) * m1**4
    with np.errstate(all="ignore"):
        mean = s0 / (n * (n - 1))
        variance = second_moment / ((m1**2 - m2) ** 2 * n * (n - 1) * (n - 2) * (n - 3)) - mean**2
    return analytic_test(
        index,
        mean,
        variance,
        alternative=alternative,
        method="Getis-Ord global G statistic",
        label="Global G statistic",
        omitted=sample.omitted,
    )
