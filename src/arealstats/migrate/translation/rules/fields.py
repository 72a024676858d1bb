"""The fields of results, by their names in R."""

from __future__ import annotations

import inspect

import pandas as pd

import arealstats as ar
from arealstats.core.interface.r_arguments import letters
from arealstats.migrate import like_r as r
from arealstats.migrate.like_r.results import has_r_layout, r_columns
from arealstats.migrate.translation.rules.kinds import arguments_of, spelt_out
from arealstats.migrate.translation.scopes import (
    Expression,
    Scope,
    Traits,
    UntranslatableError,
    literal,
)
from arealstats.migrate.translation.syntax import Call

_MOMENTS = ("{}.estimate", "{}.expectation", "{}.variance")
# Fields whose name or form differs. Any other field is the attribute with the same letters.
_FIELDS: dict[type, dict[str, str | tuple[str, ...]]] = {
    ar.AnalyticTest: {"estimate": _MOMENTS},
    ar.MonteCarloTest: {
        "parameter": "{}.rank",
        "res": "np.append({}.simulations, {}.statistic)",
        "t0": "{}.statistic",
        "t": "{}.simulations",
    },
    ar.ScoreTest: {"parameter": "{}.df"},
    ar.Weights: {"weights": "r.link_weights({})"},
    ar.NearestNeighbours: {"nn": "{}.nn + 1"},
    ar.PointGraph: {"from": "{}.from_ + 1", "to": "{}.to + 1"},
    ar.Cluster: {"locids": "{}.locids + 1"},
    # A row that a fit left out leaves a gap in the index, and R's vectors have no gaps.
    ar.SpatialModel: {
        "residuals": "{}.residuals.dropna().reset_index(drop=True)",
        "s2": "{}.sigma2",
        "LL": "{}.loglik",
        "fitted.values": "{}.fitted.dropna().reset_index(drop=True)",
    },
    r.Fit: {"residuals": "{}.working_residuals", "weights": "{}.working_weights"},
}
# R's lists have an order, by which a script may ask for a field.
_IN_ORDER: dict[type, tuple[str, ...]] = {
    ar.AnalyticTest: ("statistic", "p.value", "estimate"),
    ar.MonteCarloTest: ("statistic", "parameter", "p.value"),
    ar.MoranIndex: ("I", "K"),
    ar.GearyIndex: ("C", "K"),
    ar.Weights: ("style", "neighbours", "weights"),
    r.Fit: ("coefficients", "residuals"),
}


def _filled(form: str, result: Expression) -> str:
    if form.count("{}") > 1 and "(" in result.text:
        raise UntranslatableError("no rule for this field of a result that has no name")
    return form.replace("{}", result.atom)


def is_lm(value: object) -> bool:
    """Tell whether a value is a fit by least squares."""
    return isinstance(value, ar.SpatialModel) and value.is_least_squares


def field(result: Expression, name: str) -> Expression:
    """Translate ``result$name``."""
    result.require_computed()
    value, scope = result.value, result.scope
    if is_lm(value) and len(name) > 1 and "coefficients".startswith(name):
        return scope.code(f"r.coef({result.text})", Traits(rows=object()))
    own = next((fields for kind, fields in _FIELDS.items() if isinstance(value, kind)), {})
    if isinstance(form := own.get(name), tuple):
        items = tuple(scope.code(_filled(part, result)) for part in form)
        return Expression(f"r.moments({result.text})", scope, items=items)
    if form is not None:
        return scope.code(_filled(form, result), Traits(rows=object()))
    attributes = [
        key
        for key in dir(value)
        if not key.startswith("_") and not inspect.isroutine(getattr(type(value), key, None))
    ]
    exact = [key for key in attributes if letters(key) == letters(name)]
    begun = [key for key in attributes if letters(key).startswith(letters(name))]
    if len(found := exact or begun) == 1:
        return scope.code(f"{result.atom}.{found[0]}", Traits(rows=object()))
    if hasattr(value, "__getitem__") and not isinstance(value, str):
        return scope.code(f"{result.atom}[{literal(name)}]")
    raise UntranslatableError(f"no rule for the field {name}")


def field_at(result: Expression, position: int) -> Expression | None:
    """Translate ``result[[position]]``, if the result is one whose order is known."""
    names = next((names for kind, names in _IN_ORDER.items() if isinstance(result.value, kind)), ())
    return field(result, names[position - 1]) if 0 < position <= len(names) else None


def local_column(result: Expression, key: object) -> Expression | None:
    """Translate one column of a local test's matrix, which the script names or numbers."""
    if not has_r_layout(result.value):
        return None
    for alternative in ("two.sided", "greater", "less"):
        columns = r_columns(result.value, alternative)
        name = list(columns)[key - 1] if type(key) is int and 0 < key <= len(columns) else key
        if isinstance(name, str) and columns.get(name) in result.value:
            return result.then(f"{{}}[{literal(columns[name])}]")
    return None


def attribute(call: Call, scope: Scope) -> Expression:
    """Translate ``attr(x, which)``."""
    nodes = arguments_of(call, "x which")
    given, name = scope.translate(nodes["x"]), spelt_out(nodes["which"], scope)
    if name == "region.id" and given.shape in ("nb", "listw"):
        ids = given.then("{}.ids" if given.shape == "nb" else "{}.neighbours.ids")
        if ids.value.inferred_type == "string":
            return scope.code(f"pd.Series({ids.text})")
    if isinstance(given.value, pd.DataFrame) and "quadrant" in given.value:
        if name == "quadr":
            return given.then("r.quadrants({})")
        if name == "cluster":
            return given.then("r.clusters({})")
    if name == "internals" and has_r_layout(given.value):
        return given.then("r.internals({})")
    if name == "pseudo-p" and has_r_layout(given.value):
        return given.then('r.internals({}).drop(columns="Ci")')
    raise UntranslatableError(f"no rule for the attribute {name}")
