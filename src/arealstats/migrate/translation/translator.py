"""Going through a script's statements: each is translated and checked, or else frozen."""

from __future__ import annotations

import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import closing, redirect_stdout, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from arealstats.core.errors import silenced
from arealstats.core.progress import progress
from arealstats.migrate.expressions import Variable, comment, identifier
from arealstats.migrate.like_r.text import COLLATION
from arealstats.migrate.result import ToDo
from arealstats.migrate.steps import Step
from arealstats.migrate.translation import purposes
from arealstats.migrate.translation.agreement import LINKS, after_search
from arealstats.migrate.translation.blocks import (
    Block,
    Program,
    Role,
    Sources,
    chosen,
    lines_of_port,
    needed,
)
from arealstats.migrate.translation.freezing import Unrolling, guard, remark_on
from arealstats.migrate.translation.ledger import Ledger
from arealstats.migrate.translation.probes import without_probes
from arealstats.migrate.translation.records import Statement
from arealstats.migrate.translation.rules.omissions import only_its_calls
from arealstats.migrate.translation.rules.statements import with_prelude
from arealstats.migrate.translation.scopes import (
    Definition,
    Scope,
    Traits,
    UntranslatableError,
    keywords,
    reached_by,
)
from arealstats.migrate.translation.syntax import (
    Call,
    Function,
    Name,
    Node,
    assigned_in,
    columns_set_by,
    functions_in,
    is_call,
    word_of,
    words_in,
)
from arealstats.migrate.watching import Run


class _Progress(NamedTuple):
    """How far a statement was translated.

    Attributes
    ----------
    done : list of str
        The variables that have R's values.
    failure : str
        Why the statement as a whole has no translation, or "" if it has one.
    omitted : str
        Why the first of the statements inside it was left out.
    """

    done: list[str]
    failure: str = ""
    omitted: str = ""


