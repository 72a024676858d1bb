"""Functions that see a table's columns as variables: dplyr's verbs, ``subset`` and ``with``."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial, reduce

from arealstats.migrate.like_r.tables import geometry_name
from arealstats.migrate.translation.rules.indexing import (
    GEOMETRY_NAMES,
    chosen_rows,
    column_value,
    with_row_names,
)
from arealstats.migrate.translation.rules.kinds import (
    DOTS,
    TABLES,
    Arguments,
    Rule,
    arguments_of,
    data,
    matched,
    spelt_out,
)
from arealstats.migrate.translation.rules.operators import logical
from arealstats.migrate.translation.scopes import (
    Expression,
    Scope,
    Traits,
    UntranslatableError,
    dict_of,
    keywords,
    literal,
)
from arealstats.migrate.translation.syntax import (
    Call,
    Constant,
    Name,
    Node,
    is_call,
    substituted,
    word_of,
)

_PATTERNS = {"starts_with": "^{}", "ends_with": "{}$", "contains": "{}"}


def table_of(node: Node, scope: Scope) -> Expression:
    """Translate an argument that must be a table."""
    table = data(node, scope)
    if table.shape not in TABLES:
        raise UntranslatableError(f"{table.text} is not a table")
    return (
        table
        if table.traits.rows is not None
        else table.having(replace(table.traits, rows=object()))
    )


def _verb(
    call: Call, scope: Scope, options: str = ""
) -> tuple[Expression, Arguments, dict[str, Node]]:
    """Split a verb's arguments into its table, its own, and its options that start with a dot."""
    (_, first), *rest = call.arguments
    found = {name: node for name, node in rest if name.startswith(".")}
    if unknown := set(found) - set(options.split()):
        raise UntranslatableError(f"no rule for {call.function} with {unknown.pop()}")
    given = [(name, node) for name, node in rest if name not in found and node != Name("")]
    return table_of(first, scope), given, found


def inside(table: Expression, *, by_name: bool = False) -> tuple[Scope, str]:
    """Open a scope that sees a table's columns, and return the start of a lambda for it.

    With `by_name`, a table that is a variable needs no lambda.
    """
    scope = table.scope
    if by_name and table.text.isidentifier():
        return replace(scope, table=table), ""
    name = scope.spare("d", "df", "table")
    inner = scope.inner({name: table})
    inner.table = inner.code(name, table.traits)
    return inner, f"lambda {name}: "


def _table_in(scope: Scope) -> Expression:
    """Return the table whose columns a scope sees."""
    if scope.table is None:
        raise UntranslatableError("no rule for columns outside a table")
    return scope.table


def _in_groups(table: Expression, node: Node) -> tuple[Expression, str]:
    """Translate what is worked out in each group, and return the start of its lambda too."""
    outer, start = inside(table)
    whole = _table_in(outer)
    inner, inner_start = inside(whole)
    formula = inner_start + data(node, inner).text
    text = f"r.by_group({whole.text}, {literal(list(table.traits.groups))}, {formula})"
    return outer.code(text, Traits(rows=table.traits.rows)), start


def _mutate(call: Call, scope: Scope) -> Expression:
    table, given, _ = _verb(call, scope)
    start_of_chain, pending = table, dict[str, str]()
    for name, node in given:
        if not name:
            raise UntranslatableError(f"no rule for {call.function} with a column that has no name")
        if name in pending or node == Constant(None):
            start_of_chain, pending = table, {}
        if node == Constant(None):
            start_of_chain = table = table.then(f"{{}}.drop(columns={literal(name)})")
            continue
        if table.traits.groups:
            value, start = _in_groups(table, node)
        else:
            inner, start = inside(table, by_name=True)
            value = data(node, inner)
        if value.shape == "table" and value.value.shape[1] > 1:
            own = (value.scope.table or table).text
            text = f"r.nested({own}, {literal(name)}, {value.text})"
            table = scope.code(f"{table.atom}.pipe({start}{text})" if start else text, table.traits)
            start_of_chain, pending = table, {}
            continue
        text = column_value(value.scope.table or table, value)
        pending[name] = text if value.is_literal and value.shape == "scalar" else start + text
        table = scope.code(
            f"{start_of_chain.atom}.assign({', '.join(keywords(pending))})", table.traits
        )
    return table


