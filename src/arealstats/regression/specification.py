"""What a model is fitted to: the response, the regressors and their lags, and the weights."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
import pandas as pd

from arealstats.autocorr.inputs import require_size, require_variation
from arealstats.core import checks
from arealstats.core.alignment.arrays import as_vector
from arealstats.core.alignment.ids import aligned, index_of, links_order, some_of, warn_if_shifted
from arealstats.core.errors import InputError, listing, name_areas, spelt, warn
from arealstats.core.formulas import values
from arealstats.core.formulas.design import (
    INTERCEPT,
    Design,
    Matrix,
    as_frame,
    complete_rows,
    dot_columns,
    model_frame,
)
from arealstats.core.formulas.evaluation import evaluate
from arealstats.core.formulas.spelling import quoted, read_variable
from arealstats.core.formulas.terms import read_terms
from arealstats.core.types import Bools, Floats, Ints, NaAction, Values
from arealstats.core.wording import plural
from arealstats.regression.algebra.least_squares import LeastSquares, independent_columns
from arealstats.weights.operations import allows_islands, as_weights, restricted, usable_weights
from arealstats.weights.structure import Weights
from arealstats.weights.styles import styled

Durbin: TypeAlias = bool | str | Sequence[str]
"""Which regressors to lag: all, none, those of a formula such as ``"~ a + b"``, or a list."""
CaseWeights: TypeAlias = Values | str
"""One positive number per area, or a column's name, or an R expression of the columns."""
NO_WEIGHTS = object()  # not None, which a user may pass by mistake


@dataclass(frozen=True, eq=False)
class Specification:
    """The data of a model, in the areas that have all their values.

    Attributes
    ----------
    formula : str
        As it was given.
    frame : DataFrame
        A copy of the columns that it uses, for all the areas.
    design : Design
        What makes the formula's columns from new data.
    y : ndarray
        The response.
    own : Matrix
        The formula's columns.
    lagged : list of int
        The positions of those that also enter through their spatial lags. The position after the
        last stands for an intercept that only the lagged terms have.
    independent : list of int
        The positions, among the columns and then their lags, of those that are not collinear.
    weights : Weights or None
        The spatial weights, without the areas that were left out.
    case_weights : ndarray or None
        The inverse variances of the errors, up to a factor.
    areas : Index
        The ids of all the areas.
    row_labels : Index
        The labels of their rows in the data, which differ if those were matched by position.
    keep : ndarray
        Which of them have all their values.
    pads : bool
        Whether results have a missing value for each of the others.
    """

    formula: str
    frame: pd.DataFrame
    design: Design
    y: Floats
    own: Matrix
    lagged: list[int]
    independent: list[int]
    weights: Weights | None
    case_weights: Floats | None
    areas: pd.Index
    row_labels: pd.Index
    keep: Bools
    pads: bool

    @property
    def ids(self) -> pd.Index:
        """The ids of the areas in the fit."""
        return self.areas if self.keep.all() else some_of(self.areas, self.keep)

    @property
    def listw(self) -> Weights:
        """The spatial weights, which every model has but plain least squares."""
        if self.weights is None:
            raise InputError("this model was fitted by lm, so it has no spatial weights")
        return self.weights

    @property
    def all_names(self) -> list[str]:
        """The names of the columns and then of their lags, the collinear ones included."""
        return _names_with_lags(self.own, self.lagged)

    @property
    def names(self) -> list[str]:
        """The names of the coefficients."""
        return [self.all_names[position] for position in self.independent]

    @property
    def x(self) -> Floats:
        """The regressors."""
        return self.regressors(self.own.values, self.weights)

    @cached_property
    def roots(self) -> Floats:
        """The square roots of the case weights."""
        return np.ones(len(self.y)) if self.case_weights is None else np.sqrt(self.case_weights)

    def regressors(self, own: Floats, weights: Weights | None) -> Floats:
        """Add the lags to the formula's columns, and leave out what was collinear in the fit."""
        return _with_lags(own, self.lagged, weights)[:, self.independent]

    def rows_of(self, data: object) -> pd.DataFrame:
        """Return the rows of a frame for the areas in the fit. It may have the omitted ones too."""
        frame = as_frame(data)
        if len(frame) == len(self.areas):
            return aligned("data", frame, self.areas)[self.keep]
        return aligned("data", frame, self.ids)

    def weights_like(self, listw: object, zero_policy: bool | None) -> Weights:
        """Return other weights for the areas in the fit, or the fit's own if they are the same."""
        if len(as_weights(listw)) == len(self.areas):
            ordered = weights_in_order("listw", listw, zero_policy, self.areas)
            weights = kept_weights(ordered, allows_islands(listw, zero_policy), self.keep)
        else:
            weights = weights_in_order("listw", listw, zero_policy, self.ids)
        gap = abs(weights.sparse - self.listw.sparse).max()
        return self.listw if gap <= 1e-9 * np.abs(weights.values).max() else weights

    def by_area(self, numbers: Floats, name: str) -> pd.Series:
        """Label one number for each area of the fit."""
        series = pd.Series(numbers, self.ids, name=name)
        return series.reindex(self.areas) if self.pads else series

    def log_likelihood(self, squares: float) -> float:
        """Return the log likelihood of independent errors with this weighted sum of squares."""
        n = len(self.y)
        return float(np.log(self.roots).sum() - n / 2 * (np.log(2 * np.pi * squares / n) + 1))

    def least_squares_likelihood(self, columns: Floats) -> float:
        """Return the log likelihood of the response's regression on some columns."""
        fit = LeastSquares.spanning(self.roots[:, None] * columns)
        return self.log_likelihood(float((fit.unexplained(self.roots * self.y) ** 2).sum()))


