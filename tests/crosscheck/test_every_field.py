"""Every field of every kind of result is compared: altering any one of them is a mismatch.

The fields are found by introspection, so one that is added later fails here until it is compared.
"""

import copy
import dataclasses
import datetime
import inspect
import re
from fnmatch import fnmatchcase
from functools import cache

import numpy as np
import pandas as pd
import pytest
import shapely
from scipy import sparse

import arealstats as ar
from arealstats.core.errors import silenced
from arealstats.core.results import Result, ResultFrame
from arealstats.crosscheck.arguments.requests import request_for
from arealstats.crosscheck.catalogue import catalogue, records_of
from arealstats.crosscheck.counterparts import COUNTERPARTS
from arealstats.crosscheck.fields.results import fields_of
from arealstats.crosscheck.report import compare_fields
from arealstats.crosscheck.tolerances import TOLERANCES

# What is not compared, and why. A path names the type of the result, and then the way to the field.
EXEMPT = {
    "an input handed back": """
        *Scan*.alpha *Scan*.longlat *Scan*.coords *Scan*.geometry NearestNeighbours.x
        Zoning.edges Zoning.crit Zoning.vec_crit Weights.zero_policy AdjustedWeights.parameters.g
        SpatialDelta.weights.* SpatialDelta.products""",
    "an option handed back, to be printed": """
        ScanResult.rel_param.nsim ScanResult.rel_param.rates ScanResult.rel_param.ubpop
        ScanResult.rel_param.max_radius ScanResult.rel_param.type ScanResult.rel_param.simdist
        ScanResult.rel_param.adjusted?for?t* ScanResult.rel_param.min_cases ScanResult.rel_param.k
        ScanResult.rel_param.ubd ScanResult.rel_param.alpha1 ScanResult.rel_param.?star
        ScanResult.rel_param.modified ScanResult.rel_param.regrow ScanResult.rel_param.tol_prob
        ScanResult.rel_param.a_penalty ScanResult.rel_param.shapes ScanResult.rel_param.nangles
        ScanResult.rel_param.structural?zeros ScanResult.rel_param.censored?areas
        ScanResult.rel_param.zones ScanResult.rel_param.m??_rr
        ScanResult.rel_param.data?sets ScanResult.rel_param.combine
        ScanResult.rel_param.iterations""",
    "the input's own ids, which label the rows in the input's order": """
        NearestNeighbours.ids PointGraph.ids AdjustedWeights.ids""",
    "words, which hold no result": """
        *Test.method *Test.label *Tests.method *Tests.tests.method *Tests.tests.label
        SpatialDelta.method SpatialDelta.label *Scan*.method ModelTest.name SpatialModel.method
        SpatialModel.type SpatialModel.*_test.method SpatialModel.*_test.name DataFrame.model""",
    "how a fit was found, which is not how R finds it": """
        SpatialModel.interval SpatialModel.approximation""",
    "the data by area, for SaTScan's result files, with which they are compared": """
        ScanResult.data_sets.* ScanResult.iterations.data_sets.* ScanResult.clusters.by_area.*
        ScanResult.clusters.sets.by_area.* ScanResult.clusters.sets.satscan_expected""",
    "marks that are compared only in the scans that set them, or that number the clusters": """
        ScanResult.gini_size ScanResult.clusters.gini ScanResult.clusters.hierarchical
        ScanResult.clusters.iteration""",
    "a step on the way to the impacts, which are compared": """
        SpatialModel.lag_trace""",
    "the weights before their style, which are not printed; those after it are compared": """
        Weights.general""",
}
MODELS_INPUTS = ("specification", "arguments", "error_weights")
PATTERNS = [pattern for patterns in EXEMPT.values() for pattern in patterns.split()]


def kind_of(answer):
    """Tell answers apart by their fields, and by which of those hold any value."""
    return frozenset((name, pd.notna(values).any()) for name, values in answer.fields.items())


def examples():
    """Choose for each function a case of each kind of answer."""
    chosen = {}
    for group, cases in catalogue().items():
        for case in cases:
            answer = records_of(group)[case.name].answer
            if not case.known:
                chosen.setdefault((case.function.__name__, kind_of(answer)), (case, answer))
    return {case.name: (case, answer) for case, answer in chosen.values()}


