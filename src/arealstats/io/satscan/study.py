"""The ways in: a study from SaTScan's files, its table of locations, and its scan."""

from __future__ import annotations

import datetime

import pandas as pd

from arealstats.core.errors import InputError, listing, spelt
from arealstats.core.files import as_path
from arealstats.core.types import File, Workers
from arealstats.io.parameters import documented
from arealstats.io.satscan.case_files import Day, read_case_file, satscan_files
from arealstats.io.satscan.parameter_files import read_parameter_file
from arealstats.io.satscan.recognition import is_parameter_file
from arealstats.io.study.study import Study
from arealstats.random.stream import Seed
from arealstats.scan.result import ScanResult


def study_from_satscan(
    file: File,
    *,
    geo: File | None = None,
    pop: File | None = None,
    ctl: File | None = None,
    longlat: bool = False,
    start: Day = None,
    end: Day = None,
    encoding: str | None = None,
) -> Study:
    """Read a parameter file, which is known by its content, or else a case file.

    The other arguments are those of `read_satscan`. A parameter file takes only `encoding`.
    """
    path = as_path(file)
    if not is_parameter_file(path):
        paths = satscan_files(path, geo, pop, ctl)
        return read_case_file(paths, longlat=longlat, start=start, end=end, encoding=encoding)
    others = {"geo": geo, "pop": pop, "ctl": ctl, "longlat": longlat, "start": start, "end": end}
    if given := [spelt(name) for name, value in others.items() if value]:
        raise InputError(
            f"a parameter file holds its own settings, and does not take {listing(given)}"
        )
    return read_parameter_file(path, encoding)


@documented
def read_satscan(
    cas: File,
    geo: File | None = None,
    *,
    pop: File | None = None,
    ctl: File | None = None,
    longlat: bool = False,
    start: int | str | datetime.date | None = None,
    end: int | str | datetime.date | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read SaTScan's case, coordinate, and population or control files.

    Parameters
    ----------
    cas, geo, pop, ctl : path
        By default the files named like `cas`. `pop` makes a Poisson analysis, with any covariates
        and census dates, and `ctl` a Bernoulli one.
    longlat : bool
        The coordinates are latitude then longitude, and not Cartesian.
    start, end : int or str, optional
        The study period, as years or dates; by default the whole years that the cases span. A
        year of two digits takes its century from them, and without them is in the 1900s.

    Returns
    -------
    DataFrame
        By location: ``x`` and ``y`` (longitude first), ``cases``, ``population`` (the mean over the
        period, or cases plus controls), ``expected`` (adjusted for covariates), and ``at_risk``,
        the population as adjusted. Scan with ``pop=table.at_risk`` to bound zones as SaTScan does.
        ``attrs["type"]`` is "poisson" or "binomial". Locations that share a point are one row, and
        ``attrs["merged"]`` lists their ids. With `longlat`, ``attrs["earth"]`` makes a scan of
        ``table[["x", "y"]]`` measure on SaTScan's sphere. ``attrs["read"]`` is a dict that says
        what was read: the totals, and the rules that were applied.

    Examples
    --------
    >>> for kind, text in {"cas": "a 2\\nb 0", "ctl": "a 1\\nb 5", "geo": "a 0 0\\nb 1 0"}.items():
    ...     _ = (tmp_path / f"study.{kind}").write_text(text)
    >>> ar.read_satscan(tmp_path / "study.cas").population.to_dict()
    {'a': 3.0, 'b': 5.0}
    """
    paths = satscan_files(cas, geo, pop, ctl)
    return read_case_file(paths, longlat=longlat, start=start, end=end, encoding=encoding).areas


@documented
def run_satscan(
    file: File,
    *,
    nsim: int | None = None,
    seed: Seed = None,
    cl: Workers | None = None,
    encoding: str | None = None,
) -> ScanResult:
    """Run the study in a SaTScan parameter file, without SaTScan.

    A setting that would change the clusters, and that is not supported, is refused by name. Data
    files that are not where the settings say are sought beside the parameter file.

    Parameters
    ----------
    file : path
        A parameter file of SaTScan 7 to 10, under any name.
    nsim : int, optional
        The replicates, in place of the file's ``MonteCarloReps``.
    seed : int, RStream or Generator, optional
        Where the draws come from. Without it they are the same in each run, as in SaTScan.
    cl : dask.distributed.Client or concurrent.futures.Executor, optional
        Run the replicates there. The result is the same.

    Returns
    -------
    ScanResult
        SaTScan's ``clusters``, significant or not.

    Examples
    --------
    >>> _ = (tmp_path / "s.cas").write_text("a 1 1\\na 9 2\\na 1 3\\na 1 4")
    >>> _ = (tmp_path / "s.prm").write_text(
    ...     "CaseFile=s.cas\\nAnalysisType=2\\nPrecisionCaseTimes=4\\nTimeAggregationUnits=4\\n"
    ...     "StartDate=1\\nEndDate=4"
    ... )
    >>> best = ar.run_satscan(tmp_path / "s.prm").clusters[0]
    >>> best.start, best.cases, best.expected
    (2, 9.0, 3.0)
    """
    study = read_parameter_file(as_path(file), encoding)
    assert study.prepared is not None
    return study.prepared.run(nsim=nsim, seed=seed, cl=cl)
