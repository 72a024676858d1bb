"""A port on other files: it gives what a fresh run of R gives, or it stops and names the line."""

import json
import runpy
import shutil
import sys
from contextlib import chdir, redirect_stdout
from functools import wraps
from io import StringIO
from pathlib import Path

import pandas as pd
import pytest

import arealstats as ar
from arealstats.migrate import run_script
from arealstats.migrate.translation.translator import Translator
from tests.migrate.commands import installed, run, without_r

pytestmark = pytest.mark.r("spdep")

START = """\
# Deaths by county
suppressMessages(library(spdep))
map <- st_read("maps/nc.shp", quiet = TRUE)
counts <- read.csv("counts.csv")
lw <- nb2listw(poly2nb(map))
"""
WHOLE = f"""{START}
# The table is in another order than the map.
map$rate <- with(counts, deaths / births)[match(map$FIPS, counts$FIPS)]
map$label <- abbreviate(map$NAME)  # only for the figure
strength <- function(k) {{
  # the nearest k counties
  moran.test(map$rate, nb2listw(knn2nb(knearneigh(xy, k))))$statistic
}}
xy <- st_coordinates(st_centroid(st_geometry(map)))
best <- c(2, 10)[which.max(sapply(c(2, 10), strength))]
set.seed(1)
noise <- runif(nrow(map))
draws <- replicate(19, moran(sample(map$rate), lw, nrow(map), Szero(lw))$I)
if (anyNA(map$rate)) map$rate <- zoo::na.fill(map$rate, 0)
for (k in best) {{
  test <- moran.mc(map$rate, lw, 9 * k)
  plot(test)
}}
cat("figures", best, mean(draws), test$p.value, "\\n")
lisa <- localmoran(map$rate, lw)
write.csv(data.frame(FIPS = map$FIPS, z = lisa[, "Z.Ii"]), "lisa.csv", row.names = FALSE)
print(fivenum(lisa[, 1]))
moran.plot(asinh(map$rate), lw)
plot(map["label"])
head(counts)
"""
FROZEN = f"""{START}size <- median(abs(fivenum(counts$births)))
constant <- factorial(3); name <- "counts.csv"; lines <- length(count.fields(name))
print(moran.test(map$BIR74 * constant + lines, lw))
print(moran(map$BIR74, lw, 100, Szero(lw))$I)
print(moran.test(pmin(map$BIR74, size), lw))
print(geary.test(asinh(map$SID74), lw))
set.seed(1); jittered <- jitter(map$SID74)
print(moran.mc(map$BIR74, lw, 9))
source("more.R")
print(moran.test(squared(extra), lw))
k <- 0
while (k < 2) print(geary.test(map$BIR74^(k <- k + 1), lw))
"""


def write_inputs(folder, *, year=74, areas=slice(None)):
    nc = ar.load_example("sids2").set_crs("EPSG:4267")
    (folder / "maps").mkdir(parents=True)
    nc.iloc[areas].to_file(folder / "maps/nc.shp")
    counts = {"FIPS": nc.FIPS, "deaths": nc[f"SID{year}"], "births": nc[f"BIR{year}"]}
    pd.DataFrame(counts)[::-1].to_csv(folder / "counts.csv", index=False)
    (folder / "more.R").write_text("squared <- function(x) x^2\nextra <- map$SID79\n")
    return folder


def migrated(code, home):
    write_inputs(home).joinpath("script.R").write_text(code)
    with chdir(home):
        return run_script("script.R", port=home / "port", capture=True)


def outcome(port, *words):
    """Run a port. Return what it printed, and why it stopped if it did."""
    with pytest.MonkeyPatch.context() as patch, redirect_stdout(StringIO()) as printed:
        patch.setattr(sys, "argv", [str(port), *map(str, words)])
        try:
            runpy.run_path(str(port), run_name="__main__")
        except SystemExit as stop:
            return printed.getvalue(), str(stop)
    return printed.getvalue(), None


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return migrated(WHOLE, tmp_path_factory.mktemp("whole"))


