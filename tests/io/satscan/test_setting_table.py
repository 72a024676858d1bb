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
