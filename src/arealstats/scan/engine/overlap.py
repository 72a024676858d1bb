"""How the zones that two families offer lie to each other, and which of them wins a tie."""

from functools import cache
from typing import NamedTuple

import numpy as np

from arealstats.core.geometry.distances import pair_distances
from arealstats.core.types import Floats, Ints
from arealstats.scan.inputs.areas import ScanData
from arealstats.scan.models.cylinders import TIE
from arealstats.scan.options import ScanOptions
from arealstats.scan.zones.elliptic import Ellipses
from arealstats.scan.zones.families import Zones, zone_at
from arealstats.scan.zones.nearest import NearestZones


class Offer(NamedTuple):
    """The zone that one step of a family makes, from period `first` until before `after`."""

    score: float
    root: int
    step: int
    size: int
    first_area: int
    last_area: int  # in a circle, the outermost
    first: int
    after: int


class _Contact(NamedTuple):
    """How a new zone lies to one that is kept."""

    centre_in_kept: bool
    holds_kept_centre: bool


class Shapes:
    """Judges overlap by the zones' areas. A zone's centre is the area that it grew from."""

    def __init__(self, zones: Zones) -> None:
        self._zone_at = cache(lambda root, step: zone_at(zones.build(np.array([root])), step))

    def areas(self, offer: Offer) -> Ints:
        return self._zone_at(offer.root, offer.step)

    def share_an_area(self, kept: Offer, new: Offer) -> bool:
        return not set(self.areas(kept).tolist()).isdisjoint(self.areas(new).tolist())

    def contact(self, kept: Offer, new: Offer) -> _Contact:
        old, own = self.areas(kept), self.areas(new)
        return _Contact(own[0] in old, old[0] in own)


class _Circles(Shapes):
    """Judges overlap by distance, as SaTScan does: an area on a circle's rim is inside it."""

    def __init__(self, zones: Zones, data: ScanData) -> None:
        super().__init__(zones)
        self.xy, self.metric = data.xy, data.metric

    def _distances(self, kept: Offer, new: Offer) -> Floats:
        """Return the distance between the centres, and the two radii."""
        origins = np.array([kept.root, kept.root, new.root])
        ends = np.array([new.root, kept.last_area, new.last_area])
        return pair_distances(self.xy, origins, ends, self.metric)

    def share_an_area(self, kept: Offer, new: Offer) -> bool:
        apart, kept_radius, new_radius = self._distances(kept, new)
        if apart < max(kept_radius, new_radius) - TIE:
            return True
        if apart > 1.01 * (kept_radius + new_radius) + TIE:
            return False
        if kept.size <= new.size:
            areas, centre, radius = self.areas(kept), new.root, new_radius
        else:
            areas, centre, radius = self.areas(new), kept.root, kept_radius
        distances = pair_distances(self.xy, np.full(len(areas), centre), areas, self.metric)
        return bool(distances.min() <= radius + TIE)

    def contact(self, kept: Offer, new: Offer) -> _Contact:
        apart, kept_radius, new_radius = self._distances(kept, new)
        return _Contact(apart <= kept_radius + TIE, apart <= new_radius + TIE)


class _AroundPoints(Shapes):
    """Ellipses, or circles around given points: a centre is in a zone if it lies within its rim."""

    def __init__(self, zones: NearestZones) -> None:
        super().__init__(zones)
        self.zones = zones

    def _covers(self, offer: Offer, other: Offer) -> bool:
        zones = self.zones
        points = np.array([zones.centre(other.root), zones.xy[offer.last_area]])
        apart, radius = zones.distances_to(offer.root, points)
        # In SaTScan, rounding decides whether a point on the rim of an ellipse is inside it.
        if zones.reverses_ties and zones.view_of(offer.root).shape > 1:
            return bool(apart < radius - TIE)
        return bool(apart <= radius + TIE)

    def contact(self, kept: Offer, new: Offer) -> _Contact:
        return _Contact(self._covers(kept, new), self._covers(new, kept))


def shapes_of(zones: Zones, data: ScanData, options: ScanOptions) -> Shapes:
    """Return the judge of overlap that suits some zones."""
    if not isinstance(zones, NearestZones):
        return Shapes(zones)
    if zones.has_own_centres or isinstance(zones, Ellipses):
        return _AroundPoints(zones)
    return _Circles(zones, data)


def centre_order(offers: list[Offer], zones: Zones, data: ScanData, options: ScanOptions) -> Ints:
    """Rank the centres of some offers, for when they tie; the least comes first."""
    roots = np.array([offer.root for offer in offers], np.int64)
    if not options.as_satscan:
        return roots
    # SaTScan goes by the id of each zone's first area, and then by the order of its centres.
    ranks = np.argsort(np.argsort(data.ids.to_numpy(str)))[[offer.first_area for offer in offers]]
    count = len(zones.centres if isinstance(zones, NearestZones) else zones.homes)
    return ranks * count + roots % count
