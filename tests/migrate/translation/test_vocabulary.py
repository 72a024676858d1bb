"""Each rule against R: translated on tidy data, and then run on data that one run cannot show."""

import re
import shutil
import subprocess
from contextlib import chdir
from pathlib import Path

import pandas as pd
import pytest

from arealstats.crosscheck import r_available
from arealstats.crosscheck.connection.installation import environment_for, rscript_on_path
from arealstats.migrate.judging import judge
from arealstats.migrate.steps import repeat
from arealstats.migrate.translation.layout import formatted
from arealstats.migrate.translation.rules.expressions import RULES
from arealstats.migrate.translation.scopes import UntranslatableError
from arealstats.migrate.translation.syntax import assigned_in
from arealstats.migrate.translation.translator import Translator, translate_script
from arealstats.migrate.watching import watch

CASES = Path(__file__).parent / "cases"
ONLY_IN_THE_REFERENCE_R = (
    "purrr",
    "tidyr",
    "stringr",
    "lubridate",
)  # CI does not give Debian's R these
# Other names of rules that have a case, and those of packages that the tests do not install.
WITHOUT_A_CASE = ("here", "read.xlsx", "read_xls")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    home = tmp_path_factory.mktemp("vocabulary")
    program = rscript_on_path()
    settings = environment_for(program)  # without which conda's R writes maps that have no CRS
    subprocess.run([program, CASES / "data.R"], cwd=home, env=settings, check=True)
    for name in ("first", "second"):
        table = pd.read_csv(home / name / "d.csv", dtype={"code": str})
        table.drop(columns="flag").to_excel(home / name / "d.xlsx", index=False)
    return home


def watched(case, inputs):
    scratch = inputs.with_name(f"{inputs.name}-{case}")
    scratch.mkdir()
    with chdir(inputs):
        run = watch(Path(shutil.copy(CASES / case, inputs)), [], scratch)
    assert run.error is None
    return run, repeat(run.notes, scratch), scratch


def faults_of(case, folder):
    """List the statements that are not translated, or are wrong on the second set of inputs."""
    run, steps, scratch = watched(case, folder / "first")
    judge(steps, scratch)
    first = translate_script(run, steps, scratch)
    second = Translator(*watched(case, folder / "second"))
    second.files.originals = {k: v for k, v in first.files.originals.items() if ":" in k}
    left = [item for block in first.blocks for item in block.to_do]
    faults = [f"{item.line}: {item.text}" for item in left]
    for ours, theirs in zip(first.script.statements, second.script.statements, strict=True):
        lines = [line for block in first.blocks if block.statement is ours for line in block.lines]
        second.kept |= theirs.changed
        place = f"{ours.first_line}: {' '.join(lines)}"
        names = [name for name in assigned_in(ours.node) if name not in first.definitions]
        try:
            second.workspace.run(formatted(lines))
        except UntranslatableError as error:
            faults.append(f"{place}: {error}")
            continue
        second.workspace.results += [
            value for value in second.workspace.values.values() if hasattr(value, "extras")
        ]
        for name in names:
            value = second.script.value(second.script.raw(second.kept[name]))
            if not lines or not second.workspace.holds(first.names.of(name), value):
                faults.append(f"{place}: {name} is not R's")
    return faults


@pytest.mark.r("spdep", "sp")
def test_rs_own_functions_and_those_of_sf_hold_on_other_data(folder):
    assert faults_of("base.R", folder) == []


@pytest.mark.r("sf", "dplyr", "readr", "readxl")
def test_the_tidyverse_holds_on_other_data(folder):
    if not r_available(*ONLY_IN_THE_REFERENCE_R):
        pytest.skip(f"not run: needs {', '.join(ONLY_IN_THE_REFERENCE_R)}")
    assert faults_of("tidy.R", folder) == []


@pytest.mark.r("sfdep", "dplyr", "tidyr")
def test_sfdep_holds_on_other_data(folder):
    assert faults_of("sfdep.R", folder) == []


@pytest.mark.r("spdep", "sp", "foreign")
def test_the_retired_packages_hold_on_other_data(folder):
    assert faults_of("retired.R", folder) == []


def test_every_rule_has_a_case():
    files = [*CASES.glob("*.R"), CASES.parents[1] / "test_port.py"]
    cases = "".join(path.read_text() for path in files if path.name != "data.R")
    called = set(re.findall(r"([\w.]+)\(", cases))
    untested = [name for name in RULES if name not in called and name[0].isalpha()]
    assert sorted(set(untested) - {"if"}) == sorted(WITHOUT_A_CASE)
