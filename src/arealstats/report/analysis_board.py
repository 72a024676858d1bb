"""The standard analysis's maps, charts and table of areas."""

import numpy as np
import pandas as pd

from arealstats.core.types import Floats
from arealstats.interactive.board import AreaColumn, Board, Lags, Layer, naming_columns
from arealstats.plot import canvas, themes
from arealstats.plot.result_themes import own_tail
from arealstats.plot.themes import Theme
from arealstats.report.analysis import CUTOFF, StandardAnalysis
from arealstats.report.area_data import AreaData
from arealstats.report.scan_wording import CLUSTER_LAYER
from arealstats.scan import ScanResult

HOT, COLD, HIGH_ALONE, LOW_ALONE = "hot spot", "cold spot", "high among low", "low among high"
_KINDS = {"High-High": HOT, "Low-Low": COLD, "High-Low": HIGH_ALONE, "Low-High": LOW_ALONE}
POSSIBLY_HOT, POSSIBLY_COLD = "possibly hot", "possibly cold"
_DOUBTFUL = {"High-High": POSSIBLY_HOT, "Low-Low": POSSIBLY_COLD}
_PALETTE = {
    HOT: themes.WARM[2],
    POSSIBLY_HOT: "#F9C4A5",
    HIGH_ALONE: canvas.ORANGE,
    COLD: themes.COOL[2],
    POSSIBLY_COLD: "#B4D5E8",
    LOW_ALONE: "#35978F",
    "not significant": canvas.BLANK,
    "not tested": canvas.MISSING,
}


def spot_theme(analysis: StandardAnalysis) -> Theme:
    """Colour the spots that stand after adjustment, and more faintly those that do not."""
    doubtful = analysis.lisa["quadrant"].map(_DOUBTFUL).where(analysis.lisa["pvalue_sim"] < CUTOFF)
    labels = (
        analysis.spots.astype(object).map(_KINDS).astype(object).fillna(doubtful.astype(object))
    )
    labels = labels.fillna("not significant").where(analysis.lisa["pvalue"].notna(), "not tested")
    theme = Theme(labels.to_numpy(object), _PALETTE, "local Moran's I")
    return theme.among(analysis.data.used, analysis.data.gaps)


def interval(cases: Floats) -> tuple[Floats, Floats]:
    """Return the exact 95% limits of Poisson counts (Garwood 1936)."""
    from scipy.special import gammaincinv

    return np.nan_to_num(gammaincinv(cases, 0.025)), gammaincinv(cases + 1, 0.975)


def _rate_views(
    data: AreaData, smoothing: pd.DataFrame, scan: ScanResult
) -> tuple[list[AreaColumn], dict[str, Layer]]:
    assert data.counts is not None
    counts, funnel, noun = data.counts, data.funnel, data.noun
    smoothed = data.scale * smoothing["estmm"].to_numpy()
    expected = funnel.expected
    tails = own_tail(funnel.cases, expected)
    low, high = (data.spread(funnel.per * end / funnel.sizes) for end in interval(funnel.cases))
    cluster = np.zeros(len(data.ids))
    cluster[data.scanned] = scan.labels

    columns = [AreaColumn("cases", counts.cases.to_numpy(), "count")]
    if counts.pop is not None:
        columns.append(AreaColumn("population", counts.pop.to_numpy(), "count"))
    if counts.pop is not None and data.standardised:
        crude = (data.per * counts.cases / counts.pop).where(data.used)
        unit, usual = f"per {data.per:,.15g}", funnel.sizes.sum() / counts.pop[data.used].sum()
        adjusted = data.spread(data.per * usual * funnel.rates)
        columns.append(AreaColumn(f"crude rate {unit}", crude.to_numpy(), hover=False))
        columns.append(AreaColumn(f"standardised rate {unit}", adjusted, hover=False))
    columns += [
        AreaColumn("expected", data.spread(funnel.sizes if data.standardised else expected)),
        AreaColumn(data.label, data.spread(funnel.rates)),
        AreaColumn("95% from", low, hover=False),
        AreaColumn("95% to", high, hover=False),
        AreaColumn(f"smoothed {noun}", data.spread(smoothed)),
        AreaColumn("Poisson p", data.spread(tails), "p"),
        AreaColumn("funnel", data.spread(funnel.theme.labels), "text", hover=False),
        AreaColumn("scan cluster", np.where(cluster > 0, cluster, np.nan), "count"),
    ]

    def layer(name: str, theme: Theme, caption: str) -> Layer:
        return Layer(name, theme.among(data.used, data.gaps), caption)

    def graded(values: Floats, title: str) -> Theme:
        return themes.around_overall(values, funnel.rates, funnel.overall, title)

    layers = {
        "raw": layer(
            noun.capitalize(),
            graded(funnel.rates, data.label),
            f"Warm areas are above the overall {noun}, and cool ones below. Small areas can reach "
            "either end by chance.",
        ),
        "smoothed": layer(
            f"Smoothed {noun}",
            graded(smoothed, f"smoothed {data.label}"),
            f"Empirical Bayes smoothing pulls small areas towards the overall {noun}. The classes "
            f"are those of the raw {noun}s.",
        ),
        "probability": layer(
            "Probability",
            themes.tail_probabilities(tails, funnel.cases < expected),
            f"How seldom the overall {noun} would give so many cases, or so few. Some areas are "
            "coloured by chance: up to one in twenty on each side.",
        ),
        CLUSTER_LAYER: Layer(
            "Scan clusters",
            themes.clusters(scan).among(data.scanned, data.gaps),
            "Circular scan: the p-values allow for every circle tried. RR is the risk inside over "
            "that outside.",
        ),
    }
    return columns, layers


def board_of(analysis: StandardAnalysis) -> tuple[Board, dict[str, Layer]]:
    """Return the board, and its layers by key."""
    data, spots = analysis.data, spot_theme(analysis)
    values = data.scale * data.values[data.used].to_numpy()
    if analysis.smoothed is None or analysis.scan is None:
        theme = themes.graded(values, data.label).among(data.used, data.gaps)
        columns = [AreaColumn(data.label, data.values.to_numpy(), "count")]
        layers = {"raw": Layer("Values", theme, "Classes of about equal size; warm is high.")}
    else:
        columns, layers = _rate_views(data, analysis.smoothed, analysis.scan)
    layers["spots"] = Layer(
        "Hot and cold spots",
        spots,
        "A hot spot is high among high neighbours, after allowing for the many areas tested. "
        f'"Possibly" marks p < {CUTOFF} without that allowance, which chance alone often gives.',
    )
    lags = Lags(data.spread(values), data.spread(analysis.listw.sparse @ values), data.label, spots)
    if data.counts is None:
        columns.append(AreaColumn("neighbours (spatial lag)", lags.lag))
    columns += [
        AreaColumn("local test", spots.labels, "text"),
        AreaColumn("local p", data.spread(analysis.lisa["pvalue_sim"]), "p", hover=False),
    ]
    board = Board(
        shapes=data.shapes,
        columns=[*naming_columns(data.names, data.ids), *columns],
        layers=list(layers.values()),
        lags=lags,
        funnel=None if data.counts is None else data.funnel,
        in_funnel=data.used,
        longlat=analysis.scan is not None and analysis.scan.longlat,
        sort_by=data.label if data.counts is None else f"smoothed {data.noun}",
    )
    return board, layers
