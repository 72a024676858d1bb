"""dBase files and shapefiles as sources, and the names by which data files are found."""

import datetime

import geopandas
import pandas as pd
import pyogrio
import pytest
import shapely

import arealstats as ar
from arealstats.io.satscan.typed_sources import dbase_rows


def _source(file, name, kind, fields=""):
    return {file: name, f"{file}-SourceType": kind, f"{file}-SourceFieldMap": fields}


def _write_map(folder, shapes):
    frame = geopandas.GeoDataFrame({"k": range(4), "id": list("abcd")}, geometry=shapes, crs=3857)
    frame.to_file(folder / "places.shp")


def test_a_dbase_file_has_the_cells_of_a_text_file(tmp_path):
    table = pd.DataFrame({"id": [7.0, None], "n": [12345678901, 2], "x": [0.125, -3.0]})
    pyogrio.write_dataframe(table.assign(name=["São", None]), tmp_path / "t.dbf")
    assert dbase_rows(tmp_path / "t.dbf", None) == {
        1: ["7", "12345678901", "0.125", "São"],
        2: ["", "2", "-3", ""],
    }


def test_cases_come_from_dbase_with_its_dates(small_study, tmp_path):
    days = [datetime.date(2021, 12, 1)] * 9 + [datetime.date(2023, 1, 2)] * 3
    columns = [pd.to_datetime(days).to_numpy("datetime64[D]"), pd.array(list("aaaaaaaaabcd"))]
    columns[1] = columns[1].to_numpy(object)
    pyogrio.raw.write(str(tmp_path / "cases.dbf"), None, columns, ["onset", "id"])
    file = small_study(**_source("CaseFile", "cases.dbf", 1, "2,oneCount,1"))
    first = ar.run_satscan(file, nsim=0).clusters[0]
    assert (first.ids, first.cases, first.start) == (["a"], 9, datetime.date(2021, 1, 1))


@pytest.mark.parametrize(("fields", "centre"), [("2,shapeY,shapeX", 1), ("2,shapeX,shapeY", -1)])
def test_a_shape_stands_at_its_centroid_and_shapex_is_y(small_study, tmp_path, fields, centre):
    _write_map(tmp_path, [shapely.box(10 * k * k, 4, 10 * k * k + 2, 6) for k in range(4)])
    file = small_study(**_source("CoordinatesFile", "places.shp", 2, fields))
    scan = ar.run_satscan(file, nsim=0)
    assert scan.clusters[0].centroid.tolist() == [1, 5][::centre]
    assert "shapeX read as y" in scan.read.rules


@pytest.mark.parametrize(
    ("source", "problem"),
    [
        (("places.shp", 2, ""), "SourceFieldMap must be given for a shapefile"),
        (("places.shp", 2, "2,shapeY,shapeX"), "line 3: field 2, the coordinate, is missing"),
        (("places.dbf", 1, "2,shapeY,shapeX"), "SourceFieldMap=2,shapeY,shapeX is not supported"),
        (("places.dbf", "", ""), "a dBase file needs CoordinatesFile-SourceType=1"),
        (("s.geo", 1, ""), "is not a dBase file"),
    ],
)
def test_a_source_that_cannot_be_read_is_named(small_study, tmp_path, source, problem):
    _write_map(tmp_path, [shapely.Point(0, 0), shapely.Point(1, 0), None, shapely.Point(5, 0)])
    with pytest.raises(ar.InputError, match=problem):
        ar.run_satscan(small_study(**_source("CoordinatesFile", *source)))


def test_a_dated_path_is_taken_from_the_working_folder(small_study, tmp_path, monkeypatch):
    file = small_study(CaseFile="data/<y>.cas")
    name = f"{datetime.date.today().year}.cas"
    for folder in ("work/data", "data"):
        (tmp_path / folder).mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "work")
    (tmp_path / "work/data" / name).write_text("a 7 2021")
    assert ar.read_study(file).read.cases == 7
    (tmp_path / "data" / name).write_text("a 5 2021")
    with pytest.warns(ar.ArealstatsWarning, match="SaTScan would read the file with that path"):
        assert ar.read_study(file).read.cases == 5


def test_the_keys_of_versions_7_and_8_are_accepted(small_study):
    old = {"EarlySimulationTermination": "y", "ValidateParameters": "y", "Version": "7.0.3"}
    old |= {"PValues2PrespecifiedLLRs": "n", "LLR1": 0, "LLR2": 0}
    first = ar.run_satscan(small_study(**old)).clusters[0]
    assert (first.cases, first.pvalue) == (20, 0.01)  # with early termination it is never Gumbel's
    with pytest.raises(ar.InputError, match="MaxGeographicSize=10"):  # of version 6
        ar.run_satscan(small_study(MaxGeographicSize=10))
