"""Sorting areas by distance from a centre, as far as a zone may reach."""

import math
from typing import NamedTuple

import numpy as np

from arealstats.core.geometry.distances import PLANAR_ROOT, on_earth
from arealstats.core.kernels.elementary import square
from arealstats.core.kernels.jit import inline, kernel
from arealstats.core.types import Floats, Ints, Real

_DIGIT = 11
_BINS = 1 << _DIGIT
u32 = np.uint32


class View(NamedTuple):
    """A measure of distance: on the earth, or in the plane with one axis shortened."""

    metric: int = PLANAR_ROOT
    shape: float = 0.0  # the ratio of an ellipse's axes; 0 for plain distance
    cos: float = 1.0
    sin: float = 0.0


class Reach(NamedTuple):
    """Where a chain ends."""

    limit: float  # on the sum of the areas' weights
    crossing: bool  # stop once the limit is reached, instead of before it is passed
    radius: float


@inline
def _elliptic(view: View, dx: Real, dy: Real) -> Real:
    along, across = (dx * view.cos + dy * view.sin) / view.shape, dx * view.sin - dy * view.cos
    return np.sqrt(along * along + across * across)


@kernel
def measure(view: View, x0: float, y0: float, x: Floats, y: Floats, out: Floats) -> None:
    """Write the distance from (x0, y0) to each point."""
    if view.metric != PLANAR_ROOT:
        for j in range(len(x)):
            out[j] = on_earth(view.metric, x0, y0, x[j], y[j])
    elif view.shape:
        for j in range(len(x)):
            out[j] = _elliptic(view, x[j] - x0, y[j] - y0)
    else:
        for j in range(len(x)):
            out[j] = math.sqrt(square(x[j] - x0) + square(y[j] - y0))


def _measuring_seconds(view: View) -> float:
    return 1e-7 if view.metric == PLANAR_ROOT else 8e-7


@measure.plainly(lambda view, *arguments: _measuring_seconds(view) * len(arguments[-1]))
def _measure_plainly(view: View, x0: float, y0: float, x: Floats, y: Floats, out: Floats) -> None:
    if view.metric != PLANAR_ROOT:
        out[:] = on_earth(view.metric, x0, y0, x, y)
    elif view.shape:
        out[:] = _elliptic(view, x - x0, y - y0)
    else:
        out[:] = np.sqrt(square(x - x0) + square(y - y0))


@kernel
def _sort_nearest(
    apart: Floats, weights: Floats, limit: float, work: Ints, bins: Ints, mass: Floats
) -> int:
    """Sort enough of the nearest into ``work[0]`` to pass `limit`; return how many.

    A float's bits rise with its value, so 22 of them make a key on a logarithmic scale, which suits
    clustered maps too. Two stable radix passes order the keys, and insertion finishes the job.
    """
    bits, top = apart.view(np.int64), 0
    for j in range(len(bits)):
        top = max(top, bits[j])
    floor = (top >> 35) - (_BINS * _BINS - 1)
    for j in range(len(bits)):
        work[2, j] = max((bits[j] >> 35) - floor, 0)
    mass[:] = 0.0
    for j in range(len(bits)):
        mass[u32(work[2, j]) >> u32(_DIGIT)] += weights[j]
    last, total = 0, mass[0]
    while last < _BINS - 1 and total <= limit * (1 + 1e-9):
        last += 1
        total += mass[last]
    count = 0
    for j in range(len(bits)):
        work[0, u32(count)] = j
        count += (work[2, j] >> _DIGIT) <= last
    for source in range(2):
        shift = u32(_DIGIT * source)
        bins[:] = 0
        for k in range(count):
            bins[(u32(work[2, u32(work[source, k])]) >> shift) & u32(_BINS - 1)] += 1
        place = 0
        for b in range(_BINS):
            place, bins[b] = place + bins[b], place
        for k in range(count):
            area = u32(work[source, k])
            digit = (u32(work[2, area]) >> shift) & u32(_BINS - 1)
            work[1 - source, u32(bins[digit])] = area
            bins[digit] += 1
    for k in range(1, count):
        area, at = u32(work[0, k]), k
        while at and apart[u32(work[0, u32(at - 1)])] > apart[area]:
            work[0, u32(at)] = work[0, u32(at - 1)]
            at -= 1
        work[0, u32(at)] = area
    return count


@kernel
def chains(
    view: View, reach: Reach, centres: Floats, pool: Ints, table: Floats, starts: Ints
) -> Ints:
    """List, for each centre, the areas of `pool` by distance and then position.

    The rows of `table` are the pool's x, y, and the two parts of its weights. Each chain's end is
    written to `starts`.
    """
    x, y, high, low = table[0], table[1], table[2], table[3]
    areas = np.empty(len(centres) * len(pool), np.int32)
    apart, work = np.empty(len(pool)), np.empty((3, len(pool)), np.int32)
    bins, mass = np.empty(_BINS, np.int32), np.empty(_BINS)
    size = 0
    for c in range(len(centres)):
        measure(view, centres[c, 0], centres[c, 1], x, y, apart)
        highs = lows = 0.0
        for k in range(_sort_nearest(apart, high, reach.limit, work, bins, mass)):
            j = u32(work[0, k])
            highs, lows = highs + high[j], lows + low[j]
            if apart[j] > reach.radius or (highs + lows > reach.limit and not reach.crossing):
                break
            areas[size] = pool[j]
            size += 1
            if reach.crossing and highs + lows >= reach.limit:
                break
        starts[c + 1] = size
    return areas[:size]


@chains.plainly(
    lambda view, _, centres, pool, *__: _measuring_seconds(view) * len(centres) * len(pool)
)
def _chains_plainly(
    view: View, reach: Reach, centres: Floats, pool: Ints, table: Floats, starts: Ints
) -> Ints:
    apart, found = np.empty(len(pool)), []
    for c, (x0, y0) in enumerate(centres):
        measure(view, x0, y0, table[0], table[1], apart)
        order = np.argsort(apart, kind="stable")
        held = table[2, order].cumsum() + table[3, order].cumsum()
        ended = (
            np.append(False, held >= reach.limit)
            if reach.crossing
            else np.append(held > reach.limit, True)
        )
        ended |= np.append(apart[order] > reach.radius, True)
        found.append(pool[order[: ended.argmax()]])
        starts[c + 1] = starts[c] + len(found[-1])
    return np.concatenate(found).astype(np.int32)
