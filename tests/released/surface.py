"""What programs can rely on: signatures, result fields, flags, JSON keys and saved files.

``interface.json`` holds this description of release 3f26db8, and ``records.json`` what that release
recorded for `calls`. Each later release has a folder, named for its commit, which
``python -m tests.released.pin FOLDER`` writes. None of these files is ever rewritten.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import re
import shlex
import tempfile
from importlib import import_module
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import typer

import arealstats as ar
from arealstats.cli import app, main
from arealstats.crosscheck.catalogue import catalogue

PACKAGES = """core random neighbours weights autocorr rates zoning scan io plot crosscheck
    interactive report migrate"""
COUNTS = "map.gpkg --id FIPS --cases SID74 --pop BIR74"
DATED = "days.csv --id code --x x --y y --cases n --date day --nsim 99 --seed 1"
VALUES = "values.csv --id code --x x --y y --var v --nsim 99 --seed 1"
COMMANDS = (
    "neighbours map.gpkg --id FIPS",
    f"autocorr {COUNTS} --nsim 9 --test moran --test geary --test g --test ebi",
    "autocorr map.gpkg --var high --nsim 9 --test joincount",
    *(f"lisa {COUNTS} --nsim 9 --test {test}" for test in ("moran", "g", "gstar", "geary")),
    *(f"smooth {COUNTS} --method {how}" for how in ("global", "local", "probmap", "choynowski")),
    *(
        f"scan {COUNTS} --nsim 9 --seed 1 --method {method}"
        for method in ("circular", "zip", "tango --kappa 1", "morancr", "optimal-ubpop")
    ),
    f"report {COUNTS} --nsim 9",
    "validate --replay --match moran_test[sids]",
    "doctor",
    f"scan {DATED} --pop people",
    f"scan {DATED} --prospective",
    f"scan {DATED} --method temporal",
    *(f"scan {VALUES} --method {m}" for m in ("normal", "exponential", "ordinal", "multinomial")),
    "scan study.prm --seed 1",
    f"report {DATED} --pop people",
    "report study.prm --seed 1",
    "migrate script.R",
)
PARAMETER_FILE = """\
CaseFile=study.cas
CoordinatesFile=study.geo
PrecisionCaseTimes=3
StartDate=2024/3/1
EndDate=2024/3/14
CoordinatesType=0
AnalysisType=4
ModelType=2
ScanAreas=1
TimeAggregationUnits=3
TimeAggregationLength=1
MonteCarloReps=999
"""
# Its port has data of each kind: CSV, Parquet and JSON.
R_SCRIPT = """\
suppressMessages(library(spdep))
x <- c(1, 5, 2, 8, 3, 9, 4, 7, 6, 12, 10, 11) / 7
grid <- cell2nb(3, 4)
lw <- nb2listw(grid)
moran.test(x, lw)
set.seed(1)
moran.mc(x, lw, nsim = 19)
joincount.test(factor(ifelse(x > 1, "high", "low")), nb2listw(grid, style = "B"))
near <- knn2nb(knearneigh(cbind(sqrt(1:12), x), k = 2))
grid[[1]] <- c(grid[[1]], 12L)
grid[[12]] <- c(1L, grid[[12]])
geary.test(x, nb2listw(grid))
lw$weights[[1]] <- c(0.25, 0.75)
lag.listw(lw, x)
"""


def parameters(function):
    """List [name, kind, default] for each parameter."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def names():
    """Describe everything in each package's ``__all__``."""
    found = {}
    for package in ("", *(f".{name}" for name in PACKAGES.split())):
        module = import_module(f"arealstats{package}")
        for name in module.__all__:
            item, path = getattr(module, name), f"{module.__name__}.{name}"
            found[path] = []
            if package and inspect.isfunction(item):
                found[path] = parameters(item)
            elif package and inspect.isclass(item) and issubclass(item, Exception):
                found |= {f"{path} is {base.__name__}": [] for base in item.__mro__}
            elif package and inspect.isclass(item):
                found[path] = parameters(item)
                for member in (m for m in dir(item) if not m.startswith("_")):
                    value = getattr(item, member)
                    found[f"{path}.{member}"] = parameters(value) if callable(value) else []
    return found


