"""The columns that ``select`` and its like pick: by name, or by a rule that follows the data."""

from __future__ import annotations

from dataclasses import replace

from arealstats.migrate.like_r.tables import geometry_name
from arealstats.migrate.translation.rules.indexing import GEOMETRY_NAMES
from arealstats.migrate.translation.rules.kinds import (
    DOTS,
    Arguments,
    arguments_of,
    as_function,
    data,
    inside,
    matched,
    spelt_out,
    table_in,
)
from arealstats.migrate.translation.scopes import (
    Expression,
    UntranslatableError,
    dict_of,
    literal,
)
from arealstats.migrate.translation.syntax import (
    Call,
    Name,
    Node,
    is_call,
    substituted,
    word_of,
)

# tidyselect's helpers that match names, which `like_r.columns_that` takes by these names.
_PATTERNS = ("starts_with", "ends_with", "contains", "matches")
_KINDS = {"is.numeric": "numeric", "is.character": "character", "is.factor": "factor"}


def _picked(node: Node, table: Expression) -> list[str]:
    """List the columns that one item of a selection names."""
    names = list(table.value.columns)
    if (word := word_of(node)) is not None:
        if word in names:
            return [word]
        if inner := [name for name in names if name.startswith(f"{word}.")]:
            return inner  # a table that is one column of another
        if word in GEOMETRY_NAMES and table.shape == "map":
            return [table.value.geometry.name]
    if isinstance(node, Call) and node.function in ("c", "(") and not any(dict(node.arguments)):
        return [name for part in node.operands for name in _picked(part, table)]
    raise UntranslatableError("these columns are not named one by one")


def named_columns(table: Expression, given: Arguments) -> list[str]:
    """List the columns of a selection that must name them one by one."""
    if any(name for name, _ in given):
        raise UntranslatableError("no rule for these columns")
    return [name for _, node in given for name in _picked(node, table)]


def are_named(table: Expression, nodes: list[Node]) -> bool:
    """Tell whether a selection names its columns, so that they are the same in any file."""
    try:
        named_columns(table, [("", node) for node in nodes])
    except UntranslatableError:
        return False
    return True


def selection_code(node: Node, table: Expression) -> str:
    """Write a list of the columns that an item selects, which may be others in another file."""
    if are_named(table, [node]):
        return literal(_picked(node, table))
    outside = replace(table.scope, table=None)
    function, operands = (node.function, node.operands) if isinstance(node, Call) else ("", [])
    if function == "everything":
        return f"list({table.atom}.columns)"
    if isinstance(node, Call) and function in _PATTERNS:
        text = data(arguments_of(node, "match")["match"], outside).argument
        return f"r.columns_that({table.text}, {literal(function)}, {text})"
    if function == "where" and (kind := _KINDS.get(word_of(operands[0]) or "")):
        return f"r.columns_of_kind({table.text}, {literal(kind)})"
    if function == "any_of":
        return f"list(r.intersect({data(operands[0], outside).argument}, r.names({table.text})))"
    if function == ":" and all(word_of(operand) in table.value for operand in operands):
        first, last = (literal(word_of(operand)) for operand in operands)
        return f"list({table.atom}.loc[:, {first}:{last}])"
    if function in ("-", "!") and len(operands) == 1:
        return f"list({table.atom}.columns.drop({selection_code(operands[0], table)}))"
    if isinstance(node, Call) and function in ("c", "("):
        return _joined_code(list(node.arguments), table)
    chosen = data(operands[0] if function == "all_of" else node, outside)
    return f"r.column_names({table.text}, {chosen.argument})"


def _joined_code(given: Arguments, table: Expression) -> str:
    """Write the columns of several items, which must all keep columns or all drop them."""
    nodes = [node for _, node in given]
    dropped = [node.operands[0] for node in nodes if isinstance(node, Call) and _drops(node)]
    if any(name for name, _ in given) or 0 < len(dropped) < len(nodes):
        raise UntranslatableError("no rule for a selection that mixes these items")
    if dropped:
        return selection_code(Call.of("-", Call.of("c", *dropped)), table)
    return " + ".join(selection_code(node, table) for node in nodes)


