"""The local indicators for categorical data, and the labels that they give (Carrer et al. 2021)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias, TypedDict

import numpy as np
import pandas as pd

from arealstats.autocorr.adjust import adjust_pvalues
from arealstats.core import checks
from arealstats.core.errors import InputError
from arealstats.core.results import Result
from arealstats.core.types import Array

LicdLabels: TypeAlias = Literal["both", "comp", "config", "uni"]

_COMBINED = {
    "Cluster.Cluster": "Cluster",
    "Cluster.No cluster": "Clump",
    "Outlier.No cluster": "Outlier",
    "Dispersed.Dispersed": "Dispersed",
    "Outlier.Dispersed": "Outlier in dispersion area",
}


class LabelControl(TypedDict, total=False):
    """The settings that `hotspot` takes for the result of `licd_multi`."""

    binomial_sidak: float
    binomial_overlap: bool
    jcm_sidak: float


@dataclass(frozen=True, eq=False, repr=False)
class CategoricalIndicators(Result):
    """Tables by id, with R's column names. `hotspot` turns them into labels.

    Attributes
    ----------
    local_comp : DataFrame
        The composition of each window: ``count_like_i`` of its ``count_nbs_i`` members have the
        area's own category, number ``category_i`` from 1, whose share of the map is ``prop_i``.
        The binomial chances of as few are ``pbinom_like_BW``, of more ``pbinom_unlike_BW``, and of
        as many or more ``pbinom_unlike_BW_alt``.
    local_config : DataFrame
        The configuration: the joins in the window between like (BB), unlike (WW) and mixed (BW)
        members, and p-values for many BB, many WW and few BW. One that is undefined is 1.
    local_comp_sim, local_config_sim : DataFrame or None
        Ranks and p-values from the simulations, if there were any.
    local_uni_sim : DataFrame or None
        Each area's own join count, tested as by `local_joincount_uni`; only with ``xtras``.
    nsim : int
        The number of simulations.
    """

    local_comp: pd.DataFrame
    local_config: pd.DataFrame
    local_comp_sim: pd.DataFrame | None
    local_config_sim: pd.DataFrame | None
    local_uni_sim: pd.DataFrame | None
    nsim: int

    def to_frame(self) -> pd.DataFrame:
        """Return the tables side by side; columns from the simulations end in _sim or _uni."""
        simulated = (self.local_comp_sim, self.local_config_sim, self.local_uni_sim)
        suffixed = [
            table.add_suffix(suffix)
            for table, suffix in zip(simulated, ("_sim", "_sim", "_uni"), strict=True)
            if table is not None
        ]
        return pd.concat([self.local_comp, self.local_config, *suffixed], axis=1)

    def __str__(self) -> str:
        counts = labels_of(self, "both", 0.05, "none", None)["both_recode"].value_counts()
        return (
            f"Local indicators for categorical data in {len(self.local_comp):,} areas, with "
            f"{self.nsim:,} simulations\nAnalytic labels at 0.05, unadjusted:\n"
            f"{counts.rename_axis(None).to_string()}"
        )


def settings(
    control: Mapping[str, object] | None, defaults: Mapping[str, object]
) -> dict[str, object]:
    """Return `defaults`, updated from R's ``control`` list. Dots in a name count as underscores."""
    if control is not None and not isinstance(control, Mapping):
        raise InputError(f"control must be a dict; got {control!r}")
    chosen = dict(defaults)
    for key, value in (control or {}).items():
        name = checks.choice("each key of control", str(key).replace(".", "_"), list(defaults))
        chosen[name] = checks.flag(name, value) if isinstance(defaults[name], bool) else value
    return chosen


def _composition(table: pd.DataFrame, upper_tail: str, cut: float, p_adjust: str) -> Array:
    more, fewer = (
        adjust_pvalues(table[k].to_numpy(), p_adjust) for k in (upper_tail, "pbinom_like_BW")
    )
    labels = np.select([more < cut, fewer < cut], ["Cluster", "Outlier"], "Dispersed")
    return np.where(np.isnan(more), np.array(None), labels)


def _configuration(table: pd.DataFrame, cut: float, p_adjust: str) -> Array:
    columns = (table[f"pval_jcm_obs_{kind}"].to_numpy() for kind in ("BB", "WW", "BW"))
    pvalues = np.nan_to_num([adjust_pvalues(column, p_adjust) for column in columns], nan=np.inf)
    least = np.where(pvalues.min(axis=0) < cut, pvalues.argmin(axis=0), 1)
    return np.array(["Cluster", "No cluster", "Dispersed"], object)[least]


def labels_of(
    obj: CategoricalIndicators,
    kind: str,
    cutoff: float,
    p_adjust: str,
    control: LabelControl | None,
) -> pd.DataFrame:
    """Label each area. The cutoff is shared, by Šidák's rule, among the tests of each kind."""
    chosen = settings(control, {"binomial_sidak": 2, "binomial_overlap": True, "jcm_sidak": 3})
    binomial_cut, join_cut = (
        1 - (1 - cutoff) ** (1 / checks.number(name, chosen[name], above=0))
        for name in ("binomial_sidak", "jcm_sidak")
    )
    upper_tail = "pbinom_unlike_BW_alt" if chosen["binomial_overlap"] else "pbinom_unlike_BW"
    out = pd.DataFrame(index=obj.local_comp.index)
    if checks.choice("type", kind, LicdLabels) == "uni":
        if obj.local_uni_sim is None:
            raise InputError("type 'uni' needs licd_multi with nsim and control={'xtras': True}")
        passed = adjust_pvalues(obj.local_uni_sim["pvalue"].to_numpy(), p_adjust) <= cutoff
        names = "Cluster:" + obj.local_uni_sim["fx"].astype(str) + f":{cutoff:.15g}"
        return out.assign(local_uni_sim=names.where(passed)).astype("category")
    for suffix in ("", "_sim") if obj.nsim else ("",):
        comp, config = f"local_comp{suffix}", f"local_config{suffix}"
        if kind != "config":
            out[comp] = _composition(getattr(obj, comp), upper_tail, binomial_cut, p_adjust)
        if kind != "comp":
            out[config] = _configuration(getattr(obj, config), join_cut, p_adjust)
        if kind == "both":
            out[f"both{suffix}"] = both = out[comp] + "." + out[config]
            out[f"both_recode{suffix}"] = [_COMBINED.get(pair, "No cluster") for pair in both]
    return out.astype("category")
