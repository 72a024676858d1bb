"""Poisson draws (Ahrens and Dieter 1982, algorithm PD)."""

import math

import numpy as np

from arealstats.core.kernels.jit import inline, without_allocation
from arealstats.core.types import Array, Floats
from arealstats.random.continuous import exponential, horner, normal
from arealstats.random.twister import uniform

_ROOT_2PI = math.sqrt(2 * math.pi)
_FACTORIALS = np.array([float(math.factorial(k)) for k in range(10)])
# The paper's approximation of (log(1 + v) - v) / v² for |v| ≤ 1/4.
_LOG_SERIES = np.array(
    [0.125006, -0.1384794, 0.1421878, -0.1661269, 0.2000118, -0.2500068, 0.3333333, -0.5]
)


@inline
def _by_inversion(state: Array, mean: float) -> float:
    chance_of_zero = math.exp(-mean)
    while True:
        u, mass, below = uniform(state), chance_of_zero, chance_of_zero
        for k in range(36):
            if u <= below:
                return float(k)
            mass *= mean / (k + 1)
            below += mass


@without_allocation
def _masses(k: float, mean: float) -> tuple[float, float, float, float]:
    """Return the Poisson and the discrete normal mass at `k`, each as an exponent and a factor."""
    gap = mean - k
    if k < 10:
        px, py = -mean, mean**k / _FACTORIALS[int(k)]
    else:
        delta = 1 / (12 * k)
        delta -= 4.8 * delta**3
        v = gap / k
        px = k * v * v * horner(_LOG_SERIES, v) if abs(v) <= 0.25 else k * math.log(1 + v) - gap
        px, py = px - delta, 1 / (_ROOT_2PI * math.sqrt(k))
    b1 = 1 / (24 * mean)
    b2 = 0.3 * b1 * b1
    c3 = b1 * b2 / 7
    c2, c1, c0 = b2 - 15 * c3, b1 - 6 * b2 + 45 * c3, 1 - b1 + 3 * b2 - 15 * c3
    x = (0.5 - gap) ** 2 / mean
    return px, py, -0.5 * x, (((c3 * x + c2) * x + c1) * x + c0) / (_ROOT_2PI * math.sqrt(mean))


@inline
def _by_rejection(state: Array, mean: float) -> float:
    spread = math.sqrt(mean)
    k = np.floor(mean + spread * normal(state))
    if k >= 0:
        if k >= np.floor(mean - 1.1484):
            return k
        u = uniform(state)
        if 6 * mean * mean * u >= (mean - k) ** 3:
            return k
        px, py, fx, fy = _masses(k, mean)
        if fy - u * fy <= py * math.exp(px - fx):
            return k
    while True:
        e = exponential(state)
        u = 2 * uniform(state) - 1
        t = 1.8 + math.copysign(e, u)
        if t > -0.6744:
            k = np.floor(mean + spread * t)
            px, py, fx, fy = _masses(k, mean)
            if 0.1069 / mean * abs(u) <= py * math.exp(px + e) - fy * math.exp(fx + e):
                return k


@without_allocation
def fill_poisson(state: Array, out: Floats, means: Floats) -> None:
    """Fill each row of `out` with one draw per column. A mean of 0 uses no draws."""
    for row in range(out.shape[0]):
        for i in range(out.shape[1]):
            if means[i] <= 0:
                out[row, i] = 0.0
            elif means[i] < 10:
                out[row, i] = _by_inversion(state, means[i])
            else:
                out[row, i] = _by_rejection(state, means[i])
