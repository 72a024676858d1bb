"""Reading and writing files. A port finds them through `like_r.Files`."""

from __future__ import annotations

import os
import time
from dataclasses import dataclass, field, replace
from pathlib import Path

from arealstats.migrate import like_r as r
from arealstats.migrate.like_r.files import inside
from arealstats.migrate.translation.purposes import is_indirect, may_read
from arealstats.migrate.translation.rules.indexing import with_row_names
from arealstats.migrate.translation.rules.kinds import (
    DOTS,
    TABLES,
    Helper,
    Rule,
    data,
    matched,
    spelt_out,
)
from arealstats.migrate.translation.scopes import (
    Expression,
    Scope,
    Traits,
    UntranslatableError,
    literal,
)
from arealstats.migrate.translation.syntax import (
    Call,
    Constant,
    Function,
    Name,
    Node,
    is_call,
    walk,
)

PACKAGE = "package:"  # starts the name of a file that belongs to one of R's packages


@dataclass
class WatchedFiles:
    """Takes the place of `like_r.Files` while a script is translated, and notes what is read.

    Attributes
    ----------
    folder : Path
        The folder in which the script started.
    started : float
        When it started. A file that is newer was written by the script itself.
    originals : dict
        Where each input is, by its name in the port.
    paths : dict
        The port's name for each file that the script named in another way.
    outputs, places : set and dict
        The names of the files that the port writes, and R's file for each place in ``output/``.
    read, written : list of str
        What the statement in hand has read and written.
    """

    folder: Path
    scratch: Path
    started: float
    arguments: list[str]
    originals: dict[str, Path] = field(default_factory=dict)
    paths: dict[str, str] = field(default_factory=dict)
    outputs: set[str] = field(default_factory=set)
    places: dict[str, Path] = field(default_factory=dict)
    read: list[str] = field(default_factory=list)
    written: list[str] = field(default_factory=list)

    def of_r(self, given: str) -> Path:
        """Return where R found, or put, a file."""
        return self.originals.get(given) or self.folder / Path(given).expanduser()

    def name_of(self, given: str, *, of_package: bool = False) -> str:
        """Name a file by its path from the script's folder, or by its own name if it has none."""
        path = self.of_r(given)
        if given in self.originals:
            return given
        if not Path(given).expanduser().is_absolute():
            return Path(os.path.normpath(given)).as_posix()
        if path.is_relative_to(self.folder) and not of_package:
            return path.relative_to(self.folder).as_posix()
        name = (PACKAGE if of_package else "") + path.name
        if not of_package and self.originals.get(name, self._namesake(path)) != path:
            name = f"{path.parent.name}/{path.name}"
        if self.originals.setdefault(name, path) != path:
            raise UntranslatableError(f"two of the script's files are called {path.name}")
        return name

    def _namesake(self, path: Path) -> Path:
        """Return the file of the same name in the script's own folder, if there is one."""
        return own if (own := self.folder / path.name).exists() else path

    def input(self, given: str) -> Path:
        """Return the file that R read, and note it as an input."""
        name = self.name_of(given)
        if name in self.outputs or given in self.written:
            self.read.append(name)
            return self.scratch / inside(name)
        path = self.of_r(name)
        if not path.exists():
            raise UntranslatableError(f"{given} is not a file on this machine")
        if path.is_file() and self.started <= path.stat().st_mtime <= time.time():
            raise UntranslatableError(f"{given} was written by the script itself")
        if name != given:
            self.paths[given] = name
        self.originals[name] = path
        self.read.append(name)
        return path

    def require_unchanged(self, *names: str, line: int) -> None:
        """Go on, since these are R's own files."""

    def require_own(self, *, line: int) -> None:
        """Go on, since these are R's own files."""

    def output(self, given: str) -> Path:
        """Return a place to write that is not R's."""
        if self.places.setdefault(str(inside(given)), self.of_r(given)) != self.of_r(given):
            raise UntranslatableError(
                f"two of the script's files would be written as {inside(given)}"
            )
        self.written.append(given)
        (path := self.scratch / inside(given)).parent.mkdir(parents=True, exist_ok=True)
        return path


def _files(scope: Scope) -> WatchedFiles:
    files = scope.values["files"]
    if not isinstance(files, WatchedFiles):
        raise UntranslatableError("the name files is taken by another variable")
    return files


def _name(given: Expression) -> str:
    """Write a file's name, from the folder in which the script started."""
    attempt = given.scope.attempt
    if given.shape == "vector":
        given = given.then("{}.item()")
    if not isinstance(given.value, str) or not given.value:
        raise UntranslatableError(f"{given.text} is not the name of a file")
    below = Path(os.path.relpath(attempt.statement.directory or attempt.folder, attempt.folder))
    is_whole = Path(given.value).expanduser().is_absolute() or given.value.startswith(PACKAGE)
    if is_whole or below == Path():
        return literal(_files(given.scope).name_of(given.value)) if given.is_literal else given.text
    if given.is_literal:
        return literal(Path(os.path.normpath(below / given.value)).as_posix())
    return f"{literal(f'{below.as_posix()}/')} + {given.atom}"


