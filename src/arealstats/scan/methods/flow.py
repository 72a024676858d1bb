"""The scan in which nearness is the flow of people."""

from __future__ import annotations

from typing import Any

from arealstats.core import checks
from arealstats.core.alignment.ids import ids_of
from arealstats.core.types import Coordinates, Rates, ScanType, Simdist, Values, Workers
from arealstats.random.stream import Seed
from arealstats.scan.inputs.areas import ScanData, population_limit, read_counts, read_scan
from arealstats.scan.inputs.travel import FlowLike, Flows
from arealstats.scan.methods.circular import scan_fixed_zones
from arealstats.scan.parameters import documented
from arealstats.scan.result import ScanResult
from arealstats.scan.zones.by_travel import FlowZones


def read_flow_scan(
    flow: Any, cases: Any, pop: Any, coords: Any, ex: Any, longlat: bool, type: str
) -> tuple[ScanData, Any]:
    """Return the checked data, and the flows in its order."""
    flows = Flows.of(flow)
    if coords is None:
        checks.flag("longlat", longlat)
        data = read_counts(
            ids_of("cases", cases, pop, flows.square),
            cases,
            pop,
            ex,
            type,
        )
    else:
        data = read_scan(coords, cases, pop, ex, longlat, type)
    return data, flows.matrix("flow", data.ids)


@documented
def flow_scan_test(
    flow: FlowLike,
    cases: Values,
    pop: Values,
    *,
    coords: Coordinates | None = None,
    ex: Values | None = None,
    nsim: int = 499,
    alpha: float = 0.1,
    ubpop: float = 0.5,
    longlat: bool = False,
    cl: Workers | None = None,
    type: ScanType = "poisson",
    min_cases: int = 2,
    simdist: Simdist = "multinomial",
    rates: Rates = "high",
    seed: Seed = None,
) -> ScanResult:
    """Find clusters of areas that exchange many people, whether or not they touch.

    Oliveira Júnior (2012). Neither spdep nor smerc has it. From each area, zones add the others in
    order of falling flow from it.

    Parameters
    ----------
    flow : matrix, table or LogitFlow
        A square matrix, dense or sparse, with origins in rows; or a DataFrame of origin id,
        destination id and flow, whose repeated pairs add up. See `gravity_flow` and `logit_flow`.
    coords : optional
        With coordinates, equal flows are ordered by distance, and areas with no flow come last.
        Without, equal flows are ordered by position, and areas with no flow are not added.

    Examples
    --------
    >>> trips = pd.DataFrame({"from": [0, 1], "to": [3, 2], "trips": [50, 40]})
    >>> ar.flow_scan_test(trips, [20, 2, 3, 20], [100] * 4, nsim=99, seed=1).clusters[0].ids
    [0, 3]
    """
    data, matrix = read_flow_scan(flow, cases, pop, coords, ex, longlat, type)
    xy = None if coords is None else data.xy
    zones = FlowZones(matrix, data.pop, population_limit(data.pop, ubpop), xy, data.metric)
    settings = {
        "type": type,
        "simdist": simdist,
        "nsim": nsim,
        "ubpop": ubpop,
        "min_cases": min_cases,
        "rates": rates,
    }
    return scan_fixed_zones("flow scan", data, zones, settings, alpha, seed, cl, radial=True)
