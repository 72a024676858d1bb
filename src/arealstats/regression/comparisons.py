"""Comparing models by their likelihoods."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
import pandas as pd

from arealstats.core.errors import InputError, warn
from arealstats.regression.algebra.least_squares import LeastSquares
from arealstats.regression.chi_square import ModelTest, chi_square_test
from arealstats.regression.fitted import specification_of
from arealstats.regression.model import SpatialModel
from arealstats.regression.parameters import documented


def _loglik(model: SpatialModel) -> float:
    specification_of(model)
    if model.loglik is None:
        raise InputError(f"a fit of {model.method} has no likelihood to compare")
    return model.loglik


def _require_same_response(first: SpatialModel, second: SpatialModel) -> None:
    one, other = (np.sort(specification_of(model).y) for model in (first, second))
    if len(one) != len(other):
        raise InputError(
            f"the models were fitted to {len(one):,} and {len(other):,} areas, so their "
            "likelihoods cannot be compared; leave out the same areas from both"
        )
    if not np.allclose(one, other, rtol=1e-12, atol=0):
        raise InputError(
            f"the models have different responses ({first.formula}; {second.formula}), so their "
            "likelihoods cannot be compared"
        )


def _may_be_nested(small: SpatialModel, large: SpatialModel) -> bool:
    """Tell whether a model can be a special case of one with more parameters."""
    if _loglik(small) > _loglik(large) + 1e-8 * abs(_loglik(large)):
        return False
    inner, outer = small.specification, large.specification
    # An error model is a Durbin model whose lagged coefficients are −ρ times the others.
    has_common_factor = small.rho is None and large.rho is not None and bool(outer.lagged)
    if not (has_common_factor or set(small.spatial_parameters) <= set(large.spatial_parameters)):
        return False
    if not np.array_equal(inner.y, outer.y):
        return True  # the areas are in different orders, so the regressors are not compared
    rest = LeastSquares.of(outer.x).unexplained(inner.x)
    return bool((np.linalg.norm(rest, axis=0) <= 1e-6 * np.linalg.norm(inner.x, axis=0)).all())


def _likelihood_ratio(x: SpatialModel, y: SpatialModel) -> ModelTest:
    small, large = sorted((x, y), key=lambda model: model.parameters)
    if not _may_be_nested(small, large):
        warn(
            f"{small.method}({small.formula}) is not a special case of {large.method}"
            f"({large.formula}), so the likelihood ratio's p-value does not hold; compare their AIC"
        )
    return chi_square_test(
        "Likelihood ratio for spatial linear models",
        "Likelihood ratio",
        2 * (_loglik(x) - _loglik(y)),
        large.parameters - small.parameters,
        {"Log likelihood of x": _loglik(x), "Log likelihood of y": _loglik(y)},
    )


@documented
def lr_sarlm(x: SpatialModel, y: SpatialModel) -> ModelTest:
    """Test a model against a special case of it by their likelihood ratio (R: ``LR.Sarlm``).

    Parameters
    ----------
    x, y : SpatialModel
        Two fits to the same response, by maximum likelihood or least squares. As in R, the
        statistic is negative if the simpler comes first.

    Examples
    --------
    >>> columbus = ar.load_example("columbus")
    >>> lag = ar.lagsarlm("CRIME ~ INC + HOVAL", columbus, ar.nb2listw(ar.poly2nb(columbus)))
    >>> round(ar.lr_sarlm(lag, ar.lm("CRIME ~ INC + HOVAL", columbus)).statistic, 3)
    9.407
    """
    _require_same_response(x, y)
    if x.parameters == y.parameters:
        raise InputError(
            f"both models have {x.parameters} parameters, so neither is a special case of the "
            "other; compare their AIC"
        )
    return _likelihood_ratio(x, y)


@documented
def lr1_sarlm(model: SpatialModel) -> ModelTest:
    """Return the likelihood ratio test against least squares (R: ``LR1.Sarlm``).

    Examples
    --------
    >>> columbus = ar.load_example("columbus")
    >>> lag = ar.lagsarlm("CRIME ~ INC + HOVAL", columbus, ar.nb2listw(ar.poly2nb(columbus)))
    >>> round(ar.lr1_sarlm(lag).statistic, 3)
    9.407
    """
    specification_of(model)
    if model.lr_test is None:
        raise InputError(f"a fit of {model.method} has no likelihood ratio test")
    return model.lr_test


@documented
def wald1_sarlm(model: SpatialModel) -> ModelTest:
    """Return the Wald test of a model's one spatial parameter (R: ``Wald1.Sarlm``).

    Examples
    --------
    >>> columbus = ar.load_example("columbus")
    >>> lag = ar.lagsarlm("CRIME ~ INC + HOVAL", columbus, ar.nb2listw(ar.poly2nb(columbus)))
    >>> round(ar.wald1_sarlm(lag).statistic, 2)
    12.55
    """
    specification_of(model)
    if model.wald_test is None:
        raise InputError(
            f"a fit of {model.method} has no Wald test; see the z-values of to_frame()"
        )
    return model.wald_test


@documented
def anova(*models: SpatialModel) -> pd.DataFrame:
    """Tabulate models' likelihoods, and test each against the one before (R: ``anova``, ``AIC``).

    Parameters
    ----------
    *models : SpatialModel
        Fits to the same response, by maximum likelihood or least squares.

    Returns
    -------
    DataFrame
        A row for each model, numbered from 1: its ``model``, ``df``, ``aic`` and ``loglik``; and
        the likelihood ``ratio`` and its ``pvalue``, where the model before has another ``df``.

    Examples
    --------
    >>> columbus = ar.load_example("columbus")
    >>> lag = ar.lagsarlm("CRIME ~ INC + HOVAL", columbus, ar.nb2listw(ar.poly2nb(columbus)))
    >>> ar.anova(ar.lm("CRIME ~ INC + HOVAL", columbus), lag).round(3)
      model  df      aic   loglik  ratio  pvalue
    1   OLS   4  382.754 -187.377    NaN     NaN
    2   lag   5  375.348 -182.674  9.407   0.002
    """
    if not models:
        raise InputError("anova needs at least one fitted model")
    logliks = [_loglik(model) for model in models]
    if len(models) > 1 and all(model.is_least_squares for model in models):
        warn("these are likelihood ratio tests; for fits by least squares alone, R gives F tests")
    ratios, pvalues = [np.nan], [np.nan]
    for before, model in pairwise(models):
        _require_same_response(before, model)
        test = _likelihood_ratio(before, model) if before.parameters != model.parameters else None
        ratios.append(abs(test.statistic) if test else np.nan)
        pvalues.append(test.pvalue if test else np.nan)
    columns = {
        "model": [model.type for model in models],
        "df": [model.parameters for model in models],
        "aic": [model.aic for model in models],
        "loglik": logliks,
        "ratio": ratios,
        "pvalue": pvalues,
    }
    return pd.DataFrame(columns, pd.RangeIndex(1, len(models) + 1))
