"""The package as a whole: its namespace, start-up and wheel."""

import inspect
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import arealstats as ar

ROOT = Path(__file__).parent.parent
FUNCTIONS = [name for name in ar.__all__ if inspect.isfunction(getattr(ar, name))]


def python(code, *arguments, **options):
    done = subprocess.run(
        [sys.executable, "-c", code, *map(str, arguments)],
        capture_output=True,
        text=True,
        **options,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_import_and_help_load_nothing_heavy():
    code = (
        "import sys; from arealstats.cli import main; main(['scan', '--help']); "
        "print(sorted(sys.modules))"
    )
    loaded = python(code).splitlines()[-1]
    assert not [
        name for name in ("numpy", "numba", "pandas", "matplotlib", "rpy2") if f"'{name}'" in loaded
    ]


def test_unknown_name():
    with pytest.raises(AttributeError, match="no_such"):
        _ = ar.no_such


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_function_has_an_example(name):
    assert ">>>" in getattr(ar, name).__doc__


def test_wheel_works_outside_the_checkout_with_its_cache_elsewhere(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
        capture_output=True,
    )
    site = tmp_path / "site"
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(site)
    for folder in {file.parent for file in site.rglob("*.py")}:
        (folder / "__pycache__").touch()  # a file in the way, so that not even root can cache here
    code = """
import sys, arealstats
from numba.core import event
from arealstats.cli import main
assert arealstats.__file__.startswith(sys.argv[1])
with event.install_recorder("numba:compile") as compiled:
    status = main(["validate", "--replay", "--match", "moran_test[sids", "-o", "out.json"])
print(status, len(compiled.buffer))
"""
    settings = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}
    settings |= {"PYTHONPATH": str(site), "XDG_CACHE_HOME": str(tmp_path / "cache")}
    first, second = (python(code, site, cwd=tmp_path, env=settings).split()[-2:] for _ in range(2))
    assert (first[0], second) == ("0", ["0", "0"])
    assert int(first[1]) > 0
    assert json.loads((tmp_path / "out.json").read_text())["counts"]["replayed"] == 2


def test_a_second_demo_compiles_nothing(tmp_path):
    code = """
import sys
from numba.core import event
from arealstats.cli import main
with event.install_recorder("numba:compile") as compiled:
    main(["demo", "-o", sys.argv[1]])
print(len(compiled.buffer))
"""
    python(code, tmp_path / "first.png")
    assert python(code, tmp_path / "second.png").split()[-1] == "0"
