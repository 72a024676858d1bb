import math
import os

import numpy as np
import pandas as pd
import pytest

import arealstats as ar
from arealstats.core import progress
from arealstats.core.arithmetic import high_and_low
from arealstats.core.files import replacing

IDS = ["2", "10", "1", "3"]
LISTW = ar.nb2listw(ar.Neighbours.from_lists(ar.cell2nb(1, 4), ids=IDS))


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


def test_split_sums_round_once():
    values = np.random.default_rng(1).lognormal(0, 3, 5000)
    high, low = high_and_low(values)
    assert high.sum() + low.sum() == high[::-1].sum() + low[::-1].sum() == math.fsum(values)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    file = tmp_path / "out.txt"
    file.write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(file) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert (file.read_text(), os.listdir(tmp_path)) == ("old", ["out.txt"])


def test_progress_shows_only_on_long_runs(monkeypatch, capsys, random_map):
    monkeypatch.setenv("AREALSTATS_PROGRESS", "1")
    monkeypatch.setattr(progress, "QUIET_SECONDS", 3600)
    ar.scan_test(*random_map(30, 1), nsim=9)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    ar.scan_test(*random_map(30, 1), nsim=9)
    assert "simulations [########################] 100%" in capsys.readouterr().err


def test_warnings_point_at_the_caller():
    with pytest.warns(ar.ArealstatsWarning) as caught:
        ar.knearneigh([[0, 0], [1, 0], [2, 0]])
    assert caught[0].filename == __file__
