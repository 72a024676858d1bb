"""Predicting from a fitted model: for its own areas, with other values, or for new areas."""

from __future__ import annotations

from dataclasses import replace
from functools import cache, partial
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.alignment.ids import index_of
from arealstats.core.alignment.labels import positions_of_labels
from arealstats.core.errors import InputError, name_areas, warn
from arealstats.core.formulas.design import as_frame
from arealstats.core.types import Floats, Ints, Table
from arealstats.regression import predictors
from arealstats.regression.algebra.filters import filter_of, links_of
from arealstats.regression.fitted import FittedModel, specification_of
from arealstats.regression.parameters import documented
from arealstats.regression.predictors import Predictor, Process
from arealstats.regression.specification import reordered
from arealstats.regression.targets import target_of, uses_weights
from arealstats.weights.operations import allows_islands, as_weights
from arealstats.weights.structure import Weights, WeightsLike

PredType: TypeAlias = Literal[
    "TS", "trend", "TC", "BP", "BPW", "BPN", "TS1", "TC1", "BP1", "BPW1", "BPN1",
    "KP1", "KP2", "KP3", "KP4", "KP5",
]  # fmt: skip


class _Rule(NamedTuple):
    """How new areas are predicted.

    `alone` takes one new area at a time, on the map of it and the known areas: "restyled" with the
    weights' style applied afresh, or "as is". `needs` is the spatial parameter that it is for.
    With `keeps_fitted_trend`, the known areas keep the lagged regressors that the fit gave them.
    """

    predictor: Predictor
    alone: Literal["restyled", "as is"] | None = None
    needs: Literal["rho", "lambda"] | None = "rho"
    uses_lambda: bool = False
    keeps_fitted_trend: bool = False


_RULES = {
    "TC": _Rule(predictors.trend_corrected),
    "BP": _Rule(predictors.best),
    "BPW": _Rule(predictors.best_from_lags),
    "BPN": _Rule(predictors.best_from_neighbours),
    "TS1": _Rule(predictors.trend_and_signal),
    "KP4": _Rule(predictors.trend_and_signal, needs=None),
    "KP5": _Rule(
        predictors.trend_and_error, needs="lambda", uses_lambda=True, keeps_fitted_trend=True
    ),
    "TC1": _Rule(predictors.trend_corrected, "restyled", needs=None),
    "KP1": _Rule(predictors.trend_corrected, "restyled", needs=None),
    "BP1": _Rule(predictors.best, "restyled"),
    "BPW1": _Rule(predictors.best_from_lags, "restyled"),
    "BPN1": _Rule(predictors.best_from_neighbours, "restyled"),
    "KP2": _Rule(predictors.best_from_lags, "as is", needs=None, uses_lambda=True),
    "KP3": _Rule(predictors.best, "as is", needs=None, uses_lambda=True),
}


def _rule_for(model: FittedModel, pred_type: str) -> _Rule:
    rule = _RULES[pred_type]
    if rule.needs is not None and rule.needs not in model.spatial_parameters:
        raise InputError(f"the predictor {pred_type} is for a model with {rule.needs}")
    if rule.uses_lambda and (model.type == "CAR" or model.specification.case_weights is not None):
        raise InputError(f"the predictor {pred_type} is not for CAR models or case weights")
    if rule.uses_lambda and model.error_weights not in (None, model.specification.weights):
        raise InputError(f"the predictor {pred_type} is not for a model with two sets of weights")
    if len(model.spatial_parameters) == 2 and (pred_type.startswith("BP") or pred_type == "KP5"):
        warn(f"as in R, the predictor {pred_type} uses only {rule.needs} of this model's two terms")
    return rule


def _table(fit: Floats, trend: Floats, ids: pd.Index) -> pd.DataFrame:
    return pd.DataFrame({"fit": fit, "trend": trend, "signal": fit - trend}, ids)


def _require_stable(model: FittedModel, weights: Weights) -> None:
    """Refuse other weights than the fit's, if they do not allow its spatial parameters."""
    if weights is model.specification.weights:
        return
    greatest = abs(weights.sparse).sum(axis=1).max()  # which no eigenvalue exceeds
    for name, value in model.spatial_parameters.items():
        if abs(value) * greatest < 1:
            continue
        allowed = filter_of(weights).interval
        if not allowed.low < value < allowed.high:
            raise InputError(
                f"the fit's {name} is {value:.4g}, and these weights allow only {allowed.low:.4g} "
                f"to {allowed.high:.4g}; have they the style of the fit's weights?"
            )


