"""The arguments of spdep and smerc that have no namesake here, and what to do without each."""

from typing import NamedTuple


class Absent(NamedTuple):
    """Some of R's arguments that our functions lack, and what to do without them."""

    names: str  # separated by spaces
    functions: str  # separated by spaces; empty if the advice holds for every function
    advice: str


_SMALL_SAMPLE_TESTS = "lm_morantest_sad lm_morantest_exact localmoran_sad localmoran_exact"
_DELTA_PLOTS = "plot_spatialcoords plot_factorialcoords plot_moran plot_spatialscree"
_ZONE_BUILDERS = "dc_zones dmst_zones edmst_zones mlink_zones flex_zones rflex_zones"

ABSENT = (
    Absent("spChk", "", "Leave it out: a Series or a frame is always matched to the areas by id."),
    Absent("return_boot", "", "Leave it out: the result has the statistic and its `simulations`."),
    Absent("return_internals", "", "Leave it out: the result always has those columns."),
    Absent(
        "return_df",
        "moran_plot_drop moran_plot_seismogram",
        "Leave it out: the table is always returned.",
    ),
    Absent(
        "verbose quiet print progress pfreq",
        "",
        "Leave it out: nothing is printed but the progress bar of a long run.",
    ),
    Absent(
        "useC foundInBox use_kd_tree dwithin nnmult loop",
        "",
        "Leave it out: it tunes R's search, and here one exact search serves.",
    ),
    Absent(
        "k",
        "dnearneigh",
        "Leave it out: it caps R's search, and here every point in the band is found.",
    ),
    Absent("symtest force", "", "Leave it out: symmetry is always worked out from the links."),
    Absent("legacy", "diffnb", "Leave it out: both of R's methods give this result."),
    Absent("from_mat2listw", "", "Leave it out: it is for spdep's own use."),
    Absent("cl", _ZONE_BUILDERS, "Leave it out: the zones are listed on threads."),
    Absent(
        "naSubset",
        "",
        "Leave it out: the weights may be those of all areas, or only of those that the fit kept.",
    ),
    Absent("data", "sd_rstests", "Leave it out: the fit holds the data."),
    Absent(
        "formula data",
        "local_c local_c_perm",
        'Pass the columns as `x`, as in `frame[["a", "b"]]`.',
    ),
    Absent("adjust.n", "losh_mc", "Leave it out: it has no effect in R."),
    Absent(
        "tol maxiter tol.bounds zero.tol",
        _SMALL_SAMPLE_TESTS,
        "Leave it out: roots are found to full precision, and the design's eigenvalues set apart "
        "exactly.",
    ),
    Absent(
        "save.M save.U save.Vi",
        _SMALL_SAMPLE_TESTS,
        "Leave it out: M is never formed; `listw2u` gives U, and `listw2star` gives Vi.",
    ),
    Absent("n D a", "listw2star", "Leave it out: it follows from the weights and the style."),
    Absent(
        "tol.margins",
        "",
        "Leave it out: the two margins are the same weights, so they always agree.",
    ),
    Absent("names", "localdelta", "The result is indexed by id; relabel it with `set_axis`."),
    Absent("nb.obj", "n_comp_nb", "Pass the neighbours first, or as `nb`."),
    Absent("x", "cell2nb", "Pass the grid's numbers of rows and columns, as `nrow` and `ncol`."),
    Absent("grid", "grid2nb", "Pass the grid's numbers of cells, as `d`."),
    Absent(
        "nb", "grid2nb", "Leave it out: for a table of the links, call `to_frame()` on the result."
    ),
    Absent("proj4string as_sf", "", "The result is always a GeoDataFrame; give its CRS as `crs`."),
    Absent("lonlat", "", "It is called `longlat`, as in smerc's other functions."),
    Absent(
        "d nn",
        "bn_zones rflex_zones",
        "Pass the coordinates in its place, with `longlat` or `k`: no matrix of distances is "
        "needed.",
    ),
    Absent("plot.sites", "", "Call `plot(coords)` on the result."),
    Absent("x coords", "plot_neighbours", "Pass the neighbours and then the map, by position."),
    Absent(
        "bg pos cex fmult lwd",
        _DELTA_PLOTS,
        "Leave it out, and restyle the axes that are returned.",
    ),
)


def letters(name: str) -> str:
    """Reduce a name to what R's spelling and ours share.

    >>> letters("zero.policy") == letters("zero_policy"), letters("useTP")
    (True, 'usetp')
    """
    return name.replace(".", "").replace("_", "").lower()


def advice_for(function: str, argument: str) -> str | None:
    """Say what to do about one of R's arguments, however it is spelt, if `function` lacks it."""
    for names, functions, advice in ABSENT:
        applies = not functions or function in functions.split()
        if applies and letters(argument) in map(letters, names.split()):
            return advice
    return None
