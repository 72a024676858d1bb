"""The caution against testing counts where populations differ."""

import geopandas
import numpy as np
import pytest
import shapely

from arealstats.cli import main

pytestmark = pytest.mark.filterwarnings("always::arealstats.ArealstatsWarning")

RANDOM = np.random.default_rng(0)
PEOPLE = RANDOM.integers(1000, 50_000, 16)
COUNTS = RANDOM.poisson(PEOPLE / 500)


@pytest.fixture
def messages(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(command, var, values, people):
        y, x = np.divmod(np.arange(16), 4)
        shapes = shapely.box(x, y, x + 1, y + 1)
        columns = {var: values, "Pop2020": people}
        geopandas.GeoDataFrame(columns, geometry=shapes, crs=3857).to_file("map.gpkg")
        assert main([command, "map.gpkg", "--var", var, "--nsim", "9"]) == 0
        return capsys.readouterr().err

    return run


@pytest.mark.parametrize(
    ("command", "var", "values"),
    [("lisa", "deaths", COUNTS[::-1]), ("autocorr", "dengue", COUNTS), ("report", "n", COUNTS)],
)
def test_counts_beside_people(messages, command, var, values):
    assert f"--cases {var} --pop Pop2020" in messages(command, var, values, PEOPLE)


@pytest.mark.parametrize(
    ("var", "values", "people"),
    [
        ("deaths", COUNTS, 90_000),
        ("deaths", COUNTS / 7, PEOPLE),
        ("deaths_per_100k", COUNTS, PEOPLE),
        ("altitude", COUNTS.max() - COUNTS, PEOPLE),
        ("turnover", PEOPLE * 3, PEOPLE),
    ],
)
def test_other_measures(messages, var, values, people):
    assert "--cases" not in messages("autocorr", var, values, people)


@pytest.fixture
def smooth(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(rows, flags):
        (tmp_path / "t.csv").write_text(f"id,n,pop\nA,3,100\nB,5,300\n{rows}")
        return main(f"smooth t.csv --cases n {flags}".split()), capsys.readouterr().err

    return run


@pytest.mark.parametrize(
    ("row", "flags", "where"),
    [
        ("C,,50", "--id id --pop pop", "n!="),
        ("C,2,", "--id id --pop pop", "id!=C"),
        ("C,2,0", "--id id --pop pop", "id!=C"),
        ("C,0,0", "--id id --pop pop", "id!=C"),
        ("C,2,0", "--pop pop", "pop!=0"),
        ("C,2,", "--pop pop", "pop!="),
    ],
)
def test_an_area_without_a_rate_is_refused_with_a_flag_that_works(smooth, row, flags, where):
    status, messages = smooth(row, flags)
    assert status and f"--where '{where}'" in messages
    status, messages = smooth(row, f"{flags} --where {where}")
    assert not status and "2 areas, 8 cases, 400 people" in messages


def test_a_method_that_accepts_an_empty_area_still_does(smooth):
    assert smooth("C,0,0", "--pop pop --method probmap")[0] == 0


def test_repeated_expected_counts(smooth):
    assert "taken once" in smooth("A,1,100\nB,2,300", "--id id --ex pop --sum")[1]


def test_many_joined_areas_without_people(smooth, tmp_path):
    ids = list("CDEFGH")
    (tmp_path / "p.csv").write_text("id,size\nA,10\nB,30\n" + "".join(f"{k},0\n" for k in ids))
    rows, flags = "".join(f"{k},1,5\n" for k in ids), "--id id --pop size --pop-data p.csv"
    assert "--where 'size!=0' --drop-unmatched" in smooth(rows, flags)[1]
    assert (
        "2 areas, 8 cases, 40 people"
        in smooth(rows, f"{flags} --where size!=0 --drop-unmatched")[1]
    )


def test_suppressed_counts_are_not_missing(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("x,y,n,pop\n0,0,<5,100\n1,0,9,300\n3,0,30,200\n7,0,6,400\n")
    flags = "--x x --y y --planar --cases n --pop pop --method censored --per 100 --nsim 0"
    assert main(["scan", str(path), *flags.split()]) == 0