def input_path(given: Expression) -> Expression:
    """Translate the name of a file that is read."""
    return given.scope.code(f"files.input({_name(given)})")


def output_path(given: Expression) -> Expression:
    """Translate the name of a file that is written."""
    return given.scope.code(f"files.output({_name(given)})")


def _package_file(call: Call, scope: Scope) -> Expression:
    if not call.text:
        raise UntranslatableError("no rule for system.file with a name that is worked out")
    return scope.constant(_files(scope).name_of(call.text, of_package=True))


def _first_argument(call: Call, *names: str) -> tuple[Node, Call]:
    """Take the argument that names the file, by one of its names or as the first without one."""
    keys = [name for name, _ in call.arguments]
    place = next((keys.index(name) for name in (*names, "") if name in keys), None)
    if place is None:
        raise UntranslatableError(f"no rule for {call.function} without a file")
    others = call.arguments[:place] + call.arguments[place + 1 :]
    return call.operands[place], replace(call, arguments=(("", call.operands[place]), *others))


def _reader(helper: Helper, parameter: str, traits: Traits | None = None) -> Rule:
    def rule(call: Call, scope: Scope) -> Expression:
        node, in_order = _first_argument(call, "file", "path", "dsn", "fn", "xlsxFile")
        found = helper.applied(in_order, scope, {parameter: input_path(data(node, scope))})
        return found.having(replace(traits or Traits(), rows=object()))

    return rule


def _text_reader(**fixed: object) -> Rule:
    """R's readers of text differ only in their defaults."""
    helper = Helper(r.read_table, ignored="fill encoding", fixed={**fixed})
    return _reader(helper, "file")


def _read_csv(call: Call, scope: Scope) -> Expression:
    """``read_csv`` takes the options of ``read_table``, with other defaults."""
    found = _text_reader()(call, scope)
    return found.scope.code("r.read_csv" + found.text.removeprefix("r.read_table"), found.traits)


def _map_reader(helper: Helper, parameter: str, traits: Traits) -> Rule:
    """A folder and a layer, or a name with no ending, stand for one shapefile."""

    def rule(call: Call, scope: Scope) -> Expression:
        node, call = _first_argument(call, "dsn", "fn")
        source, rest = data(node, scope), list(call.arguments[1:])
        place = next((k for k, (name, _) in enumerate(rest) if name in ("layer", "")), None)
        path = _files(scope).of_r(scope.code(_name(source)).value)
        if path.is_dir() and place is not None and parameter == "dsn":
            parts = [node, rest.pop(place)[1]]
            source = data(Call.of("file.path", *parts), scope)
            path = _files(scope).of_r(scope.code(_name(source)).value)
        if not path.is_file() and path.with_name(f"{path.name}.shp").is_file():
            whole = os.path.normpath(f"{source.value}.shp")
            source = scope.constant(whole) if source.is_literal else source.then('{} + ".shp"')
        call = replace(call, arguments=(("", node), *rest))
        found = helper.applied(call, scope, {parameter: input_path(source)})
        return found.having(replace(traits, rows=object()))

    return rule


def _write_table(call: Call, scope: Scope) -> Expression:
    nodes, rest = matched(call, ["x", "file", DOTS, "path", "row.names", "na", "quote", "sep"])
    if rest or "sep" in nodes or "x" not in nodes or not {"file", "path"} & set(nodes):
        raise UntranslatableError(f"no rule for {call.function} with these arguments")
    path = output_path(data(nodes.get("file") or nodes["path"], scope))
    table = data(nodes["x"], scope)
    words = [table.text, path.text]
    if call.function == "write_csv" or (
        "row.names" in nodes and not spelt_out(nodes["row.names"], scope)
    ):
        words.append("row_names=False")
    elif table.shape in TABLES and table.traits.first_row_name == 0:
        words[0] = with_row_names(table).text
    if "na" in nodes:
        words.append(f"na={data(nodes['na'], scope).text}")
    return scope.code(f"r.write_csv({', '.join(words)})")


def _write_map(call: Call, scope: Scope) -> Expression:
    options = "obj dsn layer driver append delete_dsn delete_layer quiet overwrite_layer"
    nodes, _ = matched(call, options.split())
    if "dsn" not in nodes or ("append" in nodes and spelt_out(nodes["append"], scope) is True):
        raise UntranslatableError(f"no rule for {call.function} that appends, or has no file")
    target = data(nodes["dsn"], scope)
    if _files(scope).of_r(scope.code(_name(target)).value).is_dir() and "layer" in nodes:
        target = data(Call.of("file.path", nodes["dsn"], nodes.pop("layer")), scope).then(
            '{} + ".shp"'
        )
    words = [data(nodes["obj"], scope).text, output_path(target).text]
    words += [
        f"{name}={data(nodes[name], scope).text}" for name in ("layer", "driver") if name in nodes
    ]
    return scope.code(f"r.st_write({', '.join(words)})")


