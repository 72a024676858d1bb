"""A fitted model as text, laid out as spatialreg lays it out."""

from __future__ import annotations

import textwrap

import numpy as np
import pandas as pd
from scipy.special import fdtrc, ndtr

from arealstats.core.errors import listing
from arealstats.core.types import Floats
from arealstats.core.wording import counted
from arealstats.neighbours.printing import Text
from arealstats.regression.chi_square import ModelTest
from arealstats.regression.fitted import FittedModel

_LEAST_P = 2.2e-16


def _p(pvalue: float, digits: int = 5) -> str:
    return "< 2.2e-16" if pvalue < _LEAST_P else f"{pvalue:.{digits}g}"


def _aligned(values: Floats, digits: int) -> list[str]:
    """Write numbers with the same decimals, which give the smallest of them so many digits."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    if not len(sizes) or sizes.min() < 1e-5 or sizes.max() >= 1e10:
        return [f"{value:.{digits - 1}e}" for value in values]
    decimals = max(0, digits - 1 - int(np.floor(np.log10(sizes.min()))))
    return [f"{value:.{decimals}f}" for value in values]


def _row(names: list[str], values: Floats, digits: int) -> str:
    """Write named numbers under their names, in lines of at most 80 characters."""
    cells = _aligned(values, digits)
    width = max(map(len, [*names, *cells])) + 1
    count = max(1, 80 // width)
    return "\n".join(
        "".join(f"{cell:>{width}}" for cell in line[start : start + count])
        for start in range(0, len(names), count)
        for line in (names, cells)
    )


def _call(model: FittedModel) -> str:
    given, words = model.specification, [model.formula]
    if given.lagged and (durbin := model.arguments.get("durbin")) is not None:
        words.append(f"durbin={durbin!r}")
    weighted = "" if given.case_weights is None else ", with case weights"
    return f"\nCall: {model.method}({', '.join(words)}){weighted}\n"


def _notes(model: FittedModel) -> list[str]:
    notes = [f"Warning: {caution}" for caution in model.cautions]
    if model.interval and model.interval[0] == model.interval[1]:
        name = next(iter(model.spatial_parameters))
        notes.append(f"{name} was held at {model.interval[0]:.6g}, and not estimated")
    if model.approximation:
        notes.append(
            f"On so large a map the standard errors, and the tests that use them, are approximate, "
            f"to about {model.approximation:.2%}. The estimates and the likelihood are exact."
        )
    if model.omitted:
        count = counted(len(model.omitted), "area")
        notes.append(f"Left out for missing values, {count}: {listing(model.omitted)}")
    return [textwrap.fill(note, 80) for note in notes]


def brief(model: FittedModel) -> str:
    """Return what R prints of a fit."""
    estimates = model.to_frame()["estimate"]
    lines = [
        f"{_call(model)}Type: {model.type}\n\nCoefficients:",
        _row(list(estimates.index), estimates.to_numpy(), 7),
    ]
    if model.aliased:
        lines.append(f"Left out as collinear: {listing(model.aliased)}")
    if model.loglik is not None:
        lines.append(f"\nLog likelihood: {model.loglik:.7g}")
    return "\n".join([*lines, *_notes(model)])


def _coefficients(model: FittedModel, adj_se: bool) -> list[str]:
    table, given = model.to_frame().iloc[len(model.spatial_parameters) :], model.specification
    estimates, errors = table["estimate"].to_numpy(), table["std_error"].to_numpy()
    pvalues, title = table["pvalue"].to_numpy(), "(asymptotic standard errors)"
    if adj_se and model.lr_test is not None:
        errors = errors * np.sqrt(model.nobs / (model.nobs - len(errors)))
        pvalues = 2 * ndtr(-np.abs(estimates / errors))
        title = "(standard errors adjusted for the number of coefficients)"
    elif model.approximation:
        title = "(approximate asymptotic standard errors)"
    letter, numbers = "t" if model.is_least_squares else "z", _aligned(np.r_[estimates, errors], 5)
    columns = {
        "Estimate": numbers[: len(errors)],
        "Std. Error": numbers[len(errors) :],
        f"{letter} value": [f"{ratio:.4f}" for ratio in estimates / errors],
        f"Pr(>|{letter}|)": [_p(pvalue, 4) for pvalue in pvalues],
    }
    shown = pd.DataFrame(columns, given.independent).reindex(range(len(given.all_names)))
    lines = ["Coefficients:" if model.is_least_squares else f"Coefficients: {title}"]
    if model.aliased:
        lines.append(f"    ({len(model.aliased)} not defined because of singularities)")
    return [*lines, shown.set_axis(given.all_names).to_string(na_rep="NA"), ""]


def _spatial_parameters(model: FittedModel) -> list[str]:
    lines, test = [], model.lr_test
    ratio = f"LR test value: {test.statistic:.5g}, p-value: {_p(test.pvalue)}" if test else ""
    rows = model.to_frame().iloc[: len(model.spatial_parameters)]
    for name, (estimate, error, z, pvalue) in rows.iterrows():
        opening = f"{str(name).capitalize()}: {estimate:.5g}"
        source = "Hessian" if model.method == "spautolm" else "Asymptotic"
        lines += [
            f"{opening}, {ratio}" if ratio and len(rows) == 1 else opening,
            f"{source} standard error: {error:.5g}",
            f"    z-value: {z:.5g}, p-value: {_p(pvalue)}",
        ]
    if len(rows) == 2:
        lines += ["", ratio]
    if wald := model.wald_test:
        lines.append(f"Wald statistic: {wald.statistic:.5g}, p-value: {_p(wald.pvalue)}")
    return [*lines, ""] if lines else []


def r_squared(model: FittedModel, *, adjusted: bool = False) -> float:
    """Return the share of the variation that least squares explains, about 0 if no intercept."""
    given, has_intercept = model.specification, model.specification.design.terms.intercept
    centre = np.average(given.y, weights=given.roots**2) if has_intercept else 0
    left = model.sse / ((given.roots * (given.y - centre)) ** 2).sum()
    if adjusted:
        left *= (model.nobs - int(has_intercept)) / (model.nobs - len(model.coefficients))
    return float(1 - left)


def _explained(model: FittedModel) -> list[str]:
    """Return the lines of R's summary of least squares."""
    freedom, share = model.nobs - len(model.coefficients), r_squared(model)
    tested = len(model.coefficients) - int(model.specification.design.terms.intercept)
    lines = [f"Residual standard error: {model.sigma2**0.5:.4g} on {freedom} degrees of freedom"]
    if tested:
        adjusted, f = (
            r_squared(model, adjusted=True),
            np.divide(share, 1 - share) * freedom / tested,
        )
        lines += [
            f"Multiple R-squared: {share:.4g}, Adjusted R-squared: {adjusted:.4g}",
            f"F-statistic: {f:.4g} on {tested} and {freedom} DF, "
            f"p-value: {_p(fdtrc(tested, freedom, f), 4)}",
        ]
    return lines


