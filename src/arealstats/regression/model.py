"""The result that the models return, and how it is put together."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import wraps
from typing import ParamSpec

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.errors import name_areas, warn
from arealstats.core.types import Floats, Table
from arealstats.neighbours.printing import Text
from arealstats.regression import diagnostics, prediction, printing
from arealstats.regression.algebra.least_squares import LeastSquares
from arealstats.regression.fitted import FittedModel, Fitter
from arealstats.regression.parameters import documented
from arealstats.regression.prediction import PredType
from arealstats.regression.specification import Specification
from arealstats.weights.structure import WeightsLike

Parameters = ParamSpec("Parameters")
_OUTLYING = 3  # standard deviations


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SpatialModel(FittedModel):
    """A fitted regression. A field that a kind of model lacks is None.

    Attributes
    ----------
    method : str
        The function that fitted it, such as "lagsarlm".
    type : str
        R's name for the kind of model, such as "lag", "mixed", "error", "sac" or "CAR".
    coefficients, std_errors : Series
        By R's names and in R's order, without rho and lambda. Collinear columns are left out.
    rho, rho_se : float or None
        The coefficient of the lagged response, and its standard error.
    lambda_, lambda_se : float or None
        The coefficient of the lagged errors, and its standard error.
    sigma2 : float
        The variance of the errors.
    sse : float
        Their sum of squares, which is R's ``deviance``.
    loglik : float or None
        The log likelihood, which estimates by moments or instruments do not have.
    parameters : int
        How many were estimated, the variance included.
    residuals, fitted : Series
        By id. As in R, a fitted value uses the observed responses of the area's neighbours.
    covariance : DataFrame
        Of the estimates, with the variance of the errors first where R's ``resvar`` has it.
    approximation : float
        0 if the standard errors are exact. On a large map, about their relative error.
    interval : tuple or None
        The bounds of the search for rho, or else for lambda.
    lr_test, wald_test : ModelTest or None
        The likelihood ratio test against least squares, and the Wald test of the spatial parameter.
    residual_test : ModelTest or None
        The test of a lag model's residuals for the autocorrelation that is left.
    gm_sigma2 : float or None
        The variance at which `gm_errorsar` matched its moments.
    cautions : tuple of str
        The warnings that the fit gave about its estimates.
    specification : Specification
        The data that it was fitted to.
    lag_trace : float or None
        The trace of W(I − ρW)⁻¹, from which the direct impacts follow.
    error_weights : Weights or None
        The weights of the errors, which in `sacsarlm` need not be those of the response.
    arguments : dict
        The arguments with which its function fits it again, as R's ``call`` does.
    """

    def summary(
        self,
        *,
        correlation: bool = False,
        nagelkerke: bool = False,
        hausman: bool = False,
        adj_se: bool = False,
    ) -> Text:
        """Describe the fit as R's ``summary`` does.

        Parameters
        ----------
        correlation : bool
            Add the correlations of the estimates.
        nagelkerke : bool
            Add Nagelkerke's pseudo R-squared.
        hausman : bool
            Add `hausman_test`, if this is an error model.
        adj_se : bool
            Widen the standard errors of maximum likelihood for the number of coefficients.

        Returns
        -------
        Text
            A string that shows itself as it is.
        """
        has_test = checks.flag("hausman", hausman) and diagnostics.is_error_model(self)
        return printing.summary(
            self,
            correlation=checks.flag("correlation", correlation),
            nagelkerke=checks.flag("nagelkerke", nagelkerke),
            hausman=diagnostics.hausman_test(self) if has_test else None,
            adj_se=checks.flag("adj_se", adj_se),
        )

    @documented
    def predict(
        self,
        newdata: Table | None = None,
        listw: WeightsLike | None = None,
        *,
        pred_type: PredType = "TS",
        all_data: bool = False,
        zero_policy: bool | None = None,
        legacy_mixed: bool = False,
    ) -> pd.DataFrame:
        """Predict the response; see `predict`.

        Returns
        -------
        DataFrame
            ``fit``, ``trend`` and ``signal``, by id.
        """
        return prediction.predict(
            self,
            newdata,
            listw,
            pred_type=pred_type,
            all_data=all_data,
            zero_policy=zero_policy,
            legacy_mixed=legacy_mixed,
        )

    def __str__(self) -> str:
        return printing.brief(self)


@dataclass(frozen=True)
class Estimates:
    """What every way of fitting gives. `covariance` ends with the coefficients."""

    coefficients: Floats
    covariance: Floats
    residuals: Floats
    sse: float
    sigma2: float
    rho: float | None = None
    lambda_: float | None = None


def fitted_model(method: Fitter, kind: str, given: Specification, found: Estimates) -> SpatialModel:
    """Label the estimates of a model. Its fitter then adds the fields that only it has."""
    both = {"rho": found.rho, "lambda": found.lambda_}
    spatial = [name for name, value in both.items() if value is not None]
    labels = ["sigma", *spatial, *given.names][-len(found.covariance) :]
    errors = np.sqrt(found.covariance.diagonal()[-len(spatial) - len(given.names) :])
    spatial_errors = dict(zip(spatial, errors.tolist(), strict=False))
    names = pd.Index(given.names, name="term")
    return SpatialModel(
        method=method,
        type=kind,
        coefficients=pd.Series(found.coefficients, names, name="estimate"),
        std_errors=pd.Series(errors[len(spatial) :], names, name="std_error"),
        rho=found.rho,
        rho_se=spatial_errors.get("rho"),
        lambda_=found.lambda_,
        lambda_se=spatial_errors.get("lambda"),
        sigma2=found.sigma2,
        sse=found.sse,
        parameters=len(spatial) + len(names) + 1,
        residuals=given.by_area(found.residuals, "residual"),
        fitted=given.by_area(given.y - found.residuals, "fitted"),
        covariance=pd.DataFrame(found.covariance, labels, labels),
        specification=given,
    )


def _island_caution(model: SpatialModel) -> list[str]:
    """Say so if the lag of 0 that islands have is an outlier, which then decides rho."""
    if model.rho is None:
        return []
    given = model.specification
    islands = given.listw.neighbours.islands
    lags = (given.listw.sparse @ given.y)[~islands]
    if not islands.any() or abs(lags.mean()) <= _OUTLYING * lags.std():
        return []
    if np.allclose(LeastSquares.of(given.x).unexplained(islands.astype(float)), 0):
        return []  # the formula gives them a level of their own
    return [
        f"the lagged response is 0 in {name_areas(given.ids, islands)}, for want of neighbours, "
        f"and about {lags.mean():.3g} elsewhere, which can pull rho far towards 0. Link or drop "
        "such areas, or add a term that marks them"
    ]


def with_cautions(model: SpatialModel, cautions: list[str]) -> SpatialModel:
    """Warn of each doubt about a model's estimates, and keep them for its summary."""
    cautions = [*cautions, *_island_caution(model)]
    for caution in cautions:
        warn(caution)
    return replace(model, cautions=tuple(cautions))


def remembering(fitter: Callable[Parameters, SpatialModel]) -> Callable[Parameters, SpatialModel]:
    """Have a function's models keep its arguments, with copies of the data that they used."""

    @wraps(fitter)
    def fit(*args: Parameters.args, **options: Parameters.kwargs) -> SpatialModel:
        model = fitter(*args, **options)
        given = model.specification
        bound = inspect.signature(fitter).bind(*args, **options).arguments
        arguments = {name: value for name, value in bound.items() if value is not None}
        if given.case_weights is not None:
            arguments["weights"] = pd.Series(given.case_weights, given.ids).reindex(given.areas)
        return replace(model, arguments=arguments | {"data": given.frame})

    return fit
