"""The figures of a fitted model."""

import numpy as np
import pandas as pd
import pytest

import arealstats as ar
from arealstats.plot import canvas
from tests.plot.reading import dots, legend, warmth
from tests.report.reading import columns_of, legends_of

IDS = list("abcdefghi")
# About their mean of 10 these have the root mean square 4.
RESIDUALS = np.array([-9, -3, np.nan, -1, 0, 1, 2.5, 3.5, 6]) * 4 / np.sqrt(146.5 / 8)


@pytest.fixture(scope="module")
def places():
    import geopandas

    points = geopandas.GeoSeries.from_xy(range(9), np.zeros(9), index=IDS)
    return geopandas.GeoDataFrame({"y": 10 + RESIDUALS}, index=IDS, geometry=points)


@pytest.fixture(scope="module")
def fit(places):
    return ar.lm("y ~ 1", places, na_action="omit")


@pytest.fixture(scope="module")
def lag_fit():
    city = ar.load_example("columbus")
    return ar.lagsarlm("CRIME ~ INC + I(1e6 * HOVAL)", city, ar.nb2listw(ar.poly2nb(city)))


def test_residuals_diverge_about_zero_on_a_map_in_any_order(fit, places, ax):
    fit.plot(places.iloc[::-1], ax=ax)
    assert ax.collections[0].get_offsets()[:, 0].tolist() == list(range(9))
    assert [warmth(colour) for colour in dots(ax)] == [-1, -1, 0, 0, 0, 0, 1, 1, 1]
    assert dots(ax)[2] == canvas.MISSING.lower() != dots(ax)[3]
    assert legend(ax) == ["up to -8", "-4 to -2", "-2 to 2", "2 to 4", "4 to 8", "no value"]


def test_without_a_map_residuals_stand_against_fitted_values(fit, ax):
    points = np.ma.compress_rows(fit.plot(ax).collections[0].get_offsets())
    np.testing.assert_allclose(points.T, [np.full(8, 10), np.delete(RESIDUALS, 2)], atol=1e-12)


def test_the_interactive_map(fit, places):
    page = fit.explore(places.iloc[::-1]).html
    np.testing.assert_allclose(columns_of(page)["residual"], RESIDUALS, atol=1e-5)
    assert legends_of(page)[0]["no value"] == canvas.MISSING


def test_each_term_of_the_impacts_has_its_own_scale(ax):
    table = pd.DataFrame(
        {"direct": [1, -2e-6, 0], "indirect": [3, 1e-6, 0], "total": [4, -1e-6, 0]},
        ["a", "$b$", "c"],
    )
    table = table.join(0.5 * table.add_suffix("_low")).join(2 * table.add_suffix("_high"))
    ar.plot_impacts(table, ax=ax)
    marks = {line.get_label(): line.get_xdata() for line in ax.lines}
    np.testing.assert_allclose(marks["direct"], [1 / 8, -1 / 2, 0])
    np.testing.assert_allclose(marks["total"], [1 / 2, -1 / 4, 0])
    np.testing.assert_allclose(ax.collections[1].get_segments()[0], [[3 / 16, 1], [3 / 4, 1]])
    assert [label.get_text() for label in ax.get_yticklabels()] == ["a", "$b$", "c"]
    figures = [label.get_text() for label in ax.child_axes[0].get_yticklabels()]
    assert figures[1:4] == ["3  (1.5 to 6)", "4  (2 to 8)", "-2e-06  (-1e-06 to -4e-06)"]
    assert "95% limits" in ax.get_xlabel()


def test_impacts_without_draws_have_no_limits(lag_fit, ax):
    ar.impacts(lag_fit).plot(ax=ax)
    assert ax.child_axes[0].get_yticklabels()[2].get_text() == "-1.82"  # as in R
    assert "limits" not in ax.get_xlabel()


def test_a_model_test_stands_beside_its_critical_value(ax):
    ar.ModelTest("A test", "LR", -9.0, 1, 0.0027).plot(ax)
    assert ax.patches[0].get_width() == 9
    assert ax.collections[0].get_offsets()[0, 0] == pytest.approx(3.841459)


def test_mistakes(lag_fit, places):
    impacts = ar.impacts(lag_fit)
    for draw in (impacts.plot, impacts.explore):
        with pytest.raises(ar.InputError, match="a row for each term"):
            draw(places)
    with pytest.raises(ar.InputError, match="a table from impacts"):
        ar.plot_impacts(lag_fit)
    with pytest.raises(ar.InputError, match="model"):
        ar.plot_residuals(impacts, places)


def test_a_map_with_more_rows_than_a_numbered_fit_gets_a_warning(ax):
    city = ar.load_example("columbus")
    part = ar.lm("CRIME ~ INC", city[city.CP == 0].reset_index(drop=True))
    with pytest.warns(ar.AlignmentWarning, match="the map has 49 areas and the result 25"):
        part.plot(city, ax=ax)
