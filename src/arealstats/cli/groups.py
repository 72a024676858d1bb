"""Groups of flags, declared once as dataclasses and spread into each command's signature."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from typing import TYPE_CHECKING

from arealstats.cli.options import PANELS
from arealstats.core.errors import in_flags

if TYPE_CHECKING:
    from _typeshed import DataclassInstance


def _place_in_help(parameter: inspect.Parameter) -> int:
    (declaration,) = parameter.annotation.__metadata__
    return PANELS.index(declaration.rich_help_panel)


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer the fields of each dataclass parameter as options, and gather them again.

    While the command runs, the library's messages write its arguments as flags.
    """
    parameters = inspect.signature(command).parameters
    groups = {
        name: parameter.annotation
        for name, parameter in parameters.items()
        if isinstance(parameter.annotation, type) and is_dataclass(parameter.annotation)
    }
    members = {name: inspect.signature(group).parameters for name, group in groups.items()}
    spread = [
        member.replace(kind=member.KEYWORD_ONLY)
        for name, parameter in parameters.items()
        for member in members.get(name, {name: parameter}).values()
    ]

    @functools.wraps(command)
    def gathered(**values: object) -> None:
        with in_flags(values):
            built = {
                name: group(**{key: values.pop(key) for key in members[name]})
                for name, group in groups.items()
            }
            command(**built, **values)

    signature = inspect.Signature(sorted(spread, key=_place_in_help))
    gathered.__signature__ = signature  # type: ignore[attr-defined]
    gathered.__annotations__ = {parameter.name: parameter.annotation for parameter in spread}
    return gathered


def changed(*groups: "DataclassInstance") -> dict[str, object]:
    """Return the flags of some groups that were given, and so are not at their defaults."""
    return {
        field.name: getattr(group, field.name)
        for group in groups
        for field in fields(group)
        if getattr(group, field.name) not in (field.default, [])
    }