def _transform(call: Call, scope: Scope) -> Expression:
    """Unlike ``mutate``, ``transform`` works out every column from the table as it was."""
    table, given, _ = _verb(call, scope)
    inner = replace(scope, table=table)
    columns = {name: column_value(table, data(node, inner)) for name, node in given}
    return scope.code(f"{table.atom}.assign({', '.join(keywords(columns))})", table.traits)


def _kept(table: Expression, node: Node) -> Expression:
    if table.traits.groups:
        test, start = _in_groups(table, node)
    else:
        inner, start = inside(table, by_name=True)
        test = logical(data(node, inner))
    if test.shape != "vector":
        raise UntranslatableError("no rule for a test that is not one flag for each row")
    if not start:
        return chosen_rows(table, test)
    mask = (
        (test.test or test.text)
        if test.traits.rows is table.traits.rows
        else f"r.is_true({test.text})"
    )
    return chosen_rows(table, table.scope.code(start + mask, table.traits))


def _filter(call: Call, scope: Scope) -> Expression:
    table, given, _ = _verb(call, scope)
    tests = [node for _, node in given]
    return _kept(table, reduce(lambda a, b: Call.of("&", a, b), tests)) if tests else table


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
    if isinstance(node, Call) and node.function in ("c", "("):
        return [name for part in node.operands for name in _picked(part, table)]
    if isinstance(node, Call) and node.function == "everything":
        return names
    raise UntranslatableError("these columns are not named one by one")


def _selection_code(node: Node, table: Expression, scope: Scope) -> str:
    """Write a list of the columns that an item selects, which may be others in another file."""
    try:
        if not is_call(node, "everything"):
            return literal(_picked(node, table))
    except UntranslatableError:
        pass
    names = f"{table.atom}.columns"
    if isinstance(node, Call) and node.function == "everything":
        return f"list({names})"
    if isinstance(node, Call) and node.function in _PATTERNS:
        text = re.escape(str(spelt_out(arguments_of(node, "match")["match"], scope)))
        pattern = _PATTERNS[node.function].format(text)
        return f"list({names}[{names}.str.contains({literal(pattern)}, case=False)])"
    if (
        isinstance(node, Call)
        and node.function == ":"
        and all(word_of(o) in table.value for o in node.operands)
    ):
        first, last = (literal(word_of(operand)) for operand in node.operands)
        return f"list({table.atom}.loc[:, {first}:{last}])"
    if isinstance(node, Call) and node.function == "c":
        return " + ".join(_selection_code(part, table, scope) for part in node.operands)
    if isinstance(node, Call) and node.function == "all_of":
        node = node.operands[0]
    return f"r.column_names({table.text}, {data(node, scope).argument})"


def _selected(table: Expression, given: Arguments) -> Expression:
    scope = table.scope
    are_dropped = [is_call(node, "-", "!") for _, node in given]
    if any(are_dropped) and not all(are_dropped):
        raise UntranslatableError("no rule for a selection that both keeps and drops columns")
    nodes = [
        node.operands[0] if isinstance(node, Call) and any(are_dropped) else node
        for _, node in given
    ]
    shapes = geometry_name(table.value)
    try:
        if any(is_call(node, "everything") for node in nodes):
            raise UntranslatableError("the columns may be others in another file")
        names = list(dict.fromkeys(name for node in nodes for name in _picked(node, table)))
    except UntranslatableError:
        inner, start = inside(table, by_name=True)
        seen = _table_in(inner)
        chosen = " + ".join(_selection_code(node, seen, inner) for node in nodes)
        text = f"r.select({seen.text}, {chosen}{', drop=True' if any(are_dropped) else ''})"
        found = scope.code(f"{table.atom}.pipe({start}{text})" if start else text, table.traits)
        return _renamed(found, [(name, node) for name, node in given if name])
    if any(are_dropped):
        return table.then(f"{{}}.drop(columns={literal([n for n in names if n != shapes])})")
    names = [*(group for group in table.traits.groups if group not in names), *names]
    chosen_table = table.then(
        f"{{}}[{literal(names if shapes in (None, *names) else [*names, shapes])}]"
    )
    return _renamed(chosen_table, [(name, node) for name, node in given if name])


