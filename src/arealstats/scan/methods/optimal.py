"""Choosing the circular scan's population limit."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_floats
from arealstats.core.arithmetic import r_sum
from arealstats.core.errors import InputError
from arealstats.core.parallel import thread_map
from arealstats.core.results import Result
from arealstats.core.types import Coordinates, Floats, ScanType, Simdist, Values, Workers
from arealstats.random.stream import Seed
from arealstats.scan.engine.best_of_the_rest import ALL_ZEROS, BestOfTheRest
from arealstats.scan.engine.monte_carlo import simulate
from arealstats.scan.engine.selection import Found
from arealstats.scan.engine.significance import Significance
from arealstats.scan.inputs.areas import ScanData, population_limit, read_scan
from arealstats.scan.methods.circular import kulldorff_model
from arealstats.scan.models.lanes import Tiles
from arealstats.scan.nulls.counts import null_sampler
from arealstats.scan.parameters import documented
from arealstats.scan.searches.strategies import Advance, Statistic, Sweep, Visit
from arealstats.scan.zones.nearest import circles

Answer = TypeVar("Answer")


@dataclass(frozen=True, eq=False, repr=False)
class OptimalUbpop(Result):
    """The population limits that two criteria choose.

    Attributes
    ----------
    elbow_ubpop, gini_ubpop : float
        The limit that each criterion chooses.
    ubpop_seq : ndarray
        The limits that were tried.
    elbow_stats : ndarray
        For each limit, minus the sum of the significant clusters' statistics.
    gini_stats : ndarray
        For each limit, their Gini coefficient; 0 if there are none.
    """

    elbow_ubpop: float
    gini_ubpop: float
    ubpop_seq: Floats
    elbow_stats: Floats
    gini_stats: Floats

    def to_frame(self) -> pd.DataFrame:
        """Return both criteria for each limit."""
        index = pd.Index(self.ubpop_seq, name="ubpop")
        return pd.DataFrame({"elbow": self.elbow_stats, "gini": self.gini_stats}, index)

    def __str__(self) -> str:
        return f"elbow ubpop: {self.elbow_ubpop:.4g}\nGini ubpop: {self.gini_ubpop:.4g}"


class _RisingLimits(Statistic):
    """Each replicate's best score under each limit; a sweep starts from the one before."""

    def __init__(self, sweeps: list[Sweep[Tiles]]) -> None:
        self.sweeps = sweeps

    def batch(self, n: int) -> int:
        return self.sweeps[0].batch(n)

    def maxima(
        self, groups: Iterable[Floats], count: int, advance: Advance, visit: Visit | None
    ) -> Floats:
        packed, best, columns = self.sweeps[0].model.pack(groups, count), np.zeros(count), []

        def run(sweep: Sweep[Tiles]) -> Floats:
            mine = best.copy()
            sweep.improve(packed, mine, lambda done: advance(done / len(self.sweeps)), visit)
            return mine

        for found in _for_each(run, self.sweeps):
            best[:] = found
            columns.append(self.sweeps[0].model.finish(packed, found))
        return np.column_stack(columns)


def _for_each(
    work: Callable[[Sweep[Tiles]], Answer], sweeps: list[Sweep[Tiles]]
) -> Iterator[Answer]:
    """Share the limits among the threads if a sweep is too small to use them itself."""
    small = len(sweeps[-1].zones.groups()) == 1
    return thread_map(work, sweeps) if small else map(work, sweeps)


def _limit(pop: Floats, share: float) -> float:
    """Return the largest population whose share, as rounded, is at most `share`."""
    total = r_sum(pop)
    near = total * share + np.spacing(total * share) * np.arange(-4, 5)
    return float(near[near / total <= share].max())


def _clusters(
    candidates: BestOfTheRest, simulations: Floats, alpha: float
) -> tuple[list[Found], bool]:
    chosen = candidates.choose(Significance(simulations, alpha).holds_for)
    if chosen:
        return chosen, True
    # With nothing significant, smerc counts the first zone that has the smallest p-value.
    beaten = simulations[simulations < candidates.tops.max()]
    return [candidates.first_above(beaten.max(initial=-1))], False


