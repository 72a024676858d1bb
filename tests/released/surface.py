"""What programs can rely on: signatures, result fields, flags and JSON keys.

``interface.json`` holds this description of release 0.1.0, and ``records.json`` what that release
recorded for `calls`. Neither is ever rewritten. For a later release, write a further pair with
``python -m tests.released.surface FOLDER``, which needs spdep 1.4 and smerc.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import re
import shlex
import sys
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
from arealstats.crosscheck.recorder import Recorder

PACKAGES = "core random neighbours weights autocorr rates zoning scan io plot crosscheck"
COUNTS = "map.gpkg --id FIPS --cases SID74 --pop BIR74"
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
)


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


def results_and_keys():
    """Return the columns of each function's result, and the key of each catalogue case."""
    results, keys = {}, {}
    for case in (case for cases in catalogue().values() for case in cases):
        trial = case.trial()
        keys[case.name] = trial.key
        if not trial.name.endswith(("_weights", "_flow")):  # these have a column per area
            results.setdefault(trial.name, set()).update(_fields(trial.result))
    return {name: sorted(fields) for name, fields in results.items() if fields}, keys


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


def json_keys(command):
    """List the paths of the keys in a command's JSON."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        sids = ar.load_example("sids2").set_crs("EPSG:4267").to_crs("EPSG:32119")
        sids.assign(high=np.where(sids.SID74 > 5, "y", "n")).to_file("map.gpkg")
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


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    results, keys = results_and_keys()
    document = {"names": names(), "results": results, "flags": flags(), "keys": keys}
    document["json"] = {command: json_keys(command) for command in COMMANDS}
    parts = (
        f"{json.dumps(part)}: {{\n"
        + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items())
        + "\n}"
        for part, entries in document.items()
    )
    (folder / "interface.json").write_text('{"version": 1,\n' + ",\n".join(parts) + "}\n")
    recorder = Recorder(folder / "records.json", require_r=True)
    for function, args, options in calls():
        recorder(function, *args, **options)
