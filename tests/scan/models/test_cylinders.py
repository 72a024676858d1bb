"""What rounding must not do to a scan in time."""

from decimal import Decimal

import pytest

import arealstats as ar


def test_a_million_controls_cost_the_bernoulli_score_no_digits():
    cases, controls = [49, 55, 48, 90, 60], 1_200_000
    (cluster,) = ar.temporal_scan_test(cases, controls=[controls] * 5, nsim=0).clusters

    def loglik(y, others):
        return sum(count * (Decimal(count) / (y + others)).ln() for count in (y, others))

    exact = loglik(90, controls) + loglik(212, 4 * controls) - loglik(302, 5 * controls)
    assert cluster.loglikrat == pytest.approx(float(exact), rel=1e-13)


def test_of_equal_windows_the_first_to_end_comes_first():
    cases = [5, 0, 0, 0, 1, 1, 0, 0, 0, 0, 2, 0, 5, 0, 2, 0, 1, 0, 0, 0]
    scan = ar.temporal_scan_test(cases, nsim=19, seed=1)
    assert [cluster.start for cluster in scan.clusters] == [0, 12]
