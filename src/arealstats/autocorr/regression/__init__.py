"""Tests of a regression's residuals."""
