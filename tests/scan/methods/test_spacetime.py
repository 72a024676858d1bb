"""Scans in time and of values: brute force, the forms of input, and what is refused."""

import datetime
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from multiprocessing import get_context

import numpy as np
import pandas as pd
import polars
import pytest
import xarray
from scipy.special import xlogy

import arealstats as ar
from arealstats.scan.methods import count_models
from arealstats.scan.models.cylinders import CylinderModel

pytestmark = pytest.mark.filterwarnings("ignore:no significant")
DAYS = pd.date_range("2023-12-25", periods=20)


def study(seed, n=9, mean=1.0):
    g = np.random.default_rng(seed)
    xy = pd.DataFrame(g.random((n, 2)), [f"t{k}" for k in range(n)], ["x", "y"])
    pop = pd.Series(g.integers(100, 400, n), xy.index)
    wide = pd.DataFrame(g.poisson(mean * pop / 250, (len(DAYS), n)).T, xy.index, DAYS)
    return xy.rename_axis("town"), wide, pop


def long(wide):
    return wide.rename_axis(index="town", columns="day").stack().reset_index(name="n")


def brute_force(xy, cases, expected, longest, prospective):
    total, found = cases.sum(), []
    distances = np.linalg.norm(xy[:, None] - xy, axis=2)
    for order, size in product(distances.argsort(axis=1), range(1, len(xy))):
        zone = order[:size]
        for last, length in product(range(len(DAYS)), range(1, longest + 1)):
            window = slice(last + 1 - length, last + 1)
            y, e = cases[zone, window].sum(), expected[zone, window].sum()
            fits = expected[zone].sum() <= total / 2 + 1e-9 and length <= last + 1
            if fits and y > e and y >= 2 and (last == len(DAYS) - 1 or not prospective):
                llr = xlogy(y, y / e) + xlogy(total - y, (total - y) / (total - e))
                found.append((llr, e, sorted(zone), DAYS[window.start].date(), DAYS[last].date()))
    return max(found)


@pytest.mark.parametrize(("seed", "prospective", "with_pop"), product([1, 2], *[[False, True]] * 2))
def test_the_best_cylinder_is_that_of_brute_force(seed, prospective, with_pop):
    xy, wide, pop = study(seed)
    cases = wide.to_numpy()
    base = np.outer(pop, np.ones(len(DAYS))) if with_pop else np.outer(cases.sum(1), cases.sum(0))
    llr, e, *where = brute_force(
        xy.to_numpy(), cases, base * cases.sum() / base.sum(), 5, prospective
    )
    options = {"prospective": prospective, "max_duration": 5, "nsim": 0}
    best = ar.spacetime_scan_test(xy, wide, pop if with_pop else None, **options).clusters[0]
    assert [sorted(best.locids), best.start, best.end] == where
    assert (best.test_statistic, best.expected) == pytest.approx((llr, e), rel=1e-10)


@pytest.mark.parametrize(("n", "mean"), [(70, 0.01), (40, 0.1), (9, 30), (9, 400)])
@pytest.mark.parametrize("adjustment", ["none", "nonparametric"])
@pytest.mark.parametrize(("rates", "binomial"), [("high", False), ("high", True), ("both", False)])
def test_the_vector_kernel_skips_no_winner(monkeypatch, n, mean, adjustment, rates, binomial):
    class OneByOne(CylinderModel):
        def pack(self, groups, count):
            base = self.data[..., 1]
            return [np.dstack([row.reshape(base.shape), base]) for rows in groups for row in rows]

    (xy, wide, pop), controls = study(3, n, mean), study(4, n, mean)[1]
    options = {"rates": rates, "time_adjustment": adjustment, "nsim": 299, "seed": 3}
    options |= {"max_duration": 4, **({"controls": controls} if binomial else {"pop": pop})}
    fast = ar.spacetime_scan_test(xy, wide, **options)
    monkeypatch.setattr(count_models, "CylinderCounts", OneByOne)
    slow = ar.spacetime_scan_test(xy, wide, **options)
    assert fast.simulations == pytest.approx(slow.simulations, abs=2e-9)


def told(scan):
    return [(c.ids, c.start, c.end, c.cases) for c in scan.clusters], scan.simulations.round(
        8
    ).tolist()