def _gini(data: ScanData, clusters: list[Found]) -> float:
    sums = np.array(
        [[r_sum(v[found.members]) for v in (data.cases, data.ex)] for found in clusters]
    )
    shares = np.cumsum(sums[np.argsort(sums[:, 1], kind="stable")], axis=0) / data.total
    curve = pd.Series([0, *shares[:, 1], 1], [0, *shares[:, 0], 1]).groupby(level=0).mean()
    x, y = curve.index.to_numpy(), curve.to_numpy()
    return float(1 - np.diff(x) @ (y[1:] + y[:-1]))


@documented
def optimal_ubpop(
    coords: Coordinates,
    cases: Values | str,
    pop: Values | str,
    *,
    ex: Values | str | None = None,
    nsim: int = 499,
    alpha: float = 0.05,
    ubpop_seq: Values | None = None,
    longlat: bool = False,
    cl: Workers | None = None,
    type: ScanType = "poisson",
    min_cases: int = 0,
    simdist: Simdist = "multinomial",
    seed: Seed = None,
) -> OptimalUbpop:
    """Choose `scan_test`'s `ubpop` by the elbow and Gini criteria (R: ``optimal_ubpop``).

    Meysami, French and Lipner (2021); Han et al. (2016).

    Parameters
    ----------
    alpha : float
        Count the clusters whose p-value is at most this.
    ubpop_seq : array or Series, optional
        The rising sequence of limits to try; by default 0.01, 0.02, ... 0.5.

    Returns
    -------
    OptimalUbpop
        The limit that each criterion chooses, and the criteria at every limit.

    Examples
    --------
    >>> nc = ar.load_example("sids2")
    >>> ar.optimal_ubpop(nc, nc.SID74, nc.BIR74, nsim=99, seed=1).to_frame().shape
    (50, 2)
    """
    data = read_scan(coords, cases, pop, ex, longlat, type)
    alpha, nsim = checks.number("alpha", alpha, low=0, high=1), checks.integer("nsim", nsim, low=1)
    shares = (
        np.linspace(0.01, 0.5, 50)
        if ubpop_seq is None
        else as_floats("ubpop_seq", ubpop_seq).ravel()
    )
    if len(shares) < 2 or not (np.diff(shares) > 0).all():
        raise InputError("ubpop_seq must be a rising sequence of at least two limits")
    population_limit(data.pop, shares[0])
    most = population_limit(data.pop, shares[-1])
    model = kulldorff_model(data, type, min_cases, simdist)
    sweeps = [
        Sweep(circles(data.xy, data.pop, min(_limit(data.pop, s), most), data.metric), model)
        for s in shares
    ]
    observed = {
        sweep.zones: BestOfTheRest(sweep.zones, model, data.cases, ALL_ZEROS) for sweep in sweeps
    }
    simulations = simulate(
        _RisingLimits(sweeps),
        null_sampler(data, simdist),
        nsim,
        seed,
        cl,
        lambda zones, block: observed[zones].visit(block),
    )
    nulls = dict(zip(sweeps, simulations.T, strict=True))
    found = list(
        _for_each(lambda sweep: _clusters(observed[sweep.zones], nulls[sweep], alpha), sweeps)
    )
    elbow = np.array([-sum(zone.score for zone in clusters) for clusters, _ in found])
    gini = np.array([_gini(data, clusters) for clusters, _ in found])
    bend = np.abs(
        (shares[-1] - shares[0]) * (elbow[0] - elbow)
        - (shares[0] - shares) * (elbow[-1] - elbow[0])
    )
    significant = np.array([flag for _, flag in found])
    return OptimalUbpop(
        float(shares[bend.argmax()]),
        float(shares[gini.argmax()]),
        shares,
        elbow,
        np.where(significant, gini, 0.0),
    )
