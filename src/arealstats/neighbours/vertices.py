"""Finding polygons that share vertices, through a hash table of grid cells."""

import math

import numpy as np

from arealstats.core.kernels.jit import inline, without_allocation
from arealstats.core.parallel import spans, thread_map
from arealstats.core.progress import progress
from arealstats.core.types import Floats, Ints, Word

u64 = np.uint64


@inline
def _bucket(column: int, row: int, shift: int) -> Word:
    mixed = (u64(column) * u64(0x9E3779B97F4A7C15) + u64(row)) * u64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> u64(29))) * u64(0x94D049BB133111EB)
    return np.int64(mixed >> u64(shift))


@inline
def _cell(value: float, scale: float) -> int:
    return math.floor(value * scale + 0.37)  # off-centre, so that round numbers are not on edges


@without_allocation
def _index(
    xy: Floats, starts: Ints, scale: float, bits: int, buckets: Ints, ends: Ints, table: Floats
) -> None:
    """Group the vertices by bucket as rows of (x, y, polygon), leaving out each polygon's first."""
    # A counting sort: count each bucket's vertices, add up the counts, and then fill the buckets.
    for i in range(len(starts) - 1):
        for v in range(starts[i] + 1, starts[i + 1]):
            buckets[v] = _bucket(_cell(xy[v, 0], scale), _cell(xy[v, 1], scale), 64 - bits)
            ends[buckets[v] + 2] += 1
    for b in range(2, len(ends)):
        ends[b] += ends[b - 1]
    for i in range(len(starts) - 1):
        for v in range(starts[i] + 1, starts[i + 1]):
            at = ends[buckets[v] + 1]
            ends[buckets[v] + 1] = at + 1
            table[at, 0], table[at, 1], table[at, 2] = xy[v, 0], xy[v, 1], i


@without_allocation
def _matches(
    xy: Floats,
    starts: Ints,
    first: int,
    last: int,
    ends: Ints,
    table: Floats,
    scale: float,
    bits: int,
    snap: float,
    out: Ints,
) -> int:
    """Write rows of (polygon, other, close vertex pairs, identical ones); -1 if `out` is full."""
    size = 0
    for i in range(first, last):
        row_start = size
        for v in range(starts[i] + 1, starts[i + 1]):
            x, y = xy[v, 0], xy[v, 1]
            reach = snap * (1 + 1e-9)
            for column in range(_cell(x - reach, scale), _cell(x + reach, scale) + 1):
                for row in range(_cell(y - reach, scale), _cell(y + reach, scale) + 1):
                    b = _bucket(column, row, 64 - bits)
                    for at in range(ends[b], ends[b + 1]):
                        dx, dy, other = table[at, 0] - x, table[at, 1] - y, int(table[at, 2])
                        if abs(dx) > snap or abs(dy) > snap or other == i:
                            continue
                        same = dx == 0 and dy == 0
                        if not same and math.hypot(dx, dy) > snap:
                            continue
                        if (
                            _cell(table[at, 0], scale) != column
                            or _cell(table[at, 1], scale) != row
                        ):
                            continue  # another cell in this bucket; it is visited in its turn
                        k = size - 1
                        while k >= row_start and out[k, 1] != other:
                            k -= 1
                        if k < row_start:
                            if size == len(out):
                                return -1
                            k, size = size, size + 1
                            out[k, 0], out[k, 1], out[k, 2], out[k, 3] = i, other, 0, 0
                        out[k, 2] = min(out[k, 2] + 1, 2)
                        out[k, 3] |= same
    return size


def _near_in_line(xy: Floats, snap: float) -> tuple[Ints, Ints]:
    """Order the vertices along a line, and count those after each that could be within `snap`.

    The line slants so that the vertices of a regular grid do not fall on the same points of it.
    """
    along = xy[:, 0] + 0.618 * xy[:, 1]
    order = np.argsort(along)
    along, reach = along[order], 1.7 * snap + 1e-15 * np.abs(xy).max()
    return order, np.searchsorted(along, along + reach, "right") - np.arange(len(xy)) - 1


def _shared_plainly(xy: Floats, owners: Ints, order: Ints, following: Ints, snap: float) -> Ints:
    """Do what `shared_vertices` does without kernels, given the result of `_near_in_line`."""
    first = np.repeat(np.arange(len(xy)), following)
    second = (
        first + 1 + np.arange(len(first)) - np.repeat(following.cumsum() - following, following)
    )
    a, b = order[first], order[second]
    gaps = xy[a] - xy[b]
    close = (owners[a] != owners[b]) & (np.hypot(*gaps.T) <= snap)
    i, j, n = owners[a[close]], owners[b[close]], owners.max() + 1
    links, which, counts = np.unique(
        np.append(i * n + j, j * n + i), return_inverse=True, return_counts=True
    )
    same = np.bincount(which, np.tile(~gaps[close].any(axis=1), 2), len(links)) > 0
    return np.column_stack([*np.divmod(links, n), np.minimum(counts, 2), same]).astype(np.int32)


def shared_vertices(xy: Floats, starts: Ints, snap: float) -> Ints:
    """Return a row for each ordered pair of polygons with vertices within `snap` of each other.

    Polygon i owns ``xy[starts[i]:starts[i + 1]]``, and its first vertex, which the ring repeats, is
    skipped. The columns are the two polygons, the number of close pairs (counted up to 2), and
    whether any pair is identical.
    """
    if not _matches.is_worth_it(4e-7 * len(xy)):
        owners = np.delete(np.repeat(np.arange(len(starts) - 1), np.diff(starts)), starts[:-1])
        others = np.delete(xy, starts[:-1], axis=0)
        order, following = _near_in_line(others, snap)
        if following.sum() < 20 * len(xy) + 10**6:  # a wide snap gives too many pairs for this
            return _shared_plainly(others, owners, order, following, snap)
    scale = 1 / max(8 * snap, max(xy.max(), -xy.min()) * 2.0**-40, 1e-300)
    bits = min(max(len(xy).bit_length() - 1, 1), 30)
    # numpy, unlike a kernel, asks for huge pages, which random access to large arrays needs.
    ends, table = np.zeros((1 << bits) + 2, np.int32), np.empty((len(xy), 3))
    _index(xy, starts, scale, bits, np.empty(len(xy), np.int32), ends, table)

    def block(span: tuple[int, int]) -> Ints:
        out, size = np.empty((2 * (span[1] - span[0]), 4), np.int32), -1
        while size < 0:
            out = np.empty((4 * len(out), 4), np.int32)
            size = _matches(xy, starts, *span, ends, table, scale, bits, snap, out)
        return out[:size]

    parts, found = spans(len(starts) - 1, 4096), []
    with progress("contiguity", len(parts)) as advance:
        for pairs in thread_map(block, parts):
            found.append(pairs)
            advance(1)
    return np.concatenate(found)
