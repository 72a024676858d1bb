"""Scoring cylinders in several data sets at once (Kulldorff and others 2007).

Each data set has its own likelihood ratio. A multivariate scan adds up those of the data sets that
depart in the direction that is sought. A scan that adjusts also subtracts those of the others.
A cylinder is taken as high or low, whichever scores more, and must then keep the limits on cases
and risk. Those apply to the sums over the data sets that count.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from arealstats.core.kernels.jit import inline, kernel, plain_forms
from arealstats.core.types import Array, Bools, Floats, Ints
from arealstats.scan.models.cylinders import (
    COUNTS,
    NORMAL,
    CylinderModel,
    RiskLimits,
    Scoring,
    add_step,
    category_score,
    count_score,
    normal_score,
    record,
    score_to_beat,
    within_limits,
)
from arealstats.scan.models.ratios import Rule
from arealstats.scan.zones.families import Block


class Sets(NamedTuple):
    """How the data sets lie side by side in one array."""

    starts: Ints  # the channels of set k are ``starts[k]:starts[k + 1]``
    totals: Floats  # a row for each set: the `base_total` and the `total` of its own rule
    adjusts: bool


class Cylinder(NamedTuple):
    """One cylinder's window, and its sum of every channel."""

    first: int
    after: int
    sums: Floats


class Parts(NamedTuple):
    """What each data set adds to a cylinder's score, in the direction that scores more."""

    high: bool
    ratios: Floats
    counted: Bools


@inline
def _rule(scoring: Scoring, sets: Sets, k: int, at: Cylinder, high: bool, low: bool) -> Rule:
    """Return the likelihood ratio of one data set, with no least number of cases."""
    base_total, total = sets.totals[k, 0], sets.totals[k, 1]
    if scoring.stratified:
        totals, channel = scoring.totals, sets.starts[k]
        total = totals[at.after, channel] - totals[at.first, channel]
        base_total = totals[at.after, channel + 1] - totals[at.first, channel + 1]
    return Rule(scoring.rule.binomial, base_total, total, 0.0, high, low)


@inline
def _own_score(
    scoring: Scoring, sets: Sets, k: int, at: Cylinder, rule: Rule, pools: Floats, best: float
) -> float:
    """Return the greater of `best` and the score of one data set."""
    start, stop, sums = sets.starts[k], sets.starts[k + 1], at.sums
    if scoring.kind == COUNTS:
        no_limits = RiskLimits(1.0, 1.0, False)
        return count_score(rule, 0.0, no_limits, sums[start], sums[start + 1], best)
    if scoring.kind == NORMAL:
        return normal_score(rule, 0.0, sums[start], sums[start + 1], best)
    totals = scoring.totals[-1, start:stop]
    return category_score(scoring.kind, rule, totals, sums[start:stop], pools, best)


@inline
def _may_pass(scoring: Scoring, sets: Sets, at: Cylinder, pools: Floats, needed: float) -> bool:
    """Tell whether any data set scores more than its share of `needed`, as one must."""
    share = needed / len(sets.totals)
    for k in range(len(sets.totals)):
        rule = _rule(scoring, sets, k, at, scoring.rule.high, scoring.rule.low)
        if _own_score(scoring, sets, k, at, rule, pools, share) > share:
            return True
    return False


@inline
def _side_score(
    scoring: Scoring, sets: Sets, at: Cylinder, high: bool, pools: Floats, ratios: Floats
) -> float:
    """Score a cylinder as a high cluster, or as a low one. `ratios` gets each data set's part."""
    score = 0.0
    for k in range(len(ratios)):
        rule = _rule(scoring, sets, k, at, high, not high)
        ratios[k] = _own_score(scoring, sets, k, at, rule, pools, 0.0)
        if sets.adjusts:
            opposite = _rule(scoring, sets, k, at, not high, high)
            ratios[k] -= _own_score(scoring, sets, k, at, opposite, pools, 0.0)
        score += ratios[k]
    return score


