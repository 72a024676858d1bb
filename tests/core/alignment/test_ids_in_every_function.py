"""The rule for ids, in every function that takes two things with a row per area."""

import inspect
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr

import arealstats as ar
from arealstats.core.alignment.ids import from_frame, make_ids
from arealstats.crosscheck.catalogue import catalogue
from arealstats.crosscheck.comparison import Trial
from arealstats.io.analyses.scan_methods import METHODS

BY_ROW = [method.function for method in METHODS.values() if method.data != "areas"]
DATA = [
    "x",
    "y",
    "var",
    "fx",
    "n",
    "ri",
    "ni",
    "p",
    "cases",
    "pop",
    "ex",
    "mass",
    "coords",
    "data",
    "subset",
    "censored",
    "structural",
    "lower",
    "upper",
    "ids",
    "vec_crit",
    "covariates",
    "baseline",
    "model",
    "z",
    "xy",
    "attr",
    "regional_weights",
]
LINKS = (ar.Neighbours, ar.Weights)


def bound(case):
    arguments = dict(inspect.signature(case.function).bind(*case.args, **case.options).arguments)
    return arguments | arguments.pop("more_options", {})


def per_area(arguments):
    """Name the per-area arguments; first the one that sets the ids."""
    links = [k for k, v in arguments.items() if isinstance(v, LINKS)]
    single = {k: v for k, v in arguments.items() if not isinstance(v, tuple)}
    data = [k for k, v in single.items() if k in DATA and k not in links and np.ndim(v)]
    first = [k for k in links if k != "w"] or [k for k in data if k in ("coords", "xy")] or data
    return list(dict.fromkeys([*first[:1], *data, *links]))


def labelled(value, ids, order=slice(None)):
    """Give a value these ids, and then put it in another order."""
    if isinstance(value, ar.Weights):
        nb = labelled(value.neighbours, ids, order)
        if isinstance(order, slice):
            return replace(value, neighbours=nb)
        return ar.nb2listw(nb, style=value.style, zero_policy=True)
    if isinstance(value, ar.Neighbours):
        ids = ids if isinstance(order, slice) else ids[order]  # a selection forgets their origin
        return ar.Neighbours.from_sparse(value.to_sparse()[order][:, order], ids=ids)
    kind = pd.Series if np.ndim(value) == 1 else pd.DataFrame
    value = value if isinstance(value, pd.Series | pd.DataFrame) else kind(np.asarray(value))
    return value.set_axis(ids).iloc[order]


CASES = {}
for case in (case for cases in catalogue().values() for case in cases if not case.known):
    names = per_area(bound(case))
    best = CASES.get(case.function.__name__)
    if len(names) > max(1, (best and len(per_area(bound(best)))) or 0):
        CASES[case.function.__name__] = case
# Their rows are not the areas.
for name in ("nb2blocknb", "expected_counts", "rbinom", "gedist", *BY_ROW):
    CASES.pop(name, None)
PAIRS = [(name, key) for name, case in CASES.items() for key in per_area(bound(case))[1:]]
every_argument = pytest.mark.parametrize(("name", "key"), PAIRS)


def answer(name, key, ids, change):
    """Run with `ids` on everything but `key`, which gets `change`; return numbers and warnings."""
    arguments = bound(CASES[name])
    for other in per_area(arguments):
        value = arguments[other]
        arguments[other] = change(value) if other == key else labelled(value, ids)
    for other in ("flow", "observed", "w"):
        if isinstance(arguments.get(other), pd.DataFrame) and arguments[other].shape[1] > 3:
            arguments[other] = arguments[other].to_numpy()
    if "locmoran" in arguments:
        arguments["locmoran"] = arguments["locmoran"].set_axis(ids)
    if "edges" in arguments:  # as bare positions, since the tree's own ids are not changed here
        arguments["edges"] = np.asarray(arguments["edges"])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        trial = Trial.of(CASES[name].function, (), arguments)
    numbers = {k: v for k, v in trial.fields.values.items() if k not in ("ids", "i_ID", "j_ID")}
    said = [str(w.message) for w in caught if w.category is ar.AlignmentWarning]
    return numbers, [text for text in said if not text.startswith("the numbers in")]


def indexes(name):
    arguments = bound(CASES[name])
    n = len(arguments[per_area(arguments)[0]])
    order = np.random.default_rng(1).permutation(n)
    return pd.RangeIndex(n), pd.Index([f"k{i}" for i in range(n)]), order


def check(name, key, ids, change, warning):
    expected, none = answer(name, key, ids, lambda value: labelled(value, ids))
    found, said = answer(name, key, ids, change)
    np.testing.assert_equal(found, expected)
    assert none == []
    assert any(warning in text for text in said) if warning else said == []


