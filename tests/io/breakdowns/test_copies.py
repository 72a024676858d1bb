"""Rows that stand twice in a table."""

import pandas as pd
import pytest

import arealstats as ar
from tests.io.long_tables import COUNTS, crossed, read, read_quietly, rules, sums


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


TABLE = crossed(sex=["F", "M"])
TWICE = pd.concat([TABLE, TABLE[TABLE.id == "a03"]], ignore_index=True)


def test_copies_are_left_out_with_their_cases():
    with pytest.warns(ar.ArealstatsWarning, match="lines 18, 19: exact copies.*area a03"):
        areas = read(TWICE, **COUNTS, sum=True)
    assert (areas.cases.to_dict(), areas["pop"].to_dict()) == (sums(TABLE), sums(TABLE, "pop"))
    assert read(TWICE, **COUNTS, sum=True, repeats="add").cases.to_dict() == sums(TWICE)


def test_copies_without_people_are_added_with_a_warning():
    with pytest.warns(ar.ArealstatsWarning, match="exact copies.*a03.*added"):
        areas = read(TWICE.drop(columns="pop"), cases="cases", sum=True)
    assert areas.cases.to_dict() == sums(TWICE)


def test_rows_that_are_equal_by_chance_are_added():
    table = pd.concat([TABLE, TABLE.assign(cases=TABLE.cases + (TABLE.id != "a03"))])
    areas = read(table, **COUNTS, sum=True)
    assert areas.cases.to_dict() == sums(table)
    assert not any("copies" in rule for rule in rules(areas))


def test_a_list_of_single_cases_has_no_copies():
    table = TWICE.assign(cases=1).drop(columns="pop")
    assert read_quietly(table, cases="cases", sum=True).cases.to_dict() == sums(table)


def test_equal_rows_without_classes_keep_their_cases():
    table = pd.DataFrame({"id": list("aab"), "cases": [2, 2, 3], "pop": [100, 100, 50]})
    areas = read(table, **COUNTS, sum=True)
    assert (areas.cases.tolist(), "copies added" in rules(areas)) == ([4, 3], True)
