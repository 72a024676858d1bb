import html
import json
import re
import shlex

import geopandas
import numpy as np
import pandas as pd
import pytest

import arealstats as ar
from arealstats.cli import main
from arealstats.io.analyses.scan_methods import METHODS

MAP = "map.shp --data cases.csv --id code"
COUNTS = f"{MAP} --cases cases --pop population"
POINTS = "points.csv --x lon --y lat --cases cases --pop population"


@pytest.fixture
def run(sids, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    sids[["geometry"]].rename_axis("code").to_file("map.shp")
    table = pd.DataFrame(
        {"cases": sids.SID74, "population": sids.BIR74, "name": sids.NAME}
    ).rename_axis("code")
    table.iloc[::-1].to_csv("cases.csv", sep=";", decimal=",")
    table.assign(lon=sids.centroid.x, lat=sids.centroid.y).to_csv("points.csv")

    def command(line, status=0):
        found = main(shlex.split(line))
        out, err = capsys.readouterr()
        assert found == status, err
        return err if status else json.loads(out) if "--json" in line else out

    return command


def test_demo(run, tmp_path):
    out = run("demo")
    for figure in ("nonzero links: 490", "0.230910449", "LLR 13.86904579", "LLR 11.57707560"):
        assert figure in out
    assert (tmp_path / "arealstats-demo.png").read_bytes().startswith(b"\x89PNG")


def test_neighbours(run, sids):
    assert run(f"neighbours {MAP} --contiguity rook --json")["links"] == 462
    assert "most connected" in run(f"neighbours {MAP} -o w.gal")
    run(f"neighbours {MAP} -o w.gwt")
    run(f"neighbours {MAP} -o links.gpkg")
    assert ar.read_gal("w.gal") == ar.read_gwt2nb("w.gwt") == ar.poly2nb(sids)
    assert (
        len(geopandas.read_file("links.gpkg"))
        == run(f"neighbours {MAP} --w w.gwt --json")["links"]
        == 490
    )
    assert run("neighbours points.csv --x lon --y lat --knn 3 --longlat --json")["links"] == 300


def test_autocorr(run):
    tests = run(
        f"autocorr {COUNTS} --test moran --test ebi --test g --seed 42 --json -o tests.csv"
    )["tests"]
    assert (
        list(tests)
        == pd.read_csv("tests.csv").test.tolist()
        == ["moran_test", "moran_mc", "ebi_moran_mc", "global_g_test"]
    )
    assert (tests["moran_test"]["estimate"], tests["moran_mc"]["pvalue"]) == (
        pytest.approx(0.230910448846),
        0.001,
    )
    assert "Geary C" in run(f"autocorr {MAP} --var CASES --nsim 0")


@pytest.mark.parametrize("ending", ["csv", "gpkg", "geojson"])
def test_lisa(run, sids, ending):
    run(f"lisa {COUNTS} --seed 3 --nsim 99 -o lisa.{ending}")
    written = ar.read_areas(f"lisa.{ending}", id="code")
    expected = ar.localmoran_perm(
        sids.SID74 / sids.BIR74, ar.nb2listw(ar.poly2nb(sids)), nsim=99, seed=3
    )
    assert written.pvalue_sim.to_dict() == pytest.approx(expected.pvalue_sim.to_dict())


@pytest.mark.parametrize(
    "line",
    [
        "lisa --test gstar",
        "lisa --test geary",
        "lisa --test g --nsim 0",
        "smooth --method local",
        "smooth --method probmap",
    ],
)
def test_other_tables_have_a_row_per_area(run, line):
    assert len(run(f"{line} {COUNTS} --json")["areas"]) == 100


def test_smooth(run, sids):
    areas = run(f"smooth {COUNTS} --json")["areas"]
    assert {area["id"]: area["estmm"] for area in areas} == ar.eb_est(
        sids.SID74, sids.BIR74
    ).estmm.to_dict()


def test_scan_of_points(run):
    clusters = run(f"scan {POINTS} --longlat --nsim 999 --seed 42 --json -o found.geojson")[
        "clusters"
    ]
    assert [(len(c["ids"]), c["pvalue"]) for c in clusters] == [(42, 0.001), (1, 0.003)]
    assert geopandas.read_file("found.geojson").cluster.value_counts().to_dict() == {
        0: 57,
        1: 42,
        2: 1,
    }


def test_scan_flags_are_the_arguments_of_the_library(run, sids):
    found = run(f"scan {POINTS} --type binomial --ubpop 0.25 --min-cases 20 --seed 1 --json")[
        "clusters"
    ]
    expected = ar.scan_test(
        sids, sids.SID74, sids.BIR74, type="binomial", ubpop=0.25, min_cases=20, seed=1
    ).clusters
    assert [(c["locids"], c["loglikrat"], c["pvalue"]) for c in found] == [
        (c.locids.tolist(), c.loglikrat, c.pvalue) for c in expected
    ]


@pytest.mark.parametrize("method", [name for name, m in METHODS.items() if m.data == "areas"])
def test_every_scan_method(run, tmp_path, method):
    (tmp_path / "zones.csv").write_text("zone,code\nx,37007\nx,37153\ny,37009\n")
    (tmp_path / "trips.csv").write_text("from,to,trips\n37007,37009,5\n37007,37153,9\n")
    needs = {
        "cepp": "--nstar 9000",
        "bn": "--cstar 15",
        "flex": "--k 5",
        "censored": "--censored low --upper 4",
        "zones": "--zones zones.csv",
        "flow": "--flow trips.csv",
    }
    table = pd.read_csv("cases.csv", sep=";", decimal=",")
    table.assign(low=(table.cases < 5) * 1).to_csv("cases.csv", index=False)
    draws = "" if method == "bn" else "--nsim 19"
    found = run(
        f"scan {COUNTS} --method {method} {needs.get(method, '')} {draws} "
        "--seed 1 --json -o out.csv"
    )
    assert (
        found["clusters"][0]["pvalue"] <= 0.6
        if "clusters" in found
        else set(found) & {"pvalue", "pvalue_sim", "elbow_ubpop"}
    )


def test_suppressed_cells(run, sids):
    table = pd.read_csv("points.csv")
    table.assign(cases=np.where(table.cases < 3, "<3", table.cases.astype(str))).to_csv(
        "points.csv", index=False
    )
    assert "suppressed cells (such as '<5') in areas 0, 1" in run(f"scan {POINTS}", 1)
    found = run(f"scan {POINTS} --method censored --nsim 0 --json")["clusters"][0]
    expected = ar.censored_scan_test(
        sids, sids.SID74.mask(sids.SID74 < 3), sids.BIR74, sids.SID74 < 3, upper=2, nsim=0
    )
    assert found["loglikrat"] == expected.clusters[0].loglikrat


def test_satscan_files(run, tmp_path):
    for kind, text in {
        "cas": "a 4\nb 1\nc 1\nd 1",
        "ctl": "b 9\nc 9\nd 9",
        "geo": "a 1 0\nb 2 0\nc 4 0\nd 8 0",
    }.items():
        (tmp_path / f"s.{kind}").write_text(text)
    found = run("scan s.cas --seed 1 --json")
    assert (found["clusters"][0]["ids"], found["clusters"][0]["loglikrat"]) == (
        ["a"],
        pytest.approx(7.534802),
    )
    assert found["settings"]["simdist"] == "hypergeometric"


def test_the_report_holds_the_code_that_reproduces_it(run, tmp_path, capsys):
    out = run(f"report {COUNTS} --name NAME --longlat --seed 42 -o report.html")
    page = (tmp_path / "report.html").read_text()
    assert page.count("<img") == 10
    assert "Anson" in page
    command, code = map(html.unescape, re.findall(r"<pre>(.*?)</pre>", page, re.DOTALL))
    exec(code, {})
    assert "13.86905" in capsys.readouterr().out
    assert run(command.removeprefix("arealstats ")) == out


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("scan nowhere.shp --cases a --pop b", "no such file"),
        (f"scan {MAP} --cases cases", "--pop must be given"),
        (f"scan {MAP} --cases dead --pop population", "no column 'dead'"),
        (f"scan {MAP} --cases name --pop population", "line 2, column 'name'"),
        (f"scan {COUNTS} --ubpop 7", "ubpop must be"),
        (f"scan {COUNTS} --nsim lots", "--nsim"),
        (f"scan {COUNTS} --k 4", "does not take --k"),
        (f"scan {COUNTS} --method cepp", "--nstar must be given"),
        (f"scan {COUNTS} --method round", "--method must be one of"),
        (f"scan {COUNTS} --scheduler nonsense://x", "cannot reach"),
        (f"scan {COUNTS} -o cases.csv", "is an input"),
        (f"scan {COUNTS} -o out.docx", "must end in"),
        (f"scan {COUNTS} -o nowhere/out.csv", "no folder"),
        (f"scan {POINTS} --method flex", "points do not touch"),
        ("scan points.csv --cases cases --pop population", "--x and --y"),
        ("neighbours cases.csv", "--x and --y"),
        (f"report {COUNTS} -o map.dbf", "is an input"),
        ("lisa map.shp --data cases.csv --var cases", "--id"),
        (f"autocorr {COUNTS} --distance 0.2", "--link-islands or --zero-policy"),
        (f"autocorr {MAP}", "--var"),
        ("smooth", "FILE"),
        ("frobnicate", "frobnicate"),
    ],
)
def test_a_mistake_gives_one_line_and_harms_nothing(run, tmp_path, capsys, line, cause):
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    assert main(shlex.split(line)) in (1, 2)
    out, err = capsys.readouterr()
    assert (out, err.count("\n"), err[:7]) == ("", 1, "error: ")
    assert cause.lower() in err.lower()
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


@pytest.mark.r("spdep")
def test_validating_a_map_of_ones_own(run):
    found = run(f"validate {COUNTS} --json")
    statuses = {case["function"]: case["status"] for case in found["cases"]}
    assert statuses.pop("scan_test") == (
        "live" if ar.crosscheck.r_available("smerc") else "not run"
    )
    assert (set(statuses.values()), len(statuses), found["passed"]) == ({"live"}, 12, True)
