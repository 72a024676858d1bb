"""The known differences in neighbours and weights."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import shapely

import arealstats as ar
from arealstats.core.geometry.coords import geometry_of, is_geographic
from arealstats.core.types import Array, Floats, Ints
from arealstats.crosscheck.differences.discrepancy import Difference, Discrepancy, positions_in
from arealstats.crosscheck.errors import NotComparableError
from arealstats.crosscheck.fields.named_arrays import sets
from arealstats.neighbours.structure import SortedLinkValues

_ROUNDING = 1e-12  # two distances that differ by this share of their size count as equal
_ROUNDING_OF_ANGLES = 1e-9  # in radians


def _links(side: Mapping[str, Array], field: str = "neighbours") -> set[tuple[int, int]]:
    """Read the links in a field of one answer, as pairs of positions."""
    return {(i, j) for i, row in enumerate(positions_in(side[field])) for j in row}


def _links_of_input(nb: Mapping[str, Array]) -> set[tuple[int, int]]:
    """Read the links of a neighbour list that was sent to R, as pairs of positions."""
    origins = np.repeat(np.arange(len(nb["counts"])), nb["counts"])
    return set(zip(origins.tolist(), (nb["links"] - 1).tolist(), strict=True))


def _lengths(found: Discrepancy, links: set[tuple[int, int]]) -> tuple[Ints, Floats]:
    """Measure links between the points `x`, in sorted order; return their origins too."""
    origins, targets = np.array(sorted(links), int).reshape(-1, 2).T
    points = found.inputs["x"]
    if points["kind"] == "matrix":  # the points have more than two coordinates
        places = np.reshape(points["values"], (-1, points["rows"])).T
        return origins, np.linalg.norm(places[origins] - places[targets], axis=1)
    options = {k: found.arguments[k] for k in ("longlat", "use_s2") if k in found.arguments}
    nb = ar.Neighbours.from_pairs(origins, targets, found.result.ids)
    return origins, np.concatenate(ar.nbdists(nb, found.arguments["x"], **options))


def _are_as_near(found: Discrepancy) -> bool:
    """Each point's neighbours lie at the same distances in both answers."""
    distances = []
    for side in (found.ours, found.theirs):
        links = _links(side, "nn")
        origins, lengths = _lengths(found, links)
        counts = np.bincount(origins, minlength=len(found.ours["nn"]))
        if any(i == j for i, j in links) or (counts != found.arguments.get("k", 1)).any():
            return False
        if not found.has(side, distances=lengths):
            return False
        distances.append(lengths[np.lexsort((lengths, origins))])
    return bool(np.allclose(distances[0], distances[1], rtol=_ROUNDING, atol=0))


def _are_at_the_edge(found: Discrepancy) -> bool:
    """Each link in dispute is as long as a limit of the band, and ours follow `bounds`."""
    ours = _links(found.ours)
    disputed = ours ^ _links(found.theirs)
    if any(i == j for i, j in disputed):
        return False
    _, lengths = _lengths(found, disputed)
    low, high = found.arguments["d1"], found.arguments["d2"]
    at_edge = np.isclose(lengths[:, None], [low, high], rtol=_ROUNDING, atol=0).any(axis=1)
    lower, upper = found.arguments.get("bounds", ("GE", "LE"))
    inside = lengths >= low if lower == "GE" else lengths > low
    inside &= lengths <= high if upper == "LE" else lengths < high
    return bool(at_edge.all()) and inside.tolist() == [link in ours for link in sorted(disputed)]


def _takes_degrees_for_planar(found: Discrepancy) -> bool:
    """R's answer is that of the bare coordinates on a plane, and without longlat it is ours."""
    given = dict(found.arguments)
    name = "coords" if found.function == "nbdists" else "x"
    geometry = geometry_of(given[name])
    if not given.pop("longlat", None) or geometry is None or not is_geographic(geometry.crs):
        return False
    given[name] = xy = shapely.get_coordinates(np.asarray(geometry))
    planar = getattr(ar, found.function)(**given)
    if found.function == "nbdists":
        is_planar = found.has(found.theirs, value=np.concatenate(planar))
    elif found.function == "dnearneigh":
        is_planar = found.has(found.theirs, neighbours=sets(planar))
    else:
        nearest = np.array(positions_in(found.theirs["nn"]))
        lengths = np.sort(np.linalg.norm(xy[nearest] - xy[:, None], axis=2))
        on_globe = _lengths(found, _links(found.theirs, "nn"))[1].reshape(nearest.shape)
        is_planar = np.allclose(lengths, planar.distances, rtol=_ROUNDING, atol=0) and found.has(
            found.theirs, distances=on_globe, ranked_distances=np.sort(on_globe)
        )
    return is_planar and found.agrees_afresh()


def _are_on_one_circle(found: Discrepancy) -> bool:
    """Both are whole triangulations, and each link in dispute is a chord of an empty circle that
    has a point on either side of it. The angles at those two points then add up to π."""
    xy = np.column_stack([found.inputs["coords"]["x"], found.inputs["coords"]["y"]])

    def is_such_a_chord(i: int, j: int) -> bool:
        a, b = (np.delete(xy[end] - xy, [i, j], axis=0) for end in (i, j))
        side = a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
        angles = np.arctan2(np.abs(side), (a * b).sum(axis=1))
        widest = angles[side >= 0].max(initial=0), angles[side < 0].max(initial=0)
        return min(widest) > 0 and abs(sum(widest) - np.pi) < _ROUNDING_OF_ANGLES

    def is_planar(links: set[tuple[int, int]]) -> bool:
        lines = shapely.linestrings([xy[[i, j]] for i, j in links if i < j])
        crossings = shapely.STRtree(lines).query(lines, predicate="crosses")
        return all((j, i) in links for i, j in links) and not crossings.size

    ours, theirs = _links(found.ours), _links(found.theirs)
    return (
        len(ours) == len(theirs)
        and all(is_such_a_chord(*link) for link in ours ^ theirs)
        and is_planar(ours)
        and is_planar(theirs)
    )


