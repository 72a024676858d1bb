"""The words for the strength of evidence."""

import pytest

from arealstats.report.findings import evidence


@pytest.mark.parametrize(
    ("word", "pvalues"),
    [
        ("strong", [0, 0.001, 0.01]),
        ("moderate", [0.0101, 0.05]),
        ("weak", [0.0501, 0.1]),
        ("little", [0.1001, 0.4, 1]),
    ],
)
def test_evidence_is_graded_at_the_levels_that_the_manual_gives(word, pvalues):
    assert {evidence(p) for p in pvalues} == {f"{word} evidence"}
