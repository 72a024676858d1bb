"""The report's maps, charts and table of areas."""

from typing import Any

import numpy as np

from arealstats.core.types import Floats
from arealstats.interactive.board import AreaColumn, Board, Lags, Layer, naming_columns
from arealstats.plot import canvas, themes
from arealstats.plot.result_themes import own_tail
from arealstats.plot.themes import Theme
from arealstats.report.analysis import CUTOFF, Analysis, Rates
from arealstats.report.study import Study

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


def spot_theme(a: Analysis) -> Theme:
    """Colour the spots that stand after adjustment, and more faintly those that do not."""
    doubtful = a.lisa["quadrant"].map(_DOUBTFUL).where(a.lisa["pvalue_sim"] < CUTOFF)
    labels = a.spots.astype(object).map(_KINDS).astype(object).fillna(doubtful.astype(object))
    labels = labels.fillna("not significant").where(a.lisa["pvalue"].notna(), "not tested")
    theme = Theme(labels.to_numpy(object), _PALETTE, "local Moran's I")
    return theme.among(a.study.used, a.study.gaps)


def interval(cases: Any) -> tuple[Floats, Floats]:
    """Return the exact 95% limits of Poisson counts (Garwood 1936)."""
    from scipy.special import gammaincinv

    return np.nan_to_num(gammaincinv(cases, 0.025)), gammaincinv(cases + 1, 0.975)


def _rate_views(study: Study, rates: Rates) -> tuple[list[AreaColumn], dict[str, Layer]]:
    assert study.counts is not None
    counts, funnel, noun = study.counts, rates.funnel, study.noun
    smoothed = study.scale * rates.smoothed["estmm"].to_numpy()
    expected = funnel.expected
    tails = own_tail(funnel.cases, expected)
    low, high = (study.spread(funnel.per * end / funnel.sizes) for end in interval(funnel.cases))
    cluster = np.zeros(len(study.ids))
    cluster[study.scanned] = rates.scan.labels

    columns = [AreaColumn("cases", counts.cases.to_numpy(), "count")]
    if counts.pop is not None:
        columns.append(AreaColumn("population", counts.pop.to_numpy(), "count"))
    if counts.pop is not None and study.standardised:
        crude = (study.per * counts.cases / counts.pop).where(study.used)
        unit, usual = f"per {study.per:,.15g}", funnel.sizes.sum() / counts.pop[study.used].sum()
        adjusted = study.spread(study.per * usual * funnel.rates)
        columns.append(AreaColumn(f"crude rate {unit}", crude.to_numpy(), hover=False))
        columns.append(AreaColumn(f"standardised rate {unit}", adjusted, hover=False))
    columns += [
        AreaColumn("expected", study.spread(funnel.sizes if study.standardised else expected)),
        AreaColumn(study.label, study.spread(funnel.rates)),
        AreaColumn("95% from", low, hover=False),
        AreaColumn("95% to", high, hover=False),
        AreaColumn(f"smoothed {noun}", study.spread(smoothed)),
        AreaColumn("Poisson p", study.spread(tails), "p"),
        AreaColumn("funnel", study.spread(funnel.theme.labels, None), "text", hover=False),
        AreaColumn("scan cluster", np.where(cluster > 0, cluster, np.nan), "count"),
    ]

    def layer(name: str, theme: Theme, caption: str) -> Layer:
        return Layer(name, theme.among(study.used, study.gaps), caption)

    def graded(values: Floats, title: str) -> Theme:
        return themes.around_overall(values, funnel.rates, funnel.overall, title)

    layers = {
        "raw": layer(
            noun.capitalize(),
            graded(funnel.rates, study.label),
            f"Warm areas are above the overall {noun}, and cool ones below. Small areas can reach "
            "either end by chance.",
        ),
        "smoothed": layer(
            f"Smoothed {noun}",
            graded(smoothed, f"smoothed {study.label}"),
            f"Empirical Bayes smoothing pulls small areas towards the overall {noun}. The classes "
            f"are those of the raw {noun}s.",
        ),
        "probability": layer(
            "Probability",
            themes.tail_probabilities(tails, funnel.cases < expected),
            f"How seldom the overall {noun} would give so many cases, or so few. Some areas are "
            "coloured by chance: up to one in twenty on each side.",
        ),
        "clusters": Layer(
            "Scan clusters",
            themes.clusters(rates.scan).among(study.scanned, study.gaps),
            "Circular scan: the p-values allow for every circle tried. RR is the risk inside over "
            "that outside.",
        ),
    }
    return columns, layers


def views_of(a: Analysis) -> tuple[Board, dict[str, Layer]]:
    """Return the board, and its layers by key."""
    study, spots = a.study, spot_theme(a)
    values = study.scale * study.values[study.used].to_numpy()
    if a.rates is None:
        theme = themes.graded(values, study.label).among(study.used, study.gaps)
        columns = [AreaColumn(study.label, study.values.to_numpy(), "count")]
        layers = {"raw": Layer("Values", theme, "Classes of about equal size; warm is high.")}
    else:
        columns, layers = _rate_views(study, a.rates)
    layers["spots"] = Layer(
        "Hot and cold spots",
        spots,
        "A hot spot is high among high neighbours, after allowing for the many areas tested. "
        f'"Possibly" marks p < {CUTOFF} without that allowance, which chance alone often gives.',
    )
    lags = Lags(study.spread(values), study.spread(a.listw.sparse @ values), study.label, spots)
    if a.rates is None:
        columns.append(AreaColumn("neighbours (spatial lag)", lags.lag))
    columns += [
        AreaColumn("local test", spots.labels, "text"),
        AreaColumn("local p", study.spread(a.lisa["pvalue_sim"]), "p", hover=False),
    ]
    board = Board(
        study.shapes,
        [*naming_columns(study.names, study.ids), *columns],
        list(layers.values()),
        lags,
        None if a.rates is None else a.rates.funnel,
        study.used,
        longlat=a.rates is not None and a.rates.scan.longlat,
        sort_by=study.label if a.rates is None else f"smoothed {study.noun}",
    )
    return board, layers
