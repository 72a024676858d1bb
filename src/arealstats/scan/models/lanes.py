"""The vector kernel that finds every replicate's best likelihood ratio over fixed zones.

Replicates lie along the fast axis, as small whole-number departures from the expected counts. A run
of up to eight steps is then eight vector additions and a running maximum. One comparison with a
bound shows whether any zone of the run could beat a replicate's best so far, and only then is the
exact float64 score worked out. The bound never discards a winner, so the result is exact.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from arealstats.core.jit import inline, kernel
from arealstats.core.types import Array, Floats, Ints
from arealstats.scan.models.likelihood import Likelihood, Rule, improved, rounding
from arealstats.scan.zones.families import Block, zone_sums

LANES = 256
RUN = 8
_CAP = 25.0  # the bound treats a best score above this as this, so that runs can be planned ahead
_SHAVE = 1 - 1e-5  # covers the rounding of the single-precision comparison
u64 = np.uint64

# The columns of a plan, which has a row per run.
_FIRST, _LENGTH, _SOURCE, _TARGET = range(4)
_LOW_SHARE, _HIGH_SHARE, _UP, _UP_SPREAD, _DOWN, _DOWN_SPREAD = range(6)


@inline
def _spread(low: float, high: float, below: float, above: float) -> float:
    """Return the root of a variance that the bound may use for all shares from `low` to `high`.

    `below` and `above` say how many standard deviations a share may stray. Half the variance at the
    share itself is always safe, since a divergence never exceeds the chi-square distance.
    """
    own = min(low * (1 - low), high * (1 - high))
    widest = 0.5 if low < 0.5 < high else math.sqrt(max(low * (1 - low), high * (1 - high), 0.0))
    low, high = low - below * widest, high + above * widest
    return math.sqrt(max(min(low * (1 - low), high * (1 - high)), own / 2, 0.0)) * _SHAVE


@kernel
def _plan(
    rule: Rule,
    block: Block,
    base: Floats,
    centres: Floats,
    strays: tuple[float, float],
    bounds: Array,
) -> Ints:
    """Cut the steps into runs, and write what each run's bound needs into `bounds`."""
    sizes, factors = block.sizes, block.factors
    runs = np.empty((len(base), 4), np.int32)
    count = first = slot = 0
    while first < len(base):
        last = first + 1
        while block.nested and last < min(first + RUN, len(base)) and sizes[last] > 1:
            if base[last] > 1.25 * base[first] and factors[last - 1] > 0:
                break  # the variance would change too much within the run
            last += 1
        least, most, factor = math.inf, -math.inf, 0.0
        for k in range(first, last):
            drift = rule.total * base[k] / rule.base_total - centres[k]
            least, most, factor = min(least, drift), max(most, drift), max(factor, factors[k])
        source = 0 if sizes[first] == 1 else slot if block.nested else sizes[first] - 1
        slot = 1 + (source == 1) if block.nested else sizes[first]
        runs[count, _FIRST], runs[count, _LENGTH] = first, last - first
        runs[count, _SOURCE], runs[count, _TARGET] = source, slot
        low, high = base[first] / rule.base_total, base[last - 1] / rule.base_total
        boost = 1 / math.sqrt(factor) if factor > 0 else 1.0
        cases, others = strays[0] * boost, strays[1] * boost
        margin = 1e-5 * (1 + max(abs(least), abs(most))) + 1e-14 * rule.total
        bounds[count, _LOW_SHARE], bounds[count, _HIGH_SHARE] = low, high
        bounds[count, _UP] = least - margin if rule.high and factor > 0 else math.inf
        bounds[count, _DOWN] = most + margin if rule.low and factor > 0 else -math.inf
        bounds[count, _UP_SPREAD] = boost * _spread(low, high, others, cases)
        bounds[count, _DOWN_SPREAD] = boost * _spread(low, high, cases, others) if rule.low else 0.0
        count, first = count + 1, last
    return runs[:count]


@inline
def _leeway(rule: Rule, total: float, best: float) -> float:
    """Return how far a count may stray, per unit of `_spread`, without beating `best`."""
    others = max(1 - total / rule.base_total, 0.0) if rule.binomial else 1.0
    return math.sqrt(2 * min(max(best - rounding(rule, total), 0.0), _CAP) * total * others)