def _measures(model: FittedModel, nagelkerke: bool) -> list[str]:
    variance = f"variance (sigma squared): {model.sigma2:.5g}, (sigma: {model.sigma2**0.5:.5g})"
    lines = []
    if model.loglik is not None:
        lines.append(f"Log likelihood: {model.loglik:.7g} for {model.type} model")
    if model.is_least_squares:
        lines = [*_explained(model), *lines]
    else:
        lines.append(f"Residual {variance}" if model.loglik is None else f"ML residual {variance}")
    if model.gm_sigma2 is not None:
        lines.append(f"GM argmin sigma squared: {model.gm_sigma2:.5g}")
    if nagelkerke and model.nagelkerke is not None:
        lines.append(f"Nagelkerke pseudo-R-squared: {model.nagelkerke:.5g}")
    lines.append(f"Number of observations: {model.nobs}")
    lines.append(f"Number of parameters estimated: {model.parameters}")
    if model.aic is not None:
        lines.append(f"AIC: {model.aic:.5g}")
        if test := model.lr_test:
            lines[-1] += f", (AIC for lm: {model.aic + test.statistic - 2 * test.df:.5g})"
    if test := model.residual_test:
        lines += [test.method, f"test value: {test.statistic:.5g}, p-value: {_p(test.pvalue)}"]
    return lines


def _correlations(model: FittedModel) -> str:
    spread = np.sqrt(model.covariance.to_numpy().diagonal())
    table = model.covariance / np.outer(spread, spread)
    below = table.where(np.tri(len(table), k=-1, dtype=bool)).iloc[1:, :-1]
    return below.to_string(na_rep="", float_format="{:.2f}".format)


def summary(
    model: FittedModel,
    *,
    correlation: bool,
    nagelkerke: bool,
    hausman: ModelTest | None,
    adj_se: bool,
) -> Text:
    """Return what R prints of a fit's summary."""
    residuals, title = model.residuals.dropna().to_numpy(), "Residuals:"
    if model.is_least_squares and model.specification.case_weights is not None:
        residuals, title = residuals * model.specification.roots, "Weighted Residuals:"
    quartiles = np.quantile(residuals, np.linspace(0, 1, 5))
    lines = [_call(model), title, _row(["Min", "1Q", "Median", "3Q", "Max"], quartiles, 5), ""]
    lines += [f"Type: {model.type}", *_coefficients(model, adj_se), *_spatial_parameters(model)]
    lines += _measures(model, nagelkerke)
    if hausman is not None:
        lines.append(
            f"Hausman test: {hausman.statistic:.5g}, df: {hausman.df}, "
            f"p-value: {_p(hausman.pvalue)}"
        )
        lines += [f"    ({label} {value:.5g})" for label, value in hausman.estimates.items()]
    if correlation and len(model.covariance) > 1:
        lines += ["", "Correlation of coefficients", _correlations(model)]
    return Text("\n".join([*lines, *_notes(model)]))
