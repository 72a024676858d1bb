"""Rules that find a study's neighbours, and weigh the links between them."""

from __future__ import annotations

from dataclasses import dataclass
from os import PathLike
from typing import Literal

from arealstats import neighbours as links
from arealstats.core import checks
from arealstats.core.errors import InputError, name_areas, silenced, spelt, warn
from arealstats.core.files import as_path
from arealstats.core.types import File, Style
from arealstats.io.analyses.arguments import check_study
from arealstats.io.analyses.calls import Call, Code
from arealstats.io.links.reading import read_neighbours
from arealstats.io.study.distances import in_degrees, measuring
from arealstats.io.study.study import Study
from arealstats.neighbours.structure import Neighbours
from arealstats.weights import Weights, nb2listw


@dataclass(frozen=True, kw_only=True)
class NeighbourRule:
    """How to find the neighbours of a study's areas. By default, polygons that touch are linked.

    Attributes
    ----------
    contiguity : {"queen", "rook", "bishop"}
        Link polygons that touch anywhere, along a border, or only at a corner.
    rule : {"vertices", "geometric"}
        As in `poly2nb`: "geometric" is for maps whose vertices do not meet.
    snap : float or None
        Points this close count as one.
    knn : int or None
        Link each area to this many nearest areas instead.
    distance : float or None
        Link all areas within this distance instead.
    w : path or None
        Read the links from a file instead, as `read_neighbours` does.
    link_islands : bool
        Link each area that has no neighbour to its nearest area.

    Examples
    --------
    >>> study = ar.read_study(ar.example_path("columbus"), longlat=False)
    >>> len(ar.NeighbourRule(knn=3).neighbours(study).indices)
    147
    """

    contiguity: Literal["queen", "rook", "bishop"] = "queen"
    rule: Literal["vertices", "geometric"] = "vertices"
    snap: float | None = None
    knn: int | None = None
    distance: float | None = None
    w: File | None = None
    link_islands: bool = False

    def __post_init__(self) -> None:
        if sum(value is not None for value in (self.knn, self.distance, self.w)) > 1:
            raise InputError(f"choose one of {spelt('knn')}, {spelt('distance')} and {spelt('w')}")

    @property
    def is_contiguity(self) -> bool:
        """Whether the links come from the polygons' borders."""
        return self.knn is None and self.distance is None and self.w is None

    def neighbours(self, study: Study) -> Neighbours:
        """Find each area's neighbours.

        Parameters
        ----------
        study : Study
            The areas, from `read_study`.

        Returns
        -------
        Neighbours
            The links, with their values if a file gives any.
        """
        check_study(study)
        return neighbour_steps(self, study)[0]


def coords_argument(study: Study) -> tuple[str, object]:
    """Return where the areas are, as the code and the value of an argument."""
    code = "areas" if study.x is None else f"areas[{[study.x, study.y]!r}]"
    return code, study.coords


def _contiguity_call(rule: NeighbourRule, study: Study) -> Call[Neighbours]:
    place = coords_argument(study)
    if study.x is not None or (study.areas.geom_type == "Point").all():
        raise InputError(
            f"points do not touch; choose their neighbours with {spelt('knn')}, "
            f"{spelt('distance')} or {spelt('w')}"
        )
    kind = checks.choice("contiguity", rule.contiguity, ("queen", "rook", "bishop"))
    options = {
        "queen": kind != "rook",
        "bishop": True if kind == "bishop" else None,
        "rule": None if rule.rule == "vertices" else rule.rule,
        "snap": rule.snap,
    }
    return Call(links.poly2nb, [place], options)


def _first_steps(rule: NeighbourRule, study: Study) -> tuple[Neighbours, list[Call[object]]]:
    steps: list[Call[object]] = []
    if rule.w is not None:
        call = Call(read_neighbours, [(repr(str(rule.w)), rule.w), ("areas", study.areas)])
    elif rule.knn is not None:
        options = {"k": rule.knn, "longlat": in_degrees(study)}
        steps.append(Call(links.knearneigh, [coords_argument(study)], options))
        call = Call(links.knn2nb, [("nb", steps[0].run())])
    elif rule.distance is not None:
        arguments = [coords_argument(study), ("0", 0), (repr(rule.distance), rule.distance)]
        longlat = in_degrees(study, distance=rule.distance)
        call = Call(links.dnearneigh, arguments, {"longlat": longlat})
    else:
        call = _contiguity_call(rule, study)
        if rule.link_islands:
            with silenced():  # poly2nb would warn of the islands that are about to be linked
                return call.run(), [call]
    return call.run(), [*steps, call]


def neighbour_steps(rule: NeighbourRule, study: Study) -> tuple[Neighbours, list[Call[object]]]:
    """Return the neighbours, and the calls that made them."""
    with measuring(study):
        nb, steps = _first_steps(rule, study)
        if not (rule.link_islands and nb.islands.any()):
            return nb, steps
        arguments = [("nb", nb), coords_argument(study)]
        call = Call(links.link_islands, arguments, {"longlat": in_degrees(study)})
        return call.run(), [*steps, call]


