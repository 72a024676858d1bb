"""Every function, with each argument of a good call spoilt in turn."""

import inspect

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import arealstats as ar
from arealstats.crosscheck.catalogue import catalogue
from arealstats.io.analyses.scan_methods import METHODS

BY_ROW = [method.function for method in METHODS.values() if method.data != "areas"]
GOOD = {}
for case in (case for cases in catalogue().values() for case in cases):
    if case.function.__name__ not in BY_ROW:  # whose tables have tests of their own
        GOOD.setdefault(case.function.__name__, case)

PER_AREA = {
    "x",
    "y",
    "var",
    "cases",
    "pop",
    "n",
    "ri",
    "ni",
    "mass",
    "coords",
    "data",
    "subset",
    "censored",
    "model",
    "ex",
    "yin",
    "z",
    "xy",
    "attr",
    "regional_weights",
}
SETS_THE_LENGTH = {
    "dnearneigh",
    "knearneigh",
    "tri2nb",
    "gabrielneigh",
    "relativeneigh",
    "tango_weights",
    "sample",
    "rotation",
    "tolerance_nb",
    "ssw",
    "gedist",
    "knn",
    "kernel_weights",
}


def bound(case):
    return dict(inspect.signature(case.function).bind(*case.args, **case.options).arguments)


def spoilt_arrays():
    for name, case in GOOD.items():
        for key, value in bound(case).items():
            is_data = isinstance(value, list | np.ndarray | pd.Series | pd.DataFrame)
            is_frame = "formula" in bound(case)  # whose columns have tests of their own
            if key in PER_AREA and is_data and not is_frame and name not in ("sample", "centroids"):
                yield from (
                    pytest.param(case, key, how, id=f"{name}-{key}-{how}")
                    for how in ("nan", "inf", "empty", "text")
                )
                if name not in SETS_THE_LENGTH:
                    yield pytest.param(case, key, "short", id=f"{name}-{key}-short")


@pytest.mark.parametrize(("case", "key", "how"), list(spoilt_arrays()))
def test_spoilt_data(case, key, how):
    arguments = bound(case)
    array = np.array(arguments[key], object if how == "text" else float)
    if how in ("short", "empty"):
        array = array[: -1 if how == "short" else 0]
    else:
        array.flat[0] = {"nan": np.nan, "inf": np.inf, "text": "many"}[how]
    cause = {"nan": "NaN", "inf": "infinite", "text": "text"}.get(
        how, "length|empty|shape|rows|one value"
    )
    with pytest.raises(ar.InputError, match=cause):
        case.function(**arguments | {key: array})


def spoilt_options():
    for name, case in GOOD.items():
        for key, parameter in inspect.signature(case.function).parameters.items():
            default = parameter.default
            if key in ("seed", "cl", "zero_policy", "longlat", "nsim") or isinstance(
                default, str | int | float
            ):
                for value in ("bogus", np.nan):
                    yield pytest.param(case, key, value, id=f"{name}-{key}-{value}")


@pytest.mark.parametrize(("case", "key", "value"), list(spoilt_options()))
def test_unknown_option(case, key, value):
    with pytest.raises(ar.InputError, match=key.removeprefix("p_adjust_")):
        case.function(**bound(case) | {key: value})


def wrong_objects():
    for name, case in GOOD.items():
        for key, value in bound(case).items():
            if isinstance(value, ar.Neighbours | ar.Weights | ar.PointGraph | ar.NearestNeighbours):
                yield pytest.param(case, key, id=f"{name}-{key}")


@pytest.mark.parametrize(("case", "key"), list(wrong_objects()))
def test_wrong_object(case, key):
    with pytest.raises(ar.InputError, match="must be"):
        case.function(**bound(case) | {key: "queen"})


def statistics():
    for name, case in GOOD.items():
        keys = set(bound(case))
        if ("listw" in keys and keys & {"x", "var", "fx", "n"}) or (
            {"cases", "pop"} <= keys and name != "expected_counts"
        ):
            yield from (pytest.param(case, n, id=f"{name}-{n}") for n in (1, 2))


