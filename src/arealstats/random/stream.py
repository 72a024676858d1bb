"""`RStream`, and the rule that turns a `seed` argument into a stream."""

from dataclasses import dataclass
from numbers import Real
from typing import Self, TypeAlias

import numpy as np

from arealstats.core import checks
from arealstats.core.alignment.arrays import MAX_COUNT, as_floats
from arealstats.core.errors import InputError
from arealstats.core.kernels.jit import kernel
from arealstats.core.memory import require_memory
from arealstats.core.types import Array, Floats, Ints, Labels, Values
from arealstats.random import twister
from arealstats.random.binomial import conditional_shares, fill_binomial, fill_multinomial
from arealstats.random.continuous import normal
from arealstats.random.poisson import fill_poisson
from arealstats.random.shuffle import to_permutation

_R_INT_MAX = 2**31 - 1
_R_KINDS = 10403  # Mersenne-Twister, Inversion, Rejection: the first item of R's .Random.seed


@kernel
def _fill_continuous(state: Array, out: Floats, gaussian: bool) -> None:
    for k in range(len(out)):
        out[k] = normal(state) if gaussian else twister.uniform(state)


def _count(name: str, value: object, columns: int = 1) -> int:
    count = checks.integer(name, value)
    require_memory(16.0 * count * columns, f"{count:,} draws", "draw them in parts")
    return count


def _recycled(name: str, values: object, n: int | None, high: float = MAX_COUNT) -> Floats:
    array = as_floats(name, values).ravel()
    if array.size == 0 or not ((array >= 0) & (array <= high)).all():
        raise InputError(f"{name} must hold numbers from 0 to {high:.0f}")
    return array if n is None else np.resize(array, n)


class RStream:
    """R's default random stream, as it stands after ``set.seed(seed)``.

    Passed as `seed` to several calls, it carries on from one to the next, as an R script does.
    Its methods give R's own draws.

    Parameters
    ----------
    seed : int
        What R's ``set.seed`` would be given.

    Examples
    --------
    >>> stream = ar.RStream(42)
    >>> stream.runif(2).round(7)
    array([0.914806 , 0.9370754])
    >>> ar.RStream(42).sample(10) + 1
    array([ 1,  5, 10,  8,  2,  4,  6,  9,  7,  3])
    """

    def __init__(self, seed: int) -> None:
        self.state = twister.seeded_state(checks.integer("seed", seed, low=-_R_INT_MAX))

    @classmethod
    def from_state(cls, state: Array) -> Self:
        """Make a stream that starts from a copy of another's `state`.

        Parameters
        ----------
        state : ndarray
            The ``state`` of an `RStream`.

        Returns
        -------
        RStream
            A stream that leaves the other as it is.
        """
        stream = cls.__new__(cls)
        stream.state = np.array(state, dtype=np.uint32).reshape(twister.CURSOR + 1)
        return stream

    @classmethod
    def from_random_seed(cls, random_seed: Values) -> Self:
        """Make a stream that carries on from R's ``.Random.seed``.

        Parameters
        ----------
        random_seed : array
            Its 626 integers, from R's default generators.

        Returns
        -------
        RStream
            A stream whose next draws are R's.
        """
        numbers = np.nan_to_num(as_floats("random_seed", random_seed), nan=-(2**31))  # R's NA
        if numbers.shape != (twister.WORDS + 2,) or numbers[0] % 100_000 != _R_KINDS:
            raise InputError(
                "random_seed must be R's .Random.seed under its default kinds: Mersenne-Twister, "
                "Inversion and Rejection"
            )
        cursor = checks.integer("the position in random_seed", numbers[1], high=twister.WORDS)
        words = numbers[2:].astype(np.int64).astype(np.uint32)
        return cls.from_state(twister.resumed_state(words, cursor))

    def random_seed(self) -> Ints:
        """Return the state as R's ``.Random.seed``."""
        head = np.array([_R_KINDS, self.state[twister.CURSOR]], np.int32)
        return np.concatenate([head, self.state[: twister.WORDS].view(np.int32)])

    def runif(self, n: int, *, min: float = 0.0, max: float = 1.0) -> Floats:
        """Draw `n` uniform numbers (R: ``runif``).

        Parameters
        ----------
        n : int
            The number of draws.
        min, max : float
            The ends of the range.

        Returns
        -------
        ndarray
            The draws.
        """
        low = checks.number("min", min)
        width = checks.number("max", max, low=low) - low
        out = np.zeros(_count("n", n))
        if width > 0:
            _fill_continuous(self.state, out, False)
        return low + width * out

    def rnorm(self, n: int, *, mean: float = 0.0, sd: float = 1.0) -> Floats:
        """Draw `n` normal numbers (R: ``rnorm``).

        Parameters
        ----------
        n : int
            The number of draws.
        mean, sd : float
            The mean and the standard deviation.

        Returns
        -------
        ndarray
            The draws.
        """
        mean, sd = checks.number("mean", mean), checks.number("sd", sd, low=0)
        out = np.zeros(_count("n", n))
        if sd > 0:
            _fill_continuous(self.state, out, True)
        return mean + sd * out

    def sample(self, x: int | Labels, size: int | None = None, *, replace: bool = False) -> Array:
        """Draw from the items of `x`, or from the positions 0..x-1 (R: ``sample``).

        Parameters
        ----------
        x : int or sequence
            The items, or their number.
        size : int, optional
            The number of draws; by default as many as there are items.
        replace : bool
            Let an item be drawn again.

        Returns
        -------
        ndarray
            The draws.
        """
        items = None if isinstance(x, Real) else np.atleast_1d(np.asarray(x))
        n = checks.integer("the number of items", x if items is None else len(items), low=1)
        picks = np.empty(_count("size", n if size is None else size), np.int32)
        if checks.flag("replace", replace):
            twister.fill_indices(self.state, picks, n, 0)
        elif len(picks) > n:
            raise InputError(f"cannot take {len(picks)} of {n} items without replacement")
        elif n > 10**7 and len(picks) <= n / 2:  # here R redraws repeats instead of keeping a pool
            seen: dict[int, None] = {}
            while len(seen) < len(picks):
                seen[twister.index_below(self.state, n)] = None
            picks[:] = list(seen)
        else:
            twister.fill_indices(self.state, picks, n, 1)
            to_permutation(picks, n)
        return picks.astype(np.int64) if items is None else items[picks]

    def rbinom(self, n: int, size: int | Values, prob: float | Values) -> Ints:
        """Draw `n` binomial counts, recycling `size` and `prob` (R: ``rbinom``).

        Parameters
        ----------
        n : int
            The number of draws.
        size : int or array
            The number of trials.
        prob : float or array
            The chance of success in each.

        Returns
        -------
        ndarray
            The draws.
        """
        out = np.empty((1, _count("n", n)))
        sizes, chances = _recycled("size", size, out.size), _recycled("prob", prob, out.size, 1)
        if (sizes != np.floor(sizes)).any():
            raise InputError("size must hold whole numbers")
        start = 0
        # From 2³¹ - 1 trials R inverts the upper tail instead.
        for at in np.flatnonzero((sizes >= _R_INT_MAX) & (chances > 0) & (chances < 1)).tolist():
            from scipy.stats import binom

            out[0, start:at] = self.rbinom(at - start, sizes[start : at + 1], chances[start:])
            out[0, at] = binom.isf(self.runif(1)[0], sizes[at], chances[at])
            start = at + 1
        rest = np.empty((1, out.size - start))
        fill_binomial(self.state, rest, sizes[start:], chances[start:])
        out[:, start:] = rest
        return out[0].astype(np.int64)

    def rpois(self, n: int, lam: float | Values) -> Ints:
        """Draw `n` Poisson counts, recycling the means `lam` (R: ``rpois``).

        Parameters
        ----------
        n : int
            The number of draws.
        lam : float or array
            The means.

        Returns
        -------
        ndarray
            The draws.
        """
        out = np.empty((1, _count("n", n)))
        fill_poisson(self.state, out, _recycled("lam", lam, out.size))
        return out[0].astype(np.int64)

    def rmultinom(self, n: int, size: int, prob: Values) -> Ints:
        """Spread `size` items `n` times, one column per draw (R: ``rmultinom``).

        Parameters
        ----------
        n : int
            The number of draws.
        size : int
            The number of items to spread.
        prob : array
            Each class's share; scaled to sum to 1.

        Returns
        -------
        ndarray
            A row per class and a column per draw.
        """
        weights = _recycled("prob", prob, None)
        if not weights.any():
            raise InputError("prob must hold a positive number")
        out = np.empty((_count("n", n, len(weights)), len(weights)))
        size = checks.integer("size", size, high=2**53)
        fill_multinomial(self.state, out, size, conditional_shares(weights))
        return out.T.astype(np.int64)


