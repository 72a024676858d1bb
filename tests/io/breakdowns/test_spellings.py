"""Classes that are spelt in several ways. The expected values come from the tidy table."""

import numpy as np
import pytest

import arealstats as ar
from tests.io.long_tables import COUNTS, crossed, dated, read, read_quietly, sums


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


TIDY = crossed(year=[2020, 2021], race=["não branca", "branca"])
RATES = TIDY.groupby("race").cases.transform("sum") / TIDY.groupby("race")["pop"].transform("sum")
EXPECTED = (RATES * TIDY["pop"]).groupby(TIDY.id).sum()
SUM = {"cases": "cases", "sum": True}


def respelt(rows, spelling):
    return TIDY.assign(race=TIDY.race.mask(rows & (TIDY.race != "branca"), spelling))


@pytest.mark.parametrize("spelling", ["Não branca", "NAO BRANCA", "não  branca", "nao_branca"])
@pytest.mark.parametrize("rows", [TIDY.index == 0, TIDY.year == 2020])
def test_spellings_are_one_class(spelling, rows):
    table = respelt(rows, spelling)
    with pytest.warns(ar.ArealstatsWarning, match="taken as one class"):
        areas = read(table, **COUNTS, strata=["race"], sum=True)
    np.testing.assert_allclose(areas.expected, EXPECTED)
    for sign, race in (("=", "não branca"), ("!=", "branca")):
        chosen = read(table, **SUM, where=f"race{sign}não branca")
        assert chosen.cases.to_dict() == sums(TIDY[TIDY.race == race])


def test_between_the_tables():
    people = TIDY.drop(columns="cases").assign(race=TIDY.race.str.upper())
    areas = read(TIDY.drop(columns="pop"), people, **COUNTS, strata=["race"], sum=True)
    np.testing.assert_allclose(areas.expected, EXPECTED)


def test_in_a_dated_table():
    rows = dated(respelt(TIDY.index == 0, "NAO BRANCA"), ["race"], date="year")
    assert rows.texts("race").tolist() == TIDY.race.tolist()


def test_the_user_may_tell_them_apart():
    table = respelt(TIDY.index == 0, "X").replace({"X": "NÃO BRANCA"})
    areas = read_quietly(table, **SUM, where=["race=não branca", "race!=NÃO BRANCA"])
    assert areas.cases.to_dict() == sums(table[table.race == "não branca"])


def test_spellings_that_every_area_has_side_by_side_are_classes():
    table = crossed(dx=["ALL", "AML", "All"])
    with pytest.warns(ar.ArealstatsWarning, match="kept as different classes"):
        assert read(table, **SUM, where="dx=ALL").cases.to_dict() == sums(table[table.dx == "ALL"])
