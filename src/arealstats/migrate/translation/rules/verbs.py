"""Functions that see a table's columns as variables: dplyr's verbs, ``subset`` and ``with``."""

from __future__ import annotations

from dataclasses import replace
from functools import partial, reduce

from arealstats.migrate.translation.rules.indexing import (
    chosen_rows,
    column_value,
    with_row_names,
)
from arealstats.migrate.translation.rules.kinds import (
    DOTS,
    Arguments,
    Rule,
    arguments_of,
    data,
    inside,
    matched,
    spelt_out,
    table_in,
    table_of,
    whole,
)
from arealstats.migrate.translation.rules.operators import logical
from arealstats.migrate.translation.rules.selections import (
    are_named,
    named_columns,
    renamed,
    selected,
    selection_code,
    without_across,
)
from arealstats.migrate.translation.scopes import (
    Expression,
    Scope,
    Traits,
    UntranslatableError,
    keywords,
    literal,
)
from arealstats.migrate.translation.syntax import (
    EMPTY,
    Call,
    Constant,
    Name,
    Node,
    is_call,
    substituted,
    word_of,
)


def _unquoted(node: Node) -> Node:
    """Take out rlang's ``!!``, which R's parser reads as two negations of all that follows."""
    if not isinstance(node, Call):
        return node
    if node.function == "!" and isinstance(inner := node.operands[0], Call) and is_call(inner, "!"):
        return _unquoted(inner.operands[0])
    return replace(node, arguments=tuple((key, _unquoted(part)) for key, part in node.arguments))


def _verb(
    call: Call, scope: Scope, options: str = ""
) -> tuple[Expression, Arguments, dict[str, Node]]:
    """Split a verb's arguments into its table, its own, and its options that start with a dot."""
    (_, first), *rest = call.arguments
    found = {name: node for name, node in rest if name.startswith(".")}
    if unknown := set(found) - set(options.split()):
        raise UntranslatableError(f"no rule for {call.function} with {unknown.pop()}")
    given = [(name, _unquoted(node)) for name, node in rest if name not in found and node != EMPTY]
    table, statement = table_of(first, scope), scope.attempt.statement
    is_plyrs = call.package == "plyr" or (not call.package and statement.uses_plyr)
    if is_plyrs and table.traits.groups and call.function in ("mutate", "summarise", "summarize"):
        raise UntranslatableError(f"no rule for plyr's {call.function}, which ignores groups")
    return table, given, found


def _in_groups(table: Expression, node: Node) -> tuple[Expression, str]:
    """Translate what is worked out in each group, and return the start of its lambda too."""
    outer, start = inside(table)
    whole = table_in(outer)
    inner, inner_start = inside(whole)
    formula = inner_start + data(node, inner).text
    text = f"r.by_group({whole.text}, {literal(list(table.traits.groups))}, {formula})"
    return outer.code(text, Traits(rows=table.traits.rows)), start


def _mutate(call: Call, scope: Scope) -> Expression:
    table, given = without_across(*_verb(call, scope)[:2])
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


def _select(call: Call, scope: Scope) -> Expression:
    return selected(*_verb(call, scope)[:2])


def _rename(call: Call, scope: Scope) -> Expression:
    return renamed(*_verb(call, scope)[:2])


def _transmute(call: Call, scope: Scope) -> Expression:
    (first, *rest) = call.arguments
    made = _mutate(replace(call, arguments=(first, *((n, node) for n, node in rest if n))), scope)
    return selected(made, [("", Name(name) if name else node) for name, node in rest])


def _subset(call: Call, scope: Scope) -> Expression:
    nodes = arguments_of(call, "x", "subset select")
    table = table_of(nodes["x"], scope)
    if "subset" in nodes:
        table = with_row_names(table)
        ungrouped = table.having(replace(table.traits, groups=()))
        table = _kept(ungrouped, nodes["subset"]).having(table.traits.with_other_rows())
    return selected(table, [("", nodes["select"])]) if "select" in nodes else table


