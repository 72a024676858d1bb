"""From a cluster's score to its p-value."""

import math
from dataclasses import dataclass

import numpy as np

from arealstats.core.types import Floats
from arealstats.scan.options import PValues

# SaTScan's default takes a Gumbel p-value for a score among the first nine of 100 or more.
_RAREST_RANKS, FEWEST_REPLICATES = 9, 99
_LEAST_GUMBEL = 1e-17


def monte_carlo_rank(score: float, simulations: Floats, tie: float = 0.0) -> int:
    """Count the replicates, the data among them, that score at least as high."""
    return int((simulations >= score - tie * abs(score)).sum()) + 1


def monte_carlo_pvalue(score: float, simulations: Floats, tie: float = 0.0) -> float:
    """Return the share of replicates, the data among them, that score at least as high."""
    return monte_carlo_rank(score, simulations, tie) / (len(simulations) + 1)


def gumbel_pvalue(score: float, simulations: Floats) -> float:
    """Return the tail of a Gumbel law fitted by moments (Abrams, Kleinman and Kulldorff 2010)."""
    scale = simulations.std(ddof=1) * np.sqrt(6) / np.pi if len(simulations) > 1 else 0.0
    if not scale > 0:
        return np.nan
    with np.errstate(over="ignore"):
        return float(-np.expm1(-np.exp((simulations.mean() - score) / scale - np.euler_gamma)))


@dataclass(frozen=True)
class Significance:
    """The replicates' highest scores, and the level at which a cluster is judged against them."""

    simulations: Floats
    alpha: float
    tie: float = 0.0  # scores this close, relatively, count as equal
    pvalues: PValues = "monte carlo"

    def rank_pvalue(self, score: float) -> float:
        """Return the Monte Carlo p-value, by which clusters are chosen."""
        return monte_carlo_pvalue(score, self.simulations, self.tie)

    def holds_for(self, score: float) -> bool:
        """Tell whether a score is significant."""
        return self.rank_pvalue(score) <= self.alpha

    def critical_score(self) -> float:
        """Return a score that every significant cluster exceeds."""
        may_beat_it = math.floor(self.alpha * (len(self.simulations) + 1) + 1e-9) - 1
        if may_beat_it < 0:
            return math.inf
        return float(np.append(np.sort(self.simulations)[::-1], 0.0)[may_beat_it])

    def pvalue(self, score: float) -> float:
        """Return the kind of p-value that is to be reported."""
        is_rare = (
            len(self.simulations) >= FEWEST_REPLICATES
            and monte_carlo_rank(score, self.simulations, self.tie) <= _RAREST_RANKS
        )
        if self.pvalues == "gumbel" or (self.pvalues == "gumbel if rare" and is_rare):
            gumbel = gumbel_pvalue(score, self.simulations)
            if not math.isnan(gumbel):
                return max(gumbel, _LEAST_GUMBEL)
        return self.rank_pvalue(score)
