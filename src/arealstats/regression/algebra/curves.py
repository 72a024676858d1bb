"""The logarithm of the determinant of I − ρW, as a function of ρ."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol, TypeVar

import numpy as np
from numpy.polynomial import Chebyshev
from scipy.special import expit

from arealstats.core.types import Array, Floats

Number = TypeVar("Number", float, Floats)
_DIGITS = 27.0  # an interpolation aims at a relative error of exp(-27), which is 2e-12


@dataclass(frozen=True)
class Interval:
    """The values of ρ around 0 for which I − ρW can be inverted.

    Functions of ρ grow without bound towards the ends. They are tame on the logit scale, which
    stretches the interval over the whole line, so searches and interpolations work on that.
    `is_real` says that all the eigenvalues of W are real, which makes such functions smoother.
    """

    low: float
    high: float
    is_real: bool

    def stretched(self, rho: Number) -> Number:
        """Return the place of ρ on the logit scale."""
        return np.log((rho - self.low) / (self.high - rho))

    def at(self, place: Number) -> Number:
        """Return the ρ at a place on the logit scale."""
        return self.low + (self.high - self.low) * expit(place)

    def rate(self, rho: Number) -> Number:
        """Return how fast ρ changes with its place."""
        return (rho - self.low) * (self.high - rho) / (self.high - self.low)

    def interpolated(
        self, function: Callable[[float], float], first: float, last: float
    ) -> Chebyshev:
        """Approximate a function of ρ between two places, by a polynomial in the place.

        The function's singularities lie at least `clearance` off the real line, and that gives the
        degree that is needed (Trefethen 2013, chapter 8).
        """
        clearance = math.pi if self.is_real else math.pi / 2
        nodes = math.ceil(_DIGITS / math.asinh(2 * clearance / (last - first)))
        return Chebyshev.interpolate(
            lambda places: np.array([function(self.at(place)) for place in places]),
            max(nodes, 5) - 1,
            (first, last),
        )


class Curve(Protocol):
    """The logarithm of the determinant."""

    def value(self, rho: float) -> float:
        """Return it at ρ."""

    def slope(self, rho: float) -> float:
        """Return its derivative, which is minus the trace of W(I − ρW)⁻¹."""


@dataclass(frozen=True)
class Spectrum:
    """The curve of a matrix with these eigenvalues, each counted so many times (Ord 1975).

    `linear` and `quadratic` are terms that are added, to mend a spectrum that is only estimated.
    """

    eigenvalues: Array
    counts: Floats
    linear: float = 0.0
    quadratic: float = 0.0

    def value(self, rho: float) -> float:
        """Return the curve at ρ."""
        logs = np.log(np.abs(1 - rho * self.eigenvalues))
        return float(self.counts @ logs + rho * (self.linear + rho * self.quadratic))

    def slope(self, rho: float) -> float:
        """Return its derivative."""
        ratios = np.real(self.eigenvalues / (1 - rho * self.eigenvalues))
        return float(self.linear + 2 * rho * self.quadratic - self.counts @ ratios)


@dataclass(frozen=True)
class Corrected:
    """A rough curve, with a correction that makes it exact within the correction's domain.

    Beyond the domain the correction goes on as a parabola, which is enough to guide a search.
    """

    rough: Spectrum
    correction: Chebyshev
    interval: Interval

    def _correction(self, rho: float) -> tuple[float, float]:
        """Return the correction, and its derivative on the logit scale."""
        place = self.interval.stretched(rho)
        near = float(np.clip(place, *self.correction.domain))
        value, slope, bend = (float(self.correction.deriv(order)(near)) for order in range(3))
        beyond = place - near
        return value + beyond * (slope + beyond * bend / 2), slope + beyond * bend

    def value(self, rho: float) -> float:
        """Return the curve at ρ."""
        return self.rough.value(rho) + self._correction(rho)[0]

    def slope(self, rho: float) -> float:
        """Return its derivative."""
        return self.rough.slope(rho) + self._correction(rho)[1] / self.interval.rate(rho)
