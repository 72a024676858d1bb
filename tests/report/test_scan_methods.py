"""What a page says of a scan's model and zones."""

import pandas as pd
import pytest

from arealstats.report.scan_methods import independence, null_hypothesis, overview, search
from tests.report.invented import IN_TIME, said, scan

EDGE = "A cluster's edge is uncertain, and it can hold areas that are ordinary."
POISSON = "The Poisson scan looks for high risk, and counts a cluster if p ≤ 0.1."


@pytest.mark.parametrize(
    ("result", "expected"),
    [
        (scan(), "circular scan covers 100 cases in 6 areas, with the Poisson"),
        (
            scan(method="flow scan", coords=None, settings={"type": "binomial"}),
            "flow scan covers 100 cases in 6 areas, with the binomial",
        ),
        (
            scan(method="CEPP", settings={"type": None}),
            "CEPP scan covers 100 cases in 6 areas, with the Poisson",
        ),
        (
            scan(method="censored scan", settings={"censored areas": 2}),
            "censored scan covers 100 recorded cases in 6 areas, with the Poisson",
        ),
        (
            scan(method="temporal scan", coords=None, settings=IN_TIME | {"type": "exponential"}),
            "temporal scan covers 100 events, with the exponential",
        ),
    ],
)
def test_the_overview_names_the_method_the_data_and_the_model(result, expected):
    assert overview(result) == f"The {expected} model."


def test_the_null_hypothesis_lists_what_the_scan_allows_for():
    plain = (
        "Cases are taken to follow the expected counts. Those follow the population, unless other "
        "expected counts or covariates were given."
    )
    assert said(null_hypothesis(scan(settings={"censored areas": 0})))[2] == plain
    adjusted = {"adjusted for time": "loglinear", "adjusted for the day of the week": True}
    assert said(null_hypothesis(scan(settings=adjusted)))[2] == (
        f"{plain} The scan allows for time (loglinear) and the day of the week."
    )
    assert said(null_hypothesis(scan(settings={"censored areas": 2})))[2] == (
        f"{plain} In 2 areas the count is known only to lie within bounds."
    )
    assert said(null_hypothesis(scan(coords=None, settings=IN_TIME)))[2] == (
        f"{plain} If no population was given, it is taken to be constant."
    )


def test_the_zero_inflated_model_gives_its_share_of_empty_areas():
    settings = {"type": "zero-inflated poisson", "structural zeros": "estimated"}
    assert said(null_hypothesis(scan(settings=settings, p=0.25, delta=pd.Series([0.25]))))[2] == (
        "Some areas are taken to be unable to have cases. In the others, cases are taken to follow "
        "the population. The estimated share of areas that cannot have cases is 25%."
    )


@pytest.mark.parametrize(
    ("model", "units", "causes"),
    [
        ("poisson", "Cases", "Outbreaks, repeat cases and uneven reporting"),
        ("normal", "Values", "Related individuals and repeated measurements"),
    ],
)
def test_independence_is_of_what_the_model_counts(model, units, causes):
    assert said(independence(scan(settings={"type": model})))[2] == (
        f"{units} are taken to be independent. {causes} make chance look less likely than it is. "
        "A cluster shows where to look, not a cause."
    )


@pytest.mark.parametrize(
    ("method", "settings", "zones", "limit"),
    [
        ("circular scan", {"ubpop": 0.25}, "circles", "holds up to 25% of the population"),
        ("spatial scan", {"ubpop": 0.5}, "circles", "holds up to 50% of the expected cases"),
        (
            "circular scan",
            {"ubpop": 0.005, "max_radius": 1500.5},
            "circles",
            "holds up to 0.5% of the population and has a radius of up to 1,500.5",
        ),
        ("elliptic", {}, "ellipses", None),
        ("spatial scan", {"zones": "elliptic"}, "ellipses", None),
        (
            "censored scan",
            {"zones": "flexible", "k": 8},
            "connected zones of any shape",
            "lies among the 8 areas nearest to its centre",
        ),
        ("fast", {"ubd": 1}, "sets of areas that need not touch", None),
        (
            "double connection",
            {"ubd": 0.2},
            "connected zones that grow by one neighbour at a time",
            "reaches up to 20% of the way across the map",
        ),
        ("CEPP", {"nstar": 5000}, "circles", "holds 5,000 people"),
        ("Besag-Newell", {"cstar": 6}, "circles", "is the smallest around its centre with 6 cases"),
        ("novel", {}, "the zones of the novel scan", None),
    ],
)
def test_the_search_names_the_zones_and_their_limits(method, settings, zones, limit):
    limit = f"A zone {limit}. " if limit else ""
    assert said(search(scan(method=method, settings=settings)))[2] == (
        f"Clusters are sought as {zones}. {POISSON} {limit}{EDGE}"
    )


def test_a_zones_limits_have_their_units():
    on_earth = scan(settings={"ubpop": 0.5, "max_radius": 40}, longlat=True)
    assert "50% of the births and has a radius of up to 40 km." in search(on_earth, "births").text
    values = scan(method="spatial scan", settings={"type": "normal", "ubpop": 0.5})
    assert "50% of the individuals." in search(values).text


@pytest.mark.parametrize(
    ("model", "rates", "sought"),
    [
        ("bernoulli", "low", "Bernoulli scan looks for low risk,"),
        ("normal", "both", "normal scan looks for high values or low values,"),
        ("exponential", "high", "exponential scan looks for short survival,"),
        ("multinomial", "both", "multinomial scan looks for an unusual mix of categories,"),
    ],
)
def test_the_search_says_which_side_it_looks_on(model, rates, sought):
    assert sought in search(scan(settings={"type": model, "rates": rates})).text


def test_a_search_in_time_says_how_long_a_cluster_may_last():
    assert said(search(scan(method="temporal scan", coords=None, settings=IN_TIME)))[2] == (
        f"Clusters are sought as stretches of time. {POISSON} A stretch lasts 1 to 5 days."
    )
    assert said(search(scan(method="prospective space-time scan", settings=IN_TIME)))[2] == (
        f"Clusters are sought as circles, over stretches of time. {POISSON} A stretch lasts 1 to 5 "
        f"days and reaches the study's end. {EDGE}"
    )
