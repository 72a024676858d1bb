"""The Monte Carlo engine: a statistic of each null replicate, here or on a cluster."""

from typing import Any

import numpy as np

from arealstats.core import checks
from arealstats.core.errors import spelt
from arealstats.core.memory import require_memory
from arealstats.core.parallel import spans
from arealstats.core.progress import progress
from arealstats.core.types import Floats
from arealstats.random.stream import resolve
from arealstats.scan.engine.workers import remote_map, worker_count
from arealstats.scan.nulls.sampler import GROUP, Sampler, Ticket
from arealstats.scan.searches.strategies import Statistic, Visit


def _work(job: tuple[Statistic, Sampler], tickets: list[Ticket]) -> Floats:
    statistic, sampler = job
    count = sum(ticket.size for ticket in tickets)
    return statistic.maxima(map(sampler.draw, tickets), count, lambda _: None, None)


def simulate(
    statistic: Statistic,
    sampler: Sampler,
    nsim: Any,
    seed: Any,
    cl: Any = None,
    visit: Visit | None = None,
) -> Floats:
    """Return the statistic of `nsim` replicates. It does not depend on `cl` or on threads."""
    nsim, stream = checks.integer("nsim", nsim), resolve(seed)
    require_memory(32.0 * nsim, f"{nsim:,} simulations", f"lower {spelt('nsim')}")
    batch, parts = statistic.batch(sampler.n), []
    with progress("simulations", nsim) as advance:
        if cl is None:
            for first, last in spans(nsim, batch):
                groups = sampler.groups(stream, first, last)
                parts.append(
                    statistic.maxima(groups, last - first, advance, None if first else visit)
                )
        else:
            size = min(batch, GROUP * -(-nsim // (GROUP * 2 * worker_count(cl))))
            blocks = (list(sampler.tickets(stream, *span)) for span in spans(nsim, size))
            for part in remote_map(cl, _work, (statistic, sampler), blocks):
                parts.append(part)
                advance(len(part))
    return np.concatenate(parts) if parts else np.zeros(0)


def monte_carlo_pvalue(score: float, simulations: Floats, tie: float = 0.0) -> float:
    """Return the share of replicates, the data among them, that score at least as high."""
    return (int((simulations >= score - tie * abs(score)).sum()) + 1) / (len(simulations) + 1)


def gumbel_pvalue(score: float, simulations: Floats) -> float:
    """Return the tail of a Gumbel law fitted by moments (Abrams, Kleinman and Kulldorff 2010)."""
    scale = simulations.std(ddof=1) * np.sqrt(6) / np.pi if len(simulations) > 1 else 0.0
    if not scale > 0:
        return np.nan
    with np.errstate(over="ignore"):
        return float(-np.expm1(-np.exp((simulations.mean() - score) / scale - np.euler_gamma)))
