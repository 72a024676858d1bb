"""Any families of zones as chains, for the models that can only add one area after another.

A branching family becomes one chain for each of its tips. Where chains share their first zones,
only the first of them has those as zones, so that none is scored twice.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from arealstats.core.kernels.jit import inline, kernel
from arealstats.core.parallel import spans
from arealstats.core.types import Ints
from arealstats.scan.zones.families import NOT_A_ZONE, STEPS_PER_BLOCK, Block


class Chains(NamedTuple):
    """Some chains, and for each of their steps the step of the original block."""

    block: Block
    origins: Ints


@kernel
def _trace(sizes: Ints, tips: Ints, begun: int, path: Ints, origins: Ints) -> None:
    """Write the steps that lead to each tip. `path` holds those that led to step `begun` - 1."""
    written = 0
    for tip in tips:
        for step in range(begun, tip + 1):
            path[sizes[step] - 1] = step
        for depth in range(sizes[tip]):
            origins[written + depth] = path[depth]
        begun, written = tip + 1, written + sizes[tip]


def chains_in(block: Block) -> Iterator[Chains]:
    """Yield a block's zones as chains, a limited number of steps at a time."""
    if block.nested or not len(block.areas):
        yield Chains(block, np.arange(len(block.areas)))
        return
    tips = np.flatnonzero(np.diff(block.sizes, append=0) <= 0)
    begins = np.append(0, tips[:-1] + 1)  # the first step that is new in each chain
    path = np.zeros(block.sizes.max(), np.int64)
    for first, last in spans(len(tips), max(1, STEPS_PER_BLOCK // len(path))):
        own, lengths = tips[first:last], block.sizes[tips[first:last]]
        origins = np.empty(lengths.sum(), np.int64)
        _trace(block.sizes, own, int(begins[first]), path, origins)
        is_new = origins >= begins[first:last].repeat(lengths)
        chains = Block(
            roots=block.roots[np.searchsorted(block.starts, own, "right") - 1],
            starts=np.append(0, lengths.cumsum()).astype(np.int64),
            areas=block.areas[origins],
            sizes=block.sizes[origins],
            factors=np.where(is_new, block.factors[origins], NOT_A_ZONE),
            nested=True,
        )
        yield Chains(chains, origins)


@inline
def raised(best: float, score: float, factor: float) -> float:
    """Return the greater of `best` and a zone's score times its factor.

    The score may be `best / factor` itself, from a model that saw that the zone could not win.
    """
    return max(best, score * factor) if score > best / factor else best
