"""Binomial and multinomial draws (Kachitvichyanukul and Schmeiser 1988, algorithm BTPE)."""

import math
from bisect import bisect
from functools import lru_cache

import numpy as np

from arealstats.core import extended
from arealstats.core.kernels.jit import inline, runs_as_python, without_allocation
from arealstats.core.types import Array, Floats
from arealstats.random.twister import CURSOR, WORDS, uniform

_BAND = 32  # tables are made for this many consecutive numbers of trials at a time
_MOST_TABLED = 5000  # with more trials, a table would seldom be used twice


@inline
def _by_inversion(state: Array, n: int, p: float) -> int:
    q = 1 - p
    chance_of_zero, base, exponent = 1.0, q, n
    while exponent:
        chance_of_zero *= base if exponent & 1 else 1.0
        base, exponent = base * base, exponent >> 1
    odds = p / q
    scaled = odds * (n + 1)
    while True:
        u, mass = uniform(state), chance_of_zero
        for k in range(112):
            if u < mass:
                return k
            u -= mass
            mass *= scaled / (k + 1) - odds


@inline
def _stirling(x: float) -> float:
    x2 = x * x
    return (13860 - (462 - (132 - (99 - 140 / x2) / x2) / x2) / x2) / x / 166320


@inline
def _accepts(y: int, v: float, n: int, p: float) -> bool:
    q = 1 - p
    peak = n * p + p
    mode, variance = int(peak), n * p * q
    k = abs(y - mode)
    if k <= 20 or k >= variance / 2 - 1:
        odds = p / q
        scaled = odds * (n + 1)
        ratio = 1.0
        for i in range(mode + 1, y + 1):
            ratio *= scaled / i - odds
        for i in range(y + 1, mode + 1):
            ratio /= scaled / i - odds
        return v <= ratio
    slack = (k / variance) * ((k * (k / 3 + 0.625) + 1 / 6) / variance + 0.5)
    centre = -float(k) * k / (2 * variance)
    log_v = math.log(v)
    if abs(log_v - centre) > slack:
        return log_v < centre
    x1, f1, z, w = y + 1.0, mode + 1.0, n + 1.0 - mode, n - y + 1.0
    bound = (mode + 0.5) * math.log(f1 / x1) + (n - mode + 0.5) * math.log(z / w)
    bound += (y - mode) * math.log(w * p / (x1 * q))
    return log_v <= bound + _stirling(f1) + _stirling(z) + _stirling(x1) + _stirling(w)


@inline
def _by_rejection(state: Array, n: int, p: float) -> int:
    """Draw under a triangle, two parallelograms and two exponential tails."""
    q = 1 - p
    peak = n * p + p
    middle = int(peak) + 0.5
    triangle = int(2.195 * math.sqrt(n * p * q) - 4.6 * q) + 0.5
    left, right = middle - triangle, middle + triangle
    c = 0.134 + 20.5 / (15.3 + int(peak))
    a = (peak - left) / (peak - left * p)
    left_rate = a * (1 + 0.5 * a)
    a = (right - peak) / (right * q)
    right_rate = a * (1 + 0.5 * a)
    body = triangle * (1 + c + c)
    with_left = body + c / left_rate
    whole = with_left + c / right_rate
    while True:
        u = uniform(state) * whole
        v = uniform(state)
        if u <= triangle:
            return int(middle - triangle * v + u)
        if u <= body:
            x = left + (u - triangle) / c
            y, v = int(x), v * c + 1 - abs(middle - x) / triangle
            if not 0 < v <= 1:
                continue
        elif u <= with_left:
            y, v = int(left + math.log(v) / left_rate), v * (u - body) * left_rate
        else:
            y, v = int(right - math.log(v) / right_rate), v * (u - with_left) * right_rate
        if 0 <= y <= n and _accepts(y, v, n, p):
            return y


@inline
def binomial(state: Array, n: int, probability: float) -> int:
    """Return the successes in `n` trials. A certain outcome uses no draws."""
    if n == 0 or probability <= 0:
        return 0
    if probability >= 1:
        return n
    p = min(probability, 1 - probability)
    rarer = _by_inversion(state, n, p) if n * p < 30 else _by_rejection(state, n, p)
    return n - rarer if probability > 0.5 else rarer