def test_no_function_is_missed():
    takes_two = {
        name
        for name in ar.crosscheck.counterparts.COUNTERPARTS
        if hasattr(ar, name)
        and len({*DATA, "listw", "nb", "w"} & set(inspect.signature(getattr(ar, name)).parameters))
        > 1
    }
    p_is_one_number = {"prunecost", "ssw", "trw"}
    take_a_fit = {"bptest_sarlm", "impacts", "lr_sarlm", "predict"}  # see tests/regression
    others = {"expected_counts", "gedist", *p_is_one_number, *take_a_fit}
    assert takes_two - {*CASES, *BY_ROW} == others


@every_argument
def test_the_same_ids_in_another_order_are_aligned(name, key):
    _, text, order = indexes(name)
    check(name, key, text, lambda value: labelled(value, text, order), None)


@every_argument
def test_a_multiindex_is_aligned(name, key):
    default, text, order = indexes(name)
    ids = pd.MultiIndex.from_arrays([default % 3, text])
    check(name, key, ids, lambda value: labelled(value, ids, order), None)


@every_argument
def test_other_labels_are_an_error(name, key):
    _, text, _ = indexes(name)
    if name == "diffnb":  # which, as in R, goes on by position
        return check(name, key, text, lambda value: labelled(value, text + "?"), "by position")
    with pytest.raises(ar.InputError, match="'k0'"):
        answer(name, key, text, lambda value: labelled(value, text + "?"))


def has_map(name):
    """Tell whether a map or links set the ids; otherwise the first labelled data do."""
    arguments = bound(CASES[name])
    first = per_area(arguments)[0]
    return first in ("coords", "xy") or isinstance(arguments[first], LINKS)


@pytest.mark.parametrize(("name", "key"), [p for p in PAIRS if has_map(p[0])])
def test_a_sorted_frame_is_matched_to_the_unsorted_map_by_label(name, key):
    default, _, order = indexes(name)
    # Against `w` the map is itself data, whose default index is taken by position.
    if key == "w":
        check(name, key, default, lambda v: labelled(v, pd.Index(order)), "by position")
    else:
        check(name, key, default, lambda v: labelled(v, default, order), "by label")


@every_argument
def test_a_merged_frame_is_matched_to_the_sorted_map_by_position(name, key):
    default, _, order = indexes(name)
    if isinstance(bound(CASES[name])[key], LINKS):  # links from a frame's own 0..n-1 go by label
        back = np.argsort(order)
        check(name, key, pd.Index(order), lambda v: labelled(v, pd.Index(order), back), "by label")
    else:
        check(name, key, pd.Index(order), lambda v: labelled(v, default), "by position")


@pytest.mark.parametrize(("name", "key"), [p for p in PAIRS if has_map(p[0])])
def test_made_up_ids_are_matched_by_position(name, key):
    default, _, order = indexes(name)
    made_up = make_ids(len(default))
    check(name, key, made_up, lambda value: labelled(value, pd.Index(order)), "by position")


def codes(name):
    """Return the same ids as numbers and as text with a leading zero, and another order."""
    default, _, order = indexes(name)
    numbers = pd.Index(1001 + 2 * default.to_numpy())
    return numbers, pd.Index([f"{number:05}" for number in numbers]), order


@every_argument
def test_whole_numbers_match_the_same_ids_as_text(name, key):
    numbers, text, order = codes(name)
    check(name, key, text, lambda value: labelled(value, numbers.astype(float), order), None)
    check(name, key, numbers, lambda value: labelled(value, text, order), None)


@every_argument
def test_a_default_index_against_a_frames_own_ids_gets_a_warning(name, key):
    default, text, _ = indexes(name)
    check(name, key, from_frame(text), lambda value: labelled(value, default), "another table")


def is_plain_data(name, key):
    value = bound(CASES[name])[key]
    return not isinstance(value, LINKS) and not hasattr(value, "geom_type")


every_table = pytest.mark.parametrize(("name", "key"), [p for p in PAIRS if is_plain_data(*p)])


def to_polars(value):
    table = labelled(value, pd.RangeIndex(len(value)))
    return pl.from_pandas(table if table.ndim == 1 else table.rename(columns=str))


@every_table
def test_polars_is_matched_by_position(name, key):
    default, _, _ = indexes(name)
    check(name, key, default, to_polars, None)


@every_table
def test_a_data_array_is_matched_by_label(name, key):
    _, text, order = indexes(name)
    check(name, key, text, lambda value: xr.DataArray(labelled(value, text, order)), None)
