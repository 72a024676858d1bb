"""Cases of a stratum or a year in which their own area has no people."""

import warnings

import pytest

import arealstats as ar
from tests.io.long_tables import COUNTS, crossed, read, read_quietly, sums


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


TABLE = crossed(year=[2019, 2020, 2021], age=["young", "old"])
CASES, PEOPLE = TABLE.drop(columns="pop"), TABLE.drop(columns="cases")
OLD = (TABLE.id == "a03") & (TABLE.age == "old")
LATE = (TABLE.id == "a03") & (TABLE.year > 2019)


def warns_of(rows, classes):
    message = f"missing or 0 for {TABLE.cases[rows].sum()} cases in area a03, where {classes}"
    return pytest.warns(ar.ArealstatsWarning, match=message)


@pytest.mark.parametrize("people", [PEOPLE[~OLD], PEOPLE.assign(pop=PEOPLE["pop"].mask(OLD, 0))])
@pytest.mark.parametrize("count", [False, True])
def test_a_stratum_without_people_gets_one_warning(people, count):
    cases = CASES.loc[CASES.index.repeat(CASES.cases)].drop(columns="cases") if count else CASES
    with warns_of(OLD, "the stratum is 'old'") as caught:
        areas = read(cases, people, **COUNTS, strata=["age"], sum=True, count=count)
    assert len(caught) == 1
    rates = CASES.groupby("age").cases.sum() / people.groupby("age")["pop"].sum()
    expected = (people["pop"] * people.age.map(rates)).groupby(people.id).sum()
    assert areas.expected.to_dict() == pytest.approx(expected.to_dict())


@pytest.mark.parametrize("heading", ["year", "ano"])
@pytest.mark.parametrize("strata", [[], ["age"]])
def test_years_without_people(heading, strata):
    people = PEOPLE[~LATE].rename(columns={"year": heading})
    with warns_of(LATE, f".*{heading}.* is .*2020.*2021"):
        areas = read(CASES, people, **COUNTS, sum=True, strata=strata)
    assert areas["pop"].to_dict() == sums(people, "pop")


def test_a_class_that_is_added_up():
    with warns_of(OLD, ".*age.* is .*old"):
        read(CASES, PEOPLE[~OLD], **COUNTS, sum=True)


@pytest.mark.parametrize("gap", [OLD, LATE])
def test_a_gap_without_cases_is_no_fault(gap):
    cases = CASES.assign(cases=CASES.cases.mask(gap, 0))
    areas = read_quietly(cases, PEOPLE[~gap], **COUNTS, sum=True, strata=["age"])
    assert areas.cases.to_dict() == sums(cases)


def test_a_population_that_is_taken_once_needs_no_row_for_each_year():
    people = PEOPLE.assign(pop=PEOPLE.groupby(["id", "age"])["pop"].transform("first"))[~LATE]
    areas = read(CASES, people, **COUNTS, sum=True, repeats="once")
    assert "cases without people" not in areas.attrs["read"]["rules"]


def test_expected_counts_name_the_area_and_the_stratum():
    with warns_of(OLD, "the stratum is 'old'"):
        ar.expected_counts(TABLE.cases, TABLE["pop"].mask(OLD, 0), area=TABLE.id, strata=TABLE.age)
    with pytest.warns(ar.ArealstatsWarning, match="9 cases in area 0, where the stratum is '1'"):
        assert ar.expected_counts([[1, 9], [3, 1]], [[100, 0], [300, 25]]).tolist() == [1, 13]


def test_the_cases_and_the_people_of_a_stratum_may_be_on_different_rows():
    with warnings.catch_warnings(action="error"):
        found = ar.expected_counts([4, 0, 2], [0, 10, 20], area=list("aab"), strata=list("xxx"))
    assert found.tolist() == [2, 4]


def test_a_stratum_without_people_in_time():
    CASES.to_csv("t.csv", index=False)
    PEOPLE[~OLD].to_csv("p.csv", index=False)
    crossed().assign(x=range(8), y=0)[["id", "x", "y"]].to_csv("a.csv", index=False)
    options = {"id": "id", "x": "x", "y": "y", "date": "year", "strata": ["age"]}
    study = ar.read_study("a.csv", "t.csv", pop_data="p.csv", **options, **COUNTS)
    with warns_of(OLD, "the stratum is 'old'"):
        ar.scan_study(study, nsim=0)
