"""Delimited text, against Python's and pandas' own readers."""

import csv

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import arealstats as ar


@settings(max_examples=60, deadline=None, database=None)
@given(
    st.lists(st.text('ab,;"é \n', max_size=5).map("q{}z".format), min_size=2, max_size=8),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_text_comes_back_as_pythons_csv_wrote_it(tmp_path_factory, cells, quoting):
    path = tmp_path_factory.getbasetemp() / "quoted.csv"
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, quoting=quoting).writerows(
            [("n", "text", "empty"), *((k, c, "") for k, c in enumerate(cells))]
        )
    assert ar.read_table(path, sep=",").text.tolist() == cells


def test_a_long_table_is_read_as_pandas_reads_it(tmp_path):
    g = np.random.default_rng(1)
    table = pd.DataFrame({"n": g.integers(-5, 99, 5000), "x": g.normal(size=5000) * 1e-3})
    table.assign(name=[f"Área {k}, X" for k in range(5000)]).to_csv(tmp_path / "t.csv", index=False)
    expected = pd.read_csv(tmp_path / "t.csv", float_precision="round_trip")
    pd.testing.assert_frame_equal(ar.read_table(tmp_path / "t.csv"), expected, check_exact=True)
    with (tmp_path / "t.csv").open("a") as file:
        file.write('1,"0,25",late\n')
    with pytest.raises(ar.InputError, match="does not agree with the decimal mark"):
        ar.read_table(tmp_path / "t.csv")
