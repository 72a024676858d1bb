"""Running programs as a user would."""

import os
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from arealstats.migrate.watching import watch


def run(*words, cwd, **settings):
    command = [str(word) for word in words]
    return subprocess.run(
        command, cwd=cwd, capture_output=True, text=True, env=os.environ | settings, check=False
    )


def without_r(*words, cwd):
    return run(sys.executable, *words, cwd=cwd, PATH="")


@contextmanager
def installed(packages, folder):
    """Install R packages, each given as its namespace and code, and put them first on R's path."""
    (folder / "library").mkdir()
    for name, (namespace, code) in packages.items():
        (folder / name / "R").mkdir(parents=True)
        (folder / name / "DESCRIPTION").write_text(f"Package: {name}\nVersion: 0.1\n")
        (folder / name / "NAMESPACE").write_text(f"{namespace}\n")
        (folder / name / "R" / "code.R").write_text(f"{code}\n")
    done = run("R", "CMD", "INSTALL", "--no-test-load", "-l", "library", *packages, cwd=folder)
    assert done.returncode == 0, done.stderr
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("R_LIBS", str(folder / "library"), prepend=os.pathsep)
        yield


def write_files(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())


def watched(folder, files):
    """Write files and watch the first, from `folder`. Return the run and what it printed."""
    write_files(folder, files)
    with (
        tempfile.TemporaryDirectory() as scratch,
        tempfile.TemporaryFile() as log,
        pytest.MonkeyPatch.context() as patch,
    ):
        patch.chdir(folder)
        done = watch(Path(next(iter(files))), [], Path(scratch), log)
        log.seek(0)
        return done, log.read().decode(errors="replace")


def accommodations(done):
    return [(each.line, each.kind, each.subject) for each in done.accommodations]


def require_missing(*packages):
    """Skip a test of stand-ins where the real packages are installed, since those are then used."""
    names = ", ".join(f"'{name}'" for name in packages)
    found = run("Rscript", "-e", f"cat(find.package(c({names}), quiet = TRUE))", cwd=".").stdout
    if found:
        pytest.skip(f"not run: needs an R without {found}")
