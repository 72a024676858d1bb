"""The README's workflow on spData's maps as they are shipped, which R reads for itself."""

import json
import subprocess
from pathlib import Path

import geopandas
import numpy as np
import pytest

import arealstats as ar
from arealstats.cli import main

pytestmark = pytest.mark.r("spdep", "spData")

MAPS = ("NY8_utm18", "auckland", "boston_tracts", "columbus", "eire", "sids", "wheat", "world")
IN_R = """
a <- commandArgs(TRUE); counts <- read.csv(a[2])
listw <- spdep::nb2listw(spdep::poly2nb(sf::st_read(a[1], quiet = TRUE)), zero.policy = TRUE)
test <- spdep::moran.test(counts$cases / counts$people, listw, zero.policy = TRUE)
cat(sprintf("%.15g", test$estimate[1]))
"""


def rscript(code, *arguments):
    return subprocess.check_output(["Rscript", "-e", code, *map(str, arguments)], text=True)


@pytest.mark.parametrize("name", MAPS)
def test_as_read_sorted_and_merged(name, tmp_path, capsys):
    folder = Path(rscript("cat(system.file('shapes', package = 'spData'))"))
    file = min([*folder.glob(f"{name}.gpkg"), *folder.glob(f"{name}.shp")])
    shapes, g = geopandas.read_file(file)[["geometry"]], np.random.default_rng(1)
    people, east = g.integers(500, 9000, len(shapes)), shapes.bounds.maxx.rank(pct=True) > 0.8
    read = shapes.assign(key=g.permutation(len(shapes)), people=people)
    read["cases"] = g.poisson(people * 0.004 * (1 + east))
    table = read.drop(columns="geometry")
    table.to_csv(tmp_path / "counts.csv", index=False)
    moran = float(rscript(IN_R.strip().replace("\n", "; "), file, tmp_path / "counts.csv"))

    by_key = read.sort_values("key")
    merged = by_key[["key", "geometry"]].merge(table)
    longlat, scores = bool(read.crs and read.crs.is_geographic), []
    for areas, data in ((read, read), (read, by_key), (by_key, merged)):
        listw = ar.nb2listw(ar.poly2nb(areas), zero_policy=True)
        test = ar.crosscheck.assert_matches_r(ar.moran_mc, data.cases / data.people, listw, 19)
        assert test.result.statistic == pytest.approx(moran)
        scan = ar.scan_test(areas, data.cases, data.people, longlat=longlat, nsim=0)
        scores.append(scan.clusters[0].loglikrat)
    assert scores[1] == scores[0]
    assert name == "wheat" or scores[2] == pytest.approx(scores[0])  # a grid's ties go by position

    read.to_file(tmp_path / "map.gpkg")
    flags = ["--cases", "cases", "--pop", "people", "--zero-policy", "--nsim", "19", "--json"]
    assert main(["report", str(tmp_path / "map.gpkg"), *flags, "-o", str(tmp_path / "r.html")]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["tests"]["Moran's I"]["estimate"] == pytest.approx(moran)
    assert found["clusters"][0]["loglikrat"] == pytest.approx(scores[0])
