"""Each way of solving with I − ρW, against the dense inverse."""

import numpy as np
import pytest

from arealstats.regression.algebra import filters, spectra
from tests.regression.maps import random_weights

LINKS = filters.links_of(random_weights(60, "W"))
FILTERS = {
    "dense": filters.DenseFilter(LINKS),
    "general": filters.GeneralFilter(LINKS),
    "symmetric": filters.SymmetricFilter(LINKS, spectra.symmetrising_scales(LINKS)),
}


@pytest.mark.parametrize("transposed", [False, True])
@pytest.mark.parametrize("name", FILTERS)
def test_a_solver_multiplies_by_the_inverse_or_by_its_transpose(name, transposed):
    values = np.random.default_rng(0).normal(size=(60, 2))
    inverse = np.linalg.inv(np.eye(60) - 0.6 * LINKS.toarray())
    np.testing.assert_allclose(
        FILTERS[name].solver(0.6)(values, transposed=transposed),
        (inverse.T if transposed else inverse) @ values,
        atol=1e-12,
    )
