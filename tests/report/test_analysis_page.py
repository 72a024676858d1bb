"""The page of the standard analysis, made from real tests and scans."""

import re
import warnings

import numpy as np
import pytest

import arealstats as ar
from arealstats.report import duration
from arealstats.report.area_data import read_area_data
from tests.report.reading import code_of, columns_of, legends_of, text_of


@pytest.fixture(scope="module")
def listw(town):
    return ar.nb2listw(ar.poly2nb(town))


@pytest.fixture(scope="module")
def page(town, listw):
    return ar.html_report(town, "cases", "people", listw, names="name", per=10_000)


def test_the_summary_says_where_how_much_and_how_sure(page, town):
    said, total = text_of(page), town.cases.sum()
    risk = 60 / ((total - 540) / 55)
    assert f"64 areas hold {total:,} cases in a population of 640,000" in said
    assert (
        f"Cluster 1: high risk in 9 areas. It has 540 cases where {9 * total / 64:.1f} were "
        f"expected: its risk is {risk:.2f} times that of the rest of the map. Of 999 maps made by "
        "chance, none had so striking a cluster anywhere (p = 0.001), which is strong evidence."
    ) in said
    assert "9 areas unusually high for their size" in said
    assert re.search(r"1 area unusually low for its size.*? Ward 63 \(2; 0.242 to 7.22\)", said)
    assert re.search(r"hot spots\. [^:]*: Ward 0 \(60\), Ward 1 \(60\)", said)
    assert "Nothing is adjusted for age" in said
    assert re.search(r"<details><summary>and 3 more</summary>(Ward \d+[,.] ?){3}</details>", page)


def test_no_p_value_is_zero(listw, town):
    # P(X ≥ 60,000) where some 25,000 are expected is far below the least float.
    page = ar.html_report(town, 1000 * town.cases, 1000 * town.people, listw, nsim=19)
    assert 0 < columns_of(page)["Poisson p"][0] < 1e-100
    assert re.search(r"Moran's I [\d.]+ [\d.]+ < 0.0001", text_of(page))
    assert not re.search(r"p = 0(\.0*)?[^.\d]", text_of(page))


def test_raw_and_smoothed_maps_share_their_classes(sids):
    listw = ar.nb2listw(ar.poly2nb(sids))
    raw, smoothed, chance, *_ = legends_of(ar.html_report(sids, sids.SID74, sids.BIR74, listw))
    assert len(smoothed) > 3
    assert smoothed.items() <= raw.items()
    assert {name.split()[-1] for name in chance} == {"0.001", "0.01", "0.05", "significant"}


def test_expected_counts_move_the_cluster(town, listw):
    # They explain the nine at the origin, and leave ward 45 with four times its due.
    ex = town.cases.astype(float).mask(town.index == "045", town.cases / 4)
    page = ar.html_report(town, town.cases, None, listw, ex=ex, nsim=99)
    columns, said = columns_of(page), text_of(page)
    assert columns["standardised ratio"] == [4 if k == 45 else 1 for k in range(64)]
    assert [k for k, side in enumerate(columns["funnel"]) if side != "within"] == [45]
    assert np.flatnonzero(np.array(columns["scan cluster"]) == 1).tolist() == [45]
    due = ex["045"]
    at_par = due * town.cases.sum() / ex.sum()
    assert f"{due:g} were expected, or {at_par:.4g} at the whole map's ratio" in said
    assert "its risk is 4.00 times" in said
    assert "Expected counts are used throughout" in said
    assert not {"population", "rate"} & set(columns)


