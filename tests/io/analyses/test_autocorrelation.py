"""The tests of autocorrelation and the smoothing of a study, from Python."""

import numpy as np
import pandas as pd
import pytest

import arealstats as ar

ROOK, BINARY = ar.NeighbourRule(contiguity="rook"), ar.WeightRule(style="B")
Y, X = np.divmod(np.arange(16), 4)
W = (np.hypot(X - X[:, None], Y - Y[:, None]) == 1).astype(float)


@pytest.fixture
def study(grid):
    return ar.read_study("map.gpkg", id="id", cases="n", pop="pop", name="town", per=100)


def test_the_global_tests_take_the_rate_and_both_rules(study, grid):
    z = grid.n.to_numpy() - grid.n.mean()
    found = ar.autocorr_study(study, "moran", neighbours=ROOK, weights=BINARY, nsim=9, seed=1)
    assert found.to_frame().index.tolist() == ["moran_test", "moran_mc"]
    assert found.tests["moran_test"].estimate == pytest.approx(16 / W.sum() * z @ W @ z / (z @ z))
    assert list(ar.autocorr_study(study, nsim=0).tests) == ["moran_test", "geary_test"]


def test_join_counts_of_a_column_of_text(grid):
    grid.assign(kind=np.where(Y == 0, "coast", "inland")).to_file("map.gpkg")
    rules = {"neighbours": ROOK, "weights": BINARY}
    found = ar.autocorr_study(ar.read_study("map.gpkg"), "joincount", var="kind", nsim=0, **rules)
    assert [test.estimate for test in found.tests.values()] == [3, 17]


def test_the_local_test_of_the_rate(study, grid):
    z = grid.n.to_numpy() - grid.n.mean()
    found = ar.lisa_study(study, neighbours=ROOK, weights=BINARY, nsim=0, p_adjust="none")
    np.testing.assert_allclose(found.table.statistic, z * (W @ z) / z.var())
    assert found.spots()["rate per 100"].tolist() == [5] * found.counts["High-High"]
    assert found.spots().name.str.startswith("Town").all()


def test_smoothing_gives_rates_for_so_many_people(study):
    rates = np.where(Y == 0, 0.05, 0.01)
    between = rates.var() - rates.mean() / 1000  # Marshall (1991)
    shrunk = rates.mean() + (rates - rates.mean()) * between / rates.var()
    np.testing.assert_allclose(ar.smooth_study(study).estmm, 100 * shrunk)


@pytest.mark.parametrize("analysis", [ar.autocorr_study, ar.lisa_study, ar.smooth_study])
def test_dated_rows_and_suppressed_counts_are_refused(grid, analysis):
    rows = pd.DataFrame({"id": grid.index, "day": np.arange(16) % 2 + 1, "n": grid.n.to_numpy()})
    rows.to_csv("t.csv", index=False)
    columns = {"id": "id", "cases": "n", "pop": "pop"}
    with pytest.raises(ar.InputError, match="read row by row"):
        analysis(ar.read_study("map.gpkg", "t.csv", **columns, date="day"))
    rows.assign(n=["<5", *rows.n[1:]]).to_csv("t.csv", index=False)
    with pytest.raises(ar.InputError, match="suppressed cells"):
        analysis(ar.read_study("map.gpkg", "t.csv", **columns))


def test_links_are_not_written_over_the_map(study):
    with pytest.raises(ar.InputError, match="is an input"):
        ar.write_neighbours(ROOK.neighbours(study), "map.gpkg", study)
