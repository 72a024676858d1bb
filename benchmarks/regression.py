"""``python -m benchmarks.regression [--trial] [--write]``: a lag model beside spatialreg and spreg.

``--trial`` runs every peer on a small map instead, to see that they work and agree.
"""

import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

import arealstats as ar
from arealstats.core.types import Floats
from validation.regions import markdown, publish

from . import inputs, machine
from .jobs import Job
from .rows import HEADER, peer_rows
from .turns import measure
from .worker import OURS

Figures: TypeAlias = dict[str, Floats]
Check: TypeAlias = Callable[[Figures, Figures], bool]

FORMULA = "y ~ a + b + c"
DENSE, SPARSE = "spatialreg", 'spatialreg, "Matrix"'
# A small fit comes first, so that R's time leaves out the loading of its methods.
_SPATIALREG = """
suppressMessages({{library(spdep); library(spatialreg)}})
run <- function(d, lw) {{
  fit <- lagsarlm({formula}, d, lw, method = "{method}")
  list(fit = fit, impacts = {impacts})
}}
d <- read.csv("d.csv"); links <- read.csv("links.csv")
nb <- structure(unname(split(links$to, links$from)), class = "nb", region.id = rownames(d))
lw <- nb2listw(nb)
small <- run(d[1:100, ], nb2listw(cell2nb(10, 10)))
took <- system.time(found <- run(d, lw))
say <- function(name, values) cat(name, sprintf("%.17g", values), "\\n")
say("seconds", took[["elapsed"]])
say("estimates", coef(found$fit))
say("loglik", logLik(found$fit))
say("errors", c(found$fit$rho.se, found$fit$rest.se))
say("impacts", c(found$impacts$direct, found$impacts$total))
"""
_IMPACTS_IN_R = {
    "eigen": "impacts(fit, listw = lw)",
    "Matrix": 'impacts(fit, tr = trW(as(lw, "CsparseMatrix"), type = "MC"))',
}


def lag_model(frame: pd.DataFrame, nb: ar.Neighbours, *, impacts: bool) -> Figures:
    """Fit the model with new weights, so that no run finds what an earlier one has worked out."""
    fit = ar.lagsarlm(FORMULA, frame, ar.nb2listw(nb))
    terms = fit.to_frame()
    figures = {
        "estimates": terms["estimate"].to_numpy(),
        "errors": terms["std_error"].to_numpy(),
        "loglik": np.array([fit.loglik]),
    }
    if impacts:
        assert not fit.approximation, "this job is to have exact standard errors"
        figures["impacts"] = ar.impacts(fit)[["direct", "total"]].to_numpy().T.ravel()
    return figures


def _agreeing_in(names: list[str], tolerance: float) -> Check:
    return lambda theirs, ours: all(
        np.allclose(theirs[name], ours[name], rtol=tolerance, atol=0) for name in names
    )


def _in_r(code: str, folder: str | None = None) -> str:
    command = ["Rscript", "-e", code]
    return subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout


def _r_versions() -> str:
    """Name the versions of R and spatialreg, and R's BLAS. Raise ImportError without them."""
    code = (
        'cat(sprintf("R %s with %s, spatialreg %s", getRversion(), '
        'basename(extSoftVersion()[["BLAS"]]), packageVersion("spatialreg")))'
    )
    try:
        return _in_r(code)
    except (FileNotFoundError, subprocess.CalledProcessError):
        raise ImportError("spatialreg") from None


def spatialreg(
    method: str, frame: pd.DataFrame, nb: ar.Neighbours, *, impacts: bool
) -> tuple[Callable[[], Figures], Check, Callable[[Figures], float]]:
    """Fit it in a new R process. Only the dense method's errors and impacts are exact."""
    _r_versions()
    holder = tempfile.TemporaryDirectory()
    frame.to_csv(Path(holder.name, "d.csv"), index=False)
    links = pd.DataFrame({"from": nb.origins + 1, "to": nb.indices + 1})
    links.to_csv(Path(holder.name, "links.csv"), index=False)
    script = _SPATIALREG.format(
        formula=FORMULA, method=method, impacts=_IMPACTS_IN_R[method] if impacts else "NULL"
    )

    def run() -> Figures:
        lines = map(str.split, _in_r(script, holder.name).splitlines())
        return {name: np.array(values, float) for name, *values in lines}

    exact = ["errors", "impacts"] if method == "eigen" else []
    agrees = _agreeing_in(["estimates", "loglik", *exact], 1e-6)
    return run, agrees, lambda figures: float(figures["seconds"][0])


def spreg_lag(
    frame: pd.DataFrame, nb: ar.Neighbours, *, impacts: bool
) -> tuple[Callable[[], Figures], Check]:
    """Fit it by spreg's sparse method, whose search stops at 1e-7."""
    from libpysal.weights import W
    from spreg import ML_Lag

    y, x = frame[["y"]].to_numpy(), frame[["a", "b", "c"]].to_numpy()

    def run() -> Figures:
        weights = W({area: row.tolist() for area, row in enumerate(nb)})
        weights.transform = "r"
        fit = ML_Lag(y, x, weights, method="LU", spat_impacts="full" if impacts else None)
        return {  # spreg has rho last
            "estimates": np.roll(fit.betas.ravel(), 1),
            "errors": np.roll(fit.std_err, 1),
            "loglik": np.array([fit.logll]),
        }

    return run, _agreeing_in(["estimates", "errors", "loglik"], 1e-5)


_PEERS = {DENSE: partial(spatialreg, "eigen"), SPARSE: partial(spatialreg, "Matrix")}


def _job(n: int, *against: str, impacts: bool) -> Job:
    peers = _PEERS | {"spreg": spreg_lag}
    return Job(lag_model, partial(inputs.lagged, n), {"impacts": impacts}, against, peers)


TRIAL = "lagsarlm and impacts, 600 areas"
JOBS = {
    TRIAL: _job(600, DENSE, SPARSE, "spreg", impacts=True),
    "lagsarlm and impacts, 3,000 areas": _job(3000, DENSE, SPARSE, "spreg", impacts=True),
    # The other two peers invert a matrix with a row and a column for each area.
    "lagsarlm, 100,000 areas": _job(100_000, SPARSE, impacts=False),
}


def main() -> None:
    """Print the table; fail if a peer's answer differs."""
    names = [TRIAL] if "--trial" in sys.argv else [name for name in JOBS if name != TRIAL]
    results = {name: measure(name, [OURS, *JOBS[name].against]) for name in names}
    rows = [row for name, found in results.items() for row in peer_rows(name, JOBS[name], found)]
    sides = {side for found in results.values() for side in found}
    versions = [f"SciPy {metadata.version('scipy')}"]
    if "spreg" in sides:
        versions.append(f"spreg {metadata.version('spreg')}")
    if SPARSE in sides:
        versions.append(_r_versions())
    heading = f"{machine.hardware()}; {', '.join(versions)}."
    publish("performance.md", "regression", f"{heading}\n\n{markdown(HEADER, rows)}")
    agree = all(side["agrees"] for found in results.values() for side in found.values())
    sys.exit(0 if agree else "a peer's answer differs")


if __name__ == "__main__":
    main()
