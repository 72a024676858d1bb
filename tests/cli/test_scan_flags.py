"""The flags for SaTScan's zones and further settings give what the library's functions do."""

import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import arealstats as ar
from arealstats.cli import main

G = np.random.default_rng(3)
IDS = pd.Index([f"0{k}" for k in range(10)], name="code")
AREAS = pd.DataFrame(G.uniform(1000, 9000, (10, 2)).round(), IDS, ["x", "y"]).assign(
    people=G.integers(800, 1200, 10),
    flu=[60, 9, 12, 45, 10, 8, 30, 11, 9, 10],
    mumps=[4, 30, 5, 3, 6, 4, 5, 2, 6, 3],
)
ROWS = pd.MultiIndex.from_product(
    [IDS, pd.date_range("2024-03-01", periods=6), ["flu", "mumps"]], names=["code", "day", "what"]
).to_frame(index=False)
ROWS["n"] = G.poisson(2, len(ROWS)) + 9 * ((ROWS.code == "05") & (ROWS.day > "2024-03-04"))
ROWS = ROWS.join(AREAS[["x", "y", "people"]], on="code")
LINKS = pd.DataFrame({"a": ["00", "03", "01"], "b": ["03", "06", "02"], "km": [1, 2.5, np.nan]})
CENTRES = pd.DataFrame({"x": [2000.5, 7000], "y": [3000, 6000.5]})
BY_AREA = "areas.csv --id code --x x --y y --cases flu --pop people"
BY_DAY = "rows.csv --id code --x x --y y --cases n --date day"
TEST = {"nsim": 19, "seed": 1}


@pytest.fixture
def scan(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    AREAS.to_csv("areas.csv")
    for name, table in {"rows": ROWS, "links": LINKS, "centres": CENTRES}.items():
        table.to_csv(f"{name}.csv", index=False)
    Path("order.csv").write_text("centre,neighbour\n06,00\n01,01\n06,03\n")

    def command(line, status=0):
        found = main(shlex.split(f"scan {line} --nsim 19 --seed 1 --json"))
        out, err = capsys.readouterr()
        assert found == status, err
        return " ".join(err.split()) if status else json.loads(out)

    return command


def assert_same(document, result):
    found = [(c["ids"], c["test_statistic"], c["pvalue"]) for c in document["clusters"]]
    assert found == [(c.ids, pytest.approx(c.test_statistic), c.pvalue) for c in result.clusters]


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--network links.csv", {"zones": ar.Network(LINKS)}),
        ("--centres centres.csv", {"zones": ar.Circular(centres=CENTRES)}),
        ("--neighbour-order order.csv", {"zones": ar.NeighbourOrder([["06", "00", "03"], ["01"]])}),
        (
            "--zones elliptic --convention satscan --shape 3 --nangle 3 --centres centres.csv",
            {"zones": ar.Elliptic(shape=[3], nangle=[3], convention="satscan", centres=CENTRES)},
        ),
        ("--reported-radius 0 --min-rr 2", {"reported_radius": 0, "min_rr": 2}),
        ("--iterations 3", {"iterations": 3}),
    ],
)
def test_counts_by_area(scan, flags, options):
    expected = ar.spatial_scan_test(AREAS[["x", "y"]], AREAS.flu, AREAS.people, **options, **TEST)
    assert_same(scan(f"{BY_AREA} {flags}"), expected)


def test_the_json_has_the_gini_coefficients_and_the_rounds(scan):
    document = scan(f"{BY_AREA} --gini --gini-sizes 0.15 --gini-sizes 0.4")
    assert [row["size"] for row in document["gini"]] == [0.15, 0.4]
    assert document["gini_size"] in (0.15, 0.4) and any(c["gini"] for c in document["clusters"])
    document = scan(f"{BY_AREA} --iterations 2")
    totals = [own["data_sets"][0]["total_cases"] for own in document["iterations"]]
    assert totals == [204, 204 - document["clusters"][0]["cases"]]


@pytest.mark.parametrize("model", ["poisson", "binomial"])
def test_further_columns_of_cases_are_data_sets(scan, model):
    cases = AREAS[["flu", "mumps"]]
    people = {"pop": AREAS.people}
    if model == "binomial":
        people = {"controls": pd.DataFrame({name: AREAS.people - cases[name] for name in cases})}
    document = scan(f"{BY_AREA} --further-cases mumps --type {model}")
    assert_same(document, ar.spatial_scan_test(AREAS[["x", "y"]], cases, **people, **TEST))
    assert [(own["name"], own["total_cases"]) for own in document["data_sets"]] == [
        ("flu", 204),
        ("mumps", 68),
    ]
    assert [own["name"] for own in document["clusters"][0]["sets"]] == ["flu", "mumps"]


@pytest.mark.parametrize("pop", [None, "people"])
def test_a_column_tells_the_data_sets_of_dated_cases_apart(scan, pop):
    document = scan(
        f"{BY_DAY} --data-set what --combine adjustment" + (" --pop people" * bool(pop))
    )
    columns = {"area": "code", "date": "day", "count": "n", "data_set": "what"}
    expected = ar.spacetime_scan_test(
        AREAS[["x", "y"]], ROWS, pop, **columns, combine="adjustment", **TEST
    )
    assert_same(document, expected)
    totals = {own["name"]: own["total_cases"] for own in document["data_sets"]}
    assert totals == ROWS.groupby("what").n.sum().to_dict()


def test_a_column_tells_the_data_sets_of_values_apart(scan):
    document = scan("rows.csv --id code --x x --y y --var n --method normal --data-set what")
    expected = ar.normal_scan_test(
        AREAS[["x", "y"]], ROWS.n.to_numpy(), area=ROWS.code, data_set=ROWS.what, **TEST
    )
    assert_same(document, expected)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"{BY_AREA} --data-set what", "name it with --further-cases"),
        (f"{BY_AREA} --method flex --gini", "flex does not take --gini"),
        (f"{BY_AREA} --space-adjustment stratified", "can only be used with --date"),
        (f"{BY_AREA} --network links.csv --centres centres.csv", "does not take --centres"),
        (f"{BY_AREA} --method spatial --zones network", "--network must be given"),
        (f"{BY_AREA} --centres bare.csv", "expected a header"),
        (f"{BY_AREA} --further-cases mumps --ex people", "the first data set alone"),
        (f"{BY_AREA} --network links.csv -o links.csv", "links.csv"),
        (f"{BY_DAY} --sum --further-cases n", "does not take --further-cases"),
    ],
)
def test_flags_that_do_not_suit_are_refused(scan, line, message):
    Path("bare.csv").write_text("2000,3000\n7000,6000\n")
    assert message in scan(line, status=1)


def test_headings_decide_the_order_of_the_columns(scan):
    CENTRES[["y", "x"]].to_csv("yx.csv", index=False)
    Path("back.csv").write_text("neighbour,Center\n00,06\n01,01\n03,06\n")
    for flag, usual, other in (("centres", "centres", "yx"), ("neighbour-order", "order", "back")):
        first, second = (scan(f"{BY_AREA} --{flag} {name}.csv") for name in (usual, other))
        assert first["clusters"] == second["clusters"]


def test_each_data_set_has_its_own_people(scan):
    ROWS.assign(people=ROWS.people * np.where(ROWS.what == "flu", 1, 3)).to_csv("rows.csv")
    document = scan(f"{BY_DAY} --data-set what --pop people")
    people = [own["total_population"] for own in document["data_sets"]]
    assert people == pytest.approx([AREAS.people.sum(), 3 * AREAS.people.sum()])
