from types import SimpleNamespace

import numpy as np
import pytest

import arealstats as ar
from arealstats.io.analyses.model_choice import suggestion

NAMES = ("RSerr", "RSlag", "adjRSerr", "adjRSlag", "SARMA")


def reading(significant, other=0.051):
    pvalues = {name: 0.049 if name in significant.split() else other for name in (*NAMES, "moran")}
    tests = ar.ScoreTests(tuple(ar.ScoreTest(name, 1.0, 1, pvalues[name]) for name in NAMES), "")
    return suggestion(SimpleNamespace(pvalue=pvalues["moran"]), tests)


@pytest.mark.parametrize(
    ("significant", "words"),
    [
        ("", "no test finds dependence"),
        ("moran", "do not decide: neither RSlag nor RSerr"),
        ("SARMA", "do not decide: neither RSlag nor RSerr"),
        ("adjRSlag", "do not decide: neither RSlag nor RSerr"),
        ("RSlag", "lean to the lag model, but do not decide"),
        ("RSerr", "lean to the error model, but do not decide"),
        ("RSlag adjRSlag", "point to the lag model"),
        ("RSlag RSerr adjRSlag", "point to the lag model"),
        ("RSlag RSerr adjRSerr", "point to the error model"),
        ("RSlag adjRSerr", "do not decide: the plain and adjusted ones disagree"),
        ("RSlag RSerr", "neither adjusted test is significant"),
        ("RSlag RSerr adjRSlag adjRSerr", "both adjusted tests are significant"),
    ],
)
def test_each_pattern_of_the_tests(significant, words):
    assert words in reading(significant)


def test_undefined_tests_decide_nothing():
    assert "some are undefined" in reading("RSlag", other=np.nan)


@pytest.mark.parametrize(("pvalue", "words"), [(0.01, "I finds"), (0.2, "I does not find")])
def test_moran_alone(pvalue, words):
    assert words in suggestion(SimpleNamespace(pvalue=pvalue), None)
