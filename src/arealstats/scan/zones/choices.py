"""The kinds of zone that a user can ask for, and building them for some data.

Any model can scan any of these, since all reach it as the families of `families.py`.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.errors import InputError, spelt
from arealstats.core.geometry.coords import as_points
from arealstats.core.types import Areas, Coordinates, Floats, Values
from arealstats.neighbours.structure import Neighbours
from arealstats.scan.inputs.areas import ScanData, population_limit, read_adjacency
from arealstats.scan.inputs.travel import FlowLike, Flows
from arealstats.scan.result import Settings
from arealstats.scan.zones.by_travel import FlowZones
from arealstats.scan.zones.connected import all_flexible, neighbourhoods_in
from arealstats.scan.zones.elliptic import ANGLES, SHAPES, Ellipses, SatscanEllipses
from arealstats.scan.zones.families import Zones
from arealstats.scan.zones.listed import (
    ListedChains,
    ListedZones,
    ZoneList,
    read_orders,
    read_zones,
    within_limit,
)
from arealstats.scan.zones.nearest import circles
from arealstats.scan.zones.network import NetworkZones, read_network
from arealstats.weights.structure import Adjacency

_DEFAULT_UBPOP = 0.5


@dataclass(frozen=True)
class SizeLimit:
    """A zone holds at most the share `ubpop` of the areas' `weights`."""

    weights: Floats
    ubpop: float = _DEFAULT_UBPOP
    allowance: float = 0.0  # for rounding, relatively; smerc makes none
    max_radius: float | None = None

    @property
    def radius(self) -> float:
        """The greatest distance from a zone's centre."""
        if self.max_radius is None:
            return math.inf
        return checks.number("max_radius", self.max_radius, low=0)

    @property
    def settings(self) -> Settings:
        """The limits, as a result reports them."""
        if self.max_radius is None:
            return {"ubpop": self.ubpop}
        return {"ubpop": self.ubpop, "max_radius": self.max_radius}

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

    @property
    def _has_radius(self) -> bool:
        """Whether the zones grow by distance, so that a radius can limit them."""
        return False

    @abstractmethod
    def _build(self, data: ScanData, limit: SizeLimit) -> BuiltZones:
        """Return the zones of some areas."""


def _refuse_ubpop(limit: SizeLimit, reason: str) -> None:
    if limit.ubpop != _DEFAULT_UBPOP:
        raise InputError(f"{spelt('ubpop')} does not apply to these zones, {reason}")


def _read_centres(centres: Coordinates | None, data: ScanData) -> Floats | None:
    """Return the distinct points of an argument `centres`, in their order."""
    if centres is None:
        return None
    try:
        points = as_points(centres, longlat=data.longlat)
        if data.longlat:
            points.check_longlat(True)
    except InputError as error:
        raise InputError(f"{spelt('centres')}: {error}") from None
    own_crs = None if data.points is None else data.points.crs
    if own_crs is not None and points.crs is not None and points.crs != own_crs:
        raise InputError(
            f"{spelt('centres')} and the map have different coordinate reference systems "
            f"({points.crs.name} and {own_crs.name}); convert one with to_crs"
        )
    return pd.DataFrame(points.xy).drop_duplicates().to_numpy(float, copy=True)


def _centre_settings(centres: Floats | None) -> Settings:
    return {} if centres is None else {"centres": len(centres)}


