"""The harness itself: that it can fail, and that values cross to R unharmed."""

import json
import subprocess
import sys
import threading
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import arealstats as ar
from arealstats import crosscheck
from arealstats.cli import main
from arealstats.crosscheck.arguments.requests import Request
from arealstats.crosscheck.catalogue import catalogue, records_of, run_case
from arealstats.crosscheck.comparison import Trial
from arealstats.crosscheck.connection import session
from arealstats.crosscheck.counterparts import counterpart_of
from arealstats.crosscheck.recording.records import Record, read_records
from arealstats.crosscheck.report import Answer

NASTY = ['"); stop("ran"); ("', "back\\slash", "`tick`", "São\n✓", "12345678901"]


def spoil(monkeypatch, change):
    run = Request.run
    monkeypatch.setattr(Request, "run", lambda request: change(run(request)))


def first_cluster(**changes):
    def change(scan):
        first, *rest = scan.clusters
        fields = {name: how(getattr(first, name)) for name, how in changes.items()}
        return replace(scan, clusters=[replace(first, **fields), *rest])

    return change


def with_nan(frame):
    frame.loc["37007", "z"] = np.nan
    return frame


@pytest.mark.parametrize(
    ("group", "name", "change", "shown"),
    [
        (
            "global_tests",
            "moran_test[sids]",
            lambda r: replace(r, variance=r.variance * (1 + 1e-8)),
            "field variance: Python 0.0040651337",
        ),
        (
            "global_tests",
            "moran_mc[sids",
            lambda r: replace(r, pvalue=r.pvalue * (1 + 1e-15)),
            "field pvalue",
        ),
        (
            "neighbours",
            "poly2nb[sids2]",
            lambda r: replace(r, ids=r.ids + 1),
            "field ids, area 1: Python '1', R '0'",
        ),
        (
            "neighbours",
            "poly2nb[sids2]",
            lambda r: ar.droplinks(r, [0]),
            "field neighbours, area 0: Python '', R '2 18 19'",
        ),
        (
            "scans",
            "scan_test[sids",
            lambda r: replace(r, clusters=r.clusters[:1]),
            "field locids, one per cluster: Python '1 values: ",
        ),
        ("scans", "scan_test[sids", first_cluster(centroid=lambda c: c + 1), "field centroid"),
        ("scans", "flex_test[sids", first_cluster(w=lambda w: w * 0), "field w, cluster 1"),
        ("scans", "scan_test[sids", first_cluster(locids=np.sort), "field order, cluster 1"),
        ("local_tests", "localmoran[sids]", with_nan, "field z, area 37007: Python nan, R "),
    ],
    ids=[
        "wrong variance",
        "last bit of a p-value",
        "shifted id",
        "lost links",
        "missing cluster",
        "centroid",
        "zeroed w",
        "order of locids",
        "NaN",
    ],
)
def test_a_wrong_answer_is_caught(monkeypatch, group, name, change, shown):
    case = next(case for case in catalogue()[group] if case.name.startswith(name))
    assert run_case(case, records_of(group), live=False).status == "replayed"
    spoil(monkeypatch, change)
    outcome = run_case(case, records_of(group), live=False)
    assert outcome.status == "mismatch"
    assert shown in outcome.detail
    assert (
        f"::{ar.crosscheck.counterparts.COUNTERPARTS[outcome.function].r_name}(" in outcome.detail
    )


@pytest.mark.parametrize("field", ["smr", "pvalue", "max_dist"])
@pytest.mark.parametrize("case", [c for c in catalogue()["scans"] if c.known], ids=lambda c: c.name)
def test_a_known_difference_excuses_nothing_else(monkeypatch, case, field):
    spoil(monkeypatch, first_cluster(**{field: lambda value: value + 0.25}))
    outcome = run_case(case, records_of("scans"), live=False)
    assert (outcome.status, f"field {field}" in outcome.detail) == ("mismatch", True)


def test_a_case_of_the_catalogue_differs_only_runs_as_python_listed_to():
    records = records_of("neighbours")
    listed = next(case for case in catalogue()["neighbours"] if case.known)
    assert run_case(listed, records, live=False).status == "known difference"
    unlisted = run_case(replace(listed, known=""), records, live=False)
    assert (unlisted.status, "no known difference listed" in unlisted.detail) == ("mismatch", True)
    agreeing = replace(catalogue()["neighbours"][0], known=listed.known)
    assert "no longer shows" in run_case(agreeing, records, live=False).detail


def test_each_answer_is_credited_to_what_gave_it():
    for case in catalogue()["scans"]:
        answer = records_of("scans")[case.name].answer
        package = counterpart_of(case.function.__name__, case.options).package
        assert (package == "smerc") == ("smerc::" in answer.call) == ("smerc" in answer.versions)


def test_the_catalogues_own_records_lack_no_field():
    lacking = {r.answer.lacking for group in catalogue() for r in records_of(group).values()}
    assert lacking == {()}


