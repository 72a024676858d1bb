"""Two models that estimate the flows of people between areas."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Literal

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_counts, as_matrix, as_vector
from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.alignment.ids import is_default
from arealstats.core.columns.by_name import column_if_named
from arealstats.core.errors import InputError, listing, name_areas
from arealstats.core.geometry.coords import Points
from arealstats.core.memory import require_memory
from arealstats.core.types import Coordinates, Floats, Rows, Values
from arealstats.scan.inputs.areas import metric_for, read_points
from arealstats.scan.inputs.travel import FlowLike, Flows, LogitFlow
from arealstats.scan.parameters import documented
from arealstats.scan.zones.nearest import distances_from
from arealstats.scan.zones.ordering import View


def _distances(points: Points, longlat: bool, *, distinct: bool) -> Floats:
    n = len(points)
    if n < 3:
        raise InputError(f"a flow model needs at least 3 areas; got {n}")
    require_memory(
        80.0 * n * n, f"flows between all of {n:,} areas", "pass flow_scan_test a sparse matrix"
    )
    apart = np.array(
        [
            distances_from(View(metric_for(points, longlat)), centre, points.xy)
            for centre in points.xy
        ]
    )
    np.fill_diagonal(apart, np.inf)
    if distinct and not apart.all():
        raise InputError(
            "the model needs distances above zero, but "
            f"{name_areas(points.ids, ~apart.all(axis=1))} coincide"
        )
    return apart


def _as_table(
    covariates: Values | Rows | Mapping[str, Values] | None, ids: pd.Index
) -> Values | Rows | Mapping[str, Values] | None:
    """Return named covariates as a frame, each matched to the areas; others stay as they are."""
    if isinstance(covariates, dict):
        columns = {
            name: as_vector(f"covariates[{name!r}]", column, ids)
            for name, column in covariates.items()
        }
        return pd.DataFrame(columns, ids)
    table = as_pandas(covariates, ids)
    return table.to_frame() if isinstance(table, pd.Series) else table


def _finished(flow: Floats, total: float | None, ids: pd.Index) -> Floats | pd.DataFrame:
    np.fill_diagonal(flow, 0)
    if not 0 < flow.sum() < np.inf:
        raise InputError(
            "every flow is zero, or some overflow; check the masses, beta and the map's units"
        )
    if total is not None:
        flow *= checks.number("total", total, above=0) / flow.sum()
    return flow if is_default(ids) else pd.DataFrame(flow, ids, ids)


@documented
def gravity_flow(
    coords: Coordinates,
    mass: Values | str,
    *,
    beta: float = 2,
    decay: Literal["power", "exponential", "exp"] = "power",
    total: float | None = None,
    longlat: bool = False,
) -> Floats | pd.DataFrame:
    """Estimate flows as the product of two areas' masses, decaying with their distance d.

    Oliveira Júnior (2012).

    Parameters
    ----------
    mass : array, Series or str
        Each area's mass, such as its population or its GDP. Text names a column of `coords`.
    beta : float
        The rate of decay.
    decay : {"power", "exponential", "exp"}
        "power" is 1/d^beta, and "exponential" is exp(-beta·d).

    Returns
    -------
    ndarray or DataFrame
        The n×n matrix of flows; a DataFrame if the coordinates have ids.

    Examples
    --------
    >>> ar.gravity_flow([[0, 0], [1, 0], [2, 0]], [2, 3, 4])[0]
    array([0., 6., 2.])
    """
    mass = column_if_named("mass", mass, coords)
    points = read_points(coords, longlat, mass)
    masses, beta = as_counts("mass", mass, points.ids), checks.number("beta", beta, low=0)
    power = checks.choice("decay", decay, ("power", "exponential", "exp")) == "power"
    apart = _distances(points, longlat, distinct=power)
    with np.errstate(all="ignore"):
        flow = np.outer(masses, masses) * (apart**-beta if power else np.exp(-beta * apart))
    return _finished(flow, total, points.ids)


def _logistic(design: Floats, outcome: Floats) -> tuple[Floats, Floats]:
    """Fit by Newton's method in an orthonormal basis; return coefficients and standard errors."""
    from scipy.special import expit

    basis, triangle = np.linalg.qr(design)
    if (np.abs(np.diag(triangle)) <= 1e-10 * np.linalg.norm(design, axis=0)).any():
        raise InputError(
            "the covariates are constant or collinear, so they cannot all be estimated"
        )
    fitted = np.zeros(design.shape[1])
    for _ in range(50):
        chance = expit(basis @ fitted)
        information = basis.T @ (basis * (chance * (1 - chance))[:, None])
        if np.linalg.eigvalsh(information)[0] < 1e-11:
            break
        step = np.linalg.solve(information, basis.T @ (outcome - chance))
        fitted += step
        if np.abs(step).max() <= 1e-12 * (1 + np.abs(fitted).max()):
            back = np.linalg.inv(triangle)
            return back @ fitted, np.sqrt(np.diag(back @ np.linalg.inv(information) @ back.T))
    raise InputError(
        "the logistic fit has no maximum: distance or a covariate separates the pairs with trips "
        "from the rest"
    )


