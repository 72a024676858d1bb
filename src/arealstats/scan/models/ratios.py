"""The Poisson and binomial log likelihood ratios (Kulldorff 1997)."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from arealstats.core.kernels.jit import inline, kernel, runs_as_python
from arealstats.core.types import Floats, Real
from arealstats.scan.zones.families import Block


class Rule(NamedTuple):
    """A likelihood ratio. A zone's base is its expected count, or its population if binomial."""

    binomial: bool
    base_total: float
    total: float  # of the observed cases
    min_cases: float = 0.0
    high: bool = True
    low: bool = False


@inline
def _times_log(count: float, base: float) -> float:
    return count * (math.log(count) - math.log(base)) if count > 0 else 0.0


@inline
def _self_log(count: float) -> float:
    return count * math.log(count) if count > 0 else 0.0


@inline
def poisson_ratio(inside: float, outside: float, e_in: float, e_out: float) -> float:
    """Return the Poisson log likelihood ratio, in which 0·log 0 is 0."""
    return _times_log(inside, e_in) + _times_log(outside, e_out)


@inline
def binomial_ratio(inside: float, total: float, pop_in: float, pop_out: float, pop: float) -> float:
    """Return the binomial log likelihood ratio, added up in the order of Kulldorff's formula."""
    fit = _times_log(inside, pop_in) + _times_log(pop_in - inside, pop_in)
    fit = (
        fit + _times_log(total - inside, pop_out) + _times_log(pop_out - (total - inside), pop_out)
    )
    return fit - _self_log(total) - _self_log(pop - total) + _self_log(pop)


@kernel
def likelihood_ratio(rule: Rule, y: float, base: float, total: float) -> float:
    """Score a zone with `y` of `total` cases; 0 if its rate is not on a wanted side."""
    rest = rule.base_total - base
    if base <= 0 or rest <= 1e-14 * rule.base_total:
        return 0.0
    if rule.binomial:  # a multinomial replicate can put more cases in a place than it has people
        y = max(min(y, base), total - rest)
    excess = y * rule.base_total - total * base
    if abs(excess) <= 1e-14 * total * base:
        return 0.0
    if not ((rule.high and y >= rule.min_cases) if excess > 0 else rule.low):
        return 0.0
    if rule.binomial:
        return max(binomial_ratio(y, total, base, rest, rule.base_total), 0.0)
    scale = total / rule.base_total
    return max(poisson_ratio(y, total - y, base * scale, rest * scale), 0.0)


@inline
def rounding(rule: Rule, total: Real) -> Real:
    """Return more than the rounding error of a score."""
    return 1e-9 + 1e-13 * (rule.base_total if rule.binomial else total)


@inline
def improved(rule: Rule, y: float, base: float, total: float, best: float) -> float:
    """Return the greater of `best` and a zone's score, skipping the logarithms if a bound allows.

    The ratio is a sum of Kullback-Leibler divergences between two shares, and each is at most their
    squared gap over twice the lesser of their binomial variances.
    """
    share = base / rule.base_total
    gap = y - total * share
    if not (rule.high if gap > 0 else rule.low):
        return best
    spread = min(share * (1 - share) * total * total, y * (total - y))
    if rule.binomial:
        others = rule.base_total - total
        spread = min(spread / total**2, (base - y) * (others - base + y) / others**2)
        spread *= total * total * others / rule.base_total
    if gap * gap * total < 2 * spread * (best - rounding(rule, total)) and spread > 0:
        return best
    return max(best, likelihood_ratio(rule, y, base, total))


@kernel
def block_scores(rule: Rule, block: Block, y: Floats, base: Floats, n: int) -> Floats:
    sizes, factors = block.sizes, block.factors
    scores, record = np.zeros(len(y)), np.zeros(n + 1)
    for k in range(len(y)):
        size = np.uint32(sizes[k])
        record[size] = before = record[np.uint32(size - 1)]
        if factors[k] > 0:
            record[size] = improved(rule, y[k], base[k], rule.total, before)
            scores[k] = record[size] * factors[k] if record[size] > before else 0.0
    return scores


def rough_ratios(rule: Rule, y: Floats, base: Floats, total: Real) -> Floats:
    """Return `likelihood_ratio` for arrays, to within `rounding`; 0 only where that is 0."""
    rest = rule.base_total - base
    if rule.binomial:
        y = np.maximum(np.minimum(y, base), total - rest)
    cells = [(y, base, total), (total - y, rest, total)]
    if rule.binomial:
        others = rule.base_total - total
        cells += [(base - y, base, others), (rest - total + y, rest, others)]
    ratios = sum(
        np.where(count > 0, count * np.log(count / (size * (whole / rule.base_total))), 0)
        for count, size, whole in cells
    )
    excess = y * rule.base_total - total * base
    wanted = np.where(excess > 0, rule.high & (y >= rule.min_cases), rule.low)
    wanted &= (base > 0) & (rest > 1e-14 * rule.base_total)
    return np.where(wanted, np.maximum(ratios, 1e-300), 0)


@block_scores.plainly(lambda _, block, *__: (3e-7 if block.nested else 5e-6) * len(block.areas))
def _scores_plainly(rule: Rule, block: Block, y: Floats, base: Floats, n: int) -> Floats:
    if not block.nested:
        return block_scores.function(rule, block, y, base, n)
    rough, scores = rough_ratios(rule, y, base, rule.total) * (block.factors > 0), np.zeros(len(y))
    for first, last in pairwise(block.starts.tolist()):
        own, record = rough[first:last], 0.0
        near = (own >= np.maximum.accumulate(own) - 2 * rounding(rule, rule.total)) & (own != 0)
        for k in (first + np.flatnonzero(near)).tolist():
            score = likelihood_ratio(rule, float(y[k]), float(base[k]), rule.total)
            if score > record:
                record, scores[k] = score, score * block.factors[k]
    return scores


@runs_as_python(lambda _, y, __: 4e-6 * y.size)
@kernel
def ratios_of_totals(rule: Rule, y: Floats, base: Floats) -> Floats:
    out = np.empty(y.shape)
    for r in range(len(y)):
        for k in range(len(base)):
            out[r, k] = likelihood_ratio(rule, y[r, k], base[k], rule.total)
    return out
