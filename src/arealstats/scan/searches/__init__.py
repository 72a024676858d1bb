"""Searches: how each replicate's best score is found."""
