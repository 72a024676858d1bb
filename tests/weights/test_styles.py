"""The styles of weights, and their refusal of islands."""

import numpy as np
import pytest

import arealstats as ar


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