def _reduced_form(model: FittedModel, weights: Weights | None, trend: Floats) -> Floats:
    """Return the expected response, without knowledge of any response."""
    if model.rho is None or weights is None:
        return trend
    _require_stable(model, weights)
    return Process(links_of(weights), model.rho, 0.0, trend, np.empty(0)).mean


def _trend(model: FittedModel, own: Floats, weights: Weights | None) -> Floats:
    """Return Xβ for the formula's columns, and for their lags where the model has those."""
    return model.specification.regressors(own, weights) @ model.coefficients.to_numpy()


def _for_own_areas(
    model: FittedModel, own: Floats | None, weights: Weights | None, pred_type: str
) -> pd.DataFrame:
    """Predict the fit's areas. `own` has the formula's columns, if they have other values."""
    given = model.specification
    trend = _trend(model, given.own.values if own is None else own, weights)
    if pred_type == "trend" or (pred_type == "TS" and model.is_least_squares):
        fit = trend
    elif pred_type == "TS" and own is None and weights is given.weights:
        fit = model.fitted.dropna().to_numpy()
    elif pred_type in ("TS", "TC"):
        fit = _reduced_form(model, weights, trend)
    elif pred_type == "BP" and own is None and weights is not None:
        _rule_for(model, pred_type)
        _require_stable(model, weights)
        process = Process(links_of(weights), model.rho or 0.0, 0.0, trend, given.y)
        fit = predictors.best_for_known(process)
    else:
        allowed = "TS, trend, TC or BP" if own is None else "TS, trend or TC"
        raise InputError(f"for the areas of the fit, pred_type must be {allowed}; got {pred_type}")
    table = _table(fit, trend, given.ids)
    return table.reindex(given.areas) if given.pads else table


def _positions_in(weights: Weights, ids: pd.Index) -> Ints:
    positions = positions_of_labels(weights.ids, ids)
    if (positions < 0).any():
        raise InputError(
            f"listw lacks {name_areas(ids, positions < 0)}. To predict new areas it must have them "
            "and the areas of the fit, with the ids of newdata's index and of the fit"
        )
    return positions


def _among(listw: WeightsLike | None, ids: pd.Index, zero_policy: bool | None) -> Weights:
    """Return the weights among some areas, in their order, with the style applied afresh."""
    if listw is None:
        raise InputError("to predict new areas, give as listw the weights of old and new together")
    whole = as_weights(listw)
    weights = reordered(whole, _positions_in(whole, ids))
    if not allows_islands(listw, zero_policy):
        weights.neighbours.refuse_islands("this predictor leaves {areas} without neighbours")
    return weights


def _one_at_a_time(rule: _Rule, process: Process, weights: Weights) -> Floats:
    count, fits = len(process.known), []
    for position in range(count, len(process.trend)):
        part = np.append(np.arange(count), position)
        is_restyled = rule.alone == "restyled"
        links = links_of(reordered(weights, part)) if is_restyled else process.links[part][:, part]
        fits.append(rule.predictor(replace(process, links=links, trend=process.trend[part]))[0])
    return np.array(fits)


def _for_new_areas(
    model: FittedModel,
    own: Floats,
    ids: pd.Index,
    listw: WeightsLike | None,
    pred_type: str,
    *,
    all_data: bool,
    zero_policy: bool | None,
    legacy_mixed: bool,
) -> pd.DataFrame:
    given, coefficients = model.specification, model.coefficients.to_numpy()
    both, count = given.ids.append(ids), len(given.y)
    among_new = cache(partial(_among, listw, ids, zero_policy))
    among_both = cache(partial(_among, listw, both, zero_policy))
    if not given.lagged or legacy_mixed:
        x = np.vstack([given.x, given.regressors(own, among_new() if given.lagged else None)])
    else:
        x = given.regressors(np.vstack([given.own.values, own]), among_both())
    trend = x @ coefficients
    if pred_type == "trend" or (pred_type == "TS" and model.rho is None):
        return _table(trend[count:], trend[count:], ids)
    if pred_type == "TS":
        weights = among_new()
        warn(
            "as in R, the predictor TS takes the new areas as a map of their own. To use their "
            "neighbours in the fit too, pass pred_type='BP'"
        )
        return _table(_reduced_form(model, weights, trend[count:]), trend[count:], ids)
    rule, weights = _rule_for(model, pred_type), among_both()
    _require_stable(model, weights)
    if rule.keeps_fitted_trend:
        trend[:count] = given.x @ coefficients
    lambda_ = (model.lambda_ or 0.0) if rule.uses_lambda else 0.0
    process = Process(links_of(weights), model.rho or 0.0, lambda_, trend, given.y)
    if all_data:
        return _table(process.mean, trend, both)
    fit = _one_at_a_time(rule, process, weights) if rule.alone else rule.predictor(process)
    return _table(fit, trend[count:], ids)


