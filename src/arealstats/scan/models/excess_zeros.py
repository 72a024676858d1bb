"""The zero-inflated Poisson model, fitted by EM for each zone (Cançado and others 2014).

The code tracks u = 1 - δ, the chance that an area without cases could have had some. Two shortcuts
leave the result exact: areas whose u is below rounding are not visited, and a zone is not fitted if
its score could not be the best for any values of u that the EM can reach. `zero_bounds` has the
sharper forms of that bound which a rare disease needs.
"""

import math
from typing import NamedTuple

import numpy as np

from arealstats.core.kernels.jit import inline, kernel, without_allocation
from arealstats.core.types import Floats, Ints
from arealstats.scan.models.ratios import poisson_ratio
from arealstats.scan.models.scoring import ChainModel
from arealstats.scan.models.zero_bounds import CELLS, PADDING, least_share, rough_share, tables
from arealstats.scan.zones.families import Block

MOST_ITERATIONS = 100_000
_SERIES = tuple(1 / math.factorial(k) for k in range(15))
_POP, _INSIDE, _U, _NEXT = range(4)  # the rows of the table of areas without cases


class Setting(NamedTuple):
    """What stays the same from one data set to the next."""

    pop: Floats
    by_size: Ints  # the areas in order of rising population
    tol: float
    min_cases: float
    screened: bool = True  # False fits every zone that the simplest bound lets through


@inline
def _decay(x: float) -> float:
    """Return exp(-x), to 13 digits down to 1e-55, in a form that compiles to vector code."""
    r = -min(x, 128.0) / 256
    r2, c = r * r, _SERIES
    r4 = r2 * r2
    low = (
        (c[0] + c[1] * r) + r2 * (c[2] + c[3] * r) + r4 * (c[4] + c[5] * r + r2 * (c[6] + c[7] * r))
    )
    high = (c[8] + c[9] * r) + r2 * (c[10] + c[11] * r) + r4 * (c[12] + c[13] * r + r2 * c[14])
    total = low + r4 * r4 * high
    total = ((total * total) ** 2) ** 2
    return ((((total * total) ** 2) ** 2) ** 2) ** 2


@without_allocation
def _fit(
    zeros: Floats,
    count: int,
    n: int,
    tol: float,
    y: tuple[float, float],
    held: tuple[float, float],
    idle: tuple[float, float],
) -> tuple[float, float, int]:
    """Run the EM. Each pair is (inside, outside): cases, people with cases and people without.

    Returns the two effective populations, and how many of the areas have a u above rounding.
    """
    inside, outside, p = held[0] + idle[0] / 2, held[1] + idle[1] / 2, count / 2 / n
    pop, within, u, fresh = zeros[_POP], zeros[_INSIDE], zeros[_U], zeros[_NEXT]
    live, earlier = 0, 0.5
    for _ in range(MOST_ITERATIONS if count else 0):
        rate_in, rate_out = y[0] / inside if y[0] else 0.0, y[1] / outside if y[1] else 0.0
        largest = np.float64(45 - math.log(p)) / min(rate_in, rate_out)  # a rate may be 0
        while live < count and pop[live] < largest:
            u[live] = earlier
            live += 1
        for i in range(live):
            chance = (1 - p) * _decay(pop[i] * (rate_in if within[i] else rate_out))
            fresh[i] = chance / (p + chance)
        moving = live < count and earlier >= tol
        for i in range(live):
            moving |= abs(fresh[i] - u[i]) >= tol
            u[i] = fresh[i]
        inside, outside, active = held[0], held[1], 0.0
        for i in range(live):
            people = pop[i] * u[i]
            inside, outside = inside + people * within[i], outside + people * (1 - within[i])
            active += u[i]
        p, earlier = max((count - active) / n, 1e-30), 0.0
        if not moving:
            break
    return inside, outside, live


@inline
def _score(y: float, total: float, inside: float, outside: float) -> float:
    if outside <= 1e-14 * inside or y * outside <= (total - y) * inside * (1 + 1e-14):
        return 0.0
    rate = total / (inside + outside)
    return max(poisson_ratio(y, total - y, rate * inside, rate * outside), 0.0)


@kernel
def _zeros_of(s: Setting, counts: Floats) -> tuple[Floats, Ints, int]:
    """Return the table of areas without cases, smallest first; each area's column; their number."""
    zeros, column, count = np.zeros((4, len(counts))), np.full(len(counts), len(counts) - 1), 0
    for area in s.by_size:
        if counts[area] == 0:
            zeros[_POP, count], column[area] = s.pop[area], count
            count += 1
    return zeros, column, count


@kernel
def _most_active(zeros: Floats, count: int, n: int, rate: float) -> float:
    """Bound the people that the zeros can add while both rates stay at or above `rate`.

    Each u falls as p and the rate rise. So if p holds in a first step at this rate, it never
    falls below its start, and no u ever exceeds its value in that step.
    """
    p, people, active = count / 2 / n, 0.0, 0.0
    for i in range(count):
        chance = (1 - p) * math.exp(-zeros[_POP, i] * rate)
        people, active = (
            people + zeros[_POP, i] * chance / (p + chance),
            active + chance / (p + chance),
        )
    return people if active <= count / 2 else zeros[_POP, :count].sum()


@inline
def _cannot_win(y: float, total: float, least: float, best: float) -> bool:
    """Tell whether a zone scores less than `best`, if it expects at `least` so many cases."""
    gap, spread = max(y - least, 0.0), min(least * (total - least), y * (total - y))
    return gap * gap * total < 2 * spread * (best - 1e-9 - 1e-13 * total)


