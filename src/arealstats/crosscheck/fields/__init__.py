"""Turning results into the named arrays that are compared."""
