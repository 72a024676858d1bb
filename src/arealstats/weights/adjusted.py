"""Weights adjusted to the areas' sizes, for `spatialdelta` (Bavaud 2024).

Each is the transition matrix of a reversible walk over the map, which in the long run spends in
each area a share of its time equal to the area's regional weight.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import DTypeLike
from scipy import sparse

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_vector, shape_of
from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.alignment.ids import ids_of
from arealstats.core.errors import InputError, name_areas, warn
from arealstats.core.memory import require_memory
from arealstats.core.results import Result
from arealstats.core.types import Floats, Matrix, Values
from arealstats.neighbours.structure import Neighbours, NeighboursLike
from arealstats.weights.conversions import read_square
from arealstats.weights.operations import as_weights
from arealstats.weights.parameters import documented
from arealstats.weights.pysal import is_libpysal
from arealstats.weights.structure import Weights


@dataclass(frozen=True, eq=False, repr=False)
class AdjustedWeights(Result):
    """Dense weights whose rows add up to 1, with the regional weights that they preserve.

    Attributes
    ----------
    matrix : ndarray of shape (n, n)
        The weights; ``np.asarray`` gives them too.
    regional_weights : ndarray
        Each area's share of the whole.
    ids : pandas.Index
        The areas' ids.
    parameters : dict
        The constant that the method used, if it has one: ``t``, ``g`` or ``c``.
    """

    matrix: Floats
    regional_weights: Floats
    ids: pd.Index
    parameters: dict[str, float] = field(default_factory=dict)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Floats:
        return np.array(self.matrix, dtype)

    def to_frame(self) -> pd.DataFrame:
        """Return the matrix, labelled by id."""
        return pd.DataFrame(self.matrix, self.ids, self.ids)

    def __str__(self) -> str:
        return f"Weights adjusted to the regional weights of {len(self.ids):,} areas"


def ids_of_links(name: str, links: object, *data: object) -> pd.Index:
    """Return the ids of neighbours or weights; for a bare matrix, those of the first `data`."""
    if is_libpysal(links):
        return as_weights(links).ids
    if isinstance(links, Neighbours | Weights | AdjustedWeights):
        return links.ids
    links = as_pandas(links)
    shape = shape_of(links)
    if len(shape) != 2:
        raise InputError(f"{name} must be a square matrix, neighbours or weights")
    rows = links if isinstance(links, pd.DataFrame) else range(shape[0])
    ids = ids_of(name, rows, *data)
    if len(ids) != len(rows):
        raise InputError(f"{name} has {len(rows)} rows, but the data have length {len(ids)}")
    return ids


def dense_links(name: str, links: object, ids: pd.Index) -> Floats:
    """Return neighbours, weights or a matrix as a dense array in the order of `ids`."""
    require_memory(80.0 * len(ids) ** 2, f"matrices for {len(ids):,} areas", "use fewer areas")
    links = as_weights(links) if is_libpysal(links) else links
    if isinstance(links, Neighbours | Weights):
        links = links.to_sparse()
    matrix = read_square(name, links, ids)
    return matrix if isinstance(matrix, np.ndarray) else matrix.toarray()


def shares_of(regional_weights: object, ids: pd.Index) -> Floats:
    """Return positive sizes as shares of their sum."""
    sizes = as_vector("regional_weights", regional_weights, ids)
    if (sizes <= 0).any():
        raise InputError(
            f"regional_weights must be positive, but are not in {name_areas(ids, sizes <= 0)}"
        )
    return sizes / sizes.sum()


def scalar_products(dissimilarities: Floats, shares: Floats) -> Floats:
    """Turn squared distances into scalar products about the weighted centre."""
    centred = dissimilarities - shares @ dissimilarities
    return -0.5 * (centred - (centred @ shares)[:, None])


def _read_links(
    adjacency_matrix: object, regional_weights: object
) -> tuple[Floats, Floats, pd.Index]:
    """Return symmetric links as a dense matrix, each area's share of the whole, and the ids."""
    ids = ids_of_links("adjacency_matrix", adjacency_matrix, regional_weights)
    matrix = dense_links("adjacency_matrix", adjacency_matrix, ids)
    if (matrix < 0).any() or not (matrix - np.diag(np.diag(matrix))).any():
        raise InputError("adjacency_matrix must link some areas, and have no negative cell")
    one_way = ~np.isclose(matrix, matrix.T, rtol=1e-9, atol=0).all(axis=1)
    if one_way.any():
        raise InputError(
            f"adjacency_matrix must be symmetric, but is not in {name_areas(ids, one_way)}; pass "
            "the neighbours, after make_sym_nb if need be"
        )
    return matrix, shares_of(regional_weights, ids), ids


