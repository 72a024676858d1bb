"""The calls to the spatial packages, with the script's own expressions as their arguments.

`arguments.Translation` knows how each such call is said in Python. It made the calls on R's values
before. Here it is handed the translated expressions in their place.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import arealstats as ar
from arealstats.core.alignment.ids import is_default
from arealstats.migrate.adjustments import FIXED_SNAP, Draft, seed_of_call
from arealstats.migrate.arguments import Translation
from arealstats.migrate.expressions import Code, UnportableError
from arealstats.migrate.objects import Objects, name_of_data
from arealstats.migrate.steps import Step, placed
from arealstats.migrate.translation.rules.inputs import input_path, output_path
from arealstats.migrate.translation.rules.kinds import as_data, has_labels, matched
from arealstats.migrate.translation.rules.models import formula_and_data
from arealstats.migrate.translation.scopes import (
    Expression,
    Scope,
    Traits,
    UntranslatableError,
    literal,
    spellings_of,
)
from arealstats.migrate.translation.syntax import Call, Constant, Name, Node
from arealstats.migrate.watching import Argument

_TAKE_RESULTS = ("obj",)  # these parameters take the result of a local test as we return it
# R's parameters whose values may play no part in the Python call.
_MAY_BE_UNUSED = ("resfun", "iseed", "crit", "vec.crit", "row.names", "labels")


class _Expressions(Objects):
    """Gives the code of the script's expression for each argument, and not R's value of it."""

    def __init__(self, step: Step, nodes: dict[str, Node], scope: Scope) -> None:
        super().__init__(scope.attempt.objects.scratch)
        self.raw, self.step, self.nodes, self.scope = scope.attempt.objects.raw, step, nodes, scope
        self.translated: dict[str, Expression] = {}
        self.consulted: set[str] = set()
        # A port has each fit as a variable, also where R's was not made by a call that is repeated.
        fits = [
            a.object
            for a in step.note.arguments.values()
            if "regression" in self.raw(a.object).classes
        ]
        self.results = scope.attempt.objects.results | dict.fromkeys(
            fits, (Code.literal(None), step.note)
        )
        if (
            "formula" in nodes
            and "formula" in step.note.arguments
            and "data" in step.note.arguments
        ):
            formula, table = formula_and_data(nodes["formula"], nodes.get("data"), scope)
            self.translated |= {"formula": formula, "data": table}
            if isinstance(weights := nodes.get("weights"), Call):  # R looks among the columns first
                self.translated["weights"] = as_data(replace(scope, table=table).translate(weights))

    def r_name(self, argument: Argument) -> str:
        """Return the parameter that an argument was given to."""
        for name, known in self.step.note.arguments.items():
            if known is argument and (name in self.nodes or name in self.translated):
                return name
        raise UntranslatableError(f"no rule for how {self.step.note.listed} got {argument.text}")

    def expression(self, argument: Argument) -> Expression:
        """Translate an argument."""
        name = self.r_name(argument)
        if name not in self.translated:
            node, raw = self.nodes[name], self.raw(argument.object)
            is_text = isinstance(raw.data, np.ndarray) and raw.data.dtype.kind == "O"
            is_function = isinstance(node, Name) and is_text and raw.data.tolist() == [node.name]
            is_known = (
                isinstance(node, Name)
                and self.scope.attempt.names.of(node.name) in self.scope.values
            )
            use_name = is_function and not is_known  # R passed a function such as na.omit
            given = self.scope.constant(raw.data[0]) if use_name else self.scope.translate(node)
            if given.shape:  # which works it out, so that a failure shows here
                self.translated[name] = given
        return self.translated[name]

    def _or_frozen(
        self, argument: Argument, error: UntranslatableError, value: object, view: str
    ) -> Code:
        """Freeze an argument alone, where the call is made only once."""
        if self.scope.depth:
            raise error
        name = name_of_data(argument.text, view) or view or self.r_name(argument)
        frozen = self.scope.code(
            self.scope.attempt.freeze(
                value, name, argument.text, self._source_of(argument), str(error)
            )
        )
        self.scope.values[frozen.text] = value
        self.consulted.discard(self.r_name(argument))
        return Code(value, "{}", (frozen.text,))

    def _source_of(self, argument: Argument) -> Node:
        """Return the R code that an argument came from. Inside ``with``, that is all of it."""
        is_alone = self.scope.table is None and self.r_name(argument) in self.nodes
        return self.nodes[self.r_name(argument)] if is_alone else self.scope.attempt.statement.node

    def value(self, argument: Argument) -> Any:
        """Return R's value. Whatever is done with it must hold for the script's expression too."""
        self.consulted.add(self.r_name(argument))
        return super().value(argument)

    def earlier(self, argument: Argument, theirs: object = None) -> Code | None:
        """Return a tree's edges if they are those of ``mstree``, which count from 0 already."""
        try:
            given = self.expression(argument)
        except UntranslatableError:
            return None
        if np.asarray(given.value)[:, :2].min() == 0:  # a tree reaches every area, and so the first
            return Code(given.value, "{}", (given.text,))
        return None

    def data(self, argument: Argument, value: object, parameter: str, view: str = "") -> Code:
        """Return the code for one form of an argument, such as the design of a fit."""
        try:
            given = self.expression(argument)
            if view == "positions":
                text = (
                    literal(np.asarray(value).squeeze().tolist())
                    if given.is_literal
                    else f"np.asarray({given.argument}, int) - 1"
                )
            elif given.shape == "fit" and view != "rstudent":
                text = f"{given.atom}.{view}"
            else:
                raise UntranslatableError(f"no rule for the {view} of {argument.text}")
            return Code(self.scope.evaluate(text), "{}", (text,))
        except UntranslatableError as error:
            return self._or_frozen(argument, error, value, view)

    def code(self, argument: Argument, parameter: str) -> Code:
        """Return the code of an argument that Python takes as R does."""
        try:
            given = self.expression(argument)
        except UntranslatableError as error:
            if self.scope.depth:
                raise
            return self._or_frozen(argument, error, super().value(argument), "")
        self.consulted.add(self.r_name(argument))
        if parameter not in _TAKE_RESULTS:
            given = as_data(given)
        if given.shape in ("table", "matrix") and given.value.shape[1] == 1 and parameter != "data":
            given = given.then("np.ravel({})")
        if given.shape == "vector" and len(given.value) == 1 and given.bare is None:
            given = given.then("{}.item()")
        names_areas = given.shape in ("map", "shapes") and parameter != "data"
        is_vector_of_numbers = given.shape == "vector" and given.kind == "numeric"
        if self.scope.is_in_function and is_vector_of_numbers and given.bare is None:
            given = given.then("np.asarray({})")  # another call may pass a vector that has names
        elif has_labels(given) and parameter not in _TAKE_RESULTS and not names_areas:
            given = given.then(
                "{}.values" if given.shape == "vector" else "{}.reset_index(drop=True)"
            )
        elif (
            given.shape == "vector" and hasattr(given.value, "index") and self._has_labelled_links()
        ):
            given = given.then("{}.values")
        return Code(
            self.scope.evaluate(given.bare) if given.bare else given.value, "{}", (given.argument,)
        )

    def _has_labelled_links(self) -> bool:
        """Tell whether the call has neighbours with ids, to which a Series would be aligned."""
        for name, argument in self.step.note.arguments.items():
            if "nb" in self.raw(argument.object).classes and name in self.nodes:
                try:
                    return not is_default(self.expression(argument).value.ids)
                except UntranslatableError:
                    return True
        return False


