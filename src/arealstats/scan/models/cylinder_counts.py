"""The vector kernel for counts in cylinders (Kulldorff and others 1998, 2005).

Replicates lie along the fast axis. All have the same expected count in a cylinder, so only the
most cases, or the fewest, can show whether any beats the lowest of their best scores. For a given
count the score falls as the expectation nears it, so each answer "no" is remembered for that count,
and soon hardly any logarithm is needed.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from arealstats.core.jit import bare, kernel
from arealstats.core.types import Array, Floats, Ints
from arealstats.scan.models.cylinders import CylinderModel, Form, count_score, rule_for
from arealstats.scan.zones.families import Block

_PACKED_BYTES, _MOST_REMEMBERED = 2**27, 2**16


@bare
def _add_area(cells: Array, running: Array, sums: Array) -> None:
    small = sums.dtype.type
    for lane in range(len(running)):
        running[lane] = 0
    for t in range(len(cells)):
        own, later = cells[t], sums[t + 1]
        for lane in range(len(running)):
            running[lane] = total = small(running[lane] + own[lane])
            later[lane] = small(later[lane] + total)


@bare
def _most(later: Array, earlier: Array) -> int:
    small = later.dtype.type
    found = small(0)
    for lane in range(len(later)):
        found = max(found, small(later[lane] - earlier[lane]))
    return found


@bare
def _fewest(later: Array, earlier: Array) -> int:
    small = later.dtype.type
    found = small(later[0] - earlier[0])
    for lane in range(len(later)):
        found = min(found, small(later[lane] - earlier[lane]))
    return found


@kernel
def _sweep(form: Form, block: Block, base: Floats, tile: Array, sums: Array, best: Floats) -> None:
    """Raise the best score of each replicate in a tile of areas by periods by lanes."""
    small, spans, running = sums.dtype.type, form.spans, np.empty(sums.shape[1], sums.dtype)
    remembered = 0 if form.stratified else min(int(form.rule.total) + 1, _MOST_REMEMBERED)
    # For each count, the least expectation at which it is not too high; the most, not too low.
    calm_from, calm_to = np.full(remembered, np.inf), np.full(remembered, -np.inf)
    bases, level = np.empty(len(sums)), best.min()
    for step in range(len(block.areas)):
        area, expected = block.areas[step], 0.0
        if block.sizes[step] == 1:
            sums[:], bases[:] = 0, 0.0
        _add_area(tile[area], running, sums)
        for t in range(len(sums) - 1):
            expected += base[area, t]
            bases[t + 1] += expected
        for w in range(len(spans)):
            first, after = spans[w, 0], spans[w, 1]
            e, rule, alarm = bases[after] - bases[first], rule_for(form, first, after), False
            if rule.high:
                y = _most(sums[after], sums[first])
                if y >= remembered or e < calm_from[y]:
                    alarm = (
                        y * rule.base_total > e * rule.total
                        and count_score(rule, 0.0, float(y), e, level) > level
                    )
                    if y < remembered and e > 0 and not alarm:
                        calm_from[y] = e
            if rule.low and not alarm:
                y = max(_fewest(sums[after], sums[first]), int(form.min_low))
                if y >= remembered or e > calm_to[y]:
                    alarm = (
                        y * rule.base_total < e * rule.total
                        and count_score(rule, 0.0, float(y), e, level) > level
                    )
                    if y < remembered and e < 0.999999 * rule.base_total and not alarm:
                        calm_to[y] = e
            if not alarm:
                continue
            for lane in range(len(best)):
                y = small(sums[after, lane] - sums[first, lane])
                if (
                    y >= remembered
                    or (rule.high and e < calm_from[y])
                    or (rule.low and e > calm_to[y])
                ):
                    best[lane] = count_score(rule, form.min_low, float(y), e, best[lane])
            level = best.min()


class CylinderCounts(CylinderModel):
    """Counts against expectations that all replicates share. A replicate is its counts alone."""

    seconds_per_cylinder = 1e-10

    def __init__(self, form: Form, data: Floats) -> None:
        super().__init__(form, data)
        self.base = np.ascontiguousarray(data[..., 1])
        # Bytes and 16-bit sums serve while no count, short of a freak draw, can overflow them.
        share = self.base.max() * form.rule.total / form.rule.base_total
        self.narrow = form.rule.total < 2**15 or data[..., 0].sum() < 2**14
        self.narrow &= share < 100
        fitting = _PACKED_BYTES // (self.base.size * (1 if self.narrow else 4))
        self.replicates_per_task = int(np.clip(fitting // 32 * 32, 32, 256))
        self._tiles = int(np.clip(fitting // self.replicates_per_task, 1, 4))

    def batch(self) -> int:
        return self._tiles * self.replicates_per_task

    def pack(self, groups: Iterable[Array], count: int) -> Any:
        lanes, tiles, done = self.replicates_per_task, list[Array](), 0
        for counts in groups:
            if done % lanes == 0:
                width = -(-min(lanes, count - done) // 32) * 32
                tiles.append(
                    np.empty((self.base.size, width), np.uint8 if self.narrow else np.int32)
                )
            if tiles[-1].dtype == np.uint8 and (
                counts.max() > 255 or counts.sum(axis=1).max() >= 2**15
            ):
                tiles[-1] = tiles[-1].astype(np.int32)
            # Lanes past the last replicate repeat it, so that every loop is of whole vectors.
            rows: Ints = np.minimum(np.arange(32), len(counts) - 1)
            tiles[-1][:, done % lanes :][:, :32] = counts.astype(tiles[-1].dtype)[rows].T
            done += len(counts)
        return tiles

    def improve(self, block: Block, packed: Any, best: Floats, first: int, last: int) -> None:
        tile = packed[first // self.replicates_per_task].reshape(*self.base.shape, -1)
        sums = np.empty(
            (tile.shape[1] + 1, tile.shape[2]), np.int16 if tile.dtype == np.uint8 else np.int32
        )
        _sweep(self.form, block, self.base, tile, sums, best[first:last])
