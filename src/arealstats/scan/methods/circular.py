"""The circular and elliptic scans, and the scan of a user's own zones."""

from __future__ import annotations

import math
from collections.abc import Sequence, Set
from typing import Any

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_floats
from arealstats.core.alignment.ids import warn_if_ids
from arealstats.core.errors import InputError, spelt, warn
from arealstats.core.types import (
    Areas,
    Coordinates,
    Floats,
    Ints,
    Rates,
    ScanType,
    Simdist,
    Values,
    Workers,
)
from arealstats.neighbours.operations import positions_of
from arealstats.random.stream import Seed
from arealstats.scan.engine.description import totals
from arealstats.scan.engine.pipeline import Scan
from arealstats.scan.engine.selection import Found
from arealstats.scan.inputs.areas import ScanData, population_limit, read_scan, warn_if_unscaled
from arealstats.scan.models.likelihood import Likelihood
from arealstats.scan.nulls.counts import null_sampler
from arealstats.scan.parameters import documented
from arealstats.scan.result import ScanResult
from arealstats.scan.searches.strategies import Sweep
from arealstats.scan.zones.families import Zones
from arealstats.scan.zones.listed import ListedZones
from arealstats.scan.zones.nearest import NearestZones, circles, distances_from, ellipse

SHAPES, ANGLES = (1, 1.5, 2, 3, 4, 5), (1, 4, 6, 9, 12, 15)


def kulldorff_model(
    data: ScanData, type: str, min_cases: Any, simdist: str, rates: str = "high"
) -> Likelihood:
    """Return the model of `scan_test`."""
    checks.choice("rates", rates, ("high", "low", "both"))
    model = Likelihood.of(
        data,
        type,
        rescale=True,
        own_totals=isinstance(simdist, str) and simdist in ("poisson", "binomial"),
        min_cases=float(checks.integer("min_cases", min_cases, high=2**53)),
        high=rates != "low",
        low=rates != "high",
    )
    if (type, simdist, rates) == ("poisson", "binomial", "high"):
        model.fixed_expectation = True
        warn(
            "as in smerc, binomial replicates are scored against expected counts that ignore their "
            f"own totals, which distorts the p-values; use {spelt('type', 'binomial')} or another "
            f"{spelt('simdist')}"
        )
    return model


def scan_fixed_zones(
    method: str,
    data: ScanData,
    zones: Zones,
    settings: dict[str, Any],
    alpha: float,
    seed: Seed,
    cl: Any,
    *,
    radial: bool = False,
) -> ScanResult:
    """Run `scan_test`'s model on any fixed zones; `settings` holds its options."""
    model = kulldorff_model(data, *(settings[k] for k in ("type", "min_cases", "simdist", "rates")))
    shown = {k: v for k, v in settings.items() if v is not None and (k, v) != ("rates", "high")}
    scan = Scan(method, data, Sweep(zones, model), alpha, shown, radial=radial)
    return scan.run(null_sampler(data, settings["simdist"]), settings["nsim"], seed, cl)


def _angles(count: int) -> Floats:
    return np.linspace(90, 270, count + 1)[:-1]


@documented
def scan_test(
    coords: Coordinates,
    cases: Values,
    pop: Values,
    *,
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
    max_radius: float | None = None,
    seed: Seed = None,
) -> ScanResult:
    """Find circular clusters of cases (R: ``scan.test``; Kulldorff 1997).

    Parameters
    ----------
    max_radius : float, optional
        The largest radius of a zone, in map units or kilometres. smerc has no such limit.

    Examples
    --------
    >>> nc = ar.load_example("sids2")
    >>> scan = ar.scan_test(nc, nc.SID74, nc.BIR74, nsim=999, longlat=True, seed=42)
    >>> [(len(c.ids), round(c.loglikrat, 4), c.pvalue) for c in scan.clusters]
    [(42, 13.869, 0.001), (1, 11.5771, 0.003)]
    """
    data = read_scan(coords, cases, pop, ex, longlat, type)
    radius = math.inf if max_radius is None else checks.number("max_radius", max_radius, low=0)
    zones = circles(
        data.xy, data.pop, population_limit(data.pop, ubpop), data.metric, radius=radius
    )
    settings = {
        "type": type,
        "simdist": simdist,
        "nsim": nsim,
        "ubpop": ubpop,
        "min_cases": min_cases,
        "rates": rates,
        "max_radius": max_radius,
    }
    return scan_fixed_zones("circular scan", data, zones, settings, alpha, seed, cl, radial=True)


def read_zones(zones: Any, ids: pd.Index) -> list[Ints]:
    """Check a list of zones, each of positions or of ids as text."""
    if isinstance(zones, str) or not hasattr(zones, "__len__") or len(zones) == 0:
        raise InputError("zones must be a list of zones, and not empty")
    checked: list[Ints] = []
    numbered: list[Ints] = []
    for number, zone in enumerate(zones):
        members = np.atleast_1d(sorted(zone) if isinstance(zone, set | frozenset) else zone)
        plain = members.dtype.kind in "iu" and members.ndim == 1 and members.size > 0
        if not (plain and members.min() >= 0 and members.max() < len(ids)):
            members = positions_of(
                f"zone {number}", zone if members.dtype == bool else members, ids
            )
        if len(members) == 0 or len(set(members.tolist())) < len(members):
            raise InputError(f"zone {number} is empty or names an area twice")
        checked.append(members.astype(np.int64))
        numbered += [members] * plain
    if numbered:
        warn_if_ids("zones", np.concatenate(numbered), ids)
    return checked


