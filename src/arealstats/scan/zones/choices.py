"""The kinds of zone that a user can ask for, and building them for some data.

Any model can scan any of these, since all reach it as the families of `families.py`.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass, field
from typing import TypeAlias

import numpy as np

from arealstats.core import checks
from arealstats.core.errors import InputError, spelt
from arealstats.core.types import Floats, Values
from arealstats.neighbours.structure import Neighbours
from arealstats.scan.inputs.areas import ScanData, population_limit, read_adjacency
from arealstats.scan.inputs.travel import FlowLike, Flows
from arealstats.scan.result import Settings
from arealstats.scan.zones.by_travel import FlowZones
from arealstats.scan.zones.connected import all_flexible, neighbourhoods_in
from arealstats.scan.zones.elliptic import ANGLES, SHAPES, Ellipses
from arealstats.scan.zones.families import Zones
from arealstats.scan.zones.listed import ListedZones, ZoneList, read_zones
from arealstats.scan.zones.nearest import circles
from arealstats.weights.structure import Adjacency

_DEFAULT_UBPOP = 0.5


@dataclass(frozen=True)
class SizeLimit:
    """A zone holds at most the share `ubpop` of the areas' `weights`."""

    weights: Floats
    ubpop: float = _DEFAULT_UBPOP
    allowance: float = 0.0  # for rounding, relatively; smerc makes none

    def most(self) -> float:
        """Return the greatest weight of a zone."""
        return population_limit(self.weights, self.ubpop) * (1 + self.allowance)


@dataclass(frozen=True)
class Outline:
    """What can be said of a cluster's shape."""

    radial: bool = False  # it grew outwards from its first area, and so has a radius
    links: Neighbours | None = None  # its areas are joined by these


@dataclass(frozen=True)
class BuiltZones:
    """Zones that are ready to scan, with the settings that describe them in a result."""

    zones: Zones
    settings: Settings
    outline: Outline = field(default_factory=Outline)
    kind: str = "circular"

    @property
    def named_settings(self) -> Settings:
        """The settings, for a method whose name does not say what its zones are."""
        return self.settings if self.kind == "circular" else {"zones": self.kind, **self.settings}


class ZoneChoice(ABC):
    """A kind of zone, with its own options."""

    @abstractmethod
    def _build(self, data: ScanData, limit: SizeLimit) -> BuiltZones:
        """Return the zones of some areas."""


def _refuse_ubpop(limit: SizeLimit, reason: str) -> None:
    if limit.ubpop != _DEFAULT_UBPOP:
        raise InputError(f"{spelt('ubpop')} does not apply to these zones, {reason}")


@dataclass(frozen=True)
class Circular(ZoneChoice):
    """Circles around each area, which every scan takes by default."""

    max_radius: float | None = None

    def _build(self, data: ScanData, limit: SizeLimit) -> BuiltZones:
        settings: Settings = {"ubpop": limit.ubpop}
        radius = math.inf
        if self.max_radius is not None:
            radius = checks.number("max_radius", self.max_radius, low=0)
            settings["max_radius"] = self.max_radius
        zones = circles(data.xy, limit.weights, limit.most(), data.metric, radius=radius)
        return BuiltZones(zones, settings, Outline(radial=True))


@dataclass(frozen=True, eq=False)
class Elliptic(ZoneChoice):
    """Ellipses around each area, as in `elliptic_test`, to pass to another scan as `zones`.

    They need planar coordinates, and grow up to the scan's `ubpop`.

    Attributes
    ----------
    shape : sequence of float
        The ratios of the ellipses' axes.
    nangle : sequence of int
        The number of angles to try for each shape.
    a : float
        The strength of the penalty (4s/(s+1)²)^a on a shape s. A cluster's ``test_statistic`` has
        the penalty, and its ``loglikrat`` does not.

    Examples
    --------
    >>> xy = [[x, y] for x in range(4) for y in range(3)]
    >>> values = [9 if y == 0 else 1 + x / 9 for x, y in xy]
    >>> best = ar.normal_scan_test(xy, values, zones=ar.Elliptic(), nsim=0).clusters[0]
    >>> sorted(best.ids), best.angle
    ([0, 3, 6, 9], 180.0)
    """

    _: KW_ONLY
    shape: Values = SHAPES
    nangle: Values = ANGLES
    a: float = 0.5

    def _build(self, data: ScanData, limit: SizeLimit) -> BuiltZones:
        if data.longlat:
            raise InputError(
                "ellipses lie in a plane, and the coordinates are degrees; project the map first, "
                "as geopandas does with map.to_crs(map.estimate_utm_crs())"
            )
        zones = Ellipses(data.xy, limit.weights, limit.most(), self.shape, self.nangle, self.a)
        settings: Settings = {
            "ubpop": limit.ubpop,
            "a_penalty": self.a,
            "shapes": np.ravel(self.shape).tolist(),
            "nangles": np.ravel(self.nangle).tolist(),
        }
        return BuiltZones(zones, settings, kind="elliptic")


