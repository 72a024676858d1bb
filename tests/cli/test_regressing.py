"""The command ``regress``. The expected figures are spatialreg's and spdep's, on Columbus."""

import json
import shlex
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest

import arealstats as ar
from arealstats.cli import main

pytestmark = pytest.mark.filterwarnings("default::arealstats.ArealstatsWarning")

CRIME = 'map.gpkg "CRIME ~ INC + HOVAL" --id POLYID'
JOINED = "shapes.gpkg --id POLYID --data table.csv --data-id code"
OLS = [68.618961095, -1.597310834, -0.273931478]


@pytest.fixture(scope="module")
def city():
    return ar.load_example("columbus").set_crs(3857)


@pytest.fixture
def run(city, tmp_path, monkeypatch, capsys):
    """Return a function that gives a command's output, and what it wrote to standard error."""
    monkeypatch.chdir(tmp_path)
    city.to_file("map.gpkg")
    city[["POLYID", "geometry"]].to_file("shapes.gpkg")

    def command(line, status=0):
        found = main(["regress", *shlex.split(line)])
        out, err = capsys.readouterr()
        assert found == status, err
        return json.loads(out) if "--json" in line else out, err

    return command


def write_table(city, *, sep=";", decimal=",", **columns):
    table = pd.DataFrame({"code": city.POLYID, "y": city.CRIME, **columns})
    table.iloc[::-1].to_csv("table.csv", sep=sep, decimal=decimal, index=False)


def estimates(fit):
    return [term["estimate"] for term in fit["terms"]]


def test_least_squares_and_its_tests(run):
    found, err = run(f"{CRIME} --json")
    assert err == "read: 49 areas\n"
    assert (found["version"], found["read"]["areas"]) == (1, 49)
    assert estimates(found["least_squares"]) == pytest.approx(OLS)
    assert found["moran"]["statistic"] == pytest.approx(2.83931893)
    assert {test["name"]: test["statistic"] for test in found["score_tests"]} == pytest.approx(
        {
            "RSerr": 5.2062139239,
            "RSlag": 8.8979985911,
            "adjRSerr": 0.0439059319,
            "adjRSlag": 3.7356905991,
            "SARMA": 8.9419045230,
        }
    )
    assert "do not decide" in found["suggestion"]
    assert found["model"] is found["impacts"] is None
    assert found["areas"][1]["id"] == "2"
    assert found["areas"][1]["residual"] == pytest.approx(-3.694799004)


@pytest.mark.parametrize(
    ("flags", "first", "has_impacts"),
    [
        ("lag", [0.423325429, 45.603248379], True),
        ("lag --durbin all", [0.403462565, 44.320006837], True),
        ("lag --durbin INC", [0.373887485, 50.318255656], True),
        ("error", [0.546753048, 60.279469370], False),
        ("error --case-weights DISCBD", [0.424676928, 55.259153449], False),
        ("slx", [74.553426928, -1.097389827], True),
        ("car --style B", [0.158900427, 54.313918882], False),
        ("stsls", [0.461486533, 43.528473416], True),
        ("gm", [0.383454401, 62.918810223], False),
    ],
)
def test_each_model_has_the_estimates_of_r(run, flags, first, has_impacts):
    found, _ = run(f"{CRIME} --model {flags} --nsim 0 --json")
    assert estimates(found["model"])[:2] == pytest.approx(first)
    assert (found["impacts"] is not None) == has_impacts


def test_a_model_with_both_terms(run):
    model = run(f"{CRIME} --model sac --nsim 0 --json")[0]["model"]
    # R's search in two dimensions stops sooner than its search in one.
    assert [model["rho"], model["lambda"]] == pytest.approx([0.369374, 0.146417], abs=1e-5)


