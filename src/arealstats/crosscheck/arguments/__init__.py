"""Turning a call's arguments into what the R adapters take."""
