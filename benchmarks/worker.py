"""One side of one job, in a process of its own so that its peak memory is its own."""

import json
import resource
import statistics
import sys
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from arealstats.crosscheck import RUnavailableError, session
from arealstats.crosscheck.comparison import Trial

from .jobs import JOBS, R_PEERS

OURS = "arealstats"
RUNS, PATIENCE = 5, 5.0  # at most this many runs, and no new one after this many seconds


def _timed(
    run: Callable[[], Any], clock: Callable[[], float] | None = None
) -> tuple[Any, dict[str, Any]]:
    """Return the answer and the median time. The first of several runs is a warm-up."""
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")  # forget the peak of making the inputs
    seconds: list[float] = []
    while len(seconds) <= RUNS and (
        sum(seconds[1:]) < PATIENCE if seconds[1:] else sum(seconds) < 2 * PATIENCE
    ):
        answer, started = None, time.perf_counter()
        answer = run()
        seconds.append(clock() if clock else time.perf_counter() - started)
    kept = seconds[1:] or seconds
    return answer, {"seconds": statistics.median(kept), "runs": len(kept), "mb": peak_mb()}


def peak_mb() -> float:
    """Return the most memory that this process has held."""
    with suppress(OSError, IndexError):
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 1024
    )


def measure(name: str, side: str) -> dict[str, Any]:
    """Time one side and, for a peer, check that its answer is ours."""
    job = JOBS[name]
    if side in R_PEERS and not session.r_available(*{side} - {"plain R"}):
        return {"missing": True}
    args = job.make()
    if side == OURS:
        if "nsim" in job.options:  # load the kernels, in case there is time for only one run
            job.function(*args, **job.options | {"nsim": 1})
        return _timed(lambda: job.function(*args, **job.options))[1]
    if side in R_PEERS:
        trial = Trial.of(
            job.function, args, job.options | ({"nsim": job.peer_nsim} if job.peer_nsim else {})
        )
        answer, found = _timed(trial.ask_r, lambda: session.call("last_seconds")[0])
        if job.peer_nsim:
            found["seconds"] *= (job.options["nsim"] + 1) / (job.peer_nsim + 1)
        report = trial.against(answer)
        return found | {"agrees": report.passed, "detail": str(report)}
    if "nsim" in job.options:  # esda compiles too, in each of its worker processes
        job.python_peers[side](*args, **job.options | {"nsim": 9})[0]()
    run, agrees = job.python_peers[side](*args, **job.options)
    answer, found = _timed(run)
    return found | {"agrees": agrees(answer, job.function(*args, **job.options))}


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    try:
        print(json.dumps(measure(*sys.argv[1:])))
    except (ImportError, RUnavailableError):
        print(json.dumps({"missing": True}))
