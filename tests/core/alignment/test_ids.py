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
    ],
)
def test_integer_ids_that_would_shift_a_column(per_area):
    with pytest.warns(ar.AlignmentWarning, match="wrong rows.*attach"):
        per_area(weights(G, row_names=range(1, 7)))
    for harmless in (list("abcdef"), range(100, 106), range(6)):
        per_area(weights(G, row_names=harmless))


def test_a_scan_says_that_integer_ids_would_shift_a_column():
    with pytest.warns(ar.AlignmentWarning) as caught:
        ar.scan_test(G.set_axis(range(1, 7)), G.x, G.k * 100, nsim=0)
    assert any("wrong rows" in str(warning.message) for warning in caught)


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


# Ids as whole numbers on one side, and as text on the other.

CODES = [1001, 1003, 1005, 1007, 1009, 3304557]
SPELLINGS = {
    "integers": pd.Index(CODES),
    "floats": pd.Index(CODES, dtype=float),
    "nullable": pd.Index(CODES, dtype="Int64"),
    "text": pd.Index([str(code) for code in CODES]),
    "padded": pd.Index([f"{code:05}" for code in CODES]),
    "decimals": pd.Index([f"{code}.0" for code in CODES]),
    "categories": pd.CategoricalIndex([f"{code:05}" for code in CODES]),
}
MIXED_TYPES = [
    pair
    for number in ("integers", "floats", "nullable")
    for text in ("text", "padded", "decimals", "categories")
    for pair in ((number, text), (text, number))
]
NAMED, NUMBERED = G.set_axis(SPELLINGS["padded"]), G.set_axis(CODES)
ORDER = [3, 0, 4, 1, 5, 2]


@pytest.mark.parametrize(("of_map", "of_data"), MIXED_TYPES)
def test_whole_numbers_match_text(of_map, of_data):
    listw, table = (
        weights(G.set_axis(SPELLINGS[of_map])),
        G.set_axis(SPELLINGS[of_data]).iloc[ORDER],
    )
    assert ar.moran_test(table.x, listw).estimate == pytest.approx(MORAN)
    lag = ar.lag_listw(listw, table.x)
    assert lag.index.equals(SPELLINGS[of_map])
    assert ar.attach(table, lag, prefix="lag_").lag_x.tolist() == [LAGS[k] for k in ORDER]
    assert ar.union_nb(listw, ar.poly2nb(table)) == listw.neighbours
    assert ar.diffnb(listw, ar.poly2nb(table)).islands.all()


def test_an_error_names_only_the_labels_that_differ_and_the_types():
    x = G.x.set_axis([*CODES[:5], 77])
    message = r"areas: 77; missing: '3304557'\).*labels are numbers and the ids are text"
    with pytest.raises(ar.InputError, match=message):
        ar.moran_test(x, weights(NAMED))
    with pytest.raises(ar.InputError, match=r"length 5.*labels are numbers"):
        ar.moran_test(x.iloc[1:], weights(NAMED))
    for same_types_or_only_short in (x.rename(str), NUMBERED.x.iloc[1:]):
        with pytest.raises(ar.InputError) as caught:
            ar.moran_test(same_types_or_only_short, weights(NAMED))
        assert "types" not in str(caught.value)


def test_two_spellings_of_one_id_are_a_repeat():
    x = G.x.set_axis([*CODES[:5], "01001"])
    with pytest.raises(ar.InputError, match="repeated: '01001'; missing: 3304557"):
        ar.moran_test(x, weights(NUMBERED))
    with pytest.raises(ar.InputError, match="repeated: '01001'; missing: '3304557'"):
        ar.moran_test(x, weights(NAMED))


@pytest.mark.parametrize("ids", [S.index.map(str), S.index.astype(float)])
def test_a_default_index_is_never_read_as_ids_of_another_type(ids):
    with pytest.warns(ar.AlignmentWarning, match="by position.*ids are a shuffle") as caught:
        assert ar.moran_test(MERGED.x, weights(S.set_axis(ids))).estimate == pytest.approx(MORAN)
    assert len(caught) == 1


def test_a_sorted_frame_against_positions_as_text():
    listw = weights(G.rename(index=str))
    with pytest.warns(ar.AlignmentWarning, match="by label: its labels are a shuffle"):
        assert ar.moran_test(S.x, listw).estimate == pytest.approx(MORAN)
    for unambiguous in (G.x, S.x.rename(str)):
        assert ar.moran_test(unambiguous, listw).estimate == pytest.approx(MORAN)


