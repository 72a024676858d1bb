"""Cached kernels never outlive their sources, and a bad cache costs only time."""

import errno
import os
import shutil
import subprocess
import sys
import tempfile
import time
import tomllib
from pathlib import Path

import llvmlite
import numba
import numpy as np
import pytest

from arealstats.core.kernels import cache as kernel_cache
from arealstats.core.kernels import jit, sources

COMPILED, LOADED = "compiled", "loaded"
PART = """
from arealstats.core.kernels.jit import inline
from arealstats.core.probe_constant import FACTOR

@inline
def part(x):
    return FACTOR * x + 1
"""
WHOLE = """
from arealstats.core.kernels.jit import kernel
from arealstats.core.probe_part import part

@kernel
def whole(x):
    return part(x)
"""
PROGRAM = """
import pathlib, sys
sys.path.insert(0, "./site")
from arealstats.core.probe_whole import whole
{meanwhile}
print(whole(10), "loaded" if whole.compiled.stats.cache_hits else "compiled")
"""


@pytest.fixture
def core(tmp_path):
    """Install a copy of the package's core, with a kernel that is made from three files."""
    package = tmp_path / "site" / "arealstats"
    ignored = shutil.ignore_patterns("__pycache__")
    folder = shutil.copytree(sources.PACKAGE / "core", package / "core", ignore=ignored)
    (package / "__init__.py").touch()
    (folder / "probe_constant.py").write_text("FACTOR = 2\n")
    (folder / "probe_part.py").write_text(PART)
    (folder / "probe_whole.py").write_text(WHOLE)
    return folder


def run_installed(core, meanwhile=""):
    done = subprocess.run(
        [sys.executable, "-B", "-c", PROGRAM.format(meanwhile=meanwhile)],
        cwd=core.parents[2],
        env={name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (0, "")
    value, how = done.stdout.split()
    return int(value), how


def edit(file, old, new):
    """Change a file but not its time, as an installer that sets fixed times does."""
    before = file.stat()
    file.write_text(file.read_text().replace(old, new))
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))


def test_a_change_in_another_file_recompiles(core):
    assert run_installed(core) == (21, COMPILED)
    (core / "probe_whole.py").touch()
    assert run_installed(core) == (21, LOADED)
    edit(core / "probe_part.py", "+ 1", "+ 2")
    assert run_installed(core) == (22, COMPILED)
    edit(core / "probe_constant.py", "2", "3")
    assert run_installed(core) == (32, COMPILED)


def test_an_upgrade_under_a_running_process_mixes_nothing(core):
    def upgrade_to(factor):
        file = str(core / "probe_constant.py")
        return f"pathlib.Path({file!r}).write_text('FACTOR = {factor}')"

    assert run_installed(core, upgrade_to(3)) == (21, COMPILED)
    assert run_installed(core) == (31, COMPILED)
    (core / "probe_constant.py").write_text("FACTOR = 4")
    assert run_installed(core, upgrade_to(3)) == (41, COMPILED)


@pytest.mark.skipif(os.name == "nt", reason="not run: Windows keeps no time of last change")
def test_a_running_process_sees_an_upgrade_that_keeps_sizes_and_times(core, monkeypatch):
    monkeypatch.setattr(sources, "PACKAGE", core.parent)
    monkeypatch.setattr(sources, "_AT_IMPORT", sources._survey())
    assert sources.are_unchanged()
    time.sleep(0.05)  # for the file system's clock to tick
    edit(core / "probe_constant.py", "2", "3")
    assert not sources.are_unchanged()


def test_only_layers_that_no_kernel_can_import_are_left_out():
    settings = tomllib.loads((Path(__file__).parents[3] / "pyproject.toml").read_text())
    layers = settings["tool"]["importlinter"]["contracts"][0]["layers"]
    assert set(sources.ABOVE_THE_KERNELS) == set(layers[: layers.index("scan")])
    for layer in layers:
        watched = {sources.includes(str(file)) for file in (sources.PACKAGE / layer).rglob("*.py")}
        assert watched == {layer not in sources.ABOVE_THE_KERNELS}, layer


