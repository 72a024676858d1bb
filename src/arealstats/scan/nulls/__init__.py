"""Null distributions: how the counts of a replicate are drawn."""
