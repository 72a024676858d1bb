"""Calls of the script's own functions, and R's functions that take a function."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from arealstats.migrate.translation.rules.kinds import (
    DOTS,
    TABLES,
    Arguments,
    Rule,
    arguments_of,
    as_function,
    data,
    matched,
    spelt_out,
    table_of,
    whole,
)
from arealstats.migrate.translation.rules.statements import (
    defined,
    function_lines,
    is_expression,
    iteration,
)
from arealstats.migrate.translation.scopes import (
    Definition,
    Expression,
    Scope,
    Traits,
    UntranslatableError,
    literal,
)
from arealstats.migrate.translation.syntax import (
    Call,
    Constant,
    Function,
    Name,
    Node,
    is_call,
    walk,
    word_of,
)


def own_call(definition: Definition, call: Call, scope: Scope) -> Expression:
    """Translate a call of one of the script's functions, and the function if it is the first."""
    parameters = [name for name, _ in definition.node.parameters]
    nodes, _ = matched(call, parameters)
    given = {name: scope.translate(nodes[name]) for name in parameters if name in nodes}
    defined(definition, given, scope)
    words: list[str] = []
    for k, name in enumerate(parameters):
        if name in given:
            is_in_place = (
                len(words) == k
                and name not in dict(call.arguments)
                and all(n not in dict(call.arguments) for n in parameters[:k])
            )
            words.append(
                given[name].text
                if is_in_place
                else f"{scope.attempt.names.of(name)}={given[name].text}"
            )
    return scope.code(f"{definition.name}({', '.join(words)})", definition.traits)


def _applied(function: Function, first: Expression | None, scope: Scope) -> tuple[str, str]:
    """Translate a function's body for one item. Return the item's name, and the code."""
    names = scope.attempt.names
    parameter = function.parameters[0][0] if function.parameters else None
    given = {} if parameter is None or first is None else {parameter: first}
    name = "_" if parameter is None else names.of(parameter)
    body = function.body
    while isinstance(body, Call) and body.function in ("{", "return") and len(body.operands) == 1:
        body = body.operands[0]
    if is_expression(body) and len(function.parameters) <= 1:
        return name, scope.inner({names.of(key): value for key, value in given.items()}).translate(
            body
        ).text
    function_name = names.new("one_turn")
    lines, _ = function_lines(function_name, function, scope, given)
    scope.prelude.extend(lines)
    scope.run(lines)
    return name, f"{function_name}({name if given else ''})"


def _lambda(node: Node, extra: Arguments, sample: Expression, scope: Scope) -> str:
    name, body = _applied(as_function(node, extra), sample.having(Traits(rows=object())), scope)
    return f"lambda {name}: {body}"


def _worked_out_once(key: str, node: Node, scope: Scope) -> Node:
    """R works out an argument that is handed on only once, which matters if it draws."""
    if not isinstance(node, Call) or "stream" not in (given := scope.translate(node)).text:
        return node
    r_name = f".{key or 'argument'}"
    line = f"{scope.attempt.names.of(r_name)} = {given.text}"
    scope.prelude.append(line)
    scope.run([line])
    return Name(r_name)


def _apply_to_each(call: Call, scope: Scope) -> Expression:
    is_purrr = call.function.startswith("map")
    first, second = (".x", ".f") if is_purrr else ("X", "FUN")
    order = [
        first,
        second,
        *(["FUN.VALUE"] if call.function == "vapply" else []),
        DOTS,
        "USE.NAMES",
        "simplify",
    ]
    # lapply(weights, moran.mc, x = rate) hands x on, since R's names have cases.
    handed_on = [(name, node) for name, node in call.arguments if name in ("x", "f", "fun")]
    own = replace(call, arguments=tuple(pair for pair in call.arguments if pair not in handed_on))
    nodes, extra = matched(own, order)
    if first not in nodes or second not in nodes:
        raise UntranslatableError(f"no rule for {call.function} without its function")
    items, item = iteration(nodes[first], scope)
    further = [(key, _worked_out_once(key, node, scope)) for key, node in (*extra, *handed_on)]
    if is_purrr and isinstance(nodes[second], Constant):  # which takes that member of each item
        nodes[second] = Call.of("~", Call.of("[[", Name(".x"), nodes[second]))
    name, body = _applied(as_function(nodes[second], further), item, scope)
    source = scope.code("None") if items.startswith("range(") else data(nodes[first], scope)
    uses_names = spelt_out(nodes["USE.NAMES"], scope) if "USE.NAMES" in nodes else True
    text = f"[{body} for {name} in {items}]"
    if isinstance(source.value, dict) or source.shape in TABLES:
        key = scope.spare("name")
        text = f"{{{key}: {body} for {key}, {name} in {source.atom}.items()}}"
    is_named = source.kind == "character" and call.function in ("sapply", "vapply") and uses_names
    simplifies = call.function not in ("lapply", "map")
    if simplifies and ("simplify" not in nodes or spelt_out(nodes["simplify"], scope)):
        text = (
            f"r.simplify({text}, {items})" if is_named and text[0] == "[" else f"r.simplify({text})"
        )
    elif is_named and text[0] == "[":
        text = f"r.set_names({text}, {items})"
    return scope.code(text, Traits(rows=object()))


