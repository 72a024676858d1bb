"""What every result can do: print like R, render in a notebook, and plot itself."""

from html import escape
from importlib import import_module
from typing import Any, ClassVar, Self

import pandas as pd


def _plot(result: Any, *args: Any, **options: Any) -> Any:
    # Looked up by name: figures depend on results, and matplotlib is slow to import.
    return import_module("arealstats.plot").plot_result(result, *args, **options)


class Result:
    """Base of the frozen result dataclasses, which set ``repr=False`` and define ``__str__``."""

    def __str__(self) -> str:
        return self.to_frame().to_string()

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return f"<pre>{escape(str(self))}</pre>"

    def to_frame(self) -> pd.DataFrame:
        """Return the result as a table."""
        raise NotImplementedError

    def plot(self, *args: Any, **options: Any) -> Any:
        """Draw the result's usual figure and return the matplotlib Axes; see `plot_result`."""
        return _plot(self, *args, **options)


class ResultFrame(pd.DataFrame):
    """A DataFrame of per-area results whose ``plot(map)`` draws their usual figure.

    Any frame derived from it is a plain DataFrame, with pandas' own ``plot``.

    Attributes
    ----------
    method : str
        The function that made it.
    extras : DataFrame
        Further per-area values, which R keeps in attributes or trailing columns.
    parameters : dict
        Values that describe the whole map.
    """

    _metadata: ClassVar[list[str]] = ["method", "extras", "parameters"]

    @classmethod
    def build(
        cls,
        method: str,
        ids: pd.Index,
        columns: dict[str, Any],
        extras: dict[str, Any] | None = None,
        **parameters: Any,
    ) -> Self:
        """Make a result from arrays in the order of `ids`."""
        frame = cls(columns, index=ids)
        frame.method = method
        frame.extras = pd.DataFrame(extras or {}, index=ids)
        frame.parameters = parameters
        return frame

    def plot(self, *args: Any, **options: Any) -> Any:
        """Draw the result's usual figure and return the matplotlib Axes; see `plot_result`."""
        return _plot(self, *args, **options)

    def to_frame(self) -> pd.DataFrame:
        """Return the columns and the extras as one plain DataFrame."""
        return pd.concat([pd.DataFrame(self), self.extras], axis=1)
