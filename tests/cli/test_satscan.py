"""The words that the stand-in for SaTScan's batch program takes."""

import tomllib
from pathlib import Path

import pytest

import arealstats as ar
from arealstats.cli import main, satscan_main
from tests.io.satscan.conftest import small_study  # noqa: F401


@pytest.fixture
def file(small_study):  # noqa: F811
    return str(small_study(ResultsFile="out.txt"))


@pytest.mark.parametrize(
    "words",
    [
        "FILE --EndDate 2022/12/31 --ResultsFile new.txt --StudyPeriodCheckType 1",
        "--EndDate=2022/12/31 --ResultsFile=new.txt -n 10.3.2 --StudyPeriodCheckType=1 -f FILE",
        "--RandomSeed -5 --EndDate 2022 --ResultsFile new.txt --StudyPeriodCheckType 1 FILE",
    ],
)
def test_settings_on_the_command_line_replace_the_files(file, words, tmp_path):
    assert satscan_main([file if word == "FILE" else word for word in words.split()]) == 0
    lines = (tmp_path / "new.txt").read_text().splitlines()
    assert lines[15] == "Study period.......................: 2020/1/1 to 2022/12/31"
    assert "Written by arealstats, and not by SaTScan" in lines[4]


@pytest.mark.parametrize(
    ("words", "problem"),
    [
        ("--mail-server localhost", "the option --mail-server is not supported"),
        ("-m", "the option -m is not supported"),
        ("--EndDate", "--EndDate needs a value"),
        ("--EndDate --ScanAreas 1", "--EndDate needs a value"),
        ("--ScanAreas 1 --ScanAreas 2", "--ScanAreas is given twice"),
        ("--EndDay 3", "EndDay=3"),
        ("other.prm", "one parameter file is needed"),
    ],
)
def test_other_words_are_refused_by_name(file, words, problem, capsys, tmp_path):
    assert main(["satscan", file, *words.split()]) == 1
    assert problem in capsys.readouterr().err
    assert not (tmp_path / "out.txt").exists()


def test_the_seed_decides_the_replicates(file, tmp_path):
    satscan_main([file, "--seed", "3", "--SaveSimLLRsASCII", "y"])
    written = [float(line) for line in (tmp_path / "out.llr.txt").read_text().split()]
    assert written == pytest.approx(ar.run_satscan(file, seed=3).simulations, abs=1e-6)


def test_the_executable_is_declared_and_says_whose_it_is(capsys):
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    assert project["scripts"]["arealstats-satscan"] == "arealstats.cli:satscan_main"
    assert satscan_main(["--version"]) == 0
    assert capsys.readouterr().out == f"arealstats {ar.__version__}\n"
