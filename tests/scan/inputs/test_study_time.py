"""From dates to periods: the step, periods without rows, strays and the limits of a study."""

import datetime

import numpy as np
import pandas as pd
import pytest
from scipy.special import xlogy

import arealstats as ar

pytestmark = pytest.mark.filterwarnings("ignore::arealstats.ArealstatsWarning")
TOWNS = pd.DataFrame({"x": [0, 1, 3, 7], "y": 0}, pd.Index(list("abcd"), name="town"))
POP = pd.Series(1000, TOWNS.index)


def table(labels, n=20, heading="when"):
    """Give every town the same count on each date."""
    dated = pd.DataFrame({heading: list(labels), "n": n})
    return pd.DataFrame({"town": TOWNS.index}).merge(dated, how="cross")


def scan(rows, pop=POP, **options):
    options = {"date": rows.columns[1], "count": "n", "nsim": 0, **options}
    return ar.spacetime_scan_test(TOWNS, rows, pop, **options)


def dates(start, periods, freq="D"):
    return pd.date_range(start, periods=periods, freq=freq)


def line_list(days):
    return pd.DataFrame({"town": np.resize(TOWNS.index, len(days)), "when": days, "n": 1})


SIX = "6 of 1 "
SCHEDULES = [
    ([202350, 202351, 202352, 202401, 202402, 202403], SIX + "week, 2023-12-11 to 2024-01-21"),
    ([202051, 202052, 202053, 202101, 202102, 202103], SIX + "week, 2020-12-14 to 2021-01-24"),
    ([201451, 201452, 201453, 201501, 201502, 201503], SIX + "week, 2014-12-14 to 2015-01-24"),
    ([201550, 201551, 201552, 201601, 201602, 201603], SIX + "week, 2015-12-13 to 2016-01-23"),
    (["2024-W09", "2024-W10", "2024-W11"], "3 of 1 week, 2024-02-26 to 2024-03-17"),
    (["2024-11", "2024-12", "2024-13"], "3 of 1 week, 2024-03-11 to 2024-03-31"),
    ([202210, 202211, 202212, 202301, 202302, 202303], SIX + "month, 2022-10-01 to 2023-03-31"),
    (["2008/09", "2009/10", "2010/11", "2011/12"], "4 of 1 step, 2008 to 2011"),
    (["1998-99", "1999-00", "2000-01"], "3 of 1 step, 1998 to 2000"),
    (["2001-2005", "2006-2010", "2011-2015"], "3 of 1 step, 2001 to 2011"),
    (["2023-3", "2023-4", "2024-1"], "3 of 1 quarter, 2023-07-01 to 2024-03-31"),
    (["2023 Q4", "2024 Q1", "2024 Q2"], "3 of 1 quarter, 2023-10-01 to 2024-06-30"),
    (pd.period_range("2023Q1", periods=4, freq="Q"), "4 of 1 quarter, 2023-01-01 to 2023-12-31"),
    (pd.period_range("2023Q1", periods=2, freq="Q-JAN"), "2 of 1 quarter, 2022-02-01 to 2022-07"),
    ([2005, 2010, 2015, 2020], "4 of 1 year, 2005-01-01 to 2020-12-31"),
    ([1991, 2001, 2011, 2022], "4 of 1 year, 1991-01-01 to 2022-12-31"),
    ([10, 20, 30, 40], "4 of 1 step, 10 to 40"),
    (
        dates("2023-01-01", 4, "MS") + pd.Timedelta(days=14),
        "4 of 1 month, 2023-01-01 to 2023-04-30",
    ),
    (dates("2023-01-01", 4, pd.offsets.MonthEnd()), "4 of 1 month, 2023-01-01 to 2023-04-30"),
    (dates("2023-01-01", 6, "WOM-1MON"), SIX + "month, 2023-01-01 to 2023-06-30"),
    (dates("2023-01-01", 6, pd.offsets.BMonthEnd()), SIX + "month, 2023-01-01 to 2023-06-30"),
    (dates("2023-01-01", 4, "QS"), "4 of 1 quarter, 2023-01-01 to 2023-12-31"),
    (["2023-02-15", "2023-05-15", "2023-08-15"], "3 of 1 quarter, 2023-01-01 to 2023-09-30"),
    (dates("2022-01-01", 4, "6MS"), "4 of 2 quarters, 2022-01-01 to 2023-12-31"),
    (["2020-03-31", "2021-03-31", "2022-03-31"], "3 of 1 year, 2019-04-01 to 2022-03-31"),
    (["2000-01-01", "2010-01-01", "2020-01-01"], "3 of 1 year, 2000-01-01 to 2020-12-31"),
    (dates("2024-01-01", 6, "14D"), "6 of 2 weeks, 2024-01-01 to 2024-03-24"),
    (dates("2024-01-01", 6, "28D"), "6 of 4 weeks, 2024-01-01 to 2024-06-16"),
    (dates("2024-01-01", 6, "10D"), "6 of 10 days, 2024-01-01 to 2024-02-29"),
    (dates("2024-01-01", 15, "B"), "15 of 1 day, 2024-01-01 to 2024-01-19"),
    (dates("2024-01-01", 8, "SMS"), "8 of 14 days, 2024-01-01 to 2024-04-30"),
    (["Mar 2018", "Jun 2018", "Sep 2018"], "3 of 1 quarter, 2018-01-01 to 2018-09-30"),
    (["2018-01", "2018-04", "2018-07"], "3 of 1 quarter, 2018-01-01 to 2018-09-30"),
    (["2015-H1", "2015-H2", "2016-H1"], "3 of 2 quarters, 2015-01-01 to 2016-06-30"),
    (["Nov-21", "Dec-21", "Jan-22"], "3 of 1 month, 2021-11-01 to 2022-01-31"),
    (["2021", "2022*", "2023 (p)"], "3 of 1 year, 2021-01-01 to 2023-12-31"),
    ([202151, 202152, 20221, 20222], "4 of 1 week, 2021-12-20 to 2022-01-16"),
    ([20183, 20184, 20191], "3 of 1 quarter, 2018-07-01 to 2019-03-31"),
    (
        dates("2024-03-11", 8, "7D") + pd.to_timedelta([0, 0, 0, 1, 0, 0, 0, 0], "D"),
        "8 of 1 week, 2024-03-11 to 2024-05-05",
    ),
    (
        dates("2024-01-01", 6, "MS").tz_localize("Europe/London").tz_convert("UTC"),
        SIX + "month, 2024-01-01 to 2024-06-30",
    ),
    (dates("2024-01-01", 9, "7D").delete([3, 4]), "7 of 1 week, 2024-01-01 to 2024-03-03"),
]


