"""The 80-bit arithmetic of x86-64, in which R adds, done with pairs of float64.

Few platforms have such a type, and answers must not depend on the platform. A number here is
(high, low): `high` is the nearest float64 and `low` the 11 bits that it lacks. Each operation finds
its exact result by error-free steps (Knuth 1969; Dekker 1971) and rounds that to 64 bits.
"""

import math
from typing import TypeAlias

import numpy as np

from arealstats.core.kernels.jit import inline, without_allocation
from arealstats.core.types import Floats

Extended: TypeAlias = tuple[float, float]

_LARGEST = 1e290  # beyond this the steps overflow, so plain float64 is used


@inline
def _two_sum(a: float, b: float) -> Extended:
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


@inline
def _halves(a: float) -> Extended:
    spread = (2.0**27 + 1) * a
    high = spread - (spread - a)
    return high, a - high


@inline
def _rounded(high: float, low: float, rest: float) -> Extended:
    """Round high + low + rest to 64 bits, with ties to even.

    `rest` is so small that it matters only when high + low lies exactly halfway.
    """
    high, low = _two_sum(high, low)
    spread = (2.0**52 + 1) * high
    # The largest power of two that does not exceed |high| (Rump 2009).
    power = abs(spread - (1 - 2.0**-53) * spread)
    if power == abs(high) and low != 0 and (low < 0) != (high < 0):
        power /= 2
    shift = 1.5 * 2.0**-11 * power
    kept = (low + shift) - shift
    half = math.copysign(2.0**-64 * power, low - kept)
    beyond = (low - kept - half) + rest
    if beyond != 0 and (beyond < 0) == (half < 0):
        kept += 2 * half
    return _two_sum(high, kept)


@inline
def add(a: Extended, b: Extended) -> Extended:
    """Return a + b."""
    high, error = _two_sum(a[0], b[0])
    if not abs(high) < _LARGEST:
        return high, 0.0
    lows, lost = _two_sum(a[1], b[1])
    low, rest = _two_sum(error, lows)
    return _rounded(high, low, rest + lost)


@inline
def divide(a: Extended, b: Extended) -> Extended:
    """Return a / b."""
    first = a[0] / b[0]
    if not (abs(first) < _LARGEST and abs(a[0]) < _LARGEST and abs(b[0]) < _LARGEST):
        return first, 0.0
    product, x, y = first * b[0], _halves(first), _halves(b[0])
    error = ((x[0] * y[0] - product) + x[0] * y[1] + x[1] * y[0]) + x[1] * y[1]
    return _rounded(first, ((a[0] - product) - error + a[1] - first * b[1]) / b[0], 0.0)


@without_allocation
def total(values: Floats) -> Extended:
    """Add from left to right."""
    result = 0.0, 0.0
    for value in values:
        result = add(result, (value, 0.0))
    return result


@total.plainly(lambda values: 2e-6 * len(values))
def _total_plainly(values: Floats) -> Extended:
    if (values == np.rint(values)).all() and np.abs(values).sum() < 2**53:  # nothing is rounded
        return float(values.sum()) + 0.0, 0.0
    return total.function(values.tolist())
