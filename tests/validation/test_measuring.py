"""The measurement of ports tells a right port from one that stops, omits or misleads."""

import json
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from validation.ports.__main__ import outcome_table, shortfall
from validation.ports.measuring import Outcome, judge, prepare
from validation.ports.sources import Source

SCRIPT = """\
library(spdep)
areas <- read.csv("areas.csv")
lw <- nb2listw(knn2nb(knearneigh(cbind(areas$x, areas$y), k = 3)))
print(moran.mc(areas$cases, lw, nsim = 99))
print(geary.test(areas$cases, lw))
"""
# A port that is written out here, up to its first statistic. It reads the files in FOLDER.
FIRST_HALF = """\
import sys
import pandas as pd
import arealstats as ar
areas = pd.read_csv(sys.argv[1] + "/areas.csv")
nearest = ar.knearneigh(areas[["x", "y"]].to_numpy(), k=3)
lw = ar.nb2listw(ar.knn2nb(nearest, row_names=range(1, len(areas) + 1)))
ar.moran_mc(areas["cases"].to_numpy(), lw, nsim=99, seed=1)
"""
STOP = 'sys.exit("port.py stops at R line 5: a value is frozen")\n'


@pytest.fixture(scope="module")
def prepared(tmp_path_factory):
    folder, work = tmp_path_factory.mktemp("script"), tmp_path_factory.mktemp("work")
    generator = np.random.default_rng(1)
    areas = pd.DataFrame(generator.random((20, 2)).round(4), columns=["x", "y"])
    areas.assign(cases=generator.integers(50, 500, 20)).to_csv(folder / "areas.csv", index=False)
    (folder / "script.R").write_text(SCRIPT)
    source = Source(folder=folder, script="script.R", areas=["areas.csv"], row=7, keep=["x", "y"])
    prepare(source, work)
    return source, work


@pytest.fixture
def work(prepared, tmp_path):
    return shutil.copytree(prepared[1], tmp_path / "work")


@pytest.fixture
def outcome_of(prepared, work):
    def run(port):
        (work / "old/port/port.py").write_text(port)
        outcome = judge(prepared[0], work)
        assert (outcome.statistics, outcome.changed) == (2, 2)
        return outcome.verdict, outcome.equal, outcome.detail

    return run


@pytest.mark.r("spdep")
class TestJudging:
    def test_the_port_that_migrate_writes_is_right(self, outcome_of, work):
        assert outcome_of((work / "old/port/port.py").read_text()) == ("right", 2, "")

    def test_a_port_that_gives_the_old_figures_is_wrong_even_if_it_then_stops(
        self, outcome_of, prepared
    ):
        stale = FIRST_HALF.replace("sys.argv[1]", repr(str(prepared[0].folder)))
        assert outcome_of(stale + STOP)[:2] == ("wrong", 0)

    def test_a_printed_figure_that_r_does_not_give_is_wrong(self, outcome_of):
        outcome = outcome_of(FIRST_HALF + "print('p = 0.1129')")
        assert outcome == ("wrong", 1, "it prints 'p = 0.1129'")

    def test_a_stop_names_its_line_and_a_failure_does_not(self, outcome_of):
        outcome = outcome_of(FIRST_HALF + STOP)
        assert outcome == ("stopped", 1, "stops at R line 5: a value is frozen")
        assert outcome_of("raise KeyError('cases')") == ("failed", 0, "KeyError: 'cases'")

    @pytest.mark.parametrize("has_answer", [True, False])
    def test_a_port_that_omits_a_statistic_is_not_right(self, prepared, work, has_answer):
        if not has_answer:  # as when migrate leaves the call out of both ports
            path = work / "fresh/port/r_answers.json"
            answers = json.loads(path.read_text())
            del answers["records"]["geary_test 1, from R line 5"]
            path.write_text(json.dumps(answers))
        (work / "old/port/port.py").write_text(FIRST_HALF)
        outcome = judge(prepared[0], work)
        assert (outcome.verdict, outcome.statistics, outcome.equal) == ("incomplete", 2, 1)
        assert outcome.detail.endswith("from R line 5")

    def test_files_that_change_no_answer_measure_nothing(self, prepared, work):
        shutil.copy(work / "old/port/r_answers.json", work / "fresh/port")
        outcome = judge(prepared[0], work)
        assert outcome.verdict == "not measured"
        assert outcome.detail == "the changed files change no statistic"

    def test_a_call_with_no_counterpart_is_hand_work_unless_it_is_to_another_package(
        self, prepared, work
    ):
        path = work / "fresh/report.json"
        report = json.loads(path.read_text())
        call = {"line": 9, "internal": False}
        report["calls"] += [
            call | {"function": "gwr", "package": "spgwr", "status": "not checked"},
            call | {"function": "stsls", "package": "spatialreg", "status": "no counterpart"},
            call | {"function": "mstree", "package": "spdep", "status": "no counterpart"},
            call | {"function": "lagsarlm", "package": "spatialreg", "status": "error"},
        ]
        path.write_text(json.dumps(report))
        outcome = judge(prepared[0], work)
        assert (outcome.verdict, outcome.other_calls) == ("incomplete", ["gwr", "stsls"])
        assert outcome.detail == "the port lacks mstree, from R line 9"


@pytest.mark.r("spatialreg")
def test_a_verified_known_difference_is_not_a_wrong_figure(prepared, tmp_path):
    folder = shutil.copytree(prepared[0].folder, tmp_path / "script")
    fit = "fit <- spatialreg::GMerrorsar(cases ~ x, areas, lw)\n"
    (folder / "script.R").write_text(SCRIPT[: SCRIPT.index("print(")] + fit)
    source = replace(prepared[0], folder=folder)
    prepare(source, tmp_path / "work")
    calls = json.loads((tmp_path / "work/fresh/report.json").read_text())["calls"]
    assert calls[-1]["status"] == "known difference"
    assert judge(source, tmp_path / "work").verdict == "right"


def outcomes(*verdicts):
    return {f"s{number}": Outcome(verdict=verdict) for number, verdict in enumerate(verdicts)}


def test_the_target_is_four_in_five_right_and_none_wrong():
    assert shortfall(outcomes(*["right"] * 16, *["stopped"] * 4)) is None
    assert "under 80%" in shortfall(outcomes(*["right"] * 15, *["not measured"] * 5))
    assert shortfall(outcomes(*["right"] * 19, "wrong")).endswith("wrong figure: s19")


def test_the_table_counts_each_verdict():
    lines = outcome_table(outcomes("right", "right", "stopped", "not measured")).splitlines()
    assert lines[0] == "| Scripts | Right | Incomplete | Stopped | Failed | Wrong | Not measured |"
    assert lines[2] == "| 4 | 2 | 0 | 1 | 0 | 0 | 1 |"
