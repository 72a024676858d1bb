"""Writing the result files that a parameter file asks for, in SaTScan's layouts.

`batch` runs a study from start to end. `output_settings` says which files are wanted, and
`destinations` where they go. `figures` works out what is reported, once for all formats: `tables`
and `table_formats`, `text_report`, and the maps of `shapefiles` and `kml`.
"""
