"""Normal and exponential draws, which the Poisson sampler needs."""

import math

import numpy as np

from arealstats.core.kernels.jit import inline, without_allocation
from arealstats.core.types import Array, Floats
from arealstats.random.twister import uniform

# Wichura (1988), algorithm AS 241: numerator and denominator for the centre, the shoulders and the
# far tails, highest power first.
_QUANTILE = np.array([
    [2509.0809287301226727, 33430.575583588128105, 67265.770927008700853, 45921.953931549871457,
     13731.693765509461125, 1971.5909503065514427, 133.14166789178437745, 3.387132872796366608],
    [5226.495278852854561, 28729.085735721942674, 39307.89580009271061, 21213.794301586595867,
     5394.1960214247511077, 687.1870074920579083, 42.313330701600911252, 1.0],
    [7.7454501427834140764e-4, 0.0227238449892691845833, 0.24178072517745061177,
     1.27045825245236838258, 3.64784832476320460504, 5.7694972214606914055,
     4.6303378461565452959, 1.42343711074968357734],
    [1.05075007164441684324e-9, 5.475938084995344946e-4, 0.0151986665636164571966,
     0.14810397642748007459, 0.68976733498510000455, 1.6763848301838038494,
     2.05319162663775882187, 1.0],
    [2.01033439929228813265e-7, 2.71155556874348757815e-5, 0.0012426609473880784386,
     0.026532189526576123093, 0.29656057182850489123, 1.7848265399172913358,
     5.4637849111641143699, 6.6579046435011037772],
    [2.04426310338993978564e-15, 1.4215117583164458887e-7, 1.8463183175100546818e-5,
     7.868691311456132591e-4, 0.0148753612908506148525, 0.13692988092273580531,
     0.59983220655588793769, 1.0],
])  # fmt: skip

# Partial sums of ln(2)^k / k!, which rise to 1.
_LOG2_SERIES = np.cumsum([math.log(2) ** k / math.factorial(k) for k in range(1, 17)])
_LOG2_SERIES[-1] = 1.0


@inline
def horner(coefficients: Floats, x: float) -> float:
    """Evaluate a polynomial whose highest power comes first."""
    total = 0.0
    for coefficient in coefficients:
        total = total * x + coefficient
    return total


@without_allocation
def normal(state: Array) -> float:
    """Return a standard normal draw by inverting a probability made from two uniforms."""
    p = (math.floor(2.0**27 * uniform(state)) + uniform(state)) / 2.0**27
    q = p - 0.5
    if abs(q) <= 0.425:
        r = 0.180625 - q * q
        return q * horner(_QUANTILE[0], r) / horner(_QUANTILE[1], r)
    r = math.sqrt(-math.log(min(p, 1 - p)))
    row, r = (2, r - 1.6) if r <= 5 else (4, r - 5.0)
    return math.copysign(horner(_QUANTILE[row], r) / horner(_QUANTILE[row + 1], r), q)


@without_allocation
def exponential(state: Array) -> float:
    """Return a standard exponential draw (Ahrens and Dieter 1972, algorithm SA)."""
    whole, u = 0.0, 2 * uniform(state)
    while u <= 1:
        whole, u = whole + _LOG2_SERIES[0], 2 * u
    u -= 1
    if u <= _LOG2_SERIES[0]:
        return whole + u
    least, k = uniform(state), 0
    while u > _LOG2_SERIES[k]:
        least, k = min(least, uniform(state)), k + 1
    return whole + least * _LOG2_SERIES[0]
