"""Each known difference excuses R's real answer, and no wrong answer of either side."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import arealstats as ar
from arealstats.autocorr.conditional.ties import ties_of
from arealstats.core.errors import silenced
from arealstats.crosscheck.arguments.requests import Request
from arealstats.crosscheck.catalogue import Case, catalogue, records_of
from arealstats.crosscheck.comparison import Trial
from arealstats.crosscheck.differences import DIFFERENCES
from arealstats.crosscheck.differences.discrepancy import Discrepancy, Script
from arealstats.crosscheck.differences.plain_scan import PlainScan, Slip
from arealstats.crosscheck.fields.named_arrays import Fields
from arealstats.crosscheck.recording.records import read_records
from arealstats.crosscheck.report import Answer
from arealstats.migrate.running import migrate
from tests.crosscheck import known_calls

RECORDS = read_records(known_calls.RECORDS)
KNOWN = "known difference"
# Each line with a comment makes one call, which shows the known difference that the comment names.
SCRIPT = """suppressMessages({library(spdep); library(sf)})
nc <- st_read(system.file("shape/nc.shp", package = "sf"), quiet = TRUE)[1:30, ]
map <- st_geometry(st_transform(nc, 32119))
towns <- suppressWarnings(st_centroid(st_geometry(nc)))
grid <- as.matrix(expand.grid(1:4, 1:4))
nb <- knn2nb(knearneigh(st_centroid(map), 6))
lw <- nb2listw(nb)
lonely <- structure(nb2listw(droplinks(cell2nb(3, 3), 9), zero.policy = TRUE), zero.policy = NULL)
cells <- nb2listw(cell2nb(4, 5))
r <- knearneigh(grid, 3) # ties at rank k
r <- knearneigh(as.matrix(expand.grid(1:3, 1:3, 1:3)), 4) # ties at rank k
r <- dnearneigh(grid, 0, 2, bounds = c("GE", "LT")) # edge of the band
r <- knearneigh(towns, 4, longlat = TRUE) # longlat on a map
r <- dnearneigh(towns, 0, 60, longlat = TRUE) # longlat on a map
r <- nb2listwdist(nb, map, type = "exp", alpha = 1e-5) # gaps between polygons
r <- nb2listwdist(nb, map, alpha = 2, style = "W") # gaps between polygons
r <- nb2lines(nb, coords = map, as_sf = TRUE) # lines between polygons
r <- lag.listw(lonely, 1:9) # island without zero.policy
r <- localC(c(9, 8, 1, 9, 7, 2, 1, 2, 1), lonely) # island without zero.policy
r <- lm.morantest.sad(lm(sin(4 * (1:20)) ~ 1), cells) # rough saddlepoint
r <- localmoran(rep(1, 30), lw)
r <- nb2listwdist(nb, nc)
invisible(set.coresOption(2L))
lisa <- localmoran_perm(nc$AREA, lw, nsim = 199, iseed = 1) # draws on several cores
r <- hotspot(lisa, "Pr(z != E(Ii)) Sim", cutoff = 0.3, p.adjust = "none") # earlier difference
"""
LINES = {n: line.split("# ")[1] for n, line in enumerate(SCRIPT.split("\n"), 1) if "# " in line}
# No calculation can say what R has here: noise, other draws, or what follows from other draws.
NOT_PREDICTABLE = {
    "variance of rounding": "z pvalue skewness kurtosis",
    "draws on several cores": "expectation variance z pvalue skewness kurtosis",
    "earlier difference": "value",
}
in_a_script = [pytest.mark.r("spdep", "dbscan"), pytest.mark.xdist_group("differences")]


def recorded(start):
    case = next(case for case in known_calls.CASES if case.name.startswith(start))
    return case.trial(), RECORDS[case.name].answer


def with_ours(trial, **values):
    return replace(trial, fields=replace(trial.fields, values=trial.fields.values | values))


def with_theirs(answer, **values):
    return replace(answer, fields=answer.fields | Fields().add(**values).values)


def wrong(values, other):
    """Spoil the first item in which a field differs from the other side's, or else its first."""
    values = values.copy()
    pairs = zip(values, other, strict=False)
    place = next((k for k, (a, b) in enumerate(pairs) if a != b and (a == a or b == b)), 0)
    if values.dtype.kind == "O":
        values[place] = "3 1" if values[place] != "3 1" else "1"
    else:
        values[place] = 1.7 * np.nan_to_num(values[place], posinf=0, neginf=0) + 0.9137
    return values


