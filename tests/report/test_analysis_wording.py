"""The standard analysis in words, from results that are written out by hand."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import arealstats as ar
from arealstats.plot.themes import Theme
from arealstats.report import analysis_wording as wording
from arealstats.report.area_data import AreaData, Counts
from tests.report.invented import cluster, said, scan

MORAN, EB_INDEX = "Moran's I, by permutation", "Empirical Bayes index, by permutation"
NAN = np.nan


def area_data(values, counts, gaps, label):
    names = np.array([chr(ord("A") + row) for row in range(len(values))], object)
    return AreaData(None, names, counts, values, gaps, per=1000.0, label=label)


def variable(*values):
    gaps = np.where(np.isnan(values), "no data", "").astype(object)
    return area_data(pd.Series(values), None, gaps, "income")


def counted(cases, pop=None, ex=None, at_risk=None):
    columns = (cases, pop, ex, at_risk)
    counts = Counts(*(None if c is None else pd.Series(c, dtype=float) for c in columns))
    return area_data(counts.cases / counts.base, counts, counts.gaps(), "rate per 1,000")


EVEN = counted([10] * 6, [1000] * 6)


def analysis(data, found=None, pvalues=(0.5,), links=None):
    tests = {
        name: SimpleNamespace(statistic=statistic, pvalue=p)
        for name, statistic, p in zip((MORAN, EB_INDEX), (0.2346, 0.1234), pvalues, strict=False)
    }
    listw = links and SimpleNamespace(neighbours=ar.Neighbours.from_lists(links))
    return SimpleNamespace(data=data, scan=found, tests=tests, listw=listw)


def findings(data, found=None, spots=None, pvalues=(0.5,)):
    labels = np.array(spots or ["not significant"] * len(data.names), object)
    result = analysis(data, found, pvalues)
    return [said(finding) for finding in wording.findings(result, Theme(labels, {}))]


def assumptions(data, found=None, links=([1], [0, 2], [1]), **provenance):
    result = analysis(data, found, links=links)
    return [said(each) for each in wording.assumptions(result, ar.Provenance(**provenance))]


def test_the_overview_totals_the_areas_that_are_used():
    assert wording.overview(variable(7, NAN, 1, 20, 2, 3)) == (
        "Across 5 areas, income runs from 1 to 20; the median is 3."
    )
    cases, pop = [10, 20, 30, 99], [100.25, 899.5, 11_345.5, NAN]
    opening = "3 areas hold 60 cases in a population of 12,345.2: 4.86 per 1,000"
    assert wording.overview(counted(cases, pop)) == f"{opening}."
    assert wording.overview(counted(cases, pop, ex=[10, 10, 20.123, 5])) == (
        f"{opening}. Each area is compared with its expected count, as a standardised ratio: at "
        "1.5 there are half as many cases again as expected. In all, 40.12 were expected, a ratio "
        "of 1.5."
    )


def test_a_clusters_areas_are_named_in_the_order_of_their_excess():
    # A is not scanned. The overall rate is 1%, so the excesses from B on are 8, 20, 2, -9 and -21.
    data = counted([NAN, 9, 120, 3, 1, 79], [100, 100, 10_000, 100, 1000, 10_000])
    high, low = cluster(locids=np.array([2, 0, 1])), cluster(locids=np.array([3, 4]), high=False)
    first, second, *_ = findings(data, scan(high, low))
    assert (first[2].rpartition("covers ")[2], second[2].rpartition("covers ")[2]) == (
        "C, B, D",
        "F, E",
    )


def test_only_three_clusters_are_described():
    assert findings(EVEN, scan(*[cluster()] * 4))[3][2].startswith("1 further cluster.")


def test_an_even_map_has_nothing_to_report():
    assert findings(EVEN, scan())[1:3] == [
        (
            "",
            "",
            "No single area is unusually high for its size. None lies above the outer limit of "
            "the funnel plot.",
        ),
        (
            "",
            "spots",
            "No hot spot. Tested one by one, no area is clearly high among high neighbours, once "
            "the many tests are allowed for. A cluster can be real without one.",
        ),
    ]


def test_outliers_have_exact_intervals_and_the_surest_comes_first():
    # The overall rate is 1%. From tables, the 95% limits of a Poisson count are 4.80 to 18.39 for
    # 10, 20.24 to 42.83 for 30, and 0.242 to 7.22 for 2. A has the highest rate, and B the
    # greater evidence: 30 against 5, where A has 10 against 1.
    data = counted([10, 30, 2, 9994, NAN], [100, 500, 3600, 999_400, 1])
    _, high, _, low, _ = findings(data, scan())
    limit = (
        "the funnel's outer limit. Against 10 overall, the rate per 1,000 and its 95% interval are:"
    )
    assert high == (
        "high",
        "probability",
        f"2 areas unusually high for their size. Chance alone seldom puts any above {limit} "
        "B (60; 40.5 to 85.7), A (100; 48 to 184)",
    )
    assert low == (
        "low",
        "probability",
        f"1 area unusually low for its size. Chance alone seldom puts any below {limit} "
        "C (0.556; 0.0673 to 2.01)",
    )


def test_high_outliers_alone_are_not_also_denied():
    # A has 80 cases against 50, which is weaker evidence than B's 20 against 1.
    _, high, spots, _ = findings(counted([80, 20, 9951], [5000, 100, 1_000_000]), scan())
    assert high[2].partition("are: ")[2].startswith("B (200; 122 to 309), A (16;")
    assert spots[2].startswith("No hot spot.")


@pytest.mark.parametrize(
    ("areas", "chance"), [(999, "seldom puts any"), (1000, "puts up to about 1")]
)
def test_one_area_in_a_thousand_is_an_outlier_by_chance(areas, chance):
    data = counted([50] + [10] * (areas - 1), [1000] * areas)
    assert f"Chance alone {chance} above" in findings(data, scan())[1][2]


def test_the_spots_are_named_by_kind_with_the_high_before_the_low():
    data = variable(5, 9, 2, 1, 8, 3)
    spots = ["hot spot", "hot spot", "cold spot", "cold spot", "high among low", "low among high"]
    tested = "neighbours, even allowing for the many areas tested. With income:"
    assert findings(data, spots=spots)[:-1] == [
        ("high", "raw", "The highest values. B (9), E (8), A (5)"),
        ("high", "spots", f"2 hot spots. Each is high among high {tested} B (9), A (5)"),
        ("high", "spots", f"1 high outlier. It is high among low {tested} E (8)"),
        ("low", "raw", "The lowest values. D (1), C (2), F (3)"),
        ("low", "spots", f"2 cold spots. Each is low among low {tested} D (1), C (2)"),
        ("low", "spots", f"1 low outlier. It is low among high {tested} F (3)"),
    ]


def test_doubtful_spots_are_named_as_doubtful():
    spots = ["possibly hot", "possibly hot", "possibly cold"]
    assert findings(variable(5, 9, 2), spots=spots)[1][2].endswith(
        "allowed for. These pass only without the allowance, so may be chance: B (9), A (5)"
    )
    rates = findings(counted([5, 9, 7], [1000] * 3), scan(), spots)[2][2]
    assert rates.endswith(
        "real without one. These pass only without the allowance, so may be chance: B (9), A (5)"
    )


def test_five_extremes_are_named_and_a_tie_for_the_last_place_is_admitted():
    high, _, low, _ = findings(variable(1, 2, 3, 4, 5, 6, 7, 8, 8, 9, 10, 11, 12, NAN))
    assert high[2] == (
        "The highest values. Others tie with the last of these: "
        "M (12), L (11), K (10), J (9), H (8)"
    )
    assert low[2] == "The lowest values. A (1), B (2), C (3), D (4), E (5)"


@pytest.mark.parametrize(
    ("pvalues", "verdict"),
    [
        ((0.05,), "Neighbouring areas have"),
        ((0.051,), "Neighbouring areas are not shown to have"),
        ((0.01, 0.05), "Neighbouring areas have"),
        ((0.4, 0.4), "Neighbouring areas are not shown to have"),
        ((0.01, 0.4), "It is unclear whether neighbouring areas have"),
        ((0.4, 0.01), "It is unclear whether neighbouring areas have"),
    ],
)
def test_neighbours_are_called_alike_only_if_every_test_says_so(pvalues, verdict):
    text = findings(EVEN, scan(), pvalues=pvalues)[-1][2]
    assert text.startswith(f"{verdict} similar rates. Moran's I is 0.235")


def test_the_pattern_gives_each_index_with_its_own_p_value():
    assert findings(EVEN, scan(), pvalues=(0.4, 0.2))[-1][2].partition(". ")[2] == (
        "Moran's I is 0.235, where about 0 means no pattern (p = 0.4): little evidence. Allowing "
        "for the unsteady rates of small areas, it is 0.123 (p = 0.2)."
    )


FALSE_SPOTS = "on average. Of the hot and cold spots named, up to 5% are expected to be false."


def test_a_plain_variable_assumes_only_its_neighbours():
    assert assumptions(variable(1, 2, 3)) == [
        ("", "spots", f"Neighbours are as given. There are 1.3 to an area {FALSE_SPOTS}")
    ]


def test_islands_gaps_and_the_choice_of_rows_are_stated():
    data = counted([NAN, 1, 2, 0, 3, NAN], [9, 900, 900, 0, 900, 9])
    given = {
        "neighbours": "areas that touch",
        "rows": "year=2021",
        "absent_areas_have_no_cases": True,
    }
    assert assumptions(data, links=([1], [0], []), **given) == [
        (
            "",
            "spots",
            f"Neighbours are areas that touch. There are 0.67 to an area {FALSE_SPOTS} These have "
            "no neighbours, and no local test: E",
        ),
        ("", "", "Only some rows are used. They are those with year=2021."),
        (
            "",
            "",
            "An area without a row is taken to have no cases. If one is absent because it did not "
            "report, its rate here is falsely low.",
        ),
        ("", "raw", "Left out: 2 areas with no data. The findings say nothing about A, F"),
        ("", "raw", "Left out: 1 area with no people. The findings say nothing about D"),
    ]


def test_rates_assume_equal_risk_independence_and_circles():
    risk, independent, circles, _ = assumptions(counted([10] * 3, [100] * 3), scan())
    assert risk[2] == (
        "Everyone is taken to be at equal risk. Nothing is adjusted for age, sex or anything else, "
        "so an area can be high because of who lives there. A rate covers the whole period of the "
        "cases."
    )
    assert independent[2].startswith("Cases are taken to be independent.")
    assert circles[2].startswith("Clusters are sought as circles.")


def test_common_cases_and_controls_get_their_cautions():
    data = counted([10, 10, 11], [100] * 3)  # just over a tenth
    _, common, controls, *_ = assumptions(data, scan(), population_is_cases_and_controls=True)
    assert common[2] == (
        "Cases are common here. The funnel, the intervals and the probability map take cases to be "
        "rare (Poisson). If a person can count only once, they understate the evidence."
    )
    assert controls[2] == (
        "The population is cases and controls together. So a rate is the share of cases among "
        "them, and not a risk in the population."
    )


@pytest.mark.parametrize(
    ("sizes", "source", "share_of"),
    [
        ({}, None, "expected cases"),
        ({"pop": [99] * 3}, "adjusted for age", "population"),
        ({"pop": [99] * 3, "at_risk": [90] * 3}, None, "population at risk"),
    ],
)
def test_expected_counts_are_said_to_run_through_everything(sizes, source, share_of):
    data, found = counted([1, 2, 3], ex=[2] * 3, **sizes), scan(settings={"ubpop": 0.5})
    risk, _, circles, _ = assumptions(data, found, expected_counts=source)
    assert risk[2] == (
        f"Expected counts are used throughout. They are {source or 'as given'}. The ratios, their "
        "smoothing, the funnel, the tests and the scan allow for whatever these allow for, and for "
        "nothing else. Areas are judged against the ratio of the whole map."
    )
    assert f"up to 50% of the {share_of}." in circles[2]
