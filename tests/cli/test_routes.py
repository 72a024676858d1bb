"""One invented study, by every route, has the same result in every field.

The study has twelve locations, two of which share a point, and two ages with unlike risks. The
expected values are worked out here. A field that is added to a result fails these tests until it is
given one.
"""

import dataclasses
import datetime
import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import arealstats as ar
from arealstats.cli import main
from arealstats.io.analyses.scan_methods import METHODS
from tests.cli import brute_force

IDS = pd.Index(list("abcdefghijkl"), name="id")
XY = pd.DataFrame(
    {
        "x": [1000, 1000, 1900, 1150, 4000, 5300, 6100, 3700, 7500, 2600, 8200, 5000],
        "y": [2000, 2000, 2300, 3300, 1000, 4100, 1700, 5600, 6300, 8100, 3000, 7700],
    },
    IDS,
    dtype=float,
)
MERGED = {"a": ["a", "b"]}
AGES, DAYS = ["young", "old"], pd.date_range("2021-03-01", periods=6)
PEOPLE = np.column_stack([2000 + 70 * np.arange(12), 1500 - 110 * np.arange(12)])  # area, age
RISKS = np.tile([0.001, 0.004], (12, 6, 1))
RISKS[:3, 3:5] *= 4
CASES = np.random.default_rng(1).poisson(RISKS * PEOPLE[:, None])  # area, day, age
TOTAL, NSIM = CASES.sum(), 199
BY_DAY = CASES.sum(2)
EXPECTED = PEOPLE @ (CASES.sum((0, 1)) / PEOPLE.sum(0))
DRAWS = {"nsim": NSIM, "seed": 1}
PARAMETERS = """\
CaseFile=s.cas
PopulationFile=s.pop
CoordinatesFile=s.geo
CoordinatesType=0
PrecisionCaseTimes=3
StartDate=2021/3/1
EndDate=2021/3/6
ModelType=0
PValueReportType=1
MonteCarloReps=199
"""


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = long_table()
    rows.join(XY, on="id").to_csv("days.csv", index=False)
    totals = rows.groupby(["id", "age"]).agg({"n": "sum", "people": "first"}).reset_index()
    totals.join(XY, on="id").to_csv("ages.csv", index=False)
    plain = {"sep": " ", "header": False, "index": False, "date_format": "%Y/%m/%d"}
    rows.query("n > 0")[["id", "n", "day", "age"]].to_csv("s.cas", **plain)
    totals.assign(year=2021)[["id", "year", "people", "age"]].to_csv("s.pop", **plain)
    XY.reset_index().to_csv("s.geo", **plain)
    Path("space.prm").write_text(f"{PARAMETERS}AnalysisType=1\n")
    Path("time.prm").write_text(f"{PARAMETERS}AnalysisType=3\nTimeAggregationUnits=3\n")


def long_table():
    keys = pd.MultiIndex.from_product([IDS, DAYS, AGES], names=["id", "day", "age"])
    people = np.broadcast_to(PEOPLE[:, None], CASES.shape)
    return keys.to_frame(index=False).assign(n=CASES.ravel(), people=people.ravel())


TABLE = {"id": "id", "x": "x", "y": "y", "cases": "n", "pop": "people", "strata": ["age"]}
FLAGS = "--id id --x x --y y --cases n --pop people --strata age"


@dataclasses.dataclass
class Route:
    """A way to the scan, and the ways in which it rightly differs from the others."""

    file: str | None = None  # None for the library's arrays
    is_timed: bool = False

    @property
    def is_satscan(self):
        """SaTScan makes one area of the locations that share a point."""
        return self.file is not None and not self.file.endswith(".csv")

    @property
    def is_prm(self):
        return self.is_satscan and self.file.endswith(".prm")

    @property
    def is_smerc(self):
        """Whether the scan is smerc's `scan.test`, with its settings and its defaults."""
        return not (self.is_timed or self.is_prm)

    def study(self):
        if self.is_satscan:
            return ar.read_study(self.file)
        return ar.read_study(self.file, **TABLE, date="day" if self.is_timed else None)

    def scan(self):
        if self.file is not None:
            return ar.scan_study(self.study(), **DRAWS)
        if self.is_timed:
            columns = {"date": "day", "count": "n", "covariates": ["age"]}
            return ar.spacetime_scan_test(XY, long_table(), "people", **columns, **DRAWS)
        return ar.scan_test(XY, BY_DAY.sum(1), PEOPLE.sum(1), ex=EXPECTED, **DRAWS)

    def command(self):
        flags = "" if self.is_satscan else f"{FLAGS} --date day" if self.is_timed else FLAGS
        return f"{self.file} {flags} --nsim {NSIM} --seed 1"


