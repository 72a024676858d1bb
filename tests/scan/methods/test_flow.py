"""The scan in which nearness is the flow of people."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import arealstats as ar

RUN = {"nsim": 99, "alpha": 0.9, "seed": 5}


def test_flows_as_a_matrix_a_sparse_matrix_and_a_table(random_map):
    _, cases, pop = random_map(15, 2)
    ids, trips = pd.Index(list("onmlkjihgfedcba")), np.random.default_rng(1).poisson(0.6, (15, 15))
    cases, frame = pd.Series(cases, ids), pd.DataFrame(trips, ids, ids)
    forms = (trips, sparse.csr_array(trips), frame.iloc[::-1, ::-1], frame.stack().reset_index())
    found = [ar.flow_scan_test(form, cases, pop, **RUN) for form in forms]
    assert len({(scan.simulations.tobytes(), tuple(scan.labels)) for scan in found}) == 1
    with pytest.raises(ar.InputError, match="not among the ids: 'zz'"):
        ar.flow_scan_test(pd.DataFrame([("a", "zz", 1)]), cases, pop)


def test_areas_without_flow_join_only_by_distance():
    cases, pop, none = [9, 9, 1, 1], [99] * 4, np.zeros((4, 4))
    assert ar.flow_scan_test(none, cases, pop, nsim=0).clusters[0].ids == [0]
    assert ar.flow_scan_test(
        none, cases, pop, coords=[[0, 0], [1, 0], [5, 0], [6, 0]], nsim=0
    ).clusters[0].ids == [0, 1]


def test_a_logistic_fit_without_a_maximum(random_map):
    xy = random_map(12, 1)[0]
    with pytest.raises(ar.InputError, match="separates"):
        ar.logit_flow(xy, np.linalg.norm(xy[:, None] - xy, axis=2) < 0.4)
