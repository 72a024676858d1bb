"""R's own files, and objects across rpy2."""

import gzip
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import shapely

import arealstats as ar
from arealstats.cli import main
from arealstats.crosscheck.connection.installation import environment_for, rscript_on_path
from arealstats.io.r.values import r_value, serialised

NB = ar.droplinks(ar.cell2nb(3, 3), [8])
NAMED = ar.Neighbours(NB.indptr, NB.indices, pd.Index([*"abcdef", "São", 'q"\\', "NA"]))
GENERAL = [np.arange(len(row)) + 1.0 for row in NB]
SAVING = r"""
library(spdep)
nb <- structure(list(c(3L, 2L), 1L, 1L, 0L), class = "nb", region.id = c("a", "São", "c", "d"))
saveRDS(nb, "nb.rds", compress = "xz")
saveRDS(nb2listw(nb, list(c(3, 1), 1, 1, NULL), zero.policy = TRUE), "general.rds", version = 2)
saveRDS(nb2listw(cell2nb(2, 2), style = "C"), "plain.rds", ascii = TRUE)
latin <- iconv("Zürich", "UTF-8", "latin1")
table <- data.frame(
  code = c("01", "02", NA), n = c(1L, NA, 3L), yes = c(TRUE, NA, FALSE), town = latin,
  grade = factor(c("hi", NA, "lo"), c("lo", "hi")), day = as.Date("2020-02-29") + 0:2
)
table$z <- scale(1:3)
saveRDS(table[c(3, 1, 2), ], "table.rds", compress = "bzip2")
ring <- function(a, b) cbind(c(a, b, b, a, a), c(a, a, b, b, a))
holed <- st_polygon(list(ring(0, 3), ring(1, 2)))
shapes <- st_sfc(holed, st_multipolygon(list(list(ring(5, 6)))), st_point(), crs = 32617)
saveRDS(st_sf(id = 1:3, shape = shapes), "shapes.rds")
nc <- st_read(commandArgs(TRUE), quiet = TRUE)
saveRDS(nc, "nc.rds")
saveRDS(st_drop_geometry(nc)[100:1, c("FIPS", "SID79")], "deaths.rds")
links <- poly2nb(nc[100:1, ], row.names = rev(nc$FIPS))
attr(links, "region.id") <- rev(nc$FIPS)
saveRDS(nb2listw(links), "nc_w.rds")
cat(moran.test(nc$SID79, nb2listw(poly2nb(nc)))$estimate[1], file = "moran.txt")
f <- function(x) x
save(nb, table, f, file = "all.RData")
"""


def rscript(code, folder, *words):
    (folder / "script.R").write_text(code, encoding="utf-8")
    command = ["Rscript", "script.R", *map(str, words)]
    env = environment_for(rscript_on_path())
    done = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")
    rscript(SAVING, folder, ar.example_path("sids2"))
    return folder


