"""SaTScan's parameter files, and the ways in which real ones differ."""

import shutil

import pytest

import arealstats as ar
from validation import satscan

RECORDED, _ = satscan.read_record()
pytestmark = pytest.mark.filterwarnings("ignore::arealstats.ArealstatsWarning")


@pytest.fixture
def study(tmp_path):
    """A space-time permutation study, and a way to run it with changed settings."""
    satscan.invent(4, tmp_path)
    lines = (tmp_path / "s.prm").read_text().splitlines()

    def run(write=str.encode, **changes):
        kept = [line for line in lines if line.partition("=")[0] not in changes]
        text = "\n".join([*kept, *(f"{name}={value}" for name, value in changes.items())])
        (tmp_path / "t.prm").write_bytes(write(text))
        return ar.run_satscan(tmp_path / "t.prm").clusters[0].test_statistic

    return run


STATISTIC = pytest.approx(RECORDED[4][0]["statistic"], abs=1e-6)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_from_windows(study, encoding):
    def write(text):
        return f";análise (0=a, 1=b)\n{text}\n".replace("\n", "\r\n").encode(encoding)

    assert study(write) == STATISTIC


def test_paths_of_another_machine_are_sought_beside_the_file(study, tmp_path):
    (tmp_path / "data").mkdir()
    shutil.move(tmp_path / "s.geo", tmp_path / "data")
    with pytest.warns(ar.ArealstatsWarning, match=r"CaseFile=C:.*beside the parameter file"):
        found = study(CaseFile=r"C:\My Studies\S.CAS", CoordinatesFile="/home/x/data/s.geo")
    assert found == STATISTIC
    with pytest.raises(ar.InputError, match=r"CoordinatesFile=s\.geo does not exist"):
        study()


def test_a_csv_with_a_field_map(study, tmp_path):
    rows = [line.split() for line in (tmp_path / "s.cas").read_text().splitlines()]
    cases = [f'"x, y";{r[2]};{r[0]};{"".join(r[3:])}' for r in rows for _ in range(int(r[1]))]
    (tmp_path / "c.csv").write_text("\n".join(["an export", "note;day;place;age", *cases]))
    source = {"Type": 0, "Delimiter": '";"', "Grouper": '"', "Skip": 1, "FirstRowHeader": "y"}
    source["FieldMap"] = "3,oneCount,2" + ",4" * (len(rows[0]) > 3)
    settings = {f"CaseFile-Source{name}": value for name, value in source.items()}
    assert study(CaseFile="c.csv", **settings) == STATISTIC


@pytest.mark.parametrize(
    "setting",
    [
        *("UseMetaLocationsFile=y", "UseAdjustmentsByRRFile=y", "MultipleCoordinatesType=1"),
        *("ModelType=6", "AnalysisType=5", "IncludePurelyTemporal=y", "SomethingNew=3"),
        *("IncludeClusters=2", "UseMaxCirclePopulationFileOption=y"),
    ],
)
def test_what_would_change_the_clusters_is_refused_by_name(study, setting):
    with pytest.raises(ar.InputError, match=f"{setting}.*gives another study"):
        study(**dict([("AnalysisType", 3), setting.split("=")]))


def test_settings_about_output_get_one_note(study):
    with pytest.warns(ar.ArealstatsWarning) as caught:
        assert study(OutputShapefiles="y", OutputGoogleEarthKML="y") == STATISTIC
    notes = [str(w.message) for w in caught if "Output" in str(w.message)]
    assert len(notes) == 1
    assert "OutputShapefiles, OutputGoogleEarthKML" in notes[0]


def test_a_case_outside_the_study_is_refused_unless_the_settings_allow_it(study, tmp_path):
    first = (tmp_path / "s.cas").read_text().split("\n")[0].split()
    with (tmp_path / "s.cas").open("a") as file:
        print("nowhere", *first[1:], file=file)
    with pytest.raises(ar.InputError, match=r"line 251: locations that .* lacks: nowhere"):
        study()
    assert study(GeographicalCoordinatesCheckType=1) == STATISTIC
