"""The example maps that come with libpysal."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any

from arealstats.core import checks
from arealstats.core.errors import ArealstatsError

_FILES = {
    "sids2": "sids2/sids2.shp",
    "columbus": "columbus/columbus.shp",
    "stl": "stl/stl_hom.shp",
    "georgia": "georgia/G_utm.shp",
    "tokyo": "tokyo/tokyomet262.shp",
}


def example_path(name: str) -> Path:
    """Return the shapefile of an example; see `load_example`.

    Examples
    --------
    >>> ar.example_path("sids2").name
    'sids2.shp'
    """
    # Found without importing libpysal, which is slow and may look for data sets online.
    spec = find_spec("libpysal")
    if spec is None or spec.origin is None:
        raise ArealstatsError("the example maps come with libpysal, which is not installed")
    return Path(spec.origin).parent / "examples" / _FILES[checks.choice("name", name, list(_FILES))]


def load_example(name: str) -> Any:
    """Read a map that is installed with libpysal, as a GeoDataFrame.

    `name` is "sids2" (sudden infant deaths in North Carolina), "columbus" (crime), "stl"
    (homicides around St Louis), "georgia" (education) or "tokyo" (municipal boundaries).

    Examples
    --------
    >>> len(ar.load_example("sids2"))
    100
    """
    import geopandas

    return geopandas.read_file(example_path(name))
