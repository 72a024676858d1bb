"""Smoothing the rates of a study's areas."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal

from arealstats import rates
from arealstats.core import checks
from arealstats.core.errors import InputError, spelt
from arealstats.core.results import ResultFrame
from arealstats.io.analyses.arguments import check_study
from arealstats.io.analyses.calls import with_options_it_takes
from arealstats.io.analyses.linking import NeighbourRule, check_rules, unweighted_neighbours
from arealstats.io.analyses.parameters import documented
from arealstats.io.study.study import Study, refuse_suppressed, with_names
from arealstats.neighbours import remove_self

_METHODS: dict[str, Callable[..., ResultFrame]] = {
    "global": rates.eb_est,
    "local": rates.eb_local,
    "probmap": rates.probmap,
    "choynowski": rates.choynowski,
}
_RATE_COLUMNS = ["raw", "estmm", "est"]


@documented
def smooth_study(
    study: Study,
    method: Literal["global", "local", "probmap", "choynowski"] = "global",
    *,
    neighbours: NeighbourRule | None = None,
    family: Literal["poisson", "binomial"] | None = None,
    alternative: Literal["less", "greater"] | None = None,
) -> ResultFrame:
    """Smooth a study's rates, or map how surprising they are: ``arealstats smooth``.

    Parameters
    ----------
    method : {"global", "local", "probmap", "choynowski"}
        Run `eb_est`, `eb_local`, `probmap` or `choynowski`.
    family : {"poisson", "binomial"}, optional
        The law of the counts, for the global method.
    alternative : {"less", "greater"}, optional
        The tail, for `probmap`.

    Returns
    -------
    ResultFrame
        The function's columns, with rates for the study's ``per`` people, and any ``name`` and
        ``expected``. With expected counts, the rates are standardised.

    Examples
    --------
    >>> study = ar.read_study(ar.example_path("sids2"), cases="sid74", pop="bir74", per=1000)
    >>> ar.smooth_study(study).raw.round(2).head(2).tolist()
    [0.92, 0.0]
    """
    check_study(study)
    check_rules(neighbours)
    function = _METHODS[checks.choice("method", method, list(_METHODS))]
    if family == "binomial" and study.expected:
        raise InputError(
            f"{spelt('family', 'binomial')} needs people, so it takes neither {spelt('ex')} nor "
            f"{spelt('strata')}"
        )
    refuse_suppressed(study, study.cases)
    data: list[object] = [*study.counts()]
    if method == "local":
        nb = unweighted_neighbours(neighbours, study)
        data.append(remove_self(nb) if nb.self_included else nb)
    result = with_options_it_takes(function, *data, family=family, alternative=alternative)
    table = with_names(result.assign(**study.rate_scale * result.filter(_RATE_COLUMNS)), study)
    if study.expected:
        table["expected"] = study.areas[study.expected]
    columns = {name: column.to_numpy() for name, column in table.items()}
    return ResultFrame.build(function.__name__, table.index, columns, **result.parameters)
