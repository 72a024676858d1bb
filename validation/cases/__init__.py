"""One module of cases for each file of records."""
