"""What is known of a script's variables: their values, their traits, and what made them."""

from __future__ import annotations

import ast
from collections import ChainMap
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import arealstats as ar
from arealstats.migrate.expressions import comment
from arealstats.migrate.objects import Objects
from arealstats.migrate.result import ToDo
from arealstats.migrate.steps import Step
from arealstats.migrate.translation import purposes
from arealstats.migrate.translation.blocks import (
    Block,
    Sources,
    names_in,
)
from arealstats.migrate.translation.checking import Workspace
from arealstats.migrate.translation.freezing import Freezer
from arealstats.migrate.translation.records import Script, Statement
from arealstats.migrate.translation.rules.expressions import translate
from arealstats.migrate.translation.rules.inputs import WatchedFiles, files_read_by
from arealstats.migrate.translation.scopes import (
    Attempt,
    Definition,
    Names,
    Scope,
    Traits,
    reached_by,
    with_its_functions,
)
from arealstats.migrate.translation.syntax import (
    Call,
    Name,
    Node,
    assigned_in,
    functions_in,
    is_call,
    walk,
    whole_variables,
    words_in,
)
from arealstats.migrate.watching import Run

_OUTPUTS = "<outputs>"  # stands for the files that the port has written, among its variables


class Ledger:
    """The blocks of a port so far, and the state of the script after them."""

    def __init__(self, run: Run, steps: list[Step], scratch: Path) -> None:
        self.script, self.folder = Script(scratch, run.source, steps), run.folder.resolve()
        (data := scratch / "frozen").mkdir()
        started = (scratch / "syntax.rds").stat().st_mtime
        self.files = WatchedFiles(self.folder, scratch / "written", started, self.script.arguments)
        self.workspace, self.freezer = (
            Workspace(self.script, self.files, data),
            Freezer(data, self.script),
        )
        self.objects = Objects(scratch)
        for step in steps:
            if step.result is not None:
                self.objects.add_result(step.note, step.result)
        nodes = (part for statement in self.script.all for part in walk(statement.node))
        self.names = Names({part.name for part in nodes if isinstance(part, Name)})
        self.blocks: list[Block] = []
        self.to_do: list[ToDo] = []
        self.latest: dict[str, Block] = {}  # the block that last set each variable
        self.traits: dict[str, Traits] = {}
        self.kept: dict[str, str] = {}  # the file of R's latest value of each variable
        self.definitions: dict[str, Definition] = {}
        self.attached: list[str] = []
        self.writers: list[Block] = []
        self.branches: list[int] = []  # the R line of each branch that has a probe
        self.branches_taken: set[int] = set()  # the numbers of those that a checked run took
        self.figures: set[str] = set()  # the variables that hold figures
        self.is_seeded = self.script.is_seeded
        self.commented_to = 0

    def scope_for(self, statement: Statement, block: Block) -> Scope:
        """Open a copy of the variables, in which a statement is translated."""
        attempt = Attempt(
            script=self.script,
            statement=statement,
            names=self.names,
            objects=self.objects,
            definitions=self.definitions,
            attached=self.attached,
            folder=self.folder,
            translate=translate,
            freeze=partial(self._freeze_argument, block),
            branches=self.branches,
            line=statement.first_line,
            commented_to=statement.first_line
            if "{" in functions_in(statement.node)
            else statement.last_line,
        )
        scope = Scope(attempt, ChainMap(self.workspace.snapshot()), ChainMap(dict(self.traits)))
        scope.run([line for definition in self.definitions.values() for line in definition.lines])
        return scope

    def words_of(self, node: Node) -> set[str]:
        """Return the words of some R code, and of the script's functions that it calls."""
        nodes = with_its_functions(node, self.definitions)
        return {word for part in nodes for word in words_in(part)}

    def may_draw(self, node: Node) -> bool:
        """Tell whether some R code, or a function of the script's that it calls, may draw."""
        nodes = with_its_functions(node, self.definitions)
        return any(purposes.may_draw(functions_in(part)) for part in nodes)

    def sources_of(self, statement: Statement, node: Node) -> Sources:
        """Find all that R code which was not translated may have drawn on."""
        if (
            isinstance(node, Call)
            and is_call(node, "<-", "=")
            and isinstance(node.operands[0], Name)
        ):
            node = node.operands[1]
        words = self.words_of(node)
        names = {self.names.of(word) for word in words if word in self.kept} | set(self.attached)
        if purposes.is_indirect(functions_in(node)):
            names = set(self.latest) - {"stream"}
        has_drawn = not self.workspace.is_in_state(statement.random_seed)
        if has_drawn or statement.steps or self.may_draw(node):
            names |= {"stream"} if self.is_seeded else set()
        reached = [definition.node for definition in reached_by(words, self.definitions)]
        files, is_unknown = files_read_by(
            [node, *reached], self.scope_for(statement, Block(statement, []))
        )
        own = Sources(
            frozenset(files), "commandArgs" in words, is_unknown, bool(statement.repeated)
        )
        return Sources.of(
            [own, *(self.latest[name].sources for name in names if name in self.latest)]
        )

    def _freeze_argument(
        self, block: Block, value: object, name: str, what: str, node: Node, reason: str
    ) -> str:
        """Put one argument of a spatial call in a frozen variable before the statement."""
        block.sources = Sources.of([block.sources, self.sources_of(block.statement, node)])
        variable = self.names.new(name)
        self.freezer.add(block, variable, value, what, reason, block.statement.first_line)
        return variable

    def follows_search(self, statement: Statement) -> bool:
        """Tell whether a statement fits a spatial model, or uses a value that came from one."""
        names = [self.names.of(word) for word in self.words_of(statement.node) if word in self.kept]
        earlier = [self.latest[name].sources for name in names if name in self.latest]
        return _fits_model(statement) or Sources.of(earlier).follows_search

    def value_in_r(self, name: str) -> object:
        """Return the value that a variable has in R at this point."""
        return self.script.value(self.script.raw(self.kept[name]))

    def learn_traits(self, name: str, traits: Traits) -> None:
        """Note a variable's traits, with those that R's own value shows."""
        raw = self.script.raw(self.kept[name])
        if "data.frame" in raw.classes:
            groups = raw.attr("groups")
            traits = replace(
                traits,
                groups=() if groups is None else tuple(groups),
                is_tibble="tbl_df" in raw.classes,
                is_sp="sp" in raw.attrs,
                first_row_name=None
                if traits.first_row_name is None
                else _first_row_name(raw.attr("row.names")),
            )
        self.traits[self.names.of(name)] = replace(traits, rows=traits.rows or object())

    def targets_of(self, statement: Statement) -> list[str]:
        """List the variables that a statement changed, or on other data might have."""
        nodes = with_its_functions(statement.node, self.definitions)
        parts = (part for node in nodes for part in walk(node))
        from_functions = [
            name for part in parts if is_call(part, "<<-") for name in assigned_in(part)[:1]
        ]
        in_place = (
            sorted(self.words_of(statement.node))
            if purposes.changes_in_place(self.words_of(statement.node))
            else []
        )
        names = [*assigned_in(statement.node), *from_functions, *in_place, *statement.changed]
        return [
            name
            for name in dict.fromkeys(names)
            if name in self.kept and name not in self.definitions
        ]

    def _columns_of(self, names: set[str]) -> set[str]:
        values = [self.workspace.values.get(self.names.of(name)) for name in names & set(self.kept)]
        return {
            str(column) for value in values if isinstance(value, pd.DataFrame) for column in value
        }

    def register(self, block: Block, targets: list[str]) -> None:
        """Add a block that has run, and link it to those that made what it reads."""
        called = reached_by(block.words, self.definitions)
        nodes = [block.statement.node, *(definition.node for definition in called)]
        if any(map(purposes.takes_whole_tables, nodes)):
            block.words |= self._columns_of(
                {name for node in nodes for name in whole_variables(node)}
            )
        all_lines = [*block.lines, *(line for definition in called for line in definition.lines)]
        reads = names_in(all_lines)
        own = names_in(block.lines, ast.Store)
        if not is_call(block.statement.node, "<-", "="):
            reads |= set(targets)  # a loop or a branch may leave a variable as it was
        inputs = [name for name in self.files.read if name not in self.files.outputs]
        reads |= {_OUTPUTS} if len(inputs) < len(self.files.read) else set()
        if self.may_draw(block.statement.node):
            reads.add("stream")  # a branch that has no translation may draw on other data
        if any(line.startswith("stream = ") for line in block.lines[:1]):
            reads.discard("stream")
        block.needs += [self.latest[name] for name in sorted(reads) if name in self.latest]
        block.inputs += inputs
        has_arguments = any("files.arguments" in line for line in block.lines)
        read = Sources(
            frozenset(inputs),
            has_arguments,
            follows_result=bool(block.steps),
            follows_search=_fits_model(block.statement),
        )
        if any("r.LeftOut(" in line for line in all_lines):
            # A value that is left out may be frozen later, and must then be guarded by its sources.
            read = Sources.of([read, self.sources_of(block.statement, block.statement.node)])
        block.sources = Sources.of([block.sources, read, *(other.sources for other in block.needs)])
        written = {*targets, *({"stream"} & (reads | own))}
        if self.files.written:
            self.files.outputs |= {self.files.name_of(name) for name in self.files.written}
            self.writers.append(block)
            self.latest[_OUTPUTS] = Block(
                block.statement,
                [],
                needs=list(self.writers),
                sources=Sources.of(w.sources for w in self.writers),
            )
        self.latest |= dict.fromkeys(written, block)
        self.blocks.append(block)

    def comments_on(self, statement: Statement) -> list[str]:
        """Return the comments before a statement and beside it, and what its calls need said."""
        last = statement.first_line if "{" in functions_in(statement.node) else statement.last_line
        details = [f"# {s.status.capitalize()}: {s.detail}" for s in statement.repeated if s.detail]
        own = self.script.comments_between(self.commented_to, last)
        return [*own, *map(comment, dict.fromkeys(details))]


def _fits_model(statement: Statement) -> bool:
    results = [step.result.value for step in statement.steps if step.result is not None]
    return any(isinstance(result, ar.SpatialModel) for result in results)


def _first_row_name(names: np.ndarray) -> int | None:
    if names.dtype.kind == "f":  # R's short form of 1 to n
        return 1
    texts = [str(name) for name in names.tolist()]
    return next(
        (first for first in (0, 1) if texts == [str(first + k) for k in range(len(texts))]), None
    )
