"""Whether a value that a translation gave is the value that R had."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace

import numpy as np
import pandas as pd

import arealstats as ar
from arealstats.core.results import Result
from arealstats.crosscheck.comparison import Trial
from arealstats.crosscheck.report import Answer, compare_fields
from arealstats.crosscheck.tolerances import TOLERANCES
from arealstats.migrate import like_r as r
from arealstats.migrate.like_r.tables import geometry_name
from arealstats.migrate.like_r.vectors import is_scalar, kind_of, members, vector
from arealstats.migrate.steps import Step
from arealstats.migrate.translation.records import KeptFit, Opaque

_RELATIVE = 1e-9
# A value near 0 may be a difference of large numbers, as a deviance residual is, and has their
# rounding. It is allowed this share of the largest value in its vector.
_OF_LARGEST = 1e-10
# A port matches areas by position, as R does, so it need not number them as R numbers them.
_FIELDS_OF_IDS = ("ids", "later_ids", "cluster_ids", "labels", "i_id", "j_id")
_SLACK = ContextVar("slack", default=0.0)
_IN_A_TEST = 100  # by so much a test's p-value may magnify a small change in its data
LINKS = (ar.Neighbours, ar.Weights, ar.NearestNeighbours)


@contextmanager
def after_search(is_so: bool) -> Iterator[None]:
    """Compare values that follow from a spatial model only as closely as R's search finds it."""
    token = _SLACK.set(TOLERANCES["searched"].relative if is_so else 0.0)
    try:
        yield
    finally:
        _SLACK.reset(token)


def _close(ours: np.ndarray, theirs: np.ndarray) -> bool:
    slack = _SLACK.get()
    largest = np.abs(theirs[np.isfinite(theirs)]).max(initial=0)
    return ours.shape == theirs.shape and bool(
        np.allclose(
            ours, theirs, max(_RELATIVE, slack), max(_OF_LARGEST, slack) * largest, equal_nan=True
        )
    )


def _same_shapes(ours: pd.Series, theirs: pd.Series) -> bool:
    import shapely

    kinds = [None if s.array.crs is None else s.array.crs.is_geographic for s in (ours, theirs)]
    a, b = (np.asarray(side.array) for side in (ours, theirs))
    counts = [shapely.get_num_coordinates(side) for side in (a, b)]
    if kinds[0] != kinds[1] or not np.array_equal(counts[0] == 0, counts[1] == 0):
        return False
    xy = shapely.get_coordinates(b)
    if np.array_equal(*counts) and _close(shapely.get_coordinates(a), xy):
        return True
    gaps = shapely.hausdorff_distance(a, b)[counts[0] > 0]  # the rings may start elsewhere
    return bool((gaps <= _RELATIVE * np.abs(xy).max()).all())


def _texts(values: pd.Series) -> list[str | None]:
    if values.dtype.kind == "M":
        values = values.astype(str).where(values.notna())
    return [None if pd.isna(item) else item for item in values.tolist()]


def _same_text(ours: str | None, theirs: str | None) -> bool:
    """R keeps the bytes of text that is not UTF-8, and those reach us as Latin-1."""
    if ours is None or theirs is None or ours == theirs:
        return ours == theirs
    try:
        return ours.encode("cp1252") == theirs.encode("latin-1")
    except UnicodeEncodeError:
        return False


def _same_vector(ours: pd.Series, theirs: pd.Series) -> bool:
    if len(ours) != len(theirs):
        return False
    if "geometry" in (ours.dtype.name, theirs.dtype.name):
        return ours.dtype.name == theirs.dtype.name and _same_shapes(ours, theirs)
    if "M" in (ours.dtype.kind, theirs.dtype.kind):
        return _texts(ours) == _texts(theirs)
    if ours.isna().all() and theirs.isna().all():
        return True
    if (kind := kind_of(ours)) != kind_of(theirs):
        return False
    if kind == "other":
        return all(_both_empty(a, b) or agrees(a, b) for a, b in zip(ours, theirs, strict=True))
    if kind == "factor" and list(ours.cat.categories) != list(theirs.cat.categories):
        return False
    if kind == "character":
        return all(map(_same_text, _texts(ours), _texts(theirs)))
    return _close(np.asarray(r.as_numeric(ours)), np.asarray(r.as_numeric(theirs)))


def _same_table(ours: pd.DataFrame, theirs: pd.DataFrame) -> bool:
    shapes = [geometry_name(table) for table in (ours, theirs)]
    if (shapes[0] is None) != (shapes[1] is None) or len(ours) != len(theirs):
        return False
    if shapes[0] and not _same_shapes(ours.geometry, theirs.geometry):
        return False
    a, b = (list(r.st_drop_geometry(table).items()) for table in (ours, theirs))
    return len(a) == len(b) and all(
        (name == other or not isinstance(name, str) or x.dtype.name == "geometry")
        and _same_vector(x, y)
        for (name, x), (other, y) in zip(a, b, strict=True)
    )