def check(name, trial, answer, script=None):
    """The answers pass as this difference, and not once any field that it excuses is spoilt."""
    report = trial.against(answer, script)
    fields = [row.field for row in report.rows if row.known_difference == name]
    assert (report.status, report.passed, bool(fields)) == (KNOWN, True, True), report
    assert DIFFERENCES[name].reason in str(report)
    for field in fields:
        ours, theirs = trial.fields.values[field], answer.fields[field]
        spoilt = with_ours(trial, **{field: wrong(ours, theirs)})
        assert spoilt.against(answer, script).status == "mismatch", f"our {field}"
        if field not in NOT_PREDICTABLE.get(name, "").split():
            other = with_theirs(answer, **{field: wrong(theirs, ours)})
            assert trial.against(other, script).status == "mismatch", f"R's {field}"
    for row in report.rows:
        if row.passed and row.size:
            ours = trial.fields.values[row.field]
            spoilt = with_ours(trial, **{row.field: wrong(ours, ours)})
            assert spoilt.against(answer, script).status == "mismatch", f"our {row.field}"


@pytest.mark.parametrize("case", known_calls.CASES, ids=lambda case: case.name)
def test_a_recorded_difference_is_verified(case):
    trial = case.trial()
    assert RECORDS[case.name].is_for(trial)
    check(case.known, trial, RECORDS[case.name].answer)


@pytest.fixture(scope="module")
def migration(tmp_path_factory):
    """Migrate the script. Return its calls, and what each was compared with, by their lines."""
    path = tmp_path_factory.mktemp("differences") / "script.R"
    path.write_text(SCRIPT)
    seen, against = {}, Trial.against

    def watched(trial, answer, script=None):
        if script is not None:
            seen[id(trial)] = trial, answer, replace(script, answer_afresh=trial.ask_r)
        return against(trial, answer, script)

    with pytest.MonkeyPatch.context() as patch, (path.parent / "log").open("wb") as log:
        patch.setattr(Trial, "against", watched)
        done = migrate(path, folder=path.parent / "port", output=log)
    steps = {step.note.line: step for step in done.steps}
    return done, {line: seen.get(id(step.trial)) for line, step in steps.items()}, path.parent


@pytest.mark.parametrize("line", [pytest.param(n, marks=in_a_script, id=LINES[n]) for n in LINES])
def test_a_difference_in_a_script_is_verified(migration, line):
    check(LINES[line], *migration[1][line])


@pytest.mark.r("spdep", "dbscan")
@pytest.mark.xdist_group("differences")
def test_the_script_and_its_port_pass_and_say_what_was_not_checked(migration):
    done, _, folder = migration
    assert done.succeeded
    assert {c["line"] for c in done.calls() if c["status"] == KNOWN} == set(LINES)
    unchecked = [c["detail"] for c in done.calls() if c["status"] == "not checked"]
    assert [detail[:17] for detail in unchecked] == ["there is nothing ", "polygons stand at"]
    assert "Not checked: 2 calls to spdep." in str(done)
    port, answers = folder / "port/port.py", folder / "port/r_answers.json"
    reports = ar.migrate.check_port(port, answers)
    assert "with a known difference" in (folder / "port/test_port.py").read_text()
    (folder / "port/other.py").write_text(port.read_text().replace("iseed=1", "iseed=2"))
    with pytest.raises(ar.crosscheck.MismatchError, match="pvalue_sim"):
        ar.migrate.check_port(folder / "port/other.py", answers)
    assert {r.function for r in reports if r.status == KNOWN} >= {"nb2listwdist", "lag_listw"}


