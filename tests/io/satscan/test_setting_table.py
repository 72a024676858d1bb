"""The table of settings is the one place that knows them."""

from dataclasses import fields

import pytest

import arealstats as ar
from arealstats.io.satscan import setting_table as prm
from arealstats.io.satscan.setting_kinds import Percentage, Setting
from arealstats.scan.options import ScanOptions


def test_each_row_has_a_default_that_it_allows_and_an_option_of_its_own():
    options = [row.option for row in prm.SUPPORTED if row.option]
    assert len(set(options)) == len(options)
    assert set(options) <= {field.name for field in fields(ScanOptions)}
    defaults = {row.name: row.kind.read(row.default) for row in prm.SUPPORTED if row.default}
    assert (defaults["MonteCarloReps"], defaults["MaxSpatialSizeInPopulationAtRisk"]) == (999, 0.5)


def test_no_supported_setting_is_also_refused_or_taken_for_output():
    for row in prm.SUPPORTED:
        assert row.name not in prm.MUST_BE_OFF
        assert not prm.FURTHER_OUTPUT.fullmatch(row.name)


def test_one_row_is_enough_to_support_a_setting(small_study, monkeypatch):
    file = small_study(SignificanceLevel=20)
    with pytest.raises(ar.InputError, match=r"not supported.*SignificanceLevel=20"):
        ar.run_satscan(file)
    row = Setting("SignificanceLevel", "Inference", Percentage(), "5", option="alpha")
    monkeypatch.setattr(prm, "SUPPORTED", (*prm.SUPPORTED, row))
    assert ar.run_satscan(file).alpha == 0.2
    assert ar.run_satscan(small_study()).alpha == 0.05
    with pytest.raises(ar.InputError, match="SignificanceLevel=200 must be above 0 and at most"):
        ar.run_satscan(small_study(SignificanceLevel=200))


def test_an_unsupported_setting_is_refused_only_where_it_would_change_the_clusters(small_study):
    assert ar.run_satscan(small_study(IsotonicScan=1)).clusters[0].cases == 20
    with pytest.raises(ar.InputError, match=r"IsotonicScan=1.*gives another study"):
        ar.run_satscan(small_study(IsotonicScan=1, AnalysisType=1))


def options_of(file):
    return ar.read_study(file).prepared.options


def test_a_setting_counts_only_with_its_switches_and_in_its_analyses(small_study):
    radius = {
        "UseDistanceFromCenterOption_Reported": "y",
        "MaxSpatialSizeInDistanceFromCenter_Reported": 7,
    }
    assert options_of(small_study(**radius)).reported_radius is None
    radius["UseReportOnlySmallerClusters"] = "y"
    assert options_of(small_study(**radius)).reported_radius == 7
    assert options_of(small_study(**radius, AnalysisType=2)).reported_radius is None
    assert not options_of(small_study(ReportGiniClusters="y")).gini
    gini = options_of(small_study(ReportGiniClusters="y", AnalysisType=1, SpatialMaxima="25, 50"))
    assert gini.gini and gini.gini_sizes == (0.25, 0.5)


def test_a_size_from_the_circle_file_is_refused_only_where_it_limits_the_report(small_study):
    by_file = {"UseMaxCirclePopulationFileOption_Reported": "y"}
    assert options_of(small_study(**by_file)).reported_ubpop is None
    with pytest.raises(ar.InputError, match=r"Option_Reported=y\. Turning a setting off"):
        options_of(small_study(**by_file, UseReportOnlySmallerClusters="y"))


def test_settings_that_do_not_go_together_are_refused_before_the_scan(small_study):
    message = r"SpatialAdjustmentType=2 needs a scan in both space and time.*another study"
    with pytest.raises(ar.InputError, match=message):
        options_of(small_study(SpatialAdjustmentType=2, AnalysisType=1))


def test_the_permutation_model_ignores_a_trend_and_says_so(small_study):
    plain = ar.run_satscan(small_study(ModelType=2))
    scan = ar.run_satscan(small_study(ModelType=2, TimeTrendAdjustmentType=1))
    assert scan.to_frame().equals(plain.to_frame())
    assert "setting ignored" in set(scan.read.rules) - set(plain.read.rules)


def test_each_data_set_is_read_from_its_own_files(small_study):
    files = {"cas2": ["b 7 2022/7/1"], "pop2": [f"{place} 2020 50" for place in "abcd"]}
    second = {"CaseFile2": "s.cas2", "PopulationFile2": "s.pop2", "DataSet2-Name": "measles"}
    file = small_study(files, **second)
    assert ar.read_study(file).read.cases == 57
    totals = [(s.name, s.total_cases, s.total_population) for s in ar.run_satscan(file).data_sets]
    assert totals == [("Data Set #1", 50, 4000), ("measles", 7, 200)]
    with pytest.raises(ar.InputError, match="PopulationFile2 must name a file"):
        ar.read_study(small_study(files, CaseFile2="s.cas2"))
    with pytest.raises(ar.InputError, match="CaseFile2 must name a file"):
        ar.read_study(small_study(files, CaseFile3="s.cas2", PopulationFile3="s.pop2"))
