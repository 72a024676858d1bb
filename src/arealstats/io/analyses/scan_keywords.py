"""The options of `scan_study`, for a type checker. Each scan's own function describes them."""

from collections.abc import Sequence
from typing import Literal, TypedDict

import pandas as pd

from arealstats.core.dates import Unit, When
from arealstats.core.types import (
    Alternative,
    Areas,
    Coordinates,
    File,
    Mask,
    Rates,
    Simdist,
    Values,
    Workers,
)
from arealstats.random.stream import Seed
from arealstats.scan.inputs.travel import FlowLike
from arealstats.scan.zones.choices import ZonesLike
from arealstats.weights.structure import Adjacency


class ScanKeywords(TypedDict, total=False):
    """Every option that some method takes. Text stands for a column where values are expected."""

    nsim: int
    alpha: float
    seed: Seed
    cl: Workers | None
    type: Literal["poisson", "binomial", "permutation"]
    simdist: Simdist
    rates: Rates
    min_cases: int
    # The zones.
    zones: (
        Literal["circular", "flexible", "elliptic", "flow", "network", "ordered"] | File | ZonesLike
    )
    ubpop: float
    max_radius: float
    w: Adjacency
    k: int
    shape: Values
    nangle: Values
    a: float
    convention: Literal["smerc", "shortest", "satscan"]
    centres: File | Coordinates
    network: File | pd.DataFrame
    neighbour_order: File | Sequence[Areas]
    flow: File | FlowLike
    mass: str | Values
    ubd: float
    planar_ubd: bool
    # SaTScan's further settings.
    further_cases: Sequence[str]
    combine: Literal["multivariate", "adjustment"]
    reported_ubpop: float
    reported_radius: float
    min_rr: float
    max_rr: float
    gini: bool
    gini_sizes: Sequence[float]
    iterations: int
    space_adjustment: Literal["none", "nonparametric", "stratified"]
    # Time.
    prospective: bool
    unit: Unit
    length: int
    start: When
    end: When
    date_order: Literal["dmy", "mdy"]
    dates_mark: Literal["start", "end"]
    weeks: Literal["iso", "cdc"]
    empty_periods: Literal["zero", "missing"]
    cumulative: bool
    min_duration: int
    max_duration: int
    day_of_week: bool
    time_adjustment: Literal["none", "loglinear", "nonparametric"]
    # Single methods.
    alpha1: float
    alternative: Alternative
    censored: str | Mask
    check_unique: bool
    cstar: float
    kappa: float
    lower: str | float | Values
    modified: bool
    nstar: float
    regrow: bool
    structural: str | Mask
    tol: float
    tol_prob: float
    ubpop_seq: Values
    upper: str | float | Values
