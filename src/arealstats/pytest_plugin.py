"""The ``matches_r`` fixture. pytest loads this in every run, so it imports nothing heavy."""

import hashlib
import re
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

_SOURCE = "arealstats"


def pytest_addoption(parser: pytest.Parser) -> None:
    """Add the options."""
    group = parser.getgroup("arealstats", "cross-checks against R")
    group.addoption(
        "--require-r", action="store_true", help="fail a cross-check that R cannot run live"
    )
    group.addoption(
        "--replay-r", action="store_true", help="use recorded answers, even where R exists"
    )


def _records_path(node: Any) -> Path:
    """Give each test a file of its own, so that parallel runs never write to the same one."""
    name = node.nodeid.split("::", 1)[-1]
    safe = re.sub(r"[^A-Za-z0-9_.-]+", "_", name)[:80]
    unique = "" if safe == name.lower() else "-" + hashlib.sha256(name.encode()).hexdigest()[:8]
    return Path(node.path.parent / "r_records" / node.path.stem / f"{safe}{unique}.json")


@pytest.fixture
def matches_r(request: pytest.FixtureRequest) -> Callable[..., Any]:
    """Call ``matches_r(function, *args, **kwargs)`` to assert that arealstats agrees with R.

    R's answers are recorded in ``r_records/`` beside the test, and replayed where R is missing.
    """
    from arealstats.crosscheck import NotComparableError, RUnavailableError
    from arealstats.crosscheck.recorder import Recorder

    required = request.config.getoption("--require-r")
    recorder = Recorder(
        _records_path(request.node), required, request.config.getoption("--replay-r")
    )

    def check(function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
        __tracebackhide__ = True
        try:
            report = recorder(function, *args, **kwargs)
        except (RUnavailableError, NotComparableError) as error:
            request.node.user_properties.append((_SOURCE, "not run"))
            reason = f"not run: {error}"
        else:
            request.node.user_properties.append((_SOURCE, recorder.sources[-1]))
            return report
        if required:
            pytest.fail(f"--require-r, but {reason}", pytrace=False)
        pytest.skip(reason)

    return check


def pytest_terminal_summary(terminalreporter: Any) -> None:
    """Say how many comparisons were live, replayed and not run."""
    reports = [
        r
        for group in terminalreporter.stats.values()
        for r in group
        if getattr(r, "when", "") == "call"
    ]
    counts = Counter(value for r in reports for key, value in r.user_properties if key == _SOURCE)
    if counts:
        terminalreporter.write_line(
            "R cross-checks: " + ", ".join(f"{n} {source}" for source, n in sorted(counts.items()))
        )
