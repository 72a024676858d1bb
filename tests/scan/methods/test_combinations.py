"""Options that do not suit a scan are refused by name."""

from functools import partial

import pandas as pd
import pytest

import arealstats as ar
from tests.scan.lines import line

XY, COUNTS, POP = line(4), [9, 1, 2, 3], [10] * 4
WEEKS = pd.DataFrame([[1, 5, 2, 1], [2, 2, 1, 2], [3, 1, 2, 1], [2, 1, 1, 3]], columns=range(1, 5))
spatial = partial(ar.spatial_scan_test, XY, COUNTS, POP)
of_two = partial(ar.spatial_scan_test, XY, pd.DataFrame({"a": COUNTS, "b": COUNTS}), POP)
in_time = partial(ar.spacetime_scan_test, XY, WEEKS)
of_values = partial(ar.normal_scan_test, XY, COUNTS)
STRATIFIED = {"space_adjustment": "stratified"}


@pytest.mark.parametrize(
    ("scan", "options", "message"),
    [
        (spatial, {"reported_ubpop": 0.6}, "reported_ubpop is greater than ubpop"),
        (spatial, {"reported_radius": 2, "max_radius": 1}, "greater than max_radius"),
        (spatial, {"reported_ubpop": 0.1}, "no cluster could be reported with reported_ubpop"),
        (spatial, {"reported_ubpop": 0.3, "zones": [[0]]}, "reported_ubpop does not apply"),
        (spatial, {"reported_ubpop": 0.5, "zones": [[0]]}, "reported_ubpop does not apply"),
        (spatial, {"reported_radius": 1, "zones": [[0]]}, "reported_radius applies only to"),
        (spatial, {"gini": True, "zones": [[0]]}, "gini does not apply"),
        (spatial, {"reported_ubpop": 0.3, "ubpop": "half"}, "ubpop"),
        (spatial, {"min_rr": 0.5}, "min_rr"),
        (spatial, {"max_rr": 0.5}, "max_rr limits the clusters of low rate"),
        (spatial, {"gini": True, "iterations": 2}, "gini cannot be used with iterations"),
        (spatial, {"gini": True, "gini_sizes": [0.6]}, "all of gini_sizes are greater than ubpop"),
        (spatial, {"gini": True, "gini_sizes": [5, 10]}, "gini_sizes"),
        (spatial, {"gini_sizes": [0.3]}, "gini_sizes needs gini=True"),
        (spatial, {"combine": "adjustment"}, "needs several data sets"),
        (spatial, {"controls": POP}, "give either pop"),
        (of_two, {"gini": True}, "multivariate scan of several data sets"),
        (of_two, {"ex": pd.DataFrame({"a": POP, "c": POP})}, "one for each of the data sets a, b"),
        (in_time, STRATIFIED, "permutation model already allows for place"),
        (in_time, STRATIFIED | {"controls": WEEKS}, "only for the Poisson model"),
        (in_time, STRATIFIED | {"pop": POP, "time_adjustment": "loglinear"}, "log-linear"),
        (of_values, {"iterations": 2, "date": [1, 2, 3, 4]}, "purely spatial or a purely temporal"),
        (in_time, {"data_set": "kind"}, "data_set needs a long table"),
        (partial(ar.temporal_scan_test, COUNTS), {"iterations": 2, "prospective": True}, "prosp"),
    ],
)
def test_refused(scan, options, message):
    with pytest.raises(ar.InputError, match=message):
        scan(nsim=0, **options)
