"""Cases and people that are added up over different rows."""

import pytest

from arealstats.core.errors import in_flags
from arealstats.io.breakdowns.missed_filters import check_both_filtered, warn_of_other_years
from arealstats.io.study.assembly import InputTable
from arealstats.io.tables.selection import conditions
from tests.io.breakdowns.in_memory.making import needs, outcome, refusal, table


def one_area(columns, figure, source, wanted):
    """`columns` is a heading and its classes, as in "sex F M", or several such with commas."""
    lines = [("id", figure), ("a", "1")]
    for heading, *labels in map(str.split, columns.split(",")):
        lines = [(*lines[0], heading), *((*line, label) for line in lines[1:] for label in labels)]
    return InputTable(table(",".join(map(" ".join, lines)), source), wanted)


def cases(columns, **options):
    return one_area(columns, "n", "c.csv", needs(**options))


def people(columns, **options):
    return one_area(columns, "pop", "p.csv", needs(None, "pop", **options))


def problem(condition, source, added, remedy):
    return (
        f"where='{condition}' does not reach {source}, which has no such column, so its rows are "
        f"added up over {added}. If that holds the same classes, {remedy}; if you want them all, "
        "name each with where"
    )


def test_people_whose_column_has_the_same_classes_are_refused():
    inputs = [cases("sex F M"), people("gender f m u v w")]
    assert refusal(check_both_filtered, inputs, conditions("sex=F")) == problem(
        "sex=F", "p.csv", "'gender' (f, m, u, v and 1 more)", "add where='gender=F'"
    )
    inputs = [cases("year 2020 2021"), people("anno 2020 2021")]
    assert refusal(check_both_filtered, inputs, conditions("year!=2020")) == problem(
        "year!=2020", "p.csv", "'anno' (2020, 2021)", "add where='anno!=2020'"
    )


@pytest.mark.parametrize(
    ("inputs", "where", "said"),
    [
        (  # one year's people may serve for the cases of several
            [cases("anno 2020 2021"), people("year 2020 2021")],
            ["year=2020"],
            ("year=2020", "c.csv", "'anno' (2020, 2021)", "add where='anno=2020'"),
        ),
        (  # small codes turn up in any column
            [cases("sex 1 2"), people("x 1 2")],
            ["sex=1"],
            ("sex=1", "p.csv", "'x' (1, 2)", "add where='x=1'"),
        ),
        (
            [cases("sex F M"), people("age y m1 o, gender 1 2, x p q")],
            ["sex=F"],
            ("sex=F", "p.csv", "'gender' (1, 2)", "choose among them with where"),
        ),
        (
            [cases("year 2020 2021"), people("census 2010 2015, sex F M")],
            ["year=2020", "sex=F"],
            ("year=2020", "p.csv", "'census' (2010, 2015)", "choose among them with where"),
        ),
        (  # the likeliest column has about as many classes as were chosen
            [cases("cause h l, age p q r s"), people("sex 1 2, edad 1 2 3, race 1 2 3 4 5")],
            ["cause=h", "age=p", "age=q", "age=r"],
            ("age=p", "p.csv", "'edad' (1, 2, 3)", "choose among them with where"),
        ),
    ],
)
def test_a_likely_column_is_named_in_a_warning(inputs, where, said):
    _, rules, notes = outcome(check_both_filtered, inputs, conditions(where))
    assert (rules, notes) == (["filter missed a table"], [problem(*said)])


