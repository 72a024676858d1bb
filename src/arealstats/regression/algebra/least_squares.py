"""Least squares by the QR decomposition."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.linalg import solve_triangular

from arealstats.core.types import Floats

_COLLINEAR = 1e-7  # as in R's lm: the share of a column's length that earlier ones must leave


def independent_columns(design: Floats) -> list[int]:
    """Return the positions of the columns that the columns before them do not explain."""
    kept: list[int] = []
    compact = np.asarray(np.linalg.qr(design, mode="r"))
    basis = np.zeros((len(compact), 0))
    for position, column in enumerate(compact.T):
        rest = column - basis @ (basis.T @ column)
        rest -= basis @ (basis.T @ rest)  # once more, to remove the rounding of the first pass
        if np.linalg.norm(rest) > _COLLINEAR * np.linalg.norm(column):
            kept.append(position)
            basis = np.column_stack([basis, rest / np.linalg.norm(rest)])
    return kept


@dataclass(frozen=True)
class LeastSquares:
    """A design of full rank, as orthonormal columns times a triangle."""

    basis: Floats
    triangle: Floats

    @classmethod
    def of(cls, design: Floats) -> Self:
        """Decompose a design."""
        return cls(*np.linalg.qr(design))

    @classmethod
    def spanning(cls, columns: Floats) -> Self:
        """Decompose those of some columns that are independent."""
        return cls.of(columns[:, independent_columns(columns)])

    def coefficients(self, values: Floats) -> Floats:
        """Return the coefficients of a response, or of each column."""
        return solve_triangular(self.triangle, self.basis.T @ values)

    def explained(self, values: Floats) -> Floats:
        """Return the fitted values."""
        return self.basis @ (self.basis.T @ values)

    def unexplained(self, values: Floats) -> Floats:
        """Return the residuals."""
        return values - self.explained(values)

    def inverse_gram(self) -> Floats:
        """Return the inverse of X'X."""
        inverse = solve_triangular(self.triangle, np.eye(len(self.triangle)))
        return inverse @ inverse.T
