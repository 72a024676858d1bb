"""A model's sum of squared errors as a function of its spatial parameters.

The data are first reduced to a matrix with a row and a column for each variable, so that a search
can try thousands of values at no cost.
"""

from typing import Protocol

import numpy as np
from scipy import sparse

from arealstats.core.types import Array, Floats
from arealstats.regression.algebra.least_squares import LeastSquares
from arealstats.regression.specification import Specification


class Squares(Protocol):
    """The sum of squares, at the coefficients that go with the spatial parameters."""

    def __call__(self, parameters: Floats) -> tuple[float, Floats]:
        """Return the sum and its gradient."""


class Simultaneous:
    """The squares of (I − λW₂)((I − ρW₁)y − Xβ). A model without a term has None for its W."""

    def __init__(
        self, given: Specification, first: sparse.csr_array | None, second: sparse.csr_array | None
    ) -> None:
        self._present = np.array([first is not None, second is not None])
        lag = np.zeros(len(given.y)) if first is None else first @ given.y
        plain = np.column_stack([given.y, lag, given.x])
        lagged = np.zeros_like(plain) if second is None else second @ plain
        compact = np.linalg.qr(given.roots[:, None] * np.hstack([plain, lagged]), mode="r")
        self._plain, self._lagged = np.hsplit(compact, 2)

    def __call__(self, parameters: Floats) -> tuple[float, Floats]:
        both = np.zeros(2)
        both[self._present] = parameters
        rho, lambda_ = both
        filtered = self._plain - lambda_ * self._lagged
        response = filtered[:, 0] - rho * filtered[:, 1]
        fit = LeastSquares.of(filtered[:, 2:])
        errors = fit.unexplained(response)
        # The coefficients are at their best, so their own change adds nothing to the gradient.
        lagged_errors = self._lagged @ np.concatenate([[1, -rho], -fit.coefficients(response)])
        gradient = -2 * np.array([errors @ filtered[:, 1], errors @ lagged_errors])
        return float(errors @ errors), gradient[self._present]


class Conditional:
    """The quadratic form of y − Xβ in (I − λW)D, where D has the case weights on its diagonal.

    That matrix should be symmetric. If it is not, the coefficients are still those of R, which
    solve (X'ΩX)'β = X'Ωy.
    """

    def __init__(self, given: Specification, links: sparse.csr_array) -> None:
        self._fit = LeastSquares.of(given.x)
        self._explained = self._fit.basis.T @ given.y
        columns = np.column_stack([self._fit.basis, self._fit.unexplained(given.y)])
        weighted = given.roots[:, None] ** 2 * columns
        self._plain, self._lagged = columns.T @ weighted, columns.T @ (links @ weighted)

    def _at(self, lambda_: complex) -> tuple[Array, Array, complex]:
        """Return X'ΩX and the coefficients, both for the orthonormal basis; and the form."""
        products = self._plain - lambda_ * self._lagged
        gram = products[:-1, :-1]
        shift = np.linalg.solve(gram.T, products[:-1, -1] + (gram - gram.T) @ self._explained)
        residual = np.append(-shift, 1)
        return gram, self._explained + shift, residual @ products @ residual

    def __call__(self, parameters: Floats) -> tuple[float, Floats]:
        step = 1e-30  # an imaginary step gives the derivative to full precision
        form = self._at(complex(parameters[0], step))[2]
        return form.real, np.array([form.imag / step])

    def estimates(self, lambda_: float) -> tuple[Floats, Floats]:
        """Return the coefficients, and the inverse of X'ΩX."""
        gram, coefficients, _ = self._at(lambda_)
        back = np.linalg.inv(self._fit.triangle)
        inverse = back @ np.linalg.inv(gram) @ back.T
        return back @ coefficients, (inverse + inverse.T) / 2
