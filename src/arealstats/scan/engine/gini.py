"""Gini clusters (Han and others 2016): the collection that best tells high rates from the rest.

Each limit on the size of a zone gives its own collection of clusters that do not overlap. Their
Lorenz curve sets the share of the cases against the share of the expected cases, and the collection
with the greatest Gini coefficient is reported. One large cluster may so give way to several small.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from arealstats.core.errors import spelt, warn
from arealstats.core.types import Floats, Ints
from arealstats.scan.engine.best_of_each_centre import BestOfEachCentre
from arealstats.scan.engine.selection import Found, Selection
from arealstats.scan.engine.significance import FEWEST_REPLICATES, Significance
from arealstats.scan.models.cylinders import TIE


def gini_coefficient(cases: Floats, expected: Floats, scale: float = 1.0) -> float:
    """Return twice the area between a Lorenz curve and the diagonal.

    The arguments are each cluster's shares of all the cases and of all the expected cases. The
    curve takes the clusters, and the rest of the map, in order of falling rate. `scale` multiplies
    the share of the expected cases at each of its corners.

    >>> gini_coefficient(np.array([0.5]), np.array([0.25]))
    0.25
    """
    cases, expected = np.append(cases, 1 - cases.sum()), np.append(expected, 1 - expected.sum())
    corners = np.argsort(-np.arctan2(cases, expected), kind="stable")[:-1]
    y, x = (np.concatenate([[0], own[corners].cumsum(), [1]]) for own in (cases, expected * scale))
    return float(y[:-1] @ x[1:] - y[1:] @ x[:-1])


def _best_size(coefficients: pd.Series) -> float:
    greatest = coefficients.max()
    return float((coefficients >= greatest - TIE).idxmax()) if greatest > 0 else np.nan


def _joined(usual: list[Found], of_gini: list[Found]) -> list[Found]:
    """Add the Gini clusters to the usual ones. One that is already there is only marked."""
    joined, places = list(usual), dict[frozenset[int], int]()
    for place, found in enumerate(usual):
        places.setdefault(frozenset(found.members.tolist()), place)
    for found in of_gini:
        place = places.setdefault(frozenset(found.members.tolist()), len(joined))
        if place == len(joined):
            joined.append(found)
        else:
            joined[place] = joined[place]._replace(gini=found.gini)
    return joined


@dataclass
class GiniClusters(Selection):
    """The Gini clusters, together with those of the usual rule if these are wanted too."""

    usual: BestOfEachCentre
    sizes: Sequence[float]  # shares of the population, in rising order
    # Gives the rule for a size, or None if no zone is that small.
    up_to: Callable[[float], BestOfEachCentre | None]
    coefficients: pd.Series = field(init=False)  # by size, once the clusters are chosen

    def __post_init__(self) -> None:
        self.zones, self.why_none = self.usual.zones, self.usual.why_none

    @property
    def best_size(self) -> float:
        """The least of the sizes with the greatest coefficient; NaN if all are 0."""
        return _best_size(self.coefficients)

    def _is_untested(self, significance: Significance) -> bool:
        """Tell whether every cluster counts, as in SaTScan if it has too few replicates."""
        return self.usual.options.as_satscan and len(significance.simulations) < FEWEST_REPLICATES

    def _counts(self, found: Found, significance: Significance) -> bool:
        """Tell whether a cluster is significant enough to be a Gini cluster."""
        options, pvalue = self.usual.options, significance.pvalue(found.score)
        if options.as_satscan:
            return self._is_untested(significance) or pvalue < options.gini_alpha
        return pvalue <= options.gini_alpha

    def _collection(self, size: float, significance: Significance) -> tuple[list[Found], float]:
        """Return the clusters up to a size, and the coefficient of those that count."""
        if (rule := self.up_to(size)) is None:
            return [], 0.0
        listed = [
            found._replace(gini=self._counts(found, significance), hierarchical=False)
            for found in rule.listed(significance)
        ]
        if self._is_untested(significance):
            return listed, self._coefficient(rule.every_zone())
        return listed, self._coefficient([found.members for found in listed if found.gini])

    def _coefficient(self, zones: list[Ints]) -> float:
        data, model, as_satscan = self.usual.data, self.usual.model, self.usual.options.as_satscan
        cases = np.array([data.cases[zone].sum() for zone in zones]) / data.total
        expected = np.array([data.ex[zone].sum() for zone in zones]) / data.total
        if as_satscan and model.scoring.rule.binomial:  # which divides by the people instead
            return gini_coefficient(cases, expected, scale=data.total / data.pop.sum())
        return gini_coefficient(cases, expected)

    def _warn_if_chance_chose(
        self, collections: dict[float, list[Found]], significance: Significance
    ) -> None:
        """Warn if p-values that are two standard errors lower, or higher, give another size."""
        cutoff, replicates = self.usual.options.gini_alpha, len(significance.simulations)

        def counts(found: Found, errors: float) -> bool:
            pvalue = significance.pvalue(found.score)
            return pvalue + errors * math.sqrt(pvalue * (1 - pvalue) / replicates) < cutoff

        def best_size(errors: float) -> float:
            coefficients = {
                size: self._coefficient([found.members for found in own if counts(found, errors)])
                for size, own in collections.items()
            }
            return _best_size(pd.Series(coefficients))

        if len(np.unique([best_size(-2), best_size(2), self.best_size])) > 1:
            warn(
                f"the choice of Gini clusters hangs on a p-value near the cutoff of {cutoff:g}, so "
                f"other replicates may give other clusters; raise {spelt('nsim')} to settle it"
            )

    def clusters(self, significance: Significance) -> list[Found]:
        options, collections, coefficients = self.usual.options, {}, []
        for size in self.sizes:
            collections[size], coefficient = self._collection(size, significance)
            coefficients.append(coefficient)
        self.coefficients = pd.Series(coefficients, pd.Index(self.sizes, name="size"), name="gini")
        if options.as_satscan and not self._is_untested(significance):
            self._warn_if_chance_chose(collections, significance)
        if options.gini_report == "all":
            of_gini = [found for collection in collections.values() for found in collection]
        elif np.isnan(self.best_size):
            of_gini = [] if options.hierarchical else collections[self.sizes[-1]]
        else:
            of_gini = collections[self.best_size]
        usual = self.usual.listed(significance) if options.hierarchical else []
        merged = sorted(_joined(usual, of_gini), key=lambda found: -found.score)
        return merged[: self.usual.most_listed(significance)] or self.usual.most_likely()
