"""R's model formulas: their terms, the values of their variables, and the design matrix."""
