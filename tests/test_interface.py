"""What an editor and ``help()`` tell a user: a true type and an entry for every parameter."""

import dataclasses
import inspect
import re
import subprocess
import sys
import typing

import pytest

import arealstats as ast
from arealstats.core.interface.docstrings import entries, sections

PUBLIC = {name: getattr(ast, name) for name in ast.__all__} | {
    f"{home}.{name}": getattr(getattr(ast, home), name)
    for home in ("crosscheck", "migrate")
    for name in getattr(ast, home).__all__
}
CLASSES = {name: item for name, item in PUBLIC.items() if inspect.isclass(item)}
RECORDS = {name: kind for name, kind in CLASSES.items() if dataclasses.is_dataclass(kind)}


def ours(item):
    return inspect.isroutine(item) and (item.__module__ or "").startswith("arealstats")


FUNCTIONS = {name: item for name, item in PUBLIC.items() if ours(item)} | {
    f"{name}.{attribute}": item
    for name, kind in CLASSES.items()
    for attribute, item in inspect.getmembers(kind, lambda item: hasattr(item, "__module__"))
    if ours(item) and not attribute.startswith("_")
}


def parts_of(hint):
    """A type, and the members of its unions and containers."""
    yield hint
    if "numpy" not in getattr(typing.get_origin(hint), "__module__", ""):
        for argument in typing.get_args(hint):
            yield from parts_of(argument)


def described(text):
    return {name for name, entry in entries(text).items() if entry.partition("\n")[2].strip()}


def parameters(function):
    found = inspect.signature(function).parameters.values()
    return [p.name for p in found if p.name != "self" or p.kind is p.KEYWORD_ONLY]


def test_every_parameter_and_result_has_a_true_type():
    vague = []
    for name, function in FUNCTIONS.items():
        hints = typing.get_type_hints(function)
        vague += [
            f"{name}: {parameter}"
            for parameter in [*parameters(function), "return"]
            if typing.Any in parts_of(hints.get(parameter, typing.Any))
        ]
    for name, kind in RECORDS.items():
        hints = typing.get_type_hints(kind)
        fields = [field.name for field in dataclasses.fields(kind)]
        vague += [f"{name}.{field}" for field in fields if typing.Any in parts_of(hints[field])]
    assert len(FUNCTIONS) > 150
    assert vague == []


def test_every_parameter_has_an_entry_and_every_entry_a_parameter():
    odd = {
        name: described(sections(function.__doc__).get("Parameters", ""))
        ^ set(parameters(function))
        for name, function in FUNCTIONS.items()
    }
    assert {name: found for name, found in odd.items() if found} == {}


def test_every_result_is_described_with_its_fields():
    lacking = []
    for name, function in FUNCTIONS.items():
        result = typing.get_type_hints(function)["return"]
        text = sections(function.__doc__).get("Returns", "")
        said_in_a_line = not parameters(function) and function.__doc__.startswith("Return ")
        if result is not type(None) and not described(text) and not said_in_a_line:
            lacking.append(name)
        for kind in typing.get_args(result) if "|" in str(result) else [result]:
            if kind in RECORDS.values() and kind not in (ast.Neighbours, ast.Weights):
                fields = [field.name for field in dataclasses.fields(kind)]
                lacking += [f"{name}: {field}" for field in fields if f"``{field}``" not in text]
    assert lacking == []


def test_every_field_has_an_entry():
    lacking = [
        f"{name}.{field.name}"
        for name, kind in RECORDS.items()
        for field in dataclasses.fields(kind)
        if not any(
            field.name in described(sections(base.__doc__ or "").get(title, ""))
            for base in kind.__mro__
            for title in ("Attributes", "Parameters")
        )
    ]
    assert lacking == []


def test_the_choices_in_an_entry_are_those_of_the_type():
    checked, wrong = 0, []
    for name, function in FUNCTIONS.items():
        hints = typing.get_type_hints(function)
        for parameter, entry in entries(sections(function.__doc__).get("Parameters", "")).items():
            allowed = {part for part in parts_of(hints[parameter]) if isinstance(part, str)}
            listed = re.search(r" : \{(.*?)\}", entry.partition("\n")[0])
            named = set(re.findall(r'"(.*?)"', listed[1])) if listed else set()
            default = inspect.signature(function).parameters[parameter].default
            checked += bool(named)
            if not named <= allowed or (
                allowed and isinstance(default, str) and default not in allowed
            ):
                wrong.append(f"{name}: {parameter}")
    assert checked
    assert wrong == []


SCRIPT = """
import numpy as np

import arealstats as ast
from arealstats.typing import Values, WeightsLike


def pvalue(x: Values, listw: WeightsLike) -> float:
    return ast.moran_test(x, listw, alternative="less").pvalue


listw = ast.nb2listw(ast.cell2nb(3, 3), style="B")
pvalue(np.arange(9.0), listw) + pvalue([1, 2, 3, 4, 5, 6, 7, 8, 9], listw)
ast.moran_test(np.arange(9.0), listw, alternative="bigger")  # wrong
ast.nb2listw(ast.cell2nb(3, 3), style="rows")  # wrong
ast.moran_test(np.arange(9.0), listw).p_value  # wrong
ast.moran_tset(np.arange(9.0), listw)  # wrong
"""


def test_mypy_finds_the_slips_in_a_users_script(tmp_path):
    pytest.importorskip("mypy")
    (tmp_path / "script.py").write_text(SCRIPT)
    command = [sys.executable, "-m", "mypy", "--strict", "script.py"]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False).stdout
    found = {int(line) for line in re.findall(r"^script.py:(\d+): error", said, re.MULTILINE)}
    wrong = {n for n, line in enumerate(SCRIPT.splitlines(), 1) if line.endswith("# wrong")}
    assert found == wrong, said
    assert 'Argument "alternative"' in said
