"""Which of the files that a study asks for it can have."""

import re
from dataclasses import dataclass

from arealstats.core.errors import listing, warn
from arealstats.io.satscan.setting_kinds import Setting
from arealstats.io.satscan.settings import Settings, further_output
from arealstats.io.satscan_results import output_settings as output
from arealstats.io.satscan_results.design import Design

_NEVER_ACTED_ON = re.compile(r"Launch\w+|\w*Email\w*", re.IGNORECASE)
_LINE_LIST = re.compile(r"CaseFile\d*-SourceLinelistFieldMap", re.IGNORECASE)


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
        shapes = [f".{layer}.{part}" for layer in self.layers for part in output.SHAPEFILE_PARTS]
        return [*self.tables, *shapes, *filter(None, [self.kml])]


def _impossible(design: Design) -> dict[str, list[Setting[bool]]]:
    """Return the switches whose files this study cannot have, by the reason."""
    found: dict[str, list[Setting[bool]]] = {}
    if not design.is_on_the_earth:
        found["a map needs latitudes and longitudes"] = [output.SHAPEFILES, output.KML]
    risks = [output.TABLES[".rr.txt"], output.TABLES[".rr.dbf"]]
    if not design.in_space:
        found["a purely temporal analysis has no locations"] = risks
    elif design.has_categories:
        found[f"the {design.model} model has no one risk for a location"] = risks
    if design.replicates == 0:
        found["there are no replicates"] = [output.TABLES[".llr.txt"], output.TABLES[".llr.dbf"]]
    return found


def _warn_of_other_requests(settings: Settings, design: Design) -> None:
    honoured = {row.name.casefold() for row in output.HONOURED}
    others = [name for name in further_output(settings) if name.casefold() not in honoured]
    others += [name for name, text in settings.lines.values() if text and _LINE_LIST.match(name)]
    if never := [name for name in others if _NEVER_ACTED_ON.fullmatch(name)]:
        warn(f"arealstats never sends mail or opens a viewer; it did not act on {listing(never)}")
    if unmade := [name for name in others if name not in never]:
        warn(f"arealstats does not make the output that these ask for: {listing(unmade, 30)}")
    if design.options.gini and settings[output.GINI_COEFFICIENTS]:
        warn(f"{output.GINI_COEFFICIENTS.name} gives a table, but not SaTScan's HTML graph")
    is_mapped = settings[output.SHAPEFILES] or settings[output.KML]
    if is_mapped and design.on_network and design.is_on_the_earth:
        warn("the maps show the clusters' centres and locations, but not the network's links")


def wanted_files(design: Design) -> Wanted:
    """Return the files to write, and warn of each request that will not be met."""
    settings = design.settings
    are_on = {row for row in output.HONOURED if settings[row] is True}
    if output.SHAPEFILES in are_on:
        # The table of the shapefile is written even if there can be no shapes. rsatscan's default
        # settings ask for the clusters' table in no other way, and its `summary` fails without it.
        are_on.add(output.TABLES[".col.dbf"])
    for reason, rows in _impossible(design).items():
        if names := [row.name for row in rows if row in are_on]:
            warn(f"as in SaTScan, the request of {listing(names)} cannot be met: {reason}")
        are_on -= set(rows)
    _warn_of_other_requests(settings, design)
    layers = []
    if output.SHAPEFILES in are_on:
        has_locations = are_on & {output.TABLES[".gis.txt"], output.TABLES[".gis.dbf"]}
        layers = ["col", "gis"] if has_locations else ["col"]
        are_on |= {output.TABLES[f".{layer}.dbf"] for layer in layers}
    kml = ".kmz" if output.COMPRESSES_KML in are_on else ".kml"
    return Wanted(
        tables=tuple(ending for ending, row in output.TABLES.items() if row in are_on),
        layers=tuple(layers),
        kml=kml if output.KML in are_on else None,
    )
