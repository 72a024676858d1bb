import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely


@pytest.fixture
def grid(tmp_path, monkeypatch):
    """Write a map of 4 by 4 squares, in which the bottom row has five times the others' rate."""
    monkeypatch.chdir(tmp_path)
    y, x = np.divmod(np.arange(16), 4)
    ids = pd.Index([f"a{k:02}" for k in range(16)], name="id")
    columns = {"town": [f"Town {k}" for k in range(16)], "n": np.where(y == 0, 50, 10), "pop": 1000}
    shapes = shapely.box(1000 * x, 1000 * y, 1000 * (x + 1), 1000 * (y + 1))
    areas = geopandas.GeoDataFrame(columns, geometry=shapes, index=ids, crs=3857)
    areas.to_file("map.gpkg")
    return areas
