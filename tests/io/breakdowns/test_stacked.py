"""Tables that divide the same people in several ways."""

import numpy as np
import pandas as pd
import pytest

import arealstats as ar
from tests.io.long_tables import COUNTS, crossed, read, read_quietly, sums


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def stacked(areas=8, ages=("Under 65", "65+"), sexes=("Female", "Male")):
    """Return a table by sex and age, and its two margins one above the other."""
    table = crossed(areas, sex=list(sexes), age=list(ages))
    margins = [
        table.groupby(["id", by], as_index=False, sort=False)[["cases", "pop"]]
        .sum()
        .rename(columns={by: "group"})
        .assign(by=by)
        for by in ("sex", "age")
    ]
    return table, pd.concat(margins, ignore_index=True)


@pytest.mark.parametrize("how", [{"sum": True}, {"strata": ["group"]}])
def test_two_breakdowns_are_refused_with_a_choice_that_works(how):
    table, both = stacked()
    total = table.cases.sum()
    message = rf"\['Female', 'Male'\]}} \({total} in 'cases'\).*\({2 * total:,} in 'cases'"
    with pytest.raises(ar.InputError, match=message):
        read(both.drop(columns="by"), **COUNTS, **how)
    areas = read_quietly(both, **COUNTS, **how, where={"group": ["Female", "Male"]})
    assert areas.cases.to_dict() == sums(table)


def test_classes_that_are_all_named_are_added():
    both = stacked()[1].drop(columns="by")
    areas = read_quietly(both, **COUNTS, sum=True, where={"group": list(both.group.unique())})
    assert areas.cases.to_dict() == sums(both)


def test_breakdowns_whose_rows_are_mixed():
    both = stacked(12, ages=("child", "grown", "old"))[1].sort_values(
        "group", key=lambda c: c.str.lower()
    )
    with pytest.raises(ar.InputError, match="in two ways"):
        read(both.drop(columns=["by", "pop"]), cases="cases", sum=True)


def test_more_classes_than_areas():
    both = stacked(4, ages=list("abcdefghij"))[1]
    with pytest.raises(ar.InputError, match="in two ways"):
        read(both.drop(columns="by"), **COUNTS, sum=True)


@pytest.mark.parametrize("last", ["other", "Unknown"])
def test_a_column_that_names_the_breakdowns_is_offered(last):
    both = stacked(ages=("young", "old", last), sexes=("F", "M", "Unknown"))[1]
    with pytest.raises(ar.InputError, match=r"'by': \['sex'\]"):
        read(both, **COUNTS, sum=True)


def test_people_agree_though_some_cases_have_no_age():
    both = stacked()[1].drop(columns="by")
    both.loc[both.group == "65+", "cases"] -= 3
    with pytest.raises(ar.InputError, match="in two ways"):
        read(both, **COUNTS, sum=True)


def test_equal_people_with_unequal_cases_are_different_people():
    both = stacked()[1].drop(columns="by")
    both.loc[both.group == "65+", "cases"] *= 3
    assert read_quietly(both, **COUNTS, sum=True).cases.to_dict() == sums(both)


@pytest.mark.parametrize("shares", [[0.1, 0.4, 0.2, 0.3], [0.2, 0.3, 0.3, 0.2]])
def test_people_in_fixed_shares_are_one_coincidence(shares):
    table = crossed(30, group=list("abcd"))
    table["pop"] = np.rint(np.outer(np.arange(30) * 997 + 20_000, shares)).ravel()
    assert read_quietly(table, **COUNTS, sum=True).cases.to_dict() == sums(table)


def test_a_repeated_population_is_no_evidence():
    table = crossed(30, cause=list("abcd"))
    table["pop"] = table.groupby("id")["pop"].transform("first") * 1000
    with pytest.warns(ar.ArealstatsWarning, match="taken once"):
        assert read(table, **COUNTS, sum=True).cases.to_dict() == sums(table)


@pytest.mark.parametrize("seed", range(10))
def test_small_counts_that_agree_by_chance(seed):
    table = crossed(3, mean=1, seed=seed, cause=list("abcdefgh")).drop(columns="pop")
    assert read(table, cases="cases", sum=True).cases.to_dict() == sums(table)


def test_one_coincidence_among_many_sets_is_no_evidence():
    table = crossed(3, cause=list("abcdefgh")).drop(columns="pop")
    table["cases"] = [
        9,
        21,
        16,
        14,
        3,
        50,
        7,
        11,
        30,
        5,
        12,
        23,
        41,
        2,
        9,
        6,
        8,
        12,
        1,
        19,
        4,
        4,
        33,
        5,
    ]
    assert read_quietly(table, cases="cases", sum=True).cases.to_dict() == sums(table)


def test_years_are_no_breakdowns():
    both = stacked()[1].drop(columns="by")
    years = dict(zip(both.group.unique(), range(2018, 2022), strict=True))
    table = both.assign(group=both.group.map(years))
    assert read(table, **COUNTS, sum=True).cases.to_dict() == sums(table)


def test_rounded_estimates_of_people():
    both = stacked()[1].drop(columns=["by", "cases"])
    both["pop"] = both["pop"] * 10 + (both.group == "Male")
    with pytest.raises(ar.InputError, match="in two ways"):
        read(both, pop="pop", sum=True)


def test_breakdowns_that_repeat_the_population():
    both = stacked(ages=("young", "grown", "old"))[1].drop(columns="by")
    both["pop"] = both.groupby("id")["pop"].transform("first")
    with pytest.raises(ar.InputError, match="in two ways"):
        read(both, **COUNTS, sum=True)
