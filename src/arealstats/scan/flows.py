"""Flows of people between areas: reading them, and two models that estimate them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from arealstats.core import checks
from arealstats.core.align import as_counts, as_floats, as_matrix
from arealstats.core.coords import Points
from arealstats.core.errors import InputError, listing, name_areas
from arealstats.core.ids import is_default
from arealstats.core.memory import require_memory
from arealstats.core.results import Result
from arealstats.core.types import Floats
from arealstats.scan.data import in_order, metric_for, read_points
from arealstats.scan.zones.nearest import distances_from
from arealstats.scan.zones.ordering import View
from arealstats.weights.conversions import by_rows


def is_labelled_square(flow: Any) -> bool:
    """Tell a DataFrame with the same ids on both sides from an origin-destination table."""
    return (
        isinstance(flow, pd.DataFrame)
        and flow.shape[0] == flow.shape[1]
        and set(flow.index) == set(flow.columns)
    )


def _from_table(name: str, table: pd.DataFrame, ids: pd.Index) -> Any:
    ends = [ids.get_indexer(table.iloc[:, side]) for side in (0, 1)]
    unknown = [
        label for side in (0, 1) for label in table.iloc[ends[side] < 0, side].unique().tolist()
    ]
    if unknown:
        raise InputError(
            f"{name} names areas that are not among the ids: "
            f"{listing(map(repr, dict.fromkeys(unknown)))}"
        )
    return sparse.coo_array((as_floats(name, table.iloc[:, 2]), tuple(ends)), shape=(len(ids),) * 2)


def read_flow(name: str, flow: Any, ids: pd.Index) -> Any:
    """Return a dense or CSR matrix in the order of `ids`. The diagonal is ignored."""
    flow, labels = flow.flow if isinstance(flow, LogitFlow) else flow, None
    if is_labelled_square(flow):
        flow, labels = by_rows(flow)
    elif isinstance(flow, pd.DataFrame) and flow.shape[1] == 3:
        flow = _from_table(name, flow, ids)
    matrix: Any = flow.astype(float).tocoo() if sparse.issparse(flow) else as_floats(name, flow)
    if matrix.shape != (len(ids), len(ids)):
        raise InputError(
            f"{name} must be a square matrix for the {len(ids)} areas, or a table of origin, "
            f"destination and flow; its shape is {matrix.shape}"
        )
    if sparse.issparse(matrix):
        keep = (matrix.row != matrix.col) & (matrix.data != 0)
        bad = np.unique(matrix.row[keep & ~(matrix.data >= 0)])
        matrix = sparse.csr_array(
            (matrix.data[keep], (matrix.row[keep], matrix.col[keep])), matrix.shape
        )
    else:
        np.fill_diagonal(matrix, 0)
        bad = np.flatnonzero(~(matrix >= 0).all(axis=1))
    if len(bad):
        raise InputError(
            f"{name} is negative or missing (NaN) from "
            f"{name_areas(ids if labels is None else labels, bad)}"
        )
    matrix = in_order(name, matrix, labels, ids)
    return matrix.sorted_indices() if sparse.issparse(matrix) else matrix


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


def _finished(flow: Floats, total: float | None, ids: pd.Index) -> Any:
    np.fill_diagonal(flow, 0)
    if not 0 < flow.sum() < np.inf:
        raise InputError(
            "every flow is zero, or some overflow; check the masses, beta and the map's units"
        )
    if total is not None:
        flow *= checks.number("total", total, above=0) / flow.sum()
    return flow if is_default(ids) else pd.DataFrame(flow, ids, ids)


def gravity_flow(
    coords: Any,
    mass: Any,
    *,
    beta: float = 2,
    decay: str = "power",
    total: float | None = None,
    longlat: bool = False,
) -> Any:
    """Estimate flows as the product of two areas' masses, decaying with their distance d.

    Oliveira Júnior (2012). `decay` is "power", 1/d^beta, or "exponential", exp(-beta·d). With
    `total`, the matrix is rescaled to add up to it. Coordinates with ids give a DataFrame.

    Examples
    --------
    >>> ar.gravity_flow([[0, 0], [1, 0], [2, 0]], [2, 3, 4])[0]
    array([0., 6., 2.])
    """
    points = read_points(coords, longlat, mass)
    masses, beta = as_counts("mass", mass, points.ids), checks.number("beta", beta, low=0)
    power = checks.choice("decay", decay, ("power", "exponential", "exp")) == "power"
    apart = _distances(points, longlat, distinct=power)
    with np.errstate(all="ignore"):
        flow = np.outer(masses, masses) * (apart**-beta if power else np.exp(-beta * apart))
    return _finished(flow, total, points.ids)


@dataclass(frozen=True, eq=False, repr=False)
class LogitFlow(Result):
    """A fitted model of which areas exchange people; pass it to `flow_scan_test`.

    Attributes
    ----------
    flow : ndarray or DataFrame
        The fitted probabilities, rescaled if a total was given.
    coefficients, standard_errors : Series
    deviance : float
    """

    flow: Any
    coefficients: pd.Series
    standard_errors: pd.Series
    deviance: float

    def to_frame(self) -> pd.DataFrame:
        """Return the coefficients, with Wald tests."""
        from scipy.special import ndtr

        z = self.coefficients / self.standard_errors
        columns = {"estimate": self.coefficients, "standard_error": self.standard_errors}
        return pd.DataFrame({**columns, "z": z, "pvalue": 2 * ndtr(-z.abs())})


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


def logit_flow(
    coords: Any,
    observed: Any,
    covariates: Any = None,
    *,
    log: Any = (),
    total: float | None = None,
    longlat: bool = False,
) -> LogitFlow:
    """Estimate flows as each pair's probability of having any trips, by logistic regression.

    Oliveira Júnior (2012); the fit is that of R's ``glm``. Each unordered pair counts once.

    Parameters
    ----------
    coords : array of shape (n, 2), DataFrame or GeoSeries
    observed : matrix or table
        Trips, in any form that `flow_scan_test` takes.
    covariates : DataFrame or array, optional
        A row per area. The model uses log distance and the pair's mean of each column.
    log : list, optional
        The columns whose mean enters as its logarithm, as GDP does in the thesis.
    total : float, optional
        Rescale the flows to add up to this.
    longlat : bool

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
        read_flow("observed", observed, points.ids),
    )
    i, j = np.triu_indices(len(points), 1)
    outcome = (np.asarray((trips + trips.T)[i, j]).ravel() > 0).astype(float)
    if outcome.min() == outcome.max():
        raise InputError(
            "observed must have trips between some pairs of areas, and none between others"
        )
    covariates = (
        pd.DataFrame(covariates) if isinstance(covariates, dict | pd.Series) else covariates
    )
    values = (
        np.empty((len(points), 0))
        if covariates is None
        else as_matrix("covariates", covariates, points.ids)
    )
    names, logged = (
        list(getattr(covariates, "columns", range(values.shape[1]))),
        list(np.atleast_1d(log)),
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
