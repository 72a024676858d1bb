"""Figures that are not maps."""

from __future__ import annotations

from typing import Protocol, runtime_checkable

import numpy as np
import pandas as pd

from arealstats.autocorr.global_tests.correlogram import METHODS, Correlogram
from arealstats.autocorr.global_tests.delta import SpatialDelta
from arealstats.autocorr.results import AnalyticTest
from arealstats.core import checks
from arealstats.core.alignment.ids import ids_of
from arealstats.core.errors import InputError
from arealstats.core.results import Result, restored
from arealstats.core.stand_ins import Axes
from arealstats.core.types import Floats, Values
from arealstats.core.wording import p_is
from arealstats.plot import canvas, themes
from arealstats.plot.canvas import chart, dot_size
from arealstats.plot.funnel import Funnel
from arealstats.plot.parameters import documented
from arealstats.rates.inputs import read_rates
from arealstats.scan import PowerStudy, ScanResult

_MARKED_CLUSTERS = 3


@runtime_checkable
class _RankedTest(Protocol):
    """A test that ranks one statistic among its simulations."""

    statistic: float
    pvalue: float
    simulations: Floats


@documented
def plot_correlogram(correlogram: Correlogram, *, ax: Axes | None = None) -> Axes:
    """Draw each lag's index, with two standard deviations either side (R: ``plot.spcor``).

    Parameters
    ----------
    correlogram : Correlogram
        The result of `sp_correlogram`.

    Examples
    --------
    >>> ax = ar.plot_correlogram(ar.sp_correlogram(ar.cell2nb(1, 9), range(9), order=3, method="I"))
    """
    if not isinstance(correlogram, Correlogram):
        raise InputError(
            f"the result of sp_correlogram is needed; got {type(correlogram).__name__}"
        )
    ax = chart(ax, "lag", METHODS[correlogram.method])
    lags = np.arange(1, len(correlogram.estimate) + 1)
    spread = 2 * np.sqrt(np.maximum(np.nan_to_num(correlogram.variance), 0))
    ax.plot(
        lags,
        np.nan_to_num(correlogram.expectation),
        "--",
        color=canvas.MISSING,
        label="no autocorrelation",
    )
    capsize = 3 if spread.any() else 0
    ax.errorbar(lags, correlogram.estimate, spread, fmt="o", color=canvas.BLUE, capsize=capsize)
    ax.set_xticks(lags)
    ax.legend(frameon=False)
    return ax


@documented
def plot_funnel(cases: Values, pop: Values, *, per: float = 1000, ax: Axes | None = None) -> Axes:
    """Draw rates against populations, within Poisson limits around the overall rate.

    Spiegelhalter (2005).

    Examples
    --------
    >>> ax = ar.plot_funnel([1, 11, 100], [100, 1000, 10000])
    """
    counts, people = read_rates(cases, pop, ids_of("cases", cases, pop), allow_empty=True)
    counts, people, per = counts[people > 0], people[people > 0], checks.number("per", per, above=0)
    return Funnel(counts, people, per, "population", f"rate per {per:,.15g}").draw(ax)


@documented
def plot_smoothing(rates: pd.DataFrame, *, per: float = 1000, ax: Axes | None = None) -> Axes:
    """Draw the smoothed rates of `eb_est` or `eb_local` against the raw ones, sized by population.

    Parameters
    ----------
    rates : DataFrame
        The result of `eb_est` or `eb_local`.

    Examples
    --------
    >>> ax = ar.plot_smoothing(ar.eb_est([1, 31, 100], [100, 1000, 10000]))
    """
    rates = restored(rates)
    if getattr(rates, "method", None) not in ("eb_est", "eb_local") or rates.extras.empty:
        raise InputError("rates must be the result of eb_est or eb_local")
    per = checks.number("per", per, above=0)
    ax = chart(ax, f"raw rate per {per:,.15g}", f"smoothed rate per {per:,.15g}")
    raw, people = per * rates["raw"], rates.extras["population"]
    ax.plot(
        [raw.min(), raw.max()],
        [raw.min(), raw.max()],
        "--",
        color=canvas.MISSING,
        label="no change",
    )
    sizes = dot_size(len(raw)) * (0.3 + 6 * people / people.max())
    ax.scatter(
        raw,
        per * rates.iloc[:, 1],
        sizes,
        canvas.DOT,
        alpha=0.65,
        linewidths=0,
        label="areas, sized by population",
    )
    ax.legend(frameon=False, loc="upper left")
    return ax


@documented
def plot_null(result: Result, *, ax: Axes | None = None) -> Axes:
    """Draw a Monte Carlo test's simulations, and the observed statistic (R: ``plot.mc.sim``).

    Parameters
    ----------
    result : result
        A Monte Carlo test, a scan or a power study.

    Examples
    --------
    >>> ax = ar.plot_null(ar.moran_mc(range(8), ar.nb2listw(ar.cell2nb(1, 8)), 99, seed=1))
    """
    if not (isinstance(result, PowerStudy | ScanResult | _RankedTest) and len(result.simulations)):
        raise InputError(
            "the result has no simulations to draw; run a Monte Carlo test with nsim above 0"
        )
    ax, drawn = chart(ax, "statistic", "replicates"), result.simulations
    if isinstance(result, PowerStudy):
        drawn = np.concatenate([drawn, result.statistics])
    bins = np.histogram_bin_edges(drawn, "sqrt" if np.ptp(drawn) else 1).tolist()
    ax.hist(result.simulations, bins, color=canvas.NULL, label="under the null")
    if isinstance(result, PowerStudy):
        ax.hist(
            result.statistics,
            bins,
            histtype="step",
            color=canvas.VERMILION,
            linewidth=1.5,
            label="with the cluster",
        )
        ax.axvline(result.critical_value, color=canvas.INK, linestyle="--", label="critical value")
    elif isinstance(result, ScanResult):
        for position, cluster in enumerate(result.clusters[:_MARKED_CLUSTERS]):
            ax.axvline(
                cluster.test_statistic,
                color=themes.cluster_colour(result, position),
                label=f"cluster {position + 1}, {p_is(cluster.pvalue)}",
            )
    else:
        ax.axvline(
            result.statistic, color=canvas.VERMILION, label=f"observed, {p_is(result.pvalue)}"
        )
    ax.legend(facecolor="white", edgecolor="none", framealpha=0.9)
    return ax


def plot_deviate(test: AnalyticTest | SpatialDelta, *, ax: Axes | None = None) -> Axes:
    """Draw an analytic test's normal null distribution, and the observed index."""
    if not test.variance > 0:
        raise InputError("the test has no null distribution to draw: its variance is not positive")
    ax = chart(ax, test.label, "density")
    z, spread = np.linspace(-4, 4, 200), np.sqrt(test.variance)
    density = np.exp(-z * z / 2) / (spread * np.sqrt(2 * np.pi))
    ax.fill_between(
        test.expectation + spread * z,
        density,
        color=canvas.NULL,
        linewidth=0,
        label="under the null",
    )
    ax.axvline(test.estimate, color=canvas.VERMILION, label=f"observed, {p_is(test.pvalue)}")
    ax.legend(facecolor="white", edgecolor="none", framealpha=0.9)
    return ax