@pytest.mark.r("spdep")
class TestWhatRSaved:
    def test_neighbours_and_weights(self, saved):
        nb = ar.read_rds(saved / "nb.rds")
        assert nb == ar.Neighbours.from_lists([[1, 2], [0], [0], []], ids=["a", "São", "c", "d"])
        general, plain = ar.read_rds(saved / "general.rds"), ar.read_rds(saved / "plain.rds")
        assert (general.style, general.zero_policy) == ("W", True)
        assert general.weights[0].tolist() == [0.25, 0.75]  # R's were in another order
        assert (plain.style, plain.general, plain.ids[1]) == ("C", None, "2:1")

    def test_a_data_frame(self, saved):
        table = ar.read_rds(saved / "table.rds")
        assert table.index.tolist() == ["3", "1", "2"]
        assert table.isna().sum().to_dict() == dict.fromkeys(table, 0) | dict.fromkeys(
            ["code", "n", "yes", "grade"], 1
        )
        first = table.loc["1"].to_dict()
        day = pd.Timestamp("2020-02-29")
        assert first == {
            "code": "01",
            "n": 1,
            "yes": True,
            "town": "Zürich",
            "grade": "hi",
            "day": day,
            "z": -1,
        }
        assert table.grade.cat.categories.tolist() == ["lo", "hi"]

    def test_simple_features(self, saved, sids):
        shapes = ar.read_rds(saved / "shapes.rds")
        assert (shapes.crs.to_epsg(), shapes.geometry.name) == (32617, "shape")
        assert shapes.area.tolist() == [8, 1, 0]
        assert shapely.equals(
            ar.read_map(saved / "nc.rds").geometry.array, sids.geometry.array
        ).all()

    def test_a_workspace(self, saved):
        with pytest.warns(ar.ArealstatsWarning, match="'f' cannot be read: it is an R function"):
            assert list(ar.read_rdata(saved / "all.RData")) == ["nb", "table"]
        with pytest.raises(ar.InputError, match="holding nb, table, f; use read_rdata"):
            ar.read_rds(saved / "all.RData")
        assert len(ar.read_table(saved / "all.RData")) == 3

    def test_the_command_takes_a_map_a_table_and_weights(self, saved, capsys, monkeypatch):
        monkeypatch.chdir(saved)
        words = "autocorr nc.rds --data deaths.rds --id FIPS --var SID79 --w nc_w.rds"
        assert main(words.split()) == 0
        assert (saved / "moran.txt").read_text()[:7] in capsys.readouterr().out
        assert main(["autocorr", "nb.rds", "--var", "x"]) == 1
        assert "does not hold a map or a table, but nb" in capsys.readouterr().err


@pytest.mark.parametrize("style", ["W", "B", "C", "U", "S", "minmax"])
@pytest.mark.parametrize("glist", [None, GENERAL])
def test_weights_come_back_as_they_were_written(tmp_path, style, glist):
    listw = ar.nb2listw(NAMED, glist, style=style, zero_policy=True)
    ar.write_rds(listw, tmp_path / "w.rds")
    found = ar.read_rds(tmp_path / "w.rds")
    assert (found.neighbours, found.style, found.zero_policy) == (NAMED, style, True)
    assert found.values.tolist() == listw.values.tolist()
    assert (found.general is None) == (glist is None)


@pytest.mark.r("spdep")
def test_spdep_finds_in_our_files_what_it_would_have_made(tmp_path):
    ar.write_rds(NAMED, tmp_path / "nb.rds")
    ar.write_rds(ar.nb2listw(NAMED, zero_policy=True), tmp_path / "w.rds")
    code = """
    library(spdep)
    nb <- readRDS("nb.rds"); ours <- readRDS("w.rds"); own <- nb2listw(nb, zero.policy = TRUE)
    test <- function(w) moran.test((1:9)^2, w, zero.policy = TRUE)$statistic
    stopifnot(identical(test(ours), test(own)), is.symmetric.nb(nb, force = TRUE))
    stopifnot(identical(attributes(ours$weights), attributes(own$weights)))
    cat(card(nb), nchar(attr(nb, "region.id")), is.na(attr(nb, "region.id")[9]))
    """
    assert rscript(code, tmp_path) == "2 3 2 3 4 2 2 2 0 1 1 1 1 1 1 3 3 2 FALSE"


@pytest.mark.parametrize(
    "damage",
    [lambda d: b"", lambda d: d[:-20], lambda d: gzip.decompress(d)[:60], lambda d: b"a,b\n"],
)
def test_a_damaged_file_is_refused(tmp_path, damage):
    ar.write_rds(NB, tmp_path / "nb.rds")
    (tmp_path / "nb.rds").write_bytes(damage((tmp_path / "nb.rds").read_bytes()))
    with pytest.raises(ar.InputError, match=r"nb\.rds .*cut short"):
        ar.read_rds(tmp_path / "nb.rds")


