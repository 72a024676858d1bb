"""From the arguments of a call in R to those of the same call in Python."""

from __future__ import annotations

import inspect
import re
import typing
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import arealstats as ar
from arealstats.core.alignment.ids import is_default
from arealstats.core.errors import silenced
from arealstats.core.geometry.coords import is_geographic
from arealstats.core.interface.r_arguments import advice_for, letters
from arealstats.core.types import Array
from arealstats.crosscheck.differences.local import LENIENT_WITH_ISLANDS
from arealstats.io.links.geoda import id_tokens, numbered_ids
from arealstats.io.r.frames import vector_of
from arealstats.migrate.objects import Objects
from arealstats.migrate.values import (
    Code,
    UnportableError,
    Variable,
    identifier,
)
from arealstats.migrate.watching import Argument, Note
from arealstats.zoning.tree import Tree

_RENAMED = {"nb.obj": "nb", "lonlat": "longlat", "grid": "d"}
_NO_EFFECT = (
    "cl",
    "proj4string",
    "as_sf",
    "names",
    "plot.sites",
    "xlab",
    "ylab",
    "plot",
    "return_df",
)
_POSITIONS = ("drop", "from_", "to", "ini", "select", "ireg", "idx")
_MEANT_NONE = ("iseed", "nb")  # elsewhere NULL asks for the default
_FIXED_SNAP = float(np.sqrt(np.finfo(float).eps))  # R's, where it does not go by the CRS
_WITH_IDS = (
    ar.Neighbours,
    ar.Weights,
    ar.NearestNeighbours,
    ar.PointGraph,
    ar.AdjustedWeights,
    Tree,
)


def _choices(hint: Any) -> list[str]:
    return (
        [hint]
        if isinstance(hint, str)
        else [c for part in typing.get_args(hint) for c in _choices(part)]
    )


