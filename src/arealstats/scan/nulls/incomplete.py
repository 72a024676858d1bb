"""Null distributions for counts that are censored, or that have structural zeros."""

import numpy as np

from arealstats.core.types import Bools, Floats
from arealstats.random.binomial import conditional_shares, fill_binomial, fill_multinomial
from arealstats.random.stream import RStream
from arealstats.scan.nulls.sampler import Sampler


class CensoredSampler(Sampler):
    """Keep the censored areas as they are, and spread the other cases over the other areas."""

    def __init__(self, cases: Floats, pop: Floats, censored: Bools) -> None:
        self.n, self.kept = len(cases), cases * censored
        self.total, self.shares = int(cases[~censored].sum()), conditional_shares(pop * ~censored)

    def fill(self, stream: RStream, out: Floats, first: int) -> None:
        fill_multinomial(stream.state, out, self.total, self.shares)
        out += self.kept


class ZeroInflatedSampler(Sampler):
    """Make each area a structural zero with probability `p`, then spread the cases on the rest."""

    def __init__(self, total: float, ex: Floats, p: float) -> None:
        self.n, self.total, self.ex, self.p = len(ex), int(total), ex, p

    def fill(self, stream: RStream, out: Floats, first: int) -> None:
        trials, chances, structural = (
            np.ones(self.n),
            np.full(self.n, self.p),
            np.empty((1, self.n)),
        )
        for row in range(len(out)):
            weights = np.zeros(1)
            while not weights.any():
                fill_binomial(stream.state, structural, trials, chances)
                weights = self.ex * (1 - structural[0])
            fill_multinomial(
                stream.state, out[row : row + 1], self.total, conditional_shares(weights)
            )
