"""The engine that every method runs: simulation, p-values, pruning and the result."""