@documented
def linearised_diffusive_weights(
    adjacency_matrix: Matrix | NeighboursLike,
    regional_weights: Values,
    *,
    t_choice: Literal[1, 2] = 2,
) -> AdjustedWeights:
    """Take one short step of diffusion along the links (R: ``linearised_diffusive_weights``).

    Parameters
    ----------
    t_choice : {1, 2}
        The step is the longest that leaves no weight negative (1), or no eigenvalue (2).

    Examples
    --------
    >>> ar.linearised_diffusive_weights(ar.cell2nb(1, 3), [1, 2, 1], t_choice=1).matrix[1]
    array([0.5, 0. , 0.5])
    """
    choice = checks.integer("t_choice", t_choice, low=1, high=2)
    links, shares, ids = _read_links(adjacency_matrix, regional_weights)
    degrees = links.sum(axis=1)
    laplacian = np.diag(degrees) - links
    if choice == 1:
        step = 1 / (degrees / shares).max()
    else:
        step = 1 / np.linalg.eigvalsh(laplacian / np.sqrt(np.outer(shares, shares)))[-1]
    matrix = np.eye(len(ids)) - step * laplacian / shares[:, None]
    return AdjustedWeights(matrix, shares, ids, {"t": float(step)})


@documented
def metropolis_hastings_weights(
    adjacency_matrix: Matrix | NeighboursLike, regional_weights: Values
) -> AdjustedWeights:
    """Move to a random neighbour by Metropolis's rule (R: ``metropolis_hastings_weights``).

    An island keeps all its weight for itself.

    Examples
    --------
    >>> ar.metropolis_hastings_weights(ar.cell2nb(1, 3), [1, 1, 2]).matrix[2]
    array([0.  , 0.25, 0.75])
    """
    links, shares, ids = _read_links(adjacency_matrix, regional_weights)
    degrees = links.sum(axis=1)
    offered = links * (shares / np.where(degrees > 0, degrees, 1))[:, None]
    accepted = np.minimum(offered, offered.T)
    flows = accepted + np.diag(shares - accepted.sum(axis=1))
    return AdjustedWeights(flows / shares[:, None], shares, ids)


@documented
def iterative_proportional_fitting_weights(
    adjacency_matrix: Matrix | NeighboursLike,
    regional_weights: Values,
    *,
    g: float = 0.001,
    iter: int = 1000,
    tol: float = 1e-10,
) -> AdjustedWeights:
    """Rescale the links to the regional weights (R: ``iterative_proportional_fitting_weights``).

    Parameters
    ----------
    g : float
        Added to every cell first, so that a solution exists.
    iter : int
        The most rounds of scaling the rows and then the columns.
    tol : float
        Stop when no cell changes by this much in a round.

    Examples
    --------
    >>> fitted = ar.iterative_proportional_fitting_weights(ar.cell2nb(2, 2), [1, 1, 1, 1], g=1)
    >>> (6 * fitted.matrix[0]).round(9)
    array([1., 2., 2., 1.])
    """
    g, tol = checks.number("g", g, above=0), checks.number("tol", tol, above=0)
    links, shares, ids = _read_links(adjacency_matrix, regional_weights)
    flows = links + g
    for _ in range(checks.integer("iter", iter, low=1)):
        before, flows = flows, flows * (shares / flows.sum(axis=1))[:, None]
        flows *= shares / flows.sum(axis=0)
        if np.abs(flows - before).max() < tol:
            break
    else:
        warn(f"the fitting had not settled after {iter} rounds; raise iter or g")
    return AdjustedWeights(flows / shares[:, None], shares, ids, {"g": g})


@documented
def graph_distance_weights(
    adjacency_matrix: Matrix | NeighboursLike, regional_weights: Values, *, c: float | None = None
) -> AdjustedWeights:
    """Weigh areas by how few links lie between them (R: ``graph_distance_weights``).

    Parameters
    ----------
    c : float, optional
        How fast the weights fall; by default the most that leaves none negative.

    Examples
    --------
    >>> (12 * ar.graph_distance_weights(ar.cell2nb(1, 3), [1, 1, 1]).matrix[0]).round(9) + 0
    array([9., 3., 0.])
    """
    from scipy.sparse.csgraph import shortest_path

    links, shares, ids = _read_links(adjacency_matrix, regional_weights)
    steps = shortest_path(sparse.csr_array(links), unweighted=True)
    if np.isinf(steps).any():
        raise InputError(
            f"no chain of links joins {name_areas(ids, np.isinf(steps[0]))} to area {ids[0]}; "
            "see n_comp_nb and link_islands"
        )
    products = scalar_products(steps, shares)
    most = float(-1 / products.min())
    c = most if c is None else checks.number("c", c, above=0, high=most)
    return AdjustedWeights((1 + c * products) * shares, shares, ids, {"c": c})
