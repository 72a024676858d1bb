"""Linked maps, charts and tables for the browser."""

from arealstats.core.page import Page
from arealstats.interactive.results import explore_result

__all__ = ["Page", "explore_result"]
