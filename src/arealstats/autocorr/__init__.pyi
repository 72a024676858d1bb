from .adjust import p_adjust_sp
from .global_tests.correlogram import Correlogram, sp_correlogram
from .global_tests.delta import (
    SpatialDelta,
    cornish_fisher,
    factorial_coordinates,
    localdelta,
    spatialdelta,
)
from .global_tests.geary import geary_mc, geary_test, sp_mantel_mc
from .global_tests.getis_ord import global_g_test
from .global_tests.indices import GearyIndex, LeeIndex, MoranIndex, geary, lee, moran
from .global_tests.joincount import joincount_mc, joincount_multi, joincount_test
from .global_tests.lee import lee_mc, lee_test
from .global_tests.moran import moran_bv, moran_mc, moran_test
from .local_tests.categorical import licd_multi
from .local_tests.categorical_results import CategoricalIndicators
from .local_tests.geary import local_c, local_c_perm
from .local_tests.getis_ord import local_g, local_g_perm
from .local_tests.heteroscedasticity import losh, losh_cs, losh_mc
from .local_tests.hotspots import hotspot
from .local_tests.joincount import local_joincount_uni
from .local_tests.joincount_pairs import local_joincount_bv
from .local_tests.moran import localmoran, localmoran_bv, localmoran_perm
from .local_tests.scale import local_gs
from .regression.generalised import GlmFit
from .regression.local_small_sample import localmoran_exact, localmoran_exact_alt, localmoran_sad
from .regression.moran import lm_morantest
from .regression.score_results import ScoreTest, ScoreTests
from .regression.score_tests import lm_lmtests, lm_rstests, sd_rstests
from .regression.small_sample import lm_morantest_exact, lm_morantest_sad
from .results import AnalyticTest, JoinCountTests, MonteCarloTest, SmallSampleTest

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
