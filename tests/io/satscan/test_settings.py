"""Bad values in a parameter file: each is refused in one line that names its setting."""

import math
import random
import re

import pytest

import arealstats as ar
from arealstats.cli import main
from arealstats.core.errors import SizeError, spelt

# A prospective Poisson study in which every supported setting has a part.
SETTINGS = {
    "CaseFile": "s.cas",
    "CaseFile-SourceType": "0",
    "CaseFile-SourceDelimiter": '","',
    "CaseFile-SourceGrouper": '"',
    "CaseFile-SourceSkip": "0",
    "CaseFile-SourceFirstRowHeader": "y",
    "CaseFile-SourceFieldMap": "1,2,3",
    "PopulationFile": "s.pop",
    "CoordinatesFile": "s.geo",
    "CoordinatesType": "0",
    "PrecisionCaseTimes": "3",
    "StartDate": "2020/1/1",
    "EndDate": "2023/12/31",
    "AnalysisType": "4",
    "ModelType": "0",
    "ScanAreas": "1",
    "TimeAggregationUnits": "1",
    "TimeAggregationLength": "1",
    "StudyPeriodCheckType": "0",
    "GeographicalCoordinatesCheckType": "0",
    "MaxSpatialSizeInPopulationAtRisk": "50",
    "UseDistanceFromCenterOption": "y",
    "MaxSpatialSizeInDistanceFromCenter": "500",
    "MinimumTemporalClusterSize": "1",
    "MaxTemporalSizeInterpretation": "0",
    "MaxTemporalSize": "50",
    "MinimumCasesInHighRateClusters": "2",
    "MinimumCasesInLowRateClusters": "0",
    "TimeTrendAdjustmentType": "2",
    "TimeTrendPercentage": "0",
    "AdjustForWeeklyTrends": "n",
    "PValueReportType": "1",
    "MonteCarloReps": "9",
    "RandomSeed": "1",
    "CriteriaForReportingSecondaryClusters": "0",
    "ReportHierarchicalClusters": "y",
    "ProspectiveFrequencyType": "5",
    "ProspectiveFrequency": "2",
}
BERNOULLI = {"AnalysisType": "3", "ModelType": "1", "TimeTrendAdjustmentType": "0"}
BERNOULLI |= {"ControlFile": "s.ctl", "IncludeClusters": "0", "TimeAggregationUnits": "2"}
BERNOULLI |= {"MaxTemporalSizeInterpretation": "1", "MaxTemporalSize": "6"}
GENERIC = {"PrecisionCaseTimes": "4", "TimeAggregationUnits": "4", "CaseFile": "steps.cas"}
GENERIC |= {"StartDate": "2020", "EndDate": "2023"}
STUDIES = {
    "poisson": SETTINGS,
    "bernoulli": SETTINGS | BERNOULLI,
    "generic": SETTINGS | GENERIC,
    "spatial": SETTINGS | {"AnalysisType": "1"},
}
NEVER_RIGHT = ["nan", "inf", "-inf", "1e999", "abc", "1_0x", "0x10", "²", "2020/13/45", "9" * 5000]
EXTREME = [
    *("", ".", "..", "/", "\\", '"', '""', "C:", "s.prm", "s.geo", "s.pop", "a/" * 3000, "1,5"),
    *("-1", "0", "00", "0.5", "1e-320", "101", "5000", "9999", "0100", "9999/12/31", "-99.99999"),
    *("2147483648", "1e18", "-1e18", "1e308", "9" * 15, "9" * 19, "-" + "9" * 19),
]
# Our flags, and the names of our arguments that are not also plain words.
OURS = re.compile(r"--[a-z]|\b(ubpop|nsim|longlat|(min|max|time|day)_\w+)\b|^(start|end):")


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Write four places with 2 cases a year each, but for 20 in place a in the last year."""
    monkeypatch.chdir(tmp_path)
    rows = [(place, year) for place in "abcd" for year in range(2020, 2024)]
    counts = [(place, 20 if (place, year) == ("a", 2023) else 2, year) for place, year in rows]
    for name, lines in {
        "s.cas": ["id,n,day", *(f"{place},{n},{year}/7/1" for place, n, year in counts)],
        "steps.cas": ["id,n,day", *(f"{place},{n},{year}" for place, n, year in counts)],
        "s.ctl": [f"{place} 50 {year}/7/1" for place, year in rows],
        "s.pop": [f"{place} 2020 1000" for place in "abcd"],
        "s.geo": [f"{place} {100 * k} {k * k}" for k, place in enumerate("abcd")],
    }.items():
        (tmp_path / name).write_text("\n".join(lines))

    def parameter_file(settings):
        text = "\n".join(f"{name}={value}" for name, value in settings.items())
        (tmp_path / "s.prm").write_text(text, encoding="utf-8")
        return "s.prm"

    return parameter_file


def refusal(file):
    """Run a study, and return its error, or None if it gave a sound result."""
    try:
        clusters = ar.run_satscan(file).clusters
    except ar.InputError as error:
        message = str(error)
        assert "\n" not in message
        assert "s.prm" in message
        assert not OURS.search(message), message
        return message
    assert all(math.isfinite(c.test_statistic) and 0 < c.pvalue <= 1 for c in clusters)
    return None


@pytest.mark.parametrize("study", STUDIES)
def test_the_studies_run_as_they_are(write, study):
    best = ar.run_satscan(write(STUDIES[study])).clusters[0]
    assert list(best.ids) == ["a"]
    assert best.cases == (26 if study == "spatial" else 20)


@pytest.mark.parametrize("name", [*SETTINGS, "ControlFile", "IncludeClusters"])
def test_what_is_never_right_is_refused_by_name(write, name):
    settings = SETTINGS if name in SETTINGS else STUDIES["bernoulli"]
    for value in NEVER_RIGHT:
        if name.endswith(("Delimiter", "Grouper")) and len(value) == 1:
            continue
        assert f"{name}={value[:200]}" in refusal(write(settings | {name: value}))


@pytest.mark.parametrize("study", STUDIES)
def test_an_extreme_value_runs_or_is_refused_by_name(write, study):
    draw = random.Random(study)
    for name in STUDIES[study]:
        for value in draw.sample(EXTREME, 4):
            message = refusal(write(STUDIES[study] | {name: value}))
            # Without a value the default holds, and it may be another setting that does not suit.
            assert message is None or name in message or not value, (name, value, message)


@pytest.mark.parametrize(
    ("setting", "problem"),
    [
        ("CaseFile=.", "must name a file"),
        ("CaseFile=..", "is a folder"),
        ("CaseFile-SourceSkip=-3", "must be at least 0"),
        ("CaseFile-SourceFieldMap=1,2,00", "is not supported"),
        ("CaseFile-SourceGrouper=,", "must differ"),
        ("TimeAggregationLength=5000", "two periods or more"),
        ("TimeAggregationLength=3", "two periods or more"),
        ("EndDate=2019", "is before StartDate=2020/1/1"),
        ("StartDate=2021/1/1", "outside the study period"),
        ("MaxTemporalSize=101", "must be above 0 and at most 100"),
        ("MinimumTemporalClusterSize=3", "leaves no window"),
        ("MaxSpatialSizeInPopulationAtRisk=0", "must be above 0 and at most 100"),
        ("MaxSpatialSizeInPopulationAtRisk=1", "no zone is possible"),
        ("MaxSpatialSizeInDistanceFromCenter=-1", "must be at least 0"),
        ("MinimumCasesInLowRateClusters=-1", "must be at least 0"),
        ("MonteCarloReps=9.5", "must be a whole number"),
        ("MonteCarloReps=9_9", "must be a number"),
        ("CoordinatesType=1", "line 2: the latitude is beyond"),
        ("StudyPeriodCheckType=2", "it may be 0, 1"),
        ("TimeTrendPercentage=-100", "must be above -100"),
        ("TimeTrendPercentage=1e12", "by a factor of more than"),
        ("TimeTrendPercentage=-99.9999999", "by a factor of more than"),
        ("AdjustForWeeklyTrends=y", "needs periods of one day"),
        ("ProspectiveFrequency=0", "must be above 0"),
        ("ModelType=5", "field 4, the value, is missing"),
        ("CaseFile-SourceSkip=99", "is empty"),
        ("StartDate=x", "^StartDate=x: 'x' is not a date"),
    ],
)
def test_the_refusal_says_what_is_wrong(write, setting, problem):
    name, _, value = setting.partition("=")
    changes = {name: value} | ({"TimeTrendAdjustmentType": "0"} if name == "ModelType" else {})
    message = refusal(write(SETTINGS | changes))
    assert setting in message
    assert re.search(problem, message)


def test_a_study_that_is_too_large_is_still_a_size_error(write):
    with pytest.raises(SizeError, match="EndDate=99999999999999"):
        ar.run_satscan(write(STUDIES["generic"] | {"EndDate": "9" * 14}))


def test_settings_for_the_report_are_checked_before_the_data_are_scanned(write):
    changes = {"PValueReportType": "7", "CaseFile": "absent.cas"}
    assert "PValueReportType=7" in refusal(write(SETTINGS | changes))


def test_the_recurrence_interval_follows_the_frequency_of_prospective_analyses(write):
    best = ar.run_satscan(write(SETTINGS)).clusters[0]
    assert best.recurrence_interval == pytest.approx(2 * 365.25 / 0.1)
    looking_back = ar.run_satscan(write(SETTINGS | {"AnalysisType": "3"})).clusters[0]
    assert math.isnan(looking_back.recurrence_interval)


def test_the_command_names_the_setting_unless_a_flag_took_its_place(write, capsys):
    assert main(["scan", write(SETTINGS | {"MaxSpatialSizeInPopulationAtRisk": "1"})]) == 1
    assert "more than MaxSpatialSizeInPopulationAtRisk=1 of" in capsys.readouterr().err
    assert main(["scan", write(SETTINGS), "--nsim", "-1"]) == 1
    assert "--nsim must be" in capsys.readouterr().err
    assert spelt("ubpop") == "ubpop"
