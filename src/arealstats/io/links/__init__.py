"""Files of neighbours and weights."""
