"""The tables and the text of a result, and results that earlier releases pickled."""

import datetime
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import arealstats as ar

CLUSTER = ar.Cluster(
    locids=np.array([2, 0]), ids=["c", "a"], cases=30.0, population=200.0, expected=12.345678,
    smr=2.43, rr=3.04, loglikrat=9.5, test_statistic=8.76, pvalue=0.01, pvalue_gumbel=np.nan,
    r=np.nan, max_dist=4.56, centroid=np.zeros(2), w=None, rr_adjusted=3.04,
)  # fmt: skip
SCAN = ar.ScanResult(
    clusters=[CLUSTER], simulations=np.zeros(99), labels=pd.Series([1, 0, 1], list("abc")),
    method="a <scan>", rel_param={"type": "poisson", "ubpop": 0.25, "k": 3}, alpha=0.1,
    longlat=False, coords=np.zeros((3, 2)), total_cases=100.0, total_population=1620.0,
)  # fmt: skip
IN_TIME = {"periods": "9 of 1 day"}
DAY = datetime.date(2024, 3, 1)
SIGNAL = {"start": DAY, "end": DAY, "recurrence_interval": 100.0, "pvalue_gumbel": 0.00123456}
ALWAYS = "max_dist population cases expected smr rr loglikrat test_statistic pvalue"


def with_cluster(settings=None, **fields):
    scan = replace(SCAN, clusters=[replace(CLUSTER, **fields)])
    return scan if settings is None else replace(scan, rel_param=settings)


def words(text):
    return [line.split() for line in text.splitlines()]


def test_the_released_names_are_those_of_the_one_result():
    assert (ar.CylinderScan, ar.CylinderCluster) == (ar.ScanResult, ar.Cluster)


def test_the_totals():
    assert (SCAN.number_of_regions, SCAN.cases_per_100k) == (3, pytest.approx(6172.8395))
    assert (SCAN.is_timed, with_cluster(IN_TIME).is_timed) == (False, True)


def test_the_frame_has_a_numbered_row_for_each_cluster():
    frame = replace(SCAN, clusters=[CLUSTER, replace(CLUSTER, r=2)]).to_frame()
    assert list(frame) == f"nregions {ALWAYS} r ids rr_adjusted".split()
    assert (frame.index.tolist(), frame.index.name) == ([1, 2], "cluster")
    assert frame.loc[2].tolist() == [
        2,
        4.56,
        200,
        30,
        12.345678,
        2.43,
        3.04,
        9.5,
        8.76,
        0.01,
        2,
        ["c", "a"],
        3.04,
    ]
    assert (frame.drop(columns=["nregions", "ids"]).dtypes == np.float64).all()


def test_a_result_without_clusters():
    empty = replace(SCAN, clusters=[])
    assert list(empty.to_frame()) == f"nregions {ALWAYS} ids rr_adjusted".split()
    assert (empty.to_frame().cases.dtype, empty.to_frame().ids.dtype) == (np.float64, object)
    assert str(empty).endswith("k: 3\n\nno clusters")


def test_the_frame_of_a_prospective_scan():
    frame = with_cluster(IN_TIME, **SIGNAL).to_frame()
    later = "recurrence_interval pvalue_gumbel ids recurrence_interval_gumbel rr_adjusted"
    assert list(frame) == f"nregions start end {ALWAYS} {later}".split()
    assert frame.recurrence_interval_gumbel[1] == pytest.approx(1 / 0.00123456)
    assert frame.start[1] == frame.end[1] == DAY
    unfitted = with_cluster(IN_TIME, start=3, end=4, recurrence_interval=0.5).to_frame()
    assert list(unfitted) == list(frame)
    assert unfitted.start.dtype == unfitted.end.dtype == np.int64


def test_a_gumbel_pvalue_of_zero_never_recurs():
    assert replace(CLUSTER, **SIGNAL | {"pvalue_gumbel": 0.0}).recurrence_interval_gumbel == np.inf


def test_smercs_summary():
    due = {
        "nregions": 2,
        "max_dist": 4.6,
        "cases": 30,
        "ex": 12.3,
        "rr": 3.0,
        "stat": 8.8,
        "p": 0.01,
    }
    assert list(SCAN.summary().loc[1].items()) == list(due.items())


def test_the_text():
    assert str(SCAN).split("\n\n")[0] == (
        "method: a <scan>\nstatistic: poisson\npopulation upperbound: 25%\nk: 3"
    )
    assert words(str(SCAN).split("\n\n")[1]) == [
        ["nregions", "cases", "expected", "rr", "test_statistic", "pvalue"],
        ["cluster"],
        ["1", "2", "30", "12.34568", "3.04", "8.76", "0.01"],
    ]


