"""The engine of the local permutation tests: hold an area fixed and redraw its neighbours."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from arealstats.autocorr.results import normal_pvalue
from arealstats.core import checks
from arealstats.core.errors import InputError, name_areas, spelt
from arealstats.core.jit import kernel
from arealstats.core.memory import require_memory
from arealstats.core.parallel import thread_map
from arealstats.core.progress import progress
from arealstats.core.types import Floats, Ints
from arealstats.random.counter import fill_lane
from arealstats.random.shuffle import to_distinct
from arealstats.random.stream import FastStream, RStream, Stream, resolve
from arealstats.random.twister import fill_indices, index_below
from arealstats.weights.structure import Weights

_DRAWS_PER_TASK = 2**20
AFFORDABLE_DRAWS = 2 * 10**9  # some seconds' work
_FEW_BEYOND = 20  # replicates in a tail, below which a p-value is worth another round

Ties: TypeAlias = Literal["average", "first", "last", "random", "max", "min"]
# The share of the replicates equal to the observed value that rank below it; "random" draws lots.
SHARE_OF_TIES = {"average": 0.5, "first": 1, "max": 1, "last": 0, "min": 0}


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


def _require_memory(nsim: int, links: Ints) -> None:
    require_memory(
        32.0 * nsim * (links.max() + 4), f"{nsim:,} simulations", f"lower {spelt('nsim')}"
    )


def design_for(
    weights: Weights,
    values: Floats,
    nsim: Any,
    no_repeat_in_row: Any,
    *,
    times: Any = 1.0,
    over: Any = 1.0,
    squared_gap: bool = False,
    keep_self: bool = False,
) -> Design:
    """Check the options that all local permutation tests share."""
    nb = weights.neighbours
    nsim = checks.integer("nsim", nsim, low=1)
    _require_memory(nsim, nb.counts)
    distinct = checks.flag("no_repeat_in_row", no_repeat_in_row)
    if distinct and nb.counts.max() >= len(nb):
        areas = name_areas(nb.ids, nb.counts >= len(nb))
        raise InputError(
            f"no_repeat_in_row needs fewer neighbours than areas, which fails in {areas}"
        )
    times, over = np.full(len(nb), times, float), np.full(len(nb), over, float)
    rows = np.array(values, ndmin=2, order="C")
    return Design(
        nb.indptr,
        nb.indices,
        weights.values,
        rows,
        squared_gap,
        times,
        over,
        keep_self,
        distinct,
        nsim,
    )


@kernel
def _draw_distinct(state: Ints, key: int, lane: int, out: Ints, others: int) -> None:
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
def _draw(d: Design, state: Ints, key: int, area: int, out: Ints) -> None:
    """Draw among the other areas: for each link of `area` in turn, one draw per replicate."""
    others = d.values.shape[1] - 1
    if d.distinct:
        _draw_distinct(state, key, area, out.reshape((-1, d.nsim)), others)
    elif key >= 0:
        fill_lane(key, area, out, others, 0)
    else:
        fill_indices(state, out, others, 0)


@kernel
def _draw_block(d: Design, state: Ints, key: int, areas: Ints, out: Ints) -> None:
    at = 0
    for area in areas:
        size = (d.indptr[area + 1] - d.indptr[area]) * d.nsim
        _draw(d, state, key, area, out[at : at + size])
        at += size


@kernel
def _replicates(d: Design, area: int, draws: Ints, out: Floats, part: Floats) -> None:
    """Score an area's draws. Terms are added in R's order, so that ties fall as they do in R."""
    first, me = d.indptr[area], np.uint32(area)
    out[:] = 0.0
    for v in range(len(d.values)):
        values, own = d.values[v], d.values[v, area]
        part[:] = 0.0
        for link in range(d.indptr[area + 1] - first):
            w, picks = d.w[first + link], draws[link * d.nsim :]
            if d.keep_self and d.indices[first + link] == area:
                for s in range(d.nsim):
                    part[s] += w * own
            elif d.squared_gap:
                for s in range(d.nsim):
                    j = np.uint32(picks[s])
                    part[s] += w * (own - values[j + np.uint32(j >= me)]) ** 2
            else:
                for s in range(d.nsim):
                    j = np.uint32(picks[s])
                    part[s] += w * values[j + np.uint32(j >= me)]
        for s in range(d.nsim):
            out[s] += part[s]
    times, over = d.times[area], d.over[area]
    for s in range(d.nsim):
        out[s] = times * out[s] / over


@kernel
def _summarise(simulated: Floats, observed: float, out: Floats) -> None:
    """Write the mean, the sums of the deviations' powers 2 to 4, and the counts below and equal."""
    below = equal = 0
    for value in simulated:
        below += value < observed
        equal += value == observed
    shift = 0.0
    for value in simulated:
        shift += value - simulated[0]
    mean = simulated[0] + shift / len(simulated)
    second = third = fourth = 0.0
    for value in simulated:
        gap = value - mean
        second, third, fourth = (
            second + gap * gap,
            third + gap * gap * gap,
            fourth + (gap * gap) ** 2,
        )
    out[0], out[1], out[2], out[3], out[4], out[5] = mean, second, third, fourth, below, equal


