"""What a label says by its words alone."""

import pytest

from arealstats.io.breakdowns import label_meanings as meanings


def test_case_accents_and_spacing_do_not_count():
    assert meanings.folded_words(" Não_BRANCA  2 ") == "nao branca 2"
    assert [meanings.plain(text) for text in ("Não  Branca", "0 - 4", "1 12")] == [
        "naobranca",
        "0-4",
        "1 12",
    ]


@pytest.mark.parametrize(
    ("rule", "fitting", "others"),
    [
        ("is_total_label", ["TOTAL:", "Sub-total", "All areas", "Total général"], ["All", "T"]),
        ("is_plainly_a_total", ["Both sexes", "Total: *", "Totalt"], ["All other", "XTotal", "T"]),
        ("is_spare_code", ["0", "00", "99", "999"], ["9", "10", "990", ""]),
        ("holds_a_year", ["2021", "2019/20", "FY 2020", "202103"], ["1850", "21", "20211"]),
    ],
)
def test_labels(rule, fitting, others):
    assert list(filter(getattr(meanings, rule), fitting + others)) == fitting


@pytest.mark.parametrize(
    ("label", "others", "expected"),
    [
        ("T", "F M", True),
        ("T", "F H", True),
        ("T", "a b", True),
        ("T", "F ?", False),  # true and false
        ("tot.*", "F", True),
        ("Total hip replacement", "Knee", True),
        ("All other causes", "Heart", False),
        ("Women", "Men", False),
    ],
)
def test_labels_that_may_be_totals(label, others, expected):
    assert meanings.is_perhaps_a_total(label, [label, *others.split()]) is expected
