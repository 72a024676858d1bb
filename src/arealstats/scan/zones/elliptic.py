"""Elliptic zones (Kulldorff and others 2006): the nearest areas in each of several views."""

import math
from collections.abc import Callable

import numpy as np

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_floats
from arealstats.core.errors import InputError
from arealstats.core.parallel import spans
from arealstats.core.types import Floats, Ints, Values
from arealstats.scan.zones.families import Ellipse
from arealstats.scan.zones.nearest import NearestZones, ellipse_view
from arealstats.scan.zones.ordering import View

SHAPES, ANGLES = (1, 1.5, 2, 3, 4, 5), (1, 4, 6, 9, 12, 15)
_CENTRES_AT_ONCE = 16  # their families in every view are held together


def _shapes_and_angles(shape: Values, nangle: Values, angles: Callable[[int], Floats]) -> Floats:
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
        rows += [(ratio, angle) for angle in angles(turns)]
    return np.array(rows)


class Ellipses(NearestZones):
    """The ellipses around each centre whose weights add up to at most `limit`.

    The score of one whose axes have the ratio s is multiplied by (4s/(s+1)²) to the power `a`.
    `radius` limits the shorter half-axis.
    """

    def __init__(
        self,
        xy: Floats,
        weights: Floats,
        limit: float,
        shape: Values,
        nangle: Values,
        a: float = 0,
        *,
        radius: float = math.inf,
        centres: Floats | None = None,
    ) -> None:
        self.forms = _shapes_and_angles(shape, nangle, self.angles)
        a = checks.number("a", a, low=0)
        penalties = [(4 * s / (s + 1) ** 2) ** a for s in self.forms[:, 0].tolist()]
        views = [self.view(*form) for form in self.forms]
        super().__init__(
            xy, weights, limit, views, factors=penalties, radius=radius, centres=centres
        )

    @staticmethod
    def angles(count: int) -> Floats:
        """Return the directions of the long axis. As in smerc, the first is north to south."""
        return np.linspace(90, 270, count + 1)[:-1]

    @staticmethod
    def view(shape: float, angle: float) -> View:
        """Return the distance whose circles are the ellipses of one shape and angle."""
        return ellipse_view(shape, angle)

    def penalty(self, root: int) -> float:
        return self.factors[root // len(self.centres)]

    def ellipse(self, root: int, members: Ints) -> Ellipse:
        shape, angle = self.forms[root // len(self.centres)].tolist()
        return Ellipse(shape, angle, semiminor_axis=float(self.distances(root, members)[-1]))


class SatscanEllipses(Ellipses):
    """Ellipses as SaTScan has them: at its angles, and with all those of a centre as one offer."""

    rounding = 1e-6

    @staticmethod
    def angles(count: int) -> Floats:
        """Return the directions of the long axis, from -90 to 90. The first is east to west."""
        angles = 180 * np.arange(count) / count
        return np.where(angles > 90, angles - 180, angles)

    @staticmethod
    def view(shape: float, angle: float) -> View:
        """Turn the ellipse in single precision, which gives SaTScan's axes to eight digits."""
        turn = float(np.float32(math.radians(angle % 180)))
        cos, sin = np.array([math.cos(turn), math.sin(turn)], np.float32).tolist()
        return ellipse_view(shape, angle)._replace(cos=cos, sin=sin)

    def centre_groups(self) -> list[list[Ints]]:
        count = len(self.centres)
        return [
            [roots[first:last] + view * count for view in range(len(self.views))]
            for roots in self.groups(np.arange(count))
            for first, last in spans(len(roots), _CENTRES_AT_ONCE)
        ]
