"""The commands on dated rows, on values and on SaTScan's studies."""

import json
import shlex
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import arealstats as ar
from arealstats.cli import main
from tests.cli import brute_force
from validation import satscan

G = np.random.default_rng(1)
IDS = pd.Index([f"0{k}" for k in range(1, 10)], name="code")
XY = pd.DataFrame({"x": np.arange(9) % 3 * 1e3 + 500, "y": np.arange(9) // 3 * 1100 + 500.0}, IDS)
KEYS = [IDS, pd.date_range("2024-03-01", periods=20), ["young", "old"]]
ROWS = pd.MultiIndex.from_product(KEYS, names=["code", "day", "age"]).to_frame(index=False)
ROWS["people"] = np.tile(G.integers(500, 900, (9, 1, 2)), (1, 20, 1)).ravel()
ROWS["n"] = G.poisson(0.6, len(ROWS)) + 5 * ((ROWS.code == "05") & (ROWS.day > "2024-03-17"))
CASES = ROWS.loc[ROWS.index.repeat(ROWS.n), ["code", "day", "age"]].join(XY, on="code")
RUN = " --nsim 99 --seed 1 --json"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    boxes = shapely.box(XY.x - 400, XY.y - 400, XY.x + 400, XY.y + 400)
    geopandas.GeoDataFrame(
        {"name": "<b>" + IDS}, geometry=boxes.values, index=IDS, crs=3857
    ).to_file("map.gpkg")
    ROWS.join(XY, on="code").to_csv("rows.csv", index=False)
    CASES.to_csv("cases.csv", index=False, date_format="%d/%m/%Y")
    ROWS.drop_duplicates(["code", "age"])[["code", "age", "people"]].to_csv("pop.csv", index=False)

    def command(line, status=0):
        found = main(shlex.split(line))
        out, err = capsys.readouterr()
        assert found == status, err
        return err if status else json.loads(out) if "--json" in line else out

    return command


TABLE = "rows.csv --id code --x x --y y --cases n"
JOINED = "map.gpkg --data cases.csv --id code"
DAYS = KEYS[1].strftime("%Y-%m-%d")
N, PEOPLE = (ROWS[name].to_numpy().reshape(9, 20, 2) for name in ("n", "people"))  # area, day, age


def from_margins(cases):
    """The permutation model expects an area's total times a day's total, over all cases."""
    return np.outer(cases.sum(1), cases.sum(0)) / cases.sum()


def at_one_rate(cases, people):
    return people * cases.sum() / people.sum()


PERMUTED = from_margins(N.sum(2))
PERMUTED_BY_AGE = sum(from_margins(N[..., age]) for age in range(2))
PERMUTED_BY_WEEKDAY = sum(from_margins(N.sum(2) * (np.arange(20) % 7 == day)) for day in range(7))
CRUDE = at_one_rate(N, PEOPLE.sum(2))
BY_AGE = sum(at_one_rate(N[..., age], PEOPLE[..., age]) for age in range(2))
UNTIL_THE_19TH = at_one_rate(N[:, :19], PEOPLE[:, :19].sum(2))


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("cases.csv --x x --y y", PERMUTED),
        ("cases.csv --id code --x x --y y --count --strata age", PERMUTED_BY_AGE),
        ("map.gpkg --data cases.csv --x x --y y --count --prospective", PERMUTED),
        (f"{JOINED} --day-of-week --max-duration 2", PERMUTED_BY_WEEKDAY),
        (f"{JOINED} --pop-data pop.csv --pop people --strata age", BY_AGE),
        (f"{JOINED} --pop-data pop.csv --pop people --sum --count", CRUDE),
        (f"{TABLE} --pop people --strata age", BY_AGE),
        (f"{TABLE} --pop people --sum --end 2024-03-19", UNTIL_THE_19TH),
        (f"{TABLE} --pop people --sum --type binomial", CRUDE),
    ],
)
def test_dated_rows_give_the_best_of_all_cylinders(run, line, expected):
    days = expected.shape[1]
    cases = N.sum(2)[:, :days]
    stretches = brute_force.windows(
        days, 2 if "--max-duration" in line else days // 2, "--prospective" in line
    )
    people = PEOPLE.sum(2) if "binomial" in line else None
    zones = brute_force.circles(XY, expected.sum(1))
    best = brute_force.best_cylinder(zones, stretches, cases, expected, people)
    cells = np.ix_(best.areas, range(best.first, best.last + 1))
    inside, due, total = cases[cells].sum(), expected[cells].sum(), cases.sum()
    found = run(f"scan {line} --date day{RUN}")["clusters"][0]
    assert (found["start"], found["end"]) == (DAYS[best.first], DAYS[best.last])
    assert (found["cases"], found["expected"]) == (inside, pytest.approx(due))
    assert found["test_statistic"] == pytest.approx(best.score)
    assert found["rr"] == pytest.approx(inside / due / ((total - inside) / (total - due)))
    assert "--id" not in line or found["ids"] == IDS[best.areas].tolist()


