"""The direct, indirect and total impacts of a model's regressors."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_floats
from arealstats.core.errors import InputError, either, warn
from arealstats.core.formulas.design import INTERCEPT
from arealstats.core.memory import require_memory
from arealstats.core.results import ResultFrame
from arealstats.core.types import Floats, Values
from arealstats.random.stream import Seed, resolve, sequential
from arealstats.regression.algebra.filters import Filter, filter_of, links_of
from arealstats.regression.fitted import specification_of
from arealstats.regression.model import SpatialModel
from arealstats.regression.multipliers import (
    Multipliers,
    exact_multipliers,
    local_multipliers,
    multipliers_by_order,
    rows_sum_to_one,
    series_multipliers,
)
from arealstats.regression.parameters import documented
from arealstats.regression.powers import exact_traces
from arealstats.regression.specification import Specification
from arealstats.weights.structure import WeightsLike

KINDS = ("direct", "indirect", "total")
_TAILS = np.array([0.025, 0.975])
_TRUNCATION = 1e-3  # a series that misses this share of the total impact gets a warning


@dataclass(frozen=True)
class Regressors:
    """The columns that have impacts, and the matrices that pick each one's β and θ."""

    names: pd.Index
    own: Floats
    lagged: Floats

    def impacts(self, coefficients: Floats, spread: Multipliers) -> Floats:
        """Return the three kinds of impact, for each row of `coefficients` and each regressor."""
        beta, theta = coefficients @ self.own, coefficients @ self.lagged
        direct = beta * spread.diagonal[..., None] + theta * spread.lagged_diagonal[..., None]
        total = beta * spread.rows[..., None] + theta * spread.lagged_rows[..., None]
        return np.array([direct, total - direct, total])


def regressors_in(given: Specification) -> Regressors:
    """Pair each regressor with its lag. A column that was left out as collinear counts as 0."""
    count = len(given.own.names)
    picks = np.eye(len(given.all_names))[given.independent]
    lagged = np.zeros((len(picks), count + 1))  # the last is for an intercept that is only lagged
    lagged[:, given.lagged] = picks[:, count:]
    names = pd.Index(given.own.names, name="term")
    has_impact = (names != INTERCEPT) & picks[:, :count].any(axis=0)
    if not has_impact.any():
        raise InputError("the model has only an intercept, so it has no impacts")
    (chosen,) = has_impact.nonzero()
    return Regressors(names[chosen], picks[:, chosen], lagged[:, chosen])


def _checked_traces(tr: Values, own: Filter) -> Floats:
    traces = as_floats("tr", tr)
    if traces.ndim != 1 or len(traces) < 2 or not np.isfinite(traces).all():
        raise InputError("tr must be the traces of two or more powers, as trw returns")
    if not np.allclose(traces[:2], exact_traces(own.matrix, 2), rtol=1e-6, atol=1e-9):
        raise InputError("tr is not from the weights that the model was fitted with; leave it out")
    return traces


def drawn_estimates(model: SpatialModel, count: int, seed: object) -> tuple[Floats, Floats]:
    """Draw ρ and the coefficients from their normal distribution, as R's mvtnorm draws them."""
    covariance = model.covariance.to_numpy()
    if np.isnan(covariance).any():
        raise InputError("the model has no standard errors, so its impacts cannot be simulated")
    require_memory(
        100.0 * count * len(covariance), f"{count:,} draws", f"lower {either('r', '--nsim')}"
    )
    spatial = list(model.spatial_parameters.values())
    means = np.array([model.sigma2, *spatial, *model.coefficients])[-len(covariance) :]
    normals = sequential(seed).rnorm(count * len(means)).reshape(count, -1)
    draws = (means + normals @ _square_root(covariance))[
        :, -len(spatial) - len(model.coefficients) :
    ]
    return draws[:, 0], draws[:, len(spatial) :]


def _square_root(covariance: Floats) -> Floats:
    """Return the symmetric root, as a rotation of another, which survives very unlike scales."""
    spread = np.sqrt(covariance.diagonal())
    values, vectors = np.linalg.eigh(covariance / np.outer(spread, spread))
    factor = spread[:, None] * vectors * np.sqrt(np.maximum(values, 0))
    left, _, right = np.linalg.svd(factor)
    return (left @ right) @ factor.T


