"""The manual: what it lists, and that its code runs. `make site` checks its links."""

import os
import re
import sys
from pathlib import Path

import nbclient
import nbformat
import pytest

import arealstats as ar

ROOT = Path(__file__).parent.parent
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))


def test_the_reference_lists_every_public_name_once():
    pages = "".join(page.read_text() for page in (ROOT / "docs/reference").glob("*.md"))
    public = [
        *ar.__all__,
        *(f"crosscheck.{name}" for name in ar.crosscheck.__all__),
        *(f"migrate.{name}" for name in ar.migrate.__all__),
        *(f"typing.{name}" for name in ar.typing.__all__),
    ]
    assert sorted(re.findall(r"^::: arealstats\.(\S+)", pages, re.MULTILINE)) == sorted(public)


def test_readme_example_runs(capsys):
    exec((ROOT / "README.md").read_text().split("```python\n")[1].split("```")[0], {})
    assert "13.86905" in capsys.readouterr().out


@pytest.mark.parametrize("file", NOTEBOOKS, ids=lambda p: p.stem)
def test_notebook_runs(file, tmp_path):
    notebook = nbformat.read(file, as_version=4)
    for cell in notebook.cells:  # the site shows the stored outputs
        if cell.cell_type == "code" and re.search(r"\.plot(_\w+)?\(", cell.source.split("def ")[0]):
            assert any("image/png" in output.get("data", {}) for output in cell.outputs)
    settings = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    }
    nbclient.NotebookClient(
        notebook, timeout=600, resources={"metadata": {"path": tmp_path}}
    ).execute(env=settings)
    assert any(cell.get("outputs") for cell in notebook.cells)
