"""The caution against testing counts where populations differ."""

import geopandas
import numpy as np
import pytest
import shapely

from arealstats.cli import main

pytestmark = pytest.mark.filterwarnings("always::arealstats.ArealstatsWarning")

RANDOM = np.random.default_rng(0)
PEOPLE = RANDOM.integers(1000, 50_000, 16)
COUNTS = RANDOM.poisson(PEOPLE / 500)


@pytest.fixture
def messages(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(command, var, values, people):
        y, x = np.divmod(np.arange(16), 4)
        shapes = shapely.box(x, y, x + 1, y + 1)
        columns = {var: values, "Pop2020": people}
        geopandas.GeoDataFrame(columns, geometry=shapes, crs=3857).to_file("map.gpkg")
        assert main([command, "map.gpkg", "--var", var, "--nsim", "9"]) == 0
        return capsys.readouterr().err

    return run


@pytest.mark.parametrize(
    ("command", "var", "values"),
    [("lisa", "deaths", COUNTS[::-1]), ("autocorr", "dengue", COUNTS), ("report", "n", COUNTS)],
)
def test_counts_beside_people(messages, command, var, values):
    assert f"--cases {var} --pop Pop2020" in messages(command, var, values, PEOPLE)


@pytest.mark.parametrize(
    ("var", "values", "people"),
    [
        ("deaths", COUNTS, 90_000),
        ("deaths", COUNTS / 7, PEOPLE),
        ("deaths_per_100k", COUNTS, PEOPLE),
        ("altitude", COUNTS.max() - COUNTS, PEOPLE),
        ("turnover", PEOPLE * 3, PEOPLE),
    ],
)
def test_other_measures(messages, var, values, people):
    assert "--cases" not in messages("autocorr", var, values, people)
