"""Rao's score tests: which spatial term a least-squares regression lacks.

Each is the same test of some of three terms: a lag of the errors, a lag of the response, and lags
of the regressors. An adjusted test first takes out the part that another term explains (Bera and
Yoon 1993).
"""

from __future__ import annotations

from collections.abc import Sequence
from numbers import Integral
from typing import Literal, TypeAlias

import numpy as np

from arealstats.autocorr.inputs import refuse_self
from arealstats.autocorr.parameters import documented
from arealstats.autocorr.regression.fits import (
    Model,
    Projection,
    Regression,
    project,
    read_regression,
)
from arealstats.autocorr.regression.score_results import FORMER_NAMES, ScoreTest, ScoreTests
from arealstats.core import checks
from arealstats.core.errors import InputError, listing, warn
from arealstats.core.types import Floats, Rows
from arealstats.weights.structure import WeightsLike

LagTest: TypeAlias = Literal[
    "RSerr", "RSlag", "adjRSerr", "adjRSlag", "SARMA", "LMerr", "LMlag", "RLMerr", "RLMlag", "all"
]
DurbinTest: TypeAlias = Literal[
    "SDM_RSlag", "SDM_adjRSlag", "SDM_RSWX", "SDM_adjRSWX", "SDM_Joint", "SDEM_RSerr", "SDEM_RSWX",
    "SDEM_Joint", "SDM", "SDEM", "all",
]  # fmt: skip

# The terms that each test is of, and those that it is adjusted for.
_LAG_TESTS = {
    "RSerr": ("errors", ""),
    "RSlag": ("response", ""),
    "adjRSerr": ("errors", "response"),
    "adjRSlag": ("response", "errors"),
    "SARMA": ("errors response", ""),
}
_DURBIN_TESTS = {
    "SDM_RSlag": ("response", ""),
    "SDM_adjRSlag": ("response", "regressors"),
    "SDM_RSWX": ("regressors", ""),
    "SDM_adjRSWX": ("regressors", "response"),
    "SDM_Joint": ("response regressors", ""),
    "SDEM_RSerr": ("errors", ""),
    "SDEM_RSWX": ("regressors", ""),
    "SDEM_Joint": ("errors regressors", ""),
}


def _chosen(test: object, options: Sequence[str], groups: dict[str, list[str]]) -> list[str]:
    """Return the tests that are asked for, once each, with every name in `groups` spelt out."""
    asked = [test] if isinstance(test, str) or not np.iterable(test) else list(test)
    if not asked:
        raise InputError("test is empty; name at least one")
    names = [checks.choice("test", name, options) for name in asked]
    return list(dict.fromkeys(each for name in names for each in groups.get(name, [name])))


def _fitted(given: Regression, zero_policy: bool | None) -> Projection:
    scales = given.scales[given.kept]
    if np.ptp(scales) > 0:
        raise InputError(
            "the score tests hold only for a regression without case weights; for a weighted "
            "one use lm_morantest"
        )
    fit = project(given, zero_policy)
    refuse_self(fit.sample.weights)
    return fit


def _scores(fit: Projection, regressors: Floats) -> tuple[Floats, Floats]:
    """Return the terms' scores and their information, once the regression is allowed for."""
    matrix, y = fit.sample.weights.sparse, fit.sample.x
    residuals = fit.residuals
    sd = np.sqrt(residuals @ residuals / len(y))
    # How each term would move the mean, and so what the residuals can tell about it.
    lags = matrix @ np.column_stack([np.zeros(len(y)), y - residuals, regressors])
    shifts = fit.unexplained(lags)
    shifts[:, np.linalg.norm(shifts, axis=0) <= 1e-11 * np.linalg.norm(lags, axis=0)] = 0
    shifts, residuals = shifts / sd, residuals / sd
    scores, information = shifts.T @ residuals, shifts.T @ shifts
    # The first two terms also make the errors correlated, and in the same way.
    scores[:2] += residuals @ (matrix @ residuals)
    information[:2, :2] += fit.sample.weights.constants().s1
    return scores, information