@pytest.fixture(scope="module")
def frozen(tmp_path_factory):
    return migrated(FROZEN, tmp_path_factory.mktemp("frozen"))


def test_on_other_counts_and_fewer_areas_the_port_gives_what_r_gives(whole, tmp_path):
    later = write_inputs(tmp_path, year=79, areas=slice(1, None))
    (later / "script.R").write_text(WHOLE)
    theirs = run("Rscript", "script.R", cwd=later).stdout.splitlines()[0]
    ours = without_r(whole.port, later, cwd=tmp_path)
    assert (ours.returncode, ours.stdout.split()) == (0, theirs.split())
    assert theirs not in whole.printed
    written = pd.read_csv(whole.port.parent / "output/lisa.csv")
    pd.testing.assert_frame_equal(written, pd.read_csv(later / "lisa.csv"), rtol=1e-9)


def test_the_port_keeps_comments_loops_and_functions_and_no_count_of_areas(whole):
    text = whole.port.read_text()
    for part in (
        "\n# Deaths by county\n",
        '# The table is in another order than the map.\nmap["rate"] = ',
        "def strength(k):\n    # the nearest k counties\n",
        "for _ in range(19)",
        "    # Left out, R line 22: plot(test)\n",
    ):
        assert part in text
    assert not any(part in text for part in ("100", "label", "head", "load("))
    assert max(map(len, text.splitlines())) <= 100
    assert sorted(path.name for path in (whole.port.parent / "inputs").rglob("*.*")) == [
        "counts.csv",
        *(f"nc.{ending}" for ending in ("cpg", "dbf", "prj", "shp", "shx")),
    ]


def test_the_report_ends_with_what_is_left_to_do(whole):
    left = [(19, "note"), (20, "figure"), (27, "left out"), (28, "figure"), (29, "figure")]
    assert [(item.line, item.kind) for item in whole.to_do] == left
    assert str(whole).endswith('  29  figure            plot(map["label"])')
    assert json.loads(whole.to_json())["by_hand"] == 0


def test_a_branch_without_a_translation_stops_the_port_when_it_is_taken(whole, tmp_path):
    text = whole.port.read_text()
    port = shutil.copytree(whole.port.parent, tmp_path / "port") / "port.py"
    port.write_text(text.replace("\nif ", '\nmap.loc[0, "rate"] = np.nan\nif '))
    assert outcome(port)[1].startswith("port.py stops at R line 19: this branch is not translated")


def test_a_missing_folder_or_file_stops_the_port(whole, tmp_path):
    assert "is not a folder" in outcome(whole.port, tmp_path / "none")[1]
    assert "cannot find" in outcome(whole.port, tmp_path)[1]


def test_each_frozen_value_is_marked_listed_and_guarded_by_its_own_sources(frozen):
    items = [(item.line, item.text.split(":")[0]) for item in frozen.to_do if item.kind == "frozen"]
    assert items[:6] == [
        (6, "size"),
        (7, "constant"),
        (7, "lines"),
        (11, "asinh(map$SID74)"),
        (12, "R's random state"),
        (14, "extra"),
    ]
    assert {line for line, _ in items[6:]} == {17}
    assert json.loads(frozen.to_json())["by_hand"] == len(items)
    text = frozen.port.read_text()
    for part in (
        'files.require_unchanged("counts.csv", line=6)\nsize = ',
        "(name))\nconstant = 6",
        'files.require_unchanged("counts.csv", line=7)\nlines = 101',
        'files.require_unchanged("maps/nc.shp", line=11)',
        'files.require_unchanged("maps/nc.shp", line=12)',
        "files.require_own(line=14)",
        "def squared(",
    ):
        assert part in text
    assert ar.migrate.check_port(frozen.port, frozen.port.with_name("r_answers.json"))