@pytest.mark.r("spdep", "dbscan")
@pytest.mark.xdist_group("differences")
def test_what_needs_a_script_is_no_excuse_without_it(migration):
    for line, name in LINES.items():
        trial, answer, script = migration[1][line]
        if name in ("draws on several cores", "earlier difference"):
            plain = replace(script, on_cores=False, has_unlike_argument=False)
            assert trial.against(answer, plain).status == "mismatch"


@pytest.mark.r("spdep", "dbscan")
@pytest.mark.xdist_group("differences")
def test_small_slips_in_a_script_are_refused(migration):
    by_name = {name: migration[1][line] for line, name in LINES.items()}
    trial, answer, script = by_name["gaps between polygons"]
    with silenced():
        other = Trial.of(ar.nb2listwdist, (), trial.arguments | {"alpha": 1.9})
    assert replace(trial, fields=other.fields).against(answer, script).status == "mismatch"
    trial, answer, script = by_name["rough saddlepoint"]
    for field, slip in (("omega", 2e-6), ("z_weighted", 1e-4)):
        other = with_theirs(answer, **{field: answer.fields[field] + slip})
        assert trial.against(other, script).status == "mismatch"
    trial, answer, script = by_name["edge of the band"]
    inclusive = Trial.of(ar.dnearneigh, (), trial.arguments | {"bounds": ("GE", "LE")})
    assert not replace(inclusive, fields=trial.fields).against(answer, script).passed


def twins(cases):
    """Scan a row of areas that has two equally good clusters, or one."""
    line = [[0, 0], [1, 0], [3, 0], [7, 0], [8, 0]]
    return Case(ar.scan_test, "", (line, cases, [10] * 5), {"nsim": 0}).trial()


def test_another_zone_must_score_as_much():
    trial = twins([9, 1, 1, 1, 9])
    last = {"locids": ["5"], "order": ["5"], "cluster_ids": ["4"], "labels": [0, 0, 0, 0, 1]}
    answer = with_theirs(Answer(trial.fields.values, "", {}), centroid=[8, 0], **last)
    check("equal scores", trial, answer)
    lesser = twins([9, 1, 1, 2, 8])
    figures = twins([8, 1, 1, 6, 5]).fields.values  # whose best zone has 8 of the 21 cases too
    answer = with_theirs(Answer(figures, "", {}), centroid=[8, 0], **last)
    assert lesser.against(answer).status == "mismatch"


def test_only_smercs_other_flex_test_may_order_a_zone_otherwise():
    line = [[0, 0], [1, 0], [3, 0], [7, 0]]
    arguments = line, [9, 9, 1, 1], [10] * 4, ar.cell2nb(1, 4)
    trial = Case(ar.flex_test, "", arguments, {"k": 2, "nsim": 0}).trial()
    answer = with_theirs(Answer(trial.fields.values, "", {}), order=["2 1"], centroid=[1, 0])
    script = Script("flex_test", False, False, trial.ask_r)
    check("order of a flexible zone", trial, answer, script)
    assert trial.against(answer, replace(script, r_name="flex.test")).status == "mismatch"


def test_a_global_rank_may_move_only_among_ties():
    chain = ar.nb2listw(ar.cell2nb(1, 6))
    trial = Case(ar.geary_mc, "", ([1, 1, 2, 2, 1, 2], chain), {"nsim": 99, "seed": 1}).trial()
    ours = trial.result
    tied = np.flatnonzero(ours.simulations == ours.statistic)[:2]

    def with_two_ties_above(factor):
        simulations = ours.simulations.copy()
        simulations[tied] *= factor
        moved = {"rank": ours.rank - 1, "pvalue": ours.pvalue - 0.01, "simulations": simulations}
        return with_theirs(Answer(trial.fields.values, "", {}), **moved)

    check("ties among simulations", trial, with_two_ties_above(1 + 1e-15))
    assert trial.against(with_two_ties_above(1 + 1e-10)).status == "mismatch"


