"""Weights with an island and unordered ids, to write and to read back."""

import numpy as np
import pandas as pd

import arealstats as ar

XY = pd.DataFrame(np.random.default_rng(1).random((6, 2)), [11, 17, 12, 19, 15, 13])


LINKS = ar.droplinks(ar.knn2nb(ar.knearneigh(XY, 3), sym=True), [2])


WEIGHTS = ar.nb2listw(LINKS, ar.nbdists(LINKS, XY), style="W", zero_policy=True)


def same(found, expected=WEIGHTS):
    assert found.ids.tolist() == expected.ids.tolist()
    np.testing.assert_allclose(ar.listw2mat(found), ar.listw2mat(expected), rtol=0, atol=1e-15)
