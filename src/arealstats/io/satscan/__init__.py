"""SaTScan's parameter files and data files.

`setting_table` says what each setting means, and `records` parses every data file. `study` makes a
`Study` of a parameter file, or of a case file with the default settings of `case_files`.
"""
