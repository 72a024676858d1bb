"""Next year's files have other numbers and one area fewer, and are otherwise the same."""

import json
import subprocess

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely

import arealstats as ar
from arealstats.core.errors import InputError
from validation.ports.changing import write_changed_copy
from validation.ports.sources import Source, read_source

TABLE = pd.DataFrame(
    {
        "id": range(101, 111),
        "name": [f"Área {letter}, north" for letter in "abcdefghij"],
        "cases": range(500, 1500, 100),
        "rate": [np.nan, *np.arange(11.125, 20)],
        "zone": [100, 200] * 5,
    }
)
MAP = gpd.GeoDataFrame(TABLE, geometry=[shapely.box(x, 0, x + 1, 1) for x in range(10)], crs=4326)


@pytest.fixture
def old(tmp_path):
    (tmp_path / "old").mkdir()
    return tmp_path / "old"


def changed_copy(old, *areas, keep=("id",), row=3, name="new"):
    source = Source(folder=old, script="script.R", areas=list(areas), row=row, keep=list(keep))
    write_changed_copy(source, old.with_name(name))
    return old.with_name(name)


def assert_is_changed(new, dropped=(3,)):
    expected = TABLE.drop(index=list(dropped)).reset_index(drop=True)
    for column in ("id", "name", "zone"):
        assert new[column].tolist() == expected[column].tolist()
    assert new["cases"].dtype.kind == "i"
    for column in ("cases", "rate"):
        assert new[column].isna().equals(expected[column].isna())
        ratios = (new[column] / expected[column]).dropna()
        assert ratios.between(0.79, 1.21).all()
        assert ratios.std() > 0.03  # one factor for a whole column would not change Moran's I


@pytest.mark.parametrize("name", ["map.shp", "map.gpkg", "map.geojson"])
def test_a_map_loses_the_shape_and_the_row_of_one_area(old, name):
    MAP.to_file(old / name)
    new = gpd.read_file(changed_copy(old, name) / name)
    assert_is_changed(new)
    assert new.bounds["minx"].tolist() == [0, 1, 2, 4, 5, 6, 7, 8, 9]
    assert new.crs == MAP.crs


def test_no_number_outgrows_its_field_in_a_dbase_file(old):
    widest = np.arange(999_999_990, 1_000_000_000, dtype="int32")  # the field has nine digits
    pyogrio.write_dataframe(TABLE.assign(cases=widest)[["cases", "id"]], old / "t.dbf")
    new = pyogrio.read_dataframe(changed_copy(old, "t.dbf") / "t.dbf")
    assert new["id"].tolist() == TABLE["id"].drop(3).tolist()
    assert 799_000_000 < new["cases"].min() < 990_000_000


def test_a_geopackage_keeps_its_layers_and_the_name_of_its_geometry(old):
    MAP.to_file(old / "map.gpkg", layer="areas", GEOMETRY_NAME="outline")
    MAP.to_file(old / "map.gpkg", layer="others")
    path = changed_copy(old, "map.gpkg") / "map.gpkg"
    assert pyogrio.read_info(path, layer="areas")["geometry_name"] == "outline"
    assert_is_changed(gpd.read_file(path, layer="others"), dropped=())


@pytest.mark.parametrize("form", [{}, {"sep": ";", "decimal": ",", "encoding": "cp1252"}])
def test_a_table_keeps_its_form_and_loses_an_area_only_if_it_is_named(old, form):
    for name in ("areas.csv", "joined.csv"):
        TABLE.assign(code=[f"0{n}" for n in TABLE["id"]]).to_csv(old / name, index=False, **form)
    new = changed_copy(old, "areas.csv")
    assert_is_changed(pd.read_csv(new / "areas.csv", **form))
    joined = pd.read_csv(new / "joined.csv", dtype={"code": str}, **form)
    assert_is_changed(joined, dropped=())
    assert joined["code"].tolist() == [f"0{n}" for n in TABLE["id"]]
    again = changed_copy(old, "areas.csv", name="again")
    assert (again / "areas.csv").read_bytes() == (new / "areas.csv").read_bytes()


def test_a_table_without_a_header_changes_in_its_first_row_too(old):
    (old / "t.dat").write_text("".join(f"  {n}  {n}00.00\n" for n in range(1, 9)))
    new = np.loadtxt(changed_copy(old, "t.dat", keep=["V1"]) / "t.dat")
    assert new[:, 0].tolist() == [1, 2, 3, 5, 6, 7, 8]
    assert (new[:, 1] != 100 * new[:, 0]).all()


def test_a_workbook(old):
    TABLE.to_excel(old / "t.xlsx", index=False)
    assert_is_changed(pd.read_excel(changed_copy(old, "t.xlsx") / "t.xlsx", engine="openpyxl"))


@pytest.mark.parametrize(
    ("name", "before", "after"),
    [
        ("w.gal", "0 3 a b\n0 2\n1 2\n1 1\n0\n2 1\n0\n", "0 2 a b\n0 1\n1\n1 1\n0\n"),
        ("w.gal", "3\n7 1\n5\n5 2\n7 9\n9 1\n5\n", "2\n7 0\n\n9 0\n\n"),
        ("w.GWT", "3\n1 2 0.5\n1 3 0.7\n2 1 0.5\n3 1 0.7\n", "2\n1 2 0.7\n2 1 0.7\n"),
    ],
)
def test_neighbours_lose_the_area_and_are_renumbered_if_they_count_rows(old, name, before, after):
    (old / name).write_text(before)
    assert (changed_copy(old, name, row=1) / name).read_text() == after


@pytest.mark.r("sf", "spdep")
def test_r_objects(old):
    MAP.to_file(old.with_name("map.geojson"))
    code = (
        "map <- sf::st_read('../map.geojson'); saveRDS(sf::st_drop_geometry(map), 't.rds');"
        "nb <- spdep::cell2nb(1, 10); save(map, nb, file = 'all.RData')"
    )
    subprocess.run(["Rscript", "-e", code], cwd=old, check=True, capture_output=True)
    new = changed_copy(old, "t.rds", "all.RData")
    assert_is_changed(ar.read_rds(new / "t.rds").reset_index(drop=True))
    objects = ar.read_rdata(new / "all.RData")
    assert_is_changed(objects["map"].reset_index(drop=True))
    assert ar.card(objects["nb"]).tolist() == [1, 2, 1, 1, 2, 2, 2, 2, 1]


def test_an_area_that_cannot_be_dropped_is_an_error(old):
    TABLE.to_csv(old / "t.csv")
    with pytest.raises(InputError, match="row 10 of a file that has 10 rows"):
        changed_copy(old, "t.csv", row=10)
    (old / "t.dta").touch()
    with pytest.raises(InputError, match=r"t\.dta: its format is not handled"):
        changed_copy(old, "t.dta", name="other")


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ({"version": 2}, 'must have "version": 1'),
        ({"rows": 1}, "unexpected keyword argument 'rows'"),
        ({"areas": ["map.shp"]}, "names map.shp, but there is no such file"),
    ],
)
def test_a_faulty_description_is_refused(old, entries, message):
    (old / "s.R").touch()
    description = {"version": 1, "script": "s.R", "areas": [], "row": 0} | entries
    (old / "source.json").write_text(json.dumps(description))
    with pytest.raises(InputError, match=message):
        read_source(old / "source.json")
