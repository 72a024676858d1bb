"""Conversion to and from libpysal."""

import libpysal
import numpy as np
import pytest

import arealstats as ar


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


@pytest.mark.parametrize(
    ("middle", "style", "is_general"),
    [
        ([1, 1], "B", False),
        ([0.5, 0.5], "W", False),
        ([0.25, 0.75], "W", True),
        ([2, 3], "M", True),
    ],
)
def test_the_style_is_recognised_from_the_weights(middle, style, is_general):
    links = {"a": ["b"], "b": ["a", "c"], "c": ["b"], "island": []}
    values = {"a": [1], "b": middle, "c": [1], "island": []}
    w = libpysal.weights.W(links, values, id_order=list(links), silence_warnings=True)
    for listw in (ar.from_libpysal(w), ar.Weights.from_libpysal(libpysal.graph.Graph.from_W(w))):
        assert (listw.style, listw.general is not None) == (style, is_general)
        assert (listw.values.tolist(), listw.zero_policy) == ([1, *middle, 1], True)
