"""Saying, before any work is done, that a report's scan will be slow."""

import math
from collections.abc import Mapping
from typing import Any

from arealstats.core import checks
from arealstats.core.errors import SizeError, silenced, spelt, warn
from arealstats.core.wording import number
from arealstats.report.area_data import AreaData
from arealstats.scan.engine.cost import count_zones, seconds_for
from arealstats.scan.inputs.areas import metric_for, population_limit, read_points
from arealstats.scan.zones.nearest import circles

SLOW_SECONDS, TOO_SLOW_SECONDS = 120, 3600


def _duration(seconds: float) -> str:
    unit, length = ("hours", 3600) if seconds > 5400 else ("minutes", 60)
    return f"{number(seconds / length, 2)} {unit}"


def _advice(zones: float, areas: int, nsim: int, ubpop: float) -> str:
    """Name a round share of the population that is quick, and fewer replicates if need be."""
    shares = [s * 10.0**-power for power in range(1, 5) for s in (5, 2, 1)]
    for draws in dict.fromkeys((nsim, min(nsim, 999), min(nsim, 99))):
        for share in (ubpop, *(share for share in shares if share < ubpop)):
            if seconds_for(zones * share / ubpop, areas, draws) <= SLOW_SECONDS:
                changes, smaller = [], ""
                if share != ubpop:
                    changes.append(spelt("ubpop", round(share, 4)))
                    smaller = ", which looks only for smaller clusters,"
                if draws != nsim:
                    changes.append(spelt("nsim", draws))
                return f"With {' and '.join(changes)}{smaller} it would take a minute or two"
    return f"Lower {spelt('ubpop')} and {spelt('nsim')}, or merge the areas"


def check_duration(data: AreaData, nsim: int, options: Mapping[str, Any]) -> None:
    """Warn of a scan of minutes, and refuse one of hours unless its `ubpop` was chosen."""
    nsim, n = checks.integer(spelt("nsim"), nsim, low=1), len(data.ids)
    if data.counts is None or options.get("cl") or seconds_for(n * n, n, nsim) < SLOW_SECONDS:
        return
    ubpop, longlat = options.get("ubpop", 0.5), options.get("longlat", False)
    with silenced():  # the scan itself will warn
        points = read_points(data.shapes[data.scanned], longlat)
    people, radius = data.counts.people[data.scanned].to_numpy(), options.get("max_radius")
    radius = math.inf if radius is None else checks.number(spelt("max_radius"), radius, low=0)
    limit, metric = population_limit(people, ubpop), metric_for(points, longlat)
    zones = count_zones(circles(points.xy, people, limit, metric, radius=radius))
    seconds = seconds_for(zones, n, nsim)
    if seconds <= SLOW_SECONDS:
        return
    message = (
        f"the scan of {n:,} areas with {nsim:,} replicates needs roughly {_duration(seconds)}. "
        f"{_advice(zones, n, nsim, ubpop)}"
    )
    if seconds > TOO_SLOW_SECONDS and "ubpop" not in options:
        raise SizeError(f"{message}; to wait for it as it is, give {spelt('ubpop', ubpop)}")
    warn(message)
