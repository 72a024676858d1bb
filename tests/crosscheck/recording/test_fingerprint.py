"""Inputs are the same within the documented tolerance, wherever their digits fall."""

import numpy as np
import pytest

from arealstats.crosscheck.arguments import plain
from arealstats.crosscheck.recording.fingerprint import Fingerprint


def same(before, after):
    return Fingerprint.of(before).matches(after)


def vector(seed, n):
    """Draw values of both signs over twenty powers of ten, with some zeros."""
    g = np.random.default_rng(seed)
    values = g.normal(size=n) * 10 ** g.uniform(-20, 0, n) * (g.random(n) > 0.05)
    return values * 10.0 ** g.integers(-200, 200)


@pytest.mark.parametrize("seed", range(20))
def test_every_value_may_move_by_the_whole_tolerance(seed):
    values = vector(seed, 20_000)
    allowed = 1e-11 * np.abs(values) + 5e-14 * np.abs(values).max()
    assert same(values, values + allowed)
    assert same(values, values - allowed)


@pytest.mark.parametrize("seed", range(5))
def test_one_value_that_moves_further_is_a_change(seed):
    values = vector(seed, 100)
    steps = np.diag(1e-10 * np.abs(values) + 1e-12 * np.abs(values).max())
    assert not any(same(values, values + step) for step in [*steps, *-steps])


def test_whole_numbers_have_the_same_tolerance():
    counts = np.array([0.0, 7, 1000])
    assert same(counts, counts + 0.9e-11 * counts + 4e-14 * 1000)
    steps = np.diag(1e-10 * counts + 1e-12 * 1000)
    assert not any(same(counts, counts + step) for step in steps)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ([0.5, 0.0], [0.5, 2.5e-17]),
        ([0.5, -1e-17], [0.5, 2.5e-17]),
        ([0.5, 0.0], [0.5, -0.0]),
        ([1, 0], [1, -2.5e-17]),
        ([3, 5], [3 + 4e-16, 5]),
        ([0.3, 1.0], [0.3, 1 - 1e-16]),
        ([1e17, 3e17], [1e17 + 16, 3e17]),
        ([0.5, np.nan, np.inf], [0.5 + 1e-16, -np.nan, np.inf]),
        ([], []),
    ],
)
def test_rounding_either_way(one, other):
    one, other = np.array(one), np.array(other)
    assert same(one, other)
    assert same(other, one)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (np.array([1, 2]), np.array([1, 2.000001])),
        (np.array([10**12, 2]), np.array([10**12 + 1, 2])),
        (np.array([1e-20, 2e-20]), np.array([1e-20, 3e-20])),
        (np.array([0.1, 0.2]), np.array([0.2, 0.4])),
        (np.array([0.1, 0.2]), np.array([-0.1, 0.2])),
        (np.array([1e-300, 2e-300]), np.array([1e300, 2e300])),
        (np.array([0.1, np.nan]), np.array([np.nan, 0.1])),
        (np.array([0.1, np.inf]), np.array([0.1, -np.inf])),
        (np.array([0.1]), np.full(100, 0.1)),
        ({"a": 0.1}, {"b": 0.1}),
        ({"a": 0.1}, {"a": 0.1, "b": 0.1}),
        ([[1], 2], [[1, 2]]),
        ("less", "greater"),
        (True, False),
        (plain.text(["None"]), plain.text([None])),
    ],
)
def test_changes_either_way(one, other):
    assert not same(one, other)
    assert not same(other, one)


def test_each_vector_has_its_own_parities():
    vectors = [vector(seed, 11) for seed in range(5)]
    assert same(vectors, [values * (1 + 1e-12) for values in vectors])


def test_a_small_variable_is_not_lost_beside_a_large_one():
    table = np.array([[1e9, 1e-6], [2e9, 2e-6], [3e9, 4e-6]])
    assert not same(plain.numbers(table), plain.numbers(table * [1, 1.01]))


def test_the_cells_of_a_square_matrix_share_a_scale():
    assert same(plain.numbers([[0.5, 0], [0.5, 0]]), plain.numbers([[0.5, 1e-17], [0.5, 0]]))


def test_both_coordinates_share_a_scale():
    line = {"kind": "points", "x": np.array([0.5, 1.5]), "y": np.zeros(2)}
    assert same(line, line | {"y": np.array([6e-17, 2e-16])})
    assert not same(line, line | {"y": np.array([0, 1e-6])})


def test_a_column_may_be_called_kind():
    table = {"kind": np.array([0.5, 1.5])}
    assert same(table, table)
