"""``arealstats migrate``, on scripts written as analysts write them."""

import ast
import json
import sys
from pathlib import Path

import numpy as np
import pytest

import arealstats as ar
from arealstats.cli import main
from arealstats.migrate import run_script, steps
from tests.migrate.commands import run, without_r
from validation import corpus

pytestmark = pytest.mark.r("spdep")

ANALYSIS = """\
suppressMessages(library(spdep))
nc <- st_read(commandArgs(TRUE)[1], quiet = TRUE)
rate <- nc$SID74 / nc$BIR74
nb <- poly2nb(nc)
lw <- nb2listw(nb, style = "W")
moran.test(rate, lw, alternative = "two")
unseeded <- geary.mc(rate, lw, 19)
set.seed(42)
mc <- moran.mc(rate, lw,
               nsim = 99)
lisa <- localmoran_perm(rate, lw, nsim = 19)
for (v in c("SID74", "SID79")) print(moran.test(nc[[v]], lw)$p.value)
nearest <- function(k) {
  links <- knn2nb(knearneigh(cbind(nc$BIR74^0.5, nc$NWBIR79^0.5), k))
  spdep::nb2listw(links)
}
weights <- lapply(2:3, nearest)
lapply(weights, moran.mc, x = rnorm(100), nsim = 19) -> tests
print(lee.mc(y = runif(100), x = rnorm(100), lw, 19)$statistic)
old <- nb; nb <- subset(nb, nc$BIR74 > 300)
wx <- lag(lw, rate)
old |>
  include.self() |>
  nb2listw(style = "B") -> star
lm.morantest(lm(SID74 ~ BIR74, nc), lw)
write.nb.gal(old, "nc.gal"); back <- read.gal("nc.gal")
do.call(Szero, list(star))
invisible(vi2mrc(5, 3, 3))
try(moran.test(1:3, lw), silent = TRUE)
if (sys.nframe() == 0) cat(runif(1), ls(), deparse(attr(lw, "call")), mc$data.name, "\\n")
"""
EXPECTED = """4 poly2nb 5 nb2listw 6 moran.test 7 geary.mc 9 moran.mc 11 localmoran_perm
12 moran.test
12 moran.test 14 knearneigh 14 knn2nb 15 nb2listw 14 knearneigh 14 knn2nb 15 nb2listw 18 moran.mc
18 moran.mc 19 lee.mc 20 subset.nb 21 lag.listw 23 include.self 24 nb2listw 25 lm.morantest
26 write.nb.gal 26 read.gal 27 Szero 28 vi2mrc"""
SMALL = "library(spdep)\nlw <- nb2listw(cell2nb(3, 3))\nx <- c(1, 5, 2, 8, 3, 9, 4, 7, 6)\n"


@pytest.fixture(scope="module")
def analysis(tmp_path_factory):
    """Migrate the script as a user would, with a stand-in for rpy2 that cannot be imported."""
    folder = tmp_path_factory.mktemp("analysis")
    (folder / "analysis.R").write_text(ANALYSIS)
    (folder / "rpy2.py").write_text("raise ImportError")
    words = ("migrate", "analysis.R", "--json", "-o", "port", "--", ar.example_path("sids2"))
    done = run(sys.executable, "-m", "arealstats", *words, cwd=folder)
    assert done.returncode == 0, done.stdout + done.stderr
    return folder, json.loads(done.stdout), done.stderr


def test_each_call_of_the_scripts_own_is_found_on_its_line_and_is_equal(analysis):
    document = analysis[1]
    calls = [call for call in document["calls"] if call["status"] != "not needed"]
    assert [word for c in calls for word in (str(c["line"]), c["function"])] == EXPECTED.split()
    assert [call["status"] for call in calls] == ["equal"] * 25 + ["no counterpart"]
    assert (document["version"], document["error"], calls[-1]["internal"]) == (1, None, True)


def test_watching_changes_nothing_that_the_script_prints_or_draws(analysis):
    folder, _, watched = analysis
    plain = run("Rscript", "analysis.R", ar.example_path("sids2"), cwd=folder).stdout
    assert "nb2listw(neighbours = nb" in plain
    assert all(line in watched.splitlines() for line in plain.splitlines())


