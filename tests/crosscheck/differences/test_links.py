"""The known differences in neighbours and weights excuse no wrong answer of either side."""

import math

import geopandas
import numpy as np
import pytest
import shapely

import arealstats as ar
from arealstats.crosscheck.catalogue import Case
from arealstats.crosscheck.differences.links import IN_LINKS
from arealstats.crosscheck.report import Answer
from tests.crosscheck.differences.answers import (
    KNOWN,
    answer_like,
    check,
    is_refused,
    recorded,
    recorded_cases,
    script_whose_r_gives,
    trial_of,
    with_ours,
    with_theirs,
)


@recorded_cases(IN_LINKS)
def test_a_recorded_difference_is_verified(case):
    check(case.known, *recorded(case.name))


def test_a_triangulation_must_be_whole_and_delaunay():
    kite = Case(ar.tri2nb, "", ([[0, 0], [2, -1], [4, 0], [2, 1]],)).trial()
    square = Case(ar.tri2nb, "", ([[0, 0], [1, 0], [1, 1], [0, 1]],)).trial()
    across, down = ["2 3 4", "1 3", "1 2 4", "1 3"], ["2 4", "1 3 4", "2 4", "1 2 3"]
    neither, both = ["2 4", "1 3", "2 4", "1 3"], ["2 3 4", "1 3 4", "1 2 4", "1 2 3"]
    for trial, right in ((kite, [down]), (square, [across, down])):
        for links in (across, down, neither, both):
            answer = with_theirs(Answer(trial.fields.values, "", {}), neighbours=links)
            assert trial.against(answer).passed == (links in right)


@pytest.mark.parametrize(
    ("places", "nearest", "is_right"),
    [
        ([0, 1, 2, 5], [2, 3, 2, 3], True),
        ([0, 1, 2, 5], [2, 4, 2, 3], False),
        ([0, 0, 2, 5], [1, 1, 1, 3], False),
    ],
    ids=["as near", "farther", "the point itself"],
)
def test_another_nearest_point_must_be_as_near(places, nearest, is_right):
    trial = Case(ar.knearneigh, "", ([[x, 0] for x in places],)).trial()
    distances = np.abs(np.take(places, np.subtract(nearest, 1)) - places)
    answer = Answer(trial.fields.values, "", {})
    other = with_theirs(answer, nn=[str(k) for k in nearest], distances=distances)
    assert trial.against(other).passed == is_right


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
@pytest.mark.parametrize(("excess", "is_a_tie"), [(1e-14, True), (1e-10, False)])
def test_a_tie_is_one_of_rounding_in_any_unit(unit, excess, is_a_tie):
    trial = trial_of(ar.knearneigh, unit * np.array([[-1, 0], [0, 0], [1 + excess, 0]]))
    assert trial.against(answer_like(trial, nn=["2", "3", "2"])).passed == is_a_tie


def test_ties_at_the_second_rank_and_in_three_dimensions():
    # The first point has the fourth at 1, and the second and third at 2.
    trial = trial_of(ar.knearneigh, [[1, 1, 1], [3, 1, 1], [1, 3, 1], [1, 1, 2]], k=2)
    others = trial.fields.values["nn"][1:]
    distances = [2, 1, 2, 5**0.5, 2, 5**0.5, 1, 5**0.5]
    assert trial.fields.values["nn"][0] == "2 4"
    check("ties at rank k", trial, answer_like(trial, nn=["3 4", *others], distances=distances))
    assert is_refused(trial, answer_like(trial, nn=["2 3", *others]))


def test_each_point_must_have_k_neighbours():
    trial = trial_of(ar.knearneigh, [[0, 0], [1, 0], [2, 0]])
    assert is_refused(trial, answer_like(trial, nn=["2", "1 3", ""]))
    assert is_refused(trial, answer_like(trial, nn=["", "1 3", "2"]))


# The links are 1, 2 and 3 long, and the band is from 1 to 3.
IN_THE_BAND = {
    ("GE", "LE"): ["2 3", "1 3", "1 2"],
    ("GT", "LE"): ["3", "3", "1 2"],
    ("GE", "LT"): ["2", "1 3", "2"],
    ("GT", "LT"): ["", "3", "2"],
}


@pytest.mark.parametrize("bounds", [None, *IN_THE_BAND])
def test_at_the_edge_r_may_take_any_links_and_we_must_follow_the_bounds(bounds):
    options = {"bounds": bounds} if bounds else {}
    trial = trial_of(ar.dnearneigh, [[0, 0], [1, 0], [3, 0]], 1, 3, **options)
    right = IN_THE_BAND[bounds or ("GE", "LE")]
    for other in (links for links in IN_THE_BAND.values() if links != right):
        check("edge of the band", trial, answer_like(trial, neighbours=other))
        assert is_refused(with_ours(trial, neighbours=other), answer_like(trial, neighbours=right))
    assert is_refused(trial, answer_like(trial, neighbours=["2 3", "1", "1"]))