@pytest.mark.parametrize(("labels", "periods"), SCHEDULES)
def test_flat_data_have_a_period_for_each_label_and_no_cluster(labels, periods):
    found = scan(table(labels), nsim=19, seed=1)
    assert found.rel_param["periods"].startswith(periods)
    assert (found.read.cases, found.read.periods) == (80 * len(labels), len(labels))
    assert found.read.population == 4000
    assert all(cluster.pvalue > 0.9 for cluster in found.clusters)


def test_the_calendar_of_weeks_is_named_and_can_be_chosen():
    rows = table([202351, 202352, 202401])
    with pytest.warns(ar.ArealstatsWarning, match="ISO weeks.*weeks='cdc'"):
        assert scan(rows).read.rules == ["ISO weeks"]
    assert "2023-12-17 to 2024-01-06" in scan(rows, weeks="cdc").rel_param["periods"]
    assert scan(rows.rename(columns={"when": "MMWR week"})).read.rules == ["CDC weeks"]


@pytest.mark.parametrize("split", [["2021-52", "2022-00"], ["2021-53", "2022-01"]])
def test_a_week_that_new_year_splits_is_joined_on_request(split):
    labels = sorted({"2021-51", "2021-52", *split, "2022-01", "2022-02"})
    rows = table(labels, n=[10 if label in split else 20 for label in labels]).assign(pop=1000)
    with pytest.raises(ar.InputError, match=r"has all these weeks.*weeks='iso'"):
        scan(rows)
    found = scan(rows, rows.drop(columns="n"), weeks="iso")
    assert (found.read.periods, found.read.population, found.clusters) == (4, 4000, [])


def test_what_a_heading_says_of_short_numbers():
    weeks = [2151, 2152, 2201]
    assert "2021-12-20 to 2022-01-09" in scan(table(weeks, heading="week")).rel_param["periods"]
    assert "dates far ahead" in scan(table(weeks)).read.rules
    with pytest.warns(ar.ArealstatsWarning, match="names no year, so its months were taken"):
        scan(table([1, 2, 3], heading="month"))