@pytest.mark.parametrize(
    ("scan", "columns"),
    [
        (with_cluster(rr_adjusted=2.0), "nregions cases expected rr rr_adjusted"),
        (with_cluster(estimated=31.0), "nregions cases estimated expected rr"),
        (replace(SCAN, coords=None), "nregions cases expected rr"),
        (with_cluster(IN_TIME, start=1, end=2), "nregions start end cases expected rr"),
        (
            replace(with_cluster(IN_TIME, start=1, end=2), coords=None),
            "start end cases expected rr",
        ),
        (
            with_cluster(expected=np.nan, rr=np.nan, rr_adjusted=np.nan, inside=1.0, outside=2.0),
            "nregions cases inside outside",
        ),
        (
            replace(SCAN, clusters=[CLUSTER, replace(CLUSTER, expected=np.nan)]),
            "nregions cases expected rr",
        ),
    ],
)
def test_only_columns_that_say_something_are_printed(scan, columns):
    assert words(str(scan).split("\n\n")[1])[0] == [*columns.split(), "test_statistic", "pvalue"]


def test_the_shares_of_categories_are_printed_for_the_inside_alone():
    scan = with_cluster(inside={"mild": 0.25, "grave": 0.75}, outside={"mild": 0.5, "grave": 0.5})
    assert " mild: 25%, grave: 75% " in str(scan)
    assert "outside" not in str(scan)


def test_a_prospective_scan_also_prints_the_gumbel_figures():
    scan = with_cluster(IN_TIME, **SIGNAL)
    assert words(str(scan).split("\n\n")[2]) == words(
        "from a Gumbel law fitted to the replicates, which reaches below their least p-value:\n"
        "pvalue_gumbel recurrence_interval_gumbel\ncluster\n1 0.001235 810"
    )
    assert scan._repr_html_().count("<pre>") == 2
    assert "<table" in scan._repr_html_()
    assert "Gumbel" not in str(with_cluster(pvalue_gumbel=0.001))
    assert "Gumbel" not in str(with_cluster(IN_TIME, **SIGNAL | {"pvalue_gumbel": np.nan}))


def test_the_notebook_view_escapes_text():
    html = SCAN._repr_html_()
    assert html.startswith("<pre>method: a &lt;scan&gt;\n")
    assert html.endswith("</table>")
    assert "<td>12.34568</td>" in html


def as_pickled(item, lacking):
    """Open an object as pickle does, from a state without the fields that came later."""
    opened = object.__new__(type(item))
    opened.__setstate__({k: v for k, v in vars(item).items() if k not in lacking.split()})
    return opened


def stored(lacking="high series rr_adjusted", cluster=CLUSTER, **fields):
    scan = replace(
        SCAN, clusters=[as_pickled(cluster, lacking)], **{"total_expected": 100} | fields
    )
    return as_pickled(scan, "merged")


@pytest.mark.parametrize(("expected", "risk"), [(20, 1.5 / (70 / 80)), (40, 0.75 / (70 / 60))])
def test_a_stored_spatial_cluster_gains_its_adjusted_risk(expected, risk):
    scan = stored(cluster=replace(CLUSTER, expected=expected))
    (cluster,) = scan.clusters
    assert (cluster.rr, cluster.rr_adjusted, cluster.high) == (3.04, pytest.approx(risk), risk > 1)
    assert (scan.merged, cluster.series.empty) == ({}, True)


@pytest.mark.parametrize(
    "fields",
    [
        {"rel_param": {"type": "binomial"}},
        {"delta": pd.Series([0.0])},
        {"cluster": replace(CLUSTER, estimated=31.0)},
        {"total_expected": np.nan},
        {"lacking": "rr_adjusted"},  # a cluster in time, whose rr was adjusted already
        {"cluster": replace(CLUSTER, expected=20, rr=12 / 7 + 1e-12)},
    ],
)
def test_a_stored_cluster_whose_rr_needs_no_adjustment_keeps_it(fields):
    (cluster,) = stored(**fields).clusters
    assert cluster.rr_adjusted == cluster.rr


def test_a_result_of_this_release_opens_unchanged():
    cluster = as_pickled(replace(CLUSTER, rr_adjusted=0.5, high=False), "")
    scan = as_pickled(replace(SCAN, clusters=[cluster], merged={"a": ["a", "z"]}), "")
    assert (scan.merged, cluster.rr_adjusted, cluster.high) == ({"a": ["a", "z"]}, 0.5, False)
