"""Tables with a column for each date."""

import datetime
import warnings

import numpy as np
import pandas as pd
import pytest

import arealstats as ar
from arealstats.core.account import account, taking_notes
from arealstats.io.formats.opening import open_table
from arealstats.io.tables.wide import melted


@pytest.fixture
def melt(saved):
    def long(headings, counts="cases", wanted=("id",)):
        rows = [
            [name, *(str(10 * k + r) for k in range(len(headings)))] for r, name in enumerate("AB")
        ]
        text = "\n".join(map("\t".join, [["id", *headings], *rows]))
        return melted(open_table(saved(text), wanted), "date", counts, wanted)

    return long


def dates_of(table):
    return table["date"].factorised()[1].tolist()


@pytest.mark.parametrize(
    "dates",
    [
        ["2024-01-07", "2024-01-14"],
        ["1/22/20", "1/23/20"],
        ["2021", "2022"],
        ["2023-W05", "2023-W06"],
        ["Jan 2024", "Feb 2024"],
        ["Jan 22 2020", "Jan 23 2020"],
        ["2020.01.22", "2020.01.23"],
        ["202352", "202401"],
        ["2008/09", "2009/10"],
        ["2023 Q4", "2024 Q1"],
    ],
)
@pytest.mark.parametrize("form", ["{}", "cases_{}", "Cases {}", "{}_cases", "{} (cases)"])
def test_any_spelling_of_dates(melt, dates, form):
    with warnings.catch_warnings():
        warnings.simplefilter("error", ar.ArealstatsWarning)
        table = melt(["pop", *map(form.format, dates)])
    assert table.frame(counts=["cases"]).drop(columns="date").to_dict("list") == {
        "id": ["A", "B", "A", "B"],
        "pop": [0, 1, 0, 1],
        "cases": [10, 11, 20, 21],
    }
    assert table["date"].text.to_pylist() == [dates[0]] * 2 + [dates[1]] * 2
    assert table.lines.tolist() == [2, 3, 2, 3]
    assert table.place(0, 2).endswith("line 2")


@pytest.mark.parametrize(
    ("headings", "dates"),
    [
        (["X2020.01.22", "X2020.01.23"], ["2020.01.22", "2020.01.23"]),
        (["X1.22.20", "X1.23.20"], ["1.22.20", "1.23.20"]),
        (["Dec-23", "Jan-24", "Feb-24"], ["Dec 2023", "Jan 2024", "Feb 2024"]),
        (["2020 [YR2020]", "2021 [YR2021]"], ["2020", "2021"]),
        (["Week 1", "Week 2"], ["1", "2"]),
        (["deces_2020", "deces_2021"], ["2020", "2021"]),
        (["Jan 2020", "Jan 2021"], ["Jan 2020", "Jan 2021"]),
        (["Jan 2020", "Feb 2020", "Jan 2021"], ["Jan 2020", "Feb 2020", "Jan 2021"]),
    ],
)
def test_words_beside_the_dates(melt, headings, dates):
    assert dates_of(melt(headings)) == dates


@pytest.mark.parametrize(
    "headings",
    [
        ["2020", "pop"],
        ["0", "1", "2"],
        ["age_0_4", "age_5_9"],
        ["37009", "37005"],
        ["a2020", "b2021"],
    ],
)
def test_fewer_than_two_dates(melt, headings):
    assert melt(headings) is None


def test_a_total_is_left_out_unless_it_is_wanted(melt):
    with taking_notes():
        assert melt(["2020", "2021", "Total"]).names == ["id", "date", "cases"]
        assert account(None).rules == ["a column per date", "total column skipped"]
    assert "Total" in melt(["2020", "2021", "Total"], wanted=["id", "total"]).names


def test_a_wanted_column_is_no_date(melt):
    assert dates_of(melt(["2010", "2020", "2021"], wanted=["id", "2010"])) == ["2020", "2021"]


def test_several_sets_of_columns(melt):
    headings = ["deaths_2020", "cases_2020", "pop_2021", "deaths_2021", "cases_2021", "pop_2020"]
    table = melt(headings, wanted=["id", "pop", "cases", "date"])
    assert table.frame().to_dict("list") == {
        "id": ["A", "B", "A", "B"],
        "date": [2020, 2020, 2021, 2021],
        "cases": [10, 11, 40, 41],
        "pop": [50, 51, 20, 21],
    }
    with pytest.raises(ar.InputError, match=r"several sets.*'deaths_2020', 'cases_2020'"):
        melt(headings, counts="n")
    with pytest.raises(ar.InputError, match="no column like 'pop_2021' for 2022"):
        melt([*headings, "cases_2022"], wanted=["id", "pop"])
    assert melt(["pop_2020", "pop_2021"], wanted=["id", "pop"]) is None


def test_a_set_under_another_name_is_warned_of(melt):
    with pytest.warns(ar.ArealstatsWarning, match="'births_2021' were read as 'cases'"):
        melt(["births_2020", "births_2021"])


@pytest.mark.parametrize("odd", ["2022 provisional", "2O22"])
def test_a_heading_that_may_be_a_date_is_warned_of(melt, odd):
    with pytest.warns(ar.ArealstatsWarning, match=f"under '{odd}' were not counted"):
        assert dates_of(melt(["2020", "2021", odd])) == ["2020", "2021"]


@pytest.mark.parametrize(
    ("headings", "message"),
    [
        (["2020", "2021", "2020"], "more than one column for 2020"),
        (["cases", "2020", "2021"], "has a column 'cases' besides"),
    ],
)
def test_what_cannot_be_melted(melt, headings, message):
    with pytest.raises(ar.InputError, match=message):
        melt(headings)


def test_a_workbook_with_true_dates_is_melted_as_pandas_does_it(tmp_path):
    days = [datetime.datetime(2024, 1, day) for day in (7, 14, 21)]
    frame = pd.DataFrame(np.arange(12).reshape(4, 3) * 1.125, columns=days)
    frame.insert(0, "id", list("ABCD"))
    frame.to_excel(tmp_path / "t.xlsx", index=False)
    table, expected = melted(open_table(tmp_path / "t.xlsx"), "day", "n"), frame.melt("id")
    assert table.numbers("n", counts=True).values.tolist() == expected.value.tolist()
    assert pd.to_datetime(table["day"].series()).tolist() == expected.variable.tolist()


def test_columns_of_numbers_and_of_text_in_one_set(tmp_path):
    frame = pd.DataFrame({"id": ["A", "B"], "2020": [1, 2], "2021": ["<5", "7"]})
    frame.to_parquet(tmp_path / "t.parquet")
    column = melted(open_table(tmp_path / "t.parquet"), "year", "n").numbers("n")
    np.testing.assert_array_equal(column.values, [1, 2, np.nan, 7])
    assert column.upper[2] == 4
