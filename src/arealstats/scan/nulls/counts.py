"""The usual null distributions of counts, which `simdist` names."""

import numpy as np

from arealstats.core import checks
from arealstats.core.errors import InputError, name_areas, spelt
from arealstats.core.memory import require_memory
from arealstats.core.types import Floats, Simdist
from arealstats.random.binomial import conditional_shares, fill_binomial, fill_multinomial
from arealstats.random.poisson import fill_poisson
from arealstats.random.stream import RStream
from arealstats.scan.inputs.areas import ScanData
from arealstats.scan.nulls.sampler import Sampler


class Multinomial(Sampler):
    """A fixed number of cases, spread in proportion to weights; a fraction of a case is dropped."""

    def __init__(self, total: float, weights: Floats) -> None:
        self.n, self.total, self.shares = len(weights), int(total), conditional_shares(weights)

    def fill(self, stream: RStream, out: Floats, first: int) -> None:
        fill_multinomial(stream.state, out, self.total, self.shares)


class Poisson(Sampler):
    """Independent Poisson counts."""

    def __init__(self, means: Floats) -> None:
        self.n, self.means = len(means), means

    def fill(self, stream: RStream, out: Floats, first: int) -> None:
        fill_poisson(stream.state, out, self.means)


class Binomial(Sampler):
    """Independent binomial counts."""

    def __init__(self, pop: Floats, ex: Floats) -> None:
        self.n, self.pop, self.chances = len(pop), pop, ex / np.maximum(pop, 1)

    def fill(self, stream: RStream, out: Floats, first: int) -> None:
        if self.pop.max() < 2**31 - 1:
            fill_binomial(stream.state, out, self.pop, self.chances)
        else:
            out[:] = stream.rbinom(out.size, self.pop, self.chances).reshape(out.shape)


class Hypergeometric(Sampler):
    """Cases dealt among the people without replacement, as in SaTScan's Bernoulli model."""

    def __init__(self, total: float, pop: Floats) -> None:
        self.n, self.total, self.ends = len(pop), int(total), np.cumsum(pop)
        if self.ends[-1] >= 2**31:
            raise InputError(
                f"{spelt('simdist', 'hypergeometric')} takes fewer than 2^31 people; use "
                f"{spelt('simdist', 'multinomial')}"
            )
        require_memory(
            16 * self.ends[-1], "a list of all people", f"use {spelt('simdist', 'multinomial')}"
        )

    def fill(self, stream: RStream, out: Floats, first: int) -> None:
        for row in out:
            people = stream.sample(int(self.ends[-1]), self.total)
            row[:] = np.bincount(np.searchsorted(self.ends, people, "right"), minlength=self.n)


class Given(Sampler):
    """Replicates that were drawn beforehand."""

    def __init__(self, counts: Floats) -> None:
        self.n, self.counts = counts.shape[1], counts

    def fill(self, stream: RStream, out: Floats, first: int) -> None:
        out[:] = self.counts[first : first + len(out)]


def require_whole(name: str, values: Floats, data: ScanData, reason: str) -> None:
    """Refuse fractions where a distribution needs whole numbers."""
    fractional = values != np.floor(values)
    if fractional.any():
        raise InputError(
            f"{reason} needs whole numbers, but {name} is not one in "
            f"{name_areas(data.ids, fractional)}"
        )


def null_sampler(data: ScanData, simdist: str = "multinomial") -> Sampler:
    """Return the sampler that `simdist` names."""
    checks.choice("simdist", simdist, Simdist)
    if simdist == "multinomial":
        return Multinomial(data.total, data.ex)
    if simdist == "poisson":
        return Poisson(data.ex)
    require_whole("pop", data.pop, data, f"simdist={simdist!r}")
    if (data.ex > data.pop).any():
        raise InputError(
            "more cases are expected than there are people in "
            f"{name_areas(data.ids, data.ex > data.pop)}"
        )
    return (
        Binomial(data.pop, data.ex)
        if simdist == "binomial"
        else Hypergeometric(data.total, data.pop)
    )
