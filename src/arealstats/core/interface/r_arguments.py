"""The arguments of R's functions that have no namesake here, and what to do without each."""

from typing import NamedTuple


class Absent(NamedTuple):
    """Some of R's arguments that our functions lack, and what to do without them."""

    names: str  # separated by spaces
    functions: str  # separated by spaces; empty if the advice holds for every function
    advice: str
    is_needless: bool = False  # a call gives R's answer if they are simply left out


def _needless(names: str, functions: str, reason: str) -> Absent:
    return Absent(names, functions, f"Leave it out: {reason}", is_needless=True)


_SMALL_SAMPLE_TESTS = "lm_morantest_sad lm_morantest_exact localmoran_sad localmoran_exact"
_DELTA_PLOTS = "plot_spatialcoords plot_factorialcoords plot_moran plot_spatialscree"
_ZONE_BUILDERS = "dc_zones dmst_zones edmst_zones mlink_zones flex_zones rflex_zones"

ABSENT = (
    _needless("spChk", "", "a Series or a frame is always matched to the areas by id."),
    _needless("return_boot", "", "the result has the statistic and its `simulations`."),
    _needless("return_internals", "", "the result always has those columns."),
    _needless(
        "return_df",
        "moran_plot_drop moran_plot_seismogram",
        "the table is always returned.",
    ),
    _needless(
        "verbose quiet print progress pfreq",
        "",
        "nothing is printed but the progress bar of a long run.",
    ),
    _needless(
        "useC foundInBox use_kd_tree dwithin nnmult loop",
        "",
        "it tunes R's search, and here one exact search serves.",
    ),
    _needless(
        "k",
        "dnearneigh",
        "it caps R's search, and here every point in the band is found.",
    ),
    _needless(
        "control tol.solve trs trs1 trs2 llprof",
        "lagsarlm errorsarlm sacsarlm spautolm",
        "it tunes R's search or its approximations, and here both are exact.",
    ),
    _needless(
        "control pars scaleU se.lambda returnHcov pWOrder tol.Hcov",
        "gm_errorsar",
        "the minimum is found exactly, and the errors and `hausman_test` are always there.",
    ),
    _needless("return_impacts", "lm_slx", "`impacts` works them out when it is called."),
    _needless("evalues useHESS n", "impacts", "the impacts are exact without it."),
    _needless("tol", "hausman_test", "the test is worked out on an orthonormal basis."),
    _needless("legacy power order tol", "predict", "each of R's ways gives this prediction."),
    _needless("momentsSymmetry", "trw", "the traces are exact for any weights."),
    Absent("listw", "trw", "Pass the weights first, as `w`."),
    Absent(
        "object obj",
        "impacts predict anova lr1_sarlm wald1_sarlm hausman_test bptest_sarlm",
        "Pass the fit first.",
    ),
    _needless("symtest force", "", "symmetry is always worked out from the links."),
    _needless("legacy", "diffnb", "both of R's methods give this result."),
    _needless("from_mat2listw", "", "it is for spdep's own use."),
    _needless("cl", _ZONE_BUILDERS, "the zones are listed on threads."),
    _needless(
        "naSubset",
        "",
        "the weights may be those of all areas, or only of those that the fit kept.",
    ),
    _needless("data", "sd_rstests", "the fit holds the data."),
    Absent(
        "formula data",
        "local_c local_c_perm",
        'Pass the columns as `x`, as in `frame[["a", "b"]]`.',
    ),
    _needless("adjust.n", "losh_mc", "it has no effect in R."),
    _needless(
        "tol maxiter tol.bounds zero.tol",
        _SMALL_SAMPLE_TESTS,
        "roots are found to full precision, and the design's eigenvalues set apart exactly.",
    ),
    _needless(
        "save.M save.U save.Vi",
        _SMALL_SAMPLE_TESTS,
        "M is never formed; `listw2u` gives U, and `listw2star` gives Vi.",
    ),
    _needless("n D a", "listw2star", "it follows from the weights and the style."),
    _needless(
        "tol.margins",
        "",
        "the two margins are the same weights, so they always agree.",
    ),
    Absent("names", "localdelta", "The result is indexed by id; relabel it with `set_axis`."),
    Absent("nb.obj", "n_comp_nb", "Pass the neighbours first, or as `nb`."),
    Absent("x", "cell2nb", "Pass the grid's numbers of rows and columns, as `nrow` and `ncol`."),
    Absent("grid", "grid2nb", "Pass the grid's numbers of cells, as `d`."),
    _needless("nb", "grid2nb", "for a table of the links, call `to_frame()` on the result."),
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
        is_needless=True,
    ),
)


def letters(name: str) -> str:
    """Reduce a name to what R's spelling and ours share.

    >>> letters("zero.policy") == letters("zero_policy"), letters("useTP")
    (True, 'usetp')
    """
    return name.replace(".", "").replace("_", "").lower()


def absent_from(function: str, argument: str) -> Absent | None:
    """Find the entry of one of R's arguments, however it is spelt, if `function` lacks it."""
    for entry in ABSENT:
        is_named = letters(argument) in map(letters, entry.names.split())
        if is_named and (not entry.functions or function in entry.functions.split()):
            return entry
    return None


def advice_for(function: str, argument: str) -> str | None:
    """Say what to do about one of R's arguments, however it is spelt, if `function` lacks it."""
    entry = absent_from(function, argument)
    return None if entry is None else entry.advice