@dataclass(frozen=True)
class FastStream:
    """A key from which any number of independent lanes of draws follow."""

    key: int

    def lane(self, number: int) -> RStream:
        """Return a sequential stream of its own for one block of work."""
        state = np.zeros(twister.CURSOR + 1, np.uint32)
        words = np.random.SeedSequence([self.key, number]).generate_state(twister.WORDS)
        state[: twister.WORDS], state[twister.CURSOR] = words, twister.WORDS
        return RStream.from_state(state)


Seed: TypeAlias = int | np.integer | RStream | np.random.Generator | None
"""Where a function's draws come from."""
Stream: TypeAlias = RStream | FastStream


def reseeds(seed: object, iseed: object) -> bool:
    """Tell whether the draws start from `iseed`."""
    if isinstance(iseed, checks.Default):
        return seed is None or isinstance(seed, RStream)
    return iseed is not None


def resolve(seed: object, iseed: object = None) -> Stream:
    """Return R's stream for an int or an `RStream`, and the fast one for a Generator or None.

    `iseed`, spdep's own argument, reseeds R's stream, so an `RStream` carries on from there. It
    wins over `seed`, except that a default `iseed` is ignored if `seed` is an int or a Generator.
    """
    if reseeds(seed, iseed):
        fresh = RStream(checks.integer("iseed", iseed, low=-_R_INT_MAX))
        if not isinstance(seed, RStream):
            resolve(seed)  # only to check it
            return fresh
        seed.state[:] = fresh.state
    if isinstance(seed, RStream | FastStream):
        return seed
    if seed is None or isinstance(seed, np.random.Generator):
        return FastStream(int(np.random.default_rng(seed).integers(2**63)))
    if isinstance(seed, Real):
        return RStream(checks.integer("seed", seed, low=-_R_INT_MAX))
    raise InputError(f"seed must be an int, an RStream, a numpy Generator or None; got {seed!r}")


def sequential(seed: object) -> RStream:
    """Return one sequential stream, for work that is not split into blocks."""
    stream = resolve(seed)
    return stream if isinstance(stream, RStream) else stream.lane(0)
