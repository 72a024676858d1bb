"""Timing the sides of a job in turns, so that a change in the machine's speed falls on all."""

import json
import statistics
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial
from typing import Any

RUNS, PATIENCE = 5, 10.0  # at most so many runs, and no new one after so many seconds


def in_turns(sides: dict[str, Callable[[], float]], runs: int = RUNS) -> dict[str, dict[str, Any]]:
    """Return each side's median time. The first of several runs is a warm-up."""
    seconds: dict[str, list[float]] = {side: [] for side in sides}
    for _ in range(runs + 1):
        for side, run in sides.items():
            if sum(seconds[side][1:] or seconds[side]) < PATIENCE:
                seconds[side].append(run())
    kept = {side: own[1:] or own for side, own in seconds.items()}
    return {
        side: {"seconds": statistics.median(own), "runs": len(own)} for side, own in kept.items()
    }


def _ask(worker: Any, request: str = "") -> Any:
    if request:
        print(request, file=worker.stdin, flush=True)
    answer = next((line for line in worker.stdout if line.startswith("@")), None)
    if answer is None:
        sys.exit(f"{worker.args[-2:]} failed")
    return json.loads(answer[1:])


def measure(name: str, sides: Sequence[str]) -> dict[str, dict[str, Any]]:
    """Return the findings of each side that is installed."""
    with ExitStack() as stack:
        workers = {}
        for side in sides:
            command = [sys.executable, "-m", "benchmarks.worker", name, side]
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
            worker = stack.enter_context(subprocess.Popen(command, text=True, **pipes))
            if _ask(worker):
                workers[side] = worker
        found = in_turns({side: partial(_ask, worker, "run") for side, worker in workers.items()})
        found = {side: found[side] | _ask(worker, "finish") for side, worker in workers.items()}
    print(f"{name}: {found}", file=sys.stderr, flush=True)
    return found
