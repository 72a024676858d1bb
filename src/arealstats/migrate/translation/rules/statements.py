"""Assignments, loops, branches and functions, which stay what they are."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from arealstats.migrate.translation.probes import with_probe
from arealstats.migrate.translation.purposes import (
    PRINTING,
    draws,
    is_idle,
    only_draws,
    starts_figure,
)
from arealstats.migrate.translation.rules.indexing import assigned, column_value
from arealstats.migrate.translation.rules.inputs import WRITERS, input_path
from arealstats.migrate.translation.rules.kinds import (
    DOTS,
    TABLES,
    arguments_of,
    as_data,
    data,
    matched,
    whole,
)
from arealstats.migrate.translation.rules.omissions import can_be_left_out, left_out
from arealstats.migrate.translation.rules.operators import condition
from arealstats.migrate.translation.scopes import (
    RESULT,
    Definition,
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
    Function,
    Name,
    Node,
    assigned_in,
    functions_in,
    is_call,
    unguarded,
    variable_of,
    word_of,
)

_INDENT = "    "


def indented(lines: list[str]) -> list[str]:
    """Make the body of a loop, a branch or a function."""
    has_code = any(not line.lstrip().startswith("#") for line in lines)
    return [_INDENT + line for line in (lines if has_code else [*lines, "pass"])]


def _run_inside(lines: list[str], scope: Scope) -> list[str]:
    """Run a statement inside a loop or a function. One at the top level is run to be checked."""
    if scope.depth:
        scope.run(lines)
    return lines


def _is_shared(table: Expression) -> bool:
    """Tell whether another variable holds the same table, and would change along with it."""
    held = [value for name, value in table.scope.values.items() if name != table.text]
    inside = [
        item
        for value in held
        if isinstance(value, list | dict)
        for item in (value.values() if isinstance(value, dict) else value)
    ]
    return any(value is table.value for value in held + inside)


def _column_assignment(target: Node, value: Expression, scope: Scope) -> str | None:
    """Write ``table$column <- value`` in pandas' usual way, where that changes nothing else."""
    if scope.depth or not isinstance(target, Call) or target.function != "$":
        return None
    if not isinstance(target.operands[0], Name) or (value := as_data(value)).shape == "null":
        return None
    table = data(target.operands[0], scope)
    if table.shape not in TABLES or not table.text.isidentifier() or _is_shared(table):
        return None
    return f"{table.text}[{literal(word_of(target.operands[1]))}] = {column_value(table, value)}"


def _assignment(call: Call, scope: Scope) -> list[str]:
    target, source = call.operands[0], unguarded(call.operands[1])
    if (variable := variable_of(target)) is None or isinstance(source, Function):
        raise UntranslatableError("no rule for this assignment")
    name = scope.attempt.names.of(variable)
    if isinstance(source, Call) and source.function in ("<-", "="):
        return lines_of(Call.of("{", source, Call.of("<-", target, source.operands[0])), scope)
    if is_call(source, "if", "{") and not is_expression(source):
        return lines_of(_ending_in(source, target), scope)
    value = scope.translate(source)
    if line := _column_assignment(target, value, scope):
        return [line]
    value = assigned(target, value, scope)
    is_position = (
        value.traits.is_position and not value.is_literal
    )  # the owner may change a literal
    scope.traits[name] = replace(
        value.traits, rows=value.traits.rows or object(), is_position=is_position
    )
    return _run_inside([f"{name} = {value.text}"], scope)


def is_expression(node: Node) -> bool:
    """Tell whether braces or an ``if`` only choose among values."""
    if isinstance(node := unguarded(node), Call) and node.function == "{":
        return len(node.operands) == 1 and is_expression(node.operands[0])
    if isinstance(node, Call) and node.function == "if":
        return len(node.operands) == 3 and all(map(is_expression, node.operands[1:]))
    return not is_call(node, "<-", "=", "for", "return", "stop", *PRINTING)


def _ending_in(node: Node, target: Node) -> Node:
    """Move an assignment to the end of each branch of its value."""
    if isinstance(node, Call) and node.function == "{" and node.arguments:
        return replace(
            node, arguments=(*node.arguments[:-1], ("", _ending_in(node.operands[-1], target)))
        )
    if isinstance(node, Call) and node.function == "if":
        test, *branches = [*node.operands, Constant(None)][:3]
        return Call.of("if", test, *(_ending_in(branch, target) for branch in branches))
    return node if is_call(node, "stop", "return", "next", "break") else Call.of("<-", target, node)


