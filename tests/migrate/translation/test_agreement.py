"""A translation is kept only if its value is R's in every way that later code could notice."""

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import arealstats as ar
from arealstats.migrate.translation.agreement import agrees


def points(*xs, crs=4326):
    return geopandas.GeoSeries(shapely.points(xs, 50), crs=crs)


def factor(*levels):
    return pd.Series(pd.Categorical(["a", "b"], levels))


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ([1.0, 2.0], [1.0, 2.0000001]),
        ([1.0, 2.0], [2.0, 1.0]),
        ([1.0, 0.0], [1.0, np.nan]),
        ([1.0, 2.0], [1.0, 2.0, 3.0]),
        ([1.0, 0.0], [True, False]),
        ([1, 2], ["1", "2"]),
        (["a", "b"], factor("a", "b")),
        (factor("a", "b"), factor("a", "b", "c")),
        (points(1, 2), points(1, 2.001)),
        (points(1, 2), points(1, 2, crs=32632)),
    ],
)
def test_vectors_that_differ_do_not_agree(ours, theirs):
    ours, theirs = (x if isinstance(x, pd.Series) else pd.Series(x) for x in (ours, theirs))
    assert agrees(ours, ours.copy())
    assert not agrees(ours, theirs)
    assert not agrees(pd.DataFrame({"x": ours}), pd.DataFrame({"x": theirs}))


def test_tables_matrices_lists_and_weights_that_differ_do_not_agree():
    table, nb = pd.DataFrame({"a": [1, 2], "b": [3, 4]}), ar.cell2nb(2, 3)
    for ours, theirs in (
        (table, table[["b", "a"]]),
        (table, table.rename(columns={"a": "c"})),
        (table, table[["a"]]),
        (np.ones((2, 3)), np.ones((3, 2))),
        ({"a": 1}, {"b": 1}),
        ([1, 2], [1]),
        (nb, ar.cell2nb(3, 2)),
        (ar.nb2listw(nb), ar.nb2listw(nb, style="B")),
    ):
        assert agrees(ours, ours)
        assert not agrees(ours, theirs)
