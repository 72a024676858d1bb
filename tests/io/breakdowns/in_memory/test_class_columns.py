"""Which columns tell an area's rows apart."""

import numpy as np
import pytest

from arealstats.io.breakdowns.class_columns import (
    candidates,
    class_column,
    keys_of,
    kind_of_cells,
)
from tests.io.breakdowns.in_memory.making import needs, table


def column(name, cells, **options):
    return class_column(table(", ".join([name, *cells.split()])), 0, needs(**options))


def test_a_column_of_classes():
    found = column("sex", "M F M")
    assert (found.name, found.codes.tolist(), found.labels) == ("sex", [0, 1, 0], ["M", "F"])


@pytest.mark.parametrize(
    ("name", "cells", "options", "is_time", "stays_apart"),
    [
        ("x", "a b", {}, False, False),
        ("week", "a b", {}, True, False),
        ("x", "2019 2020 2021 Total ?", {}, True, False),
        ("x", "2019 2020 Total ?", {}, False, False),
        ("x", "p1 p2 p3 a b", {"apart": ["x"]}, True, True),
        ("x", "p1 p2 a b", {"apart": ["x"]}, False, True),
        ("week", "a b", {"apart": ["week"]}, True, True),
        ("x", "1 2", {}, False, False),
        ("x", "1 2", {"strata": ["x"]}, False, True),
        ("x", "1 2", {"apart": ["x"], "covariates": ["x"]}, False, True),
    ],
)
def test_columns_of_time_and_columns_that_stay_apart(name, cells, options, is_time, stays_apart):
    assert column(name, cells, **options)[3:] == (is_time, stays_apart)


def test_the_kind_of_cells():
    given = table("a b c d e, x 1 1.5 _ 3, y _ 2 _ <5")
    kinds = [kind_of_cells(given, position) for position in range(5)]
    assert kinds == ["text", "whole numbers", "fractions", "text", "text"]


def names(columns):
    return " ".join(column.name for column in columns)


def test_candidates_come_in_order_of_likelihood():
    given = table(
        "id n x one rate three code sex race year cause dose,"
        "a 1 1 z 0.5 p 1 F u 2020.5 h 0.5,"
        "a 2 2 z 1.5 q 2 M v 2021.5 i 1.5,"
        "b 3 3 z 0.5 r 1 F u 2022.5 j 2.5"
    )
    wanted = needs(fixed=["x"], listed=["cause", "absent"], strata=["dose"])
    assert names(candidates(given, wanted)) == "dose cause year sex race code three"


@pytest.mark.parametrize(
    ("text", "options", "keys"),
    [
        ("id n sex code, a 1 F 1, a 1 M 2", {}, "sex"),
        ("id n land sex, a 1 x F, a 1 x M, b 1 y F", {}, "sex"),
        ("id n sex, a 1 F, b 1 M", {}, ""),
        ("id n sex age, a 1 F y, a 1 F o, a 1 M y, a 1 M o", {}, "sex age"),
        # The finer column makes the coarser one needless, unless that is a time or a stratum.
        ("id n group age, a 1 y 1, a 1 y 2, a 1 o 3", {}, "age"),
        ("id n group age, a 1 y 1, a 1 y 2, a 1 o 3", {"strata": ["group"]}, "group age"),
        ("id n year age, a 1 y 1, a 1 y 2, a 1 o 3", {}, "year age"),
        ("id n p q r, a 1 x u 1, a 1 x v 2, a 1 y w 3, a 1 y w 4, a 1 y w 4", {}, "r"),
    ],
)
def test_the_fewest_columns_that_tell_rows_apart(text, options, keys):
    given = table(text)
    assert names(keys_of(given, needs(**options), given["id"].factorised()[0])) == keys


def test_only_the_first_two_thousand_rows_show_a_columns_kind():
    given = table("id n early late," + "a 1 1 1," * 1999 + "a 1 1.5 2, a 1 2 2.5")
    assert names(keys_of(given, needs(), np.zeros(len(given), int))) == "late"
