"""A population is counted once. Expected values are pandas' sums of the distinct populations."""

import numpy as np
import pandas as pd
import pytest

import arealstats as ar
from tests.io.long_tables import COUNTS, crossed, dated, read, read_quietly, rules, sums, with_total


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


SUM = {**COUNTS, "sum": True}
PEOPLE = crossed(year=[2020, 2021], sex=["F", "M"])
BY_CAUSE = PEOPLE.merge(pd.DataFrame({"cause": ["heart", "lung", "other"]}), how="cross")
BY_CAUSE["cases"] = np.random.default_rng(1).poisson(20, len(BY_CAUSE))


def repeated(**classes):
    """Return a table that gives the k-th area 1,000 + k people on every row."""
    table = crossed(**classes)
    return table.assign(pop=1000 + table.id.str[1:].astype(int))


@pytest.mark.parametrize("rows", [slice(None), slice(1, -1)])
def test_once_over_causes_and_added_over_years_and_sexes(rows):
    table = BY_CAUSE[rows].assign(rate=lambda t: t.cases / t["pop"], copy=lambda t: t["pop"])
    with pytest.warns(
        ar.ArealstatsWarning, match="differ in 'cause', so it was taken once"
    ) as said:
        areas = read(table.sample(frac=1, random_state=2), **SUM)
    assert (areas["pop"].to_dict(), areas.cases.to_dict()) == (sums(PEOPLE, "pop"), sums(table))
    assert (len(said), "person-years" in rules(areas)) == (1, True)


