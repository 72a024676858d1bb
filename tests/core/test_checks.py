"""Checks of single options."""

from typing import Literal

import numpy as np
import pytest

import arealstats as ar
from arealstats.core import checks

Side = Literal["left", "right"]


@pytest.mark.parametrize(
    "options", [Side, Literal["left"] | Literal["right"], ("left", "right"), ["left", "right"]]
)
@pytest.mark.parametrize("wrong", ["Left", "", None, 0, ["left"]])
def test_a_choice_is_checked_against_a_literal_as_against_a_list(options, wrong):
    assert checks.choice("side", "right", options) == "right"
    with pytest.raises(ar.InputError, match=r"^side must be one of 'left', 'right'; got "):
        checks.choice("side", wrong, options)


def test_a_literal_may_extend_another():
    assert checks.options_of(Literal["both", Side]) == ("both", "left", "right")


@pytest.mark.parametrize(
    ("value", "whole"), [(999.0, 999), (np.int8(7), 7), (2**60 + 1, 2**60 + 1)]
)
def test_an_integer_keeps_every_digit(value, whole):
    checked = checks.integer("n", value, high=2**62)
    assert (type(checked), checked) == (int, whole)
