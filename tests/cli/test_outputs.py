"""Every command that reads data says what it read."""

import json
import re
import shlex
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import arealstats as ar
from arealstats.cli import main

IDS = list("abcdefghi")
ROWS = pd.DataFrame({"id": IDS, "n": np.arange(9) ** 2 + 5, "pop": 1000 + 10 * np.arange(9)})
TABLE = "map.gpkg --id id --data rows.csv --cases n --pop pop --sum"
CASES, PEOPLE = 2 * 249, 9360


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    x, y = np.divmod(np.arange(9), 3)
    shapes = shapely.box(x, y, x + 1, y + 1)
    geopandas.GeoDataFrame({"id": IDS}, geometry=shapes, crs=3857).to_file("map.gpkg")
    pd.concat([ROWS.assign(year=2020), ROWS.assign(year=2021)]).to_csv("rows.csv", index=False)
    Path("s.cas").write_text("a 5\nb 9\nc 1")
    Path("s.pop").write_text("a 2020 100\nb 2020 200\nc 2020 300")
    Path("s.geo").write_text("a 0 0\nb 1 0\nc 3 0")
    Path("s.prm").write_text(
        "CaseFile=s.cas\nPopulationFile=s.pop\nCoordinatesFile=s.geo\nCoordinatesType=0\n"
        "PrecisionCaseTimes=0\nStartDate=2020/1/1\nEndDate=2020/12/31"
    )

    def command(line):
        status = main(shlex.split(line))
        out, err = capsys.readouterr()
        assert status == 0, err
        (said,) = re.findall("^read: (.*)", err, re.MULTILINE)
        return said, json.loads(out)["read"]

    return command


@pytest.mark.parametrize(
    ("line", "totals"),
    [
        ("neighbours map.gpkg", (9, None, None, None)),
        (f"autocorr {TABLE} --nsim 9", (9, CASES, 2 * PEOPLE, None)),
        (f"lisa {TABLE} --nsim 9", (9, CASES, 2 * PEOPLE, None)),
        (f"smooth {TABLE}", (9, CASES, 2 * PEOPLE, None)),
        (f"scan {TABLE} --nsim 9", (9, CASES, 2 * PEOPLE, None)),
        (f"scan {TABLE} --nsim 9 --date year", (9, CASES, PEOPLE, 2)),
        (f"scan {TABLE} --nsim 9 --date year --method temporal", (9, CASES, PEOPLE, 2)),
        ("scan map.gpkg --id id --data rows.csv --var n --method normal", (9, 18, None, None)),
        ("scan s.cas --nsim 9 --planar", (3, 15, 600, None)),
        ("scan s.prm --nsim 9", (3, 15, 600, None)),
    ],
)
def test_the_line_and_the_json(run, line, totals):
    said, read = run(f"{line} --json")
    assert list(read) == ["areas", "cases", "population", "periods", "notes"]
    assert tuple(read.values())[:4] == totals
    nouns = zip(totals, ("areas", "cases", "people", "periods"), strict=True)
    assert said.split("; ")[0] == ", ".join(f"{n:,} {noun}" for n, noun in nouns if n)


@pytest.mark.parametrize("dated", ["--where year=2020", "--date year --end 2030"])
def test_the_report_opens_with_it(run, dated):
    said, read = run(f"report {TABLE} {dated} --nsim 9 --json")
    head = Path("report.html").read_text("utf-8").split("</h1>")[1].split("<h2>")[0]
    assert said in head
    assert "; " in said
    assert head.count("<li>") == len(read["notes"]) > 0


@pytest.mark.filterwarnings("ignore::arealstats.ArealstatsWarning")
def test_the_librarys_report_keeps_the_readers_rules(run):
    areas = ar.read_areas("map.gpkg", "rows.csv", id="id", cases="n", pop="pop", sum=True)
    page = ar.html_report(areas, areas.n, areas["pop"], ar.nb2listw(ar.poly2nb(areas)), nsim=9)
    assert f"9 areas, 498 cases, 18,720 people; {areas.attrs['read']['rules'][0]}" in page


def test_the_flags_that_read_empty_counts_as_zeros_are_named(run, capsys):
    ROWS.assign(n=ROWS.n.mask(ROWS.id == "a")).to_csv("gaps.csv", index=False)
    line = "scan map.gpkg --id id --data gaps.csv --cases n --pop pop --pop-data gaps.csv --nsim 0"
    assert main(shlex.split(line)) == 1
    assert "--where 'n!='; if they had no cases, add --missing-zero" in capsys.readouterr().err
    ROWS[["id", "pop"]].to_csv("pop.csv", index=False)
    read = run(f"{line} --pop-data pop.csv --where n!= --missing-zero --json")[1]
    assert (read["areas"], read["cases"]) == (9, 244)
