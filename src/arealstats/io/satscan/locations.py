"""The locations in SaTScan's coordinates file."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from arealstats.core.account import announce
from arealstats.core.errors import InputError, listing, spelt
from arealstats.core.types import Floats, Ints
from arealstats.io.satscan import setting_table as prm
from arealstats.io.satscan.data_files import DataFiles
from arealstats.io.satscan.records import Records
from arealstats.io.satscan.setting_kinds import Setting


@dataclass(frozen=True)
class Locations:
    """The distinct points of a study.

    Attributes
    ----------
    table : DataFrame
        ``x`` and ``y`` (longitude first), by the first id that the file gives to each point. Its
        ``attrs`` tell a scan which ids are merged, and to measure on SaTScan's sphere.
    merged : dict
        All the ids of each point that has several, by the first of them.
    longlat : bool
        Whether the coordinates are degrees.
    source : Setting
        The setting that names the file in which the locations are listed.
    """

    table: pd.DataFrame
    merged: dict[str, list[str]]
    longlat: bool
    source: Setting[str] = prm.COORDINATES_FILE

    @property
    def has_coordinates(self) -> bool:
        """Whether the points are known, which those of a network or of neighbours need not be."""
        return bool(self.table.notna().to_numpy().all())

    def positions(self) -> pd.Series:
        """Return the row of `table` that each id of the file belongs to."""
        return pd.Series(
            {
                name: row
                for row, first in enumerate(self.table.index)
                for name in self.merged.get(first, [first])
            }
        )

    def in_satscans_order(self) -> Self:
        """Sort the points into the order in which SaTScan takes those at equal distances."""
        order = satscans_order(self.table["x"].to_numpy(), self.table["y"].to_numpy(), self.longlat)
        return replace(self, table=self.table.iloc[order])


def satscans_order(x: Floats, y: Floats, longlat: bool) -> Ints:
    """Return the order in which SaTScan takes points that tie: that of their coordinates."""
    if not longlat:
        return np.lexsort((y, x))
    ring = np.cos(np.radians(y))  # degrees are ordered by their coordinates in three dimensions
    return np.lexsort((y, np.sin(np.radians(x)) * ring, np.cos(np.radians(x)) * ring))


def read_xy(files: DataFiles, records: Records, column: int) -> tuple[Floats, Floats]:
    """Return x and y, or longitude and latitude, from the last two fields, from `column` on."""
    longlat = files.settings[prm.LONGLAT]
    if records.width > column + 2:
        too_wide = records.optional_text(records.width - 1) != ""
        raise InputError(
            f"{records.place(too_wide)}: only two coordinates are supported, and leaving one out "
            "gives another study"
        )
    first, second = records.numbers(column, "coordinate"), records.numbers(column + 1, "coordinate")
    x, y = (second, first) if longlat else (first, second)
    if longlat and (beyond := np.abs(y) > 90).any():
        cartesian = spelt("longlat", False) if files.settings.file is None else "CoordinatesType=0"
        raise InputError(
            f"{records.place(beyond)}: the latitude is beyond ±90. It comes before the longitude; "
            f"Cartesian coordinates need {cartesian}"
        )
    return x, y


def read_coordinates(files: DataFiles) -> pd.DataFrame:
    """Return ``x`` and ``y`` for each id of the coordinates file."""
    with files.reading(prm.COORDINATES_FILE, prm.LONGLAT):
        records = files[prm.COORDINATES_FILE]
        return _by_id(records, *read_xy(files, records, 1))


def _by_id(records: Records, x: Floats, y: Floats) -> pd.DataFrame:
    table = pd.DataFrame({"id": list(records.text(0, "location")), "x": x, "y": y})
    table = table.drop_duplicates().set_index("id")
    if not table.index.is_unique:
        raise InputError(
            f"{records.file} gives more than one place for "
            f"{listing(table.index[table.index.duplicated()].unique(), 50)}"
        )
    return table


def read_locations(files: DataFiles) -> Locations:
    """Read the coordinates file in its own order, making one location of those at one point."""
    longlat, table = files.settings[prm.LONGLAT], read_coordinates(files)
    shared = table[table.duplicated(keep=False)].groupby(["x", "y"], sort=False)
    merged = {rows.index[0]: rows.index.tolist() for _, rows in shared}
    if merged:
        names = listing(" + ".join(ids) for ids in merged.values())
        announce(
            "shared locations merged",
            f"as in SaTScan, locations with the same coordinates are merged: {names}",
        )
    table = table.drop_duplicates()
    table.attrs["merged"] = merged
    if longlat:
        table.attrs["earth"] = "satscan"
    return Locations(table, merged, longlat)
