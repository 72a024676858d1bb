"""Figures that are not maps."""

import numpy as np

import arealstats as ar
from tests.plot.reading import legend, warmth


def test_the_funnel_marks_what_chance_does_not_explain(ax):
    ar.plot_funnel([10, 11, 9, 40, 100], [1000, 1000, 1000, 1000, 10_000], ax=ax)
    assert ax.collections[-1].get_offsets().tolist() == [[1000, 40]]


def test_the_funnel_is_warm_above_and_cool_below(ax):
    ar.plot_funnel([100, 160, 40, 10_000], [1000, 1000, 1000, 100_000], ax=ax)
    found = {c.get_offsets()[0, 1]: warmth(c.get_facecolors()[0]) for c in ax.collections[2:]}
    assert found == {100: 0, 160: 1, 40: -1}


def test_a_figure_gives_no_p_value_as_zero(ax):
    test = ar.moran_test(np.arange(2500.0), ar.nb2listw(ar.cell2nb(50, 50)))
    assert test.pvalue == 0
    assert legend(test.plot(ax=ax))[-1] == "observed, p < 0.0001"
