"""Which file gives a column, and the advice for ids that do not match."""

import pytest

import arealstats as ar

MAP = "id,x,y\nA,1,2\nB,3,4\n"
PEOPLE = "id,Deaths,ex,x,y,pop\nA,<5,90,7,7,1000\nB,200,80,8,8,3000\n"


@pytest.mark.parametrize("cases", ["deaths", "DEATHS"])
def test_a_table_of_people_replaces_no_named_column(saved, cases):
    files = saved(MAP, "m.csv"), saved("id,deaths,ex\nB,5,4.5\nA,3,3.5\n")
    named = {"id": "id", "cases": cases, "pop": "pop", "ex": "ex", "x": "x", "y": "y"}
    areas = ar.read_areas(*files, pop_data=saved(PEOPLE, "p.csv"), **named)
    expected = {"x": [1, 3], "y": [2, 4], cases: [3, 5], "ex": [3.5, 4.5], "pop": [1000, 3000]}
    assert areas.to_dict("list") == expected
    assert areas.attrs["read"]["rules"] == ["column in two files"]


def test_the_bounds_of_a_replaced_column_go_with_it(saved):
    files = saved(PEOPLE, "m.csv"), saved("id,deaths\nA,3\nB,5\n")
    areas = ar.read_areas(*files, id="id", cases="deaths")
    assert list(areas.filter(like="eaths")) == ["deaths"]


def test_a_line_list_does_not_replace_the_people_of_the_map(saved):
    files = saved("id,pop\nA,10\nB,20\n", "m.csv"), saved("id,pop\nA,1\nB,2\n")
    assert ar.read_areas(*files, id="id", pop="pop", count=True)["pop"].tolist() == [10, 20]


def test_a_table_of_a_part_of_the_map(saved):
    files = saved(MAP, "m.csv"), saved("id,n\nA,3\n")
    with pytest.raises(ar.InputError, match="leave out the rest with drop_unmatched=True"):
        ar.read_areas(*files, id="id", cases="n")


@pytest.mark.parametrize(
    ("people", "advice"), [("P,1\nQ,2", "id and pop_id"), ("A,1", "use drop_unmatched=True")]
)
def test_unmatched_people(saved, people, advice):
    with pytest.raises(ar.InputError, match=advice):
        ar.read_areas(saved(MAP), id="id", pop="n", pop_data=saved(f"id,n\n{people}", "p.csv"))


@pytest.mark.parametrize("suffix", [" County", " County, Georgia"])
def test_a_common_suffix(saved, suffix):
    plain = saved("id,m\nAppling,1\nBen Hill,2\nClay,3\n", "m.csv")
    longer = saved(f'id,n\n"Clay{suffix}",30\n"Appling{suffix}",10\n"Ben Hill{suffix}",20\n')
    for files in ((plain, longer), (longer, plain)):
        with pytest.warns(ar.ArealstatsWarning, match=f"dropping the suffix '{suffix}'"):
            areas = ar.read_areas(*files, id="id")
        assert (areas.n == 10 * areas.m).all()


def test_the_end_of_a_word_is_no_suffix(saved):
    with pytest.raises(ar.InputError, match="unmatched ids"):
        ar.read_areas(saved("id\nNew\nMil\n", "m.csv"), saved("id\nNewton\nMilton\n"), id="id")


def test_counted_cases_are_not_replaced(saved):
    files = saved(MAP, "m.csv"), saved("id\nA\nB\nB\n")
    people = saved("id,cases,pop\nA,70,100\nB,80,200\n", "p.csv")
    areas = ar.read_areas(*files, id="id", count=True, pop="pop", pop_data=people)
    assert areas.cases.tolist() == [1, 2]


@pytest.mark.parametrize("data_id", [None, "county"])
def test_the_cases_are_never_suggested_as_ids(saved, data_id):
    areas = saved("code,size\n61,5\n63,7\n81,2\n", "areas.csv")
    table = saved("county,y\n1,6\n3,6\n1,8\n")
    with pytest.raises(ar.InputError) as caught:
        ar.read_areas(areas, table, id="code", data_id=data_id, cases="y", sum=True)
    assert "y+county" not in str(caught.value)
