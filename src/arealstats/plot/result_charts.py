"""The charts that each belong to one kind of result, and are reached by its ``plot`` method."""

from dataclasses import replace

import numpy as np
import pandas as pd

from arealstats.autocorr import (
    AnalyticTest,
    JoinCountTests,
    MonteCarloTest,
    ScoreTest,
    ScoreTests,
    SmallSampleTest,
)
from arealstats.core.stand_ins import Axes
from arealstats.core.wording import p_is
from arealstats.plot import canvas, charts
from arealstats.regression import ModelTest
from arealstats.scan import OptimalUbpop, TangoTest
from arealstats.zoning import ScaleEffect


def population_bounds(result: OptimalUbpop, ax: Axes | None = None) -> Axes:
    """Draw the curve from which `optimal_ubpop` chooses, and its two choices."""
    ax = canvas.chart(ax, "ubpop", "minus the summed statistics")
    ax.plot(result.ubpop_seq, result.elbow_stats, ".-", color=canvas.BLUE)
    ax.axvline(result.elbow_ubpop, color=canvas.VERMILION, label=f"elbow: {result.elbow_ubpop:.3g}")
    ax.axvline(
        result.gini_ubpop,
        color=canvas.GREEN,
        linestyle="--",
        label=f"Gini: {result.gini_ubpop:.3g}",
    )
    ax.legend(frameon=False)
    return ax


def scale_effect(result: ScaleEffect, ax: Axes | None = None) -> Axes:
    """Draw each pair of variables at its correlations across the areas and across the zones."""
    ax = canvas.chart(ax, "correlation across areas", "correlation across zones")
    table = result.correlations
    ax.plot([-1, 1], [-1, 1], "--", color=canvas.MISSING, label="no change")
    ax.axhline(0, color=canvas.BLANK, zorder=0)
    ax.axvline(0, color=canvas.BLANK, zorder=0)
    ax.scatter(table.fine, table.coarse, color=canvas.BLUE, label="pairs of variables")
    ax.scatter(
        result.sign_changes.fine,
        result.sign_changes.coarse,
        color=canvas.VERMILION,
        marker="D",
        label="sign changes",
    )
    ax.legend(frameon=False)
    return ax


def estimates(table: pd.DataFrame, label: str, ax: Axes | None = None) -> Axes:
    """Draw the estimates in a table's first column, ± twice the standard errors in its second."""
    ax, rows = canvas.chart(ax, label, ""), np.arange(len(table))
    ax.axvline(0, color=canvas.MISSING, linestyle="--")
    ax.errorbar(
        table.iloc[:, 0], rows, xerr=2 * table.iloc[:, 1], fmt="o", color=canvas.BLUE, capsize=3
    )
    ax.set_yticks(rows, map(str, table.index), parse_math=False)
    ax.margins(y=0.2)
    return ax


def join_counts(
    result: JoinCountTests[AnalyticTest] | JoinCountTests[MonteCarloTest], ax: Axes | None = None
) -> Axes:
    """Draw how far each category's count of joins lies from its expectation."""
    rows = [
        (t.estimate - t.expectation, np.sqrt(max(t.variance, 0)))
        if isinstance(t, AnalyticTest)
        else (t.statistic - t.simulations.mean(), t.simulations.std())
        for t in result
    ]
    table = result.to_frame()[[]].assign(
        excess=[row[0] for row in rows], spread=[row[1] for row in rows]
    )
    return estimates(table, "same-colour joins above expectation", ax)


def score_tests(result: ScoreTest | ScoreTests | ModelTest, ax: Axes | None = None) -> Axes:
    """Draw the size of each chi-square statistic beside its critical value."""
    from scipy.special import chdtri

    ax, table = canvas.chart(ax, "chi-square", ""), result.to_frame().iloc[::-1]
    ax.barh(table.index, table["statistic"].abs(), 0.6, color=canvas.SKY)
    critical = chdtri(table["df"], 0.05)
    ax.scatter(critical, table.index, 300, canvas.VERMILION, marker="|", label="p = 0.05")
    if len(table) == 1:  # or the bar would fill the axes, and lie under the legend
        ax.set_ylim(-2, 2)
    ax.legend(frameon=False, markerscale=0.6)
    return ax


def small_sample_test(result: SmallSampleTest, ax: Axes | None = None) -> Axes:
    """Draw on the scale of the deviate, since the index itself is not normal."""
    label = "normal deviate of Moran's I"
    standard = replace(
        result, estimate=result.statistic, expectation=0.0, variance=1.0, label=label
    )
    return charts.plot_deviate(standard, ax=ax)


def tango_components(result: TangoTest, ax: Axes | None = None) -> Axes:
    """Draw the two components of Tango's index, among those of the replicates."""
    ax = canvas.chart(ax, "goodness of fit", "spatial autocorrelation")
    ax.scatter(result.gof_sim, result.sa_sim, 10, canvas.SKY, label="under the null")
    ax.scatter(
        result.gof,
        result.sa,
        50,
        canvas.VERMILION,
        marker="D",
        label=f"observed, {p_is(result.pvalue)}",
    )
    ax.legend(frameon=False)
    return ax
