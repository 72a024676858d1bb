"""Figures of neighbours and of trees."""

import geopandas
import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import LineCollection
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import arealstats as ar

XY = pd.DataFrame([[0, 0], [1, 1], [2, 0], [3, 1]], ["a", "b", "$c_$", "d"])
NB = ar.dnearneigh(XY, 0, 1.5)
DATA = pd.Series([1, 2, 8, 9], XY.index)
TREE = ar.mstree(ar.nb2listw(NB, ar.nbcosts(NB, DATA), style="B"), 0)


def lines(ax):
    ax.figure.draw_without_rendering()
    return next(c for c in ax.collections if isinstance(c, LineCollection))


def test_r_styles_reach_the_lines():
    ax = NB.plot(XY, col="grey60", lwd=3, lty=2, points=False, xlim=(0, 9), ax=Figure().subplots())
    assert (len(ax.collections), ax.get_xlim()) == (1, (0, 9))
    assert (to_hex(lines(ax).get_colors()[0]), lines(ax).get_linewidth()[0]) == ("#999999", 3)
    assert lines(ax).get_linestyle()[0][1] is not None


def test_arrows_end_at_the_neighbours_in_the_colour_of_their_origin():
    colours = pd.Series(["red", "red", "red", "blue"], XY.index)[::-1]
    one_way = ar.Neighbours.from_lists([[1], [], [], [0]], ids=XY.index)
    ax = one_way.plot(XY, col=colours, arrows=True, points=False, ax=Figure().subplots())
    assert [to_hex(colour) for colour in lines(ax).get_colors()] == ["#ff0000", "#0000ff"]
    assert ax.collections[-1].get_offsets().tolist() == [[1, 1], [0, 0]]


def test_adding_leaves_the_map_as_it_is(sids):
    ax = ar.plot_choropleth(sids, "SID74", ax=Figure().subplots())
    before = len(ax.collections)
    ar.plot_neighbours(ar.poly2nb(sids), sids, add=True, points=False, ax=ax)
    assert len(ax.collections) == before + 1


def test_a_tree_is_drawn_on_a_shuffled_map_and_its_cuts_are_left_out():
    ax = TREE.plot(XY[::-1], ax=Figure().subplots())
    np.testing.assert_array_equal(lines(ax).get_segments(), XY.to_numpy()[[[0, 1], [1, 2], [2, 3]]])
    assert [text.get_text() for text in ax.texts] == list(XY.index)
    ax = ar.plot_skater(ar.skater(TREE, DATA, 1), XY, label_areas=False, ax=Figure().subplots())
    np.testing.assert_array_equal(lines(ax).get_segments(), XY.to_numpy()[[[0, 1], [2, 3]]])
    assert not ax.texts


@pytest.mark.parametrize("options", [{"col": "nocolour"}, {"col": ["red"] * 3}, {"lty": "wavy"}])
def test_a_bad_style_is_named(options):
    with pytest.raises(ar.InputError, match=next(iter(options))):
        NB.plot(XY, ax=Figure().subplots(), **options)


def test_each_link_is_drawn_once(sids, ax):
    assert (
        len(ar.plot_neighbours(ar.poly2nb(sids), sids, ax=ax).collections[-3].get_segments()) == 245
    )


def test_the_labels_may_be_named_as_a_column(ax):
    points = geopandas.points_from_xy(XY[0], XY[1])
    towns = geopandas.GeoDataFrame({"town": list("WXYZ")}, XY.index, geometry=points)
    TREE.plot(towns[::-1], label_areas="town", ax=ax)
    assert [text.get_text() for text in ax.texts] == list("WXYZ")
