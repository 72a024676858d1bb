"""Triangulating degenerate points."""

import pytest

import arealstats as ar


def test_points_on_a_line_form_a_chain():
    assert [row.tolist() for row in ar.tri2nb([[0, 0], [2, 2], [1, 1]])] == [[2], [2], [0, 1]]


def test_identical_points_cannot_be_triangulated():
    with pytest.raises(ar.InputError, match="areas 0, 3"):
        ar.tri2nb([[0, 0], [2, 1], [1, 3], [0, 0]])