def _has_values(nb: Neighbours) -> bool:
    """Tell whether the links came from a file with values that are not all the same."""
    return nb.distances is not None and len({v for row in nb.distances for v in row.tolist()}) > 1


def unweighted_neighbours(rule: NeighbourRule | None, study: Study) -> Neighbours:
    """Return the neighbours for a use that has no weights, with a warning if a file gave some."""
    rule = rule or NeighbourRule()
    nb = rule.neighbours(study)
    if _has_values(nb):
        warn(f"only the links of {rule.w} are used here, not its values")
    return nb


def rule_in_words(rule: NeighbourRule, longlat: bool) -> str:
    """Finish the sentence "Neighbours are ..."."""
    if rule.w is not None:
        words = f"those listed in {as_path(rule.w).name}"
    elif rule.knn is not None:
        words = f"the {rule.knn} nearest areas"
    elif rule.distance is not None:
        words = f"areas within {rule.distance:,.15g} {'km' if longlat else 'map units'}"
    else:
        ways = {"rook": "share a border", "bishop": "touch only at a corner"}
        words = f"areas that {ways.get(rule.contiguity, 'touch')}"
    return f"{words}, or for an island the nearest" if rule.link_islands else words


@dataclass(frozen=True, kw_only=True)
class WeightRule:
    """How to weigh the links between a study's areas. By default each area's weights add up to 1.

    Attributes
    ----------
    style : str
        A style of `nb2listw`.
    zero_policy : bool
        Allow areas without neighbours.
    w_values : bool
        Weigh the links by the values in the file of neighbours.

    Examples
    --------
    >>> ar.WeightRule(style="B").weights(ar.cell2nb(2, 2)).sparse.sum().item()
    8.0
    """

    style: Style = "W"
    zero_policy: bool = False
    w_values: bool = False

    def weights(self, nb: Neighbours, *, star: bool = False) -> Weights:
        """Weigh the links for a test. Links from an area to itself are left out, with a warning.

        Parameters
        ----------
        nb : Neighbours
            The links.
        star : bool
            Make each area its own neighbour instead, as the G* statistic needs.

        Returns
        -------
        Weights
            The weights in this rule's style.
        """
        return weights_call(self, nb, star=star).run()


def weights_call(rule: WeightRule, nb: Neighbours, *, star: bool = False) -> Call[Weights]:
    """Return the call that makes the weights; with `star`, each area is its own neighbour."""
    by_values = spelt("w_values", True)
    if rule.w_values and nb.distances is None:
        raise InputError(
            f"{by_values} needs a GWT, KWT, SWM, DBF or DAT file as {spelt('w')}, and no added "
            "links"
        )
    if _has_values(nb) and not rule.w_values:
        warn(
            f"the values in the {spelt('w')} file are not used; {by_values} makes them the weights"
        )
    code, has_self_links = "nb", (nb.origins == nb.indices).any()
    if has_self_links and not (star and nb.self_included):
        code, nb = "ar.remove_self(nb)", links.remove_self(nb)
        warn("the links from areas to themselves are left out, since the test assumes none")
    values = None
    if rule.w_values and nb.distances is not None:
        values = Code(f"{code}.distances", nb.distances)
    if star and not nb.self_included:
        if rule.w_values:
            raise InputError(f"gstar with {by_values} needs a value for each area itself")
        code, nb = f"ar.include_self({code})", links.include_self(nb)
    if nb.islands.any() and not rule.zero_policy:
        raise InputError(
            f"there are no neighbours for {name_areas(nb.ids, nb.islands)}; use "
            f"{spelt('link_islands', True)} or {spelt('zero_policy', True)}"
        )
    options = {"glist": values, "style": rule.style, "zero_policy": rule.zero_policy or None}
    return Call(nb2listw, [(code, nb)], options)


def check_rules(neighbours: object, weights: object = None) -> None:
    """Refuse links, weights or a file where a rule that makes them is expected."""
    if isinstance(neighbours, str | PathLike):
        raise InputError(
            "neighbours must be a NeighbourRule; for a file of links, give "
            f"neighbours=NeighbourRule(w={str(neighbours)!r})"
        )
    if not isinstance(neighbours, NeighbourRule | None):
        raise InputError(
            "neighbours must be a NeighbourRule, such as NeighbourRule(knn=5); got "
            f"{type(neighbours).__name__}. For links that you have made, give them to scan_study "
            "as w, or save them with write_neighbours and give NeighbourRule(w=file)"
        )
    if not isinstance(weights, WeightRule | None):
        raise InputError(
            "weights must be a WeightRule, such as WeightRule(style='B'); got "
            f"{type(weights).__name__}. For a file of weights, give "
            "neighbours=NeighbourRule(w=file) and weights=WeightRule(w_values=True). For weights "
            "that you have made, call the test's own function, such as moran_test or localmoran"
        )


def study_weights(
    study: Study,
    neighbours: NeighbourRule | None,
    weights: WeightRule | None,
    *,
    star: bool = False,
) -> Weights:
    """Return a study's weights by two rules, either of which may be left to its default."""
    check_rules(neighbours, weights)
    nb = (neighbours or NeighbourRule()).neighbours(study)
    return (weights or WeightRule()).weights(nb, star=star)
