"""``python -m benchmarks.tables [--write]``: reading a long CSV, beside pandas."""

import csv
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import arealstats as ar
from validation.regions import markdown, publish

ROWS = 500_000
_PEAK = """
import sys, pandas, arealstats.io
from benchmarks.worker import peak_mb
before = peak_mb()
(pandas.read_csv if sys.argv[1] == "pandas" else arealstats.read_table)(sys.argv[2])
print(peak_mb() - before)
"""


def _row(kind: str, path: Path) -> tuple[str, ...]:
    readers = {"arealstats": ar.read_table, "pandas": pd.read_csv}
    seconds: dict[str, list[float]] = {side: [] for side in readers}
    pd.testing.assert_frame_equal(ar.read_table(path), pd.read_csv(path))
    for _ in range(5):
        for side, read in readers.items():
            started = time.perf_counter()
            read(path)
            seconds[side].append(time.perf_counter() - started)
    ours, theirs = map(statistics.median, seconds.values())
    mb = [
        float(subprocess.check_output([sys.executable, "-c", _PEAK, side, path]))
        for side in readers
    ]
    return (
        f"{kind}, {path.stat().st_size / 2**20:.0f} MB",
        *(f"{ours:.2f} s", f"{mb[0]:.0f}", f"{theirs:.3f} s", f"{mb[1]:.0f}"),
        f"{ours / theirs:.1f}×",
    )


def main() -> None:
    """Print the table."""
    g = np.random.default_rng(ROWS)
    counts = pd.DataFrame(
        {
            "code": 10**6 + np.arange(ROWS),
            "cases": g.poisson(5, ROWS),
            "pop": g.integers(100, 10**5, ROWS),
        }
    )
    places = counts.assign(
        name=[f"Área {k}, BA" for k in range(ROWS)],
        x=g.random(ROWS).round(6),
        y=g.random(ROWS).round(6),
    )
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        for kind, table in (
            ("Three counts", counts),
            ("With quoted names and coordinates", places),
        ):
            table.to_csv(path, index=False, quoting=csv.QUOTE_NONNUMERIC)
            rows.append(_row(kind, path))
    header = ["File", "Time", "MB", "pandas", "Its MB", "Our time over its time"]
    publish("performance.md", "tables", markdown(header, rows))


if __name__ == "__main__":
    main()
