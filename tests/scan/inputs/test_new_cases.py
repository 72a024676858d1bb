"""Running totals in the scans in time."""

import numpy as np
import pandas as pd
import pytest

import arealstats as ar

pytestmark = pytest.mark.filterwarnings("ignore::arealstats.ArealstatsWarning")
XY = pd.DataFrame({"x": [0, 1, 3, 7], "y": 0}, list("abcd"))
DAYS = pd.date_range("2024-03-01", periods=12)


def new_cases(seed=1, mean=10, days=DAYS):
    return pd.DataFrame(np.random.default_rng(seed).poisson(mean, (4, len(days))), XY.index, days)


def scan(wide, **options):
    return ar.spacetime_scan_test(XY, wide, [1000] * 4, **{"nsim": 0, **options})


def series(counts, **options):
    found = ar.temporal_scan_test(counts, cumulative=True, min_cases=0, nsim=0, **options)
    return found.clusters[0].series


def test_running_totals_are_refused_with_both_readings():
    new = new_cases()
    totals = new.cumsum(axis=1)
    both = f"cumulative=True, they hold {new.sum().sum()} cases.*False.*{totals.sum().sum():,}"
    with pytest.raises(ar.InputError, match=both):
        scan(totals)
    assert scan(totals, cumulative=False).total_cases == totals.sum().sum()


def test_their_differences_give_the_scan_of_the_new_cases():
    new, run = new_cases(), {"nsim": 9, "seed": 1}
    ours, plain = scan(new.cumsum(axis=1), cumulative=True, **run), scan(new, **run)
    assert ours.to_frame().equals(plain.to_frame())
    assert ours.read.rules == ["running totals"]