def _fields(result):
    if isinstance(result, pd.DataFrame):
        more = [
            f"{part}.{k}" for part in ("extras", "parameters") for k in getattr(result, part, ())
        ]
        return [*map(str, result.columns), *more]
    if dataclasses.is_dataclass(result):
        return [f"to_frame.{column}" for column in result.to_frame()]
    return list(getattr(result, "_fields", ()))


def results_and_trials():
    """Return the columns of each function's result, and the trial of each catalogue case."""
    results, trials = {}, {}
    for case in (case for cases in catalogue().values() for case in cases):
        trial = trials[case.name] = case.trial()
        if not trial.name.endswith(("_weights", "_flow")):  # these have a column per area
            results.setdefault(trial.name, set()).update(_fields(trial.result))
    return {name: sorted(fields) for name, fields in results.items() if fields}, trials


def flags():
    """List every spelling of each command's flags, and whether it takes a value."""
    return {
        name: sorted(
            option + ("" if p.is_flag else "=")
            for p in command.params
            for option in p.opts
            if option.startswith("-")
        )
        for name, command in typer.main.get_command(app).commands.items()
    }


def _paths(node, prefix):
    if isinstance(node, list):
        return {path for item in node for path in _paths(item, f"{prefix}[]")} | {prefix}
    if isinstance(node, dict) and not re.search(r"\.(neighbours|hotspots)$", prefix):
        return {path for key, item in node.items() for path in _paths(item, f"{prefix}.{key}")}
    return {f"{prefix}={node}" if prefix == ".version" else prefix}


