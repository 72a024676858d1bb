from .results import Page, explore_result

__all__ = ["Page", "explore_result"]
