import html
import io
import re

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import arealstats as ar
from arealstats.core.results import Result, ResultFrame
from arealstats.crosscheck.catalogue import catalogue
from arealstats.plot import canvas

FIRST = {}
for case in (case for cases in catalogue().values() for case in cases):
    FIRST.setdefault(case.function.__name__, case)


@pytest.fixture
def ax():
    return Figure().subplots()


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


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
    assert colours == [
        (canvas.BLANK, canvas.VERMILION, canvas.BLUE)[label] for label in scan.labels
    ]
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


def test_names_stay_text_in_html(sids):
    nasty = "<script>alert('x')</script> & co"
    listw = ar.nb2listw(ar.poly2nb(sids))
    page = ar.html_report(
        sids,
        sids.SID74,
        sids.BIR74,
        listw,
        names=sids.NAME.replace("Anson", nasty),
        title=nasty,
        nsim=99,
    )
    assert "<script" not in page
    assert page.count(html.escape(nasty)) >= 3
    assert {source[:22] for source in re.findall(r'(?:src|href)="([^"]*)"', page)} == {
        "data:image/png;base64,"
    }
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
