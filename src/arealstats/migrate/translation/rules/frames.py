"""Putting tables together from columns and rows."""

from __future__ import annotations

from dataclasses import replace

from arealstats.migrate.translation.rules.kinds import (
    DOTS,
    TABLES,
    Arguments,
    Rule,
    arguments_of,
    data,
    has_labels,
    matched,
    spelt_out,
    table_of,
)
from arealstats.migrate.translation.scopes import (
    Expression,
    Scope,
    Traits,
    UntranslatableError,
    dict_of,
)
from arealstats.migrate.translation.syntax import (
    Call,
    Name,
    word_of,
)


def _named_parts(call: Call, scope: Scope, given: Arguments) -> list[str]:
    """Write the arguments of ``data.frame`` or ``cbind`` as tables and dicts of columns."""
    parts: list[str | dict[str, str]] = []
    for name, node in given:
        value = data(node, scope)
        if not name and value.shape in (*TABLES, "matrix"):
            parts.append(value.text)
            continue
        if not name and isinstance(value.value, dict):
            parts.append(value.text)
            continue
        if (
            isinstance(node, Call)
            and node.function == "$"
            and not name
            and isinstance(node.operands[0], Name)
        ):
            name = f"{node.operands[0].name}${word_of(node.operands[1])}"
        if not name and isinstance(node, Call) and [key for key, _ in node.arguments] == [""]:
            name = f"{node.function}({word_of(node.operands[0])})"  # R names it by its code
        if not (name := name or word_of(node) or ""):
            raise UntranslatableError(f"no rule for {call.function} with a column that has no name")
        if parts and isinstance(last := parts[-1], dict) and name not in last:
            last[name] = value.argument
        else:
            parts.append({name: value.argument})
    return [part if isinstance(part, str) else dict_of(part) for part in parts]


def _data_frame(call: Call, scope: Scope) -> Expression:
    nodes, given = matched(call, [DOTS, "stringsAsFactors", "check.names", "row.names"])
    if "stringsAsFactors" in nodes and spelt_out(nodes["stringsAsFactors"], scope):
        raise UntranslatableError("no rule for data.frame with stringsAsFactors")
    words, is_tibble = _named_parts(call, scope, given), call.function == "tibble"
    if is_tibble or ("check.names" in nodes and not spelt_out(nodes["check.names"], scope)):
        words.append("check_names=False")
    text = f"r.data_frame({', '.join(words)})"
    if "row.names" in nodes:
        text = f"r.set_row_names({text}, {data(nodes['row.names'], scope).argument})"
    # R names the rows as those of a part that has names.
    parts = [data(node, scope) for _, node in given]
    inherits = any(has_labels(part) or part.traits.first_row_name is None for part in parts)
    first = None if inherits else 1
    return scope.code(text, Traits(rows=object(), is_tibble=is_tibble, first_row_name=first))


def _cbind(call: Call, scope: Scope) -> Expression:
    values = [data(node, scope) for node in call.operands]
    has_table = any(value.shape in TABLES for value in values)
    if has_table or call.function != "cbind" or all(name for name, _ in call.arguments):
        words = _named_parts(call, scope, list(call.arguments))
        traits = (
            replace(values[0].traits, rows=object())
            if values[0].shape in TABLES
            else Traits(rows=object())
        )
        return scope.code(f"r.cbind({', '.join(words)})", traits)
    columns = ", ".join(value.argument for value in values)
    if all(value.kind == "numeric" and value.shape != "scalar" for value in values):
        return scope.code(f"np.column_stack([{columns}])")
    return scope.code(f"r.column_matrix({columns})")


def _add_row(call: Call, scope: Scope) -> Expression:
    (_, table), *columns = call.arguments
    if not columns or any(not name or name.startswith(".") for name, _ in columns):
        raise UntranslatableError("no rule for add_row but of named columns, at the end")
    return scope.translate(Call.of("bind_rows", table, Call("tibble", tuple(columns))))


def _rownames_to_column(call: Call, scope: Scope) -> Expression:
    nodes = arguments_of(call, ".data", "var")
    name = str(spelt_out(nodes["var"], scope)) if "var" in nodes else "rowname"
    table, names = table_of(nodes[".data"], scope), data(Call.of("rownames", nodes[".data"]), scope)
    text = f"r.cbind({dict_of({name: names.text})}, {table.atom}.reset_index(drop=True))"
    return scope.code(text, Traits(rows=object()))


FRAMES: dict[str, Rule] = {
    **dict.fromkeys(("data.frame", "tibble"), _data_frame),
    **dict.fromkeys(("cbind", "bind_cols", "spCbind", "cbind.data.frame"), _cbind),
    "add_row": _add_row,
    "rownames_to_column": _rownames_to_column,
}
