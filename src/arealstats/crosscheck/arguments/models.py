"""The arguments of the regression models. For what follows a fit, R fits the model again."""

from collections.abc import Sequence
from typing import get_args

import numpy as np
import pandas as pd

from arealstats.core.alignment.arrays import as_floats
from arealstats.core.formulas import values
from arealstats.core.formulas.design import as_frame, dot_columns
from arealstats.core.formulas.spelling import with_names_joined
from arealstats.core.formulas.terms import Terms, read_terms
from arealstats.core.types import Matrix, Table, Values
from arealstats.crosscheck.arguments import plain
from arealstats.crosscheck.arguments.common import Context, as_usual
from arealstats.crosscheck.arguments.plain import Encoded
from arealstats.crosscheck.errors import NotComparableError
from arealstats.regression.fitted import Fitter
from arealstats.regression.model import SpatialModel
from arealstats.regression.powers import links_from
from arealstats.regression.prediction import whole_weights
from arealstats.regression.specification import durbin_formula, weights_in_order
from arealstats.regression.targets import target_of
from arealstats.weights.operations import allows_islands
from arealstats.weights.structure import Weights, WeightsLike

FITTERS = get_args(Fitter)
_SPATIAL_LIKELIHOODS = ("lagsarlm", "errorsarlm", "sacsarlm")  # R's class Sarlm


def _column(name: str, column: pd.Series) -> object:
    value = values.of_column(name, column)
    if isinstance(value, values.Logical):
        return {"kind": "logical", "values": value.values}
    if not values.is_categorical(value):
        return value
    factor = values.categories(value)
    if values.is_text(value) and factor.categories.is_monotonic_increasing:
        return value  # R gives these levels the same order in any locale
    codes = np.where(factor.codes < 0, np.nan, factor.codes + 1.0)
    kind = "ordered" if factor.ordered else "factor"
    return {"kind": kind, "codes": codes, "levels": plain.text(factor.categories)}


def _frame(frame: pd.DataFrame, terms: Terms, ids: pd.Index) -> Encoded:
    """Encode the columns that a formula uses. R also needs those that it only takes out."""
    names = [name for name in frame.columns if name in terms.columns]
    removed = {name for variable in terms.removed for name in variable.columns} - set(names)
    columns = [_column(name, frame[name]) for name in names]
    return {
        "kind": "frame",
        "names": plain.text([*names, *sorted(removed)]),
        "columns": columns + [np.ones(len(frame))] * len(removed),
        "ids": plain.text(ids),
    }


def _formula(text: str) -> str:
    """Return a formula that Python has accepted, and that R will cut into the same tokens."""
    if "\\" in text:
        raise NotComparableError("R would read the backslash in this formula as an escape")
    return with_names_joined(" ".join(text.split()))


def _weights(listw: object, ids: pd.Index) -> Encoded:
    ordered = weights_in_order("listw", listw, True, ids)
    return plain.weights(ordered) | {"zero_policy": allows_islands(listw, None)}


def _model(model: SpatialModel) -> Encoded:
    """Encode the call that made a model."""
    given = model.specification
    encoded: Encoded = {"fitter": model.method}
    for name, value in model.arguments.items():
        if name in ("listw", "listw2"):
            encoded[name] = _weights(value, given.areas)
        elif name == "weights" or name.startswith("interval"):
            encoded[name] = as_floats(name, value)
        elif name == "durbin" and not isinstance(value, bool | np.bool_):
            encoded[name] = _formula(durbin_formula(value, dot_columns(given.frame)))
        else:
            encoded[name] = value
    data = _frame(given.frame, given.design.terms, given.areas)
    return encoded | {"formula": _formula(given.formula), "data": data}


def fit(call: Context, **_: object) -> Encoded:
    """Encode a call that fits a model."""
    assert isinstance(call.result, SpatialModel)
    return {"models": [_model(call.result)]}


def several_models(_: Context, *, models: Sequence[SpatialModel]) -> Encoded:
    """Encode the models that a call compares."""
    return {"models": [_model(model) for model in models]}


def one_model(call: Context, *, model: SpatialModel) -> Encoded:
    """Encode the model that a call tests."""
    return several_models(call, models=[model])


def two_models(call: Context, *, x: SpatialModel, y: SpatialModel) -> Encoded:
    """Encode the models of a likelihood ratio."""
    return several_models(call, models=[x, y])


def variance_test(
    call: Context, *, model: SpatialModel, varformula: str | None = None, data: Table | None = None
) -> Encoded:
    """Encode the model of a Breusch-Pagan test, and the terms of its variance."""
    if model.method not in _SPATIAL_LIKELIHOODS:
        raise NotComparableError(f"spatialreg has no such test for a fit of {model.method}")
    if varformula is None:
        return one_model(call, model=model)
    frame = model.specification.rows_of(data)
    terms = read_terms(varformula, dot_columns(frame))
    further = {"varformula": _formula(varformula), "data": _frame(frame, terms, frame.index)}
    return one_model(call, model=model) | further


def impacts(
    call: Context,
    *,
    model: SpatialModel,
    tr: Values | None = None,
    listw: WeightsLike | None = None,
) -> Encoded:
    """Encode a call for impacts. R is always given the weights of the fit."""
    return one_model(call, model=model) | as_usual(tr=tr)


def prediction(
    call: Context,
    *,
    model: SpatialModel,
    newdata: Table | None = None,
    listw: WeightsLike | None = None,
    pred_type: str | None = None,
) -> Encoded:
    """Encode a call for predictions."""
    given, encoded = model.specification, one_model(call, model=model)
    if model.method not in (*_SPATIAL_LIKELIHOODS, "lm", "lm_slx"):
        raise NotComparableError(f"spatialreg does not predict from a fit of {model.method}")
    is_new = False
    if newdata is not None:
        rows, kind = target_of(model, as_frame(newdata), pred_type or "TS")
        encoded["newdata"], is_new = _frame(rows, given.design.terms, rows.index), kind != "own"
    listw = whole_weights(model, listw) if is_new else listw
    if listw is not None and given.weights is not None:
        encoded["listw"] = plain.weights(listw if is_new else given.weights_like(listw, True))
    return encoded | as_usual(pred_type=pred_type)


def powers(_: Context, *, w: WeightsLike | Matrix) -> Encoded:
    """Encode weights or a matrix, as weights."""
    return {"listw": plain.weights(Weights.from_sparse(links_from(w)))}
