"""From the shared options to neighbours and weights."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import arealstats as ar
from arealstats.cli import options as o
from arealstats.cli.calls import Call, Code
from arealstats.cli.source import Source
from arealstats.core.errors import InputError, name_areas, warn


@dataclass(frozen=True)
class Linking:
    """How to find neighbours."""

    contiguity: o.Contiguity = "queen"
    rule: o.Rule = "vertices"
    snap: o.Snap = None
    knn: o.Knn = None
    distance: o.Distance = None
    w: o.W = None
    link_islands: o.LinkIslands = False

    @property
    def files(self) -> list[Path]:
        """The files that must not be overwritten."""
        return [self.w] if self.w else []

    def _first(self, source: Source, areas: Any) -> Call:
        from arealstats.core import checks

        if sum(value is not None for value in (self.knn, self.distance, self.w)) > 1:
            raise InputError("choose one of --knn, --distance and --w")
        if self.w is not None:
            return Call("read_neighbours", [(repr(str(self.w)), self.w), ("areas", areas)], {})
        place = source.coords(areas)
        if self.knn is not None:
            return Call("knearneigh", [place], {"k": self.knn, "longlat": source.in_degrees(areas)})
        if self.distance is not None:
            return Call(
                "dnearneigh",
                [place, ("0", 0), (repr(self.distance), self.distance)],
                {"longlat": source.in_degrees(areas, distance=self.distance)},
            )
        if source.at_points(areas) or (areas.geom_type == "Point").all():
            raise InputError(
                "points do not touch; choose their neighbours with --knn, --distance or --w"
            )
        kind = checks.choice("--contiguity", self.contiguity, ("queen", "rook", "bishop"))
        rule = None if self.rule == "vertices" else self.rule
        return Call(
            "poly2nb",
            [place],
            {
                "queen": kind != "rook",
                "bishop": kind == "bishop" or None,
                "rule": rule,
                "snap": self.snap,
            },
        )

    def steps(self, source: Source, areas: Any) -> tuple[Any, list[Call]]:
        """Return the neighbours, and the calls that made them."""
        from arealstats.core.errors import silenced

        calls = [self._first(source, areas)]
        if self.link_islands and calls[0].function == "poly2nb":  # which would warn of them
            with silenced():
                nb = calls[0].run()
        else:
            nb = calls[0].run()
        if self.knn is not None:
            calls.append(Call("knn2nb", [("nb", nb)], {}))
            nb = calls[-1].run()
        if self.link_islands and nb.islands.any():
            calls.append(
                Call(
                    "link_islands",
                    [("nb", nb), source.coords(areas)],
                    {"longlat": source.in_degrees(areas)},
                )
            )
            nb = calls[-1].run()
        return nb, calls

    def neighbours(self, source: Source, areas: Any) -> Any:
        """Return the neighbours, for a use that has no weights."""
        nb = self.steps(source, areas)[0]
        if _has_values(nb):
            warn(f"only the links of {self.w} are used here, not its values")
        return nb


def _has_values(nb: Any) -> bool:
    """Tell whether the links came from a file with values that are not all the same."""
    return nb.distances is not None and len({v for row in nb.distances for v in row.tolist()}) > 1


@dataclass(frozen=True)
class Weighting:
    """How to weigh the links."""

    style: o.Style = "W"
    zero_policy: o.ZeroPolicy = False
    w_values: o.WValues = False

    def call(self, nb: Any, *, star: bool = False) -> Call:
        """Return the call that makes the weights; with `star`, each area is its own neighbour."""
        if self.w_values and nb.distances is None:
            raise InputError(
                "--w-values needs a GWT, KWT, SWM, DBF or DAT file as --w, and no added links"
            )
        if _has_values(nb) and not self.w_values:
            warn("the values in the --w file are not used; --w-values makes them the weights")
        code, own = "nb", nb.origins == nb.indices
        if own.any() and not (star and nb.self_included):
            code, nb = "ar.remove_self(nb)", ar.remove_self(nb)
            warn("the links from areas to themselves are left out, since the test assumes none")
        values = Code(f"{code}.distances", nb.distances) if self.w_values else None
        if star and not nb.self_included:
            if self.w_values:
                raise InputError("gstar with --w-values needs a value for each area itself")
            code, nb = f"ar.include_self({code})", ar.include_self(nb)
        if nb.islands.any() and not self.zero_policy:
            raise InputError(
                f"there are no neighbours for {name_areas(nb.ids, nb.islands)}; use --link-islands "
                "or --zero-policy"
            )
        options = {"glist": values, "style": self.style, "zero_policy": self.zero_policy or None}
        return Call("nb2listw", [(code, nb)], options)