def test_arguments_that_name_areas_take_either_spelling():
    nb = ar.poly2nb(NUMBERED)
    assert nb["01003"].tolist() == [0, 2]
    assert ar.droplinks(nb, ["01001"]).islands.tolist() == [True] + [False] * 5
    rows = ar.nb2blocknb(ar.poly2nb(NAMED), [1003.0, *map(float, CODES)])
    assert rows[0].tolist() == [1, 2, 3]
    with pytest.raises(ar.InputError, match=r"not in both: 3304557, 7\. The types differ"):
        ar.nb2blocknb(ar.poly2nb(NAMED), [*CODES[:5], 7])
    assert ar.poly2nb(NAMED, row_names=NUMBERED.k.iloc[ORDER]).ids.tolist() == G.k.tolist()


def test_a_matrix_with_numbers_for_rows_and_text_for_columns():
    """This is what ``read_csv(file, index_col=0)`` makes of a labelled matrix."""
    matrix = np.arange(36.0).reshape(6, 6)
    frame = pd.DataFrame(matrix, CODES, SPELLINGS["text"]).iloc[:, ORDER]
    assert ar.listw2mat(ar.mat2listw(frame)).tolist() == matrix.tolist()


def test_flows_take_either_spelling():
    trips = np.zeros((6, 6))
    trips[3, 4:] = 1
    square = pd.DataFrame(trips, CODES, SPELLINGS["text"]).iloc[ORDER]
    table = pd.DataFrame({"from": 1007, "to": CODES[4:], "trips": 1})
    cases, pop = NAMED.x**2, [100] * 6
    for flow in (square, table):
        scan = ar.flow_scan_test(flow, cases, pop, nsim=0)
        assert sorted(scan.clusters[0].ids) == ["01007", "01009", "3304557"]
    with pytest.raises(ar.InputError, match=r"ids: 7\. The types differ"):
        ar.flow_scan_test(table.replace(1009, 7), cases, pop, nsim=0)


def test_strata_take_either_spelling():
    cases = pd.DataFrame([[1, 9], [3, 1]], columns=[0, 65])
    pop = pd.DataFrame([[100, 100], [25, 300]], columns=["65", "0"])
    assert ar.expected_counts(cases, pop).tolist() == [1 + 8, 3 + 2]


@pytest.mark.parametrize(
    "fit",
    [
        lambda frame: smf.ols("x ~ z", frame.dropna()).fit(),
        lambda frame: sm.OLS(frame.x, sm.add_constant(frame.z), missing="drop").fit(),
    ],
)
def test_a_fit_that_dropped_a_row_takes_either_spelling(fit):
    listw = ar.nb2listw(ar.Neighbours.from_lists(ar.cell2nb(2, 3), ids=SPELLINGS["padded"]))
    test = ar.lm_morantest(fit(FIT.set_axis(CODES).iloc[ORDER]), listw)
    assert (test.estimate, test.omitted) == (pytest.approx(-0.11195429), ("01001",))


def test_a_larger_map_takes_either_spelling():
    links = ar.plot_neighbours(ar.poly2nb(NAMED.head(3)), NUMBERED.iloc[ORDER]).collections[1]
    assert [sorted(ends[:, 0]) for ends in links.get_segments()] == [[0.5, 1.5], [1.5, 2.5]]


def test_a_larger_map_that_lacks_an_area_is_refused():
    with pytest.raises(ar.InputError, match="missing: '01001'"):
        ar.plot_neighbours(ar.poly2nb(NAMED.head(3)), NUMBERED.tail(5))


# Ids from a frame's own labelled index, and data that cannot be a column of that frame.

OTHER_TABLE = r"by position.*another table.*to_numpy.*set_index"


def chain_of(frame):
    return pd.DataFrame(ar.nb2mat(ar.poly2nb(G), style="B"), frame.index, frame.index)


