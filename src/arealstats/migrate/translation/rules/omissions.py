"""Leaving a statement out of a loop, a branch or a function, and keeping its spatial calls."""

from __future__ import annotations

from collections.abc import Iterator

from arealstats.migrate.expressions import comment
from arealstats.migrate.translation.purposes import changes_course, draws, has_hidden_effect
from arealstats.migrate.translation.scopes import (
    Omission,
    Scope,
    UntranslatableError,
    reached_by,
    spellings_of,
    with_its_functions,
)
from arealstats.migrate.translation.syntax import (
    Call,
    Node,
    assigned_in,
    functions_in,
)

# These decide whether, or how often, their arguments are worked out.
_CONTROLS = (
    "if", "for", "while", "repeat", "{", "&&", "||", "switch", "ifelse", "replicate", "tryCatch",
)  # fmt: skip
# The calls inside these cannot stand without them.
_HOLDERS = ("mutate", "transmute", "sapply", "lapply", "vapply", "map", "map_dbl")


def calls_within(node: Node, scope: Scope) -> Iterator[Node]:
    """Yield the outermost parts of an expression that call a spatial function."""
    attempt = scope.attempt
    if not isinstance(node, Call):
        return
    spatial = {name for step in attempt.kinds_of_step for name in spellings_of(step)}
    spatial |= {
        str(step.note.text("through")).removeprefix("sfdep::") for step in attempt.statement.steps
    }
    reached = reached_by({node.function}, attempt.definitions)
    if (
        node.function in spatial
        or any(spatial & functions_in(d.node) for d in reached)
        or (node.function in _HOLDERS and spatial & functions_in(node))
    ):
        yield node
    elif node.function in ("summarise", "summarize") and node.arguments:
        table, *summaries = node.operands
        yield from calls_within(table, scope)
        for summary in summaries:
            yield from (Call.of("with", table, call) for call in calls_within(summary, scope))
    elif node.function in _CONTROLS and any(spatial & functions_in(part) for part in node.operands):
        raise UntranslatableError(f"no rule for the calls inside this {node.function}")
    else:
        for operand in node.operands:
            yield from calls_within(operand, scope)


def only_its_calls(node: Node, scope: Scope) -> list[str]:
    """Translate the spatial calls inside a statement, such as a figure, and nothing else of it."""
    form = "{}" if draws(node) or not scope.attempt.statement.printed else "print({})"
    return [form.format(scope.translate(call).text) for call in calls_within(node, scope)]


def can_be_left_out(node: Node, scope: Scope) -> bool:
    """Tell whether a statement acts on the rest only through the variables that it assigns."""
    nodes = with_its_functions(node, scope.attempt.definitions)
    return not changes_course(node) and not any(map(has_hidden_effect, nodes))


def left_out(node: Node, scope: Scope, reason: str = "", *, returns: bool = False) -> list[str]:
    """Write what takes the place of a statement.

    Its variables are marked, so that no later line can take an older value of theirs for this one.
    """
    attempt, calls = scope.attempt, only_its_calls(node, scope)
    attempt.left_out.append(Omission(attempt.line, node, reason))
    mark = f"r.LeftOut(line={attempt.line})"
    marks = [f"{attempt.names.of(name)} = {mark}" for name in assigned_in(node)]
    scope.run(marks)
    remark = comment(f"# Left out, R line {attempt.line}: {attempt.script.quote(attempt.line)}")
    return [remark, *calls, *marks, *([f"return {mark}"] if returns else [])]
