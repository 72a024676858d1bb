"""The interactive pages are tested on the same small map as the report."""

from tests.report.conftest import town

__all__ = ["town"]