def _with(call: Call, scope: Scope) -> Expression:
    nodes = arguments_of(call, "data expr")
    found = replace(scope, table=table_of(nodes["data"], scope)).translate(nodes["expr"])
    return replace(found, scope=scope)


def _sort_key(node: Node, table: Expression) -> str:
    """Write a key of ``arrange``: a column's name, or a function that works it out."""
    if are_named(table, [node]):
        return ", ".join(map(literal, named_columns(table, [("", node)])))
    inner, start = inside(table)
    return start + data(node, inner).text


def _arrange(call: Call, scope: Scope) -> Expression:
    table, given, _ = _verb(call, scope)
    keys, descending = [], list[str]()
    for _, node in given:
        if isinstance(node, Call) and node.function in ("desc", "-") and len(node.operands) == 1:
            if are_named(table, node.operands):
                descending += named_columns(table, list(node.arguments))
                node = node.operands[0]
            else:
                node = Call.of("-", Call.of("(", *node.operands))
        keys.append(_sort_key(node, table))
    words = [table.text, *keys, *([f"descending={literal(descending)}"] if descending else [])]
    return scope.code(f"r.arrange({', '.join(words)})", table.traits.with_other_rows())


def _group_by(call: Call, scope: Scope) -> Expression:
    table, given, _ = _verb(call, scope)
    groups = tuple(named_columns(table, given))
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
    table, given = without_across(table, given)
    groups = table.traits.groups
    policy = spelt_out(options[".groups"], scope) if options else "drop_last"
    return _summary(
        table, groups, given, {"drop": (), "keep": groups}.get(str(policy), groups[:-1])
    )


def _count(call: Call, scope: Scope) -> Expression:
    nodes, given = matched(replace(call, arguments=call.arguments[1:]), [DOTS, "wt", "name"])
    table, total = table_of(call.operands[0], scope), Call.of("n")
    if "wt" in nodes:
        total = Call("sum", (("", nodes["wt"]), ("na.rm", Constant(True))))
    name = str(spelt_out(nodes["name"], scope)) if "name" in nodes else "n"
    groups = (*table.traits.groups, *named_columns(table, given))
    return _summary(table, groups, [(name, total)], table.traits.groups)


def _group_size(call: Call, scope: Scope) -> Expression:
    if scope.table is None or call.arguments:
        raise UntranslatableError(f"no rule for {call.function} here")
    size = f"len({scope.table.text})"
    return scope.code(size if call.function == "n" else f"r.seq_len({size})")


def _sliced(call: Call, table: Expression) -> str:
    """Write the rows that ``slice`` or one of its variants takes of a table or of one group."""
    scope, rest = table.scope, replace(call, arguments=call.arguments[1:])
    if call.function == "slice":
        index = data(arguments_of(rest, "rows")["rows"], replace(scope, table=table))
        return f"r.slice_rows({table.text}, {index.argument})"
    nodes = arguments_of(rest, "" if call.function == "slice_head" else "order_by", "n")
    count = whole(data(nodes.get("n", Constant(1)), scope))
    if call.function == "slice_head":
        return f"{table.atom}.head({count})"
    words = [table.text, _sort_key(nodes["order_by"], table), count]
    words += ["largest=True"] if call.function == "slice_max" else []
    return f"r.slice_extreme({', '.join(words)})"


def _slice(call: Call, scope: Scope) -> Expression:
    table = table_of(call.operands[0], scope)
    if not (groups := list(table.traits.groups)):
        return scope.code(_sliced(call, table), table.traits.with_other_rows())
    inner, start = inside(table)
    text = f"r.in_groups({table.text}, {literal(groups)}, {start}{_sliced(call, table_in(inner))})"
    return scope.code(text, table.traits.with_other_rows())


