"""Sums and means rounded as R rounds them.

R adds in extended precision. Whether a simulated statistic ties with the observed one can hang on
the last bit, so the few totals that feed such comparisons are formed the same way.
"""

from typing import Any

import numpy as np

from arealstats.core.types import Array, Floats


def _long_sum(values: Array) -> np.longdouble:
    return np.cumsum(values, dtype=np.longdouble)[-1] if len(values) else np.longdouble(0)


def r_sum(values: Array) -> float:
    """Add from left to right in extended precision."""
    return float(_long_sum(values))


def r_mean(values: Array) -> float:
    """Return the mean, refined by a second pass over the residuals."""
    rough = _long_sum(values) / len(values)
    return float(rough + _long_sum(values - rough) / len(values))


def r_scale(values: Floats, *, scale: bool = True) -> Floats:
    """Centre a vector and, with `scale`, divide it by its sample standard deviation."""
    centred = values - float(_long_sum(values) / len(values))
    return centred / np.sqrt(r_sum(centred * centred) / (len(values) - 1)) if scale else centred


def high_and_low(values: Floats) -> tuple[Floats, Floats]:
    """Split values into parts on a coarse grid, which add up without rounding, and remainders.

    Adding each part separately and then the two totals rounds once, whatever the order.
    """
    grid = 2.0 ** (np.frexp(np.abs(values).sum())[1] - 52)
    high = np.rint(values / grid) * grid
    return high, values - high


def member_sums(membership: Any, values: Floats) -> Floats:
    """Add up the values that each row of a 0/1 matrix marks, by way of `high_and_low`."""
    high, low = high_and_low(values)
    return membership @ high + membership @ low
