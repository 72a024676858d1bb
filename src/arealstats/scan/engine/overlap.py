"""How the zones that two families offer lie to each other, and which of them wins a tie."""

from functools import cache
from typing import NamedTuple

import numpy as np

from arealstats.core.geometry.distances import pair_distances
from arealstats.core.types import Floats, Ints
from arealstats.scan.inputs.areas import ScanData
from arealstats.scan.models.cylinders import TIE
from arealstats.scan.options import ScanOptions
from arealstats.scan.zones.families import Zones, zone_at


class Offer(NamedTuple):
    """The zone that one step of a family makes, from period `first` until before `after`."""

    score: float
    root: int
    step: int
    size: int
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


def shapes_of(zones: Zones, data: ScanData, options: ScanOptions) -> Shapes:
    """Return the judge of overlap that suits some zones."""
    are_circles = data.points is not None and options.zones is None
    return _Circles(zones, data) if are_circles else Shapes(zones)


def centre_order(zones: Zones, data: ScanData, options: ScanOptions) -> Ints:
    """Rank the roots, for when their offers tie; the least comes first."""
    if options.as_satscan:  # which takes the centres in the order of their ids
        return np.resize(np.argsort(np.argsort(data.ids.to_numpy(str))), len(zones.homes))
    return np.arange(len(zones.homes))
