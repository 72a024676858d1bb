"""The tests of clustering in general."""

import numpy as np
import pytest

import arealstats as ar


def apart(xy):
    return np.linalg.norm(xy[:, None] - xy, axis=2)


def test_tango_takes_sparse_weights(random_map):
    from scipy import sparse

    xy, cases, pop = random_map(30, 4)
    w = ar.tango_weights(xy, kappa=0.2) * (apart(xy) < 0.3)
    dense, thin = (
        ar.tango_test(cases, pop, form, nsim=19, seed=1).to_frame()
        for form in (w, sparse.csr_array(w))
    )
    assert thin.to_numpy() == pytest.approx(dense.to_numpy())
