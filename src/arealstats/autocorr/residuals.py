"""Moran's I for the residuals of a linear regression."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
import pandas as pd

from arealstats.autocorr.analytic import analytic_test
from arealstats.autocorr.global_moran import total_weight
from arealstats.autocorr.inputs import read_sample
from arealstats.autocorr.parameters import documented
from arealstats.autocorr.results import AnalyticTest
from arealstats.core import checks
from arealstats.core.align import as_matrix, as_vector
from arealstats.core.errors import AlignmentWarning, InputError, warn
from arealstats.core.ids import aligned, is_default, is_made_up
from arealstats.core.types import Alternative, Floats, Rows, Values
from arealstats.weights.operations import as_weights, listw2u
from arealstats.weights.structure import WeightsLike


class Fit(Protocol):
    """A fitted statsmodels regression."""

    @property
    def model(self) -> object: ...


@dataclass(frozen=True)
class Regression:
    """A response and a design matrix in the order of the areas; a dropped row is NaN."""

    y: Floats
    design: Floats
    listw: Any


def _with_dropped_rows(table: pd.DataFrame, data: Any, ids: pd.Index) -> pd.DataFrame:
    """Put back, as NaN, the rows that a fit left out, so that its index is the user's again."""
    frame, dropped = getattr(data, "frame", None), getattr(data, "missing_row_idx", [])
    if isinstance(frame, pd.DataFrame) and len(frame) == len(ids) and frame.index.is_unique:
        return table.reindex(frame.index)  # a formula keeps the whole frame
    kept, positions = table.index, pd.RangeIndex(len(ids))
    if len(table) + len(dropped) == len(ids):
        places = positions.delete(dropped)
        if data.row_labels is None or kept.equals(places):
            return table.set_axis(places).reindex(positions)
        # The dropped rows' labels are gone, but they can only be those that the others leave.
        for labels in (ids, positions):
            if kept.is_unique and kept.isin(labels).all():
                order = np.argsort(np.concatenate([places, dropped]))
                whole = table.reindex(kept.append(labels[~labels.isin(kept)])[order])
                return whole.reindex(ids) if kept.equals(ids.delete(dropped)) else whole
    elif data.row_labels is not None and kept.is_unique and kept.isin(ids).all():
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
        return table.reindex(ids)
    return table


def _from_fit(fit: Any, ids: pd.Index) -> tuple[Any, Any]:
    model = getattr(fit, "model", None)
    if model is None or type(model).__name__ not in ("OLS", "WLS"):
        raise InputError(
            "pass a fitted statsmodels OLS or WLS and listw, or y, a design matrix and listw; "
            f"got {type(fit).__name__}"
        )
    table = pd.DataFrame(np.column_stack([model.wendog, model.wexog]), index=model.data.row_labels)
    if len(table) < len(ids):
        table = _with_dropped_rows(table, model.data, ids)
    if model.data.row_labels is not None:
        table = aligned("the fit's data", table, ids)
    return table.to_numpy()[:, 0], table.to_numpy()[:, 1:]


def read_regression(model: Any, x: Any, listw: Any) -> Regression:
    """Accept (fit, listw), ((y, design), listw) or (y, design, listw)."""
    if listw is None:
        x, listw = None, x
    ids = as_weights(listw).ids
    fitted = x is None and not (isinstance(model, tuple) and len(model) == 2)
    y, design = _from_fit(model, ids) if fitted else model if x is None else (model, x)
    y, design = (
        as_vector("y", y, ids, allow_nan=fitted),
        as_matrix("x", design, ids, allow_nan=fitted),
    )
    return Regression(y, design, listw)


@documented
def lm_morantest(
    model: Fit | Values | tuple[Values, Rows],
    x: Rows | WeightsLike | None = None,
    listw: WeightsLike | None = None,
    *,
    zero_policy: bool | None = None,
    alternative: Alternative = "greater",
) -> AnalyticTest:
    """Test regression residuals by Moran's I (R: ``lm.morantest``; Cliff and Ord 1981).

    Call it as ``lm_morantest(fit, listw)`` or as ``lm_morantest(y, x, listw)``.

    Parameters
    ----------
    model : fitted model, array or Series
        A fitted statsmodels OLS or WLS, whose dropped rows are left out; or the response.
    x : array, DataFrame or weights
        The design matrix, with its own intercept column; after a fit, the weights.

    Examples
    --------
    >>> design = np.column_stack([np.ones(6), range(6)])
    >>> lw = ar.nb2listw(ar.cell2nb(1, 6))
    >>> round(ar.lm_morantest([2, 1, 4, 3, 6, 5], design, lw).estimate, 4)
    -0.9643
    """
    alternative = checks.alternative(alternative)
    given = read_regression(model, x, listw)
    sample = read_sample(given.listw, zero_policy, "omit", y=given.y)
    design = given.design[~np.isnan(given.y)]
    norms = np.linalg.norm(design, axis=0)
    basis, strengths, _ = np.linalg.svd(design / np.where(norms > 0, norms, 1), full_matrices=False)
    basis = basis[:, strengths > 1e-9 * strengths[0]]
    residuals = sample.x - basis @ (basis.T @ sample.x)
    n = int((~sample.weights.neighbours.islands).sum())
    freedom = n - basis.shape[1]
    if freedom < 1 or np.abs(residuals).max() <= 1e-12 * np.abs(sample.x).max():
        raise InputError("the model fits exactly, so there are no residuals to test")
    if listw is not None and x is not None and not np.allclose(basis @ basis.sum(axis=0), 1):
        warn("the design matrix has no intercept; R's lm adds one unless told not to")
    symmetric = listw2u(sample.weights)
    matrix, factor = symmetric.sparse, n / total_weight(symmetric)
    index = factor * residuals @ (matrix @ residuals) / (residuals @ residuals)
    # With M the residual maker and W symmetric: tr(MW) and tr(MWMW), through the design's basis.
    lagged = matrix @ basis
    inner = basis.T @ lagged
    first = -np.trace(inner)
    second = (symmetric.values**2).sum() - 2 * (lagged**2).sum() + (inner**2).sum()
    variance = 2 * factor**2 * (second - first**2 / freedom) / (freedom * (freedom + 2))
    method, mean = "Global Moran I for regression residuals", factor * first / freedom
    return analytic_test(
        index, mean, variance, alternative, method, "Observed Moran I", sample.omitted
    )