@pytest.mark.parametrize("unit", [1e-9, 1e9])
@pytest.mark.parametrize(("excess", "is_at_edge"), [(1e-14, True), (1e-10, False)])
def test_the_edge_is_as_wide_as_rounding(unit, excess, is_at_edge):
    trial = trial_of(ar.dnearneigh, [[0, 0], [unit * (1 + excess), 0]], 0, unit)
    assert trial.against(answer_like(trial, neighbours=["2", "1"])).passed == is_at_edge


def test_a_point_is_not_at_the_edge_of_its_own_band():
    trial = trial_of(ar.dnearneigh, [[0, 0], [1, 0]], 0, 2, bounds=("GT", "LE"))
    assert is_refused(trial, answer_like(trial, neighbours=["1 2", "1"]))


# At this latitude the second town is nearest to the first on the globe, and the third in degrees.
DEGREES = np.array([[0, 60], [1.5, 60], [0, 61], [5, 60.2]])
TOWNS = geopandas.GeoSeries(shapely.points(DEGREES), crs=4326)


def kilometres(i, j):
    """Measure between two towns by the haversine formula, on the sphere of s2."""
    (x1, y1), (x2, y2) = np.radians(DEGREES[[i, j]])
    h = math.sin((y2 - y1) / 2) ** 2 + math.cos(y1) * math.cos(y2) * math.sin((x2 - x1) / 2) ** 2
    return 2 * 6371.01 * math.asin(math.sqrt(h))


def nearest_fields(nearest):
    lengths = np.array([[kilometres(i, j - 1) for j in row] for i, row in enumerate(nearest)])
    rows = [" ".join(map(str, row)) for row in nearest]
    return {"nn": rows, "distances": lengths, "ranked_distances": np.sort(lengths)}


@pytest.mark.parametrize(
    ("function", "args", "planar"),
    [
        (ar.knearneigh, (TOWNS,), nearest_fields([[3], [1], [1], [2]])),
        (ar.dnearneigh, (TOWNS, 0, 1.6), {"neighbours": ["2 3", "1", "1", ""]}),
        (
            ar.nbdists,
            (ar.Neighbours.from_lists([[1, 2], [0], [0], [1]]), TOWNS),
            {"value": [1.5, 1, 1.5, 1, math.hypot(3.5, 0.2)]},
        ),
    ],
    ids=["knearneigh", "dnearneigh", "nbdists"],
)
def test_with_longlat_r_must_have_measured_the_degrees(function, args, planar):
    trial = trial_of(function, *args, longlat=True)
    answer, script = answer_like(trial, **planar), script_whose_r_gives(answer_like(trial))
    check("longlat on a map", trial, answer, script)
    assert is_refused(trial, answer)
    assert is_refused(trial_of(function, *args), answer, script)
    bare = [DEGREES if value is TOWNS else value for value in args]
    on_bare = trial_of(function, *bare, longlat=True)
    assert is_refused(on_bare, answer, script_whose_r_gives(answer_like(on_bare)))


def test_with_longlat_rs_nearest_must_be_the_nearest_in_degrees():
    trial = trial_of(ar.knearneigh, TOWNS, longlat=True)
    other = answer_like(trial, **nearest_fields([[3], [3], [1], [2]]))
    assert is_refused(trial, other, script_whose_r_gives(answer_like(trial)))


def test_a_tie_on_the_globe_is_measured_on_the_globe():
    # The first town's nearest are the second and third. In degrees, the fourth is as far as they.
    towns = [[0, 60], [-1, 60], [1, 60], [0, 61]]
    trial = trial_of(ar.knearneigh, towns, longlat=True)
    first, *others = trial.fields.values["nn"]
    twin = {"2": "3", "3": "2"}[first]
    assert trial.against(answer_like(trial, nn=[twin, *others])).status == KNOWN
    assert is_refused(trial, answer_like(trial, nn=["4", *others]))


def test_a_triangulation_must_be_symmetric_and_have_no_crossing():
    trial = trial_of(ar.tri2nb, [[0, 0], [1, 0], [1, 1], [0, 1]])
    assert is_refused(trial, answer_like(trial, neighbours=["2 3 4", "1 3", "2 4", "1 2 3"]))
    # Two squares have as many links with both diagonals in one as with one diagonal in each.
    trial = trial_of(ar.tri2nb, [[0, 0], [1, 0], [2, 0], [0, 1], [1, 1], [2, 1]])
    crossed = ["2 4 5", "1 3 4 5", "2 6", "1 2 5", "1 2 4 6", "3 5"]
    assert is_refused(trial, answer_like(trial, neighbours=crossed))
    assert is_refused(with_ours(trial, neighbours=crossed), answer_like(trial))


