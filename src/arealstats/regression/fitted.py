"""The figures of a fitted model, on which its tests, predictions and printing work."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd
from scipy.special import ndtr, stdtr

from arealstats.autocorr.regression.fits import LeastSquaresData
from arealstats.core.errors import InputError
from arealstats.core.formulas.design import INTERCEPT
from arealstats.core.results import Result
from arealstats.regression.chi_square import ModelTest
from arealstats.regression.specification import Specification
from arealstats.weights.structure import Weights

Fitter: TypeAlias = Literal[
    "lm", "lm_slx", "lagsarlm", "errorsarlm", "sacsarlm", "spautolm", "gm_errorsar", "stsls"
]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FittedModel(Result):
    """The fields of a `SpatialModel`, which describes them."""

    method: Fitter
    type: str
    coefficients: pd.Series
    std_errors: pd.Series
    rho: float | None = None
    rho_se: float | None = None
    lambda_: float | None = None
    lambda_se: float | None = None
    sigma2: float
    sse: float
    loglik: float | None = None
    parameters: int
    residuals: pd.Series
    fitted: pd.Series
    covariance: pd.DataFrame
    approximation: float = 0.0
    interval: tuple[float, float] | None = None
    lr_test: ModelTest | None = None
    wald_test: ModelTest | None = None
    residual_test: ModelTest | None = None
    gm_sigma2: float | None = None
    cautions: tuple[str, ...] = ()
    specification: Specification
    lag_trace: float | None = None
    error_weights: Weights | None = None
    arguments: dict[str, object] = field(default_factory=dict)

    @property
    def formula(self) -> str:
        """The formula, as it was given."""
        return self.specification.formula

    @property
    def nobs(self) -> int:
        """The number of areas in the fit."""
        return len(self.specification.y)

    @property
    def aic(self) -> float | None:
        """Akaike's information criterion."""
        return None if self.loglik is None else 2 * (self.parameters - self.loglik)

    @property
    def bic(self) -> float | None:
        """Schwarz's information criterion."""
        penalty = float(np.log(self.nobs)) * self.parameters
        return None if self.loglik is None else penalty - 2 * self.loglik

    @property
    def nagelkerke(self) -> float | None:
        """Nagelkerke's pseudo R-squared, against a model with only an intercept."""
        if self.loglik is None:
            return None
        null = self.specification.least_squares_likelihood(np.ones((self.nobs, 1)))
        return float(1 - np.exp(-2 * (self.loglik - null) / self.nobs))

    @property
    def vcov(self) -> pd.DataFrame:
        """The covariance of the spatial parameters and the coefficients, as R's ``vcov`` has it."""
        count = len(self.spatial_parameters) + len(self.coefficients)
        return self.covariance.iloc[-count:, -count:]

    @property
    def spatial_parameters(self) -> dict[str, float]:
        """Those of rho and lambda that the model has."""
        both = {"rho": self.rho, "lambda": self.lambda_}
        return {name: value for name, value in both.items() if value is not None}

    @property
    def aliased(self) -> tuple[str, ...]:
        """The columns that were left out as collinear."""
        given = self.specification
        return tuple(name for k, name in enumerate(given.all_names) if k not in given.independent)

    @property
    def omitted(self) -> tuple[Hashable, ...]:
        """The ids of the areas that were left out for missing values."""
        return tuple(self.specification.areas[~self.specification.keep])

    @property
    def is_least_squares(self) -> bool:
        """Whether the model is from `lm` or `lm_slx`."""
        return not self.spatial_parameters

    def least_squares_data(self) -> LeastSquaresData:
        """Return what the tests of a regression's residuals need, such as `lm_morantest`.

        Returns
        -------
        LeastSquaresData
            The response, the regressors and the case weights.
        """
        if not self.is_least_squares:
            raise InputError(
                f"this test holds only for least squares, and the model is from {self.method}. "
                "Use moran_mc of its residuals, or a lag model's residual_test"
            )
        given = self.specification
        own = [*given.own.terms, INTERCEPT]
        terms = [*given.own.terms, *(f"lag.{own[k]}" for k in given.lagged)]
        return LeastSquaresData(
            areas=given.areas,
            keep=given.keep,
            y=given.y,
            design=given.x,
            names=given.names,
            terms=tuple(terms[k] for k in given.independent),
            scales=given.roots,
        )

    def to_frame(self) -> pd.DataFrame:
        """Return the spatial parameters and the coefficients, each with its error and p-value.

        The ``statistic`` is t for least squares, and z otherwise.
        """
        estimates = np.array([*self.spatial_parameters.values(), *self.coefficients])
        errors = np.sqrt(self.vcov.to_numpy().diagonal())
        ratios = estimates / errors
        freedom, below = self.nobs - len(self.coefficients), -np.abs(ratios)
        tails = stdtr(freedom, below) if self.is_least_squares else ndtr(below)
        columns = {"estimate": estimates, "std_error": errors, "statistic": ratios}
        return pd.DataFrame(columns | {"pvalue": 2 * tails}, self.vcov.index.rename("term"))


def specification_of(model: object) -> Specification:
    """Return the data of a fitted model, and refuse anything that is not one."""
    if not isinstance(model, FittedModel):
        raise InputError(
            "this needs a model that arealstats fitted, as lagsarlm or lm returns; "
            f"got {type(model).__name__}"
        )
    return model.specification
