"""The standard analysis, and its HTML report."""

from typing import TYPE_CHECKING

from arealstats.core.exports import on_demand

if TYPE_CHECKING:
    from arealstats.report.whole import html_report

__all__ = ["html_report"]

on_demand(__name__)
