"""The names and the text under which the report shows each call."""

from __future__ import annotations

import itertools

from arealstats.migrate.expressions import Variable, identifier
from arealstats.migrate.steps import Step


def needs(step: Step) -> list[Variable]:
    """The variables that a step uses, each after those that it is made from."""
    direct = [variable for _, code in step.arguments for variable in code.variables()]
    return [
        v
        for variable in direct
        for v in (*(variable.source.variables() if variable.source else ()), variable)
    ]


def name_variables(steps: list[Step]) -> None:
    """Give each variable the script's name for it, unless that would hide a value still needed."""
    last_use = {variable: k for k, step in enumerate(steps) for variable in needs(step)}
    script_names = {
        identifier(v.script_name)
        for v in [*last_use, *(s.result for s in steps)]
        if v and v.script_name
    }
    holders: dict[str, Variable] = {}

    def name(variable: Variable, needed_from: int) -> None:
        base = (
            variable.default_name
            if variable.source
            else identifier(variable.script_name or variable.default_name)
        )
        for candidate in itertools.chain([base], (f"{base}_{k}" for k in itertools.count(2))):
            is_taken = candidate in script_names and (candidate != base or not variable.script_name)
            holder = holders.get(candidate)
            if not is_taken and (holder is None or last_use.get(holder, -1) < needed_from):
                variable.name, holders[candidate] = candidate, variable
                return

    for k, step in enumerate(steps):
        for variable in needs(step):
            if not variable.name:
                name(variable, k)
        if (
            step.result
            and step.result.value is not None
            and (step.result.script_name or step.result in last_use)
        ):
            name(step.result, k + 1)


def statement(step: Step) -> str:
    """Write a step's call, as it was made on R's values."""
    if not step.arguments:
        return ""
    words = [f"{name}={code}" if name else str(code) for name, code in step.arguments]
    target = f"{step.result.name} = " if step.result and step.result.name else ""
    return f"{target}ar.{step.function}({', '.join(words)})"
