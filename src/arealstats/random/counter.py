"""The fast stream: SplitMix64 (Steele, Lea and Flood 2014) used as a counter-based generator.

Draw k of lane j depends on the key, j and k alone, so lanes can be made in any order, on any
thread, and in vector registers.
"""

import numpy as np

from arealstats.core.kernels.jit import inline, without_allocation
from arealstats.core.types import Ints, Word

u64 = np.uint64
GAMMA = u64(0x9E3779B97F4A7C15)
MIXING = ((u64(30), u64(0xBF58476D1CE4E5B9)), (u64(27), u64(0x94D049BB133111EB)))


@inline
def _mix(z: Word) -> Word:
    for shift, factor in MIXING:
        z = (z ^ (z >> shift)) * factor
    return z ^ (z >> u64(31))


@inline
def _below(bits: Word, n: Word) -> Word:
    """Scale the top 48 of 64 random bits to 0..n-1; no value is favoured by more than n/2⁴⁸."""
    size = u64(np.uint32(n))
    fraction = (((bits >> u64(16)) & u64(0xFFFF)) * size) >> u64(16)
    return ((bits >> u64(32)) * size + fraction) >> u64(32)


@inline
def lane_start(key: int, lane: int) -> Word:
    """Return the counter of a lane's first draw."""
    return _mix(_mix(u64(key) + u64(lane) * GAMMA))


@without_allocation
def fill_lane(key: int, lane: int, out: Ints, n: int, step: int) -> None:
    """Fill ``out[k]`` with a draw from 0..n - step * k - 1, for a `step` of 0 or 1."""
    start = lane_start(key, lane)
    for k in range(len(out)):
        out[k] = _below(_mix(start + u64(k) * GAMMA), n - step * k)


@fill_lane.plainly(lambda *arguments: 3e-5 + 3e-8 * len(arguments[2]))
def _fill_lane_plainly(key: int, lane: int, out: Ints, n: int, step: int) -> None:
    k = np.arange(len(out))
    out[:] = _below(_mix(lane_start(key, lane) + u64(k) * GAMMA), n - step * k)
