"""Choosing which cylinders to report, by SaTScan's rules.

Each centre offers its best cylinder, and then the best in the times before and after that. Going
down from the most likely, one is kept unless it overlaps a kept one in both space and time.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from arealstats.core.geometry.distances import pair_distances
from arealstats.core.parallel import thread_map
from arealstats.core.types import Floats, Ints
from arealstats.scan.inputs.areas import ScanData
from arealstats.scan.models.cylinders import TIE, CylinderModel, chains_of, walk
from arealstats.scan.zones.families import Zones

# What counts as overlap in space, in the order of SaTScan's CriteriaForReportingSecondaryClusters.
SHARED_AREA, EITHER_CENTRE, OWN_CENTRE, OTHERS_CENTRE, BOTH_CENTRES, NOTHING = range(6)
_LEAST_FURTHER = 1.0  # the score that a centre's further cylinders must pass
_MOST_CLUSTERS = 500


class Cylinder(NamedTuple):
    """The first `size` areas of a root's chain, from one period until before another."""

    score: float
    size: int
    root: int
    first: int
    after: int
    rim: int  # its outermost area


class Choice(NamedTuple):
    """How clusters are chosen."""

    overlap: int = SHARED_AREA
    open_ended: bool = True  # a centre's further cylinders may reach the last period
    ranks: Ints | None = None  # of the centres, for ties
    latest: bool = False  # further cylinders are the latest that pass, not the best


def _offered(
    spans: Ints, tops: Floats, sizes: Ints, last: int, latest: bool, further: bool = False
) -> Iterator[tuple[float, int, int, int]]:
    if not len(tops):
        return
    tied = np.flatnonzero(tops >= tops.max() - TIE)
    best = tied[sizes[tied].argmin()]
    if latest and further:
        best = spans[:, 1].argmax()
    first, after = spans[best].tolist()
    yield float(tops[best]), int(sizes[best]), first, after
    for side in (spans[:, 1] < first, spans[:, 0] > after):
        side = side & (tops > _LEAST_FURTHER) & (spans[:, 1] <= last)
        yield from _offered(spans[side], tops[side], sizes[side], last, latest, True)


def _candidates(zones: Zones, model: CylinderModel, floor: float, choice: Choice) -> list[Cylinder]:
    spans = model.form.spans
    last = int(spans[-1, 1]) - (not choice.open_ended)

    def of_block(roots: Ints) -> list[Cylinder]:
        found = []
        for root, chain in zip(roots.tolist(), chains_of(zones.build(roots)), strict=True):
            tops, sizes = np.full(len(spans), floor), np.zeros(len(spans), np.int64)
            walk(model.form, chain, model.data, tops, sizes)
            for score, size, *span in _offered(
                spans[sizes > 0], tops[sizes > 0], sizes[sizes > 0], last, choice.latest
            ):
                found.append(Cylinder(score, size, root, span[0], span[1], int(chain[size - 1])))
        return found

    found = [one for some in thread_map(of_block, zones.groups()) for one in some]
    found.sort(key=lambda c: -c.score)
    ranks = np.arange(len(zones.homes)) if choice.ranks is None else choice.ranks
    ties = np.cumsum(np.diff([c.score for c in found], prepend=np.inf) < -TIE)
    keys = [(tie, c.size, ranks[c.root], c.after) for tie, c in zip(ties, found, strict=True)]
    return [found[k] for k in sorted(range(len(found)), key=keys.__getitem__)]


def members_of(zones: Zones, cylinder: Cylinder) -> Ints:
    """Return a cylinder's areas, its centre first."""
    return zones.build(np.array([cylinder.root])).areas[: cylinder.size].astype(np.int64)


def _overlap(data: ScanData, zones: Zones, rule: int, kept: Cylinder, new: Cylinder) -> bool:
    if rule == NOTHING or new.first > kept.after or new.after < kept.first:
        return False
    if data.points is None:
        return True
    ends = np.array([[kept.root, kept.root, new.root], [new.root, kept.rim, new.rim]])
    apart, *radii = pair_distances(data.xy, ends[0], ends[1], data.metric)
    in_kept, holds_kept = (apart <= radius + TIE for radius in radii)
    if rule != SHARED_AREA:
        return bool((in_kept or holds_kept, in_kept, holds_kept, in_kept and holds_kept)[rule - 1])
    if apart > 1.01 * sum(radii) + TIE or apart < max(radii) - TIE:
        return bool(apart < max(radii) - TIE)
    smaller, other, radius = (
        (kept, new, radii[1]) if kept.size <= new.size else (new, kept, radii[0])
    )
    areas = members_of(zones, smaller)
    return bool(
        pair_distances(data.xy, np.full(len(areas), other.root), areas, data.metric).min()
        <= radius + TIE
    )


def choose(
    data: ScanData, zones: Zones, model: CylinderModel, floor: float, choice: Choice
) -> list[Cylinder]:
    """Return the clusters that score more than `floor` or, failing that, the most likely."""
    kept: list[Cylinder] = []
    least = 0.0 if choice.latest else floor  # a weak cylinder then still bounds the others
    for new in _candidates(zones, model, least, choice) if floor < np.inf else ():
        if new.score <= floor:
            break
        if not any(_overlap(data, zones, choice.overlap, old, new) for old in kept):
            kept.append(new)
        if len(kept) == _MOST_CLUSTERS and choice.overlap != NOTHING:
            break
    return kept or _candidates(zones, model, 0.0, choice)[:1]
