"""Tests of whether a fitted model is well specified."""

from __future__ import annotations

import numpy as np

from arealstats.core import checks
from arealstats.core.errors import InputError, warn
from arealstats.core.formulas.design import regressors_of
from arealstats.core.types import Floats, Table
from arealstats.regression.algebra.filters import filter_matrix, filter_of
from arealstats.regression.algebra.least_squares import LeastSquares
from arealstats.regression.chi_square import ModelTest, chi_square_test
from arealstats.regression.fitted import FittedModel, specification_of
from arealstats.regression.parameters import documented


def is_error_model(model: FittedModel) -> bool:
    """Tell whether a model has simultaneous lagged errors, and no lagged response."""
    return model.lambda_ is not None and model.rho is None and model.type != "CAR"


def hausman_statistic(model: FittedModel, *, transposed: bool = True) -> float:
    """Return the statistic. The covariance of the errors is A⁻¹ times its transpose.

    Without `transposed` it is A⁻¹ times itself, as spatialreg has it on a dense fit.
    """
    given, lambda_ = model.specification, model.lambda_ or 0.0
    own, roots = filter_of(given.listw), given.roots[:, None]
    # The statistic is the same for any basis of the regressors, and an orthonormal one is safest.
    plain = LeastSquares.of(roots * given.x)
    solve = own.solver(lambda_)
    if transposed:
        spread = solve(roots * plain.basis, transposed=True) / roots
        of_plain = spread.T @ spread
    else:
        of_plain = plain.basis.T @ solve(solve(plain.basis))
    filtered = roots * (filter_matrix(own.matrix, lambda_) @ (plain.basis / roots))
    excess = model.sigma2 * (of_plain - LeastSquares.of(filtered).inverse_gram())
    gap = plain.basis.T @ (given.roots * (given.y - given.x @ model.coefficients.to_numpy()))
    if np.linalg.svd(excess, compute_uv=False)[-1] <= 1e-11 * model.sigma2 * of_plain.max():
        return np.nan
    return float(gap @ np.linalg.solve(excess, gap))


@documented
def hausman_test(model: FittedModel) -> ModelTest:
    """Test an error model against least squares (R: ``Hausman.test``; Pace and LeSage 2008).

    If the error model is right, the two estimate the same coefficients. A small p-value suggests
    that a spatial variable has been left out.

    Unless the weights are symmetric, which those of style "W" are not, spatialreg's statistic for
    `errorsarlm` is not the paper's, and rejects far too often. The result shows it under this one.

    Parameters
    ----------
    model : SpatialModel
        A fit of `errorsarlm` or `gm_errorsar`, or a SAR fit of `spautolm`.

    Examples
    --------
    >>> columbus = ar.load_example("columbus")
    >>> fit = ar.errorsarlm("CRIME ~ INC + HOVAL", columbus, ar.nb2listw(ar.poly2nb(columbus)))
    >>> ar.hausman_test(fit).df
    3
    """
    specification_of(model)
    if not is_error_model(model):
        raise InputError(f"the Hausman test is for a spatial error model, and this is {model.type}")
    statistic = hausman_statistic(model)
    if np.isnan(statistic):
        warn("the Hausman test is undefined, since the two fits cannot differ in some coefficient")
    in_r = {}
    if model.method == "errorsarlm":
        theirs = hausman_statistic(model, transposed=False)
        if abs(theirs - statistic) > 1e-6 * abs(statistic):
            in_r = {"spatialreg, which takes the weights to be symmetric, gives": theirs}
    method = "Spatial Hausman test (asymptotic)"
    return chi_square_test(method, "Hausman test", statistic, len(model.coefficients), in_r)


def _filtered_regressors(model: FittedModel) -> Floats:
    given = model.specification
    if model.lambda_ is None:
        return given.x
    return given.x - model.lambda_ * ((model.error_weights or given.listw).sparse @ given.x)


@documented
def bptest_sarlm(
    model: FittedModel,
    varformula: str | None = None,
    *,
    studentize: bool = True,
    data: Table | None = None,
) -> ModelTest:
    """Test the residuals for unequal variances (R: ``bptest.Sarlm``; Breusch and Pagan 1979).

    Parameters
    ----------
    model : SpatialModel
        A fit of `lagsarlm`, `errorsarlm` or `sacsarlm`, or of least squares.
    varformula : str, optional
        The terms on which the variance may depend, as ``"~ a + b"``. By default the model's own
        regressors, filtered as its errors are.
    studentize : bool
        Use Koenker's form, which does not assume normal errors.
    data : DataFrame, optional
        The columns of `varformula`.

    Examples
    --------
    >>> columbus = ar.load_example("columbus")
    >>> fit = ar.lagsarlm("CRIME ~ INC + HOVAL", columbus, ar.nb2listw(ar.poly2nb(columbus)))
    >>> ar.bptest_sarlm(fit).df
    2
    """
    given = specification_of(model)
    if model.method in ("spautolm", "gm_errorsar", "stsls"):
        raise InputError(f"the Breusch-Pagan test is not for a fit of {model.method}")
    if given.case_weights is not None:
        warn("as in R, the residuals are tested without their case weights")
    columns = _filtered_regressors(model)
    if varformula is not None:
        columns = regressors_of(varformula, given.rows_of(data), given.ids).values
    fit = LeastSquares.spanning(columns)
    if fit.basis.shape[1] < 2:
        raise InputError("the Breusch-Pagan test needs a regressor besides the intercept")
    squares = model.residuals.dropna().to_numpy() ** 2
    excess = squares / squares.mean() - 1
    is_studentized = checks.flag("studentize", studentize)
    statistic = (fit.explained(excess) ** 2).sum() / ((excess**2).mean() if is_studentized else 2)
    method = "studentized Breusch-Pagan test" if is_studentized else "Breusch-Pagan test"
    return chi_square_test(method, "BP", statistic, fit.basis.shape[1] - 1)