def test_once_over_causes_within_tracts_that_have_many_codes():
    table = BY_CAUSE.assign(year=0, sex=0, tract=np.arange(len(BY_CAUSE)) // 3 + 5000)
    assert read(table, **SUM)["pop"].to_dict() == sums(PEOPLE, "pop")


def test_the_user_decides():
    assert read_quietly(BY_CAUSE, **SUM, repeats="add")["pop"].to_dict() == sums(BY_CAUSE, "pop")
    years = repeated(year=[2019, 2020, 2021])
    with pytest.warns(ar.ArealstatsWarning, match="added up 3 times.*person-years"):
        assert read(years, **SUM)["pop"].iloc[0] == 3000
    assert read_quietly(years, **SUM, repeats="once")["pop"].iloc[0] == 1000
    with pytest.raises(ar.InputError, match="needs a population that is repeated"):
        read(PEOPLE, **SUM, repeats="once")
    with pytest.raises(ar.InputError, match="repeats must be"):
        read(PEOPLE, **SUM, repeats="twice")


def test_areas_with_fewer_years_do_not_lose_people():
    areas = read(repeated(year=[2019, 2020, 2021])[1:], **SUM)
    assert areas["pop"].tolist() == [*range(1000, 1008)]


@pytest.mark.parametrize(("column", "people"), [("cause", 700), ("sex", 1400)])
def test_a_population_that_is_the_same_everywhere(column, people):
    with pytest.warns(ar.ArealstatsWarning, match="repeats="):
        areas = read(crossed(**{column: ["x", "y"]}).assign(pop=700), **SUM)
    assert set(areas["pop"]) == {people}


def test_an_areas_population_on_the_rows_of_both_sexes():
    assert read(repeated(sex=["F", "M"]), **SUM)["pop"].tolist() == [*range(1000, 1008)]


def test_a_repeat_that_is_missing_or_mistyped():
    table = repeated(cause=["x", "y", "z"]).astype({"pop": float})
    table.loc[[0, 5], "pop"] = np.nan
    assert read(table, **SUM)["pop"].tolist() == [*range(1000, 1008)]
    table.loc[0, "pop"] = 100
    with pytest.raises(ar.InputError, match=r"in 88% of their groups.*repeats='add'"):
        read(table, **SUM)


def test_a_population_that_half_of_the_areas_repeat():
    table = repeated(cause=["x", "y"])
    table.loc[[0, 2, 4, 6], "pop"] = 77
    with pytest.warns(ar.ArealstatsWarning, match="in 50% of their groups, but was added up"):
        assert read(table, **SUM)["pop"].to_dict() == sums(table, "pop")


def test_small_populations_that_are_equal_by_chance_are_added():
    table = crossed(areas=40, sex=["F", "M"], mean=0)
    table["pop"] = np.random.default_rng(0).poisson(0.3, len(table))
    assert read_quietly(table, **SUM)["pop"].to_dict() == sums(table, "pop")


def test_strata_need_populations_of_their_own():
    table = repeated(age=["young", "old"])
    with pytest.raises(ar.InputError, match="not populations by age"):
        read(table, **COUNTS, strata=["age"])
    with pytest.raises(ar.InputError, match="not populations by age"):
        read(table.assign(pop=table["pop"] + (table.index == 0)), **COUNTS, strata=["age"])
    with pytest.raises(ar.InputError, match="not populations by age"):
        read(table.loc[table.index.repeat(2)], pop="pop", count=True, strata=["age"])
    assert read(table, **COUNTS, strata=["age"], repeats="add")["pop"].iloc[0] == 2000
    with pytest.warns(ar.ArealstatsWarning, match="taken as given"):
        areas = read(table.assign(pop=500), **COUNTS, strata=["age"])
    np.testing.assert_allclose(areas.expected, table.cases.sum() / 8)
    assert read(repeated(year=[2020, 2021]), **COUNTS, strata=["year"])["pop"].iloc[0] == 2000


def test_the_people_of_a_dated_table():
    rows = dated(BY_CAUSE, pop="pop", date="year")
    first, sizes = rows.people(["year"])
    wanted = PEOPLE.groupby(["id", "year"])["pop"].sum()
    assert (sizes.tolist(), rows.texts("year")[first].tolist()) == (
        wanted.tolist(),
        ["2020", "2021"] * 8,
    )
    steps = dated(repeated(t=[1, 2, 3], age=["y", "o"]), ["age"], pop="pop", date="t")
    with pytest.raises(ar.InputError, match="not populations by age"):
        steps.people(["t", "age"])
    assert steps.people([])[1].tolist() == [*range(1000, 1008)]


def test_a_dated_scan_takes_no_person_years():
    cases, people = crossed(day=[1, 2]).drop(columns="pop"), repeated(year=[2020, 2021])
    rows = dated(cases, pop="pop", people=people.drop(columns="cases"))
    assert rows.people([])[1].tolist() == [*range(1000, 1008)]


def test_dated_rows_that_were_left_out_with_their_people_are_pointed_out():
    with pytest.warns(ar.ArealstatsWarning, match="some have fewer"):
        dated(PEOPLE[1:], pop="pop", date="year").people(["year"])


def test_censuses_that_a_dated_scan_adds_up_are_pointed_out():
    rows = dated(PEOPLE.assign(day="2021-01-01"), pop="pop")
    with pytest.warns(ar.ArealstatsWarning, match="changes with 'year'.*pop_date"):
        rows.people(["day"])


def test_fractions_of_people_below_the_cases():
    table = crossed()
    with pytest.warns(ar.ArealstatsWarning, match="fraction, and less than the cases"):
        read(table.assign(pop=table["pop"] / 1000 + 0.0001), **COUNTS)
    read_quietly(table.assign(pop=table["pop"] + 0.5), **COUNTS)


def by_cause(share):
    """Return three causes, each row with a `share` of its area's cases as its expected count."""
    table = crossed(cause=["heart", "lung", "other"]).drop(columns="pop")
    return table.assign(e=table.groupby("id").cases.transform("sum") * share + 0.25)


def test_repeated_expected_counts_are_taken_once():
    table, named = by_cause(1), {"cases": "cases", "ex": "e", "sum": True}
    with pytest.warns(ar.ArealstatsWarning, match="'e' in t.csv is repeated.*'cause'"):
        assert read(table, **named).e.to_dict() == table.groupby("id").e.first().to_dict()
    assert read(table, **named, repeats="add").e.to_dict() == sums(table, "e")


def test_equal_expected_counts_that_add_up_to_the_cases_are_added():
    table = by_cause(1 / 3)
    areas = read_quietly(table, cases="cases", ex="e", sum=True)
    assert areas.e.to_dict() == pytest.approx(sums(table, "e"))


def test_taking_people_once_leaves_expected_counts_that_differ():
    table = by_cause(1).assign(pop=lambda t: t.e * 100, e=lambda t: t.cases + 0.5)
    areas = read(table, **COUNTS, ex="e", sum=True, repeats="once")
    assert areas.e.to_dict() == sums(table, "e")


def test_smaller_places_are_no_uneven_classes():
    table = crossed(place=range(4)).iloc[:-2]
    areas = read_quietly(table.assign(place=table.id + table.place.astype(str)), **COUNTS, sum=True)
    assert areas["pop"].to_dict() == sums(table, "pop")
    with pytest.warns(ar.ArealstatsWarning, match="rates are too high"):
        read(table, **COUNTS, sum=True)


def test_repeated_expected_counts_do_not_hide_a_total():
    table = with_total(crossed(cause=["heart", "lung"]).drop(columns="pop"), "cause", "Total")
    table["e"] = table.groupby("id").cases.transform("max") + 0.5
    with pytest.warns(ar.ArealstatsWarning, match="only they were used"):
        areas = read(table, cases="cases", ex="e", sum=True)
    assert areas.cases.to_dict() == sums(table[table.cause == "Total"])
