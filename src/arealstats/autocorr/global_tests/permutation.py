"""The engine of the global permutation tests: shuffle the areas, score, and rank."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator

import numpy as np
from scipy import sparse

from arealstats.autocorr.results import MonteCarloTest
from arealstats.core import checks
from arealstats.core.arithmetic import in_order
from arealstats.core.errors import spelt, warn
from arealstats.core.kernels.jit import inline, kernel, repeated, without_allocation
from arealstats.core.memory import require_memory
from arealstats.core.parallel import spans, thread_map
from arealstats.core.progress import progress
from arealstats.core.types import Floats, Ints, Real
from arealstats.random.counter import fill_lane
from arealstats.random.shuffle import to_permutation
from arealstats.random.stream import FastStream, RStream, Seed, resolve
from arealstats.random.twister import fill_indices, reading, shrinking_indices

PRODUCT, SQUARED_GAP, ABSOLUTE_GAP = 0, 1, 2
_CACHED_AREAS = 2**18
Scorer = Callable[[Ints], Floats]  # from one permutation per row to one score per row


@kernel
def _draw_picks(state: Ints, picks: Ints) -> None:
    for row in range(len(picks)):
        fill_indices(state, picks[row], picks.shape[1], 1)


@_draw_picks.plainly(lambda _, picks: 3e-7 * picks.size)
def _draw_picks_plainly(state: Ints, picks: Ints) -> None:
    with reading(state) as words:
        for row in picks:
            row[:] = shrinking_indices(words, len(row), len(row))


@kernel
def _to_orders(picks: Ints, key: int, first: int) -> None:
    """Turn each row into a permutation. `key` is the fast stream's, or -1 if R's drew the picks."""
    for row in range(len(picks)):
        if key >= 0:
            fill_lane(key, first + row, picks[row], picks.shape[1], 1)
        to_permutation(picks[row], picks.shape[1])


@_to_orders.plainly(lambda picks, *_: 6e-8 * picks.size + 1e-5 * sum(picks.shape))
def _to_orders_plainly(picks: Ints, key: int, first: int) -> None:
    rows, n = np.arange(len(picks)), picks.shape[1]
    if key >= 0:
        for row in range(len(picks)):
            fill_lane(key, first + row, picks[row], n, 1)
    pools = np.tile(np.arange(n), (len(picks), 1))
    for k in range(n):
        at = picks[:, k].copy()
        picks[:, k] = pools[rows, at]
        pools[rows, at] = pools[:, n - 1 - k]


def permute(n: int, nsim: int, seed: Seed, score: Scorer, work: int) -> Floats:
    """Score `nsim` permutations of `n` areas, in threads; `work` is the cost of scoring one."""
    nsim = checks.integer("nsim", nsim, low=1)
    require_memory(32.0 * nsim, f"{nsim:,} simulations", f"lower {spelt('nsim')}")
    if n < 13 and nsim > math.factorial(n):
        warn(f"{spelt('nsim')} is more than the {math.factorial(n)} permutations of {n} areas")
    stream = resolve(seed)
    key = stream.key if isinstance(stream, FastStream) else -1
    parts = spans(nsim, 2**21 // (n + work))

    def blocks() -> Iterator[tuple[int, Ints]]:
        for first, last in parts:
            picks = np.empty((last - first, n), np.int32)
            if isinstance(stream, RStream):
                _draw_picks(stream.state, picks)
            yield first, picks

    def run(block: tuple[int, Ints]) -> Floats:
        first, picks = block
        _to_orders(picks, key, first)
        return score(picks)

    scores = []
    with progress("permutations", nsim) as advance, repeated(len(parts)):
        for part in thread_map(run, blocks()):
            scores.append(part)
            advance(len(part))
    return np.concatenate(scores)


@inline
def _term(a: Real, b: Real, kind: int) -> Real:
    if kind == PRODUCT:
        return a * b
    return (a - b) ** 2 if kind == SQUARED_GAP else abs(a - b)


@without_allocation
def _link_sum(a: Floats, b: Floats, i: Ints, j: Ints, w: Floats, kind: int) -> float:
    even = odd = 0.0  # two running totals, so that one addition need not wait for the last
    for k in range(len(w) // 2):
        even += w[2 * k] * _term(a[i[2 * k]], b[j[2 * k]], kind)
        odd += w[2 * k + 1] * _term(a[i[2 * k + 1]], b[j[2 * k + 1]], kind)
    return even + odd + (w[-1] * _term(a[i[-1]], b[j[-1]], kind) if len(w) % 2 else 0.0)


@without_allocation
def _link_sums(
    orders: Ints,
    values: Floats,
    residents: Ints,
    links: tuple[Ints, Ints, Floats],
    kind: int,
    shuffled: Floats,
    sums: Floats,
) -> None:
    for row in range(len(orders)):
        for v in range(len(values)):
            for k in range(len(residents)):
                shuffled[v, k] = values[v, np.uint32(orders[row, residents[k]])]
        sums[row] = _link_sum(shuffled[0], shuffled[-1], links[0], links[1], links[2], kind)


@_link_sums.plainly(lambda orders, _, __, links, *___: 1e-8 * len(orders) * len(links[2]))
def _link_sums_plainly(
    orders: Ints,
    values: Floats,
    residents: Ints,
    links: tuple[Ints, Ints, Floats],
    kind: int,
    shuffled: Floats,
    sums: Floats,
) -> None:
    (i, j, w), placed = links, orders[:, residents]
    terms = w * _term(values[0][placed[:, i]], values[-1][placed[:, j]], kind)
    paired = len(w) - len(w) % 2
    even, odd = (in_order(terms[:, start:paired:2]) for start in (0, 1))
    sums[:] = even + odd + in_order(terms[:, paired:])


def _places(matrix: sparse.csr_array) -> Ints:
    """Place each area in memory; on a map too large for the cache, near its neighbours."""
    places = np.arange(matrix.shape[0], dtype=np.uint32)
    if len(places) > _CACHED_AREAS:
        from scipy.sparse.csgraph import reverse_cuthill_mckee

        places[reverse_cuthill_mckee(matrix, symmetric_mode=True)] = places.copy()
    return places


def link_scorer(matrix: sparse.csr_array, kind: int, factor: float, *variables: Floats) -> Scorer:
    """Score by `factor` times the weighted sum of a term over the links, for 1 or 2 variables."""
    places, links, values = _places(matrix), matrix.tocoo(), np.array(variables)
    i, j = places[links.row], places[links.col]
    if len(variables) == 1:  # the term is symmetric, so a link and its reverse can be merged
        i, j = np.minimum(i, j), np.maximum(i, j)
    links = sparse.csr_array((factor * links.data, (i, j)), shape=matrix.shape).tocoo()
    arrays = links.row.astype(np.uint32), links.col.astype(np.uint32), links.data
    residents = np.argsort(places).astype(np.uint32)  # the area in each place

    def score(orders: Ints) -> Floats:
        sums = np.empty(len(orders))
        _link_sums(orders, values, residents, arrays, kind, np.empty(values.shape), sums)
        return sums

    return score


def pvalue_of_rank(rank: float, nsim: int, alternative: str, small_is_greater: bool) -> float:
    """Return spdep's p-value for a rank among the simulations, which differs from PySAL's."""
    if alternative == "two.sided":
        return float(max(0.5 - abs(rank - (nsim + 1) / 2) / (nsim + 1), 0) / 0.5)
    upper = float((max(nsim - rank, 0) + 1) / (nsim + 1))
    return upper if (alternative == "greater") != small_is_greater else 1 - upper


def ranked_test(
    observed: float,
    simulations: Floats,
    alternative: str,
    method: str,
    omitted: Iterable[Hashable] = (),
    *,
    small_is_greater: bool = False,
) -> MonteCarloTest:
    """Rank the observed value among the simulations, and test it."""
    nsim = len(simulations)
    if np.abs(simulations - observed).max() <= 1e-12 * abs(observed):
        warn(
            "every permutation ties with the observed value, as when every pair of areas is "
            "linked, so the test says nothing"
        )
        simulations = np.full(nsim, observed)
    rank = (simulations < observed).sum() + (simulations == observed).sum() / 2 + 1
    return MonteCarloTest(
        statistic=float(observed),
        pvalue=pvalue_of_rank(rank, nsim, alternative, small_is_greater),
        rank=float(rank),
        simulations=simulations,
        alternative=alternative,
        method=method,
        omitted=tuple(omitted),
    )


def simulate_index(
    matrix: sparse.csr_array, nsim: int, seed: Seed, exact: Callable[[Ints], float], quick: Scorer
) -> tuple[float, Floats]:
    """Return an index and its permutation values.

    `exact` rounds as R does and `quick` is fast. Only a quick score within rounding of the observed
    one is worked out again exactly, so ranks equal R's even where the data tie.
    """
    n = matrix.shape[0]
    observed = exact(np.arange(n))

    def score(orders: Ints) -> Floats:
        scores = quick(orders)
        for row in np.flatnonzero(np.abs(scores - observed) <= 1e-10 * (1 + abs(observed))):
            scores[row] = exact(orders[row])
        return scores

    return observed, permute(n, nsim, seed, score, matrix.nnz)
