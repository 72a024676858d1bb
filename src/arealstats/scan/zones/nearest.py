"""Circles and ellipses: from each area, add the others in order of distance."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from arealstats.core.arithmetic import high_and_low
from arealstats.core.geometry.distances import PLANAR, PLANAR_ROOT
from arealstats.core.geometry.nearest import kd_tree
from arealstats.core.parallel import thread_map
from arealstats.core.types import Floats, Ints
from arealstats.scan.zones.by_distance import ZonesByDistance
from arealstats.scan.zones.families import STEPS_PER_BLOCK, Block, chain_block
from arealstats.scan.zones.ordering import Reach, View, chains, measure

if TYPE_CHECKING:
    from scipy.spatial import cKDTree

_SMALL_MAP = 1000  # below this, searching every area costs less than asking a tree


def ellipse_view(shape: float, angle: float) -> View:
    """Return the distance whose circles are ellipses with the long axis at `angle` degrees."""
    return View(
        PLANAR_ROOT, float(shape), math.cos(angle * math.pi / 180), math.sin(angle * math.pi / 180)
    )


def distances_from(view: View, centre: Floats, xy: Floats) -> Floats:
    """Return the distance from one point to each of `xy`."""
    out = np.empty(len(xy))
    measure(view, centre[0], centre[1], xy[:, 0].copy(), xy[:, 1].copy(), out)
    return out


class NearestZones(ZonesByDistance):
    """A chain for each view and centre; of n centres, root ``v * n + i`` is centre i in view v.

    The centres are the areas themselves, unless other points are given.
    """

    def __init__(
        self,
        xy: Floats,
        weights: Floats,
        limit: float,
        views: Sequence[View],
        *,
        factors: Sequence[float] | None = None,
        crossing: bool = False,
        radius: float = math.inf,
        centres: Floats | None = None,
    ) -> None:
        self.xy, self.weights, self.views = xy, weights, views
        self.centres = xy if centres is None else centres
        self.has_own_centres = centres is not None
        self.factors = [1.0] * len(views) if factors is None else factors
        self.reach = Reach(float(limit), crossing, float(radius))
        self.table = np.array([*xy.T, *high_and_low(weights)])
        n = len(xy)
        self.typical = int(n * min(1, limit / weights.sum())) + 1
        per_block = max(1, min(STEPS_PER_BLOCK // self.typical, 2**22 // min(n, 20 * self.typical)))
        uses_trees = n > _SMALL_MAP and not self.has_own_centres
        self.trees = [self._tree(view) for view in views] if uses_trees else []
        count = len(self.centres)
        if self.has_own_centres:  # every chain is then sought among all the areas
            per_block = max(1, min(per_block, 2**22 // n))
        homes = np.tile(np.arange(count) // per_block, (len(views), 1))
        for row, tree in zip(homes, self.trees, strict=False):
            row[tree.indices] = row.copy()  # neighbours share a block, and so a small pool
        self.homes = (homes + count * np.arange(len(views))[:, None]).ravel()

    def _tree(self, view: View) -> "cKDTree":
        if not view.shape:
            return kd_tree(self.xy, view.metric)
        turn = np.array([[view.cos / view.shape, view.sin], [view.sin / view.shape, -view.cos]])
        return kd_tree((self.xy - self.xy[0]) @ turn, PLANAR)

    def _pool(self, view: int, centres: Ints) -> Ints:
        """Return, in order of position, every area that the centres' chains could reach."""
        n, hub = len(self.xy), centres[len(centres) // 2]
        if not self.trees:
            return np.arange(n, dtype=np.int32)
        tree, radius, k = self.trees[view], self.reach.radius, 2 * self.typical

        def farthest(areas: Ints) -> float:
            return distances_from(self.views[view], self.xy[hub], self.xy[areas]).max()

        while k < n / 4:
            found = tree.query(tree.data[hub], k=k)[1]
            enough = np.searchsorted(
                np.cumsum(self.weights[found]), self.reach.limit * (1 + 1e-9), "right"
            )
            if enough < k:
                radius = min(radius, farthest(found[: enough + 1]))
                break
            k *= 2
        if radius == math.inf:
            return np.arange(n, dtype=np.int32)
        # By the triangle inequality; the margin covers rounding and Andoyer's approximation.
        radius = (
            1.01 * (radius + 2 * farthest(centres)) + 1e-12 * np.abs(tree.maxes - tree.mins).max()
        )
        return np.array(tree.query_ball_point(tree.data[hub], radius, return_sorted=True), np.int32)

    def _chains(self, roots: Ints) -> Block:
        view, centres = roots[0] // len(self.centres), roots % len(self.centres)
        pool, starts = self._pool(view, centres), np.zeros(len(roots) + 1, np.int64)
        table = self.table if len(pool) == len(self.xy) else self.table.take(pool, axis=1)
        areas = chains(self.views[view], self.reach, self.centres[centres], pool, table, starts)
        return chain_block(roots, starts, areas, self.factors[view])

    def view_of(self, root: int) -> View:
        """Return the way in which a family measures distance."""
        return self.views[root // len(self.centres)]

    def centre(self, root: int) -> Floats:
        """Return the point around which a family grows."""
        return self.centres[root % len(self.centres)]

    def origin(self, root: int) -> Floats | None:
        return self.centre(root) if self.has_own_centres else None

    def distances_to(self, root: int, points: Floats) -> Floats:
        """Return how far any points are from a family's centre, in its view."""
        return distances_from(self.view_of(root), self.centre(root), points)

    def distances(self, root: int, areas: Ints) -> Floats:
        return self.distances_to(root, self.xy[areas])

    def lists(self) -> list[Ints]:
        """Return each root's whole chain."""
        found: dict[int, Ints] = {}
        for block in thread_map(self.build, self.groups()):
            found.update(
                zip(
                    block.roots.tolist(),
                    np.split(block.areas.copy(), block.starts[1:-1]),
                    strict=True,
                )
            )
        return [found[root] for root in range(len(found))]


def circles(
    xy: Floats,
    weights: Floats,
    limit: float,
    metric: int,
    *,
    crossing: bool = False,
    radius: float = math.inf,
    centres: Floats | None = None,
) -> NearestZones:
    """Return the circles around each area, or each of `centres`, that weigh at most `limit`.

    With `crossing`, each goes on to the first area that takes it to the limit or beyond.
    """
    return NearestZones(
        xy, weights, limit, [View(metric)], crossing=crossing, radius=radius, centres=centres
    )
