"""A study's locations and its zones: circles or ellipses, a network, or listed neighbours."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from arealstats.core.account import announce, note
from arealstats.core.errors import InputError, listing
from arealstats.core.geometry.coords import Points
from arealstats.core.geometry.distances import SATSCAN_SPHERE
from arealstats.core.types import Array, Floats
from arealstats.io.satscan import setting_table as prm
from arealstats.io.satscan.data_files import DataFiles
from arealstats.io.satscan.locations import (
    Locations,
    read_coordinates,
    read_locations,
    read_xy,
    satscans_order,
)
from arealstats.io.satscan.records import Records
from arealstats.io.satscan.setting_kinds import Setting
from arealstats.io.satscan.settings import ANOTHER_STUDY, Settings
from arealstats.scan.inputs.areas import read_points
from arealstats.scan.zones.choices import Circular, Elliptic, NeighbourOrder, Network, ZonesLike

_LENGTH = 2  # the field of a network file, after the ids of a link's two ends
_GRID_FIELDS_WITH_DATES = 6


@dataclass(frozen=True)
class Places:
    """Where a study looks. `zones` is None for the circles around each location."""

    locations: Locations
    points: Points
    zones: ZonesLike | None


def files_of_places(settings: Settings) -> list[Setting[str]]:
    """List the settings whose files give the locations and the zones."""
    if settings.is_on(prm.USES_NEIGHBOURS):
        return [prm.NEIGHBOURS_FILE]
    if settings.is_on(prm.USES_NETWORK):
        return [prm.NETWORK_FILE]
    return [prm.COORDINATES_FILE, *([prm.GRID_FILE] if settings.is_on(prm.USES_GRID) else [])]


def _grid_points(files: DataFiles) -> Floats:
    with files.reading(prm.GRID_FILE, prm.LONGLAT):
        records = files[prm.GRID_FILE]
        if records.width == _GRID_FIELDS_WITH_DATES:
            raise InputError(
                f"{records.place(records.optional_text(records.width - 1) != '')}: dates that "
                f"limit the clusters of one grid point are not supported. {ANOTHER_STUDY}"
            )
        x, y = read_xy(files, records, 0)
    return np.column_stack([x, y])[satscans_order(x, y, files.settings[prm.LONGLAT])]


def _ellipses(settings: Settings, centres: Floats | None) -> Elliptic:
    if settings[prm.LONGLAT]:
        raise settings.wrong(
            prm.ELLIPTIC,
            f"needs Cartesian coordinates, {prm.LONGLAT.name}=0, as it does in SaTScan",
        )
    shapes, angles = settings[prm.SHAPES], settings[prm.ANGLES]
    if len(shapes) != len(angles):
        raise settings.wrong(
            prm.ANGLES, f"must have one number for each of the {len(shapes)} {prm.SHAPES.name}"
        )
    if not shapes:
        announce(
            "no ellipses listed",
            f"{prm.SHAPES.name} lists no shape, so as in SaTScan only circles are scanned; the "
            f"usual ones are {prm.SHAPES.name}=1.5,2,3,4,5 with {prm.ANGLES.name}=4,6,9,12,15",
        )
    return Elliptic(
        shape=[1, *shapes],
        nangle=[1, *angles],
        a=settings[prm.PENALTY],
        convention="satscan",
        centres=centres,
    )


def _by_coordinates(files: DataFiles) -> Places:
    settings, locations = files.settings, read_locations(files).in_satscans_order()
    with files.reading(prm.COORDINATES_FILE, prm.LONGLAT):
        points = read_points(locations.table, locations.longlat)
    centres = _grid_points(files) if settings.is_on(prm.USES_GRID) else None
    if settings.is_on(prm.ELLIPTIC):
        return Places(locations, points, _ellipses(settings, centres))
    return Places(locations, points, None if centres is None else Circular(centres=centres))


def _distinct_ids(fields: Array) -> pd.Index:
    """Return the ids in some fields, in the order in which SaTScan takes those equally far away."""
    return pd.Index(sorted(set(fields.ravel().tolist()) - {""}), name="id")


def _without_coordinates(ids: pd.Index, source: Setting[str], zones: ZonesLike) -> Places:
    table = pd.DataFrame(np.nan, ids, ["x", "y"])
    return Places(Locations(table, {}, False, source), Points(table.to_numpy(), ids), zones)


def _by_neighbours(files: DataFiles) -> Places:
    with files.reading(prm.NEIGHBOURS_FILE):
        records = files[prm.NEIGHBOURS_FILE]
        fields = records.fields.to_numpy(object)
        orders = [[name for name in row if name] for row in fields.tolist()]
        if (repeats := np.array([len(set(order)) < len(order) for order in orders])).any():
            raise InputError(f"{records.place(repeats)}: a location is listed twice in one row")
    ids, settings = _distinct_ids(fields), files.settings
    is_in_order = [order[0] for order in orders] == ids.tolist()
    if settings[prm.OVERLAP] not in ("shared area", "nothing") and not is_in_order:
        raise settings.wrong(
            prm.OVERLAP,
            f"is supported with {settings.stated(prm.NEIGHBOURS_FILE)} only if that has one row "
            "for each location, in the order of their ids as text. With other rows SaTScan takes "
            f"the wrong locations for the centres. {ANOTHER_STUDY}",
        )
    return _without_coordinates(ids, prm.NEIGHBOURS_FILE, NeighbourOrder(orders))


def _links(records: Records) -> pd.DataFrame:
    """Return the links of a network file. A line with one id only names a location."""
    if records.width > _LENGTH + 1:
        raise InputError(
            f"{records.place(records.optional_text(records.width - 1) != '')}: expected at most 3 "
            "fields: the ids of two locations, and the distance between them"
        )
    records = records[(records.optional_text(1) != "") | (records.optional_text(_LENGTH) != "")]
    first, second = records.text(0, "location"), records.text(1, "second location")
    if (first == second).any():
        raise InputError(f"{records.place(first == second)}: a location is linked to itself")
    has_length, lengths = records.optional_text(_LENGTH) != "", np.full(len(first), np.nan)
    lengths[has_length] = records[has_length].numbers(
        _LENGTH, "positive distance", np.finfo(float).tiny
    )
    return pd.DataFrame({"from": first, "to": second, "length": lengths})


def _coordinates_of_nodes(files: DataFiles, ids: pd.Index, links: pd.DataFrame) -> pd.DataFrame:
    """Return the coordinates of a network's locations, with NaN for those that have none.

    They are needed only for the links without a length, and else serve only to draw the clusters.
    """
    settings, unmeasured = files.settings, links[links["length"].isna()]
    table = pd.DataFrame(np.nan, ids, ["x", "y"])
    if settings[prm.COORDINATES_FILE]:
        try:
            table = read_coordinates(files).reindex(ids)
        except InputError as error:
            if len(unmeasured):
                raise
            announce("coordinates not used", f"the clusters have no coordinates: {error}")
    ends = _distinct_ids(unmeasured[["from", "to"]].to_numpy(object))
    if len(unplaced := ends[table.loc[ends, "x"].isna()]):
        raise settings.wrong(
            prm.NETWORK_FILE,
            f"has links without a distance, and {settings.stated(prm.COORDINATES_FILE)} does not "
            f"say where these ends of them are: {listing(unplaced)}",
        )
    return table


def _by_network(files: DataFiles) -> Places:
    with files.reading(prm.NETWORK_FILE):
        records = files[prm.NETWORK_FILE]
        links = _links(records)
    ids = _distinct_ids(records.fields.iloc[:, :_LENGTH].to_numpy(object))
    table = _coordinates_of_nodes(files, ids, links)
    longlat = files.settings[prm.LONGLAT] and bool(table["x"].notna().any())
    if longlat:
        table.attrs["earth"] = "satscan"
    points = Points(table.to_numpy(float, copy=True), ids, earth=SATSCAN_SPHERE)
    note(
        "network followed as SaTScan does",
        "as in SaTScan 10.3, the distance to a location is that of the first way by which the "
        "search reaches it, which need not be the shortest",
    )
    locations = Locations(table, {}, longlat, prm.NETWORK_FILE)
    return Places(locations, points, Network(links, convention="satscan"))


def _check_choice(settings: Settings, chosen: Setting[bool], refused: list[Setting[bool]]) -> None:
    """Refuse what SaTScan refuses beside a file of zones, and note what it ignores."""
    for switch in filter(settings.is_on, [*refused, prm.USES_GRID, prm.ELLIPTIC]):
        if switch in refused:
            raise settings.wrong(
                switch, f"cannot be used with {settings.stated(chosen)}, here or in SaTScan"
            )
        note(
            "zone setting ignored",
            f"as in SaTScan, {settings.stated(switch)} is ignored, since "
            f"{settings.stated(chosen)} gives the zones",
        )


def read_places(files: DataFiles) -> Places:
    """Read the locations and the zones of a study in space."""
    settings = files.settings
    if settings.is_on(prm.USES_NEIGHBOURS):
        by_distance = [prm.USES_NETWORK, prm.LIMITS_RADIUS, prm.LIMITS_REPORTED_RADIUS]
        _check_choice(settings, prm.USES_NEIGHBOURS, by_distance)
        return _by_neighbours(files)
    if settings.is_on(prm.USES_NETWORK):
        _check_choice(settings, prm.USES_NETWORK, [prm.ELLIPTIC])
        return _by_network(files)
    return _by_coordinates(files)