def _arguments(call: Call, scope: Scope) -> Expression:
    if not call.operands or spelt_out(call.operands[0], scope) is not True:
        raise UntranslatableError("no rule for R's own arguments")
    return scope.code("r.vector(files.arguments)")


def _path(call: Call, scope: Scope) -> Expression:
    if any(name for name, _ in call.arguments):
        raise UntranslatableError(f"no rule for {call.function} with options")
    parts = [data(node, scope) for node in call.operands] or [scope.constant(".")]
    if all(part.is_literal and part.shape == "scalar" for part in parts):
        return scope.constant("/".join(str(part.value) for part in parts))
    return scope.code(f'r.paste({", ".join(part.argument for part in parts)}, sep="/")')


def _noted_input(node: Node, scope: Scope) -> str | None:
    """Return the port's name for the file that an expression names, if it names one."""
    if not (
        isinstance(node, Constant | Name)
        or is_call(node, "paste", "paste0", "file.path", "here", "system.file", "[")
    ):
        return None
    try:
        path = input_path(data(node, scope)).value
    except Exception:  # most of what is tried here is not the name of a file
        return None
    name = _files(scope).read[-1]
    return name if path.is_file() and name not in _files(scope).outputs else None


def files_read_by(nodes: list[Node], scope: Scope) -> tuple[set[str], bool]:
    """Find the files that untranslated code reads, and tell whether it may read others too.

    The first node is a statement, and the rest are the functions that it calls.
    """
    found, is_unknown = set(), False
    # In a loop or a function, a variable may name another file each time.
    is_once = len(nodes) == 1 and not any(
        isinstance(p, Function) or is_call(p, "for", "while", "{") for p in walk(nodes[0])
    )
    for part in (part for node in nodes for part in walk(node)):
        if isinstance(part, Call):
            fixed = [
                o for o in part.operands if is_once or not any(isinstance(p, Name) for p in walk(o))
            ]
            # A function of any name may read a file, if it is handed the name of one.
            candidates = [o for o in fixed if may_read(part.function) or not is_call(o, "[")]
            names = {name for operand in candidates if (name := _noted_input(operand, scope))}
            found |= names
            is_unknown |= may_read(part.function) and (not names or is_indirect({part.function}))
        elif isinstance(part, Name) and part.name.startswith(
            ("read.", "read_", "readRDS", "st_read", "fread")
        ):
            is_unknown = True  # as in lapply(names, read.csv)
    return found, is_unknown


_TIBBLE, _SP = Traits(is_tibble=True), Traits(is_sp=True)
_OF_READR = "show_col_types progress guess_max"
_SEPARATED = {"header": True, "quote": '"', "comment_char": ""}

WRITERS: dict[str, Rule] = {
    **dict.fromkeys(("write.csv", "write_csv"), _write_table),
    **dict.fromkeys(("st_write", "write_sf", "writeOGR"), _write_map),
}
INPUTS: dict[str, Rule] = {
    "st_read": _map_reader(Helper(r.st_read, ignored="quiet"), "dsn", Traits()),
    "read_sf": _map_reader(
        Helper(r.st_read, ignored="quiet", fixed={"as_tibble": True}), "dsn", _TIBBLE
    ),
    "readOGR": _map_reader(
        Helper(r.read_ogr, ignored="verbose encoding use_iconv GDAL1_integer64_policy"), "dsn", _SP
    ),
    **dict.fromkeys(
        ("readShapePoly", "readShapeSpatial"),
        _map_reader(Helper(r.read_shape, ignored="verbose"), "fn", _SP),
    ),
    "read.table": _text_reader(),
    "read.csv": _read_csv,
    "read.csv2": _text_reader(**_SEPARATED, sep=";", dec=","),
    "read.delim": _text_reader(**_SEPARATED, sep="\t"),
    **dict.fromkeys(
        ("read_csv", "read_delim"),
        _reader(Helper(r.read_delim, ignored=_OF_READR), "file", _TIBBLE),
    ),
    "read_tsv": _reader(
        Helper(r.read_delim, ignored=_OF_READR, fixed={"delim": "\t"}), "file", _TIBBLE
    ),
    **dict.fromkeys(
        ("read_excel", "read_xlsx", "read_xls"), _reader(Helper(r.read_excel), "path", _TIBBLE)
    ),
    "read.xlsx": _reader(Helper(r.read_xlsx), "path"),
    "read.dbf": _reader(Helper(r.read_dbf), "file"),
    **dict.fromkeys(("readRDS", "read_rds"), _reader(Helper(r.read_rds), "file")),
    "system.file": _package_file,
    "commandArgs": _arguments,
    **dict.fromkeys(("file.path", "here", "getwd"), _path),
}
