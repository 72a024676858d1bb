"""The vector kernel for counts in cylinders (Kulldorff and others 1998, 2005).

Replicates lie along the fast axis. All have the same expected count in a cylinder, so only the
most cases, or the fewest, can show whether any beats the lowest of their best scores. For a given
count the score falls as the expectation nears it, so each answer is remembered for that count, and
soon hardly any logarithm is needed. High rates are first tested for a run of growing zones at once,
with the cases of the last against the expectation of the first.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from arealstats.core.kernels.jit import inline, without_allocation
from arealstats.core.types import Array, Floats, Ints, Word
from arealstats.scan.models.cylinders import (
    CylinderModel,
    RiskLimits,
    Scoring,
    count_score,
    rule_for,
)
from arealstats.scan.models.ratios import Rule
from arealstats.scan.zones.chains import chains_in, raised
from arealstats.scan.zones.families import Block

_PACKED_BYTES, _MOST_REMEMBERED = 2**27, 2**16
_VECTOR, _LONGEST_RUN = 32, 8  # in lanes, and in areas
_MOST_STEPS = 32  # in seeking the count that just fails to win; after that, every lane is scored


class Workspace(NamedTuple):
    """What a sweep writes in."""

    sums: Array  # a zone's cases before each period, by lane
    later: Array  # all but the first row of that, flat
    bases: Floats  # its expected cases before each period: before a run, and after each step
    largest: int  # that `sums` can hold
    growth: float  # of a run's length, with the square root of the zone's size
    known_high: Floats  # see `_may_win`
    known_low: Floats


@without_allocation
def _add_area(own: Array, sums: Array) -> None:
    small = sums.dtype.type
    for k in range(len(own)):
        sums[k] = small(sums[k] + own[k])


@without_allocation
def _most(later: Array, earlier: Array) -> int:
    small = later.dtype.type
    found = small(0)
    for lane in range(len(later)):
        found = max(found, small(later[lane] - earlier[lane]))
    return found


@without_allocation
def _fewest(later: Array, earlier: Array) -> int:
    small = later.dtype.type
    found = small(later[0] - earlier[0])
    for lane in range(len(later)):
        found = min(found, small(later[lane] - earlier[lane]))
    return found


@inline
def _any_outside(later: Array, earlier: Array, low: int, high: int) -> bool:
    small, found = later.dtype.type, False
    least, most = small(low), small(high)
    for lane in range(_VECTOR):
        y = small(later[lane] - earlier[lane])
        found |= (y < least) | (y > most)
    return found


@without_allocation
def _least(best: Floats) -> float:
    found = best[0]
    for score in best:
        found = min(found, score)
    return found


@without_allocation
def _has_a_zone(factors: Floats) -> bool:
    found = False
    for factor in factors:
        found |= factor > 0
    return found


@inline
def _beats(rule: Rule, risk: RiskLimits, y: int, e: float, best: float) -> bool:
    """Tell whether a count could beat `best`. A run's last count may not fit its first zone."""
    unfit = y > 0 and (e <= 0 or (rule.binomial and y > e))
    return unfit or count_score(rule, 0.0, risk, float(y), e, best) > best


@inline
def _may_win(
    rule: Rule, risk: RiskLimits, y: int, e: float, level: float, side: int, known: Floats
) -> bool:
    """Tell whether a count is far enough above its expectation, or with `side` -1 below it.

    `known` has two signed expectations for each count: up to the first it was far enough, and from
    the second on it was not.
    """
    remembered = y < len(known)
    if remembered and not known[y, 0] < side * e < known[y, 1]:
        return side * e < known[y, 1]
    wins = side * (y * rule.base_total - e * rule.total) > 0 and _beats(rule, risk, y, e, level)
    if remembered and 0 < e < 0.999999 * rule.base_total:
        known[y, 0 if wins else 1] = side * e
    return wins


@inline
def _calm_counts(
    rule: Rule,
    risk: RiskLimits,
    upper: Array,
    lower: Array,
    e: float,
    level: float,
    workspace: Workspace,
) -> tuple[int, int]:
    """Return the least and the most counts that cannot win; or (-1, -1) if no lane has another."""
    most = high = largest = workspace.largest
    fewest = low = 0
    if rule.high:
        most = high = _most(upper, lower)
        while _may_win(rule, risk, high, e, level, 1, workspace.known_high):
            high = high - 1 if most - high < _MOST_STEPS else 0
    if rule.low:
        fewest = low = _fewest(upper, lower)
        while low < largest and _may_win(rule, risk, low, e, level, -1, workspace.known_low):
            low = low + 1 if low - fewest < _MOST_STEPS else largest
    return (-1, -1) if high == most and low == fewest else (low, high)


