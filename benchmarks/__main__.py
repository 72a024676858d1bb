"""``python -m benchmarks [text ...] [--write]``: run the jobs whose names hold any of the texts.

``--write`` puts their rows in the docs, and leaves the rows of other jobs as they are.
"""

import sys
from collections.abc import Iterator
from typing import Any

from validation.regions import markdown, publish, published_rows

from . import machine
from .jobs import JOBS, POISSON
from .turns import measure
from .worker import OURS

Results = dict[str, dict[str, Any]]


def _figures(found: dict[str, Any]) -> tuple[str, str]:
    rounded = float(f"{found['seconds']:.3g}")
    return f"{rounded:,g} s" + "¹" * (found["runs"] == 1), f"{found['mb']:,.0f}" if found[
        "mb"
    ] else ""


def _verdict(met: bool) -> str:
    return "met" if met else "**missed**"


def _peer_rows(name: str, found: Results) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = []
    for side, target in JOBS[name].against.items():
        if side not in found:
            rows.append((side, "not installed", "", "", "not run", ""))
            continue
        ratio = found[side]["seconds"] / found[OURS]["seconds"]
        shown, wanted = f"{ratio:,.{int(ratio < 20)}f}×", f"{target}×"
        agrees = "yes" if found[side]["agrees"] else "**NO**"
        if side == POISSON and target:
            shown, wanted, agrees = f"1/{1 / ratio:.0f}", f"1/{1 / target:.0f}", ""
        exempt = side == "smerc" and found[side]["seconds"] < 1
        verdict = "" if target is None or exempt else f"{wanted}: {_verdict(ratio >= target)}"
        rows.append((side, *_figures(found[side]), shown, agrees, verdict))
    first = (name, *_figures(found[OURS]))
    return [(*(first if k == 0 else ("",) * 3), *row) for k, row in enumerate(rows or [("",) * 6])]


def _targets(ours: Results) -> Iterator[tuple[str, str, bool]]:
    """Judge the targets that are not ratios to a peer, as far as their jobs were run."""
    scans = [
        ours.get(f"scan_test, n = {n}", {}) for n in ("3,000", "10,000", "100,000, ubpop = 0.01")
    ]
    if all(scans):
        zones = [machine.zone_count(*job) for job in ((3000, 0.5), (10_000, 0.5), (100_000, 0.01))]
        each = [1e9 * scan["seconds"] / count for scan, count in zip(scans, zones, strict=True)]
        yield (
            "`scan_test`, n = 10,000: time per zone no worse than at 3,000",
            f"{each[1]:.0f} ns against {each[0]:.0f} ns",
            each[1] <= each[0],
        )
        yield (
            "`scan_test`, n = 10,000: under 500 MB",
            f"{scans[1]['mb']:.0f} MB",
            scans[1]["mb"] < 500,
        )
        yield (
            "`scan_test`, n = 100,000: under 1 GB",
            f"{scans[2]['mb']:.0f} MB",
            scans[2]["mb"] < 1000,
        )
        yield (
            "`scan_test`, n = 100,000: time follows the zones (within 3 times per zone), not n²",
            f"{each[2]:.0f} ns for each of {zones[2]:.1e} zones",
            each[2] <= 3 * each[1],
        )
    small, large = (
        ours.get(f"contiguity, Moran and LISA, {n} polygons") for n in ("100,000", "1,000,000")
    )
    if small and large:
        time, memory = large["seconds"] / small["seconds"], large["mb"] / small["mb"]
        yield (
            "1,000,000 polygons: at most 15 times the time of 100,000",
            f"{time:.1f} times",
            time <= 15,
        )
        yield "1,000,000 polygons: at most 15 times the memory", f"{memory:.1f} times", memory <= 15
    if others := ours.get("every other spdep statistic, 100,000 areas"):
        yield (
            "Every other spdep statistic, 100,000 areas: under 2 GB",
            f"{others['mb']:,.0f} MB",
            others["mb"] < 2000,
        )
    commands = (
        ("-c", "import arealstats"),
        ("-m", "arealstats", "--help"),
        ("-c", "import geopandas"),
    )
    package, helping, geopandas = (machine.command_seconds(*command) for command in commands)
    yield (
        "`import arealstats` and `--help`: no slower than `import geopandas`",
        f"{package:.2f} s and {helping:.2f} s against {geopandas:.2f} s",
        max(package, helping) <= geopandas,
    )


def main() -> None:
    """Print the tables; fail if a peer's answer differs."""
    wanted = [word for word in sys.argv[1:] if word != "--write"]
    ours: Results = {}
    rows, differing = (
        published_rows("performance.md", "peers") if "--write" in sys.argv else {},
        False,
    )
    header = ["Job", "Time", "MB", "Peer", "Its time", "Its MB", "Ratio", "Agrees", "Target"]
    for name, job in JOBS.items():
        if not wanted or any(word in name for word in wanted):
            found = measure(name, [OURS, *job.against])
            ours[name], rows[name] = found[OURS], _peer_rows(name, found)
            differing |= not all(side["agrees"] for side in found.values())
    table = markdown(header, [row for name in JOBS for row in rows.get(name, ())])
    publish("performance.md", "peers", f"{machine.description()}\n\n{table}")
    rows = published_rows("performance.md", "targets") if "--write" in sys.argv else {}
    rows |= {target: [(target, figure, _verdict(met))] for target, figure, met in _targets(ours)}
    publish(
        "performance.md",
        "targets",
        markdown(["Target", "Measured", ""], [r[0] for r in rows.values()]),
    )
    if "scan_test, n = 10,000" in ours:
        kernel, limit = machine.kernel_adds_per_second(), machine.vector_adds_per_second()
        text = (
            f"At n = 3,000 the kernel alone does {kernel:.1e} zone-replicates a second. A loop "
            f"that only adds 16-bit vectors from the first-level cache does {limit:.1e} additions "
            f"a second, so the kernel runs at {kernel / limit:.0%} of that limit."
        )
        publish("performance.md", "kernel", text)
    sys.exit("a peer's answer differs" if differing else 0)


if __name__ == "__main__":
    main()
