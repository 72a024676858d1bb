"""arealstats report, on each kind of input."""

import json
import math
import shlex

import numpy as np
import pandas as pd
import pytest

import arealstats as ar
from arealstats.cli import main
from tests.report.reading import code_of, columns_of, text_of


@pytest.fixture
def report(town, tmp_path, monkeypatch, capsys):
    """Run the command, and the command and the code on its page; return the page and the JSON."""
    monkeypatch.chdir(tmp_path)
    town.to_file("town.gpkg")

    def run(line):
        assert main(["report", *shlex.split(line), "--nsim", "19", "--json"]) == 0
        found, page = (
            json.loads(capsys.readouterr().out),
            (tmp_path / "report.html").read_text("utf-8"),
        )
        command, code = code_of(page)
        assert set(shlex.split(command)) >= set(shlex.split(line))
        exec(code, {})
        printed, moran = capsys.readouterr().out, found["tests"]["Moran's I"]["estimate"]
        assert f"{moran:.9f}"[:6] in printed
        assert all(f"{c['test_statistic']:.7g}" in printed for c in found["clusters"])
        return page, found

    return run


def poisson_ratio(inside, expected, total):
    outside = total - inside
    return inside * math.log(inside / expected) + outside * math.log(outside / (total - expected))


def test_a_plain_variable_with_gaps(report, town):
    income = (town.cases - 30.5).mask(town.index == "012")
    income.rename("income").to_csv("income.csv")
    page, found = report("town.gpkg --data income.csv --id code --var income --name name")
    assert found["clusters"] == []
    assert "Across 63 areas, income runs from -28.5 to 29.5" in text_of(page)
    assert "lowest values. Others tie with the last of these: Ward 63 (-28.5)," in text_of(page)
    assert "say nothing about Ward 12" in text_of(page)
    np.testing.assert_array_equal(columns_of(page)["income"], income)


def test_neighbours_from_a_file_in_another_order(report, town):
    ar.write_nb_gal(
        ar.poly2nb(town.sample(frac=1, random_state=1)), "town.gal", oldstyle=False, ind="code"
    )
    flags = "town.gpkg --id code --var cases"
    listed, touching = (columns_of(report(line)[0]) for line in (f"{flags} --w town.gal", flags))
    assert listed["neighbours (spatial lag)"] == pytest.approx(touching["neighbours (spatial lag)"])
    assert listed["neighbours (spatial lag)"][0] == 60


def test_empty_cells_and_areas_without_people(report, town):
    table = town[["cases", "people"]].astype("Int64")
    table.iloc[20], table.iloc[30, 0] = 0, pd.NA
    table.to_csv("gaps.csv")
    page, found = report("town.gpkg --data gaps.csv --id code --cases cases --pop people --per 100")
    total = table.cases.sum()
    best = poisson_ratio(540, total * 9 / 62, total)
    assert found["clusters"][0]["loglikrat"] == pytest.approx(best)
    assert columns_of(page)["rate per 100"][0] == pytest.approx(0.6)


def test_expected_counts_need_no_population(report, town):
    town.cases.mask(town.index == "000", 10).rename("due").to_csv("due.csv")
    page, found = report("town.gpkg --data due.csv --id code --cases cases --ex due")
    total = town.cases.sum()
    assert found["clusters"][0]["ids"] == ["000"]
    best = poisson_ratio(60, 10 * total / (total - 50), total)
    assert found["clusters"][0]["loglikrat"] == pytest.approx(best)
    assert "They are from the column 'due'" in text_of(page)


def test_a_line_list_and_the_risk_that_is_printed(town, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    town.assign(due=np.where(np.arange(64) == 0, 1, 2))[["due", "people", "geometry"]].to_file(
        "town.gpkg"
    )
    pd.DataFrame({"code": ["000"] * 20 + list(town.index[1:43]) * 3}).to_csv(
        "list.csv", index=False
    )
    flags = "--id code --count --missing-zero --pop people --ex due --ubpop 0.02 --nsim 19"
    assert main(f"report town.gpkg --data list.csv {flags}".split()) == 0
    headings, _, first = capsys.readouterr().out.partition("nregions")[2].splitlines()[:3]
    # The adjusted risk is (20 / 1) / (126 / 126). It is the third column from the right.
    assert (headings.split()[-3], first.split()[-3]) == ("rr_adjusted", "20")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "its risk is 20.00 times" in text_of(page)
    assert "without a row is taken to have no cases" in text_of(page)


def test_strata_adjust_everything(report, town):
    # The old have nine times the risk, and the first row of wards is old. Only ward 45 is high.
    old = np.where(np.arange(64) < 8, 9000, 1000)
    young = 10_000 - old
    times = np.where(np.arange(64) == 45, 4, 1)
    rows = [
        pd.DataFrame(
            {"year": year, "age": age, "n": times * pop * risk // 1000, "pop": pop}, town.index
        )
        for year in (2020, 2021)
        for age, pop, risk in (("old", old, 9), ("young", young, 1))
    ]
    pd.concat(rows).to_csv("ages.csv")
    flags = "--cases n --pop pop --where year=2021 --where year!=2020 --strata age"
    page, found = report(f"town.gpkg --data ages.csv --id code {flags}")
    due = (
        1000 * (9 * old.sum() / 1000 + 27) / old.sum()
        + 9000 * (young.sum() / 1000 + 27) / young.sum()
    )
    assert found["clusters"][0]["ids"] == ["045"]
    assert columns_of(page)["standardised ratio"][45] == pytest.approx(72 / due)
    assert columns_of(page)["crude rate per 1,000"][0] == pytest.approx(8.2)
    assert "adjusted for age" in text_of(page)
    assert "They are those with year=2021, year!=2020." in text_of(page)


@pytest.mark.parametrize("model", ["ctl", "pop"])
def test_satscan_files(report, town, tmp_path, model):
    def write(ending, line):
        lines = (line(k, code) for k, code in enumerate(town.index))
        (tmp_path / f"study.{ending}").write_text("\n".join(lines))

    write("geo", lambda k, code: f"{code} {1000 * (k % 8)} {1000 * (k // 8)}")
    write("cas", lambda k, code: f"{code} {town.cases.iloc[k]}")
    write(model, lambda k, code: f"{code} {'2020 ' * (model == 'pop')}1000")
    page, found = report("study.cas")
    first, total = found["clusters"][0], town.cases.sum()
    assert (len(first["ids"]), first["cases"]) == (9, 540)
    assert "Neighbours are the 5 nearest areas" in text_of(page)
    if model == "pop":
        assert first["loglikrat"] == pytest.approx(poisson_ratio(540, total * 9 / 64, total))
    else:
        assert (first["population"], "is cases and controls" in text_of(page)) == (9540, True)


def test_a_scan_of_hours_stops_with_the_flags_to_change(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("arealstats.scan.engine.cost.thread_count", lambda: 2)
    y, x = np.divmod(np.arange(300**2), 300)
    pd.DataFrame({"x": x, "y": y, "n": x % 3, "pop": 100}).to_csv("grid.csv", index=False)
    line = "report grid.csv --x x --y y --cases n --pop pop --knn 4 --nsim 99999"
    assert main(line.split()) == 1
    said = capsys.readouterr().err
    assert "hours. With --ubpop 0." in said and "give --ubpop 0.5" in said
    assert not (tmp_path / "report.html").exists()
