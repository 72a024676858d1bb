"""Kulldorff's statistic as a model of fixed zones."""

from collections.abc import Iterable
from typing import Self

import numpy as np

from arealstats.core.arithmetic import high_and_low, r_sum
from arealstats.core.errors import spelt, warn
from arealstats.core.types import Floats
from arealstats.scan.inputs.areas import ScanData
from arealstats.scan.models.lanes import Tiles, pack
from arealstats.scan.models.ratios import Rule, block_scores, ratios_of_totals
from arealstats.scan.models.scoring import Model, Scorer
from arealstats.scan.zones.families import Block, zone_sums


class Likelihood(Scorer, Model[Tiles]):
    """Kulldorff's statistic. `own_totals` scores each replicate against its own total."""

    bytes_per_count = 2
    fixed_expectation = False  # a replicate's expected counts are not scaled to its own total

    def __init__(self, rule: Rule, base: Floats, *, own_totals: bool = False) -> None:
        self.rule, self.base, self.own_totals = rule, base, own_totals
        self.high, self.low = high_and_low(base)

    @classmethod
    def of(
        cls,
        data: ScanData,
        type: str,
        *,
        rescale: bool = False,
        own_totals: bool = False,
        min_cases: float = 0.0,
        rates: str = "high",
    ) -> Self:
        """Set up for some data; `rescale` makes the expected counts add up to the cases."""
        is_binomial = type == "binomial"
        if is_binomial and not data.expects_by_population:
            warn(
                "as in smerc, the binomial statistic sets cases against people, so the clusters "
                f"and their relative risks are not adjusted by {spelt('ex')}; to adjust them, use "
                f"{spelt('type', 'poisson')}"
            )
        base = data.pop if is_binomial else data.ex
        base_total = r_sum(base) if rescale or is_binomial else data.total
        rule = Rule(is_binomial, base_total, data.total, min_cases, rates != "low", rates != "high")
        return cls(rule, base, own_totals=own_totals)

    def ratios(self, y: Floats, base: Floats) -> Floats:
        """Score zones given by their totals: a row of `y` per data set, a column per zone."""
        return ratios_of_totals(self.rule, np.ascontiguousarray(y), base)

    def scores(self, block: Block, cases: Floats) -> Floats:
        y, base = zone_sums(block, *high_and_low(cases)), zone_sums(block, self.high, self.low)
        return block_scores(self.rule, block, y, base, len(cases))

    def pack(self, groups: Iterable[Floats], count: int) -> Tiles:
        return pack(self.rule, self.base, groups, count, own_totals=self.own_totals)

    def improve(self, block: Block, packed: Tiles, best: Floats, first: int, last: int) -> None:
        packed.improve(self.rule, block, zone_sums(block, self.high, self.low), best)

    def finish(self, packed: Tiles, best: Floats) -> Floats:
        if not self.fixed_expectation:
            return best
        # Against expected counts that add up to C, not T, every high zone scores T·log(T/C) more.
        shift = packed.totals * np.log(np.maximum(packed.totals, 1) / self.rule.total)
        return np.maximum(np.where(best > 0, best + shift, best), 0)
