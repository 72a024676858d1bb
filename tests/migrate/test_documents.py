"""R Markdown and Quarto documents run as knitr runs them, with their own line numbers."""

import re

import pytest

import arealstats as ar
from arealstats.migrate import run_script
from arealstats.migrate.documents import read_documents
from tests.migrate.commands import accommodations, run, watched, write_files

# Each piece of code says that it ran. knitr 1.52 runs those of RAN, in that order.
REPORT = """\
---
title: "A slip: in the title" of no matter
params:
  side: 3
  test: {value: no, label: Run the test}
  years: [2019, 2020]
  day: !r as.Date("2020-01-31")
---

```{r setup, include=FALSE}
say <- function(...) cat("<", ..., ">\\n", sep = "", file = stderr())
say(basename(getwd()), params$years[2], class(params$day)); setwd("parts")
```
```{r, eval=F}
this is not R
```
```{r a label with spaces, eval = params$test}
say("not asked for")
```
  - A list, with `r say("inline")`.

    ```{r}
    say(basename(getwd()))
    nb <- spdep::cell2nb(params$side, 2)
    ```
```{r error=TRUE}
stop("shown"); say("same line")
say("went on")
```
```{r eval=-3}
# a comment counts
say(1); say(
2)
say("left out")
say(3)
```
```{r later, eval=FALSE}
say("referred to")
```
```{r ref.label="later"}
```
```{r child="parts/child.Rmd"}
```
```{bash, eval=FALSE}
exit 1
```
```r
say("only shown")
```
```{r eval=TRUE}
#| eval: false
say("off")
```
```{r}
knitr::opts_chunk$set(eval = FALSE)
```
```{r}
say("off by default")
```
```{r}
#| eval = TRUE,
#| error = TRUE, include = FALSE
spdep::card(nb)
say("last"); log("a")
say("after the error")
```
"""
CHILD = "```{r}\nsay(basename(getwd()))\nlw <- spdep::nb2listw(nb)\n```\n"
RAN = [
    "report2020Date",
    "inline",
    "report",
    "went on",
    "1",
    "2",
    "3",
    "referred to",
    "parts",
    "last",
]
QUARTO = """\
---
execute:
  eval: false
---
```{r}
cat("off")
```
```{r}
#| fig-cap: A slip: in the caption
#| eval: !expr 1 < 2
cat(basename(getwd()), ""); plot(1); log("a")
table <- knitr::kable(cars)
```
{{< include _part.qmd >}}
```{bash}
#| eval: true
touch ran
```
`r knitr::opts_knit$set(root.dir = "C:/study/data")`
`r cat(basename(getwd()), "")`
The mean is `{r} no_such_name`, and `r (x <- no_such_name)`.
`r (y <- 1)`
"""


def said(printed):
    return re.findall(r"^<(.*)>$", printed, re.MULTILINE)


def document(folder, text, name="a.Rmd"):
    write_files(folder, {name: text})
    return read_documents(folder / name)[0]


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    files = {"report/a.Rmd": REPORT, "report/parts/child.Rmd": CHILD}
    return watched(tmp_path_factory.mktemp("documents"), files)


@pytest.mark.r("spdep")
def test_the_code_runs_as_its_options_say(report):
    assert said(report[1]) == RAN
    assert report[0].folder.name == "report"


@pytest.mark.r("spdep")
def test_calls_and_errors_have_the_documents_line_numbers(report):
    done, lines = report[0], REPORT.split("\n")
    calls = [(note.name, lines[note.line - 1].strip()) for note in done.notes]
    assert calls == [
        ("cell2nb", "nb <- spdep::cell2nb(params$side, 2)"),
        ("nb2listw", '```{r child="parts/child.Rmd"}'),
        ("card", "spdep::card(nb)"),
    ]
    assert accommodations(done) == [(27, "passed over", "an error")]
    assert done.error.startswith("Error: line 64, in log(): non-numeric argument")


@pytest.mark.r("spdep")
def test_the_source_is_only_the_code_on_its_own_lines(report):
    source = report[0].source
    assert len(source) == REPORT.count("\n")
    assert source[0].startswith("params <- list(side = 3L, test = FALSE,")
    assert source[12:15] == ["", "", ""]
    assert source[19:24] == ['say("inline")', "", "", "say(basename(getwd()))", source[23]]


