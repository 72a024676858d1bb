"""The pieces of a port, and the choice of those that its results depend on."""

from __future__ import annotations

import ast
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, TypeAlias

from arealstats.migrate.result import ToDo
from arealstats.migrate.steps import Step
from arealstats.migrate.translation.records import Statement

Role: TypeAlias = Literal["call", "output", "support"]


def names_in(lines: list[str], context: type[ast.expr_context] = ast.Load) -> set[str]:
    """Return the variables that some Python reads, or with ``ast.Store`` those that it sets."""
    nodes = ast.walk(ast.parse("\n".join(lines)))
    return {
        node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, context)
    }


@dataclass(frozen=True)
class Sources:
    """What a value was made from.

    Attributes
    ----------
    files : frozenset of str
        Input files, by their names in the port.
    has_arguments : bool
        Whether the script's own arguments went into it.
    is_unknown : bool
        Whether it may come from yet other files.
    follows_result, follows_search : bool
        Whether the result of a spatial call went into it, and whether that was a fitted model.
    """

    files: frozenset[str] = frozenset()
    has_arguments: bool = False
    is_unknown: bool = False
    follows_result: bool = False
    follows_search: bool = False

    @classmethod
    def of(cls, parts: Iterable[Sources]) -> Sources:
        """Join the sources of several values."""
        parts = list(parts)
        return cls(
            files=frozenset(name for part in parts for name in part.files),
            has_arguments=any(part.has_arguments for part in parts),
            is_unknown=any(part.is_unknown for part in parts),
            follows_result=any(part.follows_result for part in parts),
            follows_search=any(part.follows_search for part in parts),
        )


@dataclass(eq=False)
class Block:
    """Some lines of the port: a statement, a function, or a frozen value.

    Attributes
    ----------
    role : str
        "call" for what makes spatial calls, which every port has; "output" for what prints, writes
        or builds on results, which it has if that takes no further frozen value; and "support" for
        what it has only if another block needs it.
    needs : list of Block
        The blocks that made what it reads.
    words : set of str
        The names and texts in its R code and in the functions that it calls, and the columns of the
        tables that it takes as a whole.
    column : str or None
        For a frozen column, its name. The block is left out if nothing uses that column.
    data : list of Path
        The files of its frozen values.
    steps : list of Step
        The calls that it makes.
    """

    statement: Statement
    lines: list[str]
    role: Role = "support"
    needs: list[Block] = field(default_factory=list)
    sources: Sources = Sources()
    words: set[str] = field(default_factory=set)
    column: str | None = None
    comments: list[str] = field(default_factory=list)
    data: list[Path] = field(default_factory=list)
    inputs: list[str] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    to_do: list[ToDo] = field(default_factory=list)

    @property
    def is_frozen(self) -> bool:
        """Whether it holds a value as R computed it."""
        return any(item.kind == "frozen" for item in self.to_do)


@dataclass(frozen=True)
class Program:
    """The body of a port, with the files that it needs and the calls that it makes."""

    lines: list[str]
    data: list[Path]
    inputs: list[str]
    steps: list[Step]
    to_do: list[ToDo]


def needed(roots: Iterable[Block], drops_columns: bool) -> set[Block]:
    """Return some blocks with all that they depend on."""
    found: set[Block] = set()
    waiting = list(roots)
    while waiting:
        if (block := waiting.pop()) not in found:
            found.add(block)
            waiting += block.needs
    if not drops_columns:
        return found
    users = [block for block in found if block.column is None]
    return {
        block
        for block in found
        if block.column is None
        or any(
            u.statement.first_line >= block.statement.first_line and block.column in u.words
            for u in users
        )
    }


def chosen(blocks: list[Block], drops_columns: bool) -> list[Block]:
    """Choose the spatial calls, what they depend on, and the output that needs no more freezing."""
    roots = [block for block in blocks if block.role == "call"]
    kept = needed(roots, drops_columns)
    for block in blocks:
        if block.role == "output":
            more = needed([*roots, block], drops_columns)
            if not any(other.is_frozen for other in more - kept):
                roots, kept = [*roots, block], more
    return [block for block in blocks if block in kept]


def lines_of_port(blocks: list[Block], source: list[str]) -> list[str]:
    """Join blocks, with a blank line where the script has one or a comment starts."""
    lines: list[str] = []
    shown: list[Block] = []
    for block in (block for block in blocks if block.lines):
        is_new = not any(other.statement is block.statement and other.comments for other in shown)
        own = [*(block.comments if is_new else []), *block.lines]
        if shown:
            before = shown[-1]
            between = source[before.statement.last_line : block.statement.first_line - 1]
            is_apart = own[0].startswith("#") or before.lines[-1].startswith(" ")
            if "def " in (before.lines[0][:4], block.lines[0][:4]):
                lines += ["", ""]
            elif (
                is_apart
                or not all(map(str.strip, between))
                or (before.lines[-1].startswith("#") and before.statement is not block.statement)
            ):
                lines.append("")
        lines += own
        shown.append(block)
    return lines
