"""Scripts in any encoding."""

import pytest

import arealstats as ar
from arealstats.migrate.decoding import read_code
from tests.migrate.commands import accommodations, watched, write_files

LINES = ["# città", "x <- 'São Tomé'"]


def read(folder, data, **others):
    write_files(
        folder, {"code/a.R": data} | {f"{name}.Rproj": text for name, text in others.items()}
    )
    return read_code(folder / "code" / "a.R")


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_the_lines_are_the_same_in_each_encoding(tmp_path, encoding, ending):
    text = read(tmp_path, "".join(line + ending for line in LINES).encode(encoding))
    assert text.lines == LINES
    assert text.is_plain == (encoding == "utf-8" and ending != "\r")
    assert len(text.accommodations) == (encoding == "cp1252")


def test_a_guess_shows_the_first_word_of_code_that_it_bears_on(tmp_path):
    text = read(tmp_path, "\n".join(LINES).encode("cp1252"))
    assert "Windows-1252, which gives 'São' on line 2" in text.accommodations[0].detail


def test_lines_of_two_encodings_and_bytes_of_neither(tmp_path):
    text = read(tmp_path, "# é\n".encode() + b"# \xe9\x80\n# \x81\n")
    assert text.lines == ["# é", "# é€", "# \x81"]


def test_a_comment_names_the_code_page_before_the_project_does(tmp_path):
    code = "# coding: shift_jis\nx <- '表'"  # the second byte of this letter is a backslash
    text = read(tmp_path, code.encode("shift_jis"), study="Encoding: CP1251\n")
    assert (text.lines, text.code_page) == (code.split("\n"), "shift_jis")


@pytest.mark.parametrize(("setting", "word"), [("CP1251", "Київ"), ("UTF-8", "Êè¿â")])
def test_the_project_names_the_code_page(tmp_path, setting, word):
    text = read(tmp_path, "Київ".encode("cp1251"), study=f"Version: 1.0\nEncoding: {setting}\n")
    assert text.lines == [word]


def test_an_unknown_code_page_is_refused(tmp_path):
    with pytest.raises(ar.InputError, match="its comment names an unknown encoding, 'klingon'"):
        read(tmp_path, b"# coding: klingon\n# \xe9")


@pytest.mark.r("spdep")
def test_a_script_and_its_tables_agree_on_their_words(tmp_path):
    code = """for (file in c("old.csv", "new.csv")) cat(read.csv(file)$região == "São Tomé", "")
    cat(nrow(read.csv("odd.csv", colClasses = "character")), "")
    cat(grep("^--file=", commandArgs(), value = TRUE))"""
    table = "região\nSão Tomé\n"
    files = {"a.R": code.encode("cp1252"), "old.csv": table.encode("cp1252"), "new.csv": table}
    files["odd.csv"] = b"name\na\n\x81\nb\n"  # Windows-1252 lacks this byte
    done, printed = watched(tmp_path, files)
    assert printed == "TRUE TRUE 3 --file=a.R"
    assert done.source == code.split("\n")
    assert accommodations(done) == [(0, "read as", "a.R"), (1, "read as", "old.csv")]
