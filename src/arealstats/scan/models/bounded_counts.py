"""The likelihood ratio when some counts are known only to lie in an interval (Kaqui 2016).

Each part of the map, inside and outside a zone, has its own concave log likelihood in the logit (or
log) of its rate. Its gain over the null rate is found by Newton's method. The censored terms never
exceed 0, nor their tangents at the null, and either gives a closed-form bound on that gain, so
nearly all zones are ruled out exactly without a fit.
"""

import math
from typing import NamedTuple

import numpy as np

from arealstats.core.errors import InputError
from arealstats.core.kernels.jit import inline, kernel
from arealstats.core.types import Bools, Floats, Ints
from arealstats.scan.models.intervals import interval_terms
from arealstats.scan.models.scoring import ChainModel
from arealstats.scan.zones.families import Block


class Bounds(NamedTuple):
    """The censored areas."""

    binomial: bool
    pop: Floats
    lower: Floats
    upper: Floats


class Null(NamedTuple):
    """The fit of one rate to the whole map; each array has a value for every area."""

    rate: float
    exact_pop: Floats  # 0 where censored
    value: Floats  # the censored term, or 0
    slope: Floats  # its derivative
    slot: Ints  # the place in `Bounds`, or -1
    min_cases: float


@inline
def _exact_gain(binomial: bool, y: float, people: float, rate: float, null: float) -> float:
    """Return the uncensored log likelihood at `rate` less that at `null`."""
    gain = y * math.log(rate / null) if y > 0 else 0.0
    if binomial:
        return gain + (
            (people - y) * (math.log1p(-rate) - math.log1p(-null)) if people > y else 0.0
        )
    return gain - people * (rate - null) if people > 0 else gain


@kernel
def _maximise(
    b: Bounds, inside: Bools, side: bool, y: float, people: float, start: float
) -> tuple[float, float]:
    """Return the best rate for one part, and the sum of its censored terms at that rate."""
    floored, capped = y > 0, people > (y if b.binomial else 0)
    for i in range(len(inside)):
        if inside[i] == side:
            floored |= b.lower[i] > 0
            capped |= b.upper[i] < (b.pop[i] if b.binomial else math.inf)
    if not (floored and capped):  # the supremum is at an end, where every censored term is 0
        return (0.0 if capped else start if not floored else 1.0 if b.binomial else math.inf), 0.0
    eta, low, high = math.log(start / (1 - start) if b.binomial else start), -math.inf, math.inf
    rate, value = start, 0.0
    for _ in range(200):
        rate = 1 / (1 + math.exp(-eta)) if b.binomial else math.exp(eta)
        value, slope, bend = (
            0.0,
            y - people * rate,
            -people * rate * (1 - rate if b.binomial else 1.0),
        )
        for i in range(len(inside)):
            if inside[i] == side:
                terms = interval_terms(b.binomial, b.pop[i], rate, b.lower[i], b.upper[i])
                value, slope, bend = value + terms[0], slope + terms[1], bend + terms[2]
        low, high = (eta, high) if slope > 0 else (low, eta)
        step = max(min(-slope / bend, 2.0), -2.0) if bend < 0 else 2.0 * np.sign(slope)
        if abs(step) < 1e-13 or high - low < 1e-13:
            break
        eta = eta + step if low < eta + step < high else (low + high) / 2
    return rate, value


@inline
def _gain_bound(
    binomial: bool, y: float, people: float, value: float, slope: float, null: float
) -> float:
    bound = (_exact_gain(binomial, y, people, y / people, null) if people > 0 else 0.0) - value
    tilted = y + slope
    if people > 0 and tilted >= 0 and (tilted <= people or not binomial):
        bound = min(bound, _exact_gain(binomial, tilted, people, tilted / people, null))
    return bound


