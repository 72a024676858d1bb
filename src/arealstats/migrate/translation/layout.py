"""Laying out generated Python in lines of at most 100 characters, much as ruff would."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator

_WIDTH, _INDENT = 100, "    "
_STRING = re.compile(r'"(?:[^"\\]|\\.)*"')
_START = re.compile(
    r'(?:[\w.]+(?:\["(?:[^"\\]|\\.)*"\])? = |return |\w+=(?!=)|"(?:[^"\\]|\\.)*": )?'
)
# Where an expression may be broken, from the loosest joint to the tightest.
_JOINTS = (r" for ", r" (?:if|else) ", r" (?:or|and) ", r" \| ", r" & ", r" [-+] ", r" [*/] ")


def _outer(code: str) -> str:
    """Blank out texts and the insides of brackets, so that only the outer structure shows."""
    depth, shown = 0, []
    for character in _STRING.sub(lambda text: "_" * len(text[0]), code):
        depth -= character in ")]}"
        shown.append(character if depth == 0 else "_")
        depth += character in "([{"
    return "".join(shown)


def _cut(code: str, places: list[int]) -> list[str]:
    ends = zip([0, *places], [*places, len(code)], strict=True)
    return [piece for start, end in ends if (piece := code[start:end].strip())]


def _pieces(code: str) -> list[str]:
    """Break an expression at its loosest operators, or before each call of a chain."""
    outer = _outer(code)
    if outer.startswith("lambda "):
        return [code]
    for joint in _JOINTS:
        if places := [found.start() for found in re.finditer(joint, outer)]:
            return _cut(code, places)
    links = [found.start() + 1 for found in re.finditer(r"[)\]]\.\w", outer)]
    return (
        _cut(code, links)
        if len(links) > 1 or (links and links[0] > len(code) / 3 and outer.endswith(")"))
        else [code]
    )


def _wrapped(code: str, indent: str, *, in_brackets: bool = False) -> Iterator[str]:
    if len(indent + code) <= _WIDTH:
        yield indent + code
        return
    inner = indent + _INDENT
    if test := re.fullmatch(r"(if|elif) (.*):", code):
        yield f"{indent}{test[1]} ("
        yield from _wrapped(test[2], inner, in_brackets=True)
        yield f"{indent}):"
        return
    start = found[0] if (found := _START.match(code)) else ""
    comma = "," if code.endswith(",") else ""
    if not code.endswith(":") and len(pieces := _pieces(code[len(start) :].removesuffix(","))) > 1:
        if in_brackets and not start:
            pieces[-1] += comma
            yield from (
                line for piece in pieces for line in _wrapped(piece, indent, in_brackets=True)
            )
        elif not code.startswith(("assert ", "raise ")):
            yield f"{indent}{start}("
            yield from _wrapped(code[len(start) :].removesuffix(","), inner, in_brackets=True)
            yield f"{indent}){comma}"
        else:
            yield indent + code
        return
    brackets = list(re.finditer(r"[(\[{]_+[)\]}]", _outer(code)))
    if not brackets:
        yield indent + code
        return
    first, last = max(brackets, key=lambda found: len(found[0])).span()
    content = code[first + 1 : last - 1]
    outer = _outer(content)
    commas = [] if " for " in outer else [found.end() for found in re.finditer(",", outer)]
    yield indent + code[: first + 1]
    if len(inner + content) <= _WIDTH or not commas:
        yield from _wrapped(content, inner, in_brackets=True)
    else:
        for item in _cut(content, commas):
            yield from _wrapped(f"{item.removesuffix(',')},", inner, in_brackets=True)
    yield indent + code[last - 1 :]


def _laid_out(line: str) -> list[str]:
    code = line.lstrip()
    indent = line[: len(line) - len(code)]
    if len(line) <= _WIDTH:
        return [line]
    if code.startswith("#"):
        return textwrap.wrap(line, _WIDTH, subsequent_indent=f"{indent}# ", break_on_hyphens=False)
    if remark := re.search(r"  # R line \d+$", code):
        return [indent + remark[0].strip(), *_wrapped(code[: remark.start()], indent)]
    return list(_wrapped(code, indent))


def formatted(lines: list[str]) -> list[str]:
    """Break the lines that are too long."""
    return [part for line in lines for part in _laid_out(line)]