@inline
def _best_side(
    scoring: Scoring, sets: Sets, at: Cylinder, pools: Floats, ratios: Floats
) -> tuple[bool, float]:
    """Return whether a cylinder scores more as high, and that score. `ratios` gets its parts."""
    high = scoring.rule.high
    if high and scoring.rule.low:
        as_low = _side_score(scoring, sets, at, False, pools, ratios)
        score = _side_score(scoring, sets, at, True, pools, ratios)
        if score >= as_low:
            return True, score
        high = False
    return high, _side_score(scoring, sets, at, high, pools, ratios)


@inline
def _is_allowed(scoring: Scoring, sets: Sets, at: Cylinder, high: bool, ratios: Floats) -> bool:
    """Tell whether the data sets that count have enough cases, and a risk within the limits."""
    if scoring.kind not in (COUNTS, NORMAL):
        return True
    cases = expected = total = 0.0
    for k in range(len(ratios)):
        rule = _rule(scoring, sets, k, at, high, not high)
        if rule.base_total > 0 and (sets.adjusts or ratios[k] > 0):
            cases += at.sums[sets.starts[k]]
            expected += at.sums[sets.starts[k] + 1] * rule.total / rule.base_total
            total += rule.total
    fewest = scoring.rule.min_cases if high else scoring.min_low
    return cases >= fewest and within_limits(scoring.risk, high, cases, expected, total)


@kernel
def _walk(
    scoring: Scoring, sets: Sets, chains: Block, data: Floats, tops: Floats, zones: Ints
) -> None:
    periods, channels = data.shape[1:]
    sums, own = np.empty((periods + 1, channels)), np.empty(channels)
    pools, ratios = np.empty((2, channels)), np.empty(len(sets.totals))
    for step in range(len(chains.areas)):
        size, factor = chains.sizes[step], chains.factors[step]
        add_step(chains, step, data, sums)
        for w in range(len(scoring.spans) if factor > 0 else 0):
            first, after, at = scoring.spans[w, 0], scoring.spans[w, 1], min(w, len(tops) - 1)
            for k in range(channels):
                own[k] = sums[after, k] - sums[first, k]
            cylinder = Cylinder(first, after, own)
            needed = score_to_beat(tops, zones, at, size, factor)
            if not _may_pass(scoring, sets, cylinder, pools, needed):
                continue
            high, score = _best_side(scoring, sets, cylinder, pools, ratios)
            if score > needed and _is_allowed(scoring, sets, cylinder, high, ratios):
                record(tops, zones, at, score * factor, size, step)


class SeveralSets(CylinderModel):
    """Some data sets of one model. A replicate is the replicates of them all, one after another."""

    def __init__(self, models: Sequence[CylinderModel], lengths: Sequence[int], adjusts: bool):
        """Take each data set's own model, and the length of its replicates."""
        totals = np.hstack([model.scoring.totals for model in models])
        data = np.dstack([model.data for model in models])
        super().__init__(models[0].scoring._replace(totals=totals), data)
        rules = [model.scoring.rule for model in models]
        self.sets = Sets(
            starts=np.cumsum([0, *(model.data.shape[2] for model in models)], dtype=np.int64),
            totals=np.array([[rule.base_total, rule.total] for rule in rules]),
            adjusts=adjusts,
        )
        self.models, self.cuts = models, np.cumsum(lengths)[:-1]
        self.seconds_per_cylinder = CylinderModel.seconds_per_cylinder * len(models)

    def walk(self, chains: Block, data: Floats, tops: Floats, zones: Ints) -> None:
        _walk(self.scoring, self.sets, chains, data, tops, zones)

    def as_data(self, replicate: Array) -> Floats:
        pairs = zip(self.models, np.split(replicate, self.cuts), strict=True)
        return np.dstack([model.as_data(own) for model, own in pairs])

    def parts(self, areas: Ints, first: int, after: int) -> Parts:
        """Take apart the score of some areas over a window of the observed data."""
        cylinder = Cylinder(first, after, self.data[areas, first:after].sum(axis=(0, 1)))
        pools, ratios = np.empty((2, len(cylinder.sums))), np.empty(len(self.models))
        with plain_forms():
            high, _ = _best_side(self.scoring, self.sets, cylinder, pools, ratios)
        return Parts(high, ratios, (ratios > 0) | self.sets.adjusts)
