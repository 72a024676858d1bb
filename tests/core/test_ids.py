"""Sorted, merged and relabelled frames. Moran's I and the lags are spdep 1.4's."""

import copy
import pickle
import warnings

import geopandas
import libpysal
import numpy as np
import pandas as pd
import pytest
import shapely
import statsmodels.api as sm
import statsmodels.formula.api as smf

import arealstats as ar

pytestmark = pytest.mark.filterwarnings("error::arealstats.AlignmentWarning")

G = geopandas.GeoDataFrame(
    {"x": [1.0, 2, 3, 7, 8, 9], "k": [2, 4, 6, 1, 3, 5]},
    geometry=[shapely.box(i, 0, i + 1, 1) for i in range(6)],
)
S = G.sort_values("k")
MERGED = S.merge(G[["k"]])
MORAN, LAGS = 0.7586206897, [2, 2, 4.5, 5.5, 8, 8]


def weights(frame, **options):
    return ar.nb2listw(ar.poly2nb(frame, **options))


def bare():
    return ar.nb2listw(ar.dnearneigh(shapely.get_coordinates(S.centroid), 0, 1))


def queen():
    w = libpysal.weights.Queen.from_dataframe(S, use_index=False)
    w.transform = "r"
    return w


@pytest.mark.parametrize(
    ("frame", "make", "reading"),
    [
        (S, bare, "position"),
        (S, queen, "position"),
        (S, lambda: weights(list(S.geometry)), "position"),
        (S, lambda: ar.mat2listw(ar.listw2mat(weights(S))), "position"),
        (S, lambda: ar.sn2listw(ar.listw2sn(bare())), "position"),
        (S, lambda: pickle.loads(pickle.dumps(bare())), "position"),
        (G.set_axis(S.index), lambda: ar.nb2listw(ar.cell2nb(1, 6)), "position"),
        (MERGED, lambda: weights(S), "position"),
        (S.reset_index(drop=True), lambda: weights(S), "position"),
        (S, lambda: weights(G), "label"),
        (S, lambda: ar.sn2listw(ar.listw2sn(weights(G))), "label"),
        (S, lambda: libpysal.graph.Graph.build_contiguity(G).transform("r"), "label"),
    ],
)
def test_either_reading_may_be_meant(frame, make, reading):
    listw = make()
    with pytest.warns(ar.AlignmentWarning, match=f"by {reading}.*set_axis.*loc"):
        assert ar.moran_test(frame.x, listw).estimate == pytest.approx(MORAN)
    with pytest.warns(ar.AlignmentWarning):
        joined = ar.attach(frame, ar.lag_listw(listw, frame.x), prefix="lag_")
    assert joined.sort_values("x").lag_x.tolist() == LAGS


def test_the_advice_silences_the_warning():
    by_label, by_position = weights(G), weights(S)
    assert ar.moran_test(S.x.loc[by_label.ids], by_label).estimate == pytest.approx(MORAN)
    for data in (MERGED.x.set_axis(by_position.ids), MERGED.x.to_numpy()):
        assert ar.moran_test(data, by_position).estimate == pytest.approx(MORAN)


@pytest.mark.parametrize(
    "per_area",
    [
        lambda lw: ar.lag_listw(lw, G.x),
        lambda lw: ar.localmoran(G.x, lw),
        lambda lw: ar.local_c(G[["x", "k"]], lw),
        lambda lw: ar.eb_local(G.x, G.k * 100, lw),
        lambda lw: ar.p_adjust_sp(G.x / 10, lw),
        lambda lw: ar.probmap(G.x, G.k * 100, row_names=lw.ids),
        lambda lw: ar.scan_test(G.set_axis(lw.ids), G.x, G.k * 100, nsim=0),
    ],
)
def test_integer_ids_that_would_shift_a_column(per_area):
    with pytest.warns(ar.AlignmentWarning, match="wrong rows.*attach"):
        per_area(weights(G, row_names=range(1, 7)))
    for harmless in (list("abcdef"), range(100, 106), range(6)):
        per_area(weights(G, row_names=harmless))


@pytest.mark.parametrize("ids", [range(1, 7), list("abcdef")])
def test_attach_puts_each_value_on_its_row(ids):
    lag = ar.lag_listw(weights(G, row_names=ids), G.x.to_numpy())
    joined = ar.attach(G, lag.rename("lag"))
    assert joined.lag.tolist() == LAGS
    assert (type(joined), list(G)) == (geopandas.GeoDataFrame, ["x", "k", "geometry"])
    assert ar.attach(G.set_axis(ids).iloc[::-1], lag).value.tolist() == LAGS[::-1]


