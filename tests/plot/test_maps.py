"""Figures on the map."""

import numpy as np
import pytest
from matplotlib.colors import to_hex

import arealstats as ar
from tests.plot.reading import dots, legend, row_of, warmth


def test_clusters_colour_their_own_areas(sids, ax):
    scan = ar.scan_test(sids, sids.SID74, sids.BIR74, nsim=999, longlat=True, seed=42)
    ar.plot_clusters(scan, sids.centroid.iloc[::-1], ax=ax)
    colours = [to_hex(colour).upper() for colour in ax.collections[0].get_facecolors()]
    assert len(set(colours)) == len(set(zip(colours, scan.labels, strict=True))) == 3
    assert [warmth(colour) for colour in colours] == np.sign(scan.labels).tolist()
    assert legend(ax) == ["1: RR 1.50, p = 0.001", "2: RR 4.81, p = 0.003", "no cluster"]


def test_a_choropleth_shows_missing_values_and_odd_labels(ax):
    ar.plot_choropleth([[0, 0], [1, 0], [2, 0]], [1, 5, np.nan], label=r"$\frac cost$", ax=ax)
    ax.figure.draw_without_rendering()
    assert legend(ax) == ["1", "5", "no value"]


@pytest.mark.parametrize("ex", [None, [1.0] * 12])
def test_low_clusters_are_cool_beside_high_ones(ex, ax):
    cases = [150, 150, 50, 50, 50, 50, 50, 50, 50, 50, 2, 2]
    scan = ar.scan_test(row_of(12), cases, [1000] * 12, ex=ex, rates="both", ubpop=0.17, seed=1)
    assert [*map(warmth, dots(ar.plot_clusters(scan, ax=ax)))] == [1, 1, *[0] * 8, -1, -1]


def test_a_clusters_risk_allows_for_the_expected_counts(ax):
    # Its crude rate is half that outside; against expectation it is (50 / 10) / (500 / 500).
    cases, ex = [50, *[100] * 5], [10, *[100] * 5]
    scan = ar.scan_test(row_of(6), cases, [1000] * 6, ex=ex, ubpop=0.2, nsim=99, seed=1)
    assert legend(ar.plot_clusters(scan, ax=ax))[0] == "1: adjusted RR 5.00, p = 0.01"
    assert warmth(dots(ax)[0]) == 1


def test_groups_may_be_named_as_a_column(sids, ax):
    four = sids.iloc[:4].assign(zone=[7, 9, 9, 7])
    assert legend(ar.plot_groups("zone", four, ax=ax)) == ["group 7", "group 9"]
    first, second, third, fourth = dots(ax)
    assert first == fourth != second == third
