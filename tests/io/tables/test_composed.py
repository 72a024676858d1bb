"""A name such as state+county gives a column of its parts."""

import geopandas
import pandas as pd
import pytest
import shapely

import arealstats as ar
from arealstats.io.formats.opening import open_table

FRAME = pd.DataFrame({"state": [6.0, 6.0, 41.0], "county": ["001", "003", "001"], "n": [5, 7, 9]})
IDS = ["6-001", "6-003", "41-001"]
WRITERS = {
    "t.csv": lambda path: FRAME.to_csv(path, index=False),
    "t.xlsx": lambda path: FRAME.to_excel(path, index=False),
    "t.parquet": FRAME.to_parquet,
}


@pytest.mark.parametrize("name", ["state+county", "STATE,County", "state + county"])
@pytest.mark.parametrize("file", WRITERS)
def test_two_columns_make_an_id(tmp_path, file, name):
    WRITERS[file](tmp_path / file)
    assert ar.read_table(tmp_path / file, id=name).n.to_dict() == dict(
        zip(IDS, [5, 7, 9], strict=True)
    )


def test_a_map_is_joined_by_two_columns(tmp_path):
    shapes = [shapely.box(k, 0, k + 1, 1) for k in range(3)]
    frame = geopandas.GeoDataFrame(FRAME[["state", "county"]], geometry=shapes, crs=3857)
    frame.to_file(tmp_path / "map.gpkg")
    FRAME[::-1].to_csv(tmp_path / "t.csv", index=False)
    areas = ar.read_areas(tmp_path / "map.gpkg", tmp_path / "t.csv", id="state+county", cases="n")
    assert (areas.index.tolist(), areas.n.tolist()) == (IDS, [5, 7, 9])


def test_a_cell_is_empty_if_any_part_is(tmp_path):
    (tmp_path / "t.csv").write_text("year,month,day\n2024,1,7\n2024,,8\n")
    table = open_table(tmp_path / "t.csv", ["year+month+day"])
    assert table["year+month+day"].text.to_pylist() == ["2024-1-7", ""]


def test_a_column_of_that_very_name_comes_first(tmp_path):
    (tmp_path / "t.csv").write_text("a,b,a+b\n1,2,3\n")
    assert ar.read_table(tmp_path / "t.csv", numeric=["a+b"])["a+b"].tolist() == [3]


def test_a_part_that_is_lacking_is_an_error(tmp_path):
    (tmp_path / "t.csv").write_text("state,n\n1,2\n")
    with pytest.raises(ar.InputError, match=r"no column 'state\+county'; its columns are state, n"):
        ar.read_table(tmp_path / "t.csv", id="state+county")


def test_the_parts_help_to_find_the_header(tmp_path):
    (tmp_path / "t.csv").write_text("Made,by,us\nOn,a,Monday\nstate,county,name\nRJ,a,x\nSP,a,y\n")
    assert ar.read_table(tmp_path / "t.csv", id="state+county").index.tolist() == ["RJ-a", "SP-a"]