def _names_with_lags(own: Matrix, lagged: list[int]) -> list[str]:
    names = [*own.names, INTERCEPT]
    return [*own.names, *(f"lag.{names[position]}" for position in lagged)]


def _with_lags(own: Floats, lagged: list[int], weights: Weights | None) -> Floats:
    if not lagged or weights is None:
        return own
    with_ones = np.column_stack([own, np.ones(len(own))])
    return np.hstack([own, weights.sparse @ with_ones[:, lagged]])


def durbin_formula(durbin: object, columns: Sequence[str]) -> str:
    """Write the terms to lag as a formula with a tilde."""
    terms = [durbin] if isinstance(durbin, str) else durbin
    if not (isinstance(terms, Sequence) and terms and all(isinstance(t, str) for t in terms)):
        raise InputError(
            f"{spelt('durbin')} must be True, False, or the terms to lag, as '~ a + b'; "
            f"got {durbin!r}"
        )
    text = " + ".join(quoted(term) if term in columns else term for term in terms)
    return text if "~" in text else f"~ {text}"


def _lagged_columns(
    durbin: object, design: Design, own: Matrix, frame: pd.DataFrame, weights: Weights
) -> list[int]:
    """Return the positions of the columns to lag. Under style W the intercept is its own lag."""
    terms = design.terms
    if isinstance(durbin, bool | np.bool_):
        if not durbin:
            return []
    else:
        used = [name for name in dot_columns(frame) if name in _regressor_columns(design)]
        terms = read_terms(durbin_formula(durbin, dot_columns(frame)), used)
    labels = {frozenset(term): ":".join(term) for term in design.terms.terms}
    if absent := [":".join(term) for term in terms.terms if frozenset(term) not in labels]:
        known = listing(labels.values())
        raise InputError(
            f"{spelt('durbin')} names {listing(absent)}, but the formula's terms are {known}"
        )
    if not terms.terms:
        raise InputError(f"{spelt('durbin')} needs a regressor to lag, and there is none")
    if factors := [label for label in terms.variables if label in design.levels]:
        warn(
            f"the spatial lag of {listing(factors)} is the share of neighbours in each category, "
            "and its coefficients and impacts are hard to interpret"
        )
    chosen = [labels[frozenset(term)] for term in terms.terms]
    positions = [k for term in chosen for k, owner in enumerate(own.terms) if owner == term]
    if terms.intercept and weights.style != "W":
        positions.insert(0, [*own.terms, INTERCEPT].index(INTERCEPT))
    return positions


def _regressor_columns(design: Design) -> set[str]:
    return {name for variable in design.terms.variables.values() for name in variable.columns}


def read_case_weights(given: CaseWeights, frame: pd.DataFrame, ids: pd.Index) -> Floats:
    """Return the case weights of all the areas, with NaN where one is missing."""
    if isinstance(given, Weights):
        raise InputError("weights= is for case weights; pass the spatial weights as listw")
    if isinstance(given, str):
        variable = read_variable(quoted(given) if given in frame.columns else given)
        given = values.numbers(evaluate(variable, frame, {}))
    numbers = as_vector("weights", given, ids, allow_nan=True)
    if (numbers <= 0).any():
        raise InputError(
            f"the case weights must be positive, and are not in {name_areas(ids, numbers <= 0)}"
        )
    return numbers


