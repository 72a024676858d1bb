"""Where the files go, and what becomes of those that were there."""

import datetime
from pathlib import Path

import pytest

from arealstats.cli import satscan_main
from arealstats.io.satscan.parameter_files import ParameterScan

COL = {"MostLikelyClusterEachCentroidDBase": "y"}


@pytest.fixture
def no_scan(monkeypatch):
    monkeypatch.setattr(ParameterScan, "run", lambda *_, **__: pytest.fail("the scan was run"))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("a.b.out", {"a.b.out", "a.b.col.dbf"}),
        ("bare", {"bare", "bare.col.dbf"}),
        (r"C:\Users\me\out.txt", {"out.txt", "out.col.dbf"}),
    ],
)
def test_the_tables_are_named_after_the_report(run, outputs, name, expected):
    _, messages = run(ResultsFile=name, **COL)
    assert outputs() == expected
    assert ("does not exist here, so the results go to" in messages) == ("\\" in name)


def test_a_path_is_taken_from_the_working_folder_and_a_bare_name_is_not(run, tmp_path, monkeypatch):
    for folder in ("work/results", "results"):
        (tmp_path / folder).mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "work")
    run(ResultsFile="results/<y>.txt")
    run(ResultsFile="bare.txt")
    assert Path("results", f"{datetime.date.today().year}.txt").exists()
    assert (tmp_path / "bare.txt").exists() and not list((tmp_path / "results").iterdir())


@pytest.mark.parametrize(
    ("changes", "problem"),
    [
        ({"ResultsFile": ""}, "ResultsFile must name the file of the report"),
        ({"ResultsFile": "absent/out.txt"}, "is in a folder that does not exist"),
        ({"ResultsFile": "s.cas"}, "s.cas is an input"),
        ({"ResultsFile": "s.ctl"}, "s.ctl is an input"),
        ({"ResultsFile": "s.prm"}, "s.prm is an input"),
        ({"SaveSimLLRsDBase": "perhaps"}, "SaveSimLLRsDBase=perhaps must be y or n"),
    ],
)
def test_a_bad_destination_is_refused_before_the_scan(run, outputs, no_scan, changes, problem):
    status, messages = run(**changes)
    assert status == 1 and problem in messages
    assert outputs() == set()


def test_an_input_that_is_named_like_a_table_is_left_alone(run, tmp_path, outputs):
    (places := tmp_path / "out.gis.txt").write_text(text := "a 0 0\nb 1 0\nc 3 0\nd 7 0")
    assert run(CoordinatesFile="out.gis.txt")[0] == 0
    status, messages = run(CoordinatesFile="out.gis.txt", CensusAreasReportedClustersASCII="y")
    assert status == 1 and "out.gis.txt is an input" in messages
    assert places.read_text() == text


def test_a_table_that_cannot_be_written_is_refused_before_the_scan(run, tmp_path, no_scan):
    (tmp_path / "out.col.dbf").mkdir()
    assert "out.col.dbf: it is a folder" in run(**COL)[1]


def test_a_failed_run_leaves_no_file_under_the_name_of_a_result(run, tmp_path, outputs):
    run(**COL)
    report = (tmp_path / "out.txt").read_bytes()
    status, messages = run(IsotonicScan=1, AnalysisType=1, **COL)
    assert status == 1 and "files of an earlier run were renamed" in messages
    assert outputs() == {"out.txt.earlier", "out.col.dbf.earlier"}
    assert (tmp_path / "out.txt.earlier").read_bytes() == report


def test_a_run_replaces_the_files_it_writes_and_renames_the_others(run, tmp_path, outputs):
    run(SaveSimLLRsASCII="y", **COL)
    (tmp_path / "out.col.dbf").chmod(0o600)
    _, messages = run(**COL)
    assert outputs() == {"out.txt", "out.col.dbf", "out.llr.txt.earlier"}
    assert "out.llr.txt.earlier" in messages
    assert (tmp_path / "out.col.dbf").stat().st_mode & 0o777 == 0o600


def test_checking_a_study_touches_no_file(run, outputs):
    run(**COL)
    assert run("-c")[0] == 0
    assert outputs() == {"out.txt", "out.col.dbf"}


def test_a_full_disk_leaves_none_of_the_files(run, outputs, monkeypatch):
    write = Path.write_bytes

    def write_or_fail(path, data):
        if path.name == "out.llr.txt" and len(data) > 1:
            raise OSError(28, "No space left on device")
        return write(path, data)

    monkeypatch.setattr(Path, "write_bytes", write_or_fail)
    status, messages = run(SaveSimLLRsASCII="y", **COL)
    assert status == 1 and "No space left" in messages
    assert outputs() == set()


def test_a_parameter_file_that_is_its_own_report_is_kept(small_study, capsys):
    file = small_study(ResultsFile="daily.txt")
    text, file = file.read_text(), file.rename(file.with_name("daily.txt"))
    assert satscan_main([str(file)]) == 1
    assert "is an input" in capsys.readouterr().err and file.read_text() == text


def test_a_map_is_an_earlier_runs_only_if_its_report_lists_it(run_on_the_earth, tmp_path, outputs):
    (tmp_path / "out.kmz").write_text("the user's own boundaries")
    run_on_the_earth(OutputGoogleEarthKML="y")
    run_on_the_earth()
    assert outputs() == {"out.txt", "out.kmz", "out.kml.earlier"}


def test_the_table_of_a_shapefile_that_is_an_input_is_left_alone(run, tmp_path):
    for ending in ("shp", "dbf"):
        (tmp_path / f"out.gis.{ending}").write_text("an input")
    run(CoordinatesFile="out.gis.shp")
    assert (tmp_path / "out.gis.dbf").read_text() == "an input"


def test_the_report_appears_last(run, monkeypatch):
    appeared, replace = [], Path.replace
    monkeypatch.setattr(Path, "replace", lambda *paths: appeared.append(replace(*paths).name))
    run(SaveSimLLRsASCII="y", **COL)
    assert len(appeared) == 3 and appeared[-1] == "out.txt"
