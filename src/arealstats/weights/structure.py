"""The weights list."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal, Self, TypeAlias

import numpy as np
import pandas as pd
from scipy.sparse import csr_array, issparse, sparray, spmatrix

from arealstats.core import checks
from arealstats.core.errors import InputError
from arealstats.core.results import Result
from arealstats.core.stand_ins import Graph, W
from arealstats.core.types import Floats, Labels, Matrix
from arealstats.neighbours.printing import Text
from arealstats.neighbours.structure import Neighbours, SortedLinkValues
from arealstats.weights import pysal_links
from arealstats.weights.parameters import documented

LibpysalClass: TypeAlias = Literal["W", "Graph"]


@dataclass(frozen=True)
class Constants:
    """Sums of the weights that the moments of the tests need (Cliff and Ord 1981).

    Attributes
    ----------
    n, n1, n2, n3, nn : float
        The number of areas, that number less 1, 2 and 3, and its square.
    s0, s1, s2 : float
        Also readable by R's names, ``S0``, ``S1`` and ``S2``, and as ``constants["S0"]``.
    """

    n: float
    n1: float
    n2: float
    n3: float
    nn: float
    s0: float
    s1: float
    s2: float

    S0 = property(lambda self: self.s0)
    S1 = property(lambda self: self.s1)
    S2 = property(lambda self: self.s2)

    def __getitem__(self, name: str) -> float:
        return float(vars(self)[name.lower()])

    def to_frame(self) -> pd.DataFrame:
        """Return the constants as one row."""
        return pd.DataFrame([vars(self)])


@dataclass(frozen=True, eq=False, repr=False)
class Weights(Result):
    """A weight for each link of a neighbour list (R: a ``listw`` object); see `nb2listw`.

    Attributes
    ----------
    neighbours : Neighbours
        The links.
    values : ndarray
        The weights, in the order of ``neighbours.indices``.
    style : str
        How the weights were scaled, as in `nb2listw`; "M" if they were taken as they came.
    zero_policy : bool
        Whether areas without neighbours are allowed.
    general : ndarray or None
        The weights before the style was applied, where they were not all 1.
    """

    neighbours: Neighbours
    values: Floats
    style: str
    zero_policy: bool
    general: Floats | None = None

    def __post_init__(self) -> None:
        values = np.array(self.values, np.float64)
        if values.shape != self.neighbours.indices.shape or not np.isfinite(values).all():
            raise InputError("there must be one finite weight for each link")
        values.flags.writeable = False
        object.__setattr__(self, "values", values)

    @property
    def sparse(self) -> csr_array:
        """The weights as a new scipy CSR array."""
        return self.neighbours.with_values(self.values.copy())

    @property
    def weights(self) -> list[Floats]:
        """The weights as one array per area, in the order of ``neighbours[i]``."""
        rows = self.neighbours.per_area(self.values)
        return rows if self.neighbours.order is None else SortedLinkValues(rows)

    @property
    def ids(self) -> pd.Index:
        """The areas' ids."""
        return self.neighbours.ids

    def row_sums(self, power: int = 1) -> Floats:
        """Add up each area's weights, or a power of them.

        Parameters
        ----------
        power : int
            Each weight is raised to this first.

        Returns
        -------
        ndarray
            A sum for each area.
        """
        return np.bincount(self.neighbours.origins, self.values**power, len(self)).astype(float)

    @documented
    def constants(self, adjust_n: bool = True) -> Constants:
        """Return the sums of the weights; `adjust_n` leaves islands out of n.

        Returns
        -------
        Constants
            The sums that the tests' moments need.
        """
        matrix = self.sparse
        n = float(len(self) - (self.neighbours.islands.sum() if adjust_n else 0))
        s1 = ((matrix + matrix.T).data ** 2).sum() / 2
        s2 = ((matrix.sum(axis=0) + matrix.sum(axis=1)) ** 2).sum()
        s0 = float(self.values.sum())
        return Constants(
            n=n, n1=n - 1, n2=n - 2, n3=n - 3, nn=n * n, s0=s0, s1=float(s1), s2=float(s2)
        )

    @classmethod
    @documented
    def from_sparse(
        cls, matrix: sparray | spmatrix, *, ids: Labels | None = None, style: str = "M"
    ) -> Self:
        """Wrap a scipy sparse matrix as it is: islands, negative and stored zero weights stay.

        Parameters
        ----------
        matrix : scipy sparse array or matrix
            Row i holds the weights of area i's neighbours.
        style : str
            A label only: nothing is rescaled.
        """
        if not issparse(matrix) or matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
            raise InputError(
                "a square scipy sparse matrix is needed; for a dense one use mat2listw"
            )
        links = csr_array(matrix, dtype=np.float64, copy=True)
        links.sum_duplicates()
        nb = Neighbours(links.indptr, links.indices, ids)
        return cls(nb, links.data, style, bool(nb.islands.any()), links.data)

    def to_sparse(self) -> csr_array:
        """Return the weights as a scipy CSR array, in the order of `ids`."""
        return self.sparse

    @staticmethod
    @documented
    def from_libpysal(w: W | Graph) -> Weights:
        """Convert a libpysal ``W`` or ``Graph``; see `from_libpysal`.

        Parameters
        ----------
        w : libpysal W or Graph
            The weights, whose ids and values are kept.
        """
        matrix, ids = pysal_links.read_links(w)
        given = Weights.from_sparse(matrix, ids=ids)
        nb = given.neighbours
        if (given.values == 1).all():
            return replace(given, style="B", general=None)
        if (given.values == 1 / nb.counts[nb.origins]).all():
            return replace(given, style="W", general=None)
        if np.allclose(given.row_sums()[~nb.islands], 1, rtol=1e-12, atol=0):
            return replace(given, style="W")
        return given

    def to_libpysal(self, *, kind: LibpysalClass = "W") -> W | Graph:
        """Convert to a libpysal ``W`` or ``Graph``; see `to_libpysal`.

        Parameters
        ----------
        kind : {"W", "Graph"}
            Which of libpysal's classes to make.

        Returns
        -------
        W or Graph
            The same ids and weights.
        """
        if checks.choice("kind", kind, LibpysalClass) == "W":
            return pysal_links.to_w(self.neighbours, self.values)
        return pysal_links.to_graph(
            self.neighbours, self.values, row_standardised=self.style == "W"
        )

    def to_frame(self) -> pd.DataFrame:
        """Return one row per link, with the ids at its two ends and its weight."""
        return self.neighbours.to_frame().assign(weight=self.values)

    def _describe(self, neighbours: str) -> str:
        c = self.constants()
        row = {"n": c.n, "nn": c.nn, "S0": c.s0, "S1": c.s1, "S2": c.s2}
        table = pd.DataFrame([row], index=[self.style]).to_string(float_format="{:.7g}".format)
        return (
            f"Characteristics of weights list object:\n{neighbours}\n\n"
            f"Weights style: {self.style}\nWeights constants summary:\n{table}"
        )

    def summary(self) -> Text:
        """Return R's ``summary(listw)``."""
        return Text(self._describe(self.neighbours.summary()))

    def __str__(self) -> str:
        return self._describe(str(self.neighbours))

    def __len__(self) -> int:
        return len(self.neighbours)


WeightsLike: TypeAlias = Weights | W | Graph
"""`Weights`, or a libpysal ``W`` or ``Graph``."""
Adjacency: TypeAlias = Neighbours | WeightsLike | Matrix
"""Which areas touch: neighbours, weights, or a 0/1 matrix."""
