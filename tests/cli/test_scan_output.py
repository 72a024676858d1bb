"""arealstats scan -o page.html."""

import shlex
from pathlib import Path

import pandas as pd
import pytest

import arealstats as ar
from arealstats.cli import main
from tests.report.reading import code_of, text_of

PLACES = "t.csv --id id --x x --y y --name town"
COUNTS = f"{PLACES} --cases n --pop pop --where day=3"


@pytest.fixture(autouse=True)
def table(tmp_path, monkeypatch):
    """Write eight towns in a row, of which the second has many cases on the third day."""
    monkeypatch.chdir(tmp_path)
    rows = [
        (f"a{k}", f"Town {k}", 1000 * k, 500 * (k % 2), day, 60 if (k, day) == (1, 3) else 5, 900)
        for k in range(8)
        for day in range(1, 5)
    ]
    pd.DataFrame(rows, columns=["id", "town", "x", "y", "day", "n", "pop"]).to_csv(
        "t.csv", index=False
    )


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (f"{COUNTS} --method flex --k 3 --knn 2", "Town 1"),
        (f"{COUNTS} --rates low --alpha 1", "Town 5"),
        (
            f"{PLACES} --cases n --pop pop --date day --zones elliptic --shape 2 --nangle 4",
            "Town 1",
        ),
        (f"{PLACES} --var n --method normal --alpha 1", "Town 1"),
        ("t.csv --cases n --date day --sum --method temporal", "Over time"),
    ],
)
def test_any_scan_gives_a_page_whose_command_repeats_it(flags, words):
    assert main(shlex.split(f"scan {flags} --nsim 19 --seed 1 -o page.html")) == 0
    page = Path("page.html").read_text("utf-8")
    assert words in text_of(page)
    Path("page.html").unlink()
    assert main(shlex.split(code_of(page)[0])[1:]) == 0
    assert text_of(Path("page.html").read_text("utf-8")) == text_of(page)


def test_the_page_has_the_warnings():
    line = f"scan {PLACES} --cases n --pop pop --where day=1 --nsim 19 -o page.html"
    assert main(line.split()) == 0
    assert "no significant clusters" in text_of(Path("page.html").read_text("utf-8")).lower()


def test_a_page_does_not_replace_an_input(capsys):
    Path("zones.html").write_text("zone,id\nA,a1\n")
    assert main(f"scan {COUNTS} --method zones --zones zones.html -o zones.html".split()) == 1
    assert "is an input" in capsys.readouterr().err
    assert Path("zones.html").read_text() == "zone,id\nA,a1\n"


@pytest.mark.parametrize("method", ["tango", "morancr", "optimal-ubpop"])
def test_a_method_without_clusters_has_no_page(capsys, method):
    assert main(f"scan {COUNTS} --method {method} -o page.html".split()) == 1
    assert "finds no clusters" in capsys.readouterr().err


def test_a_report_takes_the_names_of_its_own_study_alone():
    columns = {"id": "id", "x": "x", "y": "y", "cases": "n", "pop": "pop", "name": "town"}
    study = ar.read_study("t.csv", **columns, where=["day=3"])
    scan = ar.scan_study(study, nsim=19, seed=1)
    assert "Town 1" in text_of(ar.scan_report(scan, study))
    assert "Town 1" not in text_of(ar.scan_report(scan, study, names="x"))
    with pytest.raises(ar.InputError, match="not of this study"):
        ar.scan_report(scan, ar.read_study("t.csv", **columns, where=["day=3", "id!=a0"]))
