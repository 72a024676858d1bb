"""From the shared options to the areas and their data."""

import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from arealstats.cli import options as o
from arealstats.cli.calls import Call, given, require
from arealstats.core.errors import InputError, name_areas, warn


@dataclass(frozen=True)
class Source:
    """Where the areas and their data are."""

    file: o.File
    data: o.Data = None
    id: o.Id = None
    cases: o.Cases = None
    pop: o.Pop = None
    ex: o.Ex = None
    name: o.Name = None
    per: o.Per = None
    x: o.X = None
    y: o.Y = None
    longlat: o.Longlat = False
    planar: o.Planar = False
    data_id: o.DataId = None
    drop_unmatched: o.DropUnmatched = False
    layer: o.Layer = None
    sheet: o.Sheet = None
    encoding: o.Encoding = None
    sep: o.Sep = None
    decimal: o.Decimal = None

    def __post_init__(self) -> None:
        if self.longlat and self.planar:
            raise InputError("choose one of --longlat and --planar")

    @property
    def files(self) -> list[Path]:
        """The files that must not be overwritten, a shapefile's companions among them."""
        parts = (".shx", ".dbf", ".prj", ".cpg") if self.file.suffix.lower() == ".shp" else ()
        return [self.file, *map(self.file.with_suffix, parts), *([self.data] if self.data else [])]

    @property
    def expected(self) -> str | None:
        """The column of expected counts, if there are any."""
        return self.ex

    def require_counts(self) -> None:
        """Insist on cases, and on something to set them against."""
        require(cases=self.cases, pop=self.pop or self.ex)

    def names(self, areas: Any) -> Any:
        """Return the areas' names, if they were asked for."""
        from arealstats.io.tables import Table

        if self.name is None:
            return None
        return areas.iloc[:, Table(str(self.file), list(areas.columns), [], []).find(self.name)]

    def reader(self, *numeric: str | None) -> Call:
        """Return the call that reads the areas, with the named columns as numbers."""
        if self.x or self.y:
            require(x=self.x, y=self.y)
        names = ("id", "data_id", "drop_unmatched", "layer", "sheet", "encoding", "sep", "decimal")
        settings = {name: getattr(self, name) or None for name in names}
        settings["numeric"] = [name for name in (self.x, self.y, self.ex, *numeric) if name] or None
        settings["counts"] = [name for name in (self.cases, self.pop) if name] or None
        return Call(
            "read_areas",
            [(repr(str(file)), file) for file in (self.file, self.data) if file],
            settings,
        )

    def read(self, *numeric: str | None, allow_suppressed: bool = False) -> Any:
        """Read the areas, and refuse suppressed cells in the columns that will be used."""
        areas = self.reader(*numeric).run()
        for name in filter(None, (self.pop, *numeric, None if allow_suppressed else self.cases)):
            if f"{name}_lower" in areas and areas[name].isna().any():
                hidden = areas[name].isna() & areas[f"{name}_lower"].notna()
                raise InputError(
                    f"column {name!r} has suppressed cells (such as '<5') in "
                    f"{name_areas(areas.index, hidden.to_numpy())}; "
                    "fill them in, or use scan --method censored, which reads their bounds"
                )
        return areas

    def coords(self, areas: Any) -> tuple[str, Any]:
        """Return where the areas are, as code and as a value."""
        if self.x:
            return f"areas[{[self.x, self.y]!r}]", areas[[self.x, self.y]]
        if not hasattr(areas, "geom_type"):
            raise InputError(
                f"{self.file} is a table, not a map; name its coordinates with --x and --y"
            )
        return "areas", areas

    def in_degrees(self, areas: Any, **lengths: float | None) -> bool:
        """Tell whether to measure on the earth: as the flags say, or else as the CRS does.

        `lengths` are the flags whose unit hangs on the answer.
        """
        from arealstats.core.coords import (
            as_points,
            is_geographic,
            is_on_the_globe,
            known_crs,
            looks_like_degrees,
        )

        if self.planar:
            warnings.filterwarnings("ignore", "the coordinates are degrees")
        if self.longlat or self.planar:
            return self.longlat
        places = self.coords(areas)[1]
        crs = known_crs(getattr(places, "crs", None))
        if is_on_the_globe(places):
            for name in given(lengths):
                warn(
                    f"the map's CRS is geographic, so {o.spelt(name)} is in kilometres; "
                    "--longlat confirms that, and --planar takes degrees"
                )
            return True
        if is_geographic(crs):
            warn(
                "the map's CRS is geographic, but its coordinates cannot be degrees, so they are "
                "used as planar; set the right CRS, or pass --planar"
            )
        elif crs is None and looks_like_degrees(as_points(places, spatial=True)):
            warn(
                "the coordinates look like degrees but are used as planar; pass --longlat if they "
                "are degrees, or --planar if not"
            )
        return False

    def variable(self, areas: Any, var: str | None) -> Any:
        """Return the column `var`, or the rate."""
        if var is not None:
            return areas[var]
        if not (self.cases and self.pop):
            raise InputError("name the column to test with --var, or a rate with --cases and --pop")
        from arealstats.rates.inputs import read_rates

        read_rates(areas[self.cases], areas[self.pop], areas.index)
        return areas[self.cases] / areas[self.pop]

    def geometry(self, areas: Any) -> Any:
        """Return shapes for a map file, or None if the areas have no location."""
        if not self.x:
            return areas.geometry if hasattr(areas, "geom_type") else None
        import geopandas

        return geopandas.GeoSeries.from_xy(
            areas[self.x],
            areas[self.y],
            index=areas.index,
            crs="EPSG:4326" if self.longlat else None,
        )