def _renamed(table: Expression, given: Arguments) -> Expression:
    if not given:
        return table
    new_names = {}
    for name, node in given:
        (old,) = _picked(node, table)
        new_names[old] = name
    if geometry_name(table.value) in new_names:
        raise UntranslatableError("no rule for renaming a map's shapes")
    groups = tuple(new_names.get(group, group) for group in table.traits.groups)
    text = f'{table.atom}.rename(columns={literal(new_names)}, errors="raise")'
    return table.scope.code(text, replace(table.traits, groups=groups))


def _select(call: Call, scope: Scope) -> Expression:
    return _selected(*_verb(call, scope)[:2])


def _rename(call: Call, scope: Scope) -> Expression:
    return _renamed(*_verb(call, scope)[:2])


def _transmute(call: Call, scope: Scope) -> Expression:
    (first, *rest) = call.arguments
    made = _mutate(replace(call, arguments=(first, *((n, node) for n, node in rest if n))), scope)
    return _selected(made, [("", Name(name) if name else node) for name, node in rest])


def _subset(call: Call, scope: Scope) -> Expression:
    nodes = arguments_of(call, "x", "subset select")
    table = table_of(nodes["x"], scope)
    if "subset" in nodes:
        table = with_row_names(table)
        ungrouped = table.having(replace(table.traits, groups=()))
        table = _kept(ungrouped, nodes["subset"]).having(table.traits.with_other_rows())
    return _selected(table, [("", nodes["select"])]) if "select" in nodes else table


def _with(call: Call, scope: Scope) -> Expression:
    nodes = arguments_of(call, "data expr")
    found = replace(scope, table=table_of(nodes["data"], scope)).translate(nodes["expr"])
    return replace(found, scope=scope)


def _column_names(table: Expression, given: Arguments) -> list[str]:
    if any(name or is_call(node, "everything") for name, node in given):
        raise UntranslatableError("no rule for these columns")
    return [name for _, node in given for name in _picked(node, table)]


def _arrange(call: Call, scope: Scope) -> Expression:
    table, given, _ = _verb(call, scope)
    keys, descending = [], []
    for _, node in given:
        if isinstance(node, Call) and node.function in ("desc", "-") and len(node.operands) == 1:
            keys += _picked(node.operands[0], table)
            descending += keys[-1:]
        else:
            keys += _picked(node, table)
    words = [
        table.text,
        *map(literal, keys),
        *([f"descending={literal(descending)}"] if descending else []),
    ]
    return scope.code(f"r.arrange({', '.join(words)})", table.traits.with_other_rows())


def _group_by(call: Call, scope: Scope) -> Expression:
    table, given, _ = _verb(call, scope)
    groups = tuple(_column_names(table, given))
    return table.having(replace(table.traits, groups=groups, is_tibble=True))


def _ungroup(call: Call, scope: Scope) -> Expression:
    table = table_of(arguments_of(call, "x")["x"], scope)
    return table.having(replace(table.traits, groups=()))


def _summary(
    table: Expression, groups: tuple[str, ...], given: Arguments, left: tuple[str, ...]
) -> Expression:
    formulas: dict[str, str] = {}
    earlier: dict[str, Node] = {}
    for name, node in given:
        if not name:
            raise UntranslatableError("no rule for a summary that has no name")
        node = earlier[name] = substituted(node, earlier)  # it sees the earlier ones by their names
        inner, start = inside(table)
        formulas[name] = start + data(node, inner).text
    words = [table.text, literal(list(groups)), *keywords(formulas)]
    traits = Traits(rows=object(), groups=left, is_tibble=table.traits.is_tibble)
    return table.scope.code(f"r.summarise({', '.join(words)})", traits)


def _summarise(call: Call, scope: Scope) -> Expression:
    table, given, options = _verb(call, scope, ".groups")
    groups = table.traits.groups
    policy = spelt_out(options[".groups"], scope) if options else "drop_last"
    return _summary(
        table, groups, given, {"drop": (), "keep": groups}.get(str(policy), groups[:-1])
    )


def _count(call: Call, scope: Scope) -> Expression:
    table, given, _ = _verb(call, scope)
    groups = (*table.traits.groups, *_column_names(table, given))
    return _summary(table, groups, [("n", Call.of("n"))], table.traits.groups)


def _group_size(call: Call, scope: Scope) -> Expression:
    if scope.table is None or call.arguments:
        raise UntranslatableError(f"no rule for {call.function} here")
    size = f"len({scope.table.text})"
    return scope.code(size if call.function == "n" else f"r.seq_len({size})")


