"""Speed and memory, side by side with each installed peer: ``python -m benchmarks``."""
