"""Reading a regression, and its residuals."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal, Protocol, TypeAlias, TypeGuard, runtime_checkable

import numpy as np
import pandas as pd

from arealstats.autocorr.inputs import Sample, read_sample
from arealstats.autocorr.regression.generalised import GlmFit, NotForGlmError, parts_of_glm
from arealstats.core import checks
from arealstats.core.alignment.arrays import as_floats, as_matrix, as_vector
from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.alignment.ids import aligned, is_default, is_made_up
from arealstats.core.alignment.labels import positions_of_labels
from arealstats.core.errors import AlignmentWarning, InputError, name_areas, warn
from arealstats.core.formulas.design import as_frame, complete_rows, model_frame
from arealstats.core.types import Bools, Floats, Rows, Values
from arealstats.weights.operations import as_weights
from arealstats.weights.structure import WeightsLike

if TYPE_CHECKING:
    from statsmodels.base.data import ModelData
    from statsmodels.base.model import Results


class Fit(Protocol):
    """A fitted statsmodels regression."""

    @property
    def model(self) -> object: ...


@dataclass(frozen=True)
class LeastSquaresData:
    """The data of a regression, in those of the `areas` that `keep` marks.

    `terms` has the term of each column, and `scales` the square roots of the case weights.
    """

    areas: pd.Index
    keep: Bools
    y: Floats
    design: Floats
    names: list[str]
    terms: tuple[str, ...]
    scales: Floats


@runtime_checkable
class OwnFit(Protocol):
    """A model that `lm` or `lm_slx` fitted."""

    def least_squares_data(self) -> LeastSquaresData: ...


Model: TypeAlias = Fit | OwnFit | GlmFit | str | Values | tuple[Values | str, Rows]
"""A fitted regression; a formula or a response; or either of those with its frame or design."""
_ResidualKind: TypeAlias = Literal["weighted.residuals", "residuals", "rstandard", "rstudent"]
Resfun: TypeAlias = _ResidualKind | Callable[..., Values]
"""A kind of residuals, by the name of R's function (see `lm_morantest`); or a function of a fit."""


@dataclass(frozen=True)
class Regression:
    """A response and a design matrix in the order of the areas; a dropped row is NaN.

    Both are already multiplied by `scales`, the square roots of the case weights.

    Of a generalised linear model, `y` holds the residuals, and `working` the working weights
    divided by the prior weights. Only its design is multiplied, and its `scales` are 1.
    """

    y: Floats
    design: Floats
    listw: WeightsLike
    scales: Floats
    names: list[str]  # of the design's columns
    own: Floats | None = None  # the residuals that the user's function gave
    by_hand: bool = False  # whether the design is a matrix that the user passed
    response: object = None  # as the user passed it, with any labels
    working: Floats | None = None
    terms: tuple[str, ...] = ()  # the term of each column, if the design came from R's formula

    def require_linear(self, what: str) -> None:
        """Refuse a generalised linear model, for which `what` has no meaning."""
        if self.working is not None:
            raise NotForGlmError(
                f"{what} holds only for a linear regression, and this is a generalised linear "
                "model; use lm_morantest with its deviance residuals"
            )

    @property
    def kept(self) -> Bools:
        """Which areas have data."""
        return ~np.isnan(self.y)


def _with_dropped_rows(table: pd.DataFrame, data: ModelData, ids: pd.Index) -> pd.DataFrame:
    """Put back, as NaN, the rows that a fit left out, so that its index is the user's again."""
    frame, dropped = getattr(data, "frame", None), getattr(data, "missing_row_idx", [])
    if isinstance(frame, pd.DataFrame) and len(frame) == len(ids) and frame.index.is_unique:
        return table.reindex(frame.index)  # a formula keeps the whole frame
    kept, positions = table.index, pd.RangeIndex(len(ids))
    areas = positions_of_labels(ids, kept)
    has_ids = data.row_labels is not None and (areas >= 0).all() and pd.Index(areas).is_unique
    # The same rows, labelled as the ids are spelt: '01001' where the fit has 1001.
    by_id = table.set_axis(ids[areas]) if has_ids else None
    if len(table) + len(dropped) == len(ids):
        places = positions.delete(dropped)
        if data.row_labels is None or kept.equals(places):
            return table.set_axis(places).reindex(positions)
        # The dropped rows' labels are gone, but they can only be those that the others leave.
        for rows, labels in ((by_id, ids), (table, positions)):
            if rows is not None and kept.is_unique and rows.index.isin(labels).all():
                order = np.argsort(np.concatenate([places, dropped]))
                whole = rows.reindex(rows.index.append(labels[~labels.isin(rows.index)])[order])
                return whole.reindex(ids) if rows.index.equals(ids.delete(dropped)) else whole
    elif by_id is not None:
        plain = is_default(ids) and kept.is_monotonic_increasing
        if is_made_up(ids) and not plain:
            raise InputError(
                f"the fit has {len(kept)} rows for {len(ids)} areas, and the weights have no ids "
                "to show which are missing; fit on all rows, with missing='drop'"
            )
        if kept.isin(positions).all() and not plain:
            warn(
                "the fit has fewer rows than there are areas, and they were matched by label, "
                "though their numbers could be positions. Fit on all rows, with missing='drop'",
                AlignmentWarning,
            )
        return by_id.reindex(ids)
    return table


