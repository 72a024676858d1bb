"""Where a warning points."""

import pytest

import arealstats as ar


def test_warnings_point_at_the_caller():
    with pytest.warns(ar.ArealstatsWarning) as caught:
        ar.knearneigh([[0, 0], [1, 0], [2, 0]])
    assert caught[0].filename == __file__
