"""Tests of whether cases cluster at all, without saying where."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from scipy import sparse

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_counts
from arealstats.core.alignment.ids import ids_of, is_default
from arealstats.core.arithmetic import r_sum
from arealstats.core.errors import InputError, name_areas
from arealstats.core.memory import require_memory
from arealstats.core.results import Result
from arealstats.core.types import Alternative, Coordinates, Floats, Matrix, Values, Workers
from arealstats.random.stream import Seed
from arealstats.scan.engine.monte_carlo import simulate
from arealstats.scan.engine.significance import monte_carlo_pvalue
from arealstats.scan.inputs.areas import (
    ScanData,
    metric_for,
    read_adjacency,
    read_counts,
    read_points,
)
from arealstats.scan.nulls.counts import Multinomial, null_sampler
from arealstats.scan.parameters import documented
from arealstats.scan.searches.strategies import RowStatistic
from arealstats.scan.zones.nearest import distances_from
from arealstats.scan.zones.ordering import View
from arealstats.weights.conversions import read_square
from arealstats.weights.structure import Adjacency

_TIE = 1e-12  # quadratic forms this close are the same sum, added in another order


@documented
def tango_weights(
    coords: Coordinates,
    *,
    kappa: float = 1,
    longlat: bool = False,
    type: Literal["basic", "rogerson", "tango"] = "basic",
    pop: Values | None = None,
) -> Floats | pd.DataFrame:
    """Return the dense matrix of closeness for `tango_test` (R: ``tango.weights``).

    `dweights` is the same function under smerc's older name.

    Parameters
    ----------
    kappa : float
        The distance over which closeness decays.
    type : {"basic", "rogerson", "tango"}
        "basic" is exp(-d/kappa); "rogerson" is that over the root of the product of the two areas'
        shares of `pop`; and "tango" is exp(-4(d/kappa)²).
    pop : array or Series, optional
        The populations, for "rogerson".

    Returns
    -------
    ndarray or DataFrame
        The n×n matrix; a DataFrame if the coordinates have ids.

    Examples
    --------
    >>> ar.tango_weights([[0, 0], [1, 0]]).round(4)
    array([[1.    , 0.3679],
           [0.3679, 1.    ]])
    """
    points = read_points(coords, longlat, pop)
    checks.choice("type", type, ("basic", "rogerson", "tango"))
    kappa, n = checks.number("kappa", kappa, above=0), len(points)
    require_memory(
        16.0 * n * n, f"a dense matrix for {n:,} areas", "pass tango_test sparse weights"
    )
    scale = np.ones(n)
    if type == "rogerson":
        if pop is None:
            raise InputError("type='rogerson' needs pop")
        people = as_counts("pop", pop, points.ids)
        if not people.all():
            raise InputError(
                "type='rogerson' divides by pop, which is zero in "
                f"{name_areas(points.ids, people == 0)}"
            )
        scale = np.sqrt(people / people.sum())
    weights = np.empty((n, n))
    for i in range(n):
        apart = distances_from(View(metric_for(points, longlat)), points.xy[i], points.xy) / kappa
        weights[i] = np.exp(-4 * apart**2 if type == "tango" else -apart) / (scale[i] * scale)
    return weights if is_default(points.ids) else pd.DataFrame(weights, points.ids, points.ids)


dweights = tango_weights


@dataclass(frozen=True, eq=False, repr=False)
class TangoTest(Result):
    """Tango's index of clustering (R: a ``tango`` object).

    Attributes
    ----------
    tstat, gof, sa : float
        The index, and its parts from goodness of fit and from spatial autocorrelation.
    tstat_chisq, dfc, pvalue_chisq : float
        The chi-square approximation.
    tstat_sim, gof_sim, sa_sim : ndarray
        The same three for each replicate.
    pvalue_sim : float
        NaN without replicates.
    """

    tstat: float
    gof: float
    sa: float
    tstat_chisq: float
    dfc: float
    pvalue_chisq: float
    tstat_sim: Floats
    gof_sim: Floats
    sa_sim: Floats
    pvalue_sim: float

    statistic = property(lambda self: self.tstat)
    simulations = property(lambda self: self.tstat_sim)
    pvalue = property(lambda self: self.pvalue_sim if len(self.tstat_sim) else self.pvalue_chisq)

    def to_frame(self) -> pd.DataFrame:
        """Return the test as one row."""
        return pd.DataFrame([{k: v for k, v in vars(self).items() if np.ndim(v) == 0}])

    def __str__(self) -> str:
        return (
            f"method: Tango's index\nindex: {self.tstat:.4g}\n"
            f"goodness-of-fit component: {self.gof:.4g}\n"
            f"spatial autocorrelation component: {self.sa:.4g}\n"
            f"chi-square statistic: {self.tstat_chisq:.4g}\nchi-square df: {self.dfc:.4g}\n"
            f"chi-square p-value: {self.pvalue_chisq:.4g}"
        ) + (f"\nMonte Carlo p-value: {self.pvalue_sim:.4g}" if len(self.tstat_sim) else "")


Square: TypeAlias = Floats | sparse.csr_array


class _QuadraticForm(RowStatistic):
    """The sum of squares of (counts / divisor - centre) * scale, and its form in a matrix."""

    def __init__(
        self, matrix: Square, divisor: float, centre: Floats, scale: Floats | float = 1.0
    ) -> None:
        self.matrix, self.divisor, self.centre, self.scale = matrix, divisor, centre, scale

    def values(self, counts: Floats) -> Floats:
        z = (counts / self.divisor - self.centre) * self.scale
        return np.column_stack([(z * z).sum(axis=1), (z * (self.matrix @ z.T).T).sum(axis=1)])


def _traces(w: Square, p: Floats) -> tuple[float, float, float]:
    """Return the traces of the first three powers of W(diag(p) - ppᵀ), keeping a sparse W so."""
    b, u = w * p, w @ p
    square = b @ b
    a0, a1, a2 = p @ u, p @ (b @ u), p @ (square @ u)
    first, second, third = b.diagonal().sum(), square.diagonal().sum(), (square * b.T).sum()
    return first - a0, second - 2 * a1 + a0**2, third - 3 * a2 + 3 * a0 * a1 - a0**3


def _tango_form(matrix: Square, total: float, p: Floats) -> _QuadraticForm:
    identity = sparse.identity(len(p), format="csr") if sparse.issparse(matrix) else np.eye(len(p))
    return _QuadraticForm(matrix - identity, total, p)


class TangoIndex(NamedTuple):
    """Tango's index, and its parts from goodness of fit and from spatial autocorrelation."""

    tstat: float
    gof: float
    sa: float


