"""What the tests of ``arealstats migrate`` share."""

from pathlib import Path

import pytest


@pytest.fixture
def script(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(code):
        Path("script.R").write_bytes(code if isinstance(code, bytes) else code.encode())
        return Path("script.R")

    return write
