"""Cells that hold more than a number."""

import pytest

import arealstats as ar


def read(tmp_path, cell, **options):
    (tmp_path / "t.tsv").write_text(f"id\tv\nA\t{cell}\nB\t7\n", encoding="utf-8")
    return ar.read_table(tmp_path / "t.tsv", numeric=["v"], **options)


@pytest.mark.parametrize(
    ("number", "rest", "value"),
    [
        ("75.65", " (75.57, 75.72)", 75.65),
        ("75.65", "(75.57,75.72)", 75.65),
        ("75.65", " [75.57-75.72]", 75.65),
        ("75.65", " (95% CI 75.57 to 75.72)", 75.65),
        ("75,65", " (75,57; 75,72)", 75.65),
        ("75,65", " (75,57–75,72)", 75.65),
        ("-1.2", " (-2.0--0.4)", -1.2),
        ("1,234.5", " (1,100.0, 1,400.2)", 1234.5),
        ("0", " (0, 3)", 0),
        ("12.3", " ± 0.4", 12.3),
        ("12.3", " (+/-0.4)", 12.3),
        ("12", " (3.4%)", 12),
        ("12.3", " (0.4)", 12.3),
    ],
)
def test_an_estimate_with_its_interval(tmp_path, number, rest, value):
    with pytest.warns(ar.ArealstatsWarning, match="without their flags, which are in v_flag"):
        table = read(tmp_path, number + rest)
    assert (table.v.tolist(), table.v_flag[0]) == ([value, 7], rest.strip())
    assert "flags set aside" in table.attrs["read"]["rules"]


@pytest.mark.parametrize("cell", ["2 (5-9)", "12 (5-9)", "2020 (1)", "5 (a, b)", "1.2.3 ± 1"])
def test_what_is_no_estimate(tmp_path, cell):
    with pytest.raises(ar.InputError, match="is not a number"):
        read(tmp_path, cell)


@pytest.mark.parametrize(("cell", "value"), [("－２２．５", -22.5), ("١٢", 12), ("−3", -3)])
def test_digits_of_other_scripts(tmp_path, cell, value):
    assert read(tmp_path, cell).v.tolist() == [value, 7]


def test_the_files_own_column_of_flags_is_kept(tmp_path):
    (tmp_path / "t.csv").write_text("v,v_flag\n1 e,own\n2,too\n")
    with pytest.warns(ar.ArealstatsWarning, match="which are in v_flag_flag"):
        table = ar.read_table(tmp_path / "t.csv")
    assert (table.v_flag[0], table.v_flag_flag[0]) == ("own", "e")


@pytest.mark.parametrize(
    ("cell", "rules"),
    [
        ("12", []),
        ("1.5", []),
        ("NA", []),
        ("12 500", ["thousands separators"]),
        ("1,5", ["decimal commas"]),
        ("1.234,5", ["decimal commas", "thousands separators"]),
        ("<5", ["suppressed cells"]),
        (":", ["marks for missing values"]),
    ],
)
def test_each_reading_is_recorded(tmp_path, cell, rules):
    assert read(tmp_path, cell).attrs["read"]["rules"] == rules


def test_a_dash_that_is_read_as_zero_is_not_also_called_missing(tmp_path):
    (tmp_path / "t.csv").write_text("id,n\nA,-\nB,7\n")
    areas = ar.read_areas(tmp_path / "t.csv", id="id", cases="n")
    assert areas.attrs["read"]["rules"] == ["dashes as zeros"]
