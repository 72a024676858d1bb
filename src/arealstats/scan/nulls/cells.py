"""Null distributions over areas and periods. Only the periods that a window can reach are drawn."""

from abc import abstractmethod
from collections.abc import Sequence

import numpy as np

from arealstats.core.kernels.jit import kernel
from arealstats.core.types import Array, Floats, Ints
from arealstats.random.binomial import conditional_shares, fill_multinomial
from arealstats.random.hypergeometric import deal
from arealstats.random.shuffle import to_permutation
from arealstats.random.stream import RStream
from arealstats.random.twister import fill_indices
from arealstats.scan.nulls.sampler import Sampler, Ticket


def _sample(stream: RStream, n: int, size: int) -> Ints:
    """Return R's ``sample(n, size)``, from 0."""
    if n > 10**7:
        return stream.sample(n, size)
    picks = np.empty(size, np.int32)
    fill_indices(stream.state, picks, n, 1)
    to_permutation(picks, n)
    return picks


@kernel
def _spread(state: Array, out: Floats, total: int, shares: Floats) -> None:
    """Always compile this draw, since its plain form keeps a table for every cell."""
    fill_multinomial(state, out, total, shares)


class _ByRow(Sampler):
    kind: type = np.int32  # narrower than a float, since a row has every area and period

    @abstractmethod
    def row(self, stream: RStream) -> Array:
        """Draw one replicate."""

    def fill(self, stream: RStream, out: Floats, first: int) -> None:
        for row in out:
            row[:] = self.row(stream).ravel()

    def draw(self, ticket: Ticket) -> Array:
        out: Array = np.empty((ticket.size, self.n), self.kind)
        self.fill(ticket.stream, out, ticket.first)
        return out


class SpreadCases(_ByRow):
    """Cases spread in proportion to the expected counts: all at once, or period by period."""

    def __init__(self, expected: Floats, observed: Floats, skipped: int, stratified: bool) -> None:
        scanned = expected[:, skipped:]
        self.n, self.shape, self.stratified = scanned.size, scanned.shape, stratified
        if stratified:
            parts = list(zip(observed[:, skipped:].sum(axis=0), scanned.T, strict=True))
        else:
            earlier = [expected[:, :skipped].sum()] if skipped else []  # one cell for them all
            parts = [(observed.sum(), np.append(scanned, earlier))]
        self.parts = [
            (int(total), conditional_shares(w) if total else w.copy()) for total, w in parts
        ]

    def row(self, stream: RStream) -> Array:
        out = np.zeros((len(self.parts), 1, len(self.parts[0][1])))
        for own, (total, shares) in zip(out, self.parts, strict=True):
            if total:
                _spread(stream.state, own, total, shares)
        return out[:, 0].T if self.stratified else out[0, 0, : self.n]


class SpreadInTime(_ByRow):
    """Each area keeps its cases, which are spread in proportion to its own expected counts."""

    def __init__(self, expected: Floats, observed: Floats, skipped: int) -> None:
        self.n = expected[:, skipped:].size
        self.areas = [
            SpreadCases(expected[area, None], observed[area, None], skipped, stratified=False)
            for area in range(len(expected))
        ]

    def row(self, stream: RStream) -> Array:
        return np.array([area.row(stream) for area in self.areas])


class DealtCases(_ByRow):
    """Cases dealt among the people without replacement: all at once, or period by period."""

    def __init__(self, people: Floats, observed: Floats, skipped: int, stratified: bool) -> None:
        scanned = people[:, skipped:]
        self.n, self.stratified = scanned.size, stratified
        self.capacities = np.ascontiguousarray(scanned.T if stratified else scanned.reshape(1, -1))
        self.places, self.items = (
            table[:, skipped:].sum(axis=0) if stratified else [table.sum()]
            for table in (people, observed)
        )

    def row(self, stream: RStream) -> Array:
        out = np.empty(self.capacities.shape)
        for capacity, places, items, own in zip(
            self.capacities, self.places, self.items, out, strict=True
        ):
            deal(stream.state, capacity, float(places), float(items), own)
        return out.T


class ShuffledDates(_ByRow):
    """Within each stratum, the cases keep their places and exchange their periods."""

    def __init__(
        self, strata: Sequence[tuple[Ints, Ints]], shape: tuple[int, int], skipped: int
    ) -> None:
        self.n, self.strata = shape[0] * (shape[1] - skipped), []
        for areas, periods in strata:
            recent = np.sort(periods[periods >= skipped]) - skipped
            if len(recent):
                self.strata.append((np.sort(areas) * (shape[1] - skipped), recent))

    def row(self, stream: RStream) -> Array:
        cells = [
            rows[_sample(stream, len(rows), len(recent))] + recent for rows, recent in self.strata
        ]
        return np.bincount(np.concatenate([np.zeros(0, np.int64), *cells]), minlength=self.n)


class ShuffledValues(_ByRow):
    """Individuals keep their cells, of which -1 is not scanned, and exchange their values."""

    kind = np.float64

    def __init__(self, cells: Ints, values: Floats, count: int) -> None:
        self.cells, self.count = np.sort(cells[cells >= 0]), count
        self.values, self.n = values[np.lexsort(values.T[::-1])], count * values.shape[1]

    def row(self, stream: RStream) -> Array:
        drawn = self.values[_sample(stream, len(self.values), len(self.cells))]
        return np.column_stack([np.bincount(self.cells, column, self.count) for column in drawn.T])


class DealtCategories(_ByRow):
    """Each category in turn is dealt among the places that the earlier ones left."""

    kind = np.float64

    def __init__(self, counts: Floats, skipped: int) -> None:
        self.capacity, self.totals = (
            counts[:, skipped:].sum(axis=2).ravel(),
            counts.sum(axis=(0, 1)),
        )
        self.n = len(self.capacity) * len(self.totals)

    def row(self, stream: RStream) -> Array:
        out = np.empty((len(self.totals), len(self.capacity)))
        out[-1] = self.capacity
        for k, items in enumerate(self.totals[:-1].tolist()):
            deal(stream.state, out[-1], float(self.totals[k:].sum()), items, out[k])
            out[-1] -= out[k]
        return out.T


class SideBySide(_ByRow):
    """Several data sets, each drawn from its own null distribution."""

    kind = np.float64

    def __init__(self, samplers: Sequence[Sampler]) -> None:
        self.samplers, self.n = samplers, sum(sampler.n for sampler in samplers)

    def row(self, stream: RStream) -> Array:
        rows = [np.empty((1, sampler.n)) for sampler in self.samplers]
        for sampler, row in zip(self.samplers, rows, strict=True):
            sampler.fill(stream, row, 0)
        return np.hstack(rows)