@pytest.mark.parametrize(("case", "n"), list(statistics()))
def test_one_or_two_areas(case, n):
    nb = ar.cell2nb(1, n)
    small = {
        "listw": ar.nb2listw(nb, style="B", zero_policy=True),
        "w": nb.to_sparse(),
        "flow": np.ones((n, n)),
        "zero_policy": True,
    }
    arguments = bound(case)
    for key, value in arguments.items():
        if key in PER_AREA | {"fx"}:
            small[key] = (
                np.asarray(value)[:n] + (key in ("cases", "n"))
                if key != "fx"
                else np.asarray(value)[:n]
            )
    with pytest.raises(ar.InputError, match="at least 3 areas"):
        case.function(**{key: small.get(key, value) for key, value in arguments.items()})


SQUARE = shapely.box(0, 0, 1, 1)
BOW_TIE = shapely.Polygon([(1, 0), (2, 1), (2, 0), (1, 1)])


@pytest.mark.parametrize(
    "function",
    [
        ar.poly2nb,
        ar.knearneigh,
        ar.tri2nb,
        ar.border_weights,
        lambda m: ar.scan_test(m, [1, 2, 3], [9] * 3),
    ],
)
@pytest.mark.parametrize("hole", [None, shapely.Polygon()])
def test_empty_geometry_is_named(function, hole):
    with pytest.raises(ar.InputError, match="missing or empty in area b"):
        function(geopandas.GeoSeries([SQUARE, hole, SQUARE], index=list("abc")))


@pytest.mark.parametrize("function", [lambda m: ar.poly2nb(m, rule="geometric"), ar.border_weights])
def test_invalid_geometry_is_named_where_it_matters(function):
    with pytest.raises(ar.InputError, match=r"invalid in area b \(Self-intersection"):
        function(geopandas.GeoSeries([SQUARE, BOW_TIE], index=list("ab")))


def test_invalid_geometry_still_has_vertices():
    with pytest.warns(ar.ArealstatsWarning, match="invalid in area 1"):
        assert ar.poly2nb([SQUARE, BOW_TIE])[0].tolist() == [1]


@pytest.mark.parametrize(
    ("indptr", "indices"),
    [
        ([0, 1, 2], [1, 2]),
        ([0, 1, 2], [-1, 0]),
        ([0, 3, 2], [0, 1]),
        ([0, 2, 2], [1, 0]),
        ([0], []),
    ],
)
def test_malformed_neighbours_cannot_be_built(indptr, indices):
    with pytest.raises(ar.InputError):
        ar.Neighbours(indptr, indices, pd.RangeIndex(len(indptr) - 1))


def test_neighbours_and_weights_cannot_be_altered(path):
    listw = path(4)
    for array in (listw.values, listw.neighbours.indices, listw.neighbours.indptr):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 99
    listw.sparse.data[:] = 0
    assert listw.sparse.sum() == 4


@pytest.mark.parametrize(
    ("job", "remedy"),
    [
        (lambda: ar.listw2mat(ar.nb2listw(ar.cell2nb(600, 600))), "sparse"),
        (lambda: ar.complement_nb(ar.cell2nb(600, 600)), "subset"),
        (lambda: ar.cell2nb(10**6, 10**6), "fewer cells"),
        (
            lambda: ar.dnearneigh(np.random.default_rng(1).random((300_000, 2)), 0, 9),
            "narrow the band",
        ),
        (
            lambda: ar.knearneigh(np.random.default_rng(1).random((300_000, 2)), k=250_000),
            "lower k",
        ),
        (lambda: ar.tango_weights(np.zeros((400_000, 2))), "sparse"),
        (lambda: ar.nb2blocknb(None, np.zeros(400_000)), "smaller blocks"),
        (
            lambda: ar.scan_zones(np.random.default_rng(1).random((20_000, 2)), np.ones(20_000)),
            "need no list",
        ),
    ],
)
def test_a_job_too_large_is_refused(job, remedy):
    with pytest.raises(ar.SizeError, match=remedy):
        job()
