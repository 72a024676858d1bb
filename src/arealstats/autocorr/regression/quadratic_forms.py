"""The chance that a weighted sum of chi-squares, Q = Σ λ·χ², lies below zero.

A ratio of quadratic forms in normal errors, such as Moran's I, is below its observed value just
when such a sum is negative. Each function gives the standard normal deviate with that chance.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import special

from arealstats.core.types import Floats


class Saddlepoint(NamedTuple):
    """The deviate, and the terms of Barndorff-Nielsen's formula for it."""

    z: Floats
    omega: Floats
    sad_r: Floats
    sad_u: Floats


def _lowest_point(weights: Floats, counts: Floats, side: int = 0) -> Floats:
    """Minimise each row's cumulant function K(s); or, on one `side` of zero, K(s) - log|s|."""
    low, high = 0.5 / weights.min(axis=1), 0.5 / weights.max(axis=1)
    if side > 0:
        low = np.zeros(len(weights))
    elif side < 0:
        high = np.zeros(len(weights))
    for _ in range(90):
        s = (low + high) / 2
        slope = (weights / (1 - 2 * s[:, None] * weights)) @ counts - (1 / s if side else 0)
        low, high = np.where(slope < 0, s, low), np.where(slope < 0, high, s)
    return (low + high) / 2


def saddlepoint(weights: Floats, counts: Floats) -> Saddlepoint:
    """Approximate the deviate for each row of weights, whose χ² have `counts` degrees of freedom.

    The method is that of Tiefelsdorf (2002). A row whose weights all have one sign gives NaN.
    """
    with np.errstate(all="ignore"):
        mixed = (weights.min(axis=1) < 0) & (weights.max(axis=1) > 0)
        omega = np.where(mixed, _lowest_point(weights, counts), np.nan)
        tilted = weights / (1 - 2 * omega[:, None] * weights)
        # At the saddlepoint the y add up to zero, so r² is a sum of terms that are all positive.
        y = 2 * omega[:, None] * tilted
        series = y**2 * np.polynomial.polynomial.polyval(-y, 1 / np.arange(2, 10))
        r = np.sign(omega) * np.sqrt(np.where(np.abs(y) < 0.01, series, y - np.log1p(y)) @ counts)
        spread = np.sqrt(2 * tilted**2 @ counts)
        u = omega * spread
        limit = 8 * tilted**3 @ counts / (6 * spread**3)  # of the correction, at the mean
        return Saddlepoint(r + np.where(np.abs(r) < 1e-7, limit, np.log(u / r) / r), omega, r, u)


def exact_deviate(weights: Floats) -> float:
    """Invert the characteristic function of Q, for χ² of one degree of freedom each.

    Imhof's (1961) integral gives a tail as the difference of two numbers near 1/2. Moved to pass
    through the lowest point on the smaller tail's side, it gives that tail itself, however small.
    """
    from scipy.integrate import quad

    if not weights.min() < 0 < weights.max():
        return np.nan
    side = 1 if weights.sum() < 0 else -1
    start = _lowest_point(weights[None], np.ones(len(weights)), side)[0]
    tilted = 2 * weights / (1 - 2 * start * weights)
    width = 1 / np.sqrt(tilted @ tilted / 2 + 1 / start**2)

    def integrand(t: float) -> float:
        step = 1j * t * width
        return float((np.exp(-np.log(1 - step * tilted).sum() / 2) / (1 + step / start)).real)

    area = quad(integrand, 0, np.inf, epsabs=1e-12, epsrel=1e-11, limit=500)[0]
    log_tail = (
        np.log(area * width / (np.pi * abs(start))) - np.log1p(-2 * start * weights).sum() / 2
    )
    return float(-side * special.ndtri_exp(log_tail))


def exact_deviate_of_rank_two(index: Floats, least: Floats, most: Floats, zeros: int) -> Floats:
    """Give the deviate of ratios whose eigenvalues are `least` ≤ 0, `most` ≥ 0 and some zeros.

    In polar coordinates for the two terms that count, the tail beyond a positive index is the mean
    over the angle φ of (1 - index/q)^(zeros/2), where q = most·cos²φ + least·sin²φ exceeds it.
    """
    side = np.where(index < 0, -1.0, 1.0)
    index, far = np.abs(index), np.where(index < 0, -least, most)
    span = most - least
    steps = np.linspace(-3.5, 3.5, 225)  # the tanh-sinh rule stays accurate with a peak at an end
    stretched = np.pi * np.sinh(steps)
    share, rest = special.expit(stretched), special.expit(-stretched)
    rule = (steps[1] - steps[0]) * np.pi * np.cosh(steps) * share * rest
    with np.errstate(all="ignore"):
        edge = np.arcsin(np.sqrt((far - index) / span))[:, None]
        excess = span[:, None] * np.sin(edge * rest) * np.sin(edge * (1 + share))  # q - index
        logs = -zeros / 2 * np.log1p(index[:, None] / excess)
        log_tail = special.logsumexp(logs, axis=1, b=rule) + np.log(2 / np.pi * edge[:, 0])
        return np.where(index < far, -side * special.ndtri_exp(log_tail), np.nan)


def truncated_deviate(weights: Floats, counts: Floats, error: float, floor: float) -> float:
    """Take Imhof's (1961) integral only as far as his bound on the rest falls to `error`.

    In that bound, weights nearer to zero than `floor` count as `floor`.
    """
    from scipy.integrate import quad

    def integrand(t: float) -> float:
        angle, size = np.arctan(weights * t) @ counts / 2, np.log1p((weights * t) ** 2) @ counts / 4
        return float(np.sin(angle) * np.exp(-size) / t)

    if not weights.min() < 0 < weights.max():
        return np.nan
    terms, logs = counts.sum(), np.log(np.maximum(np.abs(weights), floor)) @ counts
    end = np.exp(-(2 * np.log(error * np.pi * terms / 2) + logs) / terms)
    area = quad(integrand, 0, end, epsabs=1e-11, epsrel=1e-11, limit=500)[0]
    return float(special.ndtri(0.5 - area / np.pi))


def ratio_moments(eigenvalues: Floats, counts: Floats) -> dict[str, Floats]:
    """Return the moments and the range of Σ λ·χ² / Σ χ², for each row of eigenvalues."""
    df = counts.sum()
    mean = eigenvalues @ counts / df
    second, third, fourth = ((eigenvalues - mean[:, None]) ** k @ counts for k in (2, 3, 4))
    divisors = np.cumprod(df + np.array([0, 2, 4, 6]))
    variance = 2 * second / divisors[1]
    with np.errstate(all="ignore"):
        return {
            "expectation": mean,
            "variance": variance,
            "skewness": 8 * third / divisors[2] / variance**1.5,
            "kurtosis": (48 * fourth + 12 * second**2) / divisors[3] / variance**2,
            "minimum": eigenvalues.min(axis=1),
            "maximum": eigenvalues.max(axis=1),
        }
