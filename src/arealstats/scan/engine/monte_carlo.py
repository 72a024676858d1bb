"""The Monte Carlo engine: a statistic of each null replicate, here or on a cluster."""

import numpy as np

from arealstats.core import checks
from arealstats.core.errors import spelt
from arealstats.core.memory import require_memory
from arealstats.core.parallel import spans
from arealstats.core.progress import progress
from arealstats.core.types import Floats, Workers
from arealstats.random.stream import FastStream, Seed, resolve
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
    nsim: int,
    seed: Seed | FastStream,
    cl: Workers | None = None,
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
