"""The result of a chi-square test of a fitted model."""

from dataclasses import dataclass, field

import pandas as pd
from scipy.special import chdtrc

from arealstats.autocorr.results import p_text
from arealstats.core.results import Result


@dataclass(frozen=True, repr=False)
class ModelTest(Result):
    """A chi-square test of a fitted model.

    Attributes
    ----------
    method : str
        The name of the test.
    name : str
        What R calls its statistic.
    statistic : float
        The chi-square value. As in R it can be negative, and its size is then tested.
    df : int
        Its degrees of freedom; also readable by R's name, ``parameter``.
    pvalue : float
        The chance of a larger value under the null.
    estimates : dict
        The figures that were compared, such as two log likelihoods.
    """

    method: str
    name: str
    statistic: float
    df: int
    pvalue: float
    estimates: dict[str, float] = field(default_factory=dict)

    @property
    def parameter(self) -> int:
        """The degrees of freedom."""
        return self.df

    def to_frame(self) -> pd.DataFrame:
        """Return the test as one row."""
        row = {"statistic": self.statistic, "df": self.df, "pvalue": self.pvalue}
        return pd.DataFrame([row], index=[self.name])

    def __str__(self) -> str:
        line = f"{self.name} = {self.statistic:.5g}, df = {self.df}, {p_text(self.pvalue)}"
        lines = [f"{label}: {value:.7g}" for label, value in self.estimates.items()]
        return "\n".join([f"\n\t{self.method}\n", line, *lines])


def chi_square_test(
    method: str, name: str, statistic: float, df: int, estimates: dict[str, float] | None = None
) -> ModelTest:
    """Refer a statistic to the chi-square distribution."""
    pvalue = float(chdtrc(df, abs(statistic)))
    return ModelTest(method, name, float(statistic), df, pvalue, estimates or {})
