"""A regression on a small grid."""

import numpy as np
import pandas as pd
import statsmodels.formula.api as smf

import arealstats as ar

NB = ar.cell2nb(5, 6)
FRAME = pd.DataFrame(np.random.default_rng(4).normal(size=(30, 2)), NB.ids, ["x", "y"])
FIT = smf.ols("y ~ x", FRAME).fit()