def test_the_port_keeps_the_names_and_feeds_each_result_on(analysis):
    text = (analysis[0] / "port/port.py").read_text()
    for line in (
        'lw = ar.nb2listw(nb, style="W")',
        "stream = ar.RStream(42)\nmc = ar.moran_mc(rate, lw, nsim=99, seed=stream)  # R line 9",
        "\nlisa = ar.localmoran_perm(rate, lw, nsim=19, seed=stream)",
        'rate = nc["SID74"] / nc["BIR74"]',
        'for v in ["SID74", "SID79"]:  # R line 12\n    print(ar.moran_test(nc[v], lw).pvalue)',
        "def nearest(k):\n    links = ar.knn2nb(",
        "weights = [nearest(item) for item in range(2, 4)]",
    ):
        assert line in text
    assert analysis[1]["by_hand"] == 0


def test_the_port_and_its_test_run_without_r_and_the_test_can_fail(analysis):
    port = analysis[0] / "port"
    assert "Moran I test under randomisation" in without_r("port.py", cwd=port).stdout
    assert without_r("test_port.py", cwd=port).stdout.endswith("All 25 answers are equal to R's.\n")
    text = (port / "port.py").read_text()
    for old, new, said in (
        ("RStream(42)", "RStream(43)", "moran_mc 1, from R line 9"),
        ("ar.szero(", "len(", "no longer makes the call szero 1"),
    ):
        (port / "edited.py").write_text(text.replace(old, new))
        with pytest.raises(AssertionError, match=said):
            ar.migrate.check_port(port / "edited.py", port / "r_answers.json")
    assert not hasattr(ar.szero.__wrapped__, "__wrapped__")  # the watching has been undone


@pytest.mark.parametrize("ending", ['stop("no data for 2021")', "moran.test(x, lw))"])
def test_a_script_that_fails_is_reported_as_far_as_it_came(script, capsys, ending):
    assert main(["migrate", str(script(f"{SMALL}geary.test(x, lw)\n{ending}\nSzero(lw)\n"))]) == 1
    out, err = capsys.readouterr()
    assert "   4  equal             ar.geary_test(x, lw)" in out
    assert "szero" not in out
    assert "no data for 2021" in err or "unexpected ')'" in err


def test_the_function_gives_what_the_command_prints(script, capfd):
    path = script(f"{SMALL}cat(commandArgs(TRUE))\nmoran.test(x, lw)\n")
    migration = ar.migrate.run_script("script.R", ["2021", Path("map.shp")], capture=True)
    assert ("2021 map.shp" in migration.printed, capfd.readouterr().err) == (True, "")
    assert (bool(migration), migration.compared, migration.port) == (True, 3, None)
    assert migration.to_frame()[["line", "function", "status"]].to_numpy().tolist() == [
        [2, "cell2nb", "equal"],
        [2, "nb2listw", "equal"],
        [5, "moran.test", "equal"],
    ]
    assert f"{migration.calls[2].result.estimate:.7f}" in migration.printed
    for flags, text in (([], str(migration)), (["--json"], migration.to_json())):
        assert main(["migrate", str(path), *flags]) == 0
        assert capfd.readouterr().out == f"{text}\n"


@pytest.mark.parametrize("arguments", ["map.shp", [2021], Path("map.shp")])
def test_the_scripts_arguments_must_be_a_list_of_words(script, arguments):
    with pytest.raises(ar.InputError, match="arguments must be a list of strings or paths"):
        ar.migrate.run_script(script("file.create('ran')"), arguments)
    assert not Path("ran").exists()


def test_a_wrong_answer_is_a_mismatch(script, capsys, monkeypatch):
    original = steps.Trial.of

    def shifted(function, args, options):
        return original(
            function, args, options | ({"x": options["x"] ** 2} if "x" in options else {})
        )

    monkeypatch.setattr(steps.Trial, "of", shifted)
    assert main(["migrate", str(script(f"{SMALL}moran.test(x, lw)\n")), "--json"]) == 1
    call = json.loads(capsys.readouterr().out)["calls"][-1]
    assert (call["status"], call["detail"][:15]) == ("mismatch", "field statistic")