def _slice(call: Call, scope: Scope) -> Expression:
    table, given, _ = _verb(call, scope)
    if table.traits.groups or len(given) != 1:
        raise UntranslatableError("no rule for slice in groups, or of several parts")
    index = data(given[0][1], replace(scope, table=table))
    return scope.code(
        f"r.slice_rows({table.text}, {index.argument})", table.traits.with_other_rows()
    )


def _pull(call: Call, scope: Scope) -> Expression:
    table, given, _ = _verb(call, scope)
    (name,) = _column_names(table, given)
    return scope.code(f"{table.atom}[{literal(name)}]", Traits(rows=table.traits.rows))


def _without_rows(method: str, call: Call, scope: Scope) -> Expression:
    table, given, options = _verb(call, scope, ".keep_all")
    names = _column_names(table, given)
    if call.function == "distinct" and names:
        names = list(dict.fromkeys([*table.traits.groups, *names]))
        if not (options and spelt_out(options[".keep_all"], scope)):
            table = _selected(table, given)
    subset = f"subset={literal(names)}" if names else ""
    text = f"{table.atom}.{method}({subset}).reset_index(drop=True)"
    return scope.code(text, table.traits.with_other_rows())


def _keys(node: Node, scope: Scope) -> str:
    """Write the columns to join by. ``c("a" = "b")`` and ``join_by(a == b)`` pair two names."""
    if not isinstance(node, Call) or node.function not in ("c", "join_by"):
        return data(node, scope).argument
    pairs = {}
    for name, part in node.arguments:
        if node.function == "c":
            other = str(spelt_out(part, scope))
            pairs[name or other] = other
            continue
        sides = [
            word_of(side)
            for side in (
                part.operands if isinstance(part, Call) and part.function == "==" else [part]
            )
        ]
        if None in sides:
            raise UntranslatableError("no rule for this kind of join")
        pairs[str(sides[0])] = str(sides[-1])
    return literal(list(pairs) if list(pairs) == list(pairs.values()) else pairs)


def _join(call: Call, scope: Scope) -> Expression:
    nodes = arguments_of(call, "x y", "by copy suffix relationship")
    x, y = table_of(nodes["x"], scope), table_of(nodes["y"], scope)
    words = [x.text, y.text, *([_keys(nodes["by"], scope)] if "by" in nodes else [])]
    words.append(f"how={literal(call.function.removesuffix('_join'))}")
    if "suffix" in nodes:
        words.append(f"suffix={data(nodes['suffix'], scope).argument}")
    return scope.code(
        f"r.join({', '.join(words)})", replace(x.traits, rows=object(), first_row_name=1)
    )


def _case_when(call: Call, scope: Scope) -> Expression:
    cases = []
    for name, node in call.arguments:
        if name == ".default":
            cases.append(f"(True, {data(node, scope).argument})")
        elif isinstance(node, Call) and node.function == "~" and len(node.operands) == 2:
            test, value = (data(part, scope) for part in node.operands)
            cases.append(f"({test.test or test.text}, {value.argument})")
        elif node != Name(""):
            raise UntranslatableError("no rule for this form of case_when")
    return scope.code(f"r.case_when({', '.join(cases)})", Traits(rows=object()))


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
    return scope.code(text, Traits(rows=object(), is_tibble=is_tibble, first_row_name=None))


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


VERBS: dict[str, Rule] = {
    "mutate": _mutate,
    "transform": _transform,
    "transmute": _transmute,
    "filter": _filter,
    "select": _select,
    "rename": _rename,
    "subset": _subset,
    "with": _with,
    "arrange": _arrange,
    "group_by": _group_by,
    "ungroup": _ungroup,
    **dict.fromkeys(("summarise", "summarize"), _summarise),
    "count": _count,
    **dict.fromkeys(("n", "row_number"), _group_size),
    "pull": _pull,
    "slice": _slice,
    "distinct": partial(_without_rows, "drop_duplicates"),
    "drop_na": partial(_without_rows, "dropna"),
    **{f"{how}_join": _join for how in ("inner", "left", "right", "full", "semi", "anti")},
    "case_when": _case_when,
    **dict.fromkeys(("data.frame", "tibble"), _data_frame),
    **dict.fromkeys(("cbind", "bind_cols", "spCbind", "cbind.data.frame"), _cbind),
}