@pytest.mark.parametrize(("shift", "is_on_circle"), [(0, True), (1e-7, False)])
@pytest.mark.parametrize("radius", [0.01, 30])
def test_any_four_points_on_a_circle_have_two_triangulations(radius, shift, is_on_circle):
    angles = np.array([0.2, 0.7, 1.1, 4.0])
    corners = (
        radius * np.column_stack([np.cos(angles), np.sin(angles)]) * [[1], [1], [1], [1 + shift]]
    )
    trial = trial_of(ar.tri2nb, corners + radius * np.array([2, 5]))
    across, down = ["2 3 4", "1 3", "1 2 4", "1 3"], ["2 4", "1 3 4", "2 4", "1 2 3"]
    other = down if trial.fields.values["neighbours"].tolist() == across else across
    assert trial.against(answer_like(trial, neighbours=other)).passed == is_on_circle


# Strips of equal height along the x axis. The first two touch.
SPANS = [(0, 1), (1, 2), (2.5, 3), (4.5, 6)]
STRIPS = geopandas.GeoSeries([shapely.box(left, 0, right, 1) for left, right in SPANS])
NEIGHBOURS = [[2, 3, 1], [2, 0], [0, 1, 3], []]


def gap(i, j):
    return max(SPANS[i][0], SPANS[j][0]) - min(SPANS[i][1], SPANS[j][1])


def weights_by_gaps(type="idw", alpha=1, dmax=math.inf, style="raw"):
    """Work out the fields of R's weights, from the formulas on its help page."""
    matrix = np.zeros((4, 4))
    links = [(i, j) for i, row in enumerate(NEIGHBOURS) for j in sorted(row)]
    for i, j in links:
        d = gap(i, j)
        if d > dmax:
            continue
        if type == "idw":
            matrix[i, j] = (d or 0.5) ** -alpha  # a gap of 0 weighs as much as the next narrowest
        elif type == "exp":
            matrix[i, j] = math.exp(-alpha * d)
        else:
            matrix[i, j] = (1 - (d / dmax) ** alpha) ** alpha
    if style == "B":
        matrix = np.sign(matrix)
    elif style == "W":
        matrix[:3] /= matrix[:3].sum(axis=1, keepdims=True)
    elif style == "U":
        matrix /= matrix.sum()
    return {
        "weights": [matrix[link] for link in links],
        "S0": matrix.sum(),
        "S1": ((matrix + matrix.T) ** 2).sum() / 2,
        "S2": ((matrix.sum(axis=0) + matrix.sum(axis=1)) ** 2).sum(),
    }


@pytest.mark.parametrize("keep_order", [False, True], ids=["sorted", "in R's order"])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"alpha": 2, "style": "W"},
        {"alpha": 2, "dmax": 1.5},
        {"type": "exp", "alpha": 0.5, "style": "U"},
        {"type": "exp", "dmax": 2, "style": "B"},
        {"type": "dpd", "alpha": 3, "dmax": 3},
    ],
    ids=str,
)
def test_rs_weights_must_be_those_of_the_gaps(options, keep_order):
    nb = ar.Neighbours.from_lists(NEIGHBOURS, keep_order=keep_order)
    trial = trial_of(ar.nb2listwdist, nb, STRIPS, zero_policy=True, **options)
    check("gaps between polygons", trial, answer_like(trial, **weights_by_gaps(**options)))


def test_points_have_no_gaps_and_those_on_the_globe_are_not_worked_out():
    def report(places):
        trial = trial_of(ar.nb2listwdist, ar.cell2nb(1, 4), places)
        return trial.against(answer_like(trial, weights=np.ones(6)))

    assert report(STRIPS.centroid).status == "mismatch"
    assert report(STRIPS.centroid.set_crs(4326)).status == "mismatch"
    assert report(STRIPS.get_coordinates().to_numpy()[::5]).status == "mismatch"
    on_globe = report(STRIPS.set_crs(4326))
    assert on_globe.status == "not comparable"
    assert on_globe.reason == (
        "polygons stand at their centroids here, where R measures the gaps between them on the "
        "globe; pass st_centroid(x) to compare"
    )


def test_rs_lines_must_join_points_on_the_surfaces():
    # GEOS takes the middle of the line across a polygon at half its height: (1, 1) and (7, 3).
    corners = [[0, 0], [4, 0], [0, 2]], [[6, 0], [10, 0], [6, 6]]
    triangles = geopandas.GeoSeries(shapely.polygons(corners))
    trial = trial_of(ar.nb2lines, ar.cell2nb(1, 2), coords=triangles)
    answer = answer_like(trial, geometry=[math.hypot(6, 2)] * 2)
    check("lines between polygons", trial, answer)
    assert is_refused(trial_of(ar.nb2lines, ar.cell2nb(1, 2), coords=triangles.centroid), answer)