def iteration(node: Node, scope: Scope) -> tuple[str, Expression]:
    """Translate what a loop goes through, and return its first item too."""
    count = None
    if isinstance(node, Call) and node.function == ":":
        first, last = (data(end, scope) for end in node.operands)
        counts_up = not last.is_literal or (first.is_literal and last.value >= first.value)
        if first.is_literal and isinstance(first.value, int) and counts_up:
            count = first, last
    elif (
        isinstance(node, Call)
        and node.function in ("seq_len", "seq_along")
        and len(node.operands) == 1
    ):
        size = node.operands[0] if node.function == "seq_len" else Call.of("length", *node.operands)
        count = scope.constant(1), data(size, scope)
    if count is not None:
        first, last = count
        end = str(int(last.value) + 1) if last.is_literal else f"{whole(last)} + 1"
        return f"range({first.text}, {end})", replace(first, is_literal=False)
    items = data(node, scope)
    is_plain = isinstance(items.value, list | pd.Series) or items.shape == "vector"
    text = items.argument if is_plain else f"r.members({items.text})"
    is_position = (
        items.is_literal
        and items.kind == "numeric"
        and bool(items.items)
        and all(i.traits.is_position for i in items.items)
    )
    return text, scope.code(f"next(iter({text}))", Traits(is_position=is_position))


def _forget_rows(names: list[str], scope: Scope) -> None:
    """After a loop or a branch, a variable may hold either of two values."""
    for name in map(scope.attempt.names.of, names):
        if name in scope.traits:
            scope.traits[name] = replace(scope.traits[name], rows=object(), is_position=False)


def _loop(call: Call, scope: Scope) -> list[str]:
    counter, sequence, body = call.operands
    name = scope.attempt.names.of(word_of(counter) or "")
    items, first = iteration(sequence, scope)
    header = f"for {name} in {items}:"
    if not scope.evaluate(f"len({items})"):
        if starts_figure(body) and not assigned_in(body):
            raise UntranslatableError("this loop only draws")
        line = scope.attempt.line
        remark = "this loop had no turn in R, so the port stops if it has one"
        scope.attempt.remarks.append((line, remark))
        return [header, *indented([f'r.stop({line}, "this loop is not translated")'])]
    _forget_rows(assigned_in(body), scope)
    inner = scope.inner({name: first})
    lines = [header, *indented(body_of(body, inner))]
    scope.traits.update(inner.traits.maps[0])
    _forget_rows(assigned_in(call), scope)
    if scope.depth:
        try:
            scope.run(lines)
        except UntranslatableError:  # as where it returns from a function
            scope.values.update(inner.values.maps[0])
    return lines


def _branch(node: Node, scope: Scope, is_taken: bool, returns: bool) -> tuple[list[str], Scope]:
    """Translate a branch. One that is not taken, and cannot be translated, stops the port."""
    attempt, inner, line = scope.attempt, scope.inner(), scope.attempt.line
    inner.leaves_out = scope.leaves_out and (is_taken or not attempt.stops_in_branches)
    omitted = len(attempt.left_out)
    try:
        lines = body_of(node, inner, returns=returns)
        is_chain = isinstance(node, Call) and node.function == "if"
        return lines if is_chain else with_probe(lines, line, attempt.branches), inner
    except UntranslatableError as error:
        if is_taken:
            raise
        del attempt.left_out[omitted:]
        attempt.line = line
        attempt.remarks.append(
            (line, f"a branch is not translated ({error}), so the port stops if it is taken")
        )
        return [f'r.stop({line}, "this branch is not translated")'], scope.inner()


def _if(call: Call, scope: Scope, returns: bool) -> list[str]:
    test = scope.code(condition(data(call.operands[0], scope)))
    holds = bool(scope.evaluate(f"bool({test.text})"))
    branches = [
        _branch(node, scope, holds == (k == 0), returns) for k, node in enumerate(call.operands[1:])
    ]
    lines = [f"if {test.text}:", *indented(branches[0][0])]
    if len(branches) == 2:
        other = branches[1][0]
        starts = [line for line in other if not line.startswith((_INDENT, "elif ", "else:"))]
        is_chain = len(starts) == 1 and other[0].startswith("if ")
        lines += [f"el{other[0]}", *other[1:]] if is_chain else ["else:", *indented(other)]
    for _, inner in branches[::-1] if holds else branches:
        is_taken = inner is branches[0][1] if holds else inner is not branches[0][1]
        for name, value in inner.values.maps[0].items():
            if scope.depth and (is_taken or name not in scope.values):
                scope.values[name] = value
        for name, traits in inner.traits.maps[0].items():
            is_renumbered = None in (
                traits.first_row_name,
                scope.traits.get(name, traits).first_row_name,
            )
            scope.traits[name] = replace(traits, first_row_name=None) if is_renumbered else traits
    _forget_rows(assigned_in(call), scope)
    return lines


