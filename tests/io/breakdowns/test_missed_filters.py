"""A condition that reaches the cases but not the populations, or the reverse."""

import pytest

import arealstats as ar
from tests.io.long_tables import COUNTS, crossed, read, read_quietly, sums


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


SUM = {**COUNTS, "sum": True}
TABLE = crossed(year=[2020, 2021], sex=["F", "M"], cause=[1, 2])
CASES = TABLE.drop(columns="pop")
PEOPLE = crossed(ano=[2019, 2020, 2021], sexo=[1, 2]).drop(columns="cases")


def test_a_year_under_another_heading():
    with pytest.raises(ar.InputError, match=r"does not reach p.csv.*add where='ano=2021'"):
        read(CASES, PEOPLE, **SUM, where="year=2021")
    for years in ([2021], [2020, 2021]):
        areas = read_quietly(CASES, PEOPLE, **SUM, where={"year": 2021, "ano": years})
        assert areas["pop"].to_dict() == sums(PEOPLE[PEOPLE.ano.isin(years)], "pop")


@pytest.mark.parametrize(
    ("people", "where", "message"),
    [
        (PEOPLE.assign(ano=PEOPLE.ano - 10), "year=2021", "p.csv.*'ano'"),
        (PEOPLE, "sex=F", "p.csv.*'sexo'"),
        (PEOPLE, "ano=2021", "t.csv.*'year'"),
    ],
)
def test_a_likely_column_is_named_in_a_warning(people, where, message):
    with pytest.warns(ar.ArealstatsWarning, match=f"does not reach {message}"):
        read(CASES, people, **SUM, where=where)


def test_a_cause_need_not_reach_the_populations():
    cases = CASES.assign(cause=CASES.cause.map({1: "heart", 2: "lung"}))
    people = PEOPLE[PEOPLE.ano > 2019]
    areas = read_quietly(cases, people, **SUM, where="cause=heart")
    assert areas["pop"].to_dict() == sums(people, "pop")
    assert read(CASES, people, **SUM, where="cause=1")["pop"].to_dict() == sums(people, "pop")


def test_each_table_may_have_its_own_condition():
    cases = crossed(year=[2020, 2021], month=[1, 2]).drop(columns="pop")
    areas = read_quietly(cases, PEOPLE, **SUM, where=["year=2021", "ano=2021"])
    assert areas.cases.to_dict() == sums(cases[cases.year == 2021])


@pytest.mark.parametrize("years", [[2020, 2021], [2021]])
def test_people_of_more_years_than_the_cases(years):
    cases = CASES[CASES.year.isin(years)]
    with pytest.warns(ar.ArealstatsWarning, match="2021, but the people.*'ano' for 2019 to 2021"):
        read(cases, PEOPLE, **SUM)
    areas = read_quietly(cases, PEOPLE[PEOPLE.ano.isin(years)], **SUM)
    assert areas["pop"].to_dict() == sums(PEOPLE[PEOPLE.ano.isin(years)], "pop")


def test_the_people_of_one_year_may_serve_several():
    read_quietly(CASES, PEOPLE[PEOPLE.ano == 2019], **SUM)


def test_a_condition_on_another_date_does_not_stand_for_the_year():
    people = PEOPLE.assign(edition=2023)
    with pytest.raises(ar.InputError, match="add where='ano=2021'"):
        read(CASES, people, **SUM, where=["year=2021", "edition=2023"])


def test_people_taken_once_are_of_no_years():
    people = PEOPLE.assign(pop=PEOPLE.groupby(["id", "sexo"])["pop"].transform("first"))
    areas = read_quietly(CASES, people, **SUM, repeats="once")
    assert areas["pop"].to_dict() == sums(people[people.ano == 2019], "pop")