@dataclass(frozen=True, eq=False)
class Circular(ZoneChoice):
    """Circles, to pass to a scan as `zones`. Those around each area are every scan's default.

    They grow up to the scan's `ubpop` and `max_radius`.

    Attributes
    ----------
    centres : array, DataFrame or GeoSeries, optional
        The points around which the circles grow, in place of the areas, as in SaTScan's grid file.
        They have the coordinates of the map. A single point, such as a factory, gives a focused
        test. A cluster's ``centroid`` is then its point, and ``r`` is measured from there.

    Examples
    --------
    >>> xy, values = [[x, 0] for x in range(6)], [1, 2, 9, 8, 1, 2]
    >>> zones = ar.Circular(centres=[[2.4, 0]])
    >>> best = ar.normal_scan_test(xy, values, zones=zones, nsim=0).clusters[0]
    >>> best.ids, round(best.r, 1)
    ([2, 3], 0.6)
    """

    _: KW_ONLY
    centres: Coordinates | None = None

    @property
    def _has_radius(self) -> bool:
        return True

    def _build(self, data: ScanData, limit: SizeLimit) -> BuiltZones:
        radius, centres = limit.radius, _read_centres(self.centres, data)
        zones = circles(
            data.xy, limit.weights, limit.most(), data.metric, radius=radius, centres=centres
        )
        return BuiltZones(zones, limit.settings | _centre_settings(centres), Outline(radial=True))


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
    convention : {"smerc", "satscan"}
        smerc's angles begin at north to south, and each shape and angle may give a cluster.
        SaTScan's begin at east to west, only the best ellipse of each centre may be a cluster, and
        the scan's `max_radius` limits the shorter half-axis.
    centres : array, DataFrame or GeoSeries, optional
        The points around which the ellipses grow, in place of the areas, as in `Circular`.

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
    convention: Literal["smerc", "satscan"] = "smerc"
    centres: Coordinates | None = None

    @property
    def _has_radius(self) -> bool:
        return self.convention == "satscan"

    def _build(self, data: ScanData, limit: SizeLimit) -> BuiltZones:
        checks.choice("convention", self.convention, ["smerc", "satscan"])
        if data.longlat:
            raise InputError(
                "ellipses lie in a plane, and the coordinates are degrees; project the map first, "
                "as geopandas does with map.to_crs(map.estimate_utm_crs())"
            )
        builder = SatscanEllipses if self.convention == "satscan" else Ellipses
        centres = _read_centres(self.centres, data)
        zones = builder(
            data.xy,
            limit.weights,
            limit.most(),
            self.shape,
            self.nangle,
            self.a,
            radius=limit.radius,
            centres=centres,
        )
        settings: Settings = {
            **limit.settings,
            **_centre_settings(centres),
            "a_penalty": self.a,
            "shapes": np.ravel(self.shape).tolist(),
            "nangles": np.ravel(self.nangle).tolist(),
        }
        if self.convention == "satscan":
            settings["convention"] = self.convention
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
class Network(ZoneChoice):
    """The nearest areas along a network, such as of roads or pipes, to pass to a scan as `zones`.

    From each area, zones add the others in order of the shortest way to them, up to the scan's
    `ubpop` and `max_radius`. They never reach an area to which no way leads. This is SaTScan's
    network file.

    Attributes
    ----------
    links : DataFrame
        A row for each link, which can be travelled both ways: the ids of its two areas, and its
        length. A length that is missing, or left out, is the distance between the areas.
    convention : {"shortest", "satscan"}
        SaTScan 10.3 keeps the way by which it first reaches an area, even if it then finds a
        shorter one. "satscan" does the same, and so gives its clusters.

    Examples
    --------
    >>> roads = pd.DataFrame({"from": [0, 0, 1], "to": [5, 1, 2], "km": [0.5, 1.0, 1.0]})
    >>> xy, values = [[x, 0] for x in range(6)], [9, 1, 2, 1, 2, 9]
    >>> ar.normal_scan_test(xy, values, zones=ar.Network(roads), nsim=0).clusters[0].ids
    [0, 5]
    """

    links: pd.DataFrame
    _: KW_ONLY
    convention: Literal["shortest", "satscan"] = "shortest"

    @property
    def _has_radius(self) -> bool:
        return True

    def _build(self, data: ScanData, limit: SizeLimit) -> BuiltZones:
        lengths = read_network(self.links, data)
        shortens = (
            checks.choice("convention", self.convention, ["shortest", "satscan"]) != "satscan"
        )
        zones = NetworkZones(lengths, limit.weights, limit.most(), limit.radius, shortens=shortens)
        return BuiltZones(zones, limit.settings | {"convention": self.convention}, kind="network")


@dataclass(frozen=True, eq=False)
class NeighbourOrder(ZoneChoice):
    """Zones that add areas in an order of your own, to pass to a scan as `zones`.

    This is SaTScan's file of non-Euclidean neighbours.

    Attributes
    ----------
    orders : list of lists
        Each has a centre, then its nearest neighbour, then the next, and so on, as positions or as
        ids in text. Every beginning of a list is a zone, up to the scan's `ubpop`. Several lists
        may have the same centre.

    Examples
    --------
    >>> xy, values = [[x, 0] for x in range(6)], [9, 1, 2, 1, 2, 9]
    >>> zones = ar.NeighbourOrder([[0, 5, 1], [2, 3, 4]])
    >>> ar.normal_scan_test(xy, values, zones=zones, nsim=0).clusters[0].ids
    [0, 5]
    """

    orders: Sequence[Areas]

    def _build(self, data: ScanData, limit: SizeLimit) -> BuiltZones:
        most = limit.most()
        chains = [
            within_limit(order, limit.weights, most) for order in read_orders(self.orders, data.ids)
        ]
        return BuiltZones(ListedChains(chains), limit.settings, kind="ordered")


@dataclass(frozen=True, eq=False)
class Listed(ZoneChoice):
    """A user's own zones."""

    zones: ZoneList

    def _build(self, data: ScanData, limit: SizeLimit) -> BuiltZones:
        _refuse_ubpop(limit, "which are scanned as they are listed")
        return BuiltZones(ListedZones.of(read_zones(self.zones, data.ids)), {}, kind="given")


ZonesLike: TypeAlias = Circular | Flexible | Elliptic | ByFlow | Network | NeighbourOrder | ZoneList
"""Where a scan looks: a kind of zone such as `Elliptic`, or a list of zones of positions or ids."""


def build_zones(
    zones: ZoneChoice | ZoneList | None,
    data: ScanData,
    limit: SizeLimit,
    max_radius: float | None = None,
) -> BuiltZones:
    """Build the zones that a scan's `zones` argument asks for; by default circles."""
    if zones is None:
        zones = Circular()
    elif isinstance(zones, str | type):
        raise InputError(
            "zones must be Flexible(w), Elliptic(), ByFlow(flow), Network(links), "
            f"NeighbourOrder(orders), Circular(centres=points) or a list of zones; got {zones!r}"
        )
    elif not isinstance(zones, ZoneChoice):
        zones = Listed(zones)
    if max_radius is not None and not zones._has_radius:
        raise InputError(
            f"{spelt('max_radius')} applies only to circles, networks and SaTScan's ellipses, not "
            f"to these {spelt('zones')}"
        )
    return zones._build(data, replace(limit, max_radius=max_radius))