def test_attach_overwrites_nothing():
    with pytest.warns(ar.ArealstatsWarning, match="already has a column 'x'"):
        joined = ar.attach(G, ar.lag_listw(weights(G), G.x))
    assert (joined.x.tolist(), joined.x_2.tolist()) == (G.x.tolist(), LAGS)


def test_attach_takes_any_result_with_a_row_per_area():
    nb = ar.poly2nb(S)
    assert ar.attach(S, ar.card(nb)).value.sort_index().tolist() == [1, 2, 2, 2, 2, 1]
    assert ar.attach(S, ar.n_comp_nb(nb)).comp_id.tolist() == [1] * 6
    scan = ar.scan_test(S, S.x**2, [100] * 6, nsim=0)
    assert ar.attach(S, scan).cluster.sort_index().tolist() == [0, 0, 0, 1, 1, 1]
    with pytest.raises(ar.InputError, match="no row per area"):
        ar.attach(S, ar.moran_test(S.x, weights(S)))
    with pytest.raises(ar.InputError, match="5 rows, but the result has 6"):
        ar.attach(G.head(5), ar.n_comp_nb(ar.poly2nb(G)))


def test_areas_left_out_stay_in_their_places(tmp_path):
    x = S.x.mask(S.x == 1)
    expected = ar.localmoran(x, weights(S), na_action="exclude").statistic
    with pytest.warns(ar.AlignmentWarning):
        lisa = ar.localmoran(x, bare(), na_action="omit")
        joined = ar.attach(S, lisa)
        spots = ar.attach(S, ar.hotspot(lisa, cutoff=1, p_adjust="none"))
        ar.write_results(lisa, tmp_path / "a.gpkg", geometry=S)
    pd.testing.assert_series_equal(joined.statistic, expected)
    assert spots.hotspot.isna().tolist() == x.isna().tolist()
    assert geopandas.read_file(tmp_path / "a.gpkg").bounds.minx.tolist() == [3, 4, 1, 5, 2]


def test_row_names_in_another_order_are_aligned():
    named = G.set_axis(list("abcdef"))
    assert ar.poly2nb(named, row_names=named.k.iloc[::-1]).ids.tolist() == G.k.tolist()


FIT = pd.DataFrame({"x": [np.nan, 2, 3, 7, 8, 9], "z": [0, 1, 1, 9, 12, 2]})


@pytest.mark.parametrize(
    "fit",
    [
        lambda frame: smf.ols("x ~ z", frame).fit(),
        lambda frame: sm.OLS(frame.x, sm.add_constant(frame.z), missing="drop").fit(),
    ],
)
@pytest.mark.parametrize(
    "frame", [FIT, FIT.set_axis(range(1, 7)), FIT.set_axis(range(1, 7)).iloc[[3, 1, 0, 5, 4, 2]]]
)
def test_a_fit_that_dropped_a_row(fit, frame):
    listw = ar.nb2listw(ar.Neighbours.from_lists(ar.cell2nb(2, 3), ids=range(1, 7)))
    test = ar.lm_morantest(fit(frame), listw)
    assert (test.estimate, test.omitted) == (pytest.approx(-0.11195429), (1,))


def test_a_fit_on_a_sorted_frame():
    listw = ar.mat2listw(ar.nb2mat(ar.cell2nb(2, 3), style="B"), style="W")
    frame = FIT.set_axis(S.index)
    with pytest.warns(ar.AlignmentWarning, match="by position"):
        test = ar.lm_morantest(smf.ols("x ~ z", frame).fit(), listw)
    assert test.estimate == pytest.approx(-0.11195429)
    with pytest.raises(ar.InputError, match="which are missing"):
        ar.lm_morantest(smf.ols("x ~ z", frame.dropna()).fit(), listw)