ROUTES = {
    "arrays": Route(),
    "table": Route("ages.csv"),
    "case file": Route("s.cas"),
    "parameter file": Route("space.prm"),
    "dated arrays": Route(is_timed=True),
    "dated table": Route("days.csv", is_timed=True),
    "dated parameter file": Route("time.prm", is_timed=True),
}
FROM_FILES = {name: route for name, route in ROUTES.items() if route.file}
every_route = pytest.mark.parametrize("route", ROUTES.values(), ids=ROUTES)
every_command = pytest.mark.parametrize("route", FROM_FILES.values(), ids=FROM_FILES)


def best_cylinder(route, cases=BY_DAY):
    stretches = brute_force.windows(6, 3) if route.is_timed else [(0, 5)]
    expected = np.outer(EXPECTED, np.full(6, 1 / 6))
    # smerc limits a zone by its people, and SaTScan by its people as adjusted for the covariates.
    sizes = PEOPLE.sum(1) if route.is_smerc and not route.is_satscan else EXPECTED
    return brute_force.best_cylinder(brute_force.circles(XY, sizes), stretches, cases, expected)


def gumbel_tail(statistic, simulations):
    """Fit the law by its moments (Abrams, Kleinman and Kulldorff 2010)."""
    scale = np.std(simulations, ddof=1) * np.sqrt(6) / np.pi
    mode = np.mean(simulations) - np.euler_gamma * scale
    return -np.expm1(-np.exp(-(statistic - mode) / scale))


def by_area(route, areas, days=slice(None)):
    """Return some areas' figures during some days. The scans that smerc has keep none."""
    if route.is_smerc:
        return pd.DataFrame()
    share = len(DAYS[days]) / len(DAYS)
    figures = {"cases": BY_DAY[:, days].sum(1), "expected": EXPECTED * share}
    table = pd.DataFrame(figures | {"population": PEOPLE.sum(1)}, IDS)
    if route.is_satscan:
        table = table.rename({"b": "a"}).groupby("id").sum()
    return table.loc[areas]


def cluster_fields(route, scan):
    """Return what each field of the most likely cluster must be."""
    best = best_cylinder(route)
    assert sorted(best.areas) == [0, 1, 2]
    days = slice(best.first, best.last + 1)
    cases, people = BY_DAY[:3, days].sum(), PEOPLE[:3].sum()
    expected = EXPECTED[:3].sum() * (best.last - best.first + 1) / 6
    adjusted = cases / expected / ((TOTAL - cases) / (TOTAL - expected))
    crude = cases / people / ((TOTAL - cases) / (PEOPLE.sum() - people))
    assert not route.is_smerc or abs(crude / adjusted - 1) > 0.1
    ids, span = scan.labels.index, np.hypot(900, 300)
    # Circles around any of the three locations hold the same cluster, so any may be its centre.
    centre = ids[scan.clusters[0].locids[0]]
    by_day = pd.DataFrame({"observed": BY_DAY[:3].sum(0), "expected": EXPECTED[:3].sum() / 6})
    return {
        "locids": {ids.get_loc(area) for area in ("ac" if route.is_satscan else "abc")},
        "ids": {"a", "b", "c"},
        "cases": cases,
        "population": people,
        "expected": expected,
        "smr": cases / expected,
        # Given `ex`, smerc leaves it out of rr. Every route that knows the ages allows for them.
        "rr": crude if route == Route() else adjusted,
        "rr_adjusted": adjusted,
        "loglikrat": best.score,
        "test_statistic": best.score,
        "pvalue": (1 + np.sum(scan.simulations >= best.score)) / (NSIM + 1),
        "pvalue_gumbel": gumbel_tail(best.score, scan.simulations),
        "r": span,
        "max_dist": span,
        "centroid": XY.loc[centre].to_numpy(),
        "w": [[0, 1]] if route.is_satscan else [[0, 1, 1]],
        "start": DAYS[best.first].date() if route.is_timed else None,
        "end": DAYS[best.last].date() if route.is_timed else None,
        "high": True,
        "series": by_day if route.is_timed else by_day.sum().to_frame().T,
        "by_area": by_area(route, ids[scan.clusters[0].locids], days),
        # These belong to other methods and settings.
        **{"sets": (), "gini": False, "hierarchical": True, "iteration": 0},
        **dict.fromkeys(["shape", "angle", "semiminor_axis", "semimajor_axis"], np.nan),
        **dict.fromkeys(["estimated", "inside", "outside"], np.nan),
        **dict.fromkeys(["recurrence_interval", "satscan_expected"], np.nan),
    }


