"""Programs and files made with release 0.1.0 keep working."""

import json
import pickle
from pathlib import Path

import pytest

from arealstats.crosscheck.recorder import Recorder
from tests.released import surface

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "interface.json").read_text())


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


def test_names_and_signatures():
    now = surface.names()
    assert set(RELEASED["names"]) - set(now) == set()
    assert {
        n: found for n, old in RELEASED["names"].items() if (found := breaks(old, now[n]))
    } == {}


def test_result_fields_and_the_keys_of_records():
    results, keys = surface.results_and_keys()
    for name, fields in RELEASED["results"].items():
        assert set(fields) <= set(results[name]), name
    assert [name for name, key in RELEASED["keys"].items() if keys.get(name) != key] == []


def test_flags():
    now = surface.flags()
    for command, flags in RELEASED["flags"].items():
        assert set(flags) <= set(now[command]), command


@pytest.mark.parametrize("command", RELEASED["json"])
def test_json_keys(command):
    assert set(RELEASED["json"][command]) <= set(surface.json_keys(command))


def test_records_replay_and_are_left_unchanged():
    before = (HERE / "records.json").read_bytes()
    recorder = Recorder(HERE / "records.json", replay_only=True)
    for function, args, options in surface.calls():
        assert recorder(function, *args, **options).passed
    assert recorder.sources == ["replayed"] * len(json.loads(before)["records"])
    assert (HERE / "records.json").read_bytes() == before


@pytest.mark.parametrize(
    "home", ["flows.LogitFlow", "power.PowerStudy", "candidates.ScoredZones", "result.ScanResult"]
)
def test_pickled_results_find_their_classes(home):
    module, name = home.split(".")
    assert pickle.loads(f"carealstats.scan.{module}\n{name}\n.".encode()).__name__ == name