@dataclass
class Translation:
    """One call, on its way from R to Python."""

    note: Note
    function: Callable[..., Any]
    objects: Objects

    def __post_init__(self) -> None:
        self.name, self.codes = self.function.__name__, dict[str, Code]()
        self.parameters = inspect.signature(self.function).parameters

    def arguments(self) -> dict[str, Code]:
        """Return the Python arguments, in the order of the function's parameters."""
        spelt = {letters(name): name for name in self.parameters}
        for r_name, argument in self.note.arguments.items():
            name = spelt.get(letters(r_name)) or spelt.get(letters(_RENAMED.get(r_name, "")))
            if r_name in _NO_EFFECT:
                continue
            if name is None or (name == "nrow" and np.size(self.objects.value(argument)) == 2):
                self._without_namesake(r_name, argument)
            elif (
                code := self._translated(name, argument)
            ).value is not None or name in _MEANT_NONE:
                self.codes[name] = code
        self._follow_options()
        self._follow_model()
        self._follow_kind_of_map()
        self._go_by_position()
        self._keep_ids()
        return {name: self.codes[name] for name in self.parameters if name in self.codes}

    def _without_namesake(self, r_name: str, argument: Argument) -> None:
        advice, objects = advice_for(self.name, r_name) or "", self.objects
        if self.name == "cell2nb" and objects.raw(argument.object).data is not None:  # an sp grid
            columns, rows = objects.value(argument).tolist()
            self.codes |= {"nrow": Code.literal(rows), "ncol": Code.literal(columns)}
        elif (self.name, r_name) == ("grid2nb", "nb") and not objects.value(argument)[0]:
            raise UnportableError("there is no matrix form; call to_frame() on the neighbours")
        elif r_name in ("d", "nn"):  # we take the coordinates that these were made from
            _, maker = objects.results.get(argument.object, (None, None))
            if maker is None or maker.name not in ("knn", "gedist", "eucdist", "gcdist"):
                raise UnportableError(f"{r_name} was made by other R code. {advice}")
            for key, made_from in maker.arguments.items():
                if key in ("d", "y"):
                    raise UnportableError(
                        f"{r_name} was not made from the coordinates alone. {advice}"
                    )
                self.codes["coords" if key == "x" else key] = objects.code(made_from, key)
            self.codes |= {"longlat": Code.literal(True)} if maker.name == "gcdist" else {}
            self.codes |= {"k": Code.literal(1)} if r_name == "nn" and "k" not in self.codes else {}
        elif (
            not advice.startswith("Leave it out") and objects.raw(argument.object).data is not None
        ):
            raise UnportableError(f"{self.name} has no argument {r_name}. {advice}".strip())

    def _translated(self, name: str, argument: Argument) -> Code:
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
        if is_number and (name in _POSITIONS or (self.name, name) == ("ssw", "id")):
            return objects.data(argument, raw.data.astype(int) - 1, name, "positions")
        if name in ("row_names", "region_id") and raw.data is not None:
            labels = id_tokens(pd.Index(np.asarray(objects.value(argument)).tolist()))
            return self._ids(labels, argument)
        code = objects.code(argument, name)
        if isinstance(code.value, str):  # R completes the start of a choice
            choices = _choices(typing.get_type_hints(self.function)[name])
            fitting = [choice for choice in choices if choice.startswith(code.value)]
            if name == "na_action":
                return Code.literal(code.value.removeprefix("na."))
            if fitting and code.value not in choices:
                return Code.literal(fitting[0])
        if isinstance(code.value, list) and code.value == _choices(
            typing.get_type_hints(self.function)[name]
        ):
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
        if fit["weighted"][0] and self.name in ("lm_rstests", "lm_lmtests", "sd_rstests"):
            raise UnportableError("R's score tests of a weighted regression are wrong")
        resfun = self.note.arguments.get("resfun")
        if fit["weighted"][0] and resfun and list(self.objects.value(resfun)) == ["residuals"]:
            raise UnportableError("the plain residuals of a weighted fit need a statsmodels WLS")
        y, design = (self.objects.data(argument, fit[view], view, view) for view in ("y", "design"))
        return Code((y.value, design.value), "({}, {})", (y, design))

    def _glm(self, argument: Argument, fit: dict[str, Array]) -> Code:
        """Say a glm by its parts, with the kind of residuals that the call asks for."""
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
        stem, ending = (
            identifier(path.stem),
            "".join(re.findall(r"^\.[A-Za-z0-9]{1,8}$", path.suffix)),
        )
        if self.name.startswith("read"):
            if self.note.text("read") is None:
                raise UnportableError(f"{argument.text} is not a file on this machine")
            copy = (scratch / str(self.note.text("read"))).rename(
                scratch / f"{self.note.text('read')}{ending or '.txt'}"
            )
            return Code.of(Variable(copy, None, f"{stem}_file", argument.line, argument.text))
        (scratch / "output").mkdir(exist_ok=True)
        return Code(
            scratch / "output" / f"{stem}{ending}", "OUTPUT / {}", (Code.literal(stem + ending),)
        )

    def _follow_options(self) -> None:
        """Pass on what R takes from its global options, or from the function's name."""
        settings, codes = self.note.settings, self.codes
        places = next((codes[k].value for k in ("pl", "x", "coords") if k in codes), None)
        on_globe = getattr(getattr(places, "crs", None), "is_geographic", False)
        is_old = self.note.version.startswith(("1.1", "1.2"))
        wanted: dict[str, Any] = {
            "zero_policy": True if settings.get("zero_policy") else None,
            "use_s2": False if on_globe and not settings.get("s2", True) else None,
            "longlat": True if self.note.name == "gcdist" else None,
            "plot": False,
        }
        if self.name == "write_sn2gwt":  # R keeps the header of the file that the links came from
            header = self.objects.raw(self.note.arguments["sn"].object).attrs.get("GeoDa")
            known = {} if header is None else header.plain()
            wanted |= {key: known[key][0] for key in ("shpfile", "ind") if key in known}
        if self.name in ("mat2listw", "sn2listw") and is_old:
            wanted["zero_policy"] = True  # islands were always allowed
        if self.name in LENIENT_WITH_ISLANDS:
            listw = codes["listw" if "listw" in codes else "x"].value
            policy = codes["zero_policy"].value if "zero_policy" in codes else listw.zero_policy
            if listw.neighbours.islands.any() and not policy:
                codes["zero_policy"] = Code.literal(True)
        if self.name == "local_c_perm" and is_old and np.ndim(codes["x"].value) > 1:
            codes.pop("iseed", None)  # which was ignored for several variables
        if self.name == "skater" and isinstance(codes["edges"].value, ar.Zoning):
            for ignored in ("crit", "vec_crit"):  # by R, which keeps those of the earlier zoning
                codes.pop(ignored, None)
        for name, value in wanted.items():
            if value is not None and name in self.parameters and name not in codes:
                codes[name] = Code.literal(value)

    def _follow_model(self) -> None:
        """Leave out of the weights the areas that a fit dropped, as R does."""
        codes = self.codes
        if "model" not in codes:
            return
        argument, model = self.note.arguments["model"], codes["model"].value
        is_glm = isinstance(model, ar.GlmFit)
        if is_glm:
            codes.pop("resfun", None)  # its residuals are of that kind already
        rows, listw = len(model.residuals if is_glm else model[0]), codes.get("listw")
        if listw is not None and rows < len(listw.value):
            dropped = self.objects.value(argument)["dropped"]
            kept = self.objects.data(
                argument, ~np.isin(np.arange(len(listw.value)) + 1, dropped), "kept", "kept"
            )
            smaller = ar.subset_listw(listw.value, kept.value)
            codes["listw"] = Code(smaller, "ar.weights.subset_listw({}, {})", (listw, kept))

    def _follow_kind_of_map(self) -> None:
        """Pass on what R does otherwise for a map of sp's, or did for any before spdep 1.3-6."""
        codes, is_sp = self.codes, self.note.settings.get("sp", False)
        if self.name == "poly2nb" and "snap" not in codes and not self.note.settings["snap_by_crs"]:
            if is_sp or self._fixed_snap_matters():
                codes["snap"] = Code.literal(_FIXED_SNAP)
        elif self.name == "nb2listwdist" and is_sp and "longlat" not in codes:
            places = codes["x"].value
            if is_geographic(places.crs) and (places.geom_type == "Point").all():
                # sp has a formula of its own for the ellipsoid, which bare coordinates get here.
                xy = places.get_coordinates().to_numpy()
                codes["x"] = codes["x"].then("{}.get_coordinates().to_numpy()", xy)
                codes["longlat"] = Code.literal(True)
                del codes["use_s2"]

    def _fixed_snap_matters(self) -> bool:
        given = {name: code.value for name, code in self.codes.items()}
        with silenced():
            return bool(self.function(**given) != self.function(**given, snap=_FIXED_SNAP))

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
            if name in ("obj", "sn", "df") or self.name == "gedist":
                continue
            if isinstance(value, pd.Series | pd.DataFrame) and not (
                is_default(value.index) or value.index.equals(ids)
            ):
                self.codes[name] = code.then(
                    "{}.reset_index(drop=True)", value.reset_index(drop=True)
                )
            if name == "nb_obj2" and isinstance(value, ar.Neighbours) and not value.ids.equals(ids):
                first, form = (
                    self.codes["nb_obj1"],
                    "ar.Neighbours.from_sparse({}.to_sparse(), ids={}.ids)",
                )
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
        labels, ours = (
            id_tokens(pd.Index(np.asarray(vector_of(theirs)).tolist())),
            self._first_ids(),
        )
        if ours is None or id_tokens(ours) != labels:
            text = f'attr({self.note.target or "result"}, "region.id")'
            self.codes["row_names"] = self._ids(
                labels, Argument(self.note.parts[""], text, self.note.line, False)
            )
