"""Finding the line that holds the headings."""

import pytest

import arealstats as ar
from arealstats.io.formats.opening import Dialect, open_table


def test_the_line_can_be_named(saved):
    table = ar.read_table(saved("made,by\n\n7,3\n1,2\n"), header=3)
    assert table.to_dict("list") == {"7": [1], "3": [2]}


@pytest.mark.parametrize("line", [0, -1, 1.5, True, "2"])
def test_lines_are_counted_from_one(saved, line):
    with pytest.raises(ar.InputError, match="the first line is 1"):
        ar.read_table(saved("a,b\n1,2\n"), header=line)


ROWS = "".join(f"0100{k};Town {name};{1000 + 7 * k};{1150 + k}\n" for k, name in enumerate("ABCD"))
SIZES = [1000, 1007, 1014, 1021]


@pytest.mark.parametrize(
    ("top", "third"),
    [
        ("Table 1;;;\n;;31.12.2020;31.12.2021\n", "31.12.2020"),
        (";;2020;2021\n", "2020"),
        (";;men;women\n", "men"),
        ("Table 1\n;;People;People\n;;2020-01;2020-02\n", "2020-01"),
        (";;people;\n", "people"),
    ],
)
def test_a_header_may_leave_columns_unnamed(saved, top, third):
    path = saved(top + ROWS)
    for options in ({}, {"id": "column 1", "numeric": [third]}):
        table = ar.read_table(path, **options)
        assert (table[third].tolist(), table["column 2"].iloc[0]) == (SIZES, "Town A")


def test_a_first_row_with_a_word_among_its_numbers_is_still_data(saved):
    table = ar.read_table(saved(";;a;b\n00999;Town Z;5;unknown\n" + ROWS))
    assert table.a.tolist() == [5, *SIZES]


def test_a_wanted_year_among_the_data_makes_no_header(saved):
    with pytest.raises(ar.InputError, match="no column '2020'; its columns are id, n"):
        ar.read_table(saved("id,n\n1,5\n2,2020\n3,7\n4,8\n"), numeric=["2020"])


@pytest.mark.parametrize(
    "text",
    [
        ROWS,
        "Table 1;;;\n" + ROWS,
        "North Ashby,10\nPort Brook,12\n",
        "1e3 2.5\n2e3 3.5",
        "a,2024-01-01\nb,2024-01-02",
    ],
)
def test_a_row_like_those_below_it_is_never_the_header(saved, text):
    with pytest.raises(ar.InputError, match=r"looks like data.*'column 1'.*header=[12]$"):
        ar.read_table(saved(text))
    table = ar.read_table(saved(text), id="column 1")
    assert len(table) == len(text.removeprefix("Table 1;;;\n").splitlines())
    assert "no header row" in table.attrs["read"]["rules"]


@pytest.mark.parametrize(
    "names",
    [
        "name,2019,2020,2021",
        "name,0,1,2",
        "name,0-4,5-9,10+",
        "name,202351,202352,202401",
        "name,people,7,3",
        "name,x,n,c",
        "name,0,7,3",
    ],
)
def test_headings_that_are_numbers(saved, names):
    table = ar.read_table(saved(f"{names}\nA,5,7,1\nB,3,3,9\nC,4,1,1\n"))
    assert (list(table), table.attrs["read"]["notes"]) == (names.split(","), [])


@pytest.mark.parametrize(
    "rows", ["A,1,2,3\nB,1,2,3\nC,2,4,6", "A,1990,2001\nB,1985,1999", "A,2000,2000\nB,5,7"]
)
def test_numbers_that_could_be_headings_but_are_like_the_data(saved, rows):
    with pytest.raises(ar.InputError, match="looks like data"):
        ar.read_table(saved(rows))


def test_a_wanted_name_is_evidence_of_a_header(saved):
    table = ar.read_areas(saved("Name,7,3\nA,5,7\nB,3,3\n"), id="name", where=["7=5"])
    assert table["3"].tolist() == [7]


@pytest.mark.parametrize("top", ["Source;Registry\nYear;2024\n\n", "Cases\n", "Report;;\n"])
def test_what_is_above_the_header_is_recorded(saved, top):
    for options in ({}, {"numeric": ["cases"]}):
        table = ar.read_table(saved(top + "id;cases;pop\nA;1;50\nB;2;70\nC;3;10\n"), **options)
        assert (table.cases.tolist(), table.attrs["read"]["rules"]) == (
            [1, 2, 3],
            ["title lines skipped"],
        )


def test_rows_of_data_above_the_header_are_warned_of(saved):
    with pytest.warns(ar.ArealstatsWarning, match="taken to start on line 2"):
        ar.read_table(saved("Z,4\nid,n\nA,1\nB,2\n"), id="id", numeric=["n"])


def test_the_line_that_is_named_must_hold_something(saved):
    with pytest.raises(ar.InputError, match="nothing on line 9"):
        ar.read_table(saved("a,b\n1,2\n"), header=9)


def test_a_line_meant_for_another_file_is_passed_over(saved):
    table = ar.read_table(saved("id,pop\nA,10\nB,20\n"), id="id", header=2)
    assert table["pop"].to_dict() == {"A": 10, "B": 20}
    assert table.attrs["read"]["rules"] == ["header line overruled"]


def test_the_named_line_holds_though_another_has_more_names(saved):
    path = saved("id,n,pop\nid,n,people\nA,1,2\nB,3,4\n")
    assert open_table(path, ["id", "n", "pop"], Dialect(header=2)).names == ["id", "n", "people"]


def test_a_second_row_of_headings_can_be_kept_as_data(saved):
    path = saved("id,n,pop\nA,few,many\n2,1,2\n3,3,4\n")
    assert ar.read_table(path).attrs["read"]["rules"] == ["second header row"]
    assert ar.read_table(path, header=1).n.tolist() == ["few", "1", "3"]


