"""What can be learnt of the eigenvalues of a sparse matrix without finding them all."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg import eigh_tridiagonal
from scipy.sparse.csgraph import breadth_first_order, connected_components
from scipy.sparse.linalg import ArpackError, eigs

from arealstats.core.types import Floats
from arealstats.regression.algebra.curves import Interval, Spectrum

_ROUNDING = 1e-11
_STEPS_PER_CHECK = 50
_LANCZOS_WORK = 10**7  # steps times areas; a map of 100,000 areas gets 100 steps


def is_symmetric(matrix: sparse.sparray) -> bool:
    """Say whether a matrix equals its transpose, apart from rounding."""
    return bool(abs(matrix - matrix.T).max() <= 1e-9 * abs(matrix).max())


def symmetrising_scales(matrix: sparse.csr_array) -> Floats | None:
    """Find s such that s[i] W[i, j] / s[j] is symmetric, if there is one (Ord 1975, appendix C).

    There is one for any symmetric weights whose rows were then scaled. The ratio of s between two
    neighbours follows from their weights, so s is built up along a spanning forest, and checked.
    """
    n, mirror = matrix.shape[0], matrix.T.tocsr()
    if not (
        np.array_equal(matrix.indptr, mirror.indptr)
        and np.array_equal(matrix.indices, mirror.indices)
        and (matrix.data * mirror.data > 0).all()
    ):
        return None
    steps = matrix.copy()
    steps.data = np.log(mirror.data / matrix.data) / 2
    # One more node, n, is linked to an area of each component, and is the root of the forest.
    _, components = connected_components(matrix, directed=False)
    roots = np.unique(components, return_index=True)[1]
    indices, indptr = np.append(matrix.indices, roots), np.append(matrix.indptr, 0)
    indptr[-1] = len(indices)
    rooted = sparse.csr_matrix((np.ones(len(indices)), indices, indptr), (n + 1, n + 1))
    parents = breadth_first_order(rooted, n)[1]
    parents[n] = n
    logs, children = np.zeros(n + 1), np.flatnonzero(parents != n)
    if len(children):
        logs[children] = steps[children, parents[children]]
    while (parents != n).any():  # each pass doubles the length of the paths that are added up
        logs, parents = logs + logs[parents], parents[parents]
    origins = np.repeat(np.arange(n), np.diff(matrix.indptr))
    misfit = np.abs(logs[origins] - logs[matrix.indices] - steps.data).max()
    return np.exp(logs[:n]) if misfit < _ROUNDING else None


def geometric_mean(matrix: sparse.csr_array) -> sparse.csr_array:
    """Return the geometric mean of each link's two weights: the similar matrix, if there is one."""
    products = sparse.csr_array(matrix * matrix.T)
    products.data = np.sqrt(np.maximum(products.data, 0))
    return sparse.csr_array(products * matrix.sign())


@dataclass(frozen=True)
class _Ritz:
    """Lanczos's estimates of the eigenvalues, the share of the spectrum at each, and bounds."""

    values: Floats
    shares: Floats
    least: float
    greatest: float


def _lanczos(symmetric: sparse.csr_array, greatest: float | None) -> _Ritz:
    """Iterate until the extreme eigenvalues are known. `greatest` is given if it is known already.

    On a very large map the work is limited, and the bounds then lie a little outside the spectrum.
    """
    n = symmetric.shape[0]
    size = float(abs(symmetric).sum(axis=1).max())
    vector = np.random.default_rng(0).standard_normal(n)
    vector, previous = vector / np.linalg.norm(vector), np.zeros(n)
    diagonal, beside = [], [0.0]
    settled = {} if greatest is None else {-1: greatest}
    limit = int(np.clip(_LANCZOS_WORK // n, 100, 1000))
    while True:
        following = symmetric @ vector - beside[-1] * previous
        diagonal.append(float(following @ vector))
        following -= diagonal[-1] * vector
        beside.append(float(np.linalg.norm(following)))
        is_last = len(diagonal) == limit or beside[-1] <= _ROUNDING * size
        if is_last or len(diagonal) % _STEPS_PER_CHECK == 0:
            values, vectors = eigh_tridiagonal(diagonal, beside[1:-1])
            errors = beside[-1] * np.abs(vectors[-1])
            for end in (0, -1):
                if errors[end] <= 1e-8 * size:  # the eigenvalue's own error is about its square
                    settled.setdefault(end, float(values[end]))
            if is_last or len(settled) == 2:
                return _Ritz(
                    values=values,
                    shares=vectors[0] ** 2,
                    least=settled.get(0, values[0] - errors[0]),
                    greatest=settled.get(-1, values[-1] + errors[-1]),
                )
        previous, vector = vector, following / beside[-1]


def _common_row_sum(matrix: sparse.csr_array) -> float | None:
    """Return the greatest eigenvalue, if it is plain that it is the sum of each row."""
    sums = matrix.sum(axis=1)
    linked = sums > 0
    if (matrix.data < 0).any() or not linked[matrix.indices].all():
        return None
    return float(np.median(sums[linked])) if np.ptp(sums[linked]) < _ROUNDING * sums.max() else None


def _rightmost(matrix: sparse.csr_array, bound: float) -> float:
    """Return the greatest real part of an eigenvalue, or else the bound on it."""
    try:
        start = np.ones(matrix.shape[0])
        (found,) = eigs(matrix, 1, which="LR", v0=start, maxiter=100, return_eigenvectors=False)
    except ArpackError:
        return bound
    return min(found.real, bound)


def interval_between(least: float, greatest: float, *, is_real: bool) -> Interval:
    """Return the interval of ρ, given the least and the greatest real eigenvalues.

    If W has no eigenvalue of one sign, ρ is unbounded on that side, and the other end is mirrored.
    """
    size = max(-least, greatest)
    if size < _ROUNDING:
        return Interval(-1.0, 1.0, is_real)
    low = 1 / least if least < -_ROUNDING * size else -1 / size
    high = 1 / greatest if greatest > _ROUNDING * size else 1 / size
    return Interval(float(low), float(high), is_real)


def outline(
    matrix: sparse.csr_array, symmetric: sparse.csr_array, *, is_similar: bool
) -> tuple[Interval, Spectrum]:
    """Return the interval of ρ, and a rough curve of the log determinant over all of it.

    `symmetric` is the `geometric_mean`. The curve is Gauss's quadrature of its spectrum (Golub and
    Meurant 2010), made to have the true first and second derivatives at 0.
    """
    row_sum, size = _common_row_sum(matrix), float(abs(matrix).sum(axis=1).max())
    ritz = bounds = _lanczos(symmetric, row_sum)
    greatest = ritz.greatest
    if not is_similar:  # the real parts lie within the spectrum of the symmetric part
        bounds = _lanczos(sparse.csr_array(matrix + matrix.T) / 2, row_sum)
        greatest = row_sum or _rightmost(matrix, bounds.greatest)
    interval = interval_between(max(bounds.least, -size), min(greatest, size), is_real=is_similar)
    values = np.append(ritz.values, np.inf).clip(1 / interval.low, 1 / interval.high)
    counts = np.append(ritz.shares * (matrix.shape[0] - 1), 1)
    linear = counts @ values - matrix.diagonal().sum()
    quadratic = (counts @ values**2 - (matrix * matrix.T).sum()) / 2
    return interval, Spectrum(values, counts, float(linear), float(quadratic))
