"""Turning a Python call into the same call in R."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.errors import InputError, silenced
from arealstats.crosscheck.arguments import plain
from arealstats.crosscheck.arguments.common import Arguments, Context
from arealstats.crosscheck.arguments.ids import ids_in_call
from arealstats.crosscheck.arguments.plain import Encoded
from arealstats.crosscheck.arguments.special import (
    SCANS_OF_OBSERVATIONS,
    prepared,
)
from arealstats.crosscheck.arguments.usual import encoded_as_usual
from arealstats.crosscheck.arguments.zones import with_columns_for_names
from arealstats.crosscheck.counterparts import COUNTERPARTS, Counterpart, counterpart_of
from arealstats.random.stream import RStream, reseeds

DEFAULT_SEED = 1
_NOT_SENT = ("seed", "iseed", "cl")  # R is seeded before the call, and runs in one process
# These functions are asked for their table, since a figure cannot be compared.
_WITH_FIGURE = ("moran_plot", "moran_plot_drop", "moran_plot_seismogram")


def called(function: Callable[..., object], arguments: Mapping[str, object]) -> object:
    """Call a function with its arguments by name, where `anova` takes its own only by position."""
    models = arguments.get("models")
    return function(*models) if isinstance(models, tuple) else function(**arguments)


@dataclass(frozen=True)
class Request:
    """A call, ready for either side. `random_state` has R's seed or state, if the call draws."""

    name: str
    counterpart: Counterpart
    function: Callable[..., object]
    arguments: Arguments
    random_state: Encoded

    def run(self) -> object:
        """Make the Python call."""
        return called(self.function, self.arguments)

    def encoded(self, result: object) -> Encoded:
        """Return the arguments as plain data, once Python has accepted them and given `result`."""
        given = {
            name: value
            for name, value in self.arguments.items()
            if value is not None and name not in _NOT_SENT
        }
        with silenced():
            if self.name not in SCANS_OF_OBSERVATIONS:
                given = with_columns_for_names(given)
            ids = ids_in_call(self.name, given)
            context = Context(pd.Index([]) if ids is None else ids, result)
            special, remaining = prepared(self.name, given, context)
            encoded = encoded_as_usual(self.name, remaining, ids) | special | self.random_state
        return encoded if ids is None else encoded | {"area_ids": plain.text(ids)}


def _random_state(seed: object) -> Encoded:
    if isinstance(seed, RStream):
        return {"random_seed": seed.random_seed()}
    return {} if seed is None else {"seed": seed}


def request_for(
    function: Callable[..., object], args: Sequence[object], kwargs: Mapping[str, object]
) -> Request:
    """Bind a call. A random one without a seed gets seed 1, as both sides must draw alike."""
    name = getattr(function, "__name__", repr(function))
    if name not in COUNTERPARTS:
        raise InputError(f"{name} has no R counterpart to compare with")
    if isinstance(models := kwargs.get("models"), tuple):  # as a `Request` holds those of `anova`
        args, kwargs = models, {}
    signature = inspect.signature(function)
    try:
        arguments = dict(signature.bind(*args, **kwargs).arguments)
    except TypeError:
        function(*args, **kwargs)  # this fails too, and says what to write instead
        raise
    arguments.update(arguments.pop("more_options", {}))
    if name in _WITH_FIGURE:
        arguments["plot"] = False
    seed = getattr(function, "__self__", arguments.get("seed"))
    parameter = signature.parameters.get("iseed")
    iseed = arguments.get("iseed", None if parameter is None else parameter.default)
    if reseeds(seed, iseed):
        seed = checks.integer("iseed", iseed, low=1 - 2**31)
    elif isinstance(seed, np.random.Generator):
        raise InputError("R cannot follow a numpy Generator; pass an int or an RStream as seed")
    elif seed is None and "seed" in signature.parameters:
        seed = arguments["seed"] = DEFAULT_SEED
    counterpart = counterpart_of(name, arguments)
    return Request(name, counterpart, function, arguments, _random_state(seed))
