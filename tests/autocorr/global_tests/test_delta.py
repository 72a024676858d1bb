"""Bavaud's delta: what the paper proves, and what it is given by mistake."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import arealstats as ar

NB = ar.cell2nb(4, 5)
X, SIZES = np.random.default_rng(3).uniform(1, 9, (2, 20))
APART = pd.DataFrame((X[:, None] - X) ** 2, NB.ids, NB.ids)
MAKERS = [
    ar.linearised_diffusive_weights,
    ar.metropolis_hastings_weights,
    ar.iterative_proportional_fitting_weights,
    ar.graph_distance_weights,
]
TEST = ar.spatialdelta(APART, ar.iterative_proportional_fitting_weights(NB, SIZES**2))


@pytest.mark.parametrize("make", MAKERS)
def test_weights_are_a_reversible_walk(make):
    matrix = np.asarray(make(NB, pd.Series(SIZES, NB.ids)[::-1]))
    flows = SIZES[:, None] / SIZES.sum() * matrix
    assert matrix.min() > -1e-15
    np.testing.assert_allclose(matrix.sum(axis=1), 1, atol=1e-6)
    np.testing.assert_allclose(flows, flows.T, atol=1e-7)


def test_delta_is_moran_for_one_variable_and_equal_areas():
    listw = ar.nb2listw(ar.cell2nb(4, 5, torus=True))
    found = ar.spatialdelta(APART.iloc[::-1], listw, np.ones(20))
    expected = ar.moran_test(X, listw, randomisation=False)
    assert (found.estimate, found.variance) == pytest.approx((expected.estimate, expected.variance))


def test_weights_that_are_not_adjusted_are_named():
    with pytest.warns(ar.ArealstatsWarning, match="not adjusted to regional_weights in areas 1:1"):
        ar.spatialdelta(APART, ar.nb2listw(NB), SIZES)


def test_the_correction_is_made_only_once():
    once = ar.cornish_fisher(TEST)
    assert once.statistic != TEST.statistic
    assert ar.cornish_fisher(once) == once


def test_an_island_stays_put_or_is_named():
    islands = ar.droplinks(NB, [4])
    assert ar.metropolis_hastings_weights(islands, SIZES).matrix[4, 4] == 1
    with pytest.raises(ar.InputError, match="joins area 5:1 to area 1:1"):
        ar.graph_distance_weights(islands, SIZES)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: MAKERS[1](ar.nb2listw(NB), SIZES), "must be symmetric"),
        (lambda: MAKERS[1](NB, SIZES * (np.arange(20) > 0)), "positive, but are not in area 1:1"),
        (lambda: ar.spatialdelta(APART, ar.nb2listw(NB)), "regional_weights must be given"),
        (lambda: ar.spatialdelta(APART + 1, TEST.weights), "diagonal of 0"),
        (lambda: ar.spatialdelta(X, TEST.weights), "shape"),
        (lambda: ar.localdelta(TEST.weights), "result of spatialdelta"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(ar.InputError, match=cause):
        call()


def test_the_figures_show_the_data_and_name_the_largest_areas_as_text():
    names = [f"$\\{k}_$" for k in range(20)]
    ax = ar.plot_factorialcoords(TEST, names=names, largest=2, ax=Figure().subplots())
    ax.figure.draw_without_rendering()
    assert [text.get_text() for text in ax.texts] == [names[k] for k in np.argsort(-SIZES)[:2]]
    centred = X - np.average(X, weights=SIZES**2)
    np.testing.assert_allclose(abs(ax.collections[0].get_offsets()[:, 0]), abs(centred))
    ax = ar.plot_moran(TEST, X, ax=Figure().subplots())
    np.testing.assert_allclose(ax.collections[0].get_offsets()[:, 1], TEST.weights.matrix @ X)
    bars = ar.plot_factorialscree(TEST, ax=Figure().subplots()).patches
    assert bars[0].get_height() == pytest.approx(np.average(centred**2, weights=SIZES**2))