@documented
def zones_test(
    coords: Coordinates,
    cases: Values,
    pop: Values,
    zones: Sequence[Areas | Set[int] | Set[str]],
    *,
    ex: Values | None = None,
    nsim: int = 499,
    alpha: float = 0.1,
    longlat: bool = False,
    cl: Workers | None = None,
    type: ScanType = "poisson",
    min_cases: int = 2,
    simdist: Simdist = "multinomial",
    rates: Rates = "high",
    seed: Seed = None,
) -> ScanResult:
    """Scan your own list of zones.

    The p-values hold only if the zones were chosen without looking at the cases. smerc has no such
    function.

    Parameters
    ----------
    zones : list
        The zones, each a list of positions or of ids as text.

    Examples
    --------
    >>> xy = [[1, 0], [2, 0], [4, 0], [8, 0]]
    >>> ar.zones_test(xy, [9, 1, 8, 2], [10] * 4, [[0, 1], [0, 2]], nsim=99, seed=1).clusters[0].ids
    [0, 2]
    """
    data = read_scan(coords, cases, pop, ex, longlat, type)
    settings = {
        "type": type,
        "simdist": simdist,
        "nsim": nsim,
        "min_cases": min_cases,
        "rates": rates,
    }
    listed = ListedZones.of(read_zones(zones, data.ids))
    return scan_fixed_zones("scan of given zones", data, listed, settings, alpha, seed, cl)


def ellipses(
    xy: Floats, pop: Floats, ubpop: Any, shape: Any, nangle: Any, a: Any = 0
) -> tuple[NearestZones, Floats]:
    """Return the elliptic zones, and each view's shape and angle."""
    shapes, counts = as_floats("shape", shape).ravel(), as_floats("nangle", nangle).ravel()
    if len(shapes) != len(counts) or not len(shapes):
        raise InputError(
            f"shape and nangle must have the same length; got {len(shapes)} and {len(counts)}"
        )
    a = checks.number("a", a, low=0)
    forms = np.array([
        (checks.number("shape", s, low=1), angle)
        for s, count in zip(shapes, counts, strict=True)
        for angle in _angles(checks.integer("nangle", count, low=1, high=3600))
    ])  # fmt: skip
    penalties = [(4 * s / (s + 1) ** 2) ** a for s in forms[:, 0].tolist()]
    views = [ellipse(*form) for form in forms]
    return NearestZones(xy, pop, population_limit(pop, ubpop), views, factors=penalties), forms


@documented
def elliptic_test(
    coords: Coordinates,
    cases: Values,
    pop: Values,
    *,
    ex: Values | None = None,
    nsim: int = 499,
    alpha: float = 0.1,
    ubpop: float = 0.5,
    shape: Values = SHAPES,
    nangle: Values = ANGLES,
    a: float = 0.5,
    cl: Workers | None = None,
    type: ScanType = "poisson",
    min_cases: int = 2,
    seed: Seed = None,
) -> ScanResult:
    """Find elliptic clusters in the plane (R: ``elliptic.test``; Kulldorff et al. 2006).

    Parameters
    ----------
    a : float
        The strength of the penalty (4s/(s+1)²)^a on a shape s.
    type : {"poisson", "binomial"}
        As in smerc, the statistic is Poisson whatever this says.

    Examples
    --------
    >>> nc = ar.load_example("sids2")
    >>> ar.elliptic_test(nc, nc.SID74, nc.BIR74, nsim=99, ubpop=0.1, seed=1).clusters[0].pvalue
    0.01
    """
    data = read_scan(coords, cases, pop, ex, False, type)
    warn_if_unscaled(data)
    if type == "binomial":
        warn("as in smerc, the elliptic scan uses the Poisson statistic whatever type says")
    zones, forms = ellipses(data.xy, data.pop, ubpop, shape, nangle, a)
    model = Likelihood.of(data, "poisson", min_cases=float(checks.integer("min_cases", min_cases)))
    unpenalised = Likelihood.of(data, "poisson")

    def details(found: Found) -> dict[str, float]:
        view = found.root // len(data.ids)
        ratio, angle = forms[view].tolist()
        minor = float(
            distances_from(zones.views[view], data.xy[found.members[0]], data.xy[found.members])[-1]
        )
        sums = totals(data, found.members)
        plain = unpenalised.ratios(np.array([[sums["cases"]]]), np.array([sums["expected"]]))
        axes = {"semiminor_axis": minor, "semimajor_axis": minor * ratio}
        return {"shape": ratio, "angle": angle, "loglikrat": float(plain[0, 0]), **axes}

    settings = {
        "type": "poisson",
        "simdist": "multinomial",
        "nsim": nsim,
        "ubpop": ubpop,
        "min_cases": min_cases,
    }
    settings.update(a_penalty=a, shapes=np.ravel(shape).tolist(), nangles=np.ravel(nangle).tolist())
    scan = Scan("elliptic", data, Sweep(zones, model), alpha, settings, details=details)
    return scan.run(null_sampler(data), nsim, seed, cl)
