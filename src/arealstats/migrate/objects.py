"""The script's objects: each is either the result of an earlier call here, or data."""

from __future__ import annotations

import re
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import arealstats as ar
from arealstats.core.errors import InputError
from arealstats.io.links.geoda import id_tokens
from arealstats.io.r.files import converted
from arealstats.io.r.objects import region_ids
from arealstats.io.r.values import RValue
from arealstats.migrate.data import nearest
from arealstats.migrate.values import Code, UnportableError, Variable
from arealstats.migrate.watching import Argument, Note, read_value

# Results with more in them than R's object shows, so that only our own can be handed on.
_ONLY_OURS = {
    "localmoran", "localG", "localC", "licd", "local_jc_uni", "summary.localmoransad",
    "data.frame.localmoranex", "spatialdelta", "adjusted_spatial_weights", "skater", "Graph",
    "smerc_cluster",
}  # fmt: skip
_PARTS_OF_FITS = (
    "y", "design", "residuals", "rstandard", "rstudent", "working_weights", "prior_weights",
)  # fmt: skip
_SHORT = 6  # so many values are written in the code


def _same(ours: Any, theirs: Any) -> bool:
    """Tell whether our result can stand for R's: to its rounding, and with its ids."""
    if isinstance(theirs, ar.Weights):
        same = isinstance(ours, ar.Weights) and _same(ours.neighbours, theirs.neighbours)
        return same and ours.style == theirs.style and _same(ours.values, theirs.values)
    if isinstance(theirs, ar.Neighbours):
        if not isinstance(ours, ar.Neighbours) or len(ours) != len(theirs):
            return False
        links = np.array_equal(ours.indptr, theirs.indptr) and np.array_equal(
            ours.in_order(ours.indices), theirs.in_order(theirs.indices)
        )
        return links and id_tokens(ours.ids) == id_tokens(theirs.ids)
    if isinstance(theirs, ar.NearestNeighbours):
        return bool(np.array_equal(np.sort(ours.nn), np.sort(theirs.nn)))
    if isinstance(theirs, list):
        return isinstance(ours, list) and len(ours) == len(theirs) and all(map(_same, ours, theirs))
    try:
        a, b = (
            np.squeeze(np.asarray(() if side is None else side, float)) for side in (ours, theirs)
        )
    except (TypeError, ValueError):
        return False
    return a.shape == b.shape and bool(np.allclose(a, b, rtol=1e-12, atol=0, equal_nan=True))


def _scalar(item: Any) -> Any:
    return (
        int(item) if isinstance(item, float) and item.is_integer() and abs(item) < 2**53 else item
    )


def _plain_columns(frame: pd.DataFrame) -> pd.DataFrame:
    """Leave out of a table what no test takes and Parquet cannot hold."""

    def is_plain(name: str, column: pd.Series) -> bool:
        if column.dtype.name == "geometry":
            return name == getattr(frame, "active_geometry_name", None)
        return column.dtype.name != "object" or all(isinstance(v, str | None) for v in column)

    plain = np.array([is_plain(name, column) for name, column in frame.items()], bool)
    return frame.loc[:, plain & ~frame.columns.duplicated()]


