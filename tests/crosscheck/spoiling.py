"""Making the Python side of a comparison give a wrong answer."""

from arealstats.crosscheck.arguments.requests import Request


def spoil(monkeypatch, change):
    run = Request.run
    monkeypatch.setattr(Request, "run", lambda request: change(run(request)))
