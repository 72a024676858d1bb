"""Finding the spatial parameters at which the likelihood is greatest.

The likelihood is first scanned on a grid, with a rough log determinant, so that every peak is seen.
Each peak is then climbed with a determinant that is exact in a small window, and the window is
moved until it holds the summit. All steps are taken on the logit scale of each interval.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import maximum_filter
from scipy.optimize import minimize

from arealstats.core.errors import InputError
from arealstats.core.types import Bools, Floats
from arealstats.regression.algebra.curves import Curve
from arealstats.regression.algebra.filters import Filter
from arealstats.regression.squares import Squares

_GRID = 21
_PEAKS = 4  # the most that are climbed
_FARTHEST = 16.0  # on the logit scale, which is within 1e-7 of the interval's length from its end
WINDOW = 0.02  # how far the exact determinant reaches to each side
_STRIDE = 2.0  # how far a window moves at a time
_MOVES = 30
_SETTLED = 1e-7  # the longest step that Newton's method may still want to take
_RIVAL = 3.0  # a peak that is lower by less than this is within the 95% region of two parameters


@dataclass(frozen=True)
class Axis:
    """A spatial parameter, the bounds of its search, and how often its determinant counts."""

    name: str
    filter: Filter
    low: float
    high: float
    power: float = 1.0

    @property
    def is_held(self) -> bool:
        """Whether the user has fixed its value."""
        return self.low == self.high


def axis_for(name: str, own: Filter, interval: object, argument: str, power: float = 1.0) -> Axis:
    """Bound a search by what the weights allow, and by the user's `interval` if there is one."""
    allowed = own.interval
    low, high = allowed.at(-_FARTHEST), allowed.at(_FARTHEST)
    if interval is not None:
        try:
            first, last = np.asarray(interval, float)
        except (TypeError, ValueError):
            first = last = np.nan
        if np.ndim(first) or not first <= last:
            raise InputError(f"{argument} must be two numbers, the lower first; got {interval!r}")
        low, high = max(low, first), min(high, last)
        if low > high:
            raise InputError(
                f"{argument} lies outside the values of {name} that these weights allow, "
                f"{allowed.low:.6g} to {allowed.high:.6g}"
            )
    return Axis(name, own, float(low), float(high), power)


@dataclass(frozen=True)
class _Surface:
    """The log likelihood without its constant, as a function of places on the logit scales."""

    squares: Squares
    n: int
    axes: Sequence[Axis]
    curves: Sequence[Curve]

    def parameters(self, places: Floats) -> Floats:
        pairs = zip(self.axes, places, strict=True)
        return np.array([np.clip(a.filter.interval.at(at), a.low, a.high) for a, at in pairs])

    def __call__(self, places: Floats) -> tuple[float, Floats]:
        parameters = np.array(
            [axis.filter.interval.at(at) for axis, at in zip(self.axes, places, strict=True)]
        )
        squares, gradient = self.squares(parameters)
        if not squares > 0:
            return -np.inf, np.zeros(len(places))
        height, gradient = -self.n / 2 * np.log(squares), -self.n / 2 * gradient / squares
        for k, (axis, curve) in enumerate(zip(self.axes, self.curves, strict=True)):
            height += axis.power * curve.value(parameters[k])
            gradient[k] += axis.power * curve.slope(parameters[k])
            gradient[k] *= axis.filter.interval.rate(parameters[k])
        return float(height), gradient

    def hessian(self, places: Floats) -> Floats:
        steps = 1e-4 * np.eye(len(places))
        rows = np.array([self(places + step)[1] - self(places - step)[1] for step in steps]) / 2e-4
        return (rows + rows.T) / 2

    def newton_step(self, places: Floats, free: Bools) -> Floats:
        """Return the step to the top of the local parabola; NaN if that has no top."""
        step, bend = np.zeros(len(places)), -self.hessian(places)[np.ix_(free, free)]
        has_top = not free.any() or np.linalg.eigvalsh(bend)[0] > 1e-9 * np.abs(bend).max()
        step[free] = np.linalg.solve(bend, self(places)[1][free]) if has_top else np.nan
        return step

    def climb(self, start: Floats, lows: Floats, highs: Floats) -> Floats:
        """Return the nearest summit within the bounds."""
        if (lows == highs).all():
            return lows

        def depth(places: Floats) -> tuple[float, Floats]:
            height, gradient = self(places)
            return -max(height / self.n, -1e10), -gradient / self.n

        bounds, options = list(zip(lows, highs, strict=True)), {"ftol": 1e-14, "gtol": 1e-10}
        places = minimize(depth, start, jac=True, bounds=bounds, options=options).x
        # Heights cannot place a flat summit to better than 1e-8, but the gradient can.
        for _ in range(3):
            step = self.newton_step(places, (lows < places) & (places < highs))
            if np.abs(step).max() < 0.1:
                places = np.clip(places + step, lows, highs)
        return places


