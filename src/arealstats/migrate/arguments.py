"""From the arguments of a call in R to those of the same call in Python."""

from __future__ import annotations

import inspect
import re
import typing
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

import arealstats as ar
from arealstats.core.alignment.ids import is_default
from arealstats.core.checks import options_of
from arealstats.core.interface.r_arguments import absent_from, letters
from arealstats.core.types import Array
from arealstats.io.links.geoda import id_tokens, numbered_ids
from arealstats.io.r.frames import vector_of
from arealstats.migrate.adjustments import Draft, adjust
from arealstats.migrate.expressions import (
    Code,
    UnportableError,
    Variable,
    identifier,
)
from arealstats.migrate.fits import fits_in, is_fit
from arealstats.migrate.objects import Objects
from arealstats.migrate.watching import Argument, Note
from arealstats.zoning.tree import Tree

_RENAMED = {"nb.obj": "nb", "lonlat": "longlat", "grid": "d", "listw": "w"}
# R's arguments that change nothing that is compared.
_NO_EFFECT = (
    "cl", "proj4string", "as_sf", "names", "plot.sites", "xlab", "ylab", "plot", "return_df",
)  # fmt: skip
# Numbers in these arguments are positions, which R counts from 1.
_POSITIONS = ("drop", "from_", "to", "ini", "select", "ireg", "idx")
_POSITIONS_IN = {"ssw": "id"}  # and so are those in this argument of this function
# NULL in these arguments is None here. In any other it asks for the default.
_NULL_IS_NONE = ("iseed", "nb")
_SCORE_TESTS = ("lm_rstests", "lm_lmtests", "sd_rstests")
# These arguments, and all those of these functions, are not matched to the areas by their labels.
_TABLES_WITH_OWN_LABELS = ("obj", "sn", "df")
_FUNCTIONS_WITHOUT_IDS = ("gedist",)
_WITH_IDS = (
    ar.Neighbours,
    ar.Weights,
    ar.NearestNeighbours,
    ar.PointGraph,
    ar.AdjustedWeights,
    Tree,
)


