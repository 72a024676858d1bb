"""From the shared options to areas, neighbours and weights."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import arealstats as ar
from arealstats.cli import options as o
from arealstats.core.errors import InputError, name_areas, warn


class Code(list[Any]):
    """A list that is written out as the code that gives it."""

    def __init__(self, code: str, items: Sequence[Any]) -> None:
        super().__init__(items)
        self.code = code

    def __repr__(self) -> str:
        return self.code


class Call(NamedTuple):
    """A library call that can be run, or written out as code. Its arguments are (code, value)."""

    function: str
    arguments: Sequence[tuple[str, Any]]
    options: dict[str, Any]

    def run(self) -> Any:
        """Make the call."""
        return getattr(ar, self.function)(
            *(value for _, value in self.arguments), **given(self.options)
        )

    def __str__(self) -> str:
        words = [code for code, _ in self.arguments] + [
            f"{name}={value!r}" for name, value in given(self.options).items()
        ]
        return f"ar.{self.function}({', '.join(words)})"


def given(options: dict[str, Any]) -> dict[str, Any]:
    """Leave out the options that were not set, so that the library's defaults apply."""
    return {name: value for name, value in options.items() if value is not None}


def require(**flags: Any) -> None:
    """Insist on flags that this use of a command needs."""
    missing = [o.spelt(name) for name, value in flags.items() if value is None]
    if missing:
        raise InputError(f"{' and '.join(missing)} must be given")


@dataclass(frozen=True)
class Source:
    """Where the areas and their data are."""

    file: o.File
    data: o.Data = None
    id: o.Id = None
    cases: o.Cases = None
    pop: o.Pop = None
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

    def reader(self, *numeric: str | None) -> Call:
        """Return the call that reads the areas, with the named columns as numbers."""
        if self.x or self.y:
            require(x=self.x, y=self.y)
        names = ("id", "data_id", "drop_unmatched", "layer", "sheet", "encoding", "sep", "decimal")
        settings = {name: getattr(self, name) or None for name in names}
        settings["numeric"] = [name for name in (self.x, self.y, *numeric) if name] or None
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


@dataclass(frozen=True)
class Linking:
    """How to find neighbours."""

    contiguity: o.Contiguity = "queen"
    rule: o.Rule = "vertices"
    snap: o.Snap = None
    knn: o.Knn = None
    distance: o.Distance = None
    w: o.W = None
    link_islands: o.LinkIslands = False

    @property
    def files(self) -> list[Path]:
        """The files that must not be overwritten."""
        return [self.w] if self.w else []

    def _first(self, source: Source, areas: Any) -> Call:
        from arealstats.core import checks

        if sum(value is not None for value in (self.knn, self.distance, self.w)) > 1:
            raise InputError("choose one of --knn, --distance and --w")
        if self.w is not None:
            return Call("read_neighbours", [(repr(str(self.w)), self.w), ("areas", areas)], {})
        place = source.coords(areas)
        if self.knn is not None:
            return Call("knearneigh", [place], {"k": self.knn, "longlat": source.in_degrees(areas)})
        if self.distance is not None:
            return Call(
                "dnearneigh",
                [place, ("0", 0), (repr(self.distance), self.distance)],
                {"longlat": source.in_degrees(areas, distance=self.distance)},
            )
        if source.x or (areas.geom_type == "Point").all():
            raise InputError(
                "points do not touch; choose their neighbours with --knn, --distance or --w"
            )
        kind = checks.choice("--contiguity", self.contiguity, ("queen", "rook", "bishop"))
        rule = None if self.rule == "vertices" else self.rule
        return Call(
            "poly2nb",
            [place],
            {
                "queen": kind != "rook",
                "bishop": kind == "bishop" or None,
                "rule": rule,
                "snap": self.snap,
            },
        )

    def steps(self, source: Source, areas: Any) -> tuple[Any, list[Call]]:
        """Return the neighbours, and the calls that made them."""
        from arealstats.core.errors import silenced

        calls = [self._first(source, areas)]
        if self.link_islands and calls[0].function == "poly2nb":  # which would warn of them
            with silenced():
                nb = calls[0].run()
        else:
            nb = calls[0].run()
        if self.knn is not None:
            calls.append(Call("knn2nb", [("nb", nb)], {}))
            nb = calls[-1].run()
        if self.link_islands and nb.islands.any():
            calls.append(
                Call(
                    "link_islands",
                    [("nb", nb), source.coords(areas)],
                    {"longlat": source.in_degrees(areas)},
                )
            )
            nb = calls[-1].run()
        return nb, calls

    def neighbours(self, source: Source, areas: Any) -> Any:
        """Return the neighbours, for a use that has no weights."""
        nb = self.steps(source, areas)[0]
        if _has_values(nb):
            warn(f"only the links of {self.w} are used here, not its values")
        return nb


def _has_values(nb: Any) -> bool:
    """Tell whether the links came from a file with values that are not all the same."""
    return nb.distances is not None and len({v for row in nb.distances for v in row.tolist()}) > 1


@dataclass(frozen=True)
class Weighting:
    """How to weigh the links."""

    style: o.Style = "W"
    zero_policy: o.ZeroPolicy = False
    w_values: o.WValues = False

    def call(self, nb: Any, *, star: bool = False) -> Call:
        """Return the call that makes the weights; with `star`, each area is its own neighbour."""
        if self.w_values and nb.distances is None:
            raise InputError(
                "--w-values needs a GWT, KWT, SWM, DBF or DAT file as --w, and no added links"
            )
        if _has_values(nb) and not self.w_values:
            warn("the values in the --w file are not used; --w-values makes them the weights")
        code, own = "nb", nb.origins == nb.indices
        if own.any() and not (star and nb.self_included):
            code, nb = "ar.remove_self(nb)", ar.remove_self(nb)
            warn("the links from areas to themselves are left out, since the test assumes none")
        values = Code(f"{code}.distances", nb.distances) if self.w_values else None
        if star and not nb.self_included:
            if self.w_values:
                raise InputError("gstar with --w-values needs a value for each area itself")
            code, nb = f"ar.include_self({code})", ar.include_self(nb)
        if nb.islands.any() and not self.zero_policy:
            raise InputError(
                f"there are no neighbours for {name_areas(nb.ids, nb.islands)}; use --link-islands "
                "or --zero-policy"
            )
        options = {"glist": values, "style": self.style, "zero_policy": self.zero_policy or None}
        return Call("nb2listw", [(code, nb)], options)
