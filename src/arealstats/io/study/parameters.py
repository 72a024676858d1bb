"""The text of the parameters that `read_study` and `read_areas` share."""

from arealstats.core.interface.docstrings import Glossary
from arealstats.io.parameters import documented as for_files

documented = Glossary(
    """
file : path
    A map, as for `read_map`, or a table, as for `read_table`.
data : path, optional
    A table to join by id. Its columns take the place of any with the same name. A named column
    comes from the first of `data`, `file` and `pop_data` that has it, except that `pop` comes
    from `pop_data`, and that `data` is tried last with `count`.
id, data_id, pop_id : str
    The id column, and its names in `data` and `pop_data` if those differ. Ids are text, and
    match even where one side has lost its leading zeros. If none matches, a warning names the
    rule that paired them: a common prefix, a code beside a name, or a check digit. Repeated and
    unmatched ids are errors that list them and name the argument that fits.
numeric, counts : list of str, optional
    Columns that must be numbers. In `counts`, "1.234" is not taken for a fraction without
    other evidence, and a dash may be 0.
cases, pop : str, optional
    The columns of cases and of people at risk, which are read as `counts`. If both have one
    name, in two tables, that of `pop_data` comes back as ``population``.
x, y : str, optional
    The columns of coordinates: of the areas, or with `count` and polygons, of the cases. The
    cases are in the map's CRS, or in degrees. A warning lists any that fall outside.
where : dict or list of str, optional
    The rows to keep, as ``{"year": 2021}``, ``{"year": [2020, 2021]}`` or
    ``["year=2021", "sex!=Total"]``. Each applies to the files that have its column.
sum : bool
    Add up the named columns over each id's rows. Other columns stay only if they are the same
    on all of an area's rows.
count : bool
    Take each row as one case. The counts are in the column that `cases` names, or ``cases``.
    `data` may then be a map of points.
strata : list of str, optional
    Columns such as age and sex. Their rows are added up, and the column ``expected`` gives the
    cases that each area would have at every stratum's overall rate.
pop_data : path, optional
    A second table, which holds `pop`.
missing_zero : bool
    Areas without a row had no cases.
drop_unmatched : bool
    List other unmatched ids in a warning, with any rows that have no id, and go on.
repeats : {"once", "add"}, optional
    What to do with a population that is repeated on an area's rows, or a figure that is
    repeated on the parts of its polygon. By default it is taken once, with a warning, except
    over years, where it adds up to person-years.
header : int, optional
    The line or row that holds the headings of `data`, or else of `file`. The first is 1.
ex : str, optional
    The column of expected counts. It is read as `numeric`, but where `sum` finds it repeated
    on an area's rows, it is taken once, as a population is.
""",
    base=for_files,
)