def test_neighbours_are_matched_to_a_map_by_id(tmp_path):
    ar.write_rds(ar.nb2listw(NAMED, GENERAL, style="B", zero_policy=True), tmp_path / "w.rds")
    found = ar.read_neighbours(tmp_path / "w.rds", pd.DataFrame(index=NAMED.ids[::-1]))
    assert found.ids[found["a"]].tolist() == ["d", "b"]
    assert found.distances[-1].tolist() == [2, 1]
    with pytest.raises(ar.InputError, match="has no area z"):
        ar.read_neighbours(tmp_path / "w.rds", pd.DataFrame(index=[*NAMED.ids[1:], "z"]))


@pytest.mark.r("spdep", "rpy2")
def test_objects_cross_rpy2_both_ways():
    listw = ar.nb2listw(NAMED, GENERAL, zero_policy=True)
    back = ar.crosscheck.from_r(ar.crosscheck.to_r(listw))
    assert (back.neighbours, back.values.tolist()) == (NAMED, listw.values.tolist())
    with pytest.raises(ar.InputError, match="R object"):
        ar.crosscheck.from_r(listw)


@pytest.mark.r("spdep", "rpy2")
def test_a_notebook_cell_takes_weights_and_gives_neighbours(tmp_path):
    (tmp_path / "cells.ipy").write_text(
        "import arealstats as ar\n%load_ext arealstats\nweights = ar.nb2listw(ar.cell2nb(1, 4))\n"
        "get_ipython().run_cell_magic('R', '-i weights -o nb -o s0', "
        "'nb <- spdep::nblag(weights$neighbours, 2)[[2]]; s0 <- spdep::Szero(weights)')\n"
        "print(nb.ids[nb[0]].tolist(), float(s0[0]))\n"
    )
    command = [sys.executable, "-m", "IPython", "--no-banner", "cells.ipy"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert "['3:1'] 4.0" in done.stdout, done.stdout + done.stderr


def r_frame(*counts):
    rows = np.arange(len(counts), dtype=np.int32) + 1
    return r_value({"n": np.array(counts, float)}, {"class": "data.frame", "row.names": rows})


SP = r_value([], {"class": "SpatialPolygons"})


@pytest.fixture
def table_in(tmp_path):
    def read(value, sheet=None):
        (tmp_path / "list.rds").write_bytes(serialised(r_value(value)))
        return ar.read_table(tmp_path / "list.rds", sheet=sheet).n.tolist()

    return read


@pytest.mark.parametrize(
    ("value", "sheet"),
    [
        ({"geo": r_frame(1), "data": r_frame(5, 6), "map": SP}, "data"),
        ({"geodata": r_frame(1), "penn": {"data": r_frame(5, 6)}}, "data"),
        ({"a": {"data": r_frame(1)}, "b": {"data": r_frame(5, 6)}}, "b$data"),
        ({"a": {"data": r_frame(1)}, "top": r_frame(5, 6)}, None),
        ([r_frame(1), r_frame(5, 6)], "2"),
        ([1.0, r_frame(5, 6)], None),
        ({"only": r_frame(5, 6)}, "meant for another file"),
    ],
)
def test_a_frame_in_a_list(table_in, value, sheet):
    assert table_in(value, sheet) == [5, 6]


@pytest.mark.parametrize(
    ("value", "sheet", "message"),
    [
        ({"geo": r_frame(1), "data": r_frame(2)}, None, "has geo, data; .* sheet"),
        ({"geo": r_frame(1), "data": r_frame(2)}, "dta", "called 'dta', but has geo, data"),
        ({"x": 1.0, "map": SP}, None, "none among x, map. 'map' .* sp's SpatialPolygons"),
    ],
)
def test_a_list_that_leaves_the_choice_open(table_in, value, sheet, message):
    with pytest.raises(ar.InputError, match=message):
        table_in(value, sheet)


def test_a_layer_is_meant_for_the_map_alone(tmp_path):
    (tmp_path / "list.rds").write_bytes(serialised(r_value({"only": r_frame(5)})))
    with pytest.raises(ar.InputError, match="called 'other', but has only"):
        ar.read_areas(tmp_path / "list.rds", layer="other")
