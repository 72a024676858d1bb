"""Neighbours and weights across rpy2, both ways. They cross as R's own serialisation."""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import Any

from arealstats.core.errors import InputError
from arealstats.crosscheck.connection import embedded
from arealstats.io.r.files import RObject, converted
from arealstats.io.r.objects import value_of
from arealstats.io.r.values import parsed, serialised
from arealstats.neighbours.structure import Neighbours
from arealstats.weights.structure import Weights, WeightsLike


def to_r(x: Neighbours | WeightsLike) -> object:
    """Give R neighbours as an ``nb``, or weights as a ``listw``, as for spatialreg.

    Parameters
    ----------
    x : Neighbours, Weights, or a libpysal W or Graph
        What to convert.

    Returns
    -------
    rpy2 object
        To pass to any R function, or to assign in ``rpy2.robjects.globalenv``.

    Examples
    --------
    >>> listw = ar.crosscheck.to_r(ar.nb2listw(ar.cell2nb(2, 2)))  # doctest: +SKIP
    """
    data = serialised(value_of(x))
    with embedded.interface() as r:
        return r.baseenv["unserialize"](r.ByteSexpVector(data))


def from_r(x: object) -> RObject:
    """Convert an R object, as `read_rds` would read it.

    Parameters
    ----------
    x : rpy2 object
        An ``nb``, a ``listw``, an ``sf``, a data frame, a vector or a list of those.

    Returns
    -------
    object
        `Neighbours`, `Weights`, a GeoDataFrame and so on.

    Examples
    --------
    >>> nb = ar.crosscheck.from_r(rpy2.robjects.r("spdep::cell2nb(2, 2)"))  # doctest: +SKIP
    """
    with embedded.interface() as r, tempfile.TemporaryDirectory() as folder:
        if not isinstance(x, r.Sexp):
            raise InputError(f"x must be an R object from rpy2; got {type(x).__name__}")
        path = Path(folder) / "x.rds"
        r.baseenv["saveRDS"](x, str(path), compress=False)
        data = path.read_bytes()
    return converted(parsed(data, "the R object"), "the R object")


def converter() -> object:
    """Return rpy2's rules for `Neighbours` and `Weights`, to add to others.

    In a notebook, ``%load_ext arealstats`` gives them to ``%%R``.

    Examples
    --------
    >>> rules = rpy2.robjects.default_converter + ar.crosscheck.converter()  # doctest: +SKIP
    >>> with rules.context():  # doctest: +SKIP
    ...     nb = rpy2.robjects.r("spdep::include.self")(ar.cell2nb(3, 3))
    """
    with embedded.interface() as r:
        from rpy2.robjects import conversion, vectors

        rules = conversion.Converter("arealstats")
        for kind in (Neighbours, Weights):
            rules.py2rpy.register(kind, to_r)
        classes = conversion.NameClassMap(
            vectors.ListVector, dict.fromkeys(("nb", "listw"), from_r)
        )
        rules.rpy2py_nc_map[r.ListSexpVector] = classes
        return rules


def extend_magics(shell: Any) -> None:
    """Load ``%R`` and ``%%R``, and have them convert neighbours and weights."""
    rules = converter()
    shell.extension_manager.load_extension("rpy2.ipython")
    magics = shell.magics_manager.registry["RMagics"]
    holder = getattr(magics, "options", magics)  # from 3.6 on, rpy2 keeps it in `options`
    holder.converter = holder.converter + rules