def _own_residuals(fit: Results, resfun: Callable[..., Values]) -> Floats:
    values, labels = as_pandas(resfun(fit)), fit.model.data.row_labels
    if isinstance(values, pd.Series) and labels is not None and not values.index.equals(labels):
        values = aligned("the result of resfun", values, labels)
    values = as_floats("the result of resfun", values)
    if values.shape != fit.model.endog.shape:
        raise InputError(f"resfun must give one value for each of the fit's {fit.nobs:g} rows")
    return values


def _under_prior_weights(design: Floats, working: Floats, prior: Floats) -> tuple[Floats, Floats]:
    """Move a generalised linear model's prior weights from its working weights to its design."""
    if not ((working > 0) & (prior > 0)).all():
        raise InputError("the working weights and prior weights of a GLM must all be positive")
    return np.sqrt(prior)[:, None] * design, working / prior


def _from_fit(fit: Results, listw: WeightsLike, ids: pd.Index, resfun: object) -> Regression:
    model = getattr(fit, "model", None)
    if model is None or type(model).__name__ not in ("OLS", "WLS", "GLM"):
        raise InputError(
            "pass a formula, a frame and listw; a fit of lm, or a fitted statsmodels OLS, WLS or "
            "GLM, and listw; or y, a design matrix and listw; "
            f"got {type(fit).__name__}"
        )
    is_glm, ones = type(model).__name__ == "GLM", np.ones(len(model.endog))
    if is_glm:
        y, working, prior = parts_of_glm(fit)
        scales, (design, working) = ones, _under_prior_weights(model.exog, working, prior)
    else:
        y, design, working = model.wendog, model.wexog, ones
        scales = np.sqrt(getattr(model, "weights", 1.0)) * ones
    own = _own_residuals(fit, resfun) if callable(resfun) else ones
    # One table holds everything that goes by row, so that it is all matched to the areas at once.
    columns = [y, scales, own, working, design]
    table = pd.DataFrame(np.column_stack(columns), index=model.data.row_labels)
    if len(table) < len(ids):
        table = _with_dropped_rows(table, model.data, ids)
    if model.data.row_labels is not None:
        table = aligned("the fit's data", table, ids)
    rows = table.to_numpy()
    return Regression(
        y=as_vector("y", rows[:, 0], ids, allow_nan=True),
        design=as_matrix("x", rows[:, 4:], ids, allow_nan=True),
        listw=listw,
        scales=rows[:, 1],
        names=[str(name) for name in model.exog_names],
        own=rows[:, 2] if callable(resfun) else None,
        response=None if model.data.row_labels is None else table,
        working=rows[:, 3] if is_glm else None,
    )


def _from_parts(fit: GlmFit, listw: WeightsLike, ids: pd.Index) -> Regression:
    ones = np.ones(len(ids))
    design, working = _under_prior_weights(
        as_matrix("design", as_pandas(fit.design, ids), ids),
        as_vector("working_weights", fit.working_weights, ids),
        ones if fit.prior_weights is None else as_vector("prior_weights", fit.prior_weights, ids),
    )
    residuals = as_vector("residuals", fit.residuals, ids)
    names = [str(column) for column in range(design.shape[1])]
    return Regression(
        residuals, design, listw, ones, names, response=fit.residuals, working=working
    )


def _from_data(data: LeastSquaresData, listw: WeightsLike, ids: pd.Index) -> Regression:
    rows = np.full((len(data.areas), 2 + len(data.names)), np.nan)
    ones = np.ones(len(data.y))
    rows[data.keep] = data.scales[:, None] * np.column_stack([data.y, ones, data.design])
    table = aligned("the fit's data", pd.DataFrame(rows, data.areas), ids)
    rows = as_matrix("the fit's data", table.to_numpy(), ids, allow_nan=True)
    return Regression(
        rows[:, 0], rows[:, 2:], listw, rows[:, 1], data.names, response=table, terms=data.terms
    )


def _from_formula(formula: str, data: object, listw: WeightsLike, ids: pd.Index) -> Regression:
    """Evaluate a formula. As R's ``lm`` does, leave out the areas that lack a value."""
    variables = model_frame(formula, aligned("data", as_frame(data), ids), ids)
    keep = complete_rows(variables.gaps, ids, None, advise=False)
    _, matrix = variables.design(keep)
    y = variables.response[keep]
    given = LeastSquaresData(
        ids, keep, y, matrix.values, matrix.names, matrix.terms, np.ones(len(y))
    )
    return replace(_from_data(given, listw, ids), response=data)


