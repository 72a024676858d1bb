"""The plain form of the vector kernel, for jobs too small to be worth compiling."""

from collections.abc import Iterator

import numpy as np

from arealstats.core.parallel import spans
from arealstats.core.types import Array, Floats
from arealstats.scan.models.ratios import Rule, likelihood_ratio, rough_ratios, rounding
from arealstats.scan.zones.families import Block

_CELLS = 2**16  # steps times replicates in one array


def plain_seconds(block: Block, replicates: int) -> float:
    """Estimate the time of `improve_plainly`."""
    return len(block.areas) * (1e-8 * replicates + (1e-7 if block.nested else 2e-6))


def _departures(block: Block, rows: Floats) -> Iterator[tuple[int, Floats]]:
    """Yield a first step, and from there on some zones' departures in every replicate."""
    sums = np.zeros((block.sizes.max(initial=0) + 1, rows.shape[1]))
    for first, last in spans(len(block.areas), _CELLS // rows.shape[1]):
        part = rows[block.areas[first:last]]
        for row, size in zip(part, block.sizes[first:last].tolist(), strict=True):
            row += sums[size - 1]
            sums[size] = row
        yield first, part


def improve_plainly(
    rule: Rule,
    block: Block,
    base: Floats,
    centres: Floats,
    rows: Array,
    totals: Floats,
    best: Floats,
) -> None:
    """Screen by chi-square, which no ratio exceeds, then roughly; score the rest exactly."""
    share, factors = base / rule.base_total, block.factors
    spread = np.sqrt(np.where(factors > 0, np.maximum(share * (1 - share), 0) / factors, np.inf))
    variance = totals * (np.maximum(1 - totals / rule.base_total, 0) if rule.binomial else 1)
    margin, level, found = 2 * rounding(rule, totals), best.copy(), []
    common = totals[:1] if (totals == totals[0]).all() else totals
    for first, gaps in _departures(block, rows.astype(float)):
        own = slice(first, first + len(gaps))
        drift = share[own, None] * common - centres[own, None]
        z = (gaps - drift) * (1 / spread[own, None])
        z = np.abs(z) if rule.high and rule.low else z if rule.high else -z
        beyond = np.flatnonzero(z > np.sqrt(np.maximum(level - margin, 0) * variance))
        steps, lanes = np.divmod(beyond, len(best))
        y, steps = gaps.ravel()[beyond] + centres[first + steps], first + steps
        rough = rough_ratios(rule, y, base[steps], totals[lanes]) * factors[steps]
        np.maximum.at(level, lanes, rough)
        near = (rough > 0) & (rough >= (level - margin)[lanes])
        found.append(np.column_stack([lanes, y, base[steps], factors[steps], rough])[near])
    table = np.concatenate([np.empty((0, 5)), *found])
    table = table[table[:, 4] >= (level - margin)[table[:, 0].astype(int)]]
    for lane, y, size, factor, _ in set(map(tuple, table.tolist())):
        score = likelihood_ratio(rule, y, size, float(totals[int(lane)]))
        best[int(lane)] = max(best[int(lane)], score * factor)
