"""From an index and its moments to a test."""

import math
from collections.abc import Hashable, Iterable
from typing import NamedTuple

import numpy as np

from arealstats.autocorr.results import AnalyticTest, normal_pvalue
from arealstats.core.errors import warn
from arealstats.weights.structure import Weights


class WeightSums(NamedTuple):
    """The constants of the weights as numpy's numbers, which divide by zero without raising."""

    n: np.float64
    s0: np.float64
    s1: np.float64
    s2: np.float64


def weight_sums(weights: Weights, adjust_n: bool) -> WeightSums:
    """Return n, S0, S1 and S2; `adjust_n` leaves islands out of n."""
    constants = weights.constants(adjust_n)
    return WeightSums(*map(np.float64, (constants.n, constants.s0, constants.s1, constants.s2)))


def analytic_test(
    estimate: float,
    expectation: float,
    variance: float,
    *,
    alternative: str,
    method: str,
    label: str,
    omitted: Iterable[Hashable] = (),
    sign: int = 1,
) -> AnalyticTest:
    """Standardise an index; a variance that is not clearly positive gives NaN and a warning."""
    z = math.nan
    # Each variance is a second moment less the squared mean, so this much of it is rounding.
    if abs(variance) <= 1e-11 * expectation**2:
        variance = 0.0
        warn(
            f"{label} has zero variance: it is the same however the values are arranged, as when "
            "every pair of areas is linked, so there is no p-value"
        )
    elif not 0 < variance < math.inf:
        warn(
            f"the variance of {label} is {variance:.3g}: too few areas have neighbours, or the "
            "values are too extreme, for this test, so there is no p-value"
        )
    else:
        z = sign * (estimate - expectation) / math.sqrt(variance)
    return AnalyticTest(
        statistic=float(z),
        pvalue=float(normal_pvalue(z, alternative)),
        estimate=float(estimate),
        expectation=float(expectation),
        variance=float(variance),
        alternative=alternative,
        method=method,
        label=label,
        omitted=tuple(omitted),
    )