def test_a_series_by_year_and_month():
    index = pd.MultiIndex.from_tuples([(2023, 11), (2023, 12), (2024, 1)], names=["year", "month"])
    found = ar.temporal_scan_test(pd.Series([30, 31, 31], index), nsim=0)
    assert found.rel_param["periods"] == "3 of 1 month, 2023-11-01 to 2024-01-31"


@pytest.mark.parametrize("steps", [[14, 17, 14, 15, 14, 17], [28, 28, 35, 28, 28, 35], [3, 4] * 5])
@pytest.mark.parametrize("mark", [None, "end"])
def test_uneven_periods_expect_cases_by_their_days(steps, mark):
    edges = pd.Timestamp("2024-01-01") + pd.to_timedelta(np.cumsum([0, *steps]), "D")
    labels = edges[1:] if mark else edges[:-1]
    rows = table(labels, n=500 * np.array(steps))
    rows.loc[rows.when == labels[2], "n"] += 1
    series = scan(rows, dates_mark=mark).clusters[0].series
    assert (series.expected / series.expected.iloc[0]).tolist() == pytest.approx(
        np.array(steps) / steps[0]
    )


def test_numbers_that_could_be_months_or_weeks_only_number_the_periods():
    rows = table([202401, 202402, 202403])
    assert scan(rows).rel_param["periods"] == "3 of 1 step, 202401 to 202403"
    assert scan(rows, unit="month").rel_param["periods"].endswith("2024-01-01 to 2024-03-31")
    assert scan(rows, unit="week").rel_param["periods"].endswith("2024-01-01 to 2024-01-21")


@pytest.mark.parametrize(
    ("heading", "options", "span", "warning"),
    [
        ("when", {}, "2024-01-07 to 2024-02-03", "mark its start.*dates_mark='end'"),
        ("WeekEnding", {}, "2024-01-01 to 2024-01-28", "mark its end.*dates_mark='start'"),
        ("when", {"end": "2024-01-28"}, "2024-01-01 to 2024-01-28", "mark its end"),
        ("when", {"end": "2024-02-03"}, "2024-01-07 to 2024-02-03", "mark its start"),
        ("when", {"dates_mark": "end"}, "2024-01-01 to 2024-01-28", None),
        ("week_ending", {"dates_mark": "start"}, "2024-01-07 to 2024-02-03", None),
    ],
)
def test_which_end_of_its_week_a_date_marks(heading, options, span, warning):
    rows = table(dates("2024-01-07", 4, "7D"), heading=heading)
    found = scan(rows, **options)
    assert found.rel_param["periods"] == f"4 of 1 week, {span}"
    if warning:
        with pytest.warns(ar.ArealstatsWarning, match=warning):
            scan(rows, **options)


@pytest.mark.parametrize(
    ("labels", "options", "periods"),
    [
        (dates("2024-01-01", 8, "7D"), {"start": "2024-01-10"}, "6 of 1 week, 2024-01-15"),
        (
            dates("2024-01-01", 8, "7D"),
            {"end": "2024-02-07"},
            "6 of 1 week, 2024-01-01 to 2024-02-11",
        ),
        (
            dates("2024-01-01", 8, "7D"),
            {"end": "2024-06-01"},
            "8 of 1 week, 2024-01-01 to 2024-02-25",
        ),
        (dates("2024-01-01", 8, "7D"), {"length": 3}, "2 of 3 weeks, 2024-01-01 to 2024-02-25"),
        (dates("2024-01-01", 8, "7D"), {"unit": "day"}, "8 of 1 day, 2024-01-01 to 2024-02-19"),
        (
            dates("2024-01-01", 17, "7D"),
            {"unit": "month"},
            "4 of 1 month, 2024-01-01 to 2024-04-28",
        ),
        (dates("2024-01-01", 4, "14D"), {"unit": "week"}, "4 of 1 week, 2024-01-01 to 2024-02-18"),
        (dates("2024-01-01", 6, "SMS"), {"unit": "week"}, "6 of 1 week, 2024-01-01"),
        (dates("2024-01-01", 23, "B"), {"unit": "week"}, "4 of 1 week, 2024-01-01 to 2024-01-31"),
        (dates("2024-01-25", 45), {"unit": "month"}, "3 of 1 month, 2024-01-01 to 2024-03-31"),
        (dates("2023-02-01", 9, "MS"), {"unit": "quarter"}, "4 of 1 quarter, 2023-01-01"),
        (["2023-01", "2023-02", "2023-03", "2023-04"], {"end": "2023-03-10"}, "3 of 1 month"),
        ([202351, 202352, 202401, 202402], {"start": 202352}, "3 of 1 week, 2023-12-25"),
        (["2008/09", "2009/10", "2010/11"], {"end": "2009/10"}, "2 of 1 step, 2008 to 2009"),
        (
            ["2023-01-15", "2023-02-15", "2023-03-15"],
            {"start": "2023-02-15"},
            "2 of 1 month, 2023-02-01",
        ),
        (
            ["2023-01-15", "2023-02-15", "2023-03-15"],
            {"dates_mark": "end"},
            "3 of 1 month, 2022-12-16",
        ),
    ],
)
def test_limits_and_longer_units_keep_flat_data_flat(labels, options, periods):
    found = scan(table(labels), nsim=19, seed=1, **options)
    assert found.rel_param["periods"].startswith(periods)
    assert all(cluster.pvalue > 0.9 for cluster in found.clusters)