@kernel
def _run(d: Design, key: int, areas: Ints, draws: Ints, observed: Floats, out: Floats) -> None:
    """Summarise some areas. With a `key`, `draws` is scratch space for one area at a time."""
    simulated, part, no_state = np.empty(d.nsim), np.empty(d.nsim), np.empty(0, np.uint32)
    at = 0
    for area in areas:
        size = (d.indptr[area + 1] - d.indptr[area]) * d.nsim
        if key >= 0:
            _draw(d, no_state, key, area, draws[:size])
        _replicates(d, area, draws[at : at + size], simulated, part)
        _summarise(simulated, observed[area], out[area])
        at += size if key < 0 else 0


def rank_pvalue(rank: Floats, nsim: Ints | int, alternative: str) -> Floats:
    """Apply spdep's table of ranks, in which "greater" is small for a low rank."""
    lower, upper = rank / (nsim + 1), (nsim + 2 - rank) / (nsim + 1)
    return {"greater": lower, "less": upper, "two.sided": 2 * np.minimum(lower, upper)}[alternative]


@dataclass(frozen=True)
class Summary:
    """What the replicates say of each area; NaN where an area was not simulated."""

    observed: Floats
    sums: Floats
    nsim: Ints  # each area's number of replicates

    @property
    def below(self) -> Floats:
        """How many replicates are below the observed value."""
        return self.sums[:, 4]

    @property
    def equal(self) -> Floats:
        """How many replicates equal the observed value."""
        return self.sums[:, 5]

    def rank_pvalue(self, rank: Floats, alternative: str) -> Floats:
        """Return the p-value of each area's rank."""
        return rank_pvalue(rank, self.nsim, alternative)

    def folded(self, count: Floats) -> Floats:
        """Return the smaller tail's p-value for a split of the replicates, as PySAL does."""
        return (np.minimum(count, self.nsim - count) + 1) / (self.nsim + 1)

    def columns(self, alternative: str, expectation: Floats | None = None) -> dict[str, Any]:
        """Return the columns of a local permutation result."""
        mean = self.sums[:, 0] if expectation is None else expectation
        with np.errstate(all="ignore"):
            variance = self.sums[:, 1] / (self.nsim - 1)
            z = np.where(variance > 0, (self.observed - mean) / np.sqrt(variance), np.nan)
        untied = self.equal < self.nsim  # where every replicate ties, the folded p-value is 1
        return {
            "statistic": self.observed,
            "expectation": mean,
            "variance": variance,
            "z": z,
            "pvalue": normal_pvalue(z, alternative),
            "pvalue_sim": self.rank_pvalue(np.floor(self.below + self.equal / 2 + 1), alternative),
            "pvalue_folded": np.where(untied, self.folded(self.below), self.equal / self.nsim),
        }

    def resolution(self) -> dict[str, Any]:
        """Return what a result's parameters say of the draws."""
        return {"nsim": int(self.nsim.min()), "max_nsim": int(self.nsim.max())}

    def shape(self) -> dict[str, Floats]:
        """Return the skewness and excess kurtosis of the replicates."""
        with np.errstate(all="ignore"):
            variance = self.sums[:, 1] / (self.nsim - 1)
            return {
                "skewness": self.sums[:, 2] / self.nsim / variance**1.5,
                "kurtosis": self.sums[:, 3] / self.nsim / variance**2 - 3,
            }