@without_allocation
def _scan_run(
    scoring: Scoring,
    run: Ints,
    factors: Floats,
    tile: Array,
    workspace: Workspace,
    best: Floats,
    level: float,
) -> float:
    """Score the zones that a run of areas completes, and return the lowest best score."""
    sums, bases, small, lanes = (
        workspace.sums,
        workspace.bases,
        workspace.sums.dtype.type,
        workspace.sums.shape[1],
    )
    risk = scoring.risk
    for w in range(len(scoring.spans)):
        first, after = scoring.spans[w, 0], scoring.spans[w, 1]
        e, rule = bases[1, after] - bases[1, first], rule_for(scoring, first, after)
        upper, lower = sums[after], sums[first]
        low, high = _calm_counts(rule, risk, upper, lower, e, level, workspace)
        for start in range(0, len(best) if low >= 0 else 0, _VECTOR):
            stop = start + _VECTOR
            if not _any_outside(upper[start:stop], lower[start:stop], low, high):
                continue
            for lane in range(start, min(stop, len(best))):
                y: Word = np.int64(small(upper[lane] - lower[lane]))
                old = best[lane]
                if low <= y <= high or not _beats(rule, risk, y, e, old):
                    continue
                for k in range(len(run), 0, -1):
                    own, cases = bases[k, after] - bases[k, first], tile[run[k - 1]]
                    factor = factors[k - 1]
                    if factor > 0:
                        needed = best[lane] / factor
                        score = count_score(rule, scoring.min_low, risk, float(y), own, needed)
                        best[lane] = raised(best[lane], score, factor)
                    y -= np.int64(cases[(after - 1) * lanes + lane])
                    y += np.int64(cases[(first - 1) * lanes + lane]) if first else 0
                if old == level != best[lane]:
                    level = _least(best)
    return level


@without_allocation
def _sweep(
    scoring: Scoring, block: Block, base: Floats, tile: Array, workspace: Workspace, best: Floats
) -> None:
    """Raise the best score of each replicate in a tile, which has a row for each area."""
    bases, level = workspace.bases, _least(best)
    for chain in range(len(block.starts) - 1):
        steps = slice(block.starts[chain], block.starts[chain + 1])
        areas, factors, size = block.areas[steps], block.factors[steps], 0
        workspace.later[:], bases[0] = 0, 0.0
        while size < len(areas):
            run = areas[size : size + min(1 + int(workspace.growth * np.sqrt(size)), _LONGEST_RUN)]
            for k in range(len(run)):
                _add_area(tile[run[k]], workspace.later)
                expected = 0.0
                for t in range(base.shape[1]):
                    expected += base[run[k], t]
                    bases[k + 1, t + 1] = bases[k, t + 1] + expected
            own = factors[size : size + len(run)]
            if _has_a_zone(own):
                level = _scan_run(scoring, run, own, tile, workspace, best, level)
            size += len(run)
            for t in range(bases.shape[1]):
                bases[0, t] = bases[len(run), t]


class CylinderCounts(CylinderModel):
    """Counts against expectations that all replicates share. A replicate is its counts alone."""

    seconds_per_cylinder = 1e-10

    def __init__(self, scoring: Scoring, data: Floats) -> None:
        super().__init__(scoring, data)
        self.base = np.ascontiguousarray(data[..., 1])
        fitting = _PACKED_BYTES // (self.base.size * (2 if data[..., 0].sum() < 2**14 else 4))
        self.replicates_per_task = int(np.clip(fitting // 32 * 32, 32, 256))
        self._tiles = int(np.clip(fitting // self.replicates_per_task, 1, 4))
        # A run adds about two thirds of a standard deviation to the cases of the longest window.
        rule = scoring.rule
        each = self.base.mean() * rule.total / (rule.base_total or 1) * np.diff(scoring.spans).max()
        self._growth = 0.0 if rule.low else float(2 / (3 * np.sqrt(each + 1e-9)))

    def batch(self, n: int) -> int:
        return self._tiles * self.replicates_per_task

    def as_data(self, replicate: Array) -> Floats:
        return np.dstack([replicate.reshape(self.base.shape), self.base])

    def pack(self, groups: Iterable[Array], count: int) -> list[Array]:
        """Return tiles of each area's cases until each period, in as few bytes as hold them."""
        lanes, tiles, done = self.replicates_per_task, list[Array](), 0
        for counts in groups:
            if done % lanes == 0:
                width = -(-min(lanes, count - done) // 32) * 32
                tiles.append(np.empty((self.base.size, width), np.uint8))
            running = counts.reshape(-1, *self.base.shape).cumsum(axis=2, dtype=np.int32)
            totals = running[..., -1]
            wide = totals.sum(axis=1).max() >= 2**15
            kind = np.int32 if wide else np.int16 if totals.max() > 255 else np.uint8
            tiles[-1] = tiles[-1].astype(np.promote_types(kind, tiles[-1].dtype), copy=False)
            # Lanes past the last replicate repeat it, so that every loop is of whole vectors.
            rows: Ints = np.minimum(np.arange(32), len(counts) - 1)
            narrowed = running.reshape(len(counts), -1).astype(tiles[-1].dtype)
            tiles[-1][:, done % lanes :][:, :32] = narrowed[rows].T
            done += len(counts)
        return tiles

    def improve(
        self, block: Block, packed: list[Array], best: Floats, first: int, last: int
    ) -> None:
        tile, (n, periods), scoring = (
            packed[first // self.replicates_per_task],
            self.base.shape,
            self.scoring,
        )
        sums = np.zeros((periods + 1, tile.shape[1]), np.promote_types(tile.dtype, np.int16))
        remembered = 0 if scoring.stratified else min(int(scoring.rule.total) + 1, _MOST_REMEMBERED)
        known = np.tile([-np.inf, np.inf], (2, remembered, 1))
        bases = np.zeros((_LONGEST_RUN + 1, periods + 1))
        workspace = Workspace(
            sums, sums[1:].ravel(), bases, np.iinfo(sums.dtype).max, self._growth, *known
        )
        for chains, _ in chains_in(block):
            _sweep(scoring, chains, self.base, tile.reshape(n, -1), workspace, best[first:last])
