"""A neighbour list whose rows R holds in an order of their own."""

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import arealstats as ar
from arealstats.crosscheck.arguments import plain

ROWS = [[2, 3, 1], [0, 2], [1, 0], [0]]
NB = ar.Neighbours.from_lists(ROWS, ids=list("abcd"), keep_order=True)
GLIST = [[10 * (i + 1) + j for j in row] for i, row in enumerate(ROWS)]  # each names its link
MATRIX = [[0, 11, 12, 13], [20, 0, 22, 0], [30, 31, 0, 0], [40, 0, 0, 0]]


def rows(lists):
    return [row.tolist() for row in lists]


def weights():
    return ar.nb2listw(NB, glist=GLIST, style="B")


def test_rows_stay_sorted_and_only_an_unsorted_list_has_an_order():
    assert (rows(NB), rows(NB.to_lists())) == ([sorted(row) for row in ROWS], ROWS)
    assert ar.Neighbours.from_lists(ROWS).order is None
    assert ar.Neighbours.from_lists(rows(NB), keep_order=True).order is None


@pytest.mark.parametrize(
    "order", [[1, 0], [0, 0, 2, 3, 4, 5, 6, 7], [3, 1, 2, 0, 4, 5, 6, 7], np.arange(8.0)[::-1]]
)
def test_an_order_must_keep_each_link_in_its_row(order):
    with pytest.raises(ar.InputError, match="each link's position once"):
        replace(NB, order=order)


def test_a_glist_is_in_rs_order_and_that_is_said():
    with pytest.warns(ar.ArealstatsWarning, match="areas a, c sorted.*glist"):
        assert weights().sparse.toarray().tolist() == MATRIX


def test_the_values_of_weights_and_of_a_list_go_back_on_their_links_unremarked():
    own = weights().weights
    assert own[0].tolist() == [11, 12, 13]
    with warnings.catch_warnings(action="error"):
        for glist in (own, replace(NB, distances=list(own)).distances):
            assert ar.nb2mat(NB, glist=glist, style="B").tolist() == MATRIX


@pytest.mark.parametrize("method", ["euclidean", lambda x, i, row: abs(x[row, 0] - x[i, 0])])
def test_costs_are_in_rs_order(method):
    with pytest.warns(ar.ArealstatsWarning, match="costs are in R's order"):
        assert ar.nbcosts(NB, [0, 1, 2, 3], method=method)[0].tolist() == [2, 3, 1]


def test_a_saved_list_keeps_its_order_when_it_is_matched_to_a_map(tmp_path):
    ar.write_rds(NB, tmp_path / "nb.rds")
    nb = ar.read_neighbours(tmp_path / "nb.rds", pd.DataFrame(index=list("dcba")))
    assert rows(nb.to_lists()) == [[3], [2, 3], [3, 1], [1, 0, 2]]


def test_saved_weights_keep_their_order_and_their_links(tmp_path):
    ar.write_rds(weights(), tmp_path / "listw.rds")
    back = ar.read_rds(tmp_path / "listw.rds")
    assert (rows(back.neighbours.to_lists()), back.sparse.toarray().tolist()) == (ROWS, MATRIX)


def test_a_table_for_arcgis_is_in_rs_order(tmp_path):
    import pyogrio

    ar.write_swmdbf(weights(), tmp_path / "w.dbf", "ID", region_id=[0, 1, 2, 3])
    table = pyogrio.read_dataframe(tmp_path / "w.dbf")
    assert (table.NID[:3].tolist(), table.WEIGHT[:3].tolist()) == (ROWS[0], GLIST[0])


def test_r_is_sent_the_links_and_weights_in_its_order():
    sent = plain.weights(weights())
    assert (sent["nb"]["links"][:3].tolist(), sent["values"][:3].tolist()) == ([3, 4, 2], GLIST[0])


@pytest.mark.r("spdep")
@pytest.mark.parametrize("function", [ar.localmoran_perm, ar.local_c_perm, ar.licd_multi])
def test_draws_are_dealt_to_the_links_as_in_r(function):
    lists = [row[::-1] for row in ar.cell2nb(4, 4)]
    nb, values = ar.Neighbours.from_lists(lists, keep_order=True), np.sin(np.arange(16))
    if function is ar.licd_multi:
        values, listw = pd.Categorical(values > 0), ar.nb2listw(nb, style="B")
    else:
        listw = ar.nb2listw(nb, glist=[np.sqrt(row + 1) for row in lists])
    report = ar.crosscheck.compare(function, values, listw, nsim=49, seed=1)
    if function is ar.licd_multi and report.status == "not comparable":
        pytest.skip("not run: this spdep has no licd_multi")
    assert report.passed, report
