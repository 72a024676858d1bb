"""A scan's clusters in words and as a table."""

import datetime

import numpy as np
import pytest

from arealstats.report.scan_wording import NamedScan, cluster_findings, cluster_table
from tests.report.invented import IN_TIME, NAMES, cluster, said, scan

COUNTS = "It has 30 cases where 12.5 were expected"
RISK = f"{COUNTS}: its risk is 3.00 times that of"
SURE = (
    "made by chance, none had so striking a cluster anywhere (p = 0.01), which is strong evidence."
)
MARCH = {"start": datetime.date(2024, 3, 18), "end": datetime.date(2024, 3, 20)}
NO_RATES = dict.fromkeys(("expected", "smr", "rr", "rr_adjusted"), np.nan)
MEANS = {"inside": 12.3456, "outside": 8.0}
SHARES = {"inside": {"mild": 0.2, "grave": 0.8}, "outside": {"mild": 0.7, "grave": 0.3}}


def told(result, most=3):
    named = NamedScan(result, NAMES, [each.locids for each in result.clusters])
    return [said(finding) for finding in cluster_findings(named, most)]


def words(result):
    return told(result)[0][2]


def test_a_cluster_says_where_how_much_and_how_sure():
    low = cluster(
        locids=np.array([5]), cases=1.0, expected=11.236, rr_adjusted=0.08, high=False, pvalue=0.1
    )
    assert told(scan(cluster(), low)) == [
        (
            "high",
            "clusters",
            f"Cluster 1: high risk in 2 areas. {RISK} the rest of the map. Of 99 maps {SURE} "
            "It covers C, A",
        ),
        (
            "low",
            "clusters",
            "Cluster 2: low risk in 1 area. It has 1 case where 11.24 were expected: its risk is "
            "0.08 times that of the rest of the map. Of 99 maps made by chance, 9 had so striking "
            "a cluster anywhere (p = 0.1), which is weak evidence. It covers F",
        ),
    ]


def test_a_cluster_that_chance_explains_is_not_announced_or_coloured():
    assert told(scan(cluster(pvalue=0.4), cluster(pvalue=0.9))) == [
        (
            "",
            "clusters",
            f"No cluster stands out from chance. The likeliest has high risk in 2 areas. {RISK} "
            "the rest of the map. Of 99 maps made by chance, 39 had so striking a cluster anywhere "
            "(p = 0.4), which is little evidence. It covers C, A",
        )
    ]


@pytest.mark.parametrize("clusters", [[], [cluster(test_statistic=0.0)]])
def test_a_scan_without_a_departure_has_no_cluster(clusters):
    assert told(scan(*clusters)) == [
        ("", "", "No cluster was found. Nothing departs enough from what is expected.")
    ]


def test_clusters_past_the_first_few_are_counted():
    result = scan(*[cluster()] * 4, cluster(pvalue=0.11))
    assert len(told(result, most=4)) == 4
    assert told(result, most=2)[2:] == [
        ("", "", "2 further clusters. The table of scan clusters, below, lists them all.")
    ]


@pytest.mark.parametrize(
    ("result", "sentence"),
    [
        (scan(cluster(pvalue=1.0)), "Of 99 maps made by chance, 99 had so striking a cluster"),
        (scan(cluster(pvalue=0.02)), "chance, 1 had so striking a cluster anywhere (p = 0.02)"),
        (
            scan(cluster(pvalue=0.0123)),
            "map. By a Gumbel law fitted to 99 replicates, which allows for the search, "
            "p = 0.0123, which is moderate evidence. It",
        ),
        (
            scan(cluster(), nsim=None, settings={"type": None}),
            "map. For this zone alone, p = 0.01. That does not allow for the many zones tried, so "
            "it overstates the evidence. It",
        ),
    ],
)
def test_a_p_value_is_explained_as_it_was_made(result, sentence):
    assert sentence in words(result)


def test_without_replicates_nothing_is_said_of_chance():
    result = scan(cluster(pvalue=1.0), nsim=0)
    assert told(result) == [
        (
            "",
            "clusters",
            f"Cluster 1: high risk in 2 areas. {RISK} the rest of the map. It was not tested, "
            "since no replicates were drawn. It covers C, A",
        )
    ]
    assert "p-value" not in cluster_table(result)


@pytest.mark.parametrize(
    ("result", "sentence"),
    [
        # The map has 100 cases where 70 were expected, and 12.5 × 100 / 70 is 17.857.
        (scan(cluster(), total_expected=70.0), f"{COUNTS}, or 17.86 at the whole map's ratio: its"),
        (scan(cluster(), total_expected=100.4), RISK),
        (scan(cluster(rr_adjusted=np.inf)), f"{COUNTS}: there are none elsewhere. Of"),
        (scan(cluster(rr_adjusted=np.nan)), f"{COUNTS}, or 2.4 times as many. Of"),
        (
            scan(cluster(estimated=33.456), settings={"censored areas": 1}),
            "It has an estimated 33.46 cases where 12.5 were expected: its risk",
        ),
        (
            scan(cluster(**MEANS, **NO_RATES), settings={"type": "normal"}),
            "high values in 2 areas. The mean of its 30 values is 12.35, and elsewhere 8. Of",
        ),
        (
            scan(cluster(**MEANS, high=False), settings={"type": "exponential"}),
            "long survival in 2 areas. It has 30 events where 12.5 were expected, or 2.4 times as "
            "many. Its mean survival is 12.35, and elsewhere 8. Of",
        ),
        (
            scan(cluster(**SHARES, **NO_RATES), settings={"type": "ordinal"}),
            "high categories in 2 areas. The shares of its 30 individuals are mild: 20%, grave: "
            "80%; elsewhere, mild: 70%, grave: 30%. Of",
        ),
    ],
)
def test_each_model_gives_a_clusters_size_in_its_own_terms(result, sentence):
    assert sentence in words(result)


