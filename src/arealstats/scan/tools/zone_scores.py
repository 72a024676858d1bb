"""The scan statistic of zones given by their totals."""

from __future__ import annotations

import numpy as np

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_floats
from arealstats.core.errors import InputError, listing
from arealstats.core.kernels.jit import kernel
from arealstats.core.types import Floats, ScanType, Values
from arealstats.scan.models.ratios import binomial_ratio, poisson_ratio
from arealstats.scan.parameters import documented


@kernel
def _ratios(table: Floats, binomial: bool) -> Floats:
    out = np.zeros(table.shape[1])
    for k in range(len(out)):
        inside, outside, base, rest = table[0, k], table[1, k], table[2, k], table[3, k]
        if inside * rest > outside * base:
            if binomial:
                out[k] = binomial_ratio(inside, inside + outside, base, rest, base + rest)
            else:
                out[k] = poisson_ratio(inside, outside, base, rest)
    return out


def _per_zone(
    name: str, values: float | Values | None, count: int | None = None, *, least: float = 0
) -> Floats:
    if values is None:
        raise InputError(f"{name} is needed for this type of statistic")
    array = as_floats(name, values).ravel()
    if array.size == 0 or (count is not None and len(array) not in (1, count)):
        raise InputError(f"{name} must have one value, or one per zone; its length is {len(array)}")
    bad = ~(np.isfinite(array) & (array >= least))
    if bad.any():
        raise InputError(
            f"{name} is missing (NaN), infinite or below {least} in zones "
            f"{listing(np.flatnonzero(bad))}"
        )
    return np.resize(array, count or len(array))


@documented
def scan_stat(
    yin: float | Values,
    ein: float | Values | None = None,
    eout: float | Values | None = None,
    ty: float | None = None,
    *,
    type: ScanType = "poisson",
    popin: float | Values | None = None,
    tpop: float | None = None,
    a: float = 0,
    shape: float | Values = 1,
    yout: float | Values | None = None,
    popout: float | Values | None = None,
) -> float | Floats:
    """Return the log likelihood ratio of zones, 0 unless the rate inside is higher.

    R: ``scan.stat`` and ``scan_stat``; Kulldorff (1997).

    Parameters
    ----------
    yin, yout : float or array
        Cases inside and outside; `yout` is by default ``ty - yin``.
    ein, eout : float or array
        Expected cases, for the Poisson statistic; `eout` is by default ``ty - ein``.
    ty : float
        All cases.
    popin, tpop, popout : float or array
        Populations inside, in all and outside, for the binomial statistic.
    a, shape : float or array
        The strength of `elliptic_test`'s penalty, and each zone's ratio of axes.

    Returns
    -------
    float or ndarray
        The ratio of each zone.

    Examples
    --------
    >>> round(ar.scan_stat(277, 430 * 166656 / 407757, ty=430), 6)
    48.319769
    """
    binomial = checks.choice("type", type, ("poisson", "binomial")) == "binomial"
    inside, total = _per_zone("yin", yin), checks.number("ty", ty, low=0)
    n = len(inside)
    outside = _per_zone(
        "ty - yin" if yout is None else "yout", total - inside if yout is None else yout, n
    )
    name, given, whole, others = (
        ("popin", popin, tpop, popout) if binomial else ("ein", ein, total, eout)
    )
    base = _per_zone(name, given, n)
    if others is None:
        others = checks.number("tpop", whole, low=0) - base
        others[np.abs(others) <= 1e-12 * base] = 0
    rest = _per_zone(f"the total less {name}", others, n)
    impossible = (inside > base) | (outside > rest) if binomial else (inside > 0) & (base == 0)
    if impossible.any():
        raise InputError(
            f"there are more cases than {name} allows in zones "
            f"{listing(np.flatnonzero(impossible))}"
        )
    shapes, a = _per_zone("shape", shape, n, least=1), checks.number("a", a, low=0, high=1)
    scores = _ratios(np.array([inside, outside, base, rest]), binomial)
    scores *= 1 if binomial else (4 * shapes / (shapes + 1) ** 2) ** a
    return float(scores[0]) if np.ndim(yin) == 0 else scores