def test_frozen_values_are_never_mixed_with_other_files(frozen, tmp_path):
    assert outcome(frozen.port)[1] is None
    stop = outcome(frozen.port, write_inputs(tmp_path / "counts", year=79))[1]
    assert stop.startswith("port.py stops at R line 6:")
    assert "counts.csv" in stop
    stop = outcome(frozen.port, write_inputs(tmp_path / "fewer", areas=slice(1, None)))[1]
    assert "line 9: the script counts on 100 areas, but there are 99" in stop
    same = shutil.copytree(frozen.port.parent / "inputs", tmp_path / "same")
    assert "line 14" in outcome(frozen.port, same)[1]
    assert "line 6" in outcome(frozen.port, same, "1979")[1]
    with (same / "maps/nc.dbf").open("ab") as table:
        table.write(b" ")
    assert "line 11" in outcome(frozen.port, same)[1]


def test_changing_the_ports_own_copies_stops_it_too(frozen, tmp_path):
    port = shutil.copytree(frozen.port.parent, tmp_path / "port") / "port.py"
    shutil.copy(write_inputs(tmp_path, year=79) / "counts.csv", port.parent / "inputs")
    assert "line 6" in outcome(port)[1]


def test_files_that_the_script_writes_and_reads_again_or_finds_elsewhere(tmp_path):
    code = f"""{START}setwd("maps")
    st_write(map[1:50, ], "half.gpkg", quiet = TRUE)
    half <- st_read("half.gpkg", quiet = TRUE)
    births <- read.csv("../counts.csv")$births[1:50]
    print(moran.test(half$BIR74 / births, nb2listw(poly2nb(half)))$p.value)
    saveRDS(map$SID74, "deaths.rds")
    print(moran.test(readRDS("deaths.rds"), lw)$p.value)
    """
    done = migrated(code, tmp_path / "first")
    assert [item.line for item in done.to_do if item.kind == "frozen"] == [12]
    printed, stop = outcome(done.port, write_inputs(tmp_path / "later", year=79))
    (tmp_path / "later/script.R").write_text(code)
    theirs = run("Rscript", "script.R", cwd=tmp_path / "later").stdout.split()[1]
    assert float(printed) == pytest.approx(float(theirs), rel=1e-6)
    assert "line 12" in stop
    assert not Path(done.port.parent / "inputs/maps/half.gpkg").exists()


UNLIKE = f"""{START}mean <- base::max
top <- mean(map$BIR74)
map$wide <- asinh(map$BIR74); map$unused <- asinh(map$SID74)
map$deaths <- counts$deaths
test <- moran.test(map$wide / top + map$deaths, lw)
print(mean(c(test$p.value, 1)))
if (top < 0) stop()
assign("top", abs(top))
test <- moran.test(map$BIR74 / top, lw)
"""


@pytest.fixture(scope="module")
def unlike(tmp_path_factory):
    return migrated(UNLIKE, tmp_path_factory.mktemp("unlike"))


def test_a_translation_that_is_unlike_r_is_not_kept(unlike):
    assert [(item.line, item.kind, item.text) for item in unlike.to_do[:2]] == [
        (7, "frozen", "top: its translation does not give R's value of top"),
        (8, "frozen", "map$wide: no rule for asinh"),
    ]
    assert [(item.line, item.kind) for item in unlike.to_do[2:]] == [
        (11, "left out"),
        (13, "frozen"),
    ]
    assert "print(" not in unlike.port.read_text()


def test_a_column_of_another_length_stops_the_port_as_it_stops_r(unlike, tmp_path):
    later = shutil.copytree(unlike.port.parent / "inputs", tmp_path / "later")
    pd.read_csv(later / "counts.csv")[1:].to_csv(later / "counts.csv", index=False)
    with pytest.raises(ValueError, match="Length of values"):
        outcome(unlike.port, later)


