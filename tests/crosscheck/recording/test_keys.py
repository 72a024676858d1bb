"""What a key alone can tell. ``tests/released`` holds the keys that must not change."""

import numpy as np
import pytest

from arealstats.crosscheck.arguments import plain
from arealstats.crosscheck.recording.keys import has_key, hinges_on_rounding, key_of

EDGE = 0.75 + 2.0**-34  # halfway between two fractions of 33 bits


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("way", [1, -1])
def test_a_value_that_crossed_an_edge(sign, way):
    before, after = (sign * np.array([0.1, EDGE + side * 2e-16]) for side in (way, -way))
    assert key_of(before) != key_of(after)
    assert has_key(after, key_of(before))


def test_several_values_that_crossed_among_others_that_did_not():
    before = EDGE + np.arange(6) / 64 - 2e-16
    after = before + np.array([1, 0, 1, 0, 0, 1]) * 4e-16
    assert has_key({"x": after, "k": 2}, key_of({"x": before, "k": 2}))


def test_a_long_vector_whose_every_value_moved():
    g = np.random.default_rng(1)
    before = g.normal(size=300_000)
    after = before + np.spacing(before) * g.integers(-4, 5, len(before))
    edges = EDGE + np.array([0.125, 0.1875])  # these two cross; dozens of others lie near an edge
    before[:2], after[:2] = edges - 1e-16, edges + 1e-16
    assert key_of(before) != key_of(after)
    assert has_key(after, key_of(before))


def test_a_residue_that_was_zero():
    assert has_key(np.array([0.5, np.nan, 2.5e-17]), key_of(np.array([0.5, np.nan, 0])))


@pytest.mark.parametrize("after", [[0.5, 1e-9, EDGE], [0.5, 0, EDGE + 1e-9], [0.5, 0]])
def test_a_change_has_another_key(after):
    assert not has_key(np.array(after), key_of(np.array([0.5, 0, EDGE])))


@pytest.mark.parametrize(
    ("value", "hinges"),
    [
        ([0.5, 2.5e-17], True),
        ([0.5, -2.5e-17, np.inf], True),
        ([[0.5, 0], [0.25, 0.25]], True),
        ([0.5, 0], False),
        ([0.5, 1e-12, np.inf], False),
        ([1e-20, 2e-20], False),
        ([1e15, 1], False),
        ([[0, 0.5], [0.25, 0]], False),
        ([[1, 0], [np.nan, 1]], False),
        ([[0.5, 0], [0.25, 0.25], [1, 2]], False),
    ],
)
def test_which_keys_hinge_on_rounding(value, hinges):
    assert hinges_on_rounding(["f", {"x": plain.numbers(value), "style": "W"}]) is hinges