def test_the_temporal_scan_needs_no_places(run):
    daily = N.sum((0, 2))[None]
    flat = np.full((1, 20), daily.mean())
    best = brute_force.best_cylinder([[0]], brute_force.windows(20, 10), daily, flat)
    found = run(f"scan cases.csv --date day --method temporal{RUN} -o out.csv")["clusters"][0]
    assert (found["start"], found["end"]) == (DAYS[best.first], DAYS[best.last])
    assert found["test_statistic"] == pytest.approx(best.score)
    assert pd.read_csv("out.csv").start.tolist() == [DAYS[best.first]]


@pytest.mark.parametrize("method", ["normal", "exponential", "ordinal", "multinomial"])
def test_values(run, method):
    areas = IDS.get_indexer(CASES.code)
    values = np.random.default_rng(2).integers(2, 5, len(CASES))
    values[areas == 1] += -1 if method == "exponential" else 1
    CASES.assign(v=values).to_csv("v.csv", index=False)
    zones = brute_force.circles(XY, np.bincount(areas))
    best = brute_force.best_of_values(getattr(brute_force, method), zones, areas, values)
    found = run(f"scan map.gpkg --data v.csv --id code --var v --method {method}{RUN}")
    assert sorted(found["clusters"][0]["ids"]) == sorted(IDS[best.areas])
    assert found["clusters"][0]["loglikrat"] == pytest.approx(best.score)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"{TABLE} --date day", "repeats ids in column 'code' within day"),
        (f"{TABLE} --date when --sum", "no column 'when'"),
        (f"{TABLE} --date day --sum --method flex", "does not take --date"),
        (f"{TABLE} --date day --sum --simdist poisson", "does not take --simdist"),
        (f"{TABLE} --date day --sum --ex people", "does not take --ex"),
        (f"{TABLE} --pop people --sum --prospective", "--prospective can only be used with --date"),
        (f"{TABLE} --sum --method normal", "needs --var"),
        ("cases.csv --x x --y y --date day --where day=02/03/2024", "--date-order dmy"),
    ],
)
def test_refusals(run, line, message):
    assert message in run(f"scan {line}", 1)


def test_a_parameter_file(run):
    satscan.invent(4, Path())
    theirs = json.loads(satscan.RECORD.read_text())["studies"][4][0]
    found = run("scan s.prm --json -o areas.csv")["clusters"][0]
    assert found["test_statistic"] == pytest.approx(theirs["statistic"], abs=1e-6)
    assert found["start"] == f"{pd.Timestamp(theirs['time'].split()[0]):%Y-%m-%d}"
    assert set(pd.read_csv("areas.csv").query("cluster == 1").iloc[:, 0]) == set(found["ids"])
    assert "does not take --ubpop" in run("scan s.prm --ubpop 0.1", 1)


def test_the_report_tells_when_and_draws_the_series(run):
    run(f"report {JOINED} --date day --prospective --name name --nsim 99")
    page = Path("report.html").read_text(encoding="utf-8")
    assert "Cluster 1: more cases than expected in 1 area, 2024-03-18 to 2024-03-20." in page
    assert "about once in 100 days" in page
    assert 'alt="Observed and expected, for cluster 1' in page
    assert "&lt;b&gt;05" in page
    assert "<b>05" not in page


def test_a_prospective_scan_gives_the_gumbel_figures_everywhere(run):
    line = f"{JOINED} --date day --prospective --nsim 99 --seed 1"
    best = run(f"scan {line} --json -o areas.csv")["clusters"][0]
    assert best["recurrence_interval_gumbel"] == pytest.approx(1 / best["pvalue_gumbel"])
    written = pd.read_csv("areas.csv").query("cluster == 1").iloc[0]
    for name in ("recurrence_interval", "pvalue_gumbel", "recurrence_interval_gumbel"):
        assert written[name] == pytest.approx(best[name])
    assert f"{best['pvalue_gumbel']:.4g}" in run(f"scan {line}")
    run(f"report {line}")
    assert f"gives p = {best['pvalue_gumbel']:.2g}" in Path("report.html").read_text("utf-8")


