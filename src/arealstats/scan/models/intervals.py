"""The probability that a binomial or Poisson count lies in an interval, with its derivatives."""

import math

from arealstats.core.kernels.jit import inline, kernel


@inline
def _stirling_error(k: float) -> float:
    if k < 16:
        return math.lgamma(k + 1) - (k + 0.5) * math.log(k) + k - 0.5 * math.log(2 * math.pi)
    inverse = 1 / (k * k)
    return (
        1 / 12 - (1 / 360 - (1 / 1260 - (1 / 1680 - inverse / 1188) * inverse) * inverse) * inverse
    ) / k


@inline
def _deviance(k: float, mean: float) -> float:
    return (
        k * math.log1p((k - mean) / mean) - (k - mean)
        if k > mean / 2
        else k * math.log(k / mean) + mean - k
    )


@kernel
def _log_mass(binomial: bool, n: float, rate: float, k: float) -> float:
    """Return log P(X = k) by the saddle-point form (Loader 2000), which suits large n."""
    if k == 0:
        return n * math.log1p(-rate) if binomial else -n * rate
    if binomial and k == n:
        return n * math.log(rate)
    value = -_stirling_error(k) - _deviance(k, n * rate) - 0.5 * math.log(2 * math.pi * k)
    if binomial:
        value += _stirling_error(n) - _stirling_error(n - k) - _deviance(n - k, n * (1 - rate))
        value -= 0.5 * math.log1p(-k / n)
    return value


@kernel
def interval_terms(
    binomial: bool, n: float, rate: float, lower: float, upper: float
) -> tuple[float, float, float]:
    """Return log P(lower ≤ X ≤ upper) and its two derivatives in the logit, or log, of the rate.

    Those are the mean and the variance of X within the interval, less their values without it. The
    masses are summed outwards from the largest until they no longer count.
    """
    mean = n * rate
    variance = mean * (1 - rate) if binomial else mean
    far = 10 * math.sqrt(variance) + 35
    if lower <= max(mean - far, 0.0) and upper >= (min(mean + far, n) if binomial else mean + far):
        return 0.0, 0.0, 0.0
    upper = min(upper, n) if binomial else upper
    odds = rate / (1 - rate) if binomial else mean
    peak = min(max(float(math.floor(mean)), lower), upper)
    total, first, second = 1.0, 0.0, 0.0
    for direction in (1.0, -1.0):
        k, mass = peak, 1.0
        while mass > 1e-18 and lower <= k + direction <= upper:
            above = max(k, k + direction)
            ratio = odds * (n - above + 1 if binomial else 1.0) / above
            k, mass = k + direction, mass * ratio if direction > 0 else mass / ratio
            total, first, second = (
                total + mass,
                first + mass * (k - peak),
                second + mass * (k - peak) ** 2,
            )
    shift = first / total
    log_probability = min(_log_mass(binomial, n, rate, peak) + math.log(total), 0.0)
    return log_probability, peak + shift - mean, second / total - shift**2 - variance