@inline
def _scores_less(y: float, total: float, share: float, best: float) -> bool:
    """Like `_cannot_win`, for a least `share`, at the cost of logarithms."""
    if _cannot_win(y, total, total * share, best):
        return True
    return share > 0 and _score(y, total, share, 1 - share) < best - 1e-9 - 1e-13 * total


@kernel
def _likeliest_chain(block: Block, counts: Floats, people: Floats) -> int:
    """Guess which chain has the best zone. Fitting that first lets the bounds discard more."""
    total, rate, top, found = counts.sum(), counts.sum() / people.sum(), 0.0, 0
    for chain in range(len(block.roots)):
        y = e = 0.0
        for k in range(block.starts[chain], block.starts[chain + 1]):
            area = np.uint32(block.areas[k])
            y, e = y + counts[area], e + rate * people[area]
            spread = (y + 2 * e) * (total - e)
            if max(y - e, 0.0) ** 2 > top * spread and spread > 0:
                top, found = (y - e) ** 2 / spread, chain
    return found


@kernel
def _walk(s: Setting, block: Block, counts: Floats, best: float, scores: Floats) -> float:
    zeros, column, count = _zeros_of(s, counts)
    n, areas, pop, total = len(counts), block.areas, s.pop, counts.sum()
    held = pop * (counts > 0)
    all_people, all_held, all_idle = pop.sum(), held.sum(), zeros[_POP].sum()
    least_rate = 0.25 * total / all_people
    tight, loose = (
        total / (all_held + _most_active(zeros, count, n, least_rate)),
        total / all_people,
    )
    rare = s.screened and count > n / 10 and total > 0 and tight * all_held < 0.9 * total
    tabled = count if rare else 0
    rough = np.zeros((4, -(-tabled // PADDING) * PADDING), np.float32)
    for i in range(tabled):
        rough[0, i], rough[3, i] = zeros[_POP, i], 1
    table, rates, whole = tables(rough[0, :tabled], count / n if rare else 0.5, total, all_held)
    within, error, tol = np.empty(CELLS, np.float32), 1e-4 + 1.2e-7 * count, max(s.tol, 1e-4)
    first = _likeliest_chain(block, counts, (pop + held) / 2) if rare else 0
    for turn in range(len(block.roots)):
        chain = (first + turn) % len(block.roots)
        best = 0.0 if len(scores) else best
        y = people = held_in = 0.0
        close = marked = start = block.starts[chain]
        within[:] = 0
        cap = share = per_person = since = 0.0  # the last bound, which holds for up to `cap` cases
        for k in range(start, block.starts[chain + 1]):
            area = np.uint32(areas[k])
            y, people, held_in = y + counts[area], people + pop[area], held_in + held[area]
            ordinary = (y >= least_rate * people) & (
                total - y >= least_rate * (all_people - people)
            )
            least = held_in * (tight if ordinary else loose)
            if y <= cap:
                least = max(least, total * (share + (held_in - since) * per_person))
            factor = block.factors[k]
            if factor <= 0 or y < max(s.min_cases, 1e-300):
                continue
            needed = best if factor == 1 else best / factor
            if _cannot_win(y, total, least, needed):
                continue
            if y <= cap and _scores_less(y, total, least / total, needed):
                continue
            while marked <= k:
                at, marked = column[areas[marked]], marked + 1
                zeros[_INSIDE, at] = 1.0
                if at < len(table):
                    rough[1, at], row = 1, table[at]
                    for cell in range(CELLS):
                        within[cell] += row[cell]
            cases, peopled = (y, max(total - y, 0.0)), (held_in, max(all_held - held_in, 0.0))
            idle = people - held_in, max(all_idle - (people - held_in), 0.0)
            if rare and y < total:
                hopeless = False
                # A bound with room for more cases lasts longer, but seldom holds near a good zone.
                for more in (0.0 if k < close else 0.25 * y + 4, 0.0):
                    cap, since = y + more, held_in
                    most = cap, max(total - cap, 0.0)
                    share, largest = least_share(
                        within, whole, rates, most, peopled, idle, tol, error
                    )
                    per_person = 1 / largest
                    hopeless = _scores_less(y, total, share, needed)
                    if hopeless or not more:
                        break
                    close = k + 24
                if hopeless:
                    continue
                if _scores_less(
                    y, total, rough_share(rough, count, n, s.tol, cases, peopled, idle), needed
                ):
                    continue
            fit = _fit(zeros, count, n, s.tol, cases, peopled, idle)
            score = _score(y, total, fit[0], fit[1]) * factor
            if score > best:
                best = score
                if len(scores):
                    scores[k] = score
        for k in range(start, marked):
            zeros[_INSIDE, column[areas[k]]] = 0.0
        rough[1] = 0
    return best


class ZeroInflated(ChainModel):
    """The Poisson statistic with each population scaled by the zone's own 1 - δ."""

    replicates_per_task = 4

    def __init__(self, pop: Floats, tol: float, min_cases: int) -> None:
        self.setting = Setting(pop, np.argsort(pop, kind="stable"), tol, float(min_cases))

    def walk(self, chains: Block, counts: Floats, best: float, scores: Floats) -> float:
        return _walk(self.setting, chains, counts, best, scores)

    def delta(self, cases: Floats, members: Ints) -> Floats:
        """Return each area's final δ for one zone."""
        zeros, column, count = _zeros_of(self.setting, cases)
        inside, empty = np.isin(np.arange(len(cases)), members), cases == 0
        zeros[_INSIDE, column[empty]] = inside[empty]
        y, held, idle = (
            (float(values[inside].sum()), float(values[~inside].sum()))
            for values in (cases, self.setting.pop * ~empty, self.setting.pop * empty)
        )
        live = _fit(zeros, count, len(cases), self.setting.tol, y, held, idle)[2]
        zeros[_U, live:] = 0
        return np.where(empty, 1 - zeros[_U, column], 0.0)