def test_options_differences_and_what_cannot_be_ported(script):
    code = """library(spdep)
    set.ZeroPolicyOption(TRUE)
    lw <- nb2listw(droplinks(cell2nb(3, 3), 5))
    x <- c(1, 5, NA, 8, 3, 9, 4, 7, 6)
    moran.test(x, lw, na.action = na.omit, spChk = FALSE)
    moran.mc(1:9, lw, 9, return_boot = TRUE)
    knn2nb(knearneigh(as.matrix(expand.grid(1:4, 1:4)), 3))
    nbcosts(cell2nb(3, 3), matrix(1:9), method = function(data, id, others) others)
    RNGkind("Wichmann-Hill"); moran.mc(1:9, lw, 9)
    """
    done = run_script(script(code), port="port")
    calls = [call for call in done.calls if call.status != "not needed"]
    assert done.succeeded
    assert calls[1].python.startswith("nb = ar.droplinks(nb, 4)")
    assert calls[3].python == 'ar.moran_test(x, lw, zero_policy=True, na_action="omit")'
    assert [call.status for call in calls[4:]] == [
        "equal",
        "known difference",
        "equal",
        "equal",
        *["no counterpart"] * 2,
    ]
    assert len(ar.migrate.check_port("port/port.py", "port/r_answers.json")) == 8


def test_names_and_text_stay_data(script):
    code = (
        r"""library(spdep)
    `import os; os.remove("script.R") #` <- cell2nb(2, 3)
    class <- nb2listw(`import os; os.remove("script.R") #`)
    `../../ar` <- factor(rep(c("\"); raise SystemExit #\n{0}", "é\\"), 3))
    joincount.test(`../../ar`, class) # \x0c\x1c raise SystemExit """
        + '"""'
        + r"""
    ar <- load <- print <- droplinks(class$neighbours, "1:1")
    nb2blocknb(NULL, c("a\nb", "a\nb", "{x}\""))
    write.nb.gal(ar, "../../../../../../../../.." |> file.path(tempdir(), "a\n'b.gal"))
    """
    )
    done = run_script(script(code.replace(r"\x0c\x1c", "\x0c\x1c\u2028")), port="port")
    assert {step.status for step in done.calls} <= {"equal", "not needed"}
    tree = ast.parse(Path("port/port.py").read_text())
    assert not [node for node in ast.walk(tree) if isinstance(node, ast.Raise | ast.Import)][1:]
    assert len(ar.migrate.check_port("port/port.py", "port/r_answers.json")) == 6
    assert sorted(path.name for path in Path().iterdir()) == ["port", "script.R"]
    assert [path.name for path in Path("port/output").iterdir()] == ["a_b.gal"]


def test_a_windows_script_and_the_users_profile(script):
    Path(".Rprofile").write_text("size <- 4\n")
    done = run_script(
        script(b"# caf\xe9\r\nrm(list = 'x')\r\n\r\nnb <- spdep::cell2nb(size, 2)\r\n")
    )
    assert [(c.line, c.python) for c in done.calls] == [(4, "nb = ar.cell2nb(4, 2)")]


def test_an_existing_folder_is_refused_before_the_script_runs(script, capsys):
    Path("port").mkdir()
    Path("port/port.py").write_text("mine")
    assert main(["migrate", str(script("file.create('ran')")), "-o", "port"]) == 1
    assert "will not be overwritten" in capsys.readouterr().err
    assert (Path("port/port.py").read_text(), Path("ran").exists()) == ("mine", False)


def test_without_r_nothing_passes(script, capsys, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert main(["migrate", str(script(SMALL))]) == 1
    assert "Rscript is not on the PATH" in capsys.readouterr().err


def test_the_help_says_that_the_script_is_run(capsys):
    main(["migrate", "--help"])
    assert "runs the script" in capsys.readouterr().out


@pytest.mark.parametrize("draws", [0, 1, 700])
def test_a_stream_resumes_from_rs_state(tmp_path, draws):
    code = f"set.seed(-7); x <- runif({draws}); cat(.Random.seed, sprintf('%.17g', runif(900)))"
    numbers = np.array(run("Rscript", "-e", code, cwd=tmp_path).stdout.split(), float)
    assert ar.RStream.from_random_seed(numbers[:626]).runif(900).tolist() == numbers[626:].tolist()


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    return corpus.extract(tmp_path_factory.mktemp("corpus"))


@pytest.mark.parametrize("page", ["moran.mc", "skater", "nblag"])
def test_a_sample_of_spdeps_own_examples(examples, page):
    found = corpus.run(next(path for path in examples if path.stem.endswith(f"examples_{page}")))
    assert corpus.problems(page, found) == []
    statuses = [call["status"] for call in found["calls"] if not call["internal"]]
    assert statuses.count("equal") >= 3
    assert "no counterpart" not in statuses