def test_categories_without_an_order_have_no_side():
    (side, _, text), *_ = told(
        scan(cluster(**SHARES, **NO_RATES), settings={"type": "multinomial"})
    )
    assert side == ""
    assert text.startswith("Cluster 1: an unusual mix of categories in 2 areas.")


@pytest.mark.parametrize(
    ("settings", "what", "size"),
    [
        ({}, "high risk", f"{RISK} all other places and times"),
        (
            {"adjusted for time": "nonparametric"},
            "high risk",
            f"{RISK} the rest of the map at that time",
        ),
        ({"type": "permutation"}, "more cases than expected", f"{COUNTS}, or 2.4 times as many"),
    ],
)
def test_a_cluster_in_space_and_time_says_when(settings, what, size):
    assert words(scan(cluster(**MARCH), settings=IN_TIME | settings)) == (
        f"Cluster 1: {what} in 2 areas, 2024-03-18 to 2024-03-20. {size}. Of 99 data sets {SURE} "
        "It covers C, A"
    )


@pytest.mark.parametrize(("end", "when"), [(4, "period 4"), (6, "periods 4 to 6")])
def test_a_purely_temporal_cluster_has_no_areas(end, when):
    result = scan(cluster(start=4, end=end), coords=None, settings=IN_TIME)
    text = f"Cluster 1: high risk, {when}. {RISK} the rest of the time. Of 99 data sets {SURE}"
    assert told(result) == [("high", "", text)]
    assert "areas" not in cluster_table(result)


@pytest.mark.parametrize(
    ("fields", "ending"),
    [
        (MARCH, "700 days."),
        ({"start": 4, "end": 6, "pvalue_gumbel": 0.01}, "700 periods."),
        # A scan every 7 days, so the wait is 7 / p.
        (
            MARCH | {"pvalue_gumbel": 0.000123},
            "700 days. {} 0.00012, or about once in 56,911 days.",
        ),
        (
            MARCH | {"pvalue_gumbel": 1e-15},
            "700 days. {} 1e-15, or less than once in 1,000,000,000,000 days.",
        ),
    ],
)
def test_a_prospective_signal_says_how_seldom_chance_gives_one(fields, ending):
    gumbel = (
        "A Gumbel law fitted to the replicates, which reaches below their least p-value, gives p ="
    )
    assert words(scan(cluster(recurrence_interval=700.0, **fields), settings=IN_TIME)).endswith(
        f"evidence. Chance alone would give such a signal about once in {ending.format(gumbel)} "
        "It covers C, A"
    )


OPENING, CLOSING = {"cluster": 1, "areas": 2}, {"log likelihood ratio": 10.5, "p-value": "0.01"}
RATIOS = {"expected": 12.5, "observed / expected": 2.4}
PLAIN = {"cases": 30, **RATIOS, "relative risk": 3}
DATES = {"start": "2024-03-18", "end": "2024-03-20"}


@pytest.mark.parametrize(
    ("fields", "settings", "columns"),
    [
        ({"pvalue_gumbel": 0.002}, {}, PLAIN | CLOSING),
        (
            {},
            {"a_penalty": 0.5},
            PLAIN | {"log likelihood ratio": 10.5, "statistic": 0.5, "p-value": "0.01"},
        ),
        ({}, {"type": None}, PLAIN | {"statistic": 0.5, "p-value": "0.01"}),
        (
            {"estimated": 33.0},
            {"censored areas": 1},
            {"cases": 30, "estimated": 33} | PLAIN | CLOSING,
        ),
        (
            MEANS | NO_RATES,
            {"type": "normal"},
            {"values": 30, "mean inside": 12.3456, "mean outside": 8} | CLOSING,
        ),
        (
            SHARES | NO_RATES,
            {"type": "ordinal"},
            {"individuals": 30, "shares inside": "mild: 20%, grave: 80%"}
            | {"shares outside": "mild: 70%, grave: 30%"}
            | CLOSING,
        ),
        (
            MARCH | {"recurrence_interval": 700.0},
            IN_TIME | {"type": "permutation"},
            DATES | {"cases": 30} | RATIOS | CLOSING | {"recurrence interval": 700},
        ),
        (
            MARCH | {"recurrence_interval": 700.0, "pvalue_gumbel": 0.02},
            IN_TIME,
            DATES
            | PLAIN
            | CLOSING
            | {"recurrence interval": 700, "Gumbel p-value": "0.02"}
            | {"its recurrence interval": "350"},
        ),
    ],
)
def test_the_table_has_the_columns_that_apply(fields, settings, columns):
    table = cluster_table(scan(cluster(**fields), settings=settings))
    assert list(table.iloc[0].items()) == list((OPENING | columns).items())


def test_the_table_keeps_a_column_that_only_some_clusters_have():
    table = cluster_table(scan(cluster(rr_adjusted=np.nan), cluster(pvalue=0.9)))
    assert table["cluster"].tolist() == [1, 2]
    np.testing.assert_array_equal(table["relative risk"], [np.nan, 3])