@documented
def tango_stat(cases: Values, pop: Values, w: Matrix) -> TangoIndex:
    """Calculate the index of `tango_test` (R: ``tango.stat``).

    Parameters
    ----------
    w : array, sparse matrix or DataFrame
        The closeness of each pair of areas, as from `tango_weights`; dense or sparse.

    Returns
    -------
    TangoIndex
        The index and its two parts.

    Examples
    --------
    >>> ar.tango_stat([10, 10, 0, 0], [50] * 4, np.eye(4)).tstat
    0.25
    """
    data = read_counts(ids_of("cases", cases, pop), cases, pop)
    form = _tango_form(read_square("w", w, data.ids), data.total, data.pop / r_sum(data.pop))
    gof, sa = form.values(data.cases[None])[0].tolist()
    return TangoIndex(gof + sa, gof, sa)


@documented
def tango_test(
    cases: Values,
    pop: Values,
    w: Matrix,
    *,
    nsim: int = 0,
    cl: Workers | None = None,
    seed: Seed = None,
) -> TangoTest:
    """Test for general clustering by Tango's index (R: ``tango.test``; Tango 1995).

    Parameters
    ----------
    w : array, sparse matrix or DataFrame
        The closeness of each pair of areas, as from `tango_weights`; dense or sparse.
    nsim : int
        The number of null replicates for a Monte Carlo p-value, beside the chi-square one.

    Returns
    -------
    TangoTest
        The index, its two parts, and its p-values.

    Examples
    --------
    >>> w = ar.tango_weights([[0, 0], [1, 0], [2, 0], [3, 0]])
    >>> round(ar.tango_test([10, 10, 0, 0], [50] * 4, w).gof, 4)
    0.25
    """
    from scipy.special import chdtrc

    data = read_counts(ids_of("cases", cases, pop), cases, pop)
    n, matrix = len(data.ids), read_square("w", w, data.ids)
    p = data.pop / r_sum(data.pop)
    first, second, third = _traces(matrix, p)
    if not second > 1e-12 * (matrix * matrix).sum() / n**2 or third == 0:
        raise InputError("the index has zero variance: w makes all areas equally close")
    form = _tango_form(matrix, data.total, p)
    gof, sa = form.values(data.cases[None])[0].tolist()
    freedom = float(second**3 / third**2)
    chisq = float(freedom + ((gof + sa) * data.total - first) * np.sqrt(freedom / second))
    parts = simulate(form, Multinomial(data.total, p), nsim, seed, cl).reshape(-1, 2)
    simulated = parts.sum(axis=1)
    pvalue = monte_carlo_pvalue(gof + sa, simulated, _TIE) if len(parts) else np.nan
    tail = float(chdtrc(freedom, max(chisq, 0)))
    return TangoTest(
        gof + sa, gof, sa, chisq, freedom, tail, simulated, parts[:, 0], parts[:, 1], pvalue
    )


