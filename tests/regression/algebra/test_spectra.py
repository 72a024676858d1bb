"""The symmetric form and the interval of sparse weights, against all their eigenvalues."""

import numpy as np
import pytest

import arealstats as ar
from arealstats.regression.algebra import spectra
from arealstats.regression.algebra.filters import links_of
from tests.regression.maps import random_weights

XY = np.random.default_rng(2).random((300, 2))
BAND = ar.dnearneigh(XY, 0, 0.06)  # in many pieces, with islands and pairs
INVERSE = [1 / distances for distances in ar.nbdists(BAND, XY)]
SIMILAR = {
    "triangles": random_weights(300, "W"),
    "binary": random_weights(300, "B"),
    "grid": ar.nb2listw(ar.cell2nb(15, 20)),
    **{style: ar.nb2listw(BAND, INVERSE, style=style, zero_policy=True) for style in "WSC"},
}


def interval_of(matrix, is_similar):
    return spectra.outline(matrix, spectra.geometric_mean(matrix), is_similar=is_similar)[0]


@pytest.mark.parametrize("name", SIMILAR)
def test_scaled_symmetric_weights_have_a_symmetric_form_and_an_exact_interval(name):
    matrix = links_of(SIMILAR[name])
    scales, dense = spectra.symmetrising_scales(matrix), matrix.toarray()
    symmetric = spectra.geometric_mean(matrix).toarray()
    np.testing.assert_allclose(scales[:, None] * dense / scales, symmetric, rtol=1e-12)
    values, interval = np.linalg.eigvals(dense).real, interval_of(matrix, True)
    assert (interval.low, interval.high) == pytest.approx(
        (1 / values.min(), 1 / values.max()), 1e-9
    )


def test_other_weights_have_no_symmetric_form():
    assert spectra.symmetrising_scales(links_of(random_weights(300, "knn"))) is None
    matrix = links_of(SIMILAR["triangles"])
    matrix.data[0] *= 1.000001  # every link still has its reverse
    assert spectra.symmetrising_scales(matrix) is None


@pytest.mark.parametrize("style", ["W", "B"])
def test_the_interval_of_one_way_weights_is_safe_and_exact_above(style):
    nb = ar.knn2nb(ar.knearneigh(XY, 3))
    matrix = links_of(ar.nb2listw(nb, ar.nbdists(nb, XY), style=style))
    values, interval = np.linalg.eigvals(matrix.toarray()).real, interval_of(matrix, False)
    assert interval.high == pytest.approx(1 / values.max(), rel=1e-9)
    assert 1 / values.min() <= interval.low < 0.7 / values.min()


def test_limited_work_gives_an_interval_inside_the_true_one(monkeypatch):
    monkeypatch.setattr(spectra, "_LANCZOS_WORK", 1)
    rows, columns = 150, 160
    interval = interval_of(links_of(ar.nb2listw(ar.cell2nb(rows, columns), style="B")), True)
    edge = 1 / (2 * np.cos(np.pi / (rows + 1)) + 2 * np.cos(np.pi / (columns + 1)))
    assert -edge <= interval.low < -0.995 * edge and 0.995 * edge < interval.high <= edge


def test_a_link_to_an_area_without_links_keeps_the_row_sum_from_being_the_radius():
    lists = [list(row) for row in ar.knn2nb(ar.knearneigh(XY, 8))]
    lists[::10] = [[]] * 30
    matrix = links_of(ar.nb2listw(ar.Neighbours.from_lists(lists), zero_policy=True))
    radius = np.linalg.eigvals(matrix.toarray()).real.max()
    assert interval_of(matrix, False).high == pytest.approx(1 / radius, rel=1e-9)
