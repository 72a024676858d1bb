"""What the helpers of a port refuse. Their answers are held to R's in test_vocabulary.py."""

import geopandas
import pandas as pd
import pytest
import shapely

import arealstats as ar
from arealstats.migrate import like_r as r

LONG = pd.DataFrame({"id": [1, 1], "name": ["a", "a"], "value": [1, 2]})
IN_DEGREES = geopandas.GeoDataFrame(geometry=[shapely.box(0, 0, 1, 1)], crs=4326)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: r.pivot_wider(LONG, "name", "value"), "several values"),
        (lambda: r.pivot_longer(LONG, ["name", "value"]), "text and of numbers"),
        (lambda: r.st_join(IN_DEGREES, IN_DEGREES), "in degrees"),
        (lambda: r.st_distance(IN_DEGREES), "in degrees"),
        (lambda: r.st_filter(IN_DEGREES.to_crs(3857), IN_DEGREES), "coordinate systems"),
        (lambda: r.as_date(["1 March 2024"]), "is not a date"),
        (lambda: r.as_date("1 March", "%d %B"), "%B"),
        (lambda: r.format_c([1e5], width=6, flag="0"), "whole numbers"),
    ],
)
def test_what_r_would_do_in_another_way_is_refused(call, message):
    with pytest.raises(ar.InputError, match=message):
        call()


def test_across_stops_where_its_rule_picks_other_columns():
    def rule(table):
        return r.columns_of_kind(table, "numeric")

    assert r.with_same_columns(LONG, rule, ["id", "value"], line=3) is LONG
    with pytest.raises(SystemExit, match="R line 3"):
        r.with_same_columns(LONG.assign(more=0), rule, ["id", "value"], line=3)


def test_short_years_fall_in_the_century_that_rs_help_page_gives():
    dates = r.as_date(["1/3/68", "1/3/69", "30/2/24"], "%d/%m/%y")
    assert dates.tolist() == ["2068-03-01", "1969-03-01", pd.NA]


def test_a_reader_takes_a_plain_name(tmp_path):
    (tmp_path / "a.csv").write_text("a\n1\n")
    assert r.read_csv(str(tmp_path / "a.csv"))["a"].tolist() == [1]