def test_a_rare_diseases_empty_days_are_zeros():
    days = pd.Timestamp("2024-01-01") + pd.to_timedelta([0, 7, 21, 22, 40, 41, 59], "D")
    found = scan(line_list(days))
    assert (found.read.periods, found.missing_periods) == (60, ())
    assert found.read.rules == ["53 days without rows taken as zero"]
    assert scan(line_list(days[:3])).read.periods == 22  # three Mondays are no schedule
    assert scan(line_list(dates("2024-01-01", 5, "7D"))).read.periods == 29  # nor are five
    assert scan(line_list(days[:3]), dates_mark="start").read.periods == 4
    assert scan(line_list(days), empty_periods="missing").read.periods == 7


def test_an_outbreak_does_not_make_the_quiet_days_beside_it_missing():
    offsets = [0, 5, 12, 19, *[25] * 60, 31, 37, 44, *[50] * 60, 58]
    days = pd.Timestamp("2024-01-01") + pd.to_timedelta(offsets, "D")
    assert scan(line_list(days)).read.periods == 59


@pytest.mark.parametrize("seed", range(20))
def test_random_line_lists_keep_their_days(seed):
    random = np.random.default_rng(seed)
    offsets = random.integers(0, 200, random.choice([5, 20, 100, 500]))
    days = pd.Timestamp("2024-01-01") + pd.to_timedelta(offsets, "D")
    assert scan(line_list(days), max_duration=1).read.periods == np.ptp(offsets) + 1


def test_a_year_that_a_line_list_lacks_is_missing():
    days = dates("2021-01-01", 120, "3D").union(dates("2023-01-02", 200, "2D"))
    found = scan(line_list(days), max_duration=1)
    assert found.missing_periods == ((datetime.date(2021, 12, 25), datetime.date(2023, 1, 1)),)


def test_a_thin_line_list_without_weekends():
    days = np.random.default_rng(1).choice(dates("2024-01-01", 200, "B"), 150)
    expected = len(pd.bdate_range(days.min(), days.max()))
    assert scan(line_list(days), max_duration=1).read.periods == expected


def test_a_missing_day_is_named_and_the_user_can_call_it_zero():
    rows = table(dates("2024-01-01", 10).delete(4))
    with pytest.warns(ar.ArealstatsWarning, match=r"missing: 1 day \(2024-01-05\).*='zero'"):
        assert scan(rows).read.periods == 9
    assert scan(rows, empty_periods="zero").read.periods == 10


def test_a_table_that_writes_its_zeros_has_no_others():
    counts = pd.Series([1, 0, 1, 0, 1, 1], dates("2024-01-01", 7).delete(3))
    assert ar.temporal_scan_test(counts, nsim=0).read.periods == 6
    assert ar.temporal_scan_test(counts[counts > 0], nsim=0).read.periods == 7


def test_a_stated_end_is_believed_for_a_rare_disease_but_not_for_a_common_one():
    rows = line_list(dates("2024-01-01", 60))
    with pytest.warns(ar.ArealstatsWarning, match="no cases, which is unlikely"):
        assert scan(rows, end="2024-03-31").read.periods == 91
    assert scan(rows, start="2023-12-01").read.periods == 91
    assert scan(table(dates("2024-01-01", 60)), end="2024-03-31").read.periods == 60


