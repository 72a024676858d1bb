"""From the rows of a file to a table with named columns of text and numbers."""
