"""Finding every replicate's best likelihood ratio over fixed zones.

Replicates lie along the fast axis, as small whole-number departures from the expected counts. A run
of steps is then one vector addition for each, and a running maximum. One comparison with a bound
shows whether any zone of the run could beat a replicate's best so far, and only then is the exact
float64 score worked out. The bound never discards a winner, so the result is exact.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from arealstats.core.kernels.jit import kernel, plain_forms
from arealstats.core.types import Array, Floats
from arealstats.scan.models.lane_arrays import improve_plainly, plain_seconds
from arealstats.scan.models.lane_plans import CAP, LANES, LONG_RUN, SHORT_RUN, TARGET, plan
from arealstats.scan.models.ratios import Rule
from arealstats.scan.zones.families import Block, zone_sums


@kernel
def _store(counts: Floats, centres: Floats, tile: Array, first: int) -> float:
    """Write the departures of some replicates into their lanes; return the largest."""
    largest = 0.0
    for area in range(len(centres)):
        for r in range(len(counts)):
            departure = counts[r, area] - centres[area]
            largest = max(largest, abs(departure))
            tile[area, first + r] = departure
    return largest


@_store.plainly(lambda counts, *_: 1e-8 * counts.size)
def _store_plainly(counts: Floats, centres: Floats, tile: Array, first: int) -> float:
    tile[:, first : first + len(counts)] = (counts - centres).T
    return float(np.abs(counts - centres).max())


@dataclass
class Tiles:
    """Replicates as departures from `centres`, in arrays of shape (areas, `LANES`)."""

    tiles: list[Array]
    centres: Floats
    totals: Floats
    largest: float = 1.0  # of the departures

    def improve(self, rule: Rule, block: Block, base: Floats, best: Floats) -> None:
        """Raise each replicate's best score wherever a zone of the block is higher."""
        narrow = self.tiles[0].dtype == np.int16
        centres = zone_sums(block, self.centres, np.zeros(len(self.centres)))
        if not plan.is_worth_it(plain_seconds(block, len(best))):
            with plain_forms():
                rows = np.hstack(self.tiles)[:, : len(best)]
                return improve_plainly(rule, block, base, centres, rows, self.totals, best)
        from arealstats.scan.models.lane_kernel import sweep  # only now, since it imports numba

        fewest = rule.base_total - self.totals.max() if rule.binomial else math.inf
        strays = (
            math.sqrt(2 * CAP / max(self.totals.min(), 1)),
            math.sqrt(2 * CAP / max(fewest, 1e-9)),
        )
        bounds = np.empty((len(base), 6), np.float32 if narrow else np.float64)
        longest = min(LONG_RUN, int((2**15 - 1) // self.largest)) if narrow else LONG_RUN
        runs = plan(rule, block, base, centres, strays, longest, bounds)
        slots = runs[:, TARGET].max(initial=0) + 1
        sums = np.zeros(slots * LANES, np.int32 if narrow else np.float64)
        for number, tile in enumerate(self.tiles):
            lanes = slice(number * LANES, (number + 1) * LANES)
            own = tile.ravel(), sums, self.totals[lanes], best[lanes]
            sweep(rule, block, base, centres, runs, bounds, *own)


def _aligned_tile(n: int, kind: type) -> Array:
    """Return zeros whose rows start on cache lines."""
    size = n * LANES * np.dtype(kind).itemsize
    memory = np.zeros(size + 64, np.uint8)
    start = -memory.ctypes.data % 64
    return memory[start : start + size].view(kind).reshape(n, LANES)


def pack(
    rule: Rule, base: Floats, groups: Iterable[Floats], count: int, *, own_totals: bool
) -> Tiles:
    """Lay replicates out in tiles: 16-bit while no sum can overflow, and float64 otherwise."""
    n = len(base)
    centres = np.rint(base * (rule.total / rule.base_total))
    most = min(2**15 // SHORT_RUN, 2**31 // n) - 1
    packed = Tiles(
        [_aligned_tile(n, np.int16) for _ in range(-(-count // LANES))], centres, np.empty(count)
    )
    done = 0
    for counts in groups:
        number, lane = divmod(done, LANES)
        narrow = packed.tiles[0].dtype == np.int16
        packed.largest = max(packed.largest, _store(counts, centres, packed.tiles[number], lane))
        if packed.largest > most and narrow:
            packed.tiles = [tile.astype(np.float64) for tile in packed.tiles]
            _store(counts, centres, packed.tiles[number], lane)
        packed.totals[done : done + len(counts)] = counts.sum(axis=1) if own_totals else rule.total
        done += len(counts)
    return packed
