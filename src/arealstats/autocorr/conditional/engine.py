"""The engine of the local permutation tests: hold an area fixed and redraw its neighbours."""

from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from arealstats.autocorr.conditional.kernels import (
    SUMS,
    Design,
    draw_area,
    draw_block,
    draw_distinct,
    plain_seconds,
    replicates,
    run_block,
    summarise,
)
from arealstats.autocorr.conditional.ties import TieCounts, folded_pvalue, rank_pvalue
from arealstats.autocorr.results import normal_pvalue
from arealstats.core import checks
from arealstats.core.errors import InputError, name_areas, spelt
from arealstats.core.kernels.jit import plain_forms, repeated
from arealstats.core.memory import require_memory
from arealstats.core.parallel import thread_map
from arealstats.core.progress import progress
from arealstats.core.types import Floats, Ints
from arealstats.random.stream import FastStream, RStream, Stream, resolve
from arealstats.random.twister import fill_indices
from arealstats.weights.structure import Weights

_DRAWS_PER_TASK = 2**20
AFFORDABLE_DRAWS = 2 * 10**9  # some seconds' work
_FEW_BEYOND = 20  # replicates in a tail, below which a p-value is worth another round

Ties: TypeAlias = Literal["average", "first", "last", "random", "max", "min"]
# The share of the replicates equal to the observed value that rank below it; "random" draws lots.
SHARE_OF_TIES = {"average": 0.5, "first": 1, "max": 1, "last": 0, "min": 0}


def _require_memory(nsim: int, links: Ints) -> None:
    require_memory(
        32.0 * nsim * (links.max() + 4), f"{nsim:,} simulations", f"lower {spelt('nsim')}"
    )


def _margins(weights: Weights, rows: Floats, squared_gap: bool) -> Floats:
    """Bound what rounding does to the difference of two weighted sums of an area's terms.

    A sum of k terms is off by at most k half units in the last place of their total size, in
    whatever order it is taken. A few more units allow for the making of the terms.
    """
    largest_terms = np.ptp(rows, axis=1) ** 2 if squared_gap else np.abs(rows).max(axis=1)
    nb = weights.neighbours
    sizes = np.bincount(nb.origins, np.abs(weights.values), len(nb)) * largest_terms.sum()
    return (nb.counts + len(rows) + 8) * np.finfo(float).eps * sizes


def design_for(
    weights: Weights,
    values: Floats,
    nsim: int,
    no_repeat_in_row: bool,
    *,
    times: float | Floats = 1.0,
    over: float | Floats = 1.0,
    squared_gap: bool = False,
    keep_self: bool = False,
) -> Design:
    """Check the options that all local permutation tests share; `Design` explains the rest."""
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
        indptr=nb.indptr,
        indices=nb.in_order(nb.indices),  # R deals its draws to the links in its own order
        w=nb.in_order(weights.values),
        values=rows,
        squared_gap=squared_gap,
        times=times,
        over=over,
        keep_self=keep_self,
        distinct=distinct,
        nsim=nsim,
        margins=_margins(weights, rows, squared_gap) * np.abs(times / over),
    )


@dataclass(frozen=True)
class Summary:
    """What the replicates say of each area; NaN where an area was not simulated."""

    observed: Floats
    sums: Floats  # a row for each area, as `summarise` writes it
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
        return folded_pvalue(count, self.nsim)

    def ties(self, alternative: str) -> TieCounts:
        """Return where each area stands among its replicates."""
        return TieCounts(self.nsim, alternative, *self.sums[:, 4:].T)

    def columns(self, alternative: str, expectation: Floats | None = None) -> dict[str, Floats]:
        """Return the columns of a local permutation result."""
        mean = self.sums[:, 0] if expectation is None else expectation
        with np.errstate(all="ignore"):
            variance = self.sums[:, 1] / (self.nsim - 1)
            z = np.where(variance > 0, (self.observed - mean) / np.sqrt(variance), np.nan)
        return {
            "statistic": self.observed,
            "expectation": mean,
            "variance": variance,
            "z": z,
            "pvalue": normal_pvalue(z, alternative),
            **self.ties(alternative).pvalues(),
        }

    def resolution(self) -> dict[str, int]:
        """Return the fewest and the most replicates of any area, for a result's parameters."""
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
                draw_block(design, stream.state, key, block, draws)
            yield block, draws

    def run(block: tuple[Ints, Ints]) -> int:
        some, draws = block
        simple = key >= 0 and len(design.values) == 1 and not design.distinct
        if simple and run_block.is_worth_it(plain_seconds(design, key, some)):
            from arealstats.autocorr.conditional.vectors import run_interleaved  # it imports numba

            run_interleaved(design, key, some, len(draws), observed, sums)
        else:
            with plain_forms() if simple else nullcontext():
                run_block(design, key, some, draws, observed, sums)
        return len(some)

    with progress("permutations", len(areas)) as advance, repeated(task.max(initial=0) + 1):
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
    summary = Summary(
        observed, np.full((len(links), SUMS), np.nan), np.full(len(links), design.nsim)
    )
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
    sums, ranks = np.full((len(observed), SUMS), np.nan), np.full(len(observed), np.nan)
    simulated, part = np.empty(design.nsim), np.empty(design.nsim)
    for area in areas:
        draws = np.empty((design.indptr[area + 1] - design.indptr[area]) * design.nsim, np.int32)
        draw_area(design, stream.state, -1, area, draws)
        replicates(design, area, draws, simulated, part)
        summarise(simulated, observed[area], design.margins[area], sums[area])
        lots = stream.runif(design.nsim + 1)
        ranks[area] = (
            sums[area, 4] + 1 + ((simulated == observed[area]) & (lots[:-1] <= lots[-1])).sum()
        )
    return Summary(observed, sums, np.full(len(observed), design.nsim)), ranks


def summarised(observed: Floats, areas: Ints, simulated: Floats) -> Summary:
    """Summarise replicates that were made elsewhere, one row for each of `areas`."""
    sums = np.full((len(observed), SUMS), np.nan)
    for area, row in zip(areas, simulated, strict=True):
        summarise(row, observed[area], 0.0, sums[area])
    return Summary(observed, sums, np.full(len(observed), simulated.shape[1]))


def draw_among(stream: RStream, others: int, links: int, nsim: int, distinct: bool) -> Ints:
    """Draw one area's replicates as `simulate` does: a row for each link, of numbers < `others`."""
    draws = np.empty((links, nsim), np.int32)
    if distinct:
        draw_distinct(stream.state, -1, 0, draws, others)
    else:
        fill_indices(stream.state, draws.ravel(), others, 0)
    return draws
