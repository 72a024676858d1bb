"""Polars, pyarrow and xarray in place of pandas. Moran's I and the lags are spdep 1.4's."""

import subprocess
import sys

import geopandas
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import shapely
import xarray as xr

import arealstats as ar
from arealstats.core.alignment.foreign import as_pandas
from arealstats.interactive.board import name_texts
from arealstats.scan.methods.precog import read_replicates

pytestmark = pytest.mark.filterwarnings("error::arealstats.AlignmentWarning")

IDS = pd.Index(["01001", "01003", "01005", "01007", "01009", "01011"])
X, MORAN, LAGS = np.array([1.0, 2, 3, 7, 8, 9]), 0.7586206897, [2, 2, 4.5, 5.5, 8, 8]
MAP = geopandas.GeoDataFrame(geometry=[shapely.box(i, 0, i + 1, 1) for i in range(6)], index=IDS)
LISTW = ar.nb2listw(ar.poly2nb(MAP))
CHAIN = ar.nb2listw(ar.cell2nb(1, 6))
ORDER = [3, 0, 4, 1, 5, 2]
XY = {"x": np.arange(6.0), "y": np.zeros(6)}
every_library = pytest.mark.parametrize("table", [pl.DataFrame, pa.table])


@pytest.mark.parametrize("value", [None, "x", [1], X, pd.Series(X), MAP, LISTW])
def test_anything_else_is_returned_unchanged(value):
    assert as_pandas(value) is value


