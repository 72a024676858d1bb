"""The settings that ask for result files, and which of those files a study can have."""

import re
from dataclasses import dataclass

from arealstats.core.errors import listing, warn
from arealstats.io.satscan.setting_kinds import Setting, Switch, Text
from arealstats.io.satscan.settings import Settings, further_output
from arealstats.io.satscan_results.design import Design


def _switch(name: str, section: str = "Output", default: str = "n") -> Setting[bool]:
    return Setting(name, section, Switch(), default)


_TABLE_SETTINGS = {
    "col": "MostLikelyClusterEachCentroid",
    "sci": "MostLikelyClusterCaseInfoEachCentroid",
    "gis": "CensusAreasReportedClusters",
    "rr": "IncludeRelativeRisksCensusAreas",
    "llr": "SaveSimLLRs",
}
# The switch of each table's file, by the file's ending.
TABLES = {
    f".{table}.{ending}": _switch(name + form)
    for table, name in _TABLE_SETTINGS.items()
    for ending, form in (("txt", "ASCII"), ("dbf", "DBase"))
}
SHAPEFILES = _switch("OutputShapefiles")
KML = _switch("OutputGoogleEarthKML")
COMPRESSES_KML = _switch("CompressKMLtoKMZ", "Spatial Output")
LOCATIONS_IN_KML = _switch("IncludeClusterLocationsKML", "Spatial Output", "y")
GINI_COEFFICIENTS = _switch("ReportGiniIndexCoefficents", "Spatial Output")
GUMBEL = _switch("ReportGumbel", "Inference")
CRITICAL_VALUES = _switch("CriticalValue", "Other Output")
RANKS = _switch("ReportClusterRank", "Other Output")
HEADERS = _switch("PrintAsciiColumnHeaders", "Other Output")
TITLE = Setting("ResultsTitle", "Other Output", Text())

HONOURED: tuple[Setting[object], ...] = (
    *TABLES.values(),
    *(row for row in globals().values() if isinstance(row, Setting)),
)
_NEVER_ACTED_ON = re.compile(r"Launch\w+|\w*Email\w*", re.IGNORECASE)
_LINE_LIST = re.compile(r"CaseFile\d*-SourceLinelistFieldMap", re.IGNORECASE)

SHAPEFILE_PARTS = ("shp", "shx", "prj")
KML_ENDINGS = (".kml", ".kmz")
# The ending of every table that belongs to a report, and of its shapes, whether ours or SaTScan's.
TABLE_ENDINGS = (
    *TABLES,
    *(f".{table}.cpg" for table in _TABLE_SETTINGS),
    *(f".{layer}.{part}" for layer in ("col", "gis", "col.edges") for part in SHAPEFILE_PARTS),
)


@dataclass(frozen=True)
class Wanted:
    """The files to write beside the report.

    Attributes
    ----------
    tables : tuple of str
        The endings of the tables' files, such as ".col.dbf".
    layers : tuple of str
        The tables that are also shapefiles: "col" and "gis".
    kml : str or None
        The ending of the map for Google Earth.
    """

    tables: tuple[str, ...]
    layers: tuple[str, ...]
    kml: str | None

    @property
    def endings(self) -> list[str]:
        """The endings of all the files."""
        shapes = [f".{layer}.{part}" for layer in self.layers for part in SHAPEFILE_PARTS]
        return [*self.tables, *shapes, *filter(None, [self.kml])]


def _impossible(design: Design) -> dict[str, list[Setting[bool]]]:
    """Return the switches whose files this study cannot have, by the reason."""
    found: dict[str, list[Setting[bool]]] = {}
    if not design.is_on_the_earth:
        found["a map needs latitudes and longitudes"] = [SHAPEFILES, KML]
    risks = [TABLES[".rr.txt"], TABLES[".rr.dbf"]]
    if not design.in_space:
        found["a purely temporal analysis has no locations"] = risks
    elif design.has_categories:
        found[f"the {design.model} model has no one risk for a location"] = risks
    if design.replicates == 0:
        found["there are no replicates"] = [TABLES[".llr.txt"], TABLES[".llr.dbf"]]
    return found


def _warn_of_other_requests(settings: Settings, design: Design) -> None:
    honoured = {row.name.casefold() for row in HONOURED}
    others = [name for name in further_output(settings) if name.casefold() not in honoured]
    others += [name for name, text in settings.lines.values() if text and _LINE_LIST.match(name)]
    if never := [name for name in others if _NEVER_ACTED_ON.fullmatch(name)]:
        warn(f"arealstats never sends mail or opens a viewer; it did not act on {listing(never)}")
    if unmade := [name for name in others if name not in never]:
        warn(f"arealstats does not make the output that these ask for: {listing(unmade, 30)}")
    if design.on_network and design.is_on_the_earth and (settings[SHAPEFILES] or settings[KML]):
        warn("the maps show the clusters' centres and locations, but not the network's links")


def wanted_files(design: Design) -> Wanted:
    """Return the files to write, and warn of each request that will not be met."""
    settings = design.settings
    are_on = {row for row in HONOURED if settings[row] is True}
    if SHAPEFILES in are_on:
        # The table of the shapefile is written even if there can be no shapes. rsatscan's default
        # settings ask for the clusters' table in no other way, and its `summary` fails without it.
        are_on.add(TABLES[".col.dbf"])
    for reason, rows in _impossible(design).items():
        if names := [row.name for row in rows if row in are_on]:
            warn(f"as in SaTScan, the request of {listing(names)} cannot be met: {reason}")
        are_on -= set(rows)
    _warn_of_other_requests(settings, design)
    layers = []
    if SHAPEFILES in are_on:
        has_locations = are_on & {TABLES[".gis.txt"], TABLES[".gis.dbf"]}
        layers = ["col", "gis"] if has_locations else ["col"]
        are_on |= {TABLES[f".{layer}.dbf"] for layer in layers}
    kml = ".kmz" if COMPRESSES_KML in are_on else ".kml"
    return Wanted(
        tables=tuple(ending for ending, row in TABLES.items() if row in are_on),
        layers=tuple(layers),
        kml=kml if KML in are_on else None,
    )
