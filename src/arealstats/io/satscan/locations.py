"""The locations in SaTScan's coordinates file."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from arealstats.core.account import announce
from arealstats.core.errors import InputError, listing, spelt
from arealstats.io.satscan import setting_table as prm
from arealstats.io.satscan.data_files import DataFiles
from arealstats.io.satscan.records import Records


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
    """

    table: pd.DataFrame
    merged: dict[str, list[str]]
    longlat: bool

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
        x, y = self.table["x"].to_numpy(), self.table["y"].to_numpy()
        if self.longlat:  # by their coordinates in three dimensions
            ring = np.cos(np.radians(y))
            order = np.lexsort((y, np.sin(np.radians(x)) * ring, np.cos(np.radians(x)) * ring))
        else:
            order = np.lexsort((y, x))
        return replace(self, table=self.table.iloc[order])


def _coordinates(files: DataFiles, records: Records, longlat: bool) -> pd.DataFrame:
    if records.width > 3:
        too_wide = records.optional_text(records.width - 1) != ""
        raise InputError(f"{records.place(too_wide)}: only two coordinates are supported")
    first, second = records.numbers(1, "coordinate"), records.numbers(2, "coordinate")
    x, y = (second, first) if longlat else (first, second)
    if longlat and (beyond := np.abs(y) > 90).any():
        cartesian = spelt("longlat", False) if files.settings.file is None else "CoordinatesType=0"
        raise InputError(
            f"{records.place(beyond)}: the latitude is beyond ±90. It comes before the longitude; "
            f"Cartesian coordinates need {cartesian}"
        )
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
    longlat = files.settings[prm.LONGLAT]
    with files.reading(prm.COORDINATES_FILE, prm.LONGLAT):
        table = _coordinates(files, files[prm.COORDINATES_FILE], longlat)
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
