"""Sums that round once."""

import math

import numpy as np

from arealstats.core.arithmetic import high_and_low


def test_split_sums_round_once():
    values = np.random.default_rng(1).lognormal(0, 3, 5000)
    high, low = high_and_low(values)
    assert high.sum() + low.sum() == high[::-1].sum() + low[::-1].sum() == math.fsum(values)
