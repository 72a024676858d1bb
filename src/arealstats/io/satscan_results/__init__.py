"""Writing the result files that a parameter file asks for, in SaTScan's layouts.

`batch` runs a study from start to end. `output_settings` has the settings that ask for files,
`wanted_files` says which are written, and `destinations` where they go. `figures` works out what is
reported, once for all formats: `tables`, `text_report`, and the maps of `shapefiles` and `kml`.
"""
