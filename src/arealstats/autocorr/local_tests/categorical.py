"""Local indicators for categorical data, LICD (Boots 2003; Bivand, Wilk and Kossowski 2017)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias, TypedDict, cast

import numpy as np
import pandas as pd
from scipy import special

from arealstats.autocorr.conditional.engine import SHARE_OF_TIES, Ties, draw_among
from arealstats.autocorr.conditional.ties import rank_pvalue
from arealstats.autocorr.global_tests.joincount import read_categories
from arealstats.autocorr.inputs import refuse_self
from arealstats.autocorr.local_tests.categorical_results import CategoricalIndicators, settings
from arealstats.autocorr.local_tests.categorical_windows import Window, chi_square, windows
from arealstats.autocorr.parameters import documented
from arealstats.core import checks
from arealstats.core.alignment.ids import warn_if_shifted
from arealstats.core.arithmetic import member_sums, r_sum
from arealstats.core.errors import InputError, name_areas
from arealstats.core.memory import require_memory
from arealstats.core.progress import progress
from arealstats.core.types import Alternative, Floats, Ints, Labels
from arealstats.random.stream import RStream, Seed, resolve, sequential
from arealstats.weights.structure import Weights, WeightsLike

PysalComparison: TypeAlias = Literal["GT", "GE"]

_BINOMIAL = ("pbinom_like_BW", "pbinom_unlike_BW", "pbinom_unlike_BW_alt")
_EXTRAS = {"chi_BW_i": "chi_BW", "chi_K_i": "chi_K", "anscombe_BW": "anscombe_BW"}
_JOINS = ("BB", "WW", "BW")


class LicdControl(TypedDict, total=False):
    """The settings that `licd_multi` takes."""

    comp_binary: bool
    xtras: bool
    binomial_punif_alternative: Alternative
    jcm_same_punif_alternative: Alternative
    jcm_diff_punif_alternative: Alternative
    uni_jc_same_punif_alternative: Alternative
    rank_ties_method: Ties
    na_last: bool | Literal["keep"]
    pysal_rank: bool
    pysal_sim_obs: PysalComparison
    check_reps: bool
    unique_ceiling: float


_DEFAULTS: LicdControl = {
    "comp_binary": True,
    "xtras": False,
    "binomial_punif_alternative": "greater",
    "jcm_same_punif_alternative": "less",
    "jcm_diff_punif_alternative": "greater",
    "uni_jc_same_punif_alternative": "two.sided",
    "rank_ties_method": "min",
    "na_last": "keep",
    "pysal_rank": False,
    "pysal_sim_obs": "GT",
    "check_reps": False,
    "unique_ceiling": 1 / 3,
}


def read_control(control: LicdControl | None) -> LicdControl:
    """Check the settings, and fill in the defaults."""
    chosen = settings(control, _DEFAULTS)
    for name in [name for name in chosen if name.endswith("alternative")]:
        chosen[name] = checks.alternative(chosen[name])
    checks.choice("rank_ties_method", chosen["rank_ties_method"], Ties)
    checks.choice("pysal_sim_obs", chosen["pysal_sim_obs"], PysalComparison)
    if not isinstance(chosen["na_last"], bool):
        checks.choice("na_last, if not True or False,", chosen["na_last"], ("keep",))
    return cast(LicdControl, chosen)


@dataclass(frozen=True)
class _Study:
    """The map and the options. In every array, the observed value follows the replicates."""

    weights: Weights
    codes: Ints
    shares: Floats
    control: LicdControl
    adjust_n: bool
    nsim: int
    distinct: bool
    stream: RStream

    def rank(self, values: Floats) -> float:
        """Rank the last value, as R's ``rank`` does or as PySAL does."""
        own, rest, missing = values[-1], values[:-1], np.isnan(values)
        below, equal, na_last = (rest < own).sum(), (rest == own).sum(), self.control["na_last"]
        if self.control["pysal_rank"]:
            tied = equal if self.control["pysal_sim_obs"] == "GE" else 0
            return below + tied + 1 if np.isfinite(own) else np.nan
        ties = self.control["rank_ties_method"]
        if ties == "random":
            lots = np.zeros(len(values))
            lots[~missing] = self.stream.runif(int((~missing).sum()))
            tied = ((rest == own) & (lots[:-1] <= lots[-1])).sum()
        else:
            tied = equal * SHARE_OF_TIES[ties]
        if missing[-1]:
            if na_last == "keep":
                return np.nan
            return len(values) if na_last else missing.sum()
        return below + tied + 1 + (missing.sum() if na_last is False else 0)

    def composition(self, area: int, near: Ints, w: Floats) -> tuple[float, dict[str, Floats]]:
        """Return the window's size, and the measures of each column of neighbours' categories."""
        own, binary = self.codes[area], self.control["comp_binary"]
        share, like = self.shares[own], (near == own).T
        count = 1.0 + (like.sum(axis=1) if binary else member_sums(like, w))
        size = 1.0 + (len(w) if binary else r_sum(w))
        if abs(size - round(size)) > 1e-7 * size:
            where = name_areas(self.weights.ids, [area])
            raise InputError(
                f"with comp_binary=False each area's weights must add up to a whole number, for "
                f"the binomial; they do not in {where}"
            )
        whole, trials = np.floor(count + 1e-7), round(size)
        tails = (
            special.bdtr(whole, trials, share),
            special.bdtrc(whole, trials, share),
            special.bdtrc(whole - 1, trials, share),
        )
        measures = {"count_like_i": count, **dict(zip(_BINOMIAL, tails, strict=True))}
        if self.control["xtras"]:
            tally = np.array(
                [(near == k).sum(axis=0) + (k == own) for k in range(len(self.shares))]
            )
            expected = size * np.array([[share], [1 - share]])
            measures["chi_BW_i"] = chi_square(np.array([count, size - count]), expected)
            measures["chi_K_i"] = chi_square(tally, size * self.shares[:, None])
            measures["anscombe_BW"] = np.arcsin(np.sqrt((count + 3 / 8) / (size + 3 / 4)))
        return size, measures

    def _ranks(self, measures: dict[str, Floats]) -> dict[str, float]:
        ranked = measures.items() if self.nsim else ()
        return {f"rank {name}": self.rank(values) for name, values in ranked}

    def row(self, area: int, window: Window) -> dict[str, float]:
        """Measure one area. Its composition is redrawn from the map, its layout from its window."""
        nb, own = self.weights.neighbours, self.codes[area]
        links = np.arange(nb.indptr[area], nb.indptr[area + 1])
        links = links if nb.order is None else nb.order[links]
        w, near = self.weights.values[links], self.codes[nb.indices[links], None]
        drawn = draw_among(self.stream, len(nb) - 1, len(w), self.nsim, self.distinct)
        around = np.hstack([self.codes[drawn + (drawn >= area)], near])
        size, measures = self.composition(area, around, w)
        if self.control["xtras"]:
            measures = {"obs": np.cumsum(w[:, None] * (around == own), axis=0)[-1]} | measures
        ranks = self._ranks(measures)
        drawn = draw_among(self.stream, len(w), len(w), self.nsim, self.distinct)
        black = np.insert(np.hstack([near[drawn, 0], near]) == own, window.centre, True, axis=0)
        joins = window.joins(black, self.adjust_n)
        layout = {"jcm_chi_obs": joins.chi, **dict(zip(_JOINS, joins.z, strict=True))}
        return {
            **{name: values[-1] for name, values in (measures | layout).items()},
            **{f"jcm_count_{k}_obs": v[-1] for k, v in zip(_JOINS, joins.counts, strict=True)},
            **ranks,
            **self._ranks(layout),
            "category_i": own + 1,
            "prop_i": self.shares[own],
            "count_nbs_i": size,
            "only_i_jc": (window.weights.sparse @ black[:, -1])[window.centre],
            "uniform": black[:, -1].all(),
        }


