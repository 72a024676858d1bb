"""Scoring cylinders: a zone, over a window of time.

A data set is an array of areas by periods by channels. The channels are what a model adds up:

| Model | Channels |
| --- | --- |
| Poisson, permutation, Bernoulli | cases; expected cases, or people |
| exponential (Huang, Kulldorff and Gregorio 2007) | events; time at risk |
| normal (Kulldorff, Huang and Konty 2009) | individuals; their departures from the mean |
| ordinal, multinomial (Jung and others 2007, 2010) | individuals in each category |
"""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from arealstats.core.kernels.jit import inline, kernel, without_allocation
from arealstats.core.types import Array, Floats, Ints
from arealstats.scan.models.likelihood import Rule, improved
from arealstats.scan.models.scoring import Model
from arealstats.scan.zones.families import Block

COUNTS, NORMAL, ORDINAL, MULTINOMIAL = range(4)
TIE = 1e-9  # scores this close count as equal, as in SaTScan


class Form(NamedTuple):
    """What to score, and how."""

    kind: int
    rule: Rule  # for the normal model, `total` is the individuals and `base_total` their squares
    spans: Ints
    totals: Floats  # of each channel over the map, before each period; the last row is of all time
    min_low: float = 0.0  # the fewest cases in a low cluster
    stratified: bool = False  # a window is compared only with the rest of the map at that time


@inline
def rule_for(form: Form, first: int, after: int) -> Rule:
    """Return the likelihood ratio of counts in one window."""
    r, t = form.rule, form.totals
    if not form.stratified:
        return r
    return Rule(
        r.binomial, t[after, 1] - t[first, 1], t[after, 0] - t[first, 0], r.min_cases, r.high, r.low
    )


@inline
def _departure(count: float, expected: float) -> float:
    """Return a cell's share of the deviance, which the rounding of `expected` barely moves."""
    gap = count - expected
    return (count * math.log1p(gap / expected) if count > 0 else 0.0) - gap


@inline
def _bernoulli_ratio(rule: Rule, y: float, people: float) -> float:
    """Return the binomial ratio with all its digits.

    Kulldorff's formula, which smerc's scans follow, takes a difference of terms near N·log N. With
    a million controls it has lost the ninth digit.
    """
    rest, rate = rule.base_total - people, rule.total / rule.base_total
    y = max(min(y, people), rule.total - rest)
    outside = rule.total - y
    cases = _departure(y, people * rate) + _departure(outside, rest * rate)
    controls = _departure(people - y, people * (1 - rate))
    return cases + controls + _departure(rest - outside, rest * (1 - rate))


@inline
def count_score(rule: Rule, min_low: float, y: float, base: float, best: float) -> float:
    """Return the greater of `best` and a cylinder's score."""
    if base <= 0 or rule.total <= 0 or (y < min_low and y * rule.base_total < base * rule.total):
        return best
    score = improved(rule, y, base, rule.total, best)
    if rule.binomial and score > best:
        return max(best, _bernoulli_ratio(rule, y, base))
    return score


@inline
def _normal_score(form: Form, count: float, departure: float, best: float) -> float:
    rule, everyone = form.rule, form.rule.total
    least = rule.min_cases if departure > 0 else form.min_low
    if not ((rule.high if departure > 0 else rule.low) and max(least, 1) <= count < everyone):
        return best
    explained = departure * departure * everyone / (count * (everyone - count) * rule.base_total)
    if everyone * explained < 2 * best * (1 - explained):  # since -log(1 - x) < x / (1 - x)
        return best
    return max(best, -everyone / 2 * math.log1p(-min(explained, 1 - 1e-15)))


@inline
def _deviance(inside: float, total: float, share: float) -> float:
    outside = total - inside
    return (inside * math.log(inside / (total * share)) if inside > 0 else 0.0) + (
        outside * math.log(outside / (total * (1 - share))) if outside > 0 else 0.0
    )


