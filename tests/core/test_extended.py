"""R's extended sums, against exact fractions rounded to 64 bits after every step."""

from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import arealstats as ar
from arealstats.core.arithmetic import r_mean, r_sum, r_sums
from arealstats.random.binomial import conditional_shares


def x87(exact):
    if exact == 0:
        return exact
    exponent = exact.numerator.bit_length() - exact.denominator.bit_length()
    exponent -= abs(exact) < Fraction(2) ** exponent
    step = Fraction(2) ** (exponent - 63)
    return round(exact / step) * step


def long_sum(values):
    total = Fraction(0)
    for value in values:
        total = x87(total + Fraction(value))
    return total


def vectors():
    g = np.random.default_rng(1)
    for n in g.integers(1, 40, 150):
        yield g.normal(size=n) * 10.0 ** g.integers(-9, 9, n)
        yield np.full(n, 1 / n)
        yield g.integers(-9, 9, n) / 10
        yield g.choice([-1, 1], n) * 2.0 ** g.choice([0, -11, -53, -63, -64, -65, -120], n)


def test_sums_and_means():
    for values in vectors():
        rough = x87(long_sum(values) / len(values))
        residuals = long_sum(x87(Fraction(value) - rough) for value in values)
        assert r_sum(values) == float(long_sum(values))
        assert r_mean(values) == float(x87(rough + x87(residuals / len(values))))


def test_sums_of_stretches():
    values = np.array([1, 2.0**-53, 2.0**-53, 5, 0.1, 0.2])
    assert r_sums(values, np.array([0, 3, 3, 6])).tolist() == [1 + 2.0**-52, 0, 5.3]


def test_multinomial_shares():
    for weights in (np.abs(values) + 1e-3 for values in vectors()):
        shares = weights / np.cumsum(weights)[-1]
        left, expected = long_sum(shares), []
        for share in map(Fraction, shares[:-1]):
            expected.append(min(float(x87(share / left)), 1) if left > 0 else 1)
            left = x87(left - share)
        assert conditional_shares(weights).tolist() == [*expected, 1]


@pytest.mark.parametrize("odd", [np.inf, 1e308, 5e-324, 0])
def test_extremes_add_as_usual(odd):
    assert r_sum(np.array([odd, 0])) == r_mean(np.array([odd])) == odd
    assert np.isnan(r_sum(np.array([odd, np.nan])))


def test_the_platforms_long_double_is_not_used():
    sources = Path(ar.__file__).parent.rglob("*.py")
    assert [p.name for p in sources if "longdouble" in p.read_text(encoding="utf-8")] == []
