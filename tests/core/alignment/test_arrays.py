"""Per-area data: matching them to the ids, and rates in place of counts."""

import numpy as np
import pandas as pd
import pytest

import arealstats as ar

VALUES = np.array([1.0, 2, 3, 7, 8, 9])
IDS = ["2", "10", "1", "3"]
LISTW = ar.nb2listw(ar.Neighbours.from_lists(ar.cell2nb(1, 4), ids=IDS))


@pytest.mark.parametrize(
    "call",
    [
        lambda rates: ar.scan_test(np.column_stack([VALUES, VALUES]), rates, [100] * 6, nsim=0),
        lambda rates: ar.eb_est(rates, [100] * 6),
        lambda rates: ar.probmap(rates, [100] * 6),
    ],
)
def test_rates_in_place_of_counts(call):
    with pytest.warns(ar.ArealstatsWarning, match="not a whole number in areas 0, 1, 2, 4"):
        call(VALUES * 100 / 7)


def test_a_series_in_another_order_is_aligned():
    x = pd.Series([1, 2, 3, 6], IDS)
    assert ar.moran_test(x.sort_index(), LISTW) == ar.moran_test([1, 2, 3, 6], LISTW)
    assert ar.localmoran(x.sort_index(), LISTW).index.tolist() == IDS


def test_a_default_index_is_taken_by_position():
    assert ar.lag_listw(LISTW, pd.Series([1, 2, 3, 6])).to_dict() == {
        "2": 2,
        "10": 2,
        "1": 4,
        "3": 3,
    }


def test_other_labels_are_named():
    with pytest.raises(ar.InputError, match=r"not among the areas: '7'; missing: '3'"):
        ar.moran_test(pd.Series([1, 2, 3, 6], ["2", "10", "1", "7"]), LISTW)


def test_repeated_ids_are_named():
    with pytest.raises(ar.InputError, match="repeated: a"):
        ar.dnearneigh([[0, 0], [1, 1], [2, 2]], 0, 1, row_names=list("aba"))
