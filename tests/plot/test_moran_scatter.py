"""The Moran scatterplot."""

import io

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import arealstats as ar


def test_the_scatterplot_has_the_slope_of_moran(sids, ax):
    ar.moran_plot(sids.SID74 / sids.BIR74, ar.nb2listw(ar.poly2nb(sids)), ax=ax)
    (x0, y0), (x1, y1) = ax.lines[-1].get_xydata()
    assert (y1 - y0) / (x1 - x0) == pytest.approx(0.230910448846)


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


def test_drawing_writes_out_only_the_labels_that_it_shows(sids, ax):
    written = []

    class Name:
        def __str__(self):
            written.append(self)
            return "name"

    listw = ar.nb2listw(ar.poly2nb(sids))
    ar.moran_plot(sids.SID74 / sids.BIR74, listw, labels=[Name() for _ in range(100)], ax=ax)
    assert 0 < len(written) == len(ax.texts) <= 20