def _test(name: str, terms: tuple[str, str], scores: Floats, information: Floats) -> ScoreTest:
    from scipy.linalg import solve_triangular
    from scipy.special import chdtrc

    places = {"errors": [0], "response": [1], "regressors": list(range(2, len(scores)))}
    tested, other = ([k for term in names.split() for k in places[term]] for names in terms)
    order = other + tested
    spread = np.sqrt(information.diagonal()[order])
    spread[spread == 0] = 1
    correlation = information[np.ix_(order, order)] / np.outer(spread, spread)
    if np.linalg.eigvalsh(correlation)[0] < 1e-13:
        warn(
            f"{name} is undefined: in this model its spatial terms cannot be told apart, as when "
            "there is only an intercept, or a regressor or its lag repeats others"
        )
        return ScoreTest(name, np.nan, len(tested), np.nan)
    # Each of these is independent of those before it, so the last ones are the adjusted scores.
    steps = solve_triangular(np.linalg.cholesky(correlation), scores[order] / spread, lower=True)
    statistic = float((steps[len(other) :] ** 2).sum())
    return ScoreTest(name, statistic, len(tested), float(chdtrc(len(tested), statistic)))


def _positions(given: Regression, term: object) -> list[int]:
    """Find a regressor by position or name. A categorical one has a column for each level."""
    if isinstance(term, Integral) and not isinstance(term, bool):
        return [checks.integer("a position in durbin", term, high=len(given.names) - 1)]
    found = [k for k, name in enumerate(given.names) if name == term]
    found = found or [k for k, name in enumerate(given.terms) if name == term]
    found = found or [k for k, name in enumerate(given.names) if name.startswith(f"{term}[")]
    if not found:
        raise InputError(f"durbin names {term!r}, but the regressors are {listing(given.names)}")
    return found


def durbin_columns(given: Regression, durbin: object) -> tuple[list[int], list[int]]:
    """Return the positions of the regressors to lag, and of the intercept if there is one."""
    constant = np.ptp(given.design[given.kept], axis=0) == 0
    if isinstance(durbin, str):
        durbin = [term.strip() for term in durbin.strip().removeprefix("~").split("+")]
    if isinstance(durbin, bool | np.bool_) and durbin:
        durbin = range(len(constant))
    if not np.iterable(durbin):
        raise InputError(f"durbin must be True, or name the regressors to lag; got {durbin!r}")
    chosen = {k for term in durbin for k in _positions(given, term)}
    return sorted(k for k in chosen if not constant[k]), np.flatnonzero(constant)[:1].tolist()


@documented
def lm_rstests(
    model: Model,
    x: Rows | WeightsLike | None = None,
    listw: WeightsLike | None = None,
    *,
    zero_policy: bool | None = None,
    test: LagTest | Sequence[LagTest] = "RSerr",
) -> ScoreTests:
    """Test a regression for a spatial error or lag (R: ``lm.RStests``; Anselin et al. 1996).

    Call it as ``lm_rstests(fit, listw)`` or as ``lm_rstests(y, x, listw)``. The fit must have no
    case weights. A generalised linear model has only the test "RSerr".

    Parameters
    ----------
    x : array, DataFrame or weights
        The design matrix, with its own intercept column; after a fit, the weights.
    test : {"RSerr", "RSlag", "adjRSerr", "adjRSlag", "SARMA", "all"}, or a list
        "RSerr" tests for correlated errors, and "RSlag" for a lag of the response. Either responds
        to both, so each has a form adjusted for the other. "SARMA" tests both at once. The former
        names "LMerr", "LMlag", "RLMerr" and "RLMlag" work too.

    Examples
    --------
    >>> city = ar.load_example("columbus")
    >>> design, lw = city[["INC", "HOVAL"]].assign(one=1), ar.nb2listw(ar.poly2nb(city))
    >>> tests = ar.lm_rstests(city.CRIME, design, lw, test="all")
    >>> round(tests["adjRSlag"].statistic, 4)
    3.7357
    """
    groups = {"all": list(_LAG_TESTS)} | {old: [new] for old, new in FORMER_NAMES.items()}
    names = _chosen(test, checks.options_of(LagTest), groups)
    given = read_regression(model, x, listw)
    if set(names) != {"RSerr"}:  # R's others mix a glm's deviance residuals with its response
        given.require_linear("a score test other than RSerr")
    fit = _fitted(given, zero_policy)
    scores, information = _scores(fit, fit.design[:, :0])
    return ScoreTests(
        tuple(_test(name, _LAG_TESTS[name], scores, information) for name in names),
        "Rao's score (Lagrange multiplier) diagnostics for spatial dependence",
        tuple(fit.sample.omitted),
    )


