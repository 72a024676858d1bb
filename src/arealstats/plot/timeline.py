"""A cluster's cases over time."""

from __future__ import annotations

import datetime

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.errors import InputError
from arealstats.core.stand_ins import Axes
from arealstats.core.types import Coordinates
from arealstats.core.wording import p_is
from arealstats.plot import canvas, maps, themes
from arealstats.plot.parameters import documented
from arealstats.scan.result import Cluster, ScanResult

_PANELS, _MOST_PERIODS = 3, 150


def lasting(cluster: Cluster) -> str:
    """Write a cluster's time."""
    return (
        str(cluster.start) if cluster.start == cluster.end else f"{cluster.start} to {cluster.end}"
    )


def _on_axis(when: datetime.date | int | None) -> pd.Timestamp | int:
    """Return a period's number, or a date, as the index of a cluster's series has it."""
    return when if isinstance(when, int) else pd.Timestamp(when)


@documented
def plot_timeline(scan: ScanResult, cluster: int = 1, *, ax: Axes | None = None) -> Axes:
    """Draw the observed and expected cases of a cluster's areas in each period, and shade its time.

    Of a long study, the 150 periods around a short cluster are shown.

    Parameters
    ----------
    scan : ScanResult
        The result of a scan in time.
    cluster : int
        The cluster's number, from 1.

    Examples
    --------
    >>> ax = ar.plot_timeline(ar.temporal_scan_test([3, 4, 2, 15, 14, 3, 2, 4], seed=1))
    """
    from matplotlib import dates, ticker

    if not (isinstance(scan, ScanResult) and scan.is_timed and scan.clusters):
        raise InputError("scan must be the result of a scan in time, with a cluster")
    own = scan.clusters[checks.integer("cluster", cluster, low=1, high=len(scan.clusters)) - 1]
    series, numbered = own.series, isinstance(own.start, int)
    start, after = (
        _on_axis(own.start),
        _on_axis(own.end) + (1 if numbered else pd.Timedelta(days=1)),
    )
    if scan.missing_periods:  # which are left blank
        gaps = pd.Index([_on_axis(first) for first, _ in scan.missing_periods])
        series = series.reindex(series.index.union(gaps))
    before, last = own.series.index[-2:]
    length = series.index[series.index.get_loc(before) + 1] - before
    edges = series.index.append(pd.Index([after if last < after else last + length]))
    first, stop = edges.searchsorted([start, after])
    width = max(_MOST_PERIODS, 3 * (stop - first))
    first = max(min((first + stop - width) // 2, len(series) - width), 0)
    series, edges = series.iloc[first : first + width], edges[first : first + width + 1]
    x, span = (
        np.asarray(v) - 0.5 if numbered else dates.date2num(v) for v in (edges, [start, after])
    )
    kind = scan.rel_param["type"]
    ax = canvas.chart(ax, "period" if numbered else "", "mean" if kind == "normal" else "cases")
    shade = (themes.WARM if own.high else themes.COOL)[0]
    ax.axvspan(*span, color=shade, label="the cluster")
    bars = {"baseline": None} if kind == "normal" else {"fill": True}
    ax.stairs(series["observed"], x, color=canvas.MISSING, label="observed", **bars)
    ax.stairs(series["expected"], x, baseline=None, color="black", lw=1.4, label="expected")
    if numbered:
        ax.xaxis.set_major_locator(ticker.MaxNLocator(integer=True))
    else:
        ax.xaxis.set_major_locator(locator := dates.AutoDateLocator(minticks=3, maxticks=8))
        ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
    ax.margins(x=0.01, y=0.3)
    ax.set_title(f"{cluster}: {lasting(own)}, {p_is(own.pvalue)}", loc="left", fontsize=10)
    ax.legend(frameon=False, fontsize=8, ncols=3, loc="upper left")
    return ax


def overview(scan: ScanResult, areas: Coordinates | None, ax: Axes | None = None) -> Axes:
    """Draw the map beside the first clusters' times. On given axes there is room for one figure."""
    from matplotlib import pyplot

    if scan.coords is None or (areas is None and not scan.has_coordinates):
        return plot_timeline(scan, ax=ax)
    if ax is not None:
        return maps.plot_clusters(scan, areas, ax=ax)
    count = max(sum(c.pvalue <= scan.alpha for c in scan.clusters[:_PANELS]), 1)
    figure = pyplot.figure(figsize=(11, max(4.2, 2.1 * count)), layout="constrained")
    left, right = figure.subfigures(1, 2)
    ax = maps.plot_clusters(scan, areas, ax=left.subplots())
    for number, panel in enumerate(right.subplots(count, squeeze=False).ravel(), start=1):
        plot_timeline(scan, number, ax=panel)
    return ax
