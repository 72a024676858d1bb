"""The ranges that labels cover."""

from math import inf, nextafter

import pytest

from arealstats.io.breakdowns.bands import Band, bands

OVER_85 = nextafter(85, inf)


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["<5", "5 to 64 years", "unknown", "85+"], [(0, 5), (5, 64), None, (OVER_85, inf)]),
        (["Y_LT5", "Y5-9", "Y_GE85"], [(0, 5), (5, 9), (OVER_85, inf)]),
        (["0", "0.5-1", "999", "888", "-1", "1 2"], [(0, 0), (0.5, 1), None, None, None, None]),
        (["1-2-3", "4-5"], [None, (4, 5)]),
        (["1", "2", "3"], [None] * 3),  # no label is a range
        (["1-2", "2-1"], [None] * 2),  # codes
        (["men", "women"], [None] * 2),
        (["01-03 Infections", "09 Stroke", "Other"], [(1, 3), (9, 9), None]),
    ],
)
def test_the_ends_of_each_band(labels, expected):
    found = bands(labels)
    assert [found[k][:2] if k in found else None for k in range(len(labels))] == expected


def test_the_words_beside_the_numbers_are_a_unit():
    labels = ["0-27 days", "under 1 day", "1-11 Months", "1-4 years", "aged 85 and over"]
    assert [band.unit for band in bands(labels).values()] == ["day", "day", "month", "", ""]
    labels = ["size 1-2 kg", "size5kg", "size<1kg", "size 9+kg", "size1-2kg"]
    assert [band.unit for band in bands(labels).values()] == ["size kg"] * 5
    assert bands(["1-2 s", "3-4 s"])[0].unit == "s"


def test_words_that_mostly_differ_are_names_after_codes():
    assert bands(["1-2 red", "3-4 red", "5-6 blue"])[2].unit == "blue"
    assert bands(["1-2 red", "3-4 blue"])[1] == Band(3, 4, "code")


def test_codes_with_letters_run_through_the_alphabet():
    labels = ["Tumours (C00-D48)", "Cancers (C00-C97)", "Benign (D10)", "Heart (I20-I25)"]
    tumours, cancers, benign, heart = bands(labels).values()
    assert [tumours.holds(band) for band in (cancers, benign, heart)] == [True, True, False]
    assert [band.high - band.low for band in (cancers, benign, heart)] == [97, 0, 5]
    assert not cancers.overlaps(benign)
    assert cancers.low < benign.low < heart.low


@pytest.mark.parametrize(
    ("other", "overlaps", "holds"),
    [
        ((5, 10, ""), True, True),
        ((5, 5, ""), True, True),
        ((6, 12, ""), True, False),
        ((4, 9, ""), True, False),
        ((10, 15, ""), False, False),
        ((5, 10, "day"), False, False),
    ],
)
def test_bands_beside_five_to_ten(other, overlaps, holds):
    own, other = Band(5, 10, ""), Band(*other)
    assert (own.overlaps(other), other.overlaps(own), own.holds(other)) == (
        overlaps,
        overlaps,
        holds,
    )


def test_the_ages_of_infants_have_units_and_are_no_codes():
    found = bands(["0-27 days", "1-11 months", "1-4 years"])
    assert list(found.values()) == [(0, 27, "day"), (1, 11, "month"), (1, 4, "")]
