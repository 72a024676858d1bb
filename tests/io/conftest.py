import geopandas
import pytest
import shapely

from tests.io.districts import CODES


@pytest.fixture
def saved(tmp_path):
    """Write a text to a file, and return its path."""

    def written(text, name="t.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return written


@pytest.fixture
def district_map(tmp_path):
    """Write the five districts as map.shp, and return its path."""
    shapes = [shapely.box(k, 0, k + 1, 1) for k in range(5)]
    geopandas.GeoDataFrame({"code": CODES}, geometry=shapes, crs=3857).to_file(tmp_path / "map.shp")
    return tmp_path / "map.shp"
