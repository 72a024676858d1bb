"""The scan in which nearness is the flow of people."""

from __future__ import annotations

from arealstats.core import checks
from arealstats.core.alignment.ids import ids_of
from arealstats.core.types import Coordinates, Rates, ScanType, Simdist, Values, Workers
from arealstats.random.stream import Seed
from arealstats.scan.inputs.areas import read_counts, read_scan
from arealstats.scan.inputs.travel import FlowLike, Flows
from arealstats.scan.methods.circular import KulldorffOptions, scan_fixed_zones
from arealstats.scan.options import gathered
from arealstats.scan.parameters import documented
from arealstats.scan.result import ScanResult
from arealstats.scan.zones.choices import ByFlow, SizeLimit, build_zones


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
    if coords is None:
        checks.flag("longlat", longlat)
        ids = ids_of("cases", cases, pop, Flows.of(flow).square)
        data = read_counts(ids, cases, pop, ex, type)
    else:
        data = read_scan(coords, cases, pop, ex, longlat, type)
    built = build_zones(ByFlow(flow), data, SizeLimit(data.pop, ubpop))
    return scan_fixed_zones("flow scan", data, built, gathered(KulldorffOptions, locals()))
