"""Writing a table or a result to a file."""

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import arealstats as ar


def test_formulas_stay_text_in_csv(tmp_path):
    names = ["=cmd|calc", "+1", "-x", "@A1", " =2"]
    ar.write_results(pd.DataFrame({"=h": -1.5}, index=names), tmp_path / "out.csv")
    header, *rows = (tmp_path / "out.csv").read_text().splitlines()
    assert (header, rows) == ("id,'=h", [f"'{name},-1.5" for name in names])


def test_results_are_never_written_over_an_input(tmp_path):
    (tmp_path / "in.csv").write_text("kept")
    (tmp_path / "link.csv").symlink_to(tmp_path / "in.csv")
    with pytest.raises(ar.InputError, match="is an input"):
        ar.write_results(
            pd.DataFrame({"a": [1]}), tmp_path / "link.csv", inputs=[tmp_path / "in.csv"]
        )
    assert (tmp_path / "in.csv").read_text() == "kept"


@pytest.fixture
def squares():
    """Six squares in a row. The second and third have 50 of the 58 cases, and 200 of 600 people."""
    return geopandas.GeoDataFrame(
        {"cases": [2, 30, 20, 2, 2, 2], "pop": 100},
        index=list("abcdef"),
        geometry=[shapely.box(k * k, 0, k * k + 1, 1) for k in range(6)],
        crs=3857,
    )


def scan_of(squares, where):
    return ar.scan_test(where, squares.cases, squares["pop"], nsim=19, seed=1)


@pytest.mark.parametrize("name", ["a.gpkg", "a.geojson"])
@pytest.mark.parametrize("given", ["frame", "shuffled frame", "shapes", "nothing"])
def test_a_scan_is_written_on_its_map_with_a_row_per_area(tmp_path, squares, name, given):
    maps = {"frame": squares, "shuffled frame": squares[::-1], "shapes": squares.geometry}
    ar.write_results(scan_of(squares, squares), tmp_path / name, geometry=maps.get(given))
    back = geopandas.read_file(tmp_path / name).set_index("id").to_crs(3857)
    assert back.cluster.to_dict() == {"a": 0, "b": 1, "c": 1, "d": 0, "e": 0, "f": 0}
    np.testing.assert_allclose(back.bounds.minx, [0, 1, 4, 9, 16, 25], atol=1e-6)
    figures = back[["cluster_cases", "cluster_population", "cluster_expected", "rr", "pvalue"]]
    wanted = [50, 200, 58 / 3, (50 / 200) / (8 / 400), 1 / 20]
    np.testing.assert_allclose(figures.loc[["b", "c"]], [wanted, wanted])
    assert figures.drop(["b", "c"]).isna().all(axis=None)


def test_a_scan_as_csv_has_a_row_per_cluster_unless_the_map_is_given(tmp_path, squares):
    scan = scan_of(squares, squares)
    ar.write_results(scan, tmp_path / "a.csv")
    assert pd.read_csv(tmp_path / "a.csv")[["cluster", "cases"]].values.tolist() == [[1, 50]]
    ar.write_results(scan, tmp_path / "a.csv", geometry=squares)
    assert pd.read_csv(tmp_path / "a.csv").cluster.tolist() == [0, 1, 1, 0, 0, 0]


def test_a_scan_may_be_given_a_shape_for_each_cluster(tmp_path, squares):
    outline = geopandas.GeoSeries([shapely.box(1, 0, 5, 1)], crs=3857)
    ar.write_results(scan_of(squares, squares), tmp_path / "a.gpkg", geometry=outline)
    back = geopandas.read_file(tmp_path / "a.gpkg")
    assert (back.cases.tolist(), back.area.tolist()) == ([50], [4])


def test_a_scan_in_time_is_written_with_its_clusters_days(tmp_path, squares):
    cases = np.ones((6, 4))
    cases[1, 2:] = 40
    days = pd.date_range("2024-03-01", periods=4)
    table = pd.DataFrame(cases, squares.index, days)
    scan = ar.spacetime_scan_test(squares, table, squares["pop"], nsim=19, seed=1)
    ar.write_results(scan, tmp_path / "a.gpkg", geometry=squares)
    back = geopandas.read_file(tmp_path / "a.gpkg").set_index("id")
    assert [str(day)[:10] for day in back.loc["b", ["start", "end"]]] == [
        "2024-03-03",
        "2024-03-04",
    ]
    assert back.start.drop("b").isna().all()


def test_a_scan_needs_a_map_and_the_right_one(tmp_path, squares):
    scan = scan_of(squares, squares.bounds[["minx", "miny"]])
    with pytest.raises(ar.InputError, match="no geometry; give the map"):
        ar.write_results(scan, tmp_path / "a.gpkg")
    with pytest.raises(ar.InputError, match="geometry has 4 areas, but the result has 6"):
        ar.write_results(scan, tmp_path / "a.gpkg", geometry=list(squares.geometry[:4]))
    with pytest.raises(ar.InputError, match="geometry"):
        ar.write_results(scan, tmp_path / "a.gpkg", geometry=squares.set_axis(list("uvwxyz")))
    assert not list(tmp_path.iterdir())


def test_the_geometry_may_be_a_columns_name(tmp_path, squares):
    table = squares.assign(centre=squares.centroid)
    ar.write_results(table, tmp_path / "a.gpkg", geometry="centre")
    back = geopandas.read_file(tmp_path / "a.gpkg")
    assert list(back) == ["id", "cases", "pop", "geometry"]
    assert back.geometry.x.tolist() == [0.5, 1.5, 4.5, 9.5, 16.5, 25.5]
    with pytest.raises(ar.InputError, match=r"geometry.*'middle'"):
        ar.write_results(table, tmp_path / "a.gpkg", geometry="middle")
    with pytest.raises(ar.InputError, match="the column 'cases' holds no shapes"):
        ar.write_results(table, tmp_path / "a.csv", geometry="cases")
