"""Lee's L, the spatial association of two variables."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from arealstats.autocorr.analytic import analytic_test
from arealstats.autocorr.global_tests.permutation import ranked_test, simulate_index
from arealstats.autocorr.inputs import read_sample
from arealstats.autocorr.parameters import documented
from arealstats.autocorr.results import AnalyticTest, MonteCarloTest
from arealstats.core import checks
from arealstats.core.arithmetic import r_mean, r_sum
from arealstats.core.memory import require_memory
from arealstats.core.types import Alternative, Floats, Ints, NaAction, Values
from arealstats.random.stream import Seed
from arealstats.weights.structure import WeightsLike


def _index(x: Floats, y: Floats, matrix: sparse.csr_array, factor: float) -> float:
    a, b = x - r_mean(x), y - r_mean(y)
    return (
        factor
        * r_sum((matrix @ a) * (matrix @ b))
        / (np.sqrt(r_sum(a * a)) * np.sqrt(r_sum(b * b)))
    )


class _Patterns(NamedTuple):
    """Sums over a matrix's cells, and over products of two cells, by which indices coincide.

    "On" and "off" refer to the diagonal. Each comment gives the indices of the cells.
    """

    on: float  # ii
    off: float  # ij
    on_squared: float  # ii, ii
    on_on: float  # ii, jj
    off_squared: float  # ij, ij
    off_joined: float  # ij, ik
    off_apart: float  # ij, kl
    on_joined: float  # ii, ij
    on_apart: float  # ii, jk


def _patterns(diagonal: Floats, row_sums: Floats, squares: float) -> _Patterns:
    rest = row_sums - diagonal
    on, off, on_squared = diagonal.sum(), rest.sum(), float(diagonal @ diagonal)
    off_squared, rows, mixed = squares - on_squared, float(rest @ rest), float(2 * diagonal @ rest)
    return _Patterns(
        on=on,
        off=off,
        on_squared=on_squared,
        on_on=on**2 - on_squared,
        off_squared=off_squared,
        off_joined=rows - off_squared,
        off_apart=off**2 + 2 * off_squared - 4 * rows,
        on_joined=mixed,
        on_apart=on * off - mixed,
    )


@documented
def lee_test(
    x: Values,
    y: Values,
    listw: WeightsLike,
    *,
    zero_policy: bool | None = None,
    alternative: Alternative = "greater",
    na_action: NaAction = "fail",
) -> AnalyticTest:
    """Test Lee's L by its randomisation moments (R: ``lee.test``; Lee 2001, 2004).

    Examples
    --------
    >>> lw = ar.nb2listw(ar.cell2nb(1, 6))
    >>> round(ar.lee_test([1, 2, 3, 4, 5, 6], [2, 1, 4, 3, 6, 5], lw).estimate, 4)
    0.6
    """
    alternative = checks.alternative(alternative)
    sample = read_sample(listw, zero_policy, na_action, x=x, y=y)
    matrix, n = sample.weights.sparse, np.float64(len(sample.x))
    cells = min((sample.weights.neighbours.counts**2).sum(), n * n)
    require_memory(24.0 * cells, "the variance of Lee's L", "use fewer neighbours, or lee_mc")
    total = r_sum(sample.weights.row_sums() ** 2)
    shared = matrix.T @ matrix / total
    p = _patterns(shared.diagonal(), shared.sum(axis=1), (shared.data**2).sum())
    a, b = ((v - v.mean()) / v.std() for v in sample.variables)
    q = _patterns(a * b, np.zeros(len(a)), n * n)  # the outer product of a and b, never formed
    pairs, triples = n * (n - 1), n * (n - 1) * (n - 2)
    mean = p.on * q.on / n + p.off * q.off / pairs
    with np.errstate(all="ignore"):
        second = p.on_squared * q.on_squared / n + p.off_apart * q.off_apart / (triples * (n - 3))
    second += (
        p.on_on * q.on_on + 2 * p.off_squared * q.off_squared + p.on_joined * q.on_joined
    ) / pairs
    second += (4 * p.off_joined * q.off_joined + 2 * p.on_apart * q.on_apart) / triples
    index = _index(sample.x, sample.variables[1], matrix, n / total)
    return analytic_test(
        index,
        mean,
        second - mean**2,
        alternative=alternative,
        method="Lee's L statistic randomisation",
        label="Lee's L statistic",
        omitted=sample.omitted,
    )


@documented
def lee_mc(
    x: Values,
    y: Values,
    listw: WeightsLike,
    nsim: int,
    *,
    zero_policy: bool | None = None,
    alternative: Alternative = "greater",
    na_action: NaAction = "fail",
    seed: Seed = None,
) -> MonteCarloTest:
    """Test Lee's L by shuffling the pairs (x, y) (R: ``lee.mc``; Lee 2001).

    Examples
    --------
    >>> lw = ar.nb2listw(ar.cell2nb(1, 6))
    >>> round(ar.lee_mc([1, 2, 3, 4, 5, 6], [2, 1, 4, 3, 6, 5], lw, 99, seed=1).statistic, 4)
    0.6
    """
    alternative = checks.alternative(alternative)
    sample = read_sample(listw, zero_policy, na_action, x=x, y=y)
    (first, second), matrix = sample.variables, sample.weights.sparse
    total = r_sum(sample.weights.row_sums() ** 2)
    a, b = ((v - v.mean()) / v.std() for v in sample.variables)

    def exact(order: Ints) -> float:
        return _index(first[order], second[order], matrix, len(a) / total)

    def quick(orders: Ints) -> Floats:
        return ((matrix @ a[orders.T]) * (matrix @ b[orders.T])).sum(axis=0) / total

    observed, simulations = simulate_index(matrix, nsim, seed, exact, quick)
    method = "Monte-Carlo simulation of Lee's L"
    return ranked_test(observed, simulations, alternative, method, sample.omitted)
