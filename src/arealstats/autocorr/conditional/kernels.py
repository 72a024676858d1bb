"""Drawing, scoring and summarising the replicates of the local permutation tests.

A `key` of 0 or more is that of the fast stream. A key of -1 means R's stream, which is in `state`.
"""

from typing import NamedTuple

import numpy as np

from arealstats.core.arithmetic import in_order
from arealstats.core.kernels.jit import inline, kernel, runs_as_python
from arealstats.core.types import Floats, Ints
from arealstats.random.counter import fill_lane
from arealstats.random.shuffle import to_distinct
from arealstats.random.twister import fill_indices, index_below

_WIDTH = 32  # running totals, which are independent and so fit in vector registers
SUMS = 8  # the numbers that `summarise` writes for an area
u32 = np.uint32


class Design(NamedTuple):
    """A local statistic: ``times[i] * Σ w·term / over[i]``, summed over links and variables."""

    indptr: Ints
    indices: Ints
    w: Floats
    values: Floats  # one row per variable
    squared_gap: bool  # the term is (own - other)², or else the other's value
    times: Floats
    over: Floats
    keep_self: bool  # a link to the area itself keeps the area's own value
    distinct: bool  # no area is drawn twice in one replicate
    nsim: int
    margins: Floats  # by how much rounding can move each area's statistic


@kernel
def draw_distinct(state: Ints, key: int, lane: int, out: Ints, others: int) -> None:
    """Fill each column of `out`, which is one replicate, with distinct numbers below `others`."""
    picks = np.empty(len(out), np.int32)
    for s in range(out.shape[1]):
        if key >= 0:
            fill_lane(key, lane * out.shape[1] + s, picks, others, 1)
        else:
            for k in range(len(picks)):
                picks[k] = index_below(state, others - k)
        to_distinct(picks, others)
        for k in range(len(picks)):
            out[k, s] = picks[k]


@kernel
def draw_area(design: Design, state: Ints, key: int, area: int, out: Ints) -> None:
    """Draw among the other areas: for each link of `area` in turn, one draw per replicate."""
    others = design.values.shape[1] - 1
    if design.distinct:
        draw_distinct(state, key, area, out.reshape((-1, design.nsim)), others)
    elif key >= 0:
        fill_lane(key, area, out, others, 0)
    else:
        fill_indices(state, out, others, 0)


@kernel
def draw_block(design: Design, state: Ints, key: int, areas: Ints, out: Ints) -> None:
    """Write the draws of some areas one after another."""
    at = 0
    for area in areas:
        size = (design.indptr[area + 1] - design.indptr[area]) * design.nsim
        draw_area(design, state, key, area, out[at : at + size])
        at += size


@draw_block.plainly(
    lambda design, *arguments: (1e-5 if design.distinct else 3e-8) * len(arguments[-1])
)
def _draw_block_plainly(design: Design, state: Ints, key: int, areas: Ints, out: Ints) -> None:
    if design.distinct or key >= 0:
        draw_block.function(design, state, key, areas, out)
    else:
        fill_indices(state, out, design.values.shape[1] - 1, 0)


@kernel
def replicates(design: Design, area: int, draws: Ints, out: Floats, part: Floats) -> None:
    """Score an area's draws. Terms are added in R's order, so that ties fall as they do in R."""
    first, own_position = design.indptr[area], np.uint32(area)
    out[:] = 0.0
    for v in range(len(design.values)):
        values, own = design.values[v], design.values[v, area]
        part[:] = 0.0
        for link in range(design.indptr[area + 1] - first):
            w, picks = design.w[first + link], draws[link * design.nsim :]
            if design.keep_self and design.indices[first + link] == area:
                for s in range(design.nsim):
                    part[s] += w * own
            elif design.squared_gap:
                for s in range(design.nsim):
                    j = np.uint32(picks[s])
                    part[s] += w * (own - values[j + np.uint32(j >= own_position)]) ** 2
            else:
                for s in range(design.nsim):
                    j = np.uint32(picks[s])
                    part[s] += w * values[j + np.uint32(j >= own_position)]
        for s in range(design.nsim):
            out[s] += part[s]
    times, over = design.times[area], design.over[area]
    for s in range(design.nsim):
        out[s] = times * out[s] / over


