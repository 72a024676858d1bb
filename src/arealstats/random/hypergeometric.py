"""Dealing items among groups without replacement, by inversion: one uniform draw for each group."""

from arealstats.core.kernels.jit import inline, without_allocation
from arealstats.core.types import Array, Floats
from arealstats.random.twister import uniform

_NEGLIGIBLE = 1e-18  # of the mass at the mode


@inline
def _quantile(u: float, marked: float, others: float, drawn: float) -> float:
    """Return R's ``qhyper(u, marked, others, drawn)``."""
    low, high = max(drawn - others, 0.0), min(drawn, marked)
    mode = min(max((drawn + 1) * (marked + 1) // (marked + others + 2), low), high)
    k, mass, total = mode, 1.0, 1.0
    while k < high and mass > _NEGLIGIBLE:
        mass *= (marked - k) * (drawn - k) / ((k + 1) * (others - drawn + k + 1))
        k, total = k + 1, total + mass
    high, k, mass = k, mode, 1.0
    while k > low and mass > _NEGLIGIBLE:
        mass *= k * (others - drawn + k) / ((marked - k + 1) * (drawn - k + 1))
        k, total = k - 1, total + mass
    left = u * total - mass
    while left > 0 and k < high:
        mass *= (marked - k) * (drawn - k) / ((k + 1) * (others - drawn + k + 1))
        k, left = k + 1, left - mass
    return k


@without_allocation
def deal(state: Array, room: Floats, places: float, items: float, out: Floats) -> None:
    """Put `items` in distinct `places`, of which group k has ``room[k]``; count them by group."""
    for group in range(len(room)):
        out[group] = 0.0
        if room[group] > 0:
            out[group] = _quantile(uniform(state), items, places - items, room[group])
            items, places = items - out[group], places - room[group]
