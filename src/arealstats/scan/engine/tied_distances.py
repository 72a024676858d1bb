"""The warning that the clusters depend on the order of areas that are equally far away."""

from dataclasses import dataclass, replace
from itertools import zip_longest

import numpy as np

from arealstats.core.errors import listing, warn
from arealstats.scan.engine.best_of_each_centre import BestOfEachCentre
from arealstats.scan.engine.selection import Found, Selection
from arealstats.scan.engine.significance import Significance
from arealstats.scan.zones.by_distance import ZonesByDistance
from arealstats.scan.zones.elliptic import Ellipses

_ROOTS_TRIED = 24  # besides the clusters' own, to see whether a map has ties at all


def _cylinder(found: Found | None) -> tuple[frozenset[int], slice] | None:
    return None if found is None else (frozenset(found.members.tolist()), found.during)


@dataclass
class WatchingTies(Selection):
    """Chooses as `selection` does, and warns if tied distances could change the choice.

    That is so if a cluster holds only some of the areas that are equally far from its centre, or if
    the rule `by_centres`, on which `selection` rests, chooses otherwise when all ties are reversed.
    """

    selection: Selection
    by_centres: BestOfEachCentre

    def __post_init__(self) -> None:
        self.zones, self.why_none = self.selection.zones, self.selection.why_none

    def _may_have_ties(self, zones: ZonesByDistance, chosen: list[Found]) -> bool:
        judges_by_centres = self.by_centres.options.overlap not in ("shared area", "nothing")
        if judges_by_centres and isinstance(zones, Ellipses):  # a centre may lie on another's rim
            return True
        spread = np.linspace(0, len(zones.homes) - 1, _ROOTS_TRIED).astype(np.int64).tolist()
        return any(map(zones.has_ties, {*spread, *(found.root for found in chosen)}))

    def _changes_when_reversed(
        self, zones: ZonesByDistance, chosen: list[Found], significance: Significance
    ) -> bool:
        if self.selection is not self.by_centres:
            chosen = self.by_centres.clusters(significance)
        others = replace(self.by_centres, zones=zones.with_ties_reversed()).clusters(significance)
        return any(_cylinder(own) != _cylinder(other) for own, other in zip_longest(chosen, others))

    def clusters(self, significance: Significance) -> list[Found]:
        chosen, zones = self.selection.clusters(significance), self.by_centres.zones
        if not isinstance(zones, ZonesByDistance):
            return chosen
        ids = self.by_centres.data.ids
        split = [ids[one.members[0]] for one in chosen if zones.splits_a_tie(one.root, one.members)]
        if split:
            evidence = (
                f"only some of them are in the cluster around {listing(dict.fromkeys(split), 5)}"
            )
        elif self._may_have_ties(zones, chosen) and self._changes_when_reversed(
            zones, chosen, significance
        ):
            evidence = "settling the ties the other way gives other clusters"
        else:
            return chosen
        warn(
            "tied distances could change the clusters: some locations are equally far from a "
            f"centre, or lie on the rim of a zone, and {evidence}. The order of such locations is "
            "arbitrary, so SaTScan's clusters may differ"
        )
        return chosen
