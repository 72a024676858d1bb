"""Writing GeoJSON, and a layer beside what a GeoPackage already holds."""

import json
import sqlite3
import subprocess
import sys

import geopandas
import pandas as pd
import pyogrio
import pytest

import arealstats as ar

POINTS = geopandas.GeoSeries.from_xy([0, 1000], [0, 0])
TABLE = pd.DataFrame({"rate": [1.5, 2.5]})


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
def test_a_failed_write_leaves_the_old_file_whole(tmp_path):
    code = """
import pathlib, resource, sys, arealstats as ar
from arealstats.cli import main
job = ["smooth", str(ar.example_path("sids2")), "--cases", "SID74", "--pop", "BIR74", "-o"]
for name in ("old.csv", "old.geojson", "old.gpkg"):
    assert main([*job, name]) == 0
    ar.load_example("columbus").set_crs(3857).to_file("old.gpkg", layer="other")
    size = len(before := pathlib.Path(name).read_bytes())
    for limit in (1024, size // 2, size - 100):
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, -1))
        assert main([*job, name]) == 1, (name, limit)
        resource.setrlimit(resource.RLIMIT_FSIZE, (-1, -1))
        assert pathlib.Path(name).read_bytes() == before
"""
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    errors = [line for line in done.stderr.splitlines() if not line.startswith(("warning", "read"))]
    assert [line[:24] for line in errors] == ["error: cannot write old."] * 9
    assert sorted(p.name for p in tmp_path.iterdir()) == ["old.csv", "old.geojson", "old.gpkg"]


def test_a_geopackage_keeps_its_other_layers(tmp_path):
    file = tmp_path / "study.gpkg"
    POINTS.to_file(file, layer="roads")
    pyogrio.write_dataframe(TABLE, file, layer="notes")
    for table in (TABLE * 2, TABLE):
        ar.write_results(table, file, geometry=POINTS)
    assert sorted(pyogrio.list_layers(file)[:, 0]) == ["notes", "roads", "study"]
    assert geopandas.read_file(file, layer="study").rate.tolist() == [1.5, 2.5]
    assert geopandas.read_file(file, layer="roads").geometry.x.tolist() == [0, 1000]


def test_a_geopackage_that_is_open_elsewhere_is_left_alone(tmp_path):
    POINTS.to_file(tmp_path / "a.gpkg", layer="roads")
    database = sqlite3.connect(tmp_path / "a.gpkg")
    database.executescript("pragma journal_mode=wal; create table edits (x)")
    with pytest.raises(ar.InputError, match="another program has it open"):
        ar.write_results(TABLE, tmp_path / "a.gpkg", geometry=POINTS)
    database.close()


@pytest.mark.parametrize("name", ["gpkg_rates.gpkg", "sqlite_x.gpkg", "(1).gpkg", "a.geojson"])
def test_awkward_names_are_written(tmp_path, name):
    columns = ["Rate", "rate", "geom", "fid", "gpkg_row", "geometry"]
    table = pd.DataFrame([range(6), range(6)], columns=columns)
    with pytest.warns(ar.ArealstatsWarning, match="'rate' as 'rate_2'"):
        ar.write_results(table, tmp_path / name, geometry=POINTS.set_crs(3857))
    back = geopandas.read_file(tmp_path / name).drop(columns=["id", "geometry"])
    assert back.iloc[0].tolist() == list(range(6))


@pytest.mark.parametrize("crs", ["+proj=aeqd +lat_0=0 +lon_0=30 +datum=WGS84", "EPSG:3857"])
def test_geojson_is_in_degrees(tmp_path, crs):
    ar.write_results(TABLE, tmp_path / "a.geojson", geometry=POINTS.set_crs(crs))
    document = json.loads((tmp_path / "a.geojson").read_text())
    west, east = (feature["geometry"]["coordinates"][0] for feature in document["features"])
    assert (east - west, "crs" in document) == (pytest.approx(1 / 111.319491), False)


def test_geojson_without_a_crs_is_announced(tmp_path):
    with pytest.warns(ar.ArealstatsWarning, match="no CRS"):
        ar.write_results(TABLE, tmp_path / "a.geojson", geometry=POINTS)