@pytest.mark.parametrize(
    ("typo", "advice"), [("2012-03-05", "start='2022-01-01'"), ("2202-03-05", "end='2022-04-30'")]
)
def test_a_stray_date_is_named(typo, advice):
    rows = line_list([*dates("2022-01-01", 120).repeat(5).astype(str), typo])
    with pytest.raises(ar.InputError, match=f"has {typo}, in 1 row.*{advice}"):
        scan(rows, prospective=True, max_duration=7)
    name, value = advice.replace("'", "").split("=")
    found = scan(rows, prospective=True, max_duration=7, **{name: value})
    assert (found.read.cases, found.read.periods) == (600, 120)
    assert scan(rows, max_duration=7, empty_periods="missing").read.periods == 121


def test_a_date_off_the_weekly_schedule_is_named():
    rows = table(dates("2024-01-01", 8, "7D"))
    rows.loc[3, "when"] += pd.Timedelta(days=1)
    with pytest.raises(ar.InputError, match=r"every week, but also 2024-01-23.*unit='day'"):
        scan(rows)
    assert scan(rows, unit="day").read.periods == 9
    assert scan(rows, unit="week").clusters == []


def test_a_crowded_day_among_single_cases_on_mondays_is_daily_data():
    days = [*dates("2024-01-01", 8, "7D"), *[pd.Timestamp("2024-01-17")] * 20]
    assert "of 1 day" in scan(line_list(days)).rel_param["periods"]


@pytest.mark.parametrize(
    ("labels", "options", "message"),
    [
        (["2024-03-01", "2024-03-02", "2024-03"], {}, "holds days, but '2024-03' would be a month"),
        (["2001-2003", "2002-2004"], {}, "overlap"),
        (["Jan-22", "Jan-23"], {}, "or a day without its year"),
        ([2020, 2021], {"unit": "quarter"}, "the dates are whole years"),
        ([2020, 2021], {"start": 2030}, "no date lies between.*from 2020 to 2021"),
        ([2020, 2021], {"dates_mark": "middle"}, "dates_mark"),
    ],
)
def test_refusals(labels, options, message):
    with pytest.raises(ar.InputError, match=message):
        scan(table(labels), **options)


def test_an_area_that_skips_a_busy_period_gets_a_warning():
    rows = table(dates("2024-01-01", 6))
    with pytest.warns(ar.ArealstatsWarning, match="no row for area b.*2024-01-03"):
        scan(rows.drop(8))
    assert scan(rows.assign(n=2).drop(8)).read.rules == []
    rows = table(dates("2024-01-01", 12), n=8)
    assert scan(rows.drop([1, 5, 9])).read.rules == []
    assert scan(rows.drop([9, 10, 11])).read.rules == ["absent rows have no cases"]


def test_durations_count_the_days_that_are_missing():
    days = dates("2024-01-01", 12, "B")  # the last two are a Monday and a Tuesday
    rows = table(days)
    rows.loc[(rows.town == "a") & (rows.when >= "2024-01-11"), "n"] = 60
    best = scan(rows, prospective=True, max_duration=5, nsim=9, seed=1).clusters[0]
    assert (str(best.start), str(best.end)) == ("2024-01-12", "2024-01-16")
    total = rows.n.sum()
    inside = total * 3 / 48
    statistic = xlogy(180, 180 / inside) + xlogy(total - 180, (total - 180) / (total - inside))
    assert (best.expected, best.test_statistic) == pytest.approx((inside, statistic))
    assert list(best.series.index) == list(days)
    assert best.recurrence_interval == pytest.approx(1 / 0.1)


def test_censuses_recur_at_their_own_spacing():
    best = scan(table([2005, 2010, 2015], n=[20, 10, 60]), prospective=True, nsim=9).clusters[0]
    assert best.recurrence_interval == pytest.approx(5 * 365.25 / best.pvalue)


def test_by_default_a_cluster_holds_at_most_half_of_the_periods():
    rows = table([2000, 2001, 2002, 2020], n=[30, 30, 30, 10])
    assert (
        scan(rows, cumulative=False, empty_periods="missing").rel_param["duration"]
        == "1 to 2 years"
    )