def _drops(node: Node) -> bool:
    return is_call(node, "-", "!")


def selected(table: Expression, given: Arguments) -> Expression:
    """Translate ``select``."""
    dropped = [node.operands[0] for _, node in given if isinstance(node, Call) and _drops(node)]
    if 0 < len(dropped) < len(given):
        raise UntranslatableError("no rule for a selection that both keeps and drops columns")
    nodes, shapes = dropped or [node for _, node in given], geometry_name(table.value)
    if not are_named(table, nodes):
        return _selected_by_rule(table, given, nodes, drops=bool(dropped))
    names = list(dict.fromkeys(name for node in nodes for name in _picked(node, table)))
    if dropped:
        return table.then(f"{{}}.drop(columns={literal([n for n in names if n != shapes])})")
    names = [*(group for group in table.traits.groups if group not in names), *names]
    chosen = table.then(f"{{}}[{literal(names if shapes in (None, *names) else [*names, shapes])}]")
    return renamed(chosen, [(name, node) for name, node in given if name])


def _selected_by_rule(
    table: Expression, given: Arguments, nodes: list[Node], *, drops: bool
) -> Expression:
    inner, start = inside(table, by_name=True)
    seen = table_in(inner)
    words = [seen.text, " + ".join(selection_code(node, seen) for node in nodes)]
    words += ["drop=True"] if drops else []
    if new_names := {name: selection_code(node, seen) for name, node in given if name}:
        words.append(f"renamed={dict_of(new_names)}")
    text = f"r.select({', '.join(words)})"
    return table.scope.code(f"{table.atom}.pipe({start}{text})" if start else text, table.traits)


def renamed(table: Expression, given: Arguments) -> Expression:
    """Translate ``rename``."""
    if not given:
        return table
    if not are_named(table, [node for _, node in given]):
        everything = Call.of("everything")
        return _selected_by_rule(table, given, [everything], drops=False)
    new_names = {}
    for name, node in given:
        if len(old := _picked(node, table)) != 1:
            raise UntranslatableError(f"no rule for giving several columns the name {name}")
        new_names[old[0]] = name
    if geometry_name(table.value) in new_names:
        raise UntranslatableError("no rule for renaming a map's shapes")
    groups = tuple(new_names.get(group, group) for group in table.traits.groups)
    text = f'{table.atom}.rename(columns={literal(new_names)}, errors="raise")'
    return table.scope.code(text, replace(table.traits, groups=groups))


def without_across(table: Expression, given: Arguments) -> tuple[Expression, Arguments]:
    """Write ``across(columns, f)`` as one argument for each of today's columns.

    If a rule picks them, the table that is returned stops the port where it would pick others.
    """
    spelt: Arguments = []
    for name, node in given:
        if name or not (isinstance(node, Call) and node.function == "across"):
            spelt.append((name, node))
            continue
        nodes, extra = matched(node, [".cols", ".fns", DOTS, ".names"])
        if ".fns" not in nodes or ".cols" not in nodes:
            raise UntranslatableError("no rule for across without its columns and its function")
        inner, start = inside(table)
        rule = selection_code(nodes[".cols"], table_in(inner))
        picked = list(inner.code(rule).value)
        if not are_named(table, [nodes[".cols"]]):
            words = [start + rule, literal(picked), f"line={table.scope.attempt.line}"]
            text = f"r.with_same_columns({table.text}, {', '.join(words)})"
            table = table.scope.code(text, table.traits)
        function = as_function(nodes[".fns"], extra)
        form = str(spelt_out(nodes[".names"], table.scope)) if ".names" in nodes else "{.col}"
        passed_over = (*table.traits.groups, geometry_name(table.value))
        for column in (column for column in dict.fromkeys(picked) if column not in passed_over):
            value = substituted(function.body, {function.parameters[0][0]: Name(column)})
            spelt.append((form.replace("{.col}", column).replace("{col}", column), value))
    return table, spelt
