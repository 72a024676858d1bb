"""What R cannot check of the local tests of variance, categories and scale."""

import itertools

import geopandas
import numpy as np
import pandas as pd
import pytest

import arealstats as ar

GRID = ar.nb2listw(ar.cell2nb(5, 5, type="queen"), style="B")
VALUES = np.random.default_rng(2).normal(size=25)


def test_local_gs_measures_degrees_in_kilometres():
    lon, lat = np.radians(np.random.default_rng(1).uniform(50, 56, (2, 25)))
    unit = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    km = 6371.01 * np.arccos(np.clip(unit @ unit.T, -1, 1))
    points = geopandas.GeoSeries.from_xy(np.degrees(lon), np.degrees(lat), crs="EPSG:4326")
    listw = ar.nb2listw(ar.dnearneigh(points, 0, 900), style="B")
    pairs = [p for p in itertools.combinations(range(25), 2) if 50 <= km[p] <= 300]
    sums = np.array([VALUES[j] + VALUES[k] for j, k in pairs])
    found = ar.local_gs(points, listw, 50, 300, VALUES)
    for i in range(25):
        own = [all(tuple(sorted((i, j))) in pairs for j in pair) for pair in pairs]
        size, n = sum(own), len(pairs)
        spread = np.sqrt(sums.var() * size * (n - size) / (n - 1)) if size else np.nan
        expected = (sums[own].sum() - size * sums.mean()) / spread
        assert found.z[i] == pytest.approx(expected, nan_ok=True)
    assert set(ar.hotspot(found, cutoff=1).dropna()) == {"High", "Low"}


def test_local_gs_names_an_empty_band_and_a_wrong_column(sids):
    listw = ar.nb2listw(ar.poly2nb(sids))
    with pytest.raises(ar.InputError, match="widen the band"):
        ar.local_gs(sids, listw, 900, 901, "SID74")
    with pytest.raises(ar.InputError, match=r"column of x .*got 'sid74'"):
        ar.local_gs(sids, listw, 0, 1, "sid74")


def test_two_events_that_leave_some_areas_with_neither_follow_the_hypergeometric():
    from scipy import stats

    x, z = np.arange(25) == 12, np.isin(np.arange(25), [6, 7, 8, 11, 24])
    found = ar.local_joincount_bv(x, z, GRID, nsim=9999, alternative="less", seed=1)
    assert found.parameters["case"] == "BJC"
    assert found.pvalue.notna().tolist() == x.tolist()
    assert found.pvalue.iloc[12] == pytest.approx(stats.hypergeom(24, 5, 8).sf(3), abs=0.005)


def test_losh_mc_leaves_missing_values_out():
    gaps = pd.Series(VALUES, GRID.ids).mask(np.arange(25) == 3)
    found = ar.losh_mc(gaps, GRID, na_action="exclude", seed=1)
    expected = ar.losh_mc(gaps.dropna(), ar.subset_listw(GRID, gaps.notna()), seed=1)
    pd.testing.assert_frame_equal(found.drop(index="4:1"), expected, check_frame_type=False)


def test_losh_mc_refuses_a_job_of_days():
    with pytest.raises(ar.SizeError, match="losh_cs"):
        ar.losh_mc(np.arange(160_000.0) % 7, ar.nb2listw(ar.cell2nb(400, 400)))


@pytest.mark.parametrize("style", ["B", "W", "C", "S"])
@pytest.mark.parametrize("n", range(4, 9))
def test_a_fully_linked_window_is_no_evidence_of_layout(n, style):
    listw = ar.nb2listw(ar.Neighbours.from_sparse(1 - np.eye(n)), style=style)
    for count in range(1, n):
        labels = ar.hotspot(ar.licd_multi(np.arange(n) < count, listw), "config")
        assert set(labels.local_config) == {"No cluster"}


def test_general_weights_of_one_are_binary_weights():
    general = ar.nb2listw(GRID.neighbours, glist=GRID.weights, style="B")
    found, expected = (ar.licd_multi(VALUES > 0, w, nsim=9, seed=1) for w in (general, GRID))
    pd.testing.assert_frame_equal(found.to_frame(), expected.to_frame())


@pytest.mark.parametrize(
    ("control", "cause"),
    [({"xtra": True}, "key of control"), ({"xtras": 1}, "xtras"), ({"na.last": None}, "na_last")],
)
def test_a_wrong_setting_is_named(control, cause):
    with pytest.raises(ar.InputError, match=cause):
        ar.licd_multi(VALUES > 0, GRID, control=control)


def test_an_autocovariate_names_twins_and_loners():
    xy = pd.DataFrame([[0, 0], [0, 0], [9, 9]], list("abc"))
    with pytest.raises(ar.InputError, match="areas a, b share a location"):
        ar.autocov_dist([1, 0, 1], xy)
    with pytest.raises(ar.InputError, match="within nbs=1 of area c"):
        ar.autocov_dist([1, 0, 1], xy, type="one")