def _replicate(call: Call, scope: Scope) -> Expression:
    nodes = arguments_of(call, "n expr", "simplify")
    _, body = _applied(Function((), nodes["expr"]), None, scope)
    text = f"[{body} for _ in range({whole(data(nodes['n'], scope))})]"
    simplifies = "simplify" not in nodes or spelt_out(nodes["simplify"], scope)
    return scope.code(f"r.simplify({text})" if simplifies else text, Traits(rows=object()))


def _required(call: Call, parameters: Sequence[str]) -> tuple[dict[str, Node], Arguments]:
    nodes, extra = matched(call, [*parameters, DOTS])
    if len(nodes) < len(parameters):
        raise UntranslatableError(f"no rule for {call.function} with these arguments")
    return nodes, extra


def _apply(call: Call, scope: Scope) -> Expression:
    nodes, extra = _required(call, ["X", "MARGIN", "FUN"])
    table, margin = data(nodes["X"], scope), spelt_out(nodes["MARGIN"], scope)
    sample = scope.code(
        f"pd.DataFrame({table.text}).astype(float).iloc[{'0' if margin == 1 else ':, 0'}]"
    )
    return scope.code(
        f"r.apply({table.text}, {literal(margin)}, {_lambda(nodes['FUN'], extra, sample, scope)})",
        Traits(rows=object()),
    )


def _tapply(call: Call, scope: Scope) -> Expression:
    nodes, extra = _required(call, ["X", "INDEX", "FUN"])
    values, groups = data(nodes["X"], scope), data(nodes["INDEX"], scope)
    function = _lambda(nodes["FUN"], extra, values.then("r.vector({})"), scope)
    return scope.code(f"r.tapply({values.text}, {groups.text}, {function})", Traits(rows=object()))


def _ave(call: Call, scope: Scope) -> Expression:
    nodes, groups = matched(call, ["x", DOTS, "FUN"])
    if "x" not in nodes or not groups:
        raise UntranslatableError("no rule for ave without groups")
    values = data(nodes["x"], scope)
    words = [values.text, *(data(node, scope).text for _, node in groups)]
    if "FUN" in nodes:
        words.append(f"fun={_lambda(nodes['FUN'], [], values.then('r.vector({})'), scope)}")
    return scope.code(f"r.ave({', '.join(words)})", Traits(rows=values.traits.rows))


def _sides(formula: Call) -> list[list[str]]:
    """List the columns on each side of a formula such as ``cbind(a, b) ~ x + y``."""
    parts = [part for part in walk(formula) if not isinstance(part, Name)]
    if not all(is_call(part, "~", "+", "cbind") for part in parts):
        raise UntranslatableError("no rule for this formula of aggregate")
    return [
        [part.name for part in walk(side) if isinstance(part, Name)] for side in formula.operands
    ]


def _aggregate(call: Call, scope: Scope) -> Expression:
    formula = call.operands[0]
    if isinstance(formula, Call) and formula.function == "~":
        nodes, extra = _required(replace(call, arguments=call.arguments[1:]), ["data", "FUN"])
        (values, keys), table = _sides(formula), table_of(nodes["data"], scope)
        sample = scope.code(f"{table.atom}[{literal(values[0])}]")
        words = [
            table.text,
            literal(values),
            literal(keys),
            _lambda(nodes["FUN"], extra, sample, scope),
        ]
        return scope.code(f"r.aggregate_columns({', '.join(words)})", Traits(rows=object()))
    nodes, extra = _required(call, ["x", "by", "FUN"])
    given, by = data(nodes["x"], scope), data(nodes["by"], scope)
    if given.shape == "map":
        raise UntranslatableError("no rule for aggregate of a map")
    table = given if given.shape == "table" else given.then('r.data_frame({"x": {}})')
    function = _lambda(nodes["FUN"], extra, table.then("{}.iloc[:, 0]"), scope)
    return scope.code(f"r.aggregate({table.text}, {by.text}, {function})", Traits(rows=object()))


def _do_call(call: Call, scope: Scope) -> Expression:
    nodes = arguments_of(call, "what args")
    name, items = word_of(nodes["what"]), nodes["args"]
    if name is not None and isinstance(items, Call) and items.function == "list":
        return scope.translate(Call(name, items.arguments))
    if name not in ("rbind", "bind_rows", "c"):
        raise UntranslatableError(f"no rule for do.call of {name}")
    return scope.code(
        f"r.{name}(*r.members({data(items, scope).text}))",
        Traits(rows=object(), first_row_name=None),
    )


FUNCTIONS: dict[str, Rule] = {
    **dict.fromkeys(
        ("lapply", "sapply", "vapply", "map", "map_dbl", "map_int", "map_chr", "map_lgl"),
        _apply_to_each,
    ),
    "replicate": _replicate,
    "apply": _apply,
    "tapply": _tapply,
    "ave": _ave,
    "aggregate": _aggregate,
    "do.call": _do_call,
}
