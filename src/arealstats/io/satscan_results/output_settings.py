"""The settings that ask for result files, and the endings of those files."""

from arealstats.io.satscan.setting_kinds import Setting, Switch, Text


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
# We make neither of these, but they decide whether a study on a network reports coordinates.
GOOGLE_MAP = _switch("OutputGoogleMaps")
CARTESIAN_MAP = _switch("OutputCartesianGraph")

SHAPEFILE_PARTS = ("shp", "shx", "prj")
KML_ENDINGS = (".kml", ".kmz")
# The ending of every table that belongs to a report, and of its shapes, whether ours or SaTScan's.
TABLE_ENDINGS = (
    *TABLES,
    *(f".{table}.cpg" for table in _TABLE_SETTINGS),
    *(f".{layer}.{part}" for layer in ("col", "gis", "col.edges") for part in SHAPEFILE_PARTS),
)
