"""Finding the line that holds the headings."""

import pytest

import arealstats as ar


@pytest.fixture
def file(tmp_path):
    def written(text, name="t.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return written


def test_the_line_can_be_named(file):
    table = ar.read_table(file("made,by\n\n7,3\n1,2\n"), header=3)
    assert table.to_dict("list") == {"7": [1], "3": [2]}


@pytest.mark.parametrize("line", [0, -1, 1.5, True, "2"])
def test_lines_are_counted_from_one(file, line):
    with pytest.raises(ar.InputError, match="the first line is 1"):
        ar.read_table(file("a,b\n1,2\n"), header=line)