def assert_same(name, found, wanted):
    if isinstance(wanted, set):
        assert (set(found), len(found)) == (wanted, len(wanted)), name
    elif isinstance(wanted, pd.DataFrame):
        assert list(found) == list(wanted), name
        np.testing.assert_allclose(found, wanted, rtol=1e-9, err_msg=name)
    elif wanted is None or isinstance(wanted, bool | str | dict | tuple | datetime.date):
        assert found == wanted, name
    else:
        found = found.toarray() if hasattr(found, "toarray") else found
        np.testing.assert_allclose(found, wanted, rtol=1e-9, err_msg=name, strict=False)


def field_names(result):
    return {field.name for field in dataclasses.fields(result)}


@every_route
def test_every_field_of_the_cluster(route):
    scan = route.scan()
    wanted = cluster_fields(route, scan)
    assert field_names(scan.clusters[0]) == set(wanted)
    for name, value in wanted.items():
        assert_same(name, getattr(scan.clusters[0], name), value)


@every_route
def test_every_field_of_the_result(route):
    scan = route.scan()
    areas = IDS.drop("b") if route.is_satscan else IDS
    wanted = {
        # A parameter file has no level of its own. It lists every cluster, as SaTScan does.
        "alpha": 0.05 if route.is_prm else 0.1,
        "longlat": False,
        "total_cases": TOTAL,
        "total_population": PEOPLE.sum(),
        "total_expected": TOTAL,
        "geometry": None,
        "p": np.nan,
        "delta": None,
        "missing_periods": (),
        "merged": MERGED if route.is_satscan else {},
        "gini": None,
        "gini_size": np.nan,
        "iterations": (),
    }
    for name, value in wanted.items():
        assert_same(name, getattr(scan, name), value)
    checked_below = {"clusters", "simulations", "labels", "coords", "read", "method", "rel_param"}
    assert field_names(scan) == set(wanted) | checked_below | {"data_sets"}
    assert len(scan.data_sets) == (0 if route.is_smerc else 1)
    for data_set in scan.data_sets:
        assert_same("by_area", data_set.by_area, by_area(route, scan.labels.index))

    assert sum(cluster.pvalue <= 0.05 for cluster in scan.clusters) == 1
    assert route.is_prm or len(scan.clusters) == 1
    # A parameter file's locations are in SaTScan's order, so the areas are compared by id.
    assert (scan.labels == 1).to_dict() == {area: area in "abc" for area in areas}
    np.testing.assert_array_equal(scan.coords, XY.loc[scan.labels.index])
    # smerc and SaTScan each have a name for the scan, and both names are released.
    in_space = "circular scan" if route.is_smerc else "spatial scan"
    assert scan.method == ("space-time scan" if route.is_timed else in_space)
    settings = {"type": "poisson", "nsim": NSIM, "ubpop": 0.5}
    assert {name: scan.rel_param[name] for name in settings} == settings
    assert ("periods" in scan.rel_param) == route.is_timed
    if route != Route():  # smerc's arrays are not read from anywhere
        totals = (scan.read.areas, scan.read.cases, scan.read.population, scan.read.periods)
        assert totals == (len(areas), TOTAL, PEOPLE.sum(), 6 if route.is_timed else None)


@pytest.fixture(scope="module")
def null_maxima():
    """The highest statistic in each of many studies without a cluster, in space and in time."""
    shares = np.repeat(EXPECTED, 6) / (6 * TOTAL)
    studies = np.random.default_rng(2).multinomial(TOTAL, shares, 60).reshape(-1, 12, 6)
    return {
        timed: np.array([best_cylinder(Route(is_timed=timed), cases).score for cases in studies])
        for timed in (False, True)
    }


@every_route
def test_the_replicates_are_those_of_the_null(route, null_maxima):
    ours, theirs = route.scan().simulations, null_maxima[route.is_timed]
    error = theirs.std() * np.sqrt(1 / len(ours) + 1 / len(theirs))
    assert (len(ours), ours.mean()) == (NSIM, pytest.approx(theirs.mean(), abs=3 * error))


@pytest.mark.parametrize("timed", [False, True])
def test_a_table_draws_as_the_arrays_do(timed):
    table = Route("days.csv" if timed else "ages.csv", timed).scan()
    np.testing.assert_allclose(table.simulations, Route(is_timed=timed).scan().simulations)


def run(capsys, line):
    status = main([*shlex.split(line), "--json"])
    out, err = capsys.readouterr()
    assert status == 0, err
    return json.loads(out)


def as_in_json(value):
    if isinstance(value, datetime.date):
        return value.isoformat()
    return None if isinstance(value, float) and np.isnan(value) else value