@pytest.mark.r("spdep")
def test_knitr_runs_the_same_code(tmp_path):
    if run("Rscript", "-e", "library(knitr); library(yaml)", cwd=tmp_path).returncode:
        pytest.skip("not run: needs knitr")
    text = re.sub("title: .*", "", REPORT)
    write_files(tmp_path, {"report/a.Rmd": text, "report/parts/child.Rmd": CHILD})
    code = """params <- lapply(knitr::knit_params(readLines("a.Rmd")), `[[`, "value")
    knitr::opts_chunk$set(error = FALSE); knitr::knit("a.Rmd", quiet = TRUE)"""
    assert said(run("Rscript", "-e", code, cwd=tmp_path / "report").stderr) == RAN


@pytest.mark.r("spdep")
def test_quarto_with_its_project_and_an_included_file(tmp_path):
    files = {
        "pages/a.qmd": QUARTO,
        "pages/_part.qmd": "```{r}\n#| eval: true\ncat(basename(getwd()), '')\n```\n",
        "_quarto.yml": "project:\n  execute-dir: project\nexecute:\n  error: true\n  eval: true\n",
        "data/table.csv": "",
    }
    done, printed = watched(tmp_path / "site", files)
    assert printed.startswith("site site ")
    assert "data Error: line 21" in printed
    assert [(line, subject) for line, _, subject in accommodations(done)] == [
        (11, "an error"), (15, "bash chunk"), (20, "setwd"),
    ]  # fmt: skip
    assert {path.name for path in (tmp_path / "site").iterdir()} == {"pages", "data", "_quarto.yml"}


@pytest.mark.r("spdep")
def test_a_document_is_compared_and_ported(tmp_path):
    text = "Of `r no_such_name` areas.\n\n```{r}\nnb <- spdep::cell2nb(2, 3)\n```\n"
    write_files(tmp_path, {"a.Rmd": text})
    done = run_script(tmp_path / "a.Rmd", port=tmp_path / "port", capture=True)
    assert [(call.line, call.status) for call in done.calls] == [(4, "equal")]
    assert done.succeeded
    assert "ar.cell2nb(2, 3)" in done.port.read_text()


@pytest.mark.r("spdep")
@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("\n```{r}\nx <- (\n```\n", "line 2: the code cannot be read"),
        (
            "```{r eval=FALSE echo=TRUE}\n1\n```\n",
            "line 1: the options of the chunk cannot be read",
        ),
        ("```{r child='a.Rmd'}\n```\n", "line 1: the document a.Rmd includes itself"),
    ],
)
def test_a_faulty_document_stops_with_the_reason(tmp_path, text, error):
    assert error in watched(tmp_path, {"a.Rmd": text})[0].error


@pytest.mark.parametrize(
    ("value", "code"),
    [
        ("1.5", "1.5"),
        ("-.inf", "-Inf"),
        ("3000000000", "3000000000"),
        ("2020-01-31", '"2020-01-31"'),
        ("~", "NULL"),
        ("[1, a]", 'list(1L, "a")'),
        ("{a b: yes}", 'list("a b" = TRUE)'),
        (r"""'C:\x"); stop("'""", r'"C:\\x\"); stop(\""'),
        ('"two\\nlines"', r'"two\nlines"'),
        ("!r '1 # one'", 'eval(parse(text = "1 # one"))'),
    ],
)
def test_a_parameter_becomes_r_code(tmp_path, value, code):
    assert document(tmp_path, f"---\nparams:\n  p: {value}\n---\n").params == f"p = {code}"


def test_parameters_that_cannot_be_read_are_refused(tmp_path):
    with pytest.raises(ar.InputError, match="the YAML cannot be read"):
        document(tmp_path, "---\nparams:\n  p: !!python/name:os.system\n---\n")


def test_fences_within_quotations_within_chunks_and_left_open(tmp_path):
    text = "> ```{r}\n> 1\n>\n> ```\n````{r}\n'\n```\n'\n````\n```{r}\n2\n```{R one}\n3\n"
    pieces = document(tmp_path, text).pieces
    assert [(piece.line, piece.code) for piece in pieces] == [
        (1, ["1", ""]), (5, ["'", "```", "'"]), (10, ["2"]), (12, ["3"]),
    ]  # fmt: skip
    assert pieces[-1].options == 'label = "one"'
