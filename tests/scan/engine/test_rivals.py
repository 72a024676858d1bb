"""The warning that tied scores decided a cluster."""

import warnings

import pandas as pd

import arealstats as ar
from tests.scan.lines import as_satscan, line, on_a_line


def warns_of_a_tie(scan):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        scan()
    return any("tied scores decided" in str(warning.message) for warning in caught)


def test_a_tie_matters_only_if_the_other_zone_is_left_out():
    study = on_a_line([30, 5, 5, 5, 5, 5, 5, 30])
    assert warns_of_a_tie(lambda: as_satscan(study, ubpop=0.2, hierarchical=False))
    assert not warns_of_a_tie(lambda: as_satscan(study, ubpop=0.2))


def test_a_zone_that_only_adds_an_empty_area_is_no_rival():
    study = on_a_line([30, 0, 5, 5, 5, 5], pop=[100, 0, 100, 100, 100, 100])
    assert not warns_of_a_tie(lambda: as_satscan(study))


def test_a_zone_that_a_better_cluster_rules_out_is_no_rival():
    """Areas 0 and 1 together score as area 4 does, but area 0 is already the first cluster."""
    study = on_a_line([40, 10, 5, 5, 50, 5, 5], pop=[50, 150, 300, 300, 200, 300, 300])
    scan = as_satscan(study)
    assert [cluster.ids for cluster in scan.clusters] == [[0], [4]]
    assert not warns_of_a_tie(lambda: as_satscan(study))


def test_two_windows_of_one_zone_can_tie():
    def scan(counts):
        cases = pd.DataFrame([counts, [5] * 6, [5] * 6], columns=range(1, 7))
        return ar.spacetime_scan_test(line(3), cases, [100] * 3, max_duration=2, nsim=19, seed=1)

    assert warns_of_a_tie(lambda: scan([5, 30, 30, 30, 5, 5]))
    assert not warns_of_a_tie(lambda: scan([5, 30, 31, 32, 5, 5]))
