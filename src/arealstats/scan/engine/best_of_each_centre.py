"""SaTScan's rule for secondary clusters.

Each family of zones, such as the circles around one centre, offers its best cylinder, and then the
best in the times before and after that. Going down from the most likely, an offer is kept unless it
overlaps a kept one in both space and time. Unlike smerc's rule, this never searches a family again.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import reduce
from itertools import compress, takewhile
from typing import NamedTuple

import numpy as np

from arealstats.core.parallel import thread_map
from arealstats.core.types import Bools, Floats, Ints
from arealstats.scan.engine.overlap import Offer, centre_order, shapes_of
from arealstats.scan.engine.rivals import Rivals
from arealstats.scan.engine.selection import Found, Selection
from arealstats.scan.engine.significance import Significance
from arealstats.scan.inputs.areas import ScanData
from arealstats.scan.models.cylinders import TIE, CylinderModel
from arealstats.scan.options import ScanOptions
from arealstats.scan.zones.families import Block, Zones, families_of

_LEAST_FURTHER = 1.0  # the score that a family's further offers must pass
_MOST_CLUSTERS = 500
# SaTScan lists no cluster that scores less than this, and only so many without replicates.
_LEAST_LISTED, _MOST_UNTESTED = 0.001, 10


class _BestZones(NamedTuple):
    """For each window, the best zone of some families. Its size is 0 if there is none."""

    scores: Floats
    sizes: Ints
    steps: Ints
    families: Ints


def _where(takes_first: Bools, first: _BestZones, second: _BestZones) -> _BestZones:
    return _BestZones._make(
        np.where(takes_first, *pair) for pair in zip(first, second, strict=True)
    )


def _better(earlier: _BestZones, later: _BestZones) -> _BestZones:
    """Keep the better zone in each window. Of equals the earlier wins, as a circle does."""
    return _where(later.scores > earlier.scores + TIE, later, earlier)


def _best_window(rows: Ints, scores: Floats, sizes: Ints) -> int:
    """Return the best of some windows; of equals, that with the smallest zone."""
    tied = rows[scores[rows] >= scores[rows].max() - TIE]
    return int(tied[sizes[tied].argmin()])


def _offered_windows(
    spans: Ints, scores: Floats, sizes: Ints, limit: int, latest: bool
) -> Iterator[int]:
    """Yield the best of the windows that have a zone, then the best on each side of it, and so on.

    Further windows end by period `limit`. With `latest` they are the last that pass, not the best.
    """
    may_follow = (scores > _LEAST_FURTHER) & (spans[:, 1] <= limit)

    def among(rows: Ints, by_time: bool) -> Iterator[int]:
        if not len(rows):
            return
        best = rows[spans[rows, 1].argmax()] if by_time else _best_window(rows, scores, sizes)
        yield int(best)
        (first, after), rows = spans[best], rows[may_follow[rows]]
        yield from among(rows[spans[rows, 1] < first], latest)
        yield from among(rows[spans[rows, 0] > after], latest)

    return among(np.flatnonzero(sizes > 0), False)


@dataclass
class BestOfEachCentre(Selection):
    """The clusters among the families' offers."""

    zones: Zones
    model: CylinderModel
    data: ScanData
    options: ScanOptions

    why_none = "nothing departs from what is expected, so there is no candidate zone and no cluster"

    def __post_init__(self) -> None:
        self._shapes = shapes_of(self.zones, self.data, self.options)
        # In a purely temporal scan, SaTScan's further clusters are the latest, not the best.
        self._latest = self.options.as_satscan and self.data.points is None

    def _best_of_centre(self, families: tuple[Block, ...], floor: float) -> _BestZones:
        """Return the best zone in each window, among the families that share a centre."""
        windows = len(self.model.scoring.spans)
        each = [
            _BestZones(*self.model.best_in_each_window(family, floor), np.full(windows, number))
            for number, family in enumerate(families)
        ]
        best = reduce(_better, each)
        if len(families) == 1 or not self.options.as_satscan:
            return best
        # Of a centre's ellipses, SaTScan offers the best of all. For other times it then offers
        # only those with the penalty of the last shape.
        penalties = [self.zones.penalty(family.roots[0]) for family in families]
        last = compress(each, (penalty == penalties[-1] for penalty in penalties))
        is_best = np.zeros(windows, bool)
        if best.sizes.any():
            is_best[_best_window(np.flatnonzero(best.sizes), best.scores, best.sizes)] = True
        return _where(is_best, best, reduce(_better, last))

    def _offers(self, floor: float) -> list[Offer]:
        """Return every family's offers that score more than `floor`, the most likely first."""
        spans = self.model.scoring.spans
        # SaTScan lets only a family's best cylinder reach the last period.
        limit = int(spans[-1, 1]) - 1 if self.options.as_satscan else int(spans[-1, 1])

        def of_centre(families: tuple[Block, ...]) -> Iterator[Offer]:
            scores, sizes, steps, chosen = self._best_of_centre(families, floor)
            for window in _offered_windows(spans, scores, sizes, limit, self._latest):
                family, step = families[chosen[window]], int(steps[window])
                yield Offer(
                    score=float(scores[window]),
                    root=int(family.roots[0]),
                    step=step,
                    size=int(sizes[window]),
                    first_area=int(family.areas[0]),
                    last_area=int(family.areas[step]),
                    first=int(spans[window, 0]),
                    after=int(spans[window, 1]),
                )

        def of_group(group: list[Ints]) -> list[Offer]:
            by_centre = zip(*(families_of(self.zones.build(roots)) for roots in group), strict=True)
            return [offer for families in by_centre for offer in of_centre(families)]

        groups = self.zones.centre_groups()
        found = [offer for some in thread_map(of_group, groups) for offer in some]
        return self._in_order(found)

    def _as_left(self, offer: Offer, taken: Bools) -> Offer:
        """Give an offer the size and the first area of what the earlier iterations left of it."""
        areas = self._shapes.areas(offer)
        left = areas[~taken[areas]]
        return offer._replace(size=len(left), first_area=int(left[0]))

    def _in_order(self, offers: list[Offer]) -> list[Offer]:
        """Sort by falling score; among equal scores by size, then by centre, then by end."""
        offers = sorted(offers, key=lambda offer: -offer.score)
        levels = np.cumsum(np.diff([offer.score for offer in offers], prepend=np.inf) < -TIE)
        ranked = list(offers)
        if self.options.as_satscan and self.data.taken is not None:  # only the first is reported
            for k in np.flatnonzero(levels == levels[:1]):
                ranked[k] = self._as_left(offers[k], self.data.taken)
        centres = centre_order(ranked, self.zones, self.data, self.options)
        keys = [
            (level, offer.size, centre, offer.after)
            for level, centre, offer in zip(levels, centres, ranked, strict=True)
        ]
        return [offers[k] for k in sorted(range(len(offers)), key=keys.__getitem__)]

    def _overlap(self, kept: Offer, new: Offer) -> bool:
        rule = self.options.overlap
        if rule == "nothing" or new.first > kept.after or new.after < kept.first:
            return False
        if rule == "shared area":
            return self._shapes.share_an_area(kept, new)
        contact = self._shapes.contact(kept, new)
        return {
            "either centre": any(contact),
            "own centre": contact.centre_in_kept,
            "other's centre": contact.holds_kept_centre,
            "both centres": all(contact),
        }[rule]

    @property
    def _least(self) -> float:
        """The score that even the most likely cluster must pass."""
        return _LEAST_LISTED if self.options.as_satscan else 0.0

    def _floor(self, significance: Significance) -> float:
        """Return the score that a cluster must pass to be listed."""
        simulations = significance.simulations
        if not self.options.list_all:
            return significance.critical_score()
        return max(float(simulations.min()) if len(simulations) else 0.0, self._least)

    def _is_wanted(self, offer: Offer, significance: Significance) -> bool:
        if not self.options.list_all:
            return significance.holds_for(offer.score)
        return not len(significance.simulations) or significance.rank_pvalue(offer.score) < 1

    def _as_found(self, kept: list[Offer], offers: list[Offer]) -> list[Found]:
        """Describe the offers that were kept, out of all the `offers`."""
        rivals = Rivals(self.zones, self.model, self._shapes, self._overlap)
        skipped = self.data.windows.skipped
        return [
            Found(
                root=offer.root,
                members=self.zones.arrange(offer.root, self._shapes.areas(offer)),
                score=offer.score,
                during=slice(skipped + offer.first, skipped + offer.after),
                has_rival=has_rival,
            )
            for offer, has_rival in zip(kept, rivals.of_each(kept, offers), strict=True)
        ]

    def most_listed(self, significance: Significance) -> int | None:
        """Return the greatest number of clusters to report, if there is one."""
        options = self.options
        limits = [] if options.most_clusters is None else [options.most_clusters]
        if options.overlap != "nothing":
            limits.append(_MOST_CLUSTERS)
        elif options.as_satscan and len(self.data.periods) == 1:
            limits.append(len(self.data.ids))
        if options.iterations is not None or not (options.hierarchical or options.gini):
            limits.append(1)
        if options.as_satscan and not len(significance.simulations):
            limits.append(_MOST_UNTESTED)
        return min(limits, default=None)

    def _apart(self, offers: Iterable[Offer], most: int | None) -> list[Offer]:
        """Keep each offer that overlaps none of those kept before it."""
        kept: list[Offer] = []
        for new in offers:
            if len(kept) == most:
                break
            if not any(self._overlap(old, new) for old in kept):
                kept.append(new)
        return kept

    def listed(self, significance: Significance) -> list[Found]:
        """Return the clusters that are significant, or with `list_all` those with p below 1."""
        floor, most = self._floor(significance), self.most_listed(significance)
        if floor == math.inf:
            return []
        # The latest offers depend on the weak ones too, so those must be made.
        offers = self._offers(0.0 if self._latest else floor)
        wanted = takewhile(
            lambda offer: offer.score > floor and self._is_wanted(offer, significance), offers
        )
        return self._as_found(self._apart(wanted, most), offers)

    def every_zone(self) -> list[Ints]:
        """Return the areas of all the clusters, however weak."""
        return [self._shapes.areas(offer) for offer in self._apart(self._offers(0.0), None)]

    def most_likely(self) -> list[Found]:
        """Return the most likely cluster alone, if there is any."""
        offers = self._offers(self._least)
        return self._as_found(offers[:1], offers)

    def clusters(self, significance: Significance) -> list[Found]:
        return self.listed(significance) or self.most_likely()
