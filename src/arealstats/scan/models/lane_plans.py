"""Cutting a block's steps into runs, and the bound that each run is held to."""

import math

import numpy as np

from arealstats.core.kernels.jit import inline, kernel
from arealstats.core.types import Array, Floats, Ints
from arealstats.scan.models.ratios import Rule, rounding
from arealstats.scan.zones.families import Block

LANES = 64  # few enough that the areas of a large zone stay in the second-level cache
SHORT_RUN, LONG_RUN = 8, 64
CAP = 25.0  # the bound treats a best score above this as this, so that runs can be planned ahead
_SHAVE = 1 - 1e-5  # covers the rounding of the single-precision comparison

# The columns of a plan, which has a row per run.
FIRST, LENGTH, SOURCE, TARGET = range(4)
LOW_SHARE, HIGH_SHARE, UP, UP_SPREAD, DOWN, DOWN_SPREAD = range(6)


@inline
def _spread(low: float, high: float, below: float, above: float) -> float:
    """Return the root of a variance that the bound may use for all shares from `low` to `high`.

    `below` and `above` say how many standard deviations a share may stray. Half the variance at the
    share itself is always safe, since a divergence never exceeds the chi-square distance.
    """
    own = min(low * (1 - low), high * (1 - high))
    widest = 0.5 if low < 0.5 < high else math.sqrt(max(low * (1 - low), high * (1 - high), 0.0))
    low, high = low - below * widest, high + above * widest
    return math.sqrt(max(min(low * (1 - low), high * (1 - high)), own / 2, 0.0)) * _SHAVE


@kernel
def plan(
    rule: Rule,
    block: Block,
    base: Floats,
    centres: Floats,
    strays: tuple[float, float],
    longest: int,
    bounds: Array,
) -> Ints:
    """Cut the steps into runs, and write what each run's bound needs into `bounds`."""
    sizes, factors = block.sizes, block.factors
    runs = np.empty((len(base), 4), np.int32)
    count = first = slot = 0
    rate = rule.total / rule.base_total
    while first < len(base):
        last = first + 1
        while block.nested and last < min(first + longest, len(base)) and sizes[last] > 1:
            growth = 1.25 if last < first + SHORT_RUN else 1.04
            if base[last] > growth * base[first] and factors[last - 1] > 0:
                break  # the variance would change too much within the run
            last += 1
        least, most, factor = math.inf, -math.inf, 0.0
        for k in range(first, last):
            drift = rate * base[k] - centres[k]
            least, most, factor = min(least, drift), max(most, drift), max(factor, factors[k])
        source = 0 if sizes[first] == 1 else slot if block.nested else sizes[first] - 1
        slot = 1 + (source == 1) if block.nested else sizes[first]
        runs[count, FIRST], runs[count, LENGTH] = first, last - first
        runs[count, SOURCE], runs[count, TARGET] = source, slot
        low, high = base[first] / rule.base_total, base[last - 1] / rule.base_total
        boost = 1 / math.sqrt(factor) if factor > 0 else 1.0
        cases, others = strays[0] * boost, strays[1] * boost
        margin = 1e-5 * (1 + max(abs(least), abs(most))) + 1e-14 * rule.total
        bounds[count, LOW_SHARE], bounds[count, HIGH_SHARE] = low, high
        bounds[count, UP] = least - margin if rule.high and factor > 0 else math.inf
        bounds[count, DOWN] = most + margin if rule.low and factor > 0 else -math.inf
        bounds[count, UP_SPREAD] = boost * _spread(low, high, others, cases)
        bounds[count, DOWN_SPREAD] = boost * _spread(low, high, cases, others) if rule.low else 0.0
        count, first = count + 1, last
    return runs[:count]


@inline
def allowed_departure(rule: Rule, total: float, best: float) -> float:
    """Return how far a count may stray, per unit of `_spread`, without beating `best`."""
    others = max(1 - total / rule.base_total, 0.0) if rule.binomial else 1.0
    return math.sqrt(2 * min(max(best - rounding(rule, total), 0.0), CAP) * total * others)