def _gives_islands_the_second_list(found: Discrepancy) -> bool:
    """Ours is the difference of the lists, and R's is that with the second list's rows for the
    islands of the first."""
    first, second = (_links_of_input(found.inputs[name]) for name in ("nb_obj1", "nb_obj2"))
    gained = {(i, j) for i, j in second if found.inputs["nb_obj1"]["counts"][i] == 0}
    right = first - second
    return _links(found.ours) == right and _links(found.theirs) == right | gained


def _weights_at(found: Discrepancy, distances: Floats) -> Floats:
    """Work out the weights of `nb2listwdist` for links of these lengths."""
    given, nb = found.arguments, found.result.neighbours
    kind, alpha, style = given.get("type", "idw"), given.get("alpha", 1), given.get("style", "raw")
    dmax = given.get("dmax") or np.inf
    with np.errstate(all="ignore"):
        if kind == "dpd":
            raw = np.fmax((1 - (distances / dmax) ** alpha) ** alpha, 0)
        else:
            raw = distances**-alpha if kind == "idw" else np.exp(-alpha * distances)
            raw[distances > dmax] = 0
            raw[np.isinf(raw)] = raw[np.isfinite(raw)].max(initial=0)
    if style == "raw":
        return raw
    if style == "B":
        return (raw > 0).astype(float)
    # A plain list would be read in R's order of the neighbours, which need not be sorted.
    glist = SortedLinkValues(nb.per_area(raw))
    return ar.nb2listw(nb, glist=glist, style=style, zero_policy=True).values


def _has_weights_at(found: Discrepancy, side: Mapping[str, Array], distances: Floats) -> bool:
    """Tell whether an answer has the weights of these distances, and their sums."""
    weights = _weights_at(found, distances)
    sums = replace(found.result, values=weights).constants()
    return found.has(side, weights=weights, S0=sums.s0, S1=sums.s1, S2=sums.s2)


def _polygons(found: Discrepancy, argument: str) -> Array | None:
    """Return the shapes of an argument, unless they are points."""
    geometry = geometry_of(found.arguments[argument])
    if geometry is None or (geometry.geom_type == "Point").all():
        return None
    return np.asarray(geometry)


def _weighs_the_gaps(found: Discrepancy) -> bool:
    """Our weights are those of the distances between centroids, and R's those of the gaps."""
    if (shapes := _polygons(found, "x")) is None:
        return False
    nb, on_globe = found.result.neighbours, is_geographic(found.arguments["x"].crs)
    _, between_centroids = _lengths(found, _links(found.ours))
    if on_globe or found.arguments.get("longlat"):
        between_centroids *= 1000  # nbdists gives kilometres there, and the weights take metres
    if not _has_weights_at(found, found.ours, between_centroids):
        return False
    if on_globe:
        raise NotComparableError(
            "polygons stand at their centroids here, where R measures the gaps between them on the "
            "globe; pass st_centroid(x) to compare"
        )
    gaps = shapely.distance(shapes[nb.origins], shapes[nb.indices])
    return _has_weights_at(found, found.theirs, gaps)


def _joins_points_on_the_surfaces(found: Discrepancy) -> bool:
    """Our lines join the centroids, and R's a point on the surface of each polygon."""
    if (shapes := _polygons(found, "coords")) is None:
        return False
    i, j = found.result["i"].to_numpy(), found.result["j"].to_numpy()
    centroids = np.asarray(ar.centroids(found.arguments["coords"]))
    surfaces = shapely.point_on_surface(shapes)
    return found.has(
        found.ours, geometry=shapely.distance(centroids[i], centroids[j])
    ) and found.has(found.theirs, geometry=shapely.distance(surfaces[i], surfaces[j]))


IN_LINKS = (
    Difference(
        "ties at rank k",
        "points tie at rank k, where the earlier is taken here",
        ("knearneigh",),
        ("nn", "distances"),
        _are_as_near,
    ),
    Difference(
        "edge of the band",
        "some points are at the very edge of the band, where R's search rounds or ignores bounds",
        ("dnearneigh",),
        ("neighbours",),
        _are_at_the_edge,
    ),
    Difference(
        "longlat on a map",
        "given longlat=TRUE and a map in degrees, spdep measures the degrees as if they were "
        "planar; without longlat, it gives this answer",
        ("knearneigh", "dnearneigh", "nbdists"),
        ("nn", "distances", "ranked_distances", "neighbours", "value"),
        _takes_degrees_for_planar,
    ),
    Difference(
        "four points on a circle",
        "four points lie on one circle, so either diagonal is right",
        ("tri2nb",),
        ("neighbours",),
        _are_on_one_circle,
    ),
    Difference(
        "island in a difference",
        "spdep gives an island of the first list the neighbours that it has in the second",
        ("setdiff_nb",),
        ("neighbours",),
        _gives_islands_the_second_list,
    ),
    Difference(
        "gaps between polygons",
        "polygons stand at their centroids here, where R measures the gaps between them",
        ("nb2listwdist",),
        ("weights", "S0", "S1", "S2"),
        _weighs_the_gaps,
    ),
    Difference(
        "lines between polygons",
        "lines join the centroids of polygons here, where R takes a point on each surface",
        ("nb2lines", "listw2lines"),
        ("geometry",),
        _joins_points_on_the_surfaces,
    ),
)