@every_command
@pytest.mark.parametrize("command", ["scan", "report"])
def test_every_field_of_the_json(route, command, capsys):
    links = "--knn 3" if command == "report" and route.is_smerc else ""
    found = run(capsys, f"{command} {route.command()} {links}")
    wanted = cluster_fields(route, route.scan()) | {"recurrence_interval_gumbel": None}
    del wanted["w"], wanted["series"], wanted["by_area"]  # the JSON has no matrices or tables
    assert (wanted.pop("sets"), found["clusters"][0].pop("sets")) == ((), [])
    assert set(found["clusters"][0]) == set(wanted)
    for name, value in wanted.items():
        assert_same(name, found["clusters"][0][name], as_in_json(value))
    assert (found["read"]["cases"], found["read"]["population"]) == (TOTAL, PEOPLE.sum())
    if command == "scan":
        totals = [found[f"total_{name}"] for name in ("cases", "expected", "population")]
        assert totals == pytest.approx([TOTAL, TOTAL, PEOPLE.sum()])


@every_command
def test_every_column_of_the_written_table(route, capsys):
    run(capsys, f"scan {route.command()} -o out.csv")
    table, cluster = pd.read_csv("out.csv", index_col="id"), cluster_fields(route, route.scan())
    figures = ["rr", "rr_adjusted", "test_statistic", "pvalue"]
    figures += ["start", "end"] if route.is_timed else []
    wanted = {"cluster": 1} | {name: as_in_json(cluster[name]) for name in figures}
    own = slice(0, 2) if route.is_satscan else slice(0, 1)
    if route.is_satscan:
        wanted["merged"] = "a b"
    if route.is_smerc:  # the other routes have rows, and no one figure for an area
        wanted["cases"], wanted["population"] = CASES[own].sum(), PEOPLE[own].sum()
        wanted["expected"] = EXPECTED[own].sum()
    assert set(table) == set(wanted)
    for name, value in wanted.items():
        assert_same(name, table.loc["a", name], value)
    assert set(table.index[table.cluster == 1]) == set("ac" if route.is_satscan else "abc")
    assert table.pvalue[table.cluster == 0].isna().all()


@pytest.mark.parametrize("file", ["space.prm", "time.prm"])
def test_scan_and_report_take_a_parameter_files_own_seed(file, capsys):
    def pvalues(line):
        return [(c["pvalue"], c["pvalue_gumbel"]) for c in run(capsys, line)["clusters"]]

    assert pvalues(f"scan {file}") == pvalues(f"report {file}") != pvalues(f"scan {file} --seed 1")


@pytest.mark.parametrize(("file", "sizes"), [("ages.csv", PEOPLE.sum(1)), ("s.cas", EXPECTED)])
def test_a_zone_is_limited_by_its_people_or_as_in_satscan(file, sizes):
    assert PEOPLE[:3].sum() / PEOPLE.sum() < 0.3 < EXPECTED[:3].sum() / TOTAL
    zones = [zone for zone in brute_force.circles(XY, sizes, 0.3) if (0 in zone) == (1 in zone)]
    best = brute_force.best_cylinder(zones, [(0, 0)], BY_DAY.sum(1)[:, None], EXPECTED[:, None])
    found = ar.scan_study(Route(file).study(), ubpop=0.3, nsim=0).clusters[0]
    assert (set(found.ids), found.loglikrat) == (set(IDS[best.areas]), pytest.approx(best.score))


NEEDED = {
    "cepp": {"nstar": 9000},
    "bn": {"cstar": 30},
    "flex": {"k": 4},
    "rflex": {"k": 4},
    "flow": {"flow": pd.DataFrame({"from": ["a"], "to": ["c"], "trips": [5]})},
    "optimal-ubpop": {"ubpop_seq": [0.2, 0.3, 0.4, 0.5]},
    "zones": {"zones": [["a", "c"], ["d"]]},
}


@pytest.mark.parametrize("file", ["ages.csv", "s.cas"])
@pytest.mark.parametrize("method", [name for name, m in METHODS.items() if m.data == "areas"])
def test_every_spatial_method_allows_for_age_and_counts_the_people(method, file):
    study, options = Route(file).study(), dict(NEEDED.get(method, {}))
    if method == "censored":
        options["censored"] = np.zeros(len(study.areas), bool)
    if method != "bn":
        options["nsim"] = 9
    found = ar.scan_study(study, method, neighbours=ar.NeighbourRule(knn=3), seed=1, **options)
    if method == "tango":
        shares = (study.areas[study.cases] - study.areas[study.expected]) / TOTAL
        assert found.gof == pytest.approx(shares @ shares)
    elif isinstance(found, ar.ScanResult):
        assert found.total_population == pytest.approx(PEOPLE.sum())
        best, members = found.clusters[0], IDS.isin(found.clusters[0].ids)
        if method != "cepp":  # whose window takes a part of its last area
            assert best.population == pytest.approx(PEOPLE[members].sum())
            assert best.expected == pytest.approx(EXPECTED[members].sum(), rel=1e-6)
    else:
        assert len(found.to_frame()) > 0
