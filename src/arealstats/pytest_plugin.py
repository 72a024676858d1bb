"""The ``matches_r`` fixture. pytest loads this in every run, so it imports nothing heavy."""

import hashlib
import re
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from arealstats.crosscheck import Report

_SOURCE = "arealstats"


_OPTIONS = {
    "require-r": "fail a cross-check that R cannot run live",
    "replay-r": "use recorded answers, even where R exists, and fail where there is none",
}


@pytest.hookimpl(hookwrapper=True)
def pytest_load_initial_conftests(
    early_config: pytest.Config, parser: pytest.Parser, args: list[str]
) -> Iterator[None]:
    """Add the options after the project's own, and leave it any short name that it may want.

    A conftest.py deep in the tree is read later still, so a short name is taken only when used.
    """
    yield
    group = parser.getgroup("arealstats", "cross-checks against R")
    group.addoption(
        "--arealstats-upgrade-records",
        action="store_true",
        help="add fingerprints to older records, so that they hold on any machine; needs no R",
    )
    unknown = parser.parse_known_and_unknown_args(args)[1]
    for name, text in _OPTIONS.items():
        group.addoption(f"--arealstats-{name}", action="store_true", help=f"{text}; or --{name}")
        if f"--{name}" in unknown:
            group.addoption(f"--{name}", action="store_true", help=text)
        else:  # where getoption looks for a name that nobody has declared
            setattr(early_config.option, f"--{name}", False)


def is_set(config: pytest.Config, name: str) -> bool:
    """Tell whether one of the options was given, be it this plugin's or the project's own."""
    return any(
        config.getoption(f"--{prefix}{name}", None) is True for prefix in ("arealstats-", "")
    )


def _records_path(node: pytest.Item) -> Path:
    """Give each test a file of its own, so that parallel runs never write to the same one."""
    name = node.nodeid.split("::", 1)[-1]
    safe = re.sub(r"[^A-Za-z0-9_.-]+", "_", name)[:80]
    unique = "" if safe == name.lower() else "-" + hashlib.sha256(name.encode()).hexdigest()[:8]
    return Path(node.path.parent / "r_records" / node.path.stem / f"{safe}{unique}.json")


@pytest.fixture
def matches_r(request: pytest.FixtureRequest) -> Callable[..., "Report"]:
    """Call ``matches_r(function, *args, **kwargs)`` to assert that arealstats agrees with R.

    R's answers are recorded in ``r_records/`` beside the test, and replayed where R is missing.
    """
    from arealstats.crosscheck import NotComparableError, RUnavailableError
    from arealstats.crosscheck.recording.recorder import Recorder
    from arealstats.crosscheck.report import KNOWN

    required, replayed = (is_set(request.config, name) for name in _OPTIONS)
    recorder = Recorder(
        _records_path(request.node),
        require_r=required,
        replay_only=replayed,
        upgrade=request.config.getoption("--arealstats-upgrade-records", False),
    )

    def check(function: Callable[..., object], /, *args: object, **kwargs: object) -> "Report":
        __tracebackhide__ = True
        try:
            report = recorder(function, *args, **kwargs)
        except (RUnavailableError, NotComparableError) as error:
            request.node.user_properties.append((_SOURCE, "not run"))
            reason = f"not run: {error}"
        else:
            source = recorder.sources[-1]
            if report.status == KNOWN:
                source += " with a known difference"
            request.node.user_properties.append((_SOURCE, source))
            return report
        if required or replayed:
            pytest.fail(f"--{'require' if required else 'replay'}-r, but {reason}", pytrace=False)
        pytest.skip(reason)

    return check


def pytest_terminal_summary(terminalreporter: "pytest.TerminalReporter") -> None:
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
