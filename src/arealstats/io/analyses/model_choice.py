"""What the tests of a regression's residuals suggest, in a sentence."""

import math

from arealstats.autocorr import AnalyticTest, ScoreTests

_LEVEL = 0.05
_TESTS = {"lag": "RSlag", "error": "RSerr"}  # the plain test that each model has


def _reading(moran: AnalyticTest, tests: ScoreTests | None) -> str:
    has_pattern = moran.pvalue < _LEVEL
    if tests is None:
        found = "finds" if has_pattern else "does not find"
        return (
            f"Moran's I {found} positive autocorrelation in the residuals. The score tests do not "
            "hold with case weights, so nothing here decides between the models."
        )
    if any(math.isnan(test.pvalue) for test in tests):
        return "the tests do not decide, since some are undefined for this formula."
    plain = [model for model, name in _TESTS.items() if tests[name].pvalue < _LEVEL]
    adjusted = [model for model, name in _TESTS.items() if tests[f"adj{name}"].pvalue < _LEVEL]
    if not plain:
        if has_pattern or adjusted or tests["SARMA"].pvalue < _LEVEL:
            return (
                "the tests do not decide: neither RSlag nor RSerr is significant, but another "
                "test is."
            )
        return "no test finds dependence in the residuals, which does not prove that there is none."
    if len(adjusted) == 2:
        return (
            "the tests find dependence, but do not decide between a lag and an error model: both "
            "adjusted tests are significant."
        )
    if adjusted and adjusted[0] in plain:
        name = _TESTS[adjusted[0]]
        return (
            f"the tests point to the {adjusted[0]} model: {name} and adj{name} are significant, "
            "and the other adjusted test is not. A missing variable can have the same effect."
        )
    if adjusted:
        return "the tests find dependence, but do not decide: the plain and adjusted ones disagree."
    if len(plain) == 1:
        return (
            f"the tests lean to the {plain[0]} model, but do not decide: {_TESTS[plain[0]]} is "
            "significant, and neither adjusted test is."
        )
    return (
        "the tests find dependence, but do not decide between a lag and an error model: neither "
        "adjusted test is significant."
    )


def suggestion(moran: AnalyticTest, tests: ScoreTests | None) -> str:
    """Say which model the tests point to, or that they do not decide."""
    return f"At the {_LEVEL:.0%} level, {_reading(moran, tests)}"