def test_every_form_of_table_gives_the_same_scan():
    (xy, wide, pop), run = study(4), {"nsim": 19, "seed": 1, "alpha": 0.9}
    rows = long(wide).assign(people=lambda t: t.town.map(pop)).sample(frac=1, random_state=1)
    cases = rows.loc[rows.index.repeat(rows.n)]
    expected = told(ar.spacetime_scan_test(xy, wide, pop, **run))
    for table, people, options in (
        (wide.iloc[::-1, ::-1], pop.iloc[::-1], {}),
        (rows, "people", {"date": "day", "count": "n"}),
        (rows.set_index(["town", "day"]), pop, {"date": "day", "count": "n"}),
        (rows[rows.n > 0], pop.rename_axis("town").reset_index(), {"date": "day", "count": "n"}),
        (cases, "people", {"date": "day"}),
    ):
        assert told(ar.spacetime_scan_test(xy, table, people, **options, **run)) == expected


@pytest.mark.parametrize(
    "spelling",
    [
        *(
            "%Y-%m-%d",
            "%Y/%m/%d",
            "%d/%m/%Y",
            "%m/%d/%Y",
            "%d.%m.%Y",
            "%Y%m%d",
            "%d%b%Y",
            "%d-%b-%Y",
        ),
        *("%B %d, %Y", "%a, %d %b %Y", "%Y-%m-%dT23:59:00-05:00", "%m/%d/%Y 11:30 PM"),
        lambda day: int(f"{day:%Y%m%d}"),
        lambda day: day.date(),
        lambda day: 45292 + (day - pd.Timestamp("2024-01-01")).days,
        lambda day: day.to_period("D"),
        lambda day: day.tz_localize("Asia/Tokyo"),
    ],
)
def test_dates_in_any_spelling(spelling):
    (xy, wide, _), run = study(5), {"date": "day", "count": "n", "nsim": 9, "seed": 1}
    rows = long(wide)
    days = rows.day.map(spelling) if callable(spelling) else rows.day.dt.strftime(spelling)
    scans = (ar.spacetime_scan_test(xy, table, **run) for table in (rows, rows.assign(day=days)))
    assert told(next(scans)) == told(next(scans))


def test_a_date_that_reads_both_ways_is_named():
    rows = pd.DataFrame({"day": ["01/01/2024", "03/01/2024", "04/01/2024"], "n": [1, 9, 1]})
    with pytest.raises(ar.InputError, match="'03/01/2024' could be day-first or month-first"):
        ar.temporal_scan_test(rows, date="day", count="n")
    scan = ar.temporal_scan_test(rows, date="day", count="n", date_order="dmy", nsim=0)
    assert scan.clusters[0].start == datetime.date(2024, 1, 3)
    with pytest.raises(ar.InputError, match="day first in '13/01/2024', but the month first"):
        ar.temporal_scan_test(pd.DataFrame({"day": ["13/01/2024", "01/14/2024"]}), date="day")


def test_weekly_dates_stand_for_their_weeks():
    weeks = pd.Series([2, 3, 2, 20, 2, 3], pd.date_range("2024-01-01", periods=6, freq="7D"))
    with pytest.warns(ar.ArealstatsWarning, match="each was taken to stand for its week"):
        best = ar.temporal_scan_test(weeks, nsim=0).clusters[0]
    assert (str(best.start), str(best.end)) == ("2024-01-22", "2024-01-28")
    assert best.expected == pytest.approx(32 / 6)


def test_a_prospective_cluster_has_its_recurrence_interval():
    xy, wide, _ = study(6)
    wide.iloc[0, -2:] += 15
    options = {"prospective": True, "length": 2, "nsim": 99, "seed": 1}
    best = ar.spacetime_scan_test(xy, wide, **options).clusters[0]
    assert (best.ids, best.pvalue, best.recurrence_interval) == (["t0"], 0.01, 200)
    assert best.series.observed.iloc[-1] == wide.iloc[0, -2:].sum()


def test_workers_give_the_same_draws():
    xy, wide, pop = study(7)
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        spread = ar.spacetime_scan_test(xy, wide, pop, nsim=299, seed=2, cl=pool)
    assert told(spread) == told(ar.spacetime_scan_test(xy, wide, pop, nsim=299, seed=2))


