"""What R cannot check of the local indicators for categorical data."""

import numpy as np
import pandas as pd
import pytest

import arealstats as ar

GRID = ar.nb2listw(ar.cell2nb(5, 5, type="queen"), style="B")
VALUES = np.random.default_rng(2).normal(size=25)


@pytest.mark.parametrize("style", ["B", "W", "C", "S"])
@pytest.mark.parametrize("n", range(4, 9))
def test_a_fully_linked_window_is_no_evidence_of_layout(n, style):
    listw = ar.nb2listw(ar.Neighbours.from_sparse(1 - np.eye(n)), style=style)
    for count in range(1, n):
        labels = ar.hotspot(ar.licd_multi(np.arange(n) < count, listw), "config")
        assert set(labels.local_config) == {"No cluster"}


def test_general_weights_of_one_are_binary_weights():
    general = ar.nb2listw(GRID.neighbours, glist=GRID.weights, style="B")
    found, expected = (ar.licd_multi(VALUES > 0, w, nsim=9, seed=1) for w in (general, GRID))
    pd.testing.assert_frame_equal(found.to_frame(), expected.to_frame())


@pytest.mark.parametrize(
    ("control", "cause"),
    [({"xtra": True}, "key of control"), ({"xtras": 1}, "xtras"), ({"na.last": None}, "na_last")],
)
def test_a_wrong_setting_is_named(control, cause):
    with pytest.raises(ar.InputError, match=cause):
        ar.licd_multi(VALUES > 0, GRID, control=control)
