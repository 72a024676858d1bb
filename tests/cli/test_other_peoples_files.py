"""The command on inputs that are not as tidy as its own."""

import html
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
from arealstats.core import progress

pytestmark = pytest.mark.filterwarnings("always::arealstats.ArealstatsWarning")

COUNTS = "--cases cases --pop pop"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run a command; return its JSON, or its text, and its warnings and errors."""
    monkeypatch.chdir(tmp_path)

    def command(line, status=0):
        found = main(shlex.split(line))
        out, err = capsys.readouterr()
        assert found == status, err
        return json.loads(out) if "--json" in line else out, re.sub("(?m)^read: .*\n", "", err)

    return command


def grid(size, crs=32617, **columns):
    y, x = np.divmod(np.arange(size * size), size)
    return geopandas.GeoDataFrame(columns, geometry=shapely.box(x, y, x + 1, y + 1), crs=crs)


@pytest.fixture
def chain(run):
    shapes = [shapely.box(i, 0, i + 1, 1) for i in range(6)]
    columns = {"x": [1.0, 2, 3, 7, 8, 9], "PID": [2, 4, 6, 1, 3, 5], "name": list("abcdef")}
    frame = geopandas.GeoDataFrame(columns, geometry=shapes, crs=32617)
    frame.assign(cases=frame.x * 3, pop=100).to_file("map.gpkg")
    frame.sort_values("PID").to_file("sorted.gpkg")
    return frame


def moran(found):
    return found["tests"]["moran_test"]["estimate"]


@pytest.mark.parametrize("file", ["a.gal", "a.gwt"])
def test_the_header_names_the_id_column(run, chain, file):
    run(f"neighbours map.gpkg --id PID -o {file}")
    for flags in ("", "--id name", "--id PID"):
        found, said = run(f"autocorr sorted.gpkg --var x --nsim 0 --w {file} {flags} --json")
        assert (moran(found), said) == (pytest.approx(0.7586206897), "")


def test_a_numbered_file_is_taken_by_position(run, chain):
    ar.write_nb_gal(ar.poly2nb(chain), "a.gal")
    found, said = run("autocorr map.gpkg --var x --nsim 0 --w a.gal --id name --json")
    assert (moran(found), "by position" in said) == (pytest.approx(0.7586206897), True)


def test_a_kernel_files_values_are_used_on_request(run, chain):
    w = np.exp(-np.abs(np.subtract.outer(range(6), range(6))))
    ar.write_sn2gwt(ar.mat2listw(w), "a.kwt")
    z, w = chain.x - 5, w - np.eye(6)
    found, said = run("autocorr map.gpkg --var x --nsim 0 --w a.kwt --w-values --style B --json")
    assert moran(found) == pytest.approx(6 / w.sum() * (z @ w @ z) / (z @ z))
    assert "themselves are left out" in said
    assert "--w-values" in run("lisa map.gpkg --var x --nsim 0 --w a.kwt")[1]
    assert run("lisa map.gpkg --var x --test gstar --nsim 0 --w a.kwt --w-values")[1] == ""
    assert "needs a GWT" in run("lisa map.gpkg --var x --w-values", 1)[1]
    run(f"report map.gpkg {COUNTS} --w a.kwt --w-values --nsim 9")
    code = html.unescape(re.findall("<pre>(.*?)</pre>", Path("report.html").read_text(), re.S)[-1])
    exec(code, names := {})
    np.testing.assert_allclose(names["lw"].sparse.toarray(), w / w.sum(axis=1)[:, None])


def test_a_tenfold_hot_spot_is_found(run):
    y, x = np.divmod(np.arange(900), 30)
    hot = (abs(x - 11.5) < 2) & (abs(y - 11.5) < 2)
    cases = np.random.default_rng(1).poisson(np.where(hot, 200, 20))
    grid(30, cases=cases, pop=10_000).to_file("map.gpkg")
    found, said = run(f"lisa map.gpkg {COUNTS} --seed 1 --json")
    labels = np.array([area["hotspot"] for area in found["areas"]])
    far = (abs(x - 11.5) > 3) | (abs(y - 11.5) > 3)
    assert (set(labels[hot]), set(labels[far])) == ({"High-High"}, {None})
    assert all(line.startswith("warning: ties could move") for line in said.splitlines())
    found, said = run(f"lisa map.gpkg {COUNTS} --seed 1 --nsim 999 --json")
    assert (found["hotspots"], "too few draws" in said) == ({}, True)
    run(f"report map.gpkg {COUNTS}")
    assert int(re.search(r"(\d+) hot spots\.", Path("report.html").read_text())[1]) >= 16


def test_hot_spots_of_g_go_by_the_sign_of_z(run):
    x = np.ones((7, 7))
    x[2:5, 2:5], x[3, 3] = 10, 1
    grid(7, x=x.ravel()).to_file("map.gpkg")
    middle = run("lisa map.gpkg --var x --test gstar --nsim 0 --json")[0]["areas"][24]
    assert (middle["hotspot"], middle["quadrant"]) == ("High", "High")


def test_distances_follow_the_crs(run, sids):
    counties = sids.rename(columns={"SID74": "cases", "BIR74": "pop"})
    counties.to_file("bare.gpkg")
    counties.set_crs(4267).to_file("map.gpkg")
    for command in ("scan", "report"):
        line = f"{command} map.gpkg {COUNTS} --nsim 99 --seed 1 --json"
        (found, said), (flat, quiet) = run(line), run(f"{line} --planar")
        assert found["clusters"][0]["loglikrat"] == pytest.approx(13.86904579)  # smerc's
        assert (flat["clusters"][0]["r"] < 5, "degrees" in said + quiet) == (True, False)
    assert run("neighbours map.gpkg --knn 2")[1] == ""
    assert "--distance is in kilometres" in run("neighbours map.gpkg --distance 50")[1]
    assert "look like degrees" in run(f"scan bare.gpkg {COUNTS} --nsim 0")[1]
    assert "choose one" in run(f"scan map.gpkg {COUNTS} --planar --longlat", 1)[1]


def test_metres_in_a_file_that_claims_degrees(run, chain):
    far = chain.assign(cases=chain.x**2, pop=100, geometry=chain.translate(5e5, 4e6))
    far.set_crs(4326, allow_override=True).to_file("map.geojson")
    found, said = run(f"scan map.geojson {COUNTS} --nsim 0 --json")
    assert (found["clusters"][0]["max_dist"], said.count("warning")) == (2, 1)
    assert "cannot be degrees" in said
    run(f"report map.geojson {COUNTS} --nsim 9")


def test_columns_that_look_like_degrees(run):
    table = pd.DataFrame({"a": [-43.1, -43.5, -42.2], "b": -22.5, "cases": [9, 1, 2], "pop": 99})
    table.to_csv("t.csv", index=False)
    table.assign(a=table.a * 1000).to_csv("metres.csv", index=False)
    flags = f"--x a --y b {COUNTS} --nsim 0"
    assert "look like degrees" in run(f"scan t.csv {flags}")[1]
    for line in (f"t.csv {flags} --planar", f"t.csv {flags} --longlat", f"metres.csv {flags}"):
        assert run(f"scan {line}")[1] == ""


def test_suppressed_cells_without_bounds(run):
    rows = [f"{k * 500},0,{cell},100" for k, cell in enumerate([30, "Suppressed", 30, 9, 11])]
    Path("t.csv").write_text("\n".join(["x,y,cases,pop", *rows]))
    line = f"scan t.csv --x x --y y {COUNTS} --method censored --nsim 0"
    assert re.search("area 1 .* assumed .*--lower 1 --upper 9", run(line)[1])
    assert run(f"{line} --lower 1 --upper 9")[1] == ""


def test_a_page_is_not_written_under_another_formats_name(run, chain):
    for line in (f"report map.gpkg {COUNTS} -o out.pdf", "validate --replay -o out.pdf"):
        assert len(run(line, 1)[1].splitlines()) == 1
    assert not Path("out.pdf").exists()


def test_a_long_job_gives_one_estimate_in_a_log(monkeypatch, capsys):
    clock = iter(range(0, 1000, 6))
    monkeypatch.setattr(progress.time, "monotonic", lambda: next(clock))
    monkeypatch.setattr(progress, "is_watched", lambda: False)
    with progress.estimates_announced(), progress.progress("work", 100) as advance:
        for _ in range(9):
            advance(1)
    assert capsys.readouterr().err == "work: 2% done, about 588 s left\n"


def study(**files):
    for kind, text in files.items():
        Path(f"s.{kind}").write_text(text.replace(";", "\n"))


def test_satscan_measures_on_a_sphere(run):
    places = "A 0 0;B 1.003 0;C 0 1;D 0 1.5;E 10 10;F 10 12;G 12 10;H 13 13"
    cases = ";".join(f"{area} {30 if area in 'AC' else 5}" for area in "ABCDEFGH")
    study(geo=places, cas=cases, pop=";".join(f"{area} 2000 1000" for area in "ABCDEFGH"))
    best = run("scan s.cas --longlat --nsim 0 --json")[0]["clusters"][0]
    assert (best["ids"], best["loglikrat"]) == (["A", "C"], pytest.approx(34.521849))
    assert best["r"] == pytest.approx(np.radians(6367))
    table = ar.read_satscan("s.cas", longlat=True)
    scan = ar.scan_test(table[["x", "y"]], table.cases, table.at_risk, longlat=True, nsim=0)
    assert scan.clusters[0].ids == ["A", "C"]
    assert "look like degrees" in run("scan s.cas --nsim 0")[1]


@pytest.mark.parametrize(("second", "ids"), [(0, None), (40, ["a", "b"])])
def test_satscan_merges_ids_at_one_point(run, second, ids):
    study(
        geo="a 0 0;b 0 0;c 500 0;d 0 700;e 900 900;f 2000 0",
        cas=f"a 20;b {second};c 10;d 10;e 10;f 10",
        pop=";".join(f"{area} 2000 1000" for area in "abcdef"),
    )
    found, said = run("scan s.cas --seed 1 -o out.csv --json")
    assert [c["ids"] for c in found["clusters"] if c["pvalue"] < 1] == [ids] * bool(ids)
    assert ("merged: a + b" in said, pd.read_csv("out.csv").merged[0]) == (True, "a b")
