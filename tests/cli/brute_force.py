"""Scans by the formulas of the papers, which try every zone. Nothing here uses arealstats."""

from typing import NamedTuple

import numpy as np
from scipy.special import xlogy


class Best(NamedTuple):
    """The highest scoring areas, and their first and last period."""

    score: float
    areas: list
    first: int = 0
    last: int = 0


def circles(xy, sizes, share=0.5):
    """List each area with its nearest others, while they hold at most a share of the sizes."""
    xy, sizes = np.asarray(xy, float), np.asarray(sizes, float)
    for centre in xy:
        order = np.argsort(np.hypot(*(xy - centre).T), kind="stable")
        fitting = np.cumsum(sizes[order]) <= share * sizes.sum()
        yield from (order[: k + 1].tolist() for k in np.flatnonzero(fitting))


def windows(periods, longest, prospective=False):
    """List the first and last period of each stretch of time."""
    lasts = [periods - 1] if prospective else range(periods)
    return [
        (first, last) for last in lasts for first in range(max(0, last - longest + 1), last + 1)
    ]


def poisson(cases, expected, total):
    """Kulldorff's (1997) log likelihood ratio for a high rate."""
    if cases <= expected:
        return 0.0
    rest = total - cases
    return xlogy(cases, cases / expected) + xlogy(rest, rest / (total - expected))


def mixture(inside, outside):
    """The log likelihood ratio for categories whose shares differ inside (Jung and others 2010)."""

    def fit(counts):
        return xlogy(counts, counts / np.sum(counts)).sum()

    inside, outside = np.asarray(inside, float), np.asarray(outside, float)
    return fit(inside) + fit(outside) - fit(inside + outside)


def best_cylinder(zones, stretches, cases, expected, people=None):
    """Scan tables of area by period: with `people` by the Bernoulli model, or else by Poisson's."""
    total, found = cases.sum(), []
    for zone in zones:
        for first, last in stretches:
            cells = np.ix_(zone, range(first, last + 1))
            inside = cases[cells].sum()
            score = poisson(inside, expected[cells].sum(), total)
            if people is not None and score > 0:
                well = people[cells].sum() - inside
                score = mixture([inside, well], [total - inside, people.sum() - total - well])
            found.append(Best(score, zone, first, last))
    return max(found, key=lambda best: best.score)


def normal(inside, outside):
    """Kulldorff, Huang and Konty (2009), for a high mean."""
    everyone = np.append(inside, outside)
    within = (len(inside) * inside.var() + len(outside) * outside.var()) / len(everyone)
    return (
        len(everyone) / 2 * np.log(everyone.var() / within) if inside.mean() > outside.mean() else 0
    )


def exponential(inside, outside):
    """Huang, Kulldorff and Gregorio (2007), for short survival and no censoring."""

    def fit(times):
        return -len(times) * np.log(times.mean())

    gain = fit(inside) + fit(outside) - fit(np.append(inside, outside))
    return gain if inside.mean() < outside.mean() else 0


def _by_category(inside, outside):
    levels = np.unique(np.append(inside, outside))
    return [np.array([(inside == level).sum(), (outside == level).sum()]) for level in levels]


def multinomial(inside, outside):
    """Jung and others (2010)."""
    return mixture(*np.transpose(_by_category(inside, outside)))


def ordinal(inside, outside):
    """Jung and others (2007): pool categories until the share that lies inside rises with them."""
    pooled = []
    for counts in _by_category(inside, outside):
        pooled.append(counts)
        while (
            len(pooled) > 1 and pooled[-2][0] / pooled[-2].sum() >= pooled[-1][0] / pooled[-1].sum()
        ):
            pooled[-2:] = [pooled[-2] + pooled[-1]]
    return mixture(*np.transpose(pooled))


def best_of_values(score, zones, areas, values):
    """Scan individuals, each with the position of its area and a value."""
    areas, values = np.asarray(areas), np.asarray(values, float)
    inside = ((zone, np.isin(areas, zone)) for zone in zones)
    found = [Best(score(values[rows], values[~rows]), zone) for zone, rows in inside if rows.any()]
    return max(found, key=lambda best: best.score)
