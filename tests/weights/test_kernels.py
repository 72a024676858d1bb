"""Kernel weights, against libpysal."""

import geopandas
import numpy as np
import pandas as pd
import pytest
from libpysal import graph, weights

import arealstats as ar

XY = ar.load_example("columbus")[["X", "Y"]].to_numpy()
NAMES = {"epanechnikov": "quadratic"}


@pytest.mark.parametrize("kernel", ["uniform", "triangular", "epanechnikov", "quartic", "gaussian"])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"k": 6},
        {"k": 5, "fixed": False},
        {"bandwidth": 4.0},
        {"bandwidth": np.linspace(3, 9, 49).tolist()},
        {"k": 3, "fixed": False, "diagonal": True},
    ],
)
def test_the_values_are_those_of_libpysal(kernel, options):
    expected = weights.Kernel(XY, function=NAMES.get(kernel, kernel), **options).full()[0]
    found = ar.listw2mat(ar.kernel_weights(XY, kernel=kernel, **options))
    np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-14)
    assert ((found > 0) == (expected > 0)).all()


def test_without_self_they_are_those_of_a_graph():
    expected = graph.Graph.build_kernel(XY, kernel="triangular", bandwidth=6.0).sparse.toarray()
    found = ar.kernel_weights(XY, bandwidth=6, include_self=False)
    np.testing.assert_allclose(ar.listw2mat(found), expected, atol=1e-14)


def test_degrees_are_measured_in_kilometres_and_bandwidths_are_aligned():
    points = geopandas.GeoSeries.from_xy([179.5, -179.5, 0], [0, 0, 0], crs=4326, index=list("abc"))
    found = ar.kernel_weights(points, bandwidth=pd.Series({"c": 1, "b": 100, "a": 200}))
    degree = 6371.01 * np.pi / 180
    np.testing.assert_allclose(found.values, [1, 1 - degree / 200, 1, 1])


def test_ties_for_kth_place_are_all_taken():
    grid = np.mgrid[:3, :3].reshape(2, -1).T
    found = ar.kernel_weights(grid, k=1, fixed=False, include_self=False)
    assert found.neighbours.indices.tolist() == ar.cell2nb(3, 3).indices.tolist()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"k": 1, "fixed": False}, "areas 0, 1, where over 1 points share a place"),
        ({"k": 2, "bandwidth": 3}, "not both"),
        ({"bandwidth": 3, "fixed": False}, "not both"),
        ({"bandwidth": 0}, "not positive"),
        ({"bandwidth": 1, "include_self": False}, "area 2"),
        ({"diagonal": True, "include_self": False}, "needs include_self"),
        ({"kernel": "box"}, "kernel must be"),
    ],
)
def test_bad_input(options, cause):
    with pytest.raises(ar.InputError, match=cause):
        ar.kernel_weights([[0, 0], [0, 0], [5, 0]], **options)
