"""The linear algebra of I − ρW: its determinant, its inverse, and the traces that come from it."""
