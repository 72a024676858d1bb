"""Predictors of the response where it is unknown, given where it is known.

They are those of Goulard, Laurent and Thomas-Agnan (2017) and of Kelejian and Prucha (2007).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from scipy import sparse

from arealstats.core.memory import require_memory
from arealstats.core.types import Floats
from arealstats.regression.algebra.filters import factorised, filter_matrix


@dataclass(frozen=True)
class Process:
    """A fitted model on some areas, of which the first have the `known` responses."""

    links: sparse.csr_array
    rho: float
    lambda_: float
    trend: Floats
    known: Floats

    @cached_property
    def whitening(self) -> sparse.csr_array:
        """The matrix that turns the response's deviations from its mean into independent errors."""
        return filter_matrix(self.links, self.lambda_) @ filter_matrix(self.links, self.rho)

    @cached_property
    def mean(self) -> Floats:
        """The expected response of every area."""
        return factorised(filter_matrix(self.links, self.rho)).solve(self.trend)

    @property
    def deviations(self) -> Floats:
        """How far each known response lies from its mean."""
        return self.known - self.mean[: len(self.known)]

    @property
    def links_to_known(self) -> sparse.csr_array:
        """The weights that the new areas give to the known ones."""
        return self.links[len(self.known) :, : len(self.known)]


def _given_deviations(whitening: sparse.csr_array, deviations: Floats) -> Floats:
    """Return the expected deviations of the last areas, given those of the first."""
    precision, count = sparse.csr_array(whitening.T @ whitening), len(deviations)
    return -factorised(precision[count:, count:]).solve(precision[count:, :count] @ deviations)


def trend_corrected(process: Process) -> Floats:
    """Return the mean, which uses no response."""
    return process.mean[len(process.known) :]


def trend_and_signal(process: Process) -> Floats:
    """Return the trend, plus ρ times the lag of the known responses."""
    signal = process.rho * (process.links_to_known @ process.known)
    return process.trend[len(process.known) :] + signal


def trend_and_error(process: Process) -> Floats:
    """Return the trend, plus λ times the lag of the known errors."""
    count = len(process.known)
    errors = process.known - process.trend[:count]
    return process.trend[count:] + process.lambda_ * (process.links_to_known @ errors)


def best(process: Process) -> Floats:
    """Return the expected response, given all the known responses."""
    return trend_corrected(process) + _given_deviations(process.whitening, process.deviations)


def best_from_neighbours(process: Process) -> Floats:
    """Do as `best` does, on the part of the map that has the new areas and their neighbours."""
    count, near = len(process.known), np.unique(process.links_to_known.indices)
    part = np.concatenate([near, np.arange(count, len(process.trend))])
    correction = _given_deviations(process.whitening[part][:, part], process.deviations[near])
    return trend_corrected(process) + correction


def best_from_lags(process: Process) -> Floats:
    """Return the expected response, given each new area's lag of the known responses."""
    count, lags = len(process.known), process.links_to_known
    require_memory(32.0 * len(process.trend) * lags.shape[0], "this predictor", "use 'BP'")
    factors = factorised(process.whitening)
    sums = np.vstack([lags.T.toarray(), np.zeros((lags.shape[0], lags.shape[0]))])
    spread = factors.solve(sums, "T")
    errors = np.linalg.lstsq(spread.T, lags @ process.deviations, rcond=1e-10)[0]
    return trend_corrected(process) + factors.solve(errors)[count:]


def best_for_known(process: Process) -> Floats:
    """Return each known area's expected response, given those of all the others."""
    precision, deviations = process.whitening.T @ process.whitening, process.deviations
    return process.known - precision @ deviations / precision.diagonal()


Predictor: TypeAlias = Callable[[Process], Floats]
