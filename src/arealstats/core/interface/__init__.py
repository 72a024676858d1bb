"""What the public functions share: their docstrings, and advice for calls written as in R."""
