"""``python -m benchmarks [text ...] [--write]``: run the jobs whose names hold any of the texts.

``--write`` puts their rows in the docs, and leaves the rows of other jobs as they are.
"""

import sys
from collections.abc import Iterator

from validation.regions import markdown, publish, published_rows

from . import machine
from .jobs import JOBS
from .rows import HEADER, Results, peer_rows
from .turns import measure
from .worker import OURS


def _scaling(ours: Results) -> Iterator[tuple[str, str]]:
    """Yield the figures that are not ratios to a peer, as far as their jobs were run."""
    scans = {
        "3,000": (3000, 0.5),
        "10,000": (10_000, 0.5),
        "100,000, ubpop = 0.01": (100_000, 0.01),
    }
    for size, (n, ubpop) in scans.items():
        if scan := ours.get(f"scan_test, n = {size}"):
            nanoseconds = 1e9 * scan["seconds"] / machine.zone_count(n, ubpop)
            yield f"`scan_test`, n = {size}: time for each zone", f"{nanoseconds:.0f} ns"
    small, large = (
        ours.get(f"contiguity, Moran and LISA, {n} polygons") for n in ("100,000", "1,000,000")
    )
    if small and large:
        for what, key in (("time", "seconds"), ("memory", "mb")):
            yield (
                f"Contiguity, Moran and LISA: {what} for 1,000,000 polygons over that for 100,000",
                f"{large[key] / small[key]:.1f}×",
            )
    commands = {
        "`import arealstats`": ("-c", "import arealstats"),
        "`arealstats --help`": ("-m", "arealstats", "--help"),
        "`import geopandas`, for comparison": ("-c", "import geopandas"),
    }
    for name, arguments in commands.items():
        yield name, f"{machine.command_seconds(*arguments):.2f} s"


def main() -> None:
    """Print the tables; fail if a peer's answer differs."""
    wanted = [word for word in sys.argv[1:] if word != "--write"]
    ours: Results = {}
    rows, differing = (
        published_rows("performance.md", "peers") if "--write" in sys.argv else {},
        False,
    )
    for name, job in JOBS.items():
        if not wanted or any(word in name for word in wanted):
            found = measure(name, [OURS, *job.against])
            ours[name], rows[name] = found[OURS], peer_rows(name, job, found)
            differing |= not all(side["agrees"] for side in found.values())
    table = markdown(HEADER, [row for name in JOBS for row in rows.get(name, ())])
    publish("performance.md", "peers", f"{machine.description()}\n\n{table}")
    rows = published_rows("performance.md", "scaling") if "--write" in sys.argv else {}
    rows |= {what: [(what, figure)] for what, figure in _scaling(ours)}
    table = markdown(["What", "Measured"], [found[0] for found in rows.values()])
    publish("performance.md", "scaling", table)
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
