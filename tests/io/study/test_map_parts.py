"""Maps with a row for each part of an area. Every part is a unit square."""

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import arealstats as ar
from tests.io.long_tables import COUNTS


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


IDS = list("aaabc")
SAME = {"cases": [10, 10, 10, 4, 5], "pop": [900, 900, 900, 400, 500]}


def parts(step=2.0, ids=IDS, places=range(5), **columns):
    left = np.array(places) * step
    shapes = shapely.box(left, 0, left + 1, 1)
    geopandas.GeoDataFrame({"id": ids, **columns}, geometry=shapes, crs=3857).to_file("m.gpkg")
    return "m.gpkg"


@pytest.mark.parametrize("add", [False, True])
def test_repeated_figures_are_taken_once(add):
    with pytest.warns(ar.ArealstatsWarning, match="polygons of area a .* merged.*taken once"):
        areas = ar.read_areas(parts(**SAME, size=range(5)), id="id", **COUNTS, sum=add)
    assert (areas.cases.tolist(), areas["pop"].tolist()) == ([10, 4, 5], [900, 400, 500])
    assert (areas.area.tolist(), "size" in areas) == ([3, 1, 1], False)


@pytest.mark.parametrize("add", [False, True])
def test_outlines_are_merged_for_a_table(add):
    pd.DataFrame({"id": list("cba"), "cases": [1, 2, 3]}).to_csv("t.csv", index=False)
    areas = ar.read_areas(parts(), "t.csv", id="id", cases="cases", sum=add)
    assert (areas.cases.tolist(), areas.area.tolist()) == ([3, 2, 1], [3, 1, 1])


def test_figures_that_differ_need_sum():
    file = parts(cases=[1, 2, 3, 4, 5], pop=SAME["pop"])
    with pytest.raises(ar.InputError, match=r"differ in 'cases'.*sum=True"):
        ar.read_areas(file, id="id", **COUNTS)
    areas = ar.read_areas(file, id="id", **COUNTS, sum=True)
    assert (areas.cases.tolist(), areas["pop"].tolist()) == ([6, 4, 5], [900, 400, 500])


def test_equal_figures_are_added_on_request_or_beside_others_that_differ():
    areas = ar.read_areas(parts(**SAME), id="id", **COUNTS, sum=True, repeats="add")
    assert (areas.cases.iloc[0], areas["pop"].iloc[0]) == (30, 2700)
    with pytest.warns(ar.ArealstatsWarning, match="'cases' is the same on all the parts"):
        areas = ar.read_areas(parts(cases=1, pop=[5, 6, 7, 8, 9]), id="id", **COUNTS, sum=True)
    assert areas.cases.tolist() == [3, 1, 1]


def test_other_names_suggest_a_wrong_id():
    file = parts(**SAME, name=list("vwxyz"))
    with pytest.raises(ar.InputError, match=r"differ in 'name'.*sum=True"):
        ar.read_areas(file, id="id", **COUNTS)
    assert ar.read_areas(file, id="id", **COUNTS, sum=True).cases.tolist() == [10, 4, 5]


@pytest.mark.parametrize("step", [0, 0.5])
def test_polygons_that_overlap_are_not_parts(step):
    with pytest.raises(ar.InputError, match="repeats ids"):
        ar.read_areas(parts(step, **SAME), id="id", **COUNTS)


def test_parts_in_each_of_two_years():
    years = {"year": [2020] * 5 + [2021] * 5, "cases": [10, 10, 10, 4, 5, 7, 7, 7, 1, 2]}
    file = parts(ids=IDS * 2, places=[*range(5)] * 2, **years)
    areas = ar.read_areas(file, id="id", cases="cases", sum=True)
    assert (areas.cases.tolist(), areas.area.tolist()) == ([17, 5, 7], [3, 1, 1])
    assert ar.read_areas(file, id="id", cases="cases", where="year=2021").cases.iloc[0] == 7


@pytest.mark.parametrize(
    ("cases", "warns"), [([4, 4, 7, 9], True), ([4, 5, 7, 9], False), ([1, 1, 1, 1], False)]
)
def test_parts_without_an_id(tmp_path, cases, warns):
    shapes = [shapely.box(2 * k, 0, 2 * k + 1, 1) for k in range(4)]
    columns = {"name": ["Skye", "Skye", "Mull", "Jura"], "n": cases}
    geopandas.GeoDataFrame(columns, geometry=shapes, crs=3857).to_file(tmp_path / "m.gpkg")
    notes = ar.read_areas(tmp_path / "m.gpkg", cases="n").attrs["read"]["notes"]
    assert ["rows of Skye repeat 'n'" in n and "id='name'" in n for n in notes] == [True] * warns