def kept_weights(listw: object, zero_policy: bool | None, keep: Bools) -> Weights:
    """Return the weights among the areas that are kept, with their style applied afresh."""
    weights = usable_weights(listw, zero_policy)
    if not keep.all():
        weights = restricted(weights, keep, True)
        islands = weights.neighbours.islands
        if islands.any() and not allows_islands(listw, zero_policy):
            raise InputError(
                f"omitting missing values left {name_areas(weights.ids, islands)} without "
                f"neighbours; pass {spelt('zero_policy', True)} to allow it, or take the "
                "incomplete areas out of the map before you make its neighbours"
            )
    require_size(weights)
    return weights


def weights_in_order(name: str, listw: object, zero_policy: bool | None, ids: pd.Index) -> Weights:
    """Return further weights for the areas `ids`, in their order."""
    weights = usable_weights(listw, zero_policy)
    if len(weights) != len(ids):
        raise InputError(f"{name} has {len(weights):,} areas, and the model has {len(ids):,}")
    order = links_order(name, weights.ids, ids, of_data=False)
    return weights if order is None else reordered(weights, order)


def reordered(weights: Weights, order: Ints) -> Weights:
    """Return the weights among the areas at some positions, with the style applied afresh."""
    raw = np.ones(len(weights.values)) if weights.general is None else weights.general
    matrix = weights.neighbours.with_values(raw.copy())[order][:, order]
    links = Weights.from_sparse(matrix, ids=weights.ids[order])
    general = None if weights.general is None else links.values
    return styled(links.neighbours, general, weights.style, True)


def _independent(columns: Floats, names: list[str], roots: Floats) -> list[int]:
    if not names:
        raise InputError("the formula has no terms and no intercept")
    if len(names) >= len(columns):
        raise InputError(
            f"the model has {len(names):,} coefficients for {len(columns):,} areas, which is too "
            "many; is one of its variables a name or an id?"
        )
    independent = independent_columns(roots[:, None] * columns)
    if not independent:
        raise InputError(f"{listing(names)} is zero in every area")
    if aliased := [name for k, name in enumerate(names) if k not in independent]:
        warn(
            f"the model leaves out the collinear {plural(len(aliased), 'column')} "
            f"{listing(aliased)}, which the columns before explain"
        )
    return independent


def specify(
    formula: str,
    data: object,
    listw: object,
    *,
    na_action: NaAction | None,
    zero_policy: bool | None = None,
    case_weights: CaseWeights | None = None,
    durbin: Durbin = False,
) -> Specification:
    """Check a model's input. For plain least squares, `listw` is `NO_WEIGHTS`."""
    frame = as_frame(data)
    areas = index_of(frame) if listw is NO_WEIGHTS else usable_weights(listw, zero_policy).ids
    frame = aligned("data", frame, areas)
    action = na_action and checks.choice("na_action", na_action, NaAction).removeprefix("na.")
    variables = model_frame(formula, frame, areas)
    gaps, precisions = variables.gaps, None
    if case_weights is not None:
        precisions = read_case_weights(case_weights, frame, areas)
        if np.isnan(precisions).any():
            gaps["the case weight"] = np.isnan(precisions)
    keep = complete_rows(gaps, areas, action)
    design, own = variables.design(keep)
    y = variables.response[keep]
    require_variation(variables.label, y)
    weights = None if listw is NO_WEIGHTS else kept_weights(listw, zero_policy, keep)
    lagged = [] if weights is None else _lagged_columns(durbin, design, own, frame, weights)
    roots = np.ones(len(y)) if precisions is None else np.sqrt(precisions[keep])
    columns = _with_lags(own.values, lagged, weights)
    independent = _independent(columns, _names_with_lags(own, lagged), roots)
    residuals = LeastSquares.of(roots[:, None] * columns[:, independent]).unexplained(roots * y)
    if np.abs(residuals).max() <= 1e-12 * np.abs(roots * y).max():
        raise InputError(f"the terms explain {variables.label} exactly, so no errors are left")
    warn_if_shifted(data, areas)
    used = [name for name in frame.columns if name in design.terms.columns]
    return Specification(
        formula=" ".join(formula.split()),
        frame=pd.DataFrame(frame[used]).set_axis(areas).copy(),
        design=design,
        y=y,
        own=own,
        lagged=lagged,
        independent=independent,
        weights=weights,
        case_weights=None if precisions is None else precisions[keep],
        areas=areas,
        row_labels=frame.index,
        keep=keep,
        pads=action == "exclude",
    )
