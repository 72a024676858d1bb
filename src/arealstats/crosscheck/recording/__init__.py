"""Storing R's answers, and replaying them where there is no R."""
