"""Elliptic zones (Kulldorff and others 2006): the nearest areas in each of several views."""

import numpy as np

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_floats
from arealstats.core.errors import InputError
from arealstats.core.types import Floats, Ints, Values
from arealstats.scan.zones.families import Ellipse
from arealstats.scan.zones.nearest import NearestZones, distances_from, ellipse_view

SHAPES, ANGLES = (1, 1.5, 2, 3, 4, 5), (1, 4, 6, 9, 12, 15)


def _shapes_and_angles(shape: Values, nangle: Values) -> Floats:
    """Return a row for each ellipse: the ratio of its axes, and its angle in degrees."""
    shapes, counts = as_floats("shape", shape).ravel(), as_floats("nangle", nangle).ravel()
    if len(shapes) != len(counts) or not len(shapes):
        raise InputError(
            f"shape and nangle must have the same length; got {len(shapes)} and {len(counts)}"
        )
    rows = []
    for given, count in zip(shapes, counts, strict=True):
        turns = checks.integer("nangle", count, low=1, high=3600)
        ratio = checks.number("shape", given, low=1)
        rows += [(ratio, angle) for angle in np.linspace(90, 270, turns + 1)[:-1]]
    return np.array(rows)


class Ellipses(NearestZones):
    """The ellipses around each area whose weights add up to at most `limit`.

    The score of one whose axes have the ratio s is multiplied by (4s/(s+1)²) to the power `a`.
    """

    def __init__(
        self, xy: Floats, weights: Floats, limit: float, shape: Values, nangle: Values, a: float = 0
    ) -> None:
        self.forms = _shapes_and_angles(shape, nangle)
        a = checks.number("a", a, low=0)
        penalties = [(4 * s / (s + 1) ** 2) ** a for s in self.forms[:, 0].tolist()]
        views = [ellipse_view(*form) for form in self.forms]
        super().__init__(xy, weights, limit, views, factors=penalties)

    def penalty(self, root: int) -> float:
        return self.factors[root // len(self.xy)]

    def ellipse(self, root: int, members: Ints) -> Ellipse:
        view = root // len(self.xy)
        distances = distances_from(self.views[view], self.xy[members[0]], self.xy[members])
        shape, angle = self.forms[view].tolist()
        return Ellipse(shape, angle, semiminor_axis=float(distances[-1]))
