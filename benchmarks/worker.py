"""One side of one job, in a process of its own so that its peak memory is its own.

It prints a line when it is ready, its time after each line "run", and its findings after the last.
"""

import json
import resource
import sys
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

OURS = "arealstats"
# These run as further processes, whose memory is not measured.
PROGRAMS = ("SaTScan", "smerc, all cores", "spatialreg", 'spatialreg, "Matrix"')


class Side(NamedTuple):
    """The call to time; a check of its answer; and its own clock, if it has one."""

    run: Callable[[], Any]
    agrees: Callable[[Any], bool] | None = None
    seconds: Callable[[Any], float] | None = None


def peak_mb() -> float:
    """Return the most memory that this process has held."""
    with suppress(OSError, IndexError):
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 1024
    )


def prepared(name: str, side: str) -> Side | None:
    """Make the inputs and load the code; None if the peer is not installed."""
    from arealstats.core.kernels import jit
    from arealstats.crosscheck.comparison import Trial
    from arealstats.crosscheck.connection import session

    from .jobs import JOBS, R_PEERS
    from .regression import JOBS as MODEL_JOBS

    jit.choose("compiled")  # as after a few calls; `startup` times the first
    job = (JOBS | MODEL_JOBS)[name]
    if side in R_PEERS and not session.r_available(*{side} - {"plain R"}):
        return None
    args = job.make()
    if side == OURS:
        if "nsim" in job.options:  # load the kernels, in case there is time for only one run
            job.function(*args, **job.options | {"nsim": 1})
        return Side(lambda: job.function(*args, **job.options))
    if side in R_PEERS:
        fewer = {"nsim": job.peer_nsim} if job.peer_nsim else {}
        trial = Trial.of(job.function, args, job.options | fewer)
        scale = (job.options["nsim"] + 1) / (job.peer_nsim + 1) if fewer else 1
        return Side(
            trial.ask_r,
            lambda answer: trial.against(answer).passed,
            lambda _: scale * session.call("last_seconds")[0],
        )
    if side == "esda":  # it compiles too, in each of its worker processes
        job.other_peers[side](*args, **job.options | {"nsim": 9})[0]()
    run, agrees, *clock = job.other_peers[side](*args, **job.options)
    return Side(run, lambda answer: agrees(answer, job.function(*args, **job.options)), *clock)


def _say(value: Any) -> None:
    print(f"\n@{json.dumps(value)}", flush=True)  # marked, since a peer may print too


def main() -> None:
    """Serve the parent's requests."""
    warnings.simplefilter("ignore")
    side = answer = None
    with suppress(ImportError, FileNotFoundError):
        side = prepared(*sys.argv[1:])
    _say(side is not None)
    if side is None:
        return
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")  # forget the peak of making the inputs
    while sys.stdin.readline().strip() == "run":
        answer = None
        started = time.perf_counter()
        answer = side.run()
        seconds = time.perf_counter() - started
        _say(side.seconds(answer) if side.seconds else seconds)
    mb = None if sys.argv[2] in PROGRAMS else peak_mb()
    _say({"mb": mb, "agrees": side.agrees is None or bool(side.agrees(answer))})


if __name__ == "__main__":
    main()