@dataclass(frozen=True)
class Summit:
    """The outcome of a search.

    Attributes
    ----------
    parameters : ndarray
        The estimates.
    log_determinant : float
        The determinants' part of the log likelihood.
    traces : ndarray
        The trace of W(I − ρW)⁻¹ for each parameter.
    curvature : ndarray
        Minus the second derivative of the log likelihood in each parameter.
    cautions : list of str
        Whatever gives reason to doubt the estimates.
    """

    parameters: Floats
    log_determinant: float
    traces: Floats
    curvature: Floats
    cautions: list[str]


def _grid_peaks(surface: _Surface, lows: Floats, highs: Floats) -> list[Floats]:
    """Return the places on a grid that are higher than all around them, the highest first."""
    lines = []
    for axis, low, high in zip(surface.axes, lows, highs, strict=True):
        shares = (1 - np.cos(np.linspace(0, np.pi, 1 if axis.is_held else _GRID))) / 2
        values = axis.low + (axis.high - axis.low) * shares
        lines.append(np.clip(axis.filter.interval.stretched(values), low, high))
    grid = np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1)
    heights = np.apply_along_axis(lambda places: surface(places)[0], -1, grid)
    is_peak = heights == maximum_filter(heights, size=3, mode="nearest")
    return list(grid[is_peak][np.argsort(-heights[is_peak], kind="stable")][:_PEAKS])


def _exact_summit(
    rough: _Surface, places: Floats, lows: Floats, highs: Floats
) -> tuple[_Surface, Floats, bool]:
    """Move the window until it holds a summit. Also tell whether it came to do so."""
    for _ in range(_MOVES):
        centre = places
        curves = [
            axis.filter.curve(place - WINDOW, place + WINDOW)
            for axis, place in zip(rough.axes, centre, strict=True)
        ]
        surface = replace(rough, curves=curves)
        reach = np.maximum(lows, centre - _STRIDE), np.minimum(highs, centre + _STRIDE)
        places = surface.climb(centre, *reach)
        if np.abs(places - centre).max() <= WINDOW:
            return surface, places, True
    return surface, centre, False


def _written(axes: Sequence[Axis], parameters: Floats) -> str:
    return " and ".join(
        f"{a.name} = {value:.4g}" for a, value in zip(axes, parameters, strict=True)
    )


def _edge_caution(axis: Axis, value: float) -> str:
    allowed = axis.filter.interval
    is_own_limit = abs(allowed.stretched(value)) > _FARTHEST - 1
    remedy = "the model does not suit these data" if is_own_limit else "widen the interval"
    return (
        f"{axis.name} = {value:.6g} is at the edge of its interval, {axis.low:.6g} to "
        f"{axis.high:.6g}, so it is no maximum, and the errors and tests do not hold; {remedy}"
    )


def maximise(squares: Squares, n: int, axes: Sequence[Axis]) -> Summit:
    """Return the parameters of greatest likelihood for `n` areas."""
    rough = _Surface(squares, n, axes, [axis.filter.rough for axis in axes])
    lows = np.array([axis.filter.interval.stretched(axis.low) for axis in axes])
    highs = np.array([axis.filter.interval.stretched(axis.high) for axis in axes])
    starts: list[Floats] = []
    for peak in _grid_peaks(rough, lows, highs):
        start = rough.climb(peak, lows, highs)
        if all(np.abs(start - other).max() > WINDOW for other in starts):
            starts.append(start)
    summits = [_exact_summit(rough, start, lows, highs) for start in starts]
    summits.sort(key=lambda summit: -summit[0](summit[1])[0])
    surface, places, is_found = summits[0]
    parameters, free = surface.parameters(places), (lows < places) & (places < highs)
    cautions = [
        _edge_caution(axis, value)
        for axis, value, is_free in zip(axes, parameters, free, strict=True)
        if not (is_free or axis.is_held)
    ]
    if not (is_found and np.abs(surface.newton_step(places, free)).max() < _SETTLED):
        cautions.append(
            f"the search ended at {_written(axes, parameters)} without finding a clear maximum, "
            "so the estimates are not to be relied on; these data may not determine them"
        )
    for other, elsewhere, _ in summits[1:]:
        drop = surface(places)[0] - other(elsewhere)[0]
        if drop < _RIVAL and np.abs(elsewhere - places).max() > WINDOW:
            cautions.append(
                f"the likelihood has another peak, at {_written(axes, other.parameters(elsewhere))}"
                f", which is only {drop:.2g} lower; the data do not choose clearly between the two"
            )
            break
    each = list(zip(axes, surface.curves, parameters, strict=True))
    rates = np.array([axis.filter.interval.rate(value) for axis, _, value in each])
    return Summit(
        parameters=parameters,
        log_determinant=sum(axis.power * curve.value(value) for axis, curve, value in each),
        traces=np.array([-curve.slope(value) for _, curve, value in each]),
        curvature=-surface.hessian(places).diagonal() / rates**2,
        cautions=cautions,
    )
