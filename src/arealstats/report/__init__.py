"""The standard analysis, and its HTML report."""

from arealstats.report.whole import html_report

__all__ = ["html_report"]
