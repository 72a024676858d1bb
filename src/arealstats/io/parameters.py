"""The text of the parameters and results that the readers and writers share."""

from arealstats.core.interface.docstrings import Glossary
from arealstats.core.interface.parameters import documented as core

documented = Glossary(
    """
file : path
    The file. One that is written appears whole or not at all.
encoding : str, optional
    The code page of a file that is not Unicode, such as "cp1250".
region_id : sequence, optional
    The areas' ids, in the order wanted.
sn : DataFrame or Weights
    The table from `listw2sn`, or the weights themselves.
fn : path
    The file.
style : str, optional
    A style of `nb2listw`. Without one the values stay as they are, and the style is called "M".
shpfile, ind : str, optional
    The names of the map and of its id column, for the header.
layer : str, optional
    The layer of a map file that has several.
sheet : str, optional
    The sheet of a workbook that has several.
sep : str, optional
    The separator, where it is not found: a character, "tab" or "space". It is passed over for a
    file that it does not split.
decimal : {".", ","}, optional
    The decimal mark, where the numbers leave it in doubt. A column that only the other mark can
    read is read with that, unless it would make fractions of counts.
header : int, optional
    The line or row that holds the headings, where it is not found. The first is 1.
name : {"sids2", "columbus", "stl", "georgia", "tokyo"}
    Sudden infant deaths in North Carolina, crime in Columbus, homicides around St Louis, education
    in Georgia, or Tokyo's municipal boundaries.
""",
    """
None
    The file is written.
GeoDataFrame
    A row per area, with the file's columns.
""",
    base=core,
)
