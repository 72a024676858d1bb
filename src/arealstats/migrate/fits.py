"""The fitted models that a script hands to spatialreg's tests, impacts and predictions."""

from __future__ import annotations

import arealstats as ar
from arealstats.migrate.expressions import Code, UnportableError
from arealstats.migrate.objects import Objects
from arealstats.migrate.watching import Argument, Note

_ON_ITS_DESIGN = "response ~ . - 1"


def is_fit(r_name: str, note: Note) -> bool:
    """Tell whether an argument of R's is a fitted model. Those of ``anova`` are ..1, ..2 and on."""
    is_named = r_name in ("object", "obj", "x", "y") or r_name.startswith("..")
    return note.package == "spatialreg" and is_named


def _least_squares(argument: Argument, objects: Objects) -> Code:
    """Fit R's ``lm`` again, on its response and its design."""
    fit = objects.value(argument)
    if fit["weighted"][0] or "response" in fit["design"]:
        raise UnportableError(f"{argument.text} must be fitted by hand, with ar.lm")
    y, design = (objects.data(argument, fit[view], view, view) for view in ("y", "design"))
    model = ar.lm(_ON_ITS_DESIGN, design.value.assign(response=y.value))
    return Code(model, f'ar.lm("{_ON_ITS_DESIGN}", {{}}.assign(response={{}}))', (design, y))


def _fit(argument: Argument, objects: Objects) -> Code:
    if argument.object in objects.results:
        return objects.code(argument, "model")
    if "regression" in objects.raw(argument.object).classes:
        return _least_squares(argument, objects)
    raise UnportableError(f"{argument.text} is not a model that was fitted here too")


def fits_in(note: Note, objects: Objects, function: str) -> dict[str, Code]:
    """Return the code of a call's models, by the parameters of the Python function."""
    given = {name: argument for name, argument in note.arguments.items() if is_fit(name, note)}
    codes = tuple(_fit(argument, objects) for argument in given.values())
    if function == "anova":
        models = tuple(code.value for code in codes)
        return {"models": Code(models, ", ".join(["{}"] * len(codes)), codes)}
    return dict(zip(given if function == "lr_sarlm" else ["model"], codes, strict=False))