def test_a_multiindex_labels_the_results(tmp_path):
    frame = G.assign(state=list("aabbcc")).set_index(["state", "k"])
    listw = weights(frame)
    lisa = ar.localmoran(frame.x.iloc[::-1], listw)
    assert frame.join(lisa).z.tolist() == ar.localmoran(G.x, weights(G)).z.tolist()
    assert ar.attach(frame.iloc[::-1], lisa).z.tolist() == lisa.z.tolist()[::-1]
    scan = ar.scan_test(frame, frame.x**2, [100] * 6, nsim=0)
    assert frame.join(scan.labels).cluster.tolist() == [0, 0, 0, 1, 1, 1]
    assert listw.neighbours["a", 2].tolist() == [1]
    assert listw.to_frame()["to"][0] == ("a", 4)
    assert ar.from_libpysal(listw.to_libpysal(kind="Graph")).neighbours == listw.neighbours
    ar.write_results(lisa, tmp_path / "a.csv")
    assert list(pd.read_csv(tmp_path / "a.csv"))[:3] == ["state", "k", "statistic"]
    assert "<h1>" in ar.html_report(frame, frame.x, frame.x * 0 + 100, listw, nsim=9)


def test_numbered_categories_are_ambiguous():
    tests = ar.joincount_test([1, 1, 1, 1, 2, 2], ar.nb2listw(ar.cell2nb(1, 6), style="B"))
    with pytest.warns(ar.AlignmentWarning, match=r"ambiguous.*\.tests\[1\].*\['1'\]"):
        assert tests[1].estimate == 1
    assert (tests["1"].estimate, tests.tests[1].estimate, tests[0].estimate) == (3, 1, 3)
    with pytest.raises(IndexError, match="'2'"):
        tests[2]


def test_numbers_that_could_be_ids():
    nb = ar.poly2nb(G, row_names=range(1, 7))
    with pytest.warns(ar.AlignmentWarning, match="read as positions"):
        assert ar.droplinks(nb, [1]).islands.tolist() == [True, True] + [False] * 4
    assert ar.droplinks(nb, ["1"]).islands.tolist() == [True] + [False] * 5
    with pytest.warns(ar.AlignmentWarning, match="read as positions"):
        ar.zones_test(S, S.x, [100] * 6, [[0, 1], [2]], nsim=0)


def test_neighbours_by_id():
    nb = ar.poly2nb(G, row_names=list("abcdef"))
    assert (nb["a"].tolist(), nb[-1].tolist()) == ([1], [4])
    with pytest.raises(KeyError, match="no area has the id 'z'"):
        nb["z"]
    with pytest.raises(IndexError, match="give an id as text"):
        nb[37009]


@pytest.mark.parametrize(
    "derive",
    [
        lambda lisa: lisa.copy(),
        copy.deepcopy,
        lambda lisa: pickle.loads(pickle.dumps(lisa.copy())),
        lambda lisa: lisa.sort_values("z"),
        lambda lisa: lisa.assign(more=1).iloc[5:],
        lambda lisa: lisa[["pvalue", "quadrant"]],
        lambda lisa: lisa.to_frame(),
    ],
)
def test_a_derived_table_is_still_the_result(sids, derive, tmp_path):
    lisa = ar.localmoran(sids.SID74, ar.nb2listw(ar.poly2nb(sids), style="B"))
    table = derive(lisa)
    spots = ar.hotspot(table, cutoff=1, p_adjust="none", quadrant_type="pysal")
    assert spots.tolist() == lisa.extras.quadrant_pysal[table.index].tolist()
    table.to_parquet(tmp_path / "stored.parquet")


def test_rows_that_cannot_be_recognised_are_not_guessed():
    lisa = ar.localmoran(G.x, weights(G)).sort_values("z").reset_index(drop=True)
    with pytest.raises(ar.InputError, match="to_frame"):
        ar.hotspot(lisa, quadrant_type="pysal")


def test_a_tree_knows_its_areas():
    nb = ar.poly2nb(G)
    tree = ar.mstree(ar.nb2listw(nb, glist=ar.nbcosts(nb, G.x), style="B"), ini=0)
    for edges in (tree, tree[:, :2], pickle.loads(pickle.dumps(tree))):
        with pytest.warns(ar.AlignmentWarning, match="by label"):
            zoning = ar.skater(edges, S.x, 1)
        assert zoning.groups.sort_index().tolist() == [1, 1, 1, 2, 2, 2]
    assert type(tree[:, 2].sum()) is np.float64


@pytest.mark.parametrize(("frame", "make"), [(S, bare), (MERGED, lambda: weights(S))])
def test_figures_follow_the_rule(frame, make):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        listw = make()
        lisa = ar.localmoran(frame.x, listw)
    with pytest.warns(ar.AlignmentWarning, match="by position"):
        links = ar.plot_neighbours(listw, frame).collections[1].get_segments()
        ar.plot_lisa(lisa, frame)
    assert [abs(a[0] - b[0]) for a, b in links] == [1] * 5