@documented
def logit_flow(
    coords: Coordinates,
    observed: FlowLike,
    covariates: Values | Rows | Mapping[str, Values] | None = None,
    *,
    log: Hashable | Sequence[Hashable] = (),
    total: float | None = None,
    longlat: bool = False,
) -> LogitFlow:
    """Estimate flows as each pair's probability of having any trips, by logistic regression.

    Oliveira Júnior (2012); the fit is that of R's ``glm``. Each unordered pair counts once.

    Parameters
    ----------
    observed : matrix or table
        Trips, in any form that `flow_scan_test` takes.
    covariates : DataFrame or array, optional
        A row per area. The model uses log distance and the pair's mean of each column.
    log : list, optional
        The columns whose mean enters as its logarithm, as GDP does in the thesis.

    Returns
    -------
    LogitFlow
        The fitted model, which `flow_scan_test` takes as its flows.

    Examples
    --------
    >>> trips = pd.DataFrame({"from": [0, 1, 0], "to": [1, 2, 3], "trips": [5, 2, 1]})
    >>> fit = ar.logit_flow([[0, 0], [1, 0], [2, 0], [3, 0]], trips)
    >>> fit.coefficients.index.tolist()
    ['intercept', 'log_distance']
    """
    from scipy.special import expit

    points = read_points(coords, longlat, covariates)
    apart, trips = (
        _distances(points, longlat, distinct=True),
        Flows.of(observed).matrix("observed", points.ids),
    )
    i, j = np.triu_indices(len(points), 1)
    outcome = (np.asarray((trips + trips.T)[i, j]).ravel() > 0).astype(float)
    if outcome.min() == outcome.max():
        raise InputError(
            "observed must have trips between some pairs of areas, and none between others"
        )
    covariates = _as_table(covariates, points.ids)
    values = (
        np.empty((len(points), 0))
        if covariates is None
        else as_matrix("covariates", covariates, points.ids)
    )
    names, logged = (
        list(getattr(covariates, "columns", range(values.shape[1]))),
        list(np.atleast_1d(np.asarray(log, object))),
    )
    if set(logged) - set(names):
        raise InputError(
            f"log must name columns of covariates ({listing(names)}); got {listing(logged)}"
        )
    columns = {"intercept": np.ones(len(i)), "log_distance": np.log(apart[i, j])}
    for name, column in zip(names, values.T, strict=True):
        if name in logged and (column <= 0).any():
            raise InputError(f"{name} has no logarithm in {name_areas(points.ids, column <= 0)}")
        mean = (column[i] + column[j]) / 2
        columns[f"log_{name}" if name in logged else str(name)] = (
            np.log(mean) if name in logged else mean
        )
    design = np.column_stack(list(columns.values()))
    estimates, errors = _logistic(design, outcome)
    flow, eta = np.zeros(apart.shape), design @ estimates
    flow[i, j] = flow[j, i] = expit(eta)
    deviance = float(2 * (np.logaddexp(0, eta) - outcome * eta).sum())
    terms = list(columns)
    return LogitFlow(
        _finished(flow, total, points.ids),
        pd.Series(estimates, terms),
        pd.Series(errors, terms),
        deviance,
    )
