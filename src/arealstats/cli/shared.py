"""Groups of options, declared once as dataclasses and spread into each command's signature."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import is_dataclass
from typing import Any

from arealstats.core.errors import in_flags


def with_groups(command: Callable[..., Any]) -> Callable[..., Any]:
    """Show typer the fields of each dataclass parameter as options, and gather them again."""
    parameters = inspect.signature(command).parameters
    groups: dict[str, Any] = {
        name: p.annotation for name, p in parameters.items() if is_dataclass(p.annotation)
    }
    fields = {name: inspect.signature(kind).parameters for name, kind in groups.items()}
    spread = [
        p.replace(kind=p.KEYWORD_ONLY)
        for name, own in parameters.items()
        for p in fields.get(name, {name: own}).values()
    ]

    @functools.wraps(command)
    def gathered(**values: Any) -> Any:
        with in_flags(values):
            built = {
                name: kind(**{key: values.pop(key) for key in fields[name]})
                for name, kind in groups.items()
            }
            return command(**built, **values)

    gathered.__signature__ = inspect.Signature(spread)  # type: ignore[attr-defined]
    gathered.__annotations__ = {p.name: p.annotation for p in spread}
    return gathered
