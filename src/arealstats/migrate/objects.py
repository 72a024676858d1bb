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
from arealstats.migrate.expressions import Code, UnportableError, Variable
from arealstats.migrate.watching import Argument, Note, read_value

# Our results of these classes hold more than R's do, so R's cannot take their place.
_ONLY_OURS = {
    "localmoran", "localG", "localC", "licd", "local_jc_uni", "summary.localmoransad",
    "data.frame.localmoranex", "spatialdelta", "adjusted_spatial_weights", "skater", "Graph",
    "smerc_cluster",
}  # fmt: skip
_PARTS_OF_FITS = (
    "y", "design", "residuals", "rstandard", "rstudent", "working_weights", "prior_weights",
)  # fmt: skip
_SHORT = 6  # a vector of up to this many values is written in the code, and not in a file


def _same(ours: object, theirs: object) -> bool:
    """Tell whether our result can stand for R's: to its rounding, and with its ids."""
    if isinstance(theirs, ar.Weights):
        if not isinstance(ours, ar.Weights) or ours.style != theirs.style:
            return False
        return _same(ours.neighbours, theirs.neighbours) and _same(ours.values, theirs.values)
    if isinstance(theirs, ar.Neighbours):
        if not isinstance(ours, ar.Neighbours) or len(ours) != len(theirs):
            return False
        links = np.array_equal(ours.indptr, theirs.indptr) and np.array_equal(
            ours.in_order(ours.indices), theirs.in_order(theirs.indices)
        )
        return links and id_tokens(ours.ids) == id_tokens(theirs.ids)
    if isinstance(theirs, ar.NearestNeighbours):
        return isinstance(ours, ar.NearestNeighbours) and np.array_equal(
            np.sort(ours.nn), np.sort(theirs.nn)
        )
    if isinstance(theirs, list):
        return isinstance(ours, list) and len(ours) == len(theirs) and all(map(_same, ours, theirs))
    try:
        a, b = (
            np.squeeze(np.asarray(() if side is None else side, float)) for side in (ours, theirs)
        )
    except (TypeError, ValueError):
        return False
    return a.shape == b.shape and bool(np.allclose(a, b, rtol=1e-12, atol=0, equal_nan=True))


def _scalar(item: object) -> object:
    """Make an int of a whole number, which R holds as a double."""
    return (
        int(item) if isinstance(item, float) and item.is_integer() and abs(item) < 2**53 else item
    )


def plain_columns(frame: pd.DataFrame) -> pd.DataFrame:
    """Leave out of a table what no test takes and Parquet cannot hold."""

    def is_plain(name: str, column: pd.Series) -> bool:
        if column.dtype.name == "geometry":
            return name == getattr(frame, "active_geometry_name", None)
        return column.dtype.name != "object" or all(isinstance(v, str | None) for v in column)

    plain = np.array([is_plain(name, column) for name, column in frame.items()], bool)
    return frame.loc[:, plain & ~frame.columns.duplicated()]


def name_of_data(r_code: str, view: str) -> str | None:
    """Name data after their R expression, if that is as simple as ``rate`` or ``nc$SID74``."""
    if not re.fullmatch(r"[\w.$@]{1,40}", r_code) or r_code.startswith(".."):
        return None
    return f"{r_code}_{view}" if view in _PARTS_OF_FITS else r_code


class Objects:
    """The values that the script has passed or been given so far."""

    def __init__(self, scratch: Path) -> None:
        self.scratch = scratch
        self.raw = cache(self._raw)
        self.results: dict[str, tuple[Code, Note]] = {}
        # Equal results share a file, so the script's names for them tell them apart.
        self._named: dict[tuple[str, str | None], Code] = {}
        # Our results in whose place the call being translated was given R's.
        self.taken_from_r: list[Variable] = []
        # For each file that is loaded as data, a variable for each view and R expression.
        self._data: dict[str, dict[tuple[str, str], Variable]] = {}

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
        return plain_columns(found) if isinstance(found, pd.DataFrame) else found

    def add_result(self, note: Note, result: Variable) -> None:
        """Note that a call's result, and its parts, may be handed on."""
        whole = Code.of(result)
        value = whole.value
        for part, name in note.parts.items():
            if name in self.results or name in self._data:
                continue  # the port already has a name for this value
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

    def earlier(self, argument: Argument, theirs: object = None) -> Code | None:
        """Return our result for an argument that is an earlier call's, unless it is unlike R's."""
        code, _ = self.results.get(argument.object, (None, None))
        code = self._named.get((argument.object, argument.text), code)
        if code is None:
            return None
        if theirs is not None and not _same(code.value, theirs):
            self.taken_from_r.append(code.variables()[0])
            return None
        variable = code.variables()[0]
        if variable.script_name is None and argument.is_name and code.form == "{}":
            variable.script_name = argument.text
        return code

    def data(self, argument: Argument, value: object, parameter: str, view: str = "") -> Code:
        """Return code for what other R code made. `view` tells apart the forms of one object."""
        if value is None:
            return Code.literal(None)
        if parameter == "control":
            settings = value.items() if isinstance(value, dict) else ()
            return Code.literal(
                {key: _scalar(np.ravel(item).tolist()[0]) for key, item in settings}
            )
        value = list(value.values()) if isinstance(value, dict) else value
        if isinstance(value, np.ndarray) and value.ndim == 1 and len(value) <= _SHORT:
            items = [_scalar(item) for item in value.tolist()]
            return Code.literal(items[0] if len(items) == 1 else items)
        variables = self._data.setdefault(argument.object, {})
        if (view, argument.text) not in variables:
            variables[view, argument.text] = Variable(
                value,
                script_name=name_of_data(argument.text, view),
                default_name=parameter,
                line=argument.line,
                r_code=argument.text,
                edits=argument.edits,
            )
        return Code.of(variables[view, argument.text])

    def code(self, argument: Argument, parameter: str) -> Code:
        """Return code for an argument that needs no translation."""
        if parameter == "model" and (fit := self.earlier(argument)):
            return fit
        raw = self.raw(argument.object)
        if kinds := _ONLY_OURS.intersection(raw.classes):
            if found := self.earlier(argument):
                return found
            numbers_suffice = kinds == {"adjusted_spatial_weights"} or parameter in (
                "x",
                "var",
                "y",
                "p",
            )
            if not numbers_suffice or isinstance(raw.data, list):
                raise UnportableError(
                    f"{argument.text} is a {kinds.pop()} that other R code made or changed"
                )
        value = self.value(argument)
        single = value is None or (isinstance(value, np.ndarray) and value.size == 1)
        if not single and (found := self.earlier(argument, value)):
            return found
        return self.data(argument, value, parameter)
