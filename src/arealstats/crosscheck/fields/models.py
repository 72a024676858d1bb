"""The fields of regression models, and of what follows a fit."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from arealstats.core.results import ResultFrame
from arealstats.core.types import Array
from arealstats.crosscheck.arguments.plain import text
from arealstats.crosscheck.arguments.requests import Request
from arealstats.crosscheck.fields.named_arrays import Fields
from arealstats.regression.chi_square import ModelTest
from arealstats.regression.model import SpatialModel


def models_in(arguments: Mapping[str, object]) -> list[SpatialModel]:
    """Return the fitted models among the arguments of a call, in their order."""
    listed = arguments.get("models")
    given = listed if isinstance(listed, tuple) else map(arguments.get, ("model", "x", "y"))
    return [value for value in given if isinstance(value, SpatialModel)]


def _spatial_parameters(out: Fields, models: list[SpatialModel]) -> None:
    """Add the estimates on which all else hangs, so that a difference can be traced to them."""
    pairs = [pair for model in models for pair in model.spatial_parameters.items()]
    out.add("parameter", [name for name, _ in pairs], spatial_parameters=[v for _, v in pairs])


def _chi_square(out: Fields, result: ModelTest, prefix: str = "") -> None:
    figures = {"chisq": result.statistic, "chisq_df": result.df, "chisq_pvalue": result.pvalue}
    if result.name in ("Likelihood ratio", "Wald statistic"):
        out.add(**{f"{prefix}chisq_estimates": list(result.estimates.values())})
    out.add(**{prefix + name: value for name, value in figures.items()})


def fit(out: Fields, model: SpatialModel, _: Request) -> None:
    """Flatten a fitted model."""
    names, table = model.coefficients.index, model.to_frame()
    # lmSLX puts dots in place of the brackets and operators in its names.
    terms = [re.sub(r"\W", "", name) for name in names] if model.method == "lm_slx" else names
    _spatial_parameters(out, [model])
    errors = [error for error in (model.rho_se, model.lambda_se) if error is not None]
    out.add("parameter", list(model.spatial_parameters), spatial_errors=errors)
    out.add("term", names, terms=terms, model_coefficients=model.coefficients)
    out.add("term", names, std_errors=model.std_errors)
    out.add("term", table.index, ratios=table["statistic"], term_pvalues=table["pvalue"])
    covariance = model.covariance.to_numpy()
    spread = np.sqrt(covariance.diagonal())
    out.add("term", model.covariance.index, variances=spread**2)
    out.add(correlations=covariance / np.outer(spread, spread))
    out.add("area", model.residuals.index, ids=text(model.residuals.index))
    out.add("area", model.residuals.index, model_residuals=model.residuals)
    out.add("area", model.residuals.index, model_fitted=model.fitted)
    out.add(sigma2=model.sigma2, sse=model.sse, parameters=model.parameters)
    if model.loglik is not None:
        out.add(loglik=model.loglik, model_aic=model.aic, bic=model.bic)
        out.add(nagelkerke=model.nagelkerke)
    if model.gm_sigma2 is not None:
        out.add(gm_sigma2=model.gm_sigma2)
    tests = {"lr_": model.lr_test, "wald_": model.wald_test, "residual_": model.residual_test}
    for prefix, result in tests.items():
        if result is not None:
            _chi_square(out, result, prefix)


def test(out: Fields, result: ModelTest, request: Request) -> None:
    """Flatten a test of one model, or of two."""
    _spatial_parameters(out, models_in(request.arguments))
    _chi_square(out, result)


def impacts(out: Fields, table: ResultFrame, request: Request) -> None:
    """Flatten a table of impacts."""
    _spatial_parameters(out, models_in(request.arguments))
    out.add("term", table.index, terms=table.index, **{str(name): table[name] for name in table})
    if isinstance(drawn := table.parameters.get("simulations"), dict):
        out.add(drawn_impacts=[values.to_numpy() for values in drawn.values()])
    if isinstance(orders := table.parameters.get("orders"), pd.DataFrame):
        out.add(impacts_by_order=orders.to_numpy().T)


def likelihoods(out: Fields, table: pd.DataFrame, request: Request) -> None:
    """Flatten the table of `anova`."""
    _spatial_parameters(out, models_in(request.arguments))
    out.add("model", table.index, df=table["df"], model_aic=table["aic"], loglik=table["loglik"])
    out.add("model", table.index, chisq=table["ratio"], chisq_pvalue=table["pvalue"])


def predictions(out: Fields, table: pd.DataFrame, request: Request) -> None:
    """Flatten a table of predictions, without the areas that were left out."""
    _spatial_parameters(out, models_in(request.arguments))
    table = table.dropna(how="all")
    out.add("area", table.index, predicted=table["fit"], trend=table["trend"])
    out.add("area", table.index, signal=table["signal"])


def eigenvalues(out: Fields, values: Array, _: Request) -> None:
    """Flatten eigenvalues. Rounding decides the order of complex ones, so each part is sorted."""
    if np.iscomplexobj(values):
        out.add(complex_eigenvalues=[np.sort(values.real), np.sort(values.imag)])
    else:
        out.add(eigenvalues=values)


def traces(out: Fields, values: Array, _: Request) -> None:
    """Flatten the traces of the powers of weights."""
    out.add("power", range(1, len(values) + 1), traces=values)
