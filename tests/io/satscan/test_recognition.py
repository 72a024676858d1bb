"""A parameter file is known by its content."""

import json

import pytest

import arealstats as ar
from arealstats.cli import main
from arealstats.io.satscan.recognition import is_parameter_file


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("name", ["daily.txt", "daily", "daily.cas"])
def test_a_parameter_file_may_have_any_name(small_study, name, encoding):
    file = small_study()
    renamed = file.with_name(name)
    renamed.write_text(file.read_text(), encoding=encoding, newline="\r")
    assert ar.scan_study(ar.read_study(renamed), nsim=0).clusters[0].cases == 20


def test_the_commands_take_it_for_a_parameter_file(small_study, capsys):
    file = small_study()
    renamed = str(file.rename(file.with_name("daily.txt")))
    assert main(["scan", renamed, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["clusters"][0]["cases"] == 20
    assert main(["scan", renamed, "--planar"]) == 1
    assert "holds its own settings, and does not take --planar" in capsys.readouterr().err


def test_a_table_whose_notes_name_one_setting_is_not_one(tmp_path):
    (table := tmp_path / "t.txt").write_text("id cases\na 1\nStartDate=2020\nstartdate=2021")
    assert not is_parameter_file(table)
    assert not is_parameter_file(tmp_path / "absent.txt")
    assert not is_parameter_file(tmp_path)
