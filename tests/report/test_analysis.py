"""The standard analysis, apart from its page."""

import numpy as np
import pytest

import arealstats as ar


@pytest.fixture(scope="module")
def listw(town):
    return ar.nb2listw(ar.poly2nb(town))


def test_columns_may_be_named_on_a_map_in_any_order(town, listw):
    found = ar.standard_analysis(town[::-1], "cases", "people", listw, names="name", nsim=9)
    assert sorted(found.scan.clusters[0].locids) == [0, 1, 2, 8, 9, 10, 16, 17, 18]
    assert found.data.names.tolist() == town.name.tolist()
    assert found.smoothed["raw"].tolist() == (town.cases / 10_000).tolist()
    assert (found.read.cases, found.read.population) == (town.cases.sum(), 640_000)


def test_a_named_variable_keeps_its_name_and_has_no_scan(town, listw):
    found = ar.standard_analysis(town, var="cases", listw=listw, nsim=9)
    assert (found.data.label, found.scan, found.smoothed) == ("cases", None, None)
    z = (town.cases - town.cases.mean()).to_numpy()
    assert found.to_frame()["index"][:2].tolist() == pytest.approx(
        [z @ (listw.sparse @ z) / (z @ z)] * 2
    )


@pytest.mark.parametrize(
    ("options", "rr"), [({}, 1), ({"stratified": True}, 4), ({"at_risk": "due"}, 4)]
)
def test_the_scans_risk_allows_for_strata_but_not_for_given_counts(town, listw, options, rr):
    # Every ward has the same crude rate, but ward 45 has four times its expected cases.
    areas = town.assign(cases=40, due=np.where(np.arange(64) == 45, 10, 40))
    found = ar.standard_analysis(areas, "cases", "people", listw, ex="due", nsim=9, **options)
    best = found.scan.clusters[0]
    assert (best.ids, best.population) == (["045"], 10_000)
    assert (best.rr, best.rr_adjusted) == pytest.approx((rr, 4))


def test_locations_that_share_a_point_are_all_listed(town, listw):
    areas = town.copy()
    areas.attrs["merged"] = {"000": ["000", "twin"]}
    found = ar.standard_analysis(areas, "cases", "people", listw, nsim=9)
    assert "twin" in found.scan.clusters[0].ids
    assert found.data.names[:2].tolist() == ["000 + twin", "001"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ({"cases": "ill", "pop": "people"}, "cases must be one of 'name', 'cases'"),
        ({"cases": "cases", "pop": "people", "at_risk": "cases"}, "in proportion to pop"),
    ],
)
def test_a_mistake_is_named(town, listw, data, cause):
    with pytest.raises(ar.InputError, match=cause):
        ar.standard_analysis(town, listw=listw, **data)
