"""From an index and its moments to a test."""

import math
from typing import Any

import numpy as np

from arealstats.autocorr.results import AnalyticTest, normal_pvalue
from arealstats.core.errors import warn
from arealstats.weights.structure import Weights


def moments_of(weights: Weights, adjust_n: bool) -> tuple[Any, Any, Any, Any]:
    """Return n, S0, S1 and S2 as numpy numbers, which divide by zero without raising."""
    c = weights.constants(adjust_n)
    return np.float64(c.n), np.float64(c.s0), np.float64(c.s1), np.float64(c.s2)


def analytic_test(
    estimate: float,
    expectation: float,
    variance: float,
    alternative: str,
    method: str,
    label: str,
    omitted: Any = (),
    *,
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
    numbers = map(float, (z, normal_pvalue(z, alternative), estimate, expectation, variance))
    statistic, pvalue, estimate, expectation, variance = numbers
    return AnalyticTest(
        statistic,
        pvalue,
        estimate,
        expectation,
        variance,
        alternative,
        method,
        label,
        tuple(omitted),
    )
