"""Which R function stands behind each of ours."""

from collections.abc import Mapping
from typing import NamedTuple

REFERENCE = "plain R"  # the versions in r_reference/methods, for what spdep and smerc lack


class Counterpart(NamedTuple):
    """An R package and a function in it."""

    package: str
    r_name: str


def _named(package: str, same: str, **renamed: str) -> dict[str, Counterpart]:
    """List functions by their R names, which give ours by turning dots into underscores."""
    names = {r_name.replace(".", "_"): r_name for r_name in same.split()} | renamed
    return {name: Counterpart(package, r_name) for name, r_name in names.items()}


COUNTERPARTS = {
    **_named(
        "spdep",
        """poly2nb cell2nb dnearneigh knearneigh knn2nb nbdists card include.self remove.self tri2nb
        gabrielneigh relativeneigh soi.graph graph2nb nblag nblag_cumul union.nb intersect.nb
        setdiff.nb complement.nb diffnb subset.nb aggregate.nb make.sym.nb is.symmetric.nb n.comp.nb
        droplinks addlinks1 nb2blocknb nb2lines read.gal write.nb.gal read.gwt2nb write.sn2gwt
        nb2listw nb2mat lag.listw spweights.constants subset.listw nb2listwdist mat2listw listw2mat
        listw2sn sn2listw moran.test moran.mc geary.test geary.mc joincount.test joincount.mc
        joincount.multi lee.test lee.mc moran_bv sp.correlogram sp.mantel.mc lm.morantest localmoran
        localmoran_perm localmoran_bv local_joincount_uni hotspot probmap choynowski nbcosts mstree
        skater moran geary lee moran.plot lm.morantest.sad lm.morantest.exact localmoran.sad
        localmoran.exact listw2star local_joincount_bv autocov_dist licd_multi
        linearised_diffusive_weights metropolis_hastings_weights
        iterative_proportional_fitting_weights graph_distance_weights spatialdelta cornish_fisher
        localdelta factorial_coordinates grid2nb tolerance.nb is.symmetric.glist listw2lines df2sn
        prunemst prunecost ssw write.sn2dat read.dat2listw read.swmdbf2listw read_swm_dbf
        write.swmdbf moran.plot.drop moran.plot.seismogram""",
        rotation="Rotation",
        nb2wb="nb2WB",
        listw2wb="listw2WB",
        nb2inla="nb2INLA",
        write_sn2dbf="write.sn2DBF",
        losh_mc="LOSH.mc",
        local_gs="localGS",
        szero="Szero",
        lm_rstests="lm.RStests",
        lm_lmtests="lm.LMtests",
        sd_rstests="SD.RStests",
        listw2u="listw2U",
        global_g_test="globalG.test",
        local_g="localG",
        local_g_perm="localG_perm",
        local_c="localC",
        local_c_perm="localC_perm",
        losh="LOSH",
        losh_cs="LOSH.cs",
        p_adjust_sp="p.adjustSP",
        eb_est="EBest",
        eb_local="EBlocal",
        ebi_moran_mc="EBImoran.mc",
    ),
    **_named(
        "smerc",
        """scan.test elliptic.test flex.test rflex.test uls.test fast.test dmst.test edmst.test
        dc.test mlink.test mlf.test cepp.test bn.test precog.test tango.test tango.weights
        morancr.test optimal_ubpop scan.stat scan.zones elliptic.zones flex.zones rflex.zones
        uls.zones fast.zones bn.zones dmst.zones edmst.zones dc.zones mlink.zones mlf.zones gedist
        knn tango.stat morancr.stat mc.pvalue clusters color.clusters""",
    ),
    **_named(
        "spatialreg",
        "lagsarlm errorsarlm sacsarlm spautolm stsls impacts eigenw",
        lm_slx="lmSLX",
        gm_errorsar="GMerrorsar",
        lr_sarlm="LR.Sarlm",
        lr1_sarlm="LR1.Sarlm",
        wald1_sarlm="Wald1.Sarlm",
        hausman_test="Hausman.test",
        bptest_sarlm="bptest.Sarlm",
        anova="anova.Sarlm",
        predict="predict.Sarlm",
        trw="trW",
    ),
    **_named("stats", "lm"),
    **_named(
        REFERENCE,
        """zones_test zip_scan_test censored_scan_test flow_scan_test gravity_flow logit_flow
        relative_risk_for_power power_study expected_counts spacetime_scan_test temporal_scan_test
        normal_scan_test exponential_scan_test ordinal_scan_test multinomial_scan_test link_islands
        spatial_scan_test kernel_weights border_weights scale_effect""",
    ),
    **_named("sf", "", centroids="st_centroid"),
    **_named("base", "runif rnorm sample rbinom rpois rmultinom"),
}


def counterpart_of(name: str, options: Mapping[str, object]) -> Counterpart:
    """Return what answers a call. smerc lacks the options of `scan_test` that follow SaTScan."""
    if name == "scan_test" and (
        options.get("rates", "high") != "high"
        or options.get("max_radius") is not None
        or options.get("simdist") == "hypergeometric"
    ):
        return Counterpart(REFERENCE, name)
    return COUNTERPARTS[name]


def adapter_of(name: str, package: str) -> str:
    """Name the adapter in R by which `package` answers a call.

    It has the function's name, unless plain R stands in for the function's usual package.
    """
    return name if package == COUNTERPARTS[name].package else f"plain_{name}"
