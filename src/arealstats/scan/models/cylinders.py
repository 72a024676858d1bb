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
from typing import NamedTuple

import numpy as np

from arealstats.core.kernels.jit import inline, kernel, without_allocation
from arealstats.core.types import Array, Floats, Ints
from arealstats.scan.models.ratios import Rule, improved
from arealstats.scan.models.scoring import Model
from arealstats.scan.zones.chains import chains_in
from arealstats.scan.zones.families import Block

COUNTS, NORMAL, ORDINAL, MULTINOMIAL = range(4)
TIE = 1e-9  # scores this close count as equal, as in SaTScan


class RiskLimits(NamedTuple):
    """How far from 1 the relative risk of a cluster must be (Boscoe and others 2003)."""

    least: float = 1.0  # of a high cluster
    most: float = 1.0  # of a low cluster
    of_smr: bool = False  # limit the cases over the expected cases instead


class Scoring(NamedTuple):
    """What to score, and how."""

    kind: int
    rule: Rule  # for the normal model, `total` is the individuals and `base_total` their squares
    spans: Ints
    totals: Floats  # of each channel over the map, before each period; the last row is of all time
    min_low: float = 0.0  # the fewest cases in a low cluster
    stratified: bool = False  # a window is compared only with the rest of the map at that time
    risk: RiskLimits = RiskLimits()


@inline
def rule_for(scoring: Scoring, first: int, after: int) -> Rule:
    """Return the likelihood ratio of counts in one window."""
    r, t = scoring.rule, scoring.totals
    if not scoring.stratified:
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
def within_limits(risk: RiskLimits, high: bool, y: float, expected: float, total: float) -> bool:
    """Tell whether a high or a low count departs far enough. A risk at the limit does."""
    inside, outside = y, expected
    if not risk.of_smr:
        inside, outside = y * (total - expected), expected * (total - y)
    if high:
        return risk.least <= 1 or inside >= risk.least * outside * (1 - 1e-12)
    return risk.most >= 1 or inside <= risk.most * outside * (1 + 1e-12)


@inline
def count_score(
    rule: Rule, min_low: float, risk: RiskLimits, y: float, base: float, best: float
) -> float:
    """Return the greater of `best` and a cylinder's score."""
    if base <= 0 or rule.total <= 0 or (y < min_low and y * rule.base_total < base * rule.total):
        return best
    score = improved(rule, y, base, rule.total, best)
    if score <= best:
        return best
    expected = base * rule.total / rule.base_total
    if not within_limits(risk, y > expected, y, expected, rule.total):
        return best
    return max(best, _bernoulli_ratio(rule, y, base)) if rule.binomial else score


@inline
def normal_score(rule: Rule, min_low: float, count: float, departure: float, best: float) -> float:
    """Return the greater of `best` and the score of some individuals' departure from the mean."""
    everyone = rule.total
    least = rule.min_cases if departure > 0 else min_low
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
def category_score(
    kind: int, rule: Rule, totals: Floats, counts: Floats, pools: Floats, best: float
) -> float:
    """Return the greater of `best` and the score of some individuals' categories."""
    share, chi_square = 0.0, 0.0
    for k in range(len(counts)):
        share += counts[k]
    share /= rule.total
    if not 0 < share < 1:
        return best
    for k in range(len(counts)):
        chi_square += (counts[k] - share * totals[k]) ** 2 / totals[k]
    if chi_square <= best * share * (1 - share):  # which no likelihood ratio exceeds
        return best
    for sign in range(-1, 2):
        if kind == MULTINOMIAL:
            wanted = sign == 0
        else:
            wanted = (sign > 0 and rule.high) or (sign < 0 and rule.low)
        if wanted:
            best = max(best, _pooled(counts, totals, share, sign, pools))
    return best


@inline
def add_step(chains: Block, step: int, data: Floats, sums: Floats) -> None:
    """Add a step's area to `sums`, which holds each channel of the zone before each period."""
    periods, channels = data.shape[1:]
    begins_a_chain = chains.sizes[step] == 1
    for k in range(channels):
        sums[0, k] = running = 0.0
        for t in range(periods):
            running += data[chains.areas[step], t, k]
            sums[t + 1, k] = running if begins_a_chain else sums[t + 1, k] + running


