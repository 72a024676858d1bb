"""`compare`: that it can fail, and that values cross to R unharmed."""

import subprocess
import sys
import threading
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import arealstats as ar
from arealstats import crosscheck
from arealstats.crosscheck.comparison import Trial
from arealstats.crosscheck.connection import session
from tests.crosscheck.spoiling import spoil

NASTY = ['"); stop("ran"); ("', "back\\slash", "`tick`", "São\n✓", "12345678901"]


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


@pytest.mark.r
def test_a_scan_with_options_that_smerc_lacks_goes_to_plain_r_in_its_script_too(tmp_path):
    line = [[0, 0], [1, 0], [3, 0], [7, 0], [15, 0]]
    report = crosscheck.assert_matches_r(
        ar.scan_test, line, [9, 8, 7, 1, 8], [50] * 5, rates="low", nsim=9
    )
    assert "plain_scan_test(" in report.r_call
    (tmp_path / "check.R").write_text(report.r_script())
    assert report.r_call in subprocess.check_output(["Rscript", tmp_path / "check.R"], text=True)


def test_spatialdelta_runs_once_for_a_comparison(monkeypatch):
    x, spatialdelta = np.array([1, 2, 3, 6, 9]), ar.spatialdelta
    weights = ar.metropolis_hastings_weights(ar.cell2nb(1, 5), [1, 2, 2, 2, 1])
    monkeypatch.setattr(ar, "spatialdelta", None)
    sent = Trial.of(spatialdelta, ((x[:, None] - x) ** 2, weights), {}).inputs
    squares = [(a - b) ** 2 for a in x for b in x]
    assert sent["dissimilarity_matrix"]["values"] == pytest.approx(squares, abs=1e-12)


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


UNSORTED = [[2, 1], [0, 3], [3, 0, 4], [1, 2], [2]]


@pytest.mark.r("spdep")
def test_r_is_given_neighbours_in_their_own_order(tmp_path):
    nb = ar.Neighbours.from_lists(UNSORTED, keep_order=True)
    listw = ar.nb2listw(nb, glist=[[1, 2], [3, 4], [5, 6, 7], [8, 9], [1]])
    places = [[0, 0], [1, 0], [3, 1], [7, 2], [15, 9]]
    crosscheck.assert_matches_r(ar.nbdists, nb, places)
    crosscheck.assert_matches_r(ar.localmoran_perm, np.sqrt([2, 3, 5, 7, 11]), listw, nsim=19)
    crosscheck.assert_matches_r(ar.write_sn2gwt, ar.listw2sn(listw), tmp_path / "w.gwt")


@pytest.mark.r("spdep")
def test_r_is_given_the_parts_of_a_glm(path):
    design = np.column_stack([np.ones(6), [1, 3, 2, 5, 4, 8]])
    fit = ar.GlmFit([-1.1, -0.5, 0.2, 0.5, 0.9, -0.3], design, [4, 5, 3, 9, 6, 12])
    crosscheck.assert_matches_r(ar.lm_morantest, fit, path(6))
