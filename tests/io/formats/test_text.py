"""From bytes to text."""

import pytest

import arealstats as ar


def read(tmp_path, content, **options):
    (tmp_path / "t.csv").write_bytes(content)
    return ar.read_table(tmp_path / "t.csv", **options)


@pytest.mark.parametrize(
    ("encoding", "rules"),
    [
        ("utf-8", []),
        ("utf-8-sig", []),
        ("utf-16", []),
        ("utf-16-le", ["UTF-16 assumed"]),
        ("cp1252", ["code page guessed"]),
    ],
)
def test_only_a_guess_is_recorded(tmp_path, encoding, rules):
    table = read(tmp_path, "name,n\nSão Brás,1\n".encode(encoding))
    assert (table.name[0], table.attrs["read"]["rules"]) == ("São Brás", rules)


def test_a_code_page_for_another_file_does_not_garble_utf8(tmp_path):
    with pytest.warns(ar.ArealstatsWarning, match="encoding='cp1250' was not used"):
        assert read(tmp_path, "name,n\nŁódź,1\n".encode(), encoding="cp1250").name[0] == "Łódź"


def test_a_code_page_holds_where_utf8_may_be_chance(tmp_path):
    with pytest.warns(ar.ArealstatsWarning, match="could be UTF-8"):
        assert read(tmp_path, "name,n\n山,1\n".encode("gbk"), encoding="gbk").name[0] == "山"
    assert read(tmp_path, "name,n\nŁódź,1\n".encode(), encoding="UTF8").attrs["read"]["notes"] == []


@pytest.mark.parametrize("end", [b"\x1a", b"\r\n\x1a", b"\r\n\x1a\r\n"])
def test_the_end_of_file_mark_of_dos(tmp_path, end):
    table = read(tmp_path, b"id,n\r\nA,1\r\nB,2" + end)
    assert (table.n.tolist(), table.attrs["read"]["rules"]) == ([1, 2], ["end-of-file mark"])
