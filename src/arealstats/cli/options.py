"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer
from typer.models import OptionInfo

THE_TEST = "The test"
ROWS = "From rows to areas"
TIME = "Time"
ZONES = "The shape of the zones"
NEIGHBOURS = "Neighbours"
READING = "Reading files"
SINGLE_METHODS = "Options of single methods"
SATSCAN = "SaTScan's files (give the .prm file, or else the .cas file, as FILE)"
# The panels of a command's help, the most used first. The flags without one lead them all.
PANELS = (None, THE_TEST, ROWS, TIME, ZONES, NEIGHBOURS, READING, SINGLE_METHODS, SATSCAN)


def flag_of(name: str) -> str:
    """Write an argument's name as its flag."""
    return f"--{name.replace('_', '-')}"


def option(
    text: str, *names: str, panel: str | None = None, metavar: str | None = None
) -> OptionInfo:
    """Declare an option with its help."""
    declared: OptionInfo = typer.Option(*names, help=text, rich_help_panel=panel, metavar=metavar)
    return declared


def _reading(text: str, *names: str) -> OptionInfo:
    return option(text, *names, panel=READING)


def _rows(text: str, *names: str, metavar: str | None = None) -> OptionInfo:
    return option(text, *names, panel=ROWS, metavar=metavar)


def _linking(text: str, *names: str) -> OptionInfo:
    return option(text, *names, panel=NEIGHBOURS)


File = Annotated[
    Path,
    typer.Argument(
        help="A map (shapefile, GeoPackage, GeoJSON, GeoParquet...), a table of points, or "
        "SaTScan's files.",
        show_default=False,
    ),
]
Data = Annotated[
    Path | None, option("A table (CSV, text, a workbook, dBase, Stata...) to join by --id.")
]
Id = Annotated[str | None, option("The column of area ids.", "--id")]
Cases = Annotated[str | None, option("The column of case counts.")]
Pop = Annotated[str | None, option("The column of populations at risk.")]
Ex = Annotated[str | None, option("The column of expected counts; --pop is then optional.")]
Name = Annotated[str | None, option("A column of area names, to show beside the ids.")]
Per = Annotated[float | None, option("Give rates per so many people, such as 100000.")]
Var = Annotated[
    str | None,
    option(
        "The column to test; without it, the rate --cases / --pop.",
        "--var",
        "--variable",
        "--column",
    ),
]
X = Annotated[
    str | None, option("For points, or cases to --count: the column of x, or longitude.", "--x")
]
Y = Annotated[
    str | None, option("For points, or cases to --count: the column of y, or latitude.", "--y")
]
Longlat = Annotated[
    bool,
    option(
        "The coordinates are degrees, as a geographic CRS implies; distances are then km.",
        "--longlat",
    ),
]
Planar = Annotated[bool, option("Measure in the plane, even if the CRS is geographic.", "--planar")]
Seed = Annotated[int | None, option("Draw as R does after set.seed(SEED).")]
Json = Annotated[bool, option("Print JSON instead of text.", "--json")]
Output = Annotated[
    Path | None, option("Write the results to a .csv, .gpkg or .geojson file.", "--output", "-o")
]
Alternative = Annotated[str | None, option("greater, less or two.sided; by default as in R.")]

Where = Annotated[
    list[str] | None,
    _rows(
        "Keep the rows with this value, or with != those without; may be repeated.",
        metavar="COLUMN=VALUE",
    ),
]
Sum = Annotated[bool, _rows("Add up each id's rows.", "--sum")]
Count = Annotated[bool, _rows("Take each row as one case.", "--count")]
Strata = Annotated[
    list[str] | None,
    _rows("Adjust for this column, such as age; may be repeated.", metavar="COLUMN"),
]
MissingZero = Annotated[bool, _rows("Areas without a row had no cases.", "--missing-zero")]
Repeats = Annotated[
    str | None,
    _rows("Take a population that an area's rows repeat once, or add it up.", metavar="once|add"),
]
PopData = Annotated[Path | None, _rows("A second table, which holds --pop.")]
PopId = Annotated[str | None, _rows("The id column of --pop-data, if its name differs.")]

DataId = Annotated[str | None, _reading("The id column of --data, if its name differs.")]
DropUnmatched = Annotated[
    bool, _reading("List unmatched ids and go on without them.", "--drop-unmatched")
]
Layer = Annotated[str | None, _reading("The layer of the map file.")]
Sheet = Annotated[str | None, _reading("The sheet of the workbook.")]
Encoding = Annotated[
    str | None, _reading("The code page of a file that is not Unicode, such as cp1250.")
]
Sep = Annotated[str | None, _reading("The separator: a character, 'tab' or 'space'.")]
Header = Annotated[
    int | None, _reading("The line of the headings in --data, or else in the only file.")
]
Decimal = Annotated[str | None, _reading("The decimal mark: '.' or ','.")]

Contiguity = Annotated[str, _linking("queen, rook or bishop.")]
Rule = Annotated[
    str, _linking("vertices (as in R), or geometric for maps whose vertices do not meet.")
]
Snap = Annotated[float | None, _linking("Points this close count as one.")]
Knn = Annotated[int | None, _linking("Use this many nearest neighbours instead of contiguity.")]
Distance = Annotated[float | None, _linking("Link all areas within this distance instead.")]
W = Annotated[
    Path | None,
    _linking(
        "Read the neighbours from a GAL, GWT, KWT, SWM, DBF, DAT or RDS file instead.",
        "--w",
        "--weights",
    ),
]
LinkIslands = Annotated[bool, _linking("Link each island to its nearest area.", "--link-islands")]
Style = Annotated[str, _linking("The style of the weights: W, B, C, U, S or minmax.")]
WValues = Annotated[bool, _linking("Weigh the links by the values in the --w file.", "--w-values")]
ZeroPolicy = Annotated[bool, _linking("Allow areas without neighbours.", "--zero-policy")]
