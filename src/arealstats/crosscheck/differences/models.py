"""The known differences of the regression models.

Each is checked by making the call again as spatialreg makes it, with its estimates of the spatial
parameters. That must give R's answer, and the call as it was must give ours.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import arealstats as ar
from arealstats.core.results import ResultFrame
from arealstats.core.types import Floats
from arealstats.crosscheck.arguments.common import Arguments
from arealstats.crosscheck.arguments.models import FITTERS
from arealstats.crosscheck.arguments.requests import called, request_for
from arealstats.crosscheck.differences.discrepancy import Difference, Discrepancy
from arealstats.crosscheck.fields.models import models_in
from arealstats.crosscheck.fields.results import fields_of
from arealstats.regression import effects, multipliers
from arealstats.regression.algebra.filters import filter_of, links_of
from arealstats.regression.algebra.least_squares import LeastSquares
from arealstats.regression.chi_square import chi_square_test
from arealstats.regression.diagnostics import hausman_statistic
from arealstats.regression.model import SpatialModel
from arealstats.regression.moments import Moments, model_at, moments_of

_FOLLOWING = "impacts predict anova lr_sarlm lr1_sarlm wald1_sarlm hausman_test bptest_sarlm"
_SPARSE_INTERVAL = (-1.0, 0.999)  # where spatialreg keeps its draws of rho, if it knows no better


def _moments(model: SpatialModel) -> Moments:
    given, projected = model.specification, bool(model.arguments.get("arnold_wied"))
    return moments_of(links_of(given.listw), LeastSquares.of(given.x), given.y, projected)


def _held(model: SpatialModel, values: list[float]) -> SpatialModel:
    """Fit a model again with its spatial parameters held. R's must be no better than ours."""
    if model.method == "gm_errorsar":
        moments, lambdas = _moments(model), np.array([model.lambda_, values[0]])
        ours, theirs = ((moments.misfit @ lambdas ** np.arange(3)[:, None]) ** 2).sum(axis=0)
        if ours > theirs * (1 + 1e-9):
            raise ValueError("R matched the moments better")
        legacy = bool(model.arguments.get("legacy"))
        held = model_at(model.specification, moments, values[0], legacy)
        return replace(held, arguments=model.arguments)
    if model.loglik is None or not values:
        return model
    names = ["interval"] if len(values) == 1 else ["interval1", "interval2"]
    intervals = {name: (value, value) for name, value in zip(names, values, strict=True)}
    held = getattr(ar, model.method)(**model.arguments | intervals)
    if held.loglik > model.loglik + 1e-11 * abs(model.loglik):
        raise ValueError("R found a greater likelihood")
    return held


def _models_of(found: Discrepancy) -> list[SpatialModel]:
    return [found.result] if found.function in FITTERS else models_in(found.arguments)


def _at_rs_estimates(found: Discrepancy) -> list[SpatialModel]:
    theirs = iter(found.theirs["spatial_parameters"].tolist())
    if len(found.theirs["spatial_parameters"]) != len(found.ours["spatial_parameters"]):
        raise ValueError("R's model has other parameters")
    return [
        _held(model, [next(theirs) for _ in model.spatial_parameters])
        for model in _models_of(found)
    ]


def _arguments(found: Discrepancy, models: list[SpatialModel]) -> Arguments:
    """Return the call's arguments with other models, and with its stream wound back."""
    others = dict(zip(models_in(found.arguments), models, strict=False))
    arguments = {
        name: others[value] if isinstance(value, SpatialModel) else value
        for name, value in found.arguments.items()
    }
    if "models" in arguments:
        arguments["models"] = tuple(models)
    if "random_seed" in found.inputs:
        arguments["seed"] = ar.RStream.from_random_seed(found.inputs["random_seed"])
    return arguments


def with_rs_error_of_lambda(model: SpatialModel) -> SpatialModel:
    """Give a fit by moments the standard error that spatialreg reports.

    That is the paper's with two changes. The moment of εWε takes the matrix W'W in place of W, and
    two of the three traces of products are taken as the sums of all their entries.
    """
    links, moments, n = links_of(model.specification.listw), _moments(model), model.nobs
    share = moments.expected[1]
    combination = np.array([[-share, 1, 0] / np.hypot(1, share), [0, 0, 1]])
    slopes = combination @ moments.observed @ [0, 1, 2 * (model.lambda_ or 0)]
    gram = (links.T @ links).toarray()
    first = combination[0, 0] * np.eye(n) + combination[0, 1] * gram
    crossed = gram.sum(axis=0) @ first.sum(axis=0)
    traces = np.array([[(first**2).sum(), crossed], [crossed, (gram.sum(axis=0) ** 2).sum()]])
    variance = 2 * model.sigma2**2 * slopes @ traces @ slopes / (n * slopes @ slopes) ** 2
    covariance = model.covariance.copy()
    covariance.iloc[0, 0] = variance
    return replace(model, covariance=covariance, lambda_se=float(np.sqrt(variance)))


def _rs_multipliers(
    model: SpatialModel, rhos: Floats, traces: Floats | None
) -> multipliers.Multipliers:
    """Return the multipliers as if every row of the weights summed to 1."""
    own = filter_of(model.specification.listw)
    if traces is None:
        spread, rows = multipliers.exact_multipliers(own, rhos), 1 / (1 - rhos)
    else:
        spread = multipliers.series_multipliers(own.matrix, traces, rhos)
        rows = (rhos ** np.arange(len(traces))[:, None]).sum(axis=0)
    return replace(spread, rows=rows, lagged_rows=rows)