def _fill(design: Design, observed: Floats, stream: Stream, areas: Ints, sums: Floats) -> None:
    """Run the replicates of `areas` in threads, and summarise them in their rows of `sums`."""
    sizes = np.diff(design.indptr) * design.nsim
    key = stream.key if isinstance(stream, FastStream) else -1
    task = np.cumsum(sizes[areas]) // (_DRAWS_PER_TASK * (1 if key < 0 else 8))

    def blocks() -> Iterator[tuple[Ints, Ints]]:
        for block in np.split(areas, np.flatnonzero(np.diff(task)) + 1):
            draws = np.empty(
                sizes[block].sum() if key < 0 else sizes[block].max(initial=0), np.int32
            )
            if isinstance(stream, RStream):
                _draw_block(design, stream.state, key, block, draws)
            yield block, draws

    def run(block: tuple[Ints, Ints]) -> int:
        _run(design, key, *block, observed, sums)
        return len(block[0])

    with progress("permutations", len(areas)) as advance:
        for done in thread_map(run, blocks()):
            advance(done)


def simulate(
    design: Design,
    observed: Floats,
    stream: Stream,
    areas: Ints | None = None,
    max_nsim: int | None = None,
) -> Summary:
    """Run the replicates of `areas`, by default all that have neighbours.

    Up to `max_nsim`, areas far out in a tail are drawn afresh with ten times as many, round after
    round while that is affordable. A fresh sample for a p-value that was already small leaves it
    valid, as in Besag and Clifford (1991).
    """
    links = np.diff(design.indptr)
    areas = np.flatnonzero(links) if areas is None else areas
    most = (
        design.nsim if max_nsim is None else checks.integer("max_nsim", max_nsim, low=design.nsim)
    )
    summary = Summary(observed, np.full((len(links), 6), np.nan), np.full(len(links), design.nsim))
    _fill(design, observed, stream, areas, summary.sums)
    while design.nsim < most:
        below, equal = summary.below[areas], summary.equal[areas]
        areas = areas[np.minimum(below + equal, design.nsim - below) < _FEW_BEYOND]
        design = design._replace(nsim=min(10 * design.nsim + 9, most))
        if not 0 < links[areas].sum() * design.nsim <= AFFORDABLE_DRAWS:
            break
        _require_memory(design.nsim, links[areas])
        if isinstance(stream, FastStream):
            stream = resolve(np.random.default_rng(stream.key))
        _fill(design, observed, stream, areas, summary.sums)
        summary.nsim[areas] = design.nsim
    return summary


def simulate_with_random_ties(
    design: Design, observed: Floats, stream: RStream, areas: Ints
) -> tuple[Summary, Floats]:
    """Like `simulate`, but also rank each area with ties broken by draws that follow its own."""
    sums, ranks = np.full((len(observed), 6), np.nan), np.full(len(observed), np.nan)
    simulated, part = np.empty(design.nsim), np.empty(design.nsim)
    for area in areas:
        draws = np.empty((design.indptr[area + 1] - design.indptr[area]) * design.nsim, np.int32)
        _draw(design, stream.state, -1, area, draws)
        _replicates(design, area, draws, simulated, part)
        _summarise(simulated, observed[area], sums[area])
        lots = stream.runif(design.nsim + 1)
        ranks[area] = (
            sums[area, 4] + 1 + ((simulated == observed[area]) & (lots[:-1] <= lots[-1])).sum()
        )
    return Summary(observed, sums, np.full(len(observed), design.nsim)), ranks


def summarised(observed: Floats, areas: Ints, simulated: Floats) -> Summary:
    """Summarise replicates that were made elsewhere, one row for each of `areas`."""
    sums = np.full((len(observed), 6), np.nan)
    for area, row in zip(areas, simulated, strict=True):
        _summarise(row, observed[area], sums[area])
    return Summary(observed, sums, np.full(len(observed), simulated.shape[1]))


def draw_among(stream: RStream, others: int, links: int, nsim: int, distinct: bool) -> Ints:
    """Draw one area's replicates as `simulate` does: a row for each link, of numbers < `others`."""
    draws = np.empty((links, nsim), np.int32)
    if distinct:
        _draw_distinct(stream.state, -1, 0, draws, others)
    else:
        fill_indices(stream.state, draws.ravel(), others, 0)
    return draws
