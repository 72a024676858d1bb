"""Inputs: what the user gave, checked and in the order of the ids."""
