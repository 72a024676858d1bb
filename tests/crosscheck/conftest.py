import os
import subprocess

import pytest

from arealstats.crosscheck.connection import rscript


@pytest.fixture
def without_r(monkeypatch):
    """Make this process find no R."""
    monkeypatch.setenv("AREALSTATS_R", "rscript")
    monkeypatch.setenv("R_HOME", os.devnull)
    rscript.close()


@pytest.fixture
def r_library(tmp_path):
    """Install a package that has the given R code, and return the library that holds it."""

    def install(name, code, version="1.0"):
        source, library = tmp_path / "source" / name, tmp_path / "library"
        (source / "R").mkdir(parents=True)
        library.mkdir(exist_ok=True)
        (source / "DESCRIPTION").write_text(f"Package: {name}\nVersion: {version}\n")
        (source / "NAMESPACE").write_text('exportPattern("^[a-z]")\n')
        (source / "R" / "code.R").write_text(code + "\n")
        command = ["R", "CMD", "INSTALL", "--no-test-load", "-l", library, source]
        subprocess.run(command, check=True, capture_output=True)
        return str(library)

    return install