def halve(x):
    return x / 2


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """Have `halve` cached in a folder of its own, and its failures kept from later tests."""
    monkeypatch.setattr(kernel_cache, "unsaved", set())
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(sources, "includes", lambda file: True)
    monkeypatch.setattr(sources, "are_unchanged", lambda: True)
    return tmp_path


def run(x=3):
    """Call `halve` as a new process would, and say where its machine code came from."""
    kernel = jit.kernel(halve)
    assert kernel(x) == x / 2
    return LOADED if kernel.compiled.stats.cache_hits else COMPILED


def flip_a_bit(content):
    middle = len(content) // 3
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


DAMAGE = {
    "empty": lambda content: b"",
    "cut short": lambda content: content[: len(content) // 2],
    "zeros": lambda content: bytes(len(content)),
    "text": lambda content: b"not a pickle",
}


@pytest.mark.parametrize(
    ("suffix", "damage"),
    [
        *(
            pytest.param(suffix, damage, id=f"{suffix}-{name}")
            for suffix in ("nbi", "nbc")
            for name, damage in DAMAGE.items()
        ),
        ("nbc", flip_a_bit),
    ],
)
def test_a_damaged_file_is_replaced(cache, suffix, damage):
    run()
    (file,) = cache.rglob(f"*.{suffix}")
    file.write_bytes(damage(file.read_bytes()))
    assert [run(), run()] == [COMPILED, LOADED]


def test_code_for_other_argument_types_is_not_used(cache):
    assert [run(3), run(3.5), run(3), run(3.5)] == [COMPILED, COMPILED, LOADED, LOADED]
    for_integers, for_floats = sorted(cache.rglob("*.nbc"))
    shutil.copy(for_integers, for_floats)
    assert run(3.5) == COMPILED


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
def test_a_folder_in_place_of_a_file(cache, pattern):
    run()
    (file,) = cache.rglob(pattern)
    file.unlink()
    file.mkdir()
    assert run() == COMPILED


@pytest.mark.parametrize(
    ("module", "name", "code"),
    [
        (tempfile, "TemporaryFile", errno.EROFS),
        (os, "replace", errno.ENOSPC),
        (Path, "mkdir", errno.EACCES),
    ],
)
def test_a_cache_that_cannot_be_written(cache, monkeypatch, module, name, code):
    def refuse(*args, **options):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(module, name, refuse)
    assert [run(), run()] == [COMPILED, COMPILED]
    assert len(kernel_cache.unsaved) == 1  # so that the command which fills the cache can say so


@pytest.mark.parametrize("library", [numba, llvmlite, np])
def test_another_version_of_a_library_recompiles(cache, monkeypatch, library):
    run()
    monkeypatch.setattr(library, "__version__", library.__version__ + ".post1")
    assert [run(), run()] == [COMPILED, LOADED]


def test_the_three_newest_folders_are_kept(cache, monkeypatch):
    def run_release(name):
        monkeypatch.setattr(sources, "digest", lambda: name)
        return run()

    run_release("a")
    (first,) = cache.glob("*/kernels-*")
    (other := first.with_name("other")).mkdir()
    os.utime(other, (0, 0))
    assert [run_release(name) for name in "bcd"] == [COMPILED] * 3
    assert [run_release(name) for name in "bcda"] == [LOADED] * 3 + [COMPILED]
    assert other.exists()


def test_a_kernel_knows_whether_it_is_cached_for_these_sources(cache, monkeypatch):
    assert not jit.kernel(halve)._is_cached
    run()
    assert jit.kernel(halve)._is_cached
    monkeypatch.setattr(sources, "digest", lambda: "another")
    assert not jit.kernel(halve)._is_cached


def test_a_kernel_whose_sources_are_not_watched_is_not_cached(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    assert [run(), run()] == [COMPILED, COMPILED]
