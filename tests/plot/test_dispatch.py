"""Each result's usual figure."""

import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import arealstats as ar
from arealstats.core.results import Result, ResultFrame
from arealstats.crosscheck.catalogue import catalogue
from tests.plot.reading import dots, legend, row_of, warmth

FIRST = {}
for case in (case for cases in catalogue().values() for case in cases):
    FIRST.setdefault(case.function.__name__, case)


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
        if isinstance(result, ResultFrame) and result.method != "impacts":  # which are by term
            assert result.plot(places, ax=Figure().subplots()).has_data()
        assert ax.has_data(), case.name
        plotted.add(type(result))
    assert len(plotted) >= 16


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


def test_ids_stay_text_in_a_notebook():
    nasty = "<script>alert('x')</script> & co"
    island = ar.Neighbours.from_lists([[]], ids=[nasty])
    assert "<script" not in island._repr_html_()
