"""What the pipeline asks of a rule for choosing the clusters.

smerc's rule is in `best_of_the_rest`, and SaTScan's in `best_of_each_centre`.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

from arealstats.core.types import Ints
from arealstats.scan.engine.significance import Significance
from arealstats.scan.zones.families import Block, Zones


class Found(NamedTuple):
    """A chosen zone, and the periods that it lasts."""

    root: int
    members: Ints
    score: float
    during: slice = slice(0, 1)
    gini: bool = False
    hierarchical: bool = True
    has_rival: bool = False  # another cylinder scores as much, and is not reported


class Selection(ABC):
    """Chooses the most likely cluster of the observed data, and the secondary ones."""

    zones: Zones
    why_none: str  # the warning if it finds no cluster at all

    def visit(self, block: Block) -> None:  # noqa: B027 (a rule need not use the offer)
        """Take the chance to score a block that the simulation has built."""

    @abstractmethod
    def clusters(self, significance: Significance) -> list[Found]:
        """Return the significant clusters in order or, failing those, the most likely one."""
