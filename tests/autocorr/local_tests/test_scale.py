"""What R cannot check of the local GS."""

import itertools

import geopandas
import numpy as np
import pytest

import arealstats as ar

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