def test_rs_rank_is_accepted_if_and_only_if_it_lies_among_the_ties():
    trial, answer = recorded("local_g_perm[ties")
    ties = ties_of(trial.result)
    area = np.argmax((ties.most_below - ties.fewest_below) * (ties.most_below < 45))
    fewest, most = int(ties.fewest_below[area]), int(ties.most_below[area])
    assert most - fewest > 3 and fewest > 0

    def is_accepted(below, rank):
        columns = {name: answer.fields[name].copy() for name in ("pvalue_sim", "pvalue_folded")}
        columns["pvalue_sim"][area], columns["pvalue_folded"][area] = rank / 50, (below + 1) / 100
        return trial.against(with_theirs(answer, **columns)).passed

    for below in range(fewest - 1, most + 2):
        for rank in range(fewest, most + 3):
            equal = 2 * (rank - 1 - below)  # the fewest equal replicates that give this rank
            assert is_accepted(below, rank) == (fewest <= below <= below + equal <= most)


def test_our_own_rank_may_not_move_even_among_the_ties():
    trial, answer = recorded("local_g_perm[ties")
    moved = with_ours(trial, pvalue_sim=answer.fields["pvalue_sim"])
    assert moved.against(answer).status == "mismatch"


@pytest.mark.parametrize("slip", [1, -9])
def test_a_count_of_a_quadratic_form_must_lie_among_its_ties(slip):
    trial, answer = recorded("morancr_test")
    other = with_theirs(answer, pvalue=(round(100 * trial.result.pvalue) + slip) / 100)
    assert trial.against(other).status == "mismatch"


def test_a_triangulation_must_be_whole_and_delaunay():
    kite = Case(ar.tri2nb, "", ([[0, 0], [2, -1], [4, 0], [2, 1]],)).trial()
    square = Case(ar.tri2nb, "", ([[0, 0], [1, 0], [1, 1], [0, 1]],)).trial()
    across, down = ["2 3 4", "1 3", "1 2 4", "1 3"], ["2 4", "1 3 4", "2 4", "1 2 3"]
    neither, both = ["2 4", "1 3", "2 4", "1 3"], ["2 3 4", "1 3 4", "1 2 4", "1 2 3"]
    for trial, right in ((kite, [down]), (square, [across, down])):
        for links in (across, down, neither, both):
            answer = with_theirs(Answer(trial.fields.values, "", {}), neighbours=links)
            assert trial.against(answer).passed == (links in right)


def test_a_scan_that_is_not_the_best_zone_is_refused():
    trial, answer = recorded("flex_test")
    worse = replace(answer, fields=trial.fields.values)
    assert with_ours(trial, **answer.fields).against(worse).status == "mismatch"


@pytest.mark.parametrize("function", ["scan_test", "flex_test"])
def test_nothing_significant_is_no_excuse_for_absurd_figures(monkeypatch, function):
    case = next(
        case
        for case in catalogue()["scans"]
        if case.function.__name__ == function and case.options.get("nsim") == 0 and case.known
    )
    run = Request.run

    def spoilt(request):
        scan = run(request)
        (best,) = scan.clusters
        absurd = replace(best, expected=-1.0, test_statistic=100 * best.test_statistic)
        return replace(scan, clusters=[absurd])

    monkeypatch.setattr(Request, "run", spoilt)
    assert case.trial().against(records_of("scans")[case.name].answer).status == "mismatch"


def test_a_scan_must_list_every_significant_cluster():
    case = next(case for case in catalogue()["scans"] if case.known == "unscaled ex")
    trial, answer = case.trial(), records_of("scans")[case.name].answer
    fewer = replace(case, options=case.options | {"alpha": 0.001}).trial()
    assert len(fewer.result.clusters) < len(trial.result.clusters)
    assert replace(trial, fields=fewer.fields).against(answer).status == "mismatch"


