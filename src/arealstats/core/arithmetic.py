"""Sums and means rounded as R rounds them.

R adds in extended precision. Whether a simulated statistic ties with the observed one can hang on
the last bit, so the few totals that feed such comparisons are formed the same way.
"""

import math

import numpy as np
from scipy import sparse

from arealstats.core import extended
from arealstats.core.kernels.jit import runs_as_python, without_allocation
from arealstats.core.types import Array, Floats, Ints


def _contiguous(values: Array) -> Floats:
    return np.require(values, np.float64, ["C", "W"])  # one layout, so that one kernel is compiled


def r_sum(values: Array) -> float:
    """Add from left to right in extended precision."""
    return float(extended.total(_contiguous(values))[0])


@runs_as_python(lambda values, _: 9e-6 * len(values))
@without_allocation
def _mean(values: Floats, refine: bool) -> float:
    count = float(len(values)), 0.0
    rough, residuals = extended.divide(extended.total(values), count), (0.0, 0.0)
    if not (refine and math.isfinite(rough[0])):
        return rough[0]
    for k in range(len(values)):
        residuals = extended.add(residuals, extended.add((values[k], 0.0), (-rough[0], -rough[1])))
    return extended.add(rough, extended.divide(residuals, count))[0]


def r_mean(values: Array) -> float:
    """Return the mean, refined by a second pass over the residuals."""
    return float(_mean(_contiguous(values), True))


def r_scale(values: Floats, *, scale: bool = True) -> Floats:
    """Centre a vector and, with `scale`, divide it by its sample standard deviation."""
    centred = values - _mean(_contiguous(values), False)
    return centred / np.sqrt(r_sum(centred * centred) / (len(values) - 1)) if scale else centred


@runs_as_python(lambda values, _, out: 2e-6 * len(values) + 1e-5 * len(out))
@without_allocation
def _fill_sums(values: Floats, bounds: Ints, out: Floats) -> None:
    for k in range(len(out)):
        out[k] = extended.total(values[bounds[k] : bounds[k + 1]])[0]


def r_sums(values: Array, bounds: Ints) -> Floats:
    """Return the `r_sum` of each stretch ``values[bounds[k]:bounds[k + 1]]``."""
    out = np.empty(len(bounds) - 1)
    _fill_sums(_contiguous(values), np.array(bounds, np.int64), out)
    return out


def in_order(values: Floats) -> Floats:
    """Add along the last axis from left to right, as a kernel's loop does."""
    return values.cumsum(axis=-1)[..., -1] if values.shape[-1] else np.zeros(values.shape[:-1])


def high_and_low(values: Floats) -> tuple[Floats, Floats]:
    """Split values into parts on a coarse grid, which add up without rounding, and remainders.

    Adding each part separately and then the two totals rounds once, whatever the order.
    """
    grid = 2.0 ** (np.frexp(np.abs(values).sum())[1] - 52)
    high = np.rint(values / grid) * grid
    return high, values - high


def member_sums(membership: Array | sparse.sparray | sparse.spmatrix, values: Floats) -> Floats:
    """Add up the values that each row of a 0/1 matrix marks, by way of `high_and_low`."""
    high, low = high_and_low(values)
    return membership @ high + membership @ low