def test_a_trend_runs_through_the_missing_periods():
    steps = np.array([0, 1, 2, 6, 7])
    counts = pd.Series(2048 // 2**steps + (steps == 1), steps + 1)  # one case makes a cluster
    best = ar.temporal_scan_test(counts, time_adjustment="loglinear", nsim=0).clusters[0]
    assert best.series.expected.to_numpy() == pytest.approx(counts.to_numpy(), rel=2e-3)


def test_each_period_has_its_own_census_among_missing_years():
    people = pd.DataFrame(np.outer(np.ones(4), np.arange(1, 12) ** 2 * 100), TOWNS.index)
    people.columns = range(2005, 2016)
    best = scan(table([2005, 2010, 2015]), people).clusters[0]
    shares = np.array([1, 36, 121]) / 158
    assert best.series.expected.to_numpy() == pytest.approx(60 * len(best.ids) * shares)


def test_the_timeline_leaves_missing_periods_blank():
    rows = table([2005, 2010, 2015], n=[20, 60, 20])
    observed = ar.plot_timeline(scan(rows)).patches[1].get_data()
    assert np.isnan(observed.values).tolist() == [False, True, False, True, False]
    assert np.diff(observed.edges).tolist() == [365, 1461, 365, 1461, 365]


def test_a_scan_of_values_reads_its_dates_in_the_same_way():
    rows = table([202352, 202401, 202402]).assign(v=np.arange(12.0))
    found = ar.normal_scan_test(TOWNS, rows.v, area=rows.town, date=rows.when, weeks="cdc", nsim=0)
    assert str(found.read) == "4 areas, 12 cases, 3 periods; CDC weeks"


def test_a_strong_prospective_cluster_has_a_gumbel_recurrence_interval():
    rows = table(dates("2024-01-01", 8, "7D"))
    rows.loc[7, "n"] = 80
    found = scan(rows, prospective=True, nsim=99, seed=1)
    best = found.clusters[0]
    assert best.recurrence_interval == pytest.approx(700)
    assert best.recurrence_interval_gumbel == pytest.approx(7 / best.pvalue_gumbel)
    assert best.pvalue_gumbel < 1e-9
    assert f"{best.pvalue_gumbel:.4g}" in str(found)
    assert f"{7 / best.pvalue_gumbel:.4g}" in found._repr_html_()


def test_one_crowded_day_on_each_side_does_not_make_a_quiet_spell_missing():
    offsets = [0, 3, 6, *[9] * 80, *[17] * 80, 20, 23, 26]
    days = pd.Timestamp("2024-01-01") + pd.to_timedelta(offsets, "D")
    assert scan(line_list(days)).read.periods == 27


@pytest.mark.parametrize(
    "strays",
    [[f"2012-03-0{k}" for k in range(1, 8)], ["1900-01-01"] * 60],
    ids=["typos", "default"],
)
def test_several_stray_rows_are_named(strays):
    rows = line_list([*dates("2022-01-01", 120).repeat(5).astype(str), *strays])
    with pytest.raises(ar.InputError, match=f"in {len(strays)} rows.*start='2022-01-01'"):
        scan(rows)


def test_the_first_of_a_few_censuses_is_no_stray():
    counts = pd.Series([50, 40, 60, 50], [1991, 2001, 2011, 2022])
    assert ar.temporal_scan_test(counts, nsim=0).read.periods == 4


@pytest.mark.parametrize(
    ("counts", "advice"), [([200] * 5 + [60], "end"), ([60] + [200] * 5, "start")]
)
def test_a_partial_period_at_either_end_gets_a_warning(counts, advice):
    beside = {"end": 2019, "start": 2016}[advice]
    with pytest.warns(
        ar.ArealstatsWarning, match=f"only a part of its period.*{advice}='{beside}'"
    ):
        scan(table(range(2015, 2021), n=counts))
    assert scan(table(range(2015, 2021), n=[5, 5, 5, 5, 5, 2])).read.rules == []


def test_each_weekday_keeps_its_rate_when_weekends_are_missing():
    days = dates("2024-01-01", 20, "B")
    assert scan(table(days, n=[90, 20, 20, 20, 20] * 4), day_of_week=True).clusters == []


def test_the_populations_dates_are_read_like_those_of_the_cases():
    rows = table(["2008/09", "2009/10"], n=[10, 30])
    people = table([2008, 2009], n=[1000, 3000]).rename(columns={"n": "pop"})
    assert scan(rows, people).clusters == []


@pytest.mark.parametrize("censuses", [[2020, 2021], ["2020-07", "2021-07"]])
def test_the_censuses_of_weekly_cases_are_not_taken_for_weeks(censuses):
    rows = table(["2020-W52", "2020-W53", "2021-W01"], n=[20, 30, 20], heading="week")
    people = table(censuses, n=[1000, 3000], heading="week").rename(columns={"n": "pop"})
    assert scan(rows, people).read.population == pytest.approx(8000, rel=0.05)  # halfway
    assert scan(rows, end=2020).read.periods == 2
