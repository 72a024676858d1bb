"""``$``, ``@``, ``[[`` and ``[``, and assignment to them."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

from arealstats.migrate.like_r.tables import geometry_name
from arealstats.migrate.translation.rules.fields import field, field_at, local_column
from arealstats.migrate.translation.rules.kinds import (
    TABLES,
    Rule,
    arguments_of,
    as_data,
    by_position,
    data,
    has_labels,
    series,
    spelt_out,
    whole,
)
from arealstats.migrate.translation.scopes import (
    Expression,
    Scope,
    Traits,
    UntranslatableError,
    keywords,
    literal,
)
from arealstats.migrate.translation.syntax import (
    EMPTY,
    Call,
    Constant,
    Name,
    Node,
    is_call,
    word_of,
)

GEOMETRY_NAMES = ("geometry", "geom", "Shape", "SHAPE")  # geopandas calls them all "geometry"


def _from_zero(position: Expression) -> str:
    if position.is_literal and position.traits.is_position:
        return str(position.value - 1)
    if position.traits.is_position:
        return f"{position.text} - 1"
    return f"r.place({position.text})"


def column(table: Expression, name: str) -> Expression | None:
    """Translate a column by its name, if the table has it."""
    traits = Traits(rows=table.traits.rows)
    if name in table.value:
        return table.scope.code(f"{table.atom}[{literal(name)}]", traits)
    if name in GEOMETRY_NAMES and table.shape == "map":
        return table.scope.code(f"{table.atom}.geometry", traits)
    return None


def _member(given: Expression, name: str) -> Expression:
    if given.shape in TABLES:
        found = local_column(given, name) or column(as_data(given), name)
        if found is None:
            raise UntranslatableError(f"{given.text} has no column {name}")
        return found
    if isinstance(given.value, dict | pd.Series):
        return given.scope.code(f"{given.atom}[{literal(name)}]", Traits(rows=object()))
    return field(given, name)


def _dollar(call: Call, scope: Scope) -> Expression:
    return _member(scope.translate(call.operands[0]), word_of(call.operands[1]) or "")


def _slot(call: Call, scope: Scope) -> Expression:
    given, name = scope.translate(call.operands[0]), word_of(call.operands[1])
    if given.shape == "map" and name == "data":
        return given.then("r.st_drop_geometry({})").having(replace(given.traits, is_sp=False))
    if given.shape == "map" and name == "coords":
        return given.then("r.coordinates({})")
    raise UntranslatableError(f"no rule for the slot {name}")


def _table_behind(node: Node) -> Node:
    """A column of ``x@data`` is that column of ``x``."""
    if isinstance(node, Call) and node.function == "@" and word_of(node.operands[1]) == "data":
        return node.operands[0]
    return node


def _column_of_slot(call: Call, scope: Scope) -> Expression:
    return _dollar(Call.of("$", _table_behind(call.operands[0]), call.operands[1]), scope)


def _one_column(table: Expression, index: Expression) -> Expression:
    if index.is_literal and (found := local_column(table, index.value)):
        return found
    table = as_data(table)
    if index.is_literal and index.kind == "character":
        return _member(table, index.value)
    place = f"[{index.text}]" if index.kind == "character" else f".iloc[:, {_from_zero(index)}]"
    return table.scope.code(table.atom + place, Traits(rows=table.traits.rows))


def _single(node: Node, scope: Scope) -> Expression:
    index = data(node, scope)
    return series(index).then("{}.item()") if index.shape == "vector" else index


def _double_bracket(call: Call, scope: Scope) -> Expression:
    nodes = arguments_of(call, "x i")
    is_pronoun = nodes["x"] == Name(".data")  # whose index is never one of the table's columns
    index = _single(nodes["i"], replace(scope, table=None) if is_pronoun else scope)
    given = scope.translate(nodes["x"])
    if given.shape in TABLES and as_data(given).shape in TABLES:
        return _one_column(given, index)
    if index.kind == "character":
        if index.is_literal:
            return _member(given, index.value)
        return scope.code(f"{given.atom}[{index.text}]", Traits(rows=object()))
    if index.is_literal and (found := field_at(given, index.value)):
        return found
    if given.shape == "shape":
        return scope.code(f"{given.atom}.coords[0][{_from_zero(index)}]")
    if given.shape == "nb":
        return scope.code(f"r.neighbours_of({given.text}, {index.text})", Traits(rows=object()))
    if (given := as_data(given)).shape in ("vector", "scalar", "shapes"):
        return _of_vector(given, index)
    items = f"r.members({given.text})" if isinstance(given.value, dict) else given.atom
    return scope.code(f"{items}[{_from_zero(index)}]", Traits(rows=object()))


def _of_vector(given: Expression, index: Expression) -> Expression:
    scope = given.scope
    if index.is_literal and index.traits.is_position:
        if index.value <= len(given.items):
            return given.items[index.value - 1]
        if given.shape == "scalar" and index.value == 1:
            return given
    # A helper may return fewer values on other data, and R then gives NA.
    if index.traits.is_position and given.shape != "scalar" and not given.text.startswith("r."):
        access = ".iloc" if isinstance(given.value, pd.Series) else ""
        return scope.code(f"{given.atom}{access}[{_from_zero(index)}]")
    if given.text.startswith("r.moments(") and index.is_literal and index.kind == "character":
        place = (
            {"Expectation": 1, "Variance": 2}.get(index.value, 0)
            if index.shape == "scalar"
            else None
        )
        if place is not None:
            return given.items[place]
    return scope.code(f"r.at({given.argument}, {index.argument})", Traits(rows=object()))


def with_row_names(table: Expression) -> Expression:
    """Turn the numbers of a table's rows into names, which R keeps when it chooses rows.

    That is done only for a script that asks for such names somewhere, or prints or writes them.
    """
    first = table.traits.first_row_name
    is_asked = table.scope.attempt.script.shows_row_names and not table.traits.is_tibble
    if not is_asked or first is None or has_labels(table):
        return table
    return table.then(f"r.with_row_names({{}}, first={first})").having(
        replace(table.traits, rows=object())
    )


def chosen_rows(table: Expression, test: Expression) -> Expression:
    """Keep the rows for which a test is true, and not missing."""
    shared = table.traits.rows is not None and test.traits.rows is table.traits.rows
    mask = (test.test or test.text) if shared else f"r.is_true({test.text})"
    text = f"{table.atom}[{mask}]"
    if table.value.index.inferred_type != "string":
        text += ".reset_index(drop=True)"
    return table.scope.code(text, table.traits.with_other_rows())


def _some_columns(table: Expression, index: Expression) -> Expression:
    table = as_data(table)
    if index.is_literal and index.kind == "character":
        names = list(index.value) if index.shape == "vector" else [index.value]
        if shapes := geometry_name(table.value):
            names = [*(name for name in names if name not in (shapes, *GEOMETRY_NAMES)), shapes]
        return table.then(f"{{}}[{literal(names)}]")
    return table.scope.code(f"r.columns({table.text}, {index.argument})", table.traits)


def _of_table(
    table: Expression, i: Expression | None, j: Expression | None, drop: object
) -> Expression:
    scope = table.scope
    drops = drop if drop is not None else table.shape == "table" and not table.traits.is_tibble
    if (
        j is not None
        and j.shape == "vector"
        and j.kind != "logical"
        and len(j.value) == 1
        and drops
    ):
        j = series(j).then("{}.item()")
    if j is not None and j.shape == "scalar" and drops and (j.kind == "character" or j.value > 0):
        values = _one_column(table, j)
        if i is not None and i.kind == "character":
            return _one_column(_of_table(table, i, None, False), j)
        return values if i is None else _of_vector(values, i)
    table = as_data(table) if j is None else _some_columns(table, j)
    if i is None:
        return table
    return scope.code(
        f"r.rows({with_row_names(table).text}, {i.argument})", table.traits.with_other_rows()
    )


def _of_matrix(matrix: Expression, i: Expression | None, j: Expression | None) -> Expression:
    if all(index is None or index.traits.is_position for index in (i, j)):
        places = ", ".join(":" if index is None else _from_zero(index) for index in (i, j))
        return matrix.scope.code(f"{matrix.atom}[{places}]")
    places = ", ".join("None" if index is None else index.argument for index in (i, j))
    return matrix.scope.code(f"r.part({matrix.text}, {places})")


def _indices(call: Call, scope: Scope) -> list[Expression | None]:
    nodes = [node for name, node in call.arguments[1:] if name != "drop"]
    return [None if node == EMPTY else data(node, scope) for node in nodes]


def _bracket(call: Call, scope: Scope) -> Expression:
    given, indices = scope.translate(call.operands[0]), _indices(call, scope)
    drop = next((spelt_out(node, scope) for name, node in call.arguments if name == "drop"), None)
    shape = as_data(given).shape
    if len(indices) == 2 and shape in TABLES:
        return _of_table(given, indices[0], indices[1], drop)
    if len(indices) == 2 and shape == "matrix" and drop is None:
        return _of_matrix(given, *indices)
    if (
        len(indices) == 2
        and shape in ("vector", "shapes")
        and (indices[1] is None or indices[1].text == "1")
    ):
        indices = indices[:1]  # R has a matrix of one column here, as from scale
    if len(indices) != 1:
        raise UntranslatableError(f"no rule for these indices of a {shape}")
    if (index := indices[0]) is None:
        return given
    if shape in TABLES and index.shape != "matrix":
        return _some_columns(given, index)
    if shape == "list":
        return scope.code(f"r.some_members({given.text}, {index.argument})")
    if shape in ("scalar", "vector", "matrix"):
        given = as_data(given)
        return _of_vector(series(given) if shape == "matrix" else given, index)
    raise UntranslatableError(f"no rule for a part of a {shape}")


def column_value(table: Expression, value: Expression) -> str:
    """Write what is put in a column of a table, by position."""
    if value.shape == "table" and value.value.shape[1] == 1:
        value = value.then("{}.squeeze(axis=1)")
    if value.shape == "matrix" and value.value.shape[1] == 1:
        value = value.then("{}.ravel()")
    if value.shape == "nb" or (
        isinstance(value.value, list) and len(value.value) == len(table.value)
    ):
        return f"r.list_column({value.text})"
    if value.shape not in ("scalar", "vector", "shapes"):
        raise UntranslatableError(f"no rule for a column that is a {value.shape}")
    if value.shape == "vector" and len(value.value) != len(table.value):
        return f"r.recycled({value.argument}, len({table.text})).values"
    return value.bare or by_position(value, table.traits.rows).text


def _with_column(table: Expression, name: Expression, value: Expression) -> Expression:
    if value.shape == "null":
        return table.then(f"{{}}.drop(columns={name.text})")
    new = column_value(table, value)
    words = keywords({name.value: new}) if name.is_literal else [f"**{{{name.text}: {new}}}"]
    return table.scope.code(f"{table.atom}.assign({words[0]})", table.traits)


def _with_member(given: Expression, index: Expression, value: Expression) -> Expression:
    scope = given.scope
    if given.shape in TABLES:
        if index.kind != "character":
            index = scope.code(f"{given.atom}.columns[{_from_zero(index)}]")
        return _with_column(given, index, as_data(value))
    if given.shape == "nb":
        return scope.code(f"r.with_neighbours({given.text}, {index.text}, {value.argument})")
    if given.shape in ("list", "null") and value.shape != "null":
        place = index.text if index.kind == "character" else whole(index)
        return scope.code(f"r.with_member({given.text}, {place}, {value.text})")
    return _with_items(given, [index], as_data(value))


def _with_items(
    given: Expression, indices: list[Expression | None], value: Expression
) -> Expression:
    scope, places = given.scope, ["None" if index is None else index.argument for index in indices]
    if given.shape in TABLES and (len(indices) == 1 or indices[0] is None):
        if (
            (j := indices[-1]) is not None
            and j.shape == "scalar"
            and (j.kind == "character" or j.traits.is_position)
        ):
            return _with_member(given, j, value)
        places = ["None", places[-1]]
    if given.shape in (*TABLES, "matrix") and len(places) == 2:
        return scope.code(
            f"r.replace_part({given.text}, {', '.join(places)}, {value.argument})", given.traits
        )
    if given.shape in ("null", "scalar", "vector") and len(indices) == 1 and indices[0] is not None:
        return scope.code(
            f"r.replace({given.argument}, {places[0]}, {value.argument})", Traits(rows=object())
        )
    if (
        given.shape == "matrix"
        and indices[0] is not None
        and indices[0].shape == "matrix"
        and value.shape == "scalar"
    ):
        return scope.code(f"np.where({places[0]}, {value.text}, {given.text})")
    raise UntranslatableError(f"no rule for assigning to these indices of a {given.shape}")


# R's replacement functions, such as names<-, and the helpers that return what they leave.
_REPLACEMENTS = {
    **dict.fromkeys(("names", "colnames"), "r.set_names({x}, {value})"),
    **dict.fromkeys(("row.names", "rownames"), "r.set_row_names({x}, {value})"),
    **dict.fromkeys(("st_crs", "proj4string"), "{x}.set_crs({value}, allow_override=True)"),
    "levels": "r.set_levels({x}, {value})",
    "diag": "r.set_diagonal({x}, {value})",
}


def _replaced(target: Call, value: Expression, scope: Scope) -> Expression:
    """Return what the target's first argument becomes, when the target is given a value."""
    function, whole_node = target.function, target.operands[0]
    given = data(whole_node, scope)
    if function == "$":
        return _with_member(given, scope.constant(word_of(target.operands[1])), value)
    if function == "[[":
        return _with_member(given, _single(arguments_of(target, "x i")["i"], scope), value)
    value = as_data(value)
    if (
        function == "["
        and target.operands[1:] == [Call.of("is.na", whole_node)]
        and given.shape != "vector"
    ):
        return scope.code(f"r.replace_missing({given.text}, {value.text})", given.traits)
    if function == "[":
        return _with_items(given, _indices(target, scope), value)
    if function in ("@", "slot") and word_of(target.operands[1]) == "data":
        return scope.code(f"r.with_data({given.text}, {value.text})", given.traits)
    if function == "st_geometry" and value.shape == "null":
        return given.then("r.st_drop_geometry({})")
    if function == "coordinates" and value.kind == "character":
        names = (
            value.argument
            if value.shape == "vector"
            else literal(value.value.lstrip("~").replace(" ", "").split("+"))
        )
        return scope.code(
            f"r.st_as_sf({given.text}, coords={names})", replace(given.traits, is_sp=True)
        )
    if function in _REPLACEMENTS and len(target.operands) == 1:
        text = _REPLACEMENTS[function].format(x=given.atom, value=value.argument)
        keeps_index = given.shape in TABLES and function not in ("row.names", "rownames")
        return scope.code(
            text, given.traits if keeps_index else replace(given.traits, rows=object())
        )
    raise UntranslatableError(f"no rule for assigning to {function}")


def assigned(target: Node, value: Expression, scope: Scope) -> Expression:
    """Return the new value of the variable behind a target such as ``names(x)[2]``.

    As in R, the variable gets a changed copy, so no other variable changes with it.
    """
    while isinstance(target, Call):
        if target.function in ("$", "[["):
            target = Call.of(
                target.function, _table_behind(target.operands[0]), *target.operands[1:]
            )
        value = _replaced(_with_empty_column(target, scope), value, scope)
        target = target.operands[0]
    return value


def _with_empty_column(target: Call, scope: Scope) -> Call:
    """In ``x$new[test] <- value``, a column that does not exist yet starts as missing."""
    inner = target.operands[0]
    if target.function != "[" or not isinstance(inner, Call) or not is_call(inner, "$"):
        return target
    table = data(inner.operands[0], scope)
    if table.shape not in TABLES or word_of(inner.operands[1]) in table.value:
        return target
    empty = Call.of("rep", Constant(float("nan")), Call.of("nrow", inner.operands[0]))
    return replace(target, arguments=(("", empty), *target.arguments[1:]))


INDEXING: dict[str, Rule] = {
    "$": _column_of_slot,
    "@": _slot,
    "slot": _slot,
    "[[": _double_bracket,
    "[": _bracket,
}