def test_jobs_that_are_too_large_say_what_to_change():
    g = np.random.default_rng(0)
    xy, days = g.random((3000, 2)), pd.date_range("2020-01-01", periods=900)
    rows = pd.DataFrame({"area": np.arange(9000) % 3000, "day": g.choice(days, 9000)})
    with pytest.raises(ar.SizeError, match=r"would take about .* days. Lower max_duration"):
        ar.spacetime_scan_test(xy, rows, area="area", date="day", nsim=99_999)
    with pytest.raises(ar.SizeError, match=r"longer unit or a later start|lower max_duration"):
        ar.spacetime_scan_test(xy, rows, area="area", date="day", start="0202-01-01")


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({"town": "nowhere"}, {}, "coords has no area nowhere"),
        ({"day": "soon"}, {}, "'soon' is not a date"),
        ({"day": None}, {}, "'day' is missing in 1 rows"),
        ({"n": -1}, {}, "negative.*t0"),
        ({"n": 0.5}, {}, "whole numbers.*t0"),
        ({}, {"count": "m"}, "there is no column 'm'"),
        ({}, {"model": "poisson"}, "needs pop"),
        ({}, {"time_adjustment": "loglinear"}, "already allows for time"),
        ({}, {"unit": "week", "day_of_week": True}, "needs periods of one day"),
        ({}, {"min_duration": 12}, "no whole number of periods lasts from"),
    ],
)
@pytest.mark.filterwarnings("ignore::arealstats.ArealstatsWarning")
def test_bad_input_is_named(change, options, message):
    xy, wide, _ = study(8)
    rows = long(wide).astype(object)
    for name, value in change.items():
        rows.loc[0, name] = value
    with pytest.raises(ar.InputError, match=message):
        ar.spacetime_scan_test(xy, rows, **{"date": "day", "count": "n", **options})


def test_cases_outside_the_study_are_counted_in_a_warning():
    xy, wide, _ = study(9)
    with pytest.warns(ar.ArealstatsWarning, match=f"left out {wide.iloc[:, :7].sum().sum()} cases"):
        scan = ar.spacetime_scan_test(xy, wide, start="2024-01-01", nsim=0)
    assert scan.total_cases == wide.iloc[:, 7:].sum().sum()


def test_the_order_of_categories_must_be_known():
    xy, stages = [[k, 0] for k in range(6)], ["mild", "mild", "grave", "grave", "fair", "mild"]
    with pytest.raises(ar.InputError, match="order of the categories is not known"):
        ar.ordinal_scan_test(xy, stages)
    ordered = pd.Categorical(stages, ["mild", "fair", "grave"], ordered=True)
    assert sorted(ar.ordinal_scan_test(xy, ordered, nsim=0).clusters[0].ids) == [2, 3, 4]


def test_the_figure_shows_the_map_and_the_series():
    xy, wide, pop = study(6)
    wide.iloc[0, 8:10] += 15
    scan = ar.spacetime_scan_test(xy, wide, pop, nsim=99, seed=1)
    _, timeline = scan.plot().get_figure(root=True).axes
    observed, expected = (patch.get_data().values for patch in timeline.patches[1:])
    assert observed.tolist() == wide.iloc[0].tolist()
    assert expected == pytest.approx(wide.sum().sum() * pop.iloc[0] / pop.sum() / len(DAYS))
    assert "2024-01-02 to 2024-01-03" in timeline.get_title("left")


@pytest.mark.filterwarnings("ignore::arealstats.ArealstatsWarning")
def test_a_population_that_is_repeated_for_each_cause_is_counted_once():
    xy, wide, pop = study(4)
    classes = pd.DataFrame(product(["young", "old"], "ABC"), columns=["age", "cause"])
    rows = long(wide).merge(classes, how="cross")
    rows["people"] = rows.town.map(pop) * np.where(rows.age == "old", 1, 3)
    run = {"date": "day", "count": "n", "nsim": 0}
    assert ar.spacetime_scan_test(xy, rows, "people", **run).read.population == 4 * pop.sum()
    added = ar.spacetime_scan_test(xy, rows, "people", repeats="add", **run)
    assert added.read.population == 12 * pop.sum()
    with pytest.raises(ar.InputError, match="not populations by cause"):
        ar.spacetime_scan_test(xy, rows, "people", covariates="cause", **run)


def test_other_libraries_tables_give_the_same_scan():
    (xy, wide, pop), run = study(4), {"nsim": 19, "seed": 1}
    expected = told(ar.spacetime_scan_test(xy, wide, pop, **run))
    rows, people = polars.from_pandas(long(wide)), xarray.DataArray(pop.iloc[::-1])
    assert told(ar.spacetime_scan_test(xy, rows, people, date="day", count="n", **run)) == expected
    cube = xarray.DataArray(wide.iloc[::-1].T, dims=["time", "town"])
    assert told(ar.spacetime_scan_test(xy, cube, pop, **run)) == expected
    values = ar.normal_scan_test(xy, rows["n"], area=rows["town"], date=rows["day"], **run)
    plain = long(wide)
    assert told(values) == told(
        ar.normal_scan_test(xy, plain.n, area=plain.town, date=plain.day, **run)
    )
