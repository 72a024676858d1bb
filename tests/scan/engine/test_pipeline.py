"""The whole result of small scans, in space and in time, with figures worked out by hand."""

import datetime
import warnings
from concurrent.futures import Executor, Future
from dataclasses import replace

import geopandas
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import arealstats as ar
from arealstats.core.dates import Convention
from arealstats.scan.inputs.dated_tables import DatedTables
from arealstats.scan.inputs.periods import Durations
from arealstats.scan.inputs.time_settings import TimeSettings
from arealstats.scan.methods.observed import scan_observations
from arealstats.scan.options import ScanOptions

XY = pd.DataFrame({"x": [0.0, 1, 10, 25, 45], "y": 0.0}, list("abcde"))
POP = pd.Series([100, 100, 200, 300, 300], XY.index)
WEEKS = pd.date_range("2024-01-01", periods=6, freq="7D")
# Each week has a case for every hundred people, and a and b have 30 more in the last two weeks.
WIDE = pd.DataFrame(dict.fromkeys(WEEKS, POP // 100))
WIDE.iloc[:2, 4:] += np.array([[5, 10], [5, 10]])
DATED = {"dates_mark": "start", "cumulative": False}


def test_a_spatial_result():
    places = geopandas.GeoSeries.from_xy(XY.x, XY.y, index=XY.index)
    scan = ar.scan_test(places, [30, 30, 0, 10, 30], POP, ex=POP / 5, nsim=19, alpha=0.2, seed=1)
    assert (scan.method, scan.alpha, scan.longlat) == ("circular scan", 0.2, False)
    assert (scan.total_cases, scan.total_population, scan.total_expected) == (100, 1000, 200)
    assert scan.labels.equals(pd.Series([1, 1, 0, 0, 0], XY.index))
    assert (scan.labels.name, scan.labels.dtype) == ("cluster", np.int64)
    assert scan.coords.tolist() == XY.to_numpy().tolist()
    assert scan.geometry.equals(places)
    assert (scan.missing_periods, scan.merged, scan.is_timed) == ((), {}, False)
    assert scan.read == ar.Account(areas=5, cases=100, population=1000)
    assert scan.rel_param["nsim"] == len(scan.simulations) == 19
    best = scan.clusters[0]
    assert best.series.to_dict("index") == {0: {"observed": 60, "expected": 40}}
    assert best.pvalue == 0.05
    scale = scan.simulations.std(ddof=1) / stats.gumbel_r.std()
    law = stats.gumbel_r(scan.simulations.mean() - np.euler_gamma * scale, scale)
    assert best.pvalue_gumbel == pytest.approx(law.sf(best.loglikrat), rel=1e-9, abs=0)


def test_the_seed_gives_rs_draws_and_workers_get_the_work():
    class Here(Executor):
        tasks = 0

        def submit(self, function, *arguments):
            self.tasks += 1
            (done := Future()).set_result(function(*arguments))
            return done

    workers = Here()
    scan = ar.zones_test(XY, [30, 30, 0, 0, 40], POP, [[0, 1]], nsim=9, seed=7, cl=workers)
    y = ar.RStream(7).rmultinom(9, 100, POP)[:2].sum(axis=0)
    ratios = y * np.log(y / 20) + (100 - y) * np.log((100 - y) / 80)
    assert scan.simulations == pytest.approx(np.where(y > 20, ratios, 0))
    assert workers.tasks


def test_a_prospective_result():
    scan = ar.spacetime_scan_test(XY, WIDE, POP, prospective=True, nsim=19, seed=1, **DATED)
    assert scan.method == "prospective space-time scan"
    assert (scan.total_cases, scan.total_population) == (90, 1000)
    assert scan.total_expected == pytest.approx(90)
    assert replace(scan.read, notes=[], rules=[]) == ar.Account(5, 90, 1000, 6)
    best = scan.clusters[0]
    assert (best.start, best.end) == (datetime.date(2024, 1, 29), datetime.date(2024, 2, 11))
    assert (best.ids, best.cases, best.population, best.high) == (["a", "b"], 34, 200, True)
    risk = (34 / 6) / (56 / 84)
    assert [best.expected, best.smr, best.rr] == pytest.approx([6, 34 / 6, risk])
    assert best.rr_adjusted == best.rr
    assert (best.pvalue, best.recurrence_interval) == (0.05, 140)
    assert best.series.observed.to_dict() == dict(zip(WEEKS, [2, 2, 2, 2, 12, 22], strict=True))
    assert best.series.expected.tolist() == pytest.approx([3] * 6)


def scanned(prospective=True, **options):
    counts = DatedTables(coords=XY, cases=WIDE, pop=POP).read(Convention())
    study = counts.observations(None, TimeSettings(**DATED), Durations(prospective=prospective))
    return scan_observations(study, ScanOptions(**{"nsim": 19, "seed": 1} | options))


def test_the_recurrence_interval_follows_the_analyses_and_the_kind_of_pvalue():
    assert scanned(days_between=30).clusters[0].recurrence_interval == 600
    best = scanned(pvalues="gumbel").clusters[0]
    assert best.pvalue == max(best.pvalue_gumbel, 1e-17) < 1e-6
    assert best.recurrence_interval == 7 / best.pvalue
    assert np.isnan(scanned(nsim=0).clusters[0].recurrence_interval)
    assert np.isnan(scanned(prospective=False, days_between=30).clusters[0].recurrence_interval)


def test_an_area_in_two_clusters_is_labelled_by_the_more_likely():
    wide = WIDE.copy()
    wide.iloc[1:3, 0] += 12
    scan = ar.spacetime_scan_test(XY, wide, POP, nsim=19, seed=1, **DATED)
    assert [sorted(c.ids) for c in scan.clusters] == [["a", "b"], ["b", "c"]]
    assert scan.labels.tolist() == [1, 1, 2, 0, 0]


def test_a_purely_temporal_result_with_a_missing_period():
    counts = pd.Series([9, 8, 30, 9, 7], [1, 2, 3, 5, 6])
    scan = ar.temporal_scan_test(counts, empty_periods="missing", nsim=0)
    assert (scan.coords, scan.geometry, scan.missing_periods) == (None, None, ((4, 4),))
    assert replace(scan.read, notes=[], rules=[]) == ar.Account(cases=63, periods=5)
    assert (scan.clusters[0].start, scan.clusters[0].end) == (3, 3)


def test_two_periods_make_a_scan_in_time():
    scan = ar.temporal_scan_test([1, 9], nsim=0)
    assert (scan.read.periods, scan.clusters[0].start) == (2, 1)


def test_a_low_cluster_and_the_least_cases():
    options = {"rates": "low", "nsim": 0, "max_duration": 1}
    low = ar.temporal_scan_test([9, 0, 9, 12], **options).clusters[0]
    assert (low.cases, low.high, low.rr) == (0, False, 0)
    assert low.loglikrat == pytest.approx(30 * np.log(4 / 3))
    high = ar.temporal_scan_test([0, 5, 0, 3, 3, 0], min_cases=6, max_duration=2, nsim=0)
    assert (high.clusters[0].start, high.clusters[0].end) == (3, 4)
    assert ar.temporal_scan_test([9, 0, 9, 12], nsim=0, max_duration=1).clusters[0].cases == 12


def test_a_bernoulli_cluster_within_its_own_period():
    """Adjusted for time, a's 8 cases of 10 are set against the 2 of 30 beside them."""
    cases = pd.DataFrame({0: [2, 2, 2, 2], 1: [8, 1, 1, 0]}, list("abcd"))
    options = {"controls": 10 - cases, "time_adjustment": "nonparametric", "nsim": 0}
    best = ar.spacetime_scan_test(XY[:4], cases, **options).clusters[0]
    table = [[8, 2], [2, 28]]
    deviance = stats.chi2_contingency(table, correction=False, lambda_="log-likelihood")[0]
    assert [best.loglikrat, best.rr, best.population] == pytest.approx([deviance / 2, 12, 10])


def warnings_of(function, *arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        function(*arguments, **options)
    return [str(warning.message) for warning in caught]


def test_the_user_is_told_if_nothing_is_significant():
    told, flat = ["no significant clusters; returning the most likely cluster"], [11, 9, 20, 30, 30]
    assert warnings_of(ar.scan_test, XY, flat, POP, nsim=19, seed=1) == told
    assert warnings_of(ar.scan_test, XY, flat, POP, nsim=0) == []
    assert warnings_of(ar.scan_test, XY, [40, 40, 1, 1, 1], POP, nsim=19, seed=1) == []
    assert warnings_of(ar.bn_test, XY, flat, POP, 20) == told
    assert warnings_of(scanned, alpha=0.01) == told
    assert warnings_of(scanned, alpha=0.01, list_all=True) == []
    (nothing,) = warnings_of(ar.temporal_scan_test, [4, 4, 4, 4], nsim=9, seed=1)
    assert nothing.startswith("nothing departs from what is expected")


@pytest.mark.parametrize("alpha", [-0.1, 1.1, "0.1"])
def test_alpha_is_a_probability(alpha):
    with pytest.raises(ar.InputError, match=r"^alpha must"):
        ar.scan_test(XY, POP // 10, POP, alpha=alpha)
