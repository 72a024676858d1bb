"""``python -m benchmarks [text ...] [--write]``: run the jobs whose names hold any of the texts."""

import json
import subprocess
import sys
from typing import Any

from validation.regions import markdown, publish

from . import machine
from .jobs import JOBS

Results = dict[str, dict[str, Any]]


def _measure(name: str, side: str) -> dict[str, Any]:
    done = subprocess.run(
        [sys.executable, "-m", "benchmarks.worker", name, side],
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode:
        sys.exit(f"{name}, {side}: {done.stderr}")
    found = json.loads(done.stdout.splitlines()[-1])
    print(f"{name}, {side}: {found}", file=sys.stderr, flush=True)
    return dict(found)


def _seconds(found: dict[str, Any]) -> str:
    rounded = float(f"{found['seconds']:.3g}")
    return f"{rounded:,g} s" + "¹" * (found["runs"] == 1)


def _verdict(met: bool) -> str:
    return "met" if met else "**missed**"


def _peer_rows(name: str, ours: dict[str, Any]) -> list[tuple[Any, ...]]:
    rows: list[tuple[Any, ...]] = []
    for side, target in JOBS[name].against.items():
        found = _measure(name, side)
        if found.get("missing"):
            rows.append((side, "not installed", "", "", "not run", ""))
            continue
        ratio = found["seconds"] / ours["seconds"]
        exempt = target is None or (side == "smerc" and found["seconds"] < 1)
        verdict = "" if target is None or exempt else f"{target}×: {_verdict(ratio >= target)}"
        rows.append(
            (
                side,
                _seconds(found),
                f"{found['mb']:,.0f}",
                f"{ratio:,.{int(ratio < 20)}f}×",
                "yes" if found["agrees"] else "**NO**",
                verdict,
            )
        )
    first = (name, _seconds(ours), f"{ours['mb']:,.0f}")
    return [(*(first if k == 0 else ("",) * 3), *row) for k, row in enumerate(rows or [("",) * 6])]


def _targets(ours: Results) -> list[tuple[str, str, str]]:
    """Judge the targets that are not ratios to a peer."""
    scans = [ours[f"scan_test, n = {n}"] for n in ("3,000", "10,000", "100,000, ubpop = 0.01")]
    zones = [machine.zone_count(*job) for job in ((3000, 0.5), (10_000, 0.5), (100_000, 0.01))]
    each = [1e9 * scan["seconds"] / count for scan, count in zip(scans, zones, strict=True)]
    small, large = (
        ours[f"contiguity, Moran and LISA, {n} polygons"] for n in ("100,000", "1,000,000")
    )
    time, memory = large["seconds"] / small["seconds"], large["mb"] / small["mb"]
    common, rare = (
        ours[f"zip_scan_test, 450 areas, {kind} disease"]["seconds"]
        / ours[f"scan_test, 450 areas, {kind} disease"]["seconds"]
        for kind in ("common", "rare")
    )
    commands = (
        ("-c", "import arealstats"),
        ("-m", "arealstats", "--help"),
        ("-c", "import geopandas"),
    )
    package, helping, geopandas = (machine.command_seconds(*command) for command in commands)
    first, second = machine.demo_compile_seconds()
    others = ours["every other spdep statistic, 100,000 areas"]["mb"]
    rows = [
        (
            "`scan_test`, n = 10,000: time per zone no worse than at 3,000",
            f"{each[1]:.0f} ns against {each[0]:.0f} ns",
            each[1] <= each[0],
        ),
        ("`scan_test`, n = 10,000: under 500 MB", f"{scans[1]['mb']:.0f} MB", scans[1]["mb"] < 500),
        ("`scan_test`, n = 100,000: under 1 GB", f"{scans[2]['mb']:.0f} MB", scans[2]["mb"] < 1000),
        (
            "`scan_test`, n = 100,000: time follows the zones (within 3 times per zone), not n²",
            f"{each[2]:.0f} ns for each of {zones[2]:.1e} zones",
            each[2] <= 3 * each[1],
        ),
        (
            "1,000,000 polygons: at most 15 times the time of 100,000",
            f"{time:.1f} times",
            time <= 15,
        ),
        ("1,000,000 polygons: at most 15 times the memory", f"{memory:.1f} times", memory <= 15),
        (
            "Every other spdep statistic, 100,000 areas: under 2 GB",
            f"{others:,.0f} MB",
            others < 2000,
        ),
        (
            "ZIP scan, common disease: at most 20 times the Poisson scan",
            f"{common:,.1f} times",
            common <= 20,
        ),
        ("ZIP scan, rare disease: the same", f"{rare:,.0f} times", rare <= 20),
        (
            "`import arealstats` and `--help`: no slower than `import geopandas`",
            f"{package:.2f} s and {helping:.2f} s against {geopandas:.2f} s",
            max(package, helping) <= geopandas,
        ),
        (
            "The demo compiles for under 20 s, and then not at all",
            f"{first:.1f} s, then {second:g} s",
            first < 20 and second == 0,
        ),
    ]
    return [(target, figure, _verdict(met)) for target, figure, met in rows]


def main() -> None:
    """Print the tables; fail if a peer's answer differs."""
    wanted = [word for word in sys.argv[1:] if word != "--write"]
    if wanted and "--write" in sys.argv:
        sys.exit("--write needs the whole run")
    ours: Results = {}
    rows = []
    for name in JOBS:
        if not wanted or any(word in name for word in wanted):
            ours[name] = _measure(name, "arealstats")
            rows += _peer_rows(name, ours[name])
    table = markdown(
        ["Job", "Time", "MB", "Peer", "Its time", "Its MB", "Ratio", "Agrees", "Target"], rows
    )
    publish("performance.md", "peers", f"{machine.description()}\n\n{table}")
    if not wanted:
        publish("performance.md", "targets", markdown(["Target", "Measured", ""], _targets(ours)))
        kernel, limit = machine.kernel_adds_per_second(), machine.vector_adds_per_second()
        text = (
            f"At n = 3,000 the kernel alone does {kernel:.1e} zone-replicates a second. A loop "
            f"that only adds 16-bit vectors from the first-level cache does {limit:.1e} additions "
            f"a second, so the kernel runs at {kernel / limit:.0%} of that limit."
        )
        publish("performance.md", "kernel", text)
    sys.exit("a peer's answer differs" if any("**NO**" in row for row in rows) else 0)


if __name__ == "__main__":
    main()