def test_the_impacts_and_their_draws(run, city):
    income = run(f"{CRIME} --model lag --nsim 50 --seed 7 --json")[0]["impacts"][0]
    assert [income[key] for key in ("direct", "total")] == pytest.approx([-1.10089545, -1.8185788])
    fit = ar.lagsarlm("CRIME ~ INC + HOVAL", city, ar.nb2listw(ar.poly2nb(city)))
    alone = ar.impacts(fit, r=50, seed=7).loc["INC"]
    assert income["total_low"] == pytest.approx(alone["total_low"])
    text, _ = run(f"{CRIME} --model lag --nsim 50 --seed 7")
    figures = [f"{alone[f'total{ending}']:.5g}" for ending in ("", "_se", "_low", "_high")]
    assert ["total", *figures] in map(str.split, text.splitlines())
    assert "2.5%" not in run(f"{CRIME} --model lag --nsim 0")[0]


def test_case_weights_leave_out_the_score_tests(run):
    found, _ = run(f"{CRIME} --case-weights DISCBD --json")
    assert found["moran"]["statistic"] == pytest.approx(2.63953823)
    assert found["score_tests"] is None
    assert "do not hold with case weights" in found["suggestion"]


def test_a_fit_without_impacts_is_still_shown(run):
    text, err = run('map.gpkg "CRIME ~ 1" --model lag')
    assert "Rho:" in text
    assert "the impacts are left out" in err


def test_the_files_that_it_writes(run):
    run(f"{CRIME} --model lag --name NEIG -o out.gpkg --plot out.PNG")
    written = geopandas.read_file("out.gpkg").set_index("POLYID")
    assert list(written)[:-1] == ["name", "fitted", "residual", "ols_fitted", "ols_residual"]
    assert written.loc["1", ["residual", "ols_residual"]].tolist() == pytest.approx(
        [1.57442706, 0.346541881]
    )
    assert Path("out.PNG").read_bytes().startswith(b"\x89PNG")
    run(f"{CRIME} --model lag --nsim 0 --plot out.svg")
    assert all(words in Path("out.svg").read_text() for words in ("of lagsarlm", "own scale"))


def test_missing_values(run, city):
    write_table(city, a=city.INC.mask(city.index.isin([3, 20])), b=city.HOVAL)
    command = f'{JOINED} "y ~ a + b" --model lag --nsim 0'
    found, err = run(f"{command} --json")
    assert found["model"]["rho"] == pytest.approx(0.398483382)
    assert found["model"]["omitted"] == ["4", "21"]
    assert [area["id"] for area in found["areas"] if area["residual"] is None] == ["4", "21"]
    assert err.count("a is missing or undefined in areas 4, 21") == 1
    assert "warning" not in run(f"{command} --na-action omit")[1]
    assert "pass --na-action omit" in run(f"{command} --na-action fail", 1)[1]


def test_decimal_commas_text_and_names_with_spaces(run, city):
    side = city.EW.map({0: "west", 1: "east"})
    write_table(city, **{"mean income": city.INC, "b": city.HOVAL, "side": side, "unused": "<5"})
    found, err = run(f'{JOINED} "y ~ `mean income` + b" --json')
    assert estimates(found["least_squares"]) == pytest.approx(OLS)
    assert err == "read: 49 areas; decimal commas\n"
    means = city.CRIME.groupby(side).mean()
    fit = run(f'{JOINED} "y ~ side" --json')[0]["least_squares"]
    assert estimates(fit) == pytest.approx([means["east"], means["west"] - means["east"]])


def test_a_doubtful_number_matters_only_in_a_column_that_is_used(run, city):
    doubtful = [f"{k + 1},{100 + k * k % 97}" for k in range(49)]
    write_table(city, y=city.CRIME.round().astype(int), a=city.NEIG, d=doubtful, sep="\t")
    run(f'{JOINED} "y ~ a"')
    for use in ('"y ~ d"', '"y ~ ." --pop a', '"y ~ a" --case-weights 1/d'):
        assert "could be 49.173 or 49173" in run(f"{JOINED} {use}", 1)[1]


