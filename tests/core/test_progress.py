"""The progress bar."""

import arealstats as ar
from arealstats.core import progress


def test_progress_shows_only_on_long_runs(monkeypatch, capsys, random_map):
    monkeypatch.setenv("AREALSTATS_PROGRESS", "1")
    monkeypatch.setattr(progress, "QUIET_SECONDS", 3600)
    ar.scan_test(*random_map(30, 1), nsim=9)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    ar.scan_test(*random_map(30, 1), nsim=9)
    assert "simulations [########################] 100%" in capsys.readouterr().err
