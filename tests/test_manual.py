"""The manual: what it lists, and that its examples print what it shows.

`make site` checks its links. CONTRIBUTING.md says how to write an example.
"""

import doctest
import os
import re
import shlex
import subprocess
import sys
import warnings
from pathlib import Path

import nbclient
import nbformat
import pandas as pd
import pytest
import yaml
from markdown_it import MarkdownIt

import arealstats as ar

ROOT = Path(__file__).parent.parent
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
GUIDES = sorted((ROOT / "docs/guides").glob("*.md"))
DEVELOPERS_PAGES = {"architecture.md", "scan-engine.md"}
USERS_PAGES = [
    ROOT / "README.md",
    *GUIDES,
    *(page for page in sorted((ROOT / "docs").glob("*.md")) if page.name not in DEVELOPERS_PAGES),
]
COMPARISON = doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS
WIDTH = 100  # of the terminal in which the examples are shown


def code_blocks(page):
    tokens = MarkdownIt().parse(page.read_text(encoding="utf-8"))
    return [token for token in tokens if token.type == "fence"]


def has_examples(page):
    return any(block.info in ("pycon", "console") for block in code_blocks(page))


def as_parameter(page):
    """Mark a page that says ``<!-- needs R: spdep -->`` as needing R and those packages."""
    needs = re.search(r"<!-- needs R: (.*?) -->", page.read_text(encoding="utf-8"))
    marks = [pytest.mark.r(*needs[1].split())] if needs else []
    return pytest.param(page, id=page.stem, marks=marks)


def run_command(line):
    """Run a command line, and print what a terminal would show, with the status of a failure."""
    program, *arguments = shlex.split(line.replace("\\\n", " "))
    is_module = program in ("arealstats", "pytest")
    command = [sys.executable, "-m", program] if is_module else [program]
    if program == "python":
        command = [sys.executable]
    settings = {"COLUMNS": str(WIDTH), "PYTHONUNBUFFERED": "1", "PYTHONUTF8": "1"}
    finished = subprocess.run(
        [*command, *arguments],
        env=os.environ | settings,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=600,
    )
    print(finished.stdout, end="")
    if finished.returncode:
        print(f"[exit status {finished.returncode}]")


def examples_in(block):
    """Turn a block into doctest's examples: Python, commands, or the writing of a file."""
    if block.info == "pycon":
        return doctest.DocTestParser().get_examples(block.content)
    if block.info == "console":
        commands = re.finditer(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", block.content, re.M)
        return [
            doctest.Example(
                f"run_command({found[1]!r})",
                found[2],
                lineno=block.content.count("\n", 0, found.start()),
            )
            for found in commands
        ]
    if title := re.search(r'title="(.+)"', block.info):
        return [doctest.Example(f"write_file({title[1]!r}, {block.content!r})", "")]
    return []


def write_file(name, text):
    Path(name).write_text(text, encoding="utf-8")


def run_page(page, runner):
    """Run a page's examples in order, in the current folder, and return doctest's counts."""
    examples = []
    for block in code_blocks(page):
        for example in examples_in(block):
            example.lineno += block.map[0] + 1
            examples.append(example)
    names = {"run_command": run_command, "write_file": write_file}
    display = pd.option_context("display.width", WIDTH, "display.max_columns", 20)
    with display, warnings.catch_warnings():
        # A reader sees the library's warnings, so the page must show them.
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", ar.ArealstatsWarning)
        warnings.showwarning = lambda text, kind, *_: print(f"{kind.__name__}: {text}")
        return runner.run(doctest.DocTest(examples, names, page.stem, str(page), 0, None))


def new_runner():
    return doctest.DocTestRunner(optionflags=COMPARISON, verbose=False)


@pytest.mark.parametrize("page", [as_parameter(p) for p in USERS_PAGES if has_examples(p)])
def test_examples_print_what_the_page_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("AREALSTATS_PROGRESS", "0")  # what it prints depends on the machine's speed
    results = run_page(page, new_runner())
    assert results.attempted > 0
    assert results.failed == 0, "the captured output shows each difference"


@pytest.mark.parametrize(
    "block",
    [
        "```pycon\n>>> 1 + 1\n3\n```",
        "```pycon\n>>> import arealstats, warnings\n"
        ">>> warnings.warn('not shown', arealstats.AlignmentWarning)\n```",
        "```console\n$ arealstats --version\nanother program\n```",
        "```console\n$ arealstats --no-such-flag\nerror: ... See --help.\n```",
    ],
    ids=["value", "warning", "output", "exit status"],
)
def test_a_wrong_example_is_noticed(block, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(block)
    assert run_page(page, new_runner()).failed == 1


@pytest.mark.parametrize("page", USERS_PAGES, ids=lambda page: page.stem)
def test_no_example_is_left_out_of_the_run(page):
    assert page not in GUIDES or has_examples(page)
    for block in code_blocks(page):
        assert block.info != "python", "write it as a pycon block, with its output"
        if block.info == "sh":
            assert not re.search(r"^arealstats ", block.content, re.M), "write it as console"


def test_ci_runs_the_test_command_of_the_readme():
    shown = "".join(b.content for b in code_blocks(ROOT / "README.md") if b.info == "sh")
    command = re.search(r"^make test\b", shown, re.M)[0]
    assert re.search(rf"^[^#]*\b{command}( |$)", (ROOT / ".ci/run").read_text(), re.M)


def test_the_citation_and_the_changelog_have_the_version_of_the_package():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    changelog = (ROOT / "CHANGELOG.md").read_text(encoding="utf-8")
    newest = re.search(r"^## (.+)", changelog, re.M)[1]
    assert citation["version"] == newest == ar.__version__


def test_the_reference_lists_every_public_name_once():
    pages = "".join(page.read_text() for page in (ROOT / "docs/reference").glob("*.md"))
    public = [
        *ar.__all__,
        *(f"crosscheck.{name}" for name in ar.crosscheck.__all__),
        *(f"migrate.{name}" for name in ar.migrate.__all__),
        *(f"typing.{name}" for name in ar.typing.__all__),
    ]
    assert sorted(re.findall(r"^::: arealstats\.(\S+)", pages, re.MULTILINE)) == sorted(public)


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
