"""Pin a release: ``python -m tests.released.pin FOLDER``, on its unchanged code and with spdep."""

import contextlib
import json
import pickle
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import pandas as pd

import arealstats as ar
from arealstats.cli import main
from arealstats.crosscheck.catalogue import catalogue, records_of
from arealstats.crosscheck.recording.recorder import Recorder
from tests.released import surface

PICKLED_LIBRARIES = ("numpy", "pandas", "scipy", "geopandas", "shapely")


def write_parts(path, document):
    """Write JSON with a line for each entry of each part."""
    parts = (
        f"{json.dumps(part)}: {{\n"
        + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items())
        + "\n}"
        for part, entries in document.items()
    )
    path.write_text('{"version": 1,\n' + ",\n".join(parts) + "}\n")


def interface():
    """Describe the names, results, flags and JSON keys, and list the keys of the records."""
    return {
        "names": surface.names(),
        "results": surface.results_and_trials()[0],
        "flags": surface.flags(),
        "keys": {n: r.key for group in catalogue() for n, r in records_of(group).items()},
        "json": {command: surface.json_keys(command) for command in surface.COMMANDS},
    }


def results():
    """Return results by name: several of the main kinds, and the smallest of every other kind."""
    places, days, values = surface.invented_study()
    xy, draws = places[["x", "y"]], {"nsim": 99, "seed": 1}
    cases, nb = days.groupby("code").n.sum(), ar.dnearneigh(xy, 0, 1200)
    lw, dated = ar.nb2listw(nb), {"date": "day", "count": "n", **draws}
    found = {
        "Neighbours": nb,
        "Weights": lw,
        "ResultFrame": ar.localmoran_perm(cases, lw, **draws),
        "ResultFrame-rates": ar.eb_est(cases, places.people),
        "ScanResult": ar.scan_test(xy, cases, places.people, **draws),
        "CylinderScan": ar.spacetime_scan_test(xy, days, places.people, **dated),
        "CylinderScan-prospective": ar.spacetime_scan_test(xy, days, prospective=True, **dated),
        "CylinderScan-temporal": ar.temporal_scan_test(days.groupby("day").n.sum(), **draws),
        "CylinderScan-normal": ar.normal_scan_test(xy, values.v, area=values.code, **draws),
        "CylinderScan-ordinal": ar.ordinal_scan_test(xy, values.v, area=values.code, **draws),
    }
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        surface.write_inputs()
        places.assign(n=cases).to_csv("places.csv")
        found["CylinderScan-satscan"] = ar.run_satscan("study.prm", **draws)
        found["read_areas"] = ar.read_areas(
            "places.csv", id="code", x="x", y="y", cases="n", pop="people"
        )
    others = [case.trial().result for group in catalogue().values() for case in group]
    ours = [r for r in others if type(r).__module__.startswith("arealstats.")]
    for result in sorted(ours, key=lambda result: len(pickle.dumps(result))):
        if hasattr(result, "to_frame"):
            found.setdefault(type(result).__name__, result)
    return found


def table_of(result):
    """Return a result's table as lists of plain values, by column."""
    frame = result.to_frame() if hasattr(result, "to_frame") else result
    columns = {"(index)": frame.index, **{str(name): frame[name] for name in frame}}
    return {
        name: [cell if isinstance(cell, int | float) else str(cell) for cell in column.tolist()]
        for name, column in columns.items()
    }


def write_pickles(folder):
    """Pickle the results, and note how each printed and what its table held."""
    folder.mkdir()
    found = results()
    for name, result in found.items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(result, protocol=4))
    contents = {
        "libraries": {name: version(name) for name in PICKLED_LIBRARIES},
        "printed": {n: str(r) for n, r in found.items() if not isinstance(r, pd.DataFrame)},
        "tables": {name: table_of(result) for name, result in found.items()},
    }
    write_parts(folder / "contents.json", contents)


def write_port(folder):
    """Have ``migrate`` port the invented script."""
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        Path("script.R").write_text(surface.R_SCRIPT)
        if main(["migrate", "script.R", "-o", str(folder)]):
            sys.exit("the port does not give R's answers")


def write_records(path):
    """Record R's answers as a user's tests do."""
    recorder = Recorder(path, require_r=True)
    for function, args, options in surface.later_calls():
        recorder(function, *args, **options)


if __name__ == "__main__":
    release = Path(sys.argv[1]).absolute()
    release.mkdir()
    write_records(release / "records.json")
    write_port(release / "port")
    write_pickles(release / "pickles")
    write_parts(release / "interface.json", interface())
