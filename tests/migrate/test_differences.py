"""The rules that call a difference known must excuse their own case and no other."""

import numpy as np
import pytest

import arealstats as ar
from arealstats.crosscheck.report import Answer, Row
from arealstats.migrate.differences import Discrepancy, reason_for, reason_for_error

SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1]], float)
KITE = np.array([[0, 0], [2, -1], [4, 0], [2, 1]], float)
ROW = np.array([[0, 0], [1, 0], [2, 0], [5, 0]], float)


def explained(function, arguments, field, theirs):
    """Say whether R's answer, in its numbering from 1, passes for a known difference."""
    answer = Answer({field: np.array(theirs.split(","), object)}, "", {})
    failed, name = [Row(field, False, 4, "exact", np.inf)], function.__name__
    found = Discrepancy(name, name, arguments, function(**arguments), answer, failed, "", False)
    return reason_for(found) is not None


@pytest.mark.parametrize(("points", "known"), [(SQUARE, True), (KITE, False)])
def test_the_other_diagonal_is_right_only_on_a_circle(points, known):
    across = 2 in ar.tri2nb(points)[0]
    theirs = "2 4,1 3 4,2 4,1 2 3" if across else "2 3 4,1 3,1 2 4,1 3"
    assert explained(ar.tri2nb, {"coords": points}, "neighbours", theirs) == known


@pytest.mark.parametrize(("theirs", "known"), [("2,3,2,3", True), ("2,4,2,3", False)])
def test_another_nearest_point_must_be_as_near(theirs, known):
    assert explained(ar.knearneigh, {"x": ROW, "k": 1}, "nn", theirs) == known


@pytest.mark.parametrize(("theirs", "known"), [("2,1 3,2,", True), ("3,3,1 2,", False)])
def test_only_links_at_the_edge_of_a_band_may_go(theirs, known):
    assert explained(ar.dnearneigh, {"x": ROW, "d1": 0, "d2": 2}, "neighbours", theirs) == known


@pytest.mark.parametrize(("theirs", "known"), [(",,2", True), ("2,,", False)])
def test_only_an_island_may_gain_links_in_a_difference_of_lists(theirs, known):
    lists = {"nb_obj1": ar.droplinks(ar.cell2nb(1, 3), [2]), "nb_obj2": ar.cell2nb(1, 3)}
    assert explained(ar.setdiff_nb, lists, "neighbours", theirs) == known


def test_an_island_is_a_known_error_only_where_r_gives_na():
    assert reason_for_error("local_g", "there are no neighbours for area 3")
    assert not reason_for_error("moran_test", "there are no neighbours for area 3")
