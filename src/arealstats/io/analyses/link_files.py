"""Writing a study's neighbours in the format that a file's name asks for."""

from __future__ import annotations

from arealstats.core.files import as_path, check_output
from arealstats.core.types import File
from arealstats.io.analyses.arguments import check_study
from arealstats.io.analyses.parameters import documented
from arealstats.io.links.geoda import write_nb_gal, write_sn2gwt
from arealstats.io.output.writing import check_format, write_results
from arealstats.io.study.study import Study
from arealstats.neighbours import Neighbours, nb2lines
from arealstats.weights import nb2listw


@documented
def write_neighbours(nb: Neighbours, file: File, study: Study) -> None:
    """Write the links between a study's areas, as ``arealstats neighbours -o`` does.

    Parameters
    ----------
    nb : Neighbours
        The links, as `NeighbourRule` finds them.
    file : path
        Ending in .gal or .gwt, for GeoDa, R and PySAL; in .csv, for a row per link; or in .gpkg or
        .geojson, for a line per link. It cannot be one of the study's own files.

    Examples
    --------
    >>> study = ar.read_study(ar.example_path("columbus"), id="polyid")
    >>> ar.write_neighbours(ar.NeighbourRule().neighbours(study), tmp_path / "w.gal", study)
    >>> (tmp_path / "w.gal").read_text().splitlines()[0]
    '0 49 columbus polyid'
    """
    check_study(study)
    ending, has_ids = as_path(file).suffix.lower(), study.id is not None
    map_name = study.files[0].stem if study.files else None
    check_output(file, study.files)
    if ending == ".gal":
        write_nb_gal(nb, file, oldstyle=not has_ids, shpfile=map_name, ind=study.id)
    elif ending == ".gwt":
        weights = nb2listw(nb, glist=nb.distances, style="B", zero_policy=True)
        write_sn2gwt(weights, file, use_ind=has_ids, shpfile=map_name, ind=study.id)
    else:
        lines = None if check_format(file) == "CSV" else nb2lines(nb, coords=study.geometry)
        links = nb.to_frame().rename_axis("link")
        if study.names is not None:
            links = links.assign(**{f"{end}_name": links[end].map(study.names) for end in links})
        write_results(links, file, geometry=lines)
