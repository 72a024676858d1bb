"""Start-up costs, and how near the scan kernel is to this machine's rate of vector additions."""

import platform
import statistics
import subprocess
import sys
import time
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

import numba
import numpy as np

import arealstats as ar
from arealstats import crosscheck
from arealstats.core.geometry.distances import PLANAR_ROOT
from arealstats.core.kernels import jit
from arealstats.core.parallel import thread_count, thread_map
from arealstats.scan.inputs.areas import read_scan
from arealstats.scan.models.likelihood import Likelihood
from arealstats.scan.nulls.counts import null_sampler
from arealstats.scan.zones.nearest import circles

from . import inputs


def command_seconds(*arguments: str) -> float:
    """Return the median time of a Python command line."""
    seconds = []
    for _ in range(7):
        started = time.perf_counter()
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
        seconds.append(time.perf_counter() - started)
    return statistics.median(seconds)


@numba.njit(nogil=True)
def _add_rows(rows: Any, totals: Any, rounds: int) -> None:
    for _ in range(rounds):
        for k in range(len(totals)):
            pairs = rows[0, k] + rows[1, k] + rows[2, k] + rows[3, k]
            totals[k] += pairs + rows[4, k] + rows[5, k] + rows[6, k] + rows[7, k]


def vector_adds_per_second() -> float:
    """Return the rate of 16-bit additions from the first-level cache, over all threads."""
    rounds, lanes, rates = 1_000_000, 1024, []
    for _ in range(4):
        started = time.perf_counter()
        list(
            thread_map(
                lambda _: _add_rows(
                    np.ones((8, lanes), np.int16), np.zeros(lanes, np.int16), rounds
                ),
                range(thread_count()),
            )
        )
        rates.append(8 * lanes * rounds * thread_count() / (time.perf_counter() - started))
    return max(rates)


def zone_count(n: int, ubpop: float) -> int:
    """Count the zones of a scan benchmark."""
    xy, _, pop = inputs.counts(n)
    zones = circles(xy, pop, ubpop * pop.sum(), PLANAR_ROOT)
    return sum(len(block.areas) for block in thread_map(zones.build, zones.groups()))


def kernel_adds_per_second(n: int = 3000) -> float:
    """Return the zone-replicates a second of the scan kernel alone, without draws or sorting."""
    jit.choose("compiled")
    data = read_scan(*inputs.counts(n), None, False)
    zones, model = (
        circles(data.xy, data.pop, data.pop.sum() / 2, data.metric),
        Likelihood.of(data, "poisson"),
    )
    blocks = [zones.build(roots) for roots in zones.groups()]
    packed, seconds = model.pack(null_sampler(data).groups(ar.RStream(1), 0, 999), 999), []
    for _ in range(4):
        best, started = np.zeros(999), time.perf_counter()
        for found in thread_map(
            lambda block, best=best: (
                model.improve(block, packed, mine := best.copy(), 0, 999),
                mine,
            )[1],
            blocks,
        ):
            np.maximum(best, found, out=best)
        seconds.append(time.perf_counter() - started)
    return 999 * sum(len(block.areas) for block in blocks) / statistics.median(seconds[1:])


def hardware() -> str:
    """Name the processor, its cores and the system."""
    cpu = platform.processor()
    with suppress(OSError, IndexError):
        cpu = (
            Path("/proc/cpuinfo")
            .read_text()
            .split("model name")[1]
            .split(":")[1]
            .split("\n")[0]
            .strip()
        )
    return f"{cpu}, {thread_count()} cores, {platform.system()}"


def description() -> str:
    """Name the hardware and the versions."""
    versions = {"Python": platform.python_version()}
    for package in ("numba", "libpysal", "esda", "pygeoda"):
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    with suppress(crosscheck.RUnavailableError):
        versions |= {
            name: version
            for name, version in crosscheck.versions().items()
            if name in ("R", "spdep", "smerc")
        }
    return f"{hardware()}; " + ", ".join(f"{k} {v}" for k, v in versions.items()) + "."
