from .chi_square import ModelTest
from .comparisons import anova, lr1_sarlm, lr_sarlm, wald1_sarlm
from .diagnostics import bptest_sarlm, hausman_test
from .effects import impacts
from .likelihood_models import errorsarlm, lagsarlm, sacsarlm, spautolm
from .linear import lm, lm_slx
from .model import SpatialModel
from .moments import gm_errorsar
from .powers import eigenw, trw
from .prediction import predict
from .two_stage import stsls

__all__ = [
    "ModelTest",
    "SpatialModel",
    "anova",
    "bptest_sarlm",
    "eigenw",
    "errorsarlm",
    "gm_errorsar",
    "hausman_test",
    "impacts",
    "lagsarlm",
    "lm",
    "lm_slx",
    "lr1_sarlm",
    "lr_sarlm",
    "predict",
    "sacsarlm",
    "spautolm",
    "stsls",
    "trw",
    "wald1_sarlm",
]