MODELS = f"""{START}suppressMessages(library(spatialreg))
map$rate <- with(counts, 1000 * deaths / births)[match(map$FIPS, counts$FIPS)]
fit <- lagsarlm(rate ~ log(BIR74), map, lw)
map$left <- residuals(fit)
traces <- trW(as(as_dgRMatrix_listw(lw), "CsparseMatrix"), type = "mult")
effects <- impacts(fit, tr = traces)
print(LR.Sarlm(fit, lm(rate ~ log(BIR74), map))$p.value)
ratio <- LR.sarlm(fit, lm(rate ~ 1, map))
points <- moran.plot(map$rate, lw, labels = c(map$NAME, "spare"), quiet = TRUE)
cat(ratio$statistic, max(points$wx), "")
cat(coef(fit), AIC(fit), BIC(fit), logLik(fit), moran.test(map$left, lw)$p.value, "\\n")
"""


@pytest.mark.r("spatialreg")
def test_a_spatial_model_and_the_test_of_its_residuals_follow_new_data(tmp_path):
    done = migrated(MODELS, tmp_path / "first")
    assert done.succeeded
    left = [(item.line, item.kind) for item in done.to_do if "as_dgRMatrix" not in item.text]
    assert left == [(14, "figure")]
    later = write_inputs(tmp_path / "later", year=79)
    (later / "script.R").write_text(MODELS.replace("LR.sarlm", "LR.Sarlm"))
    theirs = run("Rscript", "script.R", cwd=later).stdout.splitlines()[-1]
    ours = outcome(done.port, later)[0].splitlines()[-1]
    assert list(map(float, ours.split())) == pytest.approx(list(map(float, theirs.split())), 1e-5)


CHOSEN_ROWS = f"""{START}lisa <- localmoran(counts$deaths / counts$births, lw)
out <- data.frame(I = lisa[, 1], p = lisa[, 5])
print(head(out[order(out$p), ], 3))
write.csv(out[out$p < 0.05, ], "significant.csv")
print(rbind(out[7, ], out[3, ]))
"""


def test_chosen_rows_keep_the_numbers_that_name_their_areas(tmp_path):
    done = migrated(CHOSEN_ROWS, tmp_path / "first")
    later = write_inputs(tmp_path / "later", year=79)
    (later / "script.R").write_text(CHOSEN_ROWS)
    theirs = run("Rscript", "script.R", cwd=later).stdout.splitlines()
    ours = outcome(done.port, later)[0].splitlines()
    assert [line.split()[0] for line in ours] == [line.split()[0] for line in theirs[:4]]
    written = pd.read_csv(done.port.parent / "output/significant.csv")
    pd.testing.assert_frame_equal(written, pd.read_csv(later / "significant.csv"), rtol=1e-9)
    assert [(item.line, item.kind) for item in done.to_do] == [(10, "left out")]


THREE_TESTS = f"""{START}doubled <- 2 * counts$births
print(moran.test(map$BIR74, lw))
print(geary.test(doubled, lw))
"""


def test_an_error_in_translating_a_statement_costs_no_verdict_and_no_guard(tmp_path, monkeypatch):
    translated = Translator._translated

    def failing(translator, statement):
        if statement.first_line == 6:
            raise KeyError("planted")
        return translated(translator, statement)

    monkeypatch.setattr(Translator, "_translated", failing)
    done = migrated(THREE_TESTS, tmp_path / "first")
    assert [(call.line, call.status) for call in done.calls] == [(k, "equal") for k in (5, 5, 7, 8)]
    assert [(item.line, item.kind) for item in done.to_do] == [(6, "left out"), (8, "frozen")]
    assert "KeyError: 'planted'" in done.to_do[0].text
    assert outcome(done.port)[1] is None
    printed, stop = outcome(done.port, write_inputs(tmp_path / "later", year=79))
    assert "Moran" in printed
    assert stop.startswith("port.py stops at R line 8:")


