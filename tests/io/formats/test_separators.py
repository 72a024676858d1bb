"""The separator of a text, and its comments."""

import pytest

import arealstats as ar

TOWNS = ["North Ashby", "Port Brook", "New Farley", "East Elm Vale"]


@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
@pytest.mark.parametrize("title", ["", "Daily cases\n"])
@pytest.mark.parametrize("dates", ["1/22/20 1/23/20 1/24/20", "2023-01 2023-02 2023-03", "1 2 3"])
def test_headings_that_are_dates(saved, separator, title, dates):
    rows = [["name", "pop", *dates.split()], *([town, "1000", "4", "0", "3"] for town in TOWNS)]
    table = ar.read_table(saved(title + "\n".join(map(separator.join, rows))))
    assert (list(table), table.name.tolist()) == (rows[0], TOWNS)


def test_a_word_of_a_heading_does_not_make_spaces_the_separator(saved):
    with pytest.raises(ar.InputError, match="its columns are town, all cases"):
        ar.read_table(saved("town,all cases\nNorth Ashby,1\nPort Brook,2\n"), numeric=["cases"])


def test_decimal_commas_between_spaces(saved):
    table = ar.read_table(saved("id rate\nA 1,5\nB 2,5\nC 3,5\n"))
    assert (table.rate.tolist(), table.attrs["read"]["rules"][0]) == (
        [1.5, 2.5, 3.5],
        "split at spaces",
    )


@pytest.mark.parametrize("given", [";", ",", "tab", "space", ":"])
@pytest.mark.parametrize("other", [",", ";", " "])
def test_a_given_separator_spares_the_files_that_it_does_not_split(saved, given, other):
    own = {"tab": "\t", "space": " "}.get(given, given)
    cases = saved(f'id{own}n\n"A a"{own}1\n"B b"{own}2\n')
    people = saved(f'id{other}pop\n"A a"{other}"10,5"\n"B b"{other}"20,5"\n', "p.csv")
    areas = ar.read_areas(cases, id="id", cases="n", pop="pop", pop_data=people, sep=given)
    assert (areas.n.tolist(), areas["pop"].tolist()) == ([1, 2], [10.5, 20.5])
    assert ("separator overruled" in areas.attrs["read"]["rules"]) == (own != other)


def test_a_given_separator_keeps_one_column_whole(saved):
    assert ar.read_table(saved("Town name\nNorth Ashby\nPort Brook\n"), sep=";").shape == (2, 1)
    path = saved("County, State\nAda, ID\nLee, AL\n")
    assert ar.read_table(path, id="County, State", sep=";").index[0] == "Ada, ID"
    assert ar.read_table(path, sep=";").shape == (2, 2)


@pytest.mark.parametrize("options", [{"sep": ";"}, {"id": "id"}])
def test_a_table_under_pages_of_prose(saved, options):
    path = saved("Read this, please\n" * 60 + "id;n\n" + "".join(f"A{k};{k}\n" for k in range(9)))
    assert ar.read_table(path, header=61, **options).n.tolist() == list(range(9))


def test_a_given_separator_settles_a_tie(saved):
    path = saved("a;b,c\nd;e,f\n")
    assert [list(ar.read_table(path, sep=sep)) for sep in ";,"] == [["a", "b,c"], ["a;b", "c"]]


@pytest.mark.parametrize("top", ["", "# Made on Monday\n", "Cases by town\n", "# a, b, c\n"])
@pytest.mark.parametrize("options", [{}, {"id": "town", "numeric": ["# of cases"]}])
def test_a_heading_may_start_like_a_comment(saved, top, options):
    rows = "".join(f"{10 + k},{town},1000\n" for k, town in enumerate(TOWNS))
    table = ar.read_table(saved(f"{top}# of cases,town,pop\n{rows}"), **options)
    assert table["# of cases"].tolist() == [10, 11, 12, 13]


@pytest.mark.parametrize("separator", [",", " "])
def test_a_header_as_numpy_writes_it(saved, separator):
    text = "# id,n\n1,5\n2,7\n".replace(",", separator)
    assert ar.read_table(saved(text), id="id").n.to_dict() == {"1": 5, "2": 7}


def test_a_commented_header_over_words_is_found_by_its_names_or_its_line(saved):
    path = saved("# id,sex\nA,f\nB,m\n")
    assert ar.read_table(path, id="id").sex.tolist() == ["f", "m"]
    assert ar.read_table(path, header=1).sex.tolist() == ["f", "m"]


def test_comments_are_left_out_though_they_split_like_the_table(saved):
    table = ar.read_table(saved('# id, n\n# a "stray\nid,cases\nA,1\n# more\nB,2\n'), id="id")
    assert table.cases.tolist() == [1, 2]
    assert table.attrs["read"]["notes"][0].endswith("comments: 1, 2, 5")


def test_a_comment_that_looks_like_a_row_is_warned_of(saved):
    with pytest.warns(ar.ArealstatsWarning, match="comments: 3"):
        assert len(ar.read_table(saved("id,n\nA,1\n# B,2\nC,3\n"))) == 2


def test_a_comment_with_the_wanted_names_does_not_displace_a_header(saved):
    with pytest.raises(ar.InputError, match="its columns are code, cases"):
        ar.read_table(saved("# id, n\ncode,cases\nA,1\nB,2\n"), id="id")


def test_a_comment_among_the_rows_is_never_the_header(saved):
    table = ar.read_table(saved("# of cases,id\n10,A\n# to check,later\n11,B\n12,C\n"))
    assert table["# of cases"].tolist() == [10, 11, 12]