@dataclass(frozen=True, eq=False, repr=False)
class SimilarityTest(Result):
    """The constant-risk Moran's I (R: a ``smerc_similarity_test`` object).

    Attributes
    ----------
    test_statistic, pvalue : float
        The index, and its Monte Carlo p-value.
    tsim : ndarray
        The statistic of each replicate.
    alternative : str
        The alternative hypothesis.
    """

    test_statistic: float
    pvalue: float
    tsim: Floats
    alternative: str

    statistic = property(lambda self: self.test_statistic)
    simulations = property(lambda self: self.tsim)
    nsim = property(lambda self: len(self.tsim))

    def to_frame(self) -> pd.DataFrame:
        """Return the test as one row."""
        names = ("test_statistic", "pvalue", "nsim", "alternative")
        return pd.DataFrame([{name: getattr(self, name) for name in names}])

    def __str__(self) -> str:
        return (
            f"method: constant-risk Moran's I\ntest statistic: {self.test_statistic:.4g}\n"
            f"p-value: {self.pvalue:.4g}\nalternative: {self.alternative}\nrealizations: "
            f"{self.nsim}"
        )


def _constant_risk_form(data: ScanData, w: Adjacency | Matrix) -> tuple[_QuadraticForm, int]:
    """Return the sum over the links of the standardised counts' products, and the links' number."""
    matrix = read_adjacency(w, data.ids).to_sparse()
    if not data.ex.all():
        raise InputError(
            "the statistic divides by the expected count, which is zero in "
            f"{name_areas(data.ids, data.ex == 0)}"
        )
    if matrix.nnz == 0:
        raise InputError("w has no links")
    return _QuadraticForm(matrix, 1.0, data.ex, 1 / np.sqrt(data.ex)), matrix.nnz


@documented
def morancr_stat(cases: Values, w: Adjacency, ex: Values) -> float:
    """Calculate the index of `morancr_test` (R: ``morancr.stat``).

    Parameters
    ----------
    ex : array or Series
        The expected counts.

    Returns
    -------
    float
        The mean, over the links, of the product of the two areas' standardised counts.

    Examples
    --------
    >>> round(ar.morancr_stat([8, 8, 0, 0], ar.cell2nb(1, 4), [4] * 4), 4)
    1.3333
    """
    ids = ids_of("cases", cases, ex)
    data = read_counts(ids, cases, np.ones(len(ids)), ex)
    form, links = _constant_risk_form(data, w)
    return float(form.values(data.cases[None])[0, 1] / links)


@documented
def morancr_test(
    cases: Values,
    pop: Values,
    w: Adjacency,
    *,
    ex: Values | None = None,
    nsim: int = 499,
    alternative: Alternative = "greater",
    cl: Workers | None = None,
    seed: Seed = None,
) -> SimilarityTest:
    """Test Moran's I of the standardised counts under constant risk (R: ``morancr.test``).

    Walter (1992).

    Returns
    -------
    SimilarityTest
        The statistic and its Monte Carlo p-value.

    Examples
    --------
    >>> ar.morancr_test([8, 8, 0, 0], [50] * 4, ar.cell2nb(1, 4), nsim=99, seed=1).statistic
    1.3333333333333333
    """
    alternative = checks.alternative(alternative)
    data = read_counts(ids_of("cases", cases, pop), cases, pop, ex)
    form, links = _constant_risk_form(data, w)
    observed = float(form.values(data.cases[None])[0, 1] / links)
    simulated = simulate(form, null_sampler(data), nsim, seed, cl).reshape(-1, 2)[:, 1] / links
    turn = {"greater": np.positive, "less": np.negative, "two.sided": np.abs}[alternative]
    return SimilarityTest(
        observed, monte_carlo_pvalue(turn(observed), turn(simulated), _TIE), simulated, alternative
    )
