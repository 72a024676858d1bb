"""The flexibly shaped scans."""

import numpy as np
import pytest

import arealstats as ar


def test_a_hopeless_k_is_refused(sids):
    with pytest.raises(ar.SizeError, match=r"k=40 .* rflex_test"):
        ar.flex_test(sids, sids.SID74, sids.BIR74, ar.poly2nb(sids), k=40)
    with pytest.raises(ar.SizeError, match="lower k or alpha1"):
        ar.rflex_test(sids, sids.SID74, sids.BIR74, ar.poly2nb(sids), k=60, alpha1=1)


def test_a_large_k_is_fine_on_a_thin_map():
    assert (
        len(ar.flex_zones(np.c_[np.arange(70.0), np.zeros(70)], ar.cell2nb(1, 70), k=70))
        == 70 * 71 / 2
    )


def test_adjacency_follows_its_ids(sids):
    run = {"k": 5, "nsim": 19, "seed": 1}
    straight, shuffled = (
        ar.flex_test(sids, sids.SID74, sids.BIR74, ar.poly2nb(m), **run)
        for m in (sids, sids.iloc[::-1])
    )
    assert straight.labels.equals(shuffled.labels)