def _rs_impacts(model: SpatialModel, arguments: Arguments) -> Iterator[ResultFrame]:
    """Yield the impacts as spatialreg has them, for each interval in which it may keep draws."""
    if model.rho is None:
        zero, one = np.zeros(1), np.ones(1)
        yield effects.local_impacts(model, multipliers.Multipliers(one, zero, one, one))
        return
    traces = None if arguments.get("tr") is None else np.asarray(arguments["tr"], float)
    regressors, orders = effects.regressors_in(model.specification), None
    if isinstance(count := arguments.get("q"), int | float):
        orders = ar.impacts(model, tr=traces, q=int(count)).parameters["orders"]
    spread = _rs_multipliers(model, np.array([model.rho]), traces)
    estimates = regressors.impacts(model.coefficients.to_numpy(), spread)[:, 0]
    if not isinstance(count := arguments.get("r"), int | float):
        yield effects.impact_table(regressors, estimates, None, orders)
        return
    rhos, drawn = effects.drawn_estimates(model, int(count), arguments.get("seed"))
    real_parts = ar.eigenw(model.specification.listw).real
    allowed = filter_of(model.specification.listw).interval
    intervals = [(1 / real_parts.min(), 1 / real_parts.max())]
    if traces is not None:
        intervals = [(allowed.low, allowed.high), _SPARSE_INTERVAL, (-np.inf, np.inf)]
    for low, high in intervals:
        kept = (low < rhos) & (rhos < high)
        draws = regressors.impacts(drawn[kept], _rs_multipliers(model, rhos[kept], traces))
        yield effects.impact_table(regressors, estimates, draws, orders)


def _as_r_answers(found: Discrepancy, models: list[SpatialModel]) -> Iterator[object]:
    """Yield each result that spatialreg may have given."""
    model = models[0]
    if found.function == "gm_errorsar" and not model.arguments.get("arnold_wied"):
        yield with_rs_error_of_lambda(model)
    elif found.function in FITTERS:
        yield model
    elif found.function == "impacts":
        yield from _rs_impacts(model, _arguments(found, models))
    else:
        yield called(getattr(ar, found.function), _arguments(found, models))
        if found.function == "hausman_test":
            statistic = hausman_statistic(model, transposed=False)
            yield chi_square_test("", "", statistic, len(model.coefficients))


def _fields(found: Discrepancy, result: object, models: list[SpatialModel]) -> dict[str, Floats]:
    request = request_for(getattr(ar, found.function), (), _arguments(found, models))
    return fields_of(result, request).values


def _both_are_as_expected(found: Discrepancy) -> bool:
    own = _models_of(found)
    afresh = called(getattr(ar, found.function), _arguments(found, own))
    if not found.has(found.ours, **_fields(found, afresh, own)):
        return False
    held = _at_rs_estimates(found)
    for result in _as_r_answers(found, held):
        expected = _fields(found, result, held)
        # R searches for this variance along with lambda, and may stop as short of it.
        best, searched = expected.pop("gm_sigma2", 0), found.theirs.get("gm_sigma2", 0)
        if found.has(found.theirs, **expected) and np.allclose(searched, best, rtol=0.01, atol=0):
            return True
    return False


def _has_other_estimates(found: Discrepancy) -> bool:
    ours, theirs = found.ours["spatial_parameters"], found.theirs["spatial_parameters"]
    return not np.array_equal(ours, theirs) and found.once(_both_are_as_expected)


def _has_other_row_sums(found: Discrepancy) -> bool:
    links = links_of(found.arguments["model"].specification.listw)
    return not multipliers.rows_sum_to_one(links) and found.once(_both_are_as_expected)


def _kept_other_draws(found: Discrepancy) -> bool:
    sizes = {len(side.get("drawn_impacts", ())) for side in (found.ours, found.theirs)}
    return len(sizes) > 1 and found.once(_both_are_as_expected)


def _takes_weights_as_symmetric(found: Discrepancy) -> bool:
    return bool(found.result.estimates) and found.once(_both_are_as_expected)


def _reports_another_error(found: Discrepancy) -> bool:
    return not found.arguments.get("arnold_wied") and found.once(_both_are_as_expected)


IN_MODELS = (
    Difference(
        "impacts of other weights",
        "spatialreg 1.4 takes every row of the weights to sum to 1, and these rows do not",
        ("impacts",),
        ("indirect*", "total*", "drawn_impacts"),
        _has_other_row_sums,
    ),
    Difference(
        "draws of rho",
        "spatialreg keeps its draws of rho in another interval than the one that the weights allow",
        ("impacts",),
        ("*_se", "*_pvalue", "*_low", "*_high", "drawn_impacts"),
        _kept_other_draws,
    ),
    Difference(
        "Hausman covariance",
        "spatialreg omits a transpose from the covariance of least squares, so that its test "
        "rejects far too often unless the weights are symmetric",
        ("hausman_test",),
        ("chisq", "chisq_pvalue"),
        _takes_weights_as_symmetric,
    ),
    Difference(
        "error of lambda by moments",
        "spatialreg's standard error of lambda is not that of Kelejian and Prucha's estimator",
        ("gm_errorsar",),
        ("spatial_errors", "variances", "ratios", "term_pvalues"),
        _reports_another_error,
    ),
    Difference(
        "R's search",
        "R's search stopped at spatial parameters that fit less well; at those, all else agrees",
        (*FITTERS, *_FOLLOWING.split()),
        ("*",),
        _has_other_estimates,
        varies=True,
    ),
)
