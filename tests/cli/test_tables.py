"""The flags for tables, names and rates, in each command."""

import json
import shlex
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

from arealstats.cli import main

pytestmark = pytest.mark.filterwarnings("always::arealstats.ArealstatsWarning")

Y, X = np.divmod(np.arange(36), 6)
HOT = (X > 3) & (Y > 3)
OLD = 1000 + 300 * X
CASES = np.column_stack([np.where(HOT, 12, 2), np.where(HOT, 6, 1) * OLD // 100])
POP = np.column_stack([np.full(36, 4000), OLD])
EXPECTED = POP @ (CASES.sum(0) / POP.sum(0))
MAP = "map.gpkg --id code"
SUMS = f"{MAP} --data ages.csv --cases cases --pop pop --sum"
STRATA = f"{MAP} --data ages.csv --cases cases --pop pop --strata age"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    columns = {"code": [f"c{k}" for k in range(36)], "town": [f"Town {k}" for k in range(36)]}
    shapes = shapely.box(5e5 + X, 4e6 + Y, 5e5 + X + 1, 4e6 + Y + 1)
    own = {"n": CASES.sum(1), "e": EXPECTED}
    geopandas.GeoDataFrame(columns | own, geometry=shapes, crs=32617).to_file("map.gpkg")
    ages = pd.DataFrame({"code": np.repeat(columns["code"], 2), "age": ["young", "old"] * 36})
    ages = ages.assign(cases=CASES.ravel(), pop=POP.ravel())
    ages.to_csv("ages.csv", index=False)
    lines = ages.assign(x=5e5 + X.repeat(2) + 0.5, y=4e6 + Y.repeat(2) + 0.5)
    lines.loc[lines.index.repeat(lines.cases), ["age", "x", "y"]].to_csv("lines.csv", index=False)

    def command(line, status=0):
        found = main(shlex.split(line))
        out, err = capsys.readouterr()
        assert found == status, err
        return err if status else json.loads(out) if "--json" in line else out

    return command


POINTS = f"{MAP} --data lines.csv --count --x x --y y --pop-data ages.csv --pop pop --strata age"


@pytest.mark.parametrize("source", [STRATA, POINTS, f"{MAP} --cases n --ex e"])
def test_the_scan_uses_expected_counts(run, source):
    best = run(f"scan {source} --nsim 0 --name town --json -o out.csv")["clusters"][0]
    c, e, total = CASES[HOT].sum(), EXPECTED[HOT].sum(), CASES.sum()
    assert sorted(best["names"]) == [f"Town {k}" for k in np.flatnonzero(HOT)]
    assert best["loglikrat"] == pytest.approx(
        c * np.log(c / e) + (total - c) * np.log((total - c) / (total - e))
    )
    assert best["rr"] == pytest.approx(c / e / ((total - c) / (total - e)))
    np.testing.assert_allclose(pd.read_csv("out.csv").expected, EXPECTED)


def test_a_scan_that_takes_no_expected_counts_is_adjusted_too(run):
    best = run(f"scan {STRATA} --method zip --nsim 0 --json")["clusters"][0]
    assert best["expected"] == pytest.approx(EXPECTED[HOT].sum())
    assert best["population"] == POP[HOT].sum()


def test_rates_are_per_so_many_people(run):
    rates, ratios = CASES.sum(1) / POP.sum(1), CASES.sum(1) / EXPECTED
    for flags, raw in {
        f"{SUMS} --per 1000": 1000 * rates,
        STRATA: ratios,
        f"{STRATA} --per 1000": 1000 * ratios * CASES.sum() / POP.sum(),
    }.items():
        areas = pd.DataFrame(run(f"smooth {flags} --name town --json")["areas"])
        np.testing.assert_allclose(areas.raw, raw)
        assert (areas.name[7], raw.min() < areas.estmm.median() < raw.max()) == ("Town 7", True)
        np.testing.assert_allclose(
            pd.DataFrame(run(f"lisa {flags} --nsim 0 --json")["areas"]).rate, raw
        )
    rate = 1000 * CASES[HOT].sum() / POP[HOT].sum()
    assert f"(rate per 1,000: {rate:.4g}): Town" in run(
        f"scan {SUMS} --per 1000 --name town --nsim 0"
    )


def test_lisa_prints_its_hot_spots(run):
    text = run(f"lisa {SUMS} --name town --nsim 0")
    areas = run(f"lisa {SUMS} --nsim 0 --json")["areas"]
    shown = [line.split()[0] for line in text.splitlines() if "Town" in line]
    assert (shown[0], set(shown)) == ("c35", {area["id"] for area in areas if area["hotspot"]})


def test_names_in_the_other_commands(run):
    assert "Town 35 (c35)" in run(f"neighbours {MAP} --name town --per 1000 -o links.csv")
    assert pd.read_csv("links.csv").iloc[0].tolist() == [0, "c0", "c1", "Town 0", "Town 1"]
    plain = run(f"autocorr {SUMS} --nsim 0 --json")["tests"]["moran_test"]["estimate"]
    scaled = run(f"autocorr {SUMS} --nsim 0 --name town --per 1000 --json")["tests"]["moran_test"]
    assert scaled["estimate"] == pytest.approx(plain)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (
            f"scan {MAP} --data ages.csv --cases cases --pop pop",
            "--where age=old; or add up counts with --sum",
        ),
        (f"scan {MAP} --data lines.csv --pop pop", "or --count"),
        (f"scan {SUMS} --ubpop 2", "--ubpop must be"),
        (f"scan {SUMS} --decimal x", "--decimal must be"),
        (f"scan {SUMS} --per 0", "--per must be"),
        (f"scan {SUMS} --name age", "no column 'age'"),
        (f"scan {STRATA} --ex e", "choose one"),
        (f"scan {STRATA} --type binomial", "takes no account"),
        (f"smooth {STRATA} --family binomial", "needs people"),
        (f"scan {POINTS} -o ages.csv", "is an input"),
        ("scan study.cas --where a=b", "--where cannot be used"),
    ],
)
def test_messages_speak_in_flags(run, line, cause):
    assert cause in run(line, 1)


def test_the_flags_for_repeats_and_the_header(run):
    ages = pd.read_csv("ages.csv").assign(pop=POP.sum(1).repeat(2))
    Path("ages.csv").write_text("code,age,cases,pop\nwrong,1,2,3\n" + ages.to_csv(index=False))
    for flags, people in (("", POP.sum(1)), ("--repeats add", 2 * POP.sum(1))):
        areas = pd.DataFrame(run(f"smooth {SUMS} --header 3 {flags} --json")["areas"])
        np.testing.assert_allclose(areas.raw, CASES.sum(1) / people)
    assert "--header must be" in run(f"smooth {SUMS} --header 0", 1)
    assert "--repeats add" in run(f"smooth {STRATA} --header 3", 1)


def test_an_empty_flag_is_one_that_was_not_given(run):
    found = run(f"smooth {SUMS} --sheet '' --ex '' --data-id '' --json")
    assert found["read"]["cases"] == CASES.sum()