@pytest.mark.parametrize(
    ("inputs", "where"),
    [
        ([cases("cause h l"), people("sex F M")], ["cause=h"]),
        ([cases("sex F M"), people("tract p q")], ["sex=F"]),
        ([cases("sex F M"), people("sex F M, age y o")], ["sex=F"]),
        ([cases("sex F M"), people("age y o")], ["absent=F"]),
        ([cases("sex F M, age y o"), people("age y o")], ["sex=F"]),
        ([cases("sex F M"), people("gender F M", strata=["gender"])], ["sex=F"]),
        ([cases("sex F M"), people("gender F M", sum=False)], ["sex=F"]),
        ([cases("sex F M"), people("gender F M", strata=["absent"])], ["sex=F"]),
        ([cases("sex F M"), people("gender f m, age y o")], ["sex=F", "gender=f"]),
        ([cases("year 2020"), people("anno 2019 2020, month 1 2")], ["year=2020", "anno=2019"]),
        ([cases("week 1 2"), people("age 1 2")], ["week=1"]),
        ([cases("sex F M")], ["sex=F"]),
        ([people("sex F M")], ["sex=F"]),
    ],
)
def test_conditions_that_need_not_reach_the_other_table(inputs, where):
    assert outcome(check_both_filtered, inputs, conditions(where)).rules == []


def other_years(*inputs):
    return outcome(warn_of_other_years, inputs)


@pytest.mark.parametrize(
    ("of_cases", "of_people", "spans", "remedy"),
    [
        ("year 2020", "anno 2019 2020 2021", ("2020", "2019 to 2021"), ["2020"]),
        (
            "year 2020 2021",
            "anno 2018 2020 2021",
            ("2020, 2021", "2018, 2020, 2021"),
            ["2020", "2021"],
        ),
        ("year 2019 2020 2021", "anno 2019 2020", ("2019 to 2021", "2019, 2020"), None),
        ("day 2022-01-05 ?", "anno 2019 2020", ("2022", "2019, 2020"), None),
        # The column of the cases is the one whose years are most nearly all the people's.
        ("born 1990 2019 2020, year 2020", "anno 2019 2020", ("2020", "2019, 2020"), ["2020"]),
    ],
)
def test_people_of_other_years_than_the_cases(of_cases, of_people, spans, remedy):
    _, rules, notes = other_years(cases(of_cases), people(of_people))
    advice = "choose the years with where"
    if remedy:
        advice = f"for the years of both, use where={{'anno': {remedy}}}"
    assert rules == ["years differ"]
    assert notes == [
        f"the cases in c.csv are of {spans[0]}, but the people in p.csv are added up over 'anno' "
        f"for {spans[1]}, so the rates may be wrong; {advice}"
    ]


def test_the_command_is_given_a_flag_for_each_year():
    with in_flags(["where"]):
        (said,) = other_years(cases("year 2019 2020"), people("anno 2019 2020 2021")).notes
    assert said.endswith("use --where anno=2019 --where anno=2020")


def test_every_column_of_the_people_is_looked_at():
    inputs = cases("year 2020 2021"), people("month 1 2, year 2020 2021, anno 2017 2018 2019")
    assert other_years(*inputs).rules == ["years differ"]


@pytest.mark.parametrize(
    "inputs",
    [
        [cases("year 2019 2020"), people("anno 2020 2019")],
        [cases("sex F M"), people("anno 2019 2020")],
        [cases("code 2021 a b"), people("anno 2019 2020")],
        [cases("size 2021", numeric=["size"]), people("anno 2019 2020")],
        [cases("year 2020"), people("month 2019-01 2019-02")],
        [cases("year 2020"), people("anno 2019 2020", listed=["anno"])],
        [cases("year 2020"), people("anno 2019 2020", repeats="once")],
        [cases("year 2020"), people("anno 2019 2020", by_row=True)],
        [cases("year 2020"), people("anno 2019 2020", sum=False)],
        [cases("year 2020", strata=["absent"]), people("anno 2019 2020")],
        [people("anno 2019 2020")],
    ],
)
def test_years_that_need_no_warning(inputs):
    assert other_years(*inputs).rules == []


def test_a_column_may_hold_exactly_the_classes_that_were_chosen():
    inputs = [cases("kind p q r"), people("group p q")]
    assert "add where='group=p'" in refusal(
        check_both_filtered, inputs, conditions({"kind": ["p", "q"]})
    )