def whole_weights(model: FittedModel, listw: WeightsLike | None) -> WeightsLike | None:
    """Return the weights for areas outside a fit: by default its own, if it left some out."""
    if listw is not None or model.specification.keep.all():
        return listw
    own = model.arguments.get("listw")
    return None if own is None else as_weights(own)


@documented
def predict(
    model: FittedModel,
    newdata: Table | None = None,
    listw: WeightsLike | None = None,
    *,
    pred_type: PredType = "TS",
    all_data: bool = False,
    zero_policy: bool | None = None,
    legacy_mixed: bool = False,
) -> pd.DataFrame:
    """Predict the response (R: ``predict``; Goulard, Laurent and Thomas-Agnan 2017).

    Parameters
    ----------
    listw : Weights, or a libpysal W or Graph, optional
        For new areas, the weights of the old and the new areas together. By default those that
        the fit was given, which have any areas that it left out for missing values.
    pred_type : str
        "trend" is Xβ. "TS" adds the spatial signal: of the observed responses for the fit's own
        data, which gives the fitted values, and otherwise of the expected ones. "TC" is the
        expected response, and "BP" the best prediction given the other areas' responses. For new
        areas there are also "BPW", "BPN", "TS1", the forms "TC1", "BP1", "BPW1" and "BPN1", which
        take one new area at a time, and Kelejian and Prucha's "KP1" to "KP5".

    Returns
    -------
    DataFrame
        By id: the prediction ``fit``, the ``trend`` Xβ, and their difference, the ``signal``.

    Examples
    --------
    What follows if income rises by 1 everywhere is the total impact:

    >>> columbus = ar.load_example("columbus")
    >>> fit = ar.lagsarlm("CRIME ~ INC + HOVAL", columbus, ar.nb2listw(ar.poly2nb(columbus)))
    >>> richer = ar.predict(fit, columbus.assign(INC=columbus.INC + 1))
    >>> print((richer.fit - ar.predict(fit, columbus).fit).mean().round(3))
    -1.819
    """
    given = specification_of(model)
    pred_type = checks.choice("pred_type", pred_type, PredType)
    if checks.flag("all_data", all_data) and pred_type != "TC":
        raise InputError("all_data is only for pred_type='TC'")
    checks.flag("legacy_mixed", legacy_mixed)
    if zero_policy is None:
        zero_policy = True if model.arguments.get("zero_policy") else None
    else:
        checks.flag("zero_policy", zero_policy)
    own, kind = None, "own"
    if newdata is not None:
        rows, kind = target_of(model, as_frame(newdata, "newdata"), pred_type)
        own, ids = given.design.matrix_for(rows).values, index_of(rows)
    if own is None or kind == "own":
        weights = given.weights
        if listw is not None and weights is not None:
            weights = given.weights_like(listw, zero_policy)
        return _for_own_areas(model, own, weights, pred_type)
    listw = whole_weights(model, listw)
    if kind == "new":
        return _for_new_areas(
            model,
            own,
            ids,
            listw,
            pred_type,
            all_data=all_data,
            zero_policy=zero_policy,
            legacy_mixed=legacy_mixed,
        )
    if pred_type not in ("TS", "trend", "TC"):
        raise InputError(f"for the predictor {pred_type}, newdata must have only new areas")
    weights = _among(listw, ids, zero_policy) if uses_weights(model, pred_type) else None
    trend = _trend(model, own, weights)
    fit = trend if pred_type == "trend" else _reduced_form(model, weights, trend)
    return _table(fit, trend, ids)
