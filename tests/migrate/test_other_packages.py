"""Calls to other spatial packages are listed, and a script with nothing to compare fails."""

import json
from pathlib import Path

import pytest

import arealstats as ar
from arealstats.cli import main
from arealstats.crosscheck.recording.records import write_records
from arealstats.crosscheck.report import Answer
from arealstats.migrate import MigratedCall, Migration, run_script
from arealstats.migrate.steps import Step
from tests.migrate.commands import installed, run, without_r

pytestmark = pytest.mark.r("spdep")

# The namespace and the code of each stand-in, which takes the place of a package of that name.
STAND_INS = {
    "sphet": (
        "export(spreg, impacts, helper, card)\nS3method(impacts, fit)\nS3method(print, fit)",
        """
        helper <- function(x) x
        card <- function(nb) "not spdep's"
        spreg <- function(formula, listw, unused) {
          on.exit(cat("replaced\\n"))
          on.exit(cat("tidied\\n"))
          size <- sum(sapply(spdep::card(listw$neighbours), helper))
          structure(list(call = match.call(), rho = helper(size) * runif(1)), class = "fit")
        }
        impacts <- function(obj, ...) UseMethod("impacts")
        impacts.fit <- function(obj, ...) invisible(obj$rho)
        print.fit <- function(x, ...) print(unclass(x))
        """,
    ),
    "ape": ("export(Moran.I, rtree)", "Moran.I <- function(x) mean(x)\nrtree <- function(n) n"),
}
MODELS = """\
suppressMessages({library(spdep); library(sphet)}); set.seed(1)
lw <- nb2listw(cell2nb(3, 3))
fit <- spreg(y ~ x, lw, stop("an argument that is not used must not be worked out"))
print(fit)
impacts(fit)
for (weights in list(lw, lw, lw)) sphet::spreg(y ~ 1, weights)
ape::rtree(3); lapply(1:2, ape::Moran.I)
source("more.R")
spdep::card(lw$neighbours); sphet::card(stop("nor must this one"))
impacts(fit)
"""


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    """Install the stand-ins, and put them first on R's path."""
    with installed(STAND_INS, tmp_path_factory.mktemp("packages")):
        yield


@pytest.fixture(scope="module")
def models(library, tmp_path_factory):
    folder = tmp_path_factory.mktemp("models")
    (folder / "models.R").write_text(MODELS)
    (folder / "more.R").write_text('do.call("helper", list(1))\n')
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        return folder, run_script(Path("models.R"), port="port", capture=True)


def test_each_call_of_the_scripts_own_is_listed_with_its_line_and_package(models):
    done = models[1]
    assert [(c.line, c.package, c.function, c.status) for c in done.calls] == [
        (2, "spdep", "cell2nb", "equal"),
        (2, "spdep", "nb2listw", "equal"),
        (3, "sphet", "spreg", "not checked"),
        (5, "sphet", "impacts", "not checked"),
        (6, "sphet", "spreg", "not checked"),
        (7, "ape", "Moran.I", "not checked"),
        (8, "sphet", "helper", "not checked"),
        (9, "spdep", "card", "equal"),
        (9, "sphet", "card", "not checked"),
        (10, "sphet", "impacts", "not checked"),
    ]
    assert (done.succeeded, done.compared) == (True, 3)


def test_the_script_prints_and_draws_what_it_does_unwatched(models):
    plain = run("Rscript", "models.R", cwd=models[0]).stdout
    assert "spreg(formula = y ~ x" in plain
    assert models[1].printed.endswith(plain)


def test_the_report_closes_with_what_was_not_checked(models):
    lines = str(models[1]).splitlines()
    assert "   3  not checked       sphet::spreg" in lines
    lines = lines[: lines.index("Left to do by hand:") - 1]
    assert lines[-3].startswith("Against spdep")
    assert lines[-3].endswith(": 3 equal, 7 not checked.")
    assert lines[-1] == "Not checked: 7 calls to ape, sphet."


def test_the_port_and_its_test_say_what_was_not_checked(models):
    port = models[0] / "port"
    assert "# Not checked: sphet::impacts, R line 5: impacts(fit)\n" in (
        (port / "port.py").read_text()
    )
    assert without_r("test_port.py", cwd=port).stdout.endswith(
        "All 3 answers are equal to R's. Not checked: 7 other calls; see port.py.\n"
    )


def test_a_script_of_which_nothing_was_checked_fails_and_so_does_its_port(library, script, capsys):
    Path(".Rprofile").write_text("library(ape)\n")  # so it is attached before the watching starts
    assert main(["migrate", str(script("Moran.I(1:3)\n")), "--json", "-o", "port"]) == 1
    out, err = capsys.readouterr()
    document = json.loads(out)
    assert [call["status"] for call in document["calls"]] == ["not checked"]
    assert (document["compared"], document["error"]) == (0, None)
    assert "nothing was compared" in err
    assert "1 not checked" in err
    test = without_r("test_port.py", cwd="port")
    assert (test.returncode, test.stdout) == (1, "")
    assert "nothing was compared" in test.stderr


def test_a_script_without_calls_fails(script, capsys):
    assert main(["migrate", str(script("x <- 1\n")), "-o", "port"]) == 1
    last = capsys.readouterr().out.splitlines()[-1]
    assert last == "Nothing was compared: the script made no call to spdep, smerc or spatialreg."


@pytest.mark.parametrize(
    ("status", "lacking", "succeeded"),
    [
        ("not needed", None, False),
        ("no counterpart", None, False),
        ("known difference", None, False),
        ("known difference", ("neighbours", "distances"), False),
        ("known difference", ("neighbours",), True),
    ],
)
def test_success_needs_a_field_that_was_compared(status, lacking, succeeded):
    fields = {"ids": ["a"], "neighbours": [""], "distances": [1.0]}
    answer = None if lacking is None else Answer(fields, "", {}, lacking)
    compared = Step(None, status, answer=answer).is_compared
    call = MigratedCall(
        function="f", package="spdep", version="1.4", line=1, status=status, compared=compared
    )
    assert Migration([call]).succeeded is succeeded


def test_a_port_without_answers_does_not_pass(tmp_path):
    (tmp_path / "port.py").write_text("import arealstats as ar\nar.cell2nb(2, 2)\n")
    write_records(tmp_path / "r_answers.json", {})
    with pytest.raises(AssertionError, match="nothing was compared"):
        ar.migrate.check_port(tmp_path / "port.py", tmp_path / "r_answers.json")
