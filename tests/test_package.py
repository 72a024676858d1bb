"""The package as a whole: its namespace, start-up and wheel."""

import inspect
import json
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import arealstats as ar
from arealstats.crosscheck.counterparts import COUNTERPARTS

ROOT = Path(__file__).parent.parent
FUNCTIONS = [name for name in ar.__all__ if inspect.isfunction(getattr(ar, name))]


def python(code, *arguments, **options):
    done = subprocess.run(
        [sys.executable, "-c", code, *map(str, arguments)],
        capture_output=True,
        text=True,
        **options,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_import_and_help_load_nothing_heavy():
    code = (
        "import sys; from arealstats.cli import main; main(['scan', '--help']); "
        "print(sorted(sys.modules))"
    )
    loaded = python(code).splitlines()[-1]
    assert not [
        name for name in ("numpy", "numba", "pandas", "matplotlib", "rpy2") if f"'{name}'" in loaded
    ]


def test_an_unknown_name_that_is_like_no_other_gets_no_guess():
    with pytest.raises(AttributeError, match=r"has no attribute 'no_such'$"):
        _ = ar.no_such


def error_for(name):
    with pytest.raises(AttributeError) as caught:
        getattr(ar, name)
    return str(caught.value)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("localG", "local_g"),
        ("EBest", "eb_est"),
        ("globalG_test", "global_g_test"),
        ("local_moran", "localmoran"),
        ("moran_tset", "moran_test"),
        ("Neighbors", "Neighbours"),
        ("LOSH", "losh"),
        ("EBImoran", "ebi_moran_mc"),  # as in ar.EBImoran.mc
    ],
)
def test_a_misspelt_name_is_told_the_right_one_first(written, meant):
    assert re.search(rf"no attribute '{written}'; did you mean {meant}\b", error_for(written))


def test_every_spelling_of_spdep_and_smerc_leads_to_our_name():
    ours = {
        spelling: name
        for name, (package, r_name) in COUNTERPARTS.items()
        if package in ("spdep", "smerc") and name in ar.__all__
        for spelling in (r_name, r_name.replace(".", "_"))
        if spelling not in ar.__all__
    }
    assert len(ours) > 90
    lost = [name for r, name in ours.items() if not re.search(rf"mean .*\b{name}\b", error_for(r))]
    assert lost == []


def test_asking_for_an_unknown_name_loads_no_library():
    code = "import sys, arealstats as ar; print(hasattr(ar, 'localG'), *sys.modules)"
    found, *loaded = python(code).split()
    assert (found, {"numpy", "pandas", "matplotlib"} & set(loaded)) == ("False", set())


def test_a_public_name_loads_only_the_folders_that_it_needs():
    code = "import sys, arealstats as ar; ar.eb_est; print(*sys.modules)"
    loaded = python(code).split()
    assert "arealstats.rates.bayes" in loaded
    assert not [
        name for name in loaded if name.startswith(("arealstats.scan.methods", "matplotlib"))
    ]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_function_has_an_example(name):
    assert ">>>" in getattr(ar, name).__doc__


def test_wheel_works_outside_the_checkout_with_its_cache_elsewhere(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
        capture_output=True,
    )
    site = tmp_path / "site"
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(site)
    for folder in {file.parent for file in site.rglob("*.py")}:
        (folder / "__pycache__").touch()  # a file in the way, so that not even root can cache here
    code = """
import sys, arealstats
from numba.core import event
from arealstats.cli import main
assert arealstats.__file__.startswith(sys.argv[1])
with event.install_recorder("numba:compile") as compiled:
    status = main(["validate", "--replay", "--match", "moran_test[sids", "-o", "out.json"])
print(status, len(compiled.buffer))
"""
    settings = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}
    settings |= {"PYTHONPATH": str(site), "XDG_CACHE_HOME": str(tmp_path / "cache")}
    settings["AREALSTATS_KERNELS"] = "compiled"
    first, second = (python(code, site, cwd=tmp_path, env=settings).split()[-2:] for _ in range(2))
    assert (first[0], second) == ("0", ["0", "0"])
    assert int(first[1]) > 0
    assert json.loads((tmp_path / "out.json").read_text())["counts"]["replayed"] == 2


def test_small_jobs_do_not_even_import_numba(tmp_path):
    code = """
import sys, arealstats as ar
from arealstats.cli import main
main(["demo", "-o", "map.png"])
print("numba" in sys.modules)
"""
    assert python(code, cwd=tmp_path).split()[-1] == "False"
    flags = [str(ar.example_path("sids2")), "--cases", "SID74", "--pop", "BIR74", "--longlat"]
    code = code.replace('["demo", "-o", "map.png"]', repr(["report", *flags]))
    assert python(code, cwd=tmp_path).split()[-1] == "False"


def test_compiling_is_announced_once_and_spares_later_jobs(tmp_path):
    settings = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "AREALSTATS_PROGRESS": "1"}
    job = [
        sys.executable,
        "-c",
        "import arealstats as ar; ar.eb_est([1, 2.5] * 10**6, [9] * 2 * 10**6)",
    ]
    command = [sys.executable, "-m", "arealstats", "compile", "--match", "eb_est"]
    first, later = (
        subprocess.run(line, env=settings, capture_output=True, text=True, check=True).stderr
        for line in (command, job)
    )
    assert (first.count("is compiling"), later.count("is compiling")) == (1, 0)


def test_kernels_run_as_python_when_numba_is_turned_off():
    code = """
import arealstats as ar
nc = ar.load_example("sids2")
for test in (ar.scan_test, ar.zip_scan_test):
    print(test(nc[:20], nc.SID74[:20], nc.BIR74[:20], nsim=5, seed=1).simulations.round(9))
"""
    found = python(code, env=os.environ | {"NUMBA_DISABLE_JIT": "1"})
    assert found == python(code, env=os.environ | {"AREALSTATS_KERNELS": "compiled"})
