"""Calls to the library that can be run, or written out as code for a report."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from arealstats.io.study.options import given

Answer = TypeVar("Answer")
Answer_co = TypeVar("Answer_co", covariant=True)


class Code(list[object]):
    """A list that is written out as the code that gives it."""

    def __init__(self, code: str, items: Iterable[object]) -> None:
        super().__init__(items)
        self.code = code

    def __repr__(self) -> str:
        return self.code


@dataclass(frozen=True)
class Call(Generic[Answer_co]):
    """A call to a public function. Each argument is a pair of its code and its value."""

    function: Callable[..., Answer_co]
    arguments: Sequence[tuple[str, object]]
    options: Mapping[str, object] = field(default_factory=dict)  # None stands for the default

    def run(self) -> Answer_co:
        """Make the call."""
        return self.function(*(value for _, value in self.arguments), **given(self.options))

    def __str__(self) -> str:
        words = [code for code, _ in self.arguments]
        words += [f"{name}={value!r}" for name, value in given(self.options).items()]
        return f"ar.{self.function.__name__}({', '.join(words)})"


def with_options_it_takes(
    function: Callable[..., Answer], *data: object, **options: object
) -> Answer:
    """Call one of a family of tests, with those of the family's options that it has."""
    accepted = inspect.signature(function).parameters
    return function(*data, **{name: v for name, v in given(options).items() if name in accepted})
