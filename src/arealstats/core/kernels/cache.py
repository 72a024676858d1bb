"""Keeping compiled kernels on disk, for just as long as all their sources stay the same.

numba's own cache looks only at the file that defines a kernel, though the machine code also holds
the functions, constants and intrinsics of other files. This one puts kernels in a folder named for
all the sources. A cache only saves time, so whatever goes wrong with it, the kernel is compiled.
"""

import hashlib
import os
import pickle
import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import llvmlite
import numba
import numpy as np
from numba.core.base import BaseContext
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from arealstats.core.kernels import sources

_PREFIX = "kernels-"
_FOLDERS_KEPT = 3  # so that two environments or branches can share a checkout
unsaved: set[str] = set()  # the kernels for which this process could write no cache


def _stamp() -> str:
    versions = [library.__version__ for library in (numba, llvmlite, np)]
    return hashlib.sha256(" ".join([sources.digest(), *versions]).encode()).hexdigest()[:20]


def _remove_older_folders(current: Path) -> None:
    others = [folder for folder in current.parent.glob(f"{_PREFIX}*") if folder != current]
    with suppress(OSError):  # another process is removing them too
        others.sort(key=lambda folder: folder.stat().st_mtime_ns, reverse=True)
        for folder in others[_FOLDERS_KEPT - 1 :]:
            shutil.rmtree(folder, ignore_errors=True)


class KernelCache(FunctionCache):
    """The compiled forms of one kernel. numba calls `load_overload` and `save_overload`."""

    def __init__(self, function: Callable[..., object]) -> None:
        super().__init__(function)
        stamp, name = _stamp(), self._impl.filename_base
        self.folder = Path(self.cache_path, _PREFIX + stamp)
        self._index = self.folder / f"{name}.nbi"
        self._files = IndexDataCacheFile(str(self.folder), name, stamp)

    def has_entries(self) -> bool:
        """Tell whether the kernel has been compiled from these sources before."""
        return os.path.exists(self._index)  # which, unlike Path.exists, never raises

    def load_overload(self, sig: object, target_context: BaseContext) -> CompileResult | None:
        """Return the kernel for these argument types, or None if it must be compiled."""
        target_context.refresh()
        if not sources.are_unchanged():
            return None
        with suppress(Exception):  # a damaged pickle can raise anything, and a miss gives None
            key = self._index_key(sig, target_context.codegen())
            checksum, payload = self._files.load(key)
            # Damaged machine code would load, and so would that for other argument types, if two
            # processes gave their files the same number at once.
            if hashlib.sha256(payload).digest() == checksum:
                saved_key, reduced = pickle.loads(payload)
                if saved_key == key:
                    return self._impl.rebuild(target_context, reduced)
        return None

    def save_overload(self, sig: object, data: CompileResult) -> None:
        """Keep a kernel that was just compiled, if that is possible."""
        try:
            if sources.are_unchanged() and self._impl.check_cachable(data):
                self._save(self._index_key(sig, data.codegen), data)
        except Exception:
            unsaved.add(self._py_func.__name__)

    def _save(self, key: object, data: CompileResult) -> None:
        payload = dumps((key, self._impl.reduce(data)))
        entry = (hashlib.sha256(payload).digest(), payload)
        if not self.folder.is_dir():
            self.folder.mkdir(parents=True, exist_ok=True)
            _remove_older_folders(self.folder)
        try:
            self._files.save(key, entry)
        except Exception:  # the index may be damaged, so try once more with a new one
            self._files.flush()
            self._files.save(key, entry)


def cache_for(function: Callable[..., object]) -> KernelCache | None:
    """Return a function's cache; None if its sources are not watched, or no folder is writable."""
    if not sources.includes(function.__code__.co_filename):
        return None
    try:
        return KernelCache(function)
    except Exception:  # no folder can be written, or a later numba has other internals
        unsaved.add(function.__name__)
        return None