def test_numbers_that_were_read_as_text_are_not_taken_for_categories(run, city):
    slip = city.NEIG.astype(str).mask(city.index == 5, "1o")
    codes, side = [f"0{k % 3}" for k in range(49)], ["NA", *["east", "west"] * 24]
    hidden = city.NEIG.astype(str).mask(city.index == 5, "<5")
    write_table(city, slip=slip, region=codes, side=side, hidden=hidden)
    for formula in ("y ~ slip", "y ~ log(slip)", "slip ~ y"):
        assert "'1o' in area 6 is not a number" in run(f'{JOINED} "{formula}"', 1)[1]
    assert "write factor(region)" in run(f'{JOINED} "y ~ region"', 1)[1]
    assert "factor(region)02" in run(f'{JOINED} "y ~ factor(region)"')[0]
    assert "'NA' is taken as a category" in run(f'{JOINED} "y ~ side"')[1]
    assert "suppressed cells" in run(f'{JOINED} "y ~ hidden"', 1)[1]
    assert "suppressed cells" in run(f'{JOINED} "y ~ 1" --case-weights hidden', 1)[1]
    assert "--case-weights needs numbers" in run(f'{JOINED} "y ~ 1" --case-weights side', 1)[1]


def test_a_dot_leaves_out_ids_and_helpers_and_says_so(run, city):
    flagged = city.HOVAL.astype(str) + np.where(city.index < 2, " e", "")
    towns = [f"Town {k}" for k in range(49)]
    columns = {"a": city.INC, "b": flagged, "town": towns, "east": city.X, "north": city.Y}
    write_table(city, decimal=".", number=city.NEIG, size=1, other=city.OPEN, **columns)
    flags = "--x east --y north --knn 4 --planar --name number --case-weights size --json"
    found, err = run(f'{JOINED} "y ~ . - other" {flags}')
    assert found["formula"] == "y ~ a + b"
    assert estimates(found["least_squares"]) == pytest.approx(OLS)
    assert "dot adds a, b, and leaves out code, number, size, b_flag, town, east, north" in err
    assert run(f'{JOINED} "y ~ . + east - 1" {flags}')[0]["formula"] == (
        "y ~ 0 + other + a + b + east"
    )


def test_a_variable_must_not_vary_among_the_rows_that_are_added_up(run, city):
    rows = pd.DataFrame({"code": [*city.POLYID] * 2, "n": range(98), "a": range(100, 198)})
    rows.to_csv("table.csv", index=False)
    assert "'a' must be the same" in run(f'{JOINED} "n ~ a" --cases n --sum', 1)[1]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--model sem", "--model must be one of 'lag'"),
        ("--model car", "--model car needs symmetric weights, and these are not; use --style B"),
        ("--durbin all", "--durbin needs a model, such as --model lag"),
        ("--model gm --durbin all", "--model gm does not take --durbin"),
        ("--model lag --durbin OPEN", "--durbin names OPEN"),
        ("--model lag --case-weights INC", "--model lag does not take --case-weights"),
        ("--nsim 1", "--nsim must be 0, or at least 2"),
        ("--model lag --seed 99999999999", "--seed must be"),
        ("--model lag --nsim 2000000000", "lower --nsim"),
        ("--per 1000", "does not take --per"),
        ("--plot out.txt", "must end in .png, .pdf or .svg"),
        ("--plot map.gpkg", "is an input"),
        ("-o map.gpkg", "is an input"),
    ],
)
def test_a_mistake_names_the_flag(run, flags, message):
    assert message in run(f"{CRIME} {flags}", 1)[1]


def test_a_population_is_not_taken_for_case_weights_in_silence(run):
    assert "--pop does not enter the model" in run(f"{CRIME} --pop NEIG")[1]
    assert "does not enter" not in run(f"{CRIME} --pop NEIG --case-weights NEIG")[1]