def is_pair(model: object) -> TypeGuard[tuple[object, object]]:
    """Tell whether a model is given as ``(y, design)``."""
    return isinstance(model, tuple) and len(model) == 2


def read_regression(
    model: object, x: object, listw: WeightsLike | None, resfun: object = None
) -> Regression:
    """Accept (fit, listw), (formula, frame, listw) or (y, design, listw), or a pair and listw."""
    if listw is None:
        x, listw = None, x
    ids = as_weights(listw).ids
    if x is None and isinstance(model, str):
        raise InputError("after a formula come its frame and then the weights")
    if x is None and not (isinstance(model, GlmFit | OwnFit) or is_pair(model)):
        return _from_fit(model, listw, ids, resfun)
    if callable(resfun):
        raise InputError("a function as resfun needs a fitted statsmodels model to call it on")
    if x is None and isinstance(model, GlmFit):
        return _from_parts(model, listw, ids)
    if x is None and isinstance(model, OwnFit):
        return _from_data(model.least_squares_data(), listw, ids)
    y, design = model if x is None and is_pair(model) else (model, x)
    if isinstance(y, str):
        return _from_formula(y, design, listw, ids)
    design = as_pandas(design, ids)
    values, matrix = as_vector("y", y, ids), as_matrix("x", design, ids)
    names = [str(name) for name in getattr(design, "columns", range(matrix.shape[1]))]
    return Regression(
        y=values,
        design=matrix,
        listw=listw,
        scales=np.ones(len(ids)),
        names=names,
        by_hand=x is not None,
        response=y,
    )


@dataclass(frozen=True)
class Projection:
    """A regression on the areas that have data."""

    sample: Sample
    design: Floats
    basis: Floats  # orthonormal columns that span the design

    def unexplained(self, values: Floats) -> Floats:
        """Return the residuals of a vector, or of each column."""
        return values - self.basis @ (self.basis.T @ values)

    @cached_property
    def residuals(self) -> Floats:
        """The residuals of the response."""
        return self.unexplained(self.sample.x)


class _GlmProjection(Projection):
    """A generalised linear model. Its basis is orthonormal only under the working weights."""

    @cached_property
    def residuals(self) -> Floats:
        """The residuals, as the fit gave them."""
        return self.sample.x


def _basis(design: Floats) -> Floats:
    """Return orthonormal columns that span a design. One that the others explain adds nothing."""
    norms = np.linalg.norm(design, axis=0)
    basis, strengths, _ = np.linalg.svd(design / np.where(norms > 0, norms, 1), full_matrices=False)
    return basis[:, strengths > 1e-9 * strengths[0]]


def project(given: Regression, zero_policy: bool | None) -> Projection:
    """Fit a regression on the areas that have data."""
    sample = read_sample(given.listw, zero_policy, "omit", y=given.y)
    design = given.design[given.kept]
    if given.working is None:
        fit = Projection(sample, design, _basis(design))
    else:
        # R's moments have X(X'VX)⁻¹X' in place of the hat matrix, for working weights V.
        roots = np.sqrt(given.working[given.kept])[:, None]
        fit = _GlmProjection(sample, design, _basis(roots * design) / roots)
    freedom = (~sample.weights.neighbours.islands).sum() - fit.basis.shape[1]
    if freedom < 1 or np.abs(fit.residuals).max() <= 1e-12 * np.abs(sample.x).max():
        raise InputError("the model fits exactly, so there are no residuals to test")
    if given.by_hand and not np.allclose(fit.basis @ fit.basis.sum(axis=0), 1):
        warn("the design matrix has no intercept; R's lm adds one unless told not to")
    return fit


def residuals_of(given: Regression, fit: Projection, resfun: Resfun) -> Floats:
    """Return the kind of residuals that `resfun` asks for."""
    residuals = fit.residuals
    if given.working is not None:
        warn(
            "as in R, the moments of Moran's I for a generalised linear model are borrowed from "
            "linear regression, and can be far off; compare with moran_mc of the residuals"
        )
    with np.errstate(all="ignore"):
        if given.own is not None:
            residuals = given.own[given.kept]
        elif checks.choice("resfun", str(resfun), _ResidualKind) == "residuals":
            residuals = residuals / given.scales[given.kept]
        elif resfun != "weighted.residuals":
            given.require_linear(f"resfun={resfun!r}")
            freedom, rest = len(residuals) - fit.basis.shape[1], 1 - (fit.basis**2).sum(axis=1)
            rest[rest < 1e-12] = np.nan
            residuals = residuals / np.sqrt(rest * (residuals @ residuals) / freedom)
            if resfun == "rstudent":
                residuals *= np.sqrt((freedom - 1) / (freedom - residuals**2))
    if not np.isfinite(residuals).all():
        areas = name_areas(fit.sample.weights.ids, ~np.isfinite(residuals))
        raise InputError(f"the residuals that resfun asks for are undefined in {areas}")
    if not residuals.any():
        raise InputError("the residuals that resfun gives are all zero")
    return residuals