@without_allocation
def _pooled(counts: Floats, totals: Floats, share: float, sign: int, pools: Floats) -> float:
    """Score categories, pooled until their shares inside rise or fall, as `sign` says."""
    size = 0
    for k in range(len(counts)):
        inside, total = counts[k], totals[k]
        while size and sign * (pools[0, size - 1] * total - inside * pools[1, size - 1]) > 0:
            size -= 1
            inside, total = inside + pools[0, size], total + pools[1, size]
        pools[0, size], pools[1, size] = inside, total
        size += 1
    score = 0.0
    for k in range(size if size > 1 else 0):
        score += _deviance(pools[0, k], pools[1, k], share)
    return score


@inline
def _category_score(form: Form, counts: Floats, pools: Floats, best: float) -> float:
    totals, share, chi_square = form.totals[-1], 0.0, 0.0
    for k in range(len(counts)):
        share += counts[k]
    share /= form.rule.total
    if not 0 < share < 1:
        return best
    for k in range(len(counts)):
        chi_square += (counts[k] - share * totals[k]) ** 2 / totals[k]
    if chi_square <= best * share * (1 - share):  # which no likelihood ratio exceeds
        return best
    for sign in range(-1, 2):
        wanted = (
            sign == 0
            if form.kind == MULTINOMIAL
            else form.rule.high
            if sign > 0
            else sign < 0 and form.rule.low
        )
        if wanted:
            best = max(best, _pooled(counts, totals, share, sign, pools))
    return best


@kernel
def walk(form: Form, chain: Ints, data: Floats, tops: Floats, sizes: Ints) -> None:
    """Raise each window's best score along a chain of areas, and note the zone's size.

    With one item in `tops`, that is the best over all windows.
    """
    periods, channels = data.shape[1:]
    sums, own, pools = (
        np.zeros((periods + 1, channels)),
        np.empty(channels),
        np.empty((2, channels)),
    )
    for size in range(len(chain)):
        for k in range(channels):
            running = 0.0
            for t in range(periods):
                running += data[chain[size], t, k]
                sums[t + 1, k] += running
        for w in range(len(form.spans)):
            first, after, at = form.spans[w, 0], form.spans[w, 1], min(w, len(tops) - 1)
            a, b = sums[after, 0] - sums[first, 0], sums[after, 1] - sums[first, 1]
            if form.kind == COUNTS:
                score = count_score(rule_for(form, first, after), form.min_low, a, b, tops[at])
            elif form.kind == NORMAL:
                score = _normal_score(form, a, b, tops[at])
            else:
                for k in range(channels):
                    own[k] = sums[after, k] - sums[first, k]
                score = _category_score(form, own, pools, tops[at])
            if score > tops[at] + TIE:
                tops[at], sizes[at] = score, size + 1


def chains_of(block: Block) -> list[Ints]:
    """Return the areas of each chain."""
    return [block.areas[first:last] for first, last in pairwise(block.starts.tolist())]


class CylinderModel(Model):
    """Scores each replicate by itself. A replicate is its whole array, flattened."""

    tie = TIE
    replicates_per_task = 16
    seconds_per_cylinder = 8e-9  # for one replicate on one core, to within a factor of three

    def __init__(self, form: Form, data: Floats) -> None:
        self.form, self.data = form, np.ascontiguousarray(data)

    def batch(self) -> int:
        """Return how many replicates may be held at once."""
        return 32 * int(np.clip(2**27 // (32 * self.data.nbytes), 1, 32))

    def scores(self, block: Block, cases: Floats) -> Floats:
        raise TypeError("a zone has a score for each window; see engine/cylinders.py")

    def pack(self, groups: Iterable[Array], count: int) -> Any:
        return [row.reshape(self.data.shape) for group in groups for row in group]

    def improve(self, block: Block, packed: Any, best: Floats, first: int, last: int) -> None:
        chains, size = chains_of(block), np.zeros(1, np.int64)
        for r in range(first, last):
            for chain in chains:
                walk(self.form, chain, packed[r], best[r : r + 1], size)
