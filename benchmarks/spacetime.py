"""``python -m benchmarks.spacetime [--write]``: whole commands on one study, beside SaTScan."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from validation.regions import markdown, publish

from .programs import run_satscan, satscan_program, write_study
from .turns import in_turns

# Places, days, cases, and the settings.
JOBS = {
    "Prospective permutation: 2,000 places, 365 days, 50,000 cases, up to 30 days": (
        2000,
        365,
        50_000,
        {
            "AnalysisType": 4,
            "ModelType": 2,
            "MaxTemporalSizeInterpretation": 1,
            "MaxTemporalSize": 30,
        },
    ),
    "Retrospective Poisson: 200 places, 104 weeks, 20,000 cases, up to half": (
        200,
        728,
        20_000,
        {"AnalysisType": 3, "TimeAggregationLength": 7},
    ),
}


def _write(folder: Path, n: int, days: int, total: int, settings: dict[str, int]) -> None:
    g, ids = np.random.default_rng(n), np.arange(n)
    xy, pop = 100 * g.random((n, 2)), g.integers(500, 20_000, n)
    dates = pd.date_range("2021-01-01", periods=days).strftime("%Y/%m/%d")
    cases = {"id": g.choice(n, total, p=pop / pop.sum()), "n": 1, "date": g.choice(dates, total)}
    pd.DataFrame(cases).to_csv(folder / "s.cas", sep=" ", header=False, index=False)
    np.savetxt(folder / "s.geo", np.column_stack([ids, xy]), "%.17g")
    np.savetxt(folder / "s.pop", np.column_stack([ids, np.full(n, 2021), pop]), "%d")
    period = {"StartDate": dates[0], "EndDate": dates[-1]}
    write_study(folder, PrecisionCaseTimes=3, TimeAggregationUnits=3, **period, **settings)


def _row(name: str, folder: Path) -> tuple[tuple[str, ...], bool]:
    statistics, peaks = [], []

    def ours(**settings: str) -> float:
        command, started = (
            [sys.executable, "-m", "arealstats", "scan", "s.prm", "--json"],
            time.perf_counter(),
        )
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(command, cwd=folder, env=os.environ | settings, **pipes) as process:
            statistics.append(json.load(process.stdout)["clusters"][0]["test_statistic"])
            peaks.append(os.wait4(process.pid, 0)[2].ru_maxrss / 1024)
        return time.perf_counter() - started

    def theirs() -> float:
        seconds, statistic = run_satscan(folder)
        statistics.append(statistic)
        return seconds

    try:
        sides = {"ours": ours} | ({"SaTScan": theirs} if satscan_program() else {})
    except FileNotFoundError:
        sides = {"ours": ours}
    cold = ours(NUMBA_CACHE_DIR=str(folder / "cache"))
    own, *peer = (found["seconds"] for found in in_turns(sides, 3).values())
    row, agrees = (
        [name, f"{own:.1f} s", f"{cold:.1f} s", f"{max(peaks):.0f}"],
        np.ptp(statistics) < 1e-6,
    )
    if not peer:
        return (*row, "not run", "", ""), agrees
    verdict = "yes" if agrees else "**NO**"
    return (*row, f"{peer[0]:.0f} s", f"{peer[0] / own:.0f}×", verdict), agrees


def main() -> None:
    """Print the table; fail if SaTScan's statistic differs."""
    rows = []
    for name, job in JOBS.items():
        with tempfile.TemporaryDirectory() as folder:
            _write(Path(folder), *job)
            rows.append(_row(name, Path(folder)))
    header = ["Study", "Time", "Empty cache", "MB", "SaTScan", "Ratio", "Agrees"]
    table = markdown(header, [row for row, _ in rows])
    publish("performance.md", "spacetime", table)
    sys.exit(0 if all(agrees for _, agrees in rows) else "SaTScan's answer differs")


if __name__ == "__main__":
    main()
