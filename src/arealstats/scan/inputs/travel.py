"""Flows of people between areas, in any of the forms in which they come."""

from dataclasses import dataclass
from typing import Self, TypeAlias

import numpy as np
import pandas as pd
from scipy import sparse

from arealstats.core.alignment.arrays import as_floats
from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.alignment.labels import note_on_types, order_of_labels, positions_of_labels
from arealstats.core.errors import InputError, listing, name_areas
from arealstats.core.results import Result
from arealstats.core.types import Floats, Matrix
from arealstats.weights.conversions import by_rows, in_order


@dataclass(frozen=True, eq=False, repr=False)
class LogitFlow(Result):
    """A fitted model of which areas exchange people; pass it to `flow_scan_test`.

    Attributes
    ----------
    flow : ndarray or DataFrame
        The fitted probabilities, rescaled if a total was given.
    coefficients, standard_errors : Series
        By term, on the scale of log odds.
    deviance : float
        Minus twice the log likelihood.
    """

    flow: Floats | pd.DataFrame
    coefficients: pd.Series
    standard_errors: pd.Series
    deviance: float

    def to_frame(self) -> pd.DataFrame:
        """Return the coefficients, with Wald tests."""
        from scipy.special import ndtr

        z = self.coefficients / self.standard_errors
        columns = {"estimate": self.coefficients, "standard_error": self.standard_errors}
        return pd.DataFrame({**columns, "z": z, "pvalue": 2 * ndtr(-z.abs())})


def _from_table(name: str, table: pd.DataFrame, ids: pd.Index) -> sparse.coo_array:
    ends = [positions_of_labels(ids, table.iloc[:, side]) for side in (0, 1)]
    unknown = [
        label for side in (0, 1) for label in table.iloc[ends[side] < 0, side].unique().tolist()
    ]
    if unknown:
        raise InputError(
            f"{name} names areas that are not among the ids: "
            f"{listing(map(repr, dict.fromkeys(unknown)))}{note_on_types(ids, unknown)}"
        )
    return sparse.coo_array((as_floats(name, table.iloc[:, 2]), tuple(ends)), shape=(len(ids),) * 2)


@dataclass(frozen=True)
class Flows:
    """A matrix or an origin-destination table; `square` is the matrix, if it has ids."""

    given: Matrix
    square: pd.DataFrame | None

    @classmethod
    def of(cls, flow: Matrix | LogitFlow) -> Self:
        """Take a matrix, a table or a fitted `LogitFlow`."""
        flow = flow.flow if isinstance(flow, LogitFlow) else as_pandas(flow)
        if isinstance(flow, pd.DataFrame) and order_of_labels(flow.index, flow.columns) is not None:
            return cls(flow, flow)
        return cls(flow, None)

    def matrix(self, name: str, ids: pd.Index) -> Floats | sparse.csr_array:
        """Return a dense or CSR matrix in the order of `ids`. The diagonal is ignored."""
        flow, labels = self.given, None
        if self.square is not None:
            flow, labels = by_rows(flow)
        elif isinstance(flow, pd.DataFrame) and flow.shape[1] == 3:
            flow = _from_table(name, flow, ids)
        matrix = (
            sparse.coo_array(flow).astype(float) if sparse.issparse(flow) else as_floats(name, flow)
        )
        if matrix.shape != (len(ids), len(ids)):
            raise InputError(
                f"{name} must be a square matrix for the {len(ids)} areas, or a table of origin, "
                f"destination and flow; its shape is {matrix.shape}"
            )
        if not isinstance(matrix, np.ndarray):
            keep = (matrix.row != matrix.col) & (matrix.data != 0)
            bad = np.unique(matrix.row[keep & ~(matrix.data >= 0)])
            matrix = sparse.csr_array(
                (matrix.data[keep], (matrix.row[keep], matrix.col[keep])), matrix.shape
            )
        else:
            np.fill_diagonal(matrix, 0)
            bad = np.flatnonzero(~(matrix >= 0).all(axis=1))
        if len(bad):
            raise InputError(
                f"{name} is negative or missing (NaN) from "
                f"{name_areas(ids if labels is None else labels, bad)}"
            )
        matrix = in_order(name, matrix, labels, ids)
        return matrix if isinstance(matrix, np.ndarray) else matrix.sorted_indices()


FlowLike: TypeAlias = Matrix | LogitFlow
"""Flows between areas: a matrix, a table of origin, destination and flow, or a fitted model."""
