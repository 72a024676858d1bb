"""The list of known differences, and the rules that all its entries follow."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

import arealstats as ar
from arealstats.crosscheck.differences.discrepancy import Discrepancy
from arealstats.crosscheck.differences.excuses import DIFFERENCES
from arealstats.crosscheck.fields.named_arrays import Fields
from tests.crosscheck.differences import known_calls
from tests.crosscheck.differences.answers import answer_like, is_refused, recorded, trial_of


def test_every_difference_is_tested_without_r_and_is_documented():
    tests = "".join(path.read_text() for path in Path(__file__).parent.glob("test_*.py"))
    checked = {*re.findall(r'check\(\s*"([^"]+)"', tests), "draws on several cores"}
    assert {case.known for case in known_calls.CASES} | checked == {*DIFFERENCES}
    page = (Path(__file__).parents[3] / "docs/differences.md").read_text(encoding="utf-8")
    table = page.split("## Known differences")[1].split("\n## ")[0]
    listed = {
        name for cell in re.findall(r"^\| (.*?) \|", table, re.M) for name in cell.split(", ")
    }
    assert listed - {"Name", "---"} == set(DIFFERENCES)


def test_a_field_that_one_side_lacks_is_not_excused():
    trial, answer = recorded("setdiff_nb")
    answer = replace(answer, may_be_older=False)
    assert is_refused(trial, replace(answer, fields={"ids": answer.fields["ids"]}))
    ours = replace(trial.fields, values={"ids": answer.fields["ids"]})
    assert is_refused(replace(trial, fields=ours), answer)


def test_an_answer_that_names_no_area_is_a_mismatch_and_not_an_error():
    trial = trial_of(ar.knearneigh, [[0, 0], [1, 0], [2, 0]])
    for nearest in ("9", "x"):
        assert is_refused(trial, answer_like(trial, nn=["2", nearest, "2"]))


def test_a_monte_carlo_pvalue_is_held_to_its_last_bit():
    fields = Fields(monte_carlo=True).add(pvalue=[0.3, 0.5])
    theirs = {"pvalue": np.array([0.3 + 1e-15, 0.5])}
    found = Discrepancy("f", {}, {}, None, fields, theirs, frozenset(theirs), None, lambda: False)
    assert found.differs("pvalue").tolist() == [True, False]
    assert found.has(found.ours, pvalue=[0.3, 0.5])
    assert not found.has(theirs, pvalue=[0.3, 0.5])
    assert not found.has(found.ours, pvalue=[0.3])