EXAMPLES = examples()


def another(value):
    """Return a slightly different value of the same type."""
    if isinstance(value, bool | np.bool_):
        return not value
    if isinstance(value, str):
        return f"1{value}"
    if isinstance(value, datetime.date):
        return value + datetime.timedelta(days=1)
    if isinstance(value, shapely.Geometry):
        return shapely.transform(value, lambda xy: 1.001 * xy)
    if isinstance(value, int | np.integer):
        return value + 1
    return 1.001 * value if 1e-6 < abs(value) < np.inf else 0.001


def with_one_altered(values):
    """Alter one item of an array: the middle one of those that are not missing, if any is."""
    altered = np.array(values, object if values.dtype.kind in "OU" else None)
    known = np.flatnonzero(pd.notna(altered))
    place = known[len(known) // 2] if len(known) else 0
    item = altered.flat[place]
    altered.flat[place] = "1" if item is None else another(item)
    return altered


def with_attribute(result, name, value):
    """Copy a result with one attribute changed, and without its own checks."""
    altered = copy.copy(result)
    object.__setattr__(altered, name, value)
    return altered


def with_parts(table, **parts):
    """Copy a `ResultFrame` with other columns, extras, ids or parameters."""
    own = {
        "columns": table,
        "extras": table.extras,
        "ids": table.index,
        "parameters": table.parameters,
    }
    columns, extras, ids, parameters = (own | parts).values()
    columns, extras = ({name: t[name].to_numpy() for name in t} for t in (columns, extras))
    return ResultFrame.build(table.method, ids, columns, extras, **parameters)


def altered_columns(table):
    for name in table.columns if len(table) else ():
        altered = table.copy()
        altered[name] = with_one_altered(np.asarray(table[name]))
        yield f".{name}", altered


def alterations(value):
    """Yield the path of each field of a value, with a copy in which that field is altered."""
    if isinstance(value, ResultFrame):
        parts = {"columns": pd.DataFrame(value), "extras": value.extras}
        for name, part in (parts | {"ids": value.index, "parameters": value.parameters}).items():
            for path, altered in alterations(part):
                yield f".{name}{path}", with_parts(value, **{name: altered})
    elif dataclasses.is_dataclass(value):
        for name in (field.name for field in dataclasses.fields(value)):
            if isinstance(value, ar.SpatialModel) and name in MODELS_INPUTS:
                continue
            alter = altered_rows if name == "indptr" else alterations
            for path, altered in alter(getattr(value, name)):
                yield f".{name}{path}", with_attribute(value, name, altered)
    elif hasattr(value, "_fields"):
        for path, altered in alterations(value._asdict()):
            yield path, type(value)(**altered)
    elif isinstance(value, dict):
        for name, item in value.items():
            for path, altered in alterations(item):
                yield f".{name}{path}", value | {name: altered}
    elif isinstance(value, list | tuple):
        yield from altered_items(value)
    elif isinstance(value, pd.DataFrame):
        yield from altered_columns(value)
    elif sparse.issparse(value):
        yield "", sparse.csr_array(value.toarray() == 0)
    elif isinstance(value, pd.Series):
        yield "", type(value)(with_one_altered(np.asarray(value)), value.index)
    elif isinstance(value, pd.Index):
        yield "", pd.Index([*value[:-1], "another id"])
    elif isinstance(value, np.ndarray):
        if value.size:
            yield "", with_one_altered(value)
    elif value is not None:
        yield "", another(value)


def altered_rows(indptr):
    """Move a link from its area to the area before."""
    altered = indptr.copy()
    altered[np.flatnonzero(np.diff(indptr))[-1]] += 1
    yield "", altered


def altered_items(items):
    """Alter the first item of a list and the last, such as a secondary cluster."""
    filled = [k for k, item in enumerate(items) if not isinstance(item, np.ndarray) or item.size]
    for place in sorted({*filled[:1], *filled[-1:]}):
        for path, altered in alterations(items[place]):
            yield path, type(items)([*items[:place], altered, *items[place + 1 :]])


def is_exempt(path):
    return any(fnmatchcase(path, pattern) for pattern in PATTERNS)


@cache
def answered(name):
    """Return a case's result, and a function that names the fields in which a result is not R's."""
    case, answer = EXAMPLES[name]
    request = request_for(case.function, case.args, case.options)

    def differing(result):
        with silenced():
            rows = compare_fields(fields_of(result, request), answer)
        return [row.field for row in rows if not row.passed]

    return case.trial().result, differing


def paths_and_results(result):
    return [(type(result).__name__ + path, altered) for path, altered in alterations(result)]


@pytest.mark.parametrize("name", EXAMPLES)
def test_altering_any_field_is_a_mismatch(name):
    result, differing = answered(name)
    assert differing(result) == []
    altered = [pair for pair in paths_and_results(result) if not is_exempt(pair[0])]
    assert altered or result is None  # a writer returns nothing, and its file is compared
    assert [path for path, other in altered if not differing(other)] == []


def numbers_from_r(name):
    """Return every number of R's answer, and the two ratios that are printed of its links."""
    fields = EXAMPLES[name][1].fields
    numbers = [values for values in fields.values() if values.dtype.kind == "f"]
    if "neighbours" in fields:
        links = np.mean([len(row.split()) for row in fields["neighbours"]])
        numbers.append([links, 100 * links / len(fields["neighbours"])])
    return np.concatenate([[], *numbers])


def derived_numbers(result):
    """Yield the numbers that a result works out only when it is asked: tables and properties."""
    yield from result.to_frame().select_dtypes("floating").items()
    for owner in (result, *getattr(result, "clusters", ())):
        for name, member in inspect.getmembers(type(owner)):
            if isinstance(member, property) and isinstance(getattr(owner, name), float):
                yield name, [getattr(owner, name)]


def printed_fractions(result):
    """Yield each number with a decimal point that a result prints, and half its last place."""
    for whole, decimals, exponent in re.findall(
        r"(?<![\w.])(-?\d+)\.(\d+)(e[-+]\d+)?", str(result)
    ):
        yield (
            float(f"{whole}.{decimals}{exponent}"),
            0.51 * float(f"1{exponent}") / 10 ** len(decimals),
        )


@pytest.mark.parametrize("name", EXAMPLES)
def test_tables_properties_and_text_hold_only_numbers_that_r_gave(name):
    result = answered(name)[0]
    if not isinstance(result, Result):  # an array or a table, which shows only its own fields
        return
    known = numbers_from_r(name)
    if isinstance(result, ar.SmallSampleTest):  # these are compared in the form that R can give
        known = np.append(known, [result.statistic, result.pvalue])
    for key, values in derived_numbers(result):
        assert all(np.isclose(v, known, 1e-6, 1e-9, equal_nan=True).any() for v in values), key
    options = [v for v in getattr(result, "rel_param", {}).values() if not isinstance(v, str)]
    known = np.hstack([known, *options])
    # R's search stops near the seventh digit of a model's estimates, which is the last one printed.
    is_searched = isinstance(result, ar.SpatialModel | ar.ModelTest)
    slack = TOLERANCES["searched"].relative if is_searched else 0
    for value, half_place in printed_fractions(result):
        assert (np.abs(known - value) <= half_place + slack * abs(value)).any(), value


def test_a_missing_saddlepoint_does_not_hide_the_deviate():
    name = next(name for name in EXAMPLES if name.startswith("lm_morantest_sad"))
    case, unknown = EXAMPLES[name][0], dataclasses.replace(answered(name)[0], sad_r=np.nan)
    fields = fields_of(unknown, request_for(case.function, case.args, case.options))
    assert fields.values["z_weighted"] == unknown.statistic


def test_every_function_has_an_example():
    assert {case.function.__name__ for case, _ in EXAMPLES.values()} == set(COUNTERPARTS)


def test_every_exemption_is_needed():
    unnoticed = {
        path
        for result, differing in map(answered, EXAMPLES)
        for path, other in paths_and_results(result)
        if is_exempt(path) and not differing(other)
    }
    assert {p for p in PATTERNS if not any(fnmatchcase(path, p) for path in unnoticed)} == set()