def test_a_changed_input_is_stale():
    case = catalogue()["global_tests"][0]
    changed = replace(
        case, args=(case.args[0] * 2, case.args[1])
    )  # which leaves the answer as it was
    outcome = run_case(changed, records_of("global_tests"), live=False)
    assert (outcome.status, "stale" in outcome.detail) == ("mismatch", True)


def test_without_r_nothing_passes(without_r, path):
    report = crosscheck.compare(ar.moran_test, [1, 2, 3, 6], path(4))
    assert (report.status, report.passed, bool(report)) == ("not run", False, False)
    with pytest.raises(crosscheck.RUnavailableError, match="not run"):
        crosscheck.assert_matches_r(ar.moran_test, [1, 2, 3, 6], path(4))


@pytest.mark.r("spdep")
def test_what_r_cannot_do_is_not_a_pass():
    report = crosscheck.compare(ar.nb2listw, ar.cell2nb(2, 2), style="eigen")
    assert (report.status, report.passed) == ("not comparable", False)


@pytest.mark.r("spdep")
def test_a_failure_shows_a_call_and_gives_a_script_that_runs(monkeypatch, tmp_path):
    listw = ar.nb2listw(ar.Neighbours.from_lists(ar.cell2nb(1, 5), ids=NASTY))
    spoil(monkeypatch, lambda result: replace(result, rank=0.0))
    with pytest.raises(
        AssertionError, match=r"set.seed\(42\); spdep::moran.mc\(x = x, listw = listw, nsim = 99\)"
    ) as caught:
        crosscheck.assert_matches_r(ar.moran_mc, [1, 2, 3, 6, 9], listw, nsim=99, seed=42)
    report = caught.value.report
    (tmp_path / "check.R").write_text(f"{report.r_script()}\n{report.r_call}")
    printed = subprocess.check_output(["Rscript", tmp_path / "check.R"], text=True)
    assert f"observed rank = {report.to_frame().r['rank']:g}" in printed


@pytest.mark.r("spdep")
def test_ids_reach_r_as_data():
    assert (
        crosscheck.assert_matches_r(
            ar.dnearneigh, np.eye(5, 2), 0, 1, row_names=NASTY
        ).result.ids.tolist()
        == NASTY
    )
    frame = pd.DataFrame(np.eye(3, 2), index=[36061000100, 36061000201, 99999999999])
    assert crosscheck.assert_matches_r(ar.dnearneigh, frame, 0, 2)


@pytest.mark.r
def test_values_cross_unchanged_from_a_second_thread():
    from arealstats.crosscheck.arguments import plain

    sent = {
        "counts": plain.numbers(pd.Series([1, None, 2**40], dtype="Int64")),
        "area_ids": plain.text([36061000100, None, "NA"]),
    }
    replies = []
    thread = threading.Thread(
        target=lambda: replies.append(session.call("run_adapter", "echo", sent)["fields"])
    )
    thread.start()
    thread.join()
    np.testing.assert_array_equal(replies[0]["counts"], [1, np.nan, 2**40])
    assert replies[0]["ids"].tolist() == ["36061000100", None, "NA"]
    assert np.isnan(replies[0]["missing_integer"]).all()


