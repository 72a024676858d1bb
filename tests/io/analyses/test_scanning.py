"""scan_study: its zones, its tables, and what it refuses."""

import json
import re
import shlex
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import arealstats as ar
from arealstats.cli import main
from tests.cli import brute_force

COUNTS = {"id": "id", "cases": "n", "pop": "pop"}
BOTTOM_ROW = ["a00", "a01", "a02", "a03"]  # which no circle holds alone


@pytest.fixture
def tables(grid):
    """The same excess in dated rows and in values; and a file of zones, and one of flows."""
    days = pd.DataFrame({"id": grid.index}).merge(pd.DataFrame({"day": [1, 2, 3, 4]}), how="cross")
    is_high = days.id.isin(BOTTOM_ROW)
    days.assign(n=np.where(is_high & (days.day == 3), 50, 10)).to_csv("days.csv", index=False)
    days.assign(v=days.day + 9 * is_high).drop(columns="day").to_csv("values.csv", index=False)
    rows = pd.DataFrame({"zone": np.arange(16) // 4, "id": grid.index})
    rows.to_csv("rows.csv", index=False)
    trips = rows.merge(rows, on="zone").query("id_x != id_y")
    trips[["id_x", "id_y"]].assign(trips=9).to_csv("trips.csv", index=False)


ZONES = [
    "flexible --k 10",
    "elliptic --shape 5 --nangle 2 --a 0",
    "flow --flow trips.csv",
    "rows.csv",
]
SCANS = {
    "--cases n --pop pop --method zip": brute_force.poisson(200, 80, 320),
    "--data days.csv --cases n --pop pop --date day": brute_force.poisson(200, 50, 800),
    "--data values.csv --var v --method normal": brute_force.normal(
        np.tile([10.0, 11, 12, 13], 4), np.tile([1.0, 2, 3, 4], 12)
    ),
}


@pytest.mark.parametrize("zones", ZONES)
@pytest.mark.parametrize(("flags", "score"), SCANS.items())
def test_the_command_gives_any_zones_to_the_other_models(tables, capsys, flags, score, zones):
    assert main(shlex.split(f"scan map.gpkg --id id {flags} --zones {zones} --nsim 0 --json")) == 0
    best = json.loads(capsys.readouterr().out)["clusters"][0]
    assert (sorted(best["ids"]), best["loglikrat"]) == (BOTTOM_ROW, pytest.approx(score))


def test_the_options_of_flexible_zones_are_used(tables):
    study = ar.read_study("map.gpkg", **COUNTS)

    def size(**options):
        return len(ar.scan_study(study, "zip", zones="flexible", nsim=0, **options).clusters[0].ids)

    assert size(k=10) == 4
    assert size(k=2) == 2
    assert size(k=10, neighbours=ar.NeighbourRule(contiguity="bishop")) < 4


def test_a_gravity_model_may_use_a_column_of_a_dated_study(tables):
    study = ar.read_study("map.gpkg", "days.csv", **COUNTS, date="day")
    assert ar.scan_study(study, zones="flow", mass="pop", nsim=0).rel_param["zones"] == "flow"
    with pytest.raises(ar.InputError, match="mass: the areas have no column 'n'"):
        ar.scan_study(study, zones="flow", mass="n")


def test_a_file_of_zones_is_not_overwritten(tables, capsys):
    before = Path("rows.csv").read_text()
    line = "scan map.gpkg --id id --cases n --pop pop --method zip --zones rows.csv -o rows.csv"
    assert main(line.split()) == 1
    assert ("is an input" in capsys.readouterr().err, Path("rows.csv").read_text()) == (
        True,
        before,
    )


AREAS, DATED = {"file": "map.gpkg", **COUNTS}, {"data": "days.csv", "date": "day"}
VALUES = {"file": "map.gpkg", "data": "values.csv", "id": "id", "var": "v", "individuals": True}


@pytest.mark.parametrize(
    ("reading", "options", "message"),
    [
        (AREAS, {"method": "round"}, "method must be one of"),
        (AREAS, {"nsims": 9}, "the method circular does not take nsims"),
        (AREAS, {"cases": [1] * 16}, "does not take cases"),
        (AREAS, {"zones": "flexible"}, "does not take zones"),
        (AREAS, {"method": "zones", "zones": "flexible"}, "give method='flex'"),
        (AREAS, {"method": "zip", "k": 3}, "does not take k"),
        (AREAS, {"method": "zip", "zones": "elliptic", "k": 3}, "does not take k"),
        (AREAS, {"method": "zip", "zones": "flow"}, "either flow must be given, or mass"),
        (AREAS, {"method": "flow", "flow": "trips.csv", "mass": "pop"}, "either flow"),
        (AREAS, {"method": "zip", "structural": "shut"}, "the areas have no column 'shut'"),
        (AREAS, {"method": "spacetime"}, "needs date"),
        (AREAS, {"method": "normal"}, "individuals=True"),
        (AREAS, {"prospective": True}, "prospective can only be used with date"),
        (AREAS | {"var": "n"}, {}, "does not take var"),
        (AREAS | DATED, {"method": "flex"}, "does not take date"),
        (AREAS | DATED, {"neighbours": ar.NeighbourRule(knn=2)}, "does not take knn"),
        (AREAS | DATED, {"method": "temporal", "ubpop": 0.1}, "does not take ubpop"),
        (AREAS | DATED, {"method": "temporal", "type": "permutation"}, "needs places"),
        (AREAS | DATED, {"type": "binomial"}, "needs controls"),
        (VALUES, {}, "the method circular does not take var"),
        (VALUES | {"censored": "v"}, {"method": "normal"}, "does not take censored"),
        (VALUES, {"method": "exponential", "censored": "v"}, "does not take censored"),
    ],
)
def test_refusals(tables, reading, options, message):
    study = ar.read_study(**reading)
    with pytest.raises(ar.InputError, match=message):
        ar.scan_study(study, **options)


MAP = "map.gpkg --id id --cases n --pop pop"
IN_TIME = f"{MAP} --data days.csv --date day"
FOR_VALUES = "--method normal, exponential, ordinal or multinomial"


@pytest.mark.parametrize(
    ("flags", "advice"),
    [
        (f"{IN_TIME} --method flex --k 3", "leave out --method and give --zones flexible"),
        (f"{IN_TIME} --method elliptic", "--zones elliptic"),
        (f"{IN_TIME} --method flow --mass pop", "--zones flow"),
        (f"{IN_TIME} --method zones --zones rows.csv", "leave out --method and keep --zones"),
        (f"{IN_TIME} --method uls", "to scan in time, leave out --method"),
        (f"{IN_TIME} --zones flex --k 3", "flow, network, ordered or a file"),
        (f"{MAP} --zones eliptic", "flow, network, ordered or a file"),
        (f"{MAP} --zones flexible --k 3", "give --method flex and leave out --zones"),
        (f"{MAP} --zones elliptic", "--method elliptic"),
        (f"{MAP} --zones flow --mass pop", "--method flow"),
        (f"{MAP} --zones rows.csv", "--method zones"),
        ("map.gpkg --id id --data values.csv --var v", FOR_VALUES),
        ("map.gpkg --id id --data days.csv --var n --date day", FOR_VALUES),
        ("study.prm --planar", "does not take --planar"),
    ],
)
def test_a_refusal_names_the_flags_that_work(tables, capsys, flags, advice):
    assert main(["scan", *flags.split()]) == 1
    assert advice in capsys.readouterr().err


def test_a_frame_is_not_a_study(grid):
    with pytest.raises(ar.InputError, match="from read_study"):
        ar.scan_study(grid)


def test_censored_survival_times(grid):
    areas, times = np.repeat(np.arange(16), 2), np.tile([8.0, 12], 16)
    times[areas == 5] = 1
    rows = {"id": grid.index[areas], "t": times, "alive": (times == 12).astype(int)}
    pd.DataFrame(rows).to_csv("t.csv", index=False)
    study = ar.read_study("map.gpkg", "t.csv", id="id", var="t", censored="alive", individuals=True)
    best = ar.scan_study(study, "exponential", nsim=0).clusters[0]
    score = 2 * np.log(2 / 2) + 15 * np.log(15 / 300) - 17 * np.log(17 / 302)
    assert (best.ids, best.loglikrat) == (["a05"], pytest.approx(score))


def test_controls_in_a_column(tables):
    days = pd.read_csv("days.csv")
    days.assign(well=100 - days.n).to_csv("days.csv", index=False)
    study = ar.read_study("map.gpkg", id="id", cases="n", controls="well", **DATED)
    best = ar.scan_study(study, zones="rows.csv", nsim=0).clusters[0]
    assert best.loglikrat == pytest.approx(brute_force.mixture([200, 200], [600, 5400]))


def test_the_account_has_the_notes_of_the_reader_and_of_the_scan(tables):
    days = pd.read_csv("days.csv")
    days[days.id != "a15"].to_csv("days.csv", index=False)
    study = ar.read_study(**AREAS | DATED, missing_zero=True, start=2)
    read = ar.scan_study(study, nsim=0).read
    assert (read.areas, read.cases, read.periods) == (16, 610, 3)
    assert {"absent areas as zeros", "150 cases outside the period"} <= set(read.rules)
    assert all(any(words in note for note in read.notes) for words in ("a15", "left out 150"))


def test_choosing_the_plane_silences_one_call_alone(grid):
    degrees = grid.to_crs(4326)
    degrees.to_file("degrees.gpkg")
    with warnings.catch_warnings(action="error"):
        study = ar.read_study("degrees.gpkg", **COUNTS, longlat=False)
        assert not ar.scan_study(study, nsim=0).longlat
        with pytest.raises(ar.ArealstatsWarning, match="degrees"):
            ar.scan_test(degrees, degrees.n, degrees["pop"], nsim=0)


def test_the_tables_of_a_scan(tables):
    study = ar.read_study("map.gpkg", **COUNTS, name="town", per=100)
    scan = ar.scan_study(study, "zones", zones="rows.csv", nsim=0)
    table, clusters = ar.scan_table(scan, study), ar.cluster_table(scan, study)
    assert table.iloc[0, :6].tolist() == ["Town 0", 50, 1000, 5, 1, 5]
    assert (table.rate.iloc[4], table.cluster.iloc[4], table.crs) == (1, 0, 3857)
    assert table.geometry.iloc[5].bounds == (1000, 1000, 2000, 2000)
    assert (clusters.names[1], clusters.rate[1]) == ([f"Town {k}" for k in range(4)], 5)
    other = ar.read_study("map.gpkg", **COUNTS, where=["id!=a00"])
    with pytest.raises(ar.InputError, match="not of this study"):
        ar.scan_table(scan, other)


def test_censuses_may_have_their_own_column_of_dates(tables):
    # The bottom row has five times the people on the third day, which explains its cases.
    days = pd.read_csv("days.csv")
    censuses = pd.DataFrame({"id": days.id, "census": days.day, "people": 100 * days.n})
    censuses.to_csv("people.csv", index=False)
    people = {"pop": "people", "pop_data": "people.csv", "pop_date": "census"}
    study = ar.read_study("map.gpkg", id="id", cases="n", **people, **DATED)
    days.assign(n=days.n.mask((days.id == "a00") & (days.day == 3), 90)).to_csv("more.csv")
    assert all(c.loglikrat < 1e-9 for c in ar.scan_study(study, nsim=0).clusters)
    study = ar.read_study("map.gpkg", "more.csv", id="id", cases="n", date="day", **people)
    best = ar.scan_study(study, nsim=0).clusters[0]
    assert (best.ids, best.expected) == (["a00"], pytest.approx(50 * 840 / 800))


def test_nearest_neighbours_are_made_mutual_for_a_scan(tmp_path):
    # The nearest area to c is b, but the nearest to b is a.
    rows = "id,x,y,n,pop\na,0,0,1,100\nb,1000,0,30,100\nc,3000,0,30,100\nd,9000,0,1,900\n"
    (tmp_path / "t.csv").write_text(rows)
    study = ar.read_study(tmp_path / "t.csv", x="x", y="y", **COUNTS)
    best = ar.scan_study(study, "flex", k=3, neighbours=ar.NeighbourRule(knn=1), nsim=0).clusters[0]
    assert (sorted(best.ids), best.w.toarray().tolist()) == (["b", "c"], [[0, 1], [1, 0]])


def test_the_members_of_every_significant_cluster_are_printed(tmp_path, capsys):
    cases = np.where(np.arange(60) % 5 == 2, 90, 10)
    table = pd.DataFrame({"x": 1000 * np.arange(60), "y": 0, "n": cases, "pop": 100})
    table.to_csv(tmp_path / "t.csv", index=False)
    flags = "--x x --y y --cases n --pop pop --ubpop 0.02 --nsim 19 --seed 1"
    assert main(["scan", str(tmp_path / "t.csv"), *flags.split()]) == 0
    listed = re.findall(r"^cluster \d+: (\d+)$", capsys.readouterr().out, re.MULTILINE)
    assert sorted(map(int, listed)) == list(range(2, 60, 5))


@pytest.mark.parametrize("people", [{}, {"pop": "pop"}])
def test_a_censored_scan_of_expected_counts_is_poisson(grid, people):
    grid.assign(e=20.0, hidden=0).to_file("map.gpkg")
    study = ar.read_study("map.gpkg", id="id", cases="n", ex="e", numeric=["hidden"], **people)
    options = {"censored": "hidden", "zones": [[0, 1, 2, 3]], "nsim": 0}
    best = ar.scan_study(study, "censored", **options).clusters[0]
    assert best.loglikrat == pytest.approx(brute_force.poisson(200, 80, 320))
    with pytest.raises(ar.InputError, match="type='binomial' needs p"):
        ar.scan_study(study, "censored", type="binomial", **options)


@pytest.mark.parametrize("output", ["out.csv", "out.gpkg"])
@pytest.mark.parametrize(
    ("method", "inside", "outside"),
    [("normal", 2, 1.25), ("multinomial", "1: 0%, 2: 100%", "1: 75%, 2: 25%")],
)
def test_the_file_of_a_scan_of_values_has_them(tables, method, inside, outside, output):
    values = pd.read_csv("values.csv")
    values.assign(v=1 + (values.v > 3)).to_csv("values.csv", index=False)
    flags = f"--var v --method {method} --zones rows.csv --nsim 0 -o {output}"
    assert main(f"scan map.gpkg --id id --data values.csv {flags}".split()) == 0
    table = pd.read_csv(output) if output == "out.csv" else ar.read_map(output)
    assert table[["cluster", "inside", "outside"]].iloc[0].tolist() == [1, inside, outside]
    assert {"rr", "rr_adjusted"} <= set(table)


def test_a_binomial_scan_of_satscan_files_takes_the_adjusted_people(tmp_path):
    """The young have a rate of 0.1 and the old of 0.3, so a's 200 people count as 150 of 600."""
    (tmp_path / "p.geo").write_text("a 0 0\nb 1000 0\nc 5000 0\n")
    (tmp_path / "p.pop").write_text(
        "a 2020 150 young\na 2020 50 old\nb 2020 50 young\nb 2020 150 old\n"
        "c 2020 100 young\nc 2020 100 old\n"
    )
    (tmp_path / "p.cas").write_text(
        "a 20 2020 young\na 25 2020 old\nb 35 2020 old\nc 10 2020 young\nc 30 2020 old\n"
    )
    result = ar.scan_study(ar.read_study(tmp_path / "p.cas"), type="binomial", nsim=0)
    cells = np.array([[45, 150 - 45], [75, 450 - 75]])
    independent = np.outer(cells.sum(axis=1), cells.sum(axis=0)) / 600
    score = np.sum(cells * np.log(cells / independent))
    assert result.clusters[0].loglikrat == pytest.approx(score)