@pytest.mark.parametrize(
    "totals",
    [
        new_cases(mean=0.3, days=pd.date_range("2024-01-01", periods=60)).cumsum(axis=1),
        new_cases().cumsum(axis=1) + 100_000,
        new_cases().iloc[:, :4].cumsum(axis=1),
        new_cases().T.groupby(np.arange(12) // 4).cumsum().T,
        new_cases().cumsum(axis=1) - 25 * np.eye(4, 12, 11),
        pd.DataFrame(np.tile([30] * 7 + [-2], (4, 5)), XY.index).cumsum(axis=1),
    ],
    ids=[
        "rare",
        "long after the start",
        "four dates",
        "year to date",
        "revised once",
        "revised often",
    ],
)
def test_other_running_totals_are_recognised(totals):
    with pytest.raises(ar.InputError, match="like running totals"):
        scan(totals)


def test_three_rising_dates_get_a_warning():
    with pytest.warns(ar.ArealstatsWarning, match="They were taken as new cases"):
        ar.spacetime_scan_test(np.arange(16).reshape(8, 2), np.tile([10, 20, 30], (8, 1)), nsim=0)


@pytest.mark.parametrize("mean", [0.2, 3, 500])
def test_new_cases_are_not_taken_for_running_totals(mean):
    for seed in range(20):
        new = new_cases(seed, mean).iloc[:, : 4 + seed % 8] + np.eye(4, 4 + seed % 8, dtype=int)
        assert "new cases" not in str(scan(new).read)


def test_a_late_outbreak_in_even_data_is_not_a_running_total():
    wide = pd.DataFrame([[20] * 7 + [40, 60, 80]] * 4, XY.index, DAYS[:10])
    assert scan(wide).total_cases == 1280


def test_falls_are_revised_and_the_last_total_is_kept():
    totals = pd.Series([5, 10, 900, 20, 30, 0, 0, 40, 50, 48], DAYS[:10])
    with pytest.warns(ar.ArealstatsWarning, match="sometimes fall"):
        assert series(totals).observed.tolist() == [5, 5, 10, 10, 0, 0, 0, 10, 8, 0]


def test_totals_that_start_afresh_each_year():
    totals = pd.Series([5, 10, 15, 30, 4, 9, 14], pd.period_range("2022Q1", periods=7, freq="Q"))
    with pytest.warns(ar.ArealstatsWarning, match="start afresh on 2023-01-01"):
        assert series(totals).observed.tolist() == [5, 5, 5, 15, 4, 5, 5]


def test_a_first_total_that_holds_earlier_cases_is_refused():
    totals = pd.Series([500, 510, 525, 535], DAYS[:4])
    with pytest.raises(ar.InputError, match=r"hold 500 cases.*start='2024-03-02'"):
        series(totals)
    assert series(totals, start="2024-03-02").observed.tolist() == [10, 15, 10]
    earlier = series(totals, start="2024-01-12")  # 50 days until the first total
    assert earlier.expected.tolist() == pytest.approx(np.array([50, 1, 1, 1]) * 535 / 53)


def test_mondays_total_has_the_weekends_time_at_risk():
    days = pd.date_range("2024-01-01", periods=12)
    totals = pd.Series(100 * np.arange(1, 13), days)[days.day_of_week < 5]
    totals.iloc[-1] += 12
    found = series(totals)
    assert found.observed.tolist() == [100] * 5 + [300, 100, 100, 100, 112]
    assert found.expected.tolist() == pytest.approx([101] * 5 + [303] + [101] * 4)


def test_each_stratum_is_a_series_of_its_own():
    rows = pd.DataFrame({"day": np.tile(DAYS[:3], 2), "sex": list("fffmmm"), "n": [1, 2, 9] * 2})
    rows = rows.assign(people=100).drop(1)
    options = {"date": "day", "count": "n", "covariates": "sex", "pop": "people"}
    assert series(rows, **options).observed.tolist() == [2, 5, 11]
    assert series(rows, **options, empty_periods="zero").observed.tolist() == [2, 1, 15]


def test_a_line_list_has_no_running_totals():
    with pytest.raises(ar.InputError, match="needs a column of counts"):
        series(pd.DataFrame({"day": DAYS}), date="day")


@pytest.mark.parametrize(
    ("labels", "days"),
    [
        ([2005, 2010, 2015], [1826, 1826, 1826]),
        ([3, 6, 9], [3, 3, 3]),
        (["2023-01", "2023-04", "2023-07"], [92, 89, 92]),
    ],
)
def test_the_first_of_some_evenly_spaced_totals_has_as_long_a_time(labels, days):
    found = series(pd.Series([100, 200, 330], labels))
    assert found.expected.tolist() == pytest.approx(330 * np.array(days) / sum(days))


def flat_totals(days=DAYS):
    rows = pd.MultiIndex.from_product([XY.index, days], names=["area", "day"]).to_frame(index=False)
    return rows.assign(n=np.tile(700 * np.arange(1, len(days) + 1), 4))


LONG = {"area": "area", "date": "day", "count": "n", "cumulative": True}


@pytest.mark.parametrize("absent", [[3, 4], [0, 1, 2, 3, 4]], ids=["skipped", "late to start"])
def test_an_area_that_misses_reports_makes_no_cluster(absent):
    rows = flat_totals().drop(absent)
    with pytest.warns(ar.ArealstatsWarning, match="absent in area a, so the next increase"):
        assert scan(rows, **LONG).clusters == []
    assert ar.temporal_scan_test(rows, nsim=0, **LONG).clusters == []


def test_a_first_case_stays_on_its_date():
    rows = flat_totals().drop(range(9)).assign(n=lambda t: t.n.where(t.area != "a", 8))
    best = scan(rows, **LONG, rates="low", ubpop=0.25).clusters[0]
    assert best.series.observed.tolist() == [0] * 9 + [8, 0, 0]


def test_an_area_that_stops_reporting_gets_a_warning():
    with pytest.warns(ar.ArealstatsWarning, match="no row for area a"):
        scan(flat_totals().drop([10, 11]), **LONG)


@pytest.mark.parametrize("start", ["2024-03-04", "2024-03-03", "2024-01-01"])
def test_the_start_does_not_change_the_time_that_an_increase_covers(start):
    rows = flat_totals()
    assert scan(rows[rows.day.dt.day_of_week < 5], **LONG, start=start).clusters == []


def test_a_weekly_total_ends_its_week():
    rows = flat_totals(pd.date_range("2024-01-07", periods=4, freq="7D"))
    assert scan(rows, **LONG).rel_param["periods"].endswith("2024-01-01 to 2024-01-28")


def test_running_totals_of_controls():
    new, controls = new_cases(), new_cases(2, 50)
    found = ar.spacetime_scan_test(
        XY, new.cumsum(axis=1), controls=controls.cumsum(axis=1), cumulative=True, nsim=0
    )
    assert found.total_population == (new + controls).sum().sum()


def test_large_counts_that_grow_slowly_and_surely_are_new_cases():
    deaths = pd.DataFrame(np.outer([1, 2, 3, 4], 200_000 + 4000 * np.arange(6)), XY.index)
    assert scan(deaths).total_cases == deaths.sum().sum()


@pytest.mark.parametrize(("first", "days"), [("2024-01-01", 3), ("2024-01-05", 1)])
@pytest.mark.parametrize("unit", [None, "month"])
def test_the_first_total_covers_the_time_that_suits_its_size(first, days, unit):
    dates = pd.date_range(first, periods=60, freq="B")
    totals = pd.Series(500 * ((dates - dates[0]).days + days), dates)
    assert ar.temporal_scan_test(totals, cumulative=True, unit=unit, nsim=0).clusters == []
