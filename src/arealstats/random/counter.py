"""The fast stream: SplitMix64 (Steele, Lea and Flood 2014) used as a counter-based generator.

Draw k of lane j depends on the key, j and k alone, so lanes can be made in any order, on any
thread, and in vector registers.
"""

import numpy as np

from arealstats.core.jit import bare, inline
from arealstats.core.types import Ints, Word

u64 = np.uint64
_GAMMA = u64(0x9E3779B97F4A7C15)


@inline
def _mix(z: Word) -> Word:
    z = (z ^ (z >> u64(30))) * u64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> u64(27))) * u64(0x94D049BB133111EB)
    return z ^ (z >> u64(31))


@inline
def _below(bits: Word, n: int) -> Word:
    """Scale the top 48 of 64 random bits to 0..n-1; no value is favoured by more than n/2⁴⁸."""
    size = u64(np.uint32(n))
    fraction = (((bits >> u64(16)) & u64(0xFFFF)) * size) >> u64(16)
    return ((bits >> u64(32)) * size + fraction) >> u64(32)


@bare
def fill_lane(key: int, lane: int, out: Ints, n: int, step: int) -> None:
    """Fill ``out[k]`` with a draw from 0..n - step * k - 1, for a `step` of 0 or 1."""
    start = _mix(_mix(u64(key) + u64(lane) * _GAMMA))
    for k in range(len(out)):
        out[k] = _below(_mix(start + u64(k) * _GAMMA), n - step * k)
