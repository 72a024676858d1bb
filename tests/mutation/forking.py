"""Run mutmut's command, but collect the tests once for all mutants.

mutmut forks a process for each mutant and starts pytest in it, which takes far longer than a quick
test does. Here a session is collected before the first fork, and each process only runs its tests.
"""

import contextlib
import multiprocessing
import os
import sys
import threading
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path

import pytest

COPY = Path(__file__).parents[2]  # this file is run from the mutated copy of the project
# A line for each mutant killed: its function, a tab, and the test that failed.
KILLS = COPY / "kills.tsv"


class OpenSession:
    """A pytest plugin that holds a session open once its tests are collected."""

    def __init__(self) -> None:
        self.items: dict[str, pytest.Item] = {}
        self.collected = threading.Event()
        self.function = ""  # mutmut's name for the mutated function

    def pytest_runtestloop(self, session: pytest.Session) -> None:
        self.items = {item.nodeid: item for item in session.items}
        self.collected.set()
        threading.Event().wait()

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, item: pytest.Item, call: pytest.CallInfo) -> None:
        """Record the test that kills the mutant, and end the process without a traceback."""
        if not call.excinfo or item.get_closest_marker("xfail"):
            return
        if call.excinfo.errisinstance((pytest.skip.Exception, pytest.xfail.Exception)):
            return
        with KILLS.open("a", encoding="utf-8") as file:
            file.write(f"{self.function}\t{item.nodeid}\n")
        os._exit(pytest.ExitCode.TESTS_FAILED)

    def open(self, arguments: list[str]) -> None:
        """Start pytest in a thread, and wait until it has collected the tests."""
        arguments = ["--rootdir=.", "--capture=no", "-q", *arguments]
        thread = threading.Thread(target=pytest.main, args=(arguments, [self]), daemon=True)
        with contextlib.chdir(COPY):
            thread.start()
            while not self.collected.wait(0.1):
                if not thread.is_alive():
                    sys.exit("pytest could not collect the tests")

    def try_mutant(self, mutant: str, tests: Iterable[str]) -> int:
        """Run some tests in a forked process, first those that killed this function's mutants."""
        self.function = mutant.partition("__mutmut_")[0]
        os.chdir(COPY)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        clear_caches()
        lines = KILLS.read_text(encoding="utf-8").splitlines() if KILLS.exists() else []
        kills = Counter(line for line in lines if line.startswith(f"{self.function}\t"))
        order = sorted(tests, key=lambda test: -kills[f"{self.function}\t{test}"])
        for item, following in pairwise([*(self.items[test] for test in order), None]):
            item.ihook.pytest_runtest_protocol(item=item, nextitem=following)
        return pytest.ExitCode.OK

    def check_sound_code(self) -> None:
        """Stop if a test fails in a fork with no mutant, since it would seem to kill every one."""
        child = multiprocessing.get_context("fork").Process(
            target=self.try_mutant, args=("no mutant", self.items)
        )
        child.start()
        child.join()
        if child.exitcode:
            sys.exit(f"A test fails in a forked process; it is on the last line of {KILLS}")


def clear_caches() -> None:
    """Empty the caches of mutated modules, which hold answers that the sound code gave."""
    for name, module in list(sys.modules.items()):
        if name.startswith("arealstats.") and "_mutmut_mutated" in vars(module):
            for value in vars(module).values():
                if getattr(value, "__module__", None) == name and hasattr(value, "cache_clear"):
                    value.cache_clear()


def main() -> None:
    from mutmut.__main__ import cli
    from mutmut.configuration import config
    from mutmut.workers.isolation import ForkRunner

    session, usual_startup = OpenSession(), ForkRunner.startup

    def startup(runner: ForkRunner) -> None:
        """mutmut calls this after its own runs of the sound code, and before the first mutant."""
        session.open([*config().pytest_add_cli_args_test_selection, *config().pytest_add_cli_args])
        runner.test_runner.run_tests = lambda mutant_name, tests: session.try_mutant(
            mutant_name, tests
        )
        usual_startup(runner)
        session.check_sound_code()

    ForkRunner.startup = startup
    cli()


if __name__ == "__main__":
    main()
