"""Programs and files made with each release keep working."""

import dataclasses
import json
import os
import pickle
import re
import shutil
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pandas as pd
import pytest
from packaging.version import Version

import arealstats as ar
from arealstats.crosscheck.catalogue import catalogue, records_of
from arealstats.crosscheck.recording.recorder import Recorder
from arealstats.crosscheck.recording.records import Record
from tests.released import pin, surface

HERE = Path(__file__).parent
FOLDERS = {"3f26db8": HERE, "88de87d": HERE / "88de87d"}
RELEASES = {name: json.loads((f / "interface.json").read_text()) for name, f in FOLDERS.items()}
COMMANDS = {command for released in RELEASES.values() for command in released["json"]}
PICKLES = sorted(HERE.glob("*/pickles/*.pickle"))


def breaks(old, new):
    """Say which calls that the parameters `old` took, `new` would refuse or read otherwise."""
    before, after = ([p[0] for p in side if p[1].startswith("POSITIONAL")] for side in (old, new))
    problems = [] if after[: len(before)] == before else ["the order"]
    now = {name: (kind, default) for name, kind, default in new}
    for name, kind, default in old:
        widened = kind == "KEYWORD_ONLY" and now.get(name, [None])[0] == "POSITIONAL_OR_KEYWORD"
        if name not in now or not (now[name][0] == kind or widened):
            problems.append(name)
        elif default is not None and now[name][1] != default:
            problems.append(f"the default of {name}")
    added = set(now) - {name for name, *_ in old}
    return problems + [n for n in added if now[n][1] is None and not now[n][0].startswith("VAR")]


@pytest.mark.parametrize(
    "changed",
    [
        lambda y, x, *, k=1: 0,
        lambda x, y, *, k=2: 0,
        lambda x, y: 0,
        lambda x, *, y, k=1: 0,
        lambda x, y, *, k=1, more: 0,
    ],
)
def test_a_break_is_seen(changed):
    old = surface.parameters(lambda x, y, *, k=1: 0)
    assert breaks(old, surface.parameters(changed))
    assert not breaks(old, surface.parameters(lambda x, y=0, k=1, *, more=None: 0))


@pytest.mark.parametrize("release", RELEASES)
def test_names_and_signatures(release):
    then, now = RELEASES[release]["names"], surface.names()
    assert set(then) - set(now) == set()
    assert {n: found for n, old in then.items() if (found := breaks(old, now[n]))} == {}


def test_result_fields_and_the_keys_of_records():
    results, trials = surface.results_and_trials()
    records = {name: r for group in catalogue() for name, r in records_of(group).items()}
    for released in RELEASES.values():
        for name, fields in released["results"].items():
            assert set(fields) <= set(results[name]), name
        for name, key in released["keys"].items():
            assert records[name].key == key, name
            as_released = Record(key, records[name].answer)
            assert as_released.is_for(trials[name]), name


@pytest.mark.parametrize("release", RELEASES)
def test_flags(release):
    now = surface.flags()
    for command, flags in RELEASES[release]["flags"].items():
        assert set(flags) <= set(now[command]), command


@pytest.mark.parametrize(
    "command",
    [
        pytest.param(command, marks=pytest.mark.r("spdep") if "script.R" in command else ())
        for command in sorted(COMMANDS)
    ],
)
def test_json_keys(command):
    then = {key for released in RELEASES.values() for key in released["json"].get(command, ())}
    assert then - set(surface.json_keys(command)) == set()


@pytest.mark.parametrize(
    ("release", "calls"), [("3f26db8", surface.calls), ("88de87d", surface.later_calls)]
)
def test_records_replay_and_are_left_unchanged(release, calls):
    path = FOLDERS[release] / "records.json"
    before, recorder = path.read_bytes(), Recorder(path, replay_only=True)
    for function, args, options in calls():
        assert recorder(function, *args, **options).passed
    assert recorder.sources == ["replayed"] * len(json.loads(before)["records"])
    assert path.read_bytes() == before


def test_a_port_runs_without_r(tmp_path):
    port = shutil.copytree(FOLDERS["88de87d"] / "port", tmp_path / "port")
    done = subprocess.run(
        [sys.executable, port / "test_port.py"],
        env=os.environ | {"PATH": ""},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    count = len(json.loads((port / "r_answers.json").read_text())["records"])
    assert f"All {count} answers are equal" in done.stdout


def figures(text):
    return set(re.findall(r"\d+(?:\.\d+)?", text))


def to_rounding(cell):
    return pytest.approx(cell, rel=1e-12, abs=0, nan_ok=True) if isinstance(cell, float) else cell


def unset_fields(result):
    """Name the fields that a result's class has now and it lacks, and likewise for its parts."""
    if isinstance(result, list | tuple):
        return [name for item in result for name in unset_fields(item)]
    if not dataclasses.is_dataclass(result):
        return []
    names = [field.name for field in dataclasses.fields(result)]
    parts = [getattr(result, name) for name in names if hasattr(result, name)]
    return [name for name in names if not hasattr(result, name)] + unset_fields(parts)


@pytest.mark.parametrize("path", PICKLES, ids=lambda path: f"{path.parts[-3]}-{path.stem}")
def test_pickled_results_open_whole(path):
    contents = json.loads((path.parent / "contents.json").read_text())
    for library, then in contents["libraries"].items():
        if Version(version(library)).release[:2] < Version(then).release[:2]:
            pytest.skip(f"not run: pickles of {library} {then} need not open in an older one")
    result = pickle.loads(path.read_bytes())
    assert unset_fields(result) == []
    table = pin.table_of(result)
    for column, cells in contents["tables"][path.stem].items():
        assert table[column] == [to_rounding(cell) for cell in cells], column
    if isinstance(result, pd.DataFrame):
        assert result.columns[0] in str(result)
    else:
        assert figures(contents["printed"][path.stem]) <= figures(str(result))
    if path.stem == "ResultFrame":  # which needs what a copy of the frame knows of its origin
        assert list(ar.hotspot(result.copy(), cutoff=0.5).index) == list(result.index)


@pytest.mark.parametrize(
    "home", ["flows.LogitFlow", "power.PowerStudy", "candidates.ScoredZones", "result.ScanResult"]
)
def test_pickled_results_find_their_classes(home):
    module, name = home.split(".")
    assert pickle.loads(f"carealstats.scan.{module}\n{name}\n.".encode()).__name__ == name
