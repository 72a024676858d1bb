"""The ratios by which a cluster is compared with the rest of the study."""

import numpy as np


def ratio(numerator: float, denominator: float) -> float:
    """Divide, with infinity or NaN where the denominator is 0."""
    with np.errstate(all="ignore"):
        return float(np.float64(numerator) / denominator)


def risk_ratio(cases: float, base: float, total_cases: float, total_base: float) -> float:
    """Return the rate inside over the rate outside. The base is people, or expected cases.

    >>> risk_ratio(30, 40, 50, 120)
    3.0
    """
    return ratio(ratio(cases, base), ratio(total_cases - cases, total_base - base))


def is_low(relative_risk: float) -> bool:
    """Tell whether a relative risk is below 1 by more than rounding."""
    return relative_risk < 1 - 1e-9
