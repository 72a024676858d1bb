"""Noticing that a cluster won only a tie, so that other rounding or ids could give another.

A rival scores as much as a reported cluster, and is not reported, although no more likely cluster
stands in its way. It must hold other data: a zone that only adds an empty area is no rival.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from arealstats.scan.engine.overlap import Offer, Shapes
from arealstats.scan.models.cylinders import TIE, CylinderModel
from arealstats.scan.zones.families import Zones


@dataclass
class Rivals:
    """Finds the rivals of the offers that a scan keeps."""

    zones: Zones
    model: CylinderModel
    shapes: Shapes
    overlap: Callable[[Offer, Offer], bool]

    def __post_init__(self) -> None:
        self._has_data = np.asarray(self.model.data.any(axis=2))

    def _contents(self, offer: Offer) -> bytes:
        """Return a key to the cells of a cylinder that hold any data."""
        areas = np.sort(self.shapes.areas(offer))
        rows, periods = np.nonzero(self._has_data[areas, offer.first : offer.after])
        return np.array([areas[rows], periods + offer.first], np.int64).tobytes()

    def _at_other_times(self, offer: Offer) -> Iterator[Offer]:
        """Yield the cylinders of an offer's own family that tie with it."""
        spans = self.model.scoring.spans
        if len(spans) == 1:
            return
        family = self.zones.build(np.array([offer.root]))
        scores, sizes, steps = self.model.best_in_each_window(family, offer.score - 3 * TIE)
        for window in np.flatnonzero((sizes > 0) & (scores <= offer.score + TIE)):
            (first, after), step = spans[window].tolist(), int(steps[window])
            yield offer._replace(
                step=step,
                size=int(sizes[window]),
                last_area=int(family.areas[step]),
                first=first,
                after=after,
            )

    def _is_ruled_out(self, rival: Offer, kept: list[Offer]) -> bool:
        """Tell whether a cluster that scores more stands in a rival's way."""
        return any(other.score > rival.score + TIE and self.overlap(other, rival) for other in kept)

    def of_each(self, kept: list[Offer], offers: list[Offer]) -> Iterator[bool]:
        """Tell, for each offer that was kept, whether it has a rival."""
        scores, reported = (
            np.array([offer.score for offer in offers]),
            set(map(self._contents, kept)),
        )
        for offer in kept:
            tied = [offers[k] for k in np.flatnonzero(np.abs(scores - offer.score) <= TIE)]
            yield any(
                self._contents(rival) not in reported and not self._is_ruled_out(rival, kept)
                for rival in (*tied, *self._at_other_times(offer))
            )