@dataclass
class _Translation(Translation):
    """A call whose files are the port's, and whose areas keep the ids that the port gives them."""

    objects: _Expressions

    def _file(self, argument: Argument) -> Code:
        name = self.objects.expression(argument)
        path = input_path(name) if self.name.startswith("read") else output_path(name)
        return Code(path.value, "{}", (path.text,))

    def _ids(self, labels: list[str], argument: Argument) -> Code:
        try:
            given = as_data(self.objects.expression(argument))
        except UntranslatableError:
            if "row_names" in self.parameters:  # they only label the areas
                return Code(None, "None")
            raise
        texts = given if given.kind == "character" else given.then("r.as_character({})")
        listed = texts.then("list({})")
        return Code(listed.value, "{}", (listed.text,))

    def _regression(self, argument: Argument) -> Code:
        with suppress(UntranslatableError):
            if isinstance((given := self.objects.expression(argument)).value, ar.SpatialModel):
                return Code(given.value, "{}", (given.text,))
        parts = super()._regression(argument)
        fit = self.objects.translated.get(self.objects.r_name(argument))
        is_usual = fit is not None and fit.shape == "fit" and "resfun" not in self.note.arguments
        return Code(parts.value, "{}.parts", (fit.atom,)) if fit and is_usual else parts

    def _keep_ids(self) -> None:
        """Leave the areas' numbers alone: R counts them from 1, and the port from 0."""

    def _go_by_position(self) -> None:
        """The arguments' labels were taken off as they were translated."""