def _uncertainty(errors: Floats, centres: Floats, limits: Floats) -> dict[str, Floats]:
    """Name the standard error, the p-value and the limits of each kind of impact."""
    with np.errstate(invalid="ignore"):  # an impact that is 0 by construction has no p-value
        pvalues = 2 * ndtr(-np.abs(centres / errors))
    measures = {"se": errors, "pvalue": pvalues, "low": limits[0], "high": limits[1]}
    return {
        f"{kind}_{measure}": values[k]
        for measure, values in measures.items()
        for k, kind in enumerate(KINDS)
    }


def impact_table(
    regressors: Regressors, estimates: Floats, draws: Floats | None, orders: object = None
) -> ResultFrame:
    """Tabulate impacts and their draws. As in R, a p-value compares the draws' mean and spread."""
    columns = dict(zip(KINDS, estimates, strict=True))
    parameters = {} if orders is None else {"orders": orders}
    if draws is not None:
        limits = np.quantile(draws, _TAILS, axis=1)
        columns |= _uncertainty(draws.std(axis=1, ddof=1), draws.mean(axis=1), limits)
        parameters["simulations"] = {
            kind: pd.DataFrame(values, columns=regressors.names)
            for kind, values in zip(KINDS, draws, strict=True)
        }
    return ResultFrame.build("impacts", regressors.names, columns, None, None, **parameters)


def local_impacts(model: SpatialModel, spread: Multipliers) -> ResultFrame:
    """Return impacts that are linear in the coefficients, so that their errors need no draws."""
    regressors, count = regressors_in(model.specification), len(model.coefficients)
    maps = regressors.impacts(np.eye(count), spread)
    covariance = model.covariance.to_numpy()[-count:, -count:]
    estimates = model.coefficients.to_numpy() @ maps
    errors = np.sqrt(np.einsum("kir,ij,kjr->kr", maps, covariance, maps))
    limits = estimates + ndtri(_TAILS)[:, None, None] * errors
    columns = dict(zip(KINDS, estimates, strict=True)) | _uncertainty(errors, estimates, limits)
    return ResultFrame.build("impacts", regressors.names, columns)


def _by_order(
    model: SpatialModel, regressors: Regressors, own: Filter, traces: Floats
) -> pd.DataFrame:
    terms = multipliers_by_order(own.matrix, traces, np.array([model.rho]))
    parts = regressors.impacts(model.coefficients.to_numpy(), terms)[:, :, 0]
    rows = pd.MultiIndex.from_product(
        [regressors.names, range(len(traces))], names=["term", "order"]
    )
    return pd.DataFrame(
        {kind: part.T.ravel() for kind, part in zip(KINDS, parts, strict=True)}, rows
    )


def _spreading_impacts(
    model: SpatialModel, tr: Values | None, r: int | None, q: int | None, seed: Seed
) -> ResultFrame:
    """Return the impacts of a model with a lagged response."""
    regressors, own = regressors_in(model.specification), filter_of(model.specification.listw)
    rho, coefficients = np.array([model.rho], float), model.coefficients.to_numpy()
    if model.lag_trace is None and not own.interval.low < rho[0] < own.interval.high:
        raise InputError(f"at rho = {rho[0]:.6g} the process is not stable, so it has no impacts")
    spread = exact_multipliers(own, rho, model.lag_trace)
    traces = None if tr is None else _checked_traces(tr, own)
    if traces is not None:
        exact, spread = spread, series_multipliers(own.matrix, traces, rho)
        if (shortfall := abs(spread.rows[0] / exact.rows[0] - 1)) > _TRUNCATION:
            warn(
                f"at rho = {rho[0]:.3g}, {len(traces)} traces give total impacts that are off by "
                f"{shortfall:.1%}, as they are in R; leave out tr to have them exact"
            )
    orders = draws = None
    if q is not None:
        count = checks.integer("q", q, low=1, high=1000 if traces is None else len(traces))
        first = exact_traces(own.matrix, count) if traces is None else traces[:count]
        orders = _by_order(model, regressors, own, first)
    if r is not None:
        rhos, drawn = drawn_estimates(model, checks.integer("r", r, low=2), seed)
        low, high = own.interval.low, own.interval.high
        if traces is not None:  # the series converges only here; for two terms R stops at 0.999
            low, high = max(low, -high), high if model.lambda_ is None else 0.999 * high
        stable = (low < rhos) & (rhos < high)
        _check_share_kept(int(stable.sum()), len(stable))
        if traces is None:
            spreads = exact_multipliers(own, rhos[stable])
        else:
            spreads = series_multipliers(own.matrix, traces, rhos[stable])
        draws = regressors.impacts(drawn[stable], spreads)
    return impact_table(regressors, regressors.impacts(coefficients, spread)[:, 0], draws, orders)