def plain_scan_of(trial, result):
    call = trial.name, trial.arguments, trial.inputs, result
    return PlainScan(Discrepancy(*call, trial.fields, {}, frozenset(), None, lambda: False))


def test_two_clusters_may_not_share_an_area():
    line = [[0, 0], [1, 0], [3, 0], [7, 0], [8, 0]]
    trial = Case(ar.scan_test, "", (line, [19, 1, 1, 1, 19], [10] * 5), {"nsim": 99}).trial()
    assert trial.fields.values["locids"].tolist() == ["1", "5"]
    scan = plain_scan_of(trial, trial.result)
    assert scan._chosen_scores([[4], [0]], Slip.NONE, in_order=True) is not None
    assert scan._chosen_scores([[0], [0], [4]], Slip.NONE, in_order=True) is None


def test_our_cluster_must_list_its_areas_as_its_zone_does():
    trial, answer = recorded("cepp_test")
    first, *middle, last = trial.fields.values["order"][0].split()
    assert len(middle) > 1
    order = np.array([" ".join([first, *reversed(middle), last])], object)
    assert with_ours(trial, order=order).against(answer).status == "mismatch"


def test_smercs_zone_must_have_the_least_pvalue():
    trial, answer = recorded("flex_test")
    scores = trial.fields.values["test_statistic"][0], answer.fields["test_statistic"][0]
    for simulation, has_least in ((2 * scores[0], True), (np.mean(scores), False)):
        result = replace(trial.result, simulations=np.array([simulation]))
        theirs = with_theirs(answer, simulations=[simulation]).fields
        assert plain_scan_of(trial, result).gives(theirs, Slip.FIRST_ZONE) == has_least


def test_a_deviate_may_be_missing_only_where_the_variance_is_0():
    trial, answer = recorded("localmoran_perm[variance")
    variance = np.where(trial.fields.values["variance"] == 0, 1e-30, trial.result["variance"])
    assert with_ours(trial, variance=variance).against(answer).status == "mismatch"


def test_an_area_that_has_a_pvalue_may_not_be_labelled_by_r_alone():
    trial, answer = recorded("hotspot")
    labels = answer.fields["value"].copy()
    assert labels[1] is None
    labels[1] = trial.inputs["quadrants"]["quadrant"][1]
    assert trial.against(with_theirs(answer, value=labels)).status == "mismatch"


@pytest.mark.parametrize(
    ("places", "nearest", "is_right"),
    [
        ([0, 1, 2, 5], [2, 3, 2, 3], True),
        ([0, 1, 2, 5], [2, 4, 2, 3], False),
        ([0, 0, 2, 5], [1, 1, 1, 3], False),
    ],
    ids=["as near", "farther", "the point itself"],
)
def test_another_nearest_point_must_be_as_near(places, nearest, is_right):
    trial = Case(ar.knearneigh, "", ([[x, 0] for x in places],)).trial()
    distances = np.abs(np.take(places, np.subtract(nearest, 1)) - places)
    answer = Answer(trial.fields.values, "", {})
    other = with_theirs(answer, nn=[str(k) for k in nearest], distances=distances)
    assert trial.against(other).passed == is_right


def test_every_difference_is_tested_and_documented():
    by_hand = re.findall(r'check\("([^"]+)"', Path(__file__).read_text())
    assert {case.known for case in known_calls.CASES} | {*LINES.values(), *by_hand} == {
        *DIFFERENCES
    }
    page = (Path(__file__).parents[2] / "docs/differences.md").read_text(encoding="utf-8")
    table = page.split("## Known differences")[1].split("\n## ")[0]
    listed = {
        name for cell in re.findall(r"^\| (.*?) \|", table, re.M) for name in cell.split(", ")
    }
    assert listed - {"Name", "---"} == set(DIFFERENCES)
