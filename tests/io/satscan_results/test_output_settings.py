"""Each request is met, or is named."""

import subprocess
import webbrowser

import pytest

from arealstats.io.satscan import setting_table as prm
from arealstats.io.satscan_results.output_settings import HONOURED


def test_a_scan_that_writes_no_files_accepts_every_output_setting():
    for row in HONOURED:
        assert prm.FURTHER_OUTPUT.fullmatch(row.name) or prm.UNUSED.fullmatch(row.name)


def test_mail_and_viewers_are_named_and_never_acted_on(run, tmp_path, outputs, monkeypatch):
    for module, name in ((subprocess, "Popen"), (webbrowser, "open")):
        monkeypatch.setattr(module, name, lambda *_, **__: pytest.fail("a program was started"))
    _, messages = run(
        LaunchMapViewer="y",
        EmailAlwaysSummary="y",
        EmailAlwaysRecipients="someone@example.org",
        OutputTemporalGraphHTML="y",
        ReportClusterRank="y",
        **{"CaseFile-SourceLinelistFieldMap": '0:0:"id"'},
    )
    assert "it did not act on LaunchMapViewer, EmailAlwaysSummary\n" in messages
    assert "ask for: OutputTemporalGraphHTML, CaseFile-SourceLinelistFieldMap\n" in messages
    report = (tmp_path / "out.txt").read_text()
    assert "OutputTemporalGraphHTML" in report.partition("\nWARNINGS\n")[2]
    assert "example.org" not in report and outputs() == {"out.txt"}


@pytest.mark.parametrize(
    ("setting", "changes", "reason"),
    [
        ("OutputGoogleEarthKML", {}, "a map needs latitudes and longitudes"),
        ("SaveSimLLRsDBase", {"MonteCarloReps": 0}, "there are no replicates"),
        ("IncludeRelativeRisksCensusAreasASCII", {"AnalysisType": 2}, "a purely temporal analysis"),
    ],
)
def test_a_file_that_the_study_cannot_have_is_named(run, outputs, setting, changes, reason):
    status, messages = run(**{setting: "y"}, **changes)
    assert status == 0 and f"the request of {setting} cannot be met: {reason}" in messages
    assert outputs() == {"out.txt"}


def test_a_shapefile_brings_its_table(run_on_the_earth, outputs):
    clusters = {"out.txt", *(f"out.col.{part}" for part in ("shp", "shx", "prj", "dbf"))}
    run_on_the_earth(OutputShapefiles="y")
    assert outputs() == clusters
    run_on_the_earth(OutputShapefiles="y", CensusAreasReportedClustersASCII="y")
    assert outputs() - clusters == {f"out.gis.{end}" for end in ("shp", "shx", "prj", "dbf", "txt")}


def test_a_shapefile_that_can_have_no_shapes_still_brings_its_table(run, outputs):
    _, messages = run(OutputShapefiles="y")
    assert "OutputShapefiles cannot be met: a map needs latitudes" in messages
    assert outputs() == {"out.txt", "out.col.dbf"}