def _check_share_kept(kept: int, drawn: int) -> None:
    if kept < 2:
        draws = either("r", "--nsim")
        raise InputError(f"of {drawn} draws of rho, {kept} gave a stable process; raise {draws}")
    if kept < 0.99 * drawn:
        warn(
            f"{drawn - kept:,} of {drawn:,} draws of rho gave no stable process, and were left out "
            "as in R. With rho so uncertain the impacts have very long tails, so trust their "
            "limits more than their standard errors and p-values"
        )


@documented
def impacts(
    model: SpatialModel,
    *,
    tr: Values | None = None,
    r: int | None = None,
    listw: WeightsLike | None = None,
    q: int | None = None,
    seed: Seed = None,
) -> ResultFrame:
    """Average each regressor's effects (R: ``impacts``; LeSage and Pace 2009).

    The direct impact is the effect of a unit change in an area on its own response, with what comes
    back through its neighbours. The indirect impact is the effect on all the other areas together.
    They are exact on a map of any size, and need neither `tr` nor `listw`.

    Parameters
    ----------
    model : SpatialModel
        A model with a lagged response, or with lagged regressors.
    tr : array, optional
        Traces from `trw`. The impacts are then R's power series, which stops at the last of them.
    r : int, optional
        The number of draws from which the errors and limits come, if the response is lagged.
        Otherwise the errors are exact, and are always given.
    listw : Weights, or a libpysal W or Graph, optional
        As in R, the weights of the fit. They are only checked.
    q : int, optional
        Also split the impacts by so many orders of neighbours, starting with the area itself.

    Returns
    -------
    ResultFrame
        A DataFrame by term: ``direct``, ``indirect`` and ``total``. With draws, each also has
        columns that end in ``_se``, ``_pvalue``, and ``_low`` and ``_high`` for its 95% limits.
        Its ``parameters`` hold the ``simulations``, and with `q` the ``orders``.

    Examples
    --------
    >>> columbus = ar.load_example("columbus")
    >>> fit = ar.lagsarlm("CRIME ~ INC + HOVAL", columbus, ar.nb2listw(ar.poly2nb(columbus)))
    >>> ar.impacts(fit).round(3)
           direct  indirect  total
    term
    INC    -1.101    -0.718 -1.819
    HOVAL  -0.280    -0.182 -0.462
    """
    given = specification_of(model)
    resolve(seed)  # to check it, whether or not anything is drawn
    if model.rho is None and not given.lagged:
        raise InputError(
            f"in this model ({model.type}) nothing spills over to other areas, so the coefficients "
            "are themselves the impacts"
        )
    if listw is not None and given.weights_like(listw, True) is not given.listw:
        raise InputError("listw is not the weights that the model was fitted with; leave it out")
    links = links_of(given.listw)
    if not rows_sum_to_one(links):
        warn(
            "not every row of these weights sums to 1, which spatialreg 1.4 takes for granted, so "
            "these indirect and total impacts follow their definition and differ from R's"
        )
    if model.rho is not None:
        return _spreading_impacts(model, tr, r, q, seed)
    if q is not None:
        raise InputError("q is for a lagged response; here an impact ends at the first neighbours")
    return local_impacts(model, local_multipliers(links))
