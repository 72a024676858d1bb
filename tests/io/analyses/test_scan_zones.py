"""The files of zones and of flows: every row is used, or the file is refused."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import arealstats as ar
from arealstats.io.analyses.scan_zones import flow_of


@pytest.fixture
def study(grid):
    return ar.read_study("map.gpkg", id="id", cases="n", pop="pop")


@pytest.mark.parametrize(
    ("method", "text", "message"),
    [
        ("zones", "zone,id\nA,a00\n,a01\nB,a02\n,a03\n", "lines 3, 5: the zone's name is empty"),
        ("zones", "zone,id\nA,a00\nA,a01\nB,a02\n,a03\n", "line 5: the zone's name is empty"),
        ("zones", "zone,id\nA,a00\nA,\nB,a02\n", "line 3: the area's id is empty"),
        ("zones", "A,a00\nA,a01\nB,a02\n", "no header: its first row holds the area 'a00'"),
        ("flow", "a00,a01,5\na02,a03,7\n", "header"),
        ("flow", "a00,a01,\na02,a03,7\na01,a03,7\n", "header"),
        ("flow", "o,d,n\na00,a01,5\n,a03,7\na01,a03,4\n", "line 3: the area's id is empty"),
    ],
)
def test_a_file_that_would_lose_a_row_is_refused(study, method, text, message):
    Path("t.csv").write_text(text)
    with pytest.raises(ar.InputError, match=message):
        ar.scan_study(study, method, **{method: "t.csv"}, nsim=0)


@pytest.mark.parametrize(("first", "second"), [("1.1", "1.10"), ("NA", "SA"), ("Total", "Rest")])
def test_the_name_of_a_zone_is_any_text(study, first, second):
    rows = [f"{first},a00", f"{first},a01", f"{second},a08", f"{second},a09", "7,a10"]
    Path("t.csv").write_text("\n".join(["zone,id", *rows]))
    assert ar.scan_study(study, "zones", zones="t.csv", nsim=0).clusters[0].ids == ["a00", "a01"]


def test_a_flow_that_equals_the_sum_of_the_others_is_kept(study):
    rows = [f"a{k:02},a{k + 1:02},{10 * k}" for k in range(4, 12)]
    Path("t.csv").write_text("\n".join(["o,d,n", *rows, "a00,a01,600"]))
    assert flow_of(study, {"flow": "t.csv"}).iloc[-1].tolist() == ["a00", "a01", 600]


def test_a_population_that_changes_gives_its_mean_as_the_mass(grid):
    rows = [
        (area, year, age, 1, 100 * k + 20 * year + age)
        for k, area in enumerate(grid.index)
        for year in (1, 2, 3)
        for age in (1, 2)
    ]
    pd.DataFrame(rows, columns=["id", "year", "age", "y", "people"]).to_csv("t.csv", index=False)
    columns = {"id": "id", "cases": "y", "pop": "people", "date": "year", "strata": ["age"]}
    found = flow_of(ar.read_study("map.gpkg", "t.csv", **columns), {"mass": "people"})
    np.testing.assert_allclose(found, ar.gravity_flow(grid, 200 * np.arange(16) + 83))