@inline
def score_to_beat(tops: Floats, zones: Ints, at: int, size: int, factor: float) -> float:
    """Return the score that a zone must pass. A smaller zone than the best need only equal it."""
    needed = tops[at] - TIE if size < zones[0, at] else tops[at]
    return needed if factor == 1 else needed / factor


@inline
def record(tops: Floats, zones: Ints, at: int, score: float, size: int, step: int) -> None:
    """Keep a zone that passed `score_to_beat`, if it is the best or the smallest of equals."""
    if score > tops[at] + TIE:
        tops[at], zones[0, at], zones[1, at] = score, size, step
    elif size < zones[0, at]:
        zones[0, at], zones[1, at] = size, step


@kernel
def _walk(scoring: Scoring, chains: Block, data: Floats, tops: Floats, zones: Ints) -> None:
    periods, channels = data.shape[1:]
    sums, totals = np.empty((periods + 1, channels)), scoring.totals[-1]
    own, pools = np.empty(channels), np.empty((2, channels))
    for step in range(len(chains.areas)):
        size, factor = chains.sizes[step], chains.factors[step]
        add_step(chains, step, data, sums)
        for w in range(len(scoring.spans) if factor > 0 else 0):
            first, after, at = scoring.spans[w, 0], scoring.spans[w, 1], min(w, len(tops) - 1)
            needed = score_to_beat(tops, zones, at, size, factor)
            a, b = sums[after, 0] - sums[first, 0], sums[after, 1] - sums[first, 1]
            if scoring.kind == COUNTS:
                rule = rule_for(scoring, first, after)
                score = count_score(rule, scoring.min_low, scoring.risk, a, b, needed)
            elif scoring.kind == NORMAL:
                score = normal_score(scoring.rule, scoring.min_low, a, b, needed)
            else:
                for k in range(channels):
                    own[k] = sums[after, k] - sums[first, k]
                score = category_score(scoring.kind, scoring.rule, totals, own, pools, needed)
            if score > needed:
                record(tops, zones, at, score * factor, size, step)


class CylinderModel(Model[list[Array]]):
    """Scores each replicate by itself. A replicate is its whole array, flattened."""

    tie = TIE
    replicates_per_task = 16
    seconds_per_cylinder = 8e-9  # for one replicate on one core, to within a factor of three

    def __init__(self, scoring: Scoring, data: Floats) -> None:
        self.scoring, self.data = scoring, np.ascontiguousarray(data)

    def batch(self, n: int) -> int:
        return 32 * int(np.clip(2**27 // (32 * self.data.nbytes), 1, 32))

    def walk(self, chains: Block, data: Floats, tops: Floats, zones: Ints) -> None:
        """Raise each window's best score along some chains. With one item in `tops`, that of all.

        The rows of `zones` get the size and the step of each best zone; of equals, the smallest.
        """
        _walk(self.scoring, chains, data, tops, zones)

    def as_data(self, replicate: Array) -> Floats:
        """Return a replicate in the form of `data`."""
        return replicate.reshape(self.data.shape)

    def best_in_each_window(self, family: Block, floor: float) -> tuple[Floats, Ints, Ints]:
        """Return the score, size and step of a family's best zone in each window of the data.

        The size is 0 where no zone scores more than `floor`.
        """
        count = len(self.scoring.spans)
        tops, zones = np.full(count, floor), np.zeros((2, count), np.int64)
        steps = np.zeros(count, np.int64)
        for chains, origins in chains_in(family):
            zones[1] = -1
            self.walk(chains, self.data, tops, zones)
            changed = zones[1] >= 0
            steps[changed] = origins[zones[1, changed]]
        return tops, zones[0], steps

    def pack(self, groups: Iterable[Array], count: int) -> list[Array]:
        return [self.as_data(row) for group in groups for row in group]

    def improve(
        self, block: Block, packed: list[Array], best: Floats, first: int, last: int
    ) -> None:
        for chains, _ in chains_in(block):
            for r in range(first, last):
                self.walk(chains, packed[r], best[r : r + 1], np.zeros((2, 1), np.int64))
