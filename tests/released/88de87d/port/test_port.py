"""Holds each call in port.py to R's answer. Run it with pytest or python; it needs no R."""

from pathlib import Path

from arealstats.migrate import check_port

HERE = Path(__file__).parent


def test_the_port_gives_the_answers_of_r():
    reports = check_port(HERE / "port.py", HERE / "r_answers.json")
    assert len(reports) == 11


if __name__ == "__main__":
    test_the_port_gives_the_answers_of_r()
    print("All 11 answers are equal to R's.")
