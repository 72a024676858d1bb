import pytest


@pytest.fixture
def saved(tmp_path):
    """Write a text to a file, and return its path."""

    def written(text, name="t.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return written
