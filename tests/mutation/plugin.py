"""A pytest plugin for the process in which mutmut tries one mutant."""

import os
import sys
from collections import Counter
from pathlib import Path

import pytest

# A line for each mutant killed: its function, a tab, and the test that failed.
KILLS = Path(__file__).parents[2] / "kills.tsv"


def mutated_function() -> str | None:
    """Return mutmut's name for the function that is mutated, or None if none is."""
    function, found, _ = os.environ.get("MUTANT_UNDER_TEST", "").partition("__mutmut_")
    return function if found else None


def pytest_sessionstart() -> None:
    """Empty the caches of mutated modules, which hold answers that the sound code gave."""
    for name, module in list(sys.modules.items()):
        if name.startswith("arealstats.") and "_mutmut_mutated" in vars(module):
            for value in vars(module).values():
                if getattr(value, "__module__", None) == name and hasattr(value, "cache_clear"):
                    value.cache_clear()


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    """Run first the tests that have killed most mutants of the same function."""
    function = mutated_function()
    if function and KILLS.exists():
        kills = Counter(KILLS.read_text(encoding="utf-8").splitlines())
        items.sort(key=lambda item: -kills[f"{function}\t{item.nodeid}"])


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_makereport(item: pytest.Item, call: pytest.CallInfo) -> None:
    """Record the test that kills the mutant, and spare pytest the work of a traceback."""
    function = mutated_function()
    if not function or not call.excinfo or item.get_closest_marker("xfail"):
        return
    if call.excinfo.errisinstance((pytest.skip.Exception, pytest.xfail.Exception)):
        return
    with KILLS.open("a", encoding="utf-8") as file:
        file.write(f"{function}\t{item.nodeid}\n")
    os._exit(pytest.ExitCode.TESTS_FAILED)
