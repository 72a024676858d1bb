"""ArcGIS's tables of weights: round trips, other people's files, and damage."""

import geopandas
import libpysal
import pytest

import arealstats as ar
from tests.io.links.weights import LINKS, WEIGHTS, XY, same

EXAMPLES = ar.example_path("sids2").parent.parent
OHIO = EXAMPLES / "arcgis/arcgis_ohio.dbf"
quiet = pytest.mark.filterwarnings("ignore::arealstats.ArealstatsWarning")


@quiet
def test_a_table_and_a_dat_file_round_trip_with_an_island(tmp_path):
    ar.write_swmdbf(WEIGHTS, tmp_path / "w.dbf", "TRACT")
    ar.write_sn2dbf(ar.listw2sn(WEIGHTS), tmp_path / "old.DBF")
    ar.write_sn2dat(WEIGHTS, tmp_path / "w.dat")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["old.DBF", "w.dat", "w.dbf"]
    same(ar.read_swmdbf2listw(tmp_path / "w.dbf", region_id=XY.index))
    same(ar.read_swmdbf2listw(tmp_path / "old.DBF", region_id=XY.index))
    same(ar.read_dat2listw(tmp_path / "w.dat", region_id=XY.index))
    shuffled = ar.read_neighbours(tmp_path / "w.dbf", XY.rename_axis("TRACT").reset_index()[::-1])
    assert shuffled.counts.tolist() == LINKS.counts[::-1].tolist()
    assert ar.read_neighbours(tmp_path / "w.dat", XY) == LINKS


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("file", "kind"), [(OHIO, "arcgis_dbf"), (EXAMPLES / "wmat/wmat.dat", "dat")]
)
def test_other_peoples_files_read_as_in_libpysal(file, kind):
    theirs, ours = libpysal.io.open(str(file), "r", kind).read(), ar.read_neighbours(file)
    for k, area in enumerate(ours.ids):
        found = dict(zip(ours.ids[ours[k]].astype(float), ours.distances[k], strict=True))
        assert found == pytest.approx(theirs[int(area)])


def test_gaps_in_the_ids_are_islands_only_if_asked(tmp_path):
    ar.write_swmdbf(WEIGHTS, tmp_path / "w.dbf", "TRACT")
    with pytest.warns(ar.ArealstatsWarning, match="gaps, which were not read as areas"):
        assert ar.read_swm_dbf(tmp_path / "w.dbf").ids.tolist() == ["11", "13", "15", "17", "19"]
    with pytest.warns(ar.ArealstatsWarning, match="no links from areas 12, 14, 16, 18"):
        assert len(ar.read_swmdbf2listw(tmp_path / "w.dbf", zero_policy=True)) == 9


def test_ids_with_leading_zeros_find_their_numbers(tmp_path):
    listw = ar.mat2listw([[0, 2], [3, 0]], row_names=["06001400100", "06001400200"])
    ar.write_swmdbf(listw, tmp_path / "w.dbf", "GEOID")
    same(ar.read_swmdbf2listw(tmp_path / "w.dbf", region_id=listw.ids), listw)


def test_a_shapefiles_table_is_neither_read_nor_overwritten(tmp_path):
    with pytest.raises(ar.InputError, match="not a table of weights"):
        ar.read_swm_dbf(EXAMPLES / "sids2/sids2.dbf")
    for ending in ("shp", "dbf"):
        (tmp_path / f"map.{ending}").write_text("precious")
    with pytest.raises(ar.InputError, match="part of a shapefile"):
        ar.write_swmdbf(WEIGHTS, tmp_path / "map.dbf", "ID")
    assert (tmp_path / "map.dbf").read_text() == "precious"


@pytest.mark.parametrize("size", [0, 5, 40, 400, -30])
def test_a_table_that_is_cut_short_is_refused(tmp_path, size):
    (tmp_path / "w.dbf").write_bytes(OHIO.read_bytes()[:size])
    with pytest.raises(ar.InputError, match="cut short"):
        ar.read_swm_dbf(tmp_path / "w.dbf")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"ind": "much_too_long"}, "dBase field"),
        ({"ind": "nid"}, "other than NID"),
        ({"region_id": list("12345f")}, "area f"),
        ({"region_id": ["01", "1", "2", "3", "4", "5"]}, "areas 01, 1"),
    ],
)
def test_what_a_table_cannot_hold_is_refused(tmp_path, options, cause):
    with pytest.raises(ar.InputError, match=cause):
        ar.write_swmdbf(WEIGHTS, tmp_path / "w.dbf", **{"ind": "ID"} | options)


def test_lines_come_back_in_any_order_and_from_a_file(tmp_path):
    lines = ar.listw2lines(WEIGHTS, XY, crs="EPSG:32617")
    same(ar.sn2listw(ar.df2sn(lines[::-1]), zero_policy=True))
    lines.assign(i=lines.i + 1, j=lines.j + 1).to_file(tmp_path / "as_r_numbers.shp")
    with pytest.warns(ar.ArealstatsWarning, match="skip 1 areas"):
        links = ar.df2sn(geopandas.read_file(tmp_path / "as_r_numbers.shp"))
    same(ar.sn2listw(links), ar.subset_listw(WEIGHTS, ~LINKS.islands))
    with pytest.raises(ar.InputError, match="one id to the areas numbered 0"):
        ar.df2sn(lines.assign(i_ID=[99, *lines.i_ID[1:]]))
