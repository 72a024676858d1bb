"""Translating a script's statements to Python, and keeping what reproduces R's values."""
