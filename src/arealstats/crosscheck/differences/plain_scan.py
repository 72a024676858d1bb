"""A plain scan, which tells whether a list of clusters is a right answer.

It scores every zone from the definitions, with none of the engine's shortcuts. It can make smerc's
slips on purpose, so that R's answer is held to exactly those.
"""

from __future__ import annotations

import inspect
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Flag, auto
from functools import cache, cached_property

import numpy as np
import numpy.typing as npt
from scipy.special import xlogy

import arealstats as ar
from arealstats.core.memory import require_memory
from arealstats.core.types import Array, Floats, Ints
from arealstats.crosscheck.differences.discrepancy import Discrepancy, positions_in
from arealstats.scan.engine.significance import gumbel_pvalue

_LISTED = ("flex", "rflex", "uls", "dmst", "edmst", "dc", "mlink")  # by a function of their own
FUNCTIONS = tuple(f"{method}_test" for method in ("scan", "fast", "cepp", *_LISTED))
_WITH_FIXED_ZONES = ("scan_test", "flex_test")  # whose replicates can be scored again here
_ROUNDING = 1e-9  # of a score
# What each cluster of these scans has in the fields that belong to other scans.
UNUSED_FIELDS: dict[str, object] = {
    **dict.fromkeys(("shape", "angle", "semiminor_axis", "semimajor_axis", "estimated"), np.nan),
    **dict.fromkeys(("recurrence_interval", "recurrence_interval_gumbel"), np.nan),
    **dict.fromkeys(("start", "end", "series_period"), None),
    "satscan_expected": np.nan,
    "inside_outside": [np.nan, np.nan],
}


class Slip(Flag):
    """What smerc does wrong."""

    NONE = 0
    ZERO_LOG = auto()  # it takes 0·log 0 as NaN, and so misses such a zone
    RESCALING = auto()  # it rescales ex twice in Poisson replicates
    FIRST_ZONE = auto()  # with nothing significant, it gives the first zone of the least p-value
    ALL = ZERO_LOG | RESCALING | FIRST_ZONE


@dataclass(frozen=True)
class _Zones:
    """Zone k is ``areas[starts[k]:ends[k]]``, so that circles of one centre share their areas."""

    areas: Ints
    starts: Ints
    ends: Ints

    @classmethod
    def of(cls, lists: list[Ints], *, every_beginning: bool = False) -> _Zones:
        sizes = np.array([len(areas) for areas in lists])
        starts = np.cumsum(sizes) - sizes
        if every_beginning:
            return cls(np.concatenate(lists), np.repeat(starts, sizes), np.arange(sizes.sum()) + 1)
        return cls(np.concatenate(lists), starts[sizes > 0], (starts + sizes)[sizes > 0])

    def sums(self, values: Floats) -> Floats:
        """Add up values, none negative, over each zone.

        The running total is kept in whole multiples of a tiny unit, so the difference of two totals
        has no rounding, even after they have overflowed.
        """
        unit = 2.0 ** (np.frexp(values.sum())[1] - 62)
        totals = np.cumsum(np.append(0, np.rint(values / unit).astype(np.int64)[self.areas]))
        sums: Floats = (totals[self.ends] - totals[self.starts]) * unit
        return sums

    def members(self, zone: int) -> list[int]:
        """Return a zone's areas in their order."""
        areas: list[int] = self.areas[self.starts[zone] : self.ends[zone]].tolist()
        return areas

    def find(self, members: list[int], n: int, *, in_order: bool) -> int | None:
        """Return the number of the zone that has these areas."""
        inside = self.sums(np.bincount(members, minlength=n).clip(max=1).astype(float))
        for k in np.flatnonzero((inside == len(members)) & (self.ends - self.starts == inside)):
            if not in_order or self.members(int(k)) == members:
                return int(k)
        return None


