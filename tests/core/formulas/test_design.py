"""Formulas that are refused or warned of. The catalogue compares the others with R's."""

import itertools
import subprocess

import numpy as np
import pandas as pd
import pytest

import arealstats as ar
from arealstats.core.formulas.design import model_frame

GENERATOR = np.random.default_rng(0)
FRAME = pd.DataFrame(
    {
        "y": GENERATOR.normal(size=24),
        "x": np.arange(24.0),
        "z": GENERATOR.random(24),
        "f": list("abc") * 8,
        "g": list("uuvv") * 6,
        "day": pd.date_range("2024-01-01", periods=24),
    },
    index=[f"r{k}" for k in range(24)],
)


def matrix_of(formula, frame=FRAME):
    return model_frame(formula, frame, frame.index).design(np.ones(len(frame), bool))[1]


def generated_formulas():
    pairs = ["x", "f", "g", "(x + f)", "(g + z)", "f:g"]
    for left, operator, right in itertools.product(pairs, "+*:/-", pairs):
        if not (operator == "-" and left == right):
            yield from (f"y ~ z + {left} {operator} {right}{end}" for end in ("", " - 1"))
    yield from ("y ~ (x + f + g + z)^3", "y ~ g*f*x - f:x", "y ~ -1 + x:f + g", "y ~ f/g/x")


@pytest.mark.r
def test_generated_formulas_have_rs_columns(tmp_path):
    formulas = list(generated_formulas())
    FRAME.to_csv(tmp_path / "frame.csv", float_format="%.17g")
    (tmp_path / "formulas.txt").write_text("\n".join(formulas) + "\n")
    script = """d <- read.csv("frame.csv")
    for (f in readLines("formulas.txt")) {
      m <- model.matrix(as.formula(f), d)
      cat(toString(colnames(m)), "|", sprintf("%.15g", colSums(m * sqrt(1:24))), "\\n")
    }"""
    (tmp_path / "columns.R").write_text(script)
    done = subprocess.run(
        ["Rscript", "columns.R"], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    for formula, line in zip(formulas, done.stdout.splitlines(), strict=True):
        names, sums = line.split(" | ")
        ours = matrix_of(formula)
        assert ", ".join(ours.names) == names, formula
        np.testing.assert_allclose(
            np.sqrt(np.arange(1, 25)) @ ours.values, np.array(sums.split(), float)
        )


def test_the_levels_of_text_are_in_a_dictionarys_order():
    frame = FRAME.assign(f=["b", "É", "A", "a", "f", "B"] * 4)
    assert matrix_of("y ~ f - 1", frame).names == ["fa", "fA", "fb", "fB", "fÉ", "ff"]


def test_numbers_as_levels_are_in_the_order_of_numbers():
    frame = FRAME.assign(f=[10, 9, 0.5] * 8)
    assert matrix_of("y ~ factor(f)", frame).names[1:] == ["factor(f)9", "factor(f)10"]


def test_nullable_columns_and_unusual_names():
    frame = FRAME.assign(
        **{
            "in": FRAME.x.astype("Int64"),
            "a~b": FRAME.z.astype(object),
            "T": (FRAME.x > 3).astype("boolean"),
        }
    )
    found = matrix_of("y ~ `in` + log(`a~b`) + T", frame)
    np.testing.assert_array_equal(found.values[:, 1:].T, [FRAME.x, np.log(FRAME.z), FRAME.x > 3])


def test_one_side_settles_a_logical_operator_though_the_other_is_missing():
    frame = FRAME[:4].assign(x=[np.nan, np.nan, 1, 0], z=[0, 1, 1, 1])
    found = model_frame("y ~ I(x > 0 & z > 0) + I(x > 0 | z > 0)", frame, frame.index).variables
    np.testing.assert_array_equal(
        [v.values for v in found.values()], [[0, np.nan, 1, 0], [np.nan, 1, 1, 1]]
    )


@pytest.mark.parametrize(
    ("formula", "said"),
    [
        ("y ~ X", "no column X; did you mean x"),
        ("y ~ d$z", r"no column d\$z; did you mean z"),
        ("y ~ . - dya", "no column dya; did you mean day"),
        ("y ~ log(x)", r"log\(x\) is infinite in area r0"),
        ("y ~ day", "holds datetime64 values"),
        ("y ~ log(f)", "needs numbers"),
        ("f ~ x", "response f must be one column of numbers"),
        ("y ~ I(f > 'a')", "only with =="),
        ("y ~ factor(x > -1)", "only one level"),
        ("y ~ mean(x)", "one value for each row"),
        ("y ~ poly(x, 24)", "degree"),
        ("y ~ x + offset(z)", "offsets are not taken"),
        ("y ~ ns(x, 3)", "ns is not among the R functions"),
        ("y ~ round(x, 1)", "does not take these arguments"),
        ("y ~ x | f", "between its terms"),
        ("y ~ 2 * x", "number|cannot be read"),
        ("y ~ x z", "cannot be read"),
        ("y ~ (x + z", "cannot be read"),
        ("y ~ I(x +)", "not a whole expression"),
        ("y ~ I(x[1])", "cannot be read from"),
        ("y = x", "has a tilde"),
        ("~ x", "needs a response"),
        (None, "a formula is text"),
    ],
)
def test_a_bad_formula_is_explained(formula, said):
    with pytest.raises(ar.InputError, match=said):
        matrix_of(formula)


@pytest.mark.parametrize("formula", ["y ~ x + open('made', 'w')", "y ~ x - file.create('made')"])
def test_a_formula_is_never_run(formula, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ar.InputError, match="not among the R functions"):
        matrix_of(formula)
    assert not list(tmp_path.iterdir())


def test_numbers_held_as_text_get_a_warning():
    with pytest.warns(ar.ArealstatsWarning, match="x is text, so each of its 24 values"):
        matrix_of("y ~ x", FRAME.assign(x=FRAME.x.astype(str)))


def test_the_response_is_dropped_from_the_terms_with_a_warning():
    with pytest.warns(ar.ArealstatsWarning, match="also among the terms"):
        assert matrix_of("y ~ y + x").names == ["(Intercept)", "x"]
