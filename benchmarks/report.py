"""The size of the report's page, and how soon a browser has it ready: python -m benchmarks.report.

It needs Chromium on the PATH. Name sizes to run only those.
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import shapely

import arealstats as ar
from benchmarks import inputs
from tests.report import browsing

# For each number of areas: the vertices of each area, and the scan's options.
MAPS: dict[int, tuple[int, dict[str, Any]]] = {3000: (400, {}), 100_000: (0, {"ubpop": 0.001})}


def _ragged(shapes: Any, vertices: int) -> Any:
    """Give borders about so many vertices, and bend them as rivers and ridges do."""
    step = float(np.median(shapes.length)) / vertices

    def bent(xy: Any) -> Any:
        return xy + sum(k * step / 8 * np.sin(xy[:, ::-1] / (k * step)) for k in (0.7, 3, 11))

    return shapes.segmentize(step).transform(bent)


def write_page(n: int, file: Path) -> tuple[float, int]:
    """Write the report on `n` areas with one cluster; return the seconds and the vertices."""
    vertices, options = MAPS[n]
    shapes = inputs.cells(n).geometry.intersection(shapely.box(0, 0, 1, 1))
    listw, g = ar.nb2listw(ar.poly2nb(shapes)), np.random.default_rng(n)
    pop = np.ceil(g.lognormal(8, 1, n))
    cases = g.poisson(0.002 * pop * (1 + (shapes.distance(shapely.Point(0.3, 0.6)) < 0.05)))
    shapes = _ragged(shapes, vertices) if vertices else shapes
    started = time.perf_counter()
    names = [f"District number {k}" for k in range(n)]
    page = ar.html_report(shapes, cases, pop, listw, names=names, **options)
    file.write_text(page, encoding="utf-8")
    return time.perf_counter() - started, int(shapes.count_coordinates().sum())


def browse(browser: Any, file: Path) -> dict[str, float]:
    """Return the seconds until the page is drawn, and until it has answered each action."""
    page, seconds = browser.new_page(viewport=browsing.WIDE), {}
    actions = {
        "open": lambda: browsing.load(page, file),
        "sort": lambda: page.click("#areas th >> text=cases"),
        "search": lambda: page.fill("#search", "number 1234"),
        "select": lambda: page.click("#areas tbody tr"),
        "layer": lambda: page.click("#board [data-layer='1']"),
    }
    for name, action in actions.items():
        started = time.perf_counter()
        action()
        browsing.settle(page)
        seconds[name] = time.perf_counter() - started
        page.wait_for_timeout(500)
    page.close()
    return seconds


def main(sizes: list[int]) -> int:
    """Print a line for each map, and return 1 if nothing can be run."""
    if browsing.chromium() is None:
        print("not run: needs Chromium on the PATH")
        return 1
    with tempfile.TemporaryDirectory() as folder, browsing.launched() as browser:
        for n in sizes:
            file = Path(folder) / f"{n}.html"
            making, vertices = write_page(n, file)
            size, runs = file.stat().st_size / 1e6, [browse(browser, file) for _ in range(3)]
            seconds = {name: statistics.median(run[name] for run in runs) for name in runs[0]}
            times = ", ".join(f"{name} {value:.2f} s" for name, value in seconds.items())
            print(f"{n:,} areas, {vertices:,} vertices: made in {making:.1f} s, {size:.1f} MB")
            print(f"  {times}")
    return 0


if __name__ == "__main__":
    sys.exit(main([int(size) for size in sys.argv[1:]] or list(MAPS)))