def test_gaps_are_left_out_and_named(town, listw, capsys):
    cases, pop = town.cases.astype(float), town.people.astype(float)
    cases.iloc[[9, 20]], pop.iloc[[20, 30, 40]] = (np.nan, 0), (0, 0, np.nan)
    with pytest.warns(ar.ArealstatsWarning) as caught:
        page = ar.html_report(town, cases, pop, listw, names=town.name, nsim=99)
    assert [str(w.message) for w in caught][:2] == [
        f"left out 2 areas with no data, and the {cases.iloc[40]:g} cases there: Ward 9, Ward 40",
        f"left out 2 areas with no people, and the {cases.iloc[30]:g} cases there: "
        "Ward 20, Ward 30",
    ]
    columns, said = columns_of(page), text_of(page)
    assert np.flatnonzero(np.isnan(columns["rate per 1,000"])).tolist() == [9, 20, 30, 40]
    assert columns["rate per 1,000"][63] == pytest.approx(0.2)
    hot = np.flatnonzero(np.array(columns["scan cluster"]) == 1).tolist()
    assert hot == [0, 1, 2, 8, 10, 16, 17, 18]
    assert "Left out: 2 areas with no people. The findings say nothing about Ward 20, Ward" in said
    assert all({"no data", "no people"} & set(legend) for legend in legends_of(page))

    rest = town.drop(town.index[[9, 20, 30, 40]])
    moran = ar.moran_test(rest.cases, ar.nb2listw(ar.poly2nb(rest))).estimate
    assert f"Moran's I is {moran:.3f}" in said
    exec(code_of(page)[0], {"ar": ar, "areas": town, "cases": cases, "pop": pop, "lw": listw})
    assert f"{moran:.5f}"[:-1] in capsys.readouterr().out


def test_a_map_without_a_cluster_says_so(town, listw):
    page = ar.html_report(town, 20 + np.arange(64) % 3, town.people, listw, nsim=99)
    assert "No cluster stands out from chance" in text_of(page)
    assert "No single area is unusually high" in text_of(page)
    assert '<li class="high">' not in page.partition("hot spot")[0]


def test_a_single_case_is_no_cluster(town, listw):
    page = ar.html_report(town, (np.arange(64) == 30).astype(int), town.people, listw, nsim=9)
    assert "No cluster was found." in text_of(page)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ({"cases": "cases"}, "give either var, or cases with pop or ex"),
        ({"cases": "cases", "pop": "people", "var": "cases"}, "give either"),
        ({"var": "cases", "ubpop": 0.1}, "ubpop is for the scan"),
        ({"cases": "cases", "ex": "people", "type": "binomial"}, "need the Poisson scan"),
        ({"cases": [0] * 64, "pop": "people"}, "no cases"),
        ({"cases": "cases", "pop": [-1] + [9] * 63}, "pop is negative in area 000"),
        ({"var": [1, 2] + [np.nan] * 62}, "at least 3 areas with data"),
        ({"var": "cases", "names": ["a"]}, "names must hold one label"),
    ],
)
def test_a_mistake_is_named(town, listw, data, cause):
    data = {k: town.get(v, v) if isinstance(v, str) else v for k, v in data.items()}
    with pytest.raises(ar.InputError, match=cause):
        ar.html_report(town, listw=listw, **data)


def test_a_scan_of_hours_is_announced_before_any_work(monkeypatch):
    monkeypatch.setattr("arealstats.scan.engine.cost.thread_count", lambda: 2)
    monkeypatch.setattr("arealstats.report.analysis.scan_test", pytest.fail)
    y, x = np.divmod(np.arange(300**2), 300)
    data = np.column_stack([x, y]), x % 3, 100 + y, ar.nb2listw(ar.cell2nb(300, 300))
    with pytest.raises(ar.SizeError, match=r"roughly [\d.]+ hours\. With ubpop=0\.\d+") as refusal:
        ar.html_report(*data, nsim=199_999)
    assert "give ubpop=0.5" in str(refusal.value)

    study = read_area_data(data[0], data[3].ids, cases=data[1], pop=data[2])
    with pytest.warns(ar.ArealstatsWarning, match="hours"):
        duration.check_duration(study, 199_999, {"ubpop": 0.5})
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        duration.check_duration(study, 999, {"ubpop": 0.001})
        duration.check_duration(study, 999, {"max_radius": 3})