@dataclass(frozen=True, eq=False)
class Flexible(ZoneChoice):
    """Connected sets of any shape, as in `flex_test`, to pass to another scan as `zones`.

    Their size is limited by `k`, and not by the scan's `ubpop`. Their number about doubles with
    each step of `k`.

    Attributes
    ----------
    w : Neighbours, weights or a 0/1 matrix
        Which areas touch.
    k : int
        A zone lies among this many nearest areas of its first, that one included.

    Examples
    --------
    >>> xy, corner = [[x, y] for x in range(3) for y in range(3)], [9, 9, 9, 9, 1, 2, 9, 1, 2]
    >>> zones = ar.Flexible(ar.cell2nb(3, 3), k=6)
    >>> ar.normal_scan_test(xy, corner, zones=zones, nsim=0).clusters[0].ids
    [0, 1, 2, 3, 6]
    """

    w: Adjacency
    _: KW_ONLY
    k: int = 10

    def _build(self, data: ScanData, limit: SizeLimit) -> BuiltZones:
        _refuse_ubpop(limit, "whose size is limited by k")
        links = read_adjacency(self.w, data.ids)
        zones = all_flexible(neighbourhoods_in(data, links, self.k))
        return BuiltZones(zones, {"k": self.k}, Outline(links=links), "flexible")


@dataclass(frozen=True, eq=False)
class ByFlow(ZoneChoice):
    """Areas that exchange many people, as in `flow_scan_test`, to pass to another scan as `zones`.

    From each area, zones add the others in order of falling flow from it, and then of distance, up
    to the scan's `ubpop`.

    Attributes
    ----------
    flow : matrix, table or LogitFlow
        A square matrix with origins in rows, or a DataFrame of origin id, destination id and flow.

    Examples
    --------
    >>> trips = pd.DataFrame({"from": [0], "to": [5], "trips": [50]})
    >>> xy, values = [[x, 0] for x in range(6)], [9, 1, 2, 1, 2, 9]
    >>> ar.normal_scan_test(xy, values, zones=ar.ByFlow(trips), nsim=0).clusters[0].ids
    [0, 5]
    """

    flow: FlowLike

    def _build(self, data: ScanData, limit: SizeLimit) -> BuiltZones:
        matrix = Flows.of(self.flow).matrix("flow", data.ids)
        xy = None if data.points is None else data.xy
        zones = FlowZones(matrix, limit.weights, limit.most(), xy, data.metric)
        return BuiltZones(zones, {"ubpop": limit.ubpop}, Outline(radial=True), "flow")


@dataclass(frozen=True, eq=False)
class Listed(ZoneChoice):
    """A user's own zones."""

    zones: ZoneList

    def _build(self, data: ScanData, limit: SizeLimit) -> BuiltZones:
        _refuse_ubpop(limit, "which are scanned as they are listed")
        return BuiltZones(ListedZones.of(read_zones(self.zones, data.ids)), {}, kind="given")


ZonesLike: TypeAlias = Flexible | Elliptic | ByFlow | ZoneList
"""Where a scan looks: `Flexible`, `Elliptic`, `ByFlow`, or a list of zones of positions or ids."""


def build_zones(
    zones: ZoneChoice | ZoneList | None,
    data: ScanData,
    limit: SizeLimit,
    max_radius: float | None = None,
) -> BuiltZones:
    """Build the zones that a scan's `zones` argument asks for; by default circles."""
    if zones is None:
        zones = Circular(max_radius)
    elif max_radius is not None:
        raise InputError(f"{spelt('max_radius')} applies only to circles, not to {spelt('zones')}")
    elif isinstance(zones, str | type):
        raise InputError(
            f"zones must be Flexible(w), Elliptic(), ByFlow(flow) or a list of zones; got {zones!r}"
        )
    elif not isinstance(zones, ZoneChoice):
        zones = Listed(zones)
    return zones._build(data, limit)
