"""The spatial filter I − ρW, by dense or by sparse algebra, whichever is the quicker."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Protocol

import numpy as np
import qdldl
from scipy import linalg, sparse
from scipy.sparse.linalg import SuperLU, splu

from arealstats.core.errors import InputError
from arealstats.core.memory import require_memory
from arealstats.core.types import Array, Floats
from arealstats.regression.algebra import spectra
from arealstats.regression.algebra.curves import Corrected, Curve, Interval, Spectrum
from arealstats.weights.structure import Weights

_SMALL = 500  # up to so many areas, all the eigenvalues take no time
MEDIUM = 5000  # and up to so many, they take seconds


class Solver(Protocol):
    """Multiplication by the inverse of one matrix I − ρW, or by the transpose of that."""

    def __call__(self, values: Floats, *, transposed: bool = False) -> Floats: ...


def links_of(weights: Weights) -> sparse.csr_array:
    """Return the weights as a matrix that stores no zeros."""
    matrix = weights.sparse.copy()
    matrix.eliminate_zeros()
    return matrix


def filter_matrix(matrix: sparse.csr_array, rho: float) -> sparse.csr_array:
    """Return I − ρW."""
    return sparse.csr_array(sparse.identity(matrix.shape[0], format="csr") - rho * matrix)


def factorised(matrix: sparse.sparray) -> SuperLU:
    """Return the LU factors of a matrix whose pattern is nearly symmetric."""
    return splu(
        sparse.csc_matrix(matrix),
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0.01,
        options={"SymmetricMode": True},
    )


def eigenvalues_of(matrix: sparse.csr_array) -> Array:
    """Return all the eigenvalues, which are real if the matrix is similar to a symmetric one."""
    require_memory(
        40.0 * matrix.shape[0] ** 2, "dense algebra on these weights", "give areas fewer neighbours"
    )
    if spectra.symmetrising_scales(matrix) is None:
        return np.linalg.eigvals(matrix.toarray())
    return np.linalg.eigvalsh(spectra.geometric_mean(matrix).toarray())


class Filter(ABC):
    """I − ρW for one matrix W and any ρ. Nothing is worked out until it is asked for."""

    def __init__(self, matrix: sparse.csr_array) -> None:
        self.matrix = matrix

    @cached_property
    def _outline(self) -> tuple[Interval, Spectrum]:
        return self._find_outline()

    @property
    def interval(self) -> Interval:
        """The values that ρ can take."""
        return self._outline[0]

    @property
    def rough(self) -> Spectrum:
        """The log determinant over the whole interval, well enough to start a search."""
        return self._outline[1]

    @abstractmethod
    def _find_outline(self) -> tuple[Interval, Spectrum]: ...

    @abstractmethod
    def curve(self, first: float, last: float) -> Curve:
        """Return the log determinant, exactly between two places on the logit scale."""

    @abstractmethod
    def solver(self, rho: float) -> Solver:
        """Factorise I − ρW."""


class DenseFilter(Filter):
    """The filter by all the eigenvalues."""

    def _find_outline(self) -> tuple[Interval, Spectrum]:
        values = eigenvalues_of(self.matrix)
        is_real = np.abs(values.imag) <= 1e-9 * np.abs(values).max()
        real = np.append(values.real[is_real], 0)
        interval = spectra.interval_between(real.min(), real.max(), is_real=bool(is_real.all()))
        return interval, Spectrum(values, np.ones(len(values)))

    def curve(self, first: float, last: float) -> Curve:
        """Return the log determinant, which is exact everywhere."""
        return self.rough

    def solver(self, rho: float) -> Solver:
        """Factorise I − ρW."""
        factors = linalg.lu_factor(filter_matrix(self.matrix, rho).toarray())

        def solve(values: Floats, *, transposed: bool = False) -> Floats:
            return linalg.lu_solve(factors, values, trans=int(transposed))

        return solve


class _SparseFilter(Filter):
    """The filter by a sparse factorisation at each of a few values of ρ (Pace and Barry 1997)."""

    @abstractmethod
    def _log_determinant(self, rho: float) -> float: ...

    def curve(self, first: float, last: float) -> Curve:
        """Return the log determinant, exactly between two places on the logit scale."""
        correction = self.interval.interpolated(
            lambda rho: self._log_determinant(rho) - self.rough.value(rho), first, last
        )
        return Corrected(self.rough, correction, self.interval)


class GeneralFilter(_SparseFilter):
    """The sparse filter for any weights, by SuperLU."""

    def _find_outline(self) -> tuple[Interval, Spectrum]:
        return spectra.outline(self.matrix, spectra.geometric_mean(self.matrix), is_similar=False)

    def _log_determinant(self, rho: float) -> float:
        pivots = factorised(filter_matrix(self.matrix, rho)).U.diagonal()
        return float(np.log(np.abs(pivots)).sum())

    def solver(self, rho: float) -> Solver:
        """Factorise I − ρW."""
        factors = factorised(filter_matrix(self.matrix, rho))

        def solve(values: Floats, *, transposed: bool = False) -> Floats:
            return factors.solve(values, "T" if transposed else "N")

        return solve


class SymmetricFilter(_SparseFilter):
    """The sparse filter for weights that are similar to symmetric ones, by QDLDL."""

    def __init__(self, matrix: sparse.csr_array, scales: Floats) -> None:
        super().__init__(matrix)
        self._scales = scales
        self._symmetric = spectra.geometric_mean(matrix)
        # The upper triangle, with a stored entry all along the diagonal, whatever ρ is.
        pattern = abs(self._symmetric) + sparse.identity(len(scales), format="csr")
        self._upper = sparse.csc_matrix(sparse.triu(pattern, format="csc"))
        rows, columns = self._upper.tocoo().row, self._upper.tocoo().col
        self._identity, self._links = rows == columns, self._symmetric[rows, columns]
        self._factors: qdldl.Solver | None = None
        self._rho: float | None = None

    def _find_outline(self) -> tuple[Interval, Spectrum]:
        return spectra.outline(self.matrix, self._symmetric, is_similar=True)

    def _factorise(self, rho: float) -> qdldl.Solver:
        """Return the factors at ρ. The order of the rows, which is slow to find, is kept."""
        if self._factors is None or rho != self._rho:
            self._upper.data[:] = self._identity - rho * self._links
            if self._factors is None:
                self._factors = qdldl.Solver(self._upper, upper=True)
            else:
                self._factors.update(self._upper, upper=True)
            self._rho = rho
        return self._factors

    def _log_determinant(self, rho: float) -> float:
        pivots = self._factorise(rho).factors()[1]
        if not (pivots > 0).all():
            raise InputError(
                f"these weights do not allow a spatial parameter of {rho:.6g}; "
                "pass an interval that stops short of it"
            )
        return float(np.log(pivots).sum())

    def solver(self, rho: float) -> Solver:
        """Return the solver at ρ."""

        def solve(values: Floats, *, transposed: bool = False) -> Floats:
            scales = 1 / self._scales if transposed else self._scales
            factors = self._factorise(rho)
            columns = [factors.solve(scales * column) for column in np.atleast_2d(values.T)]
            return (np.array(columns) / scales).T.reshape(values.shape)

        return solve


def filter_of(weights: Weights) -> Filter:
    """Choose the algebra for some weights."""
    matrix, n = links_of(weights), len(weights)
    share = matrix.nnz / n**2
    if n <= _SMALL or share >= (0.01 if n <= MEDIUM else 0.1):
        return DenseFilter(matrix)
    scales = spectra.symmetrising_scales(matrix)
    return GeneralFilter(matrix) if scales is None else SymmetricFilter(matrix, scales)
