"""Weights from a matrix."""

import numpy as np
import pytest

import arealstats as ar

LINKS = [(1, 2), (1, 3), (1, 4), (2, 3), (2, 6), (3, 4), (3, 5), (3, 6), (4, 5), (5, 6)]


def test_a_worked_example():
    matrix = np.zeros((6, 6))
    for i, j in LINKS:
        matrix[i - 1, j - 1] = matrix[j - 1, i - 1] = 1
    listw, x = ar.mat2listw(matrix, style="W"), [30, 41, 38, 17, 5, 4]
    assert ar.lag_listw(listw, x).tolist() == pytest.approx(
        [32, 24, 19.4, 24.3333, 19.6667, 28], abs=5e-5
    )
    assert ar.moran_test(x, listw).estimate == pytest.approx(-0.008576850095, abs=1e-12)
