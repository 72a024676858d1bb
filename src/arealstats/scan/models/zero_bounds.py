"""Two screens that spare the zero-inflated model nearly all its fits when the disease is rare.

An area without cases adds pop·u to the effective population, where u = 1 / (1 + θ·exp(pop·rate))
and θ = p / (1 - p). So u falls as p and the rate rise.

The first screen holds wherever the EM stops. No u moved by `tol` in the last step, so each rate was
then nearly the cases over the effective population. For each range of p, that confines the
two rates, and tables of Σ pop·u give the least share of the people that the zone can have.

The second runs the EM in single precision, with a margin far above its rounding.
"""

import numpy as np

from arealstats.core.kernels.jit import inline, kernel, unordered, without_allocation
from arealstats.core.types import Array, Floats, Real

f32 = np.float32
_RANGES = 8  # of p
# The tables' rates, as multiples of the rate of the whole map at that p.
_MULTIPLES = np.array(
    [0, 0.5, 0.7, 0.8, 0.87, 0.93, 0.97, 1, 1.1, 1.2, 1.32, 1.5, 1.75, 2.1, 2.8, 4.5]
)
_RATES = len(_MULTIPLES)
CELLS = _RANGES * _RATES
PADDING = 64  # a row of a multiple of this is all done in vectors
_MOST_STEPS, _LEAST_P, _ROUNDING = 300, 5e-3, 1e-4


@inline
def _active(x: Real, odds: Real) -> Real:
    """Return u to within 3e-5 for p from `_LEAST_P`, in a form that compiles to vector code."""
    r = min(f32(x), f32(24)) * f32(1 / 32)
    grown = f32(1) + r * (f32(1) + r * (f32(1 / 2) + r * (f32(1 / 6) + r * f32(1 / 24))))
    for _ in range(5):
        grown *= grown
    return f32(1) / (f32(1) + f32(odds) * grown)


@kernel
def tables(pop: Array, most_p: float, total: float, held: float) -> tuple[Array, Floats, Floats]:
    """Tabulate pop·u for the areas without cases, by p and rate; with the rates and the sums."""
    rates, odds = np.empty(CELLS, f32), np.empty(CELLS, f32)
    for k in range(_RANGES):
        p, rate = most_p * (k + 1) / _RANGES, total / held
        for _ in range(4):
            people = held
            for i in range(len(pop)):
                people += pop[i] * _active(pop[i] * rate, p / (1 - p))
            rate = total / people
        for j in range(_RATES):
            rates[k * _RATES + j], odds[k * _RATES + j] = rate * _MULTIPLES[j], p / (1 - p)
    table, sums = np.empty((len(pop), CELLS), f32), np.zeros(CELLS)
    for i in range(len(pop)):
        row, people = table[i], pop[i]
        for cell in range(CELLS):
            row[cell] = people * _active(people * rates[cell], odds[cell])
        for cell in range(CELLS):
            sums[cell] += row[cell]
    return table, rates.astype(np.float64), sums


@without_allocation
def least_share(
    within: Array,
    whole: Floats,
    rates: Floats,
    y: tuple[float, float],
    held: tuple[float, float],
    idle: tuple[float, float],
    tol: float,
    error: float,
) -> tuple[float, float]:
    """Bound the share of the effective population in a zone, or in any that holds it with at most
    ``y[0]`` cases. Also return the most that this population can be.

    `within` and `whole` are the table's sums over the zone and the map, right to within `error`.
    """
    least, largest = 1.0, 0.0
    short, over = (tol + error) * idle[0], tol * idle[1] + error * (idle[0] + idle[1])
    for k in range(_RANGES):
        first, added = k * _RATES, 0.0  # inside, at the top of this range of p
        for cell in range(first + _RATES - 1, first, -1):
            if y[0] > rates[cell] * (held[0] + max(added - short, 0.0)):
                break
            added = within[cell]
        others = idle[1]  # outside, at its foot
        for cell in range(first - _RATES, first if k else first - _RATES):
            if y[1] < rates[cell] * (held[1] + others + over):
                break
            others = whole[cell] - within[cell]
        inside = held[0] + max(added - error * idle[0], 0.0)
        people = inside + held[1] + others + error * (idle[0] + idle[1])
        least, largest = min(least, inside / people), max(largest, people)
    return least, largest


@unordered
def rough_share(
    zeros: Array,
    count: int,
    n: int,
    tol: float,
    y: tuple[float, float],
    held: tuple[float, float],
    idle: tuple[float, float],
) -> float:
    """Run the EM roughly; return less than the share at any step where it might stop, or else 0.

    The rows of `zeros` are the populations, whether each area is inside, room for u, and 0 for
    padding.
    """
    pop, within, u, real = zeros[0], zeros[1], zeros[2], zeros[3]
    inside, outside, p = held[0] + idle[0] / 2, held[1] + idle[1] / 2, count / 2 / n
    may_stop, must_stop, least = f32(tol + _ROUNDING), f32(tol - _ROUNDING), 1.0
    for i in range(len(pop)):
        u[i] = real[i] * f32(0.5)
    for _ in range(_MOST_STEPS if p >= _LEAST_P else 0):
        rate_in, rate_out, odds = f32(y[0] / inside), f32(y[1] / outside), f32(p / (1 - p))
        added = others = active = far = near = f32(0)
        for i in range(len(pop)):
            fresh = real[i] * _active(pop[i] * (rate_in if within[i] else rate_out), odds)
            moved, people, u[i] = abs(fresh - u[i]), pop[i] * fresh, fresh
            far, near = far + f32(moved >= may_stop), near + f32(moved >= must_stop)
            added, others = added + people * within[i], others + people * (f32(1) - within[i])
            active += fresh
        inside, outside, p = (
            held[0] + np.float64(added),
            held[1] + np.float64(others),
            (count - np.float64(active)) / n,
        )
        if not far:
            least = min(least, inside / (inside + outside))
        if not near:
            return least * (1 - 5 * _ROUNDING)
        if p < _LEAST_P:
            break
    return 0.0
