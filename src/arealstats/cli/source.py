"""From the shared options to the areas and their data."""

import warnings
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from arealstats.cli import options as o
from arealstats.cli.calls import Call, given
from arealstats.core.errors import InputError, listing, name_areas, spelt, warn

if TYPE_CHECKING:
    import pandas as pd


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
    where: o.Where = None
    sum: o.Sum = False
    count: o.Count = False
    strata: o.Strata = None
    missing_zero: o.MissingZero = False
    pop_data: o.PopData = None
    pop_id: o.PopId = None
    data_id: o.DataId = None
    drop_unmatched: o.DropUnmatched = False
    layer: o.Layer = None
    sheet: o.Sheet = None
    encoding: o.Encoding = None
    sep: o.Sep = None
    decimal: o.Decimal = None
    repeats: o.Repeats = None
    header: o.Header = None

    def __post_init__(self) -> None:
        if self.longlat and self.planar:
            raise InputError("choose one of --longlat and --planar")
        if self.strata and self.ex:
            raise InputError("choose one of --strata and --ex, since each gives expected counts")
        if self.per is not None:
            from arealstats.core import checks

            checks.number("per", self.per, above=0)
        if self.count and self.cases is None:
            object.__setattr__(self, "cases", "cases")

    @property
    def files(self) -> list[Path]:
        """The files that must not be overwritten, a shapefile's companions among them."""
        named = list(filter(None, (self.file, self.data, self.pop_data)))
        shapefiles = [file for file in named if file.suffix.lower() in (".shp", ".dbf")]
        parts = (".shp", ".shx", ".dbf", ".prj", ".cpg")
        return named + [file.with_suffix(part) for file in shapefiles for part in parts]

    @property
    def people(self) -> str | None:
        """The column of populations, once the areas are read."""
        from arealstats.io.study.request import pop_column

        return pop_column(self.cases, self.pop) if self.pop_data else self.pop

    @property
    def expected(self) -> str | None:
        """The column of expected counts, if there are any."""
        return "expected" if self.strata else self.ex

    def require_counts(self) -> None:
        """Insist on cases, and on something to set them against."""
        if self.cases is None:
            raise InputError("--cases must be given, or --count if each row is one case")
        if not (self.pop or self.ex):
            raise InputError("--pop must be given, or --ex for expected counts")

    def names(self, areas: Any) -> Any:
        """Return the areas' names, if they were asked for. An area without one shows its id."""
        from arealstats.io.tables.cells import fold, id_text
        from arealstats.io.tables.table import positions_of

        if self.name is None:
            return None
        ids, found = areas.index.to_series(), positions_of(self.name, list(areas.columns))
        if not found and fold(self.name) != fold(areas.index.name):
            raise InputError(
                f"--name: the areas have no column {self.name!r}; those with one value for each "
                f"area are {listing(areas.columns.drop('geometry', errors='ignore'), 30)}"
            )
        names = areas.iloc[:, found[0]] if found else ids
        return names.astype(object).where(names.notna(), ids).map(id_text).rename("name")

    def reader(self, *numeric: str | None) -> Call:
        """Return the call that reads the areas, with the named columns as numbers."""
        others = ("file", "data", "ex", "name", "per", "longlat", "planar")
        settings = {
            f.name: getattr(self, f.name) or None for f in fields(self) if f.name not in others
        }
        settings["header"] = self.header  # 0 is refused, and not taken for the default
        settings["pop_data"] = self.pop_data and str(self.pop_data)
        settings["numeric"] = [name for name in (*numeric, self.ex) if name] or None
        settings["ex"] = self.ex if self.sum else None  # only sums treat it unlike other numbers
        if self.missing_zero and self.cases is None and numeric:  # the variable is a count
            settings["cases"] = numeric[0]
        return Call(
            "read_areas",
            [(repr(str(file)), file) for file in (self.file, self.data) if file],
            settings,
        )

    def read(self, *numeric: str | None, allow_suppressed: bool = False) -> Any:
        """Read the areas, and refuse suppressed cells in the columns that will be used."""
        areas = self.reader(*numeric).run()
        self.names(areas)  # a mistake shows before the work starts
        used = (self.people, self.ex, *numeric, None if allow_suppressed else self.cases)
        for name in filter(None, used):
            if f"{name}_lower" in areas and areas[name].isna().any():
                hidden = areas[name].isna() & areas[f"{name}_lower"].notna()
                raise InputError(
                    f"column {name!r} has suppressed cells (such as '<5') in "
                    f"{name_areas(areas.index, hidden.to_numpy())}; "
                    "fill them in, or use scan --method censored, which reads their bounds"
                )
        var = numeric[0] if numeric else None
        if var is not None and (self.cases in (None, var) or not (self.pop or self.ex)):
            from arealstats.io.study.cautions import caution_about_counts

            caution_about_counts(areas, var, self.people)
        return areas

    def require_every_count(self, areas: Any) -> None:
        """Refuse areas whose cell of cases is empty, and say how to read that as no cases."""
        if (is_empty := areas[self.cases].isna().to_numpy()).any():
            raise InputError(
                f"cases is missing (NaN) in {name_areas(areas.index, is_empty)}. To leave out the "
                f"rows whose cell is empty, use {spelt('where', f'{self.cases}!=')}; if they had "
                "no cases, add --missing-zero"
            )

    def at_points(self, areas: Any) -> bool:
        """Tell whether --x and --y place the areas, and not the cases that were counted."""
        return bool(self.x) and self.x in areas

    def coords(self, areas: Any) -> tuple[str, Any]:
        """Return where the areas are, as code and as a value."""
        if self.at_points(areas):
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
        from arealstats.core.geometry.coords import (
            as_points,
            is_geographic,
            is_on_the_globe,
            known_crs,
            looks_like_degrees,
        )

        if self.planar:
            warnings.filterwarnings("ignore", "the coordinates are degrees")
        if self.longlat and self.x and not self.at_points(areas):  # it speaks of the cases
            return not getattr(known_crs(areas.crs), "is_projected", False)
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

    def counts(self, areas: Any) -> tuple[Any, Any]:
        """Return the cases, and what they are set against: expected counts, or else the people.

        Areas that can have no rate are named, with the flags that leave them out.
        """
        from arealstats.io.study.cautions import check_rates

        cases, at_risk = self._figures(areas)
        if f"{self.cases}_lower" not in areas:  # a suppressed count is missing, but has bounds
            self.require_every_count(areas)
        check_rates(
            cases,
            areas[self.ex or self.people],
            id=self.id,
            is_joined=bool(self.data or self.pop_data),
        )
        return cases, at_risk

    def _figures(self, areas: "pd.DataFrame") -> tuple["pd.Series", "pd.Series"]:
        self.require_counts()
        return areas[self.cases], areas[self.expected or self.people]

    def scale(self, areas: Any) -> float:
        """Return what turns the quotient of `counts` into a rate per --per.

        With expected counts and people, that is the indirectly standardised rate.
        """
        if self.per is None or not (self.expected and self.pop):
            return self.per or 1.0
        known = areas[[self.expected, self.people]].dropna().sum()
        return float(self.per * known.iloc[0] / known.iloc[1])

    def measure(self) -> str:
        """Name the quotient of `counts`, times `scale`."""
        per = f" per {self.per:,.15g}" if self.per else ""
        if not self.expected:
            return f"rate{per}"
        return f"standardised rate{per}" if self.per and self.pop else f"observed / expected{per}"

    def variable(self, areas: Any, var: str | None) -> Any:
        """Return the column `var`, or the rate, which is NaN where a count is missing."""
        if var is not None:
            return areas[var]
        if not (self.cases and (self.pop or self.ex)):
            raise InputError("name the column to test with --var, or a rate with --cases and --pop")
        from arealstats.rates.inputs import read_rates

        cases, at_risk = self._figures(areas)
        known = cases.notna() & at_risk.notna()
        read_rates(cases[known], at_risk[known], areas.index[known])
        return (self.scale(areas) * (cases / at_risk)).rename("the rate")

    def geometry(self, areas: Any) -> Any:
        """Return shapes for a map file, or None if the areas have no location."""
        if not self.at_points(areas):
            return areas.geometry if hasattr(areas, "geom_type") else None
        import geopandas

        return geopandas.GeoSeries.from_xy(
            areas[self.x],
            areas[self.y],
            index=areas.index,
            crs="EPSG:4326" if self.longlat else None,
        )
