from .whole import html_report

__all__ = ["html_report"]
