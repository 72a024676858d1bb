"""Tests of each area."""
