"""Compiling kernels, caching them, and the arithmetic that they share with their plain forms."""