def test_the_libraries_are_not_needed():
    script = (
        "import sys; sys.modules.update(polars=None, xarray=None); import arealstats as ar; "
        "print(ar.lag_listw(ar.nb2listw(ar.cell2nb(1, 3)), [1, 2, 5]).tolist())"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert done.stdout.strip() == "[2.0, 3.0, 2.0]"


@every_library
def test_columns_keep_their_names_and_missing_values(table):
    data = table({"a": X, "b": [None, 2, 3, 7, 8, 9]})
    lags = ar.lag_listw(CHAIN, data, naok=True)
    assert lags.a.tolist() == LAGS
    assert lags.b.isna().tolist() == [False, True, False, False, False, False]
    assert ar.moran_test(data["a"], CHAIN).estimate == pytest.approx(MORAN)


def test_a_series_keeps_its_name_if_it_has_one():
    assert ar.lag_listw(CHAIN, pl.Series("rate", X)).name == "rate"
    assert ar.lag_listw(CHAIN, pl.Series(X)).name is None


@every_library
def test_a_column_cannot_be_one_of_the_labelled_map(table):
    column = table({"a": X})["a"]
    with pytest.warns(ar.AlignmentWarning, match="another table"):
        assert ar.moran_test(column, LISTW).estimate == pytest.approx(MORAN)
    assert ar.moran_test(column.to_numpy(), LISTW).estimate == pytest.approx(MORAN)


@every_library
def test_attach_returns_the_type_that_it_was_given(table):
    frame = table({"a": X})
    joined = ar.attach(frame, ar.lag_listw(CHAIN, X))
    assert type(joined) is type(frame)
    assert joined.to_pandas().to_dict("list") == {"a": list(X), "value": LAGS}
    assert frame.shape == (6, 1)
    lisa = ar.attach(frame, ar.localmoran(X, CHAIN)).to_pandas()
    assert lisa.quadrant.tolist() == ["Low-Low"] * 3 + ["High-High"] * 3


@every_library
def test_coordinates_without_an_index_take_the_ids_of_the_data(table):
    scan = ar.scan_test(table(XY), pd.Series(X**2, IDS), [100] * 6, nsim=0)
    assert sorted(scan.clusters[0].ids) == list(IDS[3:])
    nb = ar.dnearneigh(table(XY), 0, 1, row_names=table({"id": list(IDS)})["id"])
    assert nb == LISTW.neighbours
    with pytest.warns(ar.ArealstatsWarning, match="latitude first"):
        ar.knearneigh(table({"lat": X, "lon": X}), longlat=True)


@every_library
def test_tables_of_links(table):
    links = table({"i": [0, 1, 1], "j": [1, 0, 2], "wt": [1.0, 2, 3]})
    expected = [[0, 1, 0], [2, 0, 3], [0, 0, 0]]
    assert ar.listw2mat(ar.sn2listw(links, zero_policy=True)).tolist() == expected
    lines = table({"i": [0, 1], "j": [1, 0], "wt": [1.0, 2], "i_ID": ["a", "b"]})
    assert ar.sn2listw(ar.df2sn(lines)).to_frame().to_numpy().tolist() == [
        ["a", "b", 1],
        ["b", "a", 2],
    ]
    flow = table({"from": [IDS[3]] * 2, "to": list(IDS[4:]), "trips": [2, 1]})
    scan = ar.flow_scan_test(flow, pd.Series(X**2, IDS), [100] * 6, nsim=0)
    assert sorted(scan.clusters[0].ids) == list(IDS[3:])


@every_library
def test_functions_that_take_a_frame(table):
    frame = table({"a": [1, 3, 2, 4, 3, 5], "b": [3, 1, 4, 2, 5, 3], "zone": list("ppqqrr")})
    fine = np.corrcoef([1, 3, 2, 4, 3, 5], [3, 1, 4, 2, 5, 3])[0, 1]
    found = ar.scale_effect(frame, "zone").correlations
    assert (found.fine[0], found.coarse[0]) == pytest.approx((fine, 1))
    cases, pop = (
        table({"young": [1, 3], "old": [9, 1]}),
        table({"old": [100, 25], "young": [100, 300]}),
    )
    assert ar.expected_counts(cases, pop).tolist() == [1 + 8, 3 + 2]
    strata = table({"age": ["young", "old"] * 2, "sex": ["f"] * 4})
    long = ar.expected_counts([1, 9, 3, 1], [100, 100, 300, 25], area=list("aabb"), strata=strata)
    assert long.to_dict() == {"a": 1 + 8, "b": 3 + 2}


def test_a_pyarrow_table_keeps_a_stored_index_but_not_a_remembered_range():
    stored = pa.Table.from_pandas(pd.DataFrame(XY, IDS)).take(ORDER)
    assert ar.dnearneigh(stored, 0, 1).ids.tolist() == [IDS[k] for k in ORDER]
    assert ar.lag_listw(LISTW, stored).x.tolist() == [1, 1, 2, 3, 4, 4]
    remembered = pa.Table.from_pandas(pd.DataFrame(XY, pd.RangeIndex(1, 7))).take(ORDER)
    assert as_pandas(remembered).index.tolist() == list(range(6))


def test_a_column_of_a_record_batch():
    batch = pa.record_batch({"id": list(IDS), "a": X})
    assert ar.dnearneigh(pd.DataFrame(XY), 0, 1, row_names=batch["id"]) == LISTW.neighbours
    assert (
        ar.attach(batch, ar.lag_listw(CHAIN, batch["a"]), prefix="lag_")["lag_a"].to_pylist()
        == LAGS
    )


def test_categories_are_sorted_unless_they_have_an_order():
    labels = ["b", "c", "a"]
    unordered = pl.Series("kind", labels, dtype=pl.Categorical)
    for column in (as_pandas(unordered), as_pandas(unordered.to_frame()).kind):
        assert (list(column), list(column.cat.categories)) == (labels, ["a", "b", "c"])
    assert list(as_pandas(pl.Series(labels, dtype=pl.Enum(labels))).cat.categories) == labels


@pytest.mark.parametrize(
    "coords",
    [
        {"area": IDS},
        {"area": IDS.astype(int)},
        {"code": ("area", IDS)},
        {"area": range(6), "height": ("area", X), "code": ("area", IDS.astype(int))},
    ],
)
def test_a_data_array_is_matched_by_its_ids(coords):
    x = xr.DataArray(X, coords, "area", name="rate").isel(area=ORDER)
    if "code" in coords and "area" in coords:
        x = x.assign_coords(area=range(6))
    assert ar.moran_test(x, LISTW).estimate == pytest.approx(MORAN)
    assert ar.lag_listw(LISTW, x).rename_axis(None).equals(pd.Series(LAGS, IDS, name="rate"))


def test_a_data_array_without_ids_is_an_array():
    x = xr.DataArray(X, {"height": ("area", X)}, "area")
    assert ar.moran_test(x, LISTW).estimate == pytest.approx(MORAN)
    ranked = xr.DataArray(X, {"rank": ("area", ORDER)}, "area")
    assert ar.lag_listw(ar.nb2listw(ar.poly2nb(list(MAP.geometry))), ranked).tolist() == LAGS


def test_a_coordinate_that_equals_an_id_by_chance_is_not_the_ids():
    x = xr.DataArray(X, {"height": ("area", [20, 1003, 310, 1001, 55, 870])}, "area")
    assert ar.lag_listw(LISTW, x).tolist() == LAGS


@pytest.mark.parametrize("name", ["area", "code"])
def test_a_data_array_with_a_wrong_label_is_refused(name):
    x = xr.DataArray(X, {name: ("area", [*IDS[:5], "99999"])}, "area")
    with pytest.raises(ar.InputError, match="not among the areas: '99999'"):
        ar.moran_test(x, LISTW)


def test_a_data_array_gives_its_ids():
    xy = xr.DataArray(pd.DataFrame(XY, IDS))
    assert ar.dnearneigh(xy, 0, 1) == LISTW.neighbours
    cases = xr.DataArray(pd.Series(X**2, IDS).iloc[ORDER])
    assert ar.scan_test(xy, cases, [100] * 6, nsim=0).labels.tolist() == [0, 0, 0, 1, 1, 1]
    assert ar.eb_est(cases, [100] * 6).raw.to_dict() == dict(zip(IDS, X**2 / 100, strict=True))
    assert ar.attach(MAP, cases).value.tolist() == list(X**2)


@pytest.mark.parametrize("count", [2, 6])
@pytest.mark.parametrize("order", [("area", "step"), ("step", "area")])
def test_the_ids_tell_which_way_round_an_array_is(count, order):
    factors = np.arange(1, count + 1)
    coords = {"area": IDS, "step": factors}
    array = xr.DataArray(np.outer(X, factors), coords, ("area", "step")).isel(area=ORDER)
    lags = ar.lag_listw(LISTW, array.transpose(*order))
    assert lags.to_numpy().tolist() == np.outer(LAGS, factors).tolist()
    assert list(lags) == list(factors)


@pytest.mark.parametrize("order", [("area", "step"), ("step", "area")])
def test_steps_that_look_like_some_of_the_ids(order):
    ids = pd.Index(range(1, 7))
    array = xr.DataArray(np.outer(X, [1, 2]), {"area": ids, "step": [1, 2]}, ("area", "step"))
    assert as_pandas(array.transpose(*order), ids)[2].tolist() == list(2 * X)


@pytest.mark.parametrize(
    ("name", "periods"), [("onset", pd.date_range("2024-01-01", periods=2)), ("Weeks", [1, 2])]
)
def test_time_goes_in_the_columns_even_without_ids(name, periods):
    array = xr.DataArray(np.outer([1, 2], X), {name: periods, "area": IDS}, (name, "area"))
    expected = pd.DataFrame(np.outer(X, [1, 2]), IDS, periods)
    for given in (array, array.T):
        pd.testing.assert_frame_equal(
            as_pandas(given), expected, check_names=False, check_freq=False, check_index_type=False
        )


def test_a_square_data_array_keeps_its_direction():
    matrix = np.arange(36.0).reshape(6, 6)
    array = xr.DataArray(matrix, {"from": IDS, "to": IDS}, ("from", "to")).isel(to=ORDER)
    listw = ar.mat2listw(array)
    assert (ar.listw2mat(listw).tolist(), list(listw.ids)) == (matrix.tolist(), list(IDS))
    for same in (array, array.drop_vars("from")):
        assert as_pandas(same, IDS).to_numpy().tolist() == matrix[:, ORDER].tolist()


def test_a_foreign_table_can_be_written(tmp_path):
    ar.write_results(pl.DataFrame({"v": [1, 2]}), tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text() == "id,v\n0,1\n1,2\n"


def test_labelled_names_follow_their_areas():
    names = xr.DataArray(pd.Series(list("abcdef"), IDS).iloc[ORDER])
    assert name_texts(names, IDS).tolist() == list("abcdef")


def test_the_columns_of_given_replicates_follow_their_areas():
    shuffled = pd.DataFrame([X, 2 * X], columns=IDS.astype(int)).iloc[:, ORDER]
    for replicates in (
        shuffled,
        xr.DataArray(shuffled),
        pl.from_pandas(shuffled.set_axis(IDS[ORDER], axis=1)),
    ):
        assert read_replicates(replicates, IDS).tolist() == [list(X), list(2 * X)]
