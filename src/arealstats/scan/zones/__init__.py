"""Zone builders: where a scan looks."""
