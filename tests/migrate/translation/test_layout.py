"""Breaking a port's long lines never changes what they mean."""

import ast

import pytest

from arealstats.migrate.translation.layout import formatted

LONG = "a_rather_long_name_of_a_variable"


@pytest.mark.parametrize(
    "line",
    [
        f'rate = {LONG}["a, b"] * {LONG}["(c"] / ({LONG} + 1) - {LONG} ** 2  # R line 3',
        f'x["a = b"] = {LONG}.assign(k=lambda d: d["\\" + "] + 1).loc[{LONG}].copy()',
        f"v = r.simplify([f({LONG}, {LONG}) for name, item in {LONG}.items()])",
        f'print(ar.f({LONG}, {{"a": {LONG}, "b": [{LONG}, 1]}}, **{{"c d": (1, 2)}}))',
        f"if {LONG} and {LONG} or not {LONG}({LONG}, 1):\n    pass",
        f"# {LONG} {LONG} {LONG} raise SystemExit({LONG})",
    ],
)
def test_a_broken_line_is_the_same_code(line):
    lines = formatted(line.splitlines())
    assert max(map(len, lines)) <= 100 < len(line)
    assert ast.dump(ast.parse("\n".join(lines))) == ast.dump(ast.parse(line))
