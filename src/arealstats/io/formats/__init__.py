"""Opening files: archives, encodings, delimited text, workbooks and maps."""
