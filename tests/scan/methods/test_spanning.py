"""The scans that grow their zones greedily."""

import numpy as np
import pytest

import arealstats as ar


def apart(xy):
    return np.linalg.norm(xy[:, None] - xy, axis=2)


def test_planar_ubd_measures_in_the_plane(random_map):
    xy, cases, pop = random_map(40, 2)
    with pytest.warns(ar.ArealstatsWarning, match="planar_ubd=True"):
        ar.dmst_test(xy * 1e5, cases, pop, ar.tri2nb(xy), ubd=0.2, nsim=0)
    scan = ar.dmst_test(xy * 1e5, cases, pop, ar.tri2nb(xy), ubd=0.2, nsim=0, planar_ubd=True)
    members = scan.clusters[0].locids
    assert apart(xy)[members[0], members].max() <= 0.2 * apart(xy).max()


def test_regrown_replicates_are_scans_of_their_own_counts(random_map):
    xy, cases, pop = random_map(30, 3)
    nb, counts = ar.tri2nb(xy), ar.RStream(1).rmultinom(9, cases.sum(), pop).T
    expected = [ar.mlf_zones(xy, row, pop, nb, ubd=0.5).loglikrat[0] for row in counts]
    assert ar.mlf_test(
        xy, cases, pop, nb, nsim=9, regrow=True, seed=1
    ).simulations == pytest.approx(expected)


def test_only_regrown_replicates_give_mlf_power():
    g, nb = np.random.default_rng(0), ar.cell2nb(8, 8)
    xy, pop = np.indices((8, 8)).reshape(2, -1).T, np.full(64, 1000)
    risk = np.where(np.abs(xy - 3).sum(axis=1) <= 1, 4, 1)
    data = g.poisson(8 * risk, (20, 64))

    def rejected(regrow):
        scans = (ar.mlf_test(xy, y, pop, nb, nsim=99, regrow=regrow, seed=1) for y in data)
        return sum(scan.clusters[0].pvalue <= 0.05 for scan in scans)

    assert rejected(regrow=True) == 20
    assert rejected(regrow=False) <= 5