@kernel
def _walk(
    b: Bounds, null: Null, block: Block, counts: Floats, best: float, scores: Floats
) -> float:
    areas, rate, binomial = block.areas, null.rate, b.binomial
    exact_pop, values, slopes, slots = null.exact_pop, null.value, null.slope, null.slot
    exact, inside = counts * (slots < 0), np.zeros(len(b.pop), np.bool_)
    all_y, all_people, all_value, all_slope = (
        exact.sum(),
        exact_pop.sum(),
        values.sum(),
        slopes.sum(),
    )
    spread = rate * (1 - rate if binomial else 1.0)
    for chain in range(len(block.roots)):
        best = 0.0 if len(scores) else best
        recorded = cases = people = value = slope = 0.0
        inside[:] = False
        for k in range(block.starts[chain], block.starts[chain + 1]):
            area = np.uint32(areas[k])
            recorded, cases, people = (
                recorded + counts[area],
                cases + exact[area],
                people + exact_pop[area],
            )
            if slots[area] >= 0:
                inside[slots[area]], value, slope = True, value + values[area], slope + slopes[area]
            rest = all_people - people if all_people - people > 1e-14 * all_people else 0.0
            y = max(min(cases, people), all_y - rest) if binomial else cases
            # The slope of the likelihood inside, at the null rate. Outside it is the opposite.
            pull = y + slope - people * rate
            # An area with all but certain bounds has slope 0, yet may be the higher part.
            if pull < 0 or recorded < null.min_cases or k + 1 - block.starts[chain] == len(counts):
                continue
            factor = block.factors[k]
            if factor <= 0:
                continue
            needed = (best if factor == 1 else best / factor) - 1e-7
            within = pull < rest * rate and (not binomial or y + slope < people)
            if within and pull * pull * all_people < needed * spread * people * rest:
                continue  # the chi-square bound on the tangent bound
            out_y, out_value = max(all_y - y, 0.0), all_value - value
            bound = _gain_bound(binomial, y, people, value, slope, rate)
            if (
                bound + _gain_bound(binomial, out_y, rest, out_value, all_slope - slope, rate)
                < needed
            ):
                continue
            rate_in, value_in = _maximise(b, inside, True, y, people, rate)
            rate_out, value_out = _maximise(b, inside, False, out_y, rest, rate)
            score = (
                _exact_gain(binomial, y, people, rate_in, rate) + value_in + value_out - all_value
            )
            score += _exact_gain(binomial, out_y, rest, rate_out, rate)
            if score > 1e-9 and score * factor > best and rate_in > rate_out:
                best = score * factor
                if len(scores):
                    scores[k] = best
    return best


class Censored(ChainModel):
    """The model for `censored` areas whose counts lie from `lower` to `upper`."""

    replicates_per_task = 16

    def __init__(
        self,
        binomial: bool,
        cases: Floats,
        pop: Floats,
        censored: Bools,
        lower: Floats,
        upper: Floats,
        min_cases: int,
    ) -> None:
        self.bounds = Bounds(binomial, pop[censored], lower[censored], upper[censored])
        self.exact, self.censored = cases * ~censored, censored
        exact_pop, everywhere = pop * ~censored, np.ones(censored.sum(), bool)
        start = (cases.sum() + 0.5) / (pop.sum() + 1)
        rate, _ = _maximise(self.bounds, everywhere, True, self.exact.sum(), exact_pop.sum(), start)
        if not 0 < rate < (1 if binomial else math.inf):
            raise InputError("the counts and bounds do not pin down an overall rate")
        terms = np.zeros((3, len(pop)))
        terms[:, censored] = np.transpose(
            [
                interval_terms(binomial, n, rate, a, b)
                for n, a, b in zip(*self.bounds[1:], strict=True)
            ]
        )
        slots = np.where(censored, np.cumsum(censored) - 1, -1)
        self.null = Null(rate, exact_pop, terms[0], terms[1], slots, float(min_cases))

    def walk(self, chains: Block, counts: Floats, best: float, scores: Floats) -> float:
        return _walk(self.bounds, self.null, chains, counts, best, scores)

    def rates(self, members: Ints) -> list[float]:
        """Return the observed data's fitted rates inside and outside a zone."""
        inside = np.isin(np.arange(len(self.exact)), members)
        return [
            _maximise(
                self.bounds,
                part[self.censored],
                True,
                self.exact[part].sum(),
                self.null.exact_pop[part].sum(),
                self.null.rate,
            )[0]
            for part in (inside, ~inside)
        ]
