"""Formulas, ``lm`` and ``glm``."""

from __future__ import annotations

import re
from dataclasses import replace

import arealstats as ar
from arealstats.migrate.translation.rules.fields import field, is_lm
from arealstats.migrate.translation.rules.kinds import (
    Rule,
    arguments_of,
    data,
    has_labels,
    spelt_out,
    table_of,
)
from arealstats.migrate.translation.scopes import (
    Expression,
    Scope,
    Traits,
    UntranslatableError,
    dict_of,
    keywords,
    literal,
)
from arealstats.migrate.translation.syntax import Call, Name, Node, is_call, walk, word_of

_FAMILIES = {
    "gaussian": "identity",
    **dict.fromkeys(("poisson", "quasipoisson"), "log"),
    **dict.fromkeys(("binomial", "quasibinomial"), "logit"),
}
_BRACKETS = r"\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)"  # with up to two further pairs inside
_OFFSET = re.compile(rf"\+ offset{_BRACKETS}|offset{_BRACKETS} \+|offset{_BRACKETS}")


def _formula(call: Call, scope: Scope) -> Expression:
    return scope.constant(call.text)


def _variables(node: Node, found: dict[str, Node]) -> None:
    """Collect a formula's variables by their text, which is a name or is like ``map$rate``."""
    if isinstance(node, Name) and node.name not in ("", "."):
        found[node.name] = node
    elif isinstance(node, Call) and node.function == "$":
        table = node.operands[0]
        start = (
            word_of(table.operands[0])
            if isinstance(table, Call) and table.function == "@"
            else word_of(table)
        )
        found[f"{start}{'@data' if is_call(table, '@') else ''}${word_of(node.operands[1])}"] = node
    elif isinstance(node, Call):
        for operand in node.operands:
            _variables(operand, found)


def formula_and_data(
    formula: Node, given: Node | None, scope: Scope
) -> tuple[Expression, Expression]:
    """Translate a model's formula, and make one table of all the variables that it uses."""
    table = None if given is None else table_of(given, scope)
    if not (isinstance(formula, Call) and formula.function == "~"):
        if table is None:
            raise UntranslatableError("no rule for a formula in a variable without its data")
        return scope.translate(formula), table
    variables: dict[str, Node] = {}
    _variables(formula, variables)
    outside = {
        name: data(node, scope).argument
        for name, node in variables.items()
        if table is None or name not in table.value
    }
    text = str(formula.text)
    for name in (name for name in outside if "$" in name):
        text = re.sub(rf"(?<![\w.`]){re.escape(name)}(?![\w.])", f"`{name}`", text)
    if outside:
        parts = [*([] if table is None else [table.text]), dict_of(outside)]
        table = scope.code(
            f"r.cbind({', '.join(parts)})"
            if table is None or table.shape == "table"
            else f"r.data_frame({', '.join(parts)}, check_names=False)",
            Traits(rows=object()),
        )
    if table is None:
        raise UntranslatableError("no rule for a formula without variables")
    return scope.constant(text), table


def _family(node: Node, scope: Scope) -> str:
    name = node.function if isinstance(node, Call) else word_of(node)
    links = [word_of(link) for link in node.operands] if isinstance(node, Call) else []
    if name not in _FAMILIES or links not in ([], [_FAMILIES[name]]):
        raise UntranslatableError("no rule for this family of glm")
    return name


def _fit(call: Call, scope: Scope) -> Expression:
    is_glm = call.function == "glm"
    order = "family data weights subset na.action" if is_glm else "data subset weights na.action"
    nodes = arguments_of(call, "formula", f"{order} offset")
    if word_of(nodes.get("na.action", Name("na.omit"))) != "na.omit":
        raise UntranslatableError(f"no rule for {call.function} with this na.action")
    if "subset" in nodes:
        if "data" not in nodes:
            raise UntranslatableError(f"no rule for {call.function} with subset and no data")
        nodes["data"] = Call.of("subset", nodes["data"], nodes["subset"])
    formula, table = formula_and_data(nodes["formula"], nodes.get("data"), scope)
    inside = replace(scope, table=table)
    parts = [part for part in walk(nodes["formula"]) if isinstance(part, Call)]
    offsets = [part.operands[0] for part in parts if part.function == "offset"]
    if offsets:
        formula = scope.constant(re.sub(r"~\s*$", "~ 1", _OFFSET.sub("", formula.value)).strip())
    offsets += [nodes["offset"]] if "offset" in nodes else []
    weights = nodes.get("weights")
    response = parts[0].operands[0] if parts and parts[0].function == "~" else None
    if is_glm and isinstance(response, Call) and response.function == "cbind" and weights is None:
        weights = Call.of(
            "+", *response.operands
        )  # successes and failures become a share of trials
        share = data(Call.of("/", response.operands[0], Call.of("(", weights)), inside)
        table = table.then(f"{{}}.assign(share_of_trials={share.atom}.values)")
        formula = scope.constant(f"share_of_trials ~{formula.value.partition('~')[2]}")
    options = {} if weights is None else {"weights": data(weights, inside).argument}
    if offsets:
        options["offset"] = " + ".join(data(Call.of("(", node), inside).text for node in offsets)
    if is_glm:
        family = literal(_family(nodes.get("family", Name("gaussian")), scope))
        return scope.code(
            f"r.glm({', '.join([formula.text, family, table.text, *keywords(options)])})"
        )
    if offsets:
        raise UntranslatableError("no rule for lm with an offset")
    table = table.then("{}.reset_index(drop=True)") if has_labels(table) else table
    if weights is not None:
        options["weights"] = f"np.asarray({options['weights']})"
    words = [formula.text, table.text, *keywords(options), 'na_action="omit"']
    return scope.code(f"ar.lm({', '.join(words)})")


def _residuals(call: Call, scope: Scope) -> Expression:
    nodes = arguments_of(call, "object", "type")
    fit, kind = (
        scope.translate(nodes["object"]),
        spelt_out(nodes["type"], scope) if "type" in nodes else "",
    )
    name = f"{kind}_residuals" if kind in ("pearson", "response", "working") else "residuals"
    if kind and fit.shape != "fit":
        raise UntranslatableError(f"no rule for {kind} residuals of this model")
    return (
        field(fit, name)
        if fit.shape != "fit"
        else scope.code(f"{fit.atom}.{name}", Traits(rows=object()))
    )


def _field(name: str) -> Rule:
    return lambda call, scope: field(scope.translate(arguments_of(call, "object")["object"]), name)


def _coefficients(call: Call, scope: Scope) -> Expression:
    """R's ``coef`` of a spatial model has its spatial parameters too, unlike its field."""
    fit = scope.translate(arguments_of(call, "object")["object"])
    if not isinstance(fit.value, ar.SpatialModel) or is_lm(fit.value):
        return field(fit, "coefficients")
    return scope.code(f'{fit.atom}.to_frame()["estimate"]', Traits(rows=object()))


MODELS: dict[str, Rule] = {
    **dict.fromkeys(("fitted", "fitted.values", "predict"), _field("fitted.values")),
    **dict.fromkeys(("coef", "coefficients"), _coefficients),
    **{name: _field(name) for name in ("rstandard", "AIC", "BIC", "logLik")},
    "~": _formula,
    **dict.fromkeys(("lm", "glm"), _fit),
    **dict.fromkeys(("residuals", "resid"), _residuals),
}
