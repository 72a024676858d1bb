"""Which rows count towards an area's population, or its expected count."""

import numpy as np
import pytest

from arealstats.io.breakdowns.population_rows import rows_of_expected, rows_of_people
from tests.io.breakdowns.in_memory.making import needs, outcome, refusal, table


def people(text, by=(), **options):
    """Return the sum of the populations that count."""
    given = table(text)
    values, areas = given.numbers("pop").values, given["id"].factorised()[0]
    counted = rows_of_people(given, needs(pop="pop", **options), values, areas, by)
    assert counted.dtype == bool
    return values[counted].sum()


def twice(heading, first="p", second="q", pop=(50, 50, 70, 70)):
    cells = zip("aabb", [first, second] * 2, pop, strict=True)
    return ", ".join([f"id {heading} n pop", *(f"{area} {own} 1 {n}" for area, own, n in cells)])


def test_a_population_that_is_repeated_over_causes_is_taken_once():
    total, rules, notes = outcome(people, twice("cause"))
    assert (total, rules) == (120, ["population taken once"])
    assert notes[0].startswith(
        "'pop' in t.csv is repeated on an area's rows that differ in 'cause'"
    )
    assert people(twice("cause"), repeats="add") == 240
    assert outcome(people, twice("cause", pop=(50, 51, 70, 71)))[:2] == (242, [])


def test_years_give_person_years_except_in_a_dated_scan():
    assert outcome(people, twice("year"))[:2] == (240, ["person-years"])
    assert outcome(people, twice("year"), by_row=True)[:2] == (120, ["population taken once"])


def test_each_date_has_its_own_people_but_a_stratum_must_differ():
    assert outcome(people, twice("x"), ["x"], apart=["x"])[:2] == (240, [])
    assert outcome(people, twice("year"), ["year"], strata=["year"])[:2] == (240, [])
    for role in ("strata", "covariates"):
        said = refusal(people, twice("x"), ["x"], **{role: ["x"]})
        assert "is the same for every value of 'x'" in said


def test_a_line_list_repeats_its_population_on_every_case():
    total, rules, notes = outcome(people, twice("sex"), count=True)
    assert (total, rules) == (120, ["population taken once"])
    assert notes == ["'pop' is the same on all of an area's rows in t.csv, so it was taken once"]
    assert outcome(people, "id pop, a 5, b 6", count=True)[:2] == (11, [])
    by_sex = twice("sex", pop=(50, 50, 70, 71))
    assert refusal(people, by_sex, count=True) == (
        "t.csv, row 4: 'pop' differs from the area's first row; give the populations of a line "
        "list with pop_data"
    )
    assert people(by_sex, ["sex"], count=True, apart=["sex"]) == 241


def test_a_dated_scan_is_warned_of_censuses_that_it_adds_up():
    censuses = twice("year", pop=(50, 51, 70, 71))
    total, rules, notes = outcome(people, censuses, by_row=True)
    assert (total, rules) == (242, ["censuses added up"])
    assert notes == [
        "'pop' changes with 'year' in t.csv, and was added up over it; to follow the population in "
        "time, use pop_date='year'"
    ]
    assert outcome(people, censuses, by_row=True, repeats="add").rules == []
    assert outcome(people, censuses.replace("year", "age"), by_row=True).rules == []


def test_a_dated_scan_is_warned_of_areas_with_fewer_rows():
    uneven = "id age n pop, a y 1 50, a o 1 60, b y 1 70"
    total, rules, notes = outcome(people, uneven, by_row=True)
    assert (total, rules) == (180, ["uneven rows"])
    assert notes == [
        "t.csv has up to 2 rows of people for an area and date, but some have fewer. If rows "
        "without cases were left out, so were their people; give all populations with pop_data"
    ]
    assert outcome(people, uneven, by_row=True, cases=None).rules == []
    assert outcome(people, uneven).rules == []


def expected(cases, values=(50, 50, 90, 90), **options):
    """Return the sum of the expected counts that count. They add up to 280 as they stand."""
    given = table(twice("cause", pop=values).replace("pop", "ex"))
    own, areas = np.array(values, float), np.array([0, 0, 1, 1])
    cases = None if cases is None else np.array([cases, np.nan, 0, 0])
    wanted = needs(ex="ex", numeric=["ex"], **options)
    return own @ rows_of_expected(given, wanted, own, cases, areas)


@pytest.mark.parametrize(
    ("cases", "total"), [(None, 140), (0, 140), (200, 140), (201, 280), (391, 280), (392, 140)]
)
def test_equal_expected_counts_are_added_if_that_gives_about_the_cases(cases, total):
    assert expected(cases) == total


def test_the_user_may_say_that_figures_are_repeated():
    assert outcome(expected, 280, repeats="once")[:2] == (140, ["expected count taken once"])
    assert expected(280, repeats="once", pop="n") == 140
    assert expected(280, (50, 51, 90, 91), repeats="once", pop="n") == 282
    assert "needs a population that is repeated" in refusal(
        expected, 280, (5, 6, 8, 9), repeats="once"
    )
