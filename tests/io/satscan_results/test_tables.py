"""The files beside those that SaTScan wrote for the invented studies."""

import copy

import pytest

from validation import satscan_files
from validation.satscan_files import read_dbase

RECORD = satscan_files.read_record()
ALL = {"MostLikelyClusterEachCentroidDBase": "y", "SaveSimLLRsDBase": "y"}
UNEVEN = ["a 90 2021", "b 2 2021", "c 30 2021", "d 3 2021"]


@pytest.mark.parametrize("name", satscan_files.RECORDED)
def test_the_files_hold_what_satscans_do(name, tmp_path):
    ours = satscan_files.our_contents(satscan_files.RECORDED[name], tmp_path)
    assert list(satscan_files.differences(ours, RECORD[name])) == []


def test_the_comparison_notices_a_wrong_figure_and_an_empty_table():
    theirs = RECORD["gini"]
    ours = copy.deepcopy(theirs)
    ours["tables"]["sci"]["dbase"][0][4] += "1e-3"
    ours["tables"]["col"]["dbase"] = []
    found = sorted(satscan_files.differences(ours, theirs))
    assert [line.split(":")[0] for line in found] == ["col.dbf", "sci.dbf"]


def test_the_pvalue_is_the_rank_among_the_replicates_that_are_written(run, tmp_path):
    cases = [
        f"{p} {6 if (p, y) == ('a', 2023) else 2} {y}/7/1" for p in "abcd" for y in (2022, 2023)
    ]
    settings = {"AnalysisType": 4, "StartDate": "2022/1/1", "PValueReportType": 1}
    run(files={"cas": cases}, ReportClusterRank="y", CriticalValue="y", **settings, **ALL)
    first = read_dbase(tmp_path / "out.col.dbf")[1][0]
    scores = sorted(float(row["LLR"]) for row in read_dbase(tmp_path / "out.llr.dbf")[1])
    rank = 1 + sum(score >= float(first["LLR"]) - 1e-9 for score in scores)
    assert len(scores) == 99 and 1 < rank < 50
    assert float(first["P_VALUE"]) == pytest.approx(rank / 100)
    assert int(first["RECURR_INT"]) == pytest.approx(365.25 / (rank / 100), abs=0.5)
    report = (tmp_path / "out.txt").read_text()
    assert (
        f"Monte Carlo rank......: {rank}/100\n  P-value...............: {rank / 100:.2f}\n"
        in report
    )
    assert f"Recurrence interval...: {100 / rank:.1f} years\n" in report
    assert f"...... 0.05: {scores[-5]:.6f}\n...... 0.01: {scores[-1]:.6f}\n___" in report


def test_too_few_replicates_give_no_pvalue(run, tmp_path):
    run("--nsim", "98", MostLikelyClusterEachCentroidASCII="y", **ALL)
    assert read_dbase(tmp_path / "out.col.dbf")[1][0]["P_VALUE"] == ""
    assert len(read_dbase(tmp_path / "out.llr.dbf")[1]) == 98
    assert (tmp_path / "out.col.txt").read_text().split()[10] == "n/a"  # and there is no header
    assert "P-value." not in (tmp_path / "out.txt").read_text()


@pytest.mark.parametrize(("kind", "has_column"), [(0, False), (1, True), (3, False)])
def test_a_gumbel_pvalue_stands_only_beside_a_monte_carlo_one(run, tmp_path, kind, has_column):
    run(ReportGumbel="y", PValueReportType=kind, **ALL)
    first = read_dbase(tmp_path / "out.col.dbf")[1][0]
    assert ("GBL_PVALUE" in first) == has_column
    assert 0 < float(first.get("GBL_PVALUE", first["P_VALUE"])) < 1e-4


def test_a_study_without_a_cluster_has_tables_without_rows(run_on_the_earth, tmp_path):
    status, _ = run_on_the_earth(MinimumCasesInHighRateClusters=999, OutputShapefiles="y")
    assert status == 0
    assert read_dbase(tmp_path / "out.col.dbf")[1] == []
    assert "\nNo clusters were found.\n" in (tmp_path / "out.txt").read_text()


def test_locations_at_one_point_go_by_the_least_of_their_ids(run, tmp_path):
    places = {"geo": ["d 0 0", "c 9 0", "a 0 0", "b 30 0"]}
    run(files=places, IncludeRelativeRisksCensusAreasDBase="y", **ALL)
    assert read_dbase(tmp_path / "out.col.dbf")[1][0]["LOC_ID"] == "a"
    risks = read_dbase(tmp_path / "out.rr.dbf")[1]
    assert [row["LOC_ID"] for row in risks] == ["a et al", "b", "c"]
    assert "\n1.Location IDs included.: a, d\n" in (tmp_path / "out.txt").read_text()


def test_expected_cases_that_are_not_the_clusters_own_are_explained(run):
    _, messages = run(TimeTrendAdjustmentType=4)
    assert "its own expected cases are 6.50 for cluster 1" in messages  # a quarter of 2021's 26


def test_an_iterative_scan_writes_the_replicates_of_every_round(run, tmp_path):
    limits = {"IterativeScanMaxIterations": 2, "IterativeScanMaxPValue": 0.05}
    run(AnalysisType=1, IterativeScan="y", **limits, files={"cas": UNEVEN}, **ALL)
    rounds = len(read_dbase(tmp_path / "out.col.dbf")[1])
    assert rounds == 2 and len(read_dbase(tmp_path / "out.llr.dbf")[1]) == 2 * 99


def test_the_gini_coefficients_are_listed_by_size_in_percent(run, tmp_path):
    gini = {"ReportGiniClusters": "y", "ReportGiniIndexCoefficents": "y", "SpatialMaxima": "10,30"}
    _, messages = run(AnalysisType=1, MaxSpatialSizeInPopulationAtRisk=30, **gini)
    assert "but not SaTScan's HTML graph" in messages
    # Place a has a quarter of the people, and 26 of the 50 cases: 0.52 − 0.25 = 0.27.
    lines = ["10 percent............: 0", "30 percent............: 0.2700"]
    lines.append("Optimal Gini coefficient found at 30% maxima.")
    assert "\n".join(lines) in (tmp_path / "out.txt").read_text()


@pytest.mark.parametrize(
    ("analysis", "precision", "dates"),
    [(2, 1, "2021 to 2021"), (2, 2, "2021/1 to 2021/12"), (3, 1, "2021/1/1 to 2021/12/31")],
)
def test_only_in_time_alone_are_the_dates_as_coarse_as_the_cases(
    run, tmp_path, analysis, precision, dates
):
    run("--nsim", "0", AnalysisType=analysis, PrecisionCaseTimes=precision, **ALL)
    first = read_dbase(tmp_path / "out.col.dbf")[1][0]
    assert f"{first['START_DATE']} to {first['END_DATE']}" == dates