class PlainScan:
    """The scan of one discrepancy."""

    def __init__(self, found: Discrepancy) -> None:
        self.found, self.method, self.given = found, found.function, found.inputs
        self.cases, self.pop = self.given["cases"], self.given["pop"]
        self.total, self.n = self.cases.sum(), len(self.cases)
        self.ex = self.given.get("ex", self.total / self.pop.sum() * self.pop)
        self.xy = np.column_stack([self.given["coords"]["x"], self.given["coords"]["y"]])
        self.simulations = cache(self._simulations)

    def option(self, name: str) -> Array:
        """Return an option of the call, or its default."""
        parameters = inspect.signature(getattr(ar, self.method)).parameters
        default = parameters[name].default if name in parameters else None
        return np.squeeze(self.given.get(name, default))[()]

    def distances(self, origins: npt.ArrayLike, targets: npt.ArrayLike) -> Floats:
        """Measure from some areas to some others."""
        a, b = self.xy[np.asarray(origins)], self.xy[np.asarray(targets)]
        return np.asarray(ar.gedist(a, b, longlat=bool(self.option("longlat"))))

    @cached_property
    def zones(self) -> _Zones:
        """The candidates."""
        if self.method == "fast_test":
            areas = ar.fast_zones(self.cases, self.pop, ubpop=float(self.option("ubpop")))
            return _Zones.of([np.asarray(areas)], every_beginning=True)
        if self.method in ("scan_test", "cepp_test"):
            require_memory(64.0 * self.n**2, "checking a known difference", "use a smaller map")
            everyone = np.arange(self.n)
            nearest = np.argsort(self.distances(everyone, everyone), axis=1, kind="stable")
            people = np.cumsum(self.pop[nearest], axis=1)
            if self.method == "cepp_test":
                sizes = (people < self.option("nstar")).sum(axis=1) + 1
            else:
                sizes = (people <= self.option("ubpop") * self.pop.sum()).sum(axis=1)
            circles = [row[:size] for row, size in zip(nearest, sizes, strict=True)]
            return _Zones.of(circles, every_beginning=self.method == "scan_test")
        lister = getattr(ar, self.method.replace("_test", "_zones"))
        taken = inspect.signature(lister).parameters
        options = {**self.found.arguments, "ex": self.ex}
        if "ubd" in taken:  # whose default is not that of the test
            options["ubd"] = float(self.option("ubd"))
        listed = lister(**{name: value for name, value in options.items() if name in taken})
        return _Zones.of(list(getattr(listed, "zones", listed)))

    def _shares(self, members: list[int]) -> Floats:
        """Say how much of each area is inside: a window of `nstar` people has part of its last."""
        shares = np.ones(len(members))
        if self.method == "cepp_test":
            people = self.pop[members]
            shares[-1] = (self.option("nstar") - people[:-1].sum()) / people[-1]
        return shares

    def scores(self, cases: Floats, ex: Floats, slips: Slip) -> Floats:
        """Score every zone, against expected counts that are used as they are."""
        y, total = self.zones.sums(cases), cases.sum()
        if self.method == "cepp_test":
            last = self.zones.areas[self.zones.ends - 1]
            surplus = self.zones.sums(self.pop) - self.option("nstar")
            return y - cases[last] * surplus / self.pop[last]
        binomial = self.option("type") == "binomial"
        base = self.pop if binomial else ex
        inside = self.zones.sums(base)
        # In the other scans, smerc expects outside a zone all the cases not expected inside.
        outside = (base.sum() if binomial or self.method == "scan_test" else total) - inside
        y = np.minimum(y, inside) if binomial else y
        cells = [(y, inside), (total - y, outside)]
        if binomial:
            cells += [(inside - y, inside), (outside - (total - y), outside)]
        with np.errstate(all="ignore"):
            scores = sum(xlogy(count, count / size) for count, size in cells)
            if binomial:
                rate = total / base.sum()
                scores = scores - xlogy(total, rate) - xlogy(base.sum() - total, 1 - rate)
        is_high = (y * outside > (total - y) * inside) & (y >= (self.option("min_cases") or 0))
        scores = np.where(is_high, np.nan_to_num(scores), 0.0)
        if Slip.ZERO_LOG in slips:
            has_empty_cell = np.any([count <= 0 for count, _ in cells], axis=0)
            scores[is_high & has_empty_cell] = np.nan if self.method == "scan_test" else 0.0
        return scores

    def _best_left(self, scores: Floats, taken: Floats) -> float:
        """Return the best score of the zones that have no area `taken`."""
        return float(scores[self.zones.sums(taken) == 0].max(initial=0))

    def _circles_around_nan(self, scores: Floats, slips: Slip) -> list[int]:
        """Return the zones that smerc's circular scan reports when some score NaN.

        It passes over every circle of a centre that has such a zone, until an earlier choice
        overlaps that zone. So a weak cluster can come first, and let a strong one follow.
        """
        zones, taken, chosen = self.zones, np.zeros(self.n), list[int]()
        while not chosen or scores[chosen[-1]] > 0:
            is_left = zones.sums(taken) == 0
            is_left &= ~np.isin(zones.starts, zones.starts[is_left & np.isnan(scores)])
            if not is_left.any():
                break
            best = scores[is_left].max()
            chosen.append(int(np.argmax(is_left & (scores >= best * (1 - _ROUNDING)))))
            taken[zones.members(chosen[-1])] = 1
        pvalues = np.array([self._pvalue(scores[zone], slips) for zone in chosen])
        significant = np.flatnonzero(pvalues <= self.option("alpha"))
        return [chosen[k] for k in significant] or [chosen[pvalues.argmin()]]

    @cached_property
    def _scaled_ex(self) -> Floats:
        """The expected counts of the score. Only the circular scan rescales them to the cases."""
        return self.ex * self.total / self.ex.sum() if self.method == "scan_test" else self.ex

    def _simulations(self, slips: Slip) -> Floats:
        """Return the best score of each replicate. Ours serve unless they are in dispute."""
        ours: Floats = self.found.result.simulations
        in_dispute = bool(self.found.failed & {"simulations", "pvalue"})
        if not in_dispute or self.method not in _WITH_FIXED_ZONES:
            return ours
        if "random_seed" in self.given:
            stream = ar.RStream.from_random_seed(self.given["random_seed"])
        else:
            stream = ar.RStream(self.given["seed"])
        best = np.empty(len(ours))
        for replicate in range(len(best)):
            ex = self._scaled_ex
            if self.option("simdist") == "poisson":
                cases = stream.rpois(self.n, self.ex)
                ex = ex * cases.sum() / (self.ex if Slip.RESCALING in slips else ex).sum()
            elif self.option("simdist") == "binomial":
                cases = stream.rbinom(self.n, self.pop, self.ex / self.pop)
            else:
                cases = stream.rmultinom(1, int(self.total), self.ex).ravel()
            best[replicate] = np.nanmax(self.scores(cases.astype(float), ex, slips))
        return best

    def _pvalue(self, score: float, slips: Slip) -> float:
        simulations = self.simulations(slips)
        reached = (simulations >= score - _ROUNDING * abs(score)).sum()
        return float((reached + 1) / (len(simulations) + 1))

    def _chosen_scores(
        self, clusters: list[list[int]], slips: Slip, in_order: bool
    ) -> list[float] | None:
        """Return the clusters' scores, if each is the best zone left and no more should follow."""
        scores, alpha = self.scores(self.cases, self._scaled_ex, slips), self.option("alpha")
        if np.isnan(scores).any():
            circles = self._circles_around_nan(scores, slips)
            is_reported = [self.zones.members(zone) for zone in circles] == clusters
            return scores[circles].tolist() if is_reported else None
        taken, chosen = np.zeros(self.n), list[float]()
        least = self._pvalue(self._best_left(scores, taken), slips)
        for members in clusters:
            zone = self.zones.find(members, self.n, in_order=in_order)
            if zone is None or taken[members].any():
                return None
            score, best = scores[zone], self._best_left(scores, taken)
            if least > alpha and Slip.FIRST_ZONE in slips and self.method != "scan_test":
                is_due = self._pvalue(score, slips) == least
            else:
                is_due = abs(score - best) <= _ROUNDING * best
            if not is_due or (chosen and self._pvalue(score, slips) > alpha):
                return None
            taken[members] = 1
            chosen.append(float(score))
        best_left = self._best_left(scores, taken)
        is_whole = best_left <= _ROUNDING or self._pvalue(best_left, slips) > alpha
        return chosen if chosen and is_whole else None

    def _described(self, members: list[int], shares: Floats) -> dict[str, object]:
        """Work out the fields of a cluster that its areas decide."""
        length = max(len(members), len(shares))  # R recycles the shorter
        cases, people, expected = (
            (np.resize(values[members], length) * np.resize(shares, length)).sum()
            for values in (self.cases, self.pop, self.ex)
        )
        apart = self.distances(members, members)
        if "w" in self.given:
            w = self.given["w"]
            rows = np.split(w["links"] - 1, np.cumsum(w["counts"])[:-1])
            links = np.array([np.isin(members, rows[area]) for area in members])
        else:
            links = np.arange(len(members))[None] > 0
        cells = np.flatnonzero(links.ravel("F")) + 1
        with np.errstate(all="ignore"):
            crude = adjusted = cases / people / ((self.total - cases) / (self.pop.sum() - people))
            if "ex" in self.given and self.option("type") != "binomial":
                adjusted = cases / expected / ((self.total - cases) / (self.ex.sum() - expected))
            return {
                "locids": " ".join(str(area + 1) for area in sorted(members)),
                "cluster_ids": ", ".join(self.given["area_ids"][sorted(members)]),
                "cases": cases,
                "population": people,
                "expected": expected,
                "smr": cases / expected,
                "rr": crude,
                "rr_adjusted": adjusted,
                "high": not adjusted < 1 - _ROUNDING,
                "series": [cases, expected],
                "r": apart[0, -1] if self.method in ("scan_test", "cepp_test") else np.nan,
                "max_dist": apart.max(),
                "centroid": self.xy[members[0]],
                "w": " ".join(map(str, [*links.shape, ":", *cells])),
                **UNUSED_FIELDS,
            }

    def gives(self, side: Mapping[str, Array], slips: Slip, *, in_order: bool = False) -> bool:
        """Tell whether an answer is right in every field, for a scan that makes these slips.

        With `in_order`, each cluster must also list its areas as the zone does.
        """
        clusters = positions_in(side["order"])
        scores = self._chosen_scores(clusters, slips, in_order)
        if scores is None:
            return False
        shares = [self._shares(members) for members in clusters]
        is_first_window = Slip.FIRST_ZONE in slips and self.method == "cepp_test"
        if is_first_window and self._pvalue(scores[0], slips) > self.option("alpha"):
            # smerc then also takes the shares of the best window for those of its own.
            shares = [self._shares(positions_in(self.found.ours["order"])[0])]
        rows = [self._described(*cluster) for cluster in zip(clusters, shares, strict=True)]
        labels = np.zeros(self.n)
        for number, members in enumerate(clusters, start=1):
            labels[members] = number
        simulations = self.simulations(slips)
        return self.found.has(
            side,
            **{name: np.array([row[name] for row in rows]) for name in rows[0]},
            loglikrat=scores,
            test_statistic=scores,
            pvalue=[self._pvalue(score, slips) for score in scores],
            pvalue_gumbel=[gumbel_pvalue(score, simulations) for score in scores],
            simulations=simulations,
            labels=labels,
        )
