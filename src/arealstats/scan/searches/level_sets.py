"""Zones from the order of the rates: upper level sets and the fast subset scan."""

from collections.abc import Iterator

import numpy as np

from arealstats.core.arithmetic import high_and_low
from arealstats.core.kernels.jit import inline, kernel
from arealstats.core.types import Floats, Ints
from arealstats.neighbours.structure import Neighbours
from arealstats.scan.models.likelihood import Likelihood
from arealstats.scan.models.ratios import Rule, improved
from arealstats.scan.searches.strategies import AdaptiveSearch
from arealstats.scan.zones.listed import ListedChains, ListedZones


def by_rate(cases: Floats, pop: Floats) -> Ints:
    """Order the areas of each row by falling rate, then position; empty areas come last."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.argsort(-(cases / pop), axis=-1, kind="stable")


@inline
def _summit(above: Ints, rank: int) -> int:
    while above[rank] != rank:
        above[rank] = above[above[rank]]
        rank = above[rank]
    return rank


@kernel
def _flood(order: Ints, indptr: Ints, indices: Ints, sums: Floats, parents: Ints) -> None:
    """Add areas in order, each merging the parts that it touches.

    Row k of `sums` starts as the k-th area's values and ends as its new part's totals.
    `parents` records which later part swallowed each.
    """
    rank, above = np.empty(len(order), np.int64), np.arange(len(order))
    for k in range(len(order)):
        rank[order[k]] = k
    for k in range(len(order)):
        parents[k] = k
        for link in range(indptr[order[k]], indptr[order[k] + 1]):
            if rank[indices[link]] < k:
                part = _summit(above, rank[indices[link]])
                if part != k:
                    above[part] = parents[part] = k
                    for column in range(sums.shape[1]):
                        sums[k, column] += sums[part, column]


@kernel
def _maxima(
    orders: Ints,
    indptr: Ints,
    indices: Ints,
    table: Floats,
    counts: Floats,
    limit: float,
    rule: Rule,
) -> Floats:
    """Score level sets or, without links, the beginnings of each order."""
    best, sums, parents = (
        np.zeros(len(counts)),
        np.empty((len(table), 5)),
        np.empty(len(table), np.int64),
    )
    for r in range(len(counts)):
        for k in range(len(table)):
            sums[k, 4] = counts[r, orders[r, k]]
            for column in range(4):
                sums[k, column] = table[orders[r, k], column]
        if len(indptr):
            _flood(orders[r], indptr, indices, sums, parents)
        else:
            for k in range(1, len(table)):
                for column in range(5):
                    sums[k, column] += sums[k - 1, column]
        for k in range(len(table)):
            if sums[k, 0] + sums[k, 1] <= limit:
                best[r] = improved(rule, sums[k, 4], sums[k, 2] + sums[k, 3], rule.total, best[r])
    return best


def top_rates(cases: Floats, pop: Floats, limit: float) -> Ints:
    """Return the areas in order of falling rate, while they hold at most `limit` people."""
    order = by_rate(cases, pop)
    high, low = high_and_low(pop)
    return order[np.cumsum(high[order]) + np.cumsum(low[order]) <= limit]


def level_sets(
    cases: Floats, pop: Floats, nb: Neighbours, limit: float, unique: bool = False
) -> ListedZones:
    """Return the connected part that each area completes as the rate threshold falls past it.

    With `unique`, parts that exist only between areas of equal rate are left out.
    """
    order, n, incoming = by_rate(cases, pop), len(pop), _reversed(nb)
    sums, parents = np.column_stack([*high_and_low(pop), np.ones(n)])[order], np.empty(n, np.int64)
    _flood(order, incoming.indptr, incoming.indices, sums, parents)
    # Lay each part out as a range: those it swallowed, oldest first, then its own area.
    sizes, stops, free, end = sums[:, 2].astype(np.int64), np.empty(n, np.int64), [0] * n, n
    for k in range(n - 1, -1, -1):
        if parents[k] == k:
            stops[k], end = end, end - sizes[k]
        else:
            stops[k] = free[parents[k]]
            free[parents[k]] -= sizes[k]
        free[k] = stops[k] - 1
    members = np.empty(n, np.int64)
    members[stops - 1] = order
    keep = sums[:, 0] + sums[:, 1] <= limit
    if unique:
        rates = np.divide(cases, pop, out=np.full(n, -1.0), where=pop > 0)[order]
        keep &= (parents == np.arange(n)) | (rates[parents] != rates)
    return ListedZones(members, (stops - sizes)[keep], stops[keep])


def _reversed(nb: Neighbours) -> Neighbours:
    return nb if nb.symmetric else Neighbours.from_pairs(nb.indices, nb.origins, nb.ids)


class LevelSearch(AdaptiveSearch[None]):
    """Upper level sets (Patil and Taillie 2004) or, without `nb`, top rates (Neill 2012)."""

    def __init__(
        self, pop: Floats, nb: Neighbours | None, limit: float, model: Likelihood, null: Likelihood
    ) -> None:
        self.pop, self.nb, self.limit, self.model, self.rule = pop, nb, limit, model, null.rule
        self.table = np.column_stack([*high_and_low(pop), null.high, null.low])
        self.links: tuple[Ints, Ints] = np.empty(0, np.int64), np.empty(0, np.int32)
        if nb is not None:
            self.links = _reversed(nb).indptr.copy(), _reversed(nb).indices.copy()

    def zones_for(self, cases: Floats) -> ListedZones | ListedChains:
        if self.nb is None:
            return ListedChains([top_rates(cases, self.pop, self.limit)])
        return level_sets(cases, self.pop, self.nb, self.limit)

    def parts(self, counts: Floats) -> Iterator[tuple[slice, None]]:
        yield slice(0, len(counts)), None

    def search(self, counts: Floats, part: None) -> Floats:
        return _maxima(
            by_rate(counts, self.pop), *self.links, self.table, counts, self.limit, self.rule
        )
