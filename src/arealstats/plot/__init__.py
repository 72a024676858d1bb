"""Figures."""

import lazy_loader

# The public names are listed in __init__.pyi. Each is imported when it is first used.
_load, __dir__, _figures = lazy_loader.attach_stub(__name__, __file__)
__all__ = [*_figures, "html_report"]


def __getattr__(name: str) -> object:
    """Load a figure, or the report, which release 0.1.0 had in this package."""
    if name != "html_report":
        return _load(name)
    from arealstats.report import html_report

    return html_report
