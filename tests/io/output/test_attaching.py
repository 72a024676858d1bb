"""A model's values by area, on the user's frame and in files."""

import geopandas
import numpy as np
import pandas as pd
import pytest

import arealstats as ar


@pytest.fixture
def places():
    ids = pd.Index(list("abcd"), name="code")
    points = geopandas.GeoSeries.from_xy(range(4), np.zeros(4), index=ids, crs=3857)
    return geopandas.GeoDataFrame({"y": [1, np.nan, 2, 6]}, index=ids, geometry=points)


@pytest.mark.parametrize("na_action", ["omit", "exclude"])
def test_a_fit_goes_to_its_own_rows(places, na_action):
    table = ar.attach(places.iloc[::-1], ar.lm("y ~ 1", places, na_action=na_action))
    np.testing.assert_allclose(table["residual"], [3, -1, np.nan, -2])
    np.testing.assert_allclose(table["fitted"], [3, 3, np.nan, 3])


def test_a_frame_that_has_lost_its_labels_gets_a_warning(places):
    fit = ar.lm("y ~ 1", places, na_action="omit")
    with pytest.warns(ar.AlignmentWarning, match="by position"):
        ar.attach(places.reset_index(), fit)


def test_a_fit_is_written_by_term_or_with_its_map_by_area(places, tmp_path):
    fit = ar.lm("y ~ 1", places, na_action="omit")
    ar.write_results(fit, tmp_path / "terms.csv")
    terms = pd.read_csv(tmp_path / "terms.csv", index_col="term")
    assert terms["estimate"].to_dict() == pytest.approx({"(Intercept)": 3})
    ar.write_results(fit, tmp_path / "areas.gpkg", geometry=places.iloc[::-1])
    areas = geopandas.read_file(tmp_path / "areas.gpkg")
    assert (areas["code"].tolist(), areas.geometry.x.tolist()) == (list("abcd"), [0, 1, 2, 3])
    np.testing.assert_allclose(areas["residual"], [-2, np.nan, -1, 3])


def test_impacts_are_not_taken_for_areas(tmp_path):
    city = ar.load_example("columbus")
    impacts = ar.impacts(ar.lm_slx("CRIME ~ INC + HOVAL", city, ar.nb2listw(ar.poly2nb(city))))
    with pytest.raises(ar.InputError, match="a row for each term"):
        ar.attach(city.head(2), impacts)
    with pytest.raises(ar.InputError, match="a row for each term"):
        ar.write_results(impacts, tmp_path / "out.gpkg", geometry=city.head(2))
