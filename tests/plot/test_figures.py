import io

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure

import arealstats as ar
from arealstats.core.results import Result, ResultFrame
from arealstats.crosscheck.catalogue import catalogue

FIRST = {}
for case in (case for cases in catalogue().values() for case in cases):
    FIRST.setdefault(case.function.__name__, case)


@pytest.fixture
def ax():
    return Figure().subplots()


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def warmth(colour):
    """1 for a warm colour, -1 for a cool one and 0 for a grey."""
    red, _, blue = to_rgb(colour)
    return np.sign(red - blue)


def dots(ax):
    """The colours of a map of points."""
    return [to_hex(colour) for colour in ax.collections[0].get_facecolors()]


def row_of(n):
    return np.column_stack([np.arange(n), np.zeros(n)])


def test_every_result_prints_tabulates_and_plots():
    plotted = set()
    for case in FIRST.values():
        result = case.trial().result
        if not isinstance(result, Result | ResultFrame):
            continue
        assert len(result.to_frame()) > 0
        assert str(result).strip() and result._repr_html_()
        ax, needs_map = (
            Figure().subplots(),
            (ar.Neighbours, ar.Weights, ar.PointGraph, ar.Zoning, ar.Components),
        )
        size = len(result.ids if hasattr(result, "ids") else result.to_frame())
        places = np.random.default_rng(1).random((size, 2))
        assert result.plot(places if isinstance(result, needs_map) else None, ax=ax) is ax
        if isinstance(result, ResultFrame):
            assert result.plot(places, ax=Figure().subplots()).has_data()
        assert ax.has_data(), case.name
        plotted.add(type(result))
    assert len(plotted) >= 16


def test_clusters_colour_their_own_areas(sids, ax):
    scan = ar.scan_test(sids, sids.SID74, sids.BIR74, nsim=999, longlat=True, seed=42)
    ar.plot_clusters(scan, sids.centroid.iloc[::-1], ax=ax)
    colours = [to_hex(colour).upper() for colour in ax.collections[0].get_facecolors()]
    assert len(set(colours)) == len(set(zip(colours, scan.labels, strict=True))) == 3
    assert [warmth(colour) for colour in colours] == np.sign(scan.labels).tolist()
    assert legend(ax) == ["1: RR 1.50, p = 0.001", "2: RR 4.81, p = 0.003", "no cluster"]


def test_the_scatterplot_has_the_slope_of_moran(sids, ax):
    ar.moran_plot(sids.SID74 / sids.BIR74, ar.nb2listw(ar.poly2nb(sids)), ax=ax)
    (x0, y0), (x1, y1) = ax.lines[-1].get_xydata()
    assert (y1 - y0) / (x1 - x0) == pytest.approx(0.230910448846)


def test_each_link_is_drawn_once(sids, ax):
    assert (
        len(ar.plot_neighbours(ar.poly2nb(sids), sids, ax=ax).collections[-3].get_segments()) == 245
    )


def test_a_choropleth_shows_missing_values_and_odd_labels(ax):
    ar.plot_choropleth([[0, 0], [1, 0], [2, 0]], [1, 5, np.nan], label=r"$\frac cost$", ax=ax)
    ax.figure.draw_without_rendering()
    assert legend(ax) == ["1", "5", "no value"]


def test_the_funnel_marks_what_chance_does_not_explain(ax):
    ar.plot_funnel([10, 11, 9, 40, 100], [1000, 1000, 1000, 1000, 10_000], ax=ax)
    assert ax.collections[-1].get_offsets().tolist() == [[1000, 40]]


def test_the_funnel_is_warm_above_and_cool_below(ax):
    ar.plot_funnel([100, 160, 40, 10_000], [1000, 1000, 1000, 100_000], ax=ax)
    found = {c.get_offsets()[0, 1]: warmth(c.get_facecolors()[0]) for c in ax.collections[2:]}
    assert found == {100: 0, 160: 1, 40: -1}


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


def test_smoothed_rates_are_classed_around_the_overall_rate(ax):
    ar.eb_est([100, 1000, 1000, 1900], [10_000] * 4).plot(row_of(4), ax=ax)
    assert [*map(warmth, dots(ax))] == [-1, 0, 0, 1]


@pytest.mark.parametrize(
    "tabulate", [ar.choynowski, ar.probmap, lambda *a: ar.probmap(*a, alternative="greater")]
)
def test_the_probability_map_breaks_at_levels_of_significance(tabulate, ax):
    # Ten are expected in each but the last. From tables, P(X ≥ 22, 19, 16) is 0.0007, 0.0072 and
    # 0.0487, and P(X ≤ 1, 2, 4) is 0.0005, 0.0028 and 0.0293.
    cases, pop = [22, 19, 16, 1, 2, 4, 6, 0], [*[1e6] * 7, 1]
    tabulate(cases, pop).plot(row_of(8), ax=ax)
    names = dict(
        zip(
            (to_hex(p.get_facecolor()) for p in ax.get_legend().get_patches()),
            legend(ax),
            strict=True,
        )
    )
    assert [names[colour] for colour in dots(ax)] == [
        *(f"{side}, p ≤ {level}" for side in ("high", "low") for level in (0.001, 0.01, 0.05)),
        *["not significant"] * 2,
    ]
    assert [*map(warmth, dots(ax))] == [1, 1, 1, -1, -1, -1, 0, 0]


def test_probabilities_without_their_sides_are_mapped_as_values(ax):
    ar.plot_result(ar.probmap([0, 4], [100, 100])[["pmap"]], row_of(2), ax=ax)
    assert legend(ax) == ["0.135", "0.947"]  # P(X ≤ 0) and P(X ≤ 4), where 2 are expected


def test_a_figure_gives_no_p_value_as_zero(ax):
    test = ar.moran_test(np.arange(2500.0), ar.nb2listw(ar.cell2nb(50, 50)))
    assert test.pvalue == 0
    assert legend(test.plot(ax=ax))[-1] == "observed, p < 0.0001"


def test_ids_stay_text_in_a_notebook():
    nasty = "<script>alert('x')</script> & co"
    island = ar.Neighbours.from_lists([[]], ids=[nasty])
    assert "<script" not in island._repr_html_()


def test_moran_plot_names_the_influential_areas_as_text(sids, ax):
    rate, listw = sids.SID74 / sids.BIR74, ar.nb2listw(ar.poly2nb(sids))
    names = pd.Series([f"$\\{k}_$" for k in range(100)], sids.index)
    table = ar.moran_plot(rate, listw, labels=names, xlab="$a_$", return_df=True, ax=ax)
    ax.figure.savefig(io.BytesIO())
    assert {text.get_text() for text in ax.texts} == set(names[table.is_inf])
    assert rate.idxmax() in table.index[table.is_inf]
    assert not ar.moran_plot(rate, listw, labels=False, ax=Figure().subplots()).texts


@pytest.mark.parametrize("x", [[1, 1, 1, 1], [1, 2, 4], [0, 0, 0, 0, 1]])
def test_moran_plot_draws_where_influence_is_undefined(x, ax):
    table = ar.moran_plot(x, ar.nb2listw(ar.cell2nb(1, len(x))), return_df=True, ax=ax)
    assert ax.collections[0].get_offsets()[:, 0].tolist() == x
    assert not np.isfinite(table.dffit.iloc[-1]) or table.dffit.iloc[-1] == 0


def test_moran_plot_draws_two_areas(ax):
    ar.moran_plot([1, 2], ar.nb2listw(ar.cell2nb(1, 2)), ax=ax)
    assert ax.collections[0].get_offsets().tolist() == [[1, 2], [2, 1]]
