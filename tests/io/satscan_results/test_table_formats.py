"""What a cell becomes in dBase and in text."""

import math

import pyogrio
import pytest

import arealstats as ar
from arealstats.io.satscan_results.table_formats import Table, as_dbase, as_text, fields_named


def test_gdal_reads_back_every_kind_of_cell(tmp_path):
    name = "São João " * 5 + "!"
    row = {"LOC_ID": name, "X": -123456789012.25, "RECURR_INT": 1e25}
    table = Table(
        fields_named(*row, "ODE", "GINI_CLUST"), [row | {"ODE": math.inf, "GINI_CLUST": True}]
    )
    (tmp_path / "t.dbf").write_bytes(as_dbase(table))
    found = pyogrio.read_dataframe(tmp_path / "t.dbf", encoding="utf-8").iloc[0]
    assert {column: found[column] for column in row} == row
    assert math.isnan(found["ODE"]) and found["GINI_CLUST"] in (True, "T")


def test_an_id_that_dbase_cannot_hold_is_refused_and_not_cut():
    with pytest.raises(ar.InputError, match="ids of up to 254 bytes"):
        as_dbase(Table(fields_named("LOC_ID"), [{"LOC_ID": "é" * 128}]))


def test_an_id_is_neither_a_formula_nor_two_lines_nor_joined_to_the_next_cell():
    rows = [{"LOC_ID": name, "CLUSTER": 1} for name in ("=1+1", "a\nb", "-7", "x" * 40)]
    text = as_text(Table(fields_named("LOC_ID", "CLUSTER"), rows), has_headers=False)
    cells = [line.split() for line in text.splitlines()]
    assert cells == [["'=1+1", "1"], ["a", "b", "1"], ["-7", "1"], ["x" * 40, "1"]]


def test_ids_beyond_ascii_come_with_their_code_page(run, tmp_path, outputs):
    files = {"geo": ["å 0 0", "b 1 0"], "cas": ["å 9 2021", "b 1 2021"]}
    files["pop"] = ["å 2020 10", "b 2020 10"]
    run(files=files, AnalysisType=1, MostLikelyClusterEachCentroidDBase="y")
    assert outputs() == {"out.txt", "out.col.dbf", "out.col.cpg"}
    assert pyogrio.read_dataframe(tmp_path / "out.col.dbf")["LOC_ID"][0] == "å"


def test_an_id_is_changed_only_if_it_could_run_and_then_with_a_warning(recwarn):
    def written(name):
        return as_text(Table(fields_named("LOC_ID"), [{"LOC_ID": name}]), has_headers=False).strip()

    assert written("-38.386_144.845") == "-38.386_144.845" and not recwarn
    with pytest.warns(ar.ArealstatsWarning, match="leading apostrophe"):
        assert written("-2+SUM(A1)") == "'-2+SUM(A1)"


def test_a_number_that_is_wider_than_its_column_gets_an_exponent():
    table = Table(fields_named("RECURR_INT"), [{"RECURR_INT": 1.82625e19}])
    assert as_text(table, has_headers=False) == f"{'1.82625e+19':20}\n"
