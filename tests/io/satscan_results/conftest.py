import warnings

import pytest

from arealstats.cli import satscan_main
from tests.io.satscan.conftest import small_study  # noqa: F401

ON_THE_EARTH = {"geo": ["a 40 -74", "b 40.1 -74", "c 41 -73.2", "d 42 -75.1"]}


@pytest.fixture
def run(small_study, capsys):  # noqa: F811
    """Return a function that runs the small study, and gives the exit status and the messages."""

    def run_study(*words, files=None, **changes):
        file = small_study(files, **{"ResultsFile": "out.txt"} | changes)
        with warnings.catch_warnings(action="always"):
            return satscan_main([str(file), *words]), capsys.readouterr().err

    return run_study


@pytest.fixture
def run_on_the_earth(run):
    """Return the same for places in degrees."""
    return lambda files=None, **changes: run(
        files=ON_THE_EARTH | (files or {}), CoordinatesType=1, **changes
    )


@pytest.fixture
def outputs(tmp_path):
    """Return a function that names the files beside the study, but for its own."""
    return lambda: {file.name for file in tmp_path.iterdir() if not file.name.startswith("s.")}
