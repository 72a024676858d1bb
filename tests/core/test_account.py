"""The account of what was read."""

import pytest

import arealstats as ar
from arealstats.core.account import account, announce, note, taking_notes
from arealstats.core.errors import silenced


def test_one_line_gives_the_totals_that_apply_and_then_the_rules():
    with taking_notes():
        note("rows added up", "The rows of a.csv were added up.")
        note("rows added up", "The rows of b.csv were added up.")
        read = account(6, 1200.0, 2_500_000.0)
    assert str(read) == "6 areas, 1,200 cases, 2,500,000 people; rows added up"
    assert len(read.notes) == 2
    assert str(account(1, periods=1)) == "1 area, 1 period"


def test_a_reading_is_announced_once():
    with taking_notes(), pytest.warns(ar.ArealstatsWarning) as caught:
        announce("ISO weeks", "These are ISO weeks.")
        announce("ISO weeks", "These are ISO weeks.")
        assert account(1).notes == ["These are ISO weeks."]
    assert len(caught) == 1


def test_an_inner_block_shares_its_notes_and_a_later_one_starts_afresh():
    with taking_notes():
        with taking_notes():
            note("inner", "An inner note.")
        assert account(1).rules == ["inner"]
    with taking_notes():
        assert account(1).rules == []


def test_a_reading_that_is_only_tried_leaves_no_note():
    with taking_notes():
        with silenced():
            announce("tried", "This was only tried.")
        assert account(1).notes == []
