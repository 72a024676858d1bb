"""Splitting an R Markdown or Quarto document into its pieces of code.

The options of a chunk are R code, so they are only collected here. R works them out as it runs the
document, in r_reference/migrate/documents.R.
"""

from __future__ import annotations

import math
import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import yaml

from arealstats.core.errors import InputError
from arealstats.migrate.decoding import Text, read_code

DOCUMENT_SUFFIXES = (".rmd", ".qmd", ".rmarkdown")
# The options that decide what is run. All others concern only how the document looks.
_OPTIONS = ("label", "eval", "error", "include", "child", "engine", "ref.label", "file", "code")
_CHUNK_START = re.compile(r"([\t >]*)(`{3,})\s*\{(\w+)((?:[ ,].*)?)\}\s*")
_FENCE = re.compile(r"[\t >]*(`{3,})\s*")
_INLINE_CODE = re.compile(r"(?<!^``)`(?:r[ #]|\{r\} )([^`]+)`")
_INCLUDE = re.compile(r"\s*\{\{<\s*include\s+[\"']?(.+?)[\"']?\s*>\}\}\s*")
_NAMED_DOCUMENT = re.compile(r"[\"']([^\"'\n]+\.(?:rmd|qmd|rmarkdown))[\"']", re.IGNORECASE)


@dataclass(frozen=True)
class Piece:
    """A chunk, the inline code of one line of prose, or a file that Quarto includes.

    `line` is that of the chunk's header or of the prose, and `options` are R's arguments, such as
    ``eval=FALSE, echo=TRUE``.
    """

    kind: str
    line: int
    code: list[str]
    engine: str = "r"
    options: str = ""


@dataclass(frozen=True)
class Document:
    """A document's text and pieces. `params` and `defaults` are R's arguments, as options are."""

    path: Path
    text: Text
    pieces: list[Piece]
    params: str
    defaults: str
    folder: Path  # the working folder of its code


class _RCode(str):
    """R code in YAML, which is tagged !r or !expr."""


class _Loader(yaml.SafeLoader):
    """Reads YAML as R does: R code has a tag, and a date is text."""


for _tag in ("!r", "!expr"):
    _Loader.add_constructor(_tag, lambda _, node: _RCode(node.value))
_Loader.add_constructor("tag:yaml.org,2002:timestamp", lambda _, node: node.value)


def _r_string(text: str) -> str:
    escaped = text.replace("\\", "\\\\").replace('"', '\\"')
    return '"' + escaped.replace("\n", "\\n").replace("\r", "\\r") + '"'


def _r_arguments(items: dict[object, object]) -> str:
    return ", ".join(f"{_r_name(str(name))} = {_r_code(value)}" for name, value in items.items())


def _r_name(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z][\w.]*", name) else _r_string(name)


def _r_code(value: object) -> str:
    """Write a value of YAML as R code. A sequence of values of one type is a vector."""
    match value:
        case None:
            return "NULL"
        case _RCode() if "\n" in value.strip() or "#" in value:  # it must fit within one line
            return f"eval(parse(text = {_r_string(value)}))"
        case _RCode():
            return value.strip()
        case bool():
            return str(value).upper()
        case int():
            return f"{value}L" if abs(value) < 2**31 else str(value)
        case float():
            return "NaN" if math.isnan(value) else repr(value).replace("inf", "Inf")
        case dict():
            return f"list({_r_arguments(value)})"
        case list():
            types = {type(item) for item in value}
            is_vector = len(types) == 1 and types <= {bool, int, float, str}
            return f"{'c' if is_vector else 'list'}({', '.join(map(_r_code, value))})"
        case _:
            return _r_string(str(value))


def _mapping(value: object) -> dict[object, object]:
    return value if isinstance(value, dict) else {}


def _yaml_items(lines: Sequence[str], keys: Sequence[str], where: str) -> dict[object, object]:
    """Read only the given keys, so that a slip in a title or a caption stops nothing."""
    kept, is_wanted = [], False
    for line in textwrap.dedent("\n".join(lines)).split("\n"):
        if key := re.match(r"(\w[\w.-]*)\s*:", line):
            is_wanted = key[1] in keys or key[1].replace("-", ".") in keys
        if is_wanted:
            kept.append(line)
    try:
        return _mapping(yaml.load("\n".join(kept), _Loader))
    except yaml.YAMLError as error:
        problem = getattr(error, "problem", error)
        raise InputError(f"{where}: the YAML cannot be read: {problem}") from None


def _options_in(items: dict[object, object]) -> dict[object, object]:
    spelt = {str(name).replace("-", "."): value for name, value in items.items()}
    return {name: value for name, value in spelt.items() if name in _OPTIONS}