def _nodes_for(call: Call, step: Step, scope: Scope) -> dict[str, Node] | None:
    """Match a call's arguments, if they are those that R's call had."""
    parameters = scope.attempt.script.parameters.get(step.note.name, [])
    try:
        nodes, dots = matched(call, parameters)
    except UntranslatableError:
        return None
    nodes |= {f"..{k}": node for k, (_, node) in enumerate(dots, start=1)}
    for name, argument in step.note.arguments.items():
        node, raw = nodes.get(name), scope.attempt.objects.raw(argument.object)
        if node is None and name not in ("x", "data"):  # these may come from a formula
            return None
        if (
            isinstance(node, Constant)
            and isinstance(node.value, str | bool)
            and np.ravel(raw.data).tolist() != [node.value]
        ):
            return None
    return nodes


def _step_for(call: Call, scope: Scope) -> tuple[Step, dict[str, Node]] | None:
    fitting = [
        (step, nodes)
        for step in scope.attempt.kinds_of_step
        if call.function in spellings_of(step)
        and (nodes := _nodes_for(call, step, scope)) is not None
    ]
    return max(fitting, key=lambda pair: len(pair[0].note.arguments), default=None)


def _guard_count(codes: dict[str, Code], translation: _Translation, scope: Scope) -> None:
    """Stop the port if the count of areas that the script spells out is no longer right."""
    count, listw = codes.get("n"), codes.get("listw")
    given = translation.objects.translated.get("n")
    if count and listw and given and given.is_literal and count.value == len(listw.value):
        line = scope.attempt.line
        codes["n"] = Code(
            count.value, "r.count_of({}, written={}, line={})", (listw, count, str(line))
        )
        scope.attempt.remarks.append(
            (
                line,
                f"the script counts on {count.value} areas, so the port stops on any other number",
            )
        )


def spatial_call(call: Call, scope: Scope) -> Expression | None:
    """Translate a call that R made to a spatial package, and return None for any other call."""
    if (found := _step_for(call, scope)) is None:
        return None
    step, nodes = found
    function, objects = getattr(ar, step.function), _Expressions(step, nodes, scope)
    translation = _Translation(step.note, function, objects)
    try:
        codes = translation.arguments()
    except (UnportableError, ar.ArealstatsError, TypeError, AttributeError) as error:
        raise UntranslatableError(str(error)) from None
    if step.function == "poly2nb" and not step.note.settings["snap_by_crs"]:
        codes.setdefault("snap", Code.literal(FIXED_SNAP))  # it may matter on another map
    if "random_seed" in step.note.raw.items:
        draft = Draft(step.note, function, objects, codes)
        codes["seed"] = seed_of_call(draft, Code(None, "stream"))
    _guard_count(codes, translation, scope)
    words = [f"{name}={code}" if name else str(code) for name, code in placed(function, codes)]
    text = f"ar.{step.function}({', '.join(words)})"
    for name in objects.consulted.difference(_MAY_BE_UNUSED):
        given = objects.expression(step.note.arguments[name])
        if not given.is_literal and given.value is not None and given.argument not in text:
            raise UntranslatableError(f"no rule for a {name} that is worked out")
    return scope.code(text, Traits(rows=object()))
