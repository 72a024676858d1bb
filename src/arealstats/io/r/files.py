"""R's .rds and .RData files, with no R installed."""

from __future__ import annotations

import gzip
from typing import Any, TypeVar

import pandas as pd

from arealstats.core.account import announce, note
from arealstats.core.alignment.ids import is_default
from arealstats.core.errors import InputError, listing, spelt
from arealstats.core.files import check_ending, replacing
from arealstats.core.types import File
from arealstats.io.formats.archives import unpacked
from arealstats.io.formats.text import read_bytes
from arealstats.io.parameters import documented
from arealstats.io.r.objects import RObject, object_of, value_of
from arealstats.io.r.streams import is_workspace
from arealstats.io.r.values import RValue, parsed, serialised
from arealstats.neighbours.structure import Neighbours
from arealstats.weights.structure import WeightsLike

Kind = TypeVar("Kind")

_DEEPEST = 3  # levels searched: a workspace, a list in it, and a list in that
_MOST_REASONS = 3  # an error that gave more would be hard to read


def _read(file: File) -> tuple[RValue, bool]:
    """Parse a file, and tell whether it is a workspace; by its content, whatever its name."""
    data = unpacked(file, read_bytes(file))
    return parsed(data, file), is_workspace(data)


def converted(value: RValue, source: object) -> Any:
    """Convert a value to the `RObject` of its R class. Any error names its `source`."""
    try:
        return object_of(value)
    except InputError as error:
        raise InputError(f"{source} cannot be read: {error}") from None
    except RecursionError:
        raise InputError(f"{source} cannot be read: its lists are nested too deeply") from None
    except (ValueError, TypeError, KeyError, IndexError, AttributeError) as error:
        kind = value.classes[0] if value.classes else "object"
        raise InputError(
            f"{source} cannot be read: it is not a well-formed {kind} ({error})"
        ) from None


@documented
def read_rds(file: File) -> RObject:
    """Read the object that R's ``saveRDS`` wrote. It needs no R, and runs nothing in the file.

    Returns
    -------
    object
        `Neighbours` for an ``nb`` and `Weights` for a ``listw``, with their ids and style; a
        GeoDataFrame or GeoSeries for ``sf`` or ``sfc``, with its CRS; a DataFrame, whose index is
        the row names unless those are 1 to n; a Categorical for a factor; a DatetimeIndex for
        dates, or for times in their own zone; an array for a vector or a matrix; and a dict or a
        list for a list. A warning names any column that was left out.

    Examples
    --------
    >>> ar.write_rds(ar.nb2listw(ar.cell2nb(1, 3)), tmp_path / "weights.rds")
    >>> ar.read_rds(tmp_path / "weights.rds").style
    'W'
    """
    value, workspace = _read(file)
    if workspace:
        raise InputError(f"{file} is a workspace, holding {listing(value.items)}; use read_rdata")
    return converted(value, file)


@documented
def read_rdata(file: File) -> dict[str, RObject]:
    """Read the objects that R's ``save`` wrote, as `read_rds` reads one.

    Returns
    -------
    dict
        The objects by name. A warning names any that were left out, such as functions and fits.

    Examples
    --------
    >>> nb = ar.read_rdata("workspace.RData")["col.gal.nb"]  # doctest: +SKIP
    """
    value, workspace = _read(file)
    if not workspace:
        raise InputError(f"{file} holds one object, which has no name; use read_rds")
    return _readable(file, value.items)


def _readable(file: File, objects: dict[str, RValue]) -> dict[str, RObject]:
    """Convert a workspace's objects, and leave out with a warning those that cannot be."""
    found = {}
    for name, item in objects.items():
        try:
            found[name] = converted(item, repr(name))
        except InputError as error:
            announce("object left out", f"in {file}, {error}. It was left out")
    return found


def _is_links(value: RValue) -> bool:
    return "nb" in value.classes or "listw" in value.classes


def _is_areas(value: RValue) -> bool:
    return any(
        name in ("data.frame", "sfc") or name.startswith("Spatial") for name in value.classes
    )


