"""Translating an expression: the one place where a name or a call finds its rule."""

from __future__ import annotations

from dataclasses import replace

from arealstats.migrate.translation.rules.calls import spatial_call
from arealstats.migrate.translation.rules.frames import FRAMES
from arealstats.migrate.translation.rules.functions import FUNCTIONS, own_call
from arealstats.migrate.translation.rules.indexing import INDEXING, column
from arealstats.migrate.translation.rules.inputs import INPUTS
from arealstats.migrate.translation.rules.kinds import Rule, data
from arealstats.migrate.translation.rules.models import MODELS
from arealstats.migrate.translation.rules.operators import OPERATORS, condition
from arealstats.migrate.translation.rules.sfdep import SFDEP
from arealstats.migrate.translation.rules.verbs import VERBS
from arealstats.migrate.translation.rules.vocabulary import VOCABULARY
from arealstats.migrate.translation.scopes import (
    Expression,
    Scope,
    Traits,
    UntranslatableError,
    bound,
)
from arealstats.migrate.translation.syntax import EMPTY, Call, Constant, Name, Node, unguarded

_CONSTANTS = {"T": True, "F": False}


def _inner(call: Call, scope: Scope) -> Expression:
    if len(call.operands) != 1:
        raise UntranslatableError("no rule for several statements as one value")
    return scope.translate(call.operands[0])


def _choice(call: Call, scope: Scope) -> Expression:
    test, yes, no = (data(node, scope) for node in [*call.operands, Constant(None)][:3])
    return scope.code(f"{bound(yes.text, 'or')} if {bound(condition(test), 'or')} else {no.text}")


def _switch(call: Call, scope: Scope) -> Expression:
    """Choose by text. Only a last choice without a name is taken by default."""
    (_, chosen), *choices = call.arguments
    if data(chosen, scope).kind != "character":
        raise UntranslatableError("no rule for switch by a number")
    node: Node = Constant(None) if choices[-1][0] else choices.pop()[1]
    value = node
    for name, own in reversed(choices):
        value = value if own == EMPTY else own  # an empty choice falls through to the next
        node = Call.of("if", Call.of("==", chosen, Constant(name)), value, node)
    return scope.translate(node)


RULES: dict[str, Rule] = {
    **OPERATORS,
    **INDEXING,
    **VERBS,
    **FRAMES,
    **INPUTS,
    **MODELS,
    **FUNCTIONS,
    **VOCABULARY,
    **SFDEP,
    **dict.fromkeys(("(", "{"), _inner),
    "if": _choice,
    "switch": _switch,
}


def _variable(name: str, scope: Scope) -> Expression:
    if scope.table is not None and name == ".data":
        return replace(scope.table, scope=scope)
    if scope.table is not None and (found := column(scope.table, name)):
        return replace(found, scope=scope)
    python_name = scope.attempt.names.of(name)
    if python_name in scope.values and name not in scope.attempt.definitions:
        return scope.code(python_name, scope.traits.get(python_name, Traits()))
    for attached in scope.attempt.attached:
        if attached in scope.values and (
            found := column(scope.code(attached, scope.traits[attached]), name)
        ):
            return found
    if name in _CONSTANTS:
        return scope.constant(_CONSTANTS[name])
    if name == "pi":
        return Expression("np.pi", scope, is_literal=True)
    raise UntranslatableError(f"{name} is not translated")


def translate(node: Node, scope: Scope) -> Expression:
    """Translate an expression, or raise `UntranslatableError`."""
    node = unguarded(node)
    if isinstance(node, Constant):
        return scope.constant(node.value)
    if isinstance(node, Name):
        return _variable(node.name, scope)
    if not isinstance(node, Call):
        raise UntranslatableError("no rule for a function as a value")
    if node.function in scope.attempt.definitions:
        return own_call(scope.attempt.definitions[node.function], node, scope)
    if (found := spatial_call(node, scope)) is not None:
        return found
    if node.function not in RULES:
        raise UntranslatableError(f"no rule for {node.function or 'this call'}")
    return RULES[node.function](node, scope)