@dataclass
class Translation:
    """One call, on its way from R to Python."""

    note: Note
    function: Callable[..., object]
    objects: Objects

    def __post_init__(self) -> None:
        self.name, self.codes = self.function.__name__, dict[str, Code]()
        self.parameters = inspect.signature(self.function).parameters

    def arguments(self) -> dict[str, Code]:
        """Return the Python arguments, in the order of the function's parameters."""
        by_letters = {letters(name): name for name in self.parameters}
        for r_name, argument in self.note.arguments.items():
            if r_name in _NO_EFFECT or is_fit(r_name, self.note):
                continue
            name = by_letters.get(letters(r_name)) or by_letters.get(
                letters(_RENAMED.get(r_name, ""))
            )
            if self._is_sp_grid(name, argument):
                columns, rows = self.objects.value(argument).tolist()
                self.codes |= {"nrow": Code.literal(rows), "ncol": Code.literal(columns)}
            elif name is None:
                self._without_namesake(r_name, argument)
            else:
                code = self._translated(name, argument)
                if code.value is not None or name in _NULL_IS_NONE:
                    self.codes[name] = code
        adjust(Draft(self.note, self.function, self.objects, self.codes))
        self.codes |= fits_in(self.note, self.objects, self.name)
        self._go_by_position()
        self._keep_ids()
        return {name: self.codes[name] for name in self.parameters if name in self.codes}

    def _is_sp_grid(self, name: str | None, argument: Argument) -> bool:
        """Tell whether `cell2nb` was given a grid of sp's, of which the watcher kept the size."""
        if self.name != "cell2nb" or name not in (None, "nrow"):
            return False
        return np.size(self.objects.value(argument)) == 2

    def _without_namesake(self, r_name: str, argument: Argument) -> None:
        """Drop, replace or refuse an argument that the Python function lacks."""
        absent = absent_from(self.name, r_name)
        advice = "" if absent is None else absent.advice
        is_needless = absent is not None and absent.is_needless
        if (self.name, r_name) == ("grid2nb", "nb") and not self.objects.value(argument)[0]:
            raise UnportableError("there is no matrix form; call to_frame() on the neighbours")
        if r_name in ("d", "nn"):
            self._coordinates_behind(r_name, argument, advice)
        elif not is_needless and self.objects.raw(argument.object).data is not None:
            raise UnportableError(f"{self.name} has no argument {r_name}. {advice}".strip())

    def _coordinates_behind(self, r_name: str, argument: Argument, advice: str) -> None:
        """In place of distances or nearest neighbours, pass what they were worked out from."""
        _, maker = self.objects.results.get(argument.object, (None, None))
        if maker is None or maker.name not in ("knn", "gedist", "eucdist", "gcdist"):
            raise UnportableError(f"{r_name} was made by other R code. {advice}")
        for key, made_from in maker.arguments.items():
            if key in ("d", "y"):
                raise UnportableError(f"{r_name} was not made from the coordinates alone. {advice}")
            self.codes["coords" if key == "x" else key] = self.objects.code(made_from, key)
        if maker.name == "gcdist":
            self.codes["longlat"] = Code.literal(True)
        if r_name == "nn":
            self.codes.setdefault("k", Code.literal(1))

    def _options_of(self, name: str) -> list[str]:
        """List the texts that the Python function accepts for a parameter."""
        return list(options_of(typing.get_type_hints(self.function)[name]))

    def _translated(self, name: str, argument: Argument) -> Code:
        """Return the code of an argument that the Python function takes as `name`."""
        objects, raw = self.objects, self.objects.raw(argument.object)
        if name == "model":
            return self._regression(argument)
        if name in ("file", "fn"):
            return self._file(argument)
        if name == "edges" and "skater" not in raw.classes:
            edges = objects.value(argument).astype(float)
            edges[:, :2] -= 1
            return objects.earlier(argument, edges) or objects.data(
                argument, edges, name, "positions"
            )
        is_number = (
            isinstance(raw.data, np.ndarray) and raw.data.dtype.kind in "if" and not raw.logical
        )
        if is_number and (name in _POSITIONS or name == _POSITIONS_IN.get(self.name)):
            return objects.data(argument, raw.data.astype(int) - 1, name, "positions")
        if name in ("row_names", "region_id") and raw.data is not None:
            labels = id_tokens(pd.Index(np.asarray(objects.value(argument)).tolist()))
            return self._ids(labels, argument)
        code = objects.code(argument, name)
        if isinstance(code.value, str):  # R completes the start of a choice
            choices = self._options_of(name)
            fitting = [choice for choice in choices if choice.startswith(code.value)]
            if (name, code.value) == ("family", "SMA"):
                raise UnportableError("the moving average model is not built")
            if name == "na_action":
                return Code.literal(code.value.removeprefix("na."))
            if fitting and code.value not in choices:
                return Code.literal(fitting[0])
        if isinstance(code.value, list) and code.value == self._options_of(name):
            return Code.literal(code.value[0])  # all the choices stand for the first
        return code

    def _ids(self, labels: list[str], argument: Argument) -> Code:
        if labels == list(numbered_ids(len(labels))):
            return Code(labels, f"[str(k + 1) for k in range({len(labels)})]")
        return self.objects.data(argument, np.array(labels, object), "ids", "ids")

    def _regression(self, argument: Argument) -> Code:
        raw = self.objects.raw(argument.object)
        fit = self.objects.value(argument)
        if "generalised_fit" in raw.classes:
            return self._glm(argument, fit)
        if "regression" not in raw.classes:
            raise UnportableError(f"{argument.text} is not a fit; the tests here need its design")
        if fit["weighted"][0] and self.name in _SCORE_TESTS:
            raise UnportableError("R's score tests of a weighted regression are wrong")
        resfun = self.note.arguments.get("resfun")
        if fit["weighted"][0] and resfun and list(self.objects.value(resfun)) == ["residuals"]:
            raise UnportableError("the plain residuals of a weighted fit need a statsmodels WLS")
        y, design = (self.objects.data(argument, fit[view], view, view) for view in ("y", "design"))
        return Code((y.value, design.value), "({}, {})", (y, design))

    def _glm(self, argument: Argument, fit: dict[str, Array]) -> Code:
        """Pass a glm as its parts, with the kind of residuals that the call asks for."""
        if self.note.name == "localmoran.exact.alt":
            raise UnportableError("R's localmoran.exact.alt holds only for a linear regression")
        resfun = self.note.arguments.get("resfun")
        kind = "weighted.residuals" if resfun is None else self.objects.value(resfun)[0]
        views = {"residuals" if kind == "weighted.residuals" else kind: fit[kind]}
        views |= {view: fit[view] for view in ("design", "working_weights")}
        if (fit["prior_weights"] != 1).any():
            views["prior_weights"] = fit["prior_weights"]
        parts = tuple(self.objects.data(argument, v, view, view) for view, v in views.items())
        form = f"ar.GlmFit({', '.join(['{}'] * len(parts))})"
        return Code(ar.GlmFit(*(part.value for part in parts)), form, parts)

    def _file(self, argument: Argument) -> Code:
        """A reader gets a copy of what R read. A writer never writes where R did."""
        given, scratch = self.objects.value(argument), self.objects.scratch
        if not isinstance(given, np.ndarray) or given.dtype.kind != "O" or not given[0]:
            raise UnportableError(f"{argument.text} is not the name of a file")
        path = Path(given[0])
        stem = identifier(path.stem)
        ending = path.suffix if re.fullmatch(r"\.[A-Za-z0-9]{1,8}", path.suffix) else ""
        if self.name.startswith("read"):
            if (kept := self.note.text("read")) is None:
                raise UnportableError(f"{argument.text} is not a file on this machine")
            copy = (scratch / kept).rename(scratch / f"{kept}{ending or '.txt'}")
            return Code.of(
                Variable(copy, None, f"{stem}_file", argument.line, r_code=argument.text)
            )
        (scratch / "output").mkdir(exist_ok=True)
        return Code(
            scratch / "output" / f"{stem}{ending}", "OUTPUT / {}", (Code.literal(stem + ending),)
        )

    def _first_ids(self) -> pd.Index | None:
        values = [self.codes[name].value for name in self.parameters if name in self.codes]
        ids = [value.ids for value in values if isinstance(value, _WITH_IDS)]
        ids += [value.groups.index for value in values if isinstance(value, ar.Zoning)]
        ids += [value.index for value in values if isinstance(value, pd.Series | pd.DataFrame)]
        return ids[0] if ids else None

    def _go_by_position(self) -> None:
        """R matches rows by position, so labels that say otherwise are taken off."""
        ids = self._first_ids()
        for name, code in self.codes.items():
            value = code.value
            if name in _TABLES_WITH_OWN_LABELS or self.name in _FUNCTIONS_WITHOUT_IDS:
                continue
            if name == "newdata" and self.note.settings["new_areas"]:
                continue  # here alone R goes by the labels
            if isinstance(value, pd.Series | pd.DataFrame) and not (
                is_default(value.index) or value.index.equals(ids)
            ):
                self.codes[name] = code.then(
                    "{}.reset_index(drop=True)", value.reset_index(drop=True)
                )
            if name == "nb_obj2" and isinstance(value, ar.Neighbours) and not value.ids.equals(ids):
                first = self.codes["nb_obj1"]
                form = "ar.Neighbours.from_sparse({}.to_sparse(), ids={}.ids)"
                self.codes[name] = Code(
                    ar.Neighbours.from_sparse(value.to_sparse(), ids=ids), form, (code, first)
                )

    def _keep_ids(self) -> None:
        """Give new neighbours the ids that R gave them, so that later calls fit together."""
        theirs = self.note.raw.items.get("ids")
        if (
            theirs is None
            or theirs.data is None
            or "row_names" not in self.parameters
            or "row_names" in self.codes
        ):
            return
        labels = id_tokens(pd.Index(np.asarray(vector_of(theirs)).tolist()))
        ours = self._first_ids()
        if ours is None or id_tokens(ours) != labels:
            text = f'attr({self.note.target or "result"}, "region.id")'
            self.codes["row_names"] = self._ids(
                labels, Argument(self.note.parts[""], text, self.note.line, is_name=False)
            )
