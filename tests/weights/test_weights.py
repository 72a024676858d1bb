import libpysal
import numpy as np
import pytest
from shapely import box

import arealstats as ar

LINKS = [(1, 2), (1, 3), (1, 4), (2, 3), (2, 6), (3, 4), (3, 5), (3, 6), (4, 5), (5, 6)]


def test_a_worked_example():
    matrix = np.zeros((6, 6))
    for i, j in LINKS:
        matrix[i - 1, j - 1] = matrix[j - 1, i - 1] = 1
    listw, x = ar.mat2listw(matrix, style="W"), [30, 41, 38, 17, 5, 4]
    assert ar.lag_listw(listw, x).tolist() == pytest.approx(
        [32, 24, 19.4, 24.3333, 19.6667, 28], abs=5e-5
    )
    assert ar.moran_test(x, listw).estimate == pytest.approx(-0.008576850095, abs=1e-12)


def test_islands_are_named():
    with pytest.raises(ar.InputError, match="no neighbours for area c"):
        ar.nb2listw(ar.Neighbours.from_lists([[1], [0], []], ids=list("abc")))


def test_column_style():
    assert ar.nb2mat(ar.cell2nb(1, 3), style="column").tolist() == [
        [0, 0.5, 0],
        [1, 0, 1],
        [0, 0.5, 0],
    ]


@pytest.mark.parametrize("side", [5, 30])
def test_eigen_style_on_a_grid_whose_spectrum_is_known(side):
    listw = ar.nb2listw(ar.cell2nb(side, side), style="eigen")
    assert listw.values == pytest.approx(1 / (4 * np.cos(np.pi / (side + 1))), rel=1e-10)


def test_eigen_style_with_one_way_links():
    nb = ar.knn2nb(ar.knearneigh(np.random.default_rng(1).random((300, 2)), k=4))
    assert ar.nb2listw(nb, style="eigen").values == pytest.approx(0.25)


def test_border_weights():
    listw = ar.border_weights([box(0, 0, 4, 1), box(0, 1, 1, 2), box(1, 1, 4, 2)])
    assert ar.listw2mat(listw) == pytest.approx(
        np.array([[0, 0.1, 0.3], [0.25, 0, 0.25], [0.375, 0.125, 0]])
    )


def test_a_subset_of_general_weights_is_restyled():
    listw = ar.mat2listw([[0, 1, 3, 4], [1, 0, 1, 0], [3, 1, 0, 0], [4, 0, 0, 0]], style="W")
    assert ar.subset_listw(listw, [True, True, True, False]).weights[0].tolist() == [0.25, 0.75]


@pytest.mark.parametrize("kind", ["W", "Graph"])
def test_libpysal_weights_serve_as_listw(sids, kind):
    theirs = libpysal.graph.Graph.build_contiguity(sids, rook=False).transform("R")
    rate = (sids.SID74 / sids.BIR74).sort_index()
    assert ar.moran_test(
        rate, theirs if kind == "Graph" else theirs.to_W()
    ).estimate == pytest.approx(0.230910448846, abs=1e-12)


def test_libpysal_can_use_what_it_is_given():
    nb = ar.Neighbours.from_lists([[2], [], [0, 3], [2]], ids=["z", "b", "m", "a"])
    listw = ar.nb2listw(nb, zero_policy=True)
    graph, w = ar.to_libpysal(listw, kind="Graph"), ar.to_libpysal(listw)
    assert graph.isolates.tolist() == w.islands == ["b"]
    assert (
        graph.lag([1.0, 2, 3, 4]).tolist()
        == libpysal.weights.lag_spatial(w, np.arange(1.0, 5)).tolist()
        == [3, 0, 2.5, 3]
    )
    with pytest.raises(ar.InputError, match="area b"):
        ar.moran_test([1, 2, 3, 4], w)