def _same_links(ours: object, theirs: object) -> bool:
    if isinstance(theirs, ar.Weights) and isinstance(ours, ar.Weights):
        same_links = _same_links(ours.neighbours, theirs.neighbours)
        return same_links and ours.style == theirs.style and _close(ours.values, theirs.values)
    if isinstance(theirs, ar.Neighbours) and isinstance(ours, ar.Neighbours):
        a, b = (side.in_order(side.indices) for side in (ours, theirs))
        return np.array_equal(ours.indptr, theirs.indptr) and np.array_equal(a, b)
    if isinstance(theirs, ar.NearestNeighbours) and isinstance(ours, ar.NearestNeighbours):
        return np.array_equal(np.sort(ours.nn), np.sort(theirs.nn))
    return False


def agrees(ours: object, theirs: object, results: Sequence[object] = ()) -> bool:
    """Tell whether a value is R's: in its shape, its kinds, its levels and its missing values.

    `results` are those of the calls that were already held to R's answers. They have other fields
    than R's objects, and are not compared again. Nor is a member of a list that is left out.
    """
    if isinstance(ours, r.LeftOut):
        return False
    if isinstance(theirs, Opaque) and isinstance(ours, ar.Weights):
        return any(name.endswith("Matrix") for name in theirs.classes)
    if isinstance(theirs, LINKS) or isinstance(ours, LINKS):
        return _same_links(ours, theirs)
    if not is_scalar(ours) and any(ours is result for result in results):
        return True
    if isinstance(theirs, KeptFit) and isinstance(ours, ar.SpatialModel):
        return agrees(ours.residuals.dropna(), theirs.residuals)
    if isinstance(theirs, KeptFit):
        return isinstance(ours, r.Fit) and all(
            agrees(a, b)
            for a, b in (
                (ours.coefficients, theirs.coefficients),
                (ours.working_residuals, theirs.residuals),
            )
        )
    if isinstance(theirs, Opaque):
        is_summary = any(name.startswith("summary.") for name in theirs.classes)
        return isinstance(ours, Result | r.Fit) or (is_summary and isinstance(ours, str))
    if theirs is None or ours is None:
        return all(side is None or (isinstance(side, list) and not side) for side in (ours, theirs))
    if isinstance(theirs, list | Mapping):
        if isinstance(ours, Mapping) and isinstance(theirs, Mapping) and list(ours) != list(theirs):
            return False
        if not isinstance(ours, list | Mapping) or len(ours) != len(theirs):
            return False
        return all(
            isinstance(a, r.LeftOut) or agrees(a, b, results) or _both_empty(a, b)
            for a, b in zip(members(ours), members(theirs), strict=True)
        )
    if isinstance(ours, pd.DataFrame) and isinstance(theirs, pd.DataFrame):
        return _same_table(ours, theirs)
    if isinstance(ours, Mapping | Result) and not isinstance(ours, pd.DataFrame):
        return False
    sizes = [[n for n in np.asarray(side).shape if n != 1] for side in (ours, theirs)]
    return sizes[0] == sizes[1] and _same_vector(vector(ours), vector(theirs))


def _both_empty(ours: object, theirs: object) -> bool:
    return theirs is None and isinstance(ours, np.ndarray) and ours.size == 0


def without_ids(answer: Answer) -> Answer:
    """Return an answer of R's whose ids are not compared."""
    texts = [name for name, values in answer.fields.items() if values.dtype.kind == "O"]
    fields = [name for name in texts if name.lower() in _FIELDS_OF_IDS]
    return replace(answer, lacking=tuple(dict.fromkeys([*answer.lacking, *fields])))


def repeats(trial: Trial, step: Step) -> bool:
    """Tell whether a translation's call gives the answer that the script's own call got."""
    if step.answer is not None and step.status != "mismatch":
        return trial.against(without_ids(step.answer)).passed
    own = {} if step.trial is None else dict(step.trial.fields.values)
    return all(row.passed for row in compare_fields(trial.fields, without_ids(Answer(own, "", {}))))


def nearly_repeats(trial: Trial, step: Step) -> bool:
    """Tell whether a call's answer is unlike the script's only as far as a search explains."""
    if not _SLACK.get() or step.answer is None or step.status != "equal":
        return False
    rows = compare_fields(trial.fields, without_ids(step.answer))
    return all(
        row.passed or (row.tolerance != "exact" and row.error <= _IN_A_TEST * _SLACK.get())
        for row in rows
    )
