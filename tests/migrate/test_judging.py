"""A wrong answer or a failure here is never passed over as known, or as not checked."""

from dataclasses import replace
from pathlib import Path

import pytest

import arealstats as ar
from arealstats.crosscheck.arguments.requests import Request
from arealstats.crosscheck.comparison import Trial
from arealstats.migrate import run_script

pytestmark = pytest.mark.r("spdep")

SCRIPT = """library(spdep)
lw <- nb2listw(cell2nb(3, 3))
x <- c(3, 1, 4, 1, 5, 9, 2, 6, 8)
a <- moran.test(x, lw)
b <- geary.test(x, lw)
c <- localmoran(x, lw)
d <- sp.correlogram(lw$neighbours, x, 2, "I")
"""


def test_each_kind_of_failure_has_its_status_and_leaves_the_others_their_report(
    script, monkeypatch
):
    run, against = Request.run, Trial.against

    def spoilt(request):
        if request.name == "geary_test":
            raise ar.InputError("x is constant (zero variance)")
        result = run(request)
        return replace(result, pvalue=result.pvalue / 2) if request.name == "moran_test" else result

    def failing(trial, *others):
        if trial.name == "localmoran":
            raise TypeError("a slip")
        return against(trial, *others)

    monkeypatch.setattr(Request, "run", spoilt)
    monkeypatch.setattr(Trial, "against", failing)
    done = run_script(script(SCRIPT))
    assert [call.status for call in done.calls[2:]] == ["mismatch", "error", "error", "equal"]
    assert not done.succeeded


def test_a_call_that_was_given_rs_result_says_so(script):
    code = """library(spdep)
    knn <- knearneigh(as.matrix(expand.grid(1:4, 1:4)), 3)
    nb <- knn2nb(knn)
    lw <- nb2listw(nb)
    stop("enough")
    """
    done = run_script(script(code), port="port")
    given = "it was given R's result of line 2, since Python's differs"
    assert [call.detail for call in done.calls[1:]] == [given, ""]
    assert given in Path("port/port.py").read_text()
    for text in (str(done), Path("port/test_port.py").read_text()):
        assert "R's result" in text and "stopped early" in text
    assert "differs from R's on line 2" in done.caveats[0]