@replicates.plainly(lambda _, __, draws, *___: 5e-5 + 1e-8 * len(draws))
def _replicates_plainly(design: Design, area: int, draws: Ints, out: Floats, part: Floats) -> None:
    links = slice(design.indptr[area], design.indptr[area + 1])
    picks = draws[: (links.stop - links.start) * design.nsim].reshape(-1, design.nsim)
    out[:] = 0.0
    for values in design.values:
        terms = np.delete(values, area)[picks]
        terms = np.square(values[area] - terms) if design.squared_gap else terms
        terms[(design.indices[links] == area) & design.keep_self] = values[area]
        out += sum(design.w[links, None] * terms, 0.0)
    out[:] = design.times[area] * out / design.over[area]


@inline
def _total(parts: Floats) -> float:
    total = 0.0
    for k in range(_WIDTH):
        total += parts[k]
    return total


@kernel
def summarise(simulated: Floats, observed: float, margin: float, out: Floats) -> None:
    """Write the mean, the sums of the deviations' powers 2 to 4, and four counts of replicates.

    They count those below the observed value, those equal to it, those below it by more than the
    `margin`, and those that are not above it by more.
    """
    below = equal = fewest_below = most_below = 0
    low, high = observed - margin, observed + margin
    for s in range(len(simulated)):
        below += simulated[s] < observed
        equal += simulated[s] == observed
        fewest_below += simulated[s] < low
        most_below += simulated[s] <= high
    parts, first = np.zeros(4 * _WIDTH), simulated[0]
    for start in range(0, len(simulated), _WIDTH):
        some = simulated[start : start + _WIDTH]
        for k in range(len(some)):
            parts[k] += some[k] - first
    mean = first + _total(parts) / len(simulated)
    for start in range(0, len(simulated), _WIDTH):
        some = simulated[start : start + _WIDTH]
        for k in range(len(some)):
            gap = some[k] - mean
            squared = gap * gap
            parts[_WIDTH + k] += squared
            parts[2 * _WIDTH + k] += squared * gap
            parts[3 * _WIDTH + k] += squared * squared
    for power in range(1, 4):
        out[power] = _total(parts[power * _WIDTH :])
    out[0], out[4], out[5], out[6], out[7] = mean, below, equal, fewest_below, most_below


@summarise.plainly(lambda simulated, *_: 6e-5 + 2e-8 * len(simulated))
def _summarise_plainly(simulated: Floats, observed: float, margin: float, out: Floats) -> None:
    def total(terms: Floats) -> Floats:
        padded = np.concatenate([terms, np.zeros(-len(terms) % _WIDTH)])
        return in_order(in_order(padded.reshape(-1, _WIDTH).T))

    mean = simulated[0] + total(simulated - simulated[0]) / len(simulated)
    gaps = simulated - mean
    powers = map(total, (squared := gaps * gaps, squared * gaps, squared * squared))
    out[:6] = mean, *powers, (simulated < observed).sum(), (simulated == observed).sum()
    out[6:] = (simulated < observed - margin).sum(), (simulated <= observed + margin).sum()


def plain_seconds(design: Design, key: int, areas: Ints, *_: object) -> float:
    """Estimate the time that some areas take without compiled kernels."""
    draws = float((design.indptr[areas + 1] - design.indptr[areas]).sum()) * design.nsim
    each = 1e-8 * len(design.values)
    if key >= 0:  # R's stream has been drawn already, but the fast one has not
        each += 3e-5 if design.distinct else 3e-8
    return len(areas) * (1.5e-4 + 2e-8 * design.nsim) + each * draws


@runs_as_python(plain_seconds)
@kernel
def run_block(
    design: Design, key: int, areas: Ints, draws: Ints, observed: Floats, out: Floats
) -> None:
    """Summarise some areas. With a `key`, `draws` is scratch space for one area at a time."""
    simulated, part, no_state = np.empty(design.nsim), np.empty(design.nsim), np.empty(0, np.uint32)
    at = 0
    for area in areas:
        size = (design.indptr[area + 1] - design.indptr[area]) * design.nsim
        if key >= 0:
            draw_area(design, no_state, key, area, draws[:size])
        replicates(design, area, draws[at : at + size], simulated, part)
        summarise(simulated, observed[area], design.margins[area], out[area])
        if key < 0:
            at += size
