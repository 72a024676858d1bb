"""Small maps on which spdep 1.4-3's answers are known."""

import pytest

import arealstats as ar

WITH_ISLAND = ar.nb2listw(
    ar.Neighbours.from_lists([[1], [0, 2], [1, 3], [2], []], ids=list("abcde")), zero_policy=True
)
COMPLETE = ar.nb2listw(ar.dnearneigh([[0, 0], [1, 0], [0, 1], [1, 1], [2, 2]], 0, 99))


def close(value):
    return pytest.approx(value, abs=1e-10)