def test_units_over_a_single_column(saved):
    assert ar.read_table(saved("id,n\n,(people)\nA,1\nB,3\n"), id="id").n.tolist() == [1, 3]
    assert len(ar.read_table(saved("note,n\n,few\nA,1\n,3\n"))) == 3


def test_units_under_headings_that_could_be_values(saved):
    table = ar.read_table(saved("id,n,2020\n,cases,people\nA,1,20\nB,3,40\n"))
    assert table.n.tolist() == [1, 3]


def test_joined_files_row_names_and_keys_are_recorded(saved):
    for text, rule in (
        ("id,n\nA,1\nid,n\nB,2\n", "repeated headers skipped"),
        ("id;n\n1;A;1\n2;B;2\n", "row names assumed"),
        ("sex,id\\time\tn\nT,A\t1\nT,B\t2\n", "keys split"),
    ):
        table = ar.read_table(saved(text), id="id")
        assert (table.n.to_dict(), table.attrs["read"]["rules"]) == ({"A": 1, "B": 2}, [rule])
    assert ar.read_table(saved(text), numeric=["n"]).attrs["read"]["rules"] == []


@pytest.mark.parametrize("top", ["Area,Cases,,People,\n,", "Area,Cases,Cases,People,People\nArea,"])
def test_headings_in_two_tiers(saved, top):
    path = saved(f"{top}2020,2021,2020,2021\nA,1,2,30,40\nB,5,3,70,60\n")
    table = ar.read_table(path, id="Area")
    assert list(table) == ["Cases 2020", "Cases 2021", "People 2020", "People 2021"]
    assert table.to_numpy().tolist() == [[1, 2, 30, 40], [5, 3, 70, 60]]


def test_names_are_wanted_from_both_tiers(saved):
    path = saved("Area,People,\n,2020,2021\nA,30,40\nB,70,60\n")
    assert ar.read_table(path, id="Area", numeric=["2020", "2021"])["2021"].tolist() == [40, 60]


def test_repeated_headings_over_data_have_no_second_tier(saved):
    assert len(ar.read_table(saved("id,note,note\nA,one,two\nB,three,four\n"))) == 2


def test_a_title_of_two_cells_is_no_better_than_a_header_with_numbers(saved):
    table = ar.read_table(saved("Table,One,,\nName,People,7,3\nA,5,7,1\nB,3,3,9\nC,4,1,1\n"))
    assert list(table) == ["Name", "People", "7", "3"]


def test_the_first_rows_may_lack_values(saved):
    table = ar.read_table(saved(";;a;b\n00998;Town Y;;\n00999;Town Z;;\n" + ROWS))
    assert table["column 1"].tolist()[:3] == ["00998", "00999", "01000"]


def test_a_wanted_value_on_the_named_line_does_not_make_it_a_header(saved):
    table = open_table(saved("id,2020\n1,2020\n2,5\n3,7\n"), ["id", "2020"], Dialect(header=2))
    assert len(table) == 3


@pytest.mark.parametrize("first", ["-;-", "NA;x", "1999;2003", "2020;2021"])
def test_a_first_row_that_gives_little_evidence(saved, first):
    text = f"Table 1;;;\n;;2020;2021\nA;Town A;{first}\nB;Town B;1001;1500\nC;Kiel;1021;900\n"
    assert ar.read_table(saved(text))["column 1"].tolist() == ["A", "B", "C"]


def test_unnamed_columns_in_a_table_of_words(saved):
    assert ar.read_table(
        saved(";;sex;age\nA;Ada;f;old\nB;Lee;m;old\nC;Kiel;f;young")
    ).sex.tolist() == list("fmf")


def test_titles_to_the_right_of_a_table_of_words(saved):
    rows = "id;name;sex\nA;Ada;f\nB;Lee;m\n"
    assert list(ar.read_table(saved(";;Cases\n" + rows))) == ["id", "name", "sex"]
    assert open_table(saved(";Town;Person\n" + rows), ["id", "pop"]).names == ["id", "name", "sex"]


def test_dates_between_a_subject_and_a_unit(saved):
    table = ar.read_table(saved(";;All;\n;;31.12.2020;31.12.2021\n;;people;people\n" + ROWS))
    assert table["31.12.2020"].tolist() == SIZES


def test_years_under_words_are_the_header_but_with_a_warning(saved):
    with pytest.warns(ar.ArealstatsWarning, match="taken to start on line 2"):
        table = ar.read_table(saved(";;before;after\nCode;Name;2020;2021\nA;Ada;5;7\nB;Lee;3;1\n"))
    assert table["2021"].tolist() == [7, 1]


def test_years_over_counts_of_that_size(saved):
    assert len(ar.read_table(saved("Area,2019,2020\nA,2010,2030\nB,1950,1990\n"))) == 2
    assert len(ar.read_table(saved("Area,2020\nA,2010\nB,1950\n"), numeric=["2020"])) == 2


def test_a_line_that_underlines_the_header(saved):
    table = ar.read_table(saved("| id | n |\n|:---|---:|\n| A | 1 |\n| B | 2 |\n"))
    assert (table.n.tolist(), table.attrs["read"]["rules"]) == ([1, 2], ["ruled line skipped"])


def test_a_usual_heading_of_ids_is_evidence_of_a_header(saved):
    assert list(ar.read_table(saved("Name,7,3\nA,5,7\nB,3,3\n"))) == ["Name", "7", "3"]
    with pytest.raises(ar.InputError, match="looks like data"):
        ar.read_table(saved("County,7,3\nCounty,5,7\nCity,3,3\n"))
