"""The prefiltered component-based greedy (PreCoG) scan."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy import sparse

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_floats
from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.alignment.ids import aligned
from arealstats.core.alignment.labels import positions_of_labels
from arealstats.core.arithmetic import member_sums
from arealstats.core.errors import InputError, spelt
from arealstats.core.memory import require_memory
from arealstats.core.types import Bools, Coordinates, Floats, Rows, Values, Workers
from arealstats.neighbours.structure import Neighbours
from arealstats.random.stream import RStream, Seed, resolve
from arealstats.scan.engine.best_of_the_rest import BestOfTheRest
from arealstats.scan.engine.pipeline import Scan
from arealstats.scan.inputs.areas import read_adjacency, read_scan
from arealstats.scan.methods.spanning import growth_parts
from arealstats.scan.nulls.counts import Given, null_sampler
from arealstats.scan.nulls.sampler import Sampler
from arealstats.scan.parameters import documented
from arealstats.scan.result import ScanResult, Settings
from arealstats.scan.searches.growth import GrowthSearch
from arealstats.scan.zones.choices import Outline
from arealstats.weights.structure import Adjacency


def _quantile(values: Floats, probability: float) -> Floats:
    """Return each column's sample quantile, rounded as R's default is."""
    index = 1 + (len(values) - 1) * probability
    values = np.sort(values, axis=0)
    below, above, share = (
        values[int(index) - 1],
        values[int(np.ceil(index)) - 1],
        index - int(index),
    )
    return np.where(below == above, below, (1 - share) * below + share * above)


class ScreenedSearch(GrowthSearch):
    """Grow zones only through areas whose neighbourhood scores above its null envelope."""

    def screen(self, nb: Neighbours, replicates: Iterable[Floats], tol_prob: float) -> None:
        """Set each area's envelope from groups of null replicates."""
        self.neighbourhoods = ((nb.to_sparse() + sparse.identity(len(nb))) > 0).astype(float)
        self.expected = member_sums(self.neighbourhoods, self.terrain.ex)
        self.envelope = _quantile(
            np.concatenate([self._local(group, 1) for group in replicates]), tol_prob
        )

    def _local(self, counts: Floats, min_cases: int) -> Floats:
        inside = (self.neighbourhoods @ counts.T).T
        return np.where(inside >= min_cases, self.model.ratios(inside, self.expected), 0.0)

    def choose(self, counts: Floats, observed: bool) -> tuple[Bools, Bools]:
        # smerc asks for two cases in the data, and for one in a replicate.
        keep = np.ascontiguousarray(self._local(counts, 2 if observed else 1) > self.envelope)
        return keep, keep


def read_replicates(ysim: Rows, ids: pd.Index) -> Floats:
    """Return a row per replicate; the columns of a frame that names the areas are aligned."""
    table = as_pandas(ysim)
    if isinstance(table, pd.DataFrame) and (positions_of_labels(ids, table.columns) >= 0).all():
        table = aligned("ysim", table.T, ids).T
    return as_floats("ysim", table)


@documented
def precog_test(
    coords: Coordinates,
    cases: Values | str,
    pop: Values | str,
    w: Adjacency,
    *,
    ex: Values | str | None = None,
    nsim: int = 499,
    tol_prob: float = 0.9,
    alpha: float = 0.1,
    ubpop: float = 0.5,
    longlat: bool = False,
    cl: Workers | None = None,
    ysim: Rows | None = None,
    seed: Seed = None,
) -> ScanResult:
    """Screen the areas, then run `dmst_test` on those that pass.

    R: ``precog.test``; French et al. (2022).

    Parameters
    ----------
    tol_prob : float
        An area passes if the score of it and its neighbours exceeds this quantile under the null.
    ysim : array or DataFrame, optional
        The null counts, a row per replicate, in place of `nsim` draws.

    Examples
    --------
    >>> nc = ar.load_example("sids2")
    >>> ar.precog_test(nc, nc.SID74, nc.BIR74, ar.poly2nb(nc), nsim=99, seed=1).clusters[0].pvalue
    0.01
    """
    data = read_scan(coords, cases, pop, ex, longlat)
    nb, n = read_adjacency(w, data.ids), len(data.ids)
    tol_prob = checks.number("tol_prob", tol_prob, above=0, below=1)
    sampler: Sampler = null_sampler(data)
    if ysim is not None:
        given = read_replicates(ysim, data.ids)
        if (
            given.ndim != 2
            or given.shape[1] != n
            or not ((given >= 0) & (given <= data.total)).all()
        ):
            raise InputError(
                f"ysim must have a row per replicate, of {n} counts from 0 to the total"
            )
        sampler, nsim = Given(given), len(given)
    nsim, stream = checks.integer("nsim", nsim, low=1), resolve(seed)
    require_memory(
        24.0 * n * nsim, f"screening {n:,} areas by {nsim:,} replicates", f"lower {spelt('nsim')}"
    )
    search = ScreenedSearch(*growth_parts("dmst", data, nb, ubpop, 1, data.metric))
    # The same replicates set the envelopes and the p-values, so they are drawn twice.
    again = RStream.from_state(stream.state) if isinstance(stream, RStream) else stream
    search.screen(nb, sampler.groups(again, 0, nsim), tol_prob)
    settings: Settings = {
        "type": "poisson",
        "simdist": "multinomial",
        "nsim": nsim,
        "ubpop": ubpop,
        "tol_prob": tol_prob,
    }
    scan = Scan(
        method="precog scan",
        data=data,
        search=search,
        selection=BestOfTheRest.of(search, data),
        alpha=alpha,
        settings=settings,
        outline=Outline(radial=True, links=nb),
    )
    return scan.run(sampler, nsim, stream, cl)