def _join_pvalues(pvalues: dict[str, Floats], uniform: pd.Series) -> dict[str, Floats]:
    """Name the columns of p-values, and fill them in for the windows of a single category.

    Such a window has no variance. It counts as a certain cluster: p is 0 for BB, and otherwise 1.
    """
    return {
        f"pval_jcm_obs_{k}": np.where(uniform, 0 if k == "BB" else 1, p) for k, p in pvalues.items()
    }


def _tables(rows: pd.DataFrame, study: _Study, fx: pd.Categorical) -> CategoricalIndicators:
    counted = ["category_i", "count_like_i", "prop_i", "count_nbs_i", *_BINOMIAL, *_EXTRAS]
    composition, uniform = rows.reindex(columns=counted), rows["uniform"] == 1
    tails = {k: special.ndtr(rows[k] if k == "BW" else -rows[k]).fillna(1) for k in _JOINS}
    configuration = rows[
        ["jcm_chi_obs", *(f"jcm_count_{k}_obs" for k in ("BB", "BW", "WW"))]
    ].assign(**_join_pvalues(tails, uniform), only_i_jc=rows["only_i_jc"])
    if not study.nsim:
        return CategoricalIndicators(composition, configuration, None, None, None, 0)

    def pvalue(name: str, alternative: Alternative) -> Floats:
        return rank_pvalue(np.floor(rows[f"rank {name}"].to_numpy()), study.nsim, alternative)

    control = study.control

    drawn_composition = {
        "rank_sim_count_like_i": rows["rank count_like_i"],
        **{name: pvalue(name, control["binomial_punif_alternative"]) for name in _BINOMIAL},
        **{f"rank_sim_{new}": rows.get(f"rank {old}", np.nan) for old, new in _EXTRAS.items()},
    }
    same, mixed = control["jcm_same_punif_alternative"], control["jcm_diff_punif_alternative"]
    tails = {"BB": pvalue("BB", same), "BW": pvalue("BW", mixed), "WW": pvalue("WW", same)}
    drawn_configuration = {
        "jcm_chi_sim_rank": rows["rank jcm_chi_obs"],
        **_join_pvalues(tails, uniform),
    }
    own_joins = None
    if control["xtras"]:
        own_pvalues = pvalue("obs", control["uni_jc_same_punif_alternative"])
        own_joins = rows[["obs"]].fillna(0).assign(rank=rows["rank obs"], pvalue=own_pvalues, fx=fx)
    return CategoricalIndicators(
        local_comp=composition,
        local_config=configuration,
        local_comp_sim=pd.DataFrame(drawn_composition),
        local_config_sim=pd.DataFrame(drawn_configuration),
        local_uni_sim=own_joins,
        nsim=study.nsim,
    )


