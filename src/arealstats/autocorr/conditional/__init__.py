"""Conditional permutation, on which the local Monte Carlo tests run."""
