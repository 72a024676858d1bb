"""The warning of tied distances, on maps that are small enough to see what a tie decides."""

import warnings

import pytest

import arealstats as ar
from benchmarks.programs import write_study

FAR = {"p": (9000, 100), "q": (-8000, 4000), "r": (300, -7000), "s": (7000, 7500)}


def warnings_of(folder, places, high, **settings):
    """Scan places of equal size, of which those named in `high` have many cases."""
    places = places | FAR
    lines = {
        "geo": [f"{name} {x} {y}" for name, (x, y) in places.items()],
        "cas": [f"{name} {high.get(name, 1)}" for name in places],
        "pop": [f"{name} 2020 1000" for name in places],
    }
    for suffix, own in lines.items():
        (folder / f"s.{suffix}").write_text("\n".join(own))
    write_study(folder, MonteCarloReps=0, **settings)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        ar.run_satscan(folder / "s.prm")
    return [str(one.message) for one in caught if "tied distances" in str(one.message)]


def test_a_cluster_that_holds_one_of_two_equally_far_places(tmp_path):
    line = {"a": (-1000, 0), "b": (0, 0), "c": (1000, 0), "z": (-1400, 0)}
    [message] = warnings_of(tmp_path, line, {"a": 30, "b": 30})
    assert "only some of them are in the cluster around b" in message


def test_a_better_cluster_that_only_the_other_order_would_find(tmp_path):
    line = {"a": (-1000, 0), "b": (0, 0), "c": (1000, 0), "z": (1400, 0)}
    [message] = warnings_of(tmp_path, line, {"b": 30, "c": 30})
    assert "settling the ties the other way gives other clusters" in message


@pytest.mark.parametrize(("c", "high"), [((1000, 0), "abc"), ((1001, 0), "ab")])
def test_no_warning_where_a_tie_decides_nothing_or_there_is_none(tmp_path, c, high):
    line = {"a": (-1000, 0), "b": (0, 0), "c": c}
    assert warnings_of(tmp_path, line, dict.fromkeys(high, 30)) == []


def test_a_centre_on_the_rim_of_an_ellipse(tmp_path):
    # Only a flat ellipse around a or b holds those two without m, and each ends at the other.
    places = {"a": (0, 0), "b": (1000, 10), "m": (480, 400)}
    ellipses = {"SpatialWindowShapeType": 1, "EllipseShapes": 4, "EllipseAngles": 1}
    high = {"a": 30, "b": 31}
    assert warnings_of(tmp_path, places, high, **ellipses) == []
    [message] = warnings_of(
        tmp_path, places, high, **ellipses, CriteriaForReportingSecondaryClusters=2
    )
    assert "on the rim" in message
