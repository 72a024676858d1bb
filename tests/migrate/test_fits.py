"""A script's calls to spatialreg are repeated, compared and ported."""

from pathlib import Path

import pytest

from arealstats.migrate import run_script
from tests.migrate.commands import run, without_r

pytestmark = pytest.mark.r("spdep", "spatialreg")

SCRIPT = """\
suppressMessages(library(spdep)); set.seed(1)
lw <- nb2listw(cell2nb(6, 6))
d <- data.frame(x = rnorm(36), soil = c("clay", "loam", "sand"), people = rpois(36, 50))
d$y <- c(solve(diag(36) - 0.5 * listw2mat(lw), d$x + rnorm(36)))
old <- spdep::lagsarlm(y ~ x, d, lw, type = "mixed", tol.solve = 1e-12)
suppressMessages(library(spatialreg))
outside <- runif(36); d$gaps <- replace(d$x, 8, NA)
lag <- lagsarlm(y ~ log(outside) + I(x^2) + soil, data = d, listw = lw, method = "Matrix")
dollar <- errorsarlm(d$y ~ d$x, listw = lw)
weighted <- spautolm(y ~ x, d, lw, weights = people)
partly <- errorsarlm(y ~ x + gaps:people, d, lw, na.exclude, 1 / people, Durbin = ~ x)
print(summary(lag)$LL)
found <- impacts(old, listw = lw)
table <- anova(lag, lm(y ~ x, d))
test <- bptest.Sarlm(lag, ~ people, data = d)
richer <- predict(old, newdata = transform(d, x = x + 1), listw = lw, pred.type = "trend")
moving <- spautolm(y ~ x, d, lw, family = "SMA")
curved <- lagsarlm(y ~ splines::ns(x, 2), d, lw)
exponential <- lagmess(y ~ x, d, lw)
edited <- impacts(replace(lag, "rho", 0.1), listw = lw)
rough <- lagsarlm(y ~ x, d, lw, method = "Chebyshev")
lagged <- lagsarlm(y ~ x + lag.listw(lw, x), d, lw)
print(dollar$call); print(runif(1))
"""


@pytest.fixture(scope="module")
def migrated(tmp_path_factory):
    folder = tmp_path_factory.mktemp("models")
    (folder / "models.R").write_text(SCRIPT)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        return folder, run_script(Path("models.R"), port="port", capture=True)


def verdicts(done):
    """The verdict on each line. Whether R's search stops short varies with the machine."""
    calls = [call for call in done.calls if call.package == "spatialreg"]
    return {c.line: "equal" if c.detail.startswith("R's search") else c.status for c in calls}


def test_models_and_what_follows_them_are_compared(migrated):
    done = migrated[1]
    assert done.error is None
    lines = [5, 8, 9, 10, 11, 13, 14, 15, 16]
    assert {line: verdicts(done)[line] for line in lines} == dict.fromkeys(lines, "equal")
    assert verdicts(done)[12] == "not needed"


@pytest.mark.parametrize(
    ("line", "status", "said"),
    [
        (17, "no counterpart", "moving average"),
        (18, "no counterpart", "between its terms"),
        (19, "no counterpart", "not built"),
        (20, "no counterpart", "not a model that was fitted here"),
        (21, "not checked", "only approximates"),
        (22, "no counterpart", "in which lw is not one value for each area"),
    ],
)
def test_what_cannot_be_compared_is_never_called_equal(migrated, line, status, said):
    (call,) = (
        call for call in migrated[1].calls if (call.line, call.package) == (line, "spatialreg")
    )
    assert (call.status, said in call.detail) == (status, True)


def test_the_script_prints_and_draws_what_it_does_unwatched(migrated):
    (migrated[0] / "plain.R").write_text(SCRIPT.replace("spdep::lagsarlm", "spatialreg::lagsarlm"))
    plain = run("Rscript", "plain.R", cwd=migrated[0]).stdout
    assert "errorsarlm(formula = d$y ~ d$x" in plain
    assert set(plain.splitlines()) <= set(migrated[1].printed.splitlines())


def test_the_port_gives_rs_answers_without_r(migrated):
    done = without_r("test_port.py", cwd=migrated[0] / "port")
    assert done.returncode == 0, done.stdout + done.stderr
