"""The source files that compiled code can come from, and whether they have changed."""

import functools
import hashlib
import os
from pathlib import Path

PACKAGE = Path(os.path.abspath(__file__)).parents[2]
# No folder with kernels may import these, as import-linter checks. Every other file counts.
ABOVE_THE_KERNELS = (
    "cli",
    "migrate",
    "crosscheck",
    "report",
    "interactive",
    "plot",
    "io",
    "regression",
)


def _survey() -> dict[str, tuple[int, int, int]]:
    """List the sources, each with its size and times, which show that it was written again."""
    found = {}
    for folder, subfolders, names in os.walk(PACKAGE, followlinks=True):
        left_out = ABOVE_THE_KERNELS if folder == str(PACKAGE) else ()
        subfolders[:] = [name for name in subfolders if name not in (*left_out, "__pycache__")]
        for name in names:
            if name.endswith(".py") and name.removesuffix(".py").isidentifier():
                path = os.path.join(folder, name)
                try:
                    status = os.stat(path)
                except OSError:  # it was removed just now, or is a link to nothing
                    continue
                found[path] = (status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    return found


_AT_IMPORT = _survey()


def includes(file: str) -> bool:
    """Tell whether a file is one of the sources."""
    return os.path.abspath(file) in _AT_IMPORT


def are_unchanged() -> bool:
    """Tell whether the sources on disk are still those that this process began with.

    After an upgrade or an edit, a running process holds old modules and may yet import new ones.
    """
    return _survey() == _AT_IMPORT


@functools.cache
def digest() -> str:
    """Return a hash of the names and contents of the sources, as they are when first asked."""
    state = hashlib.sha256()
    for path in sorted(_AT_IMPORT):
        content = Path(path).read_bytes()
        state.update(f"{path.removeprefix(str(PACKAGE))} {len(content)}\n".encode() + content)
    return state.hexdigest()
