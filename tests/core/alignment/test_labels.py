"""Which id a label names."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

from arealstats.core.alignment.labels import note_on_types, order_of_labels, positions_of_labels


@pytest.mark.parametrize(
    ("ids", "labels", "positions"),
    [
        (["b", "a"], ["a", "c", "b", "a"], [1, -1, 0, 1]),
        (["3304557", "01001"], [1001, 3304557, 1001, 7], [1, 0, 1, -1]),
        ([3304557, 1001], ["01001", "3304557.0", "1001x", "1001.5", " 1001"], [1, 0, -1, -1, -1]),
        (["1", "2"], [2.0, np.nan, 1.5, np.inf], [1, -1, -1, -1]),
        (["1", "2"], pd.array([2, None], dtype="Int64"), [1, -1]),
        (["1", "2"], pd.Series([2, 1, None], index=[5, 5, 0], dtype="category"), [1, 0, -1]),
        (["-1", "1"], [1, -1], [1, 0]),
        (["2A", "01"], [1, "2A", "01"], [1, 0, 1]),
        (["0", "1"], [True, False], [-1, -1]),
        (["a"], [], []),
        (["a"], [None], [-1]),
        # Text is never respelt to match other text.
        (["01001"], ["1001"], [-1]),
        # Two ids, or two labels, that only their zeros tell apart.
        (["01", "1", "2"], [1, 2, "1"], [-1, 2, 1]),
        ([1, 2], ["01", "1", "2", "2"], [-1, -1, 1, 1]),
        (["a", "b", "a"], ["a", "b"], [-1, 1]),
        # Numbers that a float cannot hold.
        ([str(2**53), str(2**53 + 1)], [2**53 + 1], [1]),
        ([str(2**53)], [float(2**53 + 1)], [-1]),
        (pd.to_datetime(["2020-01-01"]), ["2020"], [-1]),
        ([("01", "a"), ("02", "a")], [(2, "a"), (1, "b"), (3, "a"), (1, "a")], [1, -1, -1, 0]),
        ([("01", "a"), ("02", "a")], ["01"], [-1]),
    ],
)
def test_positions_of_labels(ids, labels, positions):
    assert positions_of_labels(pd.Index(ids), labels).tolist() == positions


@pytest.mark.parametrize("column", [pl.Series, pa.array, xr.DataArray])
@pytest.mark.parametrize("labels", [["02", "07", "01"], [2, 7, 1]])
def test_labels_from_other_libraries(column, labels):
    assert positions_of_labels(pd.Index(["01", "02"]), column(labels)).tolist() == [1, -1, 0]


def test_an_order_needs_every_area_once():
    ids = pd.Index(["1", "2", "3"])
    assert order_of_labels(ids, pd.Index([2, 3, 1])).tolist() == [2, 0, 1]
    for labels in ([2, 3], [2, 3, 1, 4], [2, 3, 3], [2, 3, 4]):
        assert order_of_labels(ids, pd.Index(labels)) is None
    assert order_of_labels(pd.Index([1, "1"]), pd.Index([1, 2])) is None


@pytest.mark.parametrize(
    ("ids", "labels", "note"),
    [
        (["a"], [1.0], "labels are numbers and the ids are text"),
        ([1], pd.Categorical(["a"]), "labels are text and the ids are numbers"),
        ([("a", 1)], [("a", "x")], "labels are tuples of (text, text)"),
    ],
)
def test_a_note_names_the_types(ids, labels, note):
    assert note in note_on_types(pd.Index(ids), labels)


def test_integers_and_floats_are_one_type():
    assert note_on_types(pd.Index([1]), [2.0]) == ""