@documented
def licd_multi(
    fx: Labels,
    listw: WeightsLike,
    *,
    zero_policy: bool | None = None,
    adjust_n: bool = True,
    nsim: int = 0,
    iseed: int | None = None,
    no_repeat_in_row: bool = False,
    control: LicdControl | None = None,
    seed: Seed = None,
) -> CategoricalIndicators:
    """Test the mix and the layout of categories round each area (R: ``licd_multi``).

    The composition of a window, an area with its neighbours, is how many of them share the area's
    category. Its configuration is how those are joined to each other, given their number.

    Parameters
    ----------
    nsim : int
        The number of conditional permutations; with 0 the tests are only analytic.
    control : dict, optional
        R's settings, with underscores for dots. ``comp_binary=False`` weighs the neighbours in the
        composition. ``xtras=True`` adds chi-squares, Anscombe's transform and each area's own join
        count. The four ``_punif_alternative`` settings choose the tails of the ranks, and
        ``rank_ties_method`` ("min"), ``na_last`` ("keep"), ``pysal_rank`` and ``pysal_sim_obs``
        how ties and undefined replicates are ranked. ``check_reps`` and ``unique_ceiling`` only
        save time in R, and do nothing here.

    Returns
    -------
    CategoricalIndicators
        The tables, which `hotspot` turns into labels.

    Examples
    --------
    >>> licd = ar.licd_multi(list("aaabbc"), ar.nb2listw(ar.cell2nb(1, 6), style="B"))
    >>> licd.local_comp.count_like_i.tolist()
    [2.0, 3.0, 2.0, 2.0, 2.0, 1.0]
    """
    weights, codes, levels = read_categories(fx, listw, zero_policy)
    refuse_self(weights)
    warn_if_shifted(fx, weights.ids)
    nsim, widest = checks.integer("nsim", nsim), int(weights.neighbours.counts.max()) + 1
    require_memory(16.0 * nsim * widest**2, f"{nsim:,} simulations", "lower nsim")
    study = _Study(
        weights=weights,
        codes=codes,
        shares=np.bincount(codes, minlength=len(levels)) / len(codes),
        control=read_control(control),
        adjust_n=checks.flag("adjust_n", adjust_n),
        nsim=nsim,
        distinct=checks.flag("no_repeat_in_row", no_repeat_in_row),
        stream=sequential(resolve(seed, iseed)),
    )
    rows = {}
    with progress("areas", len(codes)) as advance:
        for area, window in windows(weights):
            rows[area] = study.row(area, window)
            advance(1)
    table = pd.DataFrame.from_dict(rows, "index", dtype=float).reindex(range(len(codes)))
    return _tables(table.set_axis(weights.ids), study, pd.Categorical.from_codes(codes, levels))
