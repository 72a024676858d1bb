"""Requests to R and its replies. They cross as files in R's own format, by either way to R.

So a value reaches R as a vector, and never as source text.
"""

from pathlib import Path
from typing import Any, TypedDict, cast

import numpy as np

from arealstats.core.types import Array
from arealstats.crosscheck.errors import NotComparableError, RError, RUnavailableError
from arealstats.io.r.values import parsed, r_value, serialised

REQUEST, REPLY = "request.rds", "reply.rds"  # as `serve_once` in serving.R names them
_MANY_STRINGS = 4


class Reply(TypedDict, total=False):
    """What R's `guarded` returns: the value of a call, or the message of one kind of failure."""

    value: object
    error: Array
    unavailable: Array
    not_comparable: Array
    failure_to_load: Array


def _with_doubles(tree: object) -> object:
    """Make every number a double, and every other value a flat array, in dicts and lists."""
    if isinstance(tree, dict):
        return {key: _with_doubles(item) for key, item in tree.items()}
    if isinstance(tree, list):
        return [_with_doubles(item) for item in tree]
    array = np.atleast_1d(np.asarray(() if tree is None else tree))
    return array.astype(float) if array.dtype.kind in "iu" else array


def _packed(tree: object) -> object:
    """Turn each vector of text into its bytes, which are far quicker to write than its strings."""
    if isinstance(tree, dict):
        return {key: _packed(item) for key, item in tree.items()}
    if isinstance(tree, list):
        return [_packed(item) for item in tree]
    if not isinstance(tree, np.ndarray) or tree.dtype.kind != "O" or len(tree) < _MANY_STRINGS:
        return tree
    data = "".join(f"{string or ''}\0" for string in tree).encode()
    missing = np.array([string is None for string in tree])
    return r_value(np.frombuffer(data, np.uint8).astype(np.int32), {"missing_text": missing})


def write_request(folder: Path, function: str, arguments: tuple[object, ...]) -> None:
    """Leave a call for R to make."""
    request = {"name": function, "arguments": _packed(_with_doubles(list(arguments)))}
    (folder / REPLY).unlink(missing_ok=True)
    (folder / REQUEST).write_bytes(serialised(r_value(request)))


def read_reply(folder: Path) -> Reply:
    """Read the reply that R left."""
    reply = parsed((folder / REPLY).read_bytes(), "R's reply").plain()
    return cast(Reply, _with_doubles(reply))


def value_of(reply: Reply) -> Any:
    """Return the value in a reply, whose form depends on the R function, or raise its failure."""
    if "error" in reply:
        raise RError(f"R said: {reply['error'][0]}")
    if "unavailable" in reply:
        raise RUnavailableError(reply["unavailable"][0])
    if "not_comparable" in reply:
        raise NotComparableError(reply["not_comparable"][0])
    return reply["value"]
