"""Islands, missing values and constant data in the tests. Fixed numbers are spdep 1.4-3's."""

import numpy as np
import pytest

import arealstats as ar
from tests.autocorr.small_maps import WITH_ISLAND, close


def test_an_island():
    x = [1, 2, 3, 6, 8]
    assert ar.moran_test(x, WITH_ISLAND).estimate == close(0.2352941176)
    assert ar.moran_test(x, WITH_ISLAND, adjust_n=False).estimate == close(0.2941176471)
    for local in (
        ar.localmoran(x, WITH_ISLAND),
        ar.localmoran_perm(x, WITH_ISLAND, seed=1),
        ar.local_g(x, WITH_ISLAND),
    ):
        assert local.filter(regex="^(z|pvalue)").loc["e"].isna().all()
        assert ar.hotspot(local, cutoff=1, p_adjust="none").isna()["e"]
    with pytest.raises(ar.InputError, match="no neighbours for area e"):
        ar.moran_test(x, WITH_ISLAND, zero_policy=False)


def test_missing_values(path):
    x = [1, 2, 4, 3, 7, np.nan]
    with pytest.raises(ar.InputError, match=r"missing \(NaN\) in area 6"):
        ar.moran_test(x, path(6))
    assert (
        ar.moran_test(x, path(6), na_action="omit").statistic
        == ar.moran_test(x[:5], path(5)).statistic
    )
    assert ar.localmoran(x, path(6), na_action="omit").index.tolist() == [1, 2, 3, 4, 5]
    assert ar.localmoran_perm(x, path(6), na_action="exclude").loc[6].isna().all()


def test_an_omission_that_makes_an_island(path):
    with pytest.raises(
        ar.InputError, match="omitting missing values left area 1 without neighbours"
    ):
        ar.moran_test([1, np.nan, 3, 4, 5, 6], path(6), na_action="omit")


@pytest.mark.parametrize(
    "test", [ar.moran_test, ar.geary_test, ar.localmoran, ar.local_g, ar.local_c, ar.losh]
)
def test_constant_values(path, test):
    with pytest.raises(ar.InputError, match="constant"):
        test([0.1 + 0.2, 0.3, 0.3, 0.3, 0.3], path(5))
