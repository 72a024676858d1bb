"""Gaps in the rows of individuals and of dated cases."""

import warnings

import pytest

import arealstats as ar

PLACES = {"x": "x", "y": "y"}


def individuals(saved, values, **options):
    lines = [f"{k},{k * k},{value}" for k, value in enumerate(values)]
    file = saved("\n".join(["x,y,kind", *lines]))
    return ar.read_study(file, **PLACES, var="kind", individuals=True, **options)


@pytest.mark.parametrize("mark", ["NA", "n/a", ":", "-"])
def test_a_missing_value_that_becomes_a_category(saved, mark):
    values = ["f", "m", mark, "f", "m", mark]
    message = f"lines 4, 7: 'kind' is '{mark}', .* category of its own.*'kind!={mark}'"
    with pytest.warns(ar.ArealstatsWarning, match=message):
        ar.scan_study(individuals(saved, values), method="multinomial", nsim=0)
    kept = individuals(saved, values, where=[f"kind!={mark}"]).rows.cases
    assert kept.texts("kind").tolist() == ["f", "m", "f", "m"]


@pytest.mark.parametrize("values", [["Y", "N"], ["none", "mild"], ["+", "-"]])
def test_answers_that_only_resemble_missing_values(saved, values):
    rows = individuals(saved, values * 3).rows.cases
    with warnings.catch_warnings(action="error"):
        assert rows.texts("kind").tolist() == values * 3


def test_missing_coordinates_are_named_by_line(saved):
    file = saved("x,y,year\n0,0,2020\nNA,NA,2020\n1,,2021\n2,1,2021\n3,5,2022\n4,2,2023\n")
    message = r"lines 3, 4: 'x' or 'y' is missing.*where=\['x!=NA', 'y!='\]"
    study = ar.read_study(file, **PLACES, date="year")
    with pytest.raises(ar.InputError, match=message):
        ar.scan_study(study, nsim=0)
    assert ar.scan_study(study, method="temporal", nsim=0).read.cases == 6
    placed = ar.read_study(file, **PLACES, date="year", where=["x!=NA", "y!="])
    assert ar.scan_study(placed, nsim=0).read.cases == 4
