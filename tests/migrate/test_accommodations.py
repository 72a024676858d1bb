"""Folders of other machines, and commands for a person at the keyboard, are passed over."""

import pytest

from arealstats.migrate.accommodations import Accommodation
from tests.migrate.commands import accommodations, watched

SCRIPT = r"""here <- function() cat("in", basename(getwd()), "\n"); start <- getwd()
setwd("C:\\Users\\ana\\study\\data"); here()
setwd("~/no/such/folder"); here()
setwd(file.path(start, "data")); here(); setwd("..")
cat(tryCatch(setwd("missing"), error = conditionMessage), "\n")
install.packages(c("sf", "no.such.package")); devtools::install_github("some/thing")
View(nb <- spdep::cell2nb(2, 2)); cat(length(nb), "areas\n")
x11(); dev.off(); windows(width = 7); plot(1); dev.off()
setwd(dirname(rstudioapi::getActiveDocumentContext()$path)); here()
"""


def test_an_accommodation_is_a_line_of_the_report():
    assert str(Accommodation("passed over", 12, "View", "Why.")).split() == [
        "12", "passed", "over", "View:", "Why.",
    ]  # fmt: skip
    assert str(Accommodation("read as", 0, "a.R", "So.")).startswith("      read as")


@pytest.mark.r("spdep")
def test_a_script_of_another_machine_runs_to_its_end(tmp_path):
    files = {"code/script.R": SCRIPT, "data/table.csv": "", "study/data/table.csv": ""}
    done, printed = watched(tmp_path / "project", files)
    assert done.error is None
    folders = [line.split()[1] for line in printed.splitlines() if line.startswith("in ")]
    assert folders == ["data", "project", "data", "code"]
    assert done.accommodations[0].detail.endswith("so the script went on in study/data.")
    assert "cannot change working directory" in printed
    assert "4 areas" in printed
    assert [(line, subject) for line, _, subject in accommodations(done)] == [
        (2, "setwd"), (3, "setwd"), (6, "install.packages"), (6, "no.such.package"),
        (6, "install_github"), (7, "View"), (8, "x11"), (8, "windows"), (9, "rstudioapi"),
    ]  # fmt: skip
    assert sorted(path.name for path in (tmp_path / "project").iterdir()) == [
        "code",
        "data",
        "study",
    ]


@pytest.mark.r("spdep")
@pytest.mark.parametrize(
    ("code", "reason"),
    [
        ('setwd("D:/scratch")\nunlink(dir())', "the script deletes files"),
        (
            'setwd("D:/2019")\na <- readLines("t.csv")\nsetwd("D:/2020")\nreadLines("./t.csv")',
            "the script may use t.csv both there and in D:/2019",
        ),
        (
            'year <- function(d) {setwd(d); readLines("t.csv")}\nyear("D:/a/a")\nyear("D:/a")',
            "the script may use t.csv both there and in D:/a/a",
        ),
        (
            'x <- readLines("t.csv")\nsetwd("D:/results")\nwriteLines("", "t.csv")',
            "the script may use t.csv both there and in the folder in which it started",
        ),
        ('setwd("D:/a"); dir()\nsetwd("D:/b"); dir()', "list the files both there and in D:/a"),
        ('for (year in 1:2) setwd(paste0("D:/", year))', "the same statement also went to D:/1"),
    ],
)
def test_a_folder_is_not_passed_over_if_that_could_do_harm(tmp_path, code, reason):
    done, _ = watched(tmp_path, {"script.R": code, "t.csv": "1\n"})
    assert done.error.endswith(reason)
    assert (tmp_path / "t.csv").read_text() == "1\n"


@pytest.mark.r("spdep")
def test_a_missing_package_that_would_mask_a_function_stops_the_script(tmp_path):
    # dplyr is installed for other tests, so the watcher is made to overlook it.
    hide = 'assign("is_really_installed", isNamespaceLoaded, getOption("arealstats.watcher"))'
    done, _ = watched(tmp_path, {"script.R": f'{hide}\ninstall.packages("dplyr")\nlag(1:3)\n'})
    assert done.error.endswith("install dplyr, since without it lag() would be another function")