def test_running_totals_need_a_flag_which_the_report_repeats(run):
    totals = ROWS.groupby(["code", "day"]).n.sum().groupby("code").cumsum()
    totals.to_csv("totals.csv")
    line = "map.gpkg --data totals.csv --id code --cases n --date day --nsim 9"
    assert "with --cumulative, they" in run(f"scan {line}", 1)
    assert run(f"scan {line} --cumulative --json")["read"]["cases"] == ROWS.n.sum()
    assert run(f"report {line} --no-cumulative --json")["read"]["cases"] == totals.sum()
    assert "--no-cumulative" in Path("report.html").read_text("utf-8")


def test_rows_without_a_date_are_refused_or_counted_out(run):
    labels = ROWS.day.dt.strftime("%Y-%m-%d").mask(ROWS.index % 97 == 5, "").mask(ROWS.n > 5, "?")
    lost = ROWS.n[labels.isin(["", "?"])].sum()
    ROWS.assign(day=labels).to_csv("gaps.csv", index=False)
    line = "scan map.gpkg --data gaps.csv --id code --cases n --date day --sum --nsim 0"
    assert f"leave out the {lost} cases there with --drop-undated" in run(line, 1)
    read = run(f"{line} --drop-undated --json")["read"]
    assert read["cases"] == ROWS.n.sum() - lost
    assert any(f"left out {lost} cases" in note for note in read["notes"])


def test_tables_with_a_column_for_each_date(run):
    ROWS.pivot_table("n", "code", "day", "sum").to_csv("wide.csv")
    people = ROWS.pivot_table("people", "code", "day", "sum").iloc[:, :2]
    people.set_axis([2023, 2024], axis=1).to_csv("years.csv")
    files = "map.gpkg --id code --data wide.csv --pop-data years.csv --pop people"
    long = run(f"scan {TABLE} --pop people --sum --date day{RUN}")
    yearly = "scan map.gpkg --id code --data years.csv --pop-data years.csv --pop 2024 --date year"
    assert run(f"{yearly}{RUN}")["read"]["periods"] == 2
    for flag in ("--date day", "--method spacetime"):
        found = run(f"scan {files} {flag}{RUN}")
        assert list(found["read"].values())[:4] == list(long["read"].values())[:4]
        assert found["clusters"][0]["expected"] == pytest.approx(long["clusters"][0]["expected"])


def test_a_date_in_three_columns(run):
    parts = {name: getattr(ROWS.day.dt, name) for name in ("year", "month", "day")}
    ROWS.assign(**parts).to_csv("parts.csv", index=False)
    line = f"scan map.gpkg --data parts.csv --id code --cases n --sum --date year+month+day{RUN}"
    assert run(line)["settings"]["periods"] == "20 of 1 day, 2024-03-01 to 2024-03-20"


def test_running_totals_that_are_added_up_without_dates_get_a_warning(run):
    totals = ROWS.groupby(["code", "day"]).n.sum().groupby("code").cumsum()
    totals.to_csv("totals.csv")
    with pytest.warns(ar.ArealstatsWarning, match=f"only {ROWS.n.sum()} cases.*day=2024-03-20"):
        ar.read_areas("totals.csv", id="code", cases="n", sum=True)
    plain = ar.read_areas("rows.csv", id="code", cases="n", sum=True)
    assert plain.attrs["read"]["rules"] == ["rows added up"]


def test_the_binomial_model_takes_a_repeated_population_once(run):
    ROWS.assign(people=ROWS.groupby("code").people.transform("max")).rename(
        columns={"age": "cause"}
    ).to_csv("causes.csv", index=False)
    line = "scan map.gpkg --data causes.csv --id code --cases n --pop people --sum --date day"
    found = run(f"{line} --type binomial{RUN}")["read"]
    assert found["population"] == 20 * ROWS.groupby("code").people.max().sum()


def test_blank_running_totals_are_absent_reports(run):
    totals = ROWS.groupby(["code", "day"]).people.sum().groupby("code").cumsum().reset_index()
    last = totals.groupby("code").people.last().sum()
    totals.assign(n=totals.people.mask(totals.index % 20 % 6 == 3)).to_csv("t.csv", index=False)
    line = "scan map.gpkg --data t.csv --id code --cases n --date day --nsim 0"
    assert "--missing-zero" in run(line, 1)
    assert "like running totals" in run(f"{line} --missing-zero", 1)
    found = run(f"{line} --missing-zero --cumulative --json")
    assert (found["read"]["cases"], found["read"]["periods"]) == (last, 17)


def test_a_temporal_scans_repeated_dates_are_refused_in_plain_words(run):
    error = run("scan rows.csv --cases n --date day --method temporal", 1)
    assert "rows.csv has several rows for one day" in error
    assert "--sum" in error