def test_an_error_in_the_whole_translation_costs_no_verdict(script, monkeypatch):
    monkeypatch.setattr(Translator, "translate", lambda translator: 1 / 0)
    done = run_script(script("nb <- spdep::cell2nb(3, 3)"), port="port", capture=True)
    assert ([call.status for call in done.calls], done.port) == (["equal"], None)
    assert "no port could be made (ZeroDivisionError" in str(done)


def test_a_call_that_is_unlike_rs_stops_the_port_on_other_files(tmp_path, monkeypatch):
    geary_test = ar.geary_test

    @wraps(geary_test)
    def wrong(x, listw, **options):
        return geary_test(x**2, listw, **options)

    monkeypatch.setattr(ar, "geary_test", wrong)
    done = migrated(THREE_TESTS, tmp_path / "first")
    assert [call.status for call in done.calls] == ["equal", "equal", "equal", "mismatch"]
    assert [(item.line, item.kind) for item in done.to_do] == [(8, "note")]
    assert "Geary" in outcome(done.port)[0]
    printed, stop = outcome(done.port, write_inputs(tmp_path / "later", year=79))
    assert ("Moran" in printed, "Geary" in printed) == (True, False)
    assert stop.startswith("port.py stops at R line 8:")


OF_A_LIST = f"""{START}set.seed(1)
twice <- localC_perm(list(counts$births, counts$deaths), lw, nsim = 19)
once <- localC_perm(data.frame(counts$births, counts$deaths), lw, nsim = 19)
seeded <- localC_perm(list(counts$births, counts$deaths), lw, nsim = 19, iseed = 3)
cat(mean(attr(twice, "pseudo-p")[, 1]), mean(attr(once, "pseudo-p")[, 1]), "\\n")
"""


def test_local_c_perm_of_a_list_is_rs_second_simulation(tmp_path):
    done = migrated(OF_A_LIST, tmp_path / "first")
    assert done.succeeded, done
    assert done.to_do == []
    later = write_inputs(tmp_path / "later", year=79)
    (later / "script.R").write_text(OF_A_LIST)
    assert (
        outcome(done.port, later)[0].split() == run("Rscript", "script.R", cwd=later).stdout.split()
    )


def test_a_package_that_masks_print_hides_no_result(tmp_path):
    namespace = "import(methods)\nexport(print)"
    with installed({"masking": (namespace, 'setGeneric("print")')}, tmp_path):
        code = f"{START}library(masking)\ntest <- moran.test(counts$births, lw)\nprint(test)\n"
        done = migrated(code, tmp_path / "first")
    assert done.to_do == []
    assert "Moran" in outcome(done.port)[0]


@pytest.mark.r("dplyr")
def test_plyrs_mutate_is_not_taken_for_dplyrs_where_there_is_only_one_group(tmp_path):
    code = f"""{START}suppressMessages(library(dplyr))
    grouped <- group_by(mutate(counts, many = deaths > 50), many)
    library(plyr)
    own <- dplyr::mutate(grouped, x = births - mean(births))
    masked <- mutate(grouped, x = births - mean(births))
    test <- moran.test(own$x + masked$x, lw)
    """
    plyr = ("export(mutate)", "mutate <- function(d, ...) transform(as.data.frame(d), ...)")
    with installed({"plyr": plyr}, tmp_path):
        done = migrated(code, tmp_path / "first")
    assert [(item.line, item.kind) for item in done.to_do] == [(10, "frozen")]


def test_a_column_that_has_become_text_ends_the_port(tmp_path):
    code = f"""{START}cat(max(counts$deaths), moran.test(map$BIR74, lw)$p.value)\n"""
    done = migrated(code, tmp_path / "first")
    later = write_inputs(tmp_path / "later")
    table = pd.read_csv(later / "counts.csv", dtype=str)
    table.loc[0, "deaths"] = "<5"
    table.to_csv(later / "counts.csv", index=False)
    with pytest.raises(ValueError, match="<5"):
        outcome(done.port, later)
