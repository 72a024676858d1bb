"""The form in which every builder hands its zones to the engine.

Zones come in families, each grown from one root. A family is a list of steps: a step adds one area
to the latest zone that is one smaller, so a count is carried forward with one addition. Families
are built a block at a time, and dropped after use.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from arealstats.core.kernels.jit import kernel, runs_as_python
from arealstats.core.types import Floats, Ints

STEPS_PER_BLOCK = 2**17
NOT_A_ZONE = -1.0


class Block(NamedTuple):
    """The steps of some families; those of ``roots[r]`` are ``starts[r]:starts[r + 1]``."""

    roots: Ints
    starts: Ints
    areas: Ints
    sizes: Ints  # of the zone that each step makes
    factors: Floats  # multiplies each zone's score, or NOT_A_ZONE for a step on the way to one
    nested: bool  # each step extends the one before, so a family is one growing chain


def listed(block: Block) -> Block:
    """Return a block with lists for arrays, through which Python itself goes faster."""
    return Block._make([*(part.tolist() for part in block[:5]), block.nested])


@kernel
def _chain_sizes(starts: Ints) -> Ints:
    sizes = np.empty(starts[-1], np.int32)
    for r in range(len(starts) - 1):
        for k in range(starts[r + 1] - starts[r]):
            sizes[starts[r] + k] = k + 1
    return sizes


@_chain_sizes.plainly(lambda starts: 1e-8 * starts[-1])
def _chain_sizes_plainly(starts: Ints) -> Ints:
    return (np.arange(starts[-1]) + 1 - np.repeat(starts[:-1], np.diff(starts))).astype(np.int32)


def chain_block(roots: Ints, starts: Ints, areas: Ints, factor: float = 1.0) -> Block:
    """Make a block in which every beginning of each root's list of areas is a zone."""
    return Block(roots, starts, areas, _chain_sizes(starts), np.full(len(areas), factor), True)


def chains_block(roots: Ints, chains: Sequence[Ints]) -> Block:
    """Make a `chain_block` from one array per root."""
    starts = np.cumsum([0, *map(len, chains)], dtype=np.int64)
    return chain_block(roots, starts, np.concatenate(chains).astype(np.int32))


@runs_as_python(lambda block, step: 1e-6 * (block.sizes[step] if block.nested else step))
@kernel
def zone_at(block: Block, step: int) -> Ints:
    """Return the areas of the zone that a step makes, in the order in which they were added."""
    members = np.empty(block.sizes[step], np.int64)
    for size in range(len(members), 0, -1):
        while block.sizes[step] != size:
            step -= 1
        members[size - 1] = block.areas[step]
    return members


@kernel
def zone_sums(block: Block, high: Floats, low: Floats) -> Floats:
    """Add up, for each step's zone, a value that `high_and_low` has split."""
    areas, sizes = block.areas, block.sizes
    sums, highs, lows = np.empty(len(areas)), np.zeros(len(high) + 1), np.zeros(len(high) + 1)
    for r in range(len(block.roots) if block.nested else 0):  # the same sums, kept in registers
        coarse = fine = 0.0
        chain, own = areas[block.starts[r] : block.starts[r + 1]], sums[block.starts[r] :]
        for k in range(len(chain)):
            coarse, fine = coarse + high[np.uint32(chain[k])], fine + low[np.uint32(chain[k])]
            own[k] = coarse + fine
    for k in range(0 if block.nested else len(areas)):
        size, area = np.uint32(sizes[k]), np.uint32(areas[k])
        highs[size] = highs[np.uint32(size - 1)] + high[area]
        lows[size] = lows[np.uint32(size - 1)] + low[area]
        sums[k] = highs[size] + lows[size]
    return sums


@zone_sums.plainly(lambda block, *_: (3e-8 if block.nested else 2e-6) * len(block.areas))
def _zone_sums_plainly(block: Block, high: Floats, low: Floats) -> Floats:
    if not block.nested:
        return zone_sums.function(block, high, low)
    chains = np.split(block.areas, block.starts[1:-1])
    return np.concatenate([high[chain].cumsum() + low[chain].cumsum() for chain in chains])


def families_of(block: Block) -> Iterator[Block]:
    """Yield each family of a block as a block by itself."""
    for number, (first, last) in enumerate(pairwise(block.starts.tolist())):
        steps = block.areas[first:last], block.sizes[first:last], block.factors[first:last]
        yield Block(
            block.roots[number : number + 1], np.array([0, last - first]), *steps, block.nested
        )


class Ellipse(NamedTuple):
    """The ellipse that encloses a zone."""

    shape: float
    angle: float
    semiminor_axis: float


class Zones(ABC):
    """A zone builder. Where zones tie, the family with the lower root number wins."""

    homes: Ints  # for each root, the block in which it is best built

    @abstractmethod
    def build(self, roots: Ints) -> Block:
        """Build the families of some roots that share a home."""

    def arrange(self, root: int, members: Ints) -> Ints:
        """Put a zone's areas in the order in which smerc lists them."""
        return members

    def penalty(self, root: int) -> float:
        """Return the factor by which the scores of a family's zones are multiplied."""
        return 1.0

    def ellipse(self, root: int, members: Ints) -> Ellipse | None:
        """Return a zone's ellipse, if the zones are ellipses."""
        return None

    def origin(self, root: int) -> Floats | None:
        """Return the point around which a family grows, unless that is simply its first area."""
        return None

    def centre_groups(self) -> list[list[Ints]]:
        """Sort the roots into groups to build, in which several families may share a centre.

        The arrays of one group are equally long, and their k-th roots have the same centre.
        """
        return [[roots] for roots in self.groups()]

    def precedence(self, root: int, members: Ints) -> list[int]:
        """Rank the zones of one family and size, for when they tie; the least comes first."""
        return []

    def groups(self, roots: Ints | None = None) -> list[Ints]:
        """Sort roots, by default all, into the groups that `build` takes."""
        roots = np.arange(len(self.homes)) if roots is None else roots
        roots = roots[np.argsort(self.homes[roots], kind="stable")]
        return np.split(roots, np.flatnonzero(np.diff(self.homes[roots])) + 1) if len(roots) else []

    def each(self) -> Iterator[tuple[int, Ints]]:
        """Yield every zone with its root, in order of root and then of size."""
        for root in range(len(self.homes)):
            block = self.build(np.array([root]))
            for step in np.argsort(block.sizes, kind="stable"):
                if block.factors[step] != NOT_A_ZONE:
                    yield root, self.arrange(root, zone_at(block, step))


def homes_by_size(steps: Ints | Floats) -> Ints:
    """Cut consecutive roots into blocks, given about how many steps each has."""
    return (np.cumsum(steps) - steps).astype(np.int64) // STEPS_PER_BLOCK