def _chunk_options(header: str, code: list[str], where: str) -> str:
    """Join the options of a chunk's header and of its ``#|`` lines. The later of two counts."""
    header = header.strip(" ,\t")
    if label := re.match(r"([^,=]+)(,|$)", header):
        name = label[1].strip(" \"'")
        header = f"label = {_r_string(name)}, {header[label.end() :]}"
    comments = []
    for line in code:
        if not line.startswith("#|"):
            break
        comments.append(line[2:])
    if comments and re.match(r"\s*[^ :]+:($|\s)", comments[0]):
        in_body = _r_arguments(_options_in(_yaml_items(comments, _OPTIONS, where)))
    else:
        in_body = " ".join(comments)
    return ", ".join(filter(None, (part.strip(" ,") for part in (header, in_body))))


def _end_of_chunk(lines: Sequence[str], start: int, fence: str) -> int:
    """Return the position of the closing fence, or of the next header if that fence is missing."""
    for at in range(start + 1, len(lines)):
        closing, opening = _FENCE.fullmatch(lines[at]), _CHUNK_START.fullmatch(lines[at])
        if (closing and len(closing[1]) >= len(fence)) or (opening and opening[2] == fence):
            return at
    return len(lines)


def _pieces(path: Path, lines: Sequence[str], start: int) -> Iterator[Piece]:
    at = start
    while at < len(lines):
        if header := _CHUNK_START.fullmatch(lines[at]):
            indent, fence, engine, options = header.groups()
            end = _end_of_chunk(lines, at, fence)
            code = [
                line.removeprefix(indent if line.startswith(indent) else indent.rstrip())
                for line in lines[at + 1 : end]
            ]
            options = _chunk_options(options, code, f"{path}, line {at + 1}")
            yield Piece("chunk", at + 1, code, engine, options)
            at = end
            continue
        if included := _INCLUDE.fullmatch(lines[at]):
            yield Piece("include", at + 1, [], options=f"child = {_r_string(included[1])}")
        elif inline := _INLINE_CODE.findall(lines[at]):
            yield Piece("inline", at + 1, ["; ".join(code.strip(" ;") for code in inline)])
        at += 1


def _front_matter(lines: Sequence[str]) -> list[str]:
    """Return the lines up to the end of the YAML that opens a document, if any does."""
    filled = [at for at, line in enumerate(lines) if line.strip()]
    if filled and lines[filled[0]].rstrip() == "---":
        for at in filled[1:]:
            if lines[at].rstrip() in ("---", "..."):
                return list(lines[:at])
    return []


def _chunk_defaults(settings: dict[object, object]) -> dict[object, object]:
    """Return the options that Quarto's settings give every chunk."""
    for_knitr = _mapping(_mapping(settings.get("knitr")).get("opts_chunk"))
    return (
        _options_in(settings)
        | _options_in(_mapping(settings.get("execute")))
        | _options_in(for_knitr)
    )


def _quarto_project(path: Path) -> tuple[Path, dict[object, object]]:
    """Return the working folder of a Quarto document, and its project's options for chunks."""
    for parent in path.parents:
        if (file := parent / "_quarto.yml").is_file():
            settings = _yaml_items(
                read_code(file).lines, ("project", "execute", "knitr"), str(file)
            )
            runs_in_project = _mapping(settings.get("project")).get("execute-dir") == "project"
            return parent if runs_in_project else path.parent, _chunk_defaults(settings)
    return path.parent, {}


def _read_document(path: Path) -> Document:
    text = read_code(path)
    front, is_quarto = _front_matter(text.lines), path.suffix.lower() == ".qmd"
    keys = ("params", "execute", "knitr", "eval", "error") if is_quarto else ("params",)
    settings = _yaml_items(front, keys, str(path))
    params = {
        name: value["value"] if "value" in _mapping(value) and isinstance(value, dict) else value
        for name, value in _mapping(settings.get("params")).items()
    }
    folder, defaults = _quarto_project(path) if is_quarto else (path.parent, {})
    return Document(
        path=path,
        text=text,
        pieces=list(_pieces(path, text.lines, len(front))),
        params=_r_arguments(params),
        defaults=_r_arguments(defaults | _chunk_defaults(settings)),
        folder=folder,
    )


def read_documents(path: Path) -> list[Document]:
    """Read a document, and after it those that it names as its children, and theirs."""
    documents = [_read_document(path.parent.resolve() / path.name)]
    for document in documents:  # the list grows as children are found
        for piece in document.pieces:
            code = [line for line in piece.code if "knit_child" in line]
            for name in _NAMED_DOCUMENT.findall("\n".join([piece.options, *code])):
                for parent in (document.path.parent, documents[0].folder):
                    child = (parent / name).resolve()
                    if child.is_file() and all(child != known.path for known in documents):
                        documents.append(_read_document(child))
    return documents
