"""The figures that only the individuals' own values give: variances, and counts by category."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from arealstats.core.types import Bools, Floats, Ints
from arealstats.scan.inputs.observations import Observations
from arealstats.scan.result import Cluster
from arealstats.scan.risk import ratio


@dataclass(frozen=True)
class Individuals:
    """The rows of one data set's case file. `counts` is 0 for those that have been removed."""

    study: Observations
    counts: Floats

    @classmethod
    def of(cls, study: Observations) -> Self:
        """Return all the rows."""
        return cls(study, study.cases.count)

    def during(self, cluster: Cluster) -> Bools:
        """Tell which rows lie in a cluster's time."""
        periods = self.study.periods
        span, period = (
            periods.spanning(cluster.start, cluster.end),
            periods.of(self.study.cases.day),
        )
        return (span.start <= period) & (period < span.stop)

    def inside(self, cluster: Cluster) -> Bools:
        """Tell which rows lie in a cluster."""
        return np.isin(self.study.cases.area, cluster.locids) & self.during(cluster)

    def without(self, cluster: Cluster) -> Self:
        """Remove a cluster's rows, as an iterative scan does."""
        return replace(self, counts=np.where(self.inside(cluster), 0, self.counts))

    def mean_and_variance(self, rows: Bools | slice = slice(None)) -> tuple[float, float]:
        """Return the mean of some rows' values, and their variance with n − 1 as the divisor."""
        assert self.study.values is not None
        values, counts = self.study.values[rows], self.counts[rows]
        mean = ratio(float(counts @ values), counts.sum())
        return mean, ratio(float(counts @ (values - mean) ** 2), counts.sum() - 1)

    def variance_about_two_means(self, cluster: Cluster) -> float:
        """Return the variance that is left if the cluster has a mean of its own."""
        assert self.study.values is not None
        inside = self.inside(cluster)
        means = np.where(inside, *(self.mean_and_variance(rows)[0] for rows in (inside, ~inside)))
        squares = self.counts @ np.nan_to_num(self.study.values - means) ** 2
        return ratio(float(squares), self.total - 1)

    @property
    def total(self) -> float:
        """The number of individuals."""
        return float(self.counts.sum())

    @property
    def categories(self) -> list[str]:
        """The names of the categories."""
        return [str(name) for name in self.study.categories]

    def by_category(self, rows: Bools | slice = slice(None)) -> Floats:
        """Count some rows in each category."""
        assert self.study.codes is not None
        counts = np.bincount(self.study.codes[rows], self.counts[rows], len(self.categories))
        return counts.astype(float)


def pooled_categories(inside: Floats, totals: Floats, *, high: bool) -> list[Ints]:
    """Pool adjacent categories until the cluster's share of them rises, or falls, at each step.

    This is the ordinal model's fit (Jung, Kulldorff and Klassen 2007).

    >>> pooled_categories(np.array([1.0, 5, 3]), np.array([10.0, 10, 10]), high=True)
    [array([0]), array([1, 2])]
    """
    pools: list[Ints] = []

    def is_out_of_order(pair: Sequence[Ints]) -> bool:
        lower, upper = pair
        rise = inside[upper].sum() * totals[lower].sum() - inside[lower].sum() * totals[upper].sum()
        return bool(rise <= 0 if high else rise >= 0)

    for category in range(len(totals)):
        pools.append(np.array([category]))
        while len(pools) > 1 and is_out_of_order(pools[-2:]):
            pools[-2:] = [np.concatenate(pools[-2:])]
    return pools