class Translator(Ledger):
    """Makes the blocks of a port, statement by statement."""

    def _attempt(
        self,
        statement: Statement,
        write: Callable[[Scope], list[str]],
        *,
        is_whole: bool,
        keeps_printing: bool = True,
        stops_in_branches: bool = True,
    ) -> _Progress:
        """Translate a statement in one way, and check that."""
        block = Block(statement, [], words=self.words_of(statement.node), steps=statement.repeated)
        untranslated = [
            definition for definition in self.definitions.values() if not definition.lines
        ]
        before = self.workspace.snapshot()
        try:
            scope = self.scope_for(statement, block)
            scope.attempt.keeps_printing = keeps_printing
            scope.attempt.stops_in_branches = stops_in_branches
            lines = write(scope)
            block.lines += _with_line_number(lines, statement) if block.steps else lines
            omissions = list(dict.fromkeys(scope.attempt.left_out))
            passed_over = {name for omission in omissions for name in assigned_in(omission.node)}
            targets = self.targets_of(statement) if is_whole else []
            new = [line for definition in untranslated for line in definition.lines]
            trials = self.workspace.run(
                [*new, *block.lines],
                map(self.names.of, targets),
                (str(s.trial and s.trial.name) for s in block.steps),
            )
            passed_over |= {n for n in targets if self.workspace.is_left_out(self.names.of(n))}
            targets = [name for name in targets if name not in passed_over]
            self.workspace.check_calls(trials, block.steps)
            self.workspace.check_output(statement, with_printing=is_whole)
            for name in targets:
                is_set = name in statement.changed or self.names.of(name) in self.workspace.values
                if is_set and not self.workspace.holds(self.names.of(name), self.value_in_r(name)):
                    raise UntranslatableError(f"its translation does not give R's value of {name}")
        except Exception as error:  # a rule that meets what it was not written for has failed too
            self.workspace.restore(before)
            self.workspace.answers.clear()
            for definition in untranslated:
                definition.lines.clear()
            raise UntranslatableError(str(error)) from error
        self.branches_taken |= self.workspace.branches_taken
        answers = self.workspace.answers
        block.steps = [replace(s, answer=answers.pop(id(s), s.answer)) for s in block.steps]
        for name in targets:
            self.learn_traits(name, scope.traits.get(self.names.of(name), Traits()))
        block.to_do += [
            ToDo(line, "note", text) for line, text in dict.fromkeys(scope.attempt.remarks)
        ]
        block.to_do += [
            ToDo(o.line, "left out", self._quoted(o.line, o.reason))
            for o in omissions
            if not purposes.draws(o.node)
        ]
        block.comments = self.comments_on(statement)
        self.register(block, [self.names.of(name) for name in targets])
        if any(step.status == "mismatch" for step in block.steps):
            block.lines[:0] = guard(block.sources, statement.first_line)
            block.inputs += sorted(block.sources.files)
            text = "Python's answer is not R's here, so the port stops on other files"
            block.to_do.append(ToDo(statement.first_line, "note", text))
        block.role = self._role(block, bool(targets))
        return _Progress(targets, omitted=next((o.reason for o in omissions if o.reason), ""))

    def _quoted(self, line: int, reason: str) -> str:
        """Quote a line that is left out, with the reason if there is one."""
        return f"{self.script.quote(line)}  ({reason})" if reason else self.script.quote(line)

    def _role(self, block: Block, assigns: bool) -> Role:
        if block.steps:
            return "output" if purposes.only_draws(block.statement.node) else "call"
        checks_data = purposes.checks_data(block.statement.node)
        is_heading = (
            not assigns and not block.needs and not block.inputs and bool(self.workspace.printed)
        )
        is_output = block.sources.follows_result or self.files.written or checks_data or is_heading
        return "output" if is_output and block.lines else "support"

    def _variable_for(
        self, statement: Statement, also_data: bool, variable: Variable
    ) -> str | None:
        """Find a variable of the port's that a statement names, and that holds a value."""
        values = self.workspace.values
        is_result = (
            not isinstance(variable.value, (*LINKS, np.ndarray, list, Path))
            and variable.r_code is None
        )
        own = self.names.of(variable.script_name) if variable.script_name in self.kept else None
        if is_result and own in values and type(values[own]) is type(variable.value):
            return own
        names = [
            self.names.of(word)
            for word in sorted(self.words_of(statement.node))
            if word in self.kept
        ]
        return next(
            (n for n in names if also_data and self.workspace.holds(n, variable.value)), None
        )

    def _unroll(self, statement: Statement, reason: str) -> list[str]:
        """Keep a statement's spatial calls, on R's values. Return the variables that they set."""
        steps, sources = statement.repeated, self.sources_of(statement, statement.node)
        role: Role = "output" if purposes.only_draws(statement.node) else "call"
        for uses_variables in (True, False):
            block, before = (
                Block(statement, [], role, sources=sources, steps=steps),
                self.workspace.snapshot(),
            )
            try:
                finder = partial(self._variable_for, statement, uses_variables)
                Unrolling(block, self.freezer, self.names, finder, reason).write(steps)
                functions = (str(step.trial and step.trial.name) for step in steps)
                self.workspace.check_calls(self.workspace.run(block.lines, (), functions), steps)
            except UntranslatableError as error:
                self.workspace.restore(before)
                failure = str(error)
                continue
            target = steps[-1].note.target
            is_set = target in statement.changed and self.workspace.holds(
                self.names.of(str(target)), self.value_in_r(str(target))
            )
            targets = [str(target)] if is_set else []
            block.comments, block.words = self.comments_on(statement), self.words_of(statement.node)
            self.register(block, [self.names.of(name) for name in targets])
            self.traits |= {self.names.of(name): Traits(rows=object()) for name in targets}
            return targets
        self.to_do.append(
            ToDo(statement.first_line, "left out", f"the calls of this statement: {failure}")
        )
        return []

    def _ways(self, statement: Statement) -> Iterator[dict[str, bool]]:
        """Yield the options of each attempt at a whole statement, from the most complete on."""
        if statement.failed:
            return
        yield {}
        node = statement.node
        if purposes.is_simple(node) and not reached_by(words_in(node), self.definitions):
            return
        words = self.words_of(node)
        if "if" in words:
            yield {"stops_in_branches": False}
        if not words.isdisjoint(purposes.PRINTING):
            yield {"keeps_printing": False}
            if "if" in words:
                yield {"keeps_printing": False, "stops_in_branches": False}

    def _translated(self, statement: Statement) -> _Progress:
        """Translate as much of a statement as can be checked."""
        node, failures = statement.node, []
        for way in self._ways(statement):
            try:
                return self._attempt(statement, partial(with_prelude, node), is_whole=True, **way)
            except UntranslatableError as error:
                failures.append(str(error))
        reason = failures[0] if failures else "R failed in this statement"
        if not statement.repeated:
            return _Progress([], reason)
        with suppress(UntranslatableError):
            self._attempt(statement, partial(only_its_calls, node), is_whole=False)
            return _Progress([], reason)
        return _Progress(self._unroll(statement, reason), reason)

    def _freeze(self, statement: Statement, name: str, sources: Sources, reason: str) -> None:
        """Give a variable R's value, or take it away if that value cannot be kept."""
        variable, value = self.names.of(name), self.value_in_r(name)
        old, columns = self.workspace.values.get(variable), columns_set_by(statement.node, name)
        if columns and isinstance(old, pd.DataFrame) and isinstance(value, pd.DataFrame):
            with suppress(UntranslatableError, KeyError):
                return self._freeze_columns(statement, name, value[columns], sources, reason)
        block = Block(statement, [], sources=sources, comments=self.comments_on(statement))
        self.workspace.values.pop(variable, None)
        self.latest[variable] = block
        if self._is_used_later(statement, name):
            with suppress(UntranslatableError):
                self.freezer.add(block, variable, value, name, reason, statement.first_line)
                self.workspace.run(block.lines)
                self.blocks.append(block)
                self.learn_traits(name, Traits())

    def _freeze_columns(
        self, statement: Statement, name: str, columns: pd.DataFrame, sources: Sources, reason: str
    ) -> None:
        """Freeze only the columns that a statement set, and not the rest of their table."""
        variable, blocks, last = self.names.of(name), [], self.latest[self.names.of(name)]
        for column, values in columns.items():
            block = Block(statement, [], needs=[last], sources=sources, column=column)
            stored = self.freezer.code(values.reset_index(drop=True), identifier(column), block)
            self.freezer.mark(block, f"{name}${column}", statement.first_line, reason)
            block.lines.append(f"{variable} = {variable}.assign({keywords({column: stored})[0]})")
            self.workspace.run([block.lines[-1]])
            blocks.append(last := block)
        if not self.workspace.holds(variable, self.value_in_r(name)):
            raise UntranslatableError("the statement changed more than its columns")
        self.blocks += blocks
        self.latest[variable] = last

    def _is_used_later(self, statement: Statement, name: str) -> bool:
        later = [
            other.node
            for other in self.script.statements
            if other.last_line >= statement.first_line
        ]
        return any(name in self.words_of(node) or "attach" in functions_in(node) for node in later)

    def _follow_stream(
        self,
        statement: Statement,
        state: object,
        sources: Callable[[], Sources],
        *,
        may_draw: bool = False,
    ) -> None:
        """Put the stream in R's state, if untranslated code drew from it, or `may_draw`."""
        if state is None or (self.workspace.is_in_state(state) and not may_draw):
            return
        block = Block(statement, [], sources=sources() if self.is_seeded else Sources())
        self.workspace.values.pop("stream", None)
        with suppress(UntranslatableError):
            line = self.freezer.stream(np.asarray(state), block)
            if self.is_seeded and (block.data or block.sources.files or block.sources.is_unknown):
                self.freezer.mark(
                    block,
                    "R's random state",
                    statement.first_line,
                    "this line draws, and is not translated",
                )
            elif not self.is_seeded:
                block.lines.append("# The script has set no seed. This is the state that R had.")
            block.lines.append(line)
            self.workspace.run([line])
            self.blocks.append(block)
        self.latest["stream"] = block

    def _define(self, statement: Statement) -> bool:
        """Note the functions that a statement defines, and tell whether it does only that."""
        node = statement.node
        assigned = node.operands[1] if isinstance(node, Call) and is_call(node, "<-", "=") else None
        is_plain = isinstance(assigned, Function)
        for name in statement.changed:
            self.definitions.pop(name, None)
            if "kept_function" in self.script.raw(self.kept[name]).classes:
                function = assigned if is_plain else self.value_in_r(name)
                if not isinstance(function, Function):
                    raise UntranslatableError(f"the code of {name} was not kept")
                definition = self.definitions[name] = Definition(
                    self.names.of(name), function, statement.first_line
                )
                block = Block(statement, definition.lines, comments=self.comments_on(statement))
                self.latest[definition.name] = block
                self.blocks.append(block)
        return is_plain

    def _attach(self, statement: Statement, table: Node) -> None:
        """``attach`` opens a copy of a table, which later changes do not reach."""
        name = self.names.new(f"{word_of(table) or 'table'}_attached")
        self.attached.insert(0, name)
        block = Block(
            statement, [], words=self.words_of(table), sources=self.sources_of(statement, table)
        )
        self.latest[name] = block
        with suppress(UntranslatableError):
            given = self.scope_for(statement, block).translate(table)
            block.lines.append(f"{name} = {given.atom}.copy()")
            self.workspace.run(block.lines)
            self.traits[name] = replace(given.traits, rows=object())
            self.register(block, [name])

    def _list_what_is_left(
        self, statement: Statement, reason: str, sources: Sources | None
    ) -> None:
        node, line = statement.node, statement.first_line
        remarks = [remark for step in statement.steps if (remark := remark_on(step, self.script))]
        if lines := [comment(f"# {text}") for text in dict.fromkeys(remarks)]:
            self.blocks.append(Block(statement, lines, "call"))
        self.to_do += [ToDo(line, "left out", remark) for remark in dict.fromkeys(remarks)]
        reached = [
            definition.node for definition in reached_by(functions_in(node), self.definitions)
        ]
        is_of_figure = not self.figures.isdisjoint(words_in(node))
        self.figures -= set(assigned_in(node))
        if purposes.draws(node) or (is_of_figure and reason):
            self.figures |= set(assigned_in(node))
        if any(map(purposes.starts_figure, [node, *reached])):
            self.to_do.append(ToDo(line, "figure", self.script.quote(line)))
        elif (
            sources is not None
            and not is_of_figure
            and not remarks
            and not purposes.draws(node)
            and not statement.failed
        ):
            prints = statement.printed is not None or is_call(node, *purposes.PRINTING)
            is_output = prints and sources.follows_result
            if is_output or purposes.writes(node) or purposes.checks_data(node):
                self.to_do.append(ToDo(line, "left out", self._quoted(line, reason)))

    def _take(self, statement: Statement) -> None:
        node = statement.node
        self.kept |= statement.borrowed
        for name in statement.borrowed:
            self._freeze(statement, name, Sources(), "it is data of one of R's packages")
        self.kept |= statement.changed
        if self._define(statement):
            return
        if isinstance(node, Call) and node.function == "attach":
            return self._attach(statement, node.operands[0])
        done, reason, omitted = self._translated(statement)
        if is_call(node, "data"):
            reason = "it is data of one of R's packages"
        left = [name for name in self.targets_of(statement) if name not in done]
        self.is_seeded = self.is_seeded or "set.seed" in self.words_of(node)
        sources = self.sources_of(statement, node) if reason or left else None
        for name in left:
            why = reason or omitted or "it is set by a line that draws or prints, and is left out"
            self._freeze(statement, name, sources or Sources(), why)
        self._follow_stream(
            statement,
            statement.random_seed,
            lambda: sources or self.sources_of(statement, node),
            may_draw=bool(reason) and self.is_seeded and self.may_draw(node),
        )
        self._list_what_is_left(statement, reason, sources if reason else None)

    def _give_up(self, statement: Statement, error: Exception) -> None:
        """Forget what a statement set, so that whatever uses it is frozen and always guarded."""
        self.kept |= statement.changed
        unknown = Block(statement, [], sources=Sources(is_unknown=True))
        for name in [
            *map(self.names.of, [*statement.changed, *assigned_in(statement.node)]),
            "stream",
        ]:
            self.workspace.values.pop(name, None)
            self.latest[name] = unknown
        text = f"this statement could not be taken up ({type(error).__name__}: {error})"
        self.to_do.append(ToDo(statement.first_line, "left out", text))

    def translate(self) -> None:
        """Go through the statements that R ran."""
        statements = self.script.statements
        if statements:
            self.commented_to = statements[0].first_line - 1
            opening = self.script.comments_between(0, self.commented_to)
            self.blocks.append(Block(Statement(Name(""), 0, 0), opening, "call"))
            self._follow_stream(statements[0], self.script.random_seed, Sources)
        with progress("statements", len(statements)) as advance:
            for statement in statements:
                with after_search(self.follows_search(statement)):
                    try:
                        self._take(statement)
                    except Exception as error:  # one statement must not cost the whole report
                        self._give_up(statement, error)
                self.commented_to = statement.last_line
                advance(1)

    def program(self, drops_columns: bool = True) -> Program:
        """Put together the blocks that the port needs."""
        blocks = chosen(self.blocks, drops_columns)
        dropped = [
            ToDo(
                block.statement.first_line,
                "left out",
                self._quoted(block.statement.first_line, _why_dropped(block, blocks)),
            )
            for block in self.blocks
            if block.role == "output"
            and block not in blocks
            and (block.statement.printed or purposes.writes(block.statement.node))
        ]
        lines, unchecked = without_probes(
            lines_of_port(blocks, self.script.source), self.branches, self.branches_taken
        )
        own = [item for block in blocks for item in block.to_do]
        return Program(
            lines=lines,
            data=[path for block in blocks for path in block.data],
            inputs=list(dict.fromkeys(name for block in blocks for name in block.inputs)),
            steps=[step for block in blocks for step in block.steps],
            to_do=sorted({*self.to_do, *dropped, *unchecked, *own}),
        )


def _why_dropped(block: Block, kept: list[Block]) -> str:
    """Name the first of the frozen values that a block would have brought into the port."""
    others = needed([block], drops_columns=False).difference(kept)
    frozen = sorted(item for other in others for item in other.to_do if item.kind == "frozen")
    return f"it needs line {frozen[0].line}, {frozen[0].text}" if frozen else "it is not needed"


def _with_line_number(lines: list[str], statement: Statement) -> list[str]:
    """Mark the first line of a statement's own code with its line in the script."""
    starts = [k for k, line in enumerate(lines) if not line.startswith(("#", " ", "def "))]
    return [
        f"{line}  # R line {statement.first_line}" if [k] == starts[:1] else line
        for k, line in enumerate(lines)
    ]


def translate_script(run: Run, steps: list[Step], scratch: Path) -> Translator:
    """Translate a script that has run, and whose spatial calls were repeated as `steps`."""
    translator = Translator(run, steps, scratch)
    COLLATION.by_code = translator.script.sorts_by_code
    with (
        closing(translator.workspace.connection),
        silenced(),
        warnings.catch_warnings(action="ignore"),
        redirect_stdout(io.StringIO()),
        np.errstate(all="ignore"),
    ):
        translator.translate()
    return translator
