"""R's ``glm``, as far as the tests of its residuals need it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from arealstats.autocorr.regression.generalised import GlmFit
from arealstats.core.errors import InputError
from arealstats.core.formulas.design import model_frame
from arealstats.core.types import Bools, Floats
from arealstats.migrate.like_r.summaries import factor
from arealstats.migrate.like_r.vectors import Vector, as_numeric, kind_of, vector
from arealstats.regression.algebra.least_squares import LeastSquares, independent_columns

_NO_FREEDOM = 1e-14  # a row whose leverage is this near to 1 is fitted exactly
_CONVERGED, _MOST_ITERATIONS = 1e-8, 25  # the defaults of R's glm.control


@dataclass(frozen=True)
class _Family:
    """A distribution with its canonical link, for which the variance is also the link's slope."""

    link: Callable[[Floats], Floats]
    mean: Callable[[Floats], Floats]
    variance: Callable[[Floats], Floats]
    deviance: Callable[[Floats, Floats], Floats]
    start: Callable[[Floats, Floats], Floats]


_FAMILIES = {
    "gaussian": _Family(
        np.copy, np.copy, np.ones_like, lambda y, mu: (y - mu) ** 2, lambda y, _: y
    ),
    "poisson": _Family(
        np.log, np.exp, np.copy, lambda y, mu: 2 * special.kl_div(y, mu), lambda y, _: y + 0.1
    ),
    "binomial": _Family(
        special.logit,
        special.expit,
        lambda mu: mu * (1 - mu),
        lambda y, mu: 2 * (special.xlogy(y, y / mu) + special.xlogy(1 - y, (1 - y) / (1 - mu))),
        lambda y, weights: (weights * y + 0.5) / (weights + 1),
    ),
}


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A fitted ``glm``. Its vectors have a value for each row that had no missing value.

    Attributes
    ----------
    coefficients : Series
        By R's names; NaN for a column that the earlier ones explain.
    y, design : ndarray and DataFrame
        The response less its offset, and the design matrix.
    residuals : Series
        The deviance residuals, as R's ``residuals`` gives them.
    working_residuals : Series
        R's ``fit$residuals``.
    kept : ndarray
        A flag for each row of the data, which is False if the row was left out.
    """

    family: str
    coefficients: pd.Series
    y: Floats
    design: pd.DataFrame
    fitted_values: pd.Series
    residuals: pd.Series
    working_residuals: pd.Series
    response_residuals: pd.Series
    pearson_residuals: pd.Series
    working_weights: Floats
    prior_weights: Floats
    kept: Bools

    def __repr__(self) -> str:
        return f"Coefficients:\n{self.coefficients.to_string()}"

    def _leverages(self) -> Floats:
        design = self.design.loc[:, self.coefficients.notna().to_numpy()].to_numpy()
        design = np.sqrt(self.working_weights)[:, None] * design
        return (np.linalg.qr(design)[0] ** 2).sum(axis=1)

    @property
    def parts(self) -> tuple[Floats, pd.DataFrame] | GlmFit:
        """The model in the form that the tests of residuals take."""
        if self.family == "gaussian" and (self.prior_weights == 1).all():
            return self.y, self.design
        return GlmFit(
            self.residuals.to_numpy(), self.design, self.working_weights, self.prior_weights
        )

    @property
    def df_residual(self) -> int:
        """The residual degrees of freedom."""
        return len(self.y) - int(self.coefficients.count())

    @property
    def rstandard(self) -> pd.Series:
        """R's ``rstandard``."""
        is_fixed = self.family in ("poisson", "binomial")
        dispersion = 1 if is_fixed else (self.pearson_residuals**2).sum() / self.df_residual
        left = pd.Series(1 - self._leverages())
        return self.residuals / np.sqrt(dispersion * left.where(left > _NO_FREEDOM))


def _iterated(
    family: _Family, design: Floats, y: Floats, prior: Floats, offset: Floats
) -> tuple[Floats, Floats, Floats]:
    """Fit by iteratively reweighted least squares. Return the coefficients, means and weights."""
    mu = family.start(y, prior)
    deviance = prior @ family.deviance(y, mu)
    for _ in range(_MOST_ITERATIONS):
        weights = prior * family.variance(mu)
        working = family.link(mu) - offset + (y - mu) / family.variance(mu)
        roots = np.sqrt(weights)
        coefficients = LeastSquares.of(roots[:, None] * design).coefficients(roots * working)
        mu = family.mean(design @ coefficients + offset)
        before, deviance = deviance, prior @ family.deviance(y, mu)
        if abs(deviance - before) < _CONVERGED * (abs(deviance) + 0.1):
            return coefficients, mu, weights
    raise InputError(f"the model did not converge in {_MOST_ITERATIONS} iterations")


def glm(
    formula: str, family: str, data: pd.DataFrame, *, weights: Vector = None, offset: Vector = None
) -> Fit:
    """R's ``glm``: "gaussian", "poisson" or "binomial", or their "quasi" forms, with R's link.

    Rows with a missing value are left out.
    """
    texts = [
        key for key, column in data.items() if key in formula and kind_of(column) == "character"
    ]
    table = data.assign(**{key: factor(data[key]) for key in texts}).reset_index(drop=True)
    frame = model_frame(formula, table, table.index)
    prior, shift = (
        np.full(len(data), default) if given is None else np.asarray(as_numeric(vector(given)))
        for given, default in ((weights, 1.0), (offset, 0.0))
    )
    kept = ~np.any([np.isnan(prior), np.isnan(shift), *frame.gaps.values()], axis=0)
    y, prior, shift, (_, matrix) = (
        frame.response[kept],
        prior[kept],
        shift[kept],
        frame.design(kept),
    )
    if not (prior > 0).all():
        raise InputError("the weights of a model must be positive")
    shape = _FAMILIES[family.removeprefix("quasi")]
    used, coefficients = independent_columns(matrix.values), np.full(len(matrix.names), np.nan)
    coefficients[used], mu, working = _iterated(shape, matrix.values[:, used], y, prior, shift)
    deviances = np.sign(y - mu) * np.sqrt(prior * np.maximum(shape.deviance(y, mu), 0))
    return Fit(
        family=family,
        coefficients=pd.Series(coefficients, matrix.names),
        y=y - shift,
        design=pd.DataFrame(matrix.values, columns=matrix.names),
        fitted_values=pd.Series(mu),
        residuals=pd.Series(deviances),
        working_residuals=pd.Series((y - mu) / shape.variance(mu)),
        response_residuals=pd.Series(y - mu),
        pearson_residuals=pd.Series((y - mu) * np.sqrt(prior / shape.variance(mu))),
        working_weights=working,
        prior_weights=prior,
        kept=kept,
    )