def _members(value: RValue, path: str = "", depth: int = _DEEPEST) -> dict[str, RValue]:
    """Return what a plain list holds, and its lists in turn, under names such as ``penn$data``."""
    is_plain_list = isinstance(value.data, list) and set(value.classes) <= {"list"}
    if not (is_plain_list and depth):
        return {}
    names = value.attr("names")
    found: dict[str, RValue] = {}
    for k, item in enumerate(value.data):
        name = "" if names is None else names[k]
        key = f"{path}{name if name and f'{path}{name}' not in found else k + 1}"
        found |= {key: item, **_members(item, f"{key}$", depth - 1)}
    return found


def _meant(objects: dict[str, RValue], name: str | None) -> list[str]:
    """Return the objects that a name may mean. Without one, those outside any list come first."""
    if name is None:
        return [key for key in objects if "$" not in key] or list(objects)
    return [name] if name in objects else [key for key in objects if key.endswith(f"${name}")]


def read_one(
    file: File,
    kinds: tuple[type[Kind], ...],
    what: str,
    name: str | None = None,
    *,
    shared_name: bool = False,
) -> Kind:
    """Read the one object of some kinds, or that of this `name`, from a file or from its lists.

    `what` names those kinds in messages. A `shared_name` was given for several files at once, so
    it is ignored if this file has one fitting object, which is called something else.
    """
    value, workspace = _read(file)
    members = _members(value)
    if not (workspace or members):
        found = converted(value, file)
        if not isinstance(found, kinds):
            raise InputError(
                f"{file} does not hold {what}, but "
                f"{value.classes[0] if value.classes else 'a vector or a list'}"
            )
        return found
    # Only what could be meant is converted, so that no warning concerns the rest of the file.
    may_fit = _is_links if issubclass(Neighbours, kinds) else _is_areas
    objects = {key: item for key, item in members.items() if may_fit(item)}
    if shared_name and len(objects) == 1 and not _meant(objects, name):
        name = None
    fitting: dict[str, Kind] = {}
    reasons = []
    for key in _meant(objects, name):
        try:
            if isinstance(found := converted(objects[key], repr(key)), kinds):
                fitting[key] = found
        except InputError as error:
            reasons.append(str(error))
    if len(fitting) == 1:
        ((key, found),) = fitting.items()
        for reason in reasons:
            announce("object left out", f"in {file}, {reason}. It was left out")
        if name is None and len(members) > 1:
            note("one object chosen", f"of the objects in {file}, {key!r} was read as {what}")
        return found
    choices = list(fitting) or [key for key in objects if key not in _meant(objects, name)]
    problem = f"{file} must hold one object that is {what}"
    if name is not None:
        problem += f" and is called {name!r}"
    if choices:
        problem += (
            f", but has {listing(choices)}; save the one with saveRDS, or name a map or table with "
            f"{spelt('layer')} or {spelt('sheet')}"
        )
    else:
        problem += f", but has none among {listing(members) or 'its objects'}"
    raise InputError(". ".join([problem, *reasons[:_MOST_REASONS]]))


def with_row_names(frame: pd.DataFrame) -> pd.DataFrame:
    """Make R's row names a column, ``row.names``, so that they can be chosen as the ids."""
    return frame if is_default(frame.index) else frame.rename_axis("row.names").reset_index()


@documented
def write_rds(x: Neighbours | WeightsLike, file: File) -> None:
    """Save neighbours or weights for R's ``readRDS``, as the ``nb`` or ``listw`` that spdep takes.

    The ids become ``region.id``, as text. Weights in a style that spdep lacks have the style "M".

    Parameters
    ----------
    x : Neighbours, Weights, or a libpysal W or Graph
        What to save.

    Examples
    --------
    >>> ar.write_rds(ar.cell2nb(2, 2), tmp_path / "nb.rds")
    """
    data = gzip.compress(serialised(value_of(x)), mtime=0)
    check_ending(file, "an R object", ".rds")
    with replacing(file) as draft:
        draft.write_bytes(data)
