"""The exports of spdep, smerc and spatialreg that have no function of their own here, and why."""

from typing import Literal, NamedTuple

from arealstats.crosscheck.counterparts import COUNTERPARTS


class Others(NamedTuple):
    """Some exports of one kind, and what to use `instead` of them.

    `function` names the function here that takes their arguments, if there is one.
    """

    package: str
    names: str
    kind: Literal[
        "alias", "figure", "printing", "option", "interactive", "plain", "internal", "not built"
    ]
    instead: str
    function: str | None = None


def _same(
    package: str, names: str, function: str, kind: Literal["alias", "figure"], how: str = ""
) -> Others:
    return Others(package, names, kind, f"`{function}`{how}", function)


def _options(*names: str) -> str:
    return " ".join(f"{verb}.{name}" for name in names for verb in ("get", "set"))


def _methods(generics: str, classes: str) -> str:
    """Name the method of each generic for each class, with a space before each name."""
    return "".join(f" {generic}.{kind}" for generic in generics.split() for kind in classes.split())


_DELTA_FIGURES = (
    "plot_spatialcoords plot_factorialcoords plot_moran plot_spatialscree plot_factorialscree"
)

OTHERS = (
    _same("spdep", "localmoran.exact.alt", "localmoran_exact_alt", "alias"),
    _same("spdep", "write_swm_dbf", "write_swm_dbf", "alias"),
    _same("spdep", "old.make.sym.nb", "make_sym_nb", "alias"),
    _same("spdep", "plot.nb plot.listw", "plot_neighbours", "figure", ", or `x.plot(map)`"),
    _same("spdep", "plot.mst", "plot_mst", "figure", ", or `x.plot(map)`"),
    _same("spdep", "plot.skater", "plot_skater", "figure"),
    *(_same("spdep", name, name, "figure") for name in _DELTA_FIGURES.split()),
    Others(
        "spdep",
        "plot.Gabriel plot.relative",
        "figure",
        "`x.plot(map)`, with the options of `plot_neighbours`",
    ),
    Others(
        "spdep",
        "plot.mc.sim plot.spcor",
        "figure",
        "`x.plot()`; set titles and limits on the axes that it returns",
    ),
    Others(
        "spdep",
        """print.nb summary.nb print.summary.nb print.listw summary.listw print.summary.listw
        print.jclist print.jcmulti print.spcor print.RStestlist summary.RStestlist
        print.LMtestlist summary.LMtestlist print.LMtestlist.summary
        print.RStestlist.summary print.moransad summary.moransad print.summary.moransad
        print.moranex print.localmoransad summary.localmoransad print.summary.localmoransad
        as.data.frame.localmoransad print.localmoranex as.data.frame.localmoranex
        summary.spatialdelta print.summary.spatialdelta""",
        "printing",
        "`print(x)`, `x.summary()` or `x.to_frame()`; what R's summaries add is in the result's "
        "fields",
    ),
    Others("spdep", "spdep", "printing", "`ar.__version__`"),
    Others(
        "spdep",
        _options("ZeroPolicyOption"),
        "option",
        "`zero_policy=True` in `nb2listw`; the tests take it from the weights",
    ),
    Others(
        "spdep",
        _options("spChkOption") + " chkIDs spNamedVec",
        "option",
        "Nothing: labelled data are always [matched by id](ids.md)",
    ),
    Others(
        "spdep",
        _options("mcOption", "coresOption", "ClusterOption"),
        "option",
        "Nothing: [all cores are used](performance.md#threads-and-clusters)",
    ),
    Others(
        "spdep",
        _options("VerboseOption", "SubgraphOption", "SubgraphCeiling", "NoNeighbourOption"),
        "option",
        "Python's `warnings` filters, on `ArealstatsWarning`; `n_comp_nb` finds the parts of a map",
    ),
    Others(
        "spdep",
        "edit.nb airdist",
        "interactive",
        "These need clicks on an R device. Use `droplinks` and `addlinks1`, or edit `nb2lines` in "
        "a GIS and read it with `df2sn`; `nbdists` measures",
    ),
    Others("spdep", "read.geoda", "plain", "`read_table`, or pandas' `read_csv`"),
    Others(
        "spdep",
        "coerce as.matrix.adjusted_spatial_weights",
        "plain",
        "`listw.sparse`, or `np.asarray(x)`",
    ),
    Others(
        "spdep",
        "vi2mrc sym.attr.nb nbcost have_factor_preds_mf warn_factor_preds",
        "internal",
        "Steps of `cell2nb`, `is_symmetric_nb`, `nbcosts` and `sd_rstests`",
    ),
    _same("smerc", "dweights", "dweights", "alias"),
    _same("smerc", "eucdist", "gedist", "alias"),
    _same("smerc", "gcdist", "gedist", "alias", " with `longlat=True`"),
    *(
        _same("smerc", name, name, "alias")
        for name in ("flex_test", "flex_zones", "rflex_zones", "scan_stat")
    ),
    Others(
        "smerc",
        "plot.smerc_cluster plot.smerc_optimal_ubpop plot.tango",
        "figure",
        "`x.plot()`; to choose clusters or colours, draw the map with `color_clusters`",
    ),
    Others(
        "smerc",
        """print.smerc_cluster summary.smerc_cluster print.smerc_optimal_ubpop
        print.smerc_similarity_test print.tango""",
        "printing",
        "`print(x)` or `x.to_frame()`",
    ),
    Others("smerc", "nclusters", "plain", "`len(x.clusters)`"),
    Others(
        "smerc",
        "lget lgetElement sget sgetElement",
        "plain",
        "A list comprehension, or a column of `x.to_frame()`",
    ),
    Others(
        "smerc",
        """nnpop nndist nndup casewin scan.nn elliptic.nn dist.ellipse all_shape_dists
        arg_check_dist_ellipse nn2zones logical2zones combine.zones distinct csg2 lcsg2 scsg2
        mst.all mst.seq prep.mst rflex.midp cepp.weights""",
        "internal",
        "Steps in building zones, which the `_zones` functions list whole",
    ),
    Others(
        "smerc",
        """nn.cumsum zones.sum stat.poisson stat_poisson stat.poisson.adj stat_poisson_adj
        stat.binom stat_binom stat_binom_adj elliptic.penalty""",
        "internal",
        "Steps in scoring zones; `scan_stat` gives the score",
    ),
    Others(
        "smerc",
        """scan.sim scan.sim.adj elliptic.sim elliptic.sim.adj flex.sim rflex.sim uls.sim fast.sim
        dmst.sim edmst.sim dc.sim mlink.sim cepp.sim precog.sim morancr.sim seq_scan_sim""",
        "internal",
        "The replicates of each test, which its result has as `simulations`",
    ),
    Others(
        "smerc",
        "noz noc_nn noc_enn sig_noc sig_prune smerc_cluster w2segments seq_scan_test elbow_point",
        "internal",
        "Steps in choosing and drawing clusters, and of `optimal_ubpop`; `zones_test` runs a "
        "whole scan on zones of your own",
    ),
    _same("spatialreg", "predict.SlX", "predict", "alias"),
    _same("spatialreg", "LR1.Spautolm", "lr1_sarlm", "alias"),
    Others(
        "spatialreg",
        _methods("print summary", "Sarlm Spautolm Stsls Gmsar SlX LagImpact WXimpact")
        + _methods("print.summary", "Sarlm Spautolm Stsls Gmsar SlX LagImpact WXimpact")
        + _methods("coef.summary", "Sarlm Spautolm Stsls Gmsar")
        + _methods("print as.data.frame", "Sarlm.pred"),
        "printing",
        "`print(x)`, `fit.summary()` or `fit.to_frame()`",
    ),
    Others(
        "spatialreg",
        _methods("coef residuals deviance", "Sarlm Spautolm Stsls Gmsar")
        + _methods("fitted", "Sarlm Spautolm Gmsar")
        + _methods("logLik", "Sarlm Spautolm")
        + _methods("vcov nobs", "Sarlm"),
        "printing",
        "The fit's fields, which are compared with the fit: `coefficients`, `residuals`, `sse`, "
        "`fitted`, `loglik`, `aic`, `vcov` and `nobs`",
    ),
    Others("spatialreg", "plot.LagImpact", "figure", "`x.plot()`"),
    Others(
        "spatialreg",
        _options("ZeroPolicyOption", "VerboseOption", "mcOption", "coresOption", "ClusterOption"),
        "option",
        "As for spdep's options of the same names",
    ),
    Others(
        "spatialreg",
        """as_dgRMatrix_listw as_dsTMatrix_listw as_dsCMatrix_I as_dsCMatrix_IrW as.spam.listw
        coerce listw2U_Matrix listw2U_spam create_WX invIrM invIrW powerWeights""",
        "plain",
        "`listw.sparse` with scipy's sparse algebra; `lag_listw` lags the columns of a frame",
    ),
    Others(
        "spatialreg",
        "HPDinterval.LagImpact",
        "plain",
        "The `_low` and `_high` columns of `impacts`, which are quantiles; the draws are in its "
        "`parameters`",
    ),
    Others(
        "spatialreg",
        """can.be.simmed similar.listw do_ldet jacobianSetup Jacobian_W cheb_setup eigen_setup
        eigen_pre_setup mcdet_setup moments_setup LU_setup LU_prepermutate_setup Matrix_setup
        Matrix_J_setup spam_setup spam_update_setup SE_classic_setup SE_interp_setup
        SE_whichMin_setup mom_calc mom_calc_int2 intImpacts l_max lextrB lextrS lextrW
        griffith_sone subgraph_eigenw""",
        "internal",
        "Steps in finding determinants and intervals, which a fit takes for itself; see `eigenw`",
    ),
    Others(
        "spatialreg",
        """spBreg_lag spBreg_err spBreg_sac MCMCsamp impacts.MCMC_sar_G impacts.MCMC_sem_G
        impacts.MCMC_sac_G""",
        "not built",
        "The Bayesian models are not built",
    ),
    Others(
        "spatialreg",
        "lagmess LR1.Lagmess impacts.Lagmess"
        + _methods("print summary print.summary coef coef.summary", "Lagmess")
        + _methods("residuals deviance fitted logLik", "Lagmess"),
        "not built",
        "The matrix exponential model is not built",
    ),
    Others(
        "spatialreg",
        "SpatialFiltering ME" + _methods("print fitted", "SfResult Me_res"),
        "not built",
        "Filtering by eigenvectors is not built",
    ),
    Others(
        "spatialreg",
        "gstsls impacts.Gmsar GMargminImage aple aple.mc aple.plot localAple set_coef.Sarlm",
        "not built",
        "Not built; `sacsarlm` fits the model of `gstsls` by maximum likelihood",
    ),
)


_GROUPS = {(group.package, name): group for group in OTHERS for name in group.names.split()}
_FUNCTIONS: dict[tuple[str, str], str] = {
    **{export: group.function for export, group in _GROUPS.items() if group.function},
    **{counterpart: name for name, counterpart in COUNTERPARTS.items()},
}


def exports_of(package: str) -> list[str]:
    """Name all the functions of an R package that are known here."""
    return [r_name for home, r_name in _FUNCTIONS | _GROUPS if home == package]


def function_for(package: str, r_name: str) -> str | None:
    """Name the function here that takes the arguments of one of R's."""
    return _FUNCTIONS.get((package, r_name))


def others_with(package: str, r_name: str) -> Others | None:
    """Find the group of an export that has no function of its own."""
    return _GROUPS.get((package, r_name))


def repeating_function(package: str, r_name: str) -> str | None:
    """Name the function here that gives the answer of one of R's. A figure has no such answer."""
    group = others_with(package, r_name)
    return function_for(package, r_name) if group is None or group.kind == "alias" else None
