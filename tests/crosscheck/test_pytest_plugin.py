"""The ``matches_r`` fixture, as a user's test suite meets it."""

import re

import pytest

TEST = """
import arealstats as ar

def test_port(matches_r):
    listw = ar.nb2listw(ar.cell2nb(1, 6))
    matches_r(ar.moran_mc, [1, 2, 3, 6, 9, {last}], listw, nsim=19, seed=1)
    matches_r(ar.geary_test, [1, 2, 3, 6, 9, 4], listw)
"""


@pytest.fixture
def suite(pytester, monkeypatch, tmp_path):
    def run(*flags, last=4, has_r=True):
        pytester.makepyfile(test_user=TEST.format(last=last))
        with monkeypatch.context() as patch:
            if not has_r:
                patch.setenv("R_HOME", str(tmp_path))
            return pytester.runpytest_subprocess(
                "-rs", "-p", "no:xdist", "-p", "no:hypothesispytest", *flags
            )

    return run


def test_without_r_or_records_it_is_not_run(suite):
    result = suite(has_r=False)
    result.assert_outcomes(skipped=1)
    result.stdout.fnmatch_lines(["*R cross-checks: 1 not run*"])
    suite("--require-r", has_r=False).assert_outcomes(failed=1)


@pytest.mark.r("spdep")
def test_record_then_replay_then_go_stale(suite, pytester):
    suite("--require-r").stdout.fnmatch_lines(["*R cross-checks: 2 live*", "*1 passed*"])
    assert (pytester.path / "r_records/test_user/test_port.json").exists()
    suite(has_r=False).stdout.fnmatch_lines(["*R cross-checks: 2 replayed*", "*1 passed*"])
    suite("--replay-r", last=5).stdout.fnmatch_lines(
        ["*record of moran_mc*is stale*", "*1 failed*"]
    )
    suite("--require-r", has_r=False).assert_outcomes(failed=1)


def test_a_replay_without_records_fails(suite):
    result = suite("--replay-r")
    result.assert_outcomes(failed=1)
    result.stdout.fnmatch_lines(["*--replay-r, but not run*no record*"])


@pytest.mark.parametrize("folder", [".", "tests", "package/deep/checks"])
def test_a_projects_own_option_of_the_same_name(pytester, folder):
    (home := pytester.path / folder).mkdir(parents=True, exist_ok=True)
    (home / "conftest.py").write_text(
        "def pytest_addoption(parser): parser.addoption('--require-r', default='no')"
    )
    (home / "test_own.py").write_text(
        "def test_own(pytestconfig): print('own:', pytestconfig.getoption('--require-r'))"
    )
    for arguments, value in (
        ([], "no"),
        ([home, "--require-r=yes", "--arealstats-require-r"], "yes"),
    ):
        result = pytester.runpytest_subprocess("-s", "-p", "no:hypothesispytest", *arguments)
        result.stdout.fnmatch_lines([f"*own: {value}*", "*1 passed*"])


def test_the_options_can_be_read_when_they_are_not_given(pytester):
    pytester.makepyfile(
        "def test_it(pytestconfig): assert not pytestconfig.getoption('--replay-r')"
    )
    pytester.runpytest_subprocess("-p", "no:hypothesispytest").assert_outcomes(passed=1)


@pytest.mark.r("spdep")
def test_records_are_upgraded_without_r(suite, pytester):
    suite("--require-r")
    path = pytester.path / "r_records/test_user/test_port.json"
    recorded = path.read_text()
    path.write_text(without := re.sub(r',"fingerprint":\{.*?\}', "", recorded))
    assert without != recorded
    suite("--arealstats-upgrade-records", has_r=False).assert_outcomes(passed=1)
    assert path.read_text() == recorded
