"""How a change in a regressor spreads: the average effects of a unit coefficient.

With S = (I − ρW)⁻¹, a regressor with the coefficient β, and θ for its lag, acts through βS + θSW.
The direct impact is the mean of that matrix's diagonal, and the total impact the mean of its row
sums (LeSage and Pace 2009, section 2.7).
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from arealstats.core.types import Floats
from arealstats.regression.algebra.filters import Filter
from arealstats.regression.search import WINDOW


@dataclass(frozen=True)
class Multipliers:
    """The means of the diagonal and of the row sums, of S and of SW, for each value of ρ."""

    diagonal: Floats
    lagged_diagonal: Floats
    rows: Floats
    lagged_rows: Floats


def _from_lagged(rhos: Floats, diagonal: Floats, rows: Floats) -> Multipliers:
    """Complete the multipliers from those of SW, since S is I + ρSW."""
    return Multipliers(1 + rhos * diagonal, diagonal, 1 + rhos * rows, rows)


def rows_sum_to_one(links: sparse.csr_array) -> bool:
    """Tell whether weights are row-standardised and have no islands."""
    return bool(np.abs(links.sum(axis=1) - 1).max() < 1e-12)


def local_multipliers(links: sparse.csr_array) -> Multipliers:
    """Return the multipliers of a model without a lagged response."""
    means = np.array([links.diagonal().mean()]), np.array([links.sum() / links.shape[0]])
    return _from_lagged(np.zeros(1), *means)


def exact_multipliers(own: Filter, rhos: Floats, trace: float | None = None) -> Multipliers:
    """Return the multipliers at each ρ. For a single ρ, the `trace` of SW may be given."""
    links = own.matrix
    n, sums = links.shape[0], links.sum(axis=1)

    def mean_row_sum(rho: float) -> float:
        return float(own.solver(rho)(sums).mean())

    def span() -> tuple[float, float]:
        places = own.interval.stretched(rhos)
        return places.min() - WINDOW, places.max() + WINDOW

    if trace is None:
        curve = own.curve(*span())
        traces = np.array([-curve.slope(rho) for rho in rhos])
    else:
        traces = np.array([trace])
    if rows_sum_to_one(links):
        rows = 1 / (1 - rhos)
    elif len(rhos) == 1:
        rows = np.array([mean_row_sum(rhos[0])])
    else:
        # The sums grow without bound towards the interval's ends, and this factor levels them.
        level = own.interval.rate
        levelled = own.interval.interpolated(lambda rho: mean_row_sum(rho) * level(rho), *span())
        rows = levelled(own.interval.stretched(rhos)) / level(rhos)
    return _from_lagged(rhos, traces / n, rows)


def multipliers_by_order(links: sparse.csr_array, traces: Floats, rhos: Floats) -> Multipliers:
    """Return the terms of the power series of S, with a first axis for the order of neighbours."""
    n, sums, means = links.shape[0], np.ones(links.shape[0]), [1.0]
    for _ in traces:
        sums = links @ sums
        means.append(sums.mean())
    powers = rhos ** np.arange(len(traces))[:, None]
    diagonals, rows = np.append(1, traces / n)[:, None], np.array(means)[:, None]
    return Multipliers(
        diagonal=powers * diagonals[:-1],
        lagged_diagonal=powers * diagonals[1:],
        rows=powers * rows[:-1],
        lagged_rows=powers * rows[1:],
    )


def series_multipliers(links: sparse.csr_array, traces: Floats, rhos: Floats) -> Multipliers:
    """Return the multipliers from as many terms of the power series as there are traces."""
    terms = multipliers_by_order(links, traces, rhos)
    return Multipliers(**{name: values.sum(axis=0) for name, values in vars(terms).items()})