def _pull(call: Call, scope: Scope) -> Expression:
    table, given, _ = _verb(call, scope)
    if len(given) > 1:
        raise UntranslatableError("no rule for pull with names")
    traits = Traits(rows=table.traits.rows)
    if not given:
        return scope.code(f"{table.atom}.iloc[:, -1]", traits)
    if are_named(table, [given[0][1]]):
        return scope.code(f"{table.atom}[{literal(named_columns(table, given)[0])}]", traits)
    node = given[0][1]
    if isinstance(node, Call) and node.function in ("all_of", "sym"):
        node = node.operands[0]
    name = data(node, scope)
    if name.kind != "character" or name.shape != "scalar":
        raise UntranslatableError("no rule for pull but by a column's name")
    return table.scope.code(f"{table.atom}[{name.text}]", traits)


def _column_called(call: Call, scope: Scope) -> Expression:
    """Inside a verb, ``get(name)`` and ``!!sym(name)`` are the column of that name."""
    if scope.table is None or len(call.operands) != 1:
        raise UntranslatableError(f"no rule for {call.function} outside a table")
    return scope.translate(Call.of("[[", Name(".data"), call.operands[0]))


def _without_rows(method: str, call: Call, scope: Scope) -> Expression:
    table, given, options = _verb(call, scope, ".keep_all")
    names = named_columns(table, given)
    if call.function == "distinct" and names:
        names = list(dict.fromkeys([*table.traits.groups, *names]))
        if not (options and spelt_out(options[".keep_all"], scope)):
            table = selected(table, given)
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


def _options(nodes: dict[str, Node], names: str, scope: Scope) -> list[str]:
    return keywords(
        {name: data(nodes[name], scope).text for name in names.split() if name in nodes}
    )


def _pivot_longer(call: Call, scope: Scope) -> Expression:
    options = "names_to values_to names_prefix values_drop_na"
    nodes = arguments_of(call, "data cols", options)
    table = table_of(nodes["data"], scope)
    inner, start = inside(table, by_name=True)
    seen = table_in(inner)
    words = [seen.text, selection_code(nodes["cols"], seen), *_options(nodes, options, scope)]
    text = f"r.pivot_longer({', '.join(words)})"
    traits = Traits(rows=object(), is_tibble=True, groups=table.traits.groups)
    return scope.code(f"{table.atom}.pipe({start}{text})" if start else text, traits)


def _pivot_wider(call: Call, scope: Scope) -> Expression:
    options = "values_fill names_prefix"
    nodes = arguments_of(call, "data", f"id_cols names_from values_from {options}")
    table = table_of(nodes["data"], scope)
    defaults = {"names_from": Name("name"), "values_from": Name("value")}
    sources = [named_columns(table, [("", nodes.get(key, node))]) for key, node in defaults.items()]
    if any(len(names) != 1 for names in sources):
        raise UntranslatableError("no rule for pivot_wider from several columns")
    words = [
        table.text,
        *(literal(names[0]) for names in sources),
        *_options(nodes, options, scope),
    ]
    if "id_cols" in nodes:
        words.append(f"id_cols={literal(named_columns(table, [('', nodes['id_cols'])]))}")
    groups = tuple(group for group in table.traits.groups if [group] not in sources)
    traits = Traits(rows=object(), is_tibble=True, groups=groups)
    return scope.code(f"r.pivot_wider({', '.join(words)})", traits)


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
    **dict.fromkeys(("slice", "slice_head", "slice_max", "slice_min"), _slice),
    **dict.fromkeys(("get", "sym", "as.name"), _column_called),
    "pivot_longer": _pivot_longer,
    "pivot_wider": _pivot_wider,
    "distinct": partial(_without_rows, "drop_duplicates"),
    "drop_na": partial(_without_rows, "dropna"),
    **{f"{how}_join": _join for how in ("inner", "left", "right", "full", "semi", "anti")},
    "case_when": _case_when,
}