def through_pickle(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize(
    "make",
    [
        lambda: weights(NAMED),
        lambda: weights(NUMBERED),
        lambda: weights(NAMED.geometry),
        lambda: weights(G.set_index(["k", "x"])),
        lambda: through_pickle(weights(NAMED)),
        lambda: copy.deepcopy(weights(NAMED)),
        lambda: ar.nb2listw(ar.dnearneigh(NAMED, 0, 1)),
        lambda: ar.nb2listw(ar.graph2nb(through_pickle(ar.relativeneigh(NAMED)), sym=True)),
        lambda: ar.nb2listw(ar.subset_nb(ar.poly2nb(NAMED), [True] * 6)),
        lambda: ar.nb2listw(ar.remove_self(ar.include_self(ar.poly2nb(NAMED)))),
        lambda: ar.sn2listw(ar.listw2sn(weights(NAMED))),
        lambda: ar.mat2listw(chain_of(NAMED), style="W"),
        lambda: libpysal.graph.Graph.build_contiguity(NAMED).transform("r"),
    ],
)
def test_a_column_of_another_table_gets_a_warning(make):
    with pytest.warns(ar.AlignmentWarning, match=OTHER_TABLE):
        assert ar.moran_test(G.x, make()).estimate == pytest.approx(MORAN)


def test_nearest_neighbours_and_trees_keep_the_origin_of_their_ids():
    nearest = through_pickle(ar.knearneigh(NAMED))
    with pytest.warns(ar.AlignmentWarning, match=OTHER_TABLE):
        ar.lag_listw(ar.nb2listw(ar.knn2nb(nearest)), G.x)
    tree = through_pickle(ar.mstree(weights(NAMED), ini=0))
    with pytest.warns(ar.AlignmentWarning, match="the tree.*another table"):
        assert ar.skater(tree, G.x, 1).groups.tolist() == [1, 1, 1, 2, 2, 2]


def test_the_advice_on_another_table_silences_the_warning():
    listw, other = weights(NAMED), G.assign(code=CODES)
    by_label = other.iloc[ORDER].reset_index(drop=True).set_index("code").x
    for data in (other.x.to_numpy(), other.x.set_axis(listw.ids), by_label, list(other.x)):
        assert ar.moran_test(data, listw).estimate == pytest.approx(MORAN)


@pytest.mark.parametrize(
    "make",
    [
        lambda: weights(G),
        lambda: weights(G, row_names=NAMED.index),
        lambda: weights(NAMED, row_names=NAMED.index),
        lambda: weights(G, row_names=weights(NAMED).ids),
        lambda: through_pickle(weights(G, row_names=NAMED.index)),
        lambda: ar.nb2listw(ar.subset_nb(ar.poly2nb(G, row_names=CODES), [True] * 6)),
        lambda: ar.sn2listw(ar.listw2sn(weights(G, row_names=CODES))),
        lambda: ar.nb2listw(ar.cell2nb(1, 6)),
    ],
)
def test_given_and_made_up_ids_get_no_such_warning(make):
    weights(NAMED)  # which must leave the frame's index as it was
    assert ar.moran_test(G.x, make()).estimate == pytest.approx(MORAN)


def test_the_users_index_is_not_changed():
    frame = G.set_axis(list("abcdef"))
    weights(frame)
    listw = ar.nb2listw(ar.Neighbours.from_lists(ar.cell2nb(1, 6), ids=frame.index))
    assert ar.moran_test(G.x, listw).estimate == pytest.approx(MORAN)


def test_data_of_the_wrong_length_get_only_the_error():
    with pytest.raises(ar.InputError, match="length 5"):
        ar.moran_test(G.x.head(5), weights(NAMED))


def test_neighbours_pickled_without_the_origin_of_their_ids():
    nb = ar.poly2nb(NAMED)
    state = {"indptr": nb.indptr, "indices": nb.indices, "ids": NAMED.index, "distances": None}
    opened = object.__new__(ar.Neighbours)
    opened.__setstate__(state)
    assert vars(through_pickle(nb)).keys() == {*state, "order"}
    assert ar.moran_test(G.x, ar.nb2listw(opened)).estimate == pytest.approx(MORAN)


@pytest.mark.parametrize(
    "result",
    [
        lambda: ar.lag_listw(weights(NAMED), NAMED.x),
        lambda: ar.localmoran(NAMED.x, weights(NAMED)).copy(),
        lambda: ar.n_comp_nb(ar.poly2nb(NAMED)),
        lambda: ar.skater(ar.mstree(weights(NAMED), ini=0), NAMED.x, 1),
        lambda: ar.scan_test(NAMED, NAMED.x, [100] * 6, nsim=0),
    ],
)
def test_attaching_to_another_table_gets_a_warning(result):
    made = result()
    with pytest.warns(ar.AlignmentWarning, match=OTHER_TABLE):
        ar.attach(G, made, prefix="new_")


def test_links_and_data_from_two_tables_get_a_warning():
    with pytest.warns(ar.AlignmentWarning, match="w was matched.*another table"):
        ar.flex_test(G, G.x, [100] * 6, ar.poly2nb(NAMED), k=3, nsim=0)
    xy = shapely.get_coordinates(G.centroid)
    bare_scan = ar.flex_test(xy, G.x.to_numpy() ** 2, [100] * 6, ar.poly2nb(NAMED), k=3, nsim=0)
    assert sorted(bare_scan.clusters[0].locids) == [3, 4, 5]
    assert ar.diffnb(ar.poly2nb(NAMED), ar.dnearneigh(xy, 0, 1)).islands.all()
