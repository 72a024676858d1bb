"""Notes under a table."""

import warnings

import pytest

import arealstats as ar


@pytest.mark.parametrize("last", ["&", "&;", "---;---", "***", ".", "&\n\n="])
def test_a_last_line_of_punctuation_is_no_row(saved, last):
    with warnings.catch_warnings():
        warnings.simplefilter("error", ar.ArealstatsWarning)
        table = ar.read_table(saved(f"id;n\nA;1\nB;2\nC;3\n{last}\n"))
    assert (table.n.tolist(), table.attrs["read"]["rules"]) == ([1, 2, 3], ["footer skipped"])


def test_punctuation_after_a_note(saved):
    with pytest.warns(ar.ArealstatsWarning, match="lines 4 to 6 taken as notes"):
        assert len(ar.read_table(saved("id;n\nA;1\nB;2\nFonte: x\nmais\n&\n"))) == 2


def test_marks_for_missing_values_are_rows(saved):
    assert len(ar.read_table(saved("a,b\n1,2\n-,-\n"))) == 2
    assert [len(ar.read_table(saved(f"n\n1\n2\n{last}\n"))) for last in "-&"] == [3, 2]


def test_a_place_may_be_named_like_a_note(saved):
    table = ar.read_table(saved("town,sex\nCoari,f\nTefé,m\nFonte Boa,f\n"))
    assert table.town.tolist() == ["Coari", "Tefé", "Fonte Boa"]


@pytest.mark.parametrize("last", ["Source: Registry, 2020", "Source,Registry"])
def test_a_note_that_splits_like_a_row(saved, last):
    with pytest.warns(ar.ArealstatsWarning, match="line 4 taken as a note"):
        assert ar.read_table(saved(f"id,n\nA,1\nB,2\n{last}\n")).n.tolist() == [1, 2]


def test_a_note_under_words_leaves_columns_empty(saved):
    table = ar.read_table(saved("town,sex,age\nCoari,f,old\nTefé,m,young\nSource,Registry,\n"))
    assert table.town.tolist() == ["Coari", "Tefé"]