def invented_study():
    """Return nine places, their daily cases with a late outbreak in one, and a value per case."""
    k = np.arange(9)
    places = pd.DataFrame(
        {"x": k % 3 * 1000.0 + 7 * k, "y": k // 3 * 1100.0, "people": 1000 + 50 * k},
        pd.Index(list("ABCDEFGHI"), name="code"),
    )
    keys = [places.index, pd.date_range("2024-03-01", periods=14)]
    days = pd.MultiIndex.from_product(keys, names=["code", "day"]).to_frame(index=False)
    days["n"] = np.arange(len(days)) ** 2 % 5 % 3
    days.loc[(days.code == "E") & (days.day > "2024-03-11"), "n"] += 9
    values = pd.DataFrame({"code": places.index.repeat(12), "v": np.arange(108) % 3 + 1})
    values.loc[values.code == "E", "v"] = 9
    return places, days, values


def write_inputs():
    """Write the files that `COMMANDS` read to the working folder."""
    sids = ar.load_example("sids2").set_crs("EPSG:4267").to_crs("EPSG:32119")
    sids.assign(high=np.where(sids.SID74 > 5, "y", "n")).to_file("map.gpkg")
    places, days, values = invented_study()
    days.join(places, on="code").to_csv("days.csv", index=False)
    values.join(places, on="code").to_csv("values.csv", index=False)
    places[["x", "y"]].to_csv("study.geo", sep=" ", header=False)
    days.loc[days.n > 0, ["code", "n", "day"]].to_csv(
        "study.cas", sep=" ", header=False, index=False, date_format="%Y/%m/%d"
    )
    Path("study.prm").write_text(PARAMETER_FILE)
    Path("script.R").write_text(R_SCRIPT)


def json_keys(command):
    """List the paths of the keys in a command's JSON."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        write_inputs()
        with contextlib.redirect_stdout(io.StringIO()) as out:
            main([*shlex.split(command), "--json"])
    return sorted(_paths(json.loads(out.getvalue()), ""))


def calls():
    """List calls such as a user's suite holds, on inputs unlike the catalogue's."""
    nc = ar.load_example("sids2").set_crs("EPSG:4267").sort_values("NAME")
    city = ar.load_example("columbus")
    nested = city.set_index(["EW", "POLYID"])
    nb, bare = ar.poly2nb(nc), ar.knn2nb(ar.knearneigh(city[["X", "Y"]].to_numpy(), k=3))
    lw, rate, draws = ar.nb2listw(nb), nc.SID74 / nc.BIR74, {"nsim": 19, "seed": 3}
    counts, few = (nc, nc.SID74, nc.BIR74), ar.nb2listw(bare)
    flat = geopandas.GeoSeries.from_xy(city.X, city.Y, np.zeros(49))
    return [
        (ar.poly2nb, [nc], {"queen": False}),
        (ar.poly2nb, [nested], {}),
        (ar.knearneigh, [nc], {"k": 4}),
        (ar.knearneigh, [flat], {"k": 2}),
        (ar.dnearneigh, [nc, 0, 50], {}),
        (ar.nbdists, [nb, nc], {}),
        (ar.union_nb, [ar.poly2nb(city), bare], {}),
        (ar.lag_listw, [lw, rate.sort_index()[nc.index]], {}),
        (ar.moran_test, [rate.to_numpy(), lw], {}),
        (ar.moran_mc, [rate, lw], {"nsim": 19, "seed": ar.RStream(5)}),
        (ar.geary_test, [nested.CRIME, ar.nb2listw(ar.poly2nb(nested))], {}),
        (ar.geary_test, [city.sort_values("INC").CRIME, ar.nb2listw(ar.poly2nb(city))], {}),
        (ar.joincount_test, [city.EW, few], {}),
        (ar.localmoran_perm, [city.CRIME, few], {"nsim": 19, "iseed": 2}),
        (ar.localmoran_bv, [city.CRIME, city.INC, few], draws),
        (ar.local_g_perm, [city.CRIME, few], draws),
        (ar.local_c_perm, [city.CRIME, few], draws),
        (ar.hotspot, [ar.local_g(city.CRIME, few)], {"cutoff": 0.1}),
        (ar.hotspot, [ar.local_c_perm(city.CRIME, few, **draws)], {"cutoff": 0.1}),
        (ar.eb_local, [nc.SID74, nc.BIR74, nb], {}),
        (ar.skater, [ar.mstree(ar.nb2listw(ar.poly2nb(city)), ini=0), city[["INC"]], 2], {}),
        (ar.scan_test, counts, {"longlat": True, **draws}),
        (ar.scan_test, counts, {"longlat": True, "rates": "low", "ubpop": 0.05, **draws}),
        (ar.flex_test, [*counts, nb], {"k": 4, "longlat": True, **draws}),
        (ar.zip_scan_test, counts, {"longlat": True, "ubpop": 0.05, "nsim": 3, "seed": 3}),
    ]


def later_calls():
    """List the calls whose records releases since 88de87d hold. Any spdep from 1.2 answers them."""
    city = ar.load_example("columbus").set_index("POLYID")
    nb = ar.poly2nb(city)
    lw, xy = ar.nb2listw(nb), city[["X", "Y"]].to_numpy()
    inverse = ar.nb2listw(nb, glist=[1 / d for d in ar.nbdists(nb, xy)])
    return [
        (ar.poly2nb, [city], {}),
        (ar.knearneigh, [xy], {"k": 3}),
        (ar.moran_test, [city.CRIME, lw], {"alternative": "two.sided"}),
        (ar.moran_test, [city.CRIME / city.INC, inverse], {}),
        (ar.moran_mc, [city.CRIME, lw], {"nsim": 19, "seed": ar.RStream(5)}),
        (ar.geary_test, [city.HOVAL * 1e-20, lw], {}),
        (ar.lag_listw, [inverse, city.INC - 15], {}),
        (ar.eb_est, [city.CRIME.round(), 100 * city.HOVAL], {}),
        (ar.expected_counts, [[[1, 2], [3, 5], [0, 4]], [[10, 30], [25, 35], [15, 20]]], {}),
    ]