@pytest.mark.r("spdep")
def test_r_can_start_in_a_thread_and_no_converter_is_loaded():
    code = """
import sys, concurrent.futures, arealstats as ar
args = ar.moran_test, [1, 2, 3, 6, 9], ar.nb2listw(ar.cell2nb(1, 5))
with concurrent.futures.ThreadPoolExecutor(2) as pool:
    assert all(pool.map(lambda _: ar.crosscheck.compare(*args).passed, range(4)))
before = sys.getrefcount(None)
assert all(ar.crosscheck.compare(*args).passed for _ in range(100))
print("rpy2.robjects" in sys.modules, sys.getrefcount(None) > before - 100)
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == [
        "False",
        "True",
    ]


@pytest.mark.r("spdep")
def test_an_r_error_becomes_an_exception():
    with pytest.raises(crosscheck.RError, match="maxlag less than 2"):
        crosscheck.compare(ar.nblag, ar.cell2nb(2, 2), 1)


def test_records_of_version_1_open(tmp_path):
    record = {
        "key": "k",
        "call": "f()",
        "versions": {"R": "4.2.2"},
        "fields": {"z": {"numbers": [1, None, "-inf"]}, "q": {"text": ["a", None]}},
    }
    (tmp_path / "r.json").write_text(
        json.dumps({"format": "arealstats-records", "version": 1, "records": {"n": record}})
    )
    fields = read_records(tmp_path / "r.json")["n"].answer.fields
    np.testing.assert_array_equal(fields["z"], [1, np.nan, -np.inf])
    assert fields["q"].tolist() == ["a", None]


@pytest.mark.parametrize(
    ("text", "message"),
    [('{"format": "arealstats-records", "version": 2}', "upgrade"), ("{", "damaged")],
)
def test_other_files_are_not_taken_for_records(tmp_path, text, message):
    (tmp_path / "r.json").write_text(text)
    with pytest.raises(ar.InputError, match=message):
        read_records(tmp_path / "r.json")


def test_validate_writes_each_format(tmp_path, capsys):
    for name in ("v.json", "v.xml", "v.html", "v.txt"):
        assert (
            main(["validate", "--replay", "--match", "setdiff_nb", "-o", str(tmp_path / name)]) == 0
        )
    counts = json.loads((tmp_path / "v.json").read_text())["counts"]
    assert counts == {"live": 0, "replayed": 3, "known difference": 1, "not run": 0, "mismatch": 0}
    assert [
        len(ElementTree.parse(tmp_path / "v.xml").findall(f".//{tag}"))
        for tag in ("testcase", "skipped", "failure")
    ] == [4, 1, 0]
    assert "Validation against R: passed" in (tmp_path / "v.html").read_text()
    assert "spdep: 3 replayed (R " in capsys.readouterr().out


def test_validate_fails_on_a_mismatch(monkeypatch, capsys):
    spoil(monkeypatch, lambda result: replace(result, variance=1.0))
    assert main(["validate", "--replay", "--match", "moran_test[sids]", "--format", "junit"]) == 1
    assert (
        "field variance" in ElementTree.fromstring(capsys.readouterr().out).find(".//failure").text
    )


def test_validate_without_r(without_r, capsys):
    assert main(["validate", "--match", "moran_test[sids]"]) == 0
    capsys.readouterr()
    assert main(["validate", "--match", "moran_test[sids]", "--require-r", "--json"]) == 1
    document = json.loads(capsys.readouterr().out)
    assert (document["passed"], document["counts"]["not run"]) == (False, 1)
    assert (
        main(["validate", str(ar.example_path("sids2")), "--cases", "SID74", "--pop", "BIR74"]) == 1
    )
    assert "0 live, 0 replayed, 0 known difference, 13 not run" in capsys.readouterr().out


@pytest.mark.r("spdep")
def test_a_package_that_is_missing_is_not_run_and_fails_only_if_required(monkeypatch, capsys):
    call = session.call

    def without_igraph(function, *arguments):
        if "graph_distance_weights" in arguments[:1]:
            raise crosscheck.RUnavailableError("the R package igraph is not installed")
        return [0] if arguments == ("igraph",) else call(function, *arguments)

    monkeypatch.setattr(session, "call", without_igraph)
    words = ["validate", "--match", "graph", "--format", "junit"]
    for flags, status, tag in [
        (["--require-r"], 0, "skipped"),
        (["--require-package", "igraph"], 1, "failure"),
    ]:
        assert main([*words, *flags]) == status
        found = ElementTree.fromstring(capsys.readouterr().out).findall(f".//{tag}")
        assert found[0].text == "not run: the R package igraph is not installed"
    assert main(["validate", "--match", "moran_test[sids]", "--require-package", "smrec"]) == 1
    assert "smrec was required" in capsys.readouterr().out


UNSORTED = [[2, 1], [0, 3], [3, 0, 4], [1, 2], [2]]


@pytest.mark.r("spdep")
def test_r_is_given_neighbours_in_their_own_order(tmp_path):
    nb = ar.Neighbours.from_lists(UNSORTED, keep_order=True)
    listw = ar.nb2listw(nb, glist=[[1, 2], [3, 4], [5, 6, 7], [8, 9], [1]])
    places = [[0, 0], [1, 0], [3, 1], [7, 2], [15, 9]]
    crosscheck.assert_matches_r(ar.nbdists, nb, places)
    crosscheck.assert_matches_r(ar.localmoran_perm, np.sqrt([2, 3, 5, 7, 11]), listw, nsim=19)
    crosscheck.assert_matches_r(ar.write_sn2gwt, ar.listw2sn(listw), tmp_path / "w.gwt")


def test_a_record_of_sorted_neighbours_holds_for_the_same_in_rs_order():
    glist = [[1, 2], [3, 4], [5, 6, 7], [8, 9], [1]]
    in_order = ar.nb2listw(ar.Neighbours.from_lists(UNSORTED, keep_order=True), glist=glist)
    as_released = ar.nb2listw(ar.Neighbours.from_lists(UNSORTED), glist=list(in_order.weights))
    other = ar.nb2listw(ar.Neighbours.from_lists(UNSORTED), glist=glist)
    now, *earlier = (
        Trial.of(ar.moran_test, ([1, 2, 3, 6, 9], listw), {})
        for listw in (in_order, as_released, other)
    )
    records = [Record.of(trial, Answer(trial.fields.values, "", {})) for trial in earlier]
    assert [record.is_for(now) for record in records] == [True, False]
    links = [Trial.of(ar.card, (listw.neighbours,), {}) for listw in (in_order, other)]
    assert Record.of(links[1], Answer({}, "", {})).is_for(links[0])


@pytest.mark.r("spdep")
def test_r_is_given_the_parts_of_a_glm(path):
    design = np.column_stack([np.ones(6), [1, 3, 2, 5, 4, 8]])
    fit = ar.GlmFit([-1.1, -0.5, 0.2, 0.5, 0.9, -0.3], design, [4, 5, 3, 9, 6, 12])
    crosscheck.assert_matches_r(ar.lm_morantest, fit, path(6))
