"""Local Moran's I of regression residuals, by its own distribution in place of the normal.

Area i's index is 2·uᵢ·(v·u) / u·u, where v is its row of a symmetric matrix of links. With M the
residual maker, that form has just two eigenvalues that are not zero: Meᵢ·Mv ± |Meᵢ|·|Mv|.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pandas as pd
from scipy import linalg, sparse

from arealstats.autocorr.local_tests.quadrants import quadrant_columns
from arealstats.autocorr.parameters import documented
from arealstats.autocorr.regression import quadratic_forms as forms
from arealstats.autocorr.regression.fits import (
    Model,
    OwnFit,
    Projection,
    Regression,
    Resfun,
    is_pair,
    project,
    read_regression,
    residuals_of,
)
from arealstats.autocorr.regression.generalised import GlmFit, NotForGlmError
from arealstats.autocorr.regression.small_sample import (
    NO_DEVIATE,
    Method,
    by_inversion,
    by_saddlepoint,
    residual_factor,
)
from arealstats.autocorr.results import normal_pvalue
from arealstats.core import checks
from arealstats.core.alignment.arrays import shape_of
from arealstats.core.alignment.ids import warn_if_shifted
from arealstats.core.errors import InputError, name_areas, warn
from arealstats.core.parallel import spans, thread_map
from arealstats.core.progress import progress
from arealstats.core.results import ResultFrame
from arealstats.core.types import (
    Alternative,
    Areas,
    Floats,
    Ints,
    LinkValues,
    Matrix,
    Rows,
    RStyle,
    Style,
)
from arealstats.neighbours.operations import positions_of
from arealstats.neighbours.structure import Neighbours, NeighboursLike, as_neighbours
from arealstats.weights.operations import as_weights, listw2u
from arealstats.weights.pysal import is_libpysal
from arealstats.weights.stars import star_scales
from arealstats.weights.structure import Weights
from arealstats.weights.styles import nb2listw

Selection: TypeAlias = Areas | NeighboursLike | Rows | None
"""The second argument of a local test: the areas to test, or else the neighbours or a design."""


def read_local_regression(
    model: Model,
    select: Selection,
    nb: NeighboursLike | None,
    glist: LinkValues | None,
    zero_policy: bool | None,
    resfun: Resfun | None,
) -> tuple[Regression, Selection]:
    """Return the regression and `select`. The second argument may also be `nb`, or a design."""
    if nb is None and (isinstance(select, Neighbours | Weights) or is_libpysal(select)):
        select, nb = None, select
    if is_libpysal(nb):
        nb = as_weights(nb).neighbours
    if zero_policy is None and isinstance(nb, Weights):
        zero_policy = nb.zero_policy
    if glist is None and isinstance(nb, Weights) and nb.general is not None:
        warn("only the links of the weights were used; to weigh them, pass their values as glist")
    links = as_neighbours(nb)
    if links.self_included or (links.origins == links.indices).any():
        raise InputError("self is included among the neighbours; use remove_self for this test")
    listw = nb2listw(links, glist=glist, style="B", zero_policy=zero_policy)
    design: object = None
    if not (hasattr(model, "model") or isinstance(model, GlmFit | OwnFit) or is_pair(model)):
        if isinstance(model, str) or len(shape_of(select)) == 2:
            design, select = select, None
        else:
            design = np.ones(len(links))
    return read_regression(model, design, listw, resfun), select


def chosen_areas(select: Selection, ids: pd.Index, kept: pd.Index) -> Ints:
    """Return the positions in `kept` of the areas that `select` picks from `ids`, each once."""
    if select is None:
        return np.arange(len(kept))
    chosen = ids[pd.unique(positions_of("select", select, ids))]
    if not len(chosen):
        raise InputError("select picks no area")
    areas = kept.get_indexer(chosen)
    if (areas < 0).any():
        raise InputError(f"select picks {name_areas(chosen, areas < 0)}, which the fit left out")
    return areas


def _joined(parts: list[dict[str, Floats]]) -> dict[str, Floats]:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


@dataclass(frozen=True)
class _Stars:
    """The residuals, and the links of the areas to test."""

    given: Regression
    fit: Projection
    residuals: Floats
    lag: Floats
    areas: Ints
    rows: sparse.csr_array  # v, the scaled row of links, for each of the areas

    @classmethod
    def of(cls, given: Regression, select: Selection, style: str, resfun: Resfun) -> _Stars:
        fit = project(given, None)
        if len(fit.design) - fit.basis.shape[1] < 3:
            raise InputError("this test needs at least 3 more areas than the model has terms")
        links, u = listw2u(fit.sample.weights), residuals_of(given, fit, resfun)
        areas = chosen_areas(select, as_weights(given.listw).ids, links.ids)
        beyond = areas[(fit.basis[areas] ** 2).sum(axis=1) > 1 + 1e-9]
        if len(beyond):  # a least-squares fit has no leverage above 1
            raise NotForGlmError(
                "R's formulas break down for this generalised linear model: they give a leverage "
                f"above 1 to {name_areas(links.ids, beyond)}; use localmoran_perm of its residuals"
            )
        scales = star_scales(links, checks.choice("style", style, RStyle))
        rows = sparse.csr_array(links.sparse.multiply(scales[:, None]))[areas]
        return cls(given, fit, residuals=u, lag=links.sparse @ u, areas=areas, rows=rows)

    @property
    def index(self) -> Floats:
        u = self.residuals
        return 2 * u[self.areas] * (self.rows @ u) / (u @ u)

    def independent(self, method: Method | None) -> dict[str, Floats]:
        """Test against independent errors; without a `method`, exactly."""
        basis, index = self.fit.basis, self.index
        own, lagged = basis[self.areas], self.rows @ basis
        squares = np.ravel(self.rows.power(2).sum(axis=1))
        lengths = (1 - (own**2).sum(axis=1)) * (squares - (lagged**2).sum(axis=1))
        # Nothing is left to test in an island, or where a regressor singles out the area.
        radius = np.sqrt(np.where(lengths > 1e-12 * squares, lengths, np.nan))
        eigenvalues = np.outer(radius, [1, 0, -1]) - np.outer((own * lagged).sum(axis=1), [1, 0, 1])
        zeros = len(basis) - basis.shape[1] - 2
        counts = np.array([1.0, zeros, 1.0])

        def run(span: tuple[int, int]) -> dict[str, Floats]:
            some, values = eigenvalues[slice(*span)], index[slice(*span)]
            if method is not None:
                return method(some - values[:, None], counts)
            return {"z": forms.exact_deviate_of_rank_two(values, some[:, 2], some[:, 0], zeros)}

        parts = list(thread_map(run, spans(len(index), 2000)))
        return _joined(parts) | forms.ratio_moments(eigenvalues, counts)

    def correlated(self, method: Method, omega: Matrix) -> dict[str, Floats]:
        """Test against errors of covariance `omega`, which takes an eigenproblem for each area."""
        f = residual_factor(omega, self.given, self.fit)
        gram, parts = f.T @ f, []
        with progress("areas", len(self.areas)) as advance:
            for area, lagged, value in zip(self.areas, self.rows @ f, self.index, strict=True):
                star = np.outer(f[area], lagged)
                weights = linalg.eigvalsh(star + star.T - value * gram)
                parts.append(method(weights[None], np.ones(len(f))))
                advance(1)
        return _joined(parts) | forms.ratio_moments(np.full((len(parts), 1), np.nan), np.ones(1))

    def frame(self, name: str, terms: dict[str, Floats], alternative: str) -> ResultFrame:
        sample, u, index = self.fit.sample, self.residuals, self.index
        ids, z = sample.weights.ids[self.areas], terms.pop("z")
        untestable = np.isnan(z) & (np.diff(self.rows.indptr) > 0)
        if untestable.any():
            warn(
                f"there is no p-value in {name_areas(ids, untestable)}: the model fits the area "
                f"or its neighbours exactly, or {NO_DEVIATE}"
            )
        quadrant, splits = quadrant_columns(u, float(u.mean()), self.lag, u, self.lag)
        moments = {key: terms.pop(key) for key in ("expectation", "variance")}
        normal = (index - moments["expectation"]) / np.sqrt(moments["variance"])
        columns = {
            "statistic": index,
            **moments,
            "z": z,
            "pvalue": normal_pvalue(z, alternative),
            "quadrant": quadrant[self.areas],
        }
        extras = {"z_normal": normal, "pvalue_normal": normal_pvalue(normal, alternative), **terms}
        extras |= {key: values[self.areas] for key, values in splits.items()}
        warn_if_shifted(self.given.response, sample.areas)
        return ResultFrame.build(name, ids, columns, extras, sample.areas)


@documented
def localmoran_sad(
    model: Model,
    select: Selection = None,
    nb: NeighboursLike | None = None,
    *,
    glist: LinkValues | None = None,
    style: Style = "W",
    zero_policy: bool | None = None,
    alternative: Alternative = "two.sided",
    resfun: Resfun = "weighted.residuals",
    omega: Matrix | None = None,
) -> ResultFrame:
    """Test each area's Moran's I by a saddlepoint approximation (R: ``localmoran.sad``).

    Local Moran's I is a product of two terms, and so far from normal on a map of any size. This
    follows its own distribution for normal errors (Tiefelsdorf 2002). Call it as
    ``localmoran_sad(fit, nb=nb)`` or ``localmoran_sad(fit, nb)``.

    Parameters
    ----------
    model : fitted model, array, Series or tuple
        A fitted statsmodels OLS, WLS or GLM, or a `GlmFit`; a variable, whose mean is taken out;
        or ``(y, design)``.
    style : {"W", "B", "C", "U", "S", "minmax"}
        How each area's links are scaled, after they are made symmetric. As in R, styles other than
        W, C and S leave them as they are. A style scales the index, and changes no p-value.

    Returns
    -------
    DataFrame
        By id: ``statistic``, ``expectation``, ``variance``, ``z`` (the deviate that has the
        p-value), ``pvalue`` and ``quadrant``. ``extras`` hold ``z_normal`` and ``pvalue_normal``,
        the index's shape and range, and the saddlepoint's ``omega``, ``sad_r`` and ``sad_u``.
        With the option `omega` there are no moments, and each area needs an n×n eigenproblem.

    Examples
    --------
    >>> ar.localmoran_sad([2, 1, 4, 3, 7, 5], ar.cell2nb(1, 6)).pvalue.round(3).tolist()
    [0.109, 0.198, 0.948, 0.711, 0.361, 0.109]
    """
    alternative = checks.alternative(alternative)
    given, chosen = read_local_regression(model, select, nb, glist, zero_policy, resfun)
    stars, method = _Stars.of(given, chosen, style, resfun), by_saddlepoint
    terms = stars.independent(method) if omega is None else stars.correlated(method, omega)
    return stars.frame("localmoran_sad", terms, alternative)


@documented
def localmoran_exact(
    model: Model,
    select: Selection = None,
    nb: NeighboursLike | None = None,
    *,
    glist: LinkValues | None = None,
    style: Style = "W",
    zero_policy: bool | None = None,
    alternative: Alternative = "two.sided",
    resfun: Resfun = "weighted.residuals",
    omega: Matrix | None = None,
    use_tp: bool = False,
    trunc_err: float = 1e-6,
    zero_treat: float = 0.1,
) -> ResultFrame:
    """Test each area's Moran's I by its exact distribution (R: ``localmoran.exact``).

    The errors are taken to be normal (Bivand, Müller and Reder 2009). Call it as
    ``localmoran_exact(fit, nb=nb)`` or ``localmoran_exact(fit, nb)``. With `omega` it is R's
    ``localmoran.exact.alt``, and `localmoran_exact_alt` is the same function.

    Parameters
    ----------
    model : fitted model, array, Series or tuple
        A fitted statsmodels OLS, WLS or GLM, or a `GlmFit`; a variable, whose mean is taken out;
        or ``(y, design)``.
    style : {"W", "B", "C", "U", "S", "minmax"}
        How each area's links are scaled, after they are made symmetric. As in R, styles other than
        W, C and S leave them as they are. A style scales the index, and changes no p-value.

    Returns
    -------
    DataFrame
        As from `localmoran_sad`, without the saddlepoint's terms.

    Examples
    --------
    >>> ar.localmoran_exact([2, 1, 4, 3, 7, 5], ar.cell2nb(1, 6)).pvalue.round(3).tolist()
    [0.101, 0.18, 0.894, 0.673, 0.319, 0.101]
    """
    alternative = checks.alternative(alternative)
    method = by_inversion(use_tp, trunc_err, zero_treat)
    given, chosen = read_local_regression(model, select, nb, glist, zero_policy, resfun)
    stars = _Stars.of(given, chosen, style, resfun)
    if omega is None:
        terms = stars.independent(method if use_tp else None)
    else:
        terms = stars.correlated(method, omega)
    return stars.frame("localmoran_exact", terms, alternative)


localmoran_exact_alt = localmoran_exact
