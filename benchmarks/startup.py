"""``python -m benchmarks.startup [--write]``: whole processes, with and without a cache."""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import arealstats as ar
from validation.regions import markdown, publish

from . import inputs
from .turns import in_turns

_PYTHON = """
import sys
import arealstats as ar
areas = ar.read_map(sys.argv[1])
lw, rate = ar.nb2listw(ar.poly2nb(areas)), areas.cases / areas.people
whole = ar.moran_mc(rate, lw, 999, seed=1)
local = ar.localmoran_perm(rate, lw, nsim=999, seed=1)
scan = ar.scan_test(areas, areas.cases, areas.people, nsim=999, longlat=len(areas) == 100, seed=1)
print(f"{whole.pvalue:.3f} {local.pvalue_sim.sum():.3f} {scan.clusters[-1].pvalue:.3f}")
"""
_R = """
areas <- sf::st_read(commandArgs(TRUE), quiet = TRUE)
lw <- spdep::nb2listw(spdep::poly2nb(areas)); rate <- areas$cases / areas$people
set.seed(1); whole <- spdep::moran.mc(rate, lw, 999)
set.seed(1); local <- spdep::localmoran_perm(rate, lw, nsim = 999)
xy <- sf::st_coordinates(sf::st_centroid(sf::st_geometry(areas))); pbapply::pboptions(type = "none")
set.seed(1); scan <- smerc::scan.test(xy, areas$cases, areas$people, nsim = 999, longlat = TRUE)
cat(sprintf("%.3f", c(whole$p.value, sum(local[, 6]), tail(scan$clusters, 1)[[1]]$pvalue)))
"""


def _write_maps(folder: Path) -> None:
    counties = ar.load_example("sids2")
    counties.assign(cases=counties.SID74, people=counties.BIR74).to_file(folder / "100.shp")
    for n in (1000, 3000):
        _, cases, people = inputs.counts(n)
        inputs.cells(n).assign(cases=cases, people=people).set_crs(3857).to_file(
            folder / f"{n}.shp"
        )


def main() -> None:
    """Print the table; fail if R's p-values differ."""
    printed: dict[str, set[tuple[str, ...]]] = {}

    def run(folder: Path, command: list[str], cold: bool) -> float:
        cache = tempfile.mkdtemp(dir=folder) if cold else str(folder / "cache")
        started, settings = time.perf_counter(), os.environ | {"NUMBA_CACHE_DIR": cache}
        done = subprocess.run(
            command, cwd=folder, env=settings, check=True, capture_output=True, text=True
        )
        printed.setdefault(command[-1], set()).add(tuple(done.stdout.split()))
        return time.perf_counter() - started

    def times(folder: Path, command: list[str], runs: int, **more: list[str]) -> list[float]:
        sides = {f"cold {cold}": partial(run, folder, command, cold) for cold in (True, False)}
        sides |= {name: partial(run, folder, other, False) for name, other in more.items()}
        return [found["seconds"] for found in in_turns(sides, runs).values()]

    with tempfile.TemporaryDirectory() as name:
        _write_maps(folder := Path(name))
        (folder / "job.R").write_text(_R)
        script, r = [sys.executable, "-c", _PYTHON], ["Rscript", "job.R", "100.shp"]
        has_r = ar.crosscheck.r_available("spdep", "smerc")
        cold, warm, *peer = times(folder, [*script, "100.shp"], 7, **({"R": r} if has_r else {}))
        in_r = f"{peer[0]:.2f} s" if peer else "not run"
        rows = [["A script on 100 areas", f"{cold:.2f} s", f"{warm:.2f} s", in_r]]
        flags = ["100.shp", "--cases", "cases", "--pop", "people", "--longlat"]
        cold, warm = times(folder, [sys.executable, "-m", "arealstats", "report", *flags], 2)
        rows.append(["`arealstats report` on that map", f"{cold:.1f} s", f"{warm:.1f} s", ""])
        for n in (1000, 3000):
            run(folder, [*script, f"{n}.shp"], False)  # with the warm-up, the two that compile
            cold, warm = times(folder, [*script, f"{n}.shp"], 1)
            rows.append([f"The script on {n:,} areas", f"{cold:.1f} s", f"{warm:.1f} s", ""])
    header = ["Whole process", "Empty cache", "Later runs", "Rscript"]
    publish("performance.md", "startup", markdown(header, rows))
    sys.exit("the answers differ" if any(len(answers) > 1 for answers in printed.values()) else 0)


if __name__ == "__main__":
    main()