def _printing(call: Call, scope: Scope) -> str:
    if call.function == "cat":
        nodes, parts = matched(call, [DOTS, "sep", "file", "fill", "append"])
        if "file" in nodes or any(name for name, _ in parts):
            raise UntranslatableError("no rule for cat to a file")
        words = [data(node, scope).argument for _, node in parts]
        options = {"sep": data(nodes["sep"], scope).text} if "sep" in nodes else {}
        return f"r.cat({', '.join([*words, *keywords(options)])})"
    if call.function == "message":
        return f'print({", ".join(scope.translate(node).text for node in call.operands)}, sep="")'
    return f"print({scope.translate(call.operands[0]).text})"


def _load(call: Call, scope: Scope) -> list[str]:
    path = input_path(data(arguments_of(call, "file", "verbose")["file"], scope))
    names, saved = scope.attempt.names, scope.attempt.names.spare("saved")
    found = scope.code(f"r.load({path.text})")
    lines = [f"{names.of(name)} = {saved}[{literal(name)}]" for name in found.value]
    scope.traits.update({names.of(name): Traits(rows=object()) for name in found.value})
    return _run_inside([f"{saved} = {found.text}", *lines], scope)


def _effect(call: Call, scope: Scope) -> list[str] | None:
    """Translate a call that is made for what it does, and return None for any other."""
    attempt, function = scope.attempt, call.function
    if function == "set.seed":
        seed = data(arguments_of(call, "seed")["seed"], scope)
        if scope.is_in_function:
            return _run_inside([f"stream.state[:] = ar.RStream({whole(seed)}).state"], scope)
        return _run_inside([f"stream = ar.RStream({whole(seed)})"], scope)
    if function in WRITERS:
        return [WRITERS[function](call, scope).text]
    if function == "load":
        return _load(call, scope)
    if function == "stop":
        message = f"The script stops here: {attempt.script.quote(attempt.line)}"
        return [f"raise SystemExit({literal(message)})"]
    if function == "stopifnot":
        return [f"assert {data(Call.of('all', node), scope).text}" for node in call.operands]
    if function in ("next", "break"):
        return ["continue" if function == "next" else "break"]
    if function in PRINTING and call.arguments:
        if not scope.depth:
            return [_printing(call, scope)]
        with suppress(UntranslatableError):
            if attempt.keeps_printing:
                line = _printing(call, scope)
                scope.evaluate(line)
                return [line]
        return left_out(call, scope)
    return None


def lines_of(node: Node, scope: Scope, *, returns: bool = False) -> list[str]:
    """Translate a statement. With `returns` it is the last of a function."""
    if not isinstance(node := unguarded(node), Call):
        return _value(node, scope, returns)
    function, is_own = node.function, node.function in scope.attempt.definitions
    if function == "(":
        lines = lines_of(node.operands[0], scope, returns=returns)
        if is_call(node.operands[0], "<-", "=") and not scope.depth:
            lines.append(f"print({scope.attempt.names.of(assigned_in(node)[0])})")
        return lines
    if function == "{":
        inner = scope if scope.depth else scope.inner()
        lines = body_of(node, inner, returns=returns)
        scope.traits.update(inner.traits.maps[0])
        return lines
    if function == "if":
        return _if(node, scope, returns)
    if function == "for":
        return _loop(node, scope)
    if function == "return":
        value = node.operands[0] if node.arguments else Constant(None)
        lines = _or_left_out(value, scope, returns=True)
        has_returned = any(line.startswith("return ") for line in lines[-1:])
        return lines if has_returned else [*lines, "return None"]  # as after return(message(...))
    if is_idle(node) and not is_own:
        return []
    is_figure = draws(node) and scope.depth > 0 and not is_own
    if is_figure and not (returns and is_call(node, "list")):
        return left_out(node, scope, returns=returns)
    if function in ("<-", "="):
        lines = _assignment(node, scope)
        return lines + (_value(node.operands[0], scope, True) if returns else [])
    if not is_own and (lines_of_effect := _effect(node, scope)) is not None:
        return lines_of_effect
    return _value(node, scope, returns)


