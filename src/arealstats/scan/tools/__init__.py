"""Public functions around the tests: lists of zones, expected counts, flows and power."""
