"""Lines that a port leaves out of a loop or a function can never pass for computed values."""

import numpy as np
import pandas as pd
import pytest

import arealstats as ar
from arealstats.migrate import like_r as r
from tests.migrate.commands import run
from tests.migrate.test_port import START, migrated, outcome, write_inputs

# Only the labels have no translation. The last three lines of the loop need one, and no test does.
LABELLED = f"""{START}analyse <- function(name) {{
  test <- tryCatch({{ moran.test(counts[[name]], lw) }}, error = function(e) {{ return(NULL) }})
  if (is.null(test)) return(NULL)
  label <- abbreviate(name)
  list(label = label, test = test, size = nrow(counts))
}}
estimates <- c()
for (name in c("deaths", "births")) {{
  found <- analyse(name)
  if (found$test$estimate[1] > 2) {{
    estimates <- c(estimates, 0)
  }} else {{
    estimates <- c(estimates, found$test$estimate[1])
  }}
  if (name == "births") short <- toupper(found$label)
}}
cat("figures", estimates, found$size, "\\n")
cat(short, estimates, "\\n")
"""
CAPPED = "replace(x, is.element(x, 51:999), 50)"  # there is no rule for is.element
# On the first files, the part of each statement that has no translation does nothing.
UNSEEN = {
    "a line of a loop": f"for (k in 1:2) {{ x <- {CAPPED}; y <- k }}",
    "a line of a function": f"clean <- function(v) {{ v <- {CAPPED}; v }}; x <- clean(x)",
    "a member of a list": f"f <- function() {{ a <- {CAPPED}; list(a = a) }}; b <- f(); x <- b$a",
    "a jump": "for (k in 1:2) { if (is.element(TRUE, x > 50)) next; x <- x + k * (x > 9) }",
    "an assignment from inside": "y <- sapply(1:100, function(i) if (x[i] > 50) x[i] <<- 50)",
    "a loop with no turn": "for (i in which(x > 50)) x[i] <- 50",
    "a draw of nothing": "y <- sample(colors(), sum(x > 50))",
    "a draw in a branch": "if (any(x > 50)) y <- jitter(x)",
    "a draw in a loop": "for (k in 1:2) { y <- sample(colors(), sum(x > 50)); z <- k }",
}


@pytest.fixture(scope="module")
def labelled(tmp_path_factory):
    return migrated(LABELLED, tmp_path_factory.mktemp("labelled"))


@pytest.mark.r("spdep")
def test_a_loop_does_without_the_lines_that_its_tests_do_not_need(labelled, tmp_path):
    later = write_inputs(tmp_path, year=79)
    (later / "script.R").write_text(LABELLED)
    theirs = run("Rscript", "script.R", cwd=later).stdout.splitlines()[0]
    printed, stop = outcome(labelled.port, later)
    assert (printed.split(), stop) == (theirs.split(), None)
    assert theirs not in labelled.printed


@pytest.mark.r("spdep")
def test_the_report_has_each_line_that_is_left_out_and_each_unchecked_branch(labelled):
    items = [(item.line, item.kind) for item in labelled.to_do]
    assert items == [(9, "left out"), (15, "note"), (20, "left out"), (23, "left out")]
    assert labelled.to_do[0].text.endswith("(no rule for abbreviate)")
    assert "it needs line 13, short: no rule for abbreviate" in labelled.to_do[-1].text
    text = labelled.port.read_text()
    assert text.count("# R did not take this branch") == 1
    assert ":\n        # R did not take this branch" in text
    assert "_note_branch" not in text


@pytest.mark.r("spdep")
@pytest.mark.parametrize("statement", UNSEEN.values(), ids=UNSEEN)
def test_what_did_nothing_on_rs_data_stops_the_port_where_it_does_something(statement, tmp_path):
    code = f"""{START}set.seed(1)
    x <- counts$deaths
    {statement}
    cat(moran.mc(x, lw, 99)$p.value, "\\n")
    """
    done = migrated(code, tmp_path / "first")
    assert outcome(done.port)[0].split() == done.printed.split()
    printed, stop = outcome(done.port, write_inputs(tmp_path / "later", year=79))
    assert printed == ""
    assert stop.startswith("port.py stops at R line")


@pytest.mark.r("spdep")
def test_a_port_says_that_it_ends_where_r_failed(tmp_path, capsys):
    done = migrated(f"{START}if (is.element(0, counts$deaths)) stop('no deaths')\n", tmp_path)
    assert "Nothing is left" not in str(done)
    assert outcome(done.port) == ("", None)
    assert "where the script stopped in R. Error: no deaths" in capsys.readouterr().err


@pytest.mark.parametrize(
    "use", [bool, float, len, list, pd.isna, np.asarray, r.vector, r.paste, lambda x: x["a"]]
)
def test_a_value_that_is_left_out_cannot_be_used(use):
    with pytest.raises(ar.ArealstatsError, match="stops at R line 7"):
        use(r.LeftOut(line=7))


@pytest.mark.r("spdep")
def test_a_value_is_guarded_by_the_files_that_only_a_left_out_line_read(tmp_path):
    code = f"""{START}measure <- function() {{
      size <- length(count.fields("counts.csv"))
      list(size = size)
    }}
    found <- measure()
    print(moran.test(map$BIR74 + found$size, lw)$p.value)
    if (is.element(-1, counts$deaths)) stop("a negative count")
    """
    done = migrated(code, tmp_path / "first")
    assert (12, "left out") in [(item.line, item.kind) for item in done.to_do]
    printed, stop = outcome(done.port, write_inputs(tmp_path / "later", year=79))
    assert (printed, "counts.csv" in stop) == ("", True)