def _value(node: Node, scope: Scope, returns: bool) -> list[str]:
    given = scope.translate(node)
    if returns:
        scope.traits[RESULT] = given.traits
        return [f"return {given.text}"]
    if not scope.depth and scope.attempt.statement.is_shown and not only_draws(node):
        return [f"print({given.text})"]
    return [given.text] if isinstance(node, Call) else []


def _or_left_out(node: Node, scope: Scope, *, returns: bool) -> list[str]:
    """Translate a statement, or leave it out if it is inside another that may do without it."""
    attempt, line, omitted = scope.attempt, scope.attempt.line, len(scope.attempt.left_out)
    try:
        return lines_of(node, scope, returns=returns)
    except UntranslatableError as error:
        attempt.line = line
        if not (scope.depth and scope.leaves_out and can_be_left_out(node, scope)):
            raise
        del attempt.left_out[omitted:]
        try:
            return left_out(node, scope, str(error), returns=returns)
        except UntranslatableError:  # one of its spatial calls needs what is missing
            raise error from None


def with_prelude(node: Node, scope: Scope, *, returns: bool = False) -> list[str]:
    """Translate a statement, after the functions that it passes to others."""
    scope.prelude = []
    lines = _or_left_out(node, scope, returns=returns)
    return [*scope.prelude, *lines]


def body_of(node: Node, scope: Scope, *, returns: bool = False) -> list[str]:
    """Translate the statements in a pair of braces, with their comments."""
    if not (isinstance(node, Call) and node.function == "{"):
        return with_prelude(node, scope, returns=returns)
    attempt, lines, outer_line = scope.attempt, [], scope.attempt.line
    spans = (
        node.lines
        if len(node.lines) == len(node.operands)
        else [(outer_line, 0)] * len(node.operands)
    )
    for k, (statement, (first, last)) in enumerate(zip(node.operands, spans, strict=True), start=1):
        attempt.line = first
        lines += attempt.comments_to(first if "{" in functions_in(statement) else last)
        lines += with_prelude(statement, scope, returns=returns and k == len(node.operands))
    attempt.line, scope.prelude = outer_line, []
    return lines


def function_lines(
    name: str, node: Function, scope: Scope, given: Mapping[str, Expression]
) -> tuple[list[str], Traits]:
    """Translate a function for the arguments of its first call. Also say what it returns."""
    names, words = scope.attempt.names, list[str]()
    is_shared = any(definition.name == name for definition in scope.attempt.definitions.values())
    inner = replace(scope.inner(), table=None)
    if any(parameter == DOTS for parameter, _ in node.parameters):
        raise UntranslatableError("no rule for a function that takes ...")
    for parameter, default in node.parameters:
        value = None if default == EMPTY else scope.translate(default)
        if value is not None and not value.is_literal:
            raise UntranslatableError(
                f"no rule for the default of {parameter}, which is worked out"
            )
        needs_default = value is None and any("=" in word for word in words)
        words.append(
            names.of(parameter) + (f"={value.text}" if value else "=None" if needs_default else "")
        )
        if argument := given.get(parameter, value):
            # Another call may pass other rows and other numbers.
            is_position = argument.traits.is_position and not is_shared
            inner.values[names.of(parameter)] = argument.value
            inner.traits[names.of(parameter)] = replace(
                argument.traits, rows=object(), is_position=is_position
            )
    inner.traits[RESULT] = Traits()
    lines = [f"def {name}({', '.join(words)}):", *indented(body_of(node.body, inner, returns=True))]
    return lines, replace(inner.traits[RESULT], rows=None, is_position=False)


def defined(definition: Definition, given: Mapping[str, Expression], scope: Scope) -> None:
    """Translate one of the script's functions, unless that was done at an earlier call."""
    if definition.lines:
        return
    if definition.is_in_hand:
        raise UntranslatableError(f"no rule for {definition.name}, which calls itself")
    attempt, outermost = scope.attempt, scope.outermost()
    before = attempt.line, attempt.commented_to
    definition.is_in_hand, attempt.line = True, definition.first_line
    attempt.commented_to = definition.first_line
    try:
        definition.lines[:], definition.traits = function_lines(
            definition.name, definition.node, outermost, given
        )
    finally:
        definition.is_in_hand, (attempt.line, attempt.commented_to) = False, before
    outermost.run(definition.lines)
