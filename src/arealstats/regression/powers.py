"""The eigenvalues of the weights, and the traces of their powers."""

from __future__ import annotations

from typing import Literal, TypeAlias

import numpy as np
from scipy import sparse

from arealstats.core import checks
from arealstats.core.errors import InputError
from arealstats.core.parallel import spans, thread_map
from arealstats.core.types import Array, Floats, Matrix
from arealstats.random.stream import Seed, sequential
from arealstats.regression.algebra.filters import eigenvalues_of, links_of
from arealstats.regression.parameters import documented
from arealstats.weights.operations import as_weights
from arealstats.weights.pysal import is_libpysal
from arealstats.weights.structure import Weights, WeightsLike

TraceType: TypeAlias = Literal["mult", "MC", "moments"]
_ROWS = 500  # of a power of W, at a time


def links_from(w: object) -> sparse.csr_array:
    """Return weights, or a square matrix of any kind, as a sparse matrix."""
    if isinstance(w, Weights) or is_libpysal(w):
        return links_of(as_weights(w))
    try:
        matrix = sparse.csr_array(w if sparse.issparse(w) else np.asarray(w), dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"w must be weights or a matrix; got {type(w).__name__}") from None
    return links_of(Weights.from_sparse(matrix))


def exact_traces(links: sparse.csr_array, count: int) -> Floats:
    """Return the traces of the first powers, each from two powers of half its order."""
    n, mirror = links.shape[0], links.T.tocsr()
    identity = sparse.csr_array(sparse.identity(n, format="csr"))

    def of_rows(span: tuple[int, int]) -> list[float]:
        rows = columns = identity[span[0] : span[1]]
        traces = []
        for power in range(count):
            if power % 2:
                columns = columns @ mirror
            else:
                rows = rows @ links
            traces.append((rows * columns).sum())
        return traces

    return np.sum(list(thread_map(of_rows, spans(n, _ROWS))), axis=0)


@documented
def trw(
    w: WeightsLike | Matrix,
    *,
    m: int = 30,
    p: int = 16,
    type: TraceType = "mult",
    seed: Seed = None,
) -> Floats:
    """Return the traces of the powers of the weights (R: ``trW``; LeSage and Pace 2009).

    R needs them for the impacts on a large map. `impacts` does not, but takes them as `tr`.

    Parameters
    ----------
    w : Weights, or a square matrix
        The weights.
    m : int
        The number of powers.
    p : int
        The number of random vectors, for "MC".
    type : {"mult", "MC", "moments"}
        "MC" estimates all but the first two traces from random vectors. The others are exact.

    Returns
    -------
    ndarray
        The traces of W, W², and so on.

    Examples
    --------
    >>> ar.trw(ar.nb2listw(ar.cell2nb(1, 3), style="B"), m=4).tolist()
    [0.0, 4.0, 0.0, 8.0]
    """
    links, count = links_from(w), checks.integer("m", m, low=1, high=10_000)
    samples, stream = checks.integer("p", p, low=1), sequential(seed)
    if checks.choice("type", type, TraceType) != "MC":
        return exact_traces(links, count)
    traces = np.zeros(count)
    for _ in range(samples):
        vector = image = stream.rnorm(links.shape[0])
        for power in range(count):
            image = links @ image
            traces[power] += vector @ image / samples
    traces[:2] = exact_traces(links, min(count, 2))
    return traces


@documented
def eigenw(listw: WeightsLike) -> Array:
    """Return the eigenvalues of the weights (R: ``eigenw``).

    A spatial parameter lies between the reciprocals of the least and the greatest real ones.

    Returns
    -------
    ndarray
        The eigenvalues, by falling real part. They are complex only if some of them have to be.

    Examples
    --------
    >>> ar.eigenw(ar.nb2listw(ar.cell2nb(1, 2))).tolist()
    [1.0, -1.0]
    """
    return np.sort(eigenvalues_of(links_of(as_weights(listw))))[::-1]