class Objects:
    """The values that the script has passed or been given so far."""

    def __init__(self, scratch: Path) -> None:
        self.scratch = scratch
        self.raw = cache(self._raw)
        self.results: dict[str, tuple[Code, Note]] = {}
        self._named: dict[tuple[str, str | None], Code] = {}  # for equal results of several calls
        self.passed_over: list[Variable] = []  # results of ours for which a call was given R's
        self._stored: set[str] = set()
        self._data: dict[tuple[str, str, str], Variable] = {}

    def _raw(self, name: str) -> RValue:
        return read_value(self.scratch / name)

    def value(self, argument: Argument) -> Any:
        """Convert an argument from R's form."""
        raw = self.raw(argument.object)
        if "unportable" in raw.classes:
            raise UnportableError(f"{argument.text} is {raw.plain()['why'][0]}")
        try:
            found = converted(raw, argument.text)
        except InputError as error:
            raise UnportableError(str(error)) from None
        if "knn" in raw.classes:
            nn = found["nn"].reshape(len(found["x"]), -1).astype(int) - 1
            return nearest(nn, found["x"])
        if "spatial.neighbour" in raw.classes:
            found = found.set_axis(["from", "to", "weights"], axis=1) - [1, 1, 0]
            found.attrs.update(region_id=region_ids(raw, int(raw.attr("n")[0])).tolist())
            if (found.groupby("from")["to"].diff() < 0).any():
                found.attrs["keep_order"] = True
        if isinstance(found, np.ndarray) and found.shape[1:] == (1,):
            return found.ravel()
        return _plain_columns(found) if isinstance(found, pd.DataFrame) else found

    def given(self, note: Note, result: Variable) -> None:
        """Note that a call's result, and its parts, may be handed on."""
        whole, value = Code.of(result), result.value
        for part, name in note.parts.items():
            if name in self.results or name in self._stored:  # and better known by that name
                continue
            if part == "neighbours":
                self.results[name] = whole.then("{}.neighbours", value.neighbours), note
            elif part == "edges":
                self.results[name] = whole.then("{}[:, :2]", value[:, :2]), note
            elif part:
                self.results[name] = (
                    whole.then(f"{{}}[{int(part) - 1}]", value[int(part) - 1]),
                    note,
                )
        self.results[note.parts[""]] = whole, note
        self._named[note.parts[""], note.target] = whole

    def earlier(self, argument: Argument, theirs: Any = None) -> Code | None:
        """Return our result for an argument that is an earlier call's, unless it is unlike R's."""
        code, _ = self.results.get(argument.object, (None, None))
        code = self._named.get((argument.object, argument.text), code)
        if code is None:
            return None
        if theirs is not None and not _same(code.value, theirs):
            self.passed_over.append(code.variables()[0])
            return None
        variable = code.variables()[0]
        if variable.wanted is None and argument.is_name and code.form == "{}":
            variable.wanted = argument.text
        return code

    def data(self, argument: Argument, value: Any, parameter: str, view: str = "") -> Code:
        """Return code for what other R code made. `view` tells apart the forms of one object."""
        if value is None:
            return Code.literal(None)
        if parameter == "control":
            settings = dict(value or {}).items()
            return Code.literal(
                {key: _scalar(np.ravel(item).tolist()[0]) for key, item in settings}
            )
        value = list(value.values()) if isinstance(value, dict) else value
        if isinstance(value, np.ndarray) and value.ndim == 1 and len(value) <= _SHORT:
            items = [_scalar(item) for item in value.tolist()]
            return Code.literal(items[0] if len(items) == 1 else items)
        key = argument.object, view, argument.text
        if key not in self._data:
            self._stored.add(argument.object)
            simple = re.fullmatch(r"[\w.$@]{1,40}", argument.text) and not argument.text.startswith(
                ".."
            )
            wanted = f"{argument.text}_{view}" if view in _PARTS_OF_FITS else argument.text
            self._data[key] = Variable(
                value,
                wanted if simple else None,
                parameter,
                argument.line,
                argument.text,
                edits=argument.edits,
            )
        return Code.of(self._data[key])

    def code(self, argument: Argument, parameter: str) -> Code:
        """Return code for an argument that needs no translation."""
        raw = self.raw(argument.object)
        if kinds := _ONLY_OURS.intersection(raw.classes):
            if found := self.earlier(argument):
                return found
            if (
                kinds != {"adjusted_spatial_weights"} and parameter not in ("x", "var", "y", "p")
            ) or isinstance(raw.data, list):
                raise UnportableError(
                    f"{argument.text} is a {kinds.pop()} that other R code made or changed"
                )
        value = self.value(argument)
        single = value is None or (isinstance(value, np.ndarray) and value.size == 1)
        if found := None if single else self.earlier(argument, value):
            return found
        return self.data(argument, value, parameter)
