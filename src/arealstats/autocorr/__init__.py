"""Global and local tests of spatial autocorrelation."""

from typing import TYPE_CHECKING

from arealstats.core.exports import on_demand

if TYPE_CHECKING:
    from arealstats.autocorr.adjust import p_adjust_sp
    from arealstats.autocorr.categorical import licd_multi
    from arealstats.autocorr.categorical_results import CategoricalIndicators
    from arealstats.autocorr.correlogram import Correlogram, sp_correlogram
    from arealstats.autocorr.delta import (
        SpatialDelta,
        cornish_fisher,
        factorial_coordinates,
        localdelta,
        spatialdelta,
    )
    from arealstats.autocorr.generalised import GlmFit
    from arealstats.autocorr.global_g import global_g_test
    from arealstats.autocorr.global_geary import geary_mc, geary_test, sp_mantel_mc
    from arealstats.autocorr.global_lee import lee_mc, lee_test
    from arealstats.autocorr.global_moran import moran_bv, moran_mc, moran_test
    from arealstats.autocorr.heteroscedasticity import losh, losh_cs, losh_mc
    from arealstats.autocorr.hotspots import hotspot
    from arealstats.autocorr.indices import GearyIndex, LeeIndex, MoranIndex, geary, lee, moran
    from arealstats.autocorr.joincount import joincount_mc, joincount_multi, joincount_test
    from arealstats.autocorr.local_geary import local_c, local_c_perm
    from arealstats.autocorr.local_getis import local_g, local_g_perm
    from arealstats.autocorr.local_joincount import local_joincount_uni
    from arealstats.autocorr.local_joincount_pairs import local_joincount_bv
    from arealstats.autocorr.local_moran import localmoran, localmoran_bv, localmoran_perm
    from arealstats.autocorr.local_scale import local_gs
    from arealstats.autocorr.local_small_sample import (
        localmoran_exact,
        localmoran_exact_alt,
        localmoran_sad,
    )
    from arealstats.autocorr.residuals import lm_morantest
    from arealstats.autocorr.results import (
        AnalyticTest,
        JoinCountTests,
        MonteCarloTest,
        SmallSampleTest,
    )
    from arealstats.autocorr.score_results import ScoreTest, ScoreTests
    from arealstats.autocorr.score_tests import lm_lmtests, lm_rstests, sd_rstests
    from arealstats.autocorr.small_sample import lm_morantest_exact, lm_morantest_sad

__all__ = [
    "AnalyticTest",
    "CategoricalIndicators",
    "Correlogram",
    "GearyIndex",
    "GlmFit",
    "JoinCountTests",
    "LeeIndex",
    "MonteCarloTest",
    "MoranIndex",
    "ScoreTest",
    "ScoreTests",
    "SmallSampleTest",
    "SpatialDelta",
    "cornish_fisher",
    "factorial_coordinates",
    "geary",
    "geary_mc",
    "geary_test",
    "global_g_test",
    "hotspot",
    "joincount_mc",
    "joincount_multi",
    "joincount_test",
    "lee",
    "lee_mc",
    "lee_test",
    "licd_multi",
    "lm_lmtests",
    "lm_morantest",
    "lm_morantest_exact",
    "lm_morantest_sad",
    "lm_rstests",
    "local_c",
    "local_c_perm",
    "local_g",
    "local_g_perm",
    "local_gs",
    "local_joincount_bv",
    "local_joincount_uni",
    "localdelta",
    "localmoran",
    "localmoran_bv",
    "localmoran_exact",
    "localmoran_exact_alt",
    "localmoran_perm",
    "localmoran_sad",
    "losh",
    "losh_cs",
    "losh_mc",
    "moran",
    "moran_bv",
    "moran_mc",
    "moran_test",
    "p_adjust_sp",
    "sd_rstests",
    "sp_correlogram",
    "sp_mantel_mc",
    "spatialdelta",
]

on_demand(__name__)
