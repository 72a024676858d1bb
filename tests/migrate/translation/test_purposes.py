"""A frozen column may be left out only where no statement can reach it without its name."""

import pytest

from arealstats.migrate.translation.purposes import takes_whole_tables
from arealstats.migrate.translation.syntax import EMPTY, Call, Constant, Name

TABLE = Name("d")


@pytest.mark.parametrize(
    ("node", "is_whole"),
    [
        (Call.of("[[", TABLE, Constant(5)), True),
        (Call.of("[", TABLE, EMPTY, Name("k")), True),
        (Call.of("na.omit", TABLE), True),
        (Call.of("lm", Call.of("~", Name("y"), Name(".")), TABLE), True),
        (Call.of("[", TABLE, Name("kept"), EMPTY), False),
        (Call.of("[", TABLE, Call.of("c", Constant("x"), Constant("y"))), False),
        (Call.of("$", TABLE, Name("x")), False),
    ],
)
def test_which_code_takes_a_table_as_a_whole(node, is_whole):
    assert takes_whole_tables(node) is is_whole