@without_allocation
def fill_binomial(state: Array, out: Floats, sizes: Floats, probabilities: Floats) -> None:
    """Fill each row of `out` with one draw per column."""
    for row in range(out.shape[0]):
        for i in range(out.shape[1]):
            out[row, i] = binomial(state, int(sizes[i]), probabilities[i])


@fill_binomial.plainly(lambda _, out, *__: 4e-6 * out.size)
def _fill_binomial_plainly(state: Array, out: Floats, sizes: Floats, probabilities: Floats) -> None:
    words = state.tolist()
    fill_binomial.function(words, out, sizes.tolist(), probabilities.tolist())
    state[:] = words


@runs_as_python(lambda shares: 1e-5 * len(shares))
@without_allocation
def _make_conditional(shares: Floats) -> None:
    remaining = extended.total(shares)
    for k in range(len(shares)):
        share = shares[k]
        if share != 0:
            chance = extended.divide((share, 0.0), remaining)[0]
            shares[k] = chance if 0 < chance < 1 else 1.0
            remaining = extended.add(remaining, (-share, 0.0))
    shares[-1] = 1.0


def conditional_shares(weights: Floats) -> Floats:
    """Return each category's probability given that no earlier one was taken.

    What remains is tracked in extended precision, as in R, since a last bit can change a draw.
    """
    shares = weights / np.cumsum(weights)[-1]
    _make_conditional(shares)
    return shares


@without_allocation
def fill_multinomial(state: Array, out: Floats, size: int, conditional: Floats) -> None:
    """Spread `size` items over each row of `out`, given `conditional_shares`."""
    for row in range(out.shape[0]):
        left = size
        for i in range(out.shape[1]):
            taken = binomial(state, left, conditional[i])
            out[row, i] = taken
            left -= taken


def _tables(band: int, p: float) -> list[list[int]]:
    """For each number of trials in a band, list the ranges of random words that give 0, 1, 2...

    Items 2k and 2k + 1 of a list bound the words that give k successes. A word within rounding of
    a step lies in no range, and nor does any word where R draws by rejection; `binomial` decides
    those.
    """
    n = _BAND * band + np.arange(_BAND)[:, None]
    if not (0 < p <= 0.5 and n.min() * p < 30):
        return [[]] * _BAND
    k, chance_of_zero = np.arange(1, 8 + int(2 * n.max() * p)), (1 - p) ** n
    masses = chance_of_zero * np.cumprod(np.maximum(n + 1 - k, 0) / k * (p / (1 - p)), axis=1)
    steps = np.hstack([np.zeros(n.shape), chance_of_zero, masses]).cumsum(axis=1)
    edges = np.dstack([steps[:, :-1] + 1e-10, steps[:, 1:] - 1e-10]).reshape(_BAND, -1)
    edges = np.maximum.accumulate(edges, axis=1) * 2.0**32
    return list(np.where((n > 0) & (n * p < 30), np.ceil(edges), 2**33).astype(np.int64).tolist())


class _Edges(dict[int, list[int]]):
    """The `_tables` of one probability, by number of trials, made as they are needed."""

    def __init__(self, p: float) -> None:
        self.p = p

    def __missing__(self, n: int) -> list[int]:
        if n >= _MOST_TABLED:
            return []
        self.update(enumerate(_tables(n // _BAND, self.p), n - n % _BAND))
        return self[n]


@lru_cache(1)
def _edges(chances: tuple[float, ...]) -> list[_Edges]:
    return list(map(_Edges, chances))


@fill_multinomial.plainly(
    lambda _, out, size, __: (1e-6 if size <= _MOST_TABLED else 4e-6) * out.size
)
def _fill_multinomial_plainly(state: Array, out: Floats, size: int, conditional: Floats) -> None:
    words, areas = state.tolist(), _edges(tuple(conditional.tolist()))
    at = WORDS + words[CURSOR]
    for row in out:
        left, counts = size, []
        for edges in areas:
            edge = bisect(edges[left], words[at])
            if edge & 1 and at < CURSOR:  # an unread word lies in the range of edge // 2 successes
                taken, at = edge >> 1, at + 1
            else:
                words[CURSOR] = at - WORDS
                taken, at = binomial(words, left, edges.p), WORDS + words[CURSOR]
            counts.append(taken)
            left -= taken
        row[:] = counts
    state[:], state[CURSOR] = words, at - WORDS
