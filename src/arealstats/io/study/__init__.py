"""Joining a map, a table of cases and a table of populations into one study."""