@documented
def lm_lmtests(
    model: Model,
    x: Rows | WeightsLike | None = None,
    listw: WeightsLike | None = None,
    *,
    zero_policy: bool | None = None,
    test: LagTest | Sequence[LagTest] = "LMerr",
) -> ScoreTests:
    """Run `lm_rstests` under its former name (R: ``lm.LMtests``).

    Parameters
    ----------
    x : array, DataFrame or weights
        The design matrix, with its own intercept column; after a fit, the weights.
    test : {"LMerr", "LMlag", "RLMerr", "RLMlag", "SARMA", "all"}, or a list
        As in R the results have their present names, but either name finds them.

    Examples
    --------
    >>> city = ar.load_example("columbus")
    >>> design, lw = city[["INC", "HOVAL"]].assign(one=1), ar.nb2listw(ar.poly2nb(city))
    >>> round(ar.lm_lmtests(city.CRIME, design, lw)["LMerr"].statistic, 4)
    5.2062
    """
    return lm_rstests(model, x, listw, zero_policy=zero_policy, test=test)


@documented
def sd_rstests(
    model: Model,
    x: Rows | WeightsLike | None = None,
    listw: WeightsLike | None = None,
    *,
    zero_policy: bool | None = None,
    test: DurbinTest | Sequence[DurbinTest] = "SDM",
    durbin: Literal[True] | str | Sequence[str | int] = True,
) -> ScoreTests:
    """Test a regression for lags of its regressors (R: ``SD.RStests``; Koley and Bera 2024).

    Call it as `lm_rstests`.

    Parameters
    ----------
    x : array, DataFrame or weights
        The design matrix, with its own intercept column; after a fit, the weights.
    test : {"SDM", "SDEM", "all"}, a test's name, or a list
        "SDM" tests the regressors' lags (``SDM_RSWX``) and the response's (``SDM_RSlag``), each
        adjusted for the other (``SDM_adjRSWX``, ``SDM_adjRSlag``), and both (``SDM_Joint``).
        "SDEM" has correlated errors in place of the response's lag: ``SDEM_RSerr``, ``SDEM_RSWX``
        and ``SDEM_Joint``.
    durbin : True, list or str
        The regressors to lag: all, or their names or positions, or names as in "~ INC + HOVAL".
        The intercept is lagged too, unless the style is W or all rows of weights have one sum.

    Examples
    --------
    >>> city = ar.load_example("columbus")
    >>> design, lw = city[["INC", "HOVAL"]].assign(one=1), ar.nb2listw(ar.poly2nb(city))
    >>> round(ar.sd_rstests(city.CRIME, design, lw, durbin="~ INC")["SDM_RSWX"].statistic, 4)
    5.3262
    """
    groups = {
        family: [name for name in _DURBIN_TESTS if name.startswith(f"{family}_")]
        for family in ("SDM", "SDEM")
    }
    names = _chosen(test, checks.options_of(DurbinTest), groups | {"all": list(_DURBIN_TESTS)})
    given = read_regression(model, x, listw)
    given.require_linear("a score test for lagged regressors")
    fit = _fitted(given, zero_policy)
    lagged, intercept = durbin_columns(given, durbin)
    sums = fit.sample.weights.row_sums()
    if fit.sample.weights.style != "W" and np.ptp(sums) > 1e-11 * np.abs(sums).max():
        lagged += intercept
    if not lagged:
        raise InputError("there is no regressor to lag; use lm_rstests")
    scores, information = _scores(fit, fit.design[:, lagged])
    return ScoreTests(
        tuple(_test(name, _DURBIN_TESTS[name], scores, information) for name in names),
        "Rao's score diagnostics for spatial Durbin models",
        tuple(fit.sample.omitted),
    )
