"""read_study: what each column means, and the arguments that do not go together."""

from pathlib import Path

import geopandas
import pandas as pd
import pytest
import rdata
import shapely

import arealstats as ar
from arealstats.io.r import files as r_files

COLUMNS = {"id": "id", "x": "x", "y": "y", "cases": "n", "pop": "pop"}


@pytest.fixture(autouse=True)
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("t.csv").write_text(
        "id,x,y,town,year,n,pop\n"
        "a,0,0,Ayr,2020,1,100\na,0,0,Ayr,2021,2,110\nb,5,0,,2020,3,200\nb,5,0,,2021,5,230\n"
    )


def test_the_areas_are_those_of_read_areas():
    study = ar.read_study("t.csv", **COLUMNS, where={"year": 2021}, name="TOWN")
    pd.testing.assert_frame_equal(
        study.areas, ar.read_areas("t.csv", **COLUMNS, where=["year=2021"])
    )
    assert repr(study) == "Study(2 areas, 7 cases, 340 people; rows chosen)"
    assert (study.names.tolist(), study.files) == (["Ayr", "b"], (Path("t.csv"),))
    assert study.coords.to_numpy().tolist() == [[0, 0], [5, 0]]
    assert study.variable().tolist() == [2 / 110, 5 / 230]


def test_a_dated_study_has_no_sums_over_its_dates():
    study = ar.read_study("t.csv", **COLUMNS, date="year")
    assert list(study.areas) == ["x", "y", "town"]
    assert study.rows.cases.cases().tolist() == [1, 2, 3, 5]


def test_a_shapefiles_companions_are_among_the_files():
    geopandas.GeoDataFrame(geometry=[shapely.box(0, 0, 1, 1)], crs=3857).to_file("m.shp")
    assert {file.suffix for file in ar.read_study("m.shp").files} >= {
        ".shp",
        ".shx",
        ".dbf",
        ".prj",
    }


def test_a_variable_that_is_absent_may_be_zero_without_becoming_the_cases():
    Path("v.csv").write_text("id,visits\na,4\n")
    where = {"year": 2021}
    study = ar.read_study("t.csv", "v.csv", id="id", var="visits", where=where, missing_zero=True)
    assert (study.variable().tolist(), study.cases) == ([4, 0], None)


def test_an_r_file_is_parsed_once(monkeypatch):
    rdata.write_rds("t.rds", pd.DataFrame({"id": [7.0, 8.0], "n": [1.0, 2.0]}))
    parse, calls = r_files._read, []
    monkeypatch.setattr(r_files, "_read", lambda *given: calls.append(given) or parse(*given))
    assert (ar.read_areas("t.rds", id="id").n.tolist(), len(calls)) == ([1, 2], 1)


@pytest.mark.parametrize(
    ("file", "arguments", "message"),
    [
        ("s.prm", {"cases": "n"}, "holds its own settings, and does not take cases"),
        ("s.prm", {"longlat": False}, "does not take longlat"),
        ("s.cas", {"sum": True}, "sum cannot be used with SaTScan's files"),
        ("s.cas", {"date": "day"}, "give the .prm file"),
        ("t.csv", {"controls": "n"}, "controls can only be used with date"),
        ("t.csv", {"cases": "n", "start": 2021}, "start can only be used with date"),
        ("t.csv", {"censored": "n"}, "does not take censored"),
        ("t.csv", {"date": "year", "per": 10}, "a scan in time does not take per"),
        ("t.csv", {"individuals": True}, "needs var"),
        ("t.csv", {"individuals": True, "var": "n", "pop": "pop"}, "does not take pop"),
        ("t.csv", {"strata": ["year"], "ex": "pop"}, "choose one of strata and ex"),
        ("t.csv", {"longlat": "yes"}, "longlat must be True or False"),
    ],
)
def test_arguments_that_do_not_go_together(file, arguments, message):
    with pytest.raises(ar.InputError, match=message):
        ar.read_study(file, **arguments)
