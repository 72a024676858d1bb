"""The description of one script of the sample, as its file ``source.json`` gives it."""

import json
from dataclasses import dataclass, field
from pathlib import Path

from arealstats.core.errors import InputError

VERSION = 1


@dataclass(frozen=True, kw_only=True)
class Source:
    """A script with its data. Every path but `folder` and `path` is relative to `folder`.

    Attributes
    ----------
    folder : Path
        The folder that holds the script and its data.
    script, start : str
        The script, and the folder in which R starts.
    areas : list of str
        The files that lose an area. They must list the areas in the same order.
    row : int
        The position, from 0, of the area that they lose.
    keep : list of str
        The columns whose numbers do not change, such as ids and coordinates. A table without a
        header has the columns V1, V2 and so on.
    repository, path, commit : str
        Where the script is published.
    edits : list of str
        How the script or its files differ from the published ones, in whole sentences.
    """

    folder: Path
    script: str
    areas: list[str]
    row: int
    start: str = "."
    keep: list[str] = field(default_factory=list)
    repository: str = ""
    path: str = ""
    commit: str = ""
    edits: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        """The name of the script's folder."""
        return self.folder.name


def read_source(file: Path) -> Source:
    """Read a ``source.json``, and check that the files that it names exist."""
    entries = json.loads(file.read_text(encoding="utf-8"))
    if entries.pop("version", None) != VERSION:
        raise InputError(f'{file} must have "version": {VERSION}')
    try:
        source = Source(folder=file.parent, **entries)
    except TypeError as error:
        raise InputError(f"cannot read {file}: {error}") from error
    for name in (source.script, *source.areas):
        if not (source.folder / name).is_file():
            raise InputError(f"{file} names {name}, but there is no such file")
    return source
