"""The traces in the information of the spatial parameters (Anselin 1988, chapter 6).

With A = I − ρW₁ and B = I − λW₂, a change in ρ acts on the errors through C₁ = BW₁A⁻¹B⁻¹, and a
change in λ through C₂ = W₂B⁻¹. The information needs tr(CᵢCⱼ) + tr(Cᵢ'Cⱼ) for each pair.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from arealstats.core.parallel import spans
from arealstats.core.types import Floats
from arealstats.regression.algebra.filters import (
    MEDIUM,
    DenseFilter,
    Filter,
    Solver,
    factorised,
    filter_matrix,
)

_STEP = 1e-20
_EXACT_WORK = 10**6  # areas times the square of their neighbours: 27,000 areas that have 6 each
_PROBED_VALUES = 1_600_000  # areas times random vectors
_BLOCK = 2**21  # values in a block of vectors


@dataclass(frozen=True)
class Term:
    """A spatial term of a model: its filter, at a value of its parameter."""

    filter: Filter
    value: float

    @cached_property
    def matrix(self) -> sparse.csr_array:
        """I − ρW."""
        return filter_matrix(self.filter.matrix, self.value)

    @cached_property
    def _solver(self) -> Solver:
        return self.filter.solver(self.value)

    def solve(self, values: Floats, *, transposed: bool = False) -> Floats:
        """Multiply by the inverse of the matrix, or by the transpose of that."""
        return self._solver(values, transposed=transposed) if self.value else values


@dataclass(frozen=True)
class Traces:
    """The traces for each pair of terms. `error` is their relative standard error; 0 if exact."""

    values: Floats
    error: float = 0.0


def _trace_of_ratio(above: sparse.sparray, below: sparse.sparray) -> float:
    """Return tr(NM⁻¹), which is the derivative of log det(M + tN) at t = 0.

    A tiny imaginary step gives that derivative to full precision (Squire and Trapp 1998), so one
    sparse factorisation takes the place of a dense inverse.
    """
    if below.count_nonzero() == below.shape[0]:
        return float((above.diagonal() / below.diagonal()).sum())
    step = _STEP / abs(above).max()
    pivots = factorised(below + 1j * step * above).U.diagonal()
    return float((pivots.imag / pivots.real).sum() / step)


def _own(term: Term, outer: sparse.csr_array) -> float:
    """Return a term's traces with itself, where the filter `outer` is applied after its own."""
    links, own = term.filter.matrix, term.matrix
    above, below = outer @ links, outer @ own
    squared = _trace_of_ratio(links @ links, own @ own)
    return squared + _trace_of_ratio(above.T @ above, below.T @ below)


def _by_factorisation(lag: Term | None, error: Term) -> Floats:
    of_error = _own(error, filter_matrix(error.filter.matrix, 0))
    if lag is None:
        return np.array([[of_error]])
    first, second, both = lag.filter.matrix, error.filter.matrix, error.matrix @ lag.matrix
    above = error.matrix.T @ second @ first + second.T @ error.matrix @ first
    shared = _trace_of_ratio(above, error.matrix.T @ both)
    return np.array([[_own(lag, error.matrix), shared], [shared, of_error]])


def _by_vectors(lag: Term | None, error: Term, blocks: Iterable[Floats]) -> Floats:
    """Return each vector's share of the traces, which are half those of (Cᵢ + Cᵢ')(Cⱼ + Cⱼ')."""
    shares = []
    for vectors in blocks:
        spread, links = error.solve(vectors), error.filter.matrix
        images = [links @ spread + error.solve(links.T @ vectors, transposed=True)]
        if lag is not None:
            links = lag.filter.matrix
            forward = error.matrix @ (links @ lag.solve(spread))
            back = lag.solve(links.T @ (error.matrix.T @ vectors), transposed=True)
            images.insert(0, forward + error.solve(back, transposed=True))
        shares.append(np.einsum("iav,jav->vij", images, images) / 2)
    return np.concatenate(shares)


def traces_of(lag: Term | None, error: Term) -> Traces:
    """Return the traces for ρ and λ, or for λ alone. A lag model is one in which λ is 0.

    They are exact, except on a large map, where they are estimated from random vectors (Hutchinson
    1990). Those vectors are always the same, so that a fit can be repeated.
    """
    terms = [error] if lag is None else [lag, error]
    n = error.filter.matrix.shape[0]
    if any(isinstance(term.filter, DenseFilter) for term in terms):
        units = (np.eye(n, stop - start, -start) for start, stop in spans(n, _BLOCK // n))
        return Traces(_by_vectors(lag, error, units).sum(axis=0))
    has_both = lag is not None and error.value != 0  # which links neighbours of the fourth order
    work = max(term.filter.matrix.nnz for term in terms) ** 2 / n
    if n <= MEDIUM or (work <= _EXACT_WORK and not has_both):
        return Traces(_by_factorisation(lag, error))
    generator, count = np.random.default_rng(0), max(_PROBED_VALUES // n, 8)
    signs = (generator.choice([-1.0, 1.0], (n, b - a)) for a, b in spans(count, _BLOCK // n))
    shares = _by_vectors(lag, error, signs)
    own = shares.diagonal(axis1=1, axis2=2)
    errors = own.std(axis=0, ddof=1) / own.mean(axis=0) / np.sqrt(count)
    return Traces(shares.mean(axis=0), float(errors.max()))
