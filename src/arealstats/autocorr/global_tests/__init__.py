"""Tests of a whole map."""
