"""The example maps that come with libpysal."""

from __future__ import annotations

from importlib.util import find_spec
from pathlib import Path
from typing import Literal, TypeAlias

from arealstats.core import checks
from arealstats.core.errors import ArealstatsError
from arealstats.core.stand_ins import GeoDataFrame
from arealstats.io.parameters import documented

Example: TypeAlias = Literal["sids2", "columbus", "stl", "georgia", "tokyo"]

_FILES = {
    "sids2": "sids2/sids2.shp",
    "columbus": "columbus/columbus.shp",
    "stl": "stl/stl_hom.shp",
    "georgia": "georgia/G_utm.shp",
    "tokyo": "tokyo/tokyomet262.shp",
}


@documented
def example_path(name: Example) -> Path:
    """Return the shapefile of an example; see `load_example`.

    Returns
    -------
    Path
        The shapefile, among libpysal's installed examples.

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


@documented
def load_example(name: Example) -> GeoDataFrame:
    """Read a map that is installed with libpysal, as a GeoDataFrame.

    Examples
    --------
    >>> len(ar.load_example("sids2"))
    100
    """
    import geopandas

    return geopandas.read_file(example_path(name))