@kernel
def _sweep(
    rule: Rule,
    block: Block,
    base: Floats,
    centres: Floats,
    runs: Ints,
    bounds: Array,
    rows: Array,
    sums: Array,
    totals: Floats,
    best: Floats,
) -> None:
    """Take one tile of replicates through a block's runs.

    `rows` holds `LANES` departures per area and a last row of zeros, which pads short runs. `sums`
    holds `LANES` running totals per slot; slot 0 stays zero.
    """
    small, wide, real = rows.dtype.type, sums.dtype.type, bounds.dtype.type
    areas, factors, blank = block.areas, block.factors, len(rows) - LANES
    leeway, shift = np.full(LANES, np.nan, bounds.dtype), np.zeros(LANES, bounds.dtype)
    for lane in range(len(best)):
        leeway[lane] = _leeway(rule, totals[lane], best[lane])
        shift[lane] = totals[lane] - rule.total
    flagged = np.zeros(LANES, np.uint8)
    words = flagged.view(np.uint64)
    for run in range(len(runs)):
        k, length = runs[run, _FIRST], runs[run, _LENGTH]
        source, target = u64(runs[run, _SOURCE] * LANES), u64(runs[run, _TARGET] * LANES)
        r0 = u64(areas[k] * LANES)
        r1 = u64(areas[k + 1] * LANES if length > 1 else blank)
        r2 = u64(areas[k + 2] * LANES if length > 2 else blank)
        r3 = u64(areas[k + 3] * LANES if length > 3 else blank)
        r4 = u64(areas[k + 4] * LANES if length > 4 else blank)
        r5 = u64(areas[k + 5] * LANES if length > 5 else blank)
        r6 = u64(areas[k + 6] * LANES if length > 6 else blank)
        r7 = u64(areas[k + 7] * LANES if length > 7 else blank)
        low, high = bounds[run, _LOW_SHARE], bounds[run, _HIGH_SHARE]
        up, up_spread = bounds[run, _UP], bounds[run, _UP_SPREAD]
        down, down_spread = bounds[run, _DOWN], bounds[run, _DOWN_SPREAD]
        both = rule.low
        for lane in range(LANES):
            at = u64(lane)
            s0 = rows[r0 + at]
            s1 = small(s0 + rows[r1 + at])
            s2 = small(s1 + rows[r2 + at])
            s3 = small(s2 + rows[r3 + at])
            s4 = small(s3 + rows[r4 + at])
            s5 = small(s4 + rows[r5 + at])
            s6 = small(s5 + rows[r6 + at])
            s7 = small(s6 + rows[r7 + at])
            before = sums[source + at]
            sums[target + at] = wide(before + s7)
            peak = real(
                wide(before + max(max(max(s0, s1), max(s2, s3)), max(max(s4, s5), max(s6, s7))))
            )
            moved = min(shift[at] * low, shift[at] * high)
            hit = peak > up + moved + leeway[at] * up_spread
            if both:
                dip = real(
                    wide(before + min(min(min(s0, s1), min(s2, s3)), min(min(s4, s5), min(s6, s7))))
                )
                moved = max(shift[at] * low, shift[at] * high)
                hit |= dip < down + moved - leeway[at] * down_spread
            flagged[at] = hit
        anything = u64(0)
        for word in range(LANES // 8):
            anything |= words[word]
        for word in range(LANES // 8 if anything else 0):
            for lane in range(8 * word, 8 * word + 8 if words[word] else 0):
                if not flagged[lane]:
                    continue
                departure, top = float(sums[source + u64(lane)]), best[lane]
                for step in range(k, k + length):
                    departure += rows[areas[step] * LANES + lane]
                    if factors[step] > 0:
                        needed = top / factors[step] * (1 - 1e-15)
                        score = improved(
                            rule, centres[step] + departure, base[step], totals[lane], needed
                        )
                        top = max(top, score * factors[step]) if score > needed else top
                if top > best[lane]:
                    best[lane], leeway[lane] = top, _leeway(rule, totals[lane], top)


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


@dataclass
class Tiles:
    """Replicates as departures from `centres`, in arrays of shape (areas + 1, `LANES`)."""

    tiles: list[Array]
    centres: Floats
    totals: Floats

    def improve(self, model: Likelihood, block: Block, best: Floats) -> None:
        """Raise each replicate's best score wherever a zone of the block is higher."""
        rule, narrow = model.rule, self.tiles[0].dtype == np.int16
        base = zone_sums(block, model.high, model.low)
        centres = zone_sums(block, self.centres, np.zeros(len(self.centres)))
        fewest = rule.base_total - self.totals.max() if rule.binomial else math.inf
        strays = (
            math.sqrt(2 * _CAP / max(self.totals.min(), 1)),
            math.sqrt(2 * _CAP / max(fewest, 1e-9)),
        )
        bounds = np.empty((len(base), 6), np.float32 if narrow else np.float64)
        runs = _plan(rule, block, base, centres, strays, bounds)
        slots = runs[:, _TARGET].max(initial=0) + 1
        sums = np.zeros(slots * LANES, np.int32 if narrow else np.float64)
        for number, tile in enumerate(self.tiles):
            lanes = slice(number * LANES, (number + 1) * LANES)
            _sweep(
                rule,
                block,
                base,
                centres,
                runs,
                bounds,
                tile.ravel(),
                sums,
                self.totals[lanes],
                best[lanes],
            )


def _aligned_tile(n: int, kind: type) -> Array:
    """Return zeros whose rows start on cache lines."""
    size = (n + 1) * LANES * np.dtype(kind).itemsize
    memory = np.zeros(size + 64, np.uint8)
    start = -memory.ctypes.data % 64
    return memory[start : start + size].view(kind).reshape(n + 1, LANES)


def pack(model: Likelihood, groups: Iterable[Floats], count: int) -> Tiles:
    """Lay replicates out in tiles: 16-bit while no sum can overflow, and float64 otherwise."""
    n = len(model.base)
    centres = np.rint(model.base * (model.rule.total / model.rule.base_total))
    most = min(2**15 // RUN, 2**31 // n) - 1
    packed = Tiles(
        [_aligned_tile(n, np.int16) for _ in range(-(-count // LANES))], centres, np.empty(count)
    )
    done = 0
    for counts in groups:
        number, lane = divmod(done, LANES)
        narrow = packed.tiles[0].dtype == np.int16
        if _store(counts, centres, packed.tiles[number], lane) > most and narrow:
            packed.tiles = [tile.astype(np.float64) for tile in packed.tiles]
            _store(counts, centres, packed.tiles[number], lane)
        packed.totals[done : done + len(counts)] = (
            counts.sum(axis=1) if model.own_totals else model.rule.total
        )
        done += len(counts)
    return packed
